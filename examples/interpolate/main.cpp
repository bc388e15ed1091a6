// seisfield-interpolate: records at sites with no instrument, from the stations around them.
#include <variant>

#include <seisfield/kernels/elementary.hpp>
#include <seisfield/motion/cross_validate_lambda.hpp>
#include <seisfield/motion/nearest_station.hpp>

#include "interpolate/files.hpp"

namespace {

namespace sf = seisfield;
namespace app = seisfield::app;
using Interpolator = std::variant<sf::RecordInterpolator, sf::TamhidiInterpolator, sf::NearestStation>;

struct Settings {
  app::ArrayFlags array;
  std::string method = "kriging", kernel = "matern", penalty = "l2";
  std::vector<double> lambdas;
  std::vector<double> periods = app::Values{sf::log_spaced(20, 0.2, 10)};
  bool leave_one_out = false;
  bool at2 = false;
};

sf::TamhidiInterpolator fit_paper(app::Program& program, const Settings& settings,
                                  const sf::StationRecords& stations) {
  sf::TamhidiOptions options;
  if (settings.kernel == "exponential") options.kernel = sf::Exponential{sf::CorrelationLength{1}};
  if (settings.penalty == "scad") options.penalty = sf::ScadPenalty{};
  if (settings.penalty == "scad" && settings.lambdas.empty())
    throw sf::InvalidArgument{
        "--penalty scad needs --lambda, since the table by density is for l2; the paper took 0.7"};
  if (settings.lambdas.size() == 1) options.lambda = settings.lambdas[0];
  if (settings.lambdas.size() > 1) {
    options.lambda = sf::cross_validate_lambda(
        stations, Eigen::VectorXd::Map(settings.lambdas.data(), std::ssize(settings.lambdas)),
        Eigen::VectorXd::Map(settings.periods.data(), std::ssize(settings.periods)), options,
        program.executor());
    program.note(
        "Lambda is chosen by the same leave-one-out error that is reported, which flatters that a little.");
  }
  sf::TamhidiInterpolator paper{stations, options, program.executor()};
  program.say("The paper's method with lambda ", paper.lambda(), ", at ", stations.density() * 1e6,
              " stations per km2");
  if (paper.share_at_bound() > 0.01)
    program.note(app::percent(paper.share_at_bound()), " of the fits end at a bound of theta.");
  return paper;
}

Interpolator fit(app::Program& program, const Settings& settings, const sf::StationRecords& stations) {
  if (settings.method == "tamhidi") return fit_paper(program, settings, stations);
  if (program.given("--lambda") || program.given("--kernel") || program.given("--penalty"))
    throw sf::InvalidArgument{"--lambda, --kernel and --penalty need --method tamhidi"};
  if (settings.method == "nearest") return sf::NearestStation{stations};
  sf::RecordInterpolator kriging{stations, program.executor()};
  app::report_waves(program, kriging.wave_bands());
  return kriging;
}

void score_stations(app::Program& program, const Settings& settings, const app::ArrayInput& input,
                    const Interpolator& interpolator) {
  const Eigen::VectorXd periods = Eigen::VectorXd::Map(settings.periods.data(), std::ssize(settings.periods));
  const auto hold_out = [&](const auto& method) {
    app::HeldOut result{method.leave_one_out(program.executor()), {}};
    result.scores = sf::score_estimates(input.stations, result.estimates, periods, program.executor());
    return result;
  };
  program.progress("Leaving out each station", 0, 3);
  const app::HeldOut ours = std::visit(hold_out, interpolator);
  program.progress("Leaving out each station", 2, 3);
  const app::HeldOut nearest = hold_out(sf::NearestStation{input.stations});
  if (const sf::Index dropped = periods.size() - ours.scores.periods.size(); dropped > 0)
    program.note("The scores leave out ", app::counted(dropped, "period"), " beyond the usable band.");
  app::report_held_out(program, input, ours, nearest);
  app::write_scores(program, input, ours.scores, nearest.scores);
  if (program.count() >= 10) app::write_coverage(program, input.stations, ours.estimates);
  for (sf::Index i = 0; i < input.stations.size(); ++i) {
    program.progress("Writing records", i, input.stations.size());
    app::write_estimate(program, input.targets ? "leave_one_out" : "records", input.sites.names[i], i,
                        ours.estimates[i], settings.at2);
  }
}

// A batch at a time, so that any number of targets fits in memory.
void estimate_targets(app::Program& program, const Settings& settings, const app::ArrayInput& input,
                      const app::NamedSites& targets, const Interpolator& interpolator) {
  constexpr sf::Index batch = 96;
  const sf::Index count = targets.features.size();
  const Eigen::VectorXd spacing = input.stations.spacing(targets.features);
  app::report_target_places(program, input, targets, spacing);
  sf::CsvWriter summary{program.output("targets.csv"), {"station", "spacing_m", "east_pga_g", "north_pga_g"}};
  for (sf::Index first = 0; first < count; first += batch) {
    program.progress("Estimating targets", first, count);
    std::vector<sf::Index> rows(std::min(batch, count - first));
    std::iota(rows.begin(), rows.end(), first);
    const sf::SiteFeatures sites = targets.features.select(rows);
    const auto estimates = std::visit(
        [&](const auto& method) { return method.estimate(sites, program.executor()); }, interpolator);
    for (const sf::Index row : rows) {
      const sf::MotionEstimate& estimate = estimates[row - first];
      app::write_estimate(program, "records", targets.names[row], row, estimate, settings.at2);
      summary.row(targets.names[row], spacing[row], estimate.motion().east.peak() / sf::standard_gravity,
                  estimate.motion().north.peak() / sf::standard_gravity);
    }
    if (first > 0) continue;
    const auto nearest = sf::NearestStation{input.stations}.estimate(sites);
    std::vector<app::SiteMotions> shown;
    for (sf::Index i = 0; i < std::min<sf::Index>(count, 2); ++i)
      shown.push_back({targets.names[i], estimates[i], nearest[i].motion()});
    app::report_site_motions(program, shown, input.stations.usable_band());
  }
  summary.commit();
}

void interpolate(app::Program& program, const Settings& settings) {
  const bool scores = settings.leave_one_out || !program.given("--targets");
  if (program.given("--periods") && !scores && settings.lambdas.size() < 2)
    program.note("Without --leave-one-out nothing is scored, so --periods has no effect.");
  const app::ArrayInput input = settings.array.read(program);
  app::report_stations(program, input.stations);
  const Interpolator interpolator = fit(program, settings, input.stations);
  if (scores) score_stations(program, settings, input, interpolator);
  if (input.targets) estimate_targets(program, settings, input, *input.targets, interpolator);
}

}  // namespace

int main(int argc, char** argv) {
  app::Program program{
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
  settings.array.add_to(program);
  program.toggle("--leave-one-out", settings.leave_one_out,
                 "Estimate each station from the others, and score that; the default without --targets");
  program.option("--periods", settings.periods, "LIST", "Periods in s at which to score").non_negative();
  program.word("--method", settings.method, {"kriging", "tamhidi", "nearest"},
               "Kriged waveform and amplitude; the regression of Tamhidi et al. (2022); or a copy of the "
               "nearest station");
  program
      .option("--lambda", settings.lambdas, "LIST",
              "For tamhidi, the penalty's strength; of several, the best by cross-validation")
      .within(0, 1000)
      .shown_default("by station density");
  program.word("--penalty", settings.penalty, {"l2", "scad"},
               "For tamhidi, the penalty on the inverse length");
  program.word("--kernel", settings.kernel, {"matern", "exponential"},
               "For tamhidi; matern has a smoothness of 1.5");
  program.toggle("--at2", settings.at2, "Also write each estimate and realization as two AT2 files");
  return program.run(argc, argv, [&] { interpolate(program, settings); });
}
