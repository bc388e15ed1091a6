// The parts joined: Vs30 points to a conditional map, to correlated shaking on that map, to the nonlinear
// response of random profiles at its centre. Realization i is one possible world through all three.
#include <cmath>
#include <vector>

#include <seisfield/core/log_spaced.hpp>
#include <seisfield/estimation/choose_model.hpp>
#include <seisfield/fields/conditioning.hpp>
#include <seisfield/fields/sequential_gaussian.hpp>
#include <seisfield/motion/cauzzi.hpp>
#include <seisfield/motion/shaking_field.hpp>
#include <seisfield/motion/spatial_correlation.hpp>
#include <seisfield/response/nonlinear.hpp>
#include <seisfield/signal/response_spectrum.hpp>
#include <seisfield/soil/davidenkov.hpp>
#include <seisfield/velocity/toro.hpp>

#include "scenario/input.hpp"
#include "scenario/report.hpp"

namespace sf = seisfield;
namespace app = seisfield::app;

namespace {

/// The surface motion of a random 30 m column that has this Vs30.
sf::Record surface_motion(const sf::Profile& shape, double vs30, const sf::Record& rock) {
  std::vector<sf::Layer> layers = shape.layers();
  for (sf::Layer& layer : layers) layer.vs *= vs30 / sf::vs30(shape);
  const auto soil = [](const sf::Layer& layer, double depth) {
    return sf::Davidenkov{layer.shear_modulus(), {.reference_strain = 4e-4 + 1e-5 * depth}};
  };
  return sf::nonlinear_response({layers, shape.half_space()}, rock, soil).surface;
}

void simulate(app::Program& program, const app::Scenario& scenario) {
  const auto& ln_vs30 = scenario.ln_vs30;
  const sf::Grid<2>& grid = scenario.grid;
  const sf::Index site = grid.site({grid.shape()[0] / 2, grid.shape()[1] / 2});

  // 1. Maps of Vs30 that honour the points, with a fitted covariance.
  const sf::ModelChoice fit = sf::choose_model(ln_vs30, {}, program.executor());
  const sf::RandomField ground{sf::normalized(fit.model),
                               sf::Normal{{fit.mean, std::sqrt(fit.model.variance())}}};
  const auto maps = sf::discretize(ground, grid, sf::SequentialGaussian{}, ln_vs30, program.executor());

  // 2. Correlated PGA on rock. The model's site term carries it to each map's ground.
  const auto predict = [&](const Eigen::VectorXd& vs30) {
    const auto sites = sf::site_conditions(grid, scenario.epicentre, scenario.earthquake.depth, vs30);
    return sf::predict(sf::Cauzzi2015{}, scenario.earthquake, sites, {0.0});
  };
  const sf::ShakingField on_rock{{0.0, sf::jayaram_baker_correlation(0.0)}, predict({})};
  const auto shaking = sf::discretize(on_rock, grid, sf::SequentialGaussian{});

  // 3. Toro's profiles, over the 800 m/s rock of that model.
  const sf::ToroSampler columns{
      {{{10, 200, 1800, 0.02}, {20, 300, 1900, 0.02}}, {.vs = 800, .density = 2200}}};

  app::ScenarioResults results{scenario, site, sf::log_spaced(40, 0.02, 4), program.count()};
  program.executor().run(program.count(), [&](sf::Index j) {
    const sf::Index i = program.ensemble().first + j;
    const Eigen::VectorXd vs30 = maps.realization(program.seed().derive(1), i).array().exp();
    const Eigen::VectorXd rock_pga = shaking.realization(program.seed().derive(2), i).intensity;
    results.vs30.col(j) = vs30;
    results.pga.col(j) = rock_pga.array() * predict(vs30).median.array() / on_rock.predictions.median.array();

    const sf::Record rock = scenario.record.scaled(rock_pga[site] / scenario.record.peak());
    const sf::Record surface =
        surface_motion(columns.realization(program.seed().derive(3), i), vs30[site], rock);
    results.rock.col(j) = sf::response_spectrum(rock, results.periods);
    results.surface.col(j) = sf::response_spectrum(surface, results.periods);
  });
  for (const auto& warning : predict(results.vs30.col(0)).warnings) program.warn(warning);
  app::report_scenario(program, results);
}

}  // namespace

int main(int argc, char** argv) {
  app::Program program{{.name = "seisfield-scenario",
                        .title = "From Vs30 points to site response",
                        .summary = "Carries Vs30 measurements to maps, to the shaking of one earthquake on "
                                   "them, and to the nonlinear response of a generic column at their centre.",
                        .example = "seisfield-scenario --points vs30.csv --magnitude 7 --motion rock.AT2",
                        .count = 100,
                        .where = true,
                        .value = "The column of Vs30"}};
  app::ScenarioFlags flags{program};
  return program.run(argc, argv, [&] { simulate(program, flags.read(program)); });
}
