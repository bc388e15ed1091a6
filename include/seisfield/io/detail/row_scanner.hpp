#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include <seisfield/core/types.hpp>
#include <seisfield/io/number.hpp>

namespace seisfield::detail {

/// One row of a table, as views of its text. A quoted cell comes without its outer quotes.
struct ScannedRow {
  std::vector<std::string_view> cells;
  std::string_view text;  ///< Its first line.
  Index line = 0;
  bool open_quote = false;
  bool is_comment = false;

  /// The number of cells up to the last that holds something.
  [[nodiscard]] std::size_t width() const {
    std::size_t size = cells.size();
    while (size > 0 && cells[size - 1].empty()) --size;
    return size;
  }
};

/// Whether a remark starts here. A spreadsheet's errors start with '#' too, and are cells.
inline bool starts_comment(std::string_view text) {
  constexpr std::array<std::string_view, 8> errors{"#N/A",   "#DIV/0", "#VALUE!", "#REF!",
                                                   "#NAME?", "#NUM!",  "#NULL!",  "#SPILL!"};
  return text.starts_with('#') &&
         std::none_of(errors.begin(), errors.end(), [&](auto error) { return text.starts_with(error); });
}

/// Splits text into rows and cells. The delimiter ' ' stands for any run of spaces and tabs.
class RowScanner {
 public:
  RowScanner(std::string_view text, char delimiter, Index first_line = 1)
      : text_{text}, delimiter_{delimiter}, line_{first_line} {}

  /// Reads the next row that is not blank, or returns false at the end.
  bool next(ScannedRow& row) {
    while (at_ < text_.size()) {
      find_line_end();
      row.cells.clear();
      row.text = text_.substr(at_, line_end_ - at_);
      row.line = line_;
      row.open_quote = false;
      const std::string_view start = trim(row.text);
      row.is_comment = starts_comment(start) || start.starts_with("\"# ");
      if (!row.is_comment) read_cells(row);
      at_ = line_end_ + 1;
      ++line_;
      if (row.is_comment || row.width() > 0) return true;
    }
    return false;
  }

 private:
  void find_line_end() { line_end_ = std::min(text_.find('\n', at_), text_.size()); }

  [[nodiscard]] bool is_padding(char c) const { return c == ' ' || (c == '\t' && delimiter_ != '\t'); }
  [[nodiscard]] bool ends_cell(char c) const { return c == delimiter_ || (delimiter_ == ' ' && c == '\t'); }

  void read_cells(ScannedRow& row) {
    while (true) {
      while (at_ < line_end_ && is_padding(text_[at_])) ++at_;
      if (delimiter_ == ' ' && (at_ == line_end_ || starts_comment(text_.substr(at_)))) return;
      if (at_ == line_end_ || text_[at_] != '"' || !read_quoted(row)) read_plain(row);
      if (at_ >= line_end_) return;
      ++at_;
    }
  }

  void read_plain(ScannedRow& row) {
    const std::size_t begin = at_;
    for (; at_ < line_end_ && !ends_cell(text_[at_]); ++at_) {
      if (text_[at_] == '#' && starts_remark(begin)) {
        row.cells.push_back(trim(text_.substr(begin, at_ - begin)));
        at_ = line_end_;
        return;
      }
    }
    row.cells.push_back(trim(text_.substr(begin, at_ - begin)));
  }

  /// "250 # a remark" ends the row; "Well #3" and "Well # 3" are names.
  [[nodiscard]] bool starts_remark(std::size_t begin) const {
    constexpr std::size_t longest_number = 80;
    if (at_ == begin || at_ - begin > longest_number || !is_blank(text_[at_ - 1])) return false;
    return parse_number(text_.substr(begin, at_ - begin), true).has_value();
  }

  /// Returns false, having read nothing, if the quote does not enclose a whole cell.
  bool read_quoted(ScannedRow& row) {
    std::size_t close = text_.find('"', at_ + 1);
    while (close != std::string_view::npos && text_.substr(close).starts_with("\"\"")) {
      close = text_.find('"', close + 2);
    }
    std::size_t after = close == std::string_view::npos ? text_.size() : close + 1;
    while (delimiter_ != ' ' && after < text_.size() && is_padding(text_[after])) ++after;
    const bool whole = after == text_.size() || text_[after] == '\n' || ends_cell(text_[after]);
    if (close == std::string_view::npos || !whole) {
      row.open_quote = row.open_quote || close > line_end_;
      return false;
    }
    const std::string_view cell = text_.substr(at_ + 1, close - at_ - 1);
    row.cells.push_back(trim(cell));
    at_ = after;
    if (close > line_end_) {
      line_ += std::count(cell.begin(), cell.end(), '\n');
      find_line_end();
    }
    return true;
  }

  std::string_view text_;
  char delimiter_;
  Index line_;
  std::size_t at_ = 0;
  std::size_t line_end_ = 0;
};

/// A cell as text: "" within it stands for one quote.
inline std::string unescape_cell(std::string_view cell) {
  std::string text;
  for (std::size_t i = 0; i < cell.size(); ++i) {
    text += cell[i];
    if (cell.substr(i).starts_with("\"\"")) ++i;
  }
  return text;
}

}  // namespace seisfield::detail
