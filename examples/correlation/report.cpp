#include <algorithm>
#include <array>
#include <cmath>
#include <string>

#include <seisfield/io/csv.hpp>
#include <seisfield/motion/cross_correlation.hpp>

#include "common/periods.hpp"
#include "correlation/report.hpp"

namespace seisfield::app::correlation_program {
namespace {

std::string title(const Study& study) {
  const auto& period = study.residuals.period;
  return period ? text(study.residuals.name, ", ", intensity_name(*period)) : study.residuals.name;
}

struct PublishedModel {
  std::string name;
  double longest_period;
  double (*correlation)(double period, double distance);

  /// Where the correlation falls to 1/e, km; NaN outside the model's periods.
  [[nodiscard]] double length_km(double period) const {
    if (period > longest_period) return std::nan("");
    return e_folding_distance([&](double h) { return correlation(period, h); }) / 1e3;
  }
};

std::vector<PublishedModel> published_models() {
  return {
      {"Vrancea", 3, [](double t, double h) { return vrancea_correlation(t).covariance(h); }},
      {"Jayaram-Baker", 10, [](double t, double h) { return jayaram_baker_correlation(t).covariance(h); }},
      {"Goda-Hong", 10, [](double t, double h) { return goda_hong_correlation(t).covariance(h); }},
      {"Goda-Atkinson", 5, [](double t, double h) { return goda_atkinson_correlation(t).covariance(h); }},
      {"Heresi-Miranda", 10, [](double t, double h) { return heresi_miranda_correlation(t).covariance(h); }},
      {"Loth-Baker", 10, [](double t, double h) { return loth_baker_correlation(t, t, h); }}};
}

void write_correlation_tables(Program& program, const std::vector<Study>& studies) {
  const double none = std::nan("");
  CsvWriter bins{program.output("correlation.csv"),
                 {"distance_km", "pairs", "correlation", "correlation_low", "correlation_high",
                  "total_correlation", "random_component", "semivariance", "fitted", "value", "period_s"}};
  CsvWriter models{
      program.output("model.csv"),
      {"value", "period_s", "records", "events", "phi", "tau", "alpha", "alpha_low", "alpha_high", "beta",
       "beta_low", "beta_high", "length_km", "length_low_km", "length_high_km", "alpha_total",
       "alpha_random_component", "alpha_half_bin", "alpha_double_bin"}};
  std::vector<Row> rows, variants;
  for (const Study& study : studies) {
    const CorrelationEstimate& found = study.estimate;
    for (const CorrelationBin& bin : found.bins) {
      const auto [low, high] = bin.interval.value_or(ConfidenceInterval{none, none});
      bins.row(bin.distance / 1e3, bin.pairs, bin.within_event, low, high, bin.total,
               study.of_random_component(bin), bin.semivariance, bin.is_fitted, study.residuals.name,
               study.residuals.period);
    }
    const CorrelationFit fit = found.fit.value_or(CorrelationFit{none, none});
    const auto [alpha, beta, length] =
        found.intervals.value_or(CorrelationEstimate::Intervals{{none, none}, {none, none}, {none, none}});
    const auto alpha_of = [&](const std::optional<CorrelationFit>& other) {
      return other ? other->alpha : none;
    };
    const double total = alpha_of(study.total), random = alpha_of(study.random_component);
    const double half = alpha_of(study.by_bin_width.front().second),
                 twice = alpha_of(study.by_bin_width.back().second);
    const double km = fit.correlation_length() / 1e3;
    models.row(study.residuals.name, study.residuals.period, study.events.records(), study.events.size(),
               found.phi, found.tau, fit.alpha, alpha.low, alpha.high, fit.beta, beta.low, beta.high, km,
               length.low / 1e3, length.high / 1e3, total, random, half, twice);
    const auto range = [&](double low, double high) {
      return found.intervals ? text(" (", number(low, 3), " to ", number(high, 3), ")") : "";
    };
    const std::string alpha_text = found.fit ? number(fit.alpha, 3) + range(alpha.low, alpha.high) : "";
    const std::string length_text =
        found.fit ? number(km, 3) + range(length.low / 1e3, length.high / 1e3) : "";
    rows.push_back({title(study), study.events.records(), study.events.size(), fixed(found.phi, 3),
                    fixed(found.tau, 3), alpha_text, fit.beta, length_text});
    variants.push_back({title(study), fit.alpha, total, random, half, twice});
    for (const std::string& warning : found.warnings) program.warn(title(study), ": ", warning);
    if (!found.fit) {
      program.warn(title(study), " has no fit: ", found.problem);
      continue;
    }
    program.say(title(study), ": alpha ", alpha_text, ", beta ", number(fit.beta, 3),
                study.options.beta ? "" : range(beta.low, beta.high), ", correlation length ", length_text,
                " km, phi ", number(found.phi, 3));
    if (!found.intervals && study.options.bootstrap > 0)
      program.warn(title(study), " has no interval, which needs 5 events and a fit in nearly every resample");
  }
  bins.commit();
  models.commit();
  program.report()
      .heading("Fitted models")
      .table({"Residuals", "Records", "Events", "φ", "τ", "α", "β", "Length (km)"}, rows,
             "exp(−α h^β) with h in km. In brackets, 95% intervals by bootstrap over events.");
  program.report().table(
      {"Residuals", "Within-event", "Total", "Random component", "Half the bin width", "Twice the bin width"},
      variants, "α for other correlations, taken at each bin's mean distance, and for other bins.");
}

void write_event_terms(Program& program, const std::vector<Study>& studies) {
  CsvWriter csv{program.output("events.csv"), {"event", "records", "event_term", "value", "period_s"}};
  for (const Study& study : studies) {
    for (Index e = 0; e < study.events.size(); ++e) {
      csv.row(study.residuals.events[study.events[e].front()], study.events[e].size(), study.event_terms[e],
              study.residuals.name, study.residuals.period);
    }
  }
  csv.commit();
}

Figure correlation_figure(const Study& study) {
  Figure figure{
      {.title = title(study),
       .x = {.label = "Distance (km)", .min = 0},
       .y = {.label = "Within-event correlation", .max = 1},
       .caption = study.residuals.period ? "" : "Published models are for 1 s; --period names another."}};
  const Eigen::ArrayXd h = study.options.max_lag * Eigen::ArrayXd::LinSpaced(150, 0, 1).square();
  const double period = std::max(study.residuals.period.value_or(1), pga_period);
  Index colour_number = 0;
  for (const PublishedModel& model : published_models()) {
    const Style style{
        .label = model.name, .colour = palette(colour_number++), .dash = Dash::dashed, .width = 1.3};
    if (period <= model.longest_period)
      figure.line(h / 1e3, h.unaryExpr([&](double d) { return model.correlation(period, d); }), style);
  }
  for (const CorrelationBin& bin : study.estimate.bins) {
    const Style style{.label = bin.is_fitted ? "Bins" : "Bins not fitted",
                      .colour = bin.is_fitted ? colour::black : colour::grey};
    if (bin.interval)
      figure.error_bars({bin.distance / 1e3}, {bin.interval->low}, {bin.interval->high}, style);
    figure.points({bin.distance / 1e3}, {bin.within_event}, style);
  }
  if (const auto& fit = study.estimate.fit)
    figure.line(h / 1e3, fit->correlations(h), {.label = "Fit", .colour = colour::black});
  return figure;
}

Figure length_figure(const std::vector<Study>& studies) {
  Figure figure{{.title = "Correlation length",
                 .x = {.label = "Period (s)", .log = true},
                 .y = {.label = "Distance to a correlation of 1/e (km)", .log = true},
                 .caption = "PGA is shown at 0.01 s."}};
  const Eigen::ArrayXd periods =
      Eigen::ArrayXd::LinSpaced(61, std::log(0.01), std::log(10.0)).exp().max(0.01).min(10);
  for (const PublishedModel& model : published_models()) {
    figure.line(periods, periods.unaryExpr([&](double t) { return model.length_km(t); }),
                {.label = model.name, .dash = Dash::dashed, .width = 1.3});
  }
  for (const Study& study : studies) {
    if (!study.residuals.period || !study.estimate.fit) continue;
    const double period = std::max(*study.residuals.period, pga_period);
    const Style style{.label = "These residuals", .colour = colour::black};
    if (const auto& intervals = study.estimate.intervals) {
      figure.error_bars({period}, {intervals->correlation_length.low / 1e3},
                        {intervals->correlation_length.high / 1e3}, style);
    }
    figure.points({period}, {study.estimate.fit->correlation_length() / 1e3}, style);
  }
  return figure;
}

/// The report's figures of pairs (3.1), components (3.14), bin widths (5.1) and total correlation (5.5).
void report_details(Program& program, const Study& study) {
  Values km, pairs, within, random, total;
  for (const CorrelationBin& bin : study.estimate.bins) {
    km.push_back(bin.distance / 1e3);
    pairs.push_back(static_cast<double>(bin.pairs));
    within.push_back(bin.within_event);
    random.push_back(study.of_random_component(bin));
    total.push_back(bin.total);
  }
  const Axis distance{.label = "Distance (km)", .min = 0};
  Values centres = km;
  for (double& centre : centres)
    centre = (std::max(std::ceil(1e3 * centre / study.options.bin), 1.0) - 0.5) * study.options.bin / 1e3;
  program.report()
      .heading("In detail: " + title(study))
      .figure(Figure{{.title = "Pairs in each bin", .x = distance, .y = {.label = "Pairs"}}}.bars(centres,
                                                                                                  pairs));
  Figure kinds{{.title = "Total residuals and a random component",
                .x = distance,
                .y = {.label = "Correlation", .max = 1}}};
  kinds.points(km, within, {.label = "Within-event"})
      .points(km, total, {.label = "Total", .marker = Marker::ring});
  if (study.residuals.period)
    kinds.points(km, random, {.label = "Random component", .marker = Marker::cross});
  program.report().figure(kinds.horizontal_line(0));
  if (!study.estimate.fit) return;
  Figure widths{{.title = "Sensitivity to the bin width",
                 .x = distance,
                 .y = {.label = "Fitted correlation", .min = 0, .max = 1}}};
  const Eigen::ArrayXd h = study.options.max_lag * Eigen::ArrayXd::LinSpaced(150, 0, 1).square();
  for (std::size_t i = 0; const auto& [width, fit] : study.by_bin_width) {
    const Dash dash =
        std::array{Dash::solid, Dash::dashed, Dash::dotted}[i++ % 3];  // the curves often coincide
    if (fit)
      widths.line(h / 1e3, fit->correlations(h),
                  {.label = text(width / 1e3, " km: α = ", number(fit->alpha, 3)), .dash = dash});
  }
  program.report().figure(widths);
}

}  // namespace

double Study::of_random_component(const CorrelationBin& bin) const {
  const auto& period = residuals.period;
  return period ? random_component_correlation(bin.within_event, std::max(*period, pga_period))
                : std::nan("");
}

void report_correlation(Program& program, const std::vector<Study>& studies) {
  write_correlation_tables(program, studies);
  write_event_terms(program, studies);
  program.report().heading("Beside the published models");
  if (std::any_of(studies.begin(), studies.end(),
                  [](const auto& study) { return study.residuals.period && study.estimate.fit; })) {
    program.report().figure(length_figure(studies));
  }
  for (const Study& study : studies) program.report().figure(correlation_figure(study));
  report_details(program, studies.front());
}

}  // namespace seisfield::app::correlation_program
