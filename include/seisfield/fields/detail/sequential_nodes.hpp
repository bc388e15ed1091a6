// What sequential simulation needs of a kernel, sites and data, with their types erased: its heavy part is
// then compiled once.
#pragma once

#include <functional>
#include <utility>
#include <vector>

#include <seisfield/core/executor.hpp>
#include <seisfield/core/observations.hpp>
#include <seisfield/kernels/covariance_matrix.hpp>

namespace seisfield::detail {

/// The variables of a simulation: the data, then each distinct site that is not on an exact datum.
struct SequentialNodes {
  Points<3> positions;  ///< Where neighbours are searched.
  Eigen::VectorXd data, errors;
  std::vector<Index> node_of_site;

  /// Sets values[k] to the field's covariance between nodes first[k] and second[k].
  std::function<void(const Index* first, const Index* second, VectorRef<> values)> pair_covariances;

  /// Turns distances between the positions into covariances, in place. Empty unless they alone decide it.
  std::function<void(VectorRef<>)> to_covariances;

  [[nodiscard]] Index size() const { return std::ssize(positions); }

  /// The variance of a node's own error.
  [[nodiscard]] double noise(Index node) const {
    return node < errors.size() ? errors[node] * errors[node] : 0;
  }
};

template <int Dim>
Point<3> padded_to_3d(const Point<Dim>& position) {
  static_assert(Dim >= 1 && Dim <= 3,
                "a site, or its search_position, must be a Point<1>, Point<2> or Point<3>");
  Point<3> result = Point<3>::Zero();
  for (int axis = 0; axis < Dim; ++axis) result[axis] = position[axis];
  return result;
}

/// `data` has one datum for each place.
template <class K, class P>
SequentialNodes sequential_nodes(const K& kernel, std::vector<P> sites, const Observations<P>& data) {
  SequentialNodes nodes{{}, data.values(), data.errors(), {}, {}, {}};
  const Index count = std::ssize(sites);
  sites.insert(sites.end(), data.sites().begin(), data.sites().end());
  auto distinct = distinct_points(sites);
  std::vector<P>& points = distinct.points;
  std::vector<Index>& place = distinct.place;
  std::vector<Index> node_of_place(points.size(), -1);
  for (Index i = 0; i < data.size(); ++i) {
    if (data.errors()[i] == 0)
      node_of_place[place[count + i]] = i;  // with an error it differs from the field there
  }
  points.assign(data.sites().begin(), data.sites().end());
  place.resize(count);
  for (Index i = 0; i < count; ++i) {
    Index& node = node_of_place[place[i]];
    if (node < 0) {
      node = std::ssize(points);
      points.push_back(sites[i]);
    }
    place[i] = node;
  }
  nodes.node_of_site = std::move(place);

  nodes.positions.reserve(points.size());
  const K searched = among(kernel, points);
  for (const P& point : points) {
    const auto position =
        IsotropicKernel<K> ? padded_to_3d(cartesian(point)) : padded_to_3d(search_position(searched, point));
    require(position.allFinite(), "a site is not finite in the coordinates of the kernel's metric");
    nodes.positions.push_back(position);
  }
  nodes.pair_covariances = [kernel, all = std::move(points)](const Index* first, const Index* second,
                                                             VectorRef<> values) {
    pair_covariances(
        kernel, [&](Index k) -> const P& { return all[first[k]]; },
        [&](Index k) -> const P& { return all[second[k]]; }, values);
  };
  if constexpr (IsotropicKernel<K>) {
    nodes.to_covariances = [kernel](VectorRef<> values) {
      if constexpr (std::same_as<P, GeoPoint>) to_arcs(values);
      to_covariances(kernel, values);
    };
  } else if constexpr (is_with_metric<K> && is_stationary<K>) {  // its metric is the positions' own
    nodes.to_covariances = [kernel](VectorRef<> values) { to_covariances(kernel.kernel(), values); };
  }
  return nodes;
}

}  // namespace seisfield::detail
