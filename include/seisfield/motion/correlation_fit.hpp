#pragma once

#include <algorithm>
#include <cmath>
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

struct BoundedFit {
  CorrelationFit fit;
  bool is_bounded = false;  ///< The length ran to an end of its search, so the data do not fix it.
};

/// Searches correlation lengths from 1e-6 to 1e4 times `reach` (m), and without a `beta`, betas in [0.1, 2].
inline BoundedFit minimize_misfit(const std::function<double(const CorrelationFit&)>& misfit, double reach,
                                  std::optional<double> beta) {
  const auto fit_of = [](double ln_km, double power) {
    return CorrelationFit{std::exp(-power * ln_km), power};
  };
  const double low = std::log(1e-6 * reach / 1e3);
  const double high = std::log(1e4 * reach / 1e3);
  const double power = require_within("beta", beta.value_or(0.5), 0.1, 2);
  const auto fixed =
      minimize_scalar([&](double ln_km) { return misfit(fit_of(ln_km, power)); }, {.low = low, .high = high});
  if (beta) return {fit_of(fixed.argument, power), fixed.at_low || fixed.at_high};
  const auto free = minimize_in_box([&](const Eigen::VectorXd& x) { return misfit(fit_of(x[0], x[1])); },
                                    {.low = Eigen::VectorXd{{low, 0.1}},
                                     .high = Eigen::VectorXd{{high, 2.0}},
                                     .start = Eigen::VectorXd{{fixed.argument, power}}});
  return {fit_of(free.argument[0], free.argument[1]),
          !free.converged || free.argument[0] == low || free.argument[0] == high};
}

}  // namespace detail

/// Fits empirical correlations at distances (m) by least squares (Craciun, step 8). An empty `beta` is fitted
/// too. Throws NumericalError if the data fix no correlation length.
inline CorrelationFit fit_correlation(ConstVectorRef<> distances, ConstVectorRef<> correlations,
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

}  // namespace seisfield
