#pragma once

#include <algorithm>
#include <cmath>

#include <seisfield/core/normal_distribution.hpp>

namespace seisfield::detail {

/// The quantile with the probability of z, of a standard normal cut to low <= 0 <= high. Unlike clipping it
/// piles nothing at the limits, and unlike drawing again it keeps ranks, and so nearly all correlation.
inline double truncate_normal(double z, double low, double high) {
  if (z > 0) return -truncate_normal(-z, -high, -low);  // the lower tail has the precision
  const double probability = std::lerp(normal_cdf(low), normal_cdf(high), normal_cdf(z));
  return std::clamp(normal_quantile(probability), low, high);
}

/// The z that truncate_normal(z, -limit, limit) takes to this value.
inline double untruncate_normal(double value, double limit) {
  if (value > 0) return -untruncate_normal(-value, limit);
  return normal_quantile((normal_cdf(value) - normal_cdf(-limit)) / (1 - 2 * normal_cdf(-limit)));
}

}  // namespace seisfield::detail
