#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include <seisfield/core/detail/linear_algebra.hpp>

namespace seisfield::detail {

struct CovarianceFactor {
  Eigen::MatrixXd factor;  ///< F, with F F' the covariance. It has as many columns as the numerical rank.
  double error = 0;        ///< The largest entry of |covariance - F F'|; 0 where that is only rounding.
};

/// Cholesky with the largest variance first, until none above `floor` remains. O(n rank^2).
template <class = void>
Eigen::MatrixXd pivoted_cholesky(const Eigen::MatrixXd& covariance, double floor) {
  const Index size = covariance.rows();
  Eigen::MatrixXd factor(size, size);
  Eigen::VectorXd remaining = covariance.diagonal();
  Index rank = 0;
  for (Index pivot = 0; rank < size && remaining.maxCoeff() > floor; ++rank) {
    // Ties are the rule on a grid. Taking the first of the nearly largest keeps rounding from deciding them.
    constexpr double nearly = 0.9;
    const double large = nearly * remaining.maxCoeff();
    for (pivot = 0; remaining[pivot] < large;) ++pivot;
    auto column = factor.col(rank);
    column = covariance.col(pivot);
    for (Index k = 0; k < rank; ++k) column -= factor(pivot, k) * factor.col(k);
    column /= std::sqrt(remaining[pivot]);
    remaining -= column.cwiseAbs2();
    remaining[pivot] = 0;
  }
  return factor.leftCols(rank);
}

/// Factors a symmetric matrix whose entries are good to `precision`, relative to `scale` or to the largest
/// variance. It is lower triangular unless the matrix is singular; no jitter is added. Throws if it is
/// indefinite.
template <class = void>
CovarianceFactor covariance_factor(const Eigen::MatrixXd& covariance,
                                   double precision = std::numeric_limits<double>::epsilon(),
                                   double scale = 0) {
  if (covariance.size() == 0) return {};
  require(covariance.allFinite(), "the kernel gave a covariance that is not finite");
  scale = std::max(scale, covariance.diagonal().maxCoeff());
  // A pivot sums n roundings, which add up like a random walk. Under four of its deviations it is noise.
  const double floor = 4 * std::sqrt(static_cast<double>(covariance.rows())) * precision * scale;

  Eigen::MatrixXd factor = covariance;
  if (cholesky_in_place(factor) && factor.diagonal().cwiseAbs2().minCoeff() > floor) {
    for (Index j = 1; j < factor.cols(); ++j) factor.col(j).head(j).setZero();
    return {std::move(factor)};
  }

  factor = pivoted_cholesky(covariance, floor);
  const Eigen::MatrixXd transposed = factor.transpose();
  Eigen::MatrixXd product(covariance.rows(), covariance.cols());
  multiply(factor, transposed, product);
  const double error = (product - covariance).cwiseAbs().maxCoeff();
  // The last pivots lose half of their digits. A miss far beyond that is no rounding.
  if (!(error <= 10 * std::sqrt(precision) * scale)) {
    throw NumericalError{
        message("the kernel is not positive definite at these sites: the nearest factor misses a "
                "covariance by ",
                error, ", where the variance is ", scale)};
  }
  return {std::move(factor), error};
}

}  // namespace seisfield::detail
