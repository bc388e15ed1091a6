// Materials for a solver that describes its soil point by point, with no profile.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include <seisfield/soil/calibrated.hpp>

namespace seisfield {

/// One point of soil, in SI.
struct PointSoil {
  double vs = 0, density = 0;
  double vertical_stress = 0;  ///< Effective, Pa.
  LayerSoil soil{};
};

/// The material that CalibratedSoils gives such a point, and the damping ratio that its solver should add.
inline std::pair<SpringMaterial, double> calibrated_material(const PointSoil& point) {
  detail::require(point.soil.model != CurveModel::epri && point.soil.model != CurveModel::peninsular,
                  "curves that go by depth need a SoilSite");
  // In dry ground of that density, the stress stands at this depth.
  const double depth = detail::require_positive("vertical_stress", point.vertical_stress) /
                       (standard_gravity * detail::require_positive("density", point.density));
  Layer layer{2 * depth, point.vs, point.density};
  const SoilSite site{{{layer}, {0, point.vs, point.density}}, {point.soil}};
  layer.damping = field_damping(detail::or_linear(site.median_curves(layer, depth))(0).damping);
  return {CalibratedSoils{site}(layer, depth), layer.damping};
}

/// A material's backbone with Masing's loops, turned as by curves_with_strength if a strength is given.
template <Material M>
SpringMaterial masing_material(const M& material, std::optional<double> strength = {}) {
  const BackboneOf backbone{material};
  if (!strength) return hysteretic(backbone, ExtendedMasing{});
  const double modulus = backbone.shear_modulus();
  const auto ratio = [&](double strain) {
    return CyclicProperties{strain > 0 ? backbone.stress(strain) / (modulus * strain) : 1};
  };
  return hysteretic(
      CurveBackbone{modulus,
                    curves_with_strength(ratio, detail::require_positive("strength", *strength) / modulus)},
      ExtendedMasing{});
}

/// The material with a table's G/Gmax, and its damping less that of the first point; or Masing's if all is 0.
/// It is turned as by curves_with_strength if a strength is given. Else its stress is level past the table.
inline SpringMaterial material_from_curves(double shear_modulus, const TabulatedCurves& table,
                                           std::optional<double> strength = {}) {
  SoilCurves curves = [table, last = table.modulus_ratio().back().strain](double strain) {
    CyclicProperties properties = table(strain);
    if (strain > last) properties.modulus_ratio *= last / strain;
    return properties;
  };
  if (strength)
    curves = curves_with_strength(curves, detail::require_positive("strength", *strength) /
                                              detail::require_positive("shear_modulus", shear_modulus));
  const CurveBackbone backbone{shear_modulus, curves};
  if (std::ranges::max(table.damping(), {}, &CurvePoint::value).value == 0)
    return hysteretic(backbone, detail::lenient_masing);
  return hysteretic(backbone, PartlyElastic{curves, detail::lenient_masing});
}

}  // namespace seisfield
