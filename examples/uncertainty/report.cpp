#include <algorithm>
#include <array>
#include <cmath>

#include "uncertainty/report.hpp"

namespace seisfield::app::uncertainty_program {
namespace {

/// A way to FOSM's moments, and how files and figures show it.
struct Method {
  std::optional<FosmResult> Scenario::*result;
  const char *name, *words;
  Colour colour;
  Marker marker;
};

constexpr std::array<Method, 3> methods{
    {{&Scenario::thesis, "thesis", "the thesis's terms", colour::red, Marker::triangle},
     {&Scenario::selected, "selected", "selected terms", colour::blue, Marker::ring},
     {&Scenario::solver, "solver", "the solver", colour::green, Marker::cross}}};

std::string name_of(const Scenario& scenario) { return text(scenario.site, ", ", scenario.level, " g"); }

void report_cases(Program& program, const char* file, const char* title, const PgaSurfaces& surfaces,
                  const Cases& cases) {
  const Eigen::MatrixXd& x = cases.design;
  const auto predicted = [&](const std::optional<ValidatedSurface>& surface) -> Eigen::VectorXd {
    return surface ? run_design(*surface, x) : Eigen::VectorXd::Constant(x.cols(), NAN);
  };
  const Eigen::VectorXd thesis = predicted(surfaces.thesis), selected = predicted(surfaces.selected);
  write_csv(program.output(file),
            {"site", "vs1_mps", "vs2_mps", "vs3_mps", "input_pga_g", "pga_mps2", "thesis_surface_mps2",
             "selected_surface_mps2"},
            cases.sites, x.row(0), x.row(1), x.row(2), x.row(3), cases.responses, thesis, selected);
  const Values ends{0, cases.responses.maxCoeff()};
  program.report().figure(
      Figure{{.title = text(x.cols(), title),
              .x = {.label = "PGA by the nonlinear analysis (m/s²)"},
              .y = {.label = "PGA by the response surface (m/s²)"}}}
          .line(ends, ends, {.colour = colour::grey, .dash = Dash::dashed})
          .points(cases.responses, thesis, {.label = "The thesis's terms", .colour = colour::red})
          .points(cases.responses, selected,
                  {.label = "Selected terms", .colour = colour::blue, .marker = Marker::ring}));
}

Figure moment_figure(const std::vector<Scenario>& scenarios, bool mean) {
  Axis names{.label = "Site and input PGA"};
  for (const Scenario& scenario : scenarios) names.categories.push_back(name_of(scenario));
  Figure figure{
      {.title = mean ? "Mean" : "Standard deviation",
       .x = names,
       .y = {.label = mean ? "Mean of surface PGA (m/s²)" : "Deviation of surface PGA (m/s²)", .min = 0},
       .shape = Shape::wide}};
  const Style monte_carlo{.label = "Monte Carlo, with two standard errors", .colour = colour::black};
  constexpr double apart = 0.12;  // side by side, so that none hides another
  for (double place = 0; const Scenario& scenario : scenarios) {
    const SampleMoments& sampled = scenario.sampled;
    const double value = mean ? sampled.mean : sampled.deviation;
    const double error = 2 * (mean ? sampled.mean_error : sampled.deviation_error);
    double x = place++ - 1.5 * apart;
    figure.error_bars({x}, {value - error}, {value + error}, monte_carlo).points({x}, {value}, monte_carlo);
    for (const Method& method : methods) {
      x += apart;
      const std::optional<FosmResult>& fosm = scenario.*method.result;
      const Style style{
          .label = text("FOSM on ", method.words), .colour = method.colour, .marker = method.marker};
      if (fosm) figure.points({x}, {mean ? fosm->mean : fosm->deviation}, style);
    }
  }
  return figure;
}

/// Sets the first method that has a result beside Monte Carlo.
void say_verdicts(Program& program, const std::vector<Scenario>& scenarios) {
  const Method& method = methods[scenarios[0].thesis ? 0 : scenarios[0].selected ? 1 : 2];
  program.say("Mean and deviation of PGA in m/s², by FOSM on ", method.words, " and by ", program.count(),
              " Monte Carlo cases:");
  const auto verdict = [](const char* moment, double estimate, double value, double error) {
    return std::abs(estimate - value) > std::max(2 * error, 0.1 * value)
               ? text("; ", moment, " off by ", percent(estimate / value - 1, 0))
               : "";
  };
  Index off = 0;
  for (const Scenario& scenario : scenarios) {
    const FosmResult& fosm = (scenario.*method.result).value();
    const auto [mean, deviation, mean_error, deviation_error] = scenario.sampled;
    const std::string faults = verdict("mean", fosm.mean, mean, mean_error) +
                               verdict("deviation", fosm.deviation, deviation, deviation_error);
    off += faults.empty() ? 0 : 1;
    program.say("  ", name_of(scenario), ": ", number(fosm.mean, 3), " ± ", number(fosm.deviation, 2),
                " and ", number(mean, 3), " ± ", number(deviation, 2), faults);
  }
  program.say("FOSM is off, by more than 10% and two standard errors, in ", off, " of ",
              counted(std::ssize(scenarios), "scenario"));
}

}  // namespace

void report_sites(Program& program, const Study& study) {
  std::vector<Row> rows;
  Figure figure{{.title = "Three layers",
                 .x = {.label = "Mean Vs (m/s)", .min = 0},
                 .y = {.label = "Depth (m)", .reversed = true}}};
  for (const Site& site : study.sites) {
    const std::vector<double> edges = layer_edges(site.model.reduced());
    if (study.sites.size() == 1)
      draw_profile(figure, site.model.materials().site().profile(),
                   {.label = "As given", .colour = colour::grey});
    draw_profile(figure, site.model.reduced(),
                 {.label = study.sites.size() == 1 ? "Reduced" : "Class " + site.name});
    for (Index i = 0; i < 3; ++i) {
      const RandomInput& vs = site.model.velocities()[i];
      rows.push_back(
          {site.name, vs.name, text(edges[i], " to ", edges[i + 1]), vs.mean, vs.deviation / vs.mean});
    }
  }
  program.report().heading("Sites").figure(figure).table({"Site", "Input", "Depth (m)", "Mean (m/s)", "CoV"},
                                                         rows, "Each velocity is lognormal.");
}

void report_surfaces(Program& program, const PgaSurfaces& surfaces, const Cases& design, const Cases& fresh) {
  program.report().heading("Response surfaces");
  report_cases(program, "design.csv", " cases of the design", surfaces, design);
  report_cases(program, "validation.csv", " fresh cases", surfaces, fresh);
  program.say(design.sites.size(), " analyses in the design, and ", fresh.sites.size(), " fresh ones");
  CsvWriter csv{program.output("surface.csv"), {"surface", "term", "coefficient"}};
  std::vector<Row> rows;
  for (const bool thesis : {true, false}) {
    const std::optional<ValidatedSurface>& valid = thesis ? surfaces.thesis : surfaces.selected;
    const Method& method = methods[thesis ? 0 : 1];
    if (!valid) {
      program.warn("On fresh cases, a surface of ", method.words,
                   " does worse than a constant, so none is given.");
      continue;
    }
    if (valid->rejected > 0)
      program.note("The terms first selected failed on fresh cases, so plainer ones are given.");
    const ResponseSurface& surface = valid->surface;
    for (Index i = -1; i < std::ssize(surface.terms()); ++i) {
      const std::string term = i < 0 ? "intercept" : surface.terms()[i].name();
      const double coefficient = i < 0 ? surface.intercept() : surface.coefficients()[i];
      csv.row(method.name, term, coefficient);
      rows.push_back({method.name, term, coefficient});
    }
    program.say(thesis ? "The thesis's " : "Selected ", surface.terms().size(),
                thesis ? " terms: R² " : " terms for ln PGA: R² ", fixed(surface.r_squared(), 3),
                ", leave-one-out error ", number(surface.leave_one_out_error(), 2), thesis ? " m/s²" : "",
                ", error on fresh cases ", number(valid->fresh_error, 2), " m/s²");
  }
  csv.commit();
  program.report().table(
      {"Surface", "Term", "Coefficient"}, rows,
      "For velocities in m/s and an input PGA in g, the thesis's terms give surface PGA in m/s², "
      "and the selected ones its logarithm.");
}

void report_scenarios(Program& program, const std::vector<Scenario>& scenarios, const Cases& sampled) {
  CsvWriter draws{program.output("realizations.csv"),
                  {"realization", "site", "vs1_mps", "vs2_mps", "vs3_mps", "input_pga_g", "pga_mps2"}};
  for (Index j = 0; j < sampled.responses.size(); ++j) {
    draws.row(program.ensemble().first + j % program.count(), sampled.sites[j], sampled.design.col(j),
              sampled.responses[j]);
  }
  draws.commit();

  CsvWriter csv{program.output("moments.csv"),
                {"site", "input_pga_g", "method", "mean_mps2", "deviation_mps2", "mean_error_mps2",
                 "deviation_error_mps2", "share_vs1", "share_vs2", "share_vs3"}};
  std::vector<Row> rows;
  for (const Scenario& scenario : scenarios) {
    const auto [mean, deviation, mean_error, deviation_error] = scenario.sampled;
    csv.row(scenario.site, scenario.level, "monte-carlo", mean, deviation, mean_error, deviation_error, NAN,
            NAN, NAN);
    rows.push_back({name_of(scenario), "monte-carlo", mean, deviation, "", "", ""});
    for (const Method& way : methods) {
      const std::optional<FosmResult>& fosm = scenario.*way.result;
      if (!fosm) continue;
      const std::string method = text("fosm-", way.name);
      csv.row(scenario.site, scenario.level, method, fosm->mean, fosm->deviation, NAN, NAN, fosm->shares);
      rows.push_back({"", method, fosm->mean, fosm->deviation, percent(fosm->mean / mean - 1, 0),
                      percent(fosm->deviation / deviation - 1, 0),
                      text(percent(fosm->shares[0], 0), ", ", percent(fosm->shares[1], 0), ", ",
                           percent(fosm->shares[2], 0))});
    }
  }
  csv.commit();
  say_verdicts(program, scenarios);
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

void report_sensitivity(Program& program, const Study& study, const std::vector<Sweep>& sweeps) {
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

}  // namespace seisfield::app::uncertainty_program
