// Variograms of evenly spaced series, such as borehole logs. NaN marks a gap.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include <seisfield/estimation/detail/series_pairs.hpp>

namespace seisfield {

/// The lags of a series' variogram. Each is a whole number of steps.
struct SeriesLags {
  double spacing = 0;               ///< Between samples, m.
  std::optional<double> max_lag{};  ///< m. If absent, a third of the series.
  std::optional<double> min_lag{};  ///< m. If absent, one step.
  std::optional<Index> count{};     ///< At most so many, evenly spaced in log. If absent, every step.
};

/// Estimates the variograms of many series that have the same gaps. A lag costs O(n), and Matheron's
/// estimator O(n log n) for all lags together. Cheap to copy, and threads may share it.
class SeriesVariogram {
 public:
  /// Only the length of `pattern` and the places of its NaNs matter.
  template <VariogramEstimator Estimator = Matheron>
  SeriesVariogram(ConstVectorRef<> pattern, const SeriesLags& lags, const Estimator& estimator = {}) {
    plan(pattern, lags, detail::ErasedEstimator::of(estimator));
  }

  /// m
  [[nodiscard]] const Eigen::VectorXd& lags() const& { return blank_.lags; }
  [[nodiscard]] Eigen::VectorXd lags() const&& { return blank_.lags; }

  /// The estimate at each of lags(). Samples in the pattern's gaps are ignored; all others must be finite.
  template <class Real = double>
  [[nodiscard]] Eigen::VectorX<Real> semivariances(ConstVectorRef<Real> series) const {
    const detail::ErasedEstimator& estimator = blank_.design->estimator();
    const detail::SeriesPairs<Real>& pairs = *pairs_;
    const Eigen::VectorX<Real> values = pairs.prepare(series);
    Eigen::VectorX<Real> result(steps_.size());
    if (estimator.windowed) {
      result = pairs.window_means(values, steps_) / 2;
    } else {
      constexpr Index many_lags = 200;  // beyond which three transforms cost less than a pass for each lag
      const bool transform = estimator.squares && result.size() > many_lags;
      const Eigen::VectorX<Real> sums = transform ? pairs.square_sums(values) : Eigen::VectorX<Real>{};
      // A transform rounds in proportion to the sum of squares, so far smaller sums are taken directly.
      constexpr double five_digits_lost = 1e-5;
      const double trusted = five_digits_lost * values.squaredNorm();
      for (Index k = 0; k < result.size(); ++k) {
        const Index step = steps_[k];
        const double sum =
            transform && sums[step] >= trusted ? sums[step] : pairs.term_sum(values, step, estimator);
        result[k] = estimator.semivariance(sum / blank_.pairs[k], blank_.pairs[k]);
      }
    }
    detail::require_all_finite("semivariances", result);
    return result;
  }

  /// The same with its lags and pairs, ready for a fit.
  template <class Real = double>
  [[nodiscard]] Variogram operator()(ConstVectorRef<Real> series) const {
    Variogram variogram = blank_;
    variogram.semivariances = semivariances<Real>(series);
    return variogram;
  }

  /// What semivariances() gives on average under this kernel, gaps and ends included.
  template <IsotropicKernel K>
  [[nodiscard]] Eigen::VectorXd expected(const K& kernel) const {
    return blank_.expected(kernel);
  }

 private:
  static std::vector<Index> wanted_steps(Index size, const SeriesLags& lags) {
    detail::require(size >= 2, "the series has ", size, " samples; a variogram needs at least 2");
    const double spacing = detail::require_positive("spacing", lags.spacing);
    const auto length = static_cast<double>(size - 1);
    const double high = lags.max_lag ? detail::require_positive("max_lag", *lags.max_lag) / spacing
                                     : std::max(length / 3, 1.0);
    const double low = detail::require_non_negative("min_lag", lags.min_lag.value_or(0)) / spacing;
    constexpr double rounding = 1e-9;  // of a step, so that 0.3 m is three steps of 0.1 m
    const double first = std::max(std::ceil(low - rounding), 1.0);
    const double last = std::min(std::floor(high + rounding), length);
    detail::require(first <= last, "no multiple of the spacing, ", spacing,
                    " m, lies between min_lag and max_lag and within the series");
    const auto all = static_cast<Index>(last - first) + 1;
    const Index count = std::min(detail::require_positive("count", lags.count.value_or(all)), all);
    std::vector<Index> steps;
    for (Index k = 0; k < count; ++k) {
      const double fraction = count > 1 ? static_cast<double>(k) / static_cast<double>(count - 1) : 1;
      const Index step = count == all ? static_cast<Index>(first) + k
                                      : std::llround(first * std::pow(last / first, fraction));
      if (steps.empty() || step > steps.back()) steps.push_back(step);
    }
    return steps;
  }

  template <class Real = double>
  void plan(ConstVectorRef<Real> pattern, const SeriesLags& lags, const detail::ErasedEstimator& estimator) {
    steps_ = wanted_steps(pattern.size(), lags);
    const auto pairs = std::make_shared<const detail::SeriesPairs<Real>>(pattern, steps_.back());
    pairs_ = pairs;
    Eigen::VectorX<Real> counts = pairs->pairs();
    for (Index step = 1; estimator.windowed && step < counts.size(); ++step) counts[step] += counts[step - 1];
    std::erase_if(steps_, [&](Index step) { return counts[step] == 0; });
    detail::require(!steps_.empty(), "the gaps of the series leave no pair of samples at any lag");
    blank_.lags.resize(std::ssize(steps_));
    blank_.pairs.resize(std::ssize(steps_));
    for (Index k = 0; k < blank_.size(); ++k) {
      blank_.lags[k] = lags.spacing * static_cast<double>(steps_[k]);
      blank_.pairs[k] = counts[steps_[k]];
    }
    blank_.upper_edges = blank_.lags;

    const auto windows = [pairs, radii = steps_, spacing = lags.spacing] {
      require_memory("the weights of the windows",
                     4.0 * static_cast<double>(radii.size()) * static_cast<double>(radii.back()),
                     "give a count of lags");
      detail::LagMixture mixture;
      for (Index step = 1; step <= radii.back(); ++step)
        mixture.distances.push_back(spacing * static_cast<double>(step));
      for (const Index radius : radii) mixture.rows.push_back({0, pairs->window_weights(radius)});
      return mixture;
    };
    blank_.design = std::make_shared<const detail::VariogramDesign>(
        estimator, estimator.windowed
                       ? std::function<detail::LagMixture()>{windows}
                       : [distances = blank_.lags] { return detail::LagMixture::one_each(distances); });
  }

  std::vector<Index> steps_;
  std::shared_ptr<const detail::SeriesPairs<double>> pairs_;
  Variogram blank_;
};

/// The variogram of one series.
template <VariogramEstimator Estimator = Matheron>
Variogram series_variogram(ConstVectorRef<> series, const SeriesLags& lags, const Estimator& estimator = {}) {
  return SeriesVariogram{series, lags, estimator}(series);
}

}  // namespace seisfield
