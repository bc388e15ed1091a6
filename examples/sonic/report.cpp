#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include <boost/algorithm/string/join.hpp>

#include <seisfield/io/csv.hpp>
#include <seisfield/velocity/relative_variograms.hpp>

#include "sonic/report.hpp"

namespace seisfield::app::sonic_program {
namespace {

std::vector<std::pair<std::string, VonKarmanInterval>> named_intervals(const SonicInversion& result) {
  return {{"all", *result.interval}, {"mean", *result.mean}, {"deviation", *result.deviation}};
}

/// "hurst above, length below", or "no".
std::string open_ends(const AcceptedRanges& ranges) {
  std::vector<std::string> ends;
  for (const auto& [name, range] : {std::pair{"hurst", ranges.hurst}, {"length", ranges.length}}) {
    if (range.open_below) ends.push_back(text(name, " below"));
    if (range.open_above) ends.push_back(text(name, " above"));
  }
  return ends.empty() ? "no" : boost::join(ends, ", ");
}

std::string range_text(const AcceptedRange& range, double scale, int decimals) {
  return text(fixed(scale * range.low, decimals), range.open_below ? " or less" : "", " to ",
              fixed(scale * range.high, decimals), range.open_above ? " or more" : "");
}

void write_tables(Program& program, const Settings& settings, const Logs& logs, const SonicInversion& result,
                  const std::vector<DepthVariogram>& by_depth) {
  // The built-in case is a sample of the four columns that scripts rely on.
  const bool with_ranges = !settings.files.empty();
  std::vector<std::string> header{"log", "hurst", "length_m", "sigma"};
  if (with_ranges) {
    header.insert(header.end(), {"hurst_low", "hurst_high", "length_low_m", "length_high_m", "sigma_low",
                                 "sigma_high", "open"});
  }
  CsvWriter estimates{program.output("estimate.csv"), header};
  const auto write_estimate = [&](const std::string& name, const VonKarmanParameters& at,
                                  const std::optional<AcceptedRanges>& ranges) {
    if (!with_ranges) return estimates.row(name, at.hurst, at.length, at.sigma);
    const AcceptedRange none{std::nan(""), std::nan("")};
    const auto [hurst, length, sigma] = ranges.value_or(AcceptedRanges{none, none, none});
    estimates.row(name, at.hurst, at.length, at.sigma, hurst.low, hurst.high, length.low, length.high,
                  sigma.low, sigma.high, ranges ? open_ends(*ranges) : "none accepted");
  };
  CsvWriter variograms{program.output("variograms.csv"), {"log", "lag_m", "semivariance", "fitted"}};
  for (std::size_t i = 0; i < logs.names.size(); ++i) {
    const SonicLogFit& fit = result.logs[i];
    write_estimate(logs.names[i], fit.estimate, fit.ranges);
    for (Index k = 0; k < fit.variogram.size(); ++k) {
      variograms.row(logs.names[i], fit.variogram.lags[k], fit.variogram.semivariances[k], fit.fitted[k]);
    }
  }
  write_estimate("all", result.estimate, result.ranges);
  estimates.commit();
  variograms.commit();

  CsvWriter acceptance{program.output("acceptance.csv"), {"hurst", "length_m", "share_of_logs"}};
  for (Index j = 0; j < result.length.size(); ++j) {
    for (Index i = 0; i < result.hurst.size(); ++i)
      acceptance.row(result.hurst[i], result.length[j], result.acceptance(i, j));
  }
  acceptance.commit();
  CsvWriter depths{program.output("depth_variograms.csv"),
                   {"top_m", "bottom_m", "logs", "lag_m", "semivariance"}};
  for (const DepthVariogram& stack : by_depth) {
    for (Index k = 0; k < stack.lags.size(); ++k)
      depths.row(stack.top, stack.bottom, stack.logs, stack.lags[k], stack.semivariances[k]);
  }
  depths.commit();
  if (!result.interval) return;
  CsvWriter intervals{program.output("intervals.csv"), {"statistic", "hurst", "length_m", "sigma"}};
  for (const auto& [name, interval] : named_intervals(result)) {
    for (const auto& [end, at] :
         {std::pair{"", interval.value}, {"_low", interval.low}, {"_high", interval.high}}) {
      intervals.row(name + end, at.hurst, at.length, at.sigma);
    }
  }
  intervals.commit();
}

std::string pair_text(double hurst, double length) {
  return text("ν = ", fixed(hurst, 3), ", a = ", number(length, 3), " m");
}

void state_tool_spans(Program& program, const SonicInversion& result) {
  if (program.given("--tool-span")) return;
  std::map<double, Index> counts;
  for (const SonicLogFit& fit : result.logs) ++counts[std::round(1e3 * fit.tool_span) / 1e3];
  std::string found;
  for (const auto& [span, count] : counts)
    found += text(found.empty() ? "" : ", ", span == 0 ? "point samples" : text(span, " m"), " in ",
                  counted(count, "log"));
  program.note("The tool's span, as found: ", found, ". If you know it, give --tool-span.");
}

void state_results(Program& program, const Logs& logs, const SonicSearchOptions& search,
                   const SonicInversion& result) {
  // Chi-squares for a degree of freedom, where chance gives about 1.
  constexpr double disagreeing = 2.5, misfitting = 3;
  constexpr double coarse_interpolation = 0.02;  // twice the error that the fit allows for
  const VonKarmanParameters& all = result.estimate;
  state_tool_spans(program, result);
  program.say("From ", counted(std::ssize(logs.names), "log"), ": Hurst exponent ", fixed(all.hurst, 3),
              ", length ", number(all.length, 3), " m, sigma ", percent(all.sigma, 2), ".");
  if (const auto& ranges = result.ranges) {
    program.say("Accepted range: Hurst exponent ", range_text(ranges->hurst, 1, 3), ", length (m) ",
                range_text(ranges->length, 1, 1), ", sigma (%) ", range_text(ranges->sigma, 100, 2), ".");
    if (ranges->is_open()) {
      program.warn("The accepted range is open (", open_ends(*ranges),
                   "): it reaches the edge of the search, "
                   "so the estimate follows the search. Widen --hurst-range or --length-range, or add logs.");
    }
  } else {
    program.warn("There is no accepted range: no pair suits half of the logs.");
  }
  if (const auto& range = result.interval) {
    program.say("95% intervals from resampling the logs: ", fixed(range->low.hurst, 3), " to ",
                fixed(range->high.hurst, 3), ", ", number(range->low.length, 3), " to ",
                number(range->high.length, 3), " m, ", percent(range->low.sigma, 2), " to ",
                percent(range->high.sigma, 2), ".");
    if (logs.names.size() < 8) program.note("With so few logs the 95% intervals are too narrow.");
  }
  if (search.misfit == SonicMisfit::savran_olsen) {
    program.note(
        "The paper's misfit follows the range searched; the paper's is --hurst-range 0,0.3 --length-range "
        "15,150.");
  }
  if (result.disagreement > disagreeing) {
    program.warn("The logs do not share one exponent and length (chi-square ", fixed(result.disagreement, 1),
                 " a degree of freedom), so the joint estimate is a compromise; see each log's own.");
  }
  if (result.interpolation_error > coarse_interpolation) {
    program.warn("Interpolation between the simulated pairs errs by ", percent(result.interpolation_error),
                 "; narrow the search.");
  }
  for (std::size_t i = 0; i < logs.names.size(); ++i) {
    const SonicLogFit& fit = result.logs[i];
    if (!fit.accepted.any()) {
      program.warn(logs.names[i], " accepts no pair; its best misfit is ", fit.misfit.minCoeff(), ".");
    } else if (fit.reduced_chi_square > misfitting) {
      program.warn(logs.names[i], " is not well described by any pair: its reduced chi-square is ",
                   fixed(fit.reduced_chi_square, 1), ".");
    }
  }
}

void tabulate(Report& page, const Logs& logs, const SonicInversion& result) {
  std::vector<Row> rows;
  for (std::size_t i = 0; i < logs.names.size(); ++i) {
    const FluctuationProfile& profile = logs.profiles[i];
    const SonicLogFit& fit = result.logs[i];
    rows.push_back({logs.names[i], profile.log().spacing, fit.tool_span, profile.step(),
                    profile.long_window(), fixed(fit.estimate.hurst, 3), number(fit.estimate.length, 3),
                    fixed(100 * fit.estimate.sigma, 2), fixed(fit.reduced_chi_square, 1),
                    fit.ranges ? range_text(fit.ranges->hurst, 1, 3) : "none",
                    fit.ranges ? range_text(fit.ranges->length, 1, 0) : "none"});
  }
  page.heading("Estimates");
  if (result.interval) {
    std::vector<Row> summary;
    for (const auto& [name, range] : named_intervals(result)) {
      const auto cell = [&at = range](double VonKarmanParameters::*part, double scale, int decimals) {
        return text(fixed(scale * (at.value.*part), decimals), " (", fixed(scale * (at.low.*part), decimals),
                    " to ", fixed(scale * (at.high.*part), decimals), ")");
      };
      summary.push_back({name == "all"    ? "All logs"
                         : name == "mean" ? "Mean of the logs' estimates"
                                          : "Their standard deviation",
                         cell(&VonKarmanParameters::hurst, 1, 3), cell(&VonKarmanParameters::length, 1, 1),
                         cell(&VonKarmanParameters::sigma, 100, 2)});
    }
    page.table({"", "Hurst exponent", "Length (m)", "Sigma (%)"}, summary, "With 95% bootstrap intervals.");
  }
  page.table({"Log", "Spacing (m)", "Tool span (m)", "Short median (m)", "Long median (m)", "Hurst exponent",
              "Length (m)", "Sigma (%)", "Reduced chi-square", "Accepted exponents", "Accepted lengths (m)"},
             rows,
             text("Sigma is that of a log before its medians. Interpolation between the "
                  "simulated pairs erred by ",
                  percent(result.interpolation_error, 2), " where it was checked."));
}

Figure acceptance_map(const Logs& logs, const SonicSearchOptions& search, const SonicInversion& result) {
  Figure figure{
      {.title = "Accepted parameters",
       .x = {.label = "Correlation length a (m)", .log = true},
       .y = {.label = "Hurst exponent ν"},
       .caption = search.misfit == SonicMisfit::savran_olsen
                      ? text("The paper's figure 4. A log accepts a misfit of up to ", search.tolerance, ".")
                      : "The paper's figure 4. A log accepts the pairs in its 95% confidence region."}};
  figure.heat_map(result.length, result.hurst, result.acceptance.transpose(),
                  {.label = "Share of logs", .ramp = Ramp::heat, .min = 0, .max = 1});
  Values lengths;
  Values exponents;
  for (const SonicLogFit& fit : result.logs) {
    lengths.push_back(fit.estimate.length);
    exponents.push_back(fit.estimate.hurst);
  }
  if (logs.names.size() > 1)
    figure.points(lengths, exponents, {.label = "Each log", .colour = colour::sky, .marker = Marker::ring});
  figure.points({result.estimate.length}, {result.estimate.hurst},
                {.label = "All logs", .colour = colour::blue, .marker = Marker::diamond, .width = 11});
  return figure;
}

Figure stacked_variograms(const SonicSearchOptions& search, const SonicInversion& result) {
  Figure figure{{.title = "Logs and models",
                 .x = {.label = "Lag (m)", .log = true},
                 .y = {.label = "Semivariance / variance", .min = 0},
                 .caption = "The paper's figure 5, over the lags that all logs have. Models are mean "
                            "synthetics, filtered as the logs are."}};
  const auto [lags, data] = relative_variograms(result);
  if (lags.size() == 0) return figure;
  figure
      .band(lags, data.rowwise().minCoeff(), data.rowwise().maxCoeff(),
            {.label = "Range of the logs", .colour = colour::grey})
      .line(lags, data.rowwise().mean(), {.label = "Stacked logs", .colour = colour::black});
  const std::array<std::array<double, 2>, 4> models{
      {{result.estimate.hurst, result.estimate.length}, {0.02, 150}, {0.2, 15}, {0.3, 150}}};
  for (Index m = 0; m < std::ssize(models); ++m) {
    const double hurst = std::clamp(models[m][0], search.hurst.min, search.hurst.max);
    const double length = std::clamp(models[m][1], search.length.min, search.length.max);
    figure.line(lags, relative_variograms(result, VonKarmanParameters{hurst, length}).values.rowwise().mean(),
                {.label = m == 0 ? "Estimate" : pair_text(hurst, length),
                 .colour = palette(m + 1),
                 .dash = m == 0 ? Dash::solid : Dash::dashed});
  }
  return figure;
}

void draw_log(Report& report, const std::string& name, const FluctuationProfile& profile,
              const SonicLogFit& fit) {
  const RegularLog& log = profile.log();
  const Index size = log.slowness.size();
  const double bottom = log.top + log.spacing * static_cast<double>(size - 1);
  const Axis depth{.label = "Depth (m)", .reversed = true, .min = log.top, .max = bottom};
  report.heading(name)
      .figure(Figure{{.title = "Log", .x = {"Slowness (µs/m)"}, .y = depth}}
                  .line(1e6 * log.slowness, Eigen::VectorXd::LinSpaced(size, log.top, bottom),
                        {.label = "Measured", .colour = Colour{0xBBBBBB}, .width = 0.6})
                  .line(1e6 * profile.smoothed(), profile.depth(),
                        {.label = "Short median", .colour = colour::red, .width = 0.6})
                  .line(1e6 * profile.trend(), profile.depth(),
                        {.label = "Trend", .colour = colour::black, .width = 1.8}))
      .figure(Figure{{.title = "Fluctuation profile", .x = {"ln(slowness / trend) (%)"}, .y = depth}}.line(
          100 * profile.fluctuation(), profile.depth(), {.width = 0.6}));

  const SeriesLags lags{.spacing = profile.step(), .max_lag = fit.variogram.lags.maxCoeff(), .count = 60};
  const Variogram classical = series_variogram(profile.fluctuation(), lags);
  const Variogram moving = series_variogram(profile.fluctuation(), lags, MovingWindow{});
  report.figure(
      Figure{{.title = "Variograms",
              .x = {.label = "Lag (m)", .log = true},
              .y = {.label = "Semivariance", .log = true}}}
          .line(classical.lags, classical.semivariances, {.label = "Classical", .colour = colour::blue})
          .line(moving.lags, moving.semivariances, {.label = "Moving window", .colour = colour::orange})
          .line(fit.variogram.lags, fit.fitted,
                {.label = "Synthetics at " + pair_text(fit.estimate.hurst, fit.estimate.length),
                 .colour = colour::black,
                 .dash = Dash::dashed}));
}

}  // namespace

void report(Program& program, const Settings& settings, const Logs& logs, const SonicInversion& result,
            const std::vector<DepthVariogram>& by_depth) {
  const SonicSearchOptions& search = settings.search;
  write_tables(program, settings, logs, result, by_depth);
  state_results(program, logs, search, result);
  Report& page = program.report();
  tabulate(page, logs, result);
  page.heading("All logs")
      .figure(acceptance_map(logs, search, result))
      .figure(stacked_variograms(search, result));
  if (!by_depth.empty()) {
    Figure figure{
        {.title = "Variograms by depth",
         .x = {.label = "Lag (m)", .log = true},
         .y = {.label = "Semivariance", .log = true},
         .caption =
             "The paper's figure 6: moving-window variograms, stacked over the logs that reach each depth."}};
    for (int drawn = 0; const DepthVariogram& stack : by_depth) {
      const Dash dash = drawn++ < 8 ? Dash::solid : Dash::dashed;  // the colours repeat after eight
      figure.line(stack.lags, stack.semivariances,
                  {.label = text(stack.top, " to ", stack.bottom, " m (", counted(stack.logs, "log"), ")"),
                   .dash = dash});
    }
    page.figure(figure);
  }
  const std::size_t drawn = std::min<std::size_t>(logs.names.size(), 6);
  page.paragraph(text("Below is the paper's figure 1 for ",
                      drawn < logs.names.size() ? "the first six logs." : "each log."));
  for (std::size_t i = 0; i < drawn; ++i) draw_log(page, logs.names[i], logs.profiles[i], result.logs[i]);
}

}  // namespace seisfield::app::sonic_program
