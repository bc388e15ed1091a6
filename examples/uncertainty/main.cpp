// seisfield-uncertainty: chapter 5 of Liu (2018). Surface PGA as a surface over three velocities and the
// input PGA, and its spread by FOSM beside direct Monte Carlo.
#include <atomic>

#include <seisfield/reliability.hpp>
#include <seisfield/response/nonlinear.hpp>

#include "uncertainty/flags.hpp"
#include "uncertainty/report.hpp"

namespace {

namespace sf = seisfield;
namespace app = seisfield::app;
using namespace app::uncertainty;

/// Surface PGA in m/s^2, for three velocities and an input PGA in g. A, B and gamma_0 are multiplied by
/// `factors`.
double surface_pga(const Study& study, const Site& site, const Eigen::VectorXd& x,
                   const Eigen::Vector3d& factors = Eigen::Vector3d::Ones()) {
  std::vector<sf::Layer> layers = site.reduced.layers();
  for (sf::Index i = 0; i < 3; ++i)
    layers[i] = {layers[i].thickness, x[i], layers[i].density, layers[i].damping};
  const auto material = [&](const sf::Layer& layer, double depth) {
    const auto [a, b, strain] = site.soil.shape(depth);
    return sf::Davidenkov{layer.shear_modulus(), {a * factors[0], b * factors[1], strain * factors[2]}};
  };
  try {
    return sf::nonlinear_response({layers, site.reduced.half_space()}, study.motion_at(x[3]), material,
                                  study.column)
        .surface.peak();
  } catch (const sf::NumericalError& error) {
    throw sf::NumericalError{
        app::text("with Vs of ", x[0], ", ", x[1], " and ", x[2], " m/s at ", x[3], " g, ", error.what())};
  }
}

/// Runs the design that `design_of` gives for each site.
Cases run_cases(app::Program& program, const Study& study, std::string_view task,
                const std::function<Eigen::MatrixXd(const Site&)>& design_of) {
  Cases cases;
  std::atomic<sf::Index> done{0};
  for (const Site& site : study.sites) {
    const Eigen::MatrixXd design = design_of(site);
    const auto model = [&](const Eigen::VectorXd& x) {
      program.progress(task, done++, design.cols() * std::ssize(study.sites));
      return surface_pga(study, site, x);
    };
    cases.append(site.name, design, sf::run_design(model, design, program.executor()));
  }
  return cases;
}

Surfaces fit_surfaces(const Cases& cases) {
  const sf::Terms vs = sf::linear_terms({"vs1", "vs2", "vs3"});
  const sf::Term input = log(sf::Term{"pga", 3});
  return {{sf::interaction_terms(vs, input), cases.inputs, cases.pga},  // the terms of eq. 5.9
          sf::stepwise_surface(sf::quadratic_terms({log(vs[0]), log(vs[1]), log(vs[2]), input}), cases.inputs,
                               cases.pga.array().log())};
}

/// `sampled` holds the Monte Carlo cases: `count` for each level of each site in turn.
std::vector<Scenario> propagate(app::Program& program, const Study& study, const Surfaces& surfaces,
                                const Cases& sampled) {
  std::vector<Scenario> scenarios;
  for (const Site& site : study.sites) {
    for (const double level : study.compared_levels()) {
      const auto fosm = [&](const auto& model, double step) {
        const auto at_level = [&](const Eigen::VectorXd& vs) {
          return model(Eigen::Vector4d{vs[0], vs[1], vs[2], level});
        };
        return sf::fosm(at_level, site.velocities, {.step = step}, program.executor());
      };
      scenarios.push_back({site.name, level, fosm(surfaces.thesis, 1e-3), fosm(surfaces.selected_pga(), 1e-3),
                           fosm([&](const Eigen::VectorXd& x) { return surface_pga(study, site, x); }, 1.0),
                           sampled.pga.segment(std::ssize(scenarios) * program.count(), program.count())});
    }
  }
  return scenarios;
}

/// Section 4.3.1, on the middle site at the lowest level. The inputs are factors on Vs, A, B and gamma_0.
std::vector<sf::Sweep> sensitivity(app::Program& program, const Study& study) {
  const Site& site = study.middle_site();
  const auto model = [&](const Eigen::VectorXd& factors) {
    Eigen::VectorXd x(4);
    x << factors[0] * site.velocities.means(), study.levels.front();
    return surface_pga(study, site, x, factors.tail(3));
  };
  return sf::one_at_a_time(model, Eigen::Vector4d::Ones(), sensitivity_factors(site), program.executor());
}

void analyse(app::Program& program, const Settings& settings) {
  const Study study = read_study(program, settings);
  const Cases design = run_cases(program, study, "Design", [&](const Site& site) {
    return sf::cross_design(sf::nine_point_design(site.velocities), study.levels);
  });
  const Surfaces surfaces = fit_surfaces(design);
  const Cases fresh = run_cases(program, study, "Validation", [&](const Site& site) {
    return fresh_cases(site, study, program.seed().derive(1 + (&site - study.sites.data())),
                       settings.validation);
  });
  const Cases sampled = run_cases(program, study, "Monte Carlo", [&](const Site& site) {
    return sf::cross_design(site.velocities.realizations(program.seed(), program.ensemble()),
                            study.compared_levels());
  });
  const std::vector<Scenario> scenarios = propagate(program, study, surfaces, sampled);
  const std::vector<sf::Sweep> sweeps = sensitivity(program, study);

  report_sites(program, study);
  report_surfaces(program, surfaces, design, fresh);
  report_scenarios(program, scenarios, sampled);
  report_sensitivity(program, study, sweeps);
}

}  // namespace

int main(int argc, char** argv) {
  app::Program program{
      {.name = "seisfield-uncertainty",
       .title = "Uncertainty of surface PGA",
       .summary = "Fits a response surface to nonlinear analyses of a site as three layers, and sets "
                  "FOSM on it beside direct Monte Carlo (Liu 2018, chapter 5).",
       .example = "seisfield-uncertainty --profile site.csv --motion rock.AT2 --out results",
       .count = 200,
       .where = true}};
  Settings settings;
  add_flags(program, settings);
  return program.run(argc, argv, [&] { analyse(program, settings); });
}
