#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include <seisfield/core/points.hpp>

namespace seisfield::detail {

template <class P>
struct DistinctPoints {
  std::vector<P> points;     ///< In order of first appearance.
  std::vector<Index> place;  ///< For each original point, its position in `points`.
};

template <int Dim>
std::uint64_t hash_of(const Point<Dim>& position) {
  constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;  // 2^64 / phi, which spreads near keys widely
  std::uint64_t hash = 0;
  for (int axis = 0; axis < Dim; ++axis) {
    hash ^= std::bit_cast<std::uint64_t>(position[axis] + 0.0);  // the sum makes -0 into 0
    for (int round = 0; round < 2; ++round) hash = (hash ^ hash >> 32U) * golden_ratio;
  }
  return hash >> 32U ^ hash;
}

/// Merges points with equal coordinates, which would make a covariance matrix singular. O(n).
template <class P>
DistinctPoints<P> distinct_points(const std::vector<P>& points) {
  // One flat table: std::unordered_map would allocate for each of millions of points.
  std::vector<Index> slots(std::bit_ceil(2 * points.size() + 1), -1);
  const std::size_t mask = slots.size() - 1;
  DistinctPoints<P> result;
  result.points.reserve(points.size());
  result.place.reserve(points.size());
  for (const P& point : points) {
    std::size_t slot = hash_of(cartesian(point)) & mask;
    while (slots[slot] >= 0 && cartesian(result.points[slots[slot]]) != cartesian(point))
      slot = (slot + 1) & mask;
    if (slots[slot] < 0) {
      slots[slot] = std::ssize(result.points);
      result.points.push_back(point);
    }
    result.place.push_back(slots[slot]);
  }
  return result;
}

}  // namespace seisfield::detail
