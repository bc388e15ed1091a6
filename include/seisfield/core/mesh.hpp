// Finite-element meshes, as far as a field needs them: where each element is, and what it is called.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <seisfield/core/points.hpp>

namespace seisfield {

enum class ElementShape { segment, triangle, quadrilateral, tetrahedron, pyramid, wedge, hexahedron };

/// An element with straight edges. Its corners run as in Gmsh, Abaqus and VTK: round one face, then the apex
/// or round the opposite face.
struct Element {
  ElementShape shape = ElementShape::segment;
  std::array<Index, 8> corners{};  ///< Places in the mesh's list of nodes.
  Index number = 0;                ///< The mesh's own.
};

/// A physical group, an element set or a material. Regions may overlap.
struct Region {
  std::string name;
  std::vector<Index> elements{};  ///< Places in the mesh's list of elements.
  std::optional<Index> number{};
};

namespace detail {

/// Each shape is a segment, a square or a cube, some of whose corners coincide.
struct ShapeFacts {
  int dimension = 0, corners = 0;
  std::array<int, 8> of_cube{};   ///< The corner at (i, j, k) of the cube, in place i + 2 j + 4 k.
  std::array<int, 3> collapse{};  ///< The power of (1 - u) by which it narrows along each axis.
};

inline const ShapeFacts& facts_of(ElementShape shape) {
  static constexpr std::array<ShapeFacts, 7> facts{{{1, 2, {0, 1, 0, 1, 0, 1, 0, 1}, {}},
                                                    {2, 3, {0, 1, 2, 2, 0, 1, 2, 2}, {0, 1, 0}},
                                                    {2, 4, {0, 1, 3, 2, 0, 1, 3, 2}, {}},
                                                    {3, 4, {0, 1, 2, 2, 3, 3, 3, 3}, {0, 1, 2}},
                                                    {3, 5, {0, 1, 3, 2, 4, 4, 4, 4}, {0, 0, 2}},
                                                    {3, 6, {0, 1, 2, 2, 3, 4, 5, 5}, {0, 1, 0}},
                                                    {3, 8, {0, 1, 3, 2, 4, 5, 7, 6}, {}}}};
  return facts.at(static_cast<std::size_t>(shape));
}

/// The map from the unit cube to an element.
class ElementMap {
 public:
  using Triple = std::array<double, 3>;

  ElementMap(const Points<3>& nodes, const Element& element)
      : dimension_{facts_of(element.shape).dimension}, origin_{nodes[element.corners[0]]} {
    for (int c = 0; c < 8; ++c) {
      const Point<3>& node = nodes[element.corners[facts_of(element.shape).of_cube[c]]];
      // From the first corner, so that a small element at a UTM northing keeps its digits.
      for (int axis = 0; axis < 3; ++axis) corners_[c][axis] = node[axis] - origin_[axis];
    }
  }

  [[nodiscard]] Point<3> at(const Triple& u) const {
    const Triple offset = blend(u, -1);
    return {origin_[0] + offset[0], origin_[1] + offset[1], origin_[2] + offset[2]};
  }

  /// Length, area or volume for each unit of the cube's.
  [[nodiscard]] double density(const Triple& u) const {
    const Triple a = blend(u, 0);
    if (dimension_ == 1) return std::hypot(a[0], a[1], a[2]);
    const Triple b = blend(u, 1);
    const Triple normal{a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
    if (dimension_ == 2) return std::hypot(normal[0], normal[1], normal[2]);
    const Triple c = blend(u, 2);
    return std::abs(normal[0] * c[0] + normal[1] * c[1] + normal[2] * c[2]);
  }

  /// Its size and its centroid, by two Gauss points along each axis, which is exact.
  [[nodiscard]] std::pair<double, Point<3>> measure_and_centroid() const {
    const double gauss = 0.5 / std::sqrt(3.0);
    double measure = 0;
    Triple moment{};
    for (int point = 0; point < 1 << dimension_; ++point) {
      Triple u{};
      for (int axis = 0; axis < dimension_; ++axis)
        u[axis] = 0.5 + ((point >> axis & 1) != 0 ? gauss : -gauss);
      const double weight = density(u) / (1 << dimension_);
      const Triple offset = blend(u, -1);
      measure += weight;
      for (int axis = 0; axis < 3; ++axis) moment[axis] += weight * offset[axis];
    }
    Point<3> centroid = origin_;
    for (int axis = 0; axis < 3; ++axis) centroid[axis] += moment[axis] / measure;
    return {measure, centroid};
  }

  /// Whether it has a size beyond the rounding of its longest extent.
  [[nodiscard]] bool has_size() const {
    constexpr double rounding = 1e-13;
    double extent = 0;
    for (const Triple& corner : corners_)
      extent = std::max(extent, std::hypot(corner[0], corner[1], corner[2]));
    const double measure = measure_and_centroid().first;
    return std::isfinite(measure) && measure > rounding * std::pow(extent, dimension_);
  }

 private:
  /// The position, or its derivative along an axis.
  [[nodiscard]] Triple blend(const Triple& u, int derivative) const {
    Triple sum{};
    for (int c = 0; c < 1 << dimension_; ++c) {
      double weight = 1;
      for (int axis = 0; axis < dimension_; ++axis) {
        const bool is_far = (c >> axis & 1) != 0;
        weight *= axis == derivative ? (is_far ? 1 : -1) : (is_far ? u[axis] : 1 - u[axis]);
      }
      for (int axis = 0; axis < 3; ++axis) sum[axis] += weight * corners_[c][axis];
    }
    return sum;
  }

  int dimension_;
  Point<3> origin_;
  std::array<Triple, 8> corners_{};
};

}  // namespace detail

inline int corner_count(ElementShape shape) { return detail::facts_of(shape).corners; }

/// Nodes (m) and elements. A plane mesh has one coordinate that is constant.
class Mesh {
 public:
  Mesh(Points<3> nodes, std::vector<Element> elements, std::vector<Region> regions = {})
      : nodes_{std::move(nodes)}, elements_{std::move(elements)}, regions_{std::move(regions)} {
    detail::require_positive("the number of elements", size());
    for (const Element& element : elements_) {
      for (int c = 0; c < corner_count(element.shape); ++c) {
        detail::require(element.corners[c] >= 0 && element.corners[c] < std::ssize(nodes_), "element ",
                        element.number, " has a corner at node ", element.corners[c], ", of ", nodes_.size());
      }
      detail::require(detail::ElementMap{nodes_, element}.has_size(), "element ", element.number,
                      " has no length, area or volume");
    }
    for (const Region& region : regions_) {
      for (const Index element : region.elements)
        detail::require(element >= 0 && element < size(), "region ", region.name, " holds element ", element,
                        ", of ", size());
    }
  }

  /// The number of elements.
  [[nodiscard]] Index size() const { return std::ssize(elements_); }
  [[nodiscard]] const Points<3>& nodes() const& { return nodes_; }
  [[nodiscard]] Points<3> nodes() const&& { return nodes_; }
  [[nodiscard]] const std::vector<Element>& elements() const& { return elements_; }
  [[nodiscard]] std::vector<Element> elements() const&& { return elements_; }
  [[nodiscard]] const std::vector<Region>& regions() const& { return regions_; }
  [[nodiscard]] std::vector<Region> regions() const&& { return regions_; }

  /// The Abaqus instance through which its elements are named; empty for any other mesh.
  [[nodiscard]] std::string instance() const { return instance_; }
  void set_instance(std::string name) { instance_ = std::move(name); }

  /// The centroid of each element, as Sites.
  [[nodiscard]] Points<3> centres() const {
    Points<3> result;
    result.reserve(elements_.size());
    for (const Element& element : elements_)
      result.push_back(detail::ElementMap{nodes_, element}.measure_and_centroid().second);
    return result;
  }

 private:
  Points<3> nodes_;
  std::vector<Element> elements_;
  std::vector<Region> regions_;
  std::string instance_;
};

}  // namespace seisfield
