// Layered models in other programs' forms, rewritten as tables. Every line keeps its number, for errors.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <seisfield/core/types.hpp>
#include <seisfield/io/number.hpp>
#include <seisfield/io/text.hpp>

namespace seisfield::detail {

inline bool is_remark(std::string_view line) { return trim(line).empty() || trim(line).front() == '#'; }

/// The numbers of a line; none unless every word is one.
inline std::vector<double> numbers_in(std::string_view line) {
  std::vector<double> numbers;
  for (const std::string_view word : split_words(line)) {
    const std::optional<double> number = parse_number(word);
    if (!number) return {};
    numbers.push_back(*number);
  }
  return numbers;
}

inline bool is_layer_count(const std::vector<double>& numbers) {
  return numbers.size() == 1 && numbers[0] >= 1 && numbers[0] == std::floor(numbers[0]);
}

/// Geopsy's models: the number of layers, then for each its thickness, Vp, Vs, density, and perhaps two Q.
inline std::optional<Text> from_geopsy(const Text& text) {
  const std::vector<std::string_view> lines = split_lines(text.content);
  const auto first = std::ranges::find_if_not(lines, is_remark);
  if (first == lines.end() || !is_layer_count(numbers_in(*first))) return std::nullopt;
  const auto second = std::find_if_not(first + 1, lines.end(), is_remark);
  const std::size_t width = second == lines.end() ? 0 : numbers_in(*second).size();
  if (width != 4 && width != 6) return std::nullopt;

  Text table{text.name, {}};
  double left = 0;
  Index model = -1, number = 0;
  for (const std::string_view line : lines) {
    const std::vector<double> cells = numbers_in(line);
    const auto refuse = [&](const auto&... cause) { throw FileError{text.name, number, message(cause...)}; };
    if (++number; is_remark(line)) {
    } else if (left == 0) {
      if (!is_layer_count(cells))
        refuse("a model of Geopsy's starts with its number of layers, not with ", excerpt(line));
      left = cells[0];
      if (++model == 0)
        table.content += message("model,thickness_m,vp_mps,vs_mps,density_kgm3", width == 6 ? ",qs" : "");
    } else {
      if (cells.size() != width)
        refuse("a layer of model ", model, " needs ", width, " numbers, and has ", excerpt(line));
      // The half-space's thickness means nothing. Versions write Qp and Qs in opposite orders; Qs is the
      // less.
      table.content += message(model, ",", format_number(--left == 0 ? 0 : cells[0]));
      for (std::size_t i = 1; i < 4; ++i) table.content += "," + format_number(cells[i]);
      if (width == 6) table.content += "," + format_number(std::min(cells[4], cells[5]));
    }
    table.content += '\n';
  }
  if (left > 0)
    throw FileError{text.name, message("it ends ", left, " layers before the end of model ", model)};
  return table;
}

/// NIED's table for a KiK-net station: a header and units set apart by spaces, over rows with commas.
inline std::optional<Text> from_nied(const Text& text) {
  const std::vector<std::string_view> lines = split_lines(text.content);
  const auto header = std::ranges::find_if_not(lines, is_remark);
  const auto is = [&](auto line, const std::vector<std::string_view>& words) {
    return line < lines.end() && std::ranges::equal(split_words(*line), words, equal_ignoring_case);
  };
  if (!is(header, {"No", "Thickness", "Depth", "Vp", "Vs"})) return std::nullopt;
  const auto units = std::find_if_not(header + 1, lines.end(), is_remark);
  if (!is(units, {"(m)", "(m)", "(m/s)", "(m/s)"})) return std::nullopt;

  Text table{text.name, std::string(units - lines.begin(), '\n') + "thickness_m,vp_mps,vs_mps\n"};
  double depth = 0;
  for (auto line = units + 1; line < lines.end(); ++line, table.content += '\n') {
    if (is_remark(*line)) continue;
    const auto refuse = [&](const auto&... cause) {
      throw FileError{text.name, line - lines.begin() + 1, message(cause...)};
    };
    const std::vector<std::string_view> cells = split_words(*line, ", \t");
    if (cells.size() != 5 && cells.size() != 3)
      refuse("a row of NIED's table has five cells, and this is ", excerpt(*line));
    const bool is_base = cells.size() == 3 || cells[1].starts_with("--");
    if (!is_base) {
      constexpr double rounding = 0.051;  // m
      const double thickness = parse_number(cells[1]).value_or(NAN),
                   bottom = parse_number(cells[2]).value_or(NAN);
      if (!(std::abs(depth + thickness - bottom) <= rounding))
        refuse("a layer of ", excerpt(cells[1]), " m that starts at ", depth, " m cannot end at ",
               excerpt(cells[2]));
      depth = bottom;
    }
    table.content += message(is_base ? "0" : cells[1], ",", cells.end()[-2], ",", cells.back());
  }
  return table;
}

}  // namespace seisfield::detail
