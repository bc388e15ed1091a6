#include <algorithm>
#include <cmath>

#include <seisfield/io/csv.hpp>
#include <seisfield/io/mesh.hpp>

#include "field/report.hpp"
#include "field/section.hpp"

namespace seisfield::app::field_program {
namespace {

std::string with_interval(const Bounded& length) {
  if (length.is_resolved())
    return text(number(length.value, 3), " m (", number(length.low, 3), " to ", number(length.high, 3), ")");
  if (length.low > 0) return text(number(length.value, 3), " m (", number(length.low, 3), " or more)");
  return text(number(length.value, 3),
              length.high < HUGE_VAL ? text(" m (under ", number(length.high, 3), ")") : " m (any)");
}

void draw_soundings(Report& page, const Readings& readings, const CrossValidation& check,
                    const std::string& label) {
  constexpr Index most_shown = 6, fewest_readings = 3;
  const std::vector<Index> labels = readings.soundings.labels();
  const Eigen::VectorXd depths = readings.soundings.depths(), values = readings.soundings.transformed();
  const Eigen::VectorXd reach = normal_quantile(0.95) * check.variance.cwiseSqrt();
  const Index count = readings.soundings.count();
  for (Index sounding = 0; sounding < count; sounding += (count + most_shown - 1) / most_shown) {
    std::vector<Index> rows;
    for (Index i = 0; i < depths.size(); ++i) {
      if (labels[i] == sounding) rows.push_back(i);
    }
    if (std::ssize(rows) < fewest_readings) continue;
    std::stable_sort(rows.begin(), rows.end(), [&](Index a, Index b) { return depths[a] < depths[b]; });
    const auto of = [&](const Eigen::VectorXd& all) {
      Values chosen;
      for (const Index row : rows) chosen.push_back(all[row]);
      return chosen;
    };
    const std::string name =
        readings.sounding_names.empty() ? text("Sounding ", sounding + 1) : readings.sounding_names[sounding];
    page.figure(Figure{{.title = name, .x = {.label = label}, .y = depth_axis, .shape = Shape::tall}}
                    .vertical_band(of(check.mean - reach), of(check.mean + reach), of(depths),
                                   {"90% interval, from the others", colour::sky})
                    .line(of(check.mean), of(depths), {"Estimate", colour::blue})
                    .line(of(values), of(depths), {"Measured", colour::black}));
  }
}

void draw_variogram(Report& page, const char* title, const Variogram& variogram, const GroundKernel& kernel,
                    const std::vector<Point<3>>& directions) {
  Figure figure{{.title = title,
                 .x = {.label = "Lag (m)", .min = 0},
                 .y = {.label = "Semivariance of the scores", .min = 0}}};
  const Eigen::VectorXd lags = Eigen::VectorXd::LinSpaced(200, 1e-3, 1) * variogram.lags.maxCoeff();
  for (const Point<3>& along : directions) {
    const auto model = [&](double lag) {
      return 1 - kernel.covariance(Point<3>{0, 0, 0}, Point<3>{lag * along});
    };
    figure.line(lags, lags.unaryExpr(model),
                {.label = directions.size() == 1 ? "Model"
                          : along[0] > 0         ? "Model along x"
                                                 : "Model along y"});
  }
  page.figure(figure.points(variogram.lags, variogram.semivariances, {"Readings", colour::black}));
}

}  // namespace

void report_fit(Program& program, const FittedAnisotropy& fit, const Readings& readings) {
  CsvWriter model{program.output("model.csv"), {"parameter", "value", "low_95", "high_95"}};
  const auto tell = [&](const char* key, const char* words, const std::optional<Bounded>& length) {
    if (!length) return;
    model.row(key, length->value, length->low, std::isfinite(length->high) ? length->high : NAN);
    program.say(words, " length a, with its 95% interval: ", with_interval(*length));
  };
  tell("vertical_length_m", "Vertical", fit.vertical);
  tell(fit.azimuth ? "major_length_m" : "horizontal_length_m",
       fit.azimuth ? "Longest horizontal" : "Horizontal", fit.major);
  if (fit.azimuth) {
    tell("minor_length_m", "Shortest horizontal", fit.minor);
    model.row("azimuth_deg", fit.azimuth->value, fit.azimuth->low, fit.azimuth->high);
    program.say("The longest runs at an azimuth of ", fixed(fit.azimuth->value, 0), "° (",
                fixed(fit.azimuth->low, 0), " to ", fixed(fit.azimuth->high, 0), ")");
  }
  model.row("nugget_share", fit.nugget_share, NAN, NAN);
  if (fit.shape) model.row("hurst", *fit.shape, NAN, NAN);
  model.commit();
  program.say("The nugget is ", percent(fit.nugget_share), " of the variance",
              fit.shape ? text("; the Hurst exponent is ", number(*fit.shape, 2)) : "", ". Fitted to ",
              counted(fit.data_used, "reading"), " of ", readings.name, ".");
  if (fit.minor && fit.minor->low == 0)
    program.warn(
        "The soundings are too far apart to tell the horizontal length: any shorter one fits as well. "
        "Averages over the site depend on it, so give --length if you know it.");
  if (fit.vertical && fit.vertical->low == 0)
    program.warn("The readings are too far apart to tell the vertical length.");
  if ((fit.major && fit.major->high == HUGE_VAL) || (fit.vertical && fit.vertical->high == HUGE_VAL))
    program.warn("The readings set no upper bound on a length.");
}

void report_readings(Program& program, const Readings& readings, const GroundKernel& kernel) {
  const Soundings<>& soundings = readings.soundings;
  const DepthTrend trend = soundings.trend();
  const std::string label = (soundings.is_lognormal() ? "ln " : "") + readings.name;
  program.say(readings.name, ": ", counted(soundings.size(), "reading"), " in ",
              counted(soundings.count(), "sounding"), ", taken as ",
              soundings.is_lognormal() ? "lognormal" : "normal", " about a trend in depth.");
  Report& page = program.report().heading(text("Readings of ", readings.name));
  const Eigen::VectorXd depths = soundings.depths(), values = soundings.transformed();
  if (trend.bottom > trend.top) {
    const Eigen::VectorXd knots = Eigen::VectorXd::LinSpaced(trend.means.size(), trend.top, trend.bottom);
    const auto some = Eigen::seq(0, depths.size() - 1, 1 + depths.size() / 2000);
    page.figure(Figure{{.title = "Trend", .x = {.label = label}, .y = depth_axis, .shape = Shape::tall}}
                    .points(values(some), depths(some), {"Readings", colour::grey})
                    .vertical_band(trend.means - trend.deviations, trend.means + trend.deviations, knots,
                                   {"Mean ± deviation", colour::sky})
                    .line(trend.means, knots, {"Mean", colour::blue}));
  }
  // Too few pairs for a figure are no reason to withhold the field.
  const auto attempt = [&](const char* what, const auto& work) {
    try {
      work();
    } catch (const Error& error) {
      program.note("No ", what, " for ", readings.name, ": ", error.what(), ".");
    }
  };
  const double height = trend.bottom - trend.top;
  if (height > 0)
    attempt("vertical variogram", [&] {
      draw_variogram(page, "Vertical variogram", soundings.vertical_variogram(height / 3), kernel,
                     {{0, 0, 1}});
    });
  if (soundings.count() < 2) return;
  attempt("horizontal variogram", [&] {
    draw_variogram(page, "Horizontal variogram",
                   soundings.horizontal_variogram(height > 0 ? height / 200 : 1), kernel,
                   {{1, 0, 0}, {0, 1, 0}});
  });
  attempt("validation", [&] {
    const CrossValidation check = soundings.leave_each_out(kernel, program.executor());
    program.say("Leaving out each sounding: RMSE of ", label, " ", number(check.rmse(), 3),
                "; 90% intervals cover ", percent(check.coverage(0.9)), ".");
    constexpr double poor_cover = 0.8;
    if (check.coverage(0.9) < poor_cover)
      program.warn("The intervals of ", readings.name,
                   " are too narrow, so the realizations vary too little.");
    const std::vector<Index> labels = soundings.labels();
    CsvWriter table{program.output(text("leave_out_", safe_file_name(readings.name), ".csv")),
                    {"sounding", "depth_m", "value", "estimate", "deviation"}};
    for (Index i = 0; i < depths.size(); ++i) {
      table.row(readings.sounding_names.empty() ? text(labels[i] + 1) : readings.sounding_names[labels[i]],
                depths[i], values[i], check.mean[i], std::sqrt(check.variance[i]));
    }
    table.commit();
    draw_soundings(page, readings, check, label);
  });
}

void report_field(Program& program, const Domain& domain, const GroundModel& model,
                  const RunningStatistics& statistics, const Eigen::VectorXd& first) {
  const Index size = std::ssize(domain.places);
  const Eigen::VectorXd deviation = statistics.count() > 1
                                        ? statistics.deviation()
                                        : Eigen::VectorXd{Eigen::VectorXd::Constant(first.size(), NAN)};
  std::vector<std::string> header;
  if (domain.mesh) header.emplace_back("element");
  for (const auto& column : domain.columns) header.push_back(column.first);
  std::vector<NamedValues> arrays;
  const Section section{domain};
  Report& page = program.report().heading("Sections");
  for (Index p = 0; p < std::ssize(model.properties); ++p) {
    const std::string& name = model.properties[p].name;
    const std::array<Eigen::VectorXd, 3> fields{first.segment(p * size, size),
                                                statistics.mean().segment(p * size, size),
                                                deviation.segment(p * size, size)};
    header.insert(header.end(), {name + "_mean", name + "_deviation"});
    arrays.insert(
        arrays.end(),
        {{name + "_realization", fields[0]}, {name + "_mean", fields[1]}, {name + "_deviation", fields[2]}});
    program.say("The mean of ", name, " runs from ", fields[1].minCoeff(), " to ", fields[1].maxCoeff(), ".");
    section.draw(page, name, fields);
  }
  CsvWriter table{program.output("targets.csv"), header};
  std::vector<double> cells;
  for (Index i = 0; i < size; ++i) {
    cells.clear();
    for (const auto& column : domain.columns) cells.push_back(column.second[i]);
    for (Index at = i; at < first.size(); at += size)
      cells.insert(cells.end(), {statistics.mean()[at], deviation[at]});
    domain.mesh ? table.row(domain.mesh->elements()[i].number, cells) : table.row(cells);
  }
  table.commit();
  domain.mesh ? write_vtk(program.output("field.vtk"), *domain.mesh, arrays)
              : write_vtk(program.output("field.vtk"), domain.shown, arrays);
}

}  // namespace seisfield::app::field_program
