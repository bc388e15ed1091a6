#include <cmath>

#include <seisfield/io/csv.hpp>

#include "common/point_data.hpp"
#include "variogram/report.hpp"

namespace seisfield::app::variogram_program {
namespace {

std::string_view status_word(SillStatus status) {
  if (status == SillStatus::none) return "none";
  return status == SillStatus::reached ? "reached" : "extrapolated";
}

void write_tables(Program& program, const Study& study) {
  write_csv(program.output("variogram.csv"), {"lag_m", "pairs", "semivariance"}, study.variogram.lags,
            study.variogram.pairs.cast<Index>(), study.variogram.semivariances);
  CsvWriter fits{
      program.output("fits.csv"),
      {"method", "model", "nugget", "partial_sill", "length_m", "hurst", "sill", "misfit", "log_likelihood"}};
  for (const auto& [method, form, p, misfit, likelihood] : study.fits)
    fits.row(method, name_of(form), p.nugget, p.sill, p.length, p.shape, status_word(p.status), misfit,
             likelihood);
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

std::string described(KernelForm form, const FittedParameters& p, bool shortened = false) {
  std::string words = text(name_of(form), ", nugget ", p.nugget);
  if (p.sill == 0) return words + ", no spatial correlation";
  if (p.shape)
    words += text(", Hurst exponent ", *p.shape, p.shape_at_limit ? " (the limit of the search)" : "");
  if (!p.length_resolved)
    return text(words, ", partial sill ", p.sill, ", a length too short for the data to show");
  if (p.status == SillStatus::none && !shortened)
    return words + ", no sill (the fit improves as the length grows)";
  return text(words, ", partial sill ", p.sill, ", a = ", p.length, " m",
              p.status == SillStatus::extrapolated ? " (the sill lies beyond the lags)" : "");
}

void say_results(Program& program, const Study& study) {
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
  const Fit* best = nullptr;
  for (const Fit& fit : study.fits) {
    if (fit.method == least_squares && (!best || fit.misfit < best->misfit)) best = &fit;
  }
  const bool levels_off = best && best->parameters.status == SillStatus::reached;
  if (best && !levels_off) program.say("The variogram reaches no sill within ", last, " m.");
  for (const auto& [method, form, p, misfit, likelihood] : study.fits) {
    if (method == least_squares) program.say("Least squares: ", described(form, p), ".");
    if (!p.converged) program.warn("The ", name_of(form), " fit by ", method, " did not converge.");
  }
  if (study.power_law) {
    program.say("Power law: Hurst exponent ", number(study.power_law->hurst, 3), ", from ",
                study.power_law->lags, " lags.");
    if (levels_off && variogram.lags[study.power_law->lags - 1] > best->parameters.length) {
      program.note(
          "The power law takes in lags where the variogram levels off, so its Hurst exponent is too low; "
          "shorten --power-law-lag.");
    }
  }
  if (!study.choice) return;
  const CovarianceModel& model = study.choice->model;
  program.say("Maximum likelihood chooses: ",
              described(model.form(), model.parameters(), study.choice->shortened), ".");
  note_choice(program, *study.choice);
}

void draw_variograms(Report& report, const Study& study) {
  const Variogram& variogram = study.variogram;
  const auto figure = [&](const char* title, const char* caption = "", const char* y = "Semivariance",
                          bool log = false) {
    const Axis lag{.label = study.windowed ? "Radius of the window" : "Lag", .log = log};
    return VariogramFigure{{.title = title, .x = lag, .y = {.label = y, .log = log}, .caption = caption},
                           variogram.upper_edges.maxCoeff()};
  };
  VariogramFigure models =
      figure("Variogram and fitted models",
             study.windowed ? "Each curve is its model's mean over the window, which is what was fitted."
             : study.choice ? "Likelihood fits the data and not these points. It departs from them where a "
                              "cluster of sites supplies most of the pairs."
                            : "");
  const Eigen::VectorXd lags = variogram.lags / models.unit;
  const Style estimate{.label = "Estimate", .colour = colour::black};
  const auto curve = [&](const CovarianceModel& model, const Style& style) {
    if (!study.windowed) return models.model(model, style);
    models.line(lags, variogram.expected(model), style);
  };
  for (const Fit& fit : study.fits) {
    if (fit.method == least_squares) curve({fit.form, fit.parameters}, {.label = text(name_of(fit.form))});
  }
  if (study.choice) {
    curve(study.choice->model,
          {.label = text(name_of(study.choice->model.form()), ", by likelihood"), .dash = Dash::dashed});
  }
  models.horizontal_line(variance_of(study.values), {.label = "Variance of the data"});
  report.figure(models.points(lags, variogram.semivariances, estimate));

  if (study.power_law) {
    VariogramFigure law = figure("Power law", "", "Semivariance", true);
    law.line(lags.head(study.power_law->lags), study.power_law->fitted,
             {.label = text("Hurst exponent ", number(study.power_law->hurst, 3)),
              .colour = colour::green,
              .dash = Dash::dashed});
    report.figure(law.points(lags, variogram.semivariances, estimate));
  }
  if (!study.directions.empty()) {
    VariogramFigure directions = figure("By direction", "Azimuths run clockwise from north.");
    for (const auto& [azimuth, part] : study.directions) {
      const Style style{.label = text(azimuth, "°")};
      directions.line(part.lags / models.unit, part.semivariances, style)
          .points(part.lags / models.unit, part.semivariances, style);
    }
    report.figure(directions);
  }
  report.figure(figure("Pairs", "", "Pairs of sites").points(lags, variogram.pairs));
}

}  // namespace

void report(Program& program, const Places& places, const Study& study) {
  write_tables(program, study);
  say_results(program, study);
  Report& page = program.report().heading("Data");
  page.figure(Figure{places.frame("Sites")}.coloured_points(places.x, places.y, study.values,
                                                            {.label = study.quantity}));
  page.figure(distribution_of(study.values, study.quantity));
  draw_variograms(page.heading("Variogram"), study);

  std::vector<Row> rows;
  for (const auto& [method, form, p, misfit, likelihood] : study.fits) {
    const double shown = p.status == SillStatus::none ? NAN : 1;
    rows.push_back({method, name_of(form), p.nugget, shown * p.sill,
                    p.length_resolved ? shown * p.length : NAN, p.shape.value_or(NAN), status_word(p.status),
                    misfit, std::isnan(likelihood) ? "" : fixed(likelihood, 1)});
  }
  if (rows.empty()) return;
  page.heading("Fits").table(
      {"Method", "Model", "Nugget", "Partial sill", "Length a (m)", "Hurst exponent", "Sill",
       "Weighted misfit", "Log-likelihood"},
      rows,
      "A sill is reached if the model comes within 5% of it at the fitted distances, and extrapolated if it "
      "does so only beyond them. Where there is none, the data fix only the model's rise. The "
      "exponential model's practical range is 3a.");
}

}  // namespace seisfield::app::variogram_program
