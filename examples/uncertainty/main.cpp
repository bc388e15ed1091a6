// seisfield-uncertainty: chapter 5 of Liu (2018). Surface PGA as a surface over three velocities and the
// input PGA, and its spread by FOSM beside direct Monte Carlo.
#include <atomic>

#include "uncertainty/report.hpp"

namespace seisfield::app::uncertainty_program {
namespace {

/// Runs the design that `design_of` gives for each site.
Cases run_cases(Program& program, const Study& study, std::string_view task,
                const std::function<Eigen::MatrixXd(const Site&)>& design_of) {
  Cases cases;
  std::atomic<Index> done{0};
  for (const Site& site : study.sites) {
    const Eigen::MatrixXd design = design_of(site);
    const auto model = [&](const Eigen::VectorXd& x) {
      program.progress(task, done++, design.cols() * std::ssize(study.sites));
      return site.model(x);
    };
    cases.sites.insert(cases.sites.end(), design.cols(), site.name);
    cases.design.conservativeResize(design.rows(), std::ssize(cases.sites));
    cases.design.rightCols(design.cols()) = design;
    cases.responses.conservativeResize(std::ssize(cases.sites));
    cases.responses.tail(design.cols()) = run_design(model, design, program.executor());
  }
  return cases;
}

/// `sampled` holds the Monte Carlo cases: `count` for each level of each site in turn.
std::vector<Scenario> propagate(Program& program, const Study& study, const PgaSurfaces& surfaces,
                                const Cases& sampled) {
  std::vector<Scenario> scenarios;
  for (const Site& site : study.sites) {
    for (const double level : study.compared) {
      const auto moments = [&](const auto& model, const FosmOptions& options) {
        const auto at_level = [&](const Eigen::VectorXd& vs) {
          return model(Eigen::VectorXd{{vs[0], vs[1], vs[2], level}});
        };
        return std::optional{fosm(at_level, site.model.velocities(), options, program.executor())};
      };
      const Index first = std::ssize(scenarios) * program.count();
      scenarios.push_back({site.name, level, surfaces.thesis ? moments(*surfaces.thesis, {}) : std::nullopt,
                           surfaces.selected ? moments(*surfaces.selected, {}) : std::nullopt,
                           moments(site.model, {.step = 1}),  // a wide step, since the solver remeshes
                           sample_moments(sampled.responses.segment(first, program.count()))});
    }
  }
  return scenarios;
}

void analyse(Program& program, const Study& study, Index validation) {
  const Cases design = run_cases(program, study, "Design", [&](const Site& site) {
    return cross_design(nine_point_design(site.model.velocities()), study.levels);
  });
  const Cases fresh = run_cases(program, study, "Validation", [&](const Site& site) {
    const Seed seed = program.seed().derive(1 + (&site - study.sites.data()));
    return site.model.random_cases(seed, validation, study.levels.front(), study.levels.back());
  });
  const PgaSurfaces surfaces = pga_surfaces(design, fresh);
  const Cases sampled = run_cases(program, study, "Monte Carlo", [&](const Site& site) {
    return cross_design(site.model.velocities().realizations(program.seed(), program.ensemble()),
                        study.compared);
  });
  const std::vector<Scenario> scenarios = propagate(program, study, surfaces, sampled);
  const std::vector<Sweep> sweeps =
      study.middle_site().model.sensitivity(study.levels.front(), program.executor());

  report_sites(program, study);
  report_surfaces(program, surfaces, design, fresh);
  report_scenarios(program, scenarios, sampled);
  report_sensitivity(program, study, sweeps);
}

}  // namespace

int run(int argc, char** argv) {
  Program program{{.name = "seisfield-uncertainty",
                   .title = "Uncertainty of surface PGA",
                   .summary =
                       "Fits a response surface to nonlinear analyses of a site as three layers, and sets "
                       "FOSM on it beside direct Monte Carlo (Liu 2018, chapter 5).",
                   .example = "seisfield-uncertainty --profile site.csv --motion rock.AT2 --out results",
                   .count = 200,
                   .where = true}};
  Settings settings;
  add_flags(program, settings);
  return program.run(argc, argv,
                     [&] { analyse(program, read_study(program, settings), settings.validation); });
}

}  // namespace seisfield::app::uncertainty_program
