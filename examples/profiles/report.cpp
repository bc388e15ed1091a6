// What seisfield-profiles draws: figures 4 to 8 of Youssef et al. (2024).
#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "profiles/report.hpp"

namespace seisfield::app::profiles_program {
namespace {

Style style_of(const std::string& method) {
  return {title_of(method), method == "toro"      ? colour::green
                            : method == "layered" ? colour::blue
                                                  : colour::red};
}

Style log_style() { return {.label = "Log", .colour = colour::black, .width = 1.3}; }

Axis depth_axis(const Profile& log) {
  return {.label = "Depth (m)", .reversed = true, .min = 0, .max = log.depth()};
}

Axis frequency_axis(const Eigen::VectorXd& frequencies) {
  if (frequencies.minCoeff() == frequencies.maxCoeff()) return {.label = "Frequency (Hz)"};
  return {
      .label = "Frequency (Hz)", .log = true, .min = frequencies.minCoeff(), .max = frequencies.maxCoeff()};
}

Values velocities_of(const Profile& profile) {
  Values vs;
  for (const Layer& layer : profile.layers()) vs.push_back(layer.vs);
  return vs;
}

/// Enough to show the scatter, and few enough for a small page.
constexpr Index most_drawn = 60;

Figure layers_figure(const LayeredModel& model) {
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

Figure autocorrelation_figure(const LayeredModel& model) {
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

Figure convergence_figure(const Convergence& settled) {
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

Figure profiles_figure(const std::string& method, std::span<const Profile> profiles, const Profile& log,
                       std::optional<double> fastest) {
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
      .line(statistics.mean(), depths, {"Mean", style_of(method).colour});
}

Figure vs_scatter_figure(const Results& results) {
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

/// Some realizations, with the mean of them all and one deviation to each side.
void add_ensemble(Figure& figure, const Method& method, const Values& frequencies,
                  const Eigen::MatrixXd& curves, const Eigen::ArrayXd& mean,
                  const Eigen::ArrayXd& deviation) {
  const std::optional<Colour> own = style_of(method.name).colour;
  const Style limit{.label = "± one deviation", .colour = own, .dash = Dash::dotted, .width = 1.2};
  figure.lines(frequencies, curves.leftCols(std::min(most_drawn, curves.cols())),
               {"Realizations", colour::grey});
  figure.line(frequencies, mean - deviation, limit).line(frequencies, mean + deviation, limit);
  figure.line(frequencies, mean, {"Mean", own});
}

void report_dispersion(Report& report, const Results& results, bool is_measured) {
  const DispersionTarget& target = results.target;
  const double fastest = 1.05 * std::max(results.model.log.half_space().vs, target.velocities.maxCoeff());
  Figure cov{{.title = "Scatter of phase velocity",
              .x = frequency_axis(target.frequencies),
              .y = {.label = "CoV (%)", .min = 0}}};
  std::vector<std::string> names;
  Values positions, misfits;
  report.heading("Dispersion");
  for (const Method& method : results.methods) {
    const DispersionScores& scores = method.scores.dispersion.value();
    Figure figure{{.title = title_of(method.name) + " dispersion",
                   .x = frequency_axis(target.frequencies),
                   .y = {.label = "Rayleigh phase velocity (m/s)", .min = 0, .max = fastest}}};
    Eigen::MatrixXd curves(target.frequencies.size(), scores.curves.size());
    for (Index j = 0; j < curves.cols(); ++j) curves.col(j) = with_gaps(scores.curves[j]);
    add_ensemble(figure, method, target.frequencies, curves, with_gaps(scores.mean),
                 with_gaps(scores.mean) * with_gaps(scores.cov));
    report.figure(
        figure.points(target.frequencies, target.velocities,
                      {.label = is_measured ? "Measured" : "Log", .colour = colour::black, .width = 3.5}));
    names.push_back(title_of(method.name));
    positions.push_back(static_cast<double>(positions.size()));
    misfits.push_back(method.scores.misfit.mean.value_or(NAN));
    cov.line(target.frequencies, 100 * with_gaps(scores.cov), style_of(method.name));
  }
  const std::string unit = target.deviations.size() > 0 ? "(deviations)" : "(relative)";
  Figure misfit{{.title = "Dispersion misfit",
                 .x = {.categories = names},
                 .y = {.label = "Mean misfit " + unit, .min = 0}}};
  report.figure(misfit.bars(positions, misfits, {.colour = colour::grey})).figure(cov);
}

void report_amplification(Report& report, const Results& results) {
  const Axis frequencies = frequency_axis(results.methods[0].scores.transfer.frequencies);
  Figure scatter{
      {.title = "Scatter of amplification", .x = frequencies, .y = {.label = "σ of ln TF", .min = 0}}};
  Figure times{{.title = "Travel time",
                .x = {.label = "Through the soil (s)"},
                .y = {.label = "Share of realizations below", .min = 0, .max = 1}}};
  report.heading("Amplification");
  for (const Method& method : results.methods) {
    const TransferScores& scores = method.scores.transfer;
    Figure figure{
        {.title = title_of(method.name) + " transfer functions",
         .x = frequencies,
         .y = {.label = "Surface over outcrop motion", .min = 0, .max = 1.6 * scores.base.maxCoeff()}}};
    RunningStatistics moduli{scores.base.size()};
    for (Index j = 0; j < scores.curves.cols(); ++j) moduli.add(scores.curves.col(j));
    add_ensemble(figure, method, scores.frequencies, scores.curves, moduli.mean(),
                 moduli.count() > 1 ? moduli.deviation() : Eigen::VectorXd::Zero(scores.base.size()));
    report.figure(figure.line(scores.frequencies, scores.base, log_style()));
    if (scores.log_deviation) scatter.line(scores.frequencies, *scores.log_deviation, style_of(method.name));
    Values sorted = with_gaps(method.scores.travel_time.values);
    std::sort(sorted.begin(), sorted.end());
    times.line(sorted, Eigen::VectorXd::LinSpaced(std::ssize(sorted), 0, 1), style_of(method.name));
  }
  if (results.methods[0].profiles.size() > 1) report.figure(scatter);
  report.figure(times.vertical_line(travel_time(results.model.log), {.label = "Log"}));
}

}  // namespace

Eigen::VectorXd depths_to_draw(const Profile& log) {
  return Eigen::VectorXd::LinSpaced(400, 0.5, 399.5) * (log.depth() / 400);
}

Eigen::ArrayXd with_gaps(const std::vector<std::optional<double>>& values) {
  Eigen::ArrayXd result(values.size());
  for (Index i = 0; i < result.size(); ++i) result[i] = values[i].value_or(NAN);
  return result;
}

void publish(Program& program, const Settings& settings, const Results& results) {
  const Profile& log = results.model.log;
  write_realizations(program, results);
  Report& report = program.report();
  report.heading("Layers").figure(layers_figure(results.model));
  if (std::ranges::any_of(results.model.layers,
                          [](const LayerStatistics& layer) { return layer.fit.has_value(); }))
    report.figure(autocorrelation_figure(results.model));
  write_layers(program, results);
  if (results.methods.empty()) {
    report.figure(profiles_figure(settings.method, results.profiles, log, {}));
  } else {
    report.heading("The three methods");
    write_scores(program, results);
    const double fastest = 1.6 * std::ranges::max(velocities_of(log));
    for (const Method& method : results.methods)
      report.figure(profiles_figure(method.name, method.profiles, log, fastest));
    if (results.methods[0].profiles.size() > 1) report.figure(vs_scatter_figure(results));
    if (results.methods[0].scores.dispersion)
      report_dispersion(report, results, settings.dispersion.has_value());
    report_amplification(report, results);
  }
  if (results.settled) report.figure(convergence_figure(*results.settled));
  const Layer& top = log.layers().front();
  const Layer& rock = log.half_space();
  report.heading("Materials")
      .table(
          {"", "Vs (m/s)", "Vp/Vs", "Density (kg/m³)", "Damping (%)"},
          {{"First row", top.vs, top.vp.value_or(NAN) / top.vs, top.density, 100 * top.damping},
           {"Half-space", rock.vs, rock.vp.value_or(NAN) / rock.vs, rock.density, 100 * rock.damping}},
          settings.variation
              ? "These are the means. layer_tables.csv has each realization's own."
              : "Realizations keep the log's Vp/Vs, density and damping at each depth. base_profile.csv has "
                "them all.");
}

}  // namespace seisfield::app::profiles_program
