// seisfield-profiles: random Vs profiles around a measured log, by three methods, and how well each keeps the
// site's resonances and dispersion curve.
#include <algorithm>
#include <cmath>
#include <utility>

#include <seisfield/velocity/layering.hpp>
#include <seisfield/velocity/toro.hpp>

#include "profiles/input.hpp"
#include "profiles/mirandola.hpp"
#include "profiles/report.hpp"

namespace seisfield::app::profiles_program {
namespace {

VelocityLog built_in_log(Program& program, const Settings& settings) {
  program.synthetic(
      "a log made from Mirandola's published layer thicknesses, CoV and theta (Youssef et al. 2024), with "
      "layer means chosen to fit its Vs30 and travel time");
  const Layer bedrock = settings.reading.bedrock.layer(0, settings.reading.bedrock_vs.value_or(1000));
  return {mirandola_log(soil_properties(settings, 200), bedrock)};
}

LayeredModel layered_model(Program& program, const Settings& settings, const Profile& log) {
  LayerFitOptions fit = settings.fit;
  if (program.given("--interfaces")) {
    LayeredModel model = fit_layers(log, settings.interfaces, fit);
    if (model.layers.size() > settings.interfaces.size() + 1)
      program.note("A thick row is a layer of its own, so there are ", model.layers.size(), " layers.");
    return model;
  }
  const bool is_chosen = settings.row_layers || program.given("--max-layers") || program.given("--target-r");
  if (!settings.log && !is_chosen) return mirandola_model(log, fit);

  const Layering found = settings.row_layers ? Layering{.interfaces = layer_edges(log), .by_rows = true}
                                             : find_layering(log, settings.layering);
  if (settings.method == "layered" || settings.toro.sigma == "layers") describe(program, settings, found);
  if (settings.assumes_cov) fit.single_row_cov = found.single_row_cov;
  return fit_layers(log, found.interfaces, fit);
}

ToroSampler toro_sampler(Program& program, const Settings& settings, const LayeredModel& layered) {
  ToroOptions options = settings.toro.options(sigma_by_depth(layered));
  options.site_class = options.site_class.value_or(toro_class(vs30(layered.log)));
  const bool merged = !options.vary_layering && program.given("--interfaces");
  ToroSampler sampler{merged ? merge_layers(layered.log, settings.interfaces) : layered.log, options};
  if (settings.method == "toro") describe(program, sampler);
  return sampler;
}

void randomize(Program& program, const Settings& settings) {
  const VelocityLog site = settings.log ? read_log(program, settings) : built_in_log(program, settings);
  const Profile& log = site.profile;

  // 1. A model by each method. As a mere comparison the stationary one is the paper's, without the flags
  // meant for layers.
  const bool is_stationary = settings.method == "stationary";
  const LayeredModel layered = layered_model(program, settings, log);
  const LayeredModel whole =
      fit_stationary(log, is_stationary ? settings.fit : LayerFitOptions{.theta = settings.fit.theta});
  const LayeredModel& model = is_stationary ? whole : layered;
  const ToroSampler toro = toro_sampler(program, settings, layered);
  Results results{model, discretize(model, settings.sampling), site.soils};
  if (settings.variation) results.sampler = results.sampler.with_properties(*settings.variation);

  // 2. The chosen method's profiles.
  const auto draw = [&](const std::string& method, Index count) {
    const Ensemble ensemble{.first = program.ensemble().first, .count = count};
    if (method == "toro") return draw_profiles(toro, program.seed(), ensemble, program.executor());
    const bool is_made = (method == "stationary") == is_stationary;
    const LayeredSampler sampler = is_made         ? results.sampler
                                   : is_stationary ? discretize(layered, settings.sampling)
                                                   : discretize(whole);
    if (method == "layered" && settings.boreholes.given())
      return draw_profiles(settings.boreholes.applied(sampler, layered), program.seed(), ensemble,
                           program.executor());
    return draw_profiles(sampler, program.seed(), ensemble, program.executor());
  };
  results.profiles = draw(settings.method, program.count());
  results.realized_cov = Eigen::VectorXd::Constant(std::ssize(model.layers), NAN);
  if (program.count() > 1) {
    if (settings.method != "toro") results.realized_cov = realized_cov(results.sampler, results.profiles);
    results.settled = convergence(results.profiles, depths_to_draw(log));
  }

  // 3. How well each method keeps the site's resonances and dispersion curve.
  if (settings.scored > 0) {
    results.target =
        settings.dispersion ? read_target(program, *settings.dispersion) : dispersion_target(log);
    results.own = ensemble_scores(log, {&log, 1}, {}, program.executor());
    for (const std::string name : {"layered", "stationary", "toro"}) {
      program.progress("Scoring", std::ssize(results.methods), 3);
      std::vector<Profile> profiles = draw(name, std::min(settings.scored, program.count()));
      EnsembleScores scores = ensemble_scores(log, profiles, results.target, program.executor());
      results.methods.push_back({name, std::move(profiles), std::move(scores)});
    }
  }

  // The fields are set up first, so that a refusal leaves no output behind.
  const auto write_fields = field_writer(program, settings, model);
  publish(program, settings, results);
  say_results(program, settings, results);
  write_fields();
}

}  // namespace

int run(int argc, char** argv) {
  Program program{
      {.name = "seisfield-profiles",
       .title = "Random Vs profiles",
       .summary = "Random shear-wave velocity profiles around a measured log, by the layered method of "
                  "Youssef et al. (2024), the stationary method or Toro (1995), and how well each keeps the "
                  "site's resonances and dispersion curve.",
       .example = "seisfield-profiles --log log.csv --bedrock-vs 1200 --count 200 --out results\n"
                  "seisfield-profiles --log logs.csv --where VelID=32 --interfaces "
                  "6.5,13.5,94.5,119 --keep-travel-time",
       .count = 200,
       .where = true,
       .value = "The column of Vs, where it has no usual name"}};
  Settings settings;
  add_flags(program, settings);
  return program.run(argc, argv, [&] {
    settle(program, settings);
    randomize(program, settings);
  });
}

}  // namespace seisfield::app::profiles_program
