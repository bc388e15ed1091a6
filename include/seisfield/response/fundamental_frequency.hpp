#pragma once

#include <cmath>
#include <numbers>

#include <seisfield/soil/profile.hpp>

namespace seisfield {

/// 1 / (4 x the travel time), Hz: the first resonance of a uniform layer with that time.
inline double quarter_wave_frequency(const Profile& profile) {
  detail::require(profile.size() > 0, "the profile has no layer above its half-space");
  return 1 / (4 * travel_time(profile));
}

/// The lowest natural frequency of the layers on a rigid base, without damping, Hz.
inline double fundamental_frequency(const Profile& profile) {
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
  double low = 0, high = 2 * quarter_wave_frequency(profile);
  while (!has_node(high)) high *= 2;
  constexpr double tolerance = 1e-12;  // a little above the rounding of the phase
  while (high - low > tolerance * high) {
    const double middle = (low + high) / 2;
    (has_node(middle) ? high : low) = middle;
  }
  return (low + high) / 2;
}

}  // namespace seisfield
