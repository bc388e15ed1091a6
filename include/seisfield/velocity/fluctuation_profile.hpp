#pragma once

#include <cmath>
#include <vector>

#include <seisfield/velocity/detail/regular_log.hpp>
#include <seisfield/velocity/log_filters.hpp>

namespace seisfield {

/// A sonic log with its spikes and its trend removed (Savran and Olsen 2016, section 2.3 and figure 1).
/// The filtered series hold one value for each short window, and NaN in gaps. O(n log n).
class FluctuationProfile {
 public:
  /// Depths in m, in any order, and slowness in s/m, with NaN where it is missing.
  template <class Real = double>
  FluctuationProfile(ConstVectorRef<Real> depth, ConstVectorRef<Real> slowness,
                     const LogFilters& filters = {})
      : log_{detail::regular_log<Real>(depth, slowness, filters)},
        filter_{detail::make_log_filter<Real>(log_, filters)} {
    detail::require(filters.flatten || !filters.boundaries || filters.boundaries->empty(),
                    "boundaries need flattening");
    detail::LogFilter<Real>& filter = filter_;
    const Eigen::VectorX<Real> smoothed = filter.smooth(detail::log_slowness<Real>(log_).data());
    if (filters.flatten) filter.flatten_by(detail::log_trend(smoothed, edge(0), step(), filters.boundaries));
    smoothed_ = filter.inner(smoothed);
    const Eigen::ArrayX<Real> fluctuation = smoothed_ - filter.inner(filter.trend(smoothed));
    fluctuation_ = fluctuation;

    const Index count = (!fluctuation.isNaN()).count();
    detail::require(count >= detail::fewest_windows, "the log is too short: ", count,
                    " short windows hold values, and ", detail::fewest_windows, " must");
    // A log that was filled in, or made of uniform layers, equals its median nearly everywhere.
    constexpr double rounding = 1e-9;
    constexpr Index windows_to_a_change = 10;
    detail::require((fluctuation.abs() > rounding).count() * windows_to_a_change > count,
                    "the log does not fluctuate about its trend");
  }

  [[nodiscard]] const RegularLog& log() const& { return log_; }
  [[nodiscard]] RegularLog log() const&& { return log_; }
  [[nodiscard]] Index size() const { return fluctuation_.size(); }

  /// The spacing of the filtered series, which is the short window as applied, m.
  [[nodiscard]] double step() const { return log_.spacing * static_cast<double>(filter_.short_window()); }

  /// The long window as applied, m.
  [[nodiscard]] double long_window() const { return step() * static_cast<double>(filter_.long_window()); }

  /// m
  [[nodiscard]] Eigen::VectorXd depth() const {
    const double first = edge(filter_.margin()) + step() / 2;
    return Eigen::VectorXd::LinSpaced(size(), first, first + step() * static_cast<double>(size() - 1));
  }

  /// Where the trend jumps, as given or found, m.
  [[nodiscard]] std::vector<double> boundaries() const {
    std::vector<double> depths;
    for (const Index window : filter_.steps()) depths.push_back(edge(window));
    return depths;
  }

  /// After the short median, s/m.
  [[nodiscard]] Eigen::VectorXd smoothed() const { return smoothed_.array().exp(); }

  /// s/m
  [[nodiscard]] Eigen::VectorXd trend() const { return (smoothed_ - fluctuation_).array().exp(); }

  /// ln(smoothed / trend): nearly the relative fluctuation of slowness, and minus that of velocity.
  [[nodiscard]] const Eigen::VectorXd& fluctuation() const& { return fluctuation_; }
  [[nodiscard]] Eigen::VectorXd fluctuation() const&& { return fluctuation_; }

 private:
  // The same filters and gaps for synthetics.
  friend const detail::LogFilter<double>& filter_of(const FluctuationProfile& profile) {
    return profile.filter_;
  }
  [[nodiscard]] double edge(Index window) const {
    return log_.top - log_.spacing / 2 + step() * static_cast<double>(window);
  }

  RegularLog log_;
  detail::LogFilter<double> filter_;
  Eigen::VectorXd smoothed_;
  Eigen::VectorXd fluctuation_;
};

/// Whether two profiles are one log given twice, perhaps in other units, which an inversion would count
/// twice.
inline bool is_same_log(const FluctuationProfile& a, const FluctuationProfile& b) {
  constexpr double rounding =
      1e-3;  // of values written to four digits; two wells differ by tens of times that
  if (a.size() != b.size()) return false;
  Index equal = 0;
  Index compared = 0;
  for (Index i = 0; i < a.size(); ++i) {
    const double difference = std::abs(a.fluctuation()[i] - b.fluctuation()[i]);
    compared += static_cast<Index>(!std::isnan(difference));
    equal += static_cast<Index>(difference <= rounding);
  }
  return compared > 0 && equal == compared;
}

}  // namespace seisfield
