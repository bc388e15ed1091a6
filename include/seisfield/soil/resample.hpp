// A profile at other depths than its own interfaces.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>
#include <vector>

#include <seisfield/core/memory.hpp>
#include <seisfield/soil/material_rules.hpp>

namespace seisfield {

/// The top of each layer and last that of the half-space, m.
inline std::vector<double> layer_edges(const Profile& profile) {
  std::vector<double> edges{0};
  for (const Layer& layer : profile.layers()) edges.push_back(edges.back() + layer.thickness);
  return edges;
}

namespace detail {

/// Depths closer than this, in m, are one depth: sums of thicknesses miss an interface by rounding.
inline constexpr double same_depth = 1e-6;

/// Finds depths among a profile's layers in O(log layers). The last layer goes on downward without end.
class DepthIndex {
 public:
  explicit DepthIndex(const Profile& profile) : layers_{profile.layers()}, edges_{layer_edges(profile)} {
    require(profile.size() > 0, "the profile has no layer above its half-space");
  }

  [[nodiscard]] const Layer& at(double depth) const { return layers_[number(depth)]; }

  /// The parts of the layers between two depths.
  [[nodiscard]] std::vector<Layer> slice(double top, double bottom) const {
    const double slack = std::min(same_depth, (bottom - top) / 4);
    const Index first = number(top + slack), last = number(bottom - slack);
    std::vector<Layer> parts(layers_.begin() + first, layers_.begin() + last + 1);
    for (Index i = first; i <= last; ++i) {
      parts[i - first].thickness = (i == last ? bottom : edges_[i + 1]) - (i == first ? top : edges_[i]);
    }
    return parts;
  }

  /// One layer with the travel times, mass and mean damping of the parts between two depths, and the material
  /// at its middle.
  [[nodiscard]] Layer average(double top, double bottom) const {
    const std::vector<Layer> parts = slice(top, bottom);
    if (parts.size() == 1) return parts.front();
    double s_time = 0, p_time = 0, mass = 0, loss = 0;
    bool has_vp = true;
    for (const Layer& part : parts) {
      s_time += part.thickness / part.vs;
      mass += part.thickness * part.density;
      loss += part.thickness / part.vs * part.damping;
      has_vp = has_vp && part.vp;
      if (has_vp) p_time += part.thickness / *part.vp;
    }
    const double thickness = bottom - top;
    Layer layer{thickness, thickness / s_time, mass / thickness, loss / s_time};
    layer.material = at((top + bottom) / 2).material;
    if (has_vp) layer.vp = thickness / p_time;
    return layer;
  }

 private:
  [[nodiscard]] Index number(double depth) const {
    return std::upper_bound(edges_.begin() + 1, edges_.end() - 1, depth) - edges_.begin() - 1;
  }

  std::vector<Layer> layers_;
  std::vector<double> edges_;
};

/// The number of equal cells, of about `step`, in a thickness.
inline Index equal_cell_count(double thickness, double step) {
  const double count =
      std::max(1.0, std::round(require_positive("thickness", thickness) / require_positive("step", step)));
  require(count <= 1e7, "a step of ", step, " m cuts ", thickness, " m into ", count,
          " cells; the most is 10^7");
  return static_cast<Index>(count);
}

/// The fewest equal parts of a layer of which a shear wave crosses `per_second` or more in a second.
inline Index sublayer_count(const Layer& layer, double per_second) {
  constexpr double rounding = 1e-9;  // a whole number of parts must not round up to one more
  return static_cast<Index>(std::max(1.0, std::ceil(per_second * layer.thickness / layer.vs - rounding)));
}

/// 0, the interfaces, and the depth. An interface at either end is taken as that end.
inline std::vector<double> edges_from_interfaces(std::span<const double> interfaces, double depth) {
  std::vector<double> edges{0};
  for (std::size_t i = 0; i < interfaces.size(); ++i) {
    const double interface = interfaces[i];
    require(interface >= 0 && interface <= depth + same_depth, "an interface is at ", interface,
            " m; it must lie within the profile, from 0 to ", depth, " m");
    require(i == 0 || interface > interfaces[i - 1] + same_depth, "the interface at ", interface,
            " m is not below the one before it; they must go downward");
    if (interface > same_depth && interface < depth - same_depth) edges.push_back(interface);
  }
  edges.push_back(depth);
  return edges;
}

}  // namespace detail

/// The profile with one layer between each two interfaces (m, going down). Each keeps the travel times and
/// the mass of what it replaces.
inline Profile merge_layers(const Profile& profile, const std::vector<double>& interfaces) {
  const detail::DepthIndex index{profile};
  const std::vector<double> edges = detail::edges_from_interfaces(interfaces, profile.depth());
  std::vector<Layer> layers;
  for (std::size_t i = 1; i < edges.size(); ++i) layers.push_back(index.average(edges[i - 1], edges[i]));
  return {std::move(layers), profile.half_space()};
}

/// The same in equal layers, as near to `step` (m) as divides the depth.
inline Profile resample(const Profile& profile, double step) {
  const Index count = detail::equal_cell_count(profile.depth(), step);
  std::vector<double> interfaces;
  for (Index i = 1; i < count; ++i)
    interfaces.push_back(profile.depth() * static_cast<double>(i) / static_cast<double>(count));
  return merge_layers(profile, interfaces);
}

struct SplitOptions {
  double frequency = 0;       ///< Hz
  double per_wavelength = 5;  ///< The fewest layers in a shear wavelength at that frequency.
};

/// The profile with each layer cut into equal thin ones: `split_layers(profile, {.frequency = 10})`.
inline Profile split_layers(const Profile& profile, const SplitOptions& options) {
  const double per_second = detail::require_positive("frequency", options.frequency) *
                            detail::require_positive("per_wavelength", options.per_wavelength);
  detail::require_within("the number of sublayers", per_second * travel_time(profile), 0, 1e6);
  std::vector<Layer> layers;
  for (Layer layer : profile.layers()) {
    const Index count = detail::sublayer_count(layer, per_second);
    layer.thickness /= static_cast<double>(count);
    layers.insert(layers.end(), count, layer);
  }
  return {std::move(layers), profile.half_space()};
}

/// Vs at each depth (m, in any order), as Profile::at finds it. O(layers + depths x log layers).
inline Eigen::VectorXd velocities_at(const Profile& profile, ConstVectorRef<> depths) {
  const std::vector<double> edges = layer_edges(profile);
  Eigen::VectorXd vs(depths.size());
  for (Index i = 0; i < vs.size(); ++i) {
    const double depth = detail::require_non_negative("depth", depths[i]);
    const Index layer = std::upper_bound(edges.begin(), edges.end(), depth) - edges.begin() - 1;
    vs[i] = layer < profile.size() ? profile.layers()[layer].vs : profile.half_space().vs;
  }
  return vs;
}

}  // namespace seisfield
