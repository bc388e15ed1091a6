// A simple-shear law under any strain, for 2D and 3D solvers.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <span>
#include <type_traits>
#include <utility>

#include <seisfield/core/types.hpp>
#include <seisfield/soil/material.hpp>

namespace seisfield {

/// Components 11, 22, 33, 12, 23, 31. A shear strain is the tensor's own: half the engineering strain.
using SymmetricTensor = Eigen::Vector<double, 6>;

/// The history of a Multiaxial material. All zeros is the virgin state.
struct MultiaxialState {
  SymmetricTensor strain = SymmetricTensor::Zero();           ///< Deviatoric.
  SymmetricTensor reversal_strain = SymmetricTensor::Zero();  ///< Where the present branch began.
  SymmetricTensor stress = SymmetricTensor::Zero();  ///< Deviatoric, less the initial and the viscous.
  SymmetricTensor viscous_stress = SymmetricTensor::Zero();
  double peak_strain = 0;     ///< The largest equivalent shear strain, sqrt(2 e:e).
  double peak_stress = 0;     ///< The backbone's stress there.
  HysteresisState<> shear{};  ///< The simple-shear law along the present branch.

  static constexpr std::size_t size = 26 + HysteresisState<>::size;

  /// The members in the order above.
  [[nodiscard]] std::array<double, size> packed() const noexcept {
    std::array<double, size> reals{};
    double* next = reals.data();
    for (const auto* tensor : {&strain, &reversal_strain, &stress, &viscous_stress})
      next = std::copy_n(tensor->data(), 6, next);
    *next++ = peak_strain;
    *next++ = peak_stress;
    std::ranges::copy(shear.packed(), next);
    return reals;
  }

  static MultiaxialState unpacked(std::span<const double, size> reals) noexcept {
    const auto tensor = [&](std::size_t first) { return SymmetricTensor{&reals[first]}; };
    return {tensor(0),
            tensor(6),
            tensor(12),
            tensor(18),
            reals[24],
            reals[25],
            HysteresisState<>::unpacked(reals.subspan<26>())};
  }
};

namespace detail {

inline double bulk_over_shear_modulus(double poisson_ratio) {
  require(poisson_ratio > -1 && poisson_ratio < 0.5, "poisson_ratio is ", poisson_ratio,
          "; it must lie in (-1, 0.5)");
  return 2 * (1 + poisson_ratio) / (3 * (1 - 2 * poisson_ratio));
}

}  // namespace detail

struct MultiaxialOptions {
  double poisson_ratio = 0.3;  ///< At small strain. The bulk modulus that follows from it stays constant.
  double beta = 0;             ///< s. The viscous stress is beta D strain-rate (Liu 2018, eq. 4.8).
};

struct MultiaxialUpdate {
  MultiaxialState state;
  SymmetricTensor stress_increment;  ///< Add it to the stress, so that an initial stress carries.
};

namespace detail {

/// The same two for a law whose state only the law itself can set.
template <class ShearState>
struct DrivenState {
  SymmetricTensor strain = SymmetricTensor::Zero();
  SymmetricTensor reversal_strain = SymmetricTensor::Zero();
  SymmetricTensor stress = SymmetricTensor::Zero();
  SymmetricTensor viscous_stress = SymmetricTensor::Zero();
  double peak_strain = 0;
  double peak_stress = 0;
  ShearState shear{};
  double shear_strain = 0, shear_stress = 0;  // where the law stands
  double sense = 1;                           // the sign of its increments along the present branch
};

template <class ShearState>
struct DrivenUpdate {
  DrivenState<ShearState> state;
  SymmetricTensor stress_increment;
};

}  // namespace detail

/// An isotropic material whose shear modulus follows a hysteretic law of the equivalent shear strain: the
/// distance from the last reversal in the space of deviatoric strain. Along any straight path in that space
/// it is the simple-shear law exactly. `Multiaxial{Davidenkov{...}, {.poisson_ratio = 0.35}}`
template <Material M>
class Multiaxial {
  static_assert(std::same_as<decltype(std::declval<const M&>().shear_modulus()), double>,
                "Multiaxial needs a material in double: small increments would be lost in float");
  static constexpr bool restarts = std::same_as<typename M::State, HysteresisState<>>;

 public:
  /// `State{}` is the virgin one. A material with a state of its own gets types with the same members.
  using State = std::conditional_t<restarts, MultiaxialState, detail::DrivenState<typename M::State>>;
  using Update = std::conditional_t<restarts, MultiaxialUpdate, detail::DrivenUpdate<typename M::State>>;

  explicit Multiaxial(M material, const MultiaxialOptions& options = {})
      : material_{std::move(material)}, beta_{detail::require_non_negative("beta", options.beta)} {
    bulk_modulus_ = material_.shear_modulus() * detail::bulk_over_shear_modulus(options.poisson_ratio);
  }

  /// D strain, with the small-strain moduli.
  [[nodiscard]] SymmetricTensor elastic_stress(const SymmetricTensor& strain) const noexcept {
    return isotropic_stress(strain, deviator(strain), material_.shear_modulus());
  }

  /// `time_step` is in s, and must be > 0 if beta is.
  [[nodiscard]] Update update(const State& old, const SymmetricTensor& strain_increment,
                              double time_step) const noexcept {
    State state = old;
    const SymmetricTensor step = deviator(strain_increment);
    // What rounding leaves of a change of volume must not count as a reversal, and no square may underflow.
    constexpr double rounding = 1e-14, least_step = 1e-100;
    if (!(strain_size(step) <= rounding * strain_size(strain_increment) + least_step)) distort(state, step);
    state.viscous_stress = (beta_ > 0 ? beta_ / time_step : 0) * elastic_stress(strain_increment);
    const SymmetricTensor change = (state.stress - old.stress) + (state.viscous_stress - old.viscous_stress);
    return {state, isotropic_stress(strain_increment, step, 0) + change};
  }

 private:
  /// A difference of strains under this part of their size has lost too many digits to be used.
  static constexpr double resolution = 1e-9;

  static double contract(const SymmetricTensor& a, const SymmetricTensor& b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + 2 * (a[3] * b[3] + a[4] * b[4] + a[5] * b[5]);
  }

  /// The engineering strain of a simple shear of this size.
  static double strain_size(const SymmetricTensor& strain) { return std::sqrt(2 * contract(strain, strain)); }

  static SymmetricTensor deviator(SymmetricTensor tensor) {
    const double mean = (tensor[0] + tensor[1] + tensor[2]) / 3;
    for (Index i = 0; i < 3; ++i) tensor[i] -= mean;
    return tensor;
  }

  [[nodiscard]] SymmetricTensor isotropic_stress(const SymmetricTensor& strain,
                                                 const SymmetricTensor& distortion,
                                                 double shear_modulus) const {
    SymmetricTensor stress = 2 * shear_modulus * distortion;
    for (Index i = 0; i < 3; ++i) stress[i] += bulk_modulus_ * (strain[0] + strain[1] + strain[2]);
    return stress;
  }

  void distort(State& state, const SymmetricTensor& step) const {
    if (contract(state.strain - state.reversal_strain, step) < 0) reverse(state, step);
    const SymmetricTensor before = state.strain - state.reversal_strain;
    const SymmetricTensor after = before + step;
    const double distance = strain_size(after);
    // The difference of the two distances, without its cancellation.
    const double advance = 2 * contract(before + after, step) / (strain_size(before) + distance);
    const double modulus = advance_law(state, advance, distance);
    state.strain += step;
    state.stress += 2 * modulus * step;

    if (const double strain = strain_size(state.strain); strain > state.peak_strain) {
      state.peak_strain = strain;
      const double backbone = material_.update({}, strain).stress;
      state.peak_stress = restarts ? backbone : std::max(backbone, state.peak_stress);
    }
    const double stress = std::sqrt(contract(state.stress, state.stress) / 2);
    if (stress > state.peak_stress) state.stress *= state.peak_stress / stress;
  }

  /// Moves the law along its branch, and gives its modulus over that move.
  double advance_law(MultiaxialState& state, double advance, double distance) const {
    const auto next = material_.update(state.shear, advance);
    const bool resolved = advance > resolution * (distance + std::abs(state.shear.strain));
    const double modulus = resolved ? (next.stress - state.shear.stress) / advance : next.tangent;
    state.shear = next.state;
    return modulus;
  }

  double advance_law(detail::DrivenState<typename M::State>& state, double advance, double distance) const {
    const bool resolved = advance > resolution * (distance + std::abs(state.shear_strain));
    const double before = state.shear_stress;
    const double tangent = drive(state, state.sense * advance);
    // A law that hardens may pass its own backbone.
    state.peak_stress = std::max(state.peak_stress, std::abs(state.shear_stress));
    return resolved ? state.sense * (state.shear_stress - before) / advance : tangent;
  }

  /// Returns the law's tangent after the increment.
  double drive(detail::DrivenState<typename M::State>& state, double increment) const {
    const auto next = material_.update(state.shear, increment);
    state.shear = next.state;
    state.shear_strain += increment;
    state.shear_stress = next.stress;
    return next.tangent;
  }

  /// Starts the law afresh from the strain and stress along the new direction. Carried on from the last
  /// branch, its strain would drift without bound round a closed path with unequal sides.
  static void reverse(MultiaxialState& state, const SymmetricTensor& step) {
    const double strain = 2 * contract(state.strain, step) / strain_size(step);
    const double stress = contract(state.stress, step) / strain_size(step);
    state.reversal_strain = state.strain;
    state.shear = {.strain = strain,
                   .stress = stress,
                   .direction = -1,
                   .reversal_strain = strain,
                   .reversal_stress = stress,
                   .peak_strain = state.peak_strain,
                   .peak_stress = state.peak_stress};
  }

  /// A state that cannot be set is led to that strain instead. On a straight path it is there already.
  void reverse(detail::DrivenState<typename M::State>& state, const SymmetricTensor& step) const {
    state.reversal_strain = state.strain;
    state.sense = -state.sense;
    const double gap =
        state.sense * 2 * contract(state.strain, step) / strain_size(step) - state.shear_strain;
    if (std::abs(gap) > resolution * state.peak_strain) drive(state, gap);
  }

  M material_;
  double beta_;
  double bulk_modulus_ = 0;
};

}  // namespace seisfield
