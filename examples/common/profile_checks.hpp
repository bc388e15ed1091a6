// Reading a layered profile, and doubting it.
#pragma once

#include <algorithm>

#include <seisfield/io/layer_table.hpp>

#include "support/input.hpp"

namespace seisfield::app {

/// The rows of a layer table, or of Geopsy's or NIED's file, that --where selects if it `applies`. NIED's has
/// no density, so one is estimated unless the `defaults` have it.
inline Table read_layers(Program& program, const Path& file, LayerDefaults& defaults, bool applies = true) {
  const LayerFile read = read_layer_file(file);
  program.track(read.table);
  defaults.estimate_density = read.format == LayerFormat::nied && !defaults.density;
  if (defaults.estimate_density)
    program.note("NIED's table has no density, so it follows Vs by Boore (2016); --density gives one.");
  return applies ? selected_rows(program, read.table) : read.table;
}

inline void warn_of_doubtful_profile(Program& program, const Profile& profile) {
  constexpr double most_damping = 0.2;  // soil reaches it only near failure
  double damping = profile.half_space().damping;
  for (const Layer& layer : profile.layers()) damping = std::max(damping, layer.damping);
  if (damping > most_damping) {
    program.warn("A damping of ", percent(damping, 0),
                 " is far above that of soil at small strain. Damping is a ratio, ",
                 "unless its column is named damping (%), and Q is 1 / (2 damping).");
  }
  constexpr double inverted = 1.5;  // more than a stiff crust usually makes
  const double upper_time = travel_time(profile, profile.depth() / 2);
  if (travel_time(profile) - upper_time > inverted * upper_time)
    program.warn(
        "The upper half of the profile is much faster than the lower. Rows are read from the surface down.");
}

}  // namespace seisfield::app
