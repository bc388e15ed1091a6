// Rasters in --out, where a .prj may be the user's own.
#pragma once

#include <string>

#include <seisfield/io/esri_ascii.hpp>

#include "support/program.hpp"

namespace seisfield::app {

/// Writes NAME.asc, and NAME.prj if the raster needs one and the user has put none there.
inline void write_raster(Program& program, const std::string& name, const Raster& raster) {
  const Path file = program.output(name + ".asc");
  const Projection ours{raster.units(), raster.metres_per_unit()};
  const bool is_users = program.holds_users(name + ".prj") || has_foreign_projection(file);
  if (!is_users && ours.unit_name() != "metres") static_cast<void>(program.output(name + ".prj"));
  write_esri_ascii(file, raster, {.keep_projection = is_users});
  if (!is_users) return;
  try {
    const std::string theirs = read_projection(read_text(projection_beside(file).value_or(""))).unit_name();
    const bool both_feet = theirs.ends_with("feet") && ours.unit_name().ends_with("feet");
    require(both_feet || theirs == ours.unit_name(), name, ".prj says ", theirs);
  } catch (const Error& error) {
    program.warn(name, ".asc is in ", ours.unit_name(), ". Your own .prj stays beside it, but ", error.what(),
                 ".");
  }
}

}  // namespace seisfield::app
