// A site as three random velocities (Liu 2018, section 5.3.1).
#pragma once

#include <seisfield/soil/resample.hpp>

namespace seisfield {

/// The top 30 m as one layer, and the rest as two equal ones, each with the travel time and mass of what it
/// replaces. A profile that ends within a metre of 30 m, or above, is cut in thirds.
inline Profile three_layers(const Profile& profile) {
  constexpr double top = 30, least_rest = 1;  // m; the depth of Vs30, and what leaves room for two layers
  const double first = profile.depth() > top + least_rest ? top : profile.depth() / 3;
  return merge_layers(profile, {first, (first + profile.depth()) / 2});
}

/// The coefficient of variation of a layer's Vs, from its mean in m/s (Moss 2008, as Liu's eq. 5.8).
inline double moss_cov(double mean_vs) {
  constexpr double slope = 0.000328, intercept = 0.165967;  // the regression's, as printed
  return slope * detail::require_positive("mean_vs", mean_vs) + intercept;
}

}  // namespace seisfield
