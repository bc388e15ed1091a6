#pragma once

#include <cmath>
#include <variant>
#include <vector>

#include <seisfield/core/globe.hpp>
#include <seisfield/core/points.hpp>
#include <seisfield/io/projection.hpp>
#include <seisfield/io/table.hpp>

namespace seisfield {

/// Whether a table has longitudes and latitudes. They win over x and y where it has both.
inline bool has_geo_points(const Table& table) {
  return table.has(columns::longitude) && table.has(columns::latitude);
}

/// The two columns that read_sites uses, for Table::drop_missing. Throws if there is no such pair.
inline std::vector<Column> coordinate_columns(const Table& table) {
  if (has_geo_points(table)) return {columns::longitude, columns::latitude};
  if (table.has(columns::x) && table.has(columns::y)) return {columns::x, columns::y};
  throw FileError{table.name(), "it needs columns named longitude and latitude (degrees), or x and y (m)"};
}

/// The place of each row on the globe. A coordinate out of range is refused with its line.
inline GeoPoints read_geo_points(const Table& table) {
  const Eigen::VectorXd longitudes = table.numbers(columns::longitude);
  const Eigen::VectorXd latitudes = table.numbers(columns::latitude);
  GeoPoints points;
  points.reserve(table.rows());
  for (Index row = 0; row < table.rows(); ++row) {
    try {
      points.emplace_back(LonLat{longitudes[row], latitudes[row]});
    } catch (const InvalidArgument& error) {
      const bool swapped = std::abs(longitudes[row]) <= 90 && std::abs(latitudes[row]) <= 360;
      throw table.error(row, detail::message(error.what(), swapped ? " (are the two columns swapped?)" : ""));
    }
  }
  return points;
}

/// The x and y of each row, m.
inline Points<2> read_plane_points(const Table& table) {
  return make_points(table.numbers(columns::x), table.numbers(columns::y));
}

/// The unit in which the table has its x, for results to go out in. Metres if it does not say.
inline Projection plane_unit(const Table& table) {
  return {RasterUnits::metres, table.unit(columns::x).value_or(Unit{}).to_si};
}

/// Whichever kind of coordinates the table has.
inline std::variant<GeoPoints, Points<2>> read_sites(const Table& table) {
  if (coordinate_columns(table).front().quantity == Quantity::angle) return read_geo_points(table);
  return read_plane_points(table);
}

}  // namespace seisfield
