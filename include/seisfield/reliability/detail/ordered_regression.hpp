#pragma once

#include <cmath>
#include <limits>

#include <seisfield/core/types.hpp>

namespace seisfield::detail {

/// Least squares by Gram-Schmidt, done twice, in the order of the columns. A pivoted QR would reorder them,
/// and blame an earlier term for what a later one repeats. It starts with the intercept.
class OrderedRegression {
 public:
  OrderedRegression(Index cases, Index most_terms)
      : basis_(cases, most_terms + 1), triangle_{Eigen::MatrixXd::Zero(most_terms + 1, most_terms + 1)} {
    static_cast<void>(add(Eigen::VectorXd::Ones(cases)));
  }

  /// False, and nothing changes, if the column is a combination of those before it.
  [[nodiscard]] bool add(const Eigen::VectorXd& column) {
    Eigen::VectorXd rest = column;
    const Eigen::VectorXd parts = project_out(rest);
    const double spread = (column.array() - column.mean()).matrix().norm();
    // What is left must be more than rounding could leave: of the column's variation, and of its mean.
    constexpr double of_spread = 1e-9, of_size = 1e-13;
    if (rest.norm() <= of_spread * spread + of_size * column.norm()) return false;
    triangle_.col(size_).head(size_) = parts;
    triangle_(size_, size_) = rest.norm();
    basis_.col(size_++) = rest / rest.norm();
    return true;
  }

  /// Takes back the last column.
  void drop_last() { --size_; }

  /// The number of columns, with the intercept.
  [[nodiscard]] Index size() const { return size_; }

  /// The last orthonormal column at other cases, from the raw `column` and the `earlier` ones at those cases.
  [[nodiscard]] Eigen::VectorXd last_at(Eigen::VectorXd column, const Eigen::MatrixXd& earlier) const {
    const Index last = size_ - 1;
    for (Index j = 0; j < last; ++j) column -= triangle_(j, last) * earlier.col(j);
    return column / triangle_(last, last);
  }

  /// The coefficients, intercept first. `values` become the residuals.
  Eigen::VectorXd solve(Eigen::VectorXd& values) const {
    Eigen::VectorXd solution = project_out(values);
    for (Index j = size_ - 1; j >= 0; --j) {
      solution[j] /= triangle_(j, j);
      for (Index i = 0; i < j; ++i) solution[i] -= triangle_(i, j) * solution[j];
    }
    return solution;
  }

  /// The root mean square of each case's error in a fit to the others. Infinite if some case alone
  /// decides a coefficient.
  [[nodiscard]] double leave_one_out_error(const Eigen::VectorXd& residuals) const {
    constexpr double none = 1e-10;  // what rounding leaves of 1 - leverage where the leverage is 1
    double sum = 0;
    for (Index i = 0; i < residuals.size(); ++i) {
      double freedom = 1;
      for (Index j = 0; j < size_; ++j) freedom -= basis_(i, j) * basis_(i, j);
      if (freedom < none) return std::numeric_limits<double>::infinity();
      sum += std::pow(residuals[i] / freedom, 2);
    }
    return std::sqrt(sum / static_cast<double>(residuals.size()));
  }

 private:
  Eigen::VectorXd project_out(Eigen::VectorXd& values) const {
    Eigen::VectorXd parts = Eigen::VectorXd::Zero(size_);
    for (int pass = 0; pass < 2; ++pass) {
      for (Index j = 0; j < size_; ++j) {
        const double part = basis_.col(j).dot(values);
        values -= part * basis_.col(j);
        parts[j] += part;
      }
    }
    return parts;
  }

  Eigen::MatrixXd basis_;
  Eigen::MatrixXd triangle_;
  Index size_ = 0;
};

}  // namespace seisfield::detail
