#pragma once

#include <cmath>
#include <numbers>
#include <optional>
#include <utility>
#include <vector>

#include <seisfield/soil/resample.hpp>
#include <seisfield/velocity/detail/truncated_normal.hpp>
#include <seisfield/velocity/toro_model.hpp>

namespace seisfield {

/// A random depth to the half-space, m: uniform between the limits, or with `log_deviation` lognormal about
/// the base profile's depth and cut at them.
struct BedrockDepth {
  double min = 0;
  double max = 0;
  std::optional<double> log_deviation{};
};

/// Which velocity of the base profile is the median of a new layer.
enum class ToroMedian {
  mid_depth,   ///< That at the layer's middle, as in Toro (1995).
  travel_time  ///< That with the same travel time, which does not pick up the noise of a fine log.
};

struct ToroOptions {
  bool vary_layering = true;
  bool vary_velocity = true;
  std::optional<BedrockDepth> bedrock_depth{};  ///< Fixed if absent. Deeper, the base's last layer goes on.

  std::optional<ToroClass> site_class{};         ///< The USGS class of the base's Vs30 if absent.
  std::optional<SigmaByDepth> sigma{};           ///< The class's if absent. Read at each layer's middle.
  std::optional<ToroCorrelation> correlation{};  ///< The class's if absent.
  ToroLayering layering{};
  ToroMedian median = ToroMedian::mid_depth;

  /// Keeps ln Vs within this many sigma of its median. That narrows it: see ToroSampler::deviation_kept.
  std::optional<double> truncation{};

  /// The deviation of the half-space's ln Vs. It follows the last layer as a layer centred on its top would.
  double bedrock_sigma = 0;
};

/// A ProfileSampler by Toro (1995): random interfaces, then lognormal velocities about the base profile, as a
/// first-order autoregression over the layers. Layers keep the base's density, damping and Vp/Vs. The three
/// parts use separate random numbers, so switching one leaves the others' unchanged. O(layers) a realization.
class ToroSampler {
 public:
  explicit ToroSampler(const Profile& base, ToroOptions options = {})
      : base_{base}, half_space_{base.half_space()}, edges_{layer_edges(base)}, options_{std::move(options)} {
    if (!options_.site_class) options_.site_class = toro_class(vs30(base));
    const ToroCoefficients generic = toro_coefficients(*options_.site_class);
    if (!options_.sigma) options_.sigma = SigmaByDepth{.values = {generic.sigma}};
    if (!options_.correlation) options_.correlation = generic.correlation;
    require_valid_velocity();
    require_valid_geometry();
  }

  /// The options, with the class, sigma and correlation filled in.
  [[nodiscard]] const ToroOptions& options() const& { return options_; }
  [[nodiscard]] ToroOptions options() const&& { return options_; }

  /// The deviation of ln Vs over sigma: 1, or under truncation 0.54 at one sigma and 0.88 at two.
  [[nodiscard]] double deviation_kept() const {
    if (!options_.truncation) return 1;
    const double x = *options_.truncation / std::numbers::sqrt2;
    return std::sqrt(1 - 2 * std::numbers::inv_sqrtpi * x * std::exp(-x * x) / std::erf(x));
  }

  /// Never inlined, so that every caller gets the same rounding.
  [[nodiscard, gnu::noinline]] Profile realization(Seed seed, Index number) const {
    const std::vector<double> edges =
        draw_edges({detail::inner_seed(seed, 1), number}, draw_depth({detail::inner_seed(seed, 2), number}));
    const Index count = std::ssize(edges) - 1;
    const Eigen::VectorXd normals = RandomStream{seed, number}.normals(count + 1);
    std::vector<Layer> layers;
    layers.reserve(count);
    double score = 0, above = 0;
    const auto varied = [&](const Layer& median, Index i, double middle, double sigma) {
      const double rho = i == 0 ? 0 : options_.correlation->between(above, middle);
      score = rho * score + std::sqrt(std::max(0.0, 1 - rho * rho)) * normals[i];
      above = middle;
      const auto& limit = options_.truncation;
      return detail::with_vs(
          median,
          median.vs * std::exp(sigma * (limit ? detail::truncate_normal(score, -*limit, *limit) : score)));
    };
    for (Index i = 0; i < count; ++i) {
      const double middle = (edges[i] + edges[i + 1]) / 2;
      Layer median =
          options_.median == ToroMedian::mid_depth ? base_.at(middle) : base_.average(edges[i], edges[i + 1]);
      median.thickness = edges[i + 1] - edges[i];
      layers.push_back(varied(median, i, middle, options_.vary_velocity ? options_.sigma->at(middle) : 0));
    }
    return {std::move(layers), varied(half_space_, count, edges.back(), options_.bedrock_sigma)};
  }

 private:
  void require_valid_velocity() const {
    detail::require_valid_sigma(*options_.sigma);
    detail::require_within("bedrock_sigma", options_.bedrock_sigma, 0, detail::largest_sigma);
    detail::require_within("rho_0", options_.correlation->rho_0, 0, 1);
    detail::require_within("rho_200", options_.correlation->rho_200, -1, 1);
    detail::require_positive("delta", options_.correlation->delta);
    detail::require_non_negative("b", options_.correlation->b);
    if (options_.truncation) detail::require_within("truncation", *options_.truncation, 0.01, 100);
  }

  void require_valid_geometry() const {
    double deepest = edges_.back();
    if (const auto& bedrock = options_.bedrock_depth) {
      detail::require_positive("the least bedrock depth", bedrock->min);
      deepest = detail::require_finite("the greatest bedrock depth", bedrock->max);
      detail::require(bedrock->min <= deepest, "the bedrock depth runs from ", bedrock->min, " to ", deepest,
                      " m; the least must come first");
      if (bedrock->log_deviation) {
        detail::require_positive("the bedrock depth's log_deviation", *bedrock->log_deviation);
        detail::require_within("the base profile's depth", edges_.back(), bedrock->min, deepest);
      }
    }
    detail::require_positive("c1", options_.layering.c1);
    detail::require_finite("c2", options_.layering.c2);
    detail::require_positive("c3", options_.layering.c3);
    detail::require_within("the expected number of interfaces",
                           options_.layering.expected_interfaces(deepest), 0, 1e6);
  }

  [[nodiscard]] double draw_depth(const RandomStream& stream) const {
    const auto& bedrock = options_.bedrock_depth;
    const double median = edges_.back();
    if (!bedrock) return median;
    if (!bedrock->log_deviation) return std::lerp(bedrock->min, bedrock->max, stream.uniform(0));
    const double sigma = *bedrock->log_deviation;
    return median *
           std::exp(sigma * detail::truncate_normal(stream.normal(0), std::log(bedrock->min / median) / sigma,
                                                    std::log(bedrock->max / median) / sigma));
  }

  [[nodiscard]] std::vector<double> draw_edges(const RandomStream& stream, double depth) const {
    std::vector<double> edges{0};
    const auto add = [&](double edge) {
      if (edge > edges.back() && edge < depth) edges.push_back(edge);
    };
    if (options_.vary_layering) {
      // Counted in expected interfaces, the process has rate 1, and its gaps are exponential.
      const double end = options_.layering.expected_interfaces(depth);
      double position = -std::log(stream.uniform(0));
      for (std::uint64_t i = 1; position < end; position -= std::log(stream.uniform(i++)))
        add(options_.layering.depth_of(position));
    } else {
      for (std::size_t i = 1; i + 1 < edges_.size(); ++i) add(edges_[i]);
    }
    edges.push_back(depth);
    return edges;
  }

  detail::DepthIndex base_;
  Layer half_space_;
  std::vector<double> edges_;
  ToroOptions options_;
};

}  // namespace seisfield
