#pragma once

#include <cmath>
#include <limits>
#include <vector>

#include <seisfield/estimation/variogram_fit.hpp>

namespace seisfield {

/// The lags that a power law is fitted to, m. They should lie below the correlation length.
struct PowerLawLags {
  double min_lag = 0;
  double max_lag = std::numeric_limits<double>::infinity();
};

/// gamma(h) = coefficient (h / 1 m)^(2 hurst), the variogram of fractional Brownian motion.
struct PowerLaw {
  double hurst = 0;  ///< Outside (0, 1) it describes no random field: there is no correlation, or a trend.
  double coefficient = 0;
  /// The regression's standard error. Lags are correlated, so the true one is larger.
  double hurst_error = 0;
  Index lags = 0;            ///< How many were used.
  Eigen::VectorXd fitted{};  ///< What the semivariances at those lags were compared with.

  [[nodiscard]] double semivariance(double distance) const {
    return distance == 0 ? 0 : coefficient * std::pow(distance, 2 * hurst);
  }
};

/// Half the slope of ln semivariance against ln lag, by least squares (Savran and Olsen 2016, eq. 4). For a
/// moving window, the line is the window's mean of the power law.
template <class Real = double>
PowerLaw fit_power_law(const Variogram& variogram, const PowerLawLags& range = {}) {
  detail::require_valid_variogram(variogram);
  std::vector<Index> used;
  for (Index i = 0; i < variogram.size(); ++i) {
    if (!(variogram.lags[i] >= range.min_lag && variogram.lags[i] <= range.max_lag)) continue;
    detail::require(variogram.semivariances[i] > 0, "the semivariance at ", variogram.lags[i],
                    " m is 0; a power law needs it > 0");
    used.push_back(i);
  }
  const Index count = std::ssize(used);
  detail::require(count >= 3, "there are ", count, " lags between ", range.min_lag, " and ", range.max_lag,
                  " m; a power law needs at least 3");

  const detail::VariogramResponse response{variogram.lags, variogram.design, false};
  const auto log_ratios = [&](double hurst) {
    const Eigen::VectorX<Real> law = response([=](double h) { return std::pow(h, 2 * hurst); });
    Eigen::ArrayX<Real> ratios(count);
    for (Index k = 0; k < count; ++k) ratios[k] = std::log(variogram.semivariances[used[k]] / law[used[k]]);
    return ratios;
  };
  const auto scatter = [](const Eigen::ArrayX<Real>& values) -> Real {
    return (values - values.mean()).square().sum();
  };
  constexpr double steepest = 8;  // far outside (0, 1), so that a trend shows as such and not as a limit
  const auto best =
      detail::minimize_scalar([&](Real hurst) { return scatter(log_ratios(hurst)); }, {-steepest, steepest});
  if (best.at_low || best.at_high) throw NumericalError{"the variogram is too steep for a power law"};
  constexpr double step = 1e-4;  // of a central difference, which then errs by about 1e-8
  const double leverage =
      scatter((log_ratios(best.argument + step) - log_ratios(best.argument - step)) / (2 * step));
  const Eigen::ArrayX<Real> ratios = log_ratios(best.argument);
  Eigen::VectorX<Real> fitted(count);
  for (Index k = 0; k < count; ++k)
    fitted[k] = variogram.semivariances[used[k]] * std::exp(ratios.mean() - ratios[k]);
  return {best.argument, std::exp(ratios.mean()),
          std::sqrt(best.value / static_cast<double>(count - 2) / leverage), count, fitted};
}

}  // namespace seisfield
