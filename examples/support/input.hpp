// Reading a program's tables, and saying what was left out.
#pragma once

#include <string>
#include <vector>

#include <seisfield/core/map_grid.hpp>
#include <seisfield/io/sites.hpp>
#include <seisfield/io/table.hpp>

#include "support/program.hpp"

namespace seisfield::app {

/// The rows of a file that every --where selects.
Table read_main_table(Program& program, const Path& file);
Table selected_rows(const Program& program, Table table);

/// QGIS and ogr2ogr export longitude and latitude as X and Y.
void warn_of_degrees(Program& program, const Table& table);

/// The rows with a number in each needed column. The others are counted in a note, with their first lines.
Table complete_rows(Program& program, const Table& table, const std::vector<Column>& needed);

/// The same, where the coordinates are needed too.
Table located_rows(Program& program, const Table& table, std::vector<Column> needed = {});

/// The column that --value names; without it `usual`, if the table has that. Otherwise the error lists the
/// columns to choose from. Velocities are read in m/s, and anything else as written. The result views text
/// that `program` owns.
Column data_column(const Program& program, const Table& table, const Column& usual = {});

/// A column's name as the file has it.
std::string heading_of(const Table& table, const Column& column);

/// What to call the values of a data_column(): "Vs30", or its name with the unit in which it is read.
std::string data_name(const Table& table, const Column& column);

/// Sites as a map shows them: `Figure{places.frame("Stations")}.points(places.x, places.y)`.
struct Places {
  /// Longitudes are taken within 180 degrees of the sites' middle, so that the date line splits nothing.
  explicit Places(const GeoPoints& sites);
  explicit Places(const Points<2>& sites);

  /// Sites in metres, shown in the unit of the user's table; or in degrees.
  Places(const Points<2>& sites, const Projection& unit);

  /// Labelled axes at true proportions.
  [[nodiscard]] Frame frame(std::string title, std::string caption = {}) const;

  Values x, y;
  bool geographic = false;
  std::string length_unit = "m";
};

}  // namespace seisfield::app
