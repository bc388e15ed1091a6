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

#include "common/point_data.hpp"
#include "scenario/scenario.hpp"

namespace seisfield::app::scenario_program {
namespace {

/// The surface motion of a random 30 m column that has this Vs30.
Record surface_motion(const Profile& shape, double vs30, const Record& rock) {
  std::vector<Layer> layers = shape.layers();
  for (Layer& layer : layers) layer.vs *= vs30 / seisfield::vs30(shape);
  const auto soil = [](const Layer& layer, double depth) {
    return Davidenkov{layer.shear_modulus(), {.reference_strain = 4e-4 + 1e-5 * depth}};
  };
  return nonlinear_response({layers, shape.half_space()}, rock, soil).surface;
}

void simulate(Program& program, const Scenario& scenario) {
  const auto& ln_vs30 = scenario.ln_vs30;
  const Grid<2>& grid = scenario.grid;
  const Index site = grid.site({grid.shape()[0] / 2, grid.shape()[1] / 2});

  // 1. Maps of Vs30 that honour the points, with a fitted covariance.
  const ModelChoice fit = choose_model(ln_vs30, {.logarithms = true}, program.executor());
  require(fit.in_range, "no fitted model keeps the map near the range of the data");
  note_choice(program, fit);
  const RandomField ground{normalized(fit.model), Normal{{fit.mean, std::sqrt(fit.model.variance())}}};
  const auto maps = discretize(ground, grid, SequentialGaussian{}, ln_vs30, program.executor());

  // 2. Correlated PGA on rock. The model's site term carries it to each map's ground.
  const auto predicted = [&](const Eigen::VectorXd& vs30) {
    const auto sites = site_conditions(grid, scenario.epicentre, scenario.earthquake.depth, vs30);
    return predict(Cauzzi2015{}, scenario.earthquake, sites, {0.0});
  };
  const ShakingField on_rock{{0.0, jayaram_baker_correlation(0.0)}, predicted({})};
  const auto shaking = discretize(on_rock, grid, SequentialGaussian{});

  // 3. Toro's profiles, over the 800 m/s rock of that model.
  const ToroSampler columns{{{{10, 200, 1800, 0.02}, {20, 300, 1900, 0.02}}, {.vs = 800, .density = 2200}}};

  Results results{grid, site, log_spaced(40, 0.02, 4), program.count()};
  program.executor().run(program.count(), [&](Index j) {
    const Index i = program.ensemble().first + j;
    const Eigen::VectorXd vs30 = maps.realization(program.seed().derive(1), i).array().exp();
    const Eigen::VectorXd rock_pga = shaking.realization(program.seed().derive(2), i).intensity;
    results.vs30.col(j) = vs30;
    results.pga.col(j) =
        rock_pga.array() * predicted(vs30).median.array() / on_rock.predictions.median.array();

    const Record rock = scenario.record.scaled(rock_pga[site] / scenario.record.peak());
    const Record surface = surface_motion(columns.realization(program.seed().derive(3), i), vs30[site], rock);
    results.rock.col(j) = response_spectrum(rock, results.periods);
    results.surface.col(j) = response_spectrum(surface, results.periods);
  });
  for (const auto& warning : predicted(results.vs30.col(0)).warnings) program.warn(warning);
  publish(program, scenario, results);
}

}  // namespace

int run(int argc, char** argv) {
  Program program{{.name = "seisfield-scenario",
                   .title = "From Vs30 points to site response",
                   .summary = "Carries Vs30 measurements to maps, to the shaking of one earthquake on "
                              "them, and to the nonlinear response of a generic column at their centre.",
                   .example = "seisfield-scenario --points vs30.csv --magnitude 7 --motion rock.AT2",
                   .count = 100,
                   .where = true,
                   .value = "The column of Vs30"}};
  Settings settings;
  add_flags(program, settings);
  return program.run(argc, argv, [&] { simulate(program, read_scenario(program, settings)); });
}

}  // namespace seisfield::app::scenario_program
