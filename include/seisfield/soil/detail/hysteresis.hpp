// Pyke's loading rule as in Liu (2018), section 4.2, for one point or for a pack of them.
//
// On the backbone and on every branch, stress grows from the origin by G x distance x secant(u), where
// u = aim (length / distance)^exponent. The backbone has aim 1 and length gamma_0.
#pragma once

#include <algorithm>

#include <seisfield/core/detail/pack.hpp>
#include <seisfield/soil/material.hpp>

namespace seisfield::detail {

// A pack computes both sides of every choice, so even lanes that will be discarded must stay finite. These
// bounds see to that, and lie far beyond any strain or stress that a soil has.
inline constexpr double least_exponent = -700;    // exp underflows soon below it
inline constexpr double least_rise = 1e-300;      // a divisor, on a branch of no length
inline constexpr double least_distance = 1e-200;  // a divisor, at the very start of a branch
inline constexpr double most_remote = 1e100;      // times any aim, it does not overflow
inline constexpr double least_secant = 1e-30, most_secant = 1 - 0x1p-53;  // just inside (0, 1)

template <class Real>
struct HysteresisConstants {
  Real modulus;
  Real reference_strain;
  Real exponent;  // 2B
  Real power;     // A
};

/// secant(u) = 1 - (1 + u)^-A.
struct DavidenkovSecant {
  template <class Real>
  [[gnu::always_inline]] static Real at(Real u, Real power) {
    return -lane_expm1(lane_max(-power * lane_log1p(u), Real{} + least_exponent));
  }
  template <class Real>
  [[gnu::always_inline]] static Real inverse(Real secant, Real power) {
    return lane_expm1(-lane_log1p(-secant) / power);
  }
};

/// The same at A = 1, with no second power to take.
struct HyperbolicSecant {
  template <class Real>
  [[gnu::always_inline]] static Real at(Real u, Real /*power*/) {
    return u / (1 + u);
  }
  template <class Real>
  [[gnu::always_inline]] static Real inverse(Real secant, Real /*power*/) {
    return secant / (1 - secant);
  }
};

template <class Real>
[[gnu::always_inline]] inline auto on_backbone(const HysteresisState<Real>& state) {
  return state.direction * state.strain >= state.peak_strain;
}

template <class Real>
[[gnu::always_inline]] inline Real branch_length(const HysteresisState<Real>& state) {
  return state.peak_strain - state.direction * state.reversal_strain;
}

template <class Real>
[[gnu::always_inline]] inline Real branch_distance(const HysteresisState<Real>& state) {
  return state.direction * (on_backbone(state) ? state.strain : state.strain - state.reversal_strain);
}

/// Moves the strain, and at a reversal aims a new branch at the backbone's point of largest strain.
template <class Secant, class Real>
[[gnu::always_inline]] inline void move_strain(const HysteresisConstants<Real>& constants,
                                               HysteresisState<Real>& state, Real increment) {
  const Real from = state.strain;
  state.strain = from + increment;
  const Real moved = state.strain - from;  // an increment lost to rounding is no reversal
  const auto reversed = moved * state.direction < 0;
  state.direction = moved > 0 ? Real{} + 1 : (moved < 0 ? Real{} - 1 : state.direction);
  if (!any_lane(reversed)) return;
  state.reversal_strain = reversed ? from : state.reversal_strain;
  state.reversal_stress = reversed ? state.stress : state.reversal_stress;
  const Real rise = state.peak_stress - state.direction * state.reversal_stress;
  const Real elastic_rise = lane_max(constants.modulus * branch_length(state), Real{} + least_rise);
  // The secant lies in (0, 1) but for rounding, which decides it on a very short branch.
  const Real secant = lane_clamp(rise / elastic_rise, least_secant, most_secant);
  const Real aim = Secant::inverse(secant, constants.power);
  state.aim = reversed ? aim : state.aim;
}

/// ln(length / distance).
template <class Real>
[[gnu::always_inline]] inline Real log_remoteness(const HysteresisConstants<Real>& constants,
                                                  const HysteresisState<Real>& state) {
  const Real length = on_backbone(state) ? constants.reference_strain : branch_length(state);
  const Real distance = lane_max(branch_distance(state), Real{} + least_distance);
  return lane_log(lane_clamp(length / distance, 1 / most_remote, most_remote));
}

template <class Real>
[[gnu::always_inline]] inline Real secant_argument(const HysteresisConstants<Real>& constants,
                                                   const HysteresisState<Real>& state, Real remoteness) {
  return (on_backbone(state) ? Real{} + 1 : state.aim) * lane_exp(constants.exponent * remoteness);
}

template <class Real>
[[gnu::always_inline]] inline void settle_stress(const HysteresisConstants<Real>& constants,
                                                 HysteresisState<Real>& state, Real secant) {
  const auto virgin = on_backbone(state);
  const Real rise = constants.modulus * branch_distance(state) * secant;
  const Real onward = virgin ? rise : state.direction * state.reversal_stress + rise;
  state.peak_stress = virgin ? rise : state.peak_stress;
  state.peak_strain = virgin ? state.direction * state.strain : state.peak_strain;
  state.stress = state.direction * (onward > state.peak_stress ? state.peak_stress : onward);
}

template <class To, class From>
HysteresisState<To> state_as(const HysteresisState<From>& state) {
  std::array<To, HysteresisState<To>::size> reals{};
  std::ranges::transform(state.packed(), reals.begin(), [](From real) { return static_cast<To>(real); });
  return HysteresisState<To>::unpacked(reals);
}

/// The Material that follows this rule with one secant function. It computes in double for any Scalar.
template <class Secant, std::floating_point Scalar>
class Hysteretic {
 public:
  using State = HysteresisState<Scalar>;
  using SecantFunction = Secant;

  [[nodiscard]] Scalar shear_modulus() const { return static_cast<Scalar>(constants_.modulus); }

  /// Exact for an increment of any size. One that is not finite gives a stress that is not finite.
  [[nodiscard]] MaterialUpdate<State, Scalar> update(const State& old, Scalar increment) const noexcept {
    HysteresisState<double> state = state_as<double>(old);
    if constexpr (std::same_as<Scalar, float>) {
      move_strain<Secant>(constants_, state, double{old.strain + increment} - state.strain);
      constexpr double within_float = 1e38;  // the aim is stored as a float
      state.aim = std::min(state.aim, within_float);
    } else {
      move_strain<Secant>(constants_, state, static_cast<double>(increment));
    }
    const double u = secant_argument(constants_, state, log_remoteness(constants_, state));
    const double secant = Secant::at(u, constants_.power);
    const double bend = constants_.power * constants_.exponent * (1 - secant) * u / (1 + u);  // eqs. 4.4, 4.5
    const double tangent = branch_distance(state) == 0 ? 1 : std::max(secant - bend, 0.0);
    settle_stress(constants_, state, secant);
    return {state_as<Scalar>(state), static_cast<Scalar>(state.stress),
            static_cast<Scalar>(constants_.modulus * tangent)};
  }

  friend const HysteresisConstants<double>& hysteresis_constants(const Hysteretic& material) {
    return material.constants_;
  }

 protected:
  explicit Hysteretic(const HysteresisConstants<double>& constants) : constants_{constants} {
    require_positive("shear_modulus", constants.modulus);
    if (std::isinf(constants.reference_strain)) constants_.exponent = constants_.power = 1;  // exactly linear
  }

 private:
  HysteresisConstants<double> constants_;
};

inline double require_reference_strain(double strain) {
  require(strain > 0, "reference_strain is ", strain, "; it must be > 0");
  return strain;
}

}  // namespace seisfield::detail
