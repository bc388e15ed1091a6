#pragma once

#include <optional>
#include <vector>

#include <seisfield/core/types.hpp>

namespace seisfield {

/// How a sonic log becomes a fluctuation profile.
struct LogFilters {
  /// The median that removes spikes and cycle skips, m. It becomes the nearest odd number of samples.
  double short_window = 1.5;
  /// The median that gives the trend, m. If absent, a third of the log.
  std::optional<double> long_window{};
  /// Take a polynomial of degree 7 off before the long median, and keep the ends of the log. The paper does
  /// not, and loses half of the long window at each end.
  bool flatten = true;
  /// With `flatten`, the depths at which the trend may jump, m; those beyond the log are ignored. If absent,
  /// up to eight are found: steps too high and too sharp to be fluctuations.
  std::optional<std::vector<double>> boundaries{};
  /// Samples outside these velocities are not rock, and are dropped and counted, m/s.
  double min_velocity = 50;
  double max_velocity = 9000;
};

/// A log on evenly spaced depths, from its first good sample to its last.
struct RegularLog {
  double top = 0;            ///< m
  double spacing = 0;        ///< m
  Eigen::VectorXd slowness;  ///< s/m; NaN in gaps
  Index unphysical = 0;      ///< Samples dropped for their velocity.
  Index crowded = 0;         ///< Samples dropped because an earlier one has their place.
  double largest_shift = 0;  ///< The furthest that a sample moved to its place, m.
};

}  // namespace seisfield
