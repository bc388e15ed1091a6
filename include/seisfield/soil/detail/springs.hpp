// A backbone as elastic, perfectly plastic springs side by side (Iwan 1967).
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include <seisfield/soil/backbone.hpp>
#include <seisfield/soil/detail/bisection.hpp>

namespace seisfield::detail {

struct StressPoint {
  double strain = 0, stress = 0;
};

inline double slope_between(const StressPoint& a, const StressPoint& b) {
  return (b.stress - a.stress) / (b.strain - a.strain);
}

/// From a strain at which every soil is linear, to 100%. Refuses what no backbone can give.
template <Backbone B>
std::vector<StressPoint> sampled_backbone(const B& backbone) {
  constexpr int decades = 9, per_decade = 32;
  constexpr double rounding = 1e-6;  // lets a material in float pass
  const double modulus = require_positive("shear_modulus", static_cast<double>(backbone.shear_modulus()));
  std::vector<StressPoint> points;
  points.reserve(decades * per_decade + 1);
  for (int i = -decades * per_decade; i <= 0; ++i) {
    const double strain = std::pow(10, i / double{per_decade}), stress = backbone.stress(strain);
    require(stress > 0 && stress <= (1 + rounding) * modulus * strain, "the backbone's stress is ", stress,
            " at a strain of ", strain, "; it must be > 0, and at most the shear modulus times the strain");
    points.push_back({strain, std::min(stress, modulus * strain)});
  }
  return points;
}

/// The least curve from the origin that lies on or above the points, and neither falls nor steepens.
inline std::vector<StressPoint> concave_envelope(const std::vector<StressPoint>& points) {
  std::vector<StressPoint> hull{{}};
  for (StressPoint point : points) {
    point.stress = std::max(point.stress, hull.back().stress);
    while (hull.size() > 1 && slope_between(hull.end()[-2], hull.back()) <= slope_between(hull.back(), point))
      hull.pop_back();
    hull.push_back(point);
  }
  return hull;
}

/// The fewest of the envelope's points whose chords miss no other by more than a share of its stress.
inline std::vector<StressPoint> within_tolerance(const std::vector<StressPoint>& hull, double tolerance) {
  std::vector<StressPoint> kept{hull.front()};
  double least_slope = 0;  // of a chord that passes near enough to every point since the last one kept
  for (std::size_t i = 1; i < hull.size(); ++i) {
    if (slope_between(kept.back(), hull[i]) < least_slope) {
      kept.push_back(hull[i - 1]);
      least_slope = 0;
    }
    least_slope =
        std::max(least_slope, slope_between(kept.back(), {hull[i].strain, (1 - tolerance) * hull[i].stress}));
  }
  kept.push_back(hull.back());
  return kept;
}

struct Spring {
  double stiffness = 0, yield_strain = 0;
  /// The share that slips as it yields, and so unloads at once. The rest comes back the way it went.
  double slipping = 1;

  /// The area of its loop at an amplitude, over 2 pi times that amplitude, if all of it slips.
  [[nodiscard]] double loss(double amplitude) const {
    return amplitude > yield_strain
               ? 2 / std::numbers::pi * stiffness * yield_strain * (1 - yield_strain / amplitude)
               : 0;
  }
};

struct Springs {
  std::vector<Spring> each;  // the last never yields
  double modulus = 0;
  double error = 0;  // the largest in stress, as a share of the backbone's

  [[nodiscard]] double stress(double strain) const {
    double sum = 0;
    for (const Spring& spring : each) sum += spring.stiffness * std::min(strain, spring.yield_strain);
    return sum;
  }

  [[nodiscard]] double damping(double amplitude) const {
    double sum = 0;
    for (const Spring& spring : each) sum += spring.slipping * spring.loss(amplitude);
    return sum / stress(amplitude);
  }
};

/// At most `count` springs, placed so that their largest relative error is least.
inline Springs springs_through(const std::vector<StressPoint>& points, Index count) {
  const std::vector<StressPoint> hull = concave_envelope(points);
  constexpr int halvings = 12;
  const auto needs_more = [&](double tolerance) {
    return std::ssize(within_tolerance(hull, tolerance)) > count + 1;
  };
  const std::vector<StressPoint> knots =
      within_tolerance(hull, bisect_in_logarithm(1e-6, 1, needs_more, halvings));
  // The first chord gives way to the initial slope, so that weak shaking sees the small-strain modulus.
  Springs springs;
  double slope = slope_between(hull[0], hull[1]), intercept = 0;
  for (std::size_t i = 1; i + 1 < knots.size(); ++i) {
    const double next = slope_between(knots[i], knots[i + 1]),
                 crossing = knots[i].stress - next * knots[i].strain;
    if (!(next < slope && crossing > intercept)) continue;  // in line, but for rounding
    springs.each.push_back({slope - next, (crossing - intercept) / (slope - next)});
    slope = next;
    intercept = crossing;
  }
  springs.each.push_back({slope, INFINITY});
  for (const auto& [strain, stress] : points)
    springs.error = std::max(springs.error, std::abs(springs.stress(strain) / stress - 1));
  return springs;
}

/// Refuses a backbone that the springs miss by more than `max_error`.
template <Backbone B>
Springs springs_of(const B& backbone, Index count, double max_error) {
  Springs springs = springs_through(sampled_backbone(backbone), count);
  springs.modulus = backbone.shear_modulus();
  require(springs.error <= max_error,
          "the backbone falls or steepens: the nearest one that does neither, in ", count,
          " straight parts, is off by ", 100 * springs.error, "%, and max_error is ", max_error);
  return springs;
}

}  // namespace seisfield::detail
