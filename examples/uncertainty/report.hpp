// What seisfield-uncertainty writes, prints and draws. Surface PGA is in m/s^2 and input PGA in g, as in the
// thesis's eq. 5.9.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <seisfield/reliability/fosm.hpp>
#include <seisfield/reliability/sample_moments.hpp>

#include "uncertainty/flags.hpp"

namespace seisfield::app::uncertainty_program {

/// Analyses that were run, with the site of each.
struct Cases : ModelRuns {
  std::vector<std::string> sites{};
};

/// One site at one level. A surface that failed has no FOSM.
struct Scenario {
  std::string site;
  double level;
  std::optional<FosmResult> thesis, selected, solver;
  SampleMoments sampled;
};

void report_sites(Program& program, const Study& study);
void report_surfaces(Program& program, const PgaSurfaces& surfaces, const Cases& design, const Cases& fresh);
void report_scenarios(Program& program, const std::vector<Scenario>& scenarios, const Cases& sampled);
void report_sensitivity(Program& program, const Study& study, const std::vector<Sweep>& sweeps);

}  // namespace seisfield::app::uncertainty_program
