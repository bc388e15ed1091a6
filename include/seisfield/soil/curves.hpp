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

/// The curves of Darendeli (2001). Where his damping would fall again at large strain, it keeps its maximum.
class DarendeliCurves {
 public:
  explicit DarendeliCurves(const DarendeliSoil& soil) {
    constexpr double atmosphere = 101325;  // Pa
    const double stress = detail::require_within("mean_stress (Pa)", soil.mean_stress, 1, 1e9) / atmosphere;
    const double plasticity = detail::require_within("plasticity_index", soil.plasticity_index, 0, 1000);
    const double ocr = detail::require_within("ocr", soil.ocr, 1, 1000);
    const double frequency = detail::require_within("frequency", soil.frequency, 0.05, 1000);
    const double cycles = detail::require_within("cycles", soil.cycles, 1, 1e9);
    // The coefficients are his fitted phi_1 to phi_12, and give percent.
    reference_strain_ =
        (0.0352 + 0.001 * plasticity * std::pow(ocr, 0.3246)) * std::pow(stress, 0.3483) / 100;
    least_damping_ = (0.8005 + 0.0129 * plasticity * std::pow(ocr, -0.1069)) * std::pow(stress, -0.2889) *
                     (1 + 0.2919 * std::log(frequency)) / 100;
    scaling_ = 0.6329 - 0.00566 * std::log(cycles);
  }

  CyclicProperties operator()(double strain) const {
    const double x = detail::require_non_negative("strain", strain) / reference_strain_;
    return {modulus_ratio(x), least_damping_ + scaling_ * masing_damping(std::min(x, most_damped))};
  }

  /// The backbone with this modulus reduction.
  [[nodiscard]] MkzShape shape() const { return {.s = curvature, .reference_strain = reference_strain_}; }

 private:
  static constexpr double curvature = 0.919;
  static constexpr double most_damped = 55.45;  // where masing_damping peaks

  static double modulus_ratio(double x) { return 1 / (1 + std::pow(x, curvature)); }

  /// The hyperbola's loop damping, adjusted to this curvature and reduced with the modulus.
  static double masing_damping(double x) {
    constexpr double a = curvature;
    constexpr double c1 = -1.1143 * a * a + 1.8618 * a + 0.2523, c2 = 0.0805 * a * a - 0.071 * a - 0.0095,
                     c3 = -0.0005 * a * a + 0.0002 * a + 0.0003;
    constexpr double cancels = 1e-4;  // below it the closed form loses its digits, and a series stands in
    const double area = x < cancels ? x * (2 - x) / 3 : 4 * (1 + 1 / x) * (1 - std::log1p(x) / x) - 2;
    const double percent = 100 / std::numbers::pi * area;
    return percent * (c1 + percent * (c2 + percent * c3)) * std::pow(modulus_ratio(x), 0.1) / 100;
  }

  double reference_strain_;
  double least_damping_;
  double scaling_;
};

struct GroundConditions {
  std::optional<double> water_table{};  ///< Its depth, m. The ground is dry if absent.
  double k0 = 0.5;                      ///< Horizontal over vertical effective stress.
};

/// The mean effective stress at a depth in m, from the weight of the layers and hydrostatic water, Pa.
inline double mean_effective_stress(const Profile& profile, double depth,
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
  return mass * standard_gravity * (1 + 2 * detail::require_within("k0", ground.k0, 0, 10)) / 3;
}

}  // namespace seisfield
