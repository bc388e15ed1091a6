#pragma once

#include <algorithm>
#include <cmath>

#include <seisfield/core/types.hpp>

namespace seisfield::detail {

/// A variogram of two lags or more at the `wanted` ones: linear in ln lag, and level beyond its ends.
template <class Real>
Eigen::VectorX<Real> at_lags(ConstVectorRef<Real> lags, ConstVectorRef<Real> values,
                             ConstVectorRef<Real> wanted) {
  return wanted.unaryExpr([&](double lag) {
    const Index above = std::lower_bound(lags.begin() + 1, lags.end() - 1, lag) - lags.begin();
    const double share = std::log(lag / lags[above - 1]) / std::log(lags[above] / lags[above - 1]);
    return std::lerp(values[above - 1], values[above], std::clamp(share, 0.0, 1.0));
  });
}

}  // namespace seisfield::detail
