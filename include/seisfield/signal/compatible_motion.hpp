// The motion of random vibration theory that has a given response spectrum.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include <seisfield/signal/rvt_motion.hpp>

namespace seisfield {

struct CompatibleMotion {
  RvtMotion motion;
  double misfit = 0;  ///< The largest relative error at the given periods.
  double period = 0;  ///< Where that is, s.
  /// The largest between the given periods, from straight lines on logarithmic axes.
  double misfit_between = 0;
};

namespace detail {

struct SpectrumTarget {
  double period = 0, value = 0;
  bool given = true;
  double weight = 1;
};

/// The given points, and enough between them that no oscillator's band is left free.
inline std::vector<SpectrumTarget> filled_target(ConstVectorRef<> periods, ConstVectorRef<> values) {
  constexpr double widest = 0.05, rigid = 0.01;  // in ln period; the period that stands for 0 on that scale
  require_size("the target spectrum", values.size(), periods.size());
  std::vector<SpectrumTarget> points(periods.size());
  for (Index i = 0; i < periods.size(); ++i) {
    if (periods[i] != 0) require_within("a period", periods[i], 1e-4, 1e3);
    points[i] = {periods[i], require_within("a spectral acceleration", values[i], 1e-100, 1e100)};
  }
  std::ranges::sort(points, {}, &SpectrumTarget::period);
  require(points.size() >= 3 && points.size() <= 5000, "a target spectrum needs 3 to 5,000 periods, and has ",
          points.size());
  std::vector<SpectrumTarget> filled{points.front()};
  for (std::size_t i = 1; i < points.size(); ++i) {
    const SpectrumTarget &from = points[i - 1], &to = points[i];
    require(to.period > from.period, "the period ", to.period, " s is given twice");
    const double start = from.period > 0 ? from.period : std::min(rigid, to.period);
    const double parts = std::ceil(std::log(to.period / start) / widest);
    for (int k = 1; k < static_cast<int>(parts); ++k) {
      filled.push_back({start * std::pow(to.period / start, k / parts),
                        from.value * std::pow(to.value / from.value, k / parts), false});
    }
    filled.push_back(to);
  }
  return filled;
}

/// A first guess, from the power that an oscillator takes in its own band (Gasparini and Vanmarcke 1976).
inline RvtMotion guessed_motion(const std::vector<SpectrumTarget>& target, double duration, double damping) {
  constexpr double usual_peak_factor = 2.5, margin = 2;
  const std::size_t shortest = target.front().period > 0 ? 0 : 1;
  const Index count = std::ssize(target) - static_cast<Index>(shortest) + 2;
  Eigen::VectorXd frequencies(count), amplitudes(count);
  for (Index i = 1; i + 1 < count; ++i) {
    const SpectrumTarget& point = target.end()[-i];
    frequencies[i] = 1 / point.period;
    amplitudes[i] =
        point.value / usual_peak_factor * std::sqrt(2 * damping * duration * point.period / std::numbers::pi);
  }
  // Beyond the target the amplitudes fall as an earthquake's do.
  frequencies[0] = frequencies[1] / margin;
  amplitudes[0] = amplitudes[1] / (margin * margin);
  frequencies[count - 1] = frequencies[count - 2] * margin;
  amplitudes[count - 1] = amplitudes[count - 2] / (margin * margin);
  return {frequencies, amplitudes, duration};
}

/// Corrects each amplitude by the errors of the oscillators that it drives. An error between the given
/// periods counts for the share `between` of one at them.
inline CompatibleMotion fitted_motion(std::vector<SpectrumTarget> points, double duration,
                                      const SpectrumOptions& options, double between) {
  constexpr int most_rounds = 800, plain_rounds = 30;
  constexpr double met = 0.005, reweighting = 0.02, least_weight = 0.02, most_weight = 500;
  RvtMotion motion = guessed_motion(points, require_positive("the duration", duration),
                                    require_within("the oscillator's damping", options.damping, 0.005, 1));
  const Eigen::VectorXd frequencies = motion.frequencies();
  Eigen::MatrixXd gains(motion.size(), std::ssize(points));
  for (Index j = 0; j < gains.cols(); ++j) {
    for (Index i = 0; i < gains.rows(); ++i)
      gains(i, j) = oscillator_gain(frequencies[i], points[j].period, options.damping);
  }
  CompatibleMotion best{motion, INFINITY};
  const auto worst_of = [between](const CompatibleMotion& one) {
    return std::max(one.misfit, between * one.misfit_between);
  };
  std::vector<double> errors(points.size());
  for (int round = 0; round < most_rounds && worst_of(best) > met; ++round) {
    CompatibleMotion now{motion};
    std::vector<double> pull(motion.size()), hold(motion.size());
    for (Index j = 0; j < gains.cols(); ++j) {
      const double value = motion.peak_through([&](Index i) { return gains(i, j); });
      const double ratio = points[j].value / value, share = points[j].weight / (value * value);
      for (Index i = 0; i < gains.rows(); ++i) {
        pull[i] += share * gains(i, j) * ratio * ratio;
        hold[i] += share * gains(i, j);
      }
      errors[j] = std::abs(1 / ratio - 1);
      if (!points[j].given) now.misfit_between = std::max(now.misfit_between, errors[j]);
      if (!points[j].given || errors[j] <= now.misfit) continue;
      now.misfit = errors[j];
      now.period = points[j].period;
    }
    // Weight moves to the worst periods, so that the largest error is least (Lawson 1961).
    for (std::size_t j = 0; j < points.size() && round >= plain_rounds; ++j) {
      const double share = (points[j].given ? 1 : between) * errors[j] / worst_of(now);
      points[j].weight =
          std::clamp(points[j].weight * (1 + reweighting * (2 * share - 1)), least_weight, most_weight);
    }
    motion = motion.filtered([&](Index i) { return std::sqrt(pull[i] / hold[i]); });
    if (worst_of(now) < worst_of(best)) best = std::move(now);
  }
  return best;
}

}  // namespace detail

/// The target is pseudo-spectral acceleration in m/s^2, at periods in s in any order; period 0 is PGA. Not
/// every spectrum is a motion's: a design code's PGA is often too low for its plateau. The lines between the
/// given periods then give way, until those are met to 2.5%. Look at both misfits.
inline CompatibleMotion compatible_motion(ConstVectorRef<> periods, ConstVectorRef<> target, double duration,
                                          const SpectrumOptions& options = {}) {
  constexpr double near_enough = 0.025;
  const std::vector<detail::SpectrumTarget> points = detail::filled_target(periods, target);
  CompatibleMotion found = detail::fitted_motion(points, duration, options, 0.4);
  for (const double between : {0.2, 0.1, 0.04}) {
    if (found.misfit > near_enough) found = detail::fitted_motion(points, duration, options, between);
  }
  return found;
}

}  // namespace seisfield
