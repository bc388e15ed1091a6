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

/// Each layer's modulus and damping, iterated from those at small strain.
class PropertyIteration {
 public:
  PropertyIteration(const Profile& profile, const CurveRule& rule, const IterationOptions& options)
      : profile_{profile}, options_{options} {
    require_within("strain_ratio", options.strain_ratio, 0.01, 1);
    require_non_negative("tolerance", options.tolerance);
    require_positive("max_iterations", options.max_iterations);
    require(rule != nullptr, "the rule for the curves is empty");
    for (const double depth : layer_middles(profile)) {
      const Layer& layer = profile.layers()[curves_.size()];
      const SoilCurves& own = curves_.emplace_back(rule(layer, depth));
      next_.push_back(own ? own(0) : CyclicProperties{1, layer.damping});
    }
  }

  /// Goes on until it ends, and returns the last profile whose peak strains were asked for.
  Profile settle(const std::function<Eigen::VectorXd(const Profile&)>& peak_strains) {
    const auto apart = [](double a, double b) { return a == b ? 0 : std::abs(a - b) / std::max(a, b); };
    for (;;) {
      Profile used = with_properties(profile_, next_);
      Eigen::VectorXd strains;
      try {
        strains = peak_strains(used);
      } catch (const NumericalError&) {
        // Deconvolution magnifies high frequencies, which softens the soil, which magnifies them more.
        if (count_ == 0) throw;
        throw NumericalError{message("the strains grow without bound at iteration ", count_ + 1,
                                     "; in a deconvolution, a lower cutoff frequency prevents that")};
      }
      change_ = 0;
      for (Index i = 0; i < profile_.size(); ++i) {
        if (!curves_[i]) continue;
        const CyclicProperties before =
            std::exchange(next_[i], curves_[i](options_.strain_ratio * strains[i]));
        change_ = std::max({change_, apart(before.modulus_ratio, next_[i].modulus_ratio),
                            apart(before.damping, next_[i].damping)});
      }
      if (++count_ >= options_.max_iterations || converged()) return used;
    }
  }

  [[nodiscard]] const std::vector<CyclicProperties>& properties() const { return next_; }
  [[nodiscard]] Index count() const { return count_; }
  [[nodiscard]] double change() const { return change_; }
  [[nodiscard]] bool converged() const { return change_ <= options_.tolerance; }

 private:
  const Profile& profile_;
  IterationOptions options_;
  std::vector<SoilCurves> curves_;
  std::vector<CyclicProperties> next_;
  Index count_ = 0;
  double change_ = 0;
};

}  // namespace detail

/// Iterates from the small-strain properties. The layers are used as they are, so cut thick ones first, by
/// split_layers. Without convergence the result is that of the last iteration, and `converged` is false.
inline EquivalentLinearResponse equivalent_linear_response(const Profile& profile, const Record& record,
                                                           const CurveRule& rule,
                                                           const LinearOptions& options = {},
                                                           const IterationOptions& iteration = {}) {
  detail::PropertyIteration properties{profile, rule, iteration};
  LinearResponse last =
      detail::padded_response(profile, record, options, [&](detail::SpectralColumn& column) {
        return properties.settle([&](const Profile& used) { return column.peak_strains(used); });
      });
  last.converged = properties.converged();
  return {std::move(last), properties.properties(), detail::with_properties(profile, properties.properties()),
          properties.count(), properties.change()};
}

}  // namespace seisfield
