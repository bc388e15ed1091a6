// The flags of seisfield-map.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <seisfield/estimation/choose_model.hpp>
#include <seisfield/fields/sequential_gaussian.hpp>

#include "support/program.hpp"

namespace seisfield::app::map_program {

struct Settings {
  std::optional<Path> points, targets, mask, secondary;
  std::optional<std::string> error;
  std::optional<double> cell, within, markov_bayes, threshold;
  std::vector<double> bounds;
  ModelChoiceOptions model;
  std::string marginal, krige, vs30 = "auto";
  std::optional<Index> neighbours, refine;
  SimulationPath path = SimulationPath::max_min;
  double rock_pga_g = 0.1;
  bool keep_realizations = false;
};

About about();
void add_flags(Program& program, Settings& settings);

/// Refuses flags that contradict one another.
void check_flags(Program& program, const Settings& settings);

}  // namespace seisfield::app::map_program
