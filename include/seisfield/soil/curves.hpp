// Modulus-reduction and damping curves: functions from a strain amplitude to CyclicProperties.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <numbers>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <seisfield/soil/cyclic.hpp>
#include <seisfield/soil/mkz.hpp>
#include <seisfield/soil/profile.hpp>

namespace seisfield {

/// Any curves. Strain is a ratio, and may be 0.
using SoilCurves = std::function<CyclicProperties(double strain)>;

/// One point of a measured curve.
struct CurvePoint {
  double strain = 0;  ///< A ratio (not percent).
  double value = 0;

  friend bool operator==(const CurvePoint&, const CurvePoint&) = default;
};

/// Measured curves, linear in ln(strain) between their points and constant beyond their ends.
class TabulatedCurves {
 public:
  /// Each needs at least one point, at ascending strains, which need not be those of the other.
  TabulatedCurves(std::vector<CurvePoint> modulus_ratio, std::vector<CurvePoint> damping)
      : modulus_ratio_{std::move(modulus_ratio)}, damping_{std::move(damping)} {
    for (const auto* curve : {&modulus_ratio_, &damping_}) {
      detail::require(!curve->empty(), "a curve needs at least one point");
      double before = 0;
      for (const CurvePoint& point : *curve) {
        detail::require(point.strain > before, "a strain of ", point.strain, " follows ", before,
                        "; strains must be > 0 and ascend");
        detail::require(point.strain <= 1, "a strain is ", point.strain,
                        "; it is a ratio, not a percentage, and must be at most 1");
        before = point.strain;
      }
    }
    for (const CurvePoint& point : modulus_ratio_) {
      // Measured ratios scatter a little above 1.
      detail::require(point.value > 0 && point.value <= 1.1, "G/Gmax is ", point.value,
                      "; it must lie in (0, 1.1]");
    }
    for (const CurvePoint& point : damping_) {
      detail::require(point.value >= 0 && point.value < 0.5, "a damping is ", point.value,
                      "; as a ratio, not a percentage, it must lie in [0, 0.5)");
    }
  }

  CyclicProperties operator()(double strain) const {
    detail::require_non_negative("strain", strain);
    return {interpolate(modulus_ratio_, strain), interpolate(damping_, strain)};
  }

  [[nodiscard]] const std::vector<CurvePoint>& modulus_ratio() const& { return modulus_ratio_; }
  [[nodiscard]] std::vector<CurvePoint> modulus_ratio() const&& { return modulus_ratio_; }
  [[nodiscard]] const std::vector<CurvePoint>& damping() const& { return damping_; }
  [[nodiscard]] std::vector<CurvePoint> damping() const&& { return damping_; }

 private:
  static double interpolate(const std::vector<CurvePoint>& curve, double strain) {
    const auto above = std::ranges::upper_bound(curve, strain, {}, &CurvePoint::strain);
    if (above == curve.begin()) return above->value;
    const CurvePoint& below = above[-1];
    if (above == curve.end()) return below.value;
    return std::lerp(below.value, above->value,
                     std::log(strain / below.strain) / std::log(above->strain / below.strain));
  }

  std::vector<CurvePoint> modulus_ratio_;
  std::vector<CurvePoint> damping_;
};

/// Measured curves, by the name that layers call them.
using NamedCurves = std::map<std::string, TabulatedCurves>;

struct DarendeliSoil {
  double mean_stress = 0;       ///< Mean effective stress, Pa.
  double plasticity_index = 0;  ///< Percent.
  double ocr = 1;               ///< Overconsolidation ratio.
  double frequency = 1;         ///< Of the loading, Hz.
  double cycles = 10;
};

namespace detail {

inline constexpr double atmosphere = 101325;  // Pa

/// What is left of Masing's damping after so many cycles (Darendeli 2001).
inline double masing_scaling(double cycles) {
  return 0.6329 - 0.00566 * std::log(require_within("cycles", cycles, 1, 1e9));
}

/// The form that the curves of Darendeli and of Menq share.
struct HyperbolicCurves {
  double reference_strain = 0, curvature = 0, least_damping = 0, scaling = 0;

  CyclicProperties operator()(double strain) const {
    constexpr double most_damped = 55.45;  // where masing_damping peaks, at Darendeli's curvature
    const double x = require_non_negative("strain", strain) / reference_strain;
    return {modulus_ratio(x), least_damping + scaling * masing_damping(std::min(x, most_damped))};
  }

  [[nodiscard]] double modulus_ratio(double x) const { return 1 / (1 + std::pow(x, curvature)); }

  /// The hyperbola's loop damping, adjusted to this curvature and reduced with the modulus.
  [[nodiscard]] double masing_damping(double x) const {
    const double a = curvature;
    const double c1 = -1.1143 * a * a + 1.8618 * a + 0.2523, c2 = 0.0805 * a * a - 0.071 * a - 0.0095,
                 c3 = -0.0005 * a * a + 0.0002 * a + 0.0003;
    constexpr double cancels = 1e-4;  // below it the closed form loses its digits, and a series stands in
    const double area = x < cancels ? x * (2 - x) / 3 : 4 * (1 + 1 / x) * (1 - std::log1p(x) / x) - 2;
    const double percent = 100 / std::numbers::pi * area;
    return percent * (c1 + percent * (c2 + percent * c3)) * std::pow(modulus_ratio(x), 0.1) / 100;
  }
};

}  // namespace detail

/// The curves of Darendeli (2001). Where his damping would fall again at large strain, it keeps its maximum.
class DarendeliCurves {
 public:
  explicit DarendeliCurves(const DarendeliSoil& soil) {
    const double stress =
        detail::require_within("mean_stress (Pa)", soil.mean_stress, 1, 1e9) / detail::atmosphere;
    const double plasticity = detail::require_within("plasticity_index", soil.plasticity_index, 0, 1000);
    const double ocr = detail::require_within("ocr", soil.ocr, 1, 1000);
    const double frequency = detail::require_within("frequency", soil.frequency, 0.05, 1000);
    // The coefficients are his fitted phi_1 to phi_12, and give percent.
    curves_ = {.reference_strain =
                   (0.0352 + 0.001 * plasticity * std::pow(ocr, 0.3246)) * std::pow(stress, 0.3483) / 100,
               .curvature = 0.919,
               .least_damping = (0.8005 + 0.0129 * plasticity * std::pow(ocr, -0.1069)) *
                                std::pow(stress, -0.2889) * (1 + 0.2919 * std::log(frequency)) / 100,
               .scaling = detail::masing_scaling(soil.cycles)};
  }

  CyclicProperties operator()(double strain) const { return curves_(strain); }

  /// The backbone with this modulus reduction.
  [[nodiscard]] MkzShape shape() const {
    return {.s = curves_.curvature, .reference_strain = curves_.reference_strain};
  }

 private:
  detail::HyperbolicCurves curves_;
};

/// A soil's small-strain damping in the ground, from that in the laboratory. Borehole arrays show about three
/// times as much, as waves are scattered too (Tao and Rathje 2019; Pretell et al. 2023). At most 0.015 is
/// added, which keeps shallow soil near its curve.
inline double field_damping(double laboratory) {
  constexpr double multiplier = 3, most_added = 0.015;
  return std::min(multiplier * detail::require_within("damping", laboratory, 0, 0.5),
                  laboratory + most_added);
}

struct GroundConditions {
  std::optional<double> water_table{};  ///< Its depth, m. The ground is dry if absent.
  double k0 = 0.5;                      ///< Horizontal over vertical effective stress.
};

/// The vertical effective stress at a depth in m, from the weight of the layers and hydrostatic water, Pa.
inline double vertical_effective_stress(const Profile& profile, double depth,
                                        const GroundConditions& ground = {}) {
  double remaining = detail::require_non_negative("depth", depth), mass = 0;
  for (const Layer& layer : profile.layers()) {
    mass += layer.density * std::min(layer.thickness, remaining);
    remaining -= std::min(layer.thickness, remaining);
  }
  mass += profile.half_space().density * remaining;
  if (ground.water_table) {
    constexpr double water_density = 1000;  // kg/m^3
    mass -= water_density *
            std::max(0.0, depth - detail::require_non_negative("water_table", *ground.water_table));
  }
  detail::require(mass >= 0, "the soil above ", depth, " m is lighter than water");
  return mass * standard_gravity;
}

/// The mean effective stress there, Pa.
inline double mean_effective_stress(const Profile& profile, double depth,
                                    const GroundConditions& ground = {}) {
  return vertical_effective_stress(profile, depth, ground) *
         (1 + 2 * detail::require_within("k0", ground.k0, 0, 10)) / 3;
}

}  // namespace seisfield
