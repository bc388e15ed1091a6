#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>

#include <seisfield/core/error.hpp>
#include <seisfield/core/types.hpp>

namespace seisfield {

/// The caller's arrays of a background model, with the last axis, depth, fastest.
template <class Scalar = double>
struct ElasticModel {
  VectorRef<Scalar> vp;       ///< m/s
  VectorRef<Scalar> vs;       ///< m/s; 0 in a fluid
  VectorRef<Scalar> density;  ///< kg/m^3
};

/// How one property follows the perturbation d: value (1 + scale taper d), held within [min, max].
struct PropertyRule {
  double scale = 1;
  double min = 0;
  double max = std::numeric_limits<double>::infinity();
};

struct PerturbationRules {
  PropertyRule vp{};
  PropertyRule vs{};
  PropertyRule density{};
  /// The perturbation is whole down to the first depth, and falls as a half cosine to none at the second, m.
  double taper_start = std::numeric_limits<double>::infinity();
  double taper_end = std::numeric_limits<double>::infinity();
  /// Vs is lowered where Vp/Vs would be less. At sqrt(4/3) the bulk modulus is zero.
  double min_vp_over_vs = 2 / std::numbers::sqrt3;
};

/// How many cells each bound held back.
struct BoundedCells {
  Index vp = 0;
  Index vs = 0;
  Index density = 0;
  Index vp_over_vs = 0;
};

namespace detail {

/// Ground above the datum is let be, unless there is more of it than below, and its mirror image would be
/// tapered.
template <class Depths>
void require_downward(const Depths& depths, double taper_start) {
  const double top = depths.minCoeff();
  const double bottom = depths.maxCoeff();
  require(-top <= std::max({bottom, taper_start, 0.0}), "the depths run from ", top, " to ", bottom,
          " m and the taper starts at ", taper_start,
          " m, so z runs upward; give depths below the surface, which grow downward from 0");
}

/// Bounds would hold a field in percent within reason, and so hide it.
template <class Values>
void require_ratios(const Values& perturbation, double scale) {
  if (perturbation.size() == 0) return;
  const double size = perturbation.norm() / std::sqrt(static_cast<double>(perturbation.size()));
  const double lowest = std::min(scale * perturbation.minCoeff(), scale * perturbation.maxCoeff());
  require(!(std::abs(scale) * size > 1 && lowest <= -1), "the perturbation has a root mean square of ", size,
          " and a scale of ", scale, "; both are ratios and not percent, so 5% is 0.05");
}

/// The share of a perturbation that is left at a depth.
inline double taper_at(double depth, const PerturbationRules& rules) {
  if (depth <= rules.taper_start) return 1;
  if (depth >= rules.taper_end) return 0;
  const double angle = std::numbers::pi * (depth - rules.taper_start) / (rules.taper_end - rules.taper_start);
  return (1 + std::cos(angle)) / 2;
}

}  // namespace detail

/// Applies relative perturbations (0.05 is 5%) to a background, in place. `depths` (m, downward) are those of
/// the last axis, or of every cell. Fluid cells and cells below the taper stay as they are. If a property
/// would not stay positive, the depths run upward or the perturbation is in percent, it throws and changes
/// nothing.
template <class Scalar = double>
BoundedCells perturb(ElasticModel<Scalar> model, ConstVectorRef<Scalar> perturbation, ConstVectorRef<> depths,
                     const PerturbationRules& rules = {}) {
  const Index size = perturbation.size();
  const std::array<const char*, 3> names{"Vp", "Vs", "density"};
  const std::array<PropertyRule, 3> rule{rules.vp, rules.vs, rules.density};
  const std::array<VectorRef<Scalar>*, 3> values{&model.vp, &model.vs, &model.density};
  for (int p = 0; p < 3; ++p) {
    detail::require_size(names[p], values[p]->size(), size);
    detail::require(std::isfinite(rule[p].scale), "the scale of ", names[p], " must be finite");
    detail::require(rule[p].min >= 0 && rule[p].min <= rule[p].max && std::isfinite(rule[p].min),
                    "the bounds of ", names[p], " are ", rule[p].min, " and ", rule[p].max,
                    "; they must be >= 0 and in order");
  }
  detail::require(depths.size() > 0 && size % depths.size() == 0, "there are ", depths.size(),
                  " depths; their number must divide the ", size, " cells");
  detail::require_all_finite("depths", depths);
  detail::require(
      rules.taper_start <= rules.taper_end &&
          (std::isfinite(rules.taper_end - rules.taper_start) || rules.taper_start == rules.taper_end),
      "the taper runs from ", rules.taper_start, " to ", rules.taper_end,
      " m; it needs both depths, in order");
  detail::require_positive("min_vp_over_vs", rules.min_vp_over_vs);
  detail::require_downward(depths, rules.taper_start);

  Eigen::VectorXd taper(depths.size());
  for (Index level = 0; level < taper.size(); ++level) taper[level] = detail::taper_at(depths[level], rules);
  const auto smaller = [](double a, double b) { return std::abs(a) < std::abs(b); };
  detail::require_ratios(perturbation,
                         std::max({rules.vp.scale, rules.vs.scale, rules.density.scale}, smaller));

  // The first pass only checks, so that a refusal leaves the model whole.
  std::array<Index, 4> held{};
  for (const bool write : {false, true}) {
    held = {};
    for (Index i = 0, level = 0; i < size; ++i, level = level + 1 == taper.size() ? 0 : level + 1) {
      if (model.vs[i] == 0 || taper[level] == 0) continue;
      std::array<double, 3> result{};
      for (int p = 0; p < 3; ++p) {
        const double background = (*values[p])[i];
        const double free = background * (1 + rule[p].scale * taper[level] * perturbation[i]);
        result[p] = std::clamp(free, rule[p].min, rule[p].max);
        held[p] += static_cast<Index>(result[p] != free);
        detail::require(background > 0 && result[p] > 0 && std::isfinite(free), names[p], " in cell ", i,
                        " would go from ", background, " to ", free,
                        "; both must be finite and > 0, as a lower bound can ensure");
      }
      if (result[1] * rules.min_vp_over_vs > result[0]) {
        result[1] = result[0] / rules.min_vp_over_vs;
        ++held[3];
        detail::require(result[1] >= rules.vs.min, "Vp in cell ", i, " would be ", result[0],
                        ", too low for the bounds on Vs and Vp/Vs; give Vp a lower bound");
      }
      for (int p = 0; write && p < 3; ++p) (*values[p])[i] = static_cast<Scalar>(result[p]);
    }
  }
  return {held[0], held[1], held[2], held[3]};
}

}  // namespace seisfield
