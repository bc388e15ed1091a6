// The extended Masing rules, for any backbone.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>

#include <seisfield/core/detail/pack.hpp>
#include <seisfield/soil/detail/springs.hpp>

namespace seisfield {
namespace detail {

/// Springs in whole packs. Places that are not used come first, and hold zeros.
struct SpringTable {
  static constexpr std::size_t count = 48;

  SpringTable(const Springs& fitted, double share)
      : modulus{fitted.modulus}, error{fitted.error}, spread{share} {
    for (std::size_t i = count - fitted.each.size(); const Spring& spring : fitted.each) {
      slipping[i] = spring.slipping * spring.stiffness;
      returning[i] = spring.stiffness - slipping[i];
      has_returning = has_returning || returning[i] > 0;
      yield_strain[i++] = spring.yield_strain;
    }
  }

  /// The stress and the tangent of the parts that come back the way they went, at a size of strain. Each
  /// keeps its strength, but reaches it over no less than `spread` times the peak strain.
  [[nodiscard]] std::pair<double, double> returning_part(double strain, double peak) const {
    constexpr double least_width = 1e-100;  // a divisor, before any strain
    const double width = std::max(spread * peak, least_width), per_width = 1 / width;
    Pack stress{}, tangent{};
    for (std::size_t i = 0; i < count; i += pack_width) {
      const Pack own = load_pack(&yield_strain[i]), limit = lane_max(own, Pack{} + width);
      const Pack stiffness = load_pack(&returning[i]) * (own < width ? own * per_width : Pack{} + 1);
      stress += stiffness * (limit < strain ? limit : Pack{} + strain);
      tangent += limit > strain ? stiffness : Pack{};
    }
    return {lane_sum(stress), lane_sum(tangent)};
  }

  double modulus, error, spread;
  bool has_returning = false;
  std::array<double, count> slipping{}, returning{}, yield_strain{};
};

}  // namespace detail

/// The Material of ExtendedMasing and PartlyElastic: Iwan's (1967) springs, which need no list of reversals.
/// An update calls no function of the backbone, and is exact for an increment of any size.
class SpringMaterial {
 public:
  static constexpr std::size_t springs = detail::SpringTable::count;

  struct State {
    /// The elastic strain of each spring. The last never yields, and so holds the strain.
    std::array<double, springs> stretch{};
    double peak_strain = 0;  ///< The largest size of strain so far.

    static constexpr std::size_t size = springs + 1;

    [[nodiscard]] double strain() const noexcept { return stretch.back(); }
    [[nodiscard]] std::array<double, size> packed() const noexcept {
      std::array<double, size> reals{};
      *std::ranges::copy(stretch, reals.begin()).out = peak_strain;
      return reals;
    }
    static State unpacked(std::span<const double, size> reals) noexcept {
      State state{.peak_strain = reals.back()};
      std::ranges::copy(reals.first<springs>(), state.stretch.begin());
      return state;
    }
  };

  [[nodiscard]] double shear_modulus() const { return table_.modulus; }

  /// The largest error in the stress of first loading up to a strain of 1, as a share of the backbone's.
  [[nodiscard]] double backbone_error() const { return table_.error; }

  [[nodiscard]] MaterialUpdate<State> update(const State& state, double increment) const noexcept {
    using detail::load_pack, detail::Pack;
    MaterialUpdate<State> next{state, 0, 0};
    Pack stress{}, tangent{};
    for (std::size_t i = 0; i < springs; i += detail::pack_width) {
      const Pack limit = load_pack(&table_.yield_strain[i]), stiffness = load_pack(&table_.slipping[i]);
      const Pack trial = load_pack(&state.stretch[i]) + increment;
      const Pack stretch = trial > limit ? limit : (trial < -limit ? -limit : trial);
      detail::store_pack(&next.state.stretch[i], stretch);
      stress += stiffness * stretch;
      tangent += detail::lane_abs(trial) < limit ? stiffness : Pack{};
    }
    const double strain = state.strain() + increment;
    next.state.peak_strain = std::max(state.peak_strain, std::abs(strain));
    const auto [held, slope] = table_.has_returning
                                   ? table_.returning_part(std::abs(strain), next.state.peak_strain)
                                   : std::pair{0.0, 0.0};
    next.stress = detail::lane_sum(stress) + std::copysign(held, strain);
    next.tangent = std::min(detail::lane_sum(tangent) + slope, table_.modulus);
    return next;
  }

  explicit SpringMaterial(const detail::Springs& fitted, double spread = 0) : table_{fitted, spread} {}

  friend const detail::SpringTable& spring_table(const SpringMaterial& material) { return material.table_; }

 private:
  detail::SpringTable table_;
};

/// The ReversalRule by which a branch is the backbone at twice its size, and a loop that closes is forgotten.
/// The backbone is followed in 48 straight parts, to about 0.2% for a smooth one.
struct ExtendedMasing {
  double max_error = 0.05;  ///< A backbone that falls or steepens by more than this share is refused.

  template <Backbone B>
  [[nodiscard]] SpringMaterial material(const B& backbone) const {
    return SpringMaterial{detail::springs_of(backbone, SpringMaterial::springs, max_error)};
  }
};

}  // namespace seisfield
