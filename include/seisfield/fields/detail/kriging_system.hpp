// The linear algebra of kriging, which knows no kernel and no point.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <vector>

#include <seisfield/core/detail/linear_algebra.hpp>

namespace seisfield::detail {

/// Data with covariance C = L L' about a trend F b of unknown b. Everything is kept multiplied by L^-1, where
/// generalized least squares is a projection.
template <class = void>
class KrigingSystem {
 public:
  struct Estimate {
    double mean = 0, variance = 0;
    bool trend_determined = true;  ///< False if it needs a coefficient that the data do not fix.
  };

  /// `fill` writes the lower triangle of C, and is called again if C is singular to rounding.
  KrigingSystem(const std::function<void(Eigen::MatrixXd&)>& fill, const Eigen::MatrixXd& trend,
                const Eigen::VectorXd& values)
      : factor_(values.size(), values.size()), basis_{trend}, residual_{values} {
    factorize(fill);
    whiten(residual_);
    orthonormalize();
    coefficients_ = project(residual_);
    if (least_share_ > well_conditioned && jitter_ == 0) return;
    Eigen::VectorXd dual = residual_;
    solve_lower_transposed(factor_, dual);
    // The surface at the data is C dual. Jitter changes the diagonal of C, and rounding all of it.
    const double from_rounding = rounding * factor_(0, 0) * factor_(0, 0) * dual.norm();
    misfit_ = jitter_ * dual.cwiseAbs().maxCoeff() + from_rounding;
  }

  [[nodiscard]] Index size() const { return factor_.rows(); }
  [[nodiscard]] double jitter() const { return jitter_; }

  /// The most by which jitter and rounding move the kriged surface off a datum; 0 far from singular.
  [[nodiscard]] double misfit() const { return misfit_; }

  /// Multiplies each column by L^-1.
  void whiten(MatrixRef<> columns) const {
    if (columns.cols() > 1) return solve_lower(factor_, columns);
    for (Index j = 0; j < size(); ++j) {  // the blocked solver's set-up would cost more than this
      const double x = columns(j, 0) /= factor_(j, j);
      for (Index i = j + 1; i < size(); ++i) columns.data()[i] -= x * factor_(i, j);
    }
  }

  /// Liu (2018), eqs. 3.7 and 3.8, with the trend's own uncertainty added. It takes a target's whitened
  /// covariances with the data, its row of the trend, and its variance.
  [[nodiscard]] Estimate estimate(const Eigen::VectorXd& whitened, const Eigen::VectorXd& trend,
                                  double prior) const {
    Estimate result{whitened.dot(residual_), prior - whitened.squaredNorm()};
    if (!(result.variance >= -negative_by_rounding * prior)) {
      throw NumericalError{message(
          "the kernel is not positive definite at these sites: a kriging variance is ", result.variance)};
    }
    result.variance = std::max(result.variance, 0.0);
    Eigen::VectorXd rotated = Eigen::VectorXd::Zero(trend.size());
    for (Index k = 0; k < trend.size(); ++k) {
      const double rest = trend[k] - triangle_.col(k).dot(rotated);
      if (triangle_(k, k) == 0) {
        result.trend_determined =
            result.trend_determined && std::abs(rest) <= same_drift * (1 + std::abs(trend[k]));
        continue;
      }
      rotated[k] = rest / triangle_(k, k);
      result.mean += rotated[k] * coefficients_[k];
      result.variance += std::pow(rotated[k] - basis_.col(k).dot(whitened), 2);
    }
    return result;
  }

  /// For `count` data from `first`: each one's excess over its estimate from the others, and the variance of
  /// that excess (Dubrule's closed form). O(n^2) each.
  [[nodiscard]] std::vector<Estimate> leave_out(Index first, Index count) const {
    const Index rest = size() - first;
    Eigen::MatrixXd inverse = Eigen::MatrixXd::Identity(rest, count);
    solve_lower(factor_.bottomRightCorner(rest, rest), inverse);
    std::vector<Estimate> excesses;
    Eigen::VectorXd column(size());
    for (Index j = 0; j < count; ++j) {
      column.setZero();
      column.tail(rest) = inverse.col(j);
      const double before = column.squaredNorm();
      project(column);
      const double precision = column.squaredNorm();
      excesses.push_back(
          {column.dot(residual_) / precision, 1 / precision, precision > independent * independent * before});
    }
    return excesses;
  }

 private:
  static constexpr double rounding = 2e-16;  // of a double

  // Shares of a variance.
  static constexpr std::array jitters{0.0, 1e-11, 1e-10, 1e-8, 1e-6};  // the last suits a float kernel
  static constexpr double least_pivot = 1e-12;                         // a smaller one is mostly rounding
  static constexpr double well_conditioned = 1e-6;      // with all pivots above it, ten digits are left
  static constexpr double negative_by_rounding = 1e-5;  // at most, under a float kernel

  // Shares of a column of the trend, which is scaled to about 1.
  static constexpr double independent =
      1e-9;  // what must be left of it after projection, to be more than rounding
  static constexpr double same_drift = 1e-7;  // a target so near the data's own value needs no coefficient

  void factorize(const std::function<void(Eigen::MatrixXd&)>& fill) {
    for (const double share : jitters) {
      fill(factor_);
      const Eigen::VectorXd variances = factor_.diagonal();
      require(variances.allFinite() && variances.minCoeff() > 0,
              "the kernel's variance at a datum, with its error, is ", variances.minCoeff(),
              "; it must be finite and > 0");
      jitter_ = share * variances.minCoeff();
      for (Index j = 0; j < size(); ++j) factor_(j, j) += jitter_;
      if (!cholesky_in_place(factor_)) continue;
      least_share_ = (factor_.diagonal().array().square() / variances.array()).minCoeff();
      if (least_share_ > least_pivot) return;
    }
    throw NumericalError{"the kernel is not positive definite at the sites of the data"};
  }

  /// Removes the trend's part from `column`, twice over for the sake of rounding, and returns it.
  Eigen::VectorXd project(Eigen::VectorXd& column) const {
    Eigen::VectorXd parts = Eigen::VectorXd::Zero(basis_.cols());
    for (int pass = 0; pass < 2; ++pass) {
      for (Index k = 0; k < parts.size(); ++k) {
        const double part = basis_.col(k).dot(column);
        column -= part * basis_.col(k);
        parts[k] += part;
      }
    }
    return parts;
  }

  /// A column that these data cannot tell from the earlier ones is left at zero.
  void orthonormalize() {
    const Eigen::MatrixXd trend = basis_;
    basis_.setZero();
    triangle_.resize(trend.cols(), trend.cols());
    for (Index k = 0; k < trend.cols(); ++k) {
      Eigen::VectorXd column = trend.col(k);
      whiten(column);
      const double before = column.norm();
      triangle_.col(k) = project(column);
      if (!(column.norm() > independent * before)) continue;
      triangle_(k, k) = column.norm();
      basis_.col(k) = column / triangle_(k, k);
    }
  }

  Eigen::MatrixXd factor_;
  Eigen::MatrixXd basis_, triangle_;  // Q and R of L^-1 F
  Eigen::VectorXd residual_, coefficients_;
  double least_share_ = 0;  // of its variance that a datum keeps, given the earlier ones
  double jitter_ = 0, misfit_ = 0;
};

}  // namespace seisfield::detail
