#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <type_traits>
#include <utility>
#include <vector>

#include <seisfield/kernels/any_kernel.hpp>
#include <seisfield/motion/baker_jayaram.hpp>
#include <seisfield/motion/detail/shaking/period_matrix.hpp>
#include <seisfield/motion/detail/shaking/plane_kernel.hpp>

namespace seisfield {

struct GodaHongOptions;
struct JayaramBakerOptions;
struct VranceaOptions;

namespace detail {

/// A pointer to a function forgets its default argument. That of a published model is known to be {}.
template <class T>
concept PublishedOptions = std::same_as<T, const GodaHongOptions&> || std::same_as<T, JayaramBakerOptions> ||
                           std::same_as<T, VranceaOptions>;

/// Any other variance would silently change phi.
inline void require_unit_variance(double variance) {
  constexpr double rounding = 1e-6;  // of a kernel in float
  require(std::abs(variance - 1) <= rounding, "the kernel's variance is ", variance, "; it must be 1");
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
  /// One period, with a kernel of variance 1. One that is not isotropic needs sites on a plane.
  template <KernelOn<Point<2>> K>
  JointCorrelation(double period, const K& kernel)
      : JointCorrelation{{period}, [&](double /*period*/) { return kernel; }} {}

  /// Each period keeps its own kernel, `kernel_at(period)`, exactly. At one site, periods are correlated by
  /// `across_periods`, or by Baker-Jayaram if that is empty.
  template <std::invocable<double> KernelAt>
  JointCorrelation(std::vector<double> periods, const KernelAt& kernel_at,
                   const Eigen::MatrixXd& across_periods = {})
      : periods_{checked(std::move(periods))}, is_coupled_{size() > 1} {
    for (Index p = 0; p < size(); ++p) {
      add_kernel(kernel_at(periods_[p]));
      loadings_.emplace_back(Eigen::VectorXd::Unit(size(), p));
    }
    const bool is_given = across_periods.size() > 0;
    at_one_site_ = is_given ? valid_correlation(across_periods) : baker_jayaram();
    // Beyond Baker-Jayaram's periods, the given matrix is all that is known of the events too.
    const auto is_covered = [](double period) {
      return detail::covers_period(period, detail::baker_jayaram_longest);
    };
    const bool has_own_events = is_given && std::all_of(periods_.begin(), periods_.end(), is_covered);
    between_event_ = has_own_events ? baker_jayaram() : at_one_site_;
  }

  /// The same for a published model with its default options: `{{0.2, 1.0}, jayaram_baker_correlation}`.
  template <class K, detail::PublishedOptions Options>
  JointCorrelation(std::vector<double> periods, K (*kernel_at)(double, Options),
                   const Eigen::MatrixXd& across_periods = {})
      : JointCorrelation{
            std::move(periods),
            [kernel_at](double period) { return kernel_at(period, std::remove_cvref_t<Options>{}); },
            across_periods} {}

  /// A linear model of coregionalization, such as loth_baker_model makes. Its variances must sum to 1.
  template <class Real = double>
  JointCorrelation(std::vector<double> periods, const std::vector<Coregion>& terms)
      : periods_{checked(std::move(periods))} {
    Eigen::VectorX<Real> asked = Eigen::VectorX<Real>::Zero(size());
    Eigen::VectorX<Real> variances = asked;
    for (const auto& [kernel, coefficients] : terms) {
      require_symmetric("a matrix of coefficients", coefficients);
      kernels_.push_back(kernel);
      loadings_.push_back(detail::nearest_factor(coefficients));
      asked += kernel.covariance(0) * coefficients.diagonal();
      variances += kernel.covariance(0) * loadings_.back().rowwise().squaredNorm();
    }
    constexpr double printed_rounding = 0.02;  // of three terms that are published to two decimals
    detail::require((asked.array() - 1).abs().maxCoeff() <= printed_rounding,
                    "the variances of the terms sum to between ", asked.minCoeff(), " and ", asked.maxCoeff(),
                    "; they must sum to 1 at every period");
    at_one_site_ = Eigen::MatrixX<Real>::Zero(size(), size());
    Eigen::MatrixX<Real> change = at_one_site_;
    for (std::size_t k = 0; k < terms.size(); ++k) {
      loadings_[k].array().colwise() /= variances.array().sqrt();
      const Eigen::MatrixX<Real> kept = detail::times_own_transpose(loadings_[k]);
      at_one_site_ += kernels_[k].covariance(0) * kept;
      change += kernels_[k].covariance(0) * (kept - terms[k].coefficients).cwiseAbs();
    }
    note_adjustment(change.maxCoeff());
    between_event_ = baker_jayaram();
  }

  /// The same model with another correlation of between-event residuals, periods x periods.
  template <class = void>
  [[nodiscard]] JointCorrelation with_between_event(const Eigen::MatrixXd& correlation) const {
    JointCorrelation result = *this;
    result.between_event_ = result.valid_correlation(correlation);
    return result;
  }

  [[nodiscard]] const std::vector<double>& periods() const& { return periods_; }
  [[nodiscard]] std::vector<double> periods() const&& { return periods_; }
  [[nodiscard]] Index size() const { return std::ssize(periods_); }

  /// The within-event correlation of period number p between sites `distance` m apart.
  template <class = void>
  [[nodiscard]] double within_event(Index p, double distance) const {
    detail::require_within("the period's number", p, 0, static_cast<double>(size() - 1));
    detail::require_non_negative("distance", distance);
    double sum = 0;
    for (std::size_t k = 0; k < isotropic_kernels().size(); ++k) {
      sum += loadings_[k].row(p).squaredNorm() * kernels_[k].covariance(distance);
    }
    return sum;
  }

  /// The correlations across periods of within-event residuals at one site, and of between-event residuals.
  [[nodiscard]] const Eigen::MatrixXd& at_one_site() const& { return at_one_site_; }
  [[nodiscard]] Eigen::MatrixXd at_one_site() const&& { return at_one_site_; }
  [[nodiscard]] const Eigen::MatrixXd& between_event() const& { return between_event_; }
  [[nodiscard]] Eigen::MatrixXd between_event() const&& { return between_event_; }

  /// How many of the periods vary independently at one site. Fewer than size() means that the model takes
  /// some for a blend of others, as Markhvida's does between its rows; exact recordings at all of them then
  /// conflict.
  template <class = void>
  [[nodiscard]] Index independent_periods() const {
    constexpr double least_variance = 1e-4;  // a deviation of 1%, about the precision of a recording
    return (detail::symmetric_eigen(at_one_site_).values.array() > least_variance).count();
  }

  /// A bound on the change in any correlation that was needed to make the given matrices positive
  /// semi-definite, as rounded or interpolated tables need. More than 0.1 is refused.
  [[nodiscard]] double adjustment() const { return adjustment_; }

  /// The residual at period p is the sum over k and j of loadings()[k](p, j) times a field with kernels()[k].
  /// These fields are independent, unless is_coupled(): then there is one for each period.
  [[nodiscard]] const std::vector<AnyKernel>& kernels() const& { return isotropic_kernels(); }
  [[nodiscard]] std::vector<AnyKernel> kernels() const&& { return isotropic_kernels(); }
  [[nodiscard]] const std::vector<Eigen::MatrixXd>& loadings() const& { return loadings_; }
  [[nodiscard]] std::vector<Eigen::MatrixXd> loadings() const&& { return loadings_; }
  [[nodiscard]] bool is_coupled() const { return is_coupled_; }

  /// If not, kernels() and within_event() throw, and discretize() takes plane_kernels() in their place.
  [[nodiscard]] bool is_isotropic() const { return plane_kernels_.empty(); }
  [[nodiscard]] const std::vector<detail::PlaneKernel>& plane_kernels() const& { return plane_kernels_; }
  [[nodiscard]] std::vector<detail::PlaneKernel> plane_kernels() const&& { return plane_kernels_; }

 private:
  static constexpr double typed_rounding = 1e-9;  // in a matrix that was read from text

  template <class K>
  void add_kernel(const K& kernel) {
    static_assert(
        KernelOn<K, Point<2>>,
        "kernel_at must return a kernel: covariance(h), or covariance(p, q) between points of a plane");
    if constexpr (IsotropicKernel<K>) {
      detail::require_unit_variance(kernels_.emplace_back(kernel).covariance(0));
    } else {
      plane_kernels_.emplace_back(kernel);  // its variance is checked at the sites
    }
  }

  [[nodiscard]] const std::vector<AnyKernel>& isotropic_kernels() const {
    detail::require(is_isotropic(),
                    "this correlation is anisotropic, so it is no function of distance alone");
    return kernels_;
  }

  static std::vector<double> checked(std::vector<double> periods) {
    detail::require_within("the number of periods", std::ssize(periods), 1, detail::most_periods);
    for (const double period : periods) {
      detail::require_non_negative("a period", period);
      detail::require(std::count(periods.begin(), periods.end(), period) == 1, "the period ", period,
                      " s is given twice; periods must differ");
    }
    return periods;
  }

  template <class = void>
  void require_symmetric(const char* name, const Eigen::MatrixXd& matrix) const {
    detail::require(matrix.rows() == size() && matrix.cols() == size(), name, " is ", matrix.rows(), " x ",
                    matrix.cols(), "; it must have a row and a column for each of ", size(), " periods");
    detail::require(matrix.allFinite() && matrix.isApprox(matrix.transpose(), typed_rounding), name,
                    " must be finite and symmetric");
  }

  void note_adjustment(double change) {
    detail::require(
        change <= detail::largest_adjustment,
        "the correlations across periods are not positive semi-definite: the nearest that are differ by ",
        change);
    constexpr double rounding = 1e-12;  // of the factorization, which is no adjustment
    if (change > rounding) adjustment_ = std::max(adjustment_, change);
  }

  template <class = void>
  Eigen::MatrixXd valid_correlation(const Eigen::MatrixXd& matrix) {
    require_symmetric("a correlation matrix", matrix);
    detail::require(matrix.diagonal().isOnes(typed_rounding),
                    "a correlation matrix must have ones on its diagonal");
    Eigen::MatrixXd valid = detail::times_own_transpose(detail::nearest_correlation_factor(matrix));
    note_adjustment((valid - matrix).cwiseAbs().maxCoeff());
    return valid;
  }

  template <class = void>
  Eigen::MatrixXd baker_jayaram() {
    if (size() == 1) return Eigen::MatrixXd::Ones(1, 1);
    return valid_correlation(detail::period_matrix(periods_, baker_jayaram_correlation));
  }

  std::vector<double> periods_;
  bool is_coupled_ = false;
  std::vector<AnyKernel> kernels_;
  std::vector<detail::PlaneKernel> plane_kernels_;
  std::vector<Eigen::MatrixXd> loadings_;
  Eigen::MatrixXd at_one_site_;
  Eigen::MatrixXd between_event_;
  double adjustment_ = 0;
};

}  // namespace seisfield
