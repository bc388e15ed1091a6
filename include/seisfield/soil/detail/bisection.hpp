#pragma once

#include <cmath>

namespace seisfield::detail {

/// The least value found between two positive ones at which `is_too_small` fails, by halving their ratio's
/// logarithm. The default count goes to rounding.
template <class Test>
double bisect_in_logarithm(double low, double high, const Test& is_too_small, int halvings = 56) {
  for (int i = 0; i < halvings; ++i) {
    const double middle = std::sqrt(low * high);
    (is_too_small(middle) ? low : high) = middle;
  }
  return high;
}

}  // namespace seisfield::detail
