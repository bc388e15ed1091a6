// What seisfield-variogram prints, tabulates and draws.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <seisfield/estimation/choose_model.hpp>
#include <seisfield/estimation/power_law.hpp>
#include <seisfield/io/csv.hpp>

#include "support/input.hpp"

namespace seisfield::app::variogram {

struct Fit {
  KernelForm form{};
  FittedParameters parameters;
  double misfit = 0;
  Eigen::VectorXd fitted;
};

struct Study {
  bool windowed = false;
  std::string quantity{};
  Eigen::VectorXd values{};
  Variogram variogram{};
  std::vector<std::pair<double, Variogram>> directions{};
  std::vector<Fit> fits{};
  std::optional<PowerLaw> power_law{};
  std::optional<ModelChoice> choice{};
};

inline std::string_view status_word(SillStatus status) {
  if (status == SillStatus::none) return "none";
  return status == SillStatus::reached ? "reached" : "extrapolated";
}

/// Calls `row(method, form, parameters, misfit, log-likelihood)` for each fit; what does not apply is NaN.
template <class Visitor>
void each_fit(const Study& study, const Visitor& row) {
  constexpr double none = std::numeric_limits<double>::quiet_NaN();
  for (const Fit& fit : study.fits) row("least squares", fit.form, fit.parameters, fit.misfit, none);
  if (!study.choice) return;
  for (const auto& fit : study.choice->candidates)
    row("likelihood", fit.form, fit.parameters, none, fit.log_likelihood);
}

inline void write_fits(Program& program, const Study& study) {
  CsvWriter fits{
      program.output("fits.csv"),
      {"method", "model", "nugget", "partial_sill", "length_m", "hurst", "sill", "misfit", "log_likelihood"}};
  each_fit(study, [&](std::string_view method, KernelForm form, const FittedParameters& p, double misfit,
                      double likelihood) {
    fits.row(method, name_of(form), p.nugget, p.sill, p.length, p.shape, status_word(p.status), misfit,
             likelihood);
  });
  fits.commit();
  if (study.power_law) {
    CsvWriter law{program.output("power_law.csv"),
                  {"hurst", "standard_error", "semivariance_at_1_m", "lags"}};
    law.row(study.power_law->hurst, study.power_law->hurst_error, study.power_law->coefficient,
            study.power_law->lags);
    law.commit();
  }
  if (study.directions.empty()) return;
  CsvWriter directions{program.output("directions.csv"), {"azimuth_deg", "lag_m", "pairs", "semivariance"}};
  for (const auto& [azimuth, variogram] : study.directions) {
    for (Index i = 0; i < variogram.size(); ++i) {
      directions.row(azimuth, variogram.lags[i], static_cast<Index>(variogram.pairs[i]),
                     variogram.semivariances[i]);
    }
  }
  directions.commit();
}

inline std::string described(KernelForm form, const FittedParameters& p) {
  std::string words = text(name_of(form), ", nugget ", p.nugget);
  if (p.sill == 0) return words + ", no spatial correlation";
  if (p.shape)
    words += text(", Hurst exponent ", *p.shape, p.shape_at_limit ? " (the limit of the search)" : "");
  if (!p.length_resolved)
    return text(words, ", partial sill ", p.sill, ", a length too short for the data to show");
  if (p.status == SillStatus::none) return words + ", no sill (the fit improves as the length grows)";
  return text(words, ", partial sill ", p.sill, ", a = ", p.length, " m",
              p.status == SillStatus::extrapolated ? " (the sill lies beyond the lags)" : "");
}

inline void say_results(Program& program, const Study& study) {
  const Variogram& variogram = study.variogram;
  const double pairs = study.windowed ? variogram.pairs.maxCoeff() : variogram.pairs.sum();
  const double last = variogram.upper_edges.maxCoeff();
  program.say(study.quantity, " at ", counted(study.values.size(), "site"), ": ",
              counted(static_cast<Index>(pairs), "pair"), " in ", counted(variogram.size(), "lag"), " up to ",
              last, " m.");
  if (variogram.coincident_pairs > 0) {
    program.note("No lag takes the ", counted(variogram.coincident_pairs, "pair"),
                 " of rows at one place, of semivariance ", variogram.coincident_semivariance, ".");
  }
  const auto best = std::min_element(study.fits.begin(), study.fits.end(),
                                     [](const Fit& a, const Fit& b) { return a.misfit < b.misfit; });
  if (best != study.fits.end() && best->parameters.status != SillStatus::reached) {
    program.say("The variogram reaches no sill within ", last, " m.");
  }
  for (const Fit& fit : study.fits) program.say("Least squares: ", described(fit.form, fit.parameters), ".");
  if (study.power_law) {
    program.say("Power law: Hurst exponent ", number(study.power_law->hurst, 3), ", from ",
                study.power_law->lags, " lags.");
    if (best != study.fits.end() && best->parameters.status == SillStatus::reached &&
        variogram.lags[study.power_law->lags - 1] > best->parameters.length) {
      program.note(
          "The power law takes in lags where the variogram levels off, so its Hurst exponent is too low; "
          "shorten --power-law-lag.");
    }
  }
  if (study.choice) {
    program.say("Maximum likelihood chooses: ",
                described(study.choice->model.form(), study.choice->model.parameters()), ".");
    if (study.choice->copies > 0) {
      program.note("The likelihood leaves out ", counted(study.choice->copies, "site"),
                   " that repeat the value of another right beside them.");
    }
  }
  each_fit(study, [&](std::string_view method, KernelForm form, const FittedParameters& p, double, double) {
    if (!p.converged) program.warn("The ", name_of(form), " fit by ", method, " did not converge.");
  });
}

inline void draw_variograms(Report& report, const Study& study) {
  const Variogram& variogram = study.variogram;
  const double last = variogram.upper_edges.maxCoeff();
  const double unit = last >= 5000 ? 1000 : 1;
  const std::string lag = text(study.windowed ? "Radius of the window (" : "Lag (", unit == 1 ? "m)" : "km)");
  const Eigen::VectorXd lags = variogram.lags / unit;
  const Style estimate{.label = "Estimate", .colour = colour::black};
  const Axis from_zero{.label = lag, .min = 0}, semivariance{.label = "Semivariance", .min = 0};

  Figure models{{.title = "Variogram and fitted models",
                 .x = from_zero,
                 .y = semivariance,
                 .caption = study.windowed
                                ? "Each curve is its model's mean over the window, which is what was fitted."
                            : study.choice ? "Likelihood fits the data and not these points. It departs from "
                                             "them where a cluster of sites supplies most of the pairs."
                                           : ""}};
  const auto curve = [&](const CovarianceModel& model, const Style& style) {
    const Eigen::VectorXd distances = Eigen::VectorXd::LinSpaced(200, 1e-3, 1).cwiseAbs2() * last;
    if (study.windowed) {
      models.line(lags, variogram.expected(model), style);
    } else {
      models.line(distances / unit, distances.unaryExpr([&](double h) { return model.semivariance(h); }),
                  style);
    }
  };
  for (const Fit& fit : study.fits)
    curve({fit.form, fit.parameters}, {.label = std::string{name_of(fit.form)}});
  if (study.choice) {
    curve(study.choice->model,
          {.label = text(name_of(study.choice->model.form()), ", by likelihood"), .dash = Dash::dashed});
  }
  const double variance = (study.values.array() - study.values.mean()).square().sum() /
                          static_cast<double>(study.values.size() - 1);
  report.figure(models.horizontal_line(variance, {.label = "Variance of the data"})
                    .points(lags, variogram.semivariances, estimate));

  if (study.power_law) {
    Figure law{{.title = "Power law",
                .x = {.label = lag, .log = true},
                .y = {.label = "Semivariance", .log = true}}};
    const Index used = study.power_law->lags;
    law.line(lags.head(used), study.power_law->fitted,
             {.label = text("Hurst exponent ", number(study.power_law->hurst, 3)),
              .colour = colour::green,
              .dash = Dash::dashed});
    report.figure(law.points(lags, variogram.semivariances, estimate));
  }
  if (!study.directions.empty()) {
    Figure directions{{.title = "By direction",
                       .x = from_zero,
                       .y = semivariance,
                       .caption = "Azimuths run clockwise from north."}};
    for (const auto& [azimuth, part] : study.directions) {
      const Style style{.label = text(azimuth, "°")};
      directions.line(part.lags / unit, part.semivariances, style)
          .points(part.lags / unit, part.semivariances, style);
    }
    report.figure(directions);
  }
  report.figure(Figure{{.title = "Pairs", .x = from_zero, .y = {.label = "Pairs of sites", .min = 0}}}.points(
      lags, variogram.pairs));
}

inline void report(Program& program, const Places& places, const Study& study) {
  say_results(program, study);
  Report& page = program.report();
  page.heading("Data")
      .figure(Figure{places.frame("Sites")}.coloured_points(places.x, places.y, study.values,
                                                            {.label = study.quantity}))
      .figure(Figure{
          {.title = "Distribution", .x = {.label = study.quantity}, .y = {.label = "Probability density"}}}
                  .histogram(study.values));
  draw_variograms(page.heading("Variogram"), study);

  std::vector<Row> rows;
  each_fit(study, [&](std::string_view method, KernelForm form, const FittedParameters& p, double misfit,
                      double likelihood) {
    const double shown = p.status == SillStatus::none ? NAN : 1;
    rows.push_back({method, name_of(form), p.nugget, shown * p.sill,
                    p.length_resolved ? shown * p.length : NAN, p.shape.value_or(NAN), status_word(p.status),
                    misfit, std::isnan(likelihood) ? "" : fixed(likelihood, 1)});
  });
  if (rows.empty()) return;
  page.heading("Fits").table({"Method", "Model", "Nugget", "Partial sill", "Length a (m)", "Hurst exponent",
                              "Sill", "Weighted misfit", "Log-likelihood"},
                             rows,
                             "A sill is reached if the model comes within 5% of it at the fitted distances, "
                             "and extrapolated if it does so only "
                             "beyond them. Where there is none, the data fix only the model's rise. The "
                             "exponential model's practical range is 3a.");
}

}  // namespace seisfield::app::variogram
