#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <seisfield/core/error.hpp>
#include <seisfield/core/types.hpp>

namespace seisfield {

/// A uniform horizontal layer.
struct Layer {
  double thickness = 0;        ///< m; 0 for the half-space.
  double vs = 0;               ///< Shear-wave velocity, m/s.
  double density = 0;          ///< kg/m^3
  double damping = 0;          ///< Small-strain damping ratio (not percent), 1 / (2 Q).
  std::optional<double> vp{};  ///< Compression-wave velocity, m/s. Only Rayleigh waves need it.
  /// The caller's number for its soil. Random and resampled layers keep it, so a rule can pick their curves.
  Index material = 0;

  [[nodiscard]] double shear_modulus() const { return density * vs * vs; }
  friend bool operator==(const Layer&, const Layer&) = default;
};

namespace detail {

inline void require_valid_material(const Layer& layer) {
  require_positive("vs", layer.vs);
  require_positive("density", layer.density);
  require(layer.damping >= 0 && layer.damping < 0.5, "damping is ", layer.damping,
          "; it is a ratio, not a percentage, and must lie in [0, 0.5)");
  if (layer.vp) {
    const double vp = require_positive("vp", *layer.vp);
    require(3 * vp * vp > 4 * layer.vs * layer.vs, "vp is ", vp, " with vs ", layer.vs,
            "; a positive bulk modulus needs vp > 1.155 vs");
  }
}

}  // namespace detail

/// Layers from the surface down, over a half-space. With no layers it is the half-space alone.
class Profile {
 public:
  Profile(std::vector<Layer> layers, const Layer& half_space)
      : layers_{std::move(layers)}, half_space_{half_space} {
    Index checked = 0;
    try {
      for (; checked < size(); ++checked) {
        depth_ += detail::require_positive("thickness", layers_[checked].thickness);
        detail::require_valid_material(layers_[checked]);
      }
      detail::require(half_space.thickness == 0, "thickness is ", half_space.thickness, "; it must be 0");
      detail::require_valid_material(half_space);
    } catch (const InvalidArgument& error) {
      const std::string place = checked < size() ? detail::message("layer ", checked + 1) : "the half-space";
      throw InvalidArgument{detail::message(place, ": ", error.what())};
    }
  }

  // A temporary gives copies, so that a loop over `sampler.realization(seed, i).layers()` is safe.
  [[nodiscard]] const std::vector<Layer>& layers() const& { return layers_; }
  [[nodiscard]] std::vector<Layer> layers() const&& { return layers_; }
  [[nodiscard]] const Layer& half_space() const& { return half_space_; }
  [[nodiscard]] Layer half_space() const&& { return half_space_; }

  /// The number of layers above the half-space.
  [[nodiscard]] Index size() const { return std::ssize(layers_); }

  /// The depth of the top of the half-space, m.
  [[nodiscard]] double depth() const { return depth_; }

  /// The layer or half-space at a depth in m. An interface belongs to the layer below it. O(layers).
  [[nodiscard]] const Layer& at(double depth) const& {
    detail::require_non_negative("depth", depth);
    double bottom = 0;
    for (const Layer& layer : layers_) {
      bottom += layer.thickness;
      if (depth < bottom) return layer;
    }
    return half_space_;
  }
  [[nodiscard]] Layer at(double depth) const&& { return at(depth); }

  friend bool operator==(const Profile&, const Profile&) = default;

 private:
  std::vector<Layer> layers_;
  Layer half_space_;
  double depth_ = 0;
};

/// The one-way vertical shear-wave travel time from the surface to a depth in m, s.
inline double travel_time(const Profile& profile, double depth) {
  double remaining = detail::require_non_negative("depth", depth);
  double time = 0;
  for (const Layer& layer : profile.layers()) {
    const double crossed = std::min(layer.thickness, remaining);
    time += crossed / layer.vs;
    remaining -= crossed;
  }
  return time + remaining / profile.half_space().vs;
}

/// The one-way travel time through all the layers, s.
inline double travel_time(const Profile& profile) { return travel_time(profile, profile.depth()); }

/// 30 m over the travel time to 30 m, m/s. Under a shallower profile the half-space makes up the rest.
inline double vs30(const Profile& profile) { return 30 / travel_time(profile, 30); }

}  // namespace seisfield
