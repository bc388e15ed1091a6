#pragma once

#include <cmath>

#include <seisfield/core/error.hpp>
#include <seisfield/core/types.hpp>

namespace seisfield {

/// `count` values from `low` to `high`, both exactly, evenly spaced in their logarithm.
inline Eigen::VectorXd log_spaced(Index count, double low, double high) {
  constexpr double most_values = 1e9;  // 8 GB; more is a slip
  detail::require_within("the number of values", count, 2, most_values);
  detail::require(low > 0 && high > low && std::isfinite(high), "the values run from ", low, " to ", high,
                  "; they must be > 0 and ascend");
  Eigen::VectorXd values = Eigen::VectorXd::LinSpaced(count, std::log(low), std::log(high)).array().exp();
  values[0] = low;
  values[count - 1] = high;
  return values;
}

}  // namespace seisfield
