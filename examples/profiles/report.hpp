// What seisfield-profiles draws: figures 4 to 8 and Table 4 of Youssef et al. (2024).
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <string>
#include <vector>

#include "profiles/messages.hpp"

namespace seisfield::app::profiles {

inline Style style_of(const std::string& method) {
  return {title_of(method), method == "toro"      ? colour::green
                            : method == "layered" ? colour::blue
                                                  : colour::red};
}

inline Style realizations_style() { return {.label = "Realizations", .colour = colour::grey}; }
inline Style log_style(std::string label = "Log") {
  return {.label = std::move(label), .colour = colour::black, .width = 1.3};
}
inline Style mean_style(const std::string& method) {
  return {.label = "Mean", .colour = style_of(method).colour};
}
inline Axis depth_axis(const Profile& log) {
  return {.label = "Depth (m)", .reversed = true, .min = 0, .max = log.depth()};
}

inline Axis frequency_axis(const Eigen::VectorXd& frequencies) {
  if (frequencies.minCoeff() == frequencies.maxCoeff()) return {.label = "Frequency (Hz)"};
  return {
      .label = "Frequency (Hz)", .log = true, .min = frequencies.minCoeff(), .max = frequencies.maxCoeff()};
}

inline Values velocities_of(const Profile& profile) {
  Values vs;
  for (const Layer& layer : profile.layers()) vs.push_back(layer.vs);
  return vs;
}

/// Enough to show the scatter, and few enough for a small page.
inline constexpr Index most_drawn = 60;

inline Figure layers_figure(const LayeredModel& model) {
  Figure figure{{.title = "The log and its layers",
                 .x = {.label = "Vs (m/s)", .min = 0},
                 .y = depth_axis(model.log),
                 .shape = Shape::tall}};
  for (const LayerStatistics& layer : model.layers) {
    const Eigen::VectorXd depths = Eigen::VectorXd::LinSpaced(layer.detrend == Detrend::quadratic ? 16 : 2,
                                                              layer.top, layer.top + layer.thickness);
    const Eigen::VectorXd trend = layer.mean * depths.unaryExpr(layer.trend);
    figure.vertical_band(trend * (1 - layer.cov), trend * (1 + layer.cov), depths,
                         {"± one deviation", colour::sky});
    figure.line(trend, depths, {"Mean or trend", colour::blue});
    if (layer.top > 0 && model.layers.size() <= 40)
      figure.horizontal_line(layer.top, {.label = "Interfaces"});
  }
  return figure.vertical_steps(velocities_of(model.log), layer_edges(model.log), log_style());
}

inline Figure autocorrelation_figure(const LayeredModel& model) {
  std::vector<std::size_t> order(model.layers.size());
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order, [&](std::size_t k) { return !model.layers[k].fit; });
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return model.layers[a].rows > model.layers[b].rows; });
  order.resize(std::min<std::size_t>(order.size(), 3));
  Figure figure{
      {.title = "Autocorrelation",
       .x = {.label = "Lag (m)", .min = 0},
       .y = {.label = "Correlation"},
       .shape = Shape::tall,
       .caption = "In the layers with the most rows. Points are measured, and lines are the kernels used."}};
  for (const std::size_t k : order) {
    const LayerStatistics& layer = model.layers[k];
    const Index count = std::min<Index>(layer.autocorrelation.size(), 40);
    const double longest = layer.step * static_cast<double>(count - 1);
    const Eigen::VectorXd lags = Eigen::VectorXd::LinSpaced(100, 0, longest);
    const Style style{.label = text("Layer ", k + 1)};
    figure.points(Eigen::VectorXd::LinSpaced(count, 0, longest), layer.autocorrelation.head(count), style);
    figure.line(lags, lags.unaryExpr([&](double lag) { return layer.kernel.covariance(lag); }), style);
  }
  return figure.horizontal_line(0);
}

inline Figure convergence_figure(const Convergence& settled) {
  const Index size = settled.mean_change.size();
  const Eigen::VectorXd counts = Eigen::VectorXd::LinSpaced(size, 2, static_cast<double>(size + 1));
  Figure figure{{.title = "Convergence of Vs in the written profiles",
                 .x = {.label = "Realizations", .log = true},
                 .y = {.label = "Share of the final value (%)", .log = true},
                 .caption = "At the worst depth. A change is what the last realization made."}};
  return figure
      .line(counts, 100 * settled.deviation_change,
            {.label = "Change in the deviation", .colour = colour::orange, .width = 1})
      .line(counts, 100 * settled.mean_change,
            {.label = "Change in the mean", .colour = colour::blue, .width = 1})
      .line(counts, 100 * settled.mean_error, {"Standard error of the mean", colour::black});
}

inline Figure profiles_figure(const std::string& method, std::span<const Profile> profiles,
                              const Profile& log, std::optional<double> fastest) {
  Figure figure{{.title = title_of(method) + " profiles",
                 .x = {.label = "Vs (m/s)", .min = 0, .max = fastest},
                 .y = depth_axis(log),
                 .shape = Shape::tall}};
  const Eigen::VectorXd depths = depths_to_draw(log);
  RunningStatistics statistics{depths.size()};
  for (const Profile& profile : profiles) {
    if (statistics.count() < most_drawn)
      figure.vertical_steps(velocities_of(profile), layer_edges(profile),
                            {.label = "Realizations", .colour = colour::grey, .width = 0.7, .opacity = 0.3});
    statistics.add(velocities_at(profile, depths));
  }
  return figure.vertical_steps(velocities_of(log), layer_edges(log), log_style())
      .line(statistics.mean(), depths, mean_style(method));
}

inline Figure vs_scatter_figure(const Results& results) {
  const Profile& log = results.model.log;
  const Eigen::VectorXd depths = depths_to_draw(log);
  Figure figure{{.title = "Scatter of Vs",
                 .x = {.label = "σ of ln Vs", .min = 0},
                 .y = depth_axis(log),
                 .shape = Shape::tall}};
  for (const Method& method : results.methods) {
    RunningStatistics logs{depths.size()};
    for (const Profile& profile : method.profiles)
      logs.add(velocities_at(profile, depths).array().log().matrix());
    figure.line(logs.deviation(), depths, style_of(method.name));
  }
  return figure;
}

inline Figure dispersion_figure(const Method& method, const Results& results) {
  const DispersionTarget& target = results.target;
  const DispersionScores& scores = *method.dispersion;
  const double fastest = 1.05 * std::max(results.model.log.half_space().vs, target.velocities.maxCoeff());
  Figure figure{{.title = title_of(method.name) + " dispersion",
                 .x = frequency_axis(target.frequencies),
                 .y = {.label = "Rayleigh phase velocity (m/s)", .min = 0, .max = fastest}}};
  Eigen::MatrixXd curves(target.frequencies.size(), std::min(most_drawn, std::ssize(scores.curves)));
  for (Index j = 0; j < curves.cols(); ++j) curves.col(j) = with_gaps(scores.curves[j]);
  const Eigen::ArrayXd mean = with_gaps(scores.mean), cov = with_gaps(scores.cov);
  const Style limit{
      .label = "± one deviation", .colour = style_of(method.name).colour, .dash = Dash::dotted, .width = 1.2};
  figure.lines(target.frequencies, curves, realizations_style())
      .line(target.frequencies, mean, mean_style(method.name));
  figure.line(target.frequencies, mean * (1 - cov), limit).line(target.frequencies, mean * (1 + cov), limit);
  return figure.points(
      target.frequencies, target.velocities,
      {.label = results.target_is_measured ? "Measured" : "Log", .colour = colour::black, .width = 3.5});
}

inline Figure transfer_figure(const Method& method) {
  const TransferScores& scores = method.transfer;
  Figure figure{
      {.title = title_of(method.name) + " transfer functions",
       .x = frequency_axis(scores.frequencies),
       .y = {.label = "Surface over outcrop motion", .min = 0, .max = 1.6 * scores.base.maxCoeff()}}};
  const Eigen::ArrayXd mean = scores.curves.rowwise().mean();
  const Eigen::ArrayXd deviation = (scores.curves.array().colwise() - mean).square().rowwise().mean().sqrt();
  const Style limit{
      .label = "± one deviation", .colour = style_of(method.name).colour, .dash = Dash::dotted, .width = 1.2};
  figure.lines(scores.frequencies, scores.curves.leftCols(std::min(most_drawn, scores.curves.cols())),
               realizations_style());
  figure.line(scores.frequencies, mean - deviation, limit).line(scores.frequencies, mean + deviation, limit);
  return figure.line(scores.frequencies, mean, mean_style(method.name))
      .line(scores.frequencies, scores.base, log_style());
}

inline void report_layers(Report& report, const Results& results) {
  const Eigen::VectorXd realized = realized_cov(results);
  std::vector<Row> rows;
  for (Index k = 0; k < realized.size(); ++k) {
    const LayerStatistics& layer = results.model.layers[k];
    const RandomLayer& made = results.sampler.layers()[k];
    const bool varies = layer.cov > 0;
    const double theta = layer.kernel.scale_of_fluctuation();
    const bool unresolved =
        layer.fit && !layer.fit->resolved && theta == layer.fit->kernel.scale_of_fluctuation();
    rows.push_back({k + 1, layer.top, layer.thickness, layer.rows, layer.mean, fixed(100 * layer.cov, 1),
                    std::isnan(realized[k]) ? "" : fixed(100 * realized[k], 1), name_of(layer.detrend),
                    varies ? name_of(layer.kernel.shape()) : "",
                    !varies      ? ""
                    : unresolved ? text("< ", number(layer.step, 2))
                                 : number(theta, 3),
                    varies ? text(made.normal_count(), " of ", made.size()) : "",
                    varies ? fixed(100 * made.covariance_error(), 1) : ""});
  }
  report.table(
      {"Layer", "Top (m)", "Thickness (m)", "Rows", "Mean Vs (m/s)", "CoV (%)", "CoV drawn (%)", "Trend",
       "Kernel", "θ (m)", "EOLE terms", "Variance lost (%)"},
      rows,
      "CoV is that of Vs over its trend. CoV drawn is that of the written profiles, after EOLE's truncation "
      "and any scaling to the travel time.");
}

inline void report_score_table(Report& report, const Results& results) {
  const Profile& log = results.model.log;
  const Method& first = results.methods[0];
  const Method itself{"log", {log}, transfer_scores(log, {&log, 1}), {}};
  std::vector<std::string> columns{"Score", "Log"};
  std::vector<Row> rows;
  for (const Score& score : scores_of(itself, log)) rows.push_back({score.label, score.value});
  for (const Method& method : results.methods) {
    columns.push_back(title_of(method.name));
    const std::vector<Score> scores = scores_of(method, log);
    for (std::size_t i = 0; i < rows.size(); ++i)
      rows[i].emplace_back(scores[i].value < 1e-12 && scores[i].value > 0 ? 0 : scores[i].value);
  }
  report.table(columns, rows,
               text("Means over ", counted(std::ssize(first.profiles), "realization"),
                    ". Q² is 1 − mean squared residual / variance of the log's curve. "
                    "Each realization's peak is the one nearest to the log's."));
}

inline void report_dispersion(Report& report, const Results& results) {
  std::vector<std::string> names;
  names.reserve(results.methods.size());
  for (const Method& method : results.methods) names.push_back(title_of(method.name));
  Figure misfit{{.title = "Dispersion misfit",
                 .x = {.categories = names},
                 .y = {.label = results.target.deviations.size() > 0 ? "Mean misfit (deviations)"
                                                                     : "Mean misfit (relative)",
                       .min = 0}}};
  Figure cov{{.title = "Scatter of phase velocity",
              .x = frequency_axis(results.target.frequencies),
              .y = {.label = "CoV (%)", .min = 0}}};
  Values positions, misfits;
  report.heading("Dispersion");
  for (const Method& method : results.methods) {
    report.figure(dispersion_figure(method, results));
    positions.push_back(static_cast<double>(positions.size()));
    misfits.push_back(Summary{with_gaps(method.dispersion->misfit)}.mean);
    cov.line(results.target.frequencies, 100 * with_gaps(method.dispersion->cov), style_of(method.name));
  }
  report.figure(misfit.bars(positions, misfits, {.colour = colour::grey})).figure(cov);
}

inline void report_comparison(Report& report, const Results& results) {
  const Profile& log = results.model.log;
  report_score_table(report.heading("The three methods"), results);
  const double fastest = 1.6 * std::ranges::max(velocities_of(log));
  for (const Method& method : results.methods)
    report.figure(profiles_figure(method.name, method.profiles, log, fastest));
  if (results.methods[0].profiles.size() > 1) report.figure(vs_scatter_figure(results));
  if (results.methods[0].dispersion) report_dispersion(report, results);

  report.heading("Amplification");
  Figure scatter{{.title = "Scatter of amplification",
                  .x = frequency_axis(results.methods[0].transfer.frequencies),
                  .y = {.label = "σ of ln TF", .min = 0}}};
  Figure times{{.title = "Travel time",
                .x = {.label = "Through the soil (s)"},
                .y = {.label = "Share of realizations below", .min = 0, .max = 1}}};
  for (const Method& method : results.methods) {
    report.figure(transfer_figure(method));
    scatter.line(method.transfer.frequencies, log_deviation(method), style_of(method.name));
    Values sorted = method.travel_times();
    std::sort(sorted.begin(), sorted.end());
    times.line(sorted, Eigen::VectorXd::LinSpaced(std::ssize(sorted), 0, 1), style_of(method.name));
  }
  report.figure(scatter).figure(times.vertical_line(travel_time(log), {.label = "Log"}));
}

/// Writes every table, prints the results and fills the report.
inline void publish(Program& program, const Results& results, const std::string& method) {
  const Profile& log = results.model.log;
  write_realizations(program, results);
  write_layer_statistics(program, results);
  program.say("The log has ", counted(log.size(), "row"), " to ", log.depth(), " m; Vs30 ", vs30(log),
              " m/s; travel time ", travel_time(log), " s");
  program.say("Wrote ", counted(program.count(), method == "toro" ? "Toro profile" : method + " profile"),
              results.drawn_from_model
                  ? text(" in ", counted(std::ssize(results.model.layers), "layer"), "; EOLE loses at most ",
                         percent(results.sampler.covariance_error()), " of the variance")
                  : "");
  if (results.drawn_from_model) check_travel_time(program, results);
  Report& report = program.report();
  report.heading("Layers").figure(layers_figure(results.model));
  if (std::ranges::any_of(results.model.layers,
                          [](const LayerStatistics& layer) { return layer.fit.has_value(); }))
    report.figure(autocorrelation_figure(results.model));
  report_layers(report, results);
  if (results.methods.empty()) {
    report.figure(profiles_figure(method, results.profiles, log, {}));
  } else {
    write_scores(program, results);
    say_scores(program, results);
    report_comparison(report, results);
  }
  if (results.profiles.size() > 1) {
    const Convergence settled = convergence(results.profiles, depths_to_draw(log));
    write_convergence(program, settled);
    report.figure(convergence_figure(settled));
  }
  const Layer& top = log.layers().front();
  const Layer& rock = log.half_space();
  report.heading("Materials")
      .table({"", "Vs (m/s)", "Vp/Vs", "Density (kg/m³)", "Damping (%)"},
             {{"First row", top.vs, *top.vp / top.vs, top.density, 100 * top.damping},
              {"Half-space", rock.vs, *rock.vp / rock.vs, rock.density, 100 * rock.damping}},
             "Realizations keep the log's Vp/Vs, density and damping at each depth. base_profile.csv has "
             "them all.");
}

}  // namespace seisfield::app::profiles
