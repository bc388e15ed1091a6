// Finds the pairs of scattered points within a distance, a tile of near points at a time.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <span>
#include <vector>

#include <seisfield/core/detail/lanes.hpp>
#include <seisfield/core/globe.hpp>

namespace seisfield::detail {

/// Any kind of site in three coordinates, so that the loops over pairs compile once.
struct PointCloud {
  Points<3> points;
  int dimension = 3;
  bool on_globe = false;

  template <Sites S>
  static PointCloud of(const S& sites) {
    using P = PointOf<S>;
    PointCloud cloud{{}, dimension_of<P>, std::same_as<P, GeoPoint>};
    for (const P& point : to_points(sites)) {
      cloud.points.emplace_back(Point<3>::Zero()).template head<dimension_of<P>>() = cartesian(point);
    }
    return cloud;
  }

  /// The diagonal of the bounding box, m. On the globe, twice the reach from the sites' centre.
  [[nodiscard]] double extent() const {
    if (points.empty()) return 0;
    Point<3> low = points[0], high = points[0], centre = Point<3>::Zero();
    for (const Point<3>& point : points) {
      low = low.cwiseMin(point);
      high = high.cwiseMax(point);
      centre += point / static_cast<double>(points.size());
    }
    if (!on_globe || low == high) return (high - low).norm();
    double reach = 0;
    for (const Point<3>& point : points) reach = std::max(reach, (point - centre).norm());
    return arc_of_chord(2 * reach);
  }
};

/// Up to `width` near points of one group. Unused lanes repeat the last point.
struct PairTile {
  static constexpr int width = 64;
  Lanes<width> x, y, z, values;
  Point<3> low, high;
  int size = 0;
  Index group_begin = 0, group_end = 0;  ///< The tiles of its group.

  [[nodiscard]] Point<3> point(int i) const { return {x[i], y[i], z[i]}; }

  /// No point of this tile is nearer than this to a point of the box.
  [[nodiscard]] double gap(const Point<3>& box_low, const Point<3>& box_high) const {
    return (low - box_high).cwiseMax(box_low - high).cwiseMax(0.0).norm();
  }

  /// From `from` to each point, m.
  void distances(const Point<3>& from, bool on_globe, Lanes<width>& result) const {
    result = ((x - from[0]).square() + (y - from[1]).square() + (z - from[2]).square()).sqrt();
    if (on_globe) to_arcs(Eigen::VectorXd::Map(result.data(), width));
  }
};

/// Halves `members` across their longest side until they fit in tiles.
inline void append_pair_tiles(const Points<3>& points, const double* values, std::span<Index> members,
                              std::vector<PairTile>& tiles) {
  std::vector<std::span<Index>> pending{members};
  while (!pending.empty()) {
    const std::span<Index> part = pending.back();
    pending.pop_back();
    Point<3> low = points[part[0]], high = low;
    for (const Index i : part) {
      low = low.cwiseMin(points[i]);
      high = high.cwiseMax(points[i]);
    }
    if (const Index count = (std::ssize(part) - 1) / PairTile::width + 1; count > 1) {
      Index axis = 0;
      (high - low).maxCoeff(&axis);
      const Index half = count / 2 * PairTile::width;
      std::nth_element(part.begin(), part.begin() + half, part.end(),
                       [&](Index a, Index b) { return points[a][axis] < points[b][axis]; });
      pending.push_back(part.subspan(half));
      pending.push_back(part.first(half));
      continue;
    }
    PairTile& tile = tiles.emplace_back();
    tile.size = static_cast<int>(part.size());
    tile.low = low;
    tile.high = high;
    for (int j = 0; j < PairTile::width; ++j) {
      const Index i = part[std::min(j, tile.size - 1)];
      tile.x[j] = points[i][0];
      tile.y[j] = points[i][1];
      tile.z[j] = points[i][2];
      tile.values[j] = values[i];
    }
  }
}

/// No `groups` means one group. O(n log n).
inline std::vector<PairTile> pair_tiles(const Points<3>& points, const double* values,
                                        const std::vector<Index>& groups) {
  std::vector<Index> order(points.size());
  std::iota(order.begin(), order.end(), 0);
  const auto by_group = [&](Index a, Index b) { return !groups.empty() && groups[a] < groups[b]; };
  if (!groups.empty()) std::stable_sort(order.begin(), order.end(), by_group);
  std::vector<PairTile> tiles;
  for (auto first = order.begin(); first != order.end();) {
    const auto last = std::upper_bound(first, order.end(), *first, by_group);
    const Index begin = std::ssize(tiles);
    append_pair_tiles(points, values, {first, last}, tiles);
    for (Index t = begin; t < std::ssize(tiles); ++t) {
      tiles[t].group_begin = begin;
      tiles[t].group_end = std::ssize(tiles);
    }
    first = last;
  }
  return tiles;
}

}  // namespace seisfield::detail
