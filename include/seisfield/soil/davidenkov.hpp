#pragma once

#include <seisfield/soil/detail/hysteresis.hpp>

namespace seisfield {

/// The backbone is G gamma (1 - H), with H = (x / (1 + x))^a and x = (|gamma| / reference_strain)^(2 b).
struct DavidenkovShape {
  double a = 1.1;               ///< In [0.1, 10].
  double b = 0.39;              ///< In [0.05, 0.5].
  double reference_strain = 0;  ///< gamma_0, a ratio (not percent). Infinity makes the material linear.
};

namespace detail {

/// The ranges of A and B. The thesis's values lie well inside, but for the B above which the backbone
/// softens.
inline constexpr double least_a = 0.1, most_a = 10, least_b = 0.05, most_b = 0.5;

}  // namespace detail

/// The modified Davidenkov Material (Liu 2018, section 4.2). After a reversal the branch aims at the
/// backbone's point of largest strain so far, and beyond that point it follows the backbone.
template <std::floating_point Scalar = double>
class Davidenkov : public detail::Hysteretic<detail::DavidenkovSecant, Scalar> {
 public:
  Davidenkov(Scalar shear_modulus, const DavidenkovShape& shape)
      : detail::Hysteretic<detail::DavidenkovSecant, Scalar>{
            {shear_modulus, detail::require_reference_strain(shape.reference_strain), 2 * shape.b,
             detail::require_within("Davidenkov's A", shape.a, detail::least_a, detail::most_a)}} {
    detail::require(
        !(shape.b > detail::most_b), "Davidenkov's B is ", shape.b,
        "; above 0.5 the backbone softens, which breaks the reversal rule. A published value such "
        "as 0.78 may be 2B: halve it");
    detail::require_within("Davidenkov's B", shape.b, detail::least_b, detail::most_b);
  }

  [[nodiscard]] DavidenkovShape shape() const {
    const auto& constants = hysteresis_constants(*this);
    return {constants.power, constants.exponent / 2, constants.reference_strain};
  }
};

}  // namespace seisfield
