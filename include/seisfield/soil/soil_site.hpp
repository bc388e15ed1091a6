// A profile with the nonlinear behaviour of each of its soils.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <seisfield/soil/detail/bisection.hpp>
#include <seisfield/soil/material_rules.hpp>
#include <seisfield/soil/published_curves.hpp>
#include <seisfield/soil/random_curves.hpp>
#include <seisfield/soil/strength.hpp>

namespace seisfield {

/// The soil of one layer. It follows its `model` at each depth, unless it names measured curves or is linear.
struct LayerSoil {
  double plasticity_index = 0;               ///< Percent.
  double ocr = 1;                            ///< Overconsolidation ratio.
  std::optional<double> k0{};                ///< In place of the site's.
  std::optional<double> reference_strain{};  ///< A ratio, in place of the model's.
  std::optional<std::string> curves{};       ///< The name of its measured curves.
  bool linear = false;
  CurveModel model = CurveModel::darendeli;
  double uniformity = MenqSoil{}.uniformity;  ///< For Menq's curves.
  double grain_size = MenqSoil{}.grain_size;  ///< Likewise, m.
  /// With either of these the strength is cohesion + vertical effective stress x tan(friction_angle), as
  /// given.
  std::optional<double> cohesion{};        ///< Or the undrained strength, Pa.
  std::optional<double> friction_angle{};  ///< Degrees.
  std::string name{};                      ///< The user's, for results.

  [[nodiscard]] bool follows_darendeli() const {
    return !curves && !linear && model == CurveModel::darendeli;
  }
  [[nodiscard]] bool has_strength() const { return cohesion || friction_angle; }
  friend bool operator==(const LayerSoil&, const LayerSoil&) = default;
};

namespace detail {

/// Of a soil's model, under a mean effective stress in Pa and at a depth in m.
inline SoilCurves model_curves(const LayerSoil& soil, double stress, double depth) {
  switch (soil.model) {
    case CurveModel::menq:
      return MenqCurves{{stress, soil.uniformity, soil.grain_size}};
    case CurveModel::vucetic_dobry:
      return vucetic_dobry_curves(soil.plasticity_index);
    case CurveModel::seed_idriss:
      return seed_idriss_curves();
    case CurveModel::epri:
      return epri_curves(depth);
    case CurveModel::epri_clay:
      return epri_clay_curves(soil.plasticity_index);
    case CurveModel::peninsular:
      return peninsular_curves(depth);
    case CurveModel::darendeli:
      break;
  }
  return DarendeliCurves{{stress, soil.plasticity_index, soil.ocr}};
}

/// Where G/Gmax is a half; 1 if it never falls so far.
inline double reference_strain_of(const SoilCurves& curves) {
  return bisect_in_logarithm(1e-10, 1, [&](double strain) { return curves(strain).modulus_ratio > 0.5; });
}

inline void require_valid_soil(const LayerSoil& soil, const NamedCurves& measured) {
  require_within("the plasticity index", soil.plasticity_index, 0, 1000);
  require_within("OCR", soil.ocr, 1, 1000);
  if (soil.k0) require_within("K0", *soil.k0, 0, 10);
  if (soil.reference_strain) require_reference_strain(*soil.reference_strain);
  if (soil.has_strength()) {
    require(require_non_negative("the cohesion", soil.cohesion.value_or(0)) +
                    friction(1, soil.friction_angle.value_or(0)) >
                0,
            "the strength is 0; leave it out if it is not known");
  }
  if (!soil.curves && !soil.linear) static_cast<void>(model_curves(soil, atmosphere, 0));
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

  [[nodiscard]] LayerSoil soil(const Layer& layer) const { return soils_[number_of(layer)]; }

  /// The same site with random curves. Layers whose LayerSoil is equal share a draw.
  [[nodiscard]] SoilSite with_random_curves(const CurveVariation& variation, Seed seed, Index number) const {
    SoilSite site = *this;
    site.scatter_ = variation.model;
    site.scores_.clear();
    for (const LayerSoil& soil : soils_) {
      const Index first = std::ranges::find(soils_, soil) - soils_.begin();
      site.scores_.push_back(soil.linear ? CurveScores{} : draw_curve_scores(variation, seed, number, first));
    }
    return site;
  }

  [[nodiscard]] bool has_random_curves() const { return !scores_.empty(); }

  /// Those of the layer's soil; 0 unless the curves are random.
  [[nodiscard]] CurveScores scores(const Layer& layer) const {
    return has_random_curves() ? scores_[number_of(layer)] : CurveScores{};
  }

  /// Any curves, moved by the scores of the layer's soil.
  [[nodiscard]] SoilCurves varied(const Layer& layer, SoilCurves median) const {
    return has_random_curves() ? varied_curves(std::move(median), scores(layer), scatter_) : median;
  }

  /// The curves of a layer whose middle is at a depth in m; none if it is linear. A model's start from the
  /// layer's own damping, and measured ones are taken as they are.
  SoilCurves operator()(const Layer& layer, double depth) const {
    const SoilCurves median = median_curves(layer, depth);
    if (!median || soils_[layer.material].curves) return varied(layer, median);
    return varied(layer, [median, least = median(0).damping, start = layer.damping](double strain) {
      const auto [ratio, damping] = median(strain);
      return CyclicProperties{ratio, std::max(damping - least + start, 0.0)};
    });
  }

  /// The same as they were published or measured, whatever the layer's damping and the scores.
  [[nodiscard]] SoilCurves median_curves(const Layer& layer, double depth) const {
    const LayerSoil& own = soils_[number_of(layer)];
    if (own.linear) return {};
    if (own.curves) return measured_.at(*own.curves);
    SoilCurves generic = detail::model_curves(own, mean_stress(own, depth), depth);
    if (!own.reference_strain) return generic;
    const double stretch = detail::reference_strain_of(generic) / *own.reference_strain;
    return [generic = std::move(generic), stretch](double strain) { return generic(stretch * strain); };
  }

  /// The effective one at a depth in m, Pa.
  [[nodiscard]] double vertical_stress(double depth) const {
    return vertical_effective_stress(profile_, std::max(depth, shallowest), ground_);
  }

  /// As given, Pa. Else estimated_strength(), or the stress of the soil's curves at 1% strain if that is
  /// more, as it is in rock. A linear layer's is infinite.
  [[nodiscard]] double strength(const Layer& layer, double depth) const {
    constexpr double failing = 0.01;
    const LayerSoil& own = soils_[number_of(layer)];
    const double stress = vertical_stress(depth);
    if (own.has_strength())
      return own.cohesion.value_or(0) + detail::friction(stress, own.friction_angle.value_or(0));
    if (own.linear || own.reference_strain == INFINITY) return INFINITY;
    return std::max(estimated_strength({layer.vs, stress, own.ocr}),
                    layer.shear_modulus() * failing * median_curves(layer, depth)(failing).modulus_ratio);
  }

  /// More stress than the layer can carry, Pa: its given strength, or the estimate for the densest gravel.
  /// That of rock, or of a linear layer, is infinite.
  [[nodiscard]] double plausible_strength(const Layer& layer, double depth) const {
    constexpr double densest = 45, rock = 760;  // degrees, m/s
    const LayerSoil& own = soils_[number_of(layer)];
    if (own.has_strength()) return strength(layer, depth);
    if (own.linear || layer.vs > rock) return INFINITY;
    return estimated_strength({layer.vs, vertical_stress(depth), own.ocr, densest});
  }

  /// Darendeli's curves for the layer's plasticity index and OCR, under the stress at that depth.
  [[nodiscard]] DarendeliCurves darendeli(const Layer& layer, double depth) const {
    const LayerSoil& own = soils_[number_of(layer)];
    return DarendeliCurves{{mean_stress(own, depth), own.plasticity_index, own.ocr}};
  }

 private:
  static constexpr double shallowest = 0.05;  // m; the models' equations have no limit at the surface

  [[nodiscard]] Index number_of(const Layer& layer) const {
    detail::require(layer.material >= 0 && layer.material < profile_.size(), "a layer's material is ",
                    layer.material, ", and the site has ", profile_.size(), " soils");
    return layer.material;
  }

  [[nodiscard]] double mean_stress(const LayerSoil& soil, double depth) const {
    return mean_effective_stress(profile_, std::max(depth, shallowest),
                                 {ground_.water_table, soil.k0.value_or(ground_.k0)});
  }

  static Profile numbered(const Profile& profile) {
    Index next = 0;
    return apply_rule(profile, [&](Layer& layer, double /*depth*/) { layer.material = next++; });
  }

  Profile profile_;
  std::vector<LayerSoil> soils_;
  GroundConditions ground_;
  NamedCurves measured_;
  CurveScatter scatter_{};
  std::vector<CurveScores> scores_;  // by soil
};

}  // namespace seisfield
