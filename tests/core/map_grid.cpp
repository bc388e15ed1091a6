#include <cmath>
#include <type_traits>

#include <seisfield/core/map_grid.hpp>
#include <seisfield/core/raster.hpp>

#include "support/catch.hpp"

namespace core_map_grid_test {

namespace sf = seisfield;
using sf::test::mentions;
using sf::test::WithinAbs;
using sf::test::WithinRel;

TEST_CASE("A map's grid covers its bounds") {
  const sf::Grid<2> aligned = sf::grid_over({-30, 110, 200, 190}, 100);
  CHECK(aligned.shape() == sf::Grid<2>::Cell{4, 1});
  CHECK(aligned.origin() == sf::Point<2>{-50, 150});
  const sf::Grid<2> cornered = sf::grid_over({0.1, 0, 0.4, 0.25}, 0.1, sf::CellBorders::from_corner);
  CHECK(cornered.shape() == sf::Grid<2>::Cell{3, 3});
  CHECK_THAT(cornered.origin().x(), WithinAbs(0.15, 1e-15));
  CHECK(sf::round_cell_size(3000, 230) == 20);
  CHECK(sf::round_cell_size(1400, 230) == 10);
  CHECK_THROWS_WITH(sf::grid_over({0, 0, 1, 1}, 1e-30), mentions("too small"));
}

TEST_CASE("Degrees laid flat keep short distances across the date line") {
  const sf::GeoPoints places{sf::GeoPoint{{179.98, -60.01}}, sf::GeoPoint{{-179.97, -59.99}}};
  const sf::MapBounds box = sf::bounds_of(sf::to_degrees(places));
  CHECK_THAT(box.east - box.west, WithinRel(0.05, 1e-9));
  const sf::LocalPlane plane{box};
  const sf::Points<2> flat = plane(places);
  CHECK_THAT(flat[0].norm(), WithinAbs(0, 1e-6));
  CHECK_THAT(flat[1].norm(), WithinRel((cartesian(places[1]) - cartesian(places[0])).norm(), 1e-6));

  const sf::Grid<2> grid = sf::grid_over(box, 0.01);
  const sf::Index last = grid.size() - 1;
  CHECK_THAT((plane(sf::from_degrees(grid)[last]) - plane(grid)[last]).norm(), WithinAbs(0, 1e-6));
  CHECK_THAT(sf::LocalPlane({0, 0, 1, 60}).distortion(), WithinRel(1 - 1 / std::sqrt(3.0), 1e-12));
}

TEST_CASE("A raster's filled cells take new values") {
  const sf::Grid<2> grid{{.shape = {3, 1}, .spacing = {1, 1}, .origin = {10, 45}}};
  const sf::Raster raster{grid, Eigen::VectorXd{{1, NAN, 3}}, sf::RasterUnits::degrees};
  const sf::GeoPoints cells = sf::from_degrees(raster.filled_cells());
  CHECK(raster.refilled(Eigen::VectorXd{{7, 8}}).at_each(cells) == Eigen::VectorXd{{7, 8}});
  CHECK(sf::could_be_degrees(grid));
  CHECK_FALSE(sf::could_be_degrees(sf::grid_over({0, -95, 1, -80}, 1)));
  static_assert(!std::is_reference_v<decltype(raster.refilled(Eigen::VectorXd{}).values())>);
}

}  // namespace core_map_grid_test
