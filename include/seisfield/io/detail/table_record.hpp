// Records as columns of text.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <seisfield/io/detail/record_parts.hpp>
#include <seisfield/io/detail/record_titles.hpp>
#include <seisfield/io/table.hpp>

namespace seisfield::detail {

/// The share of a step by which rounding may move one: 1/256 s printed to three decimals is off by a quarter.
/// A lost or a doubled sample moves it by half or more.
inline constexpr double step_rounding = 0.4;

/// The same for a time, against an even clock.
inline constexpr double clock_rounding = 0.3;

/// The step of times that are even but for their rounding.
inline double even_time_step(const Table& table, const Eigen::VectorXd& times) {
  const Index last = times.size() - 1;
  if (last < 1) throw table.error(0, "a record needs at least 2 samples");
  const double step = (times[last] - times[0]) / static_cast<double>(last);
  const auto uneven = [&](Index i) {
    return table.error(
        i, message("the time goes from ", times[i - 1], " to ", times[i], " s; it must rise in even steps",
                   table.has_header() ? "" : ", or a header row must say what the columns are"));
  };
  for (Index i = 1; i <= last; ++i) {
    if (!(times[i] > times[i - 1])) throw uneven(i);
  }
  for (Index i = 1; i <= last; ++i) {
    if (!(std::abs(times[i] - times[i - 1] - step) < step_rounding * step)) throw uneven(i);
  }
  for (Index i = 1; i <= last; ++i) {
    if (std::abs(times[i] - times[0] - static_cast<double>(i) * step) > clock_rounding * step)
      throw uneven(i);
  }
  return parse_number(message(step)).value_or(step);  // nine digits, so that 0.01 is 0.01
}

/// A spreadsheet pads a title with delimiters, and it then passes for a header that names only the first
/// column. Such lines are blanked.
inline Text without_padded_titles(Text text) {
  constexpr int most_titles = 20;  // each costs a pass over the text
  for (int title = 0; title < most_titles; ++title) {
    const TableLayout layout = find_table_layout(text);
    const auto unnamed = [](const Heading& heading) { return heading.text.empty(); };
    if (layout.header.size() < 2 || layout.first_line == 0 ||
        !std::all_of(layout.header.begin() + 1, layout.header.end(), unnamed))
      break;
    const auto lines = split_lines(text.content);
    ScannedRow first;
    if (!RowScanner{lines[layout.first_line - 1], layout.delimiter}.next(first) || first.width() < 2) break;
    const std::string_view line = lines[layout.header_line - 1];
    text.content.erase(line.data() - text.content.data(), line.size());
  }
  return text;
}

/// Without a first row that gives the count of the others and their step.
inline Table without_count_row(const Table& table) {
  if (table.has_header() || table.width() != 2 || table.rows() < 3) return table;
  const Eigen::VectorXd first = table.select({0, 1, 2}).numbers(columns::time.or_at(0));
  if (first[0] <= first[1] || first[0] != std::floor(first[0]) || first[0] < 2 || first[2] <= first[1])
    return table;
  const double step = table.select({0}).numbers(columns::time.or_at(1))[0];
  if (std::abs(first[2] - first[1] - step) > step_rounding * step) return table;
  if (first[0] != static_cast<double>(table.rows() - 1))
    throw table.error(
        0, message("this row announces ", first[0], " samples and the file has ", table.rows() - 1));
  std::vector<Index> rest(table.rows() - 1);
  std::iota(rest.begin(), rest.end(), Index{1});
  return table.select(rest);
}

/// The places of the columns that hold acceleration.
inline std::vector<Index> acceleration_columns(const Table& table, std::optional<Index> time,
                                               const std::string& wanted) {
  if (!wanted.empty()) {
    if (const auto place = table.find({wanted})) return {*place};
    const auto number = parse_number(wanted);
    if (number >= 1 && number <= table.width() && std::floor(*number) == *number)
      return {static_cast<Index>(*number) - 1};
    throw FileError{table.name(), "there is no column " + excerpt(wanted)};
  }
  constexpr Index most_columns = 1000;  // more are the samples of one record, written along a row
  if (table.width() > most_columns)
    throw FileError{table.name(), table.line(0), "it has over 1000 columns; write one sample a row"};
  std::vector<Index> others;
  std::vector<Index> named;
  const std::vector<std::string> header = table.header();
  for (Index at = 0; at < table.width(); ++at) {
    if (at == time) continue;
    const Heading heading = parse_heading(table.has_header() ? header[at] : "");
    if (heading.key.starts_with("vel") || heading.key.starts_with("dis")) continue;
    const bool has_unit = heading.unit && heading.unit->quantity == Quantity::acceleration;
    if (!has_unit && is_other_quantity(quantity_named(heading.text))) continue;
    const auto is_blank_column = [&] {
      const std::vector<std::string> cells = table.peek().texts({"", Quantity::any, at});
      return std::all_of(cells.begin(), cells.end(), [](const std::string& cell) { return cell.empty(); });
    };
    if (table.has_header() ? heading.key.empty() : is_blank_column()) continue;
    others.push_back(at);
    if (!table.has_header()) continue;
    const auto unit = table.unit({header[at]});
    const ComponentDirection direction = direction_named(header[at]);
    // A lone letter says too little: v may be a velocity, and n a counter.
    const bool is_pair = table.has({"e"}) && table.has({"n"});
    const bool has_direction = direction.is_known() && (heading.key.size() > 1 || is_pair);
    if (unit ? unit->quantity == Quantity::acceleration
             : has_direction || heading.key.starts_with("acc") || heading.key == "a")
      named.push_back(at);
  }
  if (!named.empty()) return named;
  if (others.size() == 1) return others;
  if (others.empty()) throw FileError{table.name(), table.line(0), "no column holds acceleration"};
  throw MissingRecordOption{message(table.name(), ':', table.line(0)),
                            "it is not clear which column holds acceleration; name the columns in a header "
                            "row (time, acceleration, east, north), or choose one",
                            MissingRecordOption::Option::column};
}

/// For a column whose heading gives no unit: throws if it is some other quantity than acceleration.
inline void require_acceleration(const Table& table, const Column& column, const RecordTitles& titles) {
  const std::string_view quantity = quantity_named(column.names);
  if (is_other_quantity(quantity))
    throw FileError{table.name(), excerpt(column.names) + ": " + holds_no_acceleration(quantity)};
  if (quantity.empty()) titles.require_acceleration();
}

/// Whether a heading ends in a unit that elsewhere means other things, and so is not converted.
inline bool ends_in_small_unit(std::string_view heading) {
  const auto words = split_words(heading, " _,");
  return words.size() > 1 && is_listed(lower_case(words.back()), " mg ug \u00B5g mgal millig ");
}

inline std::vector<Channel> read_table_channels(const Text& text, const RecordOptions& options) {
  const Table table = without_count_row(Table{without_padded_titles(text)});
  const RecordTitles titles{text, table.rows() > 0 ? table.line(0) : 0};
  const Column time_column = table.width() > 1 ? columns::time.or_at(0) : columns::time;
  const std::vector<std::string> header = table.header();
  const auto column_at = [&](Index at, Quantity quantity) {
    return Column{table.has_header() ? std::string_view{header[at]} : "", quantity, at};
  };
  std::optional<Index> time = table.find(time_column);
  if (!time && table.has_header()) {
    const auto unit = table.unit(column_at(0, Quantity::any));
    if ((unit && unit->quantity == Quantity::time) || column_key(header[0]).starts_with("time")) time = 0;
  }
  RawRecord raw;
  const std::vector<Index> places = acceleration_columns(table, time, options.column);
  if (time) {
    if (places.front() == *time) throw FileError{table.name(), "the chosen column holds the times"};
    const Eigen::VectorXd times = table.numbers(column_at(*time, Quantity::time));
    raw.time_step = even_time_step(table, times);
    raw.start_time = times[0];
  } else {
    raw.time_step = titles.time_step();
  }
  constexpr Index never_by_chance = 8;  // samples in a row that rise
  std::vector<Channel> channels;
  for (const Index at : places) {
    const Column column = column_at(at, Quantity::acceleration);
    const Eigen::VectorXd values = table.numbers(column);
    const auto unit = table.unit(column);
    if (!time && !unit && values.size() > never_by_chance &&
        std::adjacent_find(values.begin(), values.end(), std::greater_equal<>{}) == values.end())
      throw table.error(0, message("column ", at + 1, " only rises, like times and unlike an acceleration"));
    if (!unit) require_acceleration(table, column, titles);
    raw.to_si = unit ? std::optional{unit->to_si} : titles.unit();
    raw.samples.assign(values.begin(), values.end());
    raw.in_si = unit.has_value();
    Channel& channel = channels.emplace_back(make_channel(table.name(), "text", raw, options));
    set_component(channel, column.names);
    channel.table = table;
    for (const std::string& note : titles.unapplied(channel.unit_is_given)) channel.notes.push_back(note);
    if (channel.unit_is_given && ends_in_small_unit(column.names))
      channel.notes.emplace_back("the unit in its name is not applied");
  }
  std::stable_partition(channels.begin(), channels.end(),
                        [](const Channel& one) { return one.azimuth == 90; });
  return channels;
}

}  // namespace seisfield::detail
