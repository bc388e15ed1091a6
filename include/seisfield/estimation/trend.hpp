#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include <seisfield/core/detail/linear_algebra.hpp>

namespace seisfield {

/// The degree of a polynomial trend. `none` leaves the mean alone.
enum class Detrend { none, linear, quadratic };

/// c0 + c1 (x - origin) + c2 (x - origin)^2
struct PolynomialTrend {
  double origin = 0;
  std::array<double, 3> coefficients{};

  [[nodiscard]] double operator()(double x) const {
    return coefficients[0] + (x - origin) * (coefficients[1] + (x - origin) * coefficients[2]);
  }
};

/// The weighted least-squares trend of values at positions x, about the weighted mean of x. Without weights
/// all count alike. O(n).
template <class = void>
PolynomialTrend fit_polynomial_trend(ConstVectorRef<> x, ConstVectorRef<> values, Detrend degree,
                                     ConstVectorRef<> weights = Eigen::VectorXd{}) {
  const Index count = detail::require_positive("the number of values", values.size());
  const Index terms = static_cast<Index>(degree) + 1;
  detail::require_size("x", x.size(), count);
  detail::require_all_finite("x", x);
  detail::require_all_finite("values", values);
  const Eigen::VectorXd weight = weights.size() > 0 ? Eigen::VectorXd{weights} : Eigen::VectorXd::Ones(count);
  detail::require_size("weights", weight.size(), count);
  for (const double one : weight) detail::require_positive("a weight", one);

  PolynomialTrend trend{.origin = weight.cwiseProduct(x.eval()).eval().sum() / weight.sum()};
  const Eigen::ArrayXd centred = x.array() - trend.origin;
  const double reach = x.maxCoeff() > x.minCoeff() ? centred.abs().maxCoeff() : 1;
  Eigen::MatrixXd design(count, terms);
  design.col(0) = weight.cwiseSqrt();
  for (Index k = 1; k < terms; ++k) design.col(k) = design.col(k - 1).array() * centred / reach;
  // Less the first value, so that constant values give an exact constant.
  const Eigen::MatrixXd observed = design.col(0).array() * (values.array() - values[0]);
  const auto fit = detail::least_squares(design, observed);
  detail::require(fit.rank == terms, "a trend of degree ", terms - 1, " needs values at ", terms,
                  " different positions");
  for (Index k = 0; k < terms; ++k) trend.coefficients[k] = fit.solution(k, 0) / std::pow(reach, k);
  trend.coefficients[0] += values[0];
  return trend;
}

/// The degree that values in order of x support: a term is added if its t test passes at 1%. The test counts
/// n (1 - rho) / (1 + rho) independent values, where rho is the residuals' correlation between neighbours.
/// A bend that the polynomial cannot follow also raises rho, so on 8 values or more a term passes too if it
/// halves the squared residual.
template <class = void>
Detrend significant_trend(ConstVectorRef<> x, ConstVectorRef<> values,
                          ConstVectorRef<> weights = Eigen::VectorXd{}) {
  const auto residuals = [&](Detrend degree) {
    Eigen::VectorXd result = values - x.unaryExpr(fit_polynomial_trend(x, values, degree, weights));
    if (weights.size() > 0) result.array() *= weights.array().sqrt();
    return result;
  };
  const Index count = values.size();
  Detrend best = Detrend::none;
  double best_squares = residuals(best).squaredNorm();
  const double rounding = 1e-20 * best_squares;  // a residual of 10 digits less is an exact fit
  for (Index degree = 1; degree <= 2 && degree + 3 <= count && best_squares > rounding; ++degree) {
    const Eigen::VectorXd left = residuals(static_cast<Detrend>(degree));
    const double squares = left.squaredNorm();
    const double rho =
        squares > rounding ? std::max(0.0, left.head(count - 1).dot(left.tail(count - 1)) / squares) : 0;
    const double independent = static_cast<double>(count) * (1 - rho) / (1 + rho);
    const double freedom = std::max(1.0, independent - static_cast<double>(degree + 1));
    // Wallace's normal approximation to Student's t, against chi-square at 1% for one term or for two.
    constexpr double one_term = 6.635, two_terms = 9.21;
    const double critical = degree - static_cast<Index>(best) == 1 ? one_term : two_terms;
    const bool halves = count >= 8 && squares < best_squares / 2;
    if (squares > rounding && !halves && (freedom - 0.5) * std::log(best_squares / squares) < critical)
      continue;
    best = static_cast<Detrend>(degree);
    best_squares = squares;
  }
  return best;
}

}  // namespace seisfield
