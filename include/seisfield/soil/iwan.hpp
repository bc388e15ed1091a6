// A soil for implicit 2D and 3D solvers: von Mises yield surfaces, nested in the space of deviatoric strain.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <memory>
#include <numbers>
#include <span>

#include <seisfield/soil/masing.hpp>
#include <seisfield/soil/multiaxial.hpp>

namespace seisfield {

/// d stress(i) / d strain(j), for the components of a SymmetricTensor. For engineering shear strains, halve
/// the last three columns; it is then symmetric.
using TensorTangent = Eigen::Matrix<double, 6, 6>;

/// How a soil follows its initial mean effective stress p.
struct PressureDependence {
  double reference_stress = 0;    ///< The p at which the soil is as given, in the unit of its modulus.
  double modulus_exponent = 0.5;  ///< The moduli grow as p to this power,
  double strength_exponent = 1;   ///< and the stress at which each surface yields as p to this.
  double least_share = 0.01;  ///< Of the reference: p counts as no less, so the surface keeps some strength.
};

/// Each spring of a SpringMaterial as a yield surface (Iwan 1967), with a constant bulk modulus. Along any
/// straight deviatoric path it is that material. Its stress is continuous in the trial strain, and its
/// tangent is that of the update itself, so Newton's method converges quadratically. Cheap to copy.
class Iwan {
  static constexpr std::size_t springs = SpringMaterial::springs, axes = 5;

 public:
  /// All zeros is the virgin state.
  struct State {
    /// Each spring's elastic strain along each deviatoric axis in turn, then the volumetric strain, and last
    /// the largest equivalent shear strain so far, sqrt(2 e:e).
    static constexpr std::size_t size = axes * springs + 2;
    std::array<double, size> reals{};

    [[nodiscard]] double peak_strain() const noexcept { return reals.back(); }
    [[nodiscard]] std::array<double, size> packed() const noexcept { return reals; }
    static State unpacked(std::span<const double, size> given) noexcept {
      State state;
      std::ranges::copy(given, state.reals.begin());
      return state;
    }
  };

  struct Update {
    State state;
    SymmetricTensor stress;  ///< Since the virgin state, so add any initial stress. It has the viscous part.
    TensorTangent tangent;   ///< After no movement it is the elastic one.
  };

  /// `Iwan{hysteretic(backbone, ExtendedMasing{})}`
  explicit Iwan(const SpringMaterial& shear, const MultiaxialOptions& options = {})
      : springs_{std::make_shared<const detail::SpringTable>(spring_table(shear))},
        bulk_ratio_{detail::bulk_over_shear_modulus(options.poisson_ratio)},
        beta_{detail::require_non_negative("beta", options.beta)} {}

  [[nodiscard]] double shear_modulus() const { return stiffer_ * springs_->modulus; }
  [[nodiscard]] double bulk_modulus() const { return bulk_ratio_ * shear_modulus(); }
  [[nodiscard]] double backbone_error() const { return springs_->error; }

  /// The same shape with its moduli and its strength multiplied, as for one point of a random field.
  [[nodiscard]] Iwan scaled(double modulus_factor, double strength_factor) const {
    Iwan other = *this;
    other.stiffer_ *= detail::require_positive("the factor on the modulus", modulus_factor);
    other.later_ *= detail::require_positive("the factor on the strength", strength_factor) / modulus_factor;
    return other;
  }

  /// At a point's initial mean effective stress, which is positive in compression.
  [[nodiscard]] Iwan at_mean_stress(double stress, const PressureDependence& dependence) const {
    const double share =
        std::max(detail::require_finite("the mean stress", stress) /
                     detail::require_positive("reference_stress", dependence.reference_stress),
                 detail::require_positive("least_share", dependence.least_share));
    return scaled(
        std::pow(share, detail::require_within("modulus_exponent", dependence.modulus_exponent, 0, 1)),
        std::pow(share, detail::require_within("strength_exponent", dependence.strength_exponent, 0, 1)));
  }

  /// A time step of 0, in s, leaves out the viscous stress, as a static step needs.
  [[nodiscard]] Update update(const State& state, const SymmetricTensor& increment,
                              double time_step = 0) const noexcept {
    Update next;  // NOLINT(cppcoreguidelines-pro-type-member-init): advance sets all of it
    next.stress = advance(state.reals, next.state.reals, increment, time_step, &next.tangent);
    return next;
  }

  /// The same on the caller's memory, and faster without the tangent. `before` may be `after`.
  SymmetricTensor advance(std::span<const double, State::size> before, std::span<double, State::size> after,
                          const SymmetricTensor& increment, double time_step,
                          TensorTangent* tangent = nullptr) const noexcept {
    const Deviator moved = deviator_of(increment);
    const double swelling = increment[0] + increment[1] + increment[2];
    const double volume = before[volume_place] + swelling, peak = before.back();
    Shear shear = tangent != nullptr ? slip<true>(before, after, moved) : slip<false>(before, after, moved);
    after[volume_place] = volume;
    after.back() = add_returning(after, peak, shear);

    const double viscous = time_step > 0 ? beta_ / time_step : 0, modulus = shear_modulus();
    for (std::size_t a = 0; a < axes; ++a)
      shear.stress[a] = stiffer_ * shear.stress[a] + viscous * modulus * moved[a];
    if (tangent != nullptr) {
      for (int j = 0; j < 6; ++j) {
        SymmetricTensor unit = SymmetricTensor::Zero();
        unit[j] = 1;
        const Deviator along = deviator_of(unit);
        Deviator change{};
        for (std::size_t a = 0; a < axes; ++a) {
          change[a] = (stiffer_ * shear.isotropic + viscous * modulus) * along[a];
          for (std::size_t b = 0; b < axes; ++b) change[a] -= stiffer_ * shear.along_flow[a][b] * along[b];
        }
        const SymmetricTensor column = tensor_of(change, j < 3 ? (1 + viscous) * bulk_modulus() : 0);
        std::copy_n(column.data(), 6, &(*tangent)(0, j));
      }
    }
    return tensor_of(shear.stress, bulk_modulus() * (volume + viscous * swelling));
  }

 private:
  /// Orthogonal components, whose length is the engineering strain or the stress of a simple shear.
  using Deviator = std::array<double, axes>;

  /// The tangent is `isotropic` times the identity, less `along_flow`.
  struct Shear {
    Deviator stress{};
    double isotropic = 0;
    std::array<Deviator, axes> along_flow{};
  };

  static constexpr std::size_t volume_place = axes * springs;
  static constexpr double least_square = 1e-300;  // a divisor, where a spring is slack

  static Deviator deviator_of(const SymmetricTensor& e) {
    return {e[0] - e[1], (2 * e[2] - e[0] - e[1]) * std::numbers::inv_sqrt3, 2 * e[3], 2 * e[4], 2 * e[5]};
  }

  static SymmetricTensor tensor_of(const Deviator& s, double mean) {
    const double third = s[1] * std::numbers::inv_sqrt3;
    return SymmetricTensor{mean + s[0] - third, mean - s[0] - third, mean + 2 * third, s[2], s[3], s[4]};
  }

  /// Returns each spring radially to its surface, a pack of springs at a time.
  template <bool WithTangent>
  [[gnu::flatten]] Shear slip(std::span<const double, State::size> before,
                              std::span<double, State::size> after, const Deviator& moved) const {
    using detail::load_pack, detail::Pack;
    constexpr double on_surface = 1 - 1e-10;  // a spring that rounding alone has moved is still elastic
    std::array<Pack, axes> stress{};
    std::array<std::array<Pack, axes>, axes> along_flow{};
    Pack isotropic{};
    for (std::size_t i = 0; i < springs; i += detail::pack_width) {
      std::array<Pack, axes> trial{};
      Pack square = Pack{} + least_square;
#pragma GCC unroll 5
      for (std::size_t a = 0; a < axes; ++a) {
        trial[a] = load_pack(&before[a * springs + i]) + moved[a];
        square += trial[a] * trial[a];
      }
      const Pack per_length = 1 / detail::lane_sqrt(square),
                 room = later_ * load_pack(&springs_->yield_strain[i]) * per_length;
      const Pack kept = room < 1 ? room : Pack{} + 1, secant = kept * load_pack(&springs_->slipping[i]);
      const Pack flow = room < on_surface ? secant * per_length * per_length : Pack{};
      isotropic += secant;
#pragma GCC unroll 5
      for (std::size_t a = 0; a < axes; ++a) {
        detail::store_pack(&after[a * springs + i], kept * trial[a]);
        stress[a] += secant * trial[a];
#pragma GCC unroll 5
        for (std::size_t b = 0; b < (WithTangent ? a + 1 : 0); ++b)
          along_flow[a][b] += flow * trial[a] * trial[b];
      }
    }
    Shear sum{.isotropic = detail::lane_sum(isotropic)};
    for (std::size_t a = 0; a < axes; ++a) {
      sum.stress[a] = detail::lane_sum(stress[a]);
      for (std::size_t b = 0; WithTangent && b <= a; ++b)
        sum.along_flow[a][b] = sum.along_flow[b][a] = detail::lane_sum(along_flow[a][b]);
    }
    return sum;
  }

  /// Adds the part that depends on the strain alone, and returns the new peak of that strain.
  double add_returning(std::span<const double, State::size> state, double old_peak, Shear& shear) const {
    Deviator strain{};
    double square = least_square;
    for (std::size_t a = 0; a < axes; ++a) {
      strain[a] = state[(a + 1) * springs - 1];
      square += strain[a] * strain[a];
    }
    const double length = std::sqrt(square), peak = std::max(old_peak, length);
    if (!springs_->has_returning) return peak;
    const auto [stress, slope] = springs_->returning_part(length / later_, peak / later_);
    const double secant = stress * later_ / length;
    shear.isotropic += secant;
    for (std::size_t a = 0; a < axes; ++a) {
      shear.stress[a] += secant * strain[a];
      for (std::size_t b = 0; b < axes; ++b)
        shear.along_flow[a][b] += (secant - slope) * (strain[a] * strain[b] / square);
    }
    return peak;
  }

  std::shared_ptr<const detail::SpringTable> springs_;
  double bulk_ratio_, beta_;
  double stiffer_ = 1, later_ = 1;  // factors on each spring's stiffness and on its yield strain
};

}  // namespace seisfield
