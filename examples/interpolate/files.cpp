#include <seisfield/io/csv.hpp>
#include <seisfield/io/npy.hpp>

#include "interpolate/files.hpp"

namespace seisfield::app::interpolate_program {
namespace {

void write_scores(Program& program, const Input& input, const InterpolationScores& ours,
                  const InterpolationScores& nearest) {
  const NamedSites& sites = input.sites;
  write_csv(program.output("scores.csv"),
            {"station", "spacing_m", "nrmse", "nrmse_by_estimate", "nearest_nrmse",
             "nearest_nrmse_by_estimate", sites.axes[0], sites.axes[1]},
            sites.names, input.stations.spacing(), ours.error, ours.error_by_estimate, nearest.error,
            nearest.error_by_estimate, sites.x, sites.y);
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
void write_coverage(Program& program, const StationRecords& stations,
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

}  // namespace

void write_estimate(Program& program, const Path& folder, const std::string& name, Index site,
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

void write_held_out(Program& program, const Settings& settings, const Input& input, const HeldOut& ours,
                    const InterpolationScores& nearest) {
  write_scores(program, input, ours.scores, nearest);
  if (program.count() >= 10) write_coverage(program, input.stations, ours.estimates);
  for (Index i = 0; i < input.stations.size(); ++i) {
    program.progress("Writing records", i, input.stations.size());
    write_estimate(program, input.targets ? "leave_one_out" : "records", input.sites.names[i], i,
                   ours.estimates[i], settings.at2);
  }
}

void write_targets(Program& program, const Settings& settings, const NamedSites& targets,
                   const TargetSummary& summary) {
  constexpr double usual_scatter = 2;  // between the peaks of neighbouring sites
  CsvWriter csv{program.output("targets.csv"),
                {"station", "spacing_m", "east_pga_g", "north_pga_g", targets.axes[0], targets.axes[1]}};
  std::vector<Index> unlike;
  for (Index i = 0; i < std::ssize(targets.names); ++i) {
    csv.row(targets.names[i], summary.spacing[i], summary.peaks[i][0] / standard_gravity,
            summary.peaks[i][1] / standard_gravity, targets.x[i], targets.y[i]);
    if (summary.beyond_nearest[i] > usual_scatter || summary.beyond_nearest[i] < 1 / usual_scatter)
      unlike.push_back(i);
  }
  csv.commit();
  if (unlike.empty()) return;
  const double ratio = summary.beyond_nearest[unlike[0]];
  program.warn("--method ", settings.method, " gives ", counted(std::ssize(unlike), "target"),
               " a peak unlike those of the four nearest stations. ", targets.names[unlike[0]], " has ",
               number(ratio, 2), " times their ", ratio > 1 ? "largest." : "least.");
}

}  // namespace seisfield::app::interpolate_program
