// A profile with the nonlinear behaviour of each of its soils.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <seisfield/soil/curves.hpp>
#include <seisfield/soil/material_rules.hpp>

namespace seisfield {

/// The soil of one layer. It follows Darendeli (2001) at each depth, unless it names curves or is linear.
struct LayerSoil {
  double plasticity_index = 0;               ///< Percent.
  double ocr = 1;                            ///< Overconsolidation ratio.
  std::optional<double> k0{};                ///< In place of the site's.
  std::optional<double> reference_strain{};  ///< A ratio, in place of Darendeli's.
  std::optional<std::string> curves{};       ///< The name of its measured curves.
  bool linear = false;

  [[nodiscard]] bool follows_darendeli() const { return !curves && !linear; }
};

namespace detail {

inline void require_valid_soil(const LayerSoil& soil, const NamedCurves& measured) {
  require_within("the plasticity index", soil.plasticity_index, 0, 1000);
  require_within("OCR", soil.ocr, 1, 1000);
  if (soil.k0) require_within("K0", *soil.k0, 0, 10);
  if (soil.reference_strain) require_reference_strain(*soil.reference_strain);
  if (!soil.curves) return;
  require(!soil.linear, "a linear soil cannot have the curves ", *soil.curves);
  require(measured.contains(*soil.curves), "no measured curves are named ", *soil.curves);
}

}  // namespace detail

/// The rule for equivalent_linear_response of profile(), or of any profile that was split or drawn from it.
/// Such a layer keeps the soil that it came from, through Layer::material, while the stress follows its
/// depth.
class SoilSite {
 public:
  /// One soil for each layer, or one for all.
  explicit SoilSite(const Profile& profile, std::vector<LayerSoil> soils = {LayerSoil{}},
                    const GroundConditions& ground = {}, NamedCurves measured = {})
      : profile_{numbered(profile)},
        soils_{std::move(soils)},
        ground_{ground},
        measured_{std::move(measured)} {
    detail::require(profile.size() > 0, "the profile has no layer above its half-space");
    if (soils_.size() == 1) soils_ = std::vector(profile.layers().size(), soils_.front());
    detail::require_size("the list of soils", std::ssize(soils_), profile.size());
    for (const LayerSoil& soil : soils_) detail::require_valid_soil(soil, measured_);
  }

  /// Each layer's `material` is its place in soils().
  [[nodiscard]] const Profile& profile() const& { return profile_; }
  [[nodiscard]] Profile profile() const&& { return profile_; }
  [[nodiscard]] const std::vector<LayerSoil>& soils() const& { return soils_; }
  [[nodiscard]] std::vector<LayerSoil> soils() const&& { return soils_; }
  [[nodiscard]] const NamedCurves& measured() const& { return measured_; }
  [[nodiscard]] NamedCurves measured() const&& { return measured_; }

  [[nodiscard]] LayerSoil soil(const Layer& layer) const {
    detail::require(layer.material >= 0 && layer.material < profile_.size(), "a layer's material is ",
                    layer.material, ", and the site has ", profile_.size(), " soils");
    return soils_[layer.material];
  }

  /// The curves of a layer whose middle is at a depth in m; none if it is linear. Darendeli's start from the
  /// layer's own damping, and measured ones are taken as they are.
  SoilCurves operator()(const Layer& layer, double depth) const {
    const LayerSoil own = soil(layer);
    if (own.linear) return {};
    if (own.curves) return measured_.at(*own.curves);
    const DarendeliCurves generic = darendeli(layer, depth);
    const double stretch =
        own.reference_strain ? generic.shape().reference_strain / *own.reference_strain : 1;
    return [generic, stretch, least = generic(0).damping, start = layer.damping](double strain) {
      const auto [ratio, damping] = generic(stretch * strain);
      return CyclicProperties{ratio, damping - least + start};
    };
  }

  /// Darendeli's curves for the layer's plasticity index and OCR, under the stress at that depth.
  [[nodiscard]] DarendeliCurves darendeli(const Layer& layer, double depth) const {
    constexpr double shallowest = 0.05;  // m; his equations have no limit at the surface
    const LayerSoil own = soil(layer);
    const GroundConditions ground{ground_.water_table, own.k0.value_or(ground_.k0)};
    const double stress = mean_effective_stress(profile_, std::max(depth, shallowest), ground);
    return DarendeliCurves{{.mean_stress = stress, .plasticity_index = own.plasticity_index, .ocr = own.ocr}};
  }

 private:
  static Profile numbered(const Profile& profile) {
    Index next = 0;
    return apply_rule(profile, [&](Layer& layer, double /*depth*/) { layer.material = next++; });
  }

  Profile profile_;
  std::vector<LayerSoil> soils_;
  GroundConditions ground_;
  NamedCurves measured_;
};

}  // namespace seisfield
