#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include <seisfield/motion/period.hpp>

namespace seisfield {

/// The correlation between residuals at two periods (s) at one site, up to 10 s (Baker and Jayaram 2008).
inline double baker_jayaram_correlation(double period1, double period2) {
  const double a = detail::require_period("Baker-Jayaram", period1, 10);
  const double b = detail::require_period("Baker-Jayaram", period2, 10);
  const double shorter = std::min(a, b);
  const double longer = std::max(a, b);
  const double c1 = 1 - std::sin(0.366 * std::log(longer / std::max(shorter, 0.109)));
  if (shorter > 0.109) return c1;
  const double c2 =
      1 - 0.105 * (1 - 1 / (1 + std::exp(100 * longer - 5))) * (longer - shorter) / (longer - 0.0099);
  if (longer <= 0.109) return c2;
  const double c4 = c1 + 0.5 * (std::sqrt(c1) - c1) * (1 + std::cos(std::numbers::pi * shorter / 0.109));
  return longer < 0.2 ? std::min(c2, c4) : c4;
}

}  // namespace seisfield
