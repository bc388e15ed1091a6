// The flags of seisfield-variogram.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <seisfield/estimation/pair_selection.hpp>
#include <seisfield/estimation/power_law.hpp>
#include <seisfield/estimation/variogram_fit.hpp>

#include "support/program.hpp"

namespace seisfield::app::variogram_program {

struct Settings {
  std::optional<Path> points;
  std::string transform = "none", estimator = "matheron", likelihood = "auto";
  PairSelection pairs;
  std::vector<double> azimuths;
  PairDirection cone;
  VariogramFitOptions fit;
  PowerLawLags power_law;
};

About about();
void add_flags(Program& program, Settings& settings);

}  // namespace seisfield::app::variogram_program
