// What a .prj file says of a map's coordinates: degrees, or which unit of length.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <numbers>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include <seisfield/core/raster.hpp>
#include <seisfield/io/detail/well_known_text.hpp>
#include <seisfield/io/number.hpp>
#include <seisfield/io/units.hpp>

namespace seisfield {

/// The unit of a map's two coordinates.
struct Projection {
  RasterUnits units = RasterUnits::metres;
  double metres_per_unit = 1;  ///< 1 for degrees.

  /// "degrees", "metres", "feet", "US feet", "kilometers" or "units of 0.2 m".
  [[nodiscard]] std::string unit_name() const {
    if (units == RasterUnits::degrees) return "degrees";
    constexpr double printed = 1e-7;  // files round a unit to 7 digits; the two feet differ in the sixth
    using Named = std::pair<const char*, double>;
    for (const auto& [name, size] :
         {Named{"metres", 1}, {"feet", 0.3048}, {"US feet", 1200.0 / 3937}, {"kilometers", 1e3}}) {
      if (std::abs(metres_per_unit / size - 1) < printed) return name;
    }
    return detail::message("units of ", metres_per_unit, " m");
  }
};

namespace detail {

/// Reads the three usual forms, in lower case. The unit of heights does not matter.
class ProjectionReader {
 public:
  explicit ProjectionReader(const Text& text) : name_{text.name}, text_{lower_case(text.content)} {}

  [[nodiscard]] Projection read() const {
    if (const auto tree = parse_well_known_text(text_)) return of_system(*tree);
    const std::vector<std::string_view> words = split_words(text_, " \t\n");
    if (!words.empty() && words[0] == "projection") return of_keywords(words);
    return of_proj_string(words);
  }

 private:
  static constexpr Projection degrees{RasterUnits::degrees};

  [[nodiscard]] FileError unknown(std::string_view what) const {
    return {name_, message(what,
                           " is not understood; give the well-known text of a system in degrees or "
                           "in a unit of length")};
  }

  [[nodiscard]] Projection plane(std::optional<double> metres, std::string_view spelling) const {
    if (!metres || *metres <= 0) throw unknown("the unit " + excerpt(spelling));
    return {RasterUnits::metres, *metres};
  }

  [[nodiscard]] Projection plane(std::string_view unit_name) const {
    const auto unit = parse_unit(unit_name == "us-ft" ? "usft" : unit_name);
    const bool is_length = unit && unit->quantity == Quantity::length;
    return plane(is_length ? std::optional{unit->to_si} : std::nullopt, unit_name);
  }

  /// Cylinders about the equator stretch distances by 1 / cos(latitude), which is 41% at 45 degrees.
  void require_true_distances(std::string_view method) const {
    const std::string key = without_punctuation(method);
    const auto starts = [&](std::string_view word) { return key.starts_with(word); };
    const bool web = starts("webmerc") || starts("popularvisualisation") || starts("mercatorauxiliary");
    constexpr std::array others{"merc",
                                "eqc",
                                "cea",
                                "mill",
                                "platecarree",
                                "equirectangular",
                                "equidistantcylindrical",
                                "cylindricalequalarea",
                                "lambertcylindrical"};
    if (!web && std::none_of(others.begin(), others.end(), starts)) return;
    throw FileError{name_, message("the map is in ", web || starts("merc") ? "Web Mercator or Mercator" : key,
                                   ", whose metres are stretched; reproject it to UTM or to degrees")};
  }

  static std::string without_punctuation(std::string_view text) {
    std::string key{text};
    std::erase_if(key, [](char c) { return !is_letter(c); });
    return key;
  }

  /// WKT 1 gives the unit after the system's other parts, and WKT 2 may give it with each axis.
  [[nodiscard]] const WktNode& unit_of(const WktNode& system) const {
    const WktNode* unit = system.child({"unit", "lengthunit", "angleunit"});
    if (const WktNode* axis = system.child({"axis"}); axis && !unit)
      unit = axis->child({"unit", "lengthunit", "angleunit"});
    if (!unit || unit->values.size() < 2) throw unknown("a system without a unit");
    return *unit;
  }

  [[nodiscard]] Projection of_system(const WktNode& tree) const {
    const WktNode* system = &tree;
    // The horizontal system comes first in each of these wrappers.
    while (system->is({"compd_cs", "compoundcrs", "boundcrs", "sourcecrs"}) && !system->children.empty())
      system = system->children.data();
    if (system->is({"geogcs", "geogcrs", "geographiccrs", "geodcrs", "geodeticcrs"}))
      return of_globe(*system);
    if (!system->is({"projcs", "projcrs", "projectedcrs", "local_cs", "engcrs", "engineeringcrs"}))
      throw unknown(excerpt(system->keyword));
    const WktNode* conversion = system->child({"conversion"});
    const WktNode* method = (conversion ? conversion : system)->child({"projection", "method"});
    if (method && !method->values.empty()) require_true_distances(method->values[0]);
    const WktNode& unit = unit_of(*system);
    return plane(parse_number(unit.values[1]), unit.values[0]);
  }

  [[nodiscard]] Projection of_globe(const WktNode& system) const {
    const WktNode& unit = unit_of(system);
    constexpr double printed = 1e-4;  // a degree in radians may be rounded; a grad is 10% less
    if (std::abs(parse_number(unit.values[1]).value_or(0) * 180 / std::numbers::pi - 1) > printed)
      throw unknown("the unit " + excerpt(unit.values[0]));
    const WktNode* meridian = system.child({"primem", "primemeridian"});
    if (meridian && meridian->values.size() > 1 && parse_number(meridian->values[1]) != 0)
      throw unknown("the prime meridian " + excerpt(meridian->values[0]));
    return degrees;
  }

  /// ArcInfo: "Projection UTM", "Units METERS".
  [[nodiscard]] Projection of_keywords(const std::vector<std::string_view>& words) const {
    const auto after = [&](std::string_view key, std::string_view otherwise) {
      const auto found = std::find(words.begin(), words.end(), key);
      return words.end() - found < 2 ? otherwise : found[1];
    };
    const std::string_view method = after("projection", "");
    const std::string_view unit = after("units", method == "geographic" ? "dd" : method == "utm" ? "m" : "");
    if (method == "geographic" && unit == "dd") return degrees;
    require_true_distances(method);
    if (const auto per_metre = parse_number(unit); per_metre > 0)
      return plane(1 / per_metre.value_or(1), unit);
    return plane(unit == "feet" ? "us-ft" : unit);  // ArcInfo's foot is the survey foot
  }

  /// "+proj=utm +zone=11 +units=m", or a code of EPSG whose meaning needs no table.
  [[nodiscard]] Projection of_proj_string(const std::vector<std::string_view>& words) const {
    const auto value = [&](std::string_view key) -> std::optional<std::string_view> {
      for (std::string_view word : words) {
        if (word.starts_with('+')) word.remove_prefix(1);
        if (word.starts_with(key)) return word.substr(key.size());
      }
      return std::nullopt;
    };
    const std::string_view method = value("proj=").value_or("");
    if (method.empty()) return of_code(value("init=epsg:").value_or(value("epsg:").value_or("")));
    if (method == "geocent" || method == "cart" || method == "ob_tran" || method == "pipeline")
      throw unknown(excerpt(method));
    if (method.starts_with("lon") || method.starts_with("lat")) {
      const std::string_view meridian = value("pm=").value_or("greenwich");
      if (meridian == "greenwich" || parse_number(meridian) == 0) return degrees;
      throw unknown("the prime meridian " + excerpt(meridian));
    }
    require_true_distances(method);
    if (const auto metres = value("to_meter=")) return plane(parse_number(*metres), *metres);
    return plane(value("units=").value_or("m"));
  }

  [[nodiscard]] Projection of_code(std::string_view code) const {
    if (code == "4326") return degrees;
    if (code == "3857") require_true_distances("webmerc");
    const double number = parse_number(code).value_or(0);
    const auto is_utm = [&](double zone_0) { return number > zone_0 && number <= zone_0 + 60; };
    if (is_utm(32600) || is_utm(32700)) return {};  // on WGS 84, north and south
    throw unknown(code.empty() ? "the projection" : "the bare code " + excerpt(code));
  }

  std::string name_, text_;
};

}  // namespace detail

/// Reads well-known text (1 or 2), a PROJ string or ArcInfo's keywords. Anything else is a FileError, and so
/// is a projection that stretches distances, such as Web Mercator.
inline Projection read_projection(const Text& text) { return detail::ProjectionReader{text}.read(); }

/// The .prj file of a raster, if it has one.
inline std::optional<std::filesystem::path> projection_beside(std::filesystem::path raster) {
  for (const char* extension : {".prj", ".PRJ"}) {
    if (std::error_code unknown; std::filesystem::exists(raster.replace_extension(extension), unknown))
      return raster;
  }
  return std::nullopt;
}

}  // namespace seisfield
