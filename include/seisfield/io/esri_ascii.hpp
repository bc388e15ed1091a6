// ESRI ASCII rasters (.asc), which GDAL, QGIS and ArcGIS open.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

#include <seisfield/core/raster.hpp>
#include <seisfield/io/number.hpp>
#include <seisfield/io/output_file.hpp>
#include <seisfield/io/projection.hpp>

namespace seisfield {
namespace detail {

/// The words of a text, one at a time.
class WordReader {
 public:
  explicit WordReader(const Text& text) : name_{text.name}, rest_{text.content} {}

  /// Empty at the end.
  [[nodiscard]] std::string_view next() {
    const std::size_t start = std::min(rest_.find_first_not_of(" \t\n"), rest_.size());
    if (start < rest_.size()) line_ += std::count(rest_.begin(), rest_.begin() + start, '\n');
    rest_.remove_prefix(start);
    const std::string_view word = rest_.substr(0, rest_.find_first_of(" \t\n"));
    rest_.remove_prefix(word.size());
    return word;
  }

  /// GDAL marks an empty cell by "nan", or by "inf" or "-inf" where the header names that.
  [[nodiscard]] double number(std::string_view word) const {
    if (equal_ignoring_case(word, "nan") || equal_ignoring_case(word, "-nan")) return NAN;
    if (equal_ignoring_case(word, "inf") || equal_ignoring_case(word, "-inf"))
      return word[0] == '-' ? -HUGE_VAL : HUGE_VAL;
    const auto value = parse_number(word, true);
    if (!value) throw error(excerpt(word) + " is not a finite number");
    return *value;
  }

  [[nodiscard]] FileError error(std::string_view cause) const { return {name_, line_, cause}; }

 private:
  std::string_view name_, rest_;
  Index line_ = 1;
};

inline Grid<2> esri_grid(const std::map<std::string, double>& header, const WordReader& words) {
  const auto entry = [&](const std::string& key, const std::string& other) {
    const auto found = header.contains(key) ? header.find(key) : header.find(other);
    if (found == header.end() || !std::isfinite(found->second))
      throw words.error("the header gives no " + key);
    return found->second;
  };
  Grid<2>::Layout layout;
  for (int axis = 0; axis < 2; ++axis) {
    const std::string name = axis == 0 ? "x" : "y";
    const std::string count_key = axis == 0 ? "ncols" : "nrows";
    const double count = entry(count_key, "");
    constexpr double most_cells = 1e9;  // along a side, so that their product fits an Index
    if (count < 1 || count > most_cells || count != std::floor(count)) {
      throw words.error(message(count_key, " is ", count, "; it must be a whole number from 1 to 1e9"));
    }
    if (header.contains(name + "llcorner") && header.contains(name + "llcenter"))
      throw words.error(message("the header gives both ", name, "llcorner and ", name, "llcenter"));
    if (header.contains("cellsize") && entry("d" + name, "cellsize") != entry("cellsize", ""))
      throw words.error("the header's cellsize and d" + name + " differ");
    layout.shape[axis] = static_cast<Index>(count);
    const double spacing = layout.spacing[axis] = entry("cellsize", "d" + name);
    layout.origin[axis] = entry(name + "llcorner", name + "llcenter");
    if (header.contains(name + "llcorner")) layout.origin[axis] += spacing / 2;
    if (!(spacing > 0 && std::isfinite(layout.origin[axis] + count * spacing))) {
      throw words.error(message("the cell size is ", spacing, "; it must be > 0, and the extent finite"));
    }
  }
  return Grid<2>{layout};
}

/// Degrees or metres; any other unit is refused.
inline RasterUnits projection_units(const Text& text) {
  const Projection projection = read_projection(text);
  if (projection.metres_per_unit == 1) return projection.units;
  throw FileError{text.name, "the raster is in " + projection.unit_name() + "; reproject it to metres"};
}

/// The .prj that we write for degrees, and the start of that for a unit of length.
inline constexpr std::string_view our_globe =
    R"(GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],)"
    R"(PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]])";
inline constexpr std::string_view our_plane = R"(LOCAL_CS["The x and y of seisfield's data",UNIT[)";

}  // namespace detail

/// Whether a raster's .prj is other than one that write_esri_ascii writes, which will then leave it alone.
inline bool has_foreign_projection(const std::filesystem::path& raster) {
  const auto file = projection_beside(raster);
  if (!file) return false;
  try {
    const std::string content = read_text(*file).content;
    return detail::trim(content) != detail::our_globe && !content.starts_with(detail::our_plane);
  } catch (const FileError&) {
    return true;  // not text, so not ours
  }
}

namespace detail {

inline void write_projection(const std::filesystem::path& path, const Raster& raster) {
  if (has_foreign_projection(path)) return;
  const auto file = std::filesystem::path{path}.replace_extension(".prj");
  const Projection projection{raster.units(), raster.metres_per_unit()};
  if (projection.units == RasterUnits::degrees) {
    write_file(file, our_globe);
  } else if (projection.metres_per_unit != 1) {
    write_file(file, message(our_plane, '"', projection.unit_name(), "\",",
                             format_number(projection.metres_per_unit), "]]"));
  } else {
    std::error_code absent;
    std::filesystem::remove(file, absent);  // it described the raster that this replaces
  }
}

}  // namespace detail

struct EsriAsciiOptions {
  bool keep_projection = false;  ///< Neither write nor remove a .prj.
};

/// Writes a raster, with digits that read back exactly. One in degrees gets a .prj file beside it that says
/// WGS 84, and one in feet or the like a .prj that names only its unit; but see has_foreign_projection. Cells
/// that are not square are written with GDAL's dx and dy, which ArcGIS does not read.
inline void write_esri_ascii(const std::filesystem::path& path, const Raster& raster,
                             const EsriAsciiOptions& options = {}) {
  const Grid<2>& grid = raster.grid();
  const Eigen::VectorXd& values = raster.values();
  double no_data = -9999;
  while ((values.array() == no_data).any()) no_data = 10 * no_data - 9;
  detail::require(!values.array().isInf().any(), "a raster cannot hold an infinite value");
  const Point<2> corner = grid.origin() - grid.spacing() / 2;
  const std::string dx = format_number(grid.spacing().x());
  const std::string dy = format_number(grid.spacing().y());
  OutputFile file{path};
  file.write(detail::message("ncols ", grid.shape()[0], "\nnrows ", grid.shape()[1], "\nxllcorner ",
                             format_number(corner.x()), "\nyllcorner ", format_number(corner.y()),
                             dx == dy ? "\ncellsize " + dx : "\ndx " + dx + "\ndy " + dy, "\nNODATA_value ",
                             format_number(no_data), "\n"));
  std::string line;
  for (Index row = grid.shape()[1] - 1; row >= 0; --row) {
    line.clear();
    for (Index column = 0; column < grid.shape()[0]; ++column) {
      const double value = values[grid.site({column, row})];
      line.append(format_number(std::isnan(value) ? no_data : value)) += ' ';
    }
    line.back() = '\n';
    file.write(line);
  }
  if (!options.keep_projection) detail::write_projection(path, raster);
  file.commit();
}

/// Reads a raster from text, whose units the format does not state.
inline Raster read_esri_ascii(const Text& text, RasterUnits units) {
  constexpr std::array<std::string_view, 10> keys{"ncols",     "nrows",       "xllcorner", "yllcorner",
                                                  "xllcenter", "yllcenter",   "cellsize",  "dx",
                                                  "dy",        "nodata_value"};
  detail::WordReader words{text};
  std::map<std::string, double> header{};
  std::string_view word = words.next();
  for (; std::find(keys.begin(), keys.end(), detail::lower_case(word)) != keys.end(); word = words.next()) {
    if (!header.emplace(detail::lower_case(word), words.number(words.next())).second) {
      throw words.error("the header gives " + detail::lower_case(word) + " twice");
    }
  }
  const Grid<2> grid = detail::esri_grid(header, words);
  if (grid.size() > std::ssize(text.content) / 2) {
    throw words.error(
        detail::message("the header promises ", grid.size(), " values, more than the file can hold"));
  }
  const double no_data = header.emplace("nodata_value", -9999).first->second;
  Eigen::VectorXd values(grid.size());
  const auto [columns, rows] = grid.shape();
  for (Index i = 0; i < grid.size(); ++i, word = words.next()) {
    if (word.empty())
      throw words.error(detail::message("the file ends after ", i, " of ", grid.size(), " values"));
    const double value = words.number(word);
    // A raster of floats may give its marker, such as -3.4028235e38, to other digits in the header.
    constexpr double beyond_data = 1e30, six_digits = 1e-5;
    const bool is_marker =
        value == no_data || (std::abs(no_data) > beyond_data && std::abs(value / no_data - 1) < six_digits);
    if (std::isinf(value) && !is_marker) throw words.error(detail::excerpt(word) + " is not a finite number");
    values[grid.site({i % columns, rows - 1 - i / columns})] = is_marker ? NAN : value;
  }
  if (!word.empty())
    throw words.error(detail::message("there are more than the header's ", grid.size(), " values"));
  return {grid, std::move(values), units};
}

/// Reads a raster in metres or degrees: as the .prj file beside it says, or `assumed` if there is none.
inline Raster read_esri_ascii(const std::filesystem::path& path, RasterUnits assumed = RasterUnits::metres) {
  const Text text = read_text(path);
  const auto file = projection_beside(path);
  return read_esri_ascii(text, file ? detail::projection_units(read_text(*file)) : assumed);
}

/// The same in any unit of length, in which its grid then stays.
inline Raster read_esri_ascii_in_own_unit(const std::filesystem::path& path, const Projection& assumed = {}) {
  const Text text = read_text(path);
  const auto file = projection_beside(path);
  const Projection projection = file ? read_projection(read_text(*file)) : assumed;
  const Raster raster = read_esri_ascii(text, projection.units);
  return {raster.grid(), raster.values(), projection.units, projection.metres_per_unit};
}

}  // namespace seisfield
