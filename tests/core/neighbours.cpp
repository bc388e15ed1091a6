#include <algorithm>
#include <numeric>
#include <vector>

#include <seisfield/core/detail/neighbours.hpp>
#include <seisfield/core/grid.hpp>
#include <seisfield/core/random.hpp>

#include "support/catch.hpp"

namespace core_neighbours_test {

namespace sf = seisfield;
using sf::Index;

template <int Dim>
std::vector<Index> by_sorting(const sf::Points<Dim>& points, const sf::Point<Dim>& target, Index count,
                              Index before) {
  std::vector<Index> order(before);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) {
    return (points[a] - target).squaredNorm() < (points[b] - target).squaredNorm();
  });
  order.resize(std::min(count, before));
  return order;
}

TEST_CASE("The neighbour tree finds what sorting finds, among all points or the earlier ones") {
  const sf::RandomStream random{sf::Seed{3}, 0};
  std::vector<Index> found;
  for (const Index size : {0, 1, 24, 25, 400}) {
    sf::Points<3> points;
    for (Index i = 0; i < size; ++i) points.emplace_back(random.normals(3, 3 * i) * (i % 2 == 0 ? 1 : 0.05));
    const sf::detail::NeighbourTree tree{points};
    for (Index trial = 0; trial < 30; ++trial) {
      const sf::Point<3> target = random.normals(3, 5000 + 3 * trial);
      const Index before = random.below(size + 1, trial);
      tree.nearest(target, trial, found);
      CHECK(found == by_sorting(points, target, trial, size));
      tree.nearest(target, trial, found, before);
      CHECK(found == by_sorting(points, target, trial, before));
      for (const double guess : {0.0, 0.01, 1.0, 1e9}) {
        tree.nearest(target, 7 * trial, found, before, decltype(tree)::Unscaled{}, guess);
        CHECK(found == by_sorting(points, target, 7 * trial, before));
      }
    }
  }
}

TEST_CASE("Neighbours at one distance come in the order of their numbers, whatever the rounding") {
  const auto exact = sf::to_points(sf::Grid<2>{{.shape = {17, 13}, .spacing = {1, 1}}});
  const auto rounded =
      sf::to_points(sf::Grid<2>{{.shape = {17, 13}, .spacing = {0.1, 0.1}, .origin = {7.3, 1}}});
  const sf::detail::NeighbourTree tree{rounded};
  std::vector<Index> found;
  for (Index i = 0; i < tree.size(); i += 7) {
    tree.nearest(rounded[i], 11, found);
    CHECK(found == by_sorting(exact, exact[i], 11, tree.size()));
  }
}

}  // namespace core_neighbours_test
