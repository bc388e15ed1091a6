// The extended Masing rules, for any backbone.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>

#include <seisfield/core/detail/pack.hpp>
#include <seisfield/soil/detail/springs.hpp>

namespace seisfield {

/// The Material of ExtendedMasing and PartlyElastic: Iwan's (1967) springs, which need no list of reversals.
/// An update calls no function of the backbone, and is exact for an increment of any size.
class SpringMaterial {
 public:
  static constexpr std::size_t springs = 48;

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

  [[nodiscard]] double shear_modulus() const { return modulus_; }

  /// The largest error in the stress of first loading up to a strain of 1, as a share of the backbone's.
  [[nodiscard]] double backbone_error() const { return error_; }

  [[nodiscard]] MaterialUpdate<State> update(const State& state, double increment) const noexcept {
    using detail::load_pack, detail::Pack;
    MaterialUpdate<State> next{state, 0, 0};
    const double strain = state.strain() + increment;
    next.state.peak_strain = std::max(state.peak_strain, std::abs(strain));
    constexpr double least_width = 1e-100;  // a divisor, before any strain
    const double width = std::max(spread_ * next.state.peak_strain, least_width), per_width = 1 / width;
    Pack stress{}, tangent{};
    const auto resist = [&](Pack stiffness, Pack trial, Pack limit) {
      const Pack stretch = trial > limit ? limit : (trial < -limit ? -limit : trial);
      stress += stiffness * stretch;
      tangent += detail::lane_abs(trial) < limit ? stiffness : Pack{};
      return stretch;
    };
    for (std::size_t i = 0; i < springs; i += detail::pack_width) {
      const Pack limit = load_pack(&yield_strain_[i]);
      detail::store_pack(&next.state.stretch[i],
                         resist(load_pack(&slipping_[i]), load_pack(&state.stretch[i]) + increment, limit));
      // A spring that returns keeps its strength, but reaches it over no less than the width.
      const auto widened = limit < width;
      resist(load_pack(&returning_[i]) * (widened ? limit * per_width : Pack{} + 1), Pack{} + strain,
             widened ? Pack{} + width : limit);
    }
    for (Index lane = 0; lane < detail::pack_width; ++lane) {
      next.stress += stress[lane];
      next.tangent += tangent[lane];
    }
    next.tangent = std::min(next.tangent, modulus_);
    return next;
  }

  explicit SpringMaterial(const detail::Springs& fitted, double spread = 0)
      : modulus_{fitted.modulus}, error_{fitted.error}, spread_{spread} {
    for (std::size_t i = springs - fitted.each.size(); const detail::Spring& spring : fitted.each) {
      slipping_[i] = spring.slipping * spring.stiffness;
      returning_[i] = spring.stiffness - slipping_[i];
      yield_strain_[i++] = spring.yield_strain;
    }
  }

 private:
  double modulus_, error_, spread_;
  std::array<double, springs> slipping_{}, returning_{}, yield_strain_{};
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
