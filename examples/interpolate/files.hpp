// The tables and records that seisfield-interpolate writes.
#pragma once

#include <string>
#include <vector>

#include <seisfield/io/csv.hpp>
#include <seisfield/io/npy.hpp>

#include "interpolate/report.hpp"

namespace seisfield::app {

/// Writes FOLDER/NAME.csv, and with --count the realizations of site number `site` beside it.
inline void write_estimate(Program& program, const Path& folder, const std::string& name, Index site,
                           const MotionEstimate& estimate, bool as_at2) {
  constexpr AccelerationUnit unit = AccelerationUnit::g;
  const std::string stem = (folder / safe_file_name(name)).string();
  const auto write_pair = [&](const std::string& start, const HorizontalMotion& motion) {
    if (!as_at2) return;
    write_at2(program.output(start + "_east.AT2"), motion.east, "Interpolated, , " + name + ", 90");
    write_at2(program.output(start + "_north.AT2"), motion.north, "Interpolated, , " + name + ", 0");
  };
  const HorizontalMotion& motion = estimate.motion();
  const double start = std::abs(motion.east.start_time()) > 1e6 ? 0 : motion.east.start_time();
  write_csv(program.output(stem + ".csv"), {"time_s", "east_g", "north_g"},
            Eigen::VectorXd{motion.east.times().array() + start}, motion.east.in(unit),
            motion.north.in(unit));
  write_pair(stem, motion);
  if (program.count() == 0) return;
  NpyWriter<double> array{program.output(stem + ".npy"), {program.count(), 2, motion.east.size()}};
  for (Index i = program.ensemble().first; i < program.ensemble().first + program.count(); ++i) {
    const HorizontalMotion drawn = estimate.realization(program.seed().derive(site), i);
    array.write(drawn.east.in(unit));
    array.write(drawn.north.in(unit));
    write_pair(text(stem, "+", i), drawn);
  }
  array.commit();
}

inline void write_scores(Program& program, const ArrayInput& input, const InterpolationScores& ours,
                         const InterpolationScores& nearest) {
  write_csv(
      program.output("scores.csv"),
      {"station", "spacing_m", "nrmse", "nrmse_by_estimate", "nearest_nrmse", "nearest_nrmse_by_estimate"},
      input.sites.names, input.stations.spacing(), ours.error, ours.error_by_estimate, nearest.error,
      nearest.error_by_estimate);
  CsvWriter spectra{program.output("spectra.csv"),
                    {"station", "period_s", "recorded_rotd50_g", "estimated_rotd50_g", "nearest_rotd50_g"}};
  CsvWriter octaves{
      program.output("octaves.csv"),
      {"station", "low_hz", "high_hz", "waveform_error", "amplitude_ratio", "nearest_waveform_error"}};
  for (Index i = 0; const std::string& name : input.sites.names) {
    for (Index p = 0; p < ours.periods.size(); ++p) {
      spectra.row(name, ours.periods[p], ours.recorded(p, i) / standard_gravity,
                  ours.estimated(p, i) / standard_gravity, nearest.estimated(p, i) / standard_gravity);
    }
    for (Index o = 0; o < ours.octaves.size(); ++o)
      octaves.row(name, ours.octaves[o], 2 * ours.octaves[o], ours.waveform_error(o, i),
                  ours.amplitude_ratio(o, i), nearest.waveform_error(o, i));
    ++i;
  }
  spectra.commit();
  octaves.commit();
}

/// How often the realizations' 68% interval holds the record, at a short and a long period.
inline void write_coverage(Program& program, const StationRecords& stations,
                           const std::vector<MotionEstimate>& estimates) {
  const Eigen::VectorXd periods{{0.4, 2.0}};
  const Eigen::MatrixXd held =
      interval_coverage(stations, estimates, periods, program.seed(), program.ensemble(), program.executor());
  write_csv(program.output("coverage.csv"), {"period_s", "east", "north", "rotd50"}, periods, held.col(0),
            held.col(1), held.col(2));
  for (Index p = 0; p < periods.size(); ++p) {
    program.say("At ", periods[p], " s the 68% interval holds the recorded PSA at ", percent(held(p, 0), 0),
                " of stations east, ", percent(held(p, 1), 0), " north, ", percent(held(p, 2), 0),
                " in RotD50");
  }
}

}  // namespace seisfield::app
