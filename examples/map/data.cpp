#include <algorithm>
#include <cmath>
#include <vector>

#include <seisfield/core/statistics.hpp>
#include <seisfield/fields/markov_bayes.hpp>
#include <seisfield/fields/random_field.hpp>
#include <seisfield/io/point_values.hpp>
#include <seisfield/velocity/geologic_units.hpp>

#include "common/point_data.hpp"
#include "map/data.hpp"

namespace seisfield::app::map_program {
namespace {

/// 150 sites of a lognormal field, half of them in one town.
Table built_in_sites(Program& program) {
  program.synthetic("150 Vs30 values of a lognormal field with a = 3000 m");
  const RandomStream random{Seed{2018}, 0};
  Points<3> sites;
  for (Index i = 0; i < 150; ++i) {
    const double side = i % 2 == 0 ? 1 : 0.35;
    sites.emplace_back(std::round(5000 + 12e3 * side * (random.uniform(2 * i) - 0.4)),
                       std::round(4000 + 8e3 * side * (random.uniform(2 * i + 1) - 0.5)), 0);
  }
  const RandomField vs30{
      CovarianceModel{KernelForm::exponential, {.nugget = 0.03, .sill = 0.97, .length = 3000}},
      GaussianScale::logarithm().with_moments({std::log(310.0), 0.4})};
  const Eigen::VectorXd values = discretize(vs30, sites, SequentialGaussian{}).realization(Seed{2018}, 1);
  std::string rows = "x,y,vs30\n";
  for (Index i = 0; i < values.size(); ++i)
    rows += text(sites[i].x(), ",", sites[i].y(), ",", fixed(values[i], 0), "\n");
  return Table{Text{"the built-in sites", rows}};
}

/// The rows with the data's kind of coordinates and with these columns.
Table usable_rows(Program& program, const Data& data, const Table& table, std::vector<Column> needed) {
  needed.push_back(data.geographic() ? columns::longitude : columns::x);
  needed.push_back(data.geographic() ? columns::latitude : columns::y);
  return complete_rows(program, table, needed);
}

Points<2> sites_of(const Data& data, const Table& table) {
  if (!data.geographic()) return read_plane_points(table);
  Points<2> sites;
  for (const GeoPoint& place : read_geo_points(table))
    sites.emplace_back(place.longitude(), place.latitude());
  return sites;
}

void check_coordinates(Program& program, const Data& data, const Table& table) {
  static_cast<void>(coordinate_columns(table));  // its error names both kinds
  if (data.geographic() ? !has_geo_points(table) : !table.has(columns::x) || !table.has(columns::y)) {
    throw FileError{table.name(), text("it has ", data.geographic() ? "x and y" : "longitude and latitude",
                                       ", but all tables must have one kind of coordinates")};
  }
  if (data.unit.metres_per_unit != 1 && !table.unit(columns::x))
    program.warn(table.name(), ": x and y have no unit and are taken in metres, but the data's are in ",
                 data.unit.unit_name(), ".");
}

/// The values of a table on the scale, with the errors that --error names or that it has under a usual name.
Observations<Point<2>> sample_of(Program& program, const Settings& settings, const Data& data,
                                 const Table& table, const Column& column,
                                 const std::optional<std::string>& error_name) {
  require_one_level(table, column);
  const ValueReading reading{.scale = data.scale,
                             .quantity = data.quantity,
                             .may_be_lognormal = data.is_vs30 || data.scale.is_logarithmic(),
                             .errors_named = settings.error.has_value(),
                             .has_error_flag = true};
  return with_errors(program, table, column, sites_of(data, table), reading, error_name);
}

std::optional<std::string> error_column(const Settings& settings, const Table& table, const Column& column) {
  if (settings.error)
    return settings.error != "none" && table.has({*settings.error}) ? settings.error : std::nullopt;
  try {
    return find_error_column(table, column);
  } catch (const FileError& error) {
    throw InvalidArgument{text(error.what(), " (--error names the column of errors, or none)")};
  }
}

/// Classes of values that cannot be in m/s would be wrong everywhere; one odd row is wrong only near it.
void check_vs30(Program& program, Data& data, const Table& table) {
  const auto is_odd = [](double vs30) { return vs30 < 50 || vs30 > 5000; };
  if (const double median = quantile(data.values, 0.5); is_odd(median)) {
    data.is_vs30 = false;
    return program.warn("There are no site classes: a median of ", median,
                        " cannot be Vs30 in m/s. Put the unit in the heading.");
  }
  const Index count = std::count_if(data.values.begin(), data.values.end(), is_odd);
  const Index row = std::find_if(data.values.begin(), data.values.end(), is_odd) - data.values.begin();
  if (count == 0) return;
  program.warn(table.name(), ":", table.line(row), ": a Vs30 of ", data.values[row],
               " m/s is doubtful, but is used",
               count > 1 ? text(", as are ", count - 1, " more outside 50 to 5000.") : ".");
}

/// Parameters that were given for another scale, or in km.
void check_model_flags(Program& program, const Settings& settings, const Data& data) {
  const FitParameters& given = settings.model.parameters;
  const Eigen::VectorXd& values = data.primary.values();
  const std::string name = name_on(data.scale, data.quantity);
  if (settings.model.mean && !data.scale.is_linear()) {
    require(std::abs(*settings.model.mean - values.mean()) < 10, "--mean is ", *settings.model.mean,
            "; it is the mean of the ", data.scale.is_logarithmic() ? "logarithm" : "normal score",
            ", which for these data is about ", number(values.mean()));
  }
  const double held = given.sill.value_or(0) + given.nugget.value_or(0), variance = variance_of(values);
  require(data.scale.is_linear() || held < 100, "--sill and --nugget add up to ", held,
          ", but are variances of ", name);
  if (values.size() < 3 || variance == 0) return;
  if (settings.model.mean && std::abs(*settings.model.mean - values.mean()) > 5 * std::sqrt(variance + held))
    program.warn("--mean is ", *settings.model.mean, ", far from the mean of ", name, ", ", values.mean(),
                 ".");
  if (held > 100 * variance || (given.sill && given.nugget && held < variance / 100))
    program.warn("--sill and --nugget add up to ", held, ", far from the variance of ", name, ", ", variance,
                 ".");
  const Points<3> sites = data.in_space(data.primary.sites());
  if (given.length && *given.length < mean_spacing(sites) / 50)
    program.warn("--length is ", *given.length,
                 " m, far under the distance between data, so they barely shape the map.");
}

void read_secondary(Program& program, const Settings& settings, Data& data, const Column& column) {
  const Table whole = program.read_table(settings.secondary.value());
  check_coordinates(program, data, whole);
  const Column unit{"unit|geologic unit", Quantity::as_written};
  const bool by_unit = !whole.has(column) && whole.has(unit);
  const Table table =
      usable_rows(program, data, whole, by_unit ? std::vector<Column>{} : std::vector{column});
  const Points<3> sites = data.in_space(sites_of(data, table));
  require(!by_unit || data.is_vs30, table.name(),
          ": geologic units give Vs30 in m/s; if the data are that too, give --vs30 yes");
  std::vector<GeologicUnit> units;
  for (const std::string& name : by_unit ? table.texts(unit) : std::vector<std::string>{}) {
    try {
      units.push_back(wills_unit(name));
    } catch (const InvalidArgument& error) {
      throw table.error(std::ssize(units), error.what());
    }
  }
  const auto secondary =
      by_unit ? draw_by_unit(sites, units, program.seed(), 0) : Observations{sites, table.numbers(column)};
  data.secondary =
      by_unit ? Observations{sites_of(data, table), on_scale(data.scale, table, secondary.values())}
              : sample_of(program, settings, data, table, column, error_column(settings, table, column));
  const Observations primary{data.in_space(data.primary.sites()), data.values};
  if (const auto warning = secondary_density_warning(primary, secondary))
    program.warn(table.name(), ": ", *warning);
  data.markov_bayes = settings.markov_bayes.value_or(0);
  if (!settings.markov_bayes) {
    const double threshold = settings.threshold.value_or(quantile(data.values, 0.5));
    try {
      data.markov_bayes = std::max(0.0, calibrate_markov_bayes(primary, secondary, threshold));
    } catch (const InvalidArgument& error) {
      throw FileError{table.name(),
                      text("B cannot be calibrated, so give --markov-bayes or --threshold: ", error.what())};
    }
    program.note("B is calibrated at ", threshold, ", from each datum and the nearest secondary one.");
    if (data.markov_bayes == 0)
      program.warn("B is not positive: the secondary data do not agree with the primary, and are left out.");
  }
  program.say(counted(secondary.size(), "secondary value"), by_unit ? " drawn by geologic unit" : "",
              ", with B = ", data.markov_bayes, ".");
}

void read_targets(Program& program, Data& data, const Table& table) {
  check_coordinates(program, data, table);
  const Points<2>& targets = data.targets.emplace(sites_of(data, table));
  if (!data.geographic()) warn_of_degrees(program, table);
  try {
    require_one_level(table);
  } catch (const FileError& error) {
    program.warn(error.what(), ". These targets get one value.");
  }
  const Points<3> sites = data.in_space(data.primary.sites());
  const double reach = nearest_sites(sites, {sites[0]}).distance.maxCoeff();
  const double gap = nearest_sites(data.in_space(targets), sites).distance.minCoeff();
  if (reach > 0 && gap > 10 * reach)
    program.warn("No target is within ", gap, " m of a datum. Are both tables in the same coordinates?");
}

}  // namespace

Points<3> Data::in_space(const Points<2>& sites) const {
  Points<3> points;
  if (geographic()) {
    for (const GeoPoint& place : from_degrees(sites)) points.push_back(cartesian(place));
  } else {
    for (const Point<2>& site : sites) points.emplace_back(site.x(), site.y(), 0);
  }
  return points;
}

Data read_data(Program& program, const Settings& settings) {
  const Table whole = settings.points ? read_main_table(program, *settings.points) : built_in_sites(program);
  const auto wanted = settings.targets ? std::optional{program.read_table(*settings.targets)} : std::nullopt;
  const Column column = data_column(program, whole, columns::vs30);
  Data data{.quantity = data_name(whole, column)};
  if (has_geo_points(whole) && (!wanted || has_geo_points(*wanted) || !whole.has(columns::x)))
    data.unit = {RasterUnits::degrees};
  check_coordinates(program, data, whole);
  if (!data.geographic()) data.unit = plane_unit(whole);

  std::vector needed{column};
  if (settings.error && settings.error != "none") needed.push_back({*settings.error, Quantity::unconverted});
  const Table table = usable_rows(program, data, whole, needed);
  data.values = table.numbers(column);
  const Vs30Sign sign = vs30_sign(table.heading(column));
  data.is_vs30 = settings.vs30 == "yes" || (settings.vs30 == "auto" && sign != Vs30Sign::none);
  const bool is_named = sign == Vs30Sign::name || settings.vs30 == "yes";
  if (data.is_vs30 && !is_named)
    program.note(data.quantity, " is taken for Vs30 by its unit; --vs30 no says otherwise.");
  if (settings.marginal == "lognormal" || (settings.marginal.empty() && is_named))
    data.scale = GaussianScale::logarithm();
  if (settings.marginal == "empirical") data.scale = GaussianScale{NormalScore{data.values}};

  const auto errors = error_column(settings, table, column);
  data.primary = sample_of(program, settings, data, table, column, errors);
  if (const std::string key = parse_heading(errors.value_or("")).stem;
      !settings.error && (key.starts_with("unc") || key.starts_with("err")))
    data.vague_errors = errors;
  if (data.is_vs30) check_vs30(program, data, table);
  check_model_flags(program, settings, data);
  if (wanted) read_targets(program, data, *wanted);
  if (settings.secondary) read_secondary(program, settings, data, column);
  return data;
}

}  // namespace seisfield::app::map_program
