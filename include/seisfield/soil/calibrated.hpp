// The soils of a site, meeting both their curves and their strength.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include <seisfield/soil/damping_reduction.hpp>
#include <seisfield/soil/soil_site.hpp>

namespace seisfield {
namespace detail {

/// The stress that measured or random curves imply may fall a little, and is then held level.
inline constexpr ExtendedMasing lenient_masing{.max_error = INFINITY};

inline SoilCurves or_linear(SoilCurves curves) {
  return curves ? std::move(curves) : [](double /*strain*/) { return CyclicProperties{}; };
}

}  // namespace detail

/// The same curves, with a G/Gmax whose stress tends to a strength, given as a share of Gmax. They part from
/// the given ones at a strain of 0.1%, where resonant-column tests end, or later if they would be off by over
/// 0.02 before 0.3%. A soil that is too weak for that follows them to nine tenths of its strength.
inline SoilCurves curves_with_strength(SoilCurves curves, double strength) {
  constexpr double tested = 1e-3, trusted = 3e-3, tolerance = 0.02, nearly = 0.9, step = 1.05;
  if (strength == INFINITY) return curves;
  const CurveBackbone given{1, curves};
  double latest = trusted;
  while (given.stress(latest) > nearly * detail::require_positive("strength", strength)) latest /= step;
  const auto departs = [&](double transition) {
    return given.stress(transition) >= strength ||
           std::abs(WithStrength{given, {strength, transition}}.stress(trusted) - given.stress(trusted)) >
               tolerance * trusted;
  };
  double transition = std::min(tested, latest);
  while (transition < latest && departs(transition)) transition = std::min(step * transition, latest);
  return [backbone = WithStrength{given, {strength, transition}}, curves = std::move(curves),
          transition](double strain) {
    CyclicProperties properties = curves(strain);
    if (strain > transition) properties.modulus_ratio = backbone.stress(strain) / strain;
    return properties;
  };
}

/// The rule for nonlinear_response of a site's profile, or of any that was drawn from it. Read the site with
/// `field_damping`, since these loops damp weak shaking as little as laboratory tests do.
class CalibratedSoils {
 public:
  explicit CalibratedSoils(SoilSite site) : site_{std::move(site)} {}

  [[nodiscard]] const SoilSite& site() const& { return site_; }
  [[nodiscard]] SoilSite site() const&& { return site_; }

  /// What a layer's material aims at, at a depth in m; none if it is linear. They serve an equivalent-linear
  /// analysis too. The damping starts from the layer's own, and joins that of the soil's curves.
  [[nodiscard]] SoilCurves curves(const Layer& layer, double depth) const {
    const SoilCurves median = site_.median_curves(layer, depth);
    if (!median) return {};
    const double start = layer.damping, lowered = std::max(median(0).damping - start, 0.0);
    SoilCurves own = site_.varied(layer, [median, start, lowered](double strain) {
      const auto [ratio, damping] = median(strain);
      return CyclicProperties{ratio, std::max(damping - lowered, start)};
    });
    return curves_with_strength(std::move(own), site_.strength(layer, depth) / layer.shear_modulus());
  }

  SpringMaterial operator()(const Layer& layer, double depth) const {
    const SoilCurves own = detail::or_linear(curves(layer, depth));
    return hysteretic(CurveBackbone{layer.shear_modulus(), own}, PartlyElastic{own, detail::lenient_masing});
  }

 private:
  SoilSite site_;
};

}  // namespace seisfield
