// The sonic curve of a LAS file or a table, as slowness against depth.
#pragma once

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <seisfield/io/las.hpp>
#include <seisfield/io/table.hpp>
#include <seisfield/io/units.hpp>

namespace seisfield {

/// Which curve to read. By default, the P-wave slowness or velocity under any of its usual names, or else a
/// table's Vs.
struct SonicCurveOptions {
  /// A mnemonic or column, such as "DTS". "DT:2" is the second curve of that name in a LAS file.
  std::string curve{};
  /// For a curve that states none, such as "us/ft". A velocity column of a table is in m/s.
  std::string unit{};
};

struct SonicCurve {
  std::string curve;         ///< Its name in the file.
  Eigen::VectorXd depth;     ///< m, in the file's order
  Eigen::VectorXd slowness;  ///< s/m; NaN where there is no value
  Index nulls = 0;           ///< Empty cells, and the NULL that the file declares.
  Index undeclared_nulls = 0;
  std::string undeclared_null;  ///< The first of those as written, such as "-9999".

  std::string unit{};                 ///< Of the curve as the file writes it; empty if it states none.
  std::optional<Unit> depth_unit{};   ///< The file's. A table that states none is taken to be in m.
  std::vector<std::string> unread{};  ///< The file's other curves or columns. Tell the user.
};

namespace detail {

inline constexpr std::string_view slowness_names =
    "dt|dtc|dtco|dtp|ac|dt4p|dtcomp|dtln|dtlf|dtl|dt24|son|sonic|slowness|slow";
inline constexpr std::string_view sonic_velocity_names = "vp|p wave velocity|pvel|velp|velocity|vel";

inline std::string curve_list(const std::vector<std::string>& names) {
  constexpr std::size_t most_listed = 60;  // more than a composite log has
  std::string text;
  for (std::size_t i = 0; i < std::min(names.size(), most_listed); ++i) {
    text += (i > 0 ? ", " : "") + excerpt(names[i]);
  }
  return names.size() > most_listed ? text + "..." : text;
}

inline std::string no_sonic_curve(const SonicCurveOptions& choice, const std::vector<std::string>& names) {
  return "there is no " +
         (choice.curve.empty() ? "sonic curve, such as DT, DTC, AC or VP"
                               : "curve " + excerpt(choice.curve)) +
         "; the curves are " + curve_list(names);
}

/// Turns values as written into s/m.
inline void to_slowness(SonicCurve& log, std::optional<Unit> unit, const std::string& file, Index line) {
  if (!unit || (unit->quantity != Quantity::slowness && unit->quantity != Quantity::velocity)) {
    const std::string cause = excerpt(log.curve) +
                              (log.unit.empty() ? "" : " is in " + excerpt(log.unit) + ", and") +
                              " needs a unit of slowness or velocity, such as us/ft, us/m or m/s";
    throw line > 0 ? FileError{file, line, cause} : FileError{file, cause};
  }
  log.slowness *= unit->to_si;
  if (unit->quantity == Quantity::velocity) log.slowness = log.slowness.cwiseInverse();
}

inline std::optional<Unit> chosen_unit(const SonicCurveOptions& choice) {
  const auto unit = parse_unit(choice.unit);
  require(unit || choice.unit.empty(), "the unit is ", excerpt(choice.unit),
          "; it must be one like us/ft or km/s");
  return unit;
}

/// The curve that answers to a name and has values, or else an empty one, or null.
inline const LasCurve* las_curve_named(const LasFile& las, std::string_view name) {
  const LasCurve* found = nullptr;
  const auto is_empty = [](const LasCurve& curve) { return curve.values.array().isNaN().all(); };
  const std::string_view mnemonic = name.substr(0, name.find(':'));
  Index number = 0;
  for (const LasCurve& curve : las.curves) {
    if (!equal_ignoring_case(curve.mnemonic, mnemonic)) continue;
    if (mnemonic != name && message(mnemonic, ":", ++number) != name) continue;
    if (found == nullptr || is_empty(*found)) {
      found = &curve;
    } else if (!is_empty(curve)) {
      throw FileError{las.name, curve.line,
                      message("two curves are named ", excerpt(curve.mnemonic), "; choose one, as ",
                              excerpt(curve.mnemonic + ":1"), " or ", excerpt(curve.mnemonic + ":2"))};
    }
  }
  return found;
}

/// Version 1.2 allows a blank between the dot and the unit. What starts there with no letter is a value or a
/// code.
inline std::string las_unit(const LasItem& item) {
  const bool is_set_apart = item.unit.empty() && !item.value.empty();
  const std::string word = is_set_apart ? item.value.substr(0, item.value.find_first_of(" \t")) : item.unit;
  const bool is_value =
      is_set_apart ? is_ascii(word[0]) && !is_letter(word[0]) : parse_number(word, true).has_value();
  return is_value || is_missing_text(word) ? "" : word;
}

/// Whether the name or the unit of an index says that it grows upward.
inline bool is_height(std::string_view name, std::string_view unit) {
  const std::string key = lower_case(name);
  return key.starts_with("elev") || key.starts_with("alt") || key.starts_with("height") ||
         lower_case(unit).find("asl") != std::string::npos;
}

/// Whether STRT, STOP or STEP has the number that the index shows.
inline bool repeats_index(std::string_view name, double value, const Eigen::VectorXd& index) {
  constexpr double rounded = 0.1;  // far less than a foot differs from a metre
  const auto is = [=](double shown) { return value != 0 && std::abs(std::abs(shown / value) - 1) < rounded; };
  const Index last = index.size() - 1;
  if (name == "STEP") return last > 0 && is(index[1] - index[0]);
  return last >= 0 && is(index[name == "STRT" ? 0 : last]);
}

/// The unit of the first curve, or else that of STRT, STOP and STEP. Those that are stated must agree.
inline Unit las_depth_unit(const LasFile& las) {
  const LasCurve& index = las.curves.front();
  const std::string rule = "the first curve, " + excerpt(index.mnemonic) + ", must be a depth in M, F or FT";
  if (is_height(index.mnemonic, index.unit))
    throw FileError{las.name, index.line, rule + ", and it runs upward"};
  std::optional<Unit> found;
  const auto take = [&](const LasItem& item) {
    const std::string written = las_unit(item);
    if (written.empty()) return;
    const auto unit = parse_unit(written);
    const std::string stated = excerpt(item.mnemonic) + " is in " + excerpt(written);
    if (!unit || unit->quantity != Quantity::length)
      throw FileError{las.name, item.line, stated + "; " + rule};
    constexpr double same_unit = 1e-5;  // the survey foot and the international one differ by 2e-6
    if (found && std::abs(unit->to_si / found->to_si - 1) > same_unit) {
      throw FileError{las.name, item.line, stated + ", and the depths are also said to be in another unit"};
    }
    found = found.value_or(*unit);
  };
  take(index);
  for (const char* name : {"STRT", "STOP", "STEP"}) {
    const LasItem* const item = find_mnemonic(las.well, name);
    if (item == nullptr) continue;
    // A value that is not the data's own number has been converted, and says nothing of their unit.
    const auto value = parse_number(item->value, true);
    const auto unit = parse_unit(item->unit);
    if (found && unit && unit->quantity == Quantity::length && value &&
        !repeats_index(name, *value, index.values))
      continue;
    take(*item);
  }
  if (!found) throw FileError{las.name, index.line, rule};
  return *found;
}

/// A depth such as -999.25 is one if the log goes on around it. Far from all others, it marks a row without
/// one.
inline void drop_null_depths(SonicCurve& log, double to_si, std::optional<double> declared) {
  constexpr double longest_step = 10;  // m, of any log
  const auto is_null = [&](double depth) {
    const double written = std::round(100 * depth / to_si) / 100;  // nulls have two decimals at most
    return is_usual_null(written) || written == declared;
  };
  double top = std::numeric_limits<double>::infinity();
  double bottom = -top;
  for (const double depth : log.depth) {
    if (is_null(depth)) continue;
    top = std::min(top, depth);
    bottom = std::max(bottom, depth);
  }
  for (Index i = 0; i < log.depth.size(); ++i) {
    const bool is_apart =
        top <= bottom && (log.depth[i] < top - longest_step || log.depth[i] > bottom + longest_step);
    if (!is_apart || std::isnan(log.slowness[i])) continue;
    log.slowness[i] = std::numeric_limits<double>::quiet_NaN();
    ++log.nulls;
  }
}

/// Wells at different depths would be joined into one log that is neither.
inline void require_one_well(const Table& table) {
  const Column well{"well|well id|well name|wellbore|uwi|borehole|borehole id|hole|hole id",
                    Quantity::as_written};
  if (!table.has(well)) return;
  const std::vector<std::string> names = table.texts(well);
  std::string_view first;
  for (Index row = 0; row < table.rows(); ++row) {
    if (first.empty()) first = names[row];
    if (names[row].empty() || equal_ignoring_case(names[row], first)) continue;
    throw table.error(row, excerpt(table.heading(well).text) + " changes from " + excerpt(first) + " to " +
                               excerpt(names[row]) + "; give each well as a log of its own");
  }
}

}  // namespace detail

/// Throws a FileError that lists the curves if none is sonic.
inline SonicCurve read_sonic_curve(const LasFile& las, const SonicCurveOptions& choice = {}) {
  const std::string usual = detail::message(detail::slowness_names, "|", detail::sonic_velocity_names);
  const LasCurve* found = nullptr;
  for (const auto name : detail::split_words(choice.curve.empty() ? usual : choice.curve, "|")) {
    // An empty curve gives way to one further down the list.
    if (found != nullptr && !found->values.array().isNaN().all()) break;
    if (const LasCurve* const curve = detail::las_curve_named(las, name)) found = curve;
  }
  if (found == nullptr) {
    std::vector<std::string> names;
    names.reserve(las.curves.size());
    for (const LasCurve& curve : las.curves) names.push_back(curve.mnemonic);
    throw FileError{las.name, detail::no_sonic_curve(choice, names)};
  }

  const Unit depth_unit = detail::las_depth_unit(las);
  SonicCurve log{.curve = found->mnemonic,
                 .depth = las.curves.front().values * depth_unit.to_si,
                 .slowness = found->values,
                 .nulls = found->nulls,
                 .undeclared_nulls = found->undeclared_nulls,
                 .undeclared_null = found->undeclared_null,
                 .unit = detail::las_unit(*found),
                 .depth_unit = depth_unit};
  const auto stated = parse_unit(log.unit);
  detail::to_slowness(log, stated ? stated : detail::chosen_unit(choice), las.name, found->line);
  const LasItem* const null = find_mnemonic(las.well, "NULL");
  detail::drop_null_depths(log, depth_unit.to_si,
                           null != nullptr ? parse_number(null->value, true) : std::nullopt);
  for (const LasCurve& curve : las.curves) {
    if (&curve != found && &curve != las.curves.data()) log.unread.push_back(curve.mnemonic);
  }
  return log;
}

/// The same from a table, where values of -999 and below count as undeclared nulls.
inline SonicCurve read_sonic_curve(const Table& table, const SonicCurveOptions& choice = {}) {
  Column column{choice.curve.empty() ? detail::slowness_names : choice.curve, Quantity::as_written};
  if (choice.curve.empty() && !table.has(column)) column.names = detail::sonic_velocity_names;
  if (choice.curve.empty() && !table.has(column)) column.names = columns::vs.names;
  if (!table.has_header()) throw FileError{table.name(), "a log needs a header, such as depth_m,vp_mps"};
  if (!table.has(column)) throw FileError{table.name(), detail::no_sonic_curve(choice, table.header())};

  detail::require_one_well(table);
  if (const Heading depth = table.heading(columns::depth); detail::is_height(depth.stem, depth.unit_text)) {
    throw FileError{table.name(), detail::excerpt(depth.text) + " runs upward; a log needs depths"};
  }

  SonicCurve log{table.header()[*table.find(column)], table.numbers(columns::depth),
                 table.numbers_or(column, std::numeric_limits<double>::quiet_NaN())};
  log.nulls = log.slowness.array().isNaN().count();
  for (double& value : log.slowness) {
    constexpr double highest_null = -999;
    if (!(value <= highest_null)) continue;
    if (log.undeclared_nulls++ == 0) log.undeclared_null = format_number(value);
    value = std::numeric_limits<double>::quiet_NaN();
  }
  auto unit = table.unit(column) ? table.unit(column) : detail::chosen_unit(choice);
  for (const Column& velocity : {Column{detail::sonic_velocity_names}, columns::vs}) {
    if (unit || table.find(velocity) != table.find(column)) continue;
    static_cast<void>(table.numbers_or({column.names, Quantity::velocity}, 0));  // refuses an unknown unit
    unit = Unit{Quantity::velocity, 1};
  }
  log.unit = table.heading(column).unit_text;
  log.depth_unit = table.unit(columns::depth);
  detail::to_slowness(log, unit, table.name(), 0);
  detail::drop_null_depths(log, log.depth_unit.value_or(Unit{}).to_si, std::nullopt);
  log.unread = table.unread_columns();
  return log;
}

/// Reads a LAS file or a table.
inline SonicCurve read_sonic_curve(const std::filesystem::path& path, const SonicCurveOptions& choice = {}) {
  Text text = read_text(path);
  return is_las(text) ? read_sonic_curve(read_las(text), choice)
                      : read_sonic_curve(Table{std::move(text)}, choice);
}

}  // namespace seisfield
