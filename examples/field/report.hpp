// What seisfield-field prints, writes and draws.
#pragma once

#include <vector>

#include <seisfield/core/statistics.hpp>

#include "field/input.hpp"

namespace seisfield::app::field_program {

/// Says what was fitted, and what the data could not tell.
void report_fit(Program& program, const FittedAnisotropy& fit, const Readings& readings);

/// The trend, each sounding against the others' prediction, and the variograms.
void report_readings(Program& program, const Readings& readings, const GroundKernel& kernel);

/// targets.csv, field.vtk and the sections.
void report_field(Program& program, const Domain& domain, const GroundModel& model,
                  const RunningStatistics& statistics, const Eigen::VectorXd& first);

using RealizationWriter = std::function<void(Index number, ConstVectorRef<> values)>;

/// What writes a realization for --abaqus, if that is given. Refuses properties that hold no modulus.
RealizationWriter abaqus_writer(Program& program, const Settings& settings, const Domain& domain,
                                const std::vector<GroundProperty>& properties);

}  // namespace seisfield::app::field_program
