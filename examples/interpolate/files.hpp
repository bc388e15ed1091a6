// The tables and records that seisfield-interpolate writes.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "interpolate/report.hpp"

namespace seisfield::app::interpolate_program {

/// What is kept of each target's estimate.
struct TargetSummary {
  Eigen::VectorXd spacing;
  std::vector<std::array<double, 2>> peaks{};  ///< East and north.
  std::vector<double> beyond_nearest{};
};

/// Writes FOLDER/NAME.csv, and with --count the realizations of site number `site` beside it.
void write_estimate(Program& program, const Path& folder, const std::string& name, Index site,
                    const MotionEstimate& estimate, bool as_at2);
void write_held_out(Program& program, const Settings& settings, const Input& input, const HeldOut& ours,
                    const InterpolationScores& nearest);

/// Also warns of the targets whose peaks are unlike their nearest stations'.
void write_targets(Program& program, const Settings& settings, const NamedSites& targets,
                   const TargetSummary& summary);

}  // namespace seisfield::app::interpolate_program
