// The flags of seisfield-field.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <seisfield/estimation/anisotropy_fit.hpp>

#include "support/program.hpp"

namespace seisfield::app::field_program {

struct Settings {
  std::optional<Path> targets, mesh, points, properties;
  std::optional<int> vertical;
  std::optional<double> surface, density;
  std::optional<Index> abaqus;
  bool downward = false, average = false;

  std::vector<std::string> values, marginals;
  std::vector<double> correlation, lengths;
  std::string kernel = "exponential";
  double azimuth = 90, tolerance = 0.01;
  AnisotropyOptions fit{.mean = 0, .variance = 1};
};

About about();
void add_flags(Program& program, Settings& settings);

/// Checks the rules that tie several flags.
void settle(const Program& program, const Settings& settings);

}  // namespace seisfield::app::field_program
