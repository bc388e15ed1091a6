// Spatially correlated shaking at many sites: residuals, intensities, and the chance that many sites exceed a
// level together.
#include <algorithm>
#include <optional>
#include <variant>
#include <vector>

#include <seisfield/core/statistics.hpp>
#include <seisfield/fields/cholesky.hpp>
#include <seisfield/fields/sequential_gaussian.hpp>
#include <seisfield/io/npy.hpp>
#include <seisfield/motion/shaking_field.hpp>

#include "shaking/report.hpp"
#include "shaking/stations.hpp"

namespace seisfield::app::shaking_program {
namespace {

void count_exceedance(std::vector<Exceedance>& by_period, const Shaking& shaking) {
  for (Index p = 0; p < std::ssize(by_period); ++p) by_period[p].add(shaking.intensity.col(p));
}

/// Streams the ensemble into the arrays and the counts.
void draw(Program& program, const ShakingSampler& sampler, Results& results) {
  const std::vector<Index> shape{program.count(), std::ssize(sampler.periods()), sampler.size()};
  NpyWriter within{program.output("within.npy"), shape};
  std::optional<NpyWriter<>> between, intensity;
  if (!results.exceedance.empty()) {
    between.emplace(program.output("between.npy"), std::vector{shape[0], shape[1]});
    intensity.emplace(program.output("intensity_g.npy"), shape);
  }
  const auto keep = [&](Index number, const Shaking& shaking) {
    if (!results.first) results.first = shaking;
    within.write(shaking.within_event);
    if (between) between->write(shaking.between_event);
    if (intensity) intensity->write(shaking.intensity);
    count_exceedance(results.exceedance, shaking);
    constexpr Index enough = 5000;  // realizations, to check a correlation to 0.014
    for (Index p = 0; p < std::ssize(results.simulated) && results.simulated[p].count() < enough; ++p)
      results.simulated[p].add(shaking.within_event.col(p));
    program.progress("Drawing", number - program.ensemble().first + 1, program.count());
  };
  sampler.for_each(program.seed(), program.ensemble(), keep, program.executor());
  within.commit();
  if (between) between->commit();
  if (intensity) intensity->commit();
}

template <class P>
void simulate(Program& program, const Options& options, const Input& input, const std::vector<P>& sites) {
  // 1. The field, at the periods that are asked for and at any others that stations recorded.
  std::optional<Recordings<P>> recordings;
  if (options.observed) recordings = read_recordings<P>(program, options, input);
  const ShakingField field{
      options.joint_correlation(recordings ? recordings->predictions.periods : options.periods),
      input.at_sites};
  const Index stations = recordings ? std::ssize(recordings->stations) : 0;
  const auto discretized = [&](const auto& discretizer) {
    return recordings ? discretize(field, sites, discretizer, *recordings, program.executor())
                      : discretize(field, sites, discretizer, program.executor());
  };
  const bool is_exact = options.takes_cholesky(program, std::ssize(sites) + stations);
  const ShakingSampler sampler =
      is_exact ? discretized(Cholesky{}) : discretized(SequentialGaussian{.neighbours = options.neighbours});
  const Index periods = std::ssize(options.periods);
  program.say(counted(program.count(), "field"), " at ", counted(sampler.size(), "site"), " and ",
              counted(periods, "period"), ", with the ", options.correlation, " correlation and the ",
              is_exact ? "cholesky" : "sequential", " discretizer",
              recordings ? ", given " + counted(stations, "station") : "");
  report_sampler(program, sampler, field.correlation, recordings && input.has_medians());

  // 2. What to gather: each site's distribution, exceedance of a level, and the correlation as drawn.
  Results results{.periods = options.periods};
  if (recordings) results.stations.emplace(recordings->stations);
  if (recordings || input.has_medians()) results.moments = sampler.moments(program.executor());
  for (Index p = 0; p < periods && input.has_medians(); ++p) {
    const double level = options.level_g(p, quantile(input.at_sites.median.col(p), 0.5));
    results.levels.push_back(level);
    results.exceedance.emplace_back(Eigen::VectorXd::Constant(sampler.size(), level), input.weights);
  }
  constexpr Index most_curves = 4;
  if (!recordings) results.simulated.assign(std::min(periods, most_curves), SimulatedCorrelation{sites});

  // 3. The same earthquake without spatial correlation, where that is cheap, and then with it.
  constexpr double cheap = 5e7;  // values, which take about a second
  if (input.has_medians() && options.correlation != "vrancea-total" &&
      static_cast<double>(periods * sampler.size()) * static_cast<double>(program.count()) <= cheap) {
    results.uncorrelated = results.exceedance;
    const auto count = [&](Index /*number*/, const Shaking& shaking) {
      count_exceedance(results.uncorrelated, shaking);
    };
    without_spatial_correlation(*results.moments, options.periods, sites)
        .for_each(program.seed(), program.ensemble(), count, program.executor());
  }
  draw(program, sampler, results);
  report_results(program, input, field.correlation, results);
}

}  // namespace

int run(int argc, char** argv) {
  Program program{
      {.name = "seisfield-shaking",
       .title = "Spatially correlated shaking",
       .summary =
           "Simulates correlated within-event residuals at many sites and periods. With a scenario or your "
           "own medians it also gives intensities, and the chance that many sites exceed a level together.",
       .example = "seisfield-shaking --sites sites.csv --correlation jayaram-baker --periods 0,0.3,1\n"
                  "seisfield-shaking --sites sites.csv --magnitude 7.4 --epicentre 26.3,45.34 --depth-km 109 "
                  "--observed stations.csv --level-g 0.2",
       .count = 1000,
       .where = true}};
  Options options{program, SequentialGaussian{}.neighbours};
  return program.run(argc, argv, [&] {
    options.settle(program);
    const Input input{program, options};
    std::visit([&](const auto& sites) { simulate(program, options, input, sites); }, input.locations);
  });
}

}  // namespace seisfield::app::shaking_program
