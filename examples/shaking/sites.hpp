// Where seisfield-shaking simulates: the rows of a file, the cells of a Vs30 map, or the built-in portfolio.
#pragma once

#include <optional>
#include <string>
#include <variant>

#include <seisfield/core/raster.hpp>

#include "support/input.hpp"

namespace seisfield::app::shaking_program {

using Locations = std::variant<GeoPoints, Points<2>>;

/// 400 buildings, scattered about five cities of the Romanian fore-arc.
Table built_in_portfolio();

class Vs30Lookup {
 public:
  Vs30Lookup(Program& program, const Path& file);

  /// The Vs30 of each site's cell, or NaN where the map has none.
  [[nodiscard]] Eigen::VectorXd at(const Locations& sites) const;

  /// The centres of the cells that have a value.
  [[nodiscard]] Table cells() const;

  /// Writes one value for each of those cells as a raster like the map.
  void write_like(const Path& file, const Eigen::VectorXd& at_cells) const;

 private:
  [[nodiscard]] bool in_degrees() const { return raster_.units() == RasterUnits::degrees; }

  std::string name_;
  Raster raster_;
};

}  // namespace seisfield::app::shaking_program
