// Random vibration theory: a motion known by its Fourier amplitudes and its duration, and its expected peaks.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

#include <seisfield/core/detail/pack.hpp>
#include <seisfield/signal/response_spectrum.hpp>

namespace seisfield {
namespace detail {

/// The expected peak over the root mean square (Vanmarcke 1975, with the bandwidth raised to 1.2).
inline double peak_factor(double crossings, double bandwidth) {
  // The trapezoid rule on a smooth, flat-ended integrand. Beyond 8 deviations lies nothing.
  constexpr int nodes = 80;
  constexpr double step = 0.1;
  constexpr double fewest_crossings = 1.33;  // one peak in the duration, as Strata has it
  const double clumping = std::sqrt(std::numbers::pi / 2) * std::pow(bandwidth, 1.2);
  std::array<double, nodes> exceeded{};
  for (int i = 0; i < nodes; ++i) exceeded[i] = step * (i + 1);
  transform_by_packs(exceeded.data(), nodes, [&](Pack x) {
    const Pack odds = lane_expm1(x * x / 2);
    const Pack passages = std::max(crossings, fewest_crossings) * -lane_expm1(-clumping * x) / odds;
    return 1 - odds / (1 + odds) * whole_range_exp(-passages);
  });
  double sum = 0.5;
  for (const double probability : exceeded) sum += probability;
  return step * sum;
}

/// The squared modulus of an oscillator's pseudo-acceleration over the ground's; period 0 is the ground.
inline double oscillator_gain(double frequency, double period, double damping) {
  const double ratio = frequency * period;
  return 1 / (std::pow(1 - ratio * ratio, 2) + std::pow(2 * damping * ratio, 2));
}

}  // namespace detail

/// A stationary motion. Peaks are expected values, with no correction of the duration for an oscillator.
class RvtMotion {
 public:
  /// Ascending frequencies in Hz, amplitudes of acceleration in m/s, and the duration in s. Steps of over 1%
  /// would miss resonances, so they are filled in, straight on logarithmic axes. A row at 0 Hz adds nothing.
  RvtMotion(ConstVectorRef<> frequencies, ConstVectorRef<> amplitudes, double duration)
      : duration_{detail::require_within("the duration", duration, 1e-3, 1e5)} {
    constexpr double widest = 0.01, lowest = 1e-6, highest = 1e6;
    detail::require_size("the amplitudes", amplitudes.size(), frequencies.size());
    for (Index i = 0; i < frequencies.size(); ++i) {
      const double amplitude = detail::require_within("a Fourier amplitude", amplitudes[i], 0, 1e100);
      if (i == 0 && frequencies[i] == 0) continue;
      const double frequency = detail::require_within("a frequency", frequencies[i], lowest, highest);
      if (!frequencies_.empty()) {
        const double from = frequencies_.back(), level = amplitudes_.back();
        detail::require(frequency > from, "a frequency of ", frequency, " Hz follows ", from,
                        "; they must ascend");
        const double parts = std::ceil(std::log(frequency / from) / widest);
        for (int k = 1; k < static_cast<int>(parts); ++k) {
          frequencies_.push_back(from * std::pow(frequency / from, k / parts));
          amplitudes_.push_back(level > 0 && amplitude > 0 ? level * std::pow(amplitude / level, k / parts)
                                                           : std::lerp(level, amplitude, k / parts));
        }
      }
      frequencies_.push_back(frequency);
      amplitudes_.push_back(amplitude);
    }
    detail::require(size() >= 2, "a Fourier spectrum needs two frequencies above 0");
  }

  [[nodiscard]] Index size() const { return std::ssize(frequencies_); }
  [[nodiscard]] Eigen::VectorXd frequencies() const {
    return Eigen::VectorXd::Map(frequencies_.data(), size());
  }
  [[nodiscard]] Eigen::VectorXd amplitudes() const {
    return Eigen::VectorXd::Map(amplitudes_.data(), size());
  }
  [[nodiscard]] double duration() const { return duration_; }

  /// The peak after a filter, whose squared modulus at frequency number i is `gain(i)`. O(frequencies).
  template <std::invocable<Index> Gain>
  [[nodiscard]] double peak_through(const Gain& gain) const {
    double m0 = 0, m1 = 0, m2 = 0;  // moments over hertz
    for (Index i = 0; i < size(); ++i) {
      const double hertz = frequencies_[i];
      const double twice_width =
          frequencies_[std::min(i + 1, size() - 1)] - frequencies_[std::max<Index>(i - 1, 0)];
      const double power = twice_width * amplitudes_[i] * amplitudes_[i] * gain(i);
      m0 += power;
      m1 += power * hertz;
      m2 += power * hertz * hertz;
    }
    if (!std::isfinite(m2)) throw NumericalError{"the response overflows"};
    if (m0 == 0) return 0;
    const double bandwidth = std::sqrt(std::max(1 - (m1 / m0) * (m1 / m2), 0.0));
    return std::sqrt(m0 / duration_) * detail::peak_factor(2 * duration_ * std::sqrt(m2 / m0), bandwidth);
  }

  /// PGA, m/s^2.
  [[nodiscard]] double peak() const {
    return peak_through([](Index /*frequency*/) { return 1.0; });
  }

  /// Pseudo-spectral acceleration, m/s^2, at periods in s; period 0 gives PGA.
  [[nodiscard]] Eigen::VectorXd spectrum(ConstVectorRef<> periods,
                                         const SpectrumOptions& options = {}) const {
    constexpr double least_damping = 0.005;  // the frequencies resolve no narrower resonance
    detail::require_within("the oscillator's damping", options.damping, least_damping, 1);
    Eigen::VectorXd values(periods.size());
    for (Index j = 0; j < values.size(); ++j) {
      const double period = detail::require_non_negative("a period", periods[j]);
      values[j] = peak_through(
          [&](Index i) { return detail::oscillator_gain(frequencies_[i], period, options.damping); });
    }
    return values;
  }

  /// With the amplitude at frequency number i times the size of `factor(i)`.
  template <std::invocable<Index> Factor>
  [[nodiscard]] RvtMotion filtered(const Factor& factor) const {
    RvtMotion motion = *this;
    for (Index i = 0; i < size(); ++i)
      motion.amplitudes_[i] = detail::require_finite("an amplitude", amplitudes_[i] * std::abs(factor(i)));
    return motion;
  }

  [[nodiscard]] RvtMotion scaled(double factor) const {
    return filtered([factor](Index /*frequency*/) { return factor; });
  }

 private:
  std::vector<double> frequencies_, amplitudes_;
  double duration_;
};

}  // namespace seisfield
