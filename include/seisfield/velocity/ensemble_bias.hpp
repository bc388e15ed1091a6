// Whether random profiles keep, on average, the Vs30 and the travel time of their base.
#pragma once

#include <cmath>
#include <span>

#include <seisfield/core/statistics.hpp>
#include <seisfield/soil/profile.hpp>

namespace seisfield {

/// The mean of a measure over an ensemble, divided by that of the base profile.
struct MeanRatio {
  double mean = 1;
  double error = 0;  ///< The standard error of `mean`.

  /// Whether it differs from 1 by more than `tolerance`, and sampling cannot explain that.
  [[nodiscard]] bool departs(double tolerance) const {
    constexpr double beyond_chance = 3;  // standard errors
    return std::abs(mean - 1) > tolerance + beyond_chance * error;
  }
};

/// A lognormal that keeps the mean of Vs keeps these only if each layer's rows are near lognormal.
struct EnsembleBias {
  MeanRatio vs30, travel_time;
};

/// Of two profiles or more.
inline EnsembleBias ensemble_bias(const Profile& base, std::span<const Profile> profiles) {
  RunningStatistics ratios{2};
  for (const Profile& profile : profiles)
    ratios.add(Eigen::Vector2d{vs30(profile) / vs30(base), travel_time(profile) / travel_time(base)});
  const Eigen::VectorXd errors = ratios.deviation() / std::sqrt(static_cast<double>(ratios.count()));
  return {{ratios.mean()[0], errors[0]}, {ratios.mean()[1], errors[1]}};
}

}  // namespace seisfield
