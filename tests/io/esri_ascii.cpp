#include <cmath>
#include <filesystem>
#include <random>
#include <string>

#include <seisfield/core/random.hpp>
#include <seisfield/io/esri_ascii.hpp>
#include <seisfield/io/projection.hpp>

#include "support/catch.hpp"

namespace io_esri_ascii_test {

namespace sf = seisfield;
using sf::RasterUnits;
using sf::test::mentions;

const std::string header = "NCOLS 3\nnrows 2\nxllcorner 100\nyllcenter 205\ncellsize 10\n";

sf::Raster parse(const std::string& text) {
  return sf::read_esri_ascii(sf::Text{"map.asc", text}, RasterUnits::metres);
}

TEST_CASE("An ESRI raster runs from its northern row down") {
  const sf::Raster raster = parse(header + "1 2 3\n4\n-9999 6,5\n");
  CHECK(raster.at(sf::Point<2>{101, 219}) == 1);
  CHECK(raster.at(sf::Point<2>{130, 200}) == 6.5);
  CHECK(std::isnan(raster.at(sf::Point<2>{115, 205})));
  CHECK(std::isnan(raster.at(sf::Point<2>{99, 205})));
  CHECK_THROWS_WITH(raster.at(sf::GeoPoint{}), mentions("raster is in metres"));
}

TEST_CASE("An ESRI raster reads back exactly, with its units, across the date line") {
  const auto path = std::filesystem::temp_directory_path() /
                    ("seisfield-" + std::to_string(std::random_device{}()) + "-raster.asc");
  const sf::Grid<2> grid{{.shape = {2, 2}, .spacing = {1, 0.5}, .origin = {179.5, -17}}};
  sf::write_esri_ascii(path, {grid, Eigen::VectorXd{{0.1, NAN, -9999, 1.0 / 3}}, RasterUnits::degrees});
  const sf::Raster raster = sf::read_esri_ascii(path);
  CHECK(raster.at(sf::GeoPoint{{.longitude = -179.7, .latitude = -16.6}}) == 1.0 / 3);
  CHECK(raster.values()[2] == -9999);
  CHECK(std::isnan(raster.values()[1]));
  sf::write_esri_ascii(path, {grid, raster.values()});
  CHECK(sf::read_esri_ascii(path).units() == RasterUnits::metres);
  std::filesystem::remove(path);
}

TEST_CASE("A damaged ESRI raster is refused with its line") {
  CHECK_THROWS_WITH(parse(header + "1 2 3\n4 x 6"), mentions("map.asc:7: \"x\""));
  CHECK_THROWS_WITH(parse(header + "1 2 3\n4 5\n"), mentions("ends after 5 of 6"));
  CHECK_THROWS_WITH(parse(header + "1 2 3\n4 5 6 7"), mentions("more than the header's 6"));
  CHECK_THROWS_WITH(parse("ncols 1e9 nrows 1e9 xllcorner 0 yllcorner 0 cellsize 1 7"), mentions("promises"));
  CHECK_THROWS_WITH(parse("x,y,vs30"), mentions("gives no ncols"));
  const sf::RandomStream random{sf::Seed{4}, 0};
  for (sf::Index trial = 0; trial < 300; ++trial) {
    std::string text = header + "1 2 3\n4 5 6\n";
    text[random.below(std::ssize(text), 2 * trial)] = "0-9e. \nx"[random.below(8, 2 * trial + 1)];
    try {
      const sf::Raster raster = parse(text);
      CHECK(raster.values().size() == 6);
    } catch (const sf::FileError& error) {
      CHECK_THAT(error.what(), mentions("map.asc:"));
    }
  }
}

TEST_CASE("An infinite value is an empty cell only where the header says so") {
  CHECK(std::isnan(parse(header + "NODATA_value -inf\n1 2 3\n-inf 5 6").values()[0]));
  CHECK_THROWS_WITH(parse(header + "1 2 3\n-inf 5 6"), mentions("not a finite number"));
}

TEST_CASE("A projection's unit is that of its plane, whatever the unit of heights") {
  const auto units = [](const std::string& text) { return sf::detail::projection_units({"map.prj", text}); };
  const std::string globe = R"(GEOGCS["G",DATUM["D"],UNIT["Degree",0.0174532925199433]])";
  const std::string heights = R"(,VERTCS["H",UNIT["US survey foot",0.304800609601219]])";
  const auto plane = [&](const std::string& unit) {
    return "PROJCS[\"P\"," + globe + ",UNIT[" + unit + "]]";
  };
  CHECK(units(globe + heights) == RasterUnits::degrees);
  CHECK(units(plane(R"("Meter",1.0)") + heights) == RasterUnits::metres);
  CHECK(units("Projection GEOGRAPHIC\nUnits DD\n") == RasterUnits::degrees);
  CHECK(units("Projection UTM\nZunits FEET\nUnits METERS\n") == RasterUnits::metres);
  CHECK_THROWS_WITH(units(plane(R"("Kilometer",1000.0)")), mentions("kilometer"));
  CHECK_THROWS_WITH(units(plane(R"("Foot_US", 0.3048006)")), mentions("feet"));
  CHECK_THROWS_WITH(units("Projection STATEPLANE\nUnits FEET\n"), mentions("feet"));
}

TEST_CASE("ArcInfo's numeric unit counts the units in a metre") {
  CHECK(sf::read_projection(sf::decode_text("Projection UTM\nUnits 4\n", "map.prj")).metres_per_unit == 0.25);
}

}  // namespace io_esri_ascii_test
