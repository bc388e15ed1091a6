#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <seisfield/io/column.hpp>
#include <seisfield/io/detail/decimal_marks.hpp>
#include <seisfield/io/detail/row_scanner.hpp>

namespace seisfield::detail {

/// How a table is written, judged from its first rows.
struct TableLayout {
  char delimiter = ' ';
  std::vector<Heading> header;  ///< Empty if there is none.
  Index header_line = 0;
  Index first_line = 0;   ///< Where the data start; 0 if there are none.
  std::size_t width = 0;  ///< Cells in a full row.
  DecimalMarks marks;
  int merit = 0;  ///< How well the delimiter explains the rows.
};

inline bool is_numeric_cell(std::string_view cell) { return parse_number(cell, true).has_value(); }

/// Whether a cell is several cells that the wrong delimiter left joined.
inline bool is_jammed_cell(std::string_view cell) {
  if (cell.empty() || is_numeric_cell(cell)) return false;
  if (cell.back() == ',' || cell.back() == ';' || cell.front() == ',' || cell.front() == ';') return true;
  const auto pieces = split_words(cell, " \t,;");
  return pieces.size() > 1 && std::all_of(pieces.begin(), pieces.end(), is_numeric_cell);
}

/// A line of dashes or equals signs under a header.
inline bool is_ruled_row(const ScannedRow& row) {
  return row.text.find_first_not_of("-=_+|:,;` \t") == std::string_view::npos;
}

inline bool is_unit_row(const ScannedRow& row) {
  int units = 0;
  int others = 0;
  for (const auto cell : row.cells) {
    if (is_missing_text(cell) || cell == "1") continue;
    if (is_numeric_cell(cell)) return false;
    const auto inside = without_brackets(cell);
    ++(inside.size() < cell.size() || parse_unit(inside) ? units : others);
  }
  return units > 0 && units >= others;
}

/// The names in a row of a table aligned with spaces, where "Depth (m)" is one name.
inline std::vector<std::string> spaced_names(const ScannedRow& row, std::size_t width) {
  const auto join_if = [&](auto continues) {
    std::vector<std::string> names;
    for (std::size_t i = 0; i < row.cells.size(); ++i) {
      if (i > 0 && names.back().size() < longest_heading && continues(i, names.back()))
        names.back().append(" ").append(row.cells[i]);
      else
        names.push_back(unescape_cell(row.cells[i]));
    }
    return names;
  };
  auto by_brackets = join_if([&](std::size_t i, const std::string& name) {
    const bool is_open = name.find_last_of("([") + 1 > name.find_last_of(")]") + 1;
    return is_open || row.cells[i].starts_with('(') || row.cells[i].starts_with('[');
  });
  if (by_brackets.size() == width) return by_brackets;
  auto by_gaps = join_if([&](std::size_t i, const std::string&) {
    const char* const gap = row.cells[i - 1].data() + row.cells[i - 1].size();
    return row.cells[i].data() == gap + 1 && *gap == ' ';
  });
  const bool is_title = width == 1 && !is_usual_heading(by_gaps.front());
  return by_gaps.size() == width && !is_title ? by_gaps : by_brackets;
}

/// The layout is judged from the first rows: enough to pass any title, and few enough to cost nothing.
inline constexpr std::size_t sampled_rows = 400;

/// The first rows of a text as one delimiter splits them, and what they say about its layout.
class TableSample {
 public:
  TableSample(std::string_view text, char delimiter) : delimiter_{delimiter} {
    RowScanner scanner{text, delimiter};
    std::size_t cells = 0;
    // A very wide table shows its layout in a few rows.
    constexpr std::size_t enough_cells = 20'000, fewest_rows = 8, most_comments = 1000;
    const auto has_enough = [&] {
      return rows_.size() >= sampled_rows || (cells >= enough_cells && rows_.size() >= fewest_rows);
    };
    for (ScannedRow row; !has_enough() && scanner.next(row);) {
      cells += row.cells.size();
      if (row.is_comment) {
        if (comments_.size() < most_comments) comments_.push_back(row);
      } else if (!is_ruled_row(row)) {
        rows_.push_back(row);
      }
    }
    find_body();
  }

  [[nodiscard]] TableLayout layout() const {
    TableLayout layout;
    layout.delimiter = delimiter_;
    if (rows_.empty()) return layout;
    std::size_t first = find_header(layout);
    if (layout.header.empty()) {
      while (first < rows_.size() && !starts_bare_data(rows_[first])) ++first;
      if (first < rows_.size()) find_commented_header(layout, rows_[first].line);
    }
    if (!layout.header.empty() && first < rows_.size() && take_units(layout, rows_[first])) ++first;
    layout.width = layout.header.empty() ? width_ : layout.header.size();
    if (first < rows_.size()) layout.first_line = rows_[first].line;
    judge(layout, first);
    return layout;
  }

 private:
  /// Learns the width of the data, and which columns hold numbers, from the last rows that have a number.
  void find_body() {
    std::vector<const ScannedRow*> body;
    for (const auto& row : rows_) {
      if (std::any_of(row.cells.begin(), row.cells.end(), is_numeric_cell)) body.push_back(&row);
    }
    if (body.empty() && !rows_.empty()) body.push_back(&rows_.back());
    if (body.empty()) return;
    body.erase(body.begin(), body.begin() + std::ssize(body) / 3);
    std::stable_sort(body.begin(), body.end(),
                     [](auto* a, auto* b) { return a->cells.size() < b->cells.size(); });
    width_ = body[body.size() / 2]->cells.size();
    filled_width_ = body[body.size() / 2]->width();
    votes_.assign(width_, 0);
    for (const auto* row : body) {
      for (std::size_t i = 0; i < std::min(width_, row->cells.size()); ++i) {
        if (!is_missing_text(row->cells[i])) votes_[i] += is_numeric_cell(row->cells[i]) ? 2 : -1;
      }
    }
    numeric_columns_ = std::count_if(votes_.begin(), votes_.end(), [](int votes) { return votes > 0; });
  }

  /// How many of the cells in numeric columns are numbers, and how many are words.
  template <class Cells>
  [[nodiscard]] std::pair<Index, Index> numbers_and_words(const Cells& cells) const {
    std::pair<Index, Index> count{0, 0};
    for (std::size_t i = 0; i < std::min(width_, cells.size()); ++i) {
      if (votes_[i] > 0 && !is_missing_text(cells[i]))
        ++(is_numeric_cell(cells[i]) ? count.first : count.second);
    }
    return count;
  }

  [[nodiscard]] bool starts_bare_data(const ScannedRow& row) const {
    const auto numbers = std::count_if(row.cells.begin(), row.cells.end(), is_numeric_cell);
    return 2 * numbers > static_cast<Index>(row.width()) ||
           (row.cells.size() == width_ && numbers > 0 && 2 * numbers >= numeric_columns_);
  }

  [[nodiscard]] std::vector<std::string> names_in(const ScannedRow& row) const {
    if (delimiter_ == ' ') return spaced_names(row, width_);
    std::vector<std::string> names(row.cells.size());
    std::transform(row.cells.begin(), row.cells.end(), names.begin(), unescape_cell);
    return names;
  }

  /// The number of usual names among the first few.
  static Index usual_names(const std::vector<std::string>& names) {
    constexpr Index few = 30;  // each costs a search of all usual names
    return std::count_if(names.begin(), names.begin() + std::min(std::ssize(names), few), is_usual_heading);
  }

  static void set_header(TableLayout& layout, const std::vector<std::string>& names, Index line) {
    layout.header.clear();
    for (const auto& name : names) layout.header.push_back(parse_heading(name));
    layout.header_line = line;
  }

  /// The header is the row above the data with most words over the numbers. Returns the row after it.
  std::size_t find_header(TableLayout& layout) const {
    std::size_t after = 0;
    Index best = 0;
    constexpr int past_titles = 12;  // rows of numbers; a title holds a few, such as counts
    int data_rows = 0;
    for (std::size_t i = 0; i < rows_.size() && data_rows < past_titles; ++i) {
      const auto [numbers, words_in_cells] = numbers_and_words(rows_[i].cells);
      const bool has_number = std::any_of(rows_[i].cells.begin(), rows_[i].cells.end(), is_numeric_cell);
      if (numbers > 0 && words_in_cells == 0) {
        ++data_rows;
        continue;
      }
      const bool may_hold_units = after > 0 && (delimiter_ != ' ' || rows_[i].cells.size() <= width_);
      if (may_hold_units && is_unit_row(rows_[i])) continue;
      const auto names = names_in(rows_[i]);
      const Index words = numbers_and_words(names).second;
      const Index usual = usual_names(names);
      const bool fits = delimiter_ == ' ' ? names.size() == width_ : names.size() >= filled_width_;
      const bool is_wordy = 2 * words > numeric_columns_ || !has_number || (words > 1 && usual > 1);
      // Below rows that look like data, only usual names show that those rows were a title block.
      if (!is_wordy || (data_rows > 0 && usual < 2) || (!fits && usual < 2)) continue;
      if (2 * words < numeric_columns_ && usual == 0) continue;
      const Index merit = 1 + 2 * words + 3 * usual + (names.size() == width_ ? 1 : 0) - 2 * numbers;
      if (after == 0 || merit > best || (merit == best && data_rows == 0 && numeric_columns_ > 0)) {
        set_header(layout, names, rows_[i].line);
        after = i + 1;
        best = merit;
      }
    }
    return after;
  }

  /// "# x y z", as NumPy writes it, perhaps with "# m m m/s" below.
  void find_commented_header(TableLayout& layout, Index data_line) const {
    for (const auto& comment : comments_) {
      if (comment.line > data_line) return;
      std::string text{trim(comment.text)};
      const std::size_t quote = text.starts_with('"') ? 1 : 0;  // a spreadsheet quotes the mark with the cell
      text.erase(quote, std::min(text.find_first_not_of("# \t", quote), text.size()) - quote);
      ScannedRow row;
      if (!RowScanner{text, delimiter_}.next(row) || row.is_comment) continue;
      if (!layout.header.empty() && comment.line == layout.header_line + 1 && take_units(layout, row))
        continue;
      const auto names = names_in(row);
      if (names.size() == width_ && numbers_and_words(names).first == 0 && usual_names(names) > 0) {
        set_header(layout, names, comment.line);
      }
    }
  }

  bool take_units(TableLayout& layout, const ScannedRow& row) const {
    if (!is_unit_row(row)) return false;
    // With spaces, a short row does not show which columns its units belong to; it is refused as data.
    if (delimiter_ == ' ' && row.cells.size() != layout.header.size()) return false;
    for (std::size_t i = 0; i < std::min(row.cells.size(), layout.header.size()); ++i) {
      if (!is_missing_text(row.cells[i])) set_unit(layout.header[i], without_brackets(row.cells[i]));
    }
    return true;
  }

  void judge(TableLayout& layout, std::size_t first) const {
    std::size_t clean = 0;
    std::size_t fitting = 0;
    for (std::size_t i = first; i < rows_.size(); ++i) {
      const auto& cells = rows_[i].cells;
      const auto filled = std::count_if(cells.begin(), cells.end(), [](auto cell) { return !cell.empty(); });
      const bool is_split = filled > 1 || delimiter_ == ' ' || (layout.header.size() > 1 && cells.size() > 1);
      const bool is_jammed = std::any_of(cells.begin(), cells.end(), is_jammed_cell);
      const bool has_number = std::any_of(cells.begin(), cells.end(), is_numeric_cell);
      if (is_split && !is_jammed && has_number) ++clean;
      if (is_split && rows_[i].width() <= layout.width && cells.size() >= layout.width) ++fitting;
      for (const auto cell : cells) layout.marks.observe(cell);
    }
    const std::size_t count = rows_.size() - first;
    const bool is_named = layout.header.size() > 1 || (delimiter_ == ' ' && !layout.header.empty());
    const bool names_fit = is_named && count > 0 && 2 * fitting >= count;
    const bool names_are_split = layout.header.size() > 1 && delimiter_ != ' ';
    layout.merit = (count > 0 && 2 * clean >= count ? 3 : 0) + (names_fit ? 2 : 0) +
                   (names_are_split ? 1 : 0) + (names_fit && names_are_split ? 1 : 0);
  }

  char delimiter_;
  std::vector<ScannedRow> rows_;
  std::vector<ScannedRow> comments_;
  std::size_t width_ = 0;
  std::size_t filled_width_ = 0;  // without empty cells at the end
  std::vector<int> votes_;        // positive for a column of numbers
  Index numeric_columns_ = 0;
};

/// Settles whether bare rows like "1,5" are two columns or one number.
inline bool commas_are_decimal(const Text& text, const TableLayout& layout) {
  if (layout.delimiter != ',' || !layout.header.empty() || layout.width != 2) return false;
  RowScanner scanner{text.content, ' '};
  bool is_certain = false;
  std::size_t count = 0;
  for (ScannedRow row; count < sampled_rows && scanner.next(row);) {
    if (row.is_comment || row.line < layout.first_line) continue;
    ++count;
    const std::string_view cell = row.cells[0];
    if (row.cells.size() > 1 || !is_numeric_cell(cell) || cell.find('.') != std::string_view::npos)
      return false;
    const auto zero = cell.find(",0");  // nobody writes the whole numbers 05 and -0
    is_certain =
        is_certain || cell.starts_with("-0,") || (zero != std::string_view::npos && zero + 2 < cell.size());
  }
  if (is_certain) return true;
  throw FileError{text.name, layout.first_line,
                  "the comma may part two columns or be a decimal comma; add a header row to say which"};
}

/// Tries each delimiter, and keeps the first of those that explain the rows best.
inline TableLayout find_table_layout(const Text& text) {
  TableLayout best;
  best.merit = -1;
  for (const char delimiter : {'\t', ';', ',', '|', ' '}) {
    if (delimiter != ' ' && text.content.find(delimiter) == std::string::npos) continue;
    TableLayout layout = TableSample{text.content, delimiter}.layout();
    if (layout.merit > best.merit || (best.merit == 0 && delimiter == ' ')) best = std::move(layout);
  }
  return commas_are_decimal(text, best) ? TableSample{text.content, ' '}.layout() : best;
}

}  // namespace seisfield::detail
