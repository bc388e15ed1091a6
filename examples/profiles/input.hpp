// What seisfield-profiles reads, and what it says about how it read it.
#pragma once

#include <seisfield/velocity/dispersion_scores.hpp>

#include "profiles/flags.hpp"

namespace seisfield::app::profiles_program {

/// What is typical at that Vs30, under the user's flags.
FixedProperties soil_properties(const Settings& settings, double vs30);

VelocityLog read_log(Program& program, const Settings& settings);
DispersionTarget read_target(Program& program, const Path& file);

}  // namespace seisfield::app::profiles_program
