// Matrices of periods x periods. Throughout this folder Real is double: types that depend on it are compiled
// only by a caller, and not by all who include the header.
#pragma once

#include <cmath>
#include <type_traits>
#include <vector>

#include <seisfield/core/detail/linear_algebra.hpp>

namespace seisfield::detail {

/// Flatfiles list about 110 periods. Far more is a slip, such as a list of frequencies.
inline constexpr double most_periods = 200;

/// The largest change in a correlation across periods that is reported. A larger one is another model.
inline constexpr double largest_adjustment = 0.1;

template <class Real>
using Undeduced = std::type_identity_t<Eigen::MatrixX<Real>>;

template <class Entry>
Eigen::MatrixXd period_matrix(const std::vector<double>& periods, const Entry& entry) {
  require_within("the number of periods", std::ssize(periods), 1, most_periods);
  Eigen::MatrixXd matrix(periods.size(), periods.size());
  for (Index p = 0; p < matrix.rows(); ++p) {
    for (Index q = 0; q <= p; ++q) matrix(p, q) = matrix(q, p) = entry(periods[p], periods[q]);
  }
  return matrix;
}

template <class Real = double>
Eigen::MatrixX<Real> product_of(ConstMatrixRef<Real> a, ConstMatrixRef<Real> b) {
  Eigen::MatrixX<Real> product(a.rows(), b.cols());
  multiply(a, b, product);
  return product;
}

template <class Real = double>
Eigen::MatrixX<Real> times_own_transpose(const Undeduced<Real>& factor) {
  const Eigen::MatrixX<Real> transposed = factor.transpose();
  return product_of(factor, transposed);
}

/// F, with F F' the positive semi-definite matrix nearest to `matrix`.
template <class Real = double>
Eigen::MatrixX<Real> nearest_factor(const Undeduced<Real>& matrix) {
  constexpr double rounding = 1e-13;  // of the largest eigenvalue; a column for less would waste a field
  const auto [values, vectors] = symmetric_eigen(matrix);
  const Index rank = (values.array() > rounding * std::abs(values[0])).count();
  return vectors.leftCols(rank) * values.head(rank).cwiseSqrt().asDiagonal();
}

/// The same with a diagonal of ones.
template <class Real = double>
Eigen::MatrixX<Real> nearest_correlation_factor(const Undeduced<Real>& matrix) {
  return nearest_factor(matrix).rowwise().normalized();
}

}  // namespace seisfield::detail
