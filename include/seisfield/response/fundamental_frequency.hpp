#pragma once

#include <cmath>
#include <numbers>

#include <seisfield/soil/profile.hpp>

namespace seisfield {

/// The lowest natural frequency of the layers on a rigid base, without damping, Hz.
inline double fundamental_frequency(const Profile& profile) {
  detail::require(profile.size() > 0, "the profile has no layer above its half-space");
  constexpr double quarter_turn = std::numbers::pi / 2;
  // The standing wave's phase grows with depth and frequency, and has a node at a quarter turn.
  const auto has_node = [&](double hertz) {
    double phase = 0, impedance = 1;
    for (const Layer& layer : profile.layers()) {
      const double next = layer.density * layer.vs;
      if (next != impedance) phase = std::atan(std::tan(phase) * impedance / next);
      impedance = next;
      phase += 4 * quarter_turn * hertz * layer.thickness / layer.vs;
      if (phase >= quarter_turn) return true;
    }
    return false;
  };
  double low = 0, high = 0.5 / travel_time(profile);
  while (!has_node(high)) high *= 2;
  while (high - low > 1e-12 * high) (has_node((low + high) / 2) ? high : low) = (low + high) / 2;
  return (low + high) / 2;
}

}  // namespace seisfield
