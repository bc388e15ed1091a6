// Vp, density and damping for a layer of which only Vs is measured or drawn.
#pragma once

#include <cmath>
#include <concepts>
#include <optional>
#include <utility>
#include <vector>

#include <seisfield/soil/profile_sampler.hpp>

namespace seisfield {

/// The rule of Youssef et al. (2024): a fixed density, damping and Vp/Vs. The defaults are their sediments',
/// with Q = 25.
struct FixedProperties {
  double density = 1800;               ///< kg/m^3
  double damping = 0.02;               ///< A ratio, 1 / (2 Q).
  std::optional<double> vp_over_vs{};  ///< They take 4.2 in soft soil, 3.5 in stiff soil and 1.9 in rock.

  [[nodiscard]] Layer layer(double thickness, double vs) const {
    return {thickness, vs, density, damping, vp_over_vs ? std::optional{*vp_over_vs * vs} : std::nullopt};
  }
};

/// A density in kg/m^3 for ground of which only Vs is known, in m/s (Boore 2016).
inline double density_from_vs(double vs) {
  const double kms = detail::require_within("vs", vs, 1, 5000) / 1000;
  if (kms < 0.3) return 1000 * (1 + 1.53 * std::pow(kms, 0.85) / (0.35 + 1.889 * std::pow(kms, 1.7)));
  const double vp =
      0.9409 + kms * (2.0947 + kms * (-0.8206 + kms * (0.2683 - 0.0251 * kms)));  // Brocher (2005)
  return 1740 * std::pow(vp, 0.25);                                               // Gardner et al. (1974)
}

namespace detail {

/// The same material at another Vs: density, damping and Vp/Vs stay.
inline Layer with_vs(Layer layer, double vs) {
  if (layer.vp) *layer.vp *= vs / layer.vs;
  layer.vs = vs;
  return layer;
}

}  // namespace detail

/// The profile after `rule(layer, depth)` has edited each layer above the half-space. The depth is that of
/// the layer's middle, m.
template <std::invocable<Layer&, double> Rule>
Profile apply_rule(const Profile& profile, const Rule& rule) {
  std::vector<Layer> layers = profile.layers();
  double top = 0;
  for (Layer& layer : layers) {
    const double thickness = layer.thickness;
    rule(layer, top + thickness / 2);
    top += thickness;
  }
  return {std::move(layers), profile.half_space()};
}

/// A ProfileSampler whose realizations pass through the caller's rule, as in apply_rule:
/// `WithRule{sampler, [](Layer& layer, double) { layer.damping = 5 / layer.vs; }}` makes Q = Vs / 10.
template <ProfileSampler S, std::invocable<Layer&, double> Rule>
class WithRule {
 public:
  WithRule(S sampler, Rule rule) : sampler_{std::move(sampler)}, rule_{std::move(rule)} {}

  [[nodiscard]] Profile realization(Seed seed, Index number) const {
    return apply_rule(sampler_.realization(seed, number), rule_);
  }

 private:
  S sampler_;
  Rule rule_;
};

}  // namespace seisfield
