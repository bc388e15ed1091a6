// The residuals that seisfield-correlation studies: a file's, or the built-in synthetic ones.
#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include <seisfield/fields/cholesky.hpp>
#include <seisfield/fields/random_field.hpp>
#include <seisfield/motion/spatial_correlation.hpp>

#include "common/periods.hpp"
#include "support/input.hpp"

namespace seisfield::app {

struct ResidualColumn {
  std::string name;
  std::optional<double> period;
};

/// Total residuals of 40 earthquakes, each at its own 80 stations, with the Vrancea correlation at 1 s.
inline Table synthetic_residuals(Program& program) {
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
inline Table residual_table(Program& program, const std::optional<Path>& file, const Column& event) {
  require(file || program.where().empty(), "--where needs --residuals");
  if (!file) return synthetic_residuals(program);
  const Table table = located_rows(program, read_main_table(program, *file));
  if (!program.given("--event") && !table.has(event))
    throw FileError{table.name(), "name the column of earthquakes with --event"};
  const std::vector<std::string> labels = table.texts(event);
  std::vector<Index> kept;
  for (Index row = 0; row < table.rows(); ++row) {
    if (!is_missing_text(labels[row])) kept.push_back(row);
  }
  if (const Index dropped = table.rows() - std::ssize(kept); dropped > 0)
    program.note(table.name(), ": dropped ", counted(dropped, "row"), " with no event");
  return table.select(kept);
}

inline std::vector<ResidualColumn> residual_columns(Program& program, const Table& table,
                                                    std::optional<double> period) {
  std::vector<std::string> names;
  if (const auto& given = program.value_column(); given && !table.has({*given})) {
    for (const auto name : split_words(*given, ",")) names.emplace_back(trim(name));
  } else if (given) {
    names.push_back(*given);
  } else {
    const std::string usual = " z res resid residual within withinevent epsilon eps dw deltaw ";
    for (const std::string& name : table.header()) {
      const auto named = period_in(name);
      const std::string word = named ? named->word : column_key(name);
      // A plain z is usually a height.
      if ((named || word != "z") && usual.find(' ' + word + ' ') != std::string::npos) names.push_back(name);
    }
  }
  if (names.empty()) names.emplace_back(data_column(program, table).names);
  require(!period || names.size() == 1, "--period needs one --value");
  std::vector<ResidualColumn> columns;
  for (const std::string& name : names) {
    if (table.numbers_or({name}, std::nan("")).array().isNaN().all()) {
      if (program.value_column()) throw FileError{table.name(), excerpt(name) + " has no values"};
      program.note(table.name(), ": ", excerpt(name), " has no values, and is left out");
      continue;
    }
    columns.push_back({name, period});
    if (const auto named = period_in(name); !period && named && named->period <= 10)
      columns.back().period = named->period;
  }
  if (columns.empty()) throw FileError{table.name(), "its columns of residuals are empty"};
  return columns;
}

}  // namespace seisfield::app
