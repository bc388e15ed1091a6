#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include <seisfield/core/mesh.hpp>

namespace seisfield {

/// From a user's coordinates to (x, y, depth). The vertical axis changes places with z.
struct DepthFrame {
  int vertical = 2;
  bool upward = false;
  double surface = 0;  ///< The coordinate at which the depth is 0, m.

  /// As meshes are usually drawn: z runs upward, or y in a mesh that has no extent in z, to the highest node.
  static DepthFrame of(const Mesh& mesh, std::optional<int> vertical = {}, bool upward = true) {
    Point<3> low = mesh.nodes()[mesh.elements()[0].corners[0]], high = low;
    for (const Element& element : mesh.elements()) {  // a node of no element may be a far reference point
      for (int c = 0; c < corner_count(element.shape); ++c) {
        low = low.cwiseMin(mesh.nodes()[element.corners[c]]);
        high = high.cwiseMax(mesh.nodes()[element.corners[c]]);
      }
    }
    constexpr double rounding = 1e-9;  // a rotation leaves as much
    const Point<3> extent = high - low;
    const int axis = detail::require_within(
        "the vertical axis",
        vertical.value_or(extent[2] > rounding * extent.norm() || extent[1] == 0 ? 2 : 1), 0, 2);
    return {axis, upward, upward ? high[axis] : 0};
  }

  [[nodiscard]] Point<3> operator()(Point<3> point) const {
    std::swap(point[detail::require_within("the vertical axis", vertical, 0, 2)], point[2]);
    point[2] = upward ? surface - point[2] : point[2] - surface;
    return point;
  }

  [[nodiscard]] Points<3> operator()(Points<3> points) const {
    for (Point<3>& point : points) point = (*this)(point);
    return points;
  }

  [[nodiscard]] Mesh operator()(const Mesh& mesh) const {
    return {(*this)(mesh.nodes()), mesh.elements(), mesh.regions()};
  }
};

}  // namespace seisfield
