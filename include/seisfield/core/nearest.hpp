#pragma once

#include <cmath>
#include <vector>

#include <seisfield/core/detail/distinct_points.hpp>
#include <seisfield/core/detail/neighbours.hpp>
#include <seisfield/core/points.hpp>

namespace seisfield {

/// For each of some sites, the nearest of others.
struct NearestSites {
  std::vector<Index> index;
  Eigen::VectorXd distance;  ///< m. On the globe, a chord.
};

/// O((n + m) log m) for n sites and m others.
template <class P>
NearestSites nearest_sites(const std::vector<P>& sites, const std::vector<P>& others) {
  detail::require(!others.empty(), "there are no sites among which to find the nearest");
  Points<dimension_of<P>> positions;
  positions.reserve(others.size());
  for (const P& other : others) positions.push_back(cartesian(other));
  const detail::NeighbourTree<dimension_of<P>> tree{positions};
  NearestSites nearest{std::vector<Index>(sites.size()), Eigen::VectorXd(sites.size())};
  std::vector<Index> found;
  for (Index i = 0; i < std::ssize(sites); ++i) {
    tree.nearest(cartesian(sites[i]), 1, found);
    nearest.index[i] = found[0];
    nearest.distance[i] = (positions[found[0]] - cartesian(sites[i])).norm();
  }
  return nearest;
}

/// The mean distance from a place to the nearest other one, m; infinite for fewer than two places.
template <class P>
double mean_spacing(const std::vector<P>& sites) {
  Points<dimension_of<P>> positions;
  for (const P& site : detail::distinct_points(sites).points) positions.push_back(cartesian(site));
  if (positions.size() < 2) return HUGE_VAL;
  const detail::NeighbourTree tree{positions};
  std::vector<Index> found;
  double sum = 0;
  for (const auto& position : positions) {
    tree.nearest(position, 2, found);
    sum += (positions[found[1]] - position).norm();
  }
  return sum / static_cast<double>(positions.size());
}

}  // namespace seisfield
