// What seisfield-uncertainty writes, prints and draws. Surface PGA is in m/s^2 and input PGA in g, as in the
// thesis's eq. 5.9.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <vector>

#include <seisfield/reliability.hpp>

#include "uncertainty/flags.hpp"

namespace seisfield::app::uncertainty {

/// Analyses that were run: a column of three velocities and an input PGA for each.
struct Cases {
  void append(const std::string& site, const Eigen::MatrixXd& design, const Eigen::VectorXd& responses) {
    sites.insert(sites.end(), design.cols(), site);
    inputs.conservativeResize(4, std::ssize(sites));
    inputs.rightCols(design.cols()) = design;
    pga.conservativeResize(std::ssize(sites));
    pga.tail(design.cols()) = responses;
  }

  std::vector<std::string> sites;
  Eigen::MatrixXd inputs;
  Eigen::VectorXd pga;
};

struct Surfaces {
  ResponseSurface thesis;
  ResponseSurface selected;  ///< Of ln PGA, so that it cannot give a PGA below zero.

  [[nodiscard]] auto selected_pga() const {
    return [this](const Eigen::VectorXd& inputs) { return std::exp(selected(inputs)); };
  }
};

/// One site at one level.
struct Scenario {
  std::string site;
  double level;
  FosmResult thesis, selected, direct;
  Eigen::VectorXd samples;

  [[nodiscard]] std::string name() const { return text(site, ", ", level, " g"); }
  [[nodiscard]] double count() const { return static_cast<double>(samples.size()); }
  [[nodiscard]] double mean() const { return samples.mean(); }
  [[nodiscard]] double deviation() const {
    return std::sqrt((samples.array() - mean()).square().sum() / (count() - 1));
  }
  [[nodiscard]] double mean_error() const { return deviation() / std::sqrt(count()); }
  [[nodiscard]] double deviation_error() const {
    const double kurtosis = ((samples.array() - mean()) / deviation()).square().square().mean();
    return deviation() * std::sqrt((kurtosis - (count() - 3) / (count() - 1)) / (4 * count()));
  }
};

inline void report_sites(Program& program, const Study& study) {
  std::vector<Row> rows;
  Figure figure{{.title = "Three layers",
                 .x = {.label = "Mean Vs (m/s)", .min = 0},
                 .y = {.label = "Depth (m)", .reversed = true}}};
  for (const Site& site : study.sites) {
    const std::vector<double> edges = layer_edges(site.reduced);
    if (study.sites.size() == 1) {
      Values vs;
      for (const Layer& layer : site.soil.profile().layers()) vs.push_back(layer.vs);
      figure.vertical_steps(vs, layer_edges(site.soil.profile()),
                            {.label = "As given", .colour = colour::grey});
    }
    figure.vertical_steps(site.velocities.means(), edges,
                          {.label = study.sites.size() == 1 ? "Reduced" : "Class " + site.name});
    for (Index i = 0; i < 3; ++i) {
      const RandomInput& vs = site.velocities[i];
      rows.push_back(
          {site.name, vs.name, text(edges[i], " to ", edges[i + 1]), vs.mean, vs.deviation / vs.mean});
    }
  }
  program.report().heading("Sites").figure(figure).table({"Site", "Input", "Depth (m)", "Mean (m/s)", "CoV"},
                                                         rows, "Each velocity is lognormal.");
}

inline void report_surfaces(Program& program, const Surfaces& surfaces, const Cases& design,
                            const Cases& fresh) {
  Report& report = program.report().heading("Response surfaces");
  std::vector<double> errors;  // of the last cases: the thesis's terms, then the selected ones
  for (const Cases* cases : {&design, &fresh}) {
    const Eigen::VectorXd thesis = run_design(surfaces.thesis, cases->inputs),
                          selected = run_design(surfaces.selected_pga(), cases->inputs);
    write_csv(program.output(cases == &design ? "design.csv" : "validation.csv"),
              {"site", "vs1_mps", "vs2_mps", "vs3_mps", "input_pga_g", "pga_mps2", "thesis_surface_mps2",
               "selected_surface_mps2"},
              cases->sites, cases->inputs.row(0), cases->inputs.row(1), cases->inputs.row(2),
              cases->inputs.row(3), cases->pga, thesis, selected);
    const double root_count = std::sqrt(static_cast<double>(thesis.size()));
    errors = {(thesis - cases->pga).norm() / root_count, (selected - cases->pga).norm() / root_count};
    const Values ends{0, cases->pga.maxCoeff()};
    report.figure(
        Figure{{.title = text(thesis.size(), cases == &design ? " cases of the design" : " fresh cases"),
                .x = {.label = "PGA by the nonlinear analysis (m/s²)"},
                .y = {.label = "PGA by the response surface (m/s²)"}}}
            .line(ends, ends, {.colour = colour::grey, .dash = Dash::dashed})
            .points(cases->pga, thesis, {.label = "The thesis's terms", .colour = colour::red})
            .points(cases->pga, selected,
                    {.label = "Selected terms", .colour = colour::blue, .marker = Marker::ring}));
  }

  CsvWriter csv{program.output("surface.csv"), {"surface", "term", "coefficient"}};
  std::vector<Row> rows;
  program.say(design.pga.size(), " analyses in the design, and ", fresh.pga.size(), " fresh ones");
  for (const bool thesis : {true, false}) {
    const ResponseSurface& surface = thesis ? surfaces.thesis : surfaces.selected;
    const std::string name = thesis ? "thesis" : "selected";
    for (Index i = -1; i < std::ssize(surface.terms()); ++i) {
      const std::string term = i < 0 ? "intercept" : surface.terms()[i].name();
      const double coefficient = i < 0 ? surface.intercept() : surface.coefficients()[i];
      csv.row(name, term, coefficient);
      rows.push_back({name, term, coefficient});
    }
    program.say(thesis ? "The thesis's " : "Selected ", surface.terms().size(),
                thesis ? " terms: R² " : " terms for ln PGA: R² ", fixed(surface.r_squared(), 3),
                ", leave-one-out error ", number(surface.leave_one_out_error(), 2), thesis ? " m/s²" : "",
                ", error on fresh cases ", number(errors[thesis ? 0 : 1], 2), " m/s²");
  }
  csv.commit();
  report.table({"Surface", "Term", "Coefficient"}, rows,
               "For velocities in m/s and an input PGA in g, the thesis's terms give surface PGA in m/s², "
               "and the selected ones its logarithm.");
}

inline Figure moment_figure(const std::vector<Scenario>& scenarios, bool mean) {
  Axis names{.label = "Site and input PGA"};
  Values places, sampled, low, high;
  std::array<Values, 3> estimates;
  for (const Scenario& scenario : scenarios) {
    places.push_back(static_cast<double>(places.size()));
    names.categories.push_back(scenario.name());
    sampled.push_back(mean ? scenario.mean() : scenario.deviation());
    const double error = 2 * (mean ? scenario.mean_error() : scenario.deviation_error());
    low.push_back(sampled.back() - error);
    high.push_back(sampled.back() + error);
    for (std::size_t i = 0;
         const FosmResult* fosm : {&scenario.thesis, &scenario.selected, &scenario.direct}) {
      estimates[i++].push_back(mean ? fosm->mean : fosm->deviation);
    }
  }
  const auto column = [&](int method) {  // side by side, so that none hides another
    Values shifted = places;
    for (double& place : shifted) place += 0.12 * (method - 1.5);
    return shifted;
  };
  const Style monte_carlo{.label = "Monte Carlo, with two standard errors", .colour = colour::black};
  return Figure{
      {.title = mean ? "Mean" : "Standard deviation",
       .x = names,
       .y = {.label = mean ? "Mean of surface PGA (m/s²)" : "Deviation of surface PGA (m/s²)", .min = 0},
       .shape = Shape::wide}}
      .error_bars(column(0), low, high, monte_carlo)
      .points(column(0), sampled, monte_carlo)
      .points(column(1), estimates[0],
              {.label = "FOSM on the thesis's terms", .colour = colour::red, .marker = Marker::triangle})
      .points(column(2), estimates[1],
              {.label = "FOSM on selected terms", .colour = colour::blue, .marker = Marker::ring})
      .points(column(3), estimates[2],
              {.label = "FOSM on the solver", .colour = colour::green, .marker = Marker::cross});
}

inline void report_scenarios(Program& program, const std::vector<Scenario>& scenarios, const Cases& sampled) {
  CsvWriter draws{program.output("realizations.csv"),
                  {"realization", "site", "vs1_mps", "vs2_mps", "vs3_mps", "input_pga_g", "pga_mps2"}};
  for (Index j = 0; j < sampled.pga.size(); ++j) {
    draws.row(program.ensemble().first + j % program.count(), sampled.sites[j], sampled.inputs.col(j),
              sampled.pga[j]);
  }
  draws.commit();

  CsvWriter csv{program.output("moments.csv"),
                {"site", "input_pga_g", "method", "mean_mps2", "deviation_mps2", "mean_error_mps2",
                 "deviation_error_mps2", "share_vs1", "share_vs2", "share_vs3"}};
  std::vector<Row> rows;
  Index off = 0;
  program.say("Mean and deviation of PGA in m/s², by FOSM on the thesis's terms and by ", program.count(),
              " Monte Carlo cases:");
  for (const Scenario& scenario : scenarios) {
    const double mean = scenario.mean(), deviation = scenario.deviation();
    csv.row(scenario.site, scenario.level, "monte-carlo", mean, deviation, scenario.mean_error(),
            scenario.deviation_error(), NAN, NAN, NAN);
    rows.push_back({scenario.name(), "monte-carlo", mean, deviation, "", "", ""});
    for (const auto& [method, fosm] : {std::pair{"fosm-thesis", &scenario.thesis},
                                       {"fosm-selected", &scenario.selected},
                                       {"fosm-solver", &scenario.direct}}) {
      csv.row(scenario.site, scenario.level, method, fosm->mean, fosm->deviation, NAN, NAN, fosm->shares);
      rows.push_back({"", method, fosm->mean, fosm->deviation, percent(fosm->mean / mean - 1, 0),
                      percent(fosm->deviation / deviation - 1, 0),
                      text(percent(fosm->shares[0], 0), ", ", percent(fosm->shares[1], 0), ", ",
                           percent(fosm->shares[2], 0))});
    }
    const auto verdict = [](const char* moment, double estimate, double value, double error) {
      return std::abs(estimate - value) > std::max(2 * error, 0.1 * value)
                 ? text("; ", moment, " off by ", percent(estimate / value - 1, 0))
                 : "";
    };
    const std::string faults =
        verdict("mean", scenario.thesis.mean, mean, scenario.mean_error()) +
        verdict("deviation", scenario.thesis.deviation, deviation, scenario.deviation_error());
    off += faults.empty() ? 0 : 1;
    program.say("  ", scenario.name(), ": ", number(scenario.thesis.mean, 3), " ± ",
                number(scenario.thesis.deviation, 2), " and ", number(mean, 3), " ± ", number(deviation, 2),
                faults);
  }
  csv.commit();
  program.say("FOSM is off, by more than 10% and two standard errors, in ", off, " of ",
              counted(std::ssize(scenarios), "scenario"));
  program.report()
      .heading("FOSM beside Monte Carlo")
      .paragraph(
          "FOSM on the solver has only the error of a tangent plane. What FOSM on a surface adds to that is "
          "the surface's error.")
      .figure(moment_figure(scenarios, true))
      .figure(moment_figure(scenarios, false))
      .table({"Scenario", "Method", "Mean (m/s²)", "Deviation (m/s²)", "Mean off by", "Deviation off by",
              "Variance from vs1, vs2, vs3"},
             rows);
}

inline void report_sensitivity(Program& program, const Study& study, const std::vector<Sweep>& sweeps) {
  const std::array<const char*, 4> names{"vs", "a", "b", "reference_strain"}, labels{"Vs", "A", "B", "γ₀"};
  CsvWriter csv{program.output("sensitivity.csv"), {"parameter", "factor", "pga_mps2"}};
  Figure figure{
      {.title = text("One parameter at a time: ", study.middle_site().name, ", ", study.levels.front(), " g"),
       .x = {.label = "Factor on the parameter, in all layers", .log = true},
       .y = {.label = "Surface PGA (m/s²)"}}};
  for (std::size_t i = 0; i < sweeps.size(); ++i) {
    for (Index j = 0; j < sweeps[i].values.size(); ++j)
      csv.row(names[i], sweeps[i].values[j], sweeps[i].responses[j]);
    figure.line(sweeps[i].values, sweeps[i].responses, {.label = labels[i]});
  }
  csv.commit();
  program.report().heading("Sensitivity").figure(figure);
}

}  // namespace seisfield::app::uncertainty
