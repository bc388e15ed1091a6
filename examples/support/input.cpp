#include <algorithm>
#include <cmath>
#include <utility>

#include "support/input.hpp"

namespace seisfield::app {

Table read_main_table(Program& program, const Path& file) {
  return selected_rows(program, program.read_table(file));
}

Table selected_rows(const Program& program, Table table) {
  for (const auto& [column, value] : program.where()) table = table.where(text(column, "=", value));
  return table;
}

void warn_of_degrees(Program& program, const Table& table) {
  if (!table.has(columns::y) || table.unit(columns::x) || table.unit(columns::y)) return;
  const Eigen::ArrayXd x = table.numbers(columns::x), y = table.numbers(columns::y);
  const double extent = std::max(x.maxCoeff() - x.minCoeff(), y.maxCoeff() - y.minCoeff());
  const bool on_globe = x.abs().maxCoeff() <= 360 && y.abs().maxCoeff() <= 90;
  const bool near_origin = std::max(x.abs().minCoeff(), y.abs().minCoeff()) <= extent;
  if (!on_globe || near_origin || ((x == x.round()).all() && (y == y.round()).all())) return;
  program.warn(table.name(),
               ": x and y are taken in metres, but look like degrees. Name them longitude and "
               "latitude if they are, and x_m and y_m if not.");
}

Table complete_rows(Program& program, const Table& table, const std::vector<Column>& needed) {
  Table complete = table.drop_missing(needed);
  const auto is_x = [](const Column& column) { return column.names == columns::x.names; };
  if (std::any_of(needed.begin(), needed.end(), is_x)) warn_of_degrees(program, complete);
  const Index dropped = table.rows() - complete.rows();
  if (dropped == 0) return complete;
  constexpr Index most_listed = 5;
  std::string lines;
  for (Index row = 0, kept = 0; row < table.rows() && row - kept < most_listed; ++row) {
    if (kept < complete.rows() && complete.line(kept) == table.line(row)) {
      ++kept;
    } else {
      lines += text(lines.empty() ? "" : ", ", table.line(row));
    }
  }
  program.note(table.name(), ": dropped ", counted(dropped, "row"), " of ", table.rows(),
               " for a missing value (", dropped == 1 ? "line " : "lines ", lines,
               dropped > most_listed ? ", ...)" : ")");
  return complete;
}

Table located_rows(Program& program, const Table& table, std::vector<Column> needed) {
  for (const Column& coordinate : coordinate_columns(table)) needed.push_back(coordinate);
  return complete_rows(program, table, needed);
}

std::string heading_of(const Table& table, const Column& column) {
  return table.header().at(table.find(column).value());
}

std::string data_name(const Table& table, const Column& column) {
  std::string written = heading_of(table, column);
  if (column.quantity != Quantity::velocity) return written;
  const std::string stem = parse_heading(written).stem;
  if (stem == "vs30") return "Vs30";
  return table.unit(column).value_or(Unit{}).to_si == 1 ? written : stem + "_mps";
}

Column data_column(const Program& program, const Table& table, const Column& usual) {
  if (const auto& name = program.value_column()) {
    const auto unit = table.unit({*name});
    const bool is_vs30 = table.heading({*name}).stem == "vs30";
    return {*name, is_vs30 || (unit && unit->quantity == Quantity::velocity) ? Quantity::velocity
                                                                             : Quantity::unconverted};
  }
  if (!usual.names.empty() && table.has(usual)) return usual;
  std::string names;
  for (const std::string& name : table.header()) {
    if (names.size() > 300) {
      names += ", ...";
      break;
    }
    names += (names.empty() ? "; it has " : ", ") + name;
  }
  throw FileError{table.name(), "name the data column with --value" + names};
}

Places::Places(const GeoPoints& sites) : Places{to_degrees(sites)} { geographic = true; }

Places::Places(const Points<2>& sites) {
  for (const Point<2>& site : sites) {
    x.push_back(site.x());
    y.push_back(site.y());
  }
}

Places::Places(const Points<2>& sites, const Projection& unit)
    : Places{unit.units == RasterUnits::degrees ? Places{from_degrees(sites)} : Places{sites}} {
  if (unit.metres_per_unit == 1) return;
  for (double& along : x) along /= unit.metres_per_unit;
  for (double& along : y) along /= unit.metres_per_unit;
  length_unit = unit.unit_name();
}

Frame Places::frame(std::string title, std::string caption) const {
  return {.title = std::move(title),
          .x = {.label = geographic ? "Longitude (°E)" : "x (" + length_unit + ")"},
          .y = {.label = geographic ? "Latitude (°N)" : "y (" + length_unit + ")"},
          .aspect = geographic ? Aspect::geographic : Aspect::equal,
          .caption = std::move(caption)};
}

}  // namespace seisfield::app
