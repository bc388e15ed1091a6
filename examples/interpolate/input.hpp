// From the files of seisfield-interpolate to stations and targets.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <seisfield/motion/station_records.hpp>

#include "interpolate/flags.hpp"
#include "support/input.hpp"

namespace seisfield::app::interpolate_program {

struct NamedSites {
  std::vector<std::string> names;
  SiteFeatures features;
  Places places;
  std::vector<std::string> axes{"x_m", "y_m"};  ///< The headings of the coordinates.
  Values x = places.x, y = places.y;            ///< In the unit in which they came.
};

struct Input {
  NamedSites sites;
  StationRecords stations;
  std::optional<NamedSites> targets;
};

/// The stations whose records can be read and pass the screening, or the built-in case.
Input read_input(Program& program, const Settings& settings);

}  // namespace seisfield::app::interpolate_program
