// Periods in outputs, and what else shaking and correlation both check.
#pragma once

#include <algorithm>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include <seisfield/io/number.hpp>

#include "support/input.hpp"

namespace seisfield::app {

/// "PGA" or "SA(0.3 s)".
inline std::string intensity_name(double period) { return period == 0 ? "PGA" : text("SA(", period, " s)"); }

/// "pga" or "0.3", for the name of a column.
inline std::string period_tag(double period) { return period == 0 ? "pga" : format_number(period); }

/// Refuses a table whose rows differ in a column, such as their period, where they would be taken for alike.
inline void require_alike(const Table& table, const Column& column, std::string_view advice) {
  if (!table.has(column)) return;
  const std::vector<std::string> cells = table.peek().texts(column);
  std::set<std::string> values{cells.begin(), cells.end()};
  values.erase("");
  if (values.size() > 1)
    throw FileError{table.name(), text("its rows differ in \"", table.heading(column).text, "\"; ", advice)};
}

/// Shaking is correlated over kilometres, so sites that all lie close together were probably given in km.
inline void warn_of_kilometres(Program& program, const Table& table) {
  if (has_geo_points(table) || table.unit(columns::x) || table.unit(columns::y)) return;
  constexpr double widest_region = 500;  // km
  const Eigen::VectorXd x = table.numbers(columns::x), y = table.numbers(columns::y);
  const double extent = std::max(x.maxCoeff() - x.minCoeff(), y.maxCoeff() - y.minCoeff());
  if (extent == 0 || extent >= widest_region) return;
  program.warn(table.name(), ": x and y are taken in metres, so all sites lie within ", extent,
               " m. Name them x_km and y_km if they are in km, and x_m and y_m if not.");
}

}  // namespace seisfield::app
