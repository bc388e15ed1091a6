// How well random profiles keep a dispersion curve (Youssef et al. 2024, eq. 4).
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include <seisfield/core/log_spaced.hpp>
#include <seisfield/core/statistics.hpp>
#include <seisfield/response/dispersion.hpp>
#include <seisfield/response/fundamental_frequency.hpp>

namespace seisfield {

/// A measured curve, or that of a base profile.
struct DispersionTarget {
  Eigen::VectorXd frequencies{};  ///< Hz
  Eigen::VectorXd velocities{};   ///< m/s
  Eigen::VectorXd deviations{};  ///< m/s. If empty the velocities stand in, and a misfit is a relative error.
};

/// A profile's own curve, at those of the frequencies (Hz) where the mode exists.
template <class = void>
DispersionTarget dispersion_target(const Profile& base, ConstVectorRef<> frequencies,
                                   const DispersionOptions& options = {}) {
  const DispersionCurve curve = phase_velocity(base, frequencies, options);
  std::vector<double> kept, velocities;
  for (Index i = 0; i < frequencies.size(); ++i) {
    if (!curve[i]) continue;
    kept.push_back(frequencies[i]);
    velocities.push_back(*curve[i]);
  }
  return {Eigen::VectorXd::Map(kept.data(), std::ssize(kept)),
          Eigen::VectorXd::Map(velocities.data(), std::ssize(kept))};
}

/// The same at 40 frequencies from half the quarter-wave frequency, where the half-space rules, to 20 Hz; or
/// at a stiff or shallow site to 8 times that frequency, where the top layers do.
template <class = void>
DispersionTarget dispersion_target(const Profile& base) {
  const double quarter_wave = quarter_wave_frequency(base);
  return dispersion_target(base, log_spaced(40, quarter_wave / 2, std::max(20.0, 8 * quarter_wave)));
}

namespace detail {

inline void require_valid(const DispersionTarget& target) {
  const Index count = require_positive("the number of target frequencies", target.frequencies.size());
  require_size("the target's velocities", target.velocities.size(), count);
  if (target.deviations.size() > 0) require_size("the target's deviations", target.deviations.size(), count);
  for (const double velocity : target.velocities) require_positive("a target velocity", velocity);
  for (const double deviation : target.deviations) require_positive("a target deviation", deviation);
}

}  // namespace detail

/// The root mean square of (target - curve) / deviation, over the frequencies at which the curve exists.
/// Absent if it exists at none.
inline std::optional<double> dispersion_misfit(const DispersionTarget& target, const DispersionCurve& curve) {
  detail::require_valid(target);
  detail::require_size("curve", std::ssize(curve), target.frequencies.size());
  const Eigen::VectorXd& scale = target.deviations.size() > 0 ? target.deviations : target.velocities;
  double sum = 0, count = 0;
  for (Index i = 0; i < scale.size(); ++i) {
    if (!curve[i]) continue;
    sum += std::pow((target.velocities[i] - *curve[i]) / scale[i], 2);
    ++count;
  }
  return count > 0 ? std::optional{std::sqrt(sum / count)} : std::nullopt;
}

/// At the target's frequencies. Each statistic is over the profiles in which the mode exists there.
struct DispersionScores {
  std::vector<DispersionCurve> curves;        ///< For each profile.
  std::vector<std::optional<double>> misfit;  ///< For each profile.
  DispersionCurve mean;                       ///< The inverse of the mean slowness, m/s.
  std::vector<std::optional<double>> cov;     ///< Of the phase velocity. It needs two profiles.
  Index missing = 0;                          ///< How many values the curves lack.
};

/// Compares each profile's dispersion curve with a target. O(profiles x layers x frequencies).
template <Executor E = Serial>
DispersionScores dispersion_scores(const DispersionTarget& target, std::span<const Profile> profiles,
                                   const DispersionOptions& options = {}, const E& executor = {}) {
  detail::require_valid(target);
  detail::require_positive("the number of profiles", std::ssize(profiles));
  DispersionScores scores;
  scores.curves = phase_velocities(profiles, target.frequencies, options, executor);
  for (const DispersionCurve& curve : scores.curves)
    scores.misfit.push_back(dispersion_misfit(target, curve));
  for (Index i = 0; i < target.frequencies.size(); ++i) {
    RunningStatistics both{2};
    for (const DispersionCurve& curve : scores.curves) {
      if (curve[i]) both.add(Eigen::Vector2d{*curve[i], 1 / *curve[i]});
    }
    scores.missing += std::ssize(profiles) - both.count();
    scores.mean.push_back(both.count() > 0 ? std::optional{1 / both.mean()[1]} : std::nullopt);
    scores.cov.push_back(both.count() > 1 ? std::optional{both.deviation()[0] / both.mean()[0]}
                                          : std::nullopt);
  }
  return scores;
}

}  // namespace seisfield
