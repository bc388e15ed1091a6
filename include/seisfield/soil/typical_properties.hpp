#pragma once

#include <seisfield/soil/material_rules.hpp>

namespace seisfield {

/// What Youssef et al. (2024) take at their soft, stiff and rock sites, chosen by a Vs30 in m/s: Q = 25, a
/// Vp/Vs of 4.2, 3.5 or 1.9, and a density of 1800 kg/m^3, or 2200 in rock.
inline FixedProperties typical_properties(double vs30) {
  constexpr double stiff = 270, rock = 760;  // the middle of NEHRP's class D, and the foot of class B
  if (detail::require_positive("vs30", vs30) > rock) return {.density = 2200, .vp_over_vs = 1.9};
  return {.vp_over_vs = vs30 > stiff ? 3.5 : 4.2};
}

}  // namespace seisfield
