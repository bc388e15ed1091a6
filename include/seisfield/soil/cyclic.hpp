// What a cyclic test at one strain amplitude would measure on a material.
#pragma once

#include <cmath>
#include <numbers>

#include <seisfield/soil/material.hpp>

namespace seisfield {

/// The two values that modulus-reduction and damping curves give at one strain.
struct CyclicProperties {
  double modulus_ratio = 1;  ///< The secant modulus over the small-strain one, G / Gmax.
  double damping = 0;        ///< A ratio (not percent).
};

/// From the material's first full loop at a strain amplitude. The damping is the loop's area over 4 pi times
/// the peak strain energy, with no viscous part. About 200 updates.
template <Material M>
CyclicProperties cyclic_properties(const M& material, double amplitude) {
  using Scalar = decltype(material.shear_modulus());
  if (detail::require_non_negative("the strain amplitude", amplitude) == 0) return {};
  auto now = material.update({}, static_cast<Scalar>(amplitude));
  const double peak_stress = now.stress;
  double strain = amplitude, area = 0;
  const auto stress_at = [&](double next) {
    now = material.update(now.state, static_cast<Scalar>(next - strain));
    strain = next;
    return now.stress;
  };
  // The tanh-sinh rule, whose nodes crowd toward the reversals, where a branch is not smooth.
  constexpr double step = 1.0 / 16, quarter_turn = std::numbers::pi / 2;
  constexpr int last_node = 46;  // it lies within 2e-12 of the reversal, so the rest add nothing
  for (const double direction : {-1.0, 1.0}) {
    for (int node = -last_node; node <= last_node; ++node) {
      const double angle = quarter_turn * std::sinh(node * step);
      const double weight = step * quarter_turn * std::cosh(node * step) / std::pow(std::cosh(angle), 2);
      area += direction * weight * stress_at(direction * amplitude * std::tanh(angle));
    }
    stress_at(direction * amplitude);
  }
  return {peak_stress / (material.shear_modulus() * amplitude), area / (2 * std::numbers::pi * peak_stress)};
}

}  // namespace seisfield
