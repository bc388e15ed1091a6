// The analyses of a SiteStudy, and their statistics.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <seisfield/response/response_ensemble.hpp>
#include <seisfield/response/soil_analysis.hpp>

namespace seisfield {

/// One analysis. Accelerations are in m/s^2.
struct StudyAnalysis {
  Index level = 0, motion = 0;  ///< Their places in the study's lists.
  Index realization = 0;        ///< The number of its profile and curves.
  double scale = 1;             ///< Of the motion, to reach the level.
  double vs30 = 0;              ///< m/s
  double input_pga = 0, surface_pga = 0;
  double peak_strain = 0;
  double peak_strain_depth = 0;  ///< m
  Overstress overstress{};
  bool converged = true;
  Eigen::VectorXd input{}, surface{};  ///< The 5% spectra.
  Eigen::VectorXd strains{};           ///< The peaks at the study's depths, as far as its soil reaches.

  [[nodiscard]] double amplification(Index period) const { return surface[period] / input[period]; }
};

/// Of a quantity over analyses, taken as lognormal.
struct LogStatistics {
  double median = 0;      ///< exp of the mean of ln.
  double sigma_ln = NAN;  ///< The sample deviation of ln; NaN for one analysis.
  Index count = 0;
};

/// The parts of a sigma_ln, whose squares add up to its own.
struct ScatterSources {
  double motion = 0;   ///< Between the motions' medians.
  double profile = 0;  ///< Between profiles under one motion.
  double curves = 0;   ///< Between curves under one motion and one profile.
};

namespace detail {

inline LogStatistics log_statistics(const std::vector<double>& values) {
  const auto count = static_cast<double>(values.size());
  double mean = 0, squares = 0;
  for (const double value : values)
    mean += std::log(require_positive("a result of the study", value)) / count;
  for (const double value : values) squares += std::pow(std::log(value) - mean, 2);
  return {std::exp(mean), count > 1 ? std::sqrt(squares / (count - 1)) : NAN, std::ssize(values)};
}

}  // namespace detail

/// A `level` or a `period` is a place in the study's list. Without levels there is one, of motions as they
/// are.
class StudyResults {
 public:
  /// By level, then motion, then realization.
  [[nodiscard]] const std::vector<StudyAnalysis>& analyses() const& { return analyses_; }
  [[nodiscard]] std::vector<StudyAnalysis> analyses() const&& { return analyses_; }

  [[nodiscard]] Index levels() const { return std::ssize(analyses_) / (motions_ * realizations_); }

  /// Of the strain profiles, m.
  [[nodiscard]] std::vector<double> depths() const { return depths_; }

  /// Surface over input, of 5% pseudo-spectral acceleration.
  [[nodiscard]] LogStatistics amplification(Index level, Index period) const {
    return over(level, [j = checked(period)](const StudyAnalysis& one) { return one.amplification(j); });
  }

  /// m/s^2
  [[nodiscard]] LogStatistics input(Index level, Index period) const {
    return over(level, [j = checked(period)](const StudyAnalysis& one) { return one.input[j]; });
  }
  [[nodiscard]] LogStatistics surface(Index level, Index period) const {
    return over(level, [j = checked(period)](const StudyAnalysis& one) { return one.surface[j]; });
  }

  /// Peak strain at one of depths(), over the analyses whose soil reaches so deep.
  [[nodiscard]] LogStatistics strain(Index level, Index depth) const {
    detail::require_within("depth", depth, 0, static_cast<double>(depths_.size()) - 1);
    return over(level, [depth](const StudyAnalysis& one) {
      return depth < one.strains.size() ? std::optional{one.strains[depth]} : std::nullopt;
    });
  }

  /// Of the realizations, m/s.
  [[nodiscard]] LogStatistics vs30() const {
    return over(
        0, [](const StudyAnalysis& one) { return one.motion == 0 ? std::optional{one.vs30} : std::nullopt; });
  }

  /// Splits the scatter of amplification into that between motions and that under one. Where profiles and
  /// curves both vary, the latter is shared as two variances are: that of the profiles with median curves,
  /// and that of the change which random curves make.
  [[nodiscard]] ScatterSources scatter(Index level, Index period) const {
    const LogStatistics all = amplification(level, period);
    if (all.count < 2) return {};
    const auto ln = [&](const StudyAnalysis& one) { return std::log(one.amplification(period)); };
    const auto count = static_cast<double>(realizations_), freedom = static_cast<double>(all.count - 1);
    double between = 0, within = 0;
    std::vector<double> means(motions_);
    for (Index motion = 0; motion < motions_; ++motion) {
      double& mean = means[motion];
      for (Index i = 0; i < realizations_; ++i) mean += ln(at(level, motion, i)) / count;
      for (Index i = 0; i < realizations_; ++i)
        within += std::pow(ln(at(level, motion, i)) - mean, 2) / freedom;
      between += count * std::pow(mean - std::log(all.median), 2) / freedom;
    }
    double curves_share = only_curves_vary_ ? 1 : 0;
    if (!controls_.empty()) {
      std::vector<double> by_profile, by_curves;
      for (const StudyAnalysis& control :
           std::span{controls_}.subspan(level * realizations_, realizations_)) {
        const StudyAnalysis& drawn = at(level, control.motion, std::ssize(by_curves));
        by_profile.push_back(control.amplification(period) / std::exp(means[control.motion]));
        by_curves.push_back(drawn.amplification(period) / control.amplification(period));
      }
      const double curves = std::pow(detail::log_statistics(by_curves).sigma_ln, 2);
      if (curves > 0)
        curves_share = curves / (curves + std::pow(detail::log_statistics(by_profile).sigma_ln, 2));
    }
    return {std::sqrt(between), std::sqrt((1 - curves_share) * within), std::sqrt(curves_share * within)};
  }

  /// The realizations under one motion, as response_ensemble gives them.
  [[nodiscard]] ResponseEnsemble ensemble(Index level, Index motion) const {
    Eigen::MatrixXd columns(detail::scalar_results + analyses_.front().surface.size(), realizations_);
    for (Index i = 0; i < realizations_; ++i) {
      const StudyAnalysis& one = at(level, motion, i);
      const std::array scalars{one.vs30, one.peak_strain, one.converged ? 1.0 : 0.0, one.surface_pga};
      std::copy(one.surface.begin(), one.surface.end(), std::ranges::copy(scalars, &columns(0, i)).out);
    }
    return ResponseEnsemble::unpacked(std::move(columns));
  }

 private:
  friend class SiteStudy;
  StudyResults() = default;

  [[nodiscard]] Index checked(Index period) const {
    return detail::require_within("period", period, 0,
                                  static_cast<double>(analyses_.front().input.size()) - 1);
  }

  [[nodiscard]] const StudyAnalysis& at(Index level, Index motion, Index i) const {
    detail::require_within("level", level, 0, static_cast<double>(levels()) - 1);
    detail::require_within("motion", motion, 0, static_cast<double>(motions_) - 1);
    return analyses_[(level * motions_ + motion) * realizations_ + i];
  }

  template <class Value>
  [[nodiscard]] LogStatistics over(Index level, const Value& value_of) const {
    std::vector<double> values;
    for (Index k = 0; k < motions_ * realizations_; ++k) {
      if (const std::optional<double> value = value_of(at(level, k / realizations_, k % realizations_)))
        values.push_back(*value);
    }
    return detail::log_statistics(values);
  }

  std::vector<StudyAnalysis> analyses_, controls_;  // the latter have median curves
  std::vector<double> depths_;
  Index motions_ = 0, realizations_ = 0;
  bool only_curves_vary_ = false;
};

}  // namespace seisfield
