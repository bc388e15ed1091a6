#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <functional>
#include <optional>

#include <seisfield/core/detail/minimize.hpp>
#include <seisfield/motion/spatial_correlation.hpp>

namespace seisfield {

/// exp(-alpha h^beta) with h in km (Craciun, eq. 3.18).
struct CorrelationFit {
  double alpha = 0;
  double beta = 0;

  /// Where the correlation falls to 1/e, m.
  [[nodiscard]] double correlation_length() const { return 1e3 * std::pow(alpha, -1 / beta); }
  [[nodiscard]] PoweredExponential<> kernel() const { return alpha_beta_correlation(alpha, beta); }

  /// At distances in m.
  [[nodiscard]] Eigen::ArrayXd correlations(const Eigen::ArrayXd& distances) const {
    Eigen::VectorXd values = distances;
    kernel().covariances(values);
    return values;
  }
};

namespace detail {

/// Above 2 the model is not positive definite, and below 0.1 it is too flat to have a length.
inline constexpr double least_beta = 0.1, largest_beta = 2;

struct BoundedFit {
  CorrelationFit fit;
  bool is_bounded = false;  ///< The length ran to an end of its search, so the data do not fix it.
};

/// Searches correlation lengths around `reach` (m), and without a `beta`, betas too.
template <class = void>
BoundedFit minimize_misfit(const std::function<double(const CorrelationFit&)>& misfit, double reach,
                           std::optional<double> beta) {
  const auto fit_of = [](double ln_km, double power) {
    return CorrelationFit{std::exp(-power * ln_km), power};
  };
  // At a beta of 0.5, data within reach cannot tell a shorter length from a nugget, or a longer from a
  // constant.
  constexpr double shortest = 1e-6, longest = 1e4;
  const double low = std::log(shortest * reach / 1e3);
  const double high = std::log(longest * reach / 1e3);
  const double power = require_within("beta", beta.value_or(0.5), least_beta, largest_beta);
  const auto fixed =
      minimize_scalar([&](double ln_km) { return misfit(fit_of(ln_km, power)); }, {.low = low, .high = high});
  if (beta) return {fit_of(fixed.argument, power), fixed.at_low || fixed.at_high};
  const auto free = minimize_in_box([&](const Eigen::VectorXd& x) { return misfit(fit_of(x[0], x[1])); },
                                    {.low = Eigen::VectorXd{{low, least_beta}},
                                     .high = Eigen::VectorXd{{high, largest_beta}},
                                     .start = Eigen::VectorXd{{fixed.argument, power}}});
  return {fit_of(free.argument[0], free.argument[1]),
          !free.converged || free.argument[0] == low || free.argument[0] == high};
}

}  // namespace detail

/// Fits empirical correlations at distances (m) by least squares (Craciun, step 8). An empty `beta` is fitted
/// too. Throws NumericalError if the data fix no correlation length.
template <class = void>
CorrelationFit fit_correlation(ConstVectorRef<> distances, ConstVectorRef<> correlations,
                               std::optional<double> beta = 0.5) {
  detail::require_size("correlations", correlations.size(), distances.size());
  detail::require(distances.size() >= (beta ? 1 : 2), "there are ", distances.size(),
                  " correlations; a fit needs one for each parameter");
  detail::require_all_finite("correlations", correlations);
  for (const double distance : distances) detail::require_non_negative("a distance", distance);
  const auto misfit = [&](const CorrelationFit& fit) {
    return (fit.correlations(distances) - correlations.array()).square().sum();
  };
  const auto [fit, is_bounded] = detail::minimize_misfit(
      misfit, detail::require_positive("the longest distance", distances.maxCoeff()), beta);
  if (is_bounded) throw NumericalError{"the correlations do not fix a correlation length"};
  return fit;
}

/// The distance (m) at which `correlation(distance)` falls to 1/e, by which models of unlike forms compare.
/// Throws NumericalError unless that is between 1 m and 10,000 km.
template <std::invocable<double> Correlation>
double e_folding_distance(const Correlation& correlation) {
  const auto miss = [&](double distance) { return std::abs(correlation(distance) - std::exp(-1.0)); };
  const auto found = detail::minimize_scalar(miss, {.low = 1, .high = 1e7, .logarithmic = true});
  if (found.at_low || found.at_high)
    throw NumericalError{"the correlation does not fall to 1/e at any distance on Earth"};
  return found.argument;
}

}  // namespace seisfield
