#pragma once

#include <concepts>
#include <type_traits>

#include <Eigen/Core>

namespace seisfield {

/// The signed type of every size, count and position.
using Index = Eigen::Index;

/// Views of the caller's memory. As parameters they take no part in template deduction.
template <class Scalar = double>
using VectorRef = std::type_identity_t<Eigen::Ref<Eigen::VectorX<Scalar>>>;
template <class Scalar = double>
using ConstVectorRef = std::type_identity_t<const Eigen::Ref<const Eigen::VectorX<Scalar>>&>;
template <class Scalar = double>
using MatrixRef = std::type_identity_t<Eigen::Ref<Eigen::MatrixX<Scalar>>>;
template <class Scalar = double>
using ConstMatrixRef = std::type_identity_t<const Eigen::Ref<const Eigen::MatrixX<Scalar>>&>;

namespace detail {

/// A realization of a float kernel, or any other Eigen expression of floats.
template <class V>
concept FloatValues = std::same_as<typename V::Scalar, float> && requires { V::ColsAtCompileTime; };

}  // namespace detail

/// Standard gravity, m/s^2.
inline constexpr double standard_gravity = 9.80665;

}  // namespace seisfield
