// Finds the n-th slowest mode at one frequency, from counts alone; the residual only suggests where to look.
//
// The count is of modes at one wavenumber. It rises with the trial velocity at an ordinary mode, but falls at
// a backward one, whose energy runs against its phase (soft soil on rock has these), so equal counts do not
// prove that nothing lies between two velocities. This does: if no branch w(k) falls faster than k^-s, then
// across a step h in ln(velocity) the count stays between that at the slow end for w exp(-s h) and that at
// the fast end for w exp(s h). The search strides while those two agree, and takes fine steps elsewhere.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <optional>

#include <seisfield/response/detail/mode_counter.hpp>

namespace seisfield::detail {

class ModeSearch {
 public:
  ModeSearch(const ModeCounter& counter, double omega)
      : counter_{counter}, omega_{omega}, backward_slope_{counter.may_run_backward() ? steepest_fall : 0} {}

  [[nodiscard]] std::optional<double> find(Index mode, double tolerance) const {
    ModeProbe passed{.velocity = counter_.slowest()};
    Index roots = 0;
    double step = longest_step;
    for (int fine_passes = 0; passed.velocity < counter_.fastest();) {
      if (step > finest_step) {
        step = stride(passed, step) == mode_lanes ? std::min(4 * step, longest_step) : step / 4;
        continue;
      }
      const ModeProbes probes = counter_.probe(omega_, ladder(passed.velocity, step, 0));
      if (fine_passes % 2 == 0 && probes[0].count != passed.count) {  // the last stride proved otherwise
        throw NumericalError{
            message("a mode near ", passed.velocity, " m/s folds back too steeply to be found")};
      }
      for (int i = 0; i < mode_lanes; passed = probes[i++]) {
        const Index crossed = std::abs(probes[i].count - passed.count);
        if (roots + crossed > mode)
          return refine(passed, probes[i], mode - roots, guess_before(probes, i), tolerance);
        roots += crossed;
      }
      if (++fine_passes % 2 == 0) step *= 4;
    }
    return std::nullopt;
  }

 private:
  /// s, for Rayleigh waves. A branch that falls faster is noticed, and refused.
  static constexpr double steepest_fall = 0.5;

  /// In ln(velocity). A step grows or shrinks fourfold, so the finest, 0.3%, is three shrinkings away.
  static constexpr double longest_step = 0.2;
  static constexpr double finest_step = longest_step / 64;

  /// Velocities a step apart, from `first` steps (0 or 1) above `start`.
  [[nodiscard]] ModeLanes ladder(double start, double step, int first) const {
    const double factor = std::exp(step);
    double velocity = first == 0 ? start : start * factor;
    ModeLanes velocities{};
    for (double& rung : velocities) {
      rung = std::min(velocity, counter_.fastest());
      velocity *= factor;
    }
    return velocities;
  }

  /// Moves `passed` over the steps that provably hold no mode, and returns their number.
  int stride(ModeProbe& passed, double step) const {
    const double stretch = std::exp(backward_slope_ * step), limit = counter_.fastest() / stretch;
    if (limit <= passed.velocity) return 0;
    ModeLanes ends = ladder(passed.velocity, step, 1);
    for (double& end : ends) end = std::min(end, limit);
    const ModeProbes upper = counter_.probe(omega_, ends, stretch);
    const bool could_fall = passed.count > 0 && upper[0].count == passed.count && stretch > 1;
    const ModeProbes lower =
        could_fall ? counter_.probe(omega_, ladder(passed.velocity, step, 0), 1 / stretch) : upper;
    int clear = 0;
    for (; clear < mode_lanes && ends[clear] > passed.velocity; ++clear) {
      if (upper[clear].count != passed.count || lower[clear].count != passed.count) break;
      passed.velocity = ends[clear];
    }
    return clear;
  }

  /// Where the root just below probe `above` may be, by inverse interpolation. May be far off, or NaN.
  static double guess_before(const ModeProbes& probes, int above) {
    constexpr int order = 5;
    const int first = std::clamp(above - 2, 0, mode_lanes - order);
    const auto residual = [&](int i) { return i < above ? -probes[i].residual : probes[i].residual; };
    double guess = 0;
    for (int i = first; i < first + order; ++i) {
      double term = probes[i].velocity;
      for (int j = first; j < first + order; ++j)
        term *= j == i ? 1 : residual(j) / (residual(j) - residual(i));
      guess += term;
    }
    return guess;
  }

  /// Narrows a bracket onto the root that follows the first `skipped` in it.
  [[nodiscard]] double refine(ModeProbe low, ModeProbe high, Index skipped, double guess,
                              double tolerance) const {
    // Shares of the bracket about the guess: whatever its error, one pair encloses the root closely.
    constexpr ModeLanes spread{-3e-2, -1e-3, -3e-5, -1e-6, 1e-6, 3e-5, 1e-3, 3e-2};
    const Index first_count = low.count;
    const Index direction = high.count > low.count ? 1 : -1;
    const auto secant = [&] {
      const double sum = low.residual + high.residual;
      return std::lerp(low.velocity, high.velocity, sum > 0 ? low.residual / sum : 0.5);
    };
    const bool plausible = guess > low.velocity && guess < high.velocity;
    if (!plausible) guess = secant();
    for (bool smooth = true; high.velocity - low.velocity > tolerance * low.velocity; guess = secant()) {
      const double width = high.velocity - low.velocity;
      const bool aim = smooth && std::abs(high.count - low.count) == 1;
      ModeLanes trials{};
      for (int i = 0; i < mode_lanes; ++i) {
        trials[i] = aim ? std::clamp(guess + spread[i] * width, low.velocity, high.velocity)
                        : low.velocity + width * (i + 1) / (mode_lanes + 1);
      }
      for (const ModeProbe& trial : counter_.probe(omega_, trials)) {
        if (direction * (trial.count - first_count) > skipped) {
          high = trial;
          break;
        }
        low = trial;
      }
      // Aiming that did no better than even steps would have gives way to them for one round.
      smooth = !aim || high.velocity - low.velocity < width / 10;
    }
    return secant();
  }

  const ModeCounter& counter_;
  double omega_;
  double backward_slope_;  // s
};

}  // namespace seisfield::detail
