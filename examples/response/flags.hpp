// The flags of seisfield-response, and the case that they describe.
#pragma once

#include <optional>
#include <vector>

#include <seisfield/response/equivalent_linear.hpp>

#include "common/record_flags.hpp"
#include "common/soil_site.hpp"
#include "common/toro_flags.hpp"

namespace seisfield::app::response_program {

enum class Analysis { linear, equivalent_linear, nonlinear };

struct Settings {
  SoilFlags soil;
  std::optional<Path> motion, recorded;
  RecordFlags records;
  Analysis analysis = Analysis::nonlinear;
  std::vector<double> periods{0,    0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.075, 0.085, 0.1,  0.12,
                              0.15, 0.17, 0.2,  0.25, 0.3,  0.35, 0.4,  0.5,   0.6,   0.75, 0.85,
                              1,    1.2,  1.5,  1.7,  2,    2.5,  3,    4,     5,     7.5,  10};
  std::vector<double> depths;
  LinearOptions linear;
  IterationOptions iteration;
  std::optional<double> split;
  ToroFlags toro;
};

/// What the analyses run on.
struct Case {
  Settings settings;  ///< With what follows from the flags filled in.
  SoilSite site;
  Record motion;
  std::optional<Record> recorded{};
  Eigen::VectorXd periods{};
  std::optional<SiteMaterials> materials{};  ///< For a nonlinear analysis.
};

void add_flags(Program& program, Settings& settings);
Case read_case(Program& program, Settings settings);

}  // namespace seisfield::app::response_program
