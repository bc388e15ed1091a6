// Warnings about a user's profile that is valid, but unlikely to be what was meant.
#pragma once

#include <algorithm>

#include <seisfield/soil/profile.hpp>

#include "support/program.hpp"

namespace seisfield::app {

inline void warn_of_doubtful_profile(Program& program, const Profile& profile) {
  constexpr double most_damping = 0.2;  // soil reaches it only near failure
  double damping = profile.half_space().damping;
  for (const Layer& layer : profile.layers()) damping = std::max(damping, layer.damping);
  if (damping > most_damping) {
    program.warn("A damping of ", percent(damping, 0),
                 " is far above that of soil at small strain. Damping is a ratio, ",
                 "unless its column is named damping (%), and Q is 1 / (2 damping).");
  }
  constexpr double inverted = 1.5;  // more than a stiff crust usually makes
  const double upper_time = travel_time(profile, profile.depth() / 2);
  if (travel_time(profile) - upper_time > inverted * upper_time)
    program.warn(
        "The upper half of the profile is much faster than the lower. Rows are read from the surface down.");
}

}  // namespace seisfield::app
