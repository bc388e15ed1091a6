// Spatially correlated shaking at many sites: residuals, intensities, and the chance that many sites exceed a
// level together.
#include <optional>
#include <variant>
#include <vector>

#include <seisfield/fields/cholesky.hpp>
#include <seisfield/fields/sequential_gaussian.hpp>
#include <seisfield/io/npy.hpp>
#include <seisfield/motion/shaking_field.hpp>

#include "shaking/input.hpp"
#include "shaking/report.hpp"

namespace sf = seisfield;
namespace app = seisfield::app;

namespace {

/// Streams the ensemble into the arrays and the counts.
void draw(app::Program& program, const sf::ShakingSampler& sampler, app::ShakingSummary& summary,
          app::CorrelationCheck& check) {
  const std::vector<sf::Index> shape{program.count(), std::ssize(sampler.periods()), sampler.size()};
  sf::NpyWriter within{program.output("within.npy"), shape};
  std::optional<sf::NpyWriter<>> between, intensity;
  if (summary.counts) {
    between.emplace(program.output("between.npy"), std::vector{shape[0], shape[1]});
    intensity.emplace(program.output("intensity_g.npy"), shape);
  }
  const auto keep = [&](sf::Index number, const sf::Shaking& shaking) {
    if (!summary.first) summary.first = shaking;
    within.write(shaking.within_event);
    check.add(shaking.within_event);
    if (summary.counts) {
      between->write(shaking.between_event);
      intensity->write(shaking.intensity);
      summary.counts->add(shaking);
    }
    program.progress("Drawing", number - program.ensemble().first + 1, program.count());
  };
  sampler.for_each(program.seed(), program.ensemble(), keep, program.executor());
  within.commit();
  if (between) between->commit();
  if (intensity) intensity->commit();
}

template <class P>
void simulate(app::Program& program, const app::ShakingOptions& options, const app::ShakingInput& input,
              const std::vector<P>& sites) {
  const sf::JointCorrelation correlation = options.joint_correlation();
  const sf::Predictions predictions = input.predictions(input.table(), sites);
  const std::optional<sf::Recordings<P>> recordings = input.recordings<P>();
  const auto discretize = [&](const sf::JointCorrelation& model, const auto& discretizer) {
    return recordings
               ? sf::discretize({model, predictions}, sites, discretizer, *recordings, program.executor())
               : sf::discretize({model, predictions}, sites, discretizer, program.executor());
  };
  const bool is_exact =
      options.takes_cholesky(program, sites.size() + (recordings ? recordings->stations.size() : 0));
  const sf::ShakingSampler sampler =
      is_exact ? discretize(correlation, sf::Cholesky{})
               : discretize(correlation, sf::SequentialGaussian{.neighbours = options.neighbours});
  program.say(app::counted(program.count(), "field"), " at ", app::counted(sampler.size(), "site"), " and ",
              app::counted(correlation.size(), "period"), ", with the ", options.correlation,
              " correlation and the ", is_exact ? "cholesky" : "sequential", " discretizer",
              recordings ? ", given " + app::counted(std::ssize(recordings->stations), "station") : "");
  app::report_sampler(program, sampler, correlation, recordings && input.has_medians());

  app::ShakingSummary summary{.periods = options.periods};
  if (input.has_medians()) summary.counts.emplace(predictions.median, options.levels_g, input.weights());
  if (input.has_medians() || recordings) summary.moments = sampler.moments(program.executor());
  // The same earthquake without spatial correlation, where that is cheap.
  if (summary.counts && options.correlation != "vrancea-total" &&
      static_cast<double>(predictions.median.size()) * static_cast<double>(program.count()) <= 5e7) {
    summary.uncorrelated = summary.counts;
    const auto count = [&](sf::Index /*number*/, const sf::Shaking& shaking) {
      summary.uncorrelated->add(shaking);
    };
    discretize({options.periods, [](double /*period*/) { return sf::Nugget{}; }}, sf::Cholesky{})
        .for_each(program.seed(), program.ensemble(), count, program.executor());
  }
  app::CorrelationCheck check{sites, correlation.size()};
  draw(program, sampler, summary, check);

  app::write_sites(program, input.table(), summary);
  if (input.map() && !options.sites) app::write_shaking_rasters(program, *input.map(), summary);
  if (summary.counts) app::report_portfolio(program, summary, input.weights().size() > 0);
  if (!summary.counts) program.report().heading("Residuals");
  if (!recordings) check.report(program, correlation);
  if (summary.counts) program.report().heading("Maps");
  app::report_maps(program, app::Places{sites},
                   recordings ? std::optional{app::Places{recordings->stations}} : std::nullopt, summary);
}

}  // namespace

int main(int argc, char** argv) {
  app::Program program{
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
  app::ShakingOptions options{program};
  return program.run(argc, argv, [&] {
    app::default_to_built_in_case(program, options);
    options.check(program);
    const app::ShakingInput input{program, options};
    std::visit([&](const auto& sites) { simulate(program, options, input, sites); },
               sf::read_sites(input.table()));
  });
}
