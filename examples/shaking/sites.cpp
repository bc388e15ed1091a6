#include <array>
#include <cmath>

#include <seisfield/io/esri_ascii.hpp>

#include "shaking/sites.hpp"

namespace seisfield::app::shaking_program {

Table built_in_portfolio() {
  struct City {
    LonLat centre;
    int buildings;
    double spread;  // degrees
    double vs30;
  };
  constexpr std::array<City, 5> cities{{{{26.10, 44.43}, 200, 0.07, 290},
                                        {{26.02, 44.94}, 60, 0.04, 340},
                                        {{26.82, 45.15}, 50, 0.04, 320},
                                        {{25.46, 44.93}, 45, 0.03, 400},
                                        {{27.37, 44.57}, 45, 0.03, 270}}};
  std::string rows = "longitude,latitude,vs30,fore_arc\n";
  Index building = 0;
  for (const auto& [centre, buildings, spread, speed] : cities) {
    for (int i = 0; i < buildings; ++i) {
      const Eigen::VectorXd z = RandomStream{Seed{1977}, building++}.normals(3);
      rows += text(fixed(centre.longitude + 1.4 * spread * z[0], 4), ",",
                   fixed(centre.latitude + spread * z[1], 4), ",", fixed(speed * std::exp(0.1 * z[2]), 0),
                   ",1\n");
    }
  }
  return Table{Text{"the built-in sites", rows}};
}

Vs30Lookup::Vs30Lookup(Program& program, const Path& file)
    : name_{file.string()}, raster_{read_esri_ascii_in_own_unit(file)} {
  if (!projection_beside(file) && could_be_degrees(raster_.grid())) {
    program.note(name_, " is taken in degrees, by its extent and cell size");
    raster_ = {raster_.grid(), raster_.values(), RasterUnits::degrees};
  }
  for (const double speed : raster_.values()) {
    if (speed < 10 || speed > 10e3)
      throw FileError{name_, text("a cell holds ", speed, "; Vs30 must lie in [10, 10000] m/s")};
  }
  if (raster_.values().array().isNaN().all()) throw FileError{name_, "no cell has a value"};
}

Eigen::VectorXd Vs30Lookup::at(const Locations& sites) const {
  if (std::holds_alternative<GeoPoints>(sites) != in_degrees()) {
    throw FileError{name_, in_degrees() ? "it is in degrees, and the sites are in metres"
                                        : "it is in metres, and the sites are in degrees"};
  }
  return std::visit([&](const auto& points) { return raster_.at_each(points); }, sites);
}

Table Vs30Lookup::cells() const {
  std::string rows = in_degrees() ? "longitude,latitude\n" : "x_m,y_m\n";
  double scale = raster_.metres_per_unit();
  for (const char* unit : {"km", "ft", "usft"}) {  // the map's own, if a header can name it
    constexpr double rounding = 1e-8;              // the two feet differ by 2e-6
    if (std::abs(raster_.metres_per_unit() / parse_unit(unit).value_or(Unit{}).to_si - 1) > rounding)
      continue;
    rows = text("x_", unit, ",y_", unit, "\n");
    scale = 1;
  }
  for (const Point<2>& centre : to_points(raster_.filled_cells()))
    rows += format_number(scale * centre.x()) + ',' + format_number(scale * centre.y()) + '\n';
  return Table{Text{name_ + " (its cells)", rows}};
}

void Vs30Lookup::write_like(const Path& file, const Eigen::VectorXd& at_cells) const {
  write_esri_ascii(file, raster_.refilled(at_cells));
}

}  // namespace seisfield::app::shaking_program
