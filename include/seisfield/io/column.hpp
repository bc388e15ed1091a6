#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include <seisfield/core/types.hpp>
#include <seisfield/io/units.hpp>

namespace seisfield {

/// A column to look for in a Table: `Column{"vs30"}`, `Column{"lag|distance", Quantity::length}`, or one of
/// the usual ones in `seisfield::columns`. It views `names`, which must outlive it.
struct Column {
  /// Names between bars, best first. Case, punctuation and a unit after the name do not matter.
  std::string_view names;
  Quantity quantity = Quantity::any;
  /// Its place, from 0, in a table that has no header; -1 if it needs a name.
  Index position = -1;

  /// The same column, taken from `place` when the table has no header.
  [[nodiscard]] constexpr Column or_at(Index place) const { return {names, quantity, place}; }
};

/// Columns under the names that they usually have.
namespace columns {

inline constexpr Column longitude{
    "longitude|lon|long|lng|station longitude|station lon|site longitude|site lon|sta lon|sta long|stlo",
    Quantity::angle};
inline constexpr Column latitude{
    "latitude|lat|station latitude|station lat|site latitude|site lat|sta lat|stla", Quantity::angle};
inline constexpr Column x{"x|easting|east|utm x|x utm|utm e|utm easting|x coord|x coordinate",
                          Quantity::length};
inline constexpr Column y{"y|northing|north|utm y|y utm|utm n|utm northing|y coord|y coordinate",
                          Quantity::length};
inline constexpr Column station{
    "station|station id|station code|station name|sta|site|site id|code|name|id|custom site id",
    Quantity::as_written};
inline constexpr Column event{"event|event id|eqid|evid|earthquake|earthquake id", Quantity::as_written};
inline constexpr Column thickness{"thickness|thk|thick|layer thickness|h|dz", Quantity::length};
inline constexpr Column depth{"depth|dept|z|md|measured depth", Quantity::length};
inline constexpr Column vs{"vs|shear wave velocity|s wave velocity|shear velocity|vel s|velocity|vel",
                           Quantity::velocity};
inline constexpr Column vp{"vp|p wave velocity|compressional velocity|vel p", Quantity::velocity};
inline constexpr Column vs30{"vs30", Quantity::velocity};
inline constexpr Column density{"density|rho|dens|mass density|rhob|unit weight|unit wt", Quantity::density};
inline constexpr Column damping{"damping|damping ratio|damp|xi|dmin", Quantity::ratio};
inline constexpr Column strain{"strain|shear strain|gamma", Quantity::ratio};
inline constexpr Column time{"time|t", Quantity::time};
inline constexpr Column period{"period|t", Quantity::time};
inline constexpr Column frequency{"frequency|freq|f", Quantity::frequency};
inline constexpr Column acceleration{"acceleration|accel|acc|a", Quantity::acceleration};

}  // namespace columns

/// A cell of a table's header, taken apart.
struct Heading {
  std::string text;          ///< As written: "Vs (ft/s)"
  std::string key;           ///< Without case and punctuation: "vsfts"
  std::string stem;          ///< The same of the text before its unit: "vs"
  std::string unit_text;     ///< "ft/s"
  std::optional<Unit> unit;  ///< If unit_text spells a known one.
};

namespace detail {

/// Longer text is prose, in which no unit is sought.
inline constexpr std::size_t longest_heading = 200;

/// A name without case and punctuation. A decimal point stays, for "z_0.1" is not "z_01".
inline std::string column_key(std::string_view name) {
  std::string key;
  for (std::size_t i = 0; i < name.size(); ++i) {
    const char c = name[i];
    const bool in_number = i > 0 && i + 1 < name.size() && is_digit(name[i - 1]) && is_digit(name[i + 1]);
    if (is_letter(c) || is_digit(c) || !is_ascii(c))
      key += to_lower(c);
    else if (in_number)
      key += '.';
  }
  return key;
}

inline std::string_view without_brackets(std::string_view text) {
  const bool bracketed = text.size() > 1 && ((text.front() == '(' && text.back() == ')') ||
                                             (text.front() == '[' && text.back() == ']'));
  return bracketed ? trim(text.substr(1, text.size() - 2)) : text;
}

/// Takes "m", and also "m below ground" and "UTM 11, m".
inline void set_unit(Heading& heading, std::string_view spelling) {
  if (spelling.empty() || spelling == "-" || spelling == "1") return;
  heading.unit_text = spelling;
  heading.unit = parse_unit(spelling);
  const auto words = split_words(spelling, " ,");
  if (heading.unit || words.size() < 2 || spelling.find('/') != std::string_view::npos) return;
  if (const auto first = parse_unit(words.front()); first && first->quantity == Quantity::length)
    heading.unit = first;
  else if (spelling.find(',') != std::string_view::npos || words.front() == "in")
    heading.unit = parse_unit(words.back());
}

}  // namespace detail

/// Finds the unit in "Vs (ft/s)", "Vs [ft/s]", "vs_fps", "Vs, ft/s", "Vs in ft/s" and "damping%".
inline Heading parse_heading(std::string_view text) {
  using detail::column_key;
  Heading heading{std::string{text}, column_key(text), column_key(text), {}, {}};
  if (text.size() > detail::longest_heading) return heading;
  if (const auto open = text.find_last_of("(["); open != std::string_view::npos && open > 0) {
    if (const auto inside = detail::without_brackets(text.substr(open)); inside.size() < text.size() - open) {
      heading.stem = column_key(text.substr(0, open));
      detail::set_unit(heading, inside);
      return heading;
    }
  }
  for (std::size_t i = 1; i < text.size(); ++i) {
    const bool after_separator = std::string_view{" _,./-:\n"}.find(text[i - 1]) != std::string_view::npos;
    const bool is_sign = text[i] == '%' || text.substr(i).starts_with("\u00B0");
    if (i == 1 && !is_sign) continue;
    // sigma_f is a subscript; feet are _ft or (F).
    if (detail::equal_ignoring_case(text.substr(i), "f")) break;
    if ((after_separator || is_sign) && parse_unit(text.substr(i))) {
      std::string_view stem = text.substr(0, i);
      if (stem.ends_with(" in ") || stem.ends_with("_in_")) stem.remove_suffix(3);
      heading.stem = column_key(stem);
      detail::set_unit(heading, text.substr(i));
      break;
    }
  }
  return heading;
}

namespace detail {

/// Whether this is the name of one of the usual columns, which marks its row as the header.
inline bool is_usual_heading(std::string_view text) {
  const std::string stem = parse_heading(text).stem;
  for (const Column& usual : {columns::longitude, columns::latitude, columns::x, columns::y, columns::station,
                              columns::event, columns::thickness, columns::depth, columns::vs, columns::vp,
                              columns::vs30, columns::density, columns::damping, columns::strain,
                              columns::time, columns::period, columns::frequency, columns::acceleration}) {
    for (const auto name : split_words(usual.names, "|")) {
      if (column_key(name) == stem) return true;
    }
  }
  return false;
}

}  // namespace detail
}  // namespace seisfield
