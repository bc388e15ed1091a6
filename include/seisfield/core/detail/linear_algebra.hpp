// The library's only way into Eigen's products and factorizations. Each gives the same bits whatever the
// number of threads, and each is a template, so that a unit compiles only those that it calls.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <limits>
#include <utility>

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <Eigen/QR>

#ifdef _OPENMP
#include <omp.h>
#endif

#include <seisfield/core/detail/lane_substitution.hpp>
#include <seisfield/core/detail/philox.hpp>
#include <seisfield/core/error.hpp>
#include <seisfield/core/types.hpp>

namespace seisfield::detail {

/// Under OpenMP Eigen blocks a product by the thread count, which changes its rounding. This holds the
/// calling thread, and no other, to one.
struct SingleThreadedEigen {
#ifdef _OPENMP
  SingleThreadedEigen() { omp_set_num_threads(1); }
  ~SingleThreadedEigen() { omp_set_num_threads(threads); }
  SingleThreadedEigen(const SingleThreadedEigen&) = delete;
  SingleThreadedEigen& operator=(const SingleThreadedEigen&) = delete;
  int threads = omp_get_max_threads();
#endif
};

// Eigen frees memory according to its alignment, which follows -march. In the symbols' names, it turns a
// seisfield::prebuilt of other flags from a crash into an error of the linker.
#if EIGEN_DEFAULT_ALIGN_BYTES > 32
inline namespace with_march_of_512_bits {
#elif EIGEN_DEFAULT_ALIGN_BYTES > 16
inline namespace with_march_of_256_bits {
#else
inline namespace with_march_of_128_bits {
#endif

/// product = a b
template <class Scalar = double>
void multiply(ConstMatrixRef<Scalar> a, ConstMatrixRef<Scalar> b, MatrixRef<Scalar> product) {
  [[maybe_unused]] const SingleThreadedEigen guard;
  product.noalias() = a * b;
}

/// product = a' b
template <class Scalar = double>
void multiply_transposed(ConstMatrixRef<Scalar> a, ConstMatrixRef<Scalar> b, MatrixRef<Scalar> product) {
  [[maybe_unused]] const SingleThreadedEigen guard;
  product.noalias() = a.transpose() * b;
}

/// Overwrites the lower triangle with L, where L L' is the matrix. False if it is not positive definite.
template <class Scalar = double>
[[nodiscard]] bool cholesky_in_place(MatrixRef<Scalar> matrix) {
  [[maybe_unused]] const SingleThreadedEigen guard;
  const Eigen::LLT<Eigen::Ref<Eigen::MatrixX<Scalar>>> factorization{matrix};
  return factorization.info() == Eigen::Success && matrix.diagonal().allFinite();
}

/// values = L^-1 values, reading only the lower triangle.
template <class Scalar = double>
void solve_lower(ConstMatrixRef<Scalar> lower, MatrixRef<Scalar> values) {
  if constexpr (std::same_as<Scalar, double>) {
    constexpr Index most_in_cache = 512;  // rows; beyond, Eigen's blocked solver is the faster
    if (lower.rows() > 0 && lower.rows() <= most_in_cache && 2 * values.cols() >= LaneSubstitution::columns)
      return LaneSubstitution::solve(lower, values);
  }
  lower.template triangularView<Eigen::Lower>().solveInPlace(values);
}

/// values = L'^-1 values, reading only the lower triangle.
template <class Scalar = double>
void solve_lower_transposed(ConstMatrixRef<Scalar> lower, MatrixRef<Scalar> values) {
  lower.template triangularView<Eigen::Lower>().transpose().solveInPlace(values);
}

template <class Scalar = double>
struct SymmetricEigen {
  Eigen::VectorX<Scalar> values;   ///< Largest first.
  Eigen::MatrixX<Scalar> vectors;  ///< In columns.
};

/// A column from row `top` down. All such views have one type, so Eigen compiles each operation on them once.
template <class Scalar>
Eigen::Map<Eigen::VectorX<Scalar>> column_of(Eigen::MatrixX<Scalar>& matrix, Index j, Index top = 0) {
  return {&matrix(top, j), matrix.rows() - top};
}

/// Rounding decides the sign of an eigenvector, and the basis of a repeated eigenvalue. This picks the one
/// orthonormal basis of the same space that Gram-Schmidt makes from fixed probes, which have no symmetry.
template <class Scalar>
void make_basis_canonical(Eigen::MatrixX<Scalar>& vectors, Index first, Index count) {
  const Index rows = vectors.rows();
  Eigen::MatrixX<Scalar> turn(count, count), turned(rows, count), probe(rows, 1);
  for (Index j = 0; j < count; ++j) {
    for (Index i = 0; i < rows; ++i) probe(i) = static_cast<Scalar>(to_open_unit(philox(i, j, 0)[0]));
    for (Index k = 0; k < count; ++k) turn(k, j) = column_of(vectors, first + k).dot(column_of(probe, 0));
    auto shares = column_of(turn, j);
    for (int pass = 0; pass < 2; ++pass) {
      for (Index k = 0; k < j; ++k) shares -= column_of(turn, k).dot(shares) * column_of(turn, k);
    }
    const Scalar length = std::sqrt(shares.dot(shares));
    std::fill_n(&turned(0, j), rows, 0);
    for (Index k = 0; k < count; ++k) {
      shares[k] /= length;
      column_of(turned, j) += shares[k] * column_of(vectors, first + k);
    }
  }
  std::copy_n(turned.data(), turned.size(), &vectors(0, first));
}

/// vectors = Q vectors, for the Q of a reduction. Eigen's blocked product is slow to compile, and this
/// takes a third of the operations of the iteration before it.
template <class Scalar>
void undo_reduction(const Eigen::Tridiagonalization<Eigen::MatrixX<Scalar>>& reduction,
                    Eigen::MatrixX<Scalar>& vectors) {
  constexpr Index together = 16;  // columns that stay in the cache while the reflections pass
  const Eigen::VectorX<Scalar> strengths = reduction.householderCoefficients();
  const Index size = vectors.rows();
  Eigen::MatrixX<Scalar> direction(size, 1);
  for (Index first = 0; first < size; first += together) {
    for (Index k = size - 2; k >= 0; --k) {
      auto normal = column_of(direction, 0, k + 1);
      std::copy_n(&reduction.packedMatrix()(k + 1, k), normal.size(), normal.data());
      normal[0] = 1;
      for (Index j = first; j < std::min(first + together, size); ++j) {
        auto tail = column_of(vectors, j, k + 1);
        tail -= strengths[k] * normal.dot(tail) * normal;
      }
    }
  }
}

/// Reads only the lower triangle. The vectors are canonical, so that two builds draw the same field.
template <class Scalar = double>
SymmetricEigen<Scalar> symmetric_eigen(ConstMatrixRef<Scalar> matrix) {
  [[maybe_unused]] const SingleThreadedEigen guard;
  // The iteration's test for convergence takes the largest entry to be 1.
  const Index size = matrix.rows();
  Eigen::MatrixX<Scalar> scaled = matrix;
  Scalar scale = std::numeric_limits<Scalar>::min();
  for (Index j = 0; j < size; ++j) {
    for (Index i = j; i < size; ++i) scale = std::max(scale, std::abs(scaled(i, j)));
  }
  for (Index i = 0; i < scaled.size(); ++i) scaled(i) /= scale;
  const Eigen::Tridiagonalization<Eigen::MatrixX<Scalar>> reduction{scaled};
  Eigen::VectorX<Scalar> diagonal(size), below(size - 1);
  for (Index i = 0; i < size; ++i) diagonal[i] = reduction.packedMatrix()(i, i);
  for (Index i = 1; i < size; ++i) below[i - 1] = reduction.packedMatrix()(i, i - 1);
  Eigen::SelfAdjointEigenSolver<Eigen::MatrixX<Scalar>> solver;
  solver.computeFromTridiagonal(diagonal, below);
  if (solver.info() != Eigen::Success) throw NumericalError{"the eigenvalue iteration did not converge"};
  SymmetricEigen<Scalar> result{std::move(diagonal), std::move(scaled)};
  for (Index j = 0; j < size; ++j) {
    result.values[j] = scale * solver.eigenvalues()[size - 1 - j];
    std::copy_n(&solver.eigenvectors()(0, size - 1 - j), size, &result.vectors(0, j));
  }
  undo_reduction(reduction, result.vectors);
  const auto& values = result.values;
  const Scalar same = std::pow(Eigen::NumTraits<Scalar>::epsilon(), Scalar{2} / 3);
  for (Index first = 0, end = 1; first < values.size(); first = end++) {
    while (end < values.size() && values[first] - values[end] <= same * std::abs(values[first])) ++end;
    make_basis_canonical(result.vectors, first, end - first);
  }
  return result;
}

template <class Scalar = double>
struct LeastSquares {
  Eigen::MatrixX<Scalar> solution;  ///< One column for each right-hand side.
  Index rank = 0;
  Eigen::VectorXi pivots;  ///< The design's columns; those from `rank` on depend on the earlier ones.
};

/// Minimizes |design x - values| by pivoted QR. A pivot under `tolerance` times the largest counts as zero.
template <class Scalar = double>
LeastSquares<Scalar> least_squares(ConstMatrixRef<Scalar> design, ConstMatrixRef<Scalar> values,
                                   double tolerance = 1e-10) {
  [[maybe_unused]] const SingleThreadedEigen guard;
  Eigen::ColPivHouseholderQR<Eigen::MatrixX<Scalar>> qr{design};
  qr.setThreshold(static_cast<Scalar>(tolerance));
  return {qr.solve(values), qr.rank(), qr.colsPermutation().indices()};
}

#if defined(SEISFIELD_PREBUILDING)
#define SEISFIELD_INSTANCE template
#elif defined(SEISFIELD_PREBUILT)
#define SEISFIELD_INSTANCE extern template
#endif
#ifdef SEISFIELD_INSTANCE
SEISFIELD_INSTANCE void multiply<double>(ConstMatrixRef<>, ConstMatrixRef<>, MatrixRef<>);
SEISFIELD_INSTANCE void multiply_transposed<double>(ConstMatrixRef<>, ConstMatrixRef<>, MatrixRef<>);
SEISFIELD_INSTANCE bool cholesky_in_place<double>(MatrixRef<>);
SEISFIELD_INSTANCE void solve_lower<double>(ConstMatrixRef<>, MatrixRef<>);
SEISFIELD_INSTANCE void solve_lower_transposed<double>(ConstMatrixRef<>, MatrixRef<>);
SEISFIELD_INSTANCE SymmetricEigen<double> symmetric_eigen<double>(ConstMatrixRef<>);
SEISFIELD_INSTANCE LeastSquares<double> least_squares<double>(ConstMatrixRef<>, ConstMatrixRef<>, double);
#undef SEISFIELD_INSTANCE
#endif

}  // inline namespace
}  // namespace seisfield::detail
