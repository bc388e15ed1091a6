// Between the correlation of two properties' values and that of their Gaussian fields (the Nataf model).
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <vector>

#include <boost/math/tools/toms748_solve.hpp>

#include <seisfield/fields/marginal.hpp>

namespace seisfield {
namespace detail {

/// By the trapezoid rule, which on a normal density is exact to rounding for smooth marginals.
inline double value_correlation(const std::function<double(double)>& first,
                                const std::function<double(double)>& second, double gaussian) {
  // Ten deviations hold the variance of a lognormal with a CoV of 5.
  constexpr int steps_per_deviation = 8, last = 10 * steps_per_deviation;
  const double apart = std::sqrt(1 - gaussian * gaussian), first_median = first(0), second_median = second(0);
  double total = 0, a = 0, b = 0, aa = 0, bb = 0, ab = 0;
  for (int i = -last; i <= last; ++i) {
    const double z = i / double{steps_per_deviation}, x = first(z) - first_median;
    for (int j = -last; j <= last; ++j) {
      const double other = j / double{steps_per_deviation}, weight = std::exp(-(z * z + other * other) / 2);
      const double y = second(gaussian * z + apart * other) - second_median;
      total += weight;
      a += weight * x;
      b += weight * y;
      aa += weight * x * x;
      bb += weight * y * y;
      ab += weight * x * y;
    }
  }
  const double result = (total * ab - a * b) / std::sqrt((total * aa - a * a) * (total * bb - b * b));
  require(std::isfinite(result), "a marginal without a finite variance above 0 has no correlation");
  return result;
}

}  // namespace detail

/// Pearson's correlation between the values of two marginals, whose Gaussian fields have this correlation.
template <Marginal A, Marginal B>
double value_correlation(const A& first, const B& second, double gaussian) {
  return detail::value_correlation([&](double z) { return first.from_normal(z); },
                                   [&](double z) { return second.from_normal(z); },
                                   detail::require_within("the Gaussian correlation", gaussian, -1, 1));
}

/// The correlation of the Gaussian fields that gives the values this one. Unlike marginals cannot reach -1 or
/// 1, and what they cannot reach is refused. It takes a few milliseconds.
template <Marginal A, Marginal B>
double gaussian_correlation(const A& first, const B& second, double of_values) {
  if (detail::require_within("the correlation", of_values, -1, 1) == 0) return 0;
  const auto excess = [&](double gaussian) { return value_correlation(first, second, gaussian) - of_values; };
  constexpr double rounding = 1e-9;
  const double low = excess(-1), high = excess(1);
  detail::require(low <= rounding && high >= -rounding, "the correlation is ", of_values,
                  "; these two marginals can have only ", low + of_values, " to ", high + of_values);
  if (low >= -rounding || high <= rounding) return std::copysign(1.0, of_values);
  std::uintmax_t iterations = 60;  // more than bisection would take
  constexpr int bits = 42;
  return boost::math::tools::toms748_solve(excess, -1.0, 1.0, low, high,
                                           boost::math::tools::eps_tolerance<double>{bits}, iterations)
      .first;
}

/// The same for each pair of several marginals.
template <Marginal M>
Eigen::MatrixXd gaussian_correlation(const std::vector<M>& marginals, const Eigen::MatrixXd& of_values) {
  const Index count = std::ssize(marginals);
  detail::require(
      of_values.rows() == count && of_values.cols() == count && of_values.isApprox(of_values.transpose()) &&
          of_values.diagonal().isOnes(),
      "the correlations must form a symmetric matrix with ones on its diagonal, and a row for each marginal");
  Eigen::MatrixXd result = of_values;
  for (Index i = 0; i < count; ++i) {
    for (Index j = 0; j < i; ++j)
      result(i, j) = result(j, i) = gaussian_correlation(marginals[i], marginals[j], of_values(i, j));
  }
  return result;
}

}  // namespace seisfield
