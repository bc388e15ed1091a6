// The response of a soil column to a record, with each layer's modulus and damping iterated to suit its
// strain.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>
#include <vector>

#include <seisfield/response/linear.hpp>
#include <seisfield/soil/curves.hpp>
#include <seisfield/soil/resample.hpp>

namespace seisfield {

struct IterationOptions {
  double strain_ratio = 0.65;  ///< The effective strain over the peak strain.
  double tolerance = 1e-4;     ///< On the relative change of every modulus and damping.
  Index max_iterations = 200;
};

/// `rule(layer, depth)` gives the curves of the layer whose middle is at that depth in m. With empty curves
/// the layer stays linear, at its own damping.
using CurveRule = std::function<SoilCurves(const Layer&, double)>;

struct EquivalentLinearResponse : LinearResponse {
  /// Of each layer: its curves at strain_ratio times the peak strain in `peaks`.
  std::vector<CyclicProperties> properties;
  Profile softened;  ///< The profile with those properties.
  Index iterations = 0;
  double change = 0;  ///< How far `properties` are from those that the last iteration used, relatively.
};

namespace detail {

inline Profile with_properties(const Profile& profile, const std::vector<CyclicProperties>& properties) {
  std::vector<Layer> layers = profile.layers();
  for (std::size_t i = 0; i < layers.size(); ++i) {
    require(properties[i].modulus_ratio > 0, "layer ", i + 1, ": its curves give a G/Gmax of ",
            properties[i].modulus_ratio);
    layers[i].vs *= std::sqrt(properties[i].modulus_ratio);
    layers[i].damping = properties[i].damping;
  }
  return {std::move(layers), profile.half_space()};
}

/// Deconvolution magnifies high frequencies, which softens the soil, which magnifies them more.
inline Eigen::VectorXd iterated_strains(SpectralColumn& column, const Profile& profile, Index done) {
  try {
    return column.peak_strains(profile);
  } catch (const NumericalError&) {
    if (done == 0) throw;
    throw NumericalError{message("the strains grow without bound at iteration ", done + 1,
                                 "; in a deconvolution, a lower cutoff frequency prevents that")};
  }
}

}  // namespace detail

/// Iterates from the small-strain properties. The layers are used as they are, so cut thick ones first, by
/// split_layers. Without convergence the result is that of the last iteration, and `converged` is false.
inline EquivalentLinearResponse equivalent_linear_response(const Profile& profile, const Record& record,
                                                           const CurveRule& rule,
                                                           const LinearOptions& options = {},
                                                           const IterationOptions& iteration = {}) {
  detail::require_within("strain_ratio", iteration.strain_ratio, 0.01, 1);
  detail::require_non_negative("tolerance", iteration.tolerance);
  detail::require_positive("max_iterations", iteration.max_iterations);
  detail::require(rule != nullptr, "the rule for the curves is empty");
  std::vector<SoilCurves> curves;
  std::vector<CyclicProperties> next;
  for (const double depth : detail::layer_middles(profile)) {
    const Layer& layer = profile.layers()[curves.size()];
    const SoilCurves& own = curves.emplace_back(rule(layer, depth));
    next.push_back(own ? own(0) : CyclicProperties{1, layer.damping});
  }

  const auto apart = [](double a, double b) { return a == b ? 0 : std::abs(a - b) / std::max(a, b); };
  Index iterations = 0;
  double change = 0;
  LinearResponse last =
      detail::padded_response(profile, record, options, [&](detail::SpectralColumn& column) {
        for (;;) {
          Profile used = detail::with_properties(profile, next);
          const Eigen::VectorXd strains = detail::iterated_strains(column, used, iterations);
          change = 0;
          for (Index i = 0; i < profile.size(); ++i) {
            if (!curves[i]) continue;
            const CyclicProperties before =
                std::exchange(next[i], curves[i](iteration.strain_ratio * strains[i]));
            change = std::max({change, apart(before.modulus_ratio, next[i].modulus_ratio),
                               apart(before.damping, next[i].damping)});
          }
          if (++iterations >= iteration.max_iterations || change <= iteration.tolerance) return used;
        }
      });
  last.converged = change <= iteration.tolerance;
  Profile softened = detail::with_properties(profile, next);
  return {std::move(last), std::move(next), std::move(softened), iterations, change};
}

}  // namespace seisfield
