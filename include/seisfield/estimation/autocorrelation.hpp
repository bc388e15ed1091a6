// The autocorrelation of an evenly sampled series, and the kernel that fits it (Youssef et al. 2024, eq. 1).
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <variant>

#include <seisfield/core/detail/minimize.hpp>
#include <seisfield/kernels/elementary.hpp>

namespace seisfield {

/// The sample autocorrelation at lags 0 to `max_lag`, about the sample mean and with the full sum of squares
/// as every lag's divisor. It runs low on a series that is not many times longer than its correlation.
/// O(n max_lag).
inline Eigen::VectorXd autocorrelation(ConstVectorRef<> values, Index max_lag) {
  const Index count = detail::require_positive("the number of values", values.size());
  detail::require_all_finite("values", values);
  detail::require_within("max_lag", max_lag, 0, static_cast<double>(count - 1));
  detail::require(values.maxCoeff() > values.minCoeff(), "the values are all ", values[0],
                  ", so they have no autocorrelation");
  Eigen::VectorXd centred = values;
  centred.array() -= centred.mean();
  centred /= centred.cwiseAbs().maxCoeff();
  Eigen::VectorXd sums = Eigen::VectorXd::Zero(max_lag + 1);
  for (Index lag = 0; lag <= max_lag; ++lag) {
    for (Index i = lag; i < count; ++i) sums[lag] += centred[i] * centred[i - lag];
  }
  return sums / double{sums[0]};
}

enum class AutocorrelationShape { exponential, gaussian, spherical };

/// An IsotropicKernel whose shape is chosen at run time.
class AutocorrelationKernel {
 public:
  AutocorrelationKernel(AutocorrelationShape shape, ScaleOfFluctuation theta)
      : kernel_{make(shape, theta)}, shape_{shape}, theta_{theta.metres} {}

  [[nodiscard]] double covariance(double distance) const {
    return std::visit([=](const auto& kernel) { return kernel.covariance(distance); }, kernel_);
  }

  [[nodiscard]] AutocorrelationShape shape() const { return shape_; }

  /// m
  [[nodiscard]] double scale_of_fluctuation() const { return theta_; }

 private:
  using Any = std::variant<Exponential<>, Gaussian<>, Spherical<>>;

  static Any make(AutocorrelationShape shape, ScaleOfFluctuation theta) {
    if (shape == AutocorrelationShape::gaussian) return Gaussian{theta};
    if (shape == AutocorrelationShape::spherical) return Spherical{theta};
    return Exponential{theta};
  }

  Any kernel_;
  AutocorrelationShape shape_;
  double theta_;
};

struct AutocorrelationFit {
  AutocorrelationKernel kernel;
  double error = 0;  ///< The root mean square of the misfit, over the lags above 0.
  /// False if theta is at a limit of the search. At the lower, the data show only that it is under the step.
  bool resolved = true;
};

/// The kernel nearest in least squares to correlations at lags 0, step, 2 step... (m). Without a `shape` it
/// takes the best, but the exponential unless another cuts its error by a tenth on at least three lags. Theta
/// is sought from a tenth of the step to a hundred times the longest lag.
template <class = void>
AutocorrelationFit fit_autocorrelation(ConstVectorRef<> correlations, double step,
                                       std::optional<AutocorrelationShape> shape = {}) {
  const Index lags = detail::require_positive("the number of lags above 0", correlations.size() - 1);
  detail::require_all_finite("correlations", correlations);
  detail::require_positive("step", step);
  const auto fit = [&](AutocorrelationShape tried) {
    const auto misfit = [&](double theta) {
      const AutocorrelationKernel kernel{tried, {theta}};
      double sum = 0;
      for (Index lag = 1; lag <= lags; ++lag)
        sum += std::pow(kernel.covariance(step * static_cast<double>(lag)) - correlations[lag], 2);
      return sum / static_cast<double>(lags);
    };
    constexpr int scan = 49;  // some ten to a decade, so that Brent's method starts in the right valley
    const auto least = detail::minimize_scalar(misfit, {.low = step / 10,
                                                        .high = 100 * step * static_cast<double>(lags),
                                                        .scan = scan,
                                                        .logarithmic = true});
    return AutocorrelationFit{
        {tried, {least.argument}}, std::sqrt(least.value), !least.at_low && !least.at_high};
  };
  AutocorrelationFit best = fit(shape.value_or(AutocorrelationShape::exponential));
  if (shape || lags < 3) return best;
  constexpr double clearly_better = 0.9;  // a smaller gain is within the noise of a short series
  const double to_beat = clearly_better * best.error;
  for (const auto other : {AutocorrelationShape::gaussian, AutocorrelationShape::spherical}) {
    if (const auto rival = fit(other); rival.error < std::min(best.error, to_beat)) best = rival;
  }
  return best;
}

}  // namespace seisfield
