#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include <seisfield/motion/period.hpp>

namespace seisfield {
namespace detail {

inline constexpr double baker_jayaram_longest = 10;  // s

}  // namespace detail

/// The correlation between residuals at two periods (s) at one site, up to 10 s (Baker and Jayaram 2008).
inline double baker_jayaram_correlation(double period1, double period2) {
  const double a = detail::require_period("Baker-Jayaram", period1, detail::baker_jayaram_longest);
  const double b = detail::require_period("Baker-Jayaram", period2, detail::baker_jayaram_longest);
  const double shorter = std::min(a, b);
  const double longer = std::max(a, b);
  // The numbers are the paper's fitted coefficients, and c1, c2 and c4 are its names.
  const double c1 = 1 - std::sin(0.366 * std::log(longer / std::max(shorter, 0.109)));
  if (shorter > 0.109) return c1;
  const double c2 =
      1 - 0.105 * (1 - 1 / (1 + std::exp(100 * longer - 5))) * (longer - shorter) / (longer - 0.0099);
  if (longer <= 0.109) return c2;
  const double c4 = c1 + 0.5 * (std::sqrt(c1) - c1) * (1 + std::cos(std::numbers::pi * shorter / 0.109));
  return longer < 0.2 ? std::min(c2, c4) : c4;
}

}  // namespace seisfield
