#include <algorithm>
#include <cmath>
#include <sstream>
#include <string_view>

#include <boost/algorithm/string/case_conv.hpp>
#include <boost/algorithm/string/trim.hpp>

#include <seisfield/fields/cholesky.hpp>
#include <seisfield/fields/random_field.hpp>
#include <seisfield/io/period_column.hpp>

#include "common/periods.hpp"
#include "correlation/flags.hpp"

namespace seisfield::app::correlation_program {
namespace {

/// Total residuals of 40 earthquakes, each at its own 80 stations, with the Vrancea correlation at 1 s.
Table synthetic_residuals(Program& program) {
  program.synthetic(
      "40 earthquakes at 80 stations each, with alpha = 0.143, beta = 0.5, phi = 0.6 and tau = 0.4");
  std::string rows = "event,x,y,residual_1\n";
  for (Index event = 0; event < 40; ++event) {
    const RandomStream random{program.seed().derive(1), event};
    Points<2> stations;
    for (Index i = 0; i < 80; ++i) {
      const double side = i % 3 == 0 ? 30e3 : 400e3;  // a third are in one city
      stations.emplace_back(side * (random.uniform(2 * i) - 0.5), side * (random.uniform(2 * i + 1) - 0.5));
    }
    const Eigen::VectorXd within = discretize(RandomField{vrancea_correlation(1)}, stations, Cholesky{})
                                       .realization(program.seed().derive(2), event);
    for (Index i = 0; i < within.size(); ++i) {
      rows += message(event, ",", stations[i].x(), ",", stations[i].y(), ",",
                      0.4 * random.normal(0) + 0.6 * within[i], "\n");
    }
  }
  return Table{Text{"the built-in residuals", rows}};
}

/// The rows that have a place and an event.
Table residual_table(Program& program, const std::optional<Path>& file, const Column& event) {
  program.only_with({"--where"}, file.has_value(), "--residuals");
  if (!file) return synthetic_residuals(program);
  const Table table = located_rows(program, read_main_table(program, *file));
  warn_of_kilometres(program, table);
  if (!program.given("--event") && !table.has(event))
    throw FileError{table.name(), "name the column of earthquakes with --event"};
  const std::vector<std::string> labels = table.texts(event);
  std::vector<Index> kept;
  for (Index row = 0; row < table.rows(); ++row) {
    constexpr std::string_view no_label = "|na|n/a|#n/a|<na>|n.a.|nan|-nan|-|--|null|none|\u2013|\u2014||";
    if (no_label.find('|' + boost::to_lower_copy(labels[row]) + '|') == std::string_view::npos)
      kept.push_back(row);
  }
  if (const Index dropped = table.rows() - std::ssize(kept); dropped > 0)
    program.note(table.name(), ": dropped ", counted(dropped, "row"), " with no event");
  return table.select(kept);
}

/// Those of --value, or else all that are named like residuals.
std::vector<PeriodColumn> residual_columns(const Program& program, const Table& table) {
  std::vector<PeriodColumn> columns;
  const auto add = [&](const std::string& name) {
    columns.emplace_back(table, table.heading({name}).text);
    columns.back().name = name;
  };
  if (const auto& given = program.value_column(); given && table.has({*given})) {
    add(*given);
  } else if (given) {
    std::istringstream list{*given};
    for (std::string name; std::getline(list, name, ',');) add(boost::trim_copy(name));
  } else {
    columns = period_columns(table);
    std::erase_if(columns, [&](const PeriodColumn& column) {
      if (!column.is("z|res|resid|residual|within|withinevent|epsilon|eps|dw|deltaw")) return true;
      // A plain z is usually a height, and z1 and z2.5 are the depths of a basin, which are never negative.
      if (column.word != "z") return false;
      if (!column.period || column.measures(Quantity::length)) return true;
      const Eigen::ArrayXd values = table.peek().numbers_or({column.name, Quantity::unconverted}, 0);
      return (column.period == 1 || column.period == 2.5) && values.minCoeff() >= 0 && values.maxCoeff() > 0;
    });
  }
  if (columns.empty()) add(std::string{data_column(program, table).names});
  return columns;
}

/// An intensity that still holds its median would pass the decay with distance off as correlation.
void require_residuals(Program& program, const PeriodColumn& column, const Residuals& residuals) {
  const bool is_intensity = column.is("|value|observed|median|gmv") &&
                            (column.names_measure || column.measures(Quantity::acceleration));
  const bool has_one_sign = residuals.values.minCoeff() >= 0 || residuals.values.maxCoeff() <= 0;
  const std::string advice = "; a residual is ln recorded - ln median";
  if (is_intensity && (column.measures(Quantity::acceleration) || has_one_sign))
    throw FileError{residuals.rows.name(), column.quoted() + " is an intensity" + advice};
  constexpr Index many = 20;  // so many residuals share a sign once in half a million
  if (has_one_sign && residuals.values.size() >= many)
    program.warn(residuals.rows.name(), ": all of ", column.quoted(), " have one sign", advice);
  else if (is_intensity)
    program.warn(residuals.rows.name(), ": ", column.quoted(), " is named like an intensity", advice);
}

}  // namespace

Options::Options(Program& program) {
  program.option("--residuals", file_, "FILE",
                 "One record a row: its event, longitude, latitude or x, y, and residuals");
  program.option("--event", event_, "COLUMN", "The earthquake of each record").shown_default("event or eqid");
  program.option("--period", period_, "S", "The period of the residuals; 0 is PGA")
      .within(0, 10)
      .shown_default("from the column's name");
  program.option("--bin-km", bin_km_, "KM", "The width of a distance bin").positive();
  program.option("--max-lag-km", max_lag_km_, "KM", "The longest distance").positive();
  program.option("--beta", options_.beta, "X", "The model's exponent").within(0.1, 2);
  program.toggle("--free-beta", free_beta_, "Fit the exponent too").excludes("--beta");
  program.option("--phi", options_.phi, "LN", "The ground-motion model's within-event deviation")
      .positive()
      .shown_default("estimated");
  program.option("--tau", options_.tau, "LN", "Its between-event deviation, for total correlations")
      .non_negative()
      .shown_default("estimated");
  program.option("--min-pairs", options_.min_pairs, "N", "Bins with fewer pairs are not fitted").positive();
  program.toggle("--all-bins", all_bins_, "Fit beyond the first negative correlation too");
  program.option("--bootstrap", options_.bootstrap, "N", "Resamples of the events, for 95% intervals")
      .within(0, 1e6);
}

CorrelationOptions Options::estimation(Program& program) const {
  CorrelationOptions options = options_;
  options.bin = 1e3 * bin_km_;
  options.max_lag = 1e3 * max_lag_km_;
  options.stop_at_negative = !all_bins_;
  if (free_beta_) options.beta.reset();
  constexpr double wide_bin = 100, long_lag = 5000;  // km; no model's correlation is left at 500
  if (bin_km_ > wide_bin || max_lag_km_ > long_lag)
    program.warn("Bins of ", bin_km_, " km up to ", max_lag_km_,
                 " km are very long; both flags are in km, not m");
  return options;
}

std::vector<Residuals> Options::read(Program& program) const {
  const Column event = event_ ? Column{*event_} : columns::event;
  const Table table = residual_table(program, file_, event);
  const std::vector<PeriodColumn> columns = residual_columns(program, table);
  require(!period_ || columns.size() == 1, "--period needs one --value");
  std::vector<Residuals> all;
  std::string dropped;
  for (const PeriodColumn& column : columns) {
    const Column cells{column.name, Quantity::unconverted};
    if (table.numbers_or(cells, NAN).array().isNaN().all()) {
      if (program.value_column()) throw FileError{table.name(), column.quoted() + " has no values"};
      program.note(table.name(), ": ", column.quoted(), " has no values, and is left out");
      continue;
    }
    const Table rows = table.drop_missing({cells});
    if (!column.period) require_alike(rows, {"period|imt"}, "choose one with --where");
    const bool names_period = column.period && *column.period <= 10 && !column.may_be_ten;
    all.push_back(
        {column.name, period_ || !names_period ? period_ : column.period, rows, rows.texts(event),
         rows.numbers(cells) * (column.scale == PeriodColumn::Scale::log ? 1 : column.to_ln(table))});
    require_residuals(program, column, all.back());
    if (column.scale == PeriodColumn::Scale::log10)
      program.note(table.name(), ": ", column.quoted(), " is turned into ln units");
    if (const Index count = table.rows() - rows.rows(); count > 0)
      dropped += text(dropped.empty() ? "" : ", ", counted(count, "row"), " for ", column.name);
  }
  if (all.empty()) throw FileError{table.name(), "its columns of residuals are empty"};
  if (!dropped.empty())
    program.note(table.name(), ": of ", table.rows(), ", dropped for a missing value ", dropped);
  return all;
}

}  // namespace seisfield::app::correlation_program
