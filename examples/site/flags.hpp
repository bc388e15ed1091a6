// The flags of seisfield-site, and the profile that they name.
#pragma once

#include <optional>
#include <vector>

#include <seisfield/io/layer_table.hpp>
#include <seisfield/response/complex_modulus.hpp>

#include "support/program.hpp"

namespace seisfield::app::site_program {

struct Settings {
  std::optional<Path> profile;
  std::vector<double> frequencies;
  std::vector<double> band{0.1, 50};
  Index points = 500;
  Index modes = 2;
  ModulusForm modulus = ModulusForm::dormieux;
  LayerDefaults defaults;
};

void add_flags(Program& program, Settings& settings);

Profile site_profile(Program& program, Settings settings);

}  // namespace seisfield::app::site_program
