#include <cmath>

#include <seisfield/core/detail/distinct_points.hpp>
#include <seisfield/core/globe.hpp>
#include <seisfield/core/grid.hpp>
#include <seisfield/core/memory.hpp>

#include "support/catch.hpp"

namespace core_sites_test {

namespace sf = seisfield;
using sf::test::mentions;

static_assert(sf::Sites<Eigen::VectorXd> && sf::Sites<std::vector<double>> && sf::Sites<sf::Points<2>> &&
              sf::Sites<sf::GeoPoints> && sf::Sites<sf::Grid<3>> && !sf::Sites<double>);

TEST_CASE("A grid numbers its sites with the last axis fastest") {
  const sf::Grid<3> grid{{.shape = {2, 3, 4}, .spacing = {10, 1, 0.5}, .origin = {100, 0, -1}}};
  CHECK(grid.size() == 24);
  CHECK(grid[1] == sf::Point<3>{100, 0, -0.5});
  CHECK(grid[23] == sf::Point<3>{110, 2, 0.5});
  for (sf::Index site = 0; site < grid.size(); ++site) CHECK(grid.site(grid.cell(site)) == site);
  CHECK_THROWS_WITH((sf::Grid<2>{{.shape = {2, 0}, .spacing = {1, 1}}}), mentions("grid shape is 0"));
  CHECK_THROWS_WITH((sf::Grid<1>{{.shape = {2}}}), mentions("grid spacing is 0"));
}

TEST_CASE("One place on the globe has one position") {
  const auto position = [](double longitude, double latitude) -> sf::Point<3> {
    return cartesian(sf::GeoPoint{{.longitude = longitude, .latitude = latitude}});
  };
  CHECK(position(180, 10) == position(-180, 10));
  CHECK(position(350, 10) == position(-10, 10));
  CHECK(position(20, 90) == position(-75, 90));
  CHECK_THROWS_WITH(sf::make_geo_points(Eigen::Vector2d{0, 34}, Eigen::Vector2d{0, 118}),
                    mentions("site 1: latitude is 118"));
}

TEST_CASE("The arc of a chord is exact on both sides of the series") {
  for (const double arc : {1e-3, 1e3, 2.5e5, 2.6e5, 1e7}) {
    const double chord = 2 * sf::earth_radius * std::sin(arc / (2 * sf::earth_radius));
    CHECK_THAT(sf::detail::arc_of_chord(chord), sf::test::WithinRel(arc, 1e-15));
  }
}

TEST_CASE("Coincident points merge in order of first appearance") {
  const auto points = sf::make_points(std::vector{5., 1., 5., 1., 5.}, std::vector{0., 2., -0., 2., 1.});
  const auto distinct = sf::detail::distinct_points(points);
  CHECK(distinct.points == sf::Points<2>{{5, 0}, {1, 2}, {5, 1}});
  CHECK(distinct.place == std::vector<sf::Index>{0, 1, 0, 1, 2});
  CHECK_THROWS_WITH(sf::to_points(std::vector{0.0, std::nan("")}), mentions("site 1"));
}

TEST_CASE("A request beyond memory is refused with its size") {
  CHECK_THROWS_WITH(sf::require_memory("the grid", 8e15), mentions("the grid would need 8000000 GB"));
}

}  // namespace core_sites_test
