#include <algorithm>
#include <cctype>
#include <cmath>
#include <limits>
#include <map>
#include <set>
#include <string>
#include <tuple>
#include <utility>

#include "shaking/stations.hpp"

namespace seisfield::app::shaking_program {
namespace {

constexpr std::string_view intensity_words = "|observed|intensity";  // first no word at all, as in "pga_g"
constexpr std::string_view residual_words = "within|residual|z|epsilon|value";
constexpr double unrecorded = std::numeric_limits<double>::quiet_NaN();

/// The usual names of a recording's own error, the plainest in meaning first: extra_sd, Std. Error,
/// sigma_obs.
std::string error_words() {
  std::string words = "extrasd";
  for (const char* kind :
       {"extra", "additional", "error", "obs", "observed", "observation", "measurement", ""}) {
    for (const char* noun :
         {"error", "err", "uncertainty", "unc", "stderror", "stderr", "standarderror", "se", "sd", "sigma",
          "std", "stdev", "stddev", "deviation", "standarddeviation", "variance", "var"})
      words += text('|', kind, noun, '|', noun, kind);
  }
  return words;
}

/// Forgets the columns that only look like recordings: a height z, an error of position, a basin's depth z1
/// or z2.5, OpenQuake's PGA_VALUE, and a macroseismic intensity beside the instruments' columns.
void forget_lookalikes(Program& program, IntensityTable& rows, bool has_medians) {
  const auto is_intensity = [](const PeriodColumn& c) {
    return c.is(intensity_words) && (c.period || c.names_measure);
  };
  const bool has_intensities = std::any_of(rows.columns.begin(), rows.columns.end(), is_intensity);
  std::erase_if(rows.columns, [&](const PeriodColumn& column) {
    if (column.word == "value" && column.names_measure && has_medians) {
      program.warn(rows.table.name(), ": ", column.quoted(),
                   " is not read; if it is a recording in g, name it ",
                   column.period == 0 ? "pga" : "sa_" + period_tag(column.period.value_or(1)), "_g");
    }
    if (column.is(error_words()))
      return column.measures(Quantity::length) || column.measures(Quantity::velocity);
    if (column.word == "intensity") return has_intensities && !column.period && !column.unit;
    if (!column.is(residual_words))
      return column.word.empty() && !is_intensity(column) && column.scale == PeriodColumn::Scale::plain;
    if (column.unit && !column.measures(Quantity::time)) return true;
    if (column.word == "value") return column.names_measure;
    const bool is_basin_depth = column.period &&
                                std::isdigit(static_cast<unsigned char>(column.name[1])) != 0 &&
                                (column.period == 1 || column.period == 2.5);
    return column.word == "z" && (is_basin_depth || (has_intensities && !column.period));
  });
}

/// Without medians, exp of the standardized residuals.
Eigen::VectorXd recorded(Program& program, const IntensityTable& rows, double period, bool has_medians) {
  const PeriodColumn* const column = rows.find(has_medians ? intensity_words : residual_words, period);
  if (column == nullptr) return Eigen::VectorXd::Constant(rows.table.rows(), unrecorded);
  if (!column->period)
    require_alike(rows.table, {"period|imt"}, "give each period a column of its own, such as sa_0.3_g");
  if (has_medians) return rows.intensities_in_g(*column, unrecorded);
  if (column->word == "value" || (column->word == "z" && !column->period))
    program.warn(rows.table.name(), ": ", column->name,
                 " is taken as a standardized residual. Name it within if it is one.");
  return rows.logarithms(*column, unrecorded).unaryExpr([](double z) { return std::exp(z); });
}

/// The rows that recorded anything, or a refusal.
IntensityTable recording_rows(Program& program, const Options& options, bool has_medians) {
  IntensityTable rows{located_rows(program, program.read_table(*options.observed)), options.periods,
                      options.unit.value_or(standard_gravity)};
  require_alike(rows.table, columns::event, "keep those of one earthquake");
  forget_lookalikes(program, rows, has_medians);
  Eigen::ArrayXi counts = Eigen::ArrayXi::Zero(rows.table.rows());
  std::string intensity;
  for (const PeriodColumn& column : period_columns(rows.table)) {
    if (!has_medians && column.names_measure && (column.is(intensity_words) || column.word == "value"))
      intensity = intensity.empty() ? column.name : intensity;
  }
  for (const PeriodColumn& column : rows.columns) {
    if (!column.is(has_medians ? intensity_words : residual_words)) continue;
    counts += rows.table.peek()
                  .numbers_or({column.name, Quantity::unconverted}, unrecorded)
                  .array()
                  .isFinite()
                  .cast<int>();
  }
  std::vector<Index> kept;
  for (Index row = 0; row < counts.size(); ++row) {
    if (counts[row] > 0) kept.push_back(row);
  }
  if (kept.empty() && has_medians)
    throw FileError{rows.table.name(), "it has no recording, in a column such as pga_g or sa_0.3_g"};
  if (kept.empty()) {
    if (!intensity.empty() && parse_heading(intensity).unit)
      std::ignore = rows.positive({intensity}, false, unrecorded);
    throw FileError{
        rows.table.name(),
        text(intensity.empty() ? "" : text('"', intensity, "\" is an intensity, and there are no medians; "),
             "without medians it needs standardized residuals, in a column such as within or within_0.3")};
  }
  if (const Index dropped = rows.table.rows() - std::ssize(kept); dropped > 0)
    program.note(rows.table.name(), ": dropped ", counted(dropped, "row"), " with no recording");
  rows.table = rows.table.select(kept);
  return rows;
}

/// --periods, and then every other recorded period that the models cover, the nearest first.
std::vector<double> periods_to_use(Program& program, const Options& options, const Input& input,
                                   const IntensityTable& rows,
                                   const std::vector<SiteConditions>& conditions) {
  const auto ln = [](double period) { return std::log(std::max(period, pga_period)); };
  std::set<std::pair<double, double>> by_gap;
  for (const PeriodColumn& column : rows.columns) {
    if (!column.period || !column.is(input.has_medians() ? intensity_words : residual_words)) continue;
    double gap = HUGE_VAL;
    for (const double asked : options.periods) gap = std::min(gap, std::abs(ln(*column.period) - ln(asked)));
    if (gap > 0) by_gap.emplace(gap, *column.period);
  }
  // Set-up takes seconds at this many values and grows as their cube, and each period is one more field to
  // draw.
  constexpr Index most_values = 5000, most_periods = 30;
  const Index room = std::min(most_periods, most_values / rows.table.rows());
  std::vector<double> periods = options.periods;
  std::map<std::string, std::string> left_out;  // by reason
  for (const auto& [gap, period] : by_gap) {
    std::vector<double> more = periods;
    more.push_back(period);
    try {
      require(std::ssize(more) <= room, "they would take too long; --periods brings any of them in");
      require(options.joint_correlation(more).independent_periods() >
                  options.joint_correlation(periods).independent_periods(),
              "this correlation takes them for a blend of the others");
      std::ignore = input.predictions(rows, conditions, {period});
      periods = more;
    } catch (const Error& error) {
      std::string& names = left_out[error.what()];
      names += text(names.empty() ? "" : ", ", intensity_name(period));
    }
  }
  for (const auto& [reason, names] : left_out)
    program.warn("The recordings of ", names, " are left out: ", reason);
  return periods;
}

/// The deviation of each recording's ln. Beside tau and phi, a plain sigma may be just their total.
Eigen::VectorXd errors(Program& program, const IntensityTable& rows, const Predictions& at, Index p) {
  const PeriodColumn* const column = rows.find(error_words(), at.periods[p], true);
  if (column == nullptr) return Eigen::VectorXd::Zero(rows.table.rows());
  Eigen::VectorXd values = rows.deviations(*column, 0);
  if (column->word.find("var") != std::string::npos)
    values = (values * column->to_ln(rows.table)).cwiseSqrt();
  constexpr double printed = 0.01;  // the rounding of two decimals
  const Eigen::ArrayXd total = (at.tau.col(p).cwiseAbs2() + at.phi.col(p).cwiseAbs2()).cwiseSqrt();
  if (column->is("sigma|sd|std|stdev|stddev") && !column->names_measure &&
      ((values.array() - total).abs() < printed).all()) {
    program.warn(
        rows.table.name(), ": ", column->quoted(),
        " equals the total of tau and phi, and is not taken as an error. Name it extra_sd if it is one.");
    values.setZero();
  }
  constexpr double large = 3;  // a factor of 20; macroseismic reports have about 0.8
  if (values.maxCoeff() > large)
    program.warn(rows.table.name(), ": ", column->quoted(), " reaches ", values.maxCoeff(),
                 ", and is taken in ln units, not percent");
  return values;
}

/// A recording in the wrong unit would drag every site with it.
void check_recordings(Program& program, const Table& table, const Eigen::MatrixXd& intensity,
                      const Eigen::MatrixXd& scores, bool has_medians) {
  constexpr double never_recorded = 20;  // g
  constexpr double far = 4.5;            // deviations, which one sound recording in 150,000 passes
  constexpr double far_together = 3;     // their mean scatters less than any one of them
  std::vector<Index> lines;
  double sum = 0, count = 0, least = HUGE_VAL;
  for (Index i = 0; i < scores.size(); ++i) {
    if (std::isnan(intensity(i))) continue;
    if (std::abs(scores(i)) > far) lines.push_back(table.line(i % table.rows()));
    least = std::min(least, intensity(i));
    sum += scores(i);
    ++count;
  }
  if (count == 0) throw FileError{table.name(), "it has no recording at a period that can be used"};
  if (has_medians && least > never_recorded)
    throw FileError{table.name(),
                    text("recordings of ", least,
                         " g and more cannot be meant; name the unit in the header, or give --unit")};
  if (!lines.empty()) {
    program.warn(table.name(), ": ", counted(std::ssize(lines), "recording"), " over ", far,
                 " deviations from the median, as on line ", lines.front(), "; check the unit");
  } else if (std::abs(sum / count) > far_together) {
    program.warn(table.name(), ": the recordings average ", number(sum / count, 2),
                 " deviations from the median; check the unit");
  }
}

}  // namespace

template <class P>
Recordings<P> read_recordings(Program& program, const Options& options, const Input& input) {
  const IntensityTable rows = recording_rows(program, options, input.has_medians());
  const Table& table = rows.table;
  const std::vector<SiteConditions> conditions = input.conditions(rows);
  Recordings<P> result{.stations = std::get<std::vector<P>>(input.locate(table)),
                       .predictions = input.predictions(rows, conditions, options.periods)};
  const std::vector<double> periods = periods_to_use(program, options, input, rows, conditions);
  if (periods != options.periods) result.predictions = input.predictions(rows, conditions, periods);
  for (const std::string& warning : result.predictions.warnings) program.warn(table.name(), ": ", warning);
  result.intensity.resize(table.rows(), std::ssize(periods));
  result.error.resizeLike(result.intensity);
  std::string others;
  for (Index p = 0; p < std::ssize(periods); ++p) {
    result.intensity.col(p) = recorded(program, rows, periods[p], input.has_medians());
    result.error.col(p) = errors(program, rows, result.predictions, p);
    const bool is_recorded = !result.intensity.col(p).array().isNaN().all();
    if (!is_recorded) program.note(table.name(), " has no recording of ", intensity_name(periods[p]));
    if (is_recorded && p >= std::ssize(options.periods)) others += ", " + intensity_name(periods[p]);
  }
  if (!others.empty()) program.note(table.name(), ": also used are the recordings of", others.substr(1));
  note_units(program, options, rows);
  check_recordings(program, table, result.intensity, result.standardized(), input.has_medians());

  constexpr double unrelated = 500e3;  // m; no model's correlation is left there
  const auto& sites = std::get<std::vector<P>>(input.locations);
  const auto is_near = [&](const P& station) {
    return std::any_of(sites.begin(), sites.end(),
                       [&](const P& site) { return distance_between(site, station) < unrelated; });
  };
  if (std::none_of(result.stations.begin(), result.stations.end(), is_near))
    program.warn(table.name(), ": no station is within ", unrelated / 1e3,
                 " km of a site; check the coordinates and their unit");
  if (!has_geo_points(table) && input.sites.table.unit(columns::x).value_or(Unit{}).to_si != 1 &&
      !table.unit(columns::x))
    program.warn(table.name(), ": x and y name no unit, and are taken in metres, unlike the sites'");
  return result;
}

template Recordings<GeoPoint> read_recordings(Program&, const Options&, const Input&);
template Recordings<Point<2>> read_recordings(Program&, const Options&, const Input&);

}  // namespace seisfield::app::shaking_program
