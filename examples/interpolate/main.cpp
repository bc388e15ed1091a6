// seisfield-interpolate: records at sites with no instrument, from the stations around them.
#include <algorithm>
#include <numeric>
#include <variant>

#include <seisfield/kernels/elementary.hpp>
#include <seisfield/motion/cross_validate_lambda.hpp>
#include <seisfield/motion/nearest_station.hpp>
#include <seisfield/motion/record_interpolator.hpp>

#include "interpolate/files.hpp"

namespace seisfield::app::interpolate_program {
namespace {

using Interpolator = std::variant<RecordInterpolator, TamhidiInterpolator, NearestStation>;

Eigen::VectorXd as_vector(const std::vector<double>& list) {
  return Eigen::VectorXd::Map(list.data(), std::ssize(list));
}

Interpolator fit(Program& program, const Settings& settings, const StationRecords& stations) {
  if (settings.method == "nearest") return NearestStation{stations};
  if (settings.method == "kriging") {
    RecordInterpolator kriging{stations, program.executor()};
    report_waves(program, kriging.wave_bands());
    return kriging;
  }
  TamhidiOptions options;
  if (settings.kernel == "exponential") options.kernel = Exponential{CorrelationLength{1}};
  if (settings.penalty == "scad") options.penalty = ScadPenalty{};
  if (settings.lambdas.size() == 1) options.lambda = settings.lambdas[0];
  if (settings.lambdas.size() > 1) {
    options.lambda = cross_validate_lambda(stations, as_vector(settings.lambdas), as_vector(settings.periods),
                                           options, program.executor());
  }
  TamhidiInterpolator paper{stations, options, program.executor()};
  program.say("The paper's method with lambda ", paper.lambda(), ", at ", stations.density() * 1e6,
              " stations per km2");
  if (paper.share_at_bound() > 0.01)
    program.note(percent(paper.share_at_bound()), " of the fits end at a bound of theta.");
  return paper;
}

void score_stations(Program& program, const Settings& settings, const Input& input,
                    const Interpolator& interpolator) {
  const auto hold_out = [&](const auto& method) {
    HeldOut result{method.leave_one_out(program.executor()), {}};
    result.scores =
        score_estimates(input.stations, result.estimates, as_vector(settings.periods), program.executor());
    return result;
  };
  program.progress("Leaving out each station", 0, 3);
  const HeldOut ours = std::visit(hold_out, interpolator);
  program.progress("Leaving out each station", 2, 3);
  const HeldOut nearest = hold_out(NearestStation{input.stations});
  report_held_out(program, settings, input, ours, nearest);
  write_held_out(program, settings, input, ours, nearest.scores);
}

// A batch at a time, so that any number of targets fits in memory.
void estimate_targets(Program& program, const Settings& settings, const Input& input,
                      const NamedSites& targets, const Interpolator& interpolator) {
  constexpr Index batch = 96;
  const Index count = targets.features.size();
  TargetSummary summary{input.stations.spacing(targets.features)};
  report_target_places(program, input, targets, summary.spacing);
  for (Index first = 0; first < count; first += batch) {
    program.progress("Estimating targets", first, count);
    std::vector<Index> rows(std::min(batch, count - first));
    std::iota(rows.begin(), rows.end(), first);
    const SiteFeatures sites = targets.features.select(rows);
    const auto estimates = std::visit(
        [&](const auto& method) { return method.estimate(sites, program.executor()); }, interpolator);
    for (const Index row : rows) {
      const MotionEstimate& estimate = estimates[row - first];
      write_estimate(program, "records", targets.names[row], row, estimate, settings.at2);
      summary.peaks.push_back({estimate.motion().east.peak(), estimate.motion().north.peak()});
      summary.beyond_nearest.push_back(
          input.stations.peak_beyond_nearest(estimate.motion(), targets.features, row));
    }
    if (first == 0)
      report_first_targets(program, input, targets, estimates,
                           NearestStation{input.stations}.estimate(sites));
  }
  write_targets(program, settings, targets, summary);
}

void interpolate(Program& program, const Settings& settings) {
  settings.check(program);
  const Input input = read_input(program, settings);
  report_stations(program, input.stations);
  const Interpolator interpolator = fit(program, settings, input.stations);
  if (settings.scores_stations()) score_stations(program, settings, input, interpolator);
  if (input.targets) estimate_targets(program, settings, input, *input.targets, interpolator);
}

}  // namespace

int run(int argc, char** argv) {
  Program program{
      {.name = "seisfield-interpolate",
       .title = "Interpolated records",
       .summary = "Records of one earthquake at sites with no instrument, from the stations around them.",
       .example =
           "seisfield-interpolate --stations stations.csv --records records --targets sites.csv --count 20\n"
           "seisfield-interpolate --stations stations.csv --records records --unit g --dt 0.02 "
           "--leave-one-out",
       .count = 0,
       .max_count = 1e6,
       .where = true}};
  Settings settings;
  settings.add_to(program);
  return program.run(argc, argv, [&] { interpolate(program, settings); });
}

}  // namespace seisfield::app::interpolate_program
