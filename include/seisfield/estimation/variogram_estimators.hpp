// How the differences between pairs of values become a semivariance.
#pragma once

#include <cmath>
#include <concepts>

namespace seisfield {

/// Averages `term(d)` over the differences d of a lag's pairs, and turns the mean into
/// `semivariance(mean, pairs)`. `expected_term(gamma)` is the mean of `term(d)` for a normal d of variance
/// 2 gamma. A term is even in d, and `pairs` may be infinite.
template <class E>
concept VariogramEstimator = requires(const E& estimator, double x) {
  { estimator.term(x) } -> std::convertible_to<double>;
  { estimator.semivariance(x, x) } -> std::convertible_to<double>;
  { estimator.expected_term(x) } -> std::convertible_to<double>;
};

/// Half the mean squared difference (Matheron 1963; Liu 2018, eq. 2.13). Unbiased, but moved by outliers.
struct Matheron {
  [[nodiscard]] static double term(double difference) { return difference * difference; }
  [[nodiscard]] static double semivariance(double mean, double /*pairs*/) { return mean / 2; }
  [[nodiscard]] static double expected_term(double semivariance) { return 2 * semivariance; }
};

/// mean(|d|^0.5)^4 / (2 (0.457 + 0.494 / pairs)), which resists outliers (Cressie and Hawkins 1980).
struct Cressie {
  [[nodiscard]] static double term(double difference) { return std::sqrt(std::abs(difference)); }
  [[nodiscard]] static double semivariance(double mean, double pairs) {
    constexpr double bias = 0.457, small_sample_bias = 0.494;  // of the fourth power, for normal differences
    return mean * mean * mean * mean / (2 * (bias + small_sample_bias / pairs));
  }
  [[nodiscard]] static double expected_term(double semivariance) {
    constexpr double gamma_ratio = 0.69136733903629335;  // Gamma(3/4) / sqrt(pi)
    return gamma_ratio * std::sqrt(2 * std::sqrt(semivariance));
  }
};

/// Half the mean squared difference between a point and all others within the lag, averaged over the points
/// (Li and Lake 1994; Savran and Olsen 2016, eq. 5). Smooth, but it estimates the mean of the semivariance
/// over the window, not its value at the lag.
struct MovingWindow : Matheron {};

}  // namespace seisfield
