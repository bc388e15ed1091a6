// The reversal rule of Davidenkov and Mkz, for any backbone.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include <seisfield/soil/detail/bisection.hpp>
#include <seisfield/soil/detail/springs.hpp>

namespace seisfield {

/// The Material of Pyke. In its state, `aim` is the factor by which the branch stretches the backbone.
template <Backbone B>
class PykeMaterial {
 public:
  using State = HysteresisState<double>;

  explicit PykeMaterial(B backbone) : backbone_{std::move(backbone)} {
    constexpr Index parts = 1000;  // enough to leave only a fall or a steepening as error
    constexpr double most_error = 0.01;
    static_cast<void>(detail::springs_of(backbone_, parts, most_error));
  }

  [[nodiscard]] double shear_modulus() const { return backbone_.shear_modulus(); }

  [[nodiscard]] MaterialUpdate<State> update(const State& old, double increment) const noexcept {
    State state = old;
    state.strain += increment;
    if (!std::isfinite(state.strain)) return {state, NAN, 0};
    const double moved = state.strain - old.strain;
    if (moved != 0) state.direction = moved > 0 ? 1 : -1;
    const double sign = state.direction;
    if (moved * old.direction < 0) {
      state.reversal_strain = old.strain;
      state.reversal_stress = old.stress;
      state.aim = stretch_to_reach(old.peak_strain - sign * old.strain, old.peak_stress - sign * old.stress);
    }
    const bool virgin = sign * state.strain >= state.peak_strain;
    const double stretch = virgin ? 1 : state.aim;
    const double along = sign * (state.strain - (virgin ? 0 : state.reversal_strain)) / stretch;
    if (along <= 0) return {state, state.stress, shear_modulus()};
    const double stress = backbone_.stress(along);
    if (virgin) {
      state.peak_strain = along;
      state.peak_stress = stress;
    }
    state.stress =
        sign *
        (virgin ? stress : std::min(sign * state.reversal_stress + stretch * stress, state.peak_stress));
    constexpr double step = 1e-6;  // of a forward difference, as a share of the strain
    const double tangent = (backbone_.stress((1 + step) * along) - stress) / (step * along);
    return {state, state.stress, std::clamp(tangent, 0.0, shear_modulus())};
  }

 private:
  /// A secant never rises with strain, so bisection finds the strain at which it is rise / length.
  [[nodiscard]] double stretch_to_reach(double length, double rise) const {
    if (!(length > 0)) return 1;
    const auto is_stiffer = [&](double strain) { return backbone_.stress(strain) * length > rise * strain; };
    return length / detail::bisect_in_logarithm(1e-15, 1e6, is_stiffer);
  }

  B backbone_;
};

/// The ReversalRule by which a branch is the backbone, stretched so as to aim at the point of largest strain
/// so far (Pyke 1979; Liu 2018, section 4.2). Only the last reversal is remembered.
struct Pyke {
  template <Backbone B>
  [[nodiscard]] PykeMaterial<B> material(const B& backbone) const {
    return PykeMaterial<B>{backbone};
  }
};

}  // namespace seisfield
