#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

#include <seisfield/io/detail/table_layout.hpp>

namespace seisfield::detail {

/// A table's text and where each cell lies in it: 8 bytes a cell.
class TableCells {
 public:
  explicit TableCells(Text source) : text_{std::move(source)}, layout_{find_table_layout(text_)} {
    if (text_.content.size() > UINT32_MAX)
      throw FileError{text_.name, "it is larger than the limit of 1 GiB"};
    if (layout_.first_line == 0) {
      const bool is_empty = text_.content.find_first_not_of(" \t\n") == std::string::npos;
      throw FileError{text_.name, is_empty ? "it is empty" : "it has no rows of data"};
    }
    RowScanner scanner{text_.content, layout_.delimiter};
    for (ScannedRow row; scanner.next(row);) {
      if (row.is_comment || row.line < layout_.first_line || is_ruled_row(row) || repeats_header(row))
        continue;
      check(row);
      lines_.push_back(static_cast<std::uint32_t>(row.line));
      for (std::size_t i = 0; i < row.width(); ++i) {
        spans_.emplace_back(row.cells[i].data() - text_.content.data(), row.cells[i].size());
      }
      starts_.push_back(static_cast<std::uint32_t>(spans_.size()));
    }
    if (lines_.empty()) throw FileError{text_.name, "it has no rows of data"};
    if (rows() > 1 && is_sum(rows() - 1) && !is_sum(rows() - 2)) {
      throw FileError{text_.name, line(rows() - 1),
                      "this looks like a row of totals; remove it, or start it with #"};
    }
  }

  [[nodiscard]] const std::string& name() const { return text_.name; }
  [[nodiscard]] const TableLayout& layout() const { return layout_; }
  [[nodiscard]] Index rows() const { return std::ssize(lines_); }
  [[nodiscard]] Index line(Index row) const { return lines_[row]; }

  [[nodiscard]] std::string_view cell(Index row, Index column) const {
    if (starts_[row] + column >= starts_[row + 1]) return {};
    const auto [begin, size] = spans_[starts_[row] + column];
    return {text_.content.data() + begin, size};
  }

  [[nodiscard]] bool has_values(Index column) const {
    for (Index row = 0; row < rows(); ++row) {
      if (!cell(row, column).empty()) return true;
    }
    return false;
  }

 private:
  [[nodiscard]] bool is_sum(Index row) const {
    const std::string label = column_key(cell(row, 0));
    return label == "total" || label == "totals" || label == "sum" || label == "grandtotal";
  }

  /// Files that were joined end to end repeat their header.
  [[nodiscard]] bool repeats_header(const ScannedRow& row) const {
    return !layout_.header.empty() &&
           std::equal(row.cells.begin(), row.cells.end(), layout_.header.begin(), layout_.header.end(),
                      [](std::string_view cell, const Heading& heading) { return cell == heading.text; });
  }

  void check(const ScannedRow& row) const {
    const auto fail = [&](std::string_view advice) {
      const std::string expected = layout_.header.empty() ? "the other rows have " : "the header has ";
      throw FileError{
          text_.name, row.line,
          message("this row has ", row.cells.size(), " cells and ", expected, layout_.width, advice)};
    };
    if (row.open_quote) throw FileError{text_.name, row.line, "a quote opens here and does not close"};
    if (row.width() > layout_.width) {
      fail(layout_.delimiter == ',' ? "; quote a cell that holds a comma" : "");
    }
    if (row.cells.size() >= layout_.width) return;
    if (layout_.delimiter == ' ') fail("; write NA for a missing value");
    const bool ends_file = row.text.data() + row.text.size() == text_.content.data() + text_.content.size();
    if (ends_file) fail("; the file seems to be cut short");
  }

  Text text_;
  TableLayout layout_;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> spans_;
  std::vector<std::uint32_t> starts_{0};
  std::vector<std::uint32_t> lines_;
};

}  // namespace seisfield::detail
