// The Vs30 map of seisfield-shaking, which gives site terms and may give the sites too.
#pragma once

#include <cmath>
#include <string>
#include <vector>

#include <seisfield/io/esri_ascii.hpp>

#include "support/input.hpp"

namespace seisfield::app {

class Vs30Lookup {
 public:
  Vs30Lookup(Program& program, const Path& file) : name_{file.string()}, raster_{read_esri_ascii(file)} {
    const Grid<2>& grid = raster_.grid();
    const Point<2> reach = grid[0].cwiseAbs().cwiseMax(grid[grid.size() - 1].cwiseAbs());
    if (!in_degrees() && reach.x() <= 360 && reach.y() <= 90 && grid.spacing().maxCoeff() <= 1) {
      program.note(name_, " is taken in degrees, by its extent and cell size");
      raster_ = {grid, raster_.values(), RasterUnits::degrees};
    }
    for (const double speed : raster_.values()) {
      if (speed < 10 || speed > 10e3)
        throw FileError{name_, text("a cell holds ", speed, "; Vs30 must lie in [10, 10000] m/s")};
    }
    if (raster_.values().array().isNaN().all()) throw FileError{name_, "no cell has a value"};
  }

  /// The Vs30 of each site's cell, or NaN where the map has none.
  template <class P>
  [[nodiscard]] Eigen::VectorXd at(const std::vector<P>& sites) const {
    if (std::same_as<P, GeoPoint> != in_degrees()) {
      throw FileError{name_, in_degrees() ? "it is in degrees, and the sites are in metres"
                                          : "it is in metres, and the sites are in degrees"};
    }
    Eigen::VectorXd speeds(sites.size());
    for (Index i = 0; i < speeds.size(); ++i) speeds[i] = raster_.at(sites[i]);
    return speeds;
  }

  /// The centres of the cells that have a value.
  [[nodiscard]] Table cells() const {
    std::string rows = in_degrees() ? "longitude,latitude\n" : "x,y\n";
    for (Index cell = 0; cell < raster_.grid().size(); ++cell) {
      const Point<2> centre = raster_.grid()[cell];
      if (!std::isnan(raster_.values()[cell]))
        rows += format_number(centre.x()) + ',' + format_number(centre.y()) + '\n';
    }
    return Table{Text{name_ + " (its cells)", rows}};
  }

  /// Writes one value for each of those cells as a raster like the map.
  void write_like(const Path& file, const Eigen::VectorXd& at_cells) const {
    Eigen::VectorXd values = raster_.values();
    Index used = 0;
    for (double& value : values) {
      if (!std::isnan(value)) value = at_cells[used++];
    }
    write_esri_ascii(file, {raster_.grid(), values, raster_.units()});
  }

 private:
  [[nodiscard]] bool in_degrees() const { return raster_.units() == RasterUnits::degrees; }

  std::string name_;
  Raster raster_;
};

}  // namespace seisfield::app
