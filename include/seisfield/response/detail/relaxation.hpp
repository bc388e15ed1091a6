// Damping that hardly varies with frequency, from a few relaxation mechanisms. They filter the material's
// stress by m(f) = relaxed + sum of weight_k i f / (f_k + i f), so the damping adds to that of the loops
// however far the soil has softened.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>

#include <seisfield/core/detail/linear_algebra.hpp>

namespace seisfield::detail {

inline constexpr Index relaxation_count = 4;

struct Relaxation {
  double relaxed = 1;
  std::array<double, relaxation_count> weights{};
  double error = 0;  // the damping's largest relative departure over the band

  /// m at infinite frequency, the stiffest it gets.
  [[nodiscard]] double unrelaxed() const {
    double sum = relaxed;
    for (const double weight : weights) sum += weight;
    return sum;
  }
};

class RelaxationBand {
 public:
  /// The band reaches from below half the reference frequency up to `highest`, Hz.
  RelaxationBand(double reference, double highest)
      : reference_{std::min(reference, highest)},
        low_{std::min(reference / 2, highest / least_span)},
        high_{highest} {}

  [[nodiscard]] double frequency(Index mechanism) const { return across(mechanism, relaxation_count); }

  /// Gives m the phase of Dormieux's modulus over the band, and a size of 1 at the reference frequency.
  template <class = void>
  [[nodiscard]] Relaxation fit(double damping) const {
    if (damping == 0) return {};
    constexpr Index trials = 16;  // frequencies: four to a mechanism, so that the ripple between them shows
    const double loss = 2 * damping / std::sqrt(1 - 4 * damping * damping);
    Eigen::MatrixXd design(trials, relaxation_count);
    for (Index i = 0; i < trials; ++i) {
      for (Index k = 0; k < relaxation_count; ++k) {
        const std::complex<double> term = mechanism(k, across(i, trials));
        design(i, k) = term.imag() - loss * term.real();
      }
    }
    const Eigen::MatrixXd weights =
        least_squares(design, Eigen::MatrixXd::Constant(trials, 1, loss)).solution;
    require(weights.minCoeff() > 0, "a small-strain damping of ", damping,
            " is too large to hold constant over frequency; use viscous damping");
    Relaxation result;
    std::copy_n(weights.data(), relaxation_count, result.weights.begin());
    result.relaxed = 1 / std::abs(filter(result, reference_));
    for (double& weight : result.weights) weight *= result.relaxed;
    for (Index i = 0; i < trials; ++i) {
      const std::complex<double> m = filter(result, across(i, trials));
      result.error = std::max(result.error, std::abs(m.imag() / std::abs(m) / (2 * damping) - 1));
    }
    return result;
  }

 private:
  /// The band's least ratio of frequencies. Four mechanisms hold the damping within a few percent over it.
  static constexpr double least_span = 50;

  [[nodiscard]] double across(Index i, Index count) const {
    return low_ * std::pow(high_ / low_, static_cast<double>(i) / static_cast<double>(count - 1));
  }

  [[nodiscard]] std::complex<double> mechanism(Index k, double hertz) const {
    const double ratio = hertz / frequency(k);
    return std::complex<double>{ratio * ratio, ratio} / (1 + ratio * ratio);
  }

  [[nodiscard]] std::complex<double> filter(const Relaxation& relaxation, double hertz) const {
    std::complex<double> m = relaxation.relaxed;
    for (Index k = 0; k < relaxation_count; ++k) m += relaxation.weights[k] * mechanism(k, hertz);
    return m;
  }

  double reference_;
  double low_;
  double high_;
};

}  // namespace seisfield::detail
