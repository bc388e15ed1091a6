// The scatter of a soil's curves about their median.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include <seisfield/core/random.hpp>
#include <seisfield/soil/curves.hpp>

namespace seisfield {

enum class CurveScatter {
  darendeli,  ///< The deviations of Darendeli (2001, eqs. 7.29 and 7.30).
  spid        ///< EPRI (2013): 0.15 in ln G/Gmax where it is a half, and 0.30 in ln damping.
};

struct CurveVariation {
  CurveScatter model = CurveScatter::darendeli;
  double correlation = -0.5;  ///< Between modulus and damping: a more linear soil damps less.
};

/// How many deviations a soil's two curves lie above their medians, at every strain.
struct CurveScores {
  double modulus = 0;
  double damping = 0;
};

/// Correlated standard normals for soil number `soil` of a realization. They are independent of those that a
/// ProfileSampler takes from the same seed.
inline CurveScores draw_curve_scores(const CurveVariation& variation, Seed seed, Index number,
                                     Index soil = 0) {
  constexpr std::uint64_t curves_part = 17;
  const double rho = detail::require_within("the correlation of the curves", variation.correlation, -1, 1);
  std::array<double, 2> normals{};
  RandomStream{detail::inner_seed(seed, curves_part), number}.fill_normal(
      normals, 2 * static_cast<std::uint64_t>(detail::require_non_negative("soil", soil)));
  return {normals[0], rho * normals[0] + std::sqrt(1 - rho * rho) * normals[1]};
}

namespace detail {

/// G/Gmax with its odds, G / (Gmax - G), times exp(shift). It stays within (0, 1).
inline double shifted_ratio(double ratio, double shift) {
  return ratio >= 1 ? ratio : ratio / (ratio + (1 - ratio) * std::exp(-shift));
}

/// The deviation of the ln odds that gives G/Gmax Darendeli's deviation. His does not vanish at 0 or 1, where
/// no ratio can scatter, so the spread is held beyond 0.05 and 0.95.
inline double darendeli_spread(double ratio) {
  constexpr int steps = 45;
  constexpr double step = 0.01;  // of the distance from 0.5, about which it is symmetric
  static const std::array<double, steps + 1> table = [] {
    const auto deviation = [](double median, double spread) {
      double weights = 0, sum = 0, squares = 0;
      for (int i = -12; i <= 12; ++i) {  // the trapezoid rule, to 6 deviations
        const double z = i / 2.0, weight = std::exp(-z * z / 2), value = shifted_ratio(median, spread * z);
        weights += weight;
        sum += weight * value;
        squares += weight * value * value;
      }
      return std::sqrt(squares / weights - std::pow(sum / weights, 2));
    };
    std::array<double, steps + 1> spreads{};
    for (int i = 0; i <= steps; ++i) {
      const double wanted = std::exp(-4.23) + std::sqrt((0.25 - std::pow(i * step, 2)) / std::exp(3.62));
      spreads[i] = 0.5;
      for (int pass = 0; pass < 12; ++pass)
        spreads[i] *= std::pow(wanted / deviation(0.5 - i * step, spreads[i]), 2.0 / 3);
    }
    return spreads;
  }();
  const double place = std::min<double>(std::abs(ratio - 0.5) / step, steps);
  const int below = std::min(static_cast<int>(place), steps - 1);
  return std::lerp(table[below], table[below + 1], place - below);
}

/// The deviation of ln damping that gives the damping Darendeli's deviation.
inline double darendeli_log_deviation(double damping) {
  const double percent = 100 * damping, cov = (std::exp(-5) + std::exp(-0.25) * std::sqrt(percent)) / percent;
  return std::sqrt(std::log((1 + std::sqrt(1 + 4 * cov * cov)) / 2));
}

}  // namespace detail

/// Curves at so many deviations from the median ones. The odds of G/Gmax and the damping are lognormal, so
/// each has its model's deviation without leaving its range.
inline SoilCurves varied_curves(SoilCurves median, CurveScores scores, CurveScatter model) {
  if (!median) return median;
  detail::require_finite("a score", scores.modulus + scores.damping);
  return [median = std::move(median), scores, model](double strain) {
    constexpr double spid_modulus = 0.15 / (1 - 0.5), spid_damping = 0.30;  // the first is of the ln odds
    constexpr double most_damping = 0.49;                                   // no complex modulus has 0.5
    const auto [ratio, damping] = median(strain);
    const bool spid = model == CurveScatter::spid;
    const double spread = spid || damping <= 0 ? spid_damping : detail::darendeli_log_deviation(damping);
    return CyclicProperties{
        detail::shifted_ratio(ratio,
                              scores.modulus * (spid ? spid_modulus : detail::darendeli_spread(ratio))),
        std::min(damping * std::exp(scores.damping * spread), most_damping)};
  };
}

}  // namespace seisfield
