// The shear strength of a soil that has not been tested.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include <seisfield/core/error.hpp>

namespace seisfield {

struct StrengthSoil {
  double vs = 0;               ///< m/s
  double vertical_stress = 0;  ///< Effective, Pa.
  double ocr = 1;              ///< Raised to what Vs implies.
  double friction_angle = 30;  ///< Degrees.
};

namespace detail {

inline double friction(double vertical_stress, double degrees) {
  constexpr double steepest = 60;  // past any rockfill's
  return vertical_stress *
         std::tan(require_within("the friction angle", degrees, 0, steepest) * std::numbers::pi / 180);
}

}  // namespace detail

/// The strength in fast simple shear, Pa: the larger of friction and the undrained strength. The constants
/// are those that Shi and Asimaki (2017) chose.
inline double estimated_strength(const StrengthSoil& soil) {
  constexpr double rate_factor = 1.2;  // Vardanega and Bolton (2013)
  const double stress = detail::require_positive("vertical_stress", soil.vertical_stress);
  const double preconsolidation =
      106 * std::pow(detail::require_positive("vs", soil.vs), 1.47);  // Mayne (1998)
  const double ocr = std::max(detail::require_within("ocr", soil.ocr, 1, 1000), preconsolidation / stress);
  const double undrained = 0.28 * std::pow(ocr, 0.8) * stress;  // Ladd (1991)
  return rate_factor * std::max(undrained, detail::friction(stress, soil.friction_angle));
}

}  // namespace seisfield
