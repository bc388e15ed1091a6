// The report of seisfield-sonic, with figures 1 and 4 to 6 of Savran and Olsen (2016).
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include <seisfield/io/sonic_curve.hpp>
#include <seisfield/velocity/depth_variograms.hpp>
#include <seisfield/velocity/sonic_inversion.hpp>

#include "support/program.hpp"

namespace seisfield::app::sonic {

struct Logs {
  std::vector<std::string> names;
  std::vector<FluctuationProfile> profiles;
};

/// Says what was dropped from a log, and what was done to it.
inline void account_for(Program& program, const std::string& name, const SonicCurve& curve,
                        const FluctuationProfile& profile, const LogFilters& filters) {
  const RegularLog& log = profile.log();
  std::string dropped;
  const auto add = [&](Index count, const std::string& cause) {
    if (count > 0) dropped += text(dropped.empty() ? "; dropped " : ", ", count, " ", cause);
  };
  add(curve.nulls, "with no value");
  add(curve.undeclared_nulls,
      text("written as ", curve.undeclared_null, ", which the header does not declare as null"));
  add(log.unphysical, text("outside ", filters.min_velocity, " to ", filters.max_velocity, " m/s"));
  add(log.crowded, "at the depth of another");
  const double bottom = log.top + log.spacing * static_cast<double>(log.slowness.size() - 1);
  if (!dropped.empty() || program.given("--depths")) {
    program.note(name, ": ", counted((!log.slowness.array().isNaN()).count(), "value"), " of ", curve.curve,
                 " from ", fixed(log.top, 1), " to ", fixed(bottom, 1), " m", dropped, ".");
  }
  std::string boundaries;
  for (const double depth : profile.boundaries())
    boundaries += text(boundaries.empty() ? "" : ", ", fixed(depth, 0));
  if (!boundaries.empty()) program.note(name, ": the trend jumps at ", boundaries, " m.");
  if (20 * log.unphysical > log.slowness.size())
    program.warn(
        name, ": so many values were dropped for their velocity that the rest are biased; check the unit.");
  if (log.largest_shift > log.spacing / 4) {
    program.note(name, ": the depths are uneven, and were moved by up to ", log.largest_shift,
                 " m onto steps of ", log.spacing, " m.");
  }
}

inline std::vector<std::pair<std::string, VonKarmanInterval>> named_intervals(const SonicInversion& result) {
  return {{"all", *result.interval}, {"mean", *result.mean}, {"deviation", *result.deviation}};
}

inline std::string pair_text(double hurst, double length) {
  return text("ν = ", fixed(hurst, 3), ", a = ", number(length, 3), " m");
}

inline void state_tool_spans(Program& program, const SonicInversion& result) {
  if (program.given("--tool-span")) return;
  std::map<double, Index> counts;
  for (const SonicLogFit& fit : result.logs) ++counts[std::round(1e3 * fit.tool_span) / 1e3];
  std::string found;
  for (const auto& [span, count] : counts)
    found += text(found.empty() ? "" : ", ", span == 0 ? "point samples" : text(span, " m"), " in ",
                  counted(count, "log"));
  program.note("The tool's span, as found: ", found, ". If you know it, give --tool-span.");
}

inline void state_results(Program& program, const Logs& logs, const SonicSearchOptions& search,
                          const SonicInversion& result) {
  const VonKarmanParameters& all = result.estimate;
  state_tool_spans(program, result);
  program.say("From ", counted(std::ssize(logs.names), "log"), ": Hurst exponent ", fixed(all.hurst, 3),
              ", length ", number(all.length, 3), " m, sigma ", percent(all.sigma, 2), ".");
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
  if (result.disagreement > 2.5) {
    program.warn("The logs do not share one exponent and length (chi-square ", fixed(result.disagreement, 1),
                 " a degree of freedom), so the joint estimate is a compromise; see each log's own.");
  }
  const auto at_edge = [&](const VonKarmanParameters& at) {
    const double hurst_margin = 0.04 * (search.hurst.max - search.hurst.min);
    const double length_margin = std::pow(search.length.max / search.length.min, 0.04);
    return at.hurst > search.hurst.max - hurst_margin + 1e-12 ||
           (search.hurst.min > 0 && at.hurst < search.hurst.min + hurst_margin - 1e-12) ||
           at.length > search.length.max / length_margin + 1e-9 ||
           at.length < search.length.min * length_margin - 1e-9;
  };
  if (at_edge(all))
    program.warn("The estimate is at the edge of the search; widen --hurst-range or --length-range.");
  if (result.interpolation_error > 0.02) {
    program.warn("Interpolation between the simulated pairs errs by ", percent(result.interpolation_error),
                 "; narrow the search.");
  }
  for (std::size_t i = 0; i < logs.names.size(); ++i) {
    const SonicLogFit& fit = result.logs[i];
    if (!fit.accepted.any()) {
      program.warn(logs.names[i], " accepts no pair; its best misfit is ", fit.misfit.minCoeff(), ".");
    } else if (fit.reduced_chi_square > 3) {
      program.warn(logs.names[i], " is not well described by any pair: its reduced chi-square is ",
                   fixed(fit.reduced_chi_square, 1), ".");
    }
  }

  std::vector<Row> rows;
  for (std::size_t i = 0; i < logs.names.size(); ++i) {
    const FluctuationProfile& profile = logs.profiles[i];
    const SonicLogFit& fit = result.logs[i];
    rows.push_back({logs.names[i], profile.log().spacing, fit.tool_span, profile.step(),
                    profile.long_window(), fixed(fit.estimate.hurst, 3), number(fit.estimate.length, 3),
                    fixed(100 * fit.estimate.sigma, 2), fixed(fit.reduced_chi_square, 1)});
  }
  program.report().heading("Estimates");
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
    program.report().table({"", "Hurst exponent", "Length (m)", "Sigma (%)"}, summary,
                           "With 95% bootstrap intervals.");
  }
  program.report().table({"Log", "Spacing (m)", "Tool span (m)", "Short median (m)", "Long median (m)",
                          "Hurst exponent", "Length (m)", "Sigma (%)", "Reduced chi-square"},
                         rows,
                         text("Sigma is that of a log before its medians. Interpolation between the "
                              "simulated pairs erred by ",
                              percent(result.interpolation_error, 2), " where it was checked."));
}

inline Figure acceptance_map(const Logs& logs, const SonicSearchOptions& search,
                             const SonicInversion& result) {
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

/// Linear in the log of the lag.
inline Eigen::ArrayXd resampled(const Eigen::VectorXd& lags, const Eigen::VectorXd& values,
                                const Eigen::ArrayXd& wanted) {
  return wanted.unaryExpr([&](double lag) {
    const Index above =
        std::clamp<Index>(std::lower_bound(lags.begin(), lags.end(), lag) - lags.begin(), 1, lags.size() - 1);
    return std::lerp(values[above - 1], values[above],
                     std::log(lag / lags[above - 1]) / std::log(lags[above] / lags[above - 1]));
  });
}

inline Figure stacked_variograms(const SonicSearchOptions& search, const SonicInversion& result) {
  double first = 0;
  double last = 1e300;
  for (const SonicLogFit& fit : result.logs) {
    first = std::max(first, fit.variogram.lags.minCoeff());
    last = std::min(last, fit.variogram.lags.maxCoeff());
  }
  Figure figure{{.title = "Logs and models",
                 .x = {.label = "Lag (m)", .log = true},
                 .y = {.label = "Semivariance / variance", .min = 0},
                 .caption = "The paper's figure 5, over the lags that all logs have. Models are mean "
                            "synthetics, filtered as the logs are."}};
  if (first >= last) return figure;
  const Eigen::ArrayXd lags = Eigen::ArrayXd::LinSpaced(40, std::log(first), std::log(last)).exp();
  const auto stack = [&](const auto& curve_of) {
    Eigen::ArrayXXd curves(lags.size(), result.logs.size());
    for (Index i = 0; i < curves.cols(); ++i)
      curves.col(i) = resampled(result.logs[i].variogram.lags, curve_of(result.logs[i]), lags);
    return curves;
  };
  const Eigen::ArrayXXd data =
      stack([](const SonicLogFit& fit) { return (fit.variogram.semivariances / fit.variance).eval(); });
  figure
      .band(lags, data.rowwise().minCoeff(), data.rowwise().maxCoeff(),
            {.label = "Range of the logs", .colour = colour::grey})
      .line(lags, data.rowwise().mean(), {.label = "Stacked logs", .colour = colour::black});
  const std::array<std::array<double, 2>, 4> models{
      {{result.estimate.hurst, result.estimate.length}, {0.02, 150}, {0.2, 15}, {0.3, 150}}};
  for (Index m = 0; m < std::ssize(models); ++m) {
    const double hurst = std::clamp(models[m][0], search.hurst.min, search.hurst.max);
    const double length = std::clamp(models[m][1], search.length.min, search.length.max);
    figure.line(
        lags,
        stack([&](const SonicLogFit& fit) { return fit.relative_synthetic(hurst, length); }).rowwise().mean(),
        {.label = m == 0 ? "Estimate" : pair_text(hurst, length),
         .colour = palette(m + 1),
         .dash = m == 0 ? Dash::solid : Dash::dashed});
  }
  return figure;
}

inline void draw_log(Report& report, const std::string& name, const FluctuationProfile& profile,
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

inline void report(Program& program, const Logs& logs, const SonicSearchOptions& search,
                   const SonicInversion& result, const std::vector<DepthVariogram>& by_depth) {
  state_results(program, logs, search, result);
  Report& page = program.report();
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

}  // namespace seisfield::app::sonic
