// What differs between boreholes at one site: each layer's mean velocity and its thickness.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include <seisfield/soil/resample.hpp>
#include <seisfield/velocity/toro_model.hpp>

namespace seisfield {

struct BoreholeVariation {
  /// The deviation of ln of a factor on each layer's Vs, read at the layer's middle.
  SigmaByDepth sigma = SigmaByDepth::stewart();
  double thickness_sigma = 0;  ///< That of ln of each layer's thickness. The depth to the half-space follows.
};

/// A ProfileSampler whose layers, between the interfaces, are each made faster and thicker by independent
/// lognormal factors of median 1. The variation within them is that of the sampler, with the same seed.
template <ProfileSampler S>
class BetweenBoreholes {
 public:
  /// The interfaces are depths in m, going down.
  BetweenBoreholes(S sampler, std::vector<double> interfaces, BoreholeVariation variation = {})
      : sampler_{std::move(sampler)}, interfaces_{std::move(interfaces)}, variation_{std::move(variation)} {
    detail::require_valid_sigma(variation_.sigma);
    detail::require_within("thickness_sigma", variation_.thickness_sigma, 0, 1);
    static_cast<void>(detail::edges_from_interfaces(interfaces_, INFINITY));
  }

  /// Never inlined, so that every caller gets the same rounding.
  [[nodiscard, gnu::noinline]] Profile realization(Seed seed, Index number) const {
    constexpr std::uint64_t boreholes_part = 18;
    const Profile within = sampler_.realization(seed, number);
    const std::vector<double> edges = detail::edges_from_interfaces(interfaces_, within.depth());
    const Eigen::VectorXd normals =
        RandomStream{detail::inner_seed(seed, boreholes_part), number}.normals(2 * std::ssize(edges));
    return apply_rule(within, [&](Layer& cell, double depth) {
      const auto k = std::upper_bound(edges.begin() + 1, edges.end() - 1, depth) - edges.begin() - 1;
      const double sigma = variation_.sigma.at((edges[k] + edges[k + 1]) / 2);
      if (sigma > 0) cell = detail::with_vs(cell, cell.vs * std::exp(sigma * normals[2 * k]));
      cell.thickness *= std::exp(variation_.thickness_sigma * normals[2 * k + 1]);
    });
  }

 private:
  S sampler_;
  std::vector<double> interfaces_;
  BoreholeVariation variation_;
};

}  // namespace seisfield
