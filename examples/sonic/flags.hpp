// The flags of seisfield-sonic, and the logs that they name.
#pragma once

#include <string>
#include <vector>

#include <seisfield/io/sonic_curve.hpp>
#include <seisfield/velocity/fluctuation_profile.hpp>
#include <seisfield/velocity/sonic_search.hpp>

#include "support/program.hpp"

namespace seisfield::app::sonic_program {

struct Settings {
  void add_to(Program& program);
  void complete(Program& program);  ///< After parsing: checks the flags, and fills the library's options.

  std::vector<Path> files;
  SonicCurveOptions choice;
  LogFilters filters;
  SonicSearchOptions search;
  std::vector<double> hurst{0, 0.5}, length{5, 500}, depths, velocities{50, 9000};
  double depth_window = 500;
  bool no_flatten = false;
};

struct Logs {
  std::vector<std::string> names;
  std::vector<FluctuationProfile> profiles;
};

/// The user's, with a word on what was dropped from each or done to it, or else the built-in ones.
Logs read_logs(Program& program, const Settings& settings);

}  // namespace seisfield::app::sonic_program
