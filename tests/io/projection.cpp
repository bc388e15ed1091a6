#include <filesystem>
#include <random>
#include <string>

#include <seisfield/io/esri_ascii.hpp>

#include "support/catch.hpp"

namespace io_projection_test {

namespace sf = seisfield;
using sf::test::mentions;

std::string unit(const std::string& text) { return sf::read_projection({"map.prj", text}).unit_name(); }

const std::string globe = R"(GEOGCS["G",DATUM["D"],PRIMEM["Greenwich",0],UNIT["Degree",0.0174532925199433]])";

std::string projected(const std::string& method, const std::string& unit) {
  return R"(PROJCS["P (ftUS) [1]",)" + globe + ",\n  PROJECTION[\"" + method + "\"]," + unit + "]";
}

TEST_CASE("A PROJ string gives its unit") {
  CHECK(unit("+proj=lcc +lat_0=36.5 +lon_0=-120.5 +datum=NAD83 +units=us-ft +no_defs") == "US feet");
  CHECK(unit("+proj=tmerc +to_meter=0.3048") == "feet");
  CHECK(unit("+proj=utm +zone=11 +vunits=ft") == "metres");
  CHECK(unit("+proj=longlat +datum=WGS84") == "degrees");
  CHECK(unit("+proj=laea +units=km") == "kilometers");
  CHECK(unit("EPSG:4326") == "degrees");
  CHECK(unit("+init=epsg:32611") == "metres");
}

TEST_CASE("Well-known text gives the unit of its horizontal axes") {
  CHECK(unit(projected("Transverse_Mercator", R"(UNIT["Meter",1.0])")) == "metres");
  CHECK(unit(projected("Hotine_Oblique_Mercator", R"(UNIT["Foot_US",0.3048006096])")) == "US feet");
  const std::string second = R"(PROJCRS["P",BASEGEOGCRS["G",ELLIPSOID["E",6378137,298,LENGTHUNIT["metre",1]]],
    CONVERSION["C",METHOD["Lambert Conic Conformal"],PARAMETER["Easting",0,LENGTHUNIT["metre",1]]],
    CS[Cartesian,2],AXIS["x",east,ORDER[1],LENGTHUNIT["foot",0.3048]]])";
  CHECK(unit(second) == "feet");
  CHECK(unit("BOUNDCRS[SOURCECRS[" + second + R"(],TARGETCRS[GEOGCRS["W",LENGTHUNIT["metre",1]]]])") ==
        "feet");
  CHECK(unit(R"(COMPD_CS["C",)" + globe + R"(,VERT_CS["V",UNIT["foot",0.3048]]])") == "degrees");
  CHECK(unit(R"(GEODCRS["G",CS[ellipsoidal,2],AXIS["lat",north],ANGLEUNIT["degree",0.0174533]])") ==
        "degrees");
}

TEST_CASE("A projection that stretches distances is refused") {
  const std::string metre = R"(UNIT["Meter",1.0])";
  for (const std::string& text :
       {projected("Mercator_Auxiliary_Sphere", metre), projected("Mercator_1SP", metre),
        std::string{R"(PROJCRS["P",CONVERSION["C",METHOD["Popular Visualisation Pseudo Mercator"]]])"},
        std::string{"+proj=merc +a=6378137 +units=m"}, std::string{"+proj=webmerc"},
        std::string{"EPSG:3857"}}) {
    CHECK_THROWS_WITH(unit(text), mentions("Web Mercator"));
  }
  CHECK_THROWS_WITH(unit(projected("Plate_Carree", metre)), mentions("stretched"));
}

TEST_CASE("A projection that is not understood is never taken for metres") {
  for (const char* text : {"", "my notes", "EPSG:2227", R"({"type": "ProjectedCRS"})",
                           "+proj=lcc +units=link", "+proj=geocent", "+proj=longlat +pm=paris",
                           R"(PROJCS["cut short",UNIT["Meter",1.0])", "Projection GEOGRAPHIC\nUnits DS",
                           "Projection STATEPLANE\nZone 3326", R"(GEOGCS["G",UNIT["Grad",0.015707963]])",
                           R"(GEOGCS["G",PRIMEM["Paris",2.337],UNIT["Degree",0.01745329]])"}) {
    INFO(text);
    CHECK_THROWS_WITH(unit(text), mentions("not understood"));
  }
  CHECK_THROWS_WITH(unit(projected("Albers", R"(PARAMETER["p",1])")), mentions("without a unit"));
}

TEST_CASE("A raster in feet says so, and a user's own .prj stays") {
  auto path = std::filesystem::temp_directory_path() /
              ("seisfield-" + std::to_string(std::random_device{}()) + "-feet.asc");
  const sf::Grid<2> grid{{.shape = {2, 1}, .spacing = {100, 100}, .origin = {50, 50}}};
  const Eigen::VectorXd values{{1, 2}};
  sf::write_esri_ascii(path, {grid, values, sf::RasterUnits::metres, 0.3048});
  CHECK_THROWS_WITH(sf::read_esri_ascii(path), mentions("in feet"));
  CHECK(sf::read_esri_ascii_in_own_unit(path).at(sf::Point<2>{31, 10}) == 2);
  CHECK_FALSE(sf::has_foreign_projection(path));

  const auto prj = std::filesystem::path{path}.replace_extension(".prj");
  sf::write_file(prj, "+proj=utm +zone=11");
  for (const auto units : {sf::RasterUnits::metres, sf::RasterUnits::degrees}) {
    sf::write_esri_ascii(path, {grid, values, units});
    CHECK(sf::read_text(prj).content == "+proj=utm +zone=11");
  }
  std::filesystem::remove(prj);
  std::filesystem::remove(path);
}

TEST_CASE("An ESRI header that contradicts itself is refused") {
  const auto read = [](const std::string& more) {
    const std::string header = "ncols 1 nrows 1 xllcorner 0 yllcorner 0 cellsize 1 ";
    return sf::read_esri_ascii(sf::Text{"map.asc", header + more + " 5"}, sf::RasterUnits::metres);
  };
  CHECK_THROWS_WITH(read("xllcenter 7"), mentions("both"));
  CHECK_THROWS_WITH(read("dy 2"), mentions("differ"));
  CHECK(read("dy 1").values()[0] == 5);
}

}  // namespace io_projection_test
