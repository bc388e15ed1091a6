// seisfield-profiles: random Vs profiles around a measured log, by three methods, and how well each keeps the
// site's resonances and dispersion curve.
#include <functional>

#include <seisfield/velocity/lateral_extension.hpp>
#include <seisfield/velocity/layering.hpp>
#include <seisfield/velocity/toro.hpp>

#include "profiles/fields.hpp"
#include "profiles/input.hpp"
#include "profiles/report.hpp"

namespace {

namespace sf = seisfield;
namespace app = seisfield::app;
using namespace app::profiles;

sf::LayeredModel layered_model(app::Program& program, const Settings& settings, const sf::Profile& log) {
  sf::LayerFitOptions fit = settings.fit;
  if (program.given("--interfaces")) {
    sf::LayeredModel model = sf::fit_layers(log, settings.interfaces, fit);
    if (model.layers.size() > settings.interfaces.size() + 1)
      program.note("A thick row is a layer of its own, so there are ", model.layers.size(), " layers.");
    return model;
  }
  const bool asked_to_find = program.given("--max-layers") || program.given("--target-r");
  if (settings.row_layers || (log.size() < 8 && !asked_to_find)) {
    if (!fit.cov && !program.given("--single-row-cov")) {
      fit.single_row_cov = 0.1;
      if (settings.method == "layered" || settings.toro.sigma == "layers") {
        program.warn(
            "Each row is taken as a layer, whose variability the log cannot show. A CoV of 10% is assumed, "
            "about that at Mirandola; --cov and --theta set your own.");
      }
    }
    return sf::fit_layers(log, sf::layer_edges(log), fit);
  }
  if (!settings.log && !asked_to_find) return mirandola_model(log, fit);

  const sf::Layering found = sf::find_layering(log, settings.layering);
  if (settings.method == "layered") describe(program, found, settings.layering);
  return sf::fit_layers(log, found.interfaces, fit);
}

sf::ToroSampler toro_sampler(app::Program& program, const Settings& settings,
                             const sf::LayeredModel& layered) {
  const bool merged = !settings.toro.varies("layering") && program.given("--interfaces");
  sf::ToroSampler sampler{merged ? sf::merge_layers(layered.log, settings.interfaces) : layered.log,
                          toro_options(settings, layered)};
  if (settings.method == "toro") describe(program, sampler);
  return sampler;
}

Method scored(app::Program& program, const std::string& name, std::vector<sf::Profile> profiles,
              const Results& results) {
  Method method{name, std::move(profiles), {}, {}};
  method.transfer = sf::transfer_scores(results.model.log, method.profiles, {}, program.executor());
  if (results.target.frequencies.size() > 0)
    method.dispersion =
        sf::dispersion_scores(results.target, method.profiles, {.tolerance = 1e-5}, program.executor());
  return method;
}

/// From half the quarter-wave frequency to 20 Hz, or further at a stiff or shallow site.
sf::DispersionTarget own_dispersion(const sf::Profile& log) {
  const double quarter_wave = 1 / (4 * sf::travel_time(log));
  return sf::dispersion_target(log, sf::log_spaced(40, quarter_wave / 2, std::max(20.0, 8 * quarter_wave)));
}

template <int Dim>
std::function<void()> field_writer(app::Program& program, const Settings& settings,
                                   const sf::LayeredModel& model) {
  const auto medium = sf::extend_laterally(model, field_grid<Dim>(settings, model), settings.lateral,
                                           sf::Circulant{.max_error = 1e-3});
  return [&program, medium, count = settings.fields] { publish_fields(program, medium, count); };
}

void randomize(app::Program& program, Settings settings) {
  require_consistent(program, settings);
  settings.sampling.keep_trend = settings.lateral.keep_trend = !settings.drop_trend;
  settings.layering.detrend = settings.fit.detrend;
  settings.layering.step = settings.fit.step;
  const sf::Profile log = read_site(program, settings);
  const sf::LayerFitOptions& fit = settings.fit;

  // As a mere comparison the stationary method is the paper's, without the flags meant for layers.
  const bool is_stationary = settings.method == "stationary";
  const sf::LayeredModel layered = layered_model(program, settings, log);
  const sf::LayeredModel whole =
      sf::fit_stationary(log, is_stationary ? fit : sf::LayerFitOptions{.theta = fit.theta});
  const sf::LayeredModel& model = is_stationary ? whole : layered;
  const sf::ToroSampler toro = toro_sampler(program, settings, layered);
  Results results{model, sf::discretize(model, settings.sampling), settings.method != "toro"};
  if (results.drawn_from_model) note_fixed_layers(program, model, settings.sampling);

  const auto draw = [&](const std::string& method, sf::Index count) {
    const sf::Ensemble ensemble{.first = program.ensemble().first, .count = count};
    if (method == "toro") return sf::draw_profiles(toro, program.seed(), ensemble, program.executor());
    const bool is_made = (method == "stationary") == is_stationary;
    const sf::LayeredSampler sampler = is_made         ? results.sampler
                                       : is_stationary ? sf::discretize(layered, settings.sampling)
                                                       : sf::discretize(whole);
    return sf::draw_profiles(sampler, program.seed(), ensemble, program.executor());
  };
  results.profiles = draw(settings.method, program.count());

  if (settings.scored > 0) {
    results.target_is_measured = settings.dispersion.has_value();
    results.target =
        settings.dispersion ? read_dispersion(program, *settings.dispersion) : own_dispersion(log);
    for (const std::string name : {"layered", "stationary", "toro"}) {
      program.progress("Scoring", std::ssize(results.methods), 3);
      if (name == settings.method) results.chosen = results.methods.size();
      results.methods.push_back(
          scored(program, name, draw(name, std::min(settings.scored, program.count())), results));
    }
  }
  // The fields are set up first, so that a refusal leaves no output behind.
  std::function<void()> write_fields = [] {};
  if (settings.extent.size() == 1) write_fields = field_writer<2>(program, settings, model);
  if (settings.extent.size() == 2) write_fields = field_writer<3>(program, settings, model);
  publish(program, results, settings.method);
  write_fields();
}

}  // namespace

int main(int argc, char** argv) {
  app::Program program{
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
  add_site_flags(program, settings);
  add_layer_flags(program, settings);
  add_toro_flags(program, settings);
  add_field_flags(program, settings);
  return program.run(argc, argv, [&] { randomize(program, settings); });
}
