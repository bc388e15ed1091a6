// How well one curve agrees with another.
#pragma once

#include <algorithm>

#include <seisfield/core/error.hpp>
#include <seisfield/core/types.hpp>

namespace seisfield {
namespace detail {

inline Eigen::VectorXd centred_curve(const char* name, ConstVectorRef<> curve) {
  require_all_finite(name, curve);
  require(curve.size() > 1 && curve.maxCoeff() > curve.minCoeff(), name, " must have two different values");
  Eigen::VectorXd centred = curve;
  centred.array() -= centred.mean();
  return centred;
}

}  // namespace detail

/// Pearson's sample correlation coefficient between two curves.
inline double pearson_r(ConstVectorRef<> base, ConstVectorRef<> curve) {
  detail::require_size("curve", curve.size(), base.size());
  const Eigen::VectorXd a = detail::centred_curve("base", base), b = detail::centred_curve("curve", curve);
  return std::clamp(a.dot(b) / (a.norm() * b.norm()), -1.0, 1.0);
}

/// 1 - the mean squared residual over the variance of the base curve: 1 for a perfect fit, and under 0 for
/// one worse than the base's mean.
inline double q_squared(ConstVectorRef<> base, ConstVectorRef<> curve) {
  detail::require_size("curve", curve.size(), base.size());
  detail::require_all_finite("curve", curve);
  const Eigen::VectorXd residual = curve - base;
  return 1 - residual.squaredNorm() / detail::centred_curve("base", base).squaredNorm();
}

}  // namespace seisfield
