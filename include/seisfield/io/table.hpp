#pragma once

#include <atomic>
#include <cmath>
#include <filesystem>
#include <limits>
#include <memory>
#include <numeric>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <seisfield/core/types.hpp>
#include <seisfield/io/column.hpp>
#include <seisfield/io/detail/table_cells.hpp>

namespace seisfield {

/// Rows of a delimited text file, as people save them (docs/input.md). Cells become numbers only when their
/// column is asked for, so other columns may hold anything. Every error is a FileError with the line.
/// A selection shares the text with its source.
///
///     const Table log = read_table("logs.csv").where("VelID=32").drop_missing({columns::vs});
///     const Eigen::VectorXd vs = log.numbers(columns::vs);
class Table {
 public:
  /// `Table{decode_text("x,y\n1,2\n")}` reads from memory.
  explicit Table(Text text)
      : cells_{std::make_shared<const detail::TableCells>(std::move(text))},
        is_read_{std::make_shared<ReadMarks>(cells_->layout().width)},
        rows_(cells_->rows()) {
    std::iota(rows_.begin(), rows_.end(), Index{0});
  }

  [[nodiscard]] const std::string& name() const { return cells_->name(); }
  [[nodiscard]] Index rows() const { return std::ssize(rows_); }
  [[nodiscard]] Index width() const { return static_cast<Index>(cells_->layout().width); }
  [[nodiscard]] bool has_header() const { return !headings().empty(); }

  /// The names of the columns as written; empty if there is no header.
  [[nodiscard]] std::vector<std::string> header() const {
    std::vector<std::string> names;
    for (const auto& heading : headings()) names.push_back(heading.text);
    return names;
  }

  /// A column's cell of the header, taken apart. Without a header it is named "column 3", by its place.
  [[nodiscard]] Heading heading(const Column& column) const { return heading_at(place(column)); }

  /// The names of the columns whose cells nobody has asked for, of this table or of any selection from the
  /// same file. Tell the user. A column with neither a name nor a value is left out.
  [[nodiscard]] std::vector<std::string> unread_columns() const {
    std::vector<std::string> names;
    for (Index at = 0; at < width(); ++at) {
      const bool is_named = has_header() && !headings()[at].text.empty();
      if (!(*is_read_)[at] && (is_named || cells_->has_values(at))) names.push_back(heading_at(at).text);
    }
    return names;
  }

  /// The same rows, for a check that looks at a column without using it: what is read from the result does
  /// not count as read here.
  [[nodiscard]] Table peek() const {
    Table result = *this;
    result.is_read_ = std::make_shared<ReadMarks>(width());
    return result;
  }

  /// The line of the file, from 1, on which a row starts.
  [[nodiscard]] Index line(Index row) const { return cells_->line(rows_.at(row)); }

  /// An error about one row, for the caller to throw.
  [[nodiscard]] FileError error(Index row, std::string_view cause) const {
    return {name(), line(row), cause};
  }

  /// The place of a column, if it is there. Throws if two columns have its name.
  [[nodiscard]] std::optional<Index> find(const Column& column) const {
    if (!has_header()) {
      return column.position >= 0 && column.position < width() ? std::optional{column.position}
                                                               : std::nullopt;
    }
    if (const auto place = find_by(&Heading::text, column.names)) return place;
    for (const auto alias : detail::split_words(column.names, "|")) {
      const std::string key = detail::column_key(alias);
      if (const auto place = find_by(&Heading::key, key)) return place;
      if (const auto place = find_by(&Heading::stem, key)) return place;
    }
    return std::nullopt;
  }

  [[nodiscard]] bool has(const Column& column) const { return find(column).has_value(); }

  /// The unit that the header gives a column, if it gives a known one.
  [[nodiscard]] std::optional<Unit> unit(const Column& column) const {
    const Index at = place(column);
    return has_header() ? headings()[at].unit : std::nullopt;
  }

  /// A column in the unit of its Quantity, which is assumed if the header has none. Every cell needs a
  /// number.
  [[nodiscard]] Eigen::VectorXd numbers(const Column& column) const {
    Eigen::VectorXd values = numbers_or(column, missing);
    for (Index row = 0; row < rows(); ++row) {
      if (std::isnan(values[row])) throw error(row, label(place(column)) + " has no value");
    }
    return values;
  }

  /// The same, with `fallback` (which may be NaN) in place of missing values.
  [[nodiscard]] Eigen::VectorXd numbers_or(const Column& column, double fallback) const {
    const Index at = read(column);
    const double to_si = scale(at, column);
    Eigen::VectorXd values(rows());
    for (Index row = 0; row < rows(); ++row) {
      const double value = number(row, at);
      values[row] = std::isnan(value) || is_null_value(value, column.quantity) ? fallback : value * to_si;
      if (std::isinf(value * to_si)) throw error(row, label(at) + " is too large");
    }
    return values;
  }

  /// A column as text.
  [[nodiscard]] std::vector<std::string> texts(const Column& column) const {
    const Index at = read(column);
    std::vector<std::string> result;
    result.reserve(rows_.size());
    for (const Index row : rows_) result.push_back(detail::unescape_cell(cells_->cell(row, at)));
    return result;
  }

  /// The given rows, in the given order.
  [[nodiscard]] Table select(const std::vector<Index>& chosen) const {
    Table result = *this;
    result.rows_.clear();
    for (const Index row : chosen) {
      detail::require(row >= 0 && row < rows(), "row ", row, " is outside a table of ", rows(), " rows");
      result.rows_.push_back(rows_[row]);
    }
    return result;
  }

  /// The rows where "COLUMN=VALUE" holds, as numbers or as text in any case. Throws if there are none.
  /// An empty condition keeps every row.
  [[nodiscard]] Table where(std::string_view condition) const {
    if (condition.empty()) return *this;
    const auto equals = condition.find('=');
    detail::require(equals != std::string_view::npos && equals > 0, "the condition is ",
                    detail::excerpt(condition), "; it must read COLUMN=VALUE");
    const Index at = read({detail::trim(condition.substr(0, equals))});
    const std::string_view wanted = detail::trim(condition.substr(equals + 1));
    const auto wanted_number = parse_number(wanted);
    // Long identifiers differ beyond the digits of a double.
    const bool by_value = wanted_number && std::abs(*wanted_number) < 0x1p53;
    std::vector<Index> chosen;
    for (Index row = 0; row < rows(); ++row) {
      const std::string cell = detail::unescape_cell(cells_->cell(rows_[row], at));
      if (detail::equal_ignoring_case(cell, wanted) ||
          (by_value && parse_number(cell, true) == wanted_number)) {
        chosen.push_back(row);
      }
    }
    if (chosen.empty()) throw FileError{name(), "no row has " + label(at) + " = " + detail::excerpt(wanted)};
    return select(chosen);
  }

  /// The rows with a number in each of these columns; dropped() counts the others. Throws if none is left.
  [[nodiscard]] Table drop_missing(const std::vector<Column>& needed) const {
    std::vector<bool> is_complete(rows_.size(), true);
    for (const Column& column : needed) {
      const Eigen::VectorXd values = numbers_or(column, missing);
      for (Index row = 0; row < rows(); ++row)
        is_complete[row] = is_complete[row] && !std::isnan(values[row]);
    }
    std::vector<Index> chosen;
    for (Index row = 0; row < rows(); ++row) {
      if (is_complete[row]) chosen.push_back(row);
    }
    if (chosen.empty()) throw FileError{name(), "every row lacks a value that is needed"};
    Table result = select(chosen);
    result.dropped_ += rows() - result.rows();
    return result;
  }

  /// How many rows drop_missing has left out. Tell the user.
  [[nodiscard]] Index dropped() const { return dropped_; }

 private:
  /// Atomic, since threads may read one const table.
  using ReadMarks = std::vector<std::atomic<bool>>;

  static constexpr double missing = std::numeric_limits<double>::quiet_NaN();

  /// -999 and its kin mean "no value", except for quantities that can truly have such a value.
  static bool is_null_value(double value, Quantity quantity) {
    if (quantity == Quantity::as_written || quantity == Quantity::length) return false;
    if (quantity == Quantity::acceleration || quantity == Quantity::stress) return false;
    return detail::is_usual_null(value);
  }

  [[nodiscard]] const std::vector<Heading>& headings() const { return cells_->layout().header; }

  [[nodiscard]] Heading heading_at(Index at) const {
    return has_header() && !headings()[at].text.empty() ? headings()[at]
                                                        : parse_heading(detail::message("column ", at + 1));
  }

  [[nodiscard]] std::string label(Index at) const {
    return has_header() ? detail::excerpt(headings()[at].text) : detail::message("column ", at + 1);
  }

  [[nodiscard]] FileError header_error(std::string_view cause) const {
    return {name(), has_header() ? cells_->layout().header_line : cells_->layout().first_line, cause};
  }

  [[nodiscard]] std::optional<Index> find_by(std::string Heading::*part, std::string_view key) const {
    std::optional<Index> found;
    for (Index at = 0; at < width() && !key.empty(); ++at) {
      if (headings()[at].*part != key) continue;
      if (found) {
        throw header_error(detail::message("columns ", *found + 1, " and ", at + 1, " are both named ",
                                           detail::excerpt(key), "; rename one"));
      }
      found = at;
    }
    return found;
  }

  [[nodiscard]] Index place(const Column& column) const {
    if (const auto at = find(column)) return *at;
    std::string cause =
        "there is no column " + detail::excerpt(column.names.substr(0, column.names.find('|')));
    if (!has_header())
      throw header_error(cause + (column.position < 0 ? ", for no header row names them" : ""));
    for (Index at = 0; at < std::min<Index>(width(), 24); ++at)
      cause += (at == 0 ? " among " : ", ") + label(at);
    throw header_error(width() > 24 ? cause + ", ..." : cause);
  }

  [[nodiscard]] Index read(const Column& column) const {
    const Index at = place(column);
    (*is_read_)[at] = true;
    return at;
  }

  [[nodiscard]] double scale(Index at, const Column& column) const {
    const Quantity quantity = column.quantity;
    if (!has_header() || quantity == Quantity::as_written || quantity == Quantity::unconverted) return 1;
    const Heading& heading = headings()[at];
    if (quantity == Quantity::any) {
      const bool is_logarithm = heading.key.starts_with("ln") || heading.key.starts_with("log");
      const bool names_unit = heading.key != heading.stem && heading.key == detail::column_key(column.names);
      return heading.unit && !is_logarithm && !names_unit ? heading.unit->to_si : 1;
    }
    if (heading.unit_text.empty()) return 1;
    if (heading.unit && heading.unit->quantity == quantity) return heading.unit->to_si;
    if (quantity == Quantity::velocity && detail::equal_ignoring_case(heading.unit_text, "ms"))
      return 1;  // vs_ms
    if (quantity == Quantity::angle && detail::column_key(heading.unit_text) == "wgs84") return 1;
    throw header_error(detail::message(label(at), " is in ", detail::excerpt(heading.unit_text),
                                       ", which is not a known unit of ", detail::name_of(quantity)));
  }

  /// The number as written, or NaN if it is missing.
  [[nodiscard]] double number(Index row, Index at) const {
    const std::string_view cell = cells_->cell(rows_[row], at);
    if (detail::is_missing_text(cell)) return missing;
    const detail::TableLayout& layout = cells_->layout();
    auto value = parse_number(cell, true);
    if (!value && layout.width > 1) value = detail::parse_grouped_number(cell);
    if (!value)
      throw error(row, label(at) + " is " + detail::excerpt(cell) + ", which is not a finite number");
    if (layout.marks.leave_open(cell, layout.delimiter)) {
      throw error(row, label(at) + " is " + detail::excerpt(cell) +
                           ", whose mark may be decimal or may group thousands; write it without grouping");
    }
    return *value;
  }

  std::shared_ptr<const detail::TableCells> cells_;
  std::shared_ptr<ReadMarks> is_read_;
  std::vector<Index> rows_;
  Index dropped_ = 0;
};

/// Reads a table from a file, in time and memory proportional to its size.
inline Table read_table(const std::filesystem::path& path) { return Table{read_text(path)}; }

}  // namespace seisfield
