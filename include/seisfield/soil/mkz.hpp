#pragma once

#include <cmath>

#include <seisfield/soil/detail/hysteresis.hpp>

namespace seisfield {

/// The backbone is G gamma / (1 + beta (|gamma| / reference_strain)^s).
struct MkzShape {
  double beta = 1;
  double s = 0.919;             ///< In [0.1, 1]. The default is Darendeli's.
  double reference_strain = 0;  ///< A ratio (not percent). Infinity makes the material linear.
};

/// The modified hyperbolic (Kondner-Zelasko) Material, with the reversal rule of Davidenkov.
template <std::floating_point Scalar = double>
class Mkz : public detail::Hysteretic<detail::HyperbolicSecant, Scalar> {
 public:
  Mkz(Scalar shear_modulus, const MkzShape& shape)
      : detail::Hysteretic<detail::HyperbolicSecant, Scalar>{{shear_modulus, half_strain(shape), shape.s, 1}},
        shape_{shape} {}

  [[nodiscard]] const MkzShape& shape() const& { return shape_; }
  [[nodiscard]] MkzShape shape() const&& { return shape_; }

 private:
  /// Where the secant modulus has halved.
  static double half_strain(const MkzShape& shape) {
    detail::require_within("MKZ's s", shape.s, 0.1, 1);
    detail::require_within("MKZ's beta", shape.beta, 1e-6, 1e6);
    return detail::require_reference_strain(shape.reference_strain) * std::pow(shape.beta, -1 / shape.s);
  }

  MkzShape shape_;
};

}  // namespace seisfield
