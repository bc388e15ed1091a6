#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include <seisfield/core/detail/linear_algebra.hpp>
#include <seisfield/kernels/any_kernel.hpp>
#include <seisfield/motion/baker_jayaram.hpp>

namespace seisfield {

namespace detail {

template <class Entry>
Eigen::MatrixXd period_matrix(const std::vector<double>& periods, const Entry& entry) {
  require_within("the number of periods", std::ssize(periods), 1, 200);
  Eigen::MatrixXd matrix(periods.size(), periods.size());
  for (Index p = 0; p < matrix.rows(); ++p) {
    for (Index q = 0; q <= p; ++q) matrix(p, q) = matrix(q, p) = entry(periods[p], periods[q]);
  }
  return matrix;
}

inline Eigen::MatrixXd times_own_transpose(const Eigen::MatrixXd& factor) {
  const Eigen::MatrixXd transposed = factor.transpose();
  Eigen::MatrixXd product(factor.rows(), factor.rows());
  multiply(factor, transposed, product);
  return product;
}

/// F, with F F' the positive semi-definite matrix nearest to `matrix`.
inline Eigen::MatrixXd nearest_factor(const Eigen::MatrixXd& matrix) {
  const auto [values, vectors] = symmetric_eigen(matrix);
  const Index rank = (values.array() > 1e-13 * std::abs(values[0])).count();
  return vectors.leftCols(rank) * values.head(rank).cwiseSqrt().asDiagonal();
}

/// The same with a diagonal of ones.
inline Eigen::MatrixXd nearest_correlation_factor(const Eigen::MatrixXd& matrix) {
  return nearest_factor(matrix).rowwise().normalized();
}

}  // namespace detail

/// One term of a linear model of coregionalization: the covariance of periods p and q at a distance h gains
/// coefficients(p, q) kernel(h).
struct Coregion {
  AnyKernel kernel;              ///< Any isotropic kernel.
  Eigen::MatrixXd coefficients;  ///< Periods x periods, symmetric.
};

/// How standardized residuals are correlated across sites and periods. Between-event residuals follow
/// Baker-Jayaram across periods, unless with_between_event says otherwise.
class JointCorrelation {
 public:
  /// One period, with a kernel of variance 1.
  template <IsotropicKernel K>
  JointCorrelation(double period, const K& kernel)
      : JointCorrelation{{period}, [&](double /*period*/) { return kernel; }} {}

  /// Each period keeps its own kernel, `kernel_at(period)`, exactly. At one site, periods are correlated by
  /// `across_periods`, or by Baker-Jayaram if that is empty.
  template <std::invocable<double> KernelAt>
  JointCorrelation(std::vector<double> periods, const KernelAt& kernel_at,
                   const Eigen::MatrixXd& across_periods = {})
      : periods_{checked(std::move(periods))}, is_coupled_{size() > 1} {
    for (Index p = 0; p < size(); ++p) {
      kernels_.emplace_back(kernel_at(periods_[p]));
      const double variance = kernels_.back().covariance(0);
      detail::require(std::abs(variance - 1) <= 1e-6, "the kernel's variance is ", variance,
                      "; it must be 1");
      loadings_.emplace_back(Eigen::VectorXd::Unit(size(), p));
    }
    at_one_site_ = across_periods.size() > 0 ? valid_correlation(across_periods) : baker_jayaram();
    between_event_ = at_one_site_;
  }

  /// A linear model of coregionalization, such as loth_baker_model makes. Its variances must sum to 1.
  JointCorrelation(std::vector<double> periods, const std::vector<Coregion>& terms)
      : periods_{checked(std::move(periods))} {
    Eigen::VectorXd asked = Eigen::VectorXd::Zero(size());
    Eigen::VectorXd variances = asked;
    for (const auto& [kernel, coefficients] : terms) {
      require_symmetric("a matrix of coefficients", coefficients);
      kernels_.push_back(kernel);
      loadings_.push_back(detail::nearest_factor(coefficients));
      asked += kernel.covariance(0) * coefficients.diagonal();
      variances += kernel.covariance(0) * loadings_.back().rowwise().squaredNorm();
    }
    detail::require((asked.array() - 1).abs().maxCoeff() <= 0.02,
                    "the variances of the terms sum to between ", asked.minCoeff(), " and ", asked.maxCoeff(),
                    "; they must sum to 1 at every period");
    at_one_site_ = Eigen::MatrixXd::Zero(size(), size());
    Eigen::MatrixXd change = at_one_site_;
    for (std::size_t k = 0; k < terms.size(); ++k) {
      loadings_[k].array().colwise() /= variances.array().sqrt();
      const Eigen::MatrixXd kept = detail::times_own_transpose(loadings_[k]);
      at_one_site_ += kernels_[k].covariance(0) * kept;
      change += kernels_[k].covariance(0) * (kept - terms[k].coefficients).cwiseAbs();
    }
    note_adjustment(change.maxCoeff());
    between_event_ = baker_jayaram();
  }

  /// The same model with another correlation of between-event residuals, periods x periods.
  [[nodiscard]] JointCorrelation with_between_event(const Eigen::MatrixXd& correlation) const {
    JointCorrelation result = *this;
    result.between_event_ = result.valid_correlation(correlation);
    return result;
  }

  [[nodiscard]] const std::vector<double>& periods() const { return periods_; }
  [[nodiscard]] Index size() const { return std::ssize(periods_); }

  /// The within-event correlation of period number p between sites `distance` m apart.
  [[nodiscard]] double within_event(Index p, double distance) const {
    detail::require_within("the period's number", p, 0, static_cast<double>(size() - 1));
    double sum = 0;
    for (std::size_t k = 0; k < kernels_.size(); ++k) {
      sum += loadings_[k].row(p).squaredNorm() * kernels_[k].covariance(distance);
    }
    return sum;
  }

  /// The correlations across periods of within-event residuals at one site, and of between-event residuals.
  [[nodiscard]] const Eigen::MatrixXd& at_one_site() const { return at_one_site_; }
  [[nodiscard]] const Eigen::MatrixXd& between_event() const { return between_event_; }

  /// A bound on the change in any correlation that was needed to make the given matrices positive
  /// semi-definite, as rounded or interpolated tables need. More than 0.1 is refused.
  [[nodiscard]] double adjustment() const { return adjustment_; }

  /// The residual at period p is the sum over k and j of loadings()[k](p, j) times a field with kernels()[k].
  /// These fields are independent, unless is_coupled(): then there is one for each period.
  [[nodiscard]] const std::vector<AnyKernel>& kernels() const { return kernels_; }
  [[nodiscard]] const std::vector<Eigen::MatrixXd>& loadings() const { return loadings_; }
  [[nodiscard]] bool is_coupled() const { return is_coupled_; }

 private:
  static std::vector<double> checked(std::vector<double> periods) {
    detail::require_within("the number of periods", std::ssize(periods), 1, 200);
    for (const double period : periods) {
      detail::require_non_negative("a period", period);
      detail::require(std::count(periods.begin(), periods.end(), period) == 1, "the period ", period,
                      " s is given twice; periods must differ");
    }
    return periods;
  }

  void require_symmetric(const char* name, const Eigen::MatrixXd& matrix) const {
    detail::require(matrix.rows() == size() && matrix.cols() == size(), name, " is ", matrix.rows(), " x ",
                    matrix.cols(), "; it must have a row and a column for each of ", size(), " periods");
    detail::require(matrix.allFinite() && matrix.isApprox(matrix.transpose(), 1e-9), name,
                    " must be finite and symmetric");
  }

  void note_adjustment(double change) {
    detail::require(
        change <= 0.1,
        "the correlations across periods are not positive semi-definite: the nearest that are differ by ",
        change);
    if (change > 1e-12) adjustment_ = std::max(adjustment_, change);
  }

  Eigen::MatrixXd valid_correlation(const Eigen::MatrixXd& matrix) {
    require_symmetric("a correlation matrix", matrix);
    detail::require(matrix.diagonal().isOnes(1e-9), "a correlation matrix must have ones on its diagonal");
    Eigen::MatrixXd valid = detail::times_own_transpose(detail::nearest_correlation_factor(matrix));
    note_adjustment((valid - matrix).cwiseAbs().maxCoeff());
    return valid;
  }

  Eigen::MatrixXd baker_jayaram() {
    if (size() == 1) return Eigen::MatrixXd::Ones(1, 1);
    return valid_correlation(detail::period_matrix(periods_, baker_jayaram_correlation));
  }

  std::vector<double> periods_;
  bool is_coupled_ = false;
  std::vector<AnyKernel> kernels_;
  std::vector<Eigen::MatrixXd> loadings_;
  Eigen::MatrixXd at_one_site_;
  Eigen::MatrixXd between_event_;
  double adjustment_ = 0;
};

}  // namespace seisfield
