#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <vector>

#include <seisfield/core/detail/minimize.hpp>
#include <seisfield/soil/curves.hpp>
#include <seisfield/soil/davidenkov.hpp>

namespace seisfield {

struct DavidenkovFitOptions {
  /// What an error in damping counts for, against one in G/Gmax. At 0 the backbone follows the modulus curve
  /// alone, and the loops are fatter than most measured ones at large strain.
  double damping_weight = 1;

  friend bool operator==(const DavidenkovFitOptions&, const DavidenkovFitOptions&) = default;
};

struct DavidenkovFit {
  DavidenkovShape shape;
  double small_strain_damping = 0;  ///< What the first damping point has beyond that of the loop.
  double modulus_error = 0;         ///< Root mean square, in G/Gmax.
  double damping_error = 0;         ///< Root mean square, as a ratio, with the small-strain damping added.
  bool converged = false;
};

namespace detail {

/// The errors of one shape. Those of damping cost 200 times as much, so they come only if asked for.
template <class = void>
DavidenkovFit judge_shape(const TabulatedCurves& curves, const DavidenkovShape& shape, bool with_damping) {
  const Davidenkov material{1.0, shape};
  DavidenkovFit fit{shape};
  for (const auto& [strain, ratio] : curves.modulus_ratio()) {
    fit.modulus_error += std::pow(material.update({}, strain).stress / strain - ratio, 2);
  }
  fit.modulus_error = std::sqrt(fit.modulus_error / static_cast<double>(curves.modulus_ratio().size()));
  if (!with_damping) return fit;
  for (const auto& [strain, damping] : curves.damping()) {
    const double excess = damping - cyclic_properties(material, strain).damping;
    if (strain == curves.damping().front().strain) fit.small_strain_damping = std::max(excess, 0.0);
    fit.damping_error += std::pow(excess - fit.small_strain_damping, 2);
  }
  fit.damping_error = std::sqrt(fit.damping_error / static_cast<double>(curves.damping().size()));
  return fit;
}

/// The points of the table. A derived class may give other values than it stores, so it is asked for them.
template <class Curves>
TabulatedCurves points_given_by(const Curves& curves) {
  const TabulatedCurves& table = curves;
  std::vector<CurvePoint> ratios = table.modulus_ratio(), dampings = table.damping();
  if constexpr (std::invocable<const Curves&, double>) {
    for (CurvePoint& point : ratios) point.value = curves(point.strain).modulus_ratio;
    for (CurvePoint& point : dampings) point.value = curves(point.strain).damping;
  }
  return {ratios, dampings};
}

}  // namespace detail

/// The least-squares A, B and gamma_0 for measured curves. Curves whose modulus does not fall give a linear
/// material.
template <class Curves = TabulatedCurves>
  requires std::convertible_to<const Curves&, const TabulatedCurves&>
DavidenkovFit fit_davidenkov(const Curves& curves, const DavidenkovFitOptions& options = {}) {
  const double weight = detail::require_non_negative("damping_weight", options.damping_weight);
  const TabulatedCurves points = detail::points_given_by(curves);
  const std::vector<CurvePoint>& ratios = points.modulus_ratio();
  if (std::ranges::min(ratios, {}, &CurvePoint::value).value >= 1) {
    DavidenkovFit linear =
        detail::judge_shape(points, {.a = 1, .b = 0.5, .reference_strain = INFINITY}, true);
    linear.converged = true;
    return linear;
  }
  detail::require(ratios.size() >= 3, "a fit of three parameters needs three points of G/Gmax, and has ",
                  ratios.size());

  // The search is over ln A, B, and ln of the strain at which the modulus halves. Unlike gamma_0, that strain
  // hardly moves with A and B.
  const auto shape_of = [](const Eigen::VectorXd& x) {
    const double a = std::clamp(std::exp(x[0]), detail::least_a, detail::most_a);
    return DavidenkovShape{a, x[1], std::exp(x[2]) * std::pow(std::exp2(1 / a) - 1, 0.5 / x[1])};
  };
  const auto halved =
      std::ranges::min(ratios, {}, [](const CurvePoint& point) { return std::abs(point.value - 0.5); });
  const double centre = std::log(halved.strain);
  constexpr double reach_down = 8, reach_up = 12;  // in ln strain; a rock's curve may halve far past its end
  constexpr double usual_b = 0.4;
  const detail::BoxMinimum best = detail::minimize_in_box(
      [&](const Eigen::VectorXd& x) {
        const DavidenkovFit fit = detail::judge_shape(points, shape_of(x), weight > 0);
        return std::pow(fit.modulus_error, 2) + std::pow(weight * fit.damping_error, 2);
      },
      {.low = Eigen::Vector3d{std::log(detail::least_a), detail::least_b, centre - reach_down},
       .high = Eigen::Vector3d{std::log(detail::most_a), detail::most_b, centre + reach_up},
       .start = Eigen::Vector3d{0, usual_b, centre}});
  DavidenkovFit fit = detail::judge_shape(points, shape_of(best.argument), true);
  fit.converged = best.converged;
  return fit;
}

}  // namespace seisfield
