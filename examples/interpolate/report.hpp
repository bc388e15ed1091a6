// What seisfield-interpolate prints and draws.
#pragma once

#include <vector>

#include <seisfield/motion/interpolation_scores.hpp>
#include <seisfield/motion/record_interpolator.hpp>

#include "interpolate/input.hpp"

namespace seisfield::app::interpolate_program {

/// Leave-one-out estimates with their scores.
struct HeldOut {
  std::vector<MotionEstimate> estimates;
  InterpolationScores scores;
};

void report_stations(Program& program, const StationRecords& stations);
void report_waves(Program& program, const std::vector<WaveBand>& bands);
void report_held_out(Program& program, const Settings& settings, const Input& input, const HeldOut& ours,
                     const HeldOut& nearest);
void report_target_places(Program& program, const Input& input, const NamedSites& targets,
                          const Eigen::VectorXd& spacing);
void report_first_targets(Program& program, const Input& input, const NamedSites& targets,
                          const std::vector<MotionEstimate>& estimates,
                          const std::vector<MotionEstimate>& nearest);

}  // namespace seisfield::app::interpolate_program
