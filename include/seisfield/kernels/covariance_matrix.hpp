#pragma once

#include <iterator>
#include <vector>

#include <seisfield/core/memory.hpp>
#include <seisfield/kernels/kernel.hpp>

namespace seisfield {
namespace detail {

/// values[i] = the covariance between first(i) and second(i), by the kernel's bulk path where it has one.
template <class K, class First, class Second>
void pair_covariances(const K& kernel, const First& first, const Second& second, VectorRef<> values) {
  using P = std::remove_cvref_t<decltype(first(Index{}))>;
  require_valid_on<P>(kernel);
  if constexpr (IsotropicKernel<K>) {
    for (Index i = 0; i < values.size(); ++i) values[i] = distance_between<P>(first(i), second(i));
    to_covariances(kernel, values);
  } else if constexpr (is_with_metric<K>) {
    for (Index i = 0; i < values.size(); ++i) values[i] = kernel.metric().distance(first(i), second(i));
    to_covariances(kernel.kernel(), values);
  } else {
    for (Index i = 0; i < values.size(); ++i) values[i] = kernel.covariance(first(i), second(i));
  }
}

/// values[i] = the covariance between points[i] and `other`.
template <class K, class P>
void covariances_to(const K& kernel, const P* points, const P& other, VectorRef<> values) {
  pair_covariances(
      kernel, [=](Index i) -> const P& { return points[i]; }, [&](Index /*i*/) -> const P& { return other; },
      values);
}

inline Eigen::MatrixXd allocate_covariances(Index rows, Index cols) {
  require_memory("the covariance matrix",
                 sizeof(double) * static_cast<double>(rows) * static_cast<double>(cols));
  return {rows, cols};
}

}  // namespace detail

/// The covariance between each of `rows` and each of `columns`.
template <Sites Rows, Sites Columns, KernelOn<PointOf<Rows>> K>
  requires std::same_as<PointOf<Rows>, PointOf<Columns>>
Eigen::MatrixXd covariance_matrix(const K& kernel, const Rows& rows, const Columns& columns) {
  Eigen::MatrixXd matrix = detail::allocate_covariances(std::ssize(rows), std::ssize(columns));
  const auto row_points = to_points(rows);
  const auto column_points = to_points(columns);
  for (Index j = 0; j < matrix.cols(); ++j) {
    detail::covariances_to(kernel, row_points.data(), column_points[j], matrix.col(j));
  }
  return matrix;
}

/// The covariance between each pair of sites. Exactly symmetric.
template <Sites S, KernelOn<PointOf<S>> K>
Eigen::MatrixXd covariance_matrix(const K& kernel, const S& sites) {
  const Index size = std::ssize(sites);
  Eigen::MatrixXd matrix = detail::allocate_covariances(size, size);
  const auto points = to_points(sites);
  for (Index j = 0; j < size; ++j) {
    detail::covariances_to(kernel, points.data() + j, points[j], matrix.col(j).tail(size - j));
    for (Index i = 0; i < j; ++i) matrix(i, j) = matrix(j, i);
  }
  return matrix;
}

/// The same for a matrix with a site in each row.
template <detail::CoordinateMatrix Coordinates, Kernel K>
Eigen::MatrixXd covariance_matrix(const K& kernel, const Coordinates& sites) {
  return covariance_matrix(kernel, to_points(sites));
}

template <class Rows, class Columns, Kernel K>
  requires(detail::CoordinateMatrix<Rows> || detail::CoordinateMatrix<Columns>)
Eigen::MatrixXd covariance_matrix(const K& kernel, const Rows& rows, const Columns& columns) {
  return covariance_matrix(kernel, to_points(rows), to_points(columns));
}

}  // namespace seisfield
