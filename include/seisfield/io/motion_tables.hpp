// Tables that describe the motions of a study: a suite of records, a Fourier spectrum, a target spectrum.
#pragma once

#include <algorithm>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <seisfield/io/channel.hpp>
#include <seisfield/io/detail/layer_formats.hpp>
#include <seisfield/io/table.hpp>

namespace seisfield {

struct SuiteEntry {
  std::filesystem::path file;
  double scale = 1;
  std::string name;  ///< The table's, or else its cell for the file.
};

namespace detail {

inline constexpr std::string_view suite_file_names = "file|filename|file name|path|record|motion";

/// A list without a header gets one. The names of a plain list may hold spaces, so commas end them.
inline Text as_suite_table(Text text) {
  const std::vector<std::string_view> lines = split_lines(text.content);
  const auto first = std::ranges::find_if_not(lines, is_remark);
  if (first == lines.end()) return text;
  const auto is_header = [](std::string_view line) {
    return std::ranges::any_of(split_words(line, ",;\t \""), [](std::string_view word) {
      return std::ranges::count(split_words(suite_file_names, "|"), lower_case(word)) > 0;
    });
  };
  const bool has_header = std::ranges::any_of(lines, [&](std::string_view line) {
    return !is_remark(line) && is_header(line) && line.find('.') == std::string_view::npos;
  });
  const bool has_cells = text.content.find_first_of(",;\t") != std::string::npos;
  if (has_header && (has_cells || split_words(*first).size() > 1)) return text;
  Text table{text.name, has_header ? "" : has_cells ? "file,scale\n" : "file,\n"};
  for (const std::string_view line : lines)
    table.content += message(line, has_cells || is_remark(line) ? "\n" : ",\n");
  return table;
}

}  // namespace detail

/// A table of records, or a list of them without a header, each with a scale or none, as Strata keeps it.
inline Table read_suite_table(const std::filesystem::path& path) {
  return Table{detail::as_suite_table(read_text(path))};
}

/// The columns file, and optionally scale and name. A relative path is sought in `folder`, which is usually
/// the table's own, and then from the working directory.
inline std::vector<SuiteEntry> read_suite(const Table& table, const std::filesystem::path& folder) {
  constexpr Column file{detail::suite_file_names, Quantity::as_written};
  constexpr Column scale{"scale|scale factor|scaling|scaling factor|factor|sf", Quantity::as_written};
  constexpr Column name{"name|id|label", Quantity::as_written};
  if (table.rows() == 0 || !table.has(file))
    throw FileError{
        table.name(),
        "a suite needs the header file, or file,scale, and a row for each record, whose scale is a number"};
  const std::vector<std::string> files = table.texts(file),
                                 names = table.has(name) ? table.texts(name) : files;
  std::vector<SuiteEntry> suite;
  for (Index row = 0; row < table.rows(); ++row) {
    std::string cell = files[row];
    std::ranges::replace(cell, '\\', '/');  // as Windows saved it
    const std::filesystem::path given{std::u8string{cell.begin(), cell.end()}};
    std::error_code unreachable;
    const bool is_beside = std::filesystem::is_regular_file(folder / given, unreachable);
    if (!is_beside && !std::filesystem::is_regular_file(given, unreachable))
      throw table.error(row, "there is no file " + detail::excerpt(files[row]));
    const double factor = table.has(scale) ? table.select({row}).numbers_or(scale, 1)[0] : 1;
    if (factor == 0) throw table.error(row, "the scale is 0, which leaves no motion");
    suite.push_back(
        {is_beside ? folder / given : given, factor, names[row].empty() ? files[row] : names[row]});
  }
  return suite;
}

/// Values against ascending frequencies in Hz, or periods in s.
struct SpectrumTable {
  Eigen::VectorXd abscissa, values;
};

namespace detail {

/// The column that `options` names, or that has a usual name; in a table of two columns, the other one.
inline Column spectrum_column(const Table& table, const Column& axis, const RecordOptions& options,
                              std::string_view usual, std::string& name) {
  if (!table.has_header() && table.width() != 2)
    throw table.error(0, "a spectrum without a header must have two columns");
  if (!table.has_header()) return {"", Quantity::unconverted, 1};
  const std::vector<std::string> header = table.header();
  name = options.column.empty() ? std::string{usual} : options.column;
  if (options.column.empty() && table.width() == 2) name = header[1 - table.find(axis).value_or(0)];
  for (std::size_t i = 0; i < header.size(); ++i)
    name = options.column == std::to_string(i + 1) ? header[i] : name;
  return {name, Quantity::unconverted};
}

inline double given_unit(const Table& table, const RecordOptions& options, std::string_view example) {
  if (options.unit) return si_factor(*options.unit);
  throw MissingRecordOption{table.name(), message("its header gives no unit, as ", example, " would"),
                            MissingRecordOption::Option::unit};
}

/// In ascending order, with a bad row blamed on its line.
inline SpectrumTable sorted_spectrum(const Table& table, const Eigen::VectorXd& abscissa,
                                     const Eigen::VectorXd& values, double unit) {
  std::vector<Index> order(table.rows());
  for (Index row = 0; row < table.rows(); ++row) {
    if (!(abscissa[row] >= 0 && values[row] >= 0))
      throw table.error(row, "a spectrum has no negative numbers");
    order[row] = row;
  }
  std::ranges::stable_sort(order, {}, [&](Index row) { return abscissa[row]; });
  SpectrumTable spectrum{abscissa, values};
  for (Index i = 0; i < table.rows(); ++i) {
    spectrum.abscissa[i] = abscissa[order[i]];
    spectrum.values[i] = unit * values[order[i]];
    if (i > 0 && spectrum.abscissa[i] == spectrum.abscissa[i - 1])
      throw table.error(order[i], message(abscissa[order[i]], " is listed twice"));
  }
  return spectrum;
}

}  // namespace detail

/// Fourier amplitudes of acceleration in m/s, from the columns frequency and fourier_amplitude. The header
/// gives the unit (g s, m/s, cm/s), or else `options.unit` gives that of the acceleration.
inline SpectrumTable read_fourier_spectrum(const Table& table, const RecordOptions& options = {}) {
  const Column axis = columns::frequency.or_at(0);
  const Eigen::VectorXd frequencies = table.numbers(axis);
  std::string name;
  const Column column = detail::spectrum_column(
      table, axis, options, "fourier amplitude|fourier amplitude gs|fas|fas gs|amplitude|amplitude gs", name);
  const Eigen::VectorXd values = table.numbers(column);
  const Heading heading = table.heading(column);
  // The table's own units lack products such as g s, so one may be left as the last word of the name.
  const std::size_t last_word = heading.text.find_last_of("_ ") + 1;
  std::string spelled =
      detail::lower_case(heading.unit_text.empty() ? heading.text.substr(last_word) : heading.unit_text);
  std::erase_if(spelled, [](char c) { return std::string_view{" _-*."}.find(c) != std::string_view::npos; });
  double unit = 0;
  if (spelled == "gs" || spelled == "gsec") {
    unit = standard_gravity;
  } else if (spelled == "gals" || spelled == "cms") {
    unit = 0.01;
  } else if (heading.unit && heading.unit->quantity == Quantity::velocity) {
    unit = heading.unit->to_si;
  } else if (heading.unit_text.empty()) {
    unit = detail::given_unit(table, options, "fourier_amplitude_gs");
  } else {
    throw FileError{table.name(), "Fourier amplitudes are in g s, m/s or cm/s, not in " +
                                      detail::excerpt(heading.unit_text)};
  }
  return detail::sorted_spectrum(table, frequencies, values, unit);
}

/// Pseudo-spectral acceleration in m/s^2 by period, from the columns period (or frequency) and psa.
inline SpectrumTable read_target_spectrum(const Table& table, const RecordOptions& options = {}) {
  const bool by_frequency = table.has(columns::frequency) && !table.has(columns::period);
  const Column axis = by_frequency ? columns::frequency : columns::period.or_at(0);
  Eigen::VectorXd periods = table.numbers(axis);
  std::string name;
  Column column =
      detail::spectrum_column(table, axis, options, "psa|sa|spectral acceleration|target|input psa", name);
  const bool has_unit = !table.heading(column).unit_text.empty();
  if (has_unit) column.quantity = Quantity::acceleration;
  const Eigen::VectorXd values = table.numbers(column);
  for (Index row = 0; row < table.rows(); ++row) {
    if (values[row] == 0 || (by_frequency && periods[row] == 0))
      throw table.error(row, "a target spectrum has no 0 here");
    if (by_frequency) periods[row] = 1 / periods[row];
  }
  return detail::sorted_spectrum(table, periods, values,
                                 has_unit ? 1 : detail::given_unit(table, options, "psa_g"));
}

}  // namespace seisfield
