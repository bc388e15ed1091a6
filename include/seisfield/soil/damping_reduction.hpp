// Loops that are thinner than Masing's, as those of soils are at large strain.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include <seisfield/soil/masing.hpp>

namespace seisfield {

/// The Material of Mrdf and MatchedDamping. Its stress is Masing's, drawn toward the secant through the point
/// of largest strain so far, until the loop has `factor(that strain)` of its area.
class MrdfMaterial {
 public:
  struct State {
    SpringMaterial::State springs;
    double secant = 0, factor = 0;  ///< Those of the peak strain.

    static constexpr std::size_t size = SpringMaterial::State::size + 2;

    [[nodiscard]] std::array<double, size> packed() const noexcept {
      std::array<double, size> reals{secant, factor};
      std::ranges::copy(springs.packed(), reals.begin() + 2);
      return reals;
    }
    static State unpacked(std::span<const double, size> reals) noexcept {
      return {SpringMaterial::State::unpacked(reals.subspan<2>()), reals[0], reals[1]};
    }
  };

  /// `factor` must not throw. What it gives is kept within [0, 1], as more would be stiffer than the modulus.
  MrdfMaterial(const SpringMaterial& masing, std::function<double(double)> factor)
      : masing_{masing}, factor_{std::move(factor)} {
    detail::require(factor_ != nullptr, "the reduction factor is empty");
  }

  [[nodiscard]] double shear_modulus() const { return masing_.shear_modulus(); }
  [[nodiscard]] double backbone_error() const { return masing_.backbone_error(); }

  [[nodiscard]] MaterialUpdate<State> update(const State& old, double increment) const noexcept {
    const auto [springs, stress, tangent] = masing_.update(old.springs, increment);
    const double strain = springs.strain(), size = std::abs(strain);
    if (!std::isfinite(size) || springs.peak_strain == 0) return {old, stress, tangent};
    if (size == springs.peak_strain)
      return {{springs, stress / strain, std::clamp(factor_(size), 0.0, 1.0)}, stress, tangent};
    return {{springs, old.secant, old.factor},
            old.factor * stress + (1 - old.factor) * old.secant * strain,
            std::min(old.factor * tangent + (1 - old.factor) * old.secant, shear_modulus())};
  }

 private:
  SpringMaterial masing_;
  std::function<double(double)> factor_;
};

/// The ReversalRule of Phillips and Hashash (2009): loops have p1 - p2 (1 - G / Gmax)^p3 of Masing's damping.
struct Mrdf {
  double p1 = 1, p2 = 0, p3 = 1;
  ExtendedMasing masing{};

  template <Backbone B>
  [[nodiscard]] MrdfMaterial material(const B& backbone) const {
    detail::require_within("p1", p1, 0, 1);
    detail::require_within("p1 - p2", p1 - p2, 0, 1);
    detail::require_positive("p3", p3);
    return {masing.material(backbone), [backbone, rule = *this](double strain) {
              const double ratio = backbone.stress(strain) / (backbone.shear_modulus() * strain);
              return rule.p1 - rule.p2 * std::pow(std::max(1 - ratio, 0.0), rule.p3);
            }};
  }
};

/// As Mrdf, with the factor that gives loops the damping of some curves, less that at zero strain, which is
/// the column's to add. Where that is more than Masing's, they have Masing's.
struct MatchedDamping {
  SoilCurves curves;
  ExtendedMasing masing{};

  template <Backbone B>
  [[nodiscard]] MrdfMaterial material(const B& backbone) const {
    detail::require(curves != nullptr, "the curves are empty");
    const detail::Springs springs = detail::springs_of(backbone, SpringMaterial::springs, masing.max_error);
    const double least = curves(0).damping;
    std::vector<double> factors;
    factors.reserve(decades * per_decade + 1);
    for (int i = 0; i <= decades * per_decade; ++i) {
      const double strain = first_strain * std::pow(10, i / double{per_decade});
      const double wanted = std::max(curves(strain).damping - least, 0.0), full = springs.damping(strain);
      factors.push_back(wanted < full ? wanted / full : 1);
    }
    return {SpringMaterial{springs}, [factors = std::move(factors)](double strain) {
              const double place =
                  std::clamp<double>(per_decade * std::log10(strain / first_strain), 0, decades * per_decade);
              const int below = std::min(static_cast<int>(place), decades * per_decade - 1);
              return std::lerp(factors[below], factors[below + 1], place - below);
            }};
  }

 private:
  static constexpr double first_strain = 1e-7;
  static constexpr int decades = 7, per_decade = 12;
};

namespace detail {

/// Sets the share of each spring that slips, by bounded least squares on the loops' damping.
inline void match_damping(Springs& springs, const SoilCurves& curves) {
  constexpr int decades = 5, per_decade = 8, sweeps = 40;
  constexpr double first_strain = 1e-6, usual_share = 0.6;
  constexpr double tested = 4e-3, untested_weight = 0.1;  // curves are extrapolated beyond that strain
  const std::size_t count = springs.each.size(), trials = decades * per_decade + 1;
  const double least = curves(0).damping;
  std::vector<double> design(count * trials), misses(trials), sizes(count);
  for (std::size_t m = 0; m < trials; ++m) {
    const double strain = first_strain * std::pow(10, static_cast<double>(m) / per_decade);
    const double weight = strain < tested ? 1 : untested_weight, stress = springs.stress(strain);
    misses[m] = weight * std::max(curves(strain).damping - least, 0.0);
    for (std::size_t i = 0; i < count; ++i) {
      const double term = design[i * trials + m] = weight * springs.each[i].loss(strain) / stress;
      misses[m] -= usual_share * term;
      sizes[i] += term * term;
    }
  }
  for (Spring& spring : springs.each) spring.slipping = usual_share;
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    for (std::size_t i = 0; i < count; ++i) {
      if (sizes[i] == 0) continue;
      const std::span column{&design[i * trials], trials};
      const double pull = std::inner_product(column.begin(), column.end(), misses.begin(), 0.0);
      double& share = springs.each[i].slipping;
      const double before = std::exchange(share, std::clamp(share + pull / sizes[i], 0.0, 1.0));
      for (std::size_t m = 0; m < trials; ++m) misses[m] -= (share - before) * column[m];
    }
  }
}

}  // namespace detail

/// The ReversalRule under which a part of the backbone follows Masing, and the rest unloads along itself. The
/// parts give loops the damping of some curves, as with MatchedDamping. But the soil stiffens again
/// near zero strain, so it carries high frequencies after strong shaking.
struct PartlyElastic {
  SoilCurves curves;
  ExtendedMasing masing{};
  /// That stiffness is spread over this share of the largest strain so far. Less steepens waves into shocks,
  /// whose peak depends on the mesh; 1 is much as MatchedDamping.
  double spread = 0.5;

  template <Backbone B>
  [[nodiscard]] SpringMaterial material(const B& backbone) const {
    detail::require(curves != nullptr, "the curves are empty");
    detail::Springs springs = detail::springs_of(backbone, SpringMaterial::springs, masing.max_error);
    detail::match_damping(springs, curves);
    return SpringMaterial{springs, detail::require_within("spread", spread, 0, 1)};
  }
};

}  // namespace seisfield
