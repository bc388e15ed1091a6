// One self-contained HTML page. Whatever is passed in stays text: nothing is read as markup.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "support/figure.hpp"
#include "support/text.hpp"

namespace seisfield::app {

/// A cell of a table: text, or a number, which is shown by number() and left empty if it is NaN.
struct Cell {
  Cell(std::string words) : shown{std::move(words)} {}
  Cell(std::string_view words) : shown{words} {}
  Cell(const char* words) : shown{words} {}
  template <class Number>
    requires std::is_arithmetic_v<Number>
  Cell(Number value) : shown{std::isnan(static_cast<double>(value)) ? "" : app::text(value)} {}

  std::string shown;
};

using Row = std::vector<Cell>;

class Report {
 public:
  /// What stands at the top and the foot of the page. Program fills it in.
  struct Header {
    std::string title, summary, command;
    std::vector<std::pair<std::string, std::string>> facts;
    std::vector<std::string> results, notes, warnings, files;
  };

  Report& heading(std::string_view words);
  Report& paragraph(std::string_view words);

  /// Columns of numbers are aligned to the right, and empty ones are left out.
  Report& table(const std::vector<std::string>& columns, const std::vector<Row>& rows,
                std::string_view caption = {});

  /// Figures that follow one another share a grid, which adapts to the width of the window.
  Report& figure(const Figure& figure);

  [[nodiscard]] std::string html(const Header& header) const;

 private:
  void end_grid();

  std::string body_;
  bool in_grid_ = false;
};

}  // namespace seisfield::app
