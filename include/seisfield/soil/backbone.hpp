// Backbones: the stress of a soil that is sheared one way from rest.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <utility>

#include <seisfield/soil/curves.hpp>

namespace seisfield {

/// `stress(strain)` is asked for strains > 0, and must not throw. It starts with the slope `shear_modulus()`,
/// never falls, and never steepens. hysteretic() joins it to a reversal rule.
template <class B>
concept Backbone = std::copy_constructible<B> && requires(const B& backbone, double strain) {
  { backbone.shear_modulus() } -> std::convertible_to<double>;
  { backbone.stress(strain) } -> std::convertible_to<double>;
};

/// The first loading of any Material: `BackboneOf{Davidenkov{modulus, shape}}`.
template <Material M>
class BackboneOf {
 public:
  explicit BackboneOf(M material) : material_{std::move(material)} {}

  [[nodiscard]] double shear_modulus() const { return material_.shear_modulus(); }
  [[nodiscard]] double stress(double strain) const {
    return material_.update({}, static_cast<decltype(material_.shear_modulus())>(strain)).stress;
  }

 private:
  M material_;
};

/// The backbone whose secant modulus follows a modulus-reduction curve.
class CurveBackbone {
 public:
  CurveBackbone(double shear_modulus, SoilCurves curves)
      : modulus_{detail::require_positive("shear_modulus", shear_modulus)}, curves_{std::move(curves)} {
    detail::require(curves_ != nullptr, "the curves are empty");
  }

  [[nodiscard]] double shear_modulus() const { return modulus_; }

  /// Measured ratios scatter a little above 1, and count as 1.
  [[nodiscard]] double stress(double strain) const {
    return modulus_ * strain * std::min(curves_(strain).modulus_ratio, 1.0);
  }

 private:
  double modulus_;
  SoilCurves curves_;
};

/// The parameters of GqhBackbone. With these defaults it is the hyperbola.
struct GqhShape {
  double strength = 0;  ///< In the unit of the shear modulus.
  double theta1 = 0, theta2 = 0, theta3 = 1, theta4 = 1, theta5 = 1;
};

/// The general quadratic/hyperbolic backbone of Groholski et al. (2016), which tends to its strength.
class GqhBackbone {
 public:
  GqhBackbone(double shear_modulus, const GqhShape& shape)
      : modulus_{detail::require_positive("shear_modulus", shear_modulus)}, shape_{shape} {
    detail::require_positive("strength", shape.strength);
    detail::require_positive("theta3", shape.theta3);
    detail::require_positive("theta4", shape.theta4);
    detail::require_positive("theta5", shape.theta5);
    detail::require(
        std::isfinite(shape.theta1 + shape.theta2) && shape.theta1 <= 1 && shape.theta1 + shape.theta2 <= 1,
        "theta1 is ", shape.theta1, " and theta2 ", shape.theta2, "; theta1 and their sum must be at most 1");
  }

  [[nodiscard]] double shear_modulus() const { return modulus_; }

  [[nodiscard]] double stress(double strain) const {
    const double x = strain * modulus_ / shape_.strength;
    const double grown = shape_.theta4 * std::pow(x / shape_.theta3, shape_.theta5);
    const double theta = shape_.theta1 + shape_.theta2 * grown / (1 + grown);
    return shape_.strength * 2 * x / (1 + x + std::sqrt((1 - x) * (1 - x) + 4 * (1 - theta) * x));
  }

 private:
  double modulus_;
  GqhShape shape_;
};

struct StrengthLimit {
  double strength = 0;        ///< In the unit of the shear modulus.
  double transition = 0.003;  ///< The strain up to which the backbone stays as it is.
};

/// Any backbone, continued past a transition by the hyperbola that has its slope there and tends to the
/// strength (Yee et al. 2013).
template <Backbone B>
class WithStrength {
 public:
  WithStrength(B backbone, const StrengthLimit& limit)
      : backbone_{std::move(backbone)},
        transition_{detail::require_positive("transition", limit.transition)},
        start_{backbone_.stress(transition_)},
        room_{detail::require_positive("strength", limit.strength) - start_} {
    detail::require(room_ > 0, "the strength is ", limit.strength, ", but the stress at the transition is ",
                    start_, " already; take an earlier transition");
    constexpr double nearby = 0.99;
    // Measured curves may have levelled off. This is the least that Darendeli's slope is of its secant.
    constexpr double least_slope = 0.08;
    slope_ =
        std::max((start_ - backbone_.stress(nearby * transition_)) / (1 - nearby), least_slope * start_) /
        transition_;
  }

  [[nodiscard]] double shear_modulus() const { return backbone_.shear_modulus(); }

  [[nodiscard]] double stress(double strain) const {
    if (strain <= transition_) return backbone_.stress(strain);
    const double straight = slope_ * (strain - transition_);
    return start_ + straight / (1 + straight / room_);
  }

 private:
  B backbone_;
  double transition_, start_, room_, slope_ = 0;
};

/// Says how a soil unloads and reloads: `rule.material(backbone)` is a Material with that backbone.
template <class R, class B>
concept ReversalRule = Backbone<B> && requires(const R& rule, const B& backbone) {
  { rule.material(backbone) } -> Material;
};

/// The Material with this backbone and rule: `hysteretic(backbone, ExtendedMasing{})`.
template <Backbone B, ReversalRule<B> R>
auto hysteretic(const B& backbone, const R& rule) {
  return rule.material(backbone);
}

}  // namespace seisfield
