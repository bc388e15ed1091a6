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

namespace seisfield {
namespace detail {

inline std::filesystem::path projection_file(std::filesystem::path raster) {
  return raster.replace_extension(".prj");
}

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
    if (count < 1 || count > 1e9 || count != std::floor(count)) {
      throw words.error(message(count_key, " is ", count, "; it must be a whole number from 1 to 1e9"));
    }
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

/// From well-known text, or ArcInfo's keywords. The unit of heights does not matter.
inline RasterUnits projection_units(const Text& projection) {
  std::string words = lower_case(projection.content);
  std::erase_if(words, [](char c) { return is_blank(c) || c == '\n'; });
  for (const char* heights : {"vertcs[", "vert_cs[", "vertcrs["})
    words.resize(std::min(words.find(heights), words.size()));
  const auto says = [&](std::string_view word) { return words.find(word) != std::string::npos; };
  const bool projected = says("projcs[") || says("projcrs[");
  if (!projected && (says("geogcs[") || says("geogcrs[") || says("projectiongeographic")))
    return RasterUnits::degrees;
  std::string unit = says("unitsfeet") && !says("unitsmeters") ? "feet" : "";
  // The last unit is that of the plane: UNIT["name", metres].
  if (const auto at = words.rfind("unit[\""); projected && at != std::string::npos) {
    const auto parts = split_words(std::string_view{words}.substr(at + 5), "\",]");
    if (parts.size() > 1 && parse_number(parts[1]) != 1) unit = parts[0];
  }
  if (unit.empty()) return RasterUnits::metres;
  const bool is_feet = unit.find("foot") != std::string::npos || unit.find("feet") != std::string::npos;
  throw FileError{projection.name,
                  "the raster is in " + (is_feet ? "feet" : excerpt(unit)) + "; reproject it to metres"};
}

}  // namespace detail

/// Writes a raster, with digits that read back exactly. One in degrees gets a .prj file beside it that says
/// WGS 84. Cells that are not square are written with GDAL's dx and dy, which ArcGIS does not read.
inline void write_esri_ascii(const std::filesystem::path& path, const Raster& raster) {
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
  if (raster.units() == RasterUnits::degrees) {
    write_file(detail::projection_file(path),
               R"(GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],)"
               R"(PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]])");
  } else {
    std::error_code absent;
    std::filesystem::remove(detail::projection_file(path),
                            absent);  // it described the raster that this replaces
  }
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
    const bool is_marker =
        value == no_data || (std::abs(no_data) > 1e30 && std::abs(value / no_data - 1) < 1e-5);
    if (std::isinf(value) && !is_marker) throw words.error(detail::excerpt(word) + " is not a finite number");
    values[grid.site({i % columns, rows - 1 - i / columns})] = is_marker ? NAN : value;
  }
  if (!word.empty())
    throw words.error(detail::message("there are more than the header's ", grid.size(), " values"));
  return {grid, std::move(values), units};
}

/// Reads a raster. Its units are those of the .prj file beside it, or `assumed` if there is none.
inline Raster read_esri_ascii(const std::filesystem::path& path, RasterUnits assumed = RasterUnits::metres) {
  const Text text = read_text(path);
  for (const char* extension : {".prj", ".PRJ"}) {
    const std::filesystem::path projection = std::filesystem::path{path}.replace_extension(extension);
    if (std::error_code unknown; std::filesystem::exists(projection, unknown))
      return read_esri_ascii(text, detail::projection_units(read_text(projection)));
  }
  return read_esri_ascii(text, assumed);
}

}  // namespace seisfield
