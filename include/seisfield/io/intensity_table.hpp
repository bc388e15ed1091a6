#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include <seisfield/io/period_column.hpp>

namespace seisfield {

/// A table of sites or stations with a column for each period, whose names say the scale and the unit. Where
/// a call takes a `fallback`, that stands for a missing value; without one, none may be missing.
///
///     const IntensityTable stations{read_table("stations.csv"), {0, 0.3}};
///     const PeriodColumn* column = stations.find("|observed", 0.3);  // sa_0.3_g, ln_observed_0.3, psa03
///     if (column) recorded = stations.intensities_in_g(*column);
class IntensityTable {
 public:
  /// `periods` (s) are those that the user asks for. `unit` (m/s^2) is that of intensities that name none.
  IntensityTable(Table rows, std::vector<double> periods, double unit = standard_gravity)
      : table{std::move(rows)},
        columns{period_columns(table)},
        periods_{std::move(periods)},
        unit_{detail::require_positive("unit", unit)} {}

  /// The column with one of `words` (between bars, best first) at a period, such as "median_0.3"; or plain
  /// "median" if only one period is asked for, or it `is_shared` by all. Null if there is none. Throws where
  /// it could be mistaken.
  const PeriodColumn* find(std::string_view words, double period, bool is_shared = false) const&& = delete;
  [[nodiscard]] const PeriodColumn* find(std::string_view words, double period,
                                         bool is_shared = false) const& {
    const auto rank = [&](const PeriodColumn& column) {
      const bool says_psa = parse_heading(column.name).key.find("psa") != std::string::npos;
      return std::tuple{!column.period, column.place_among(words), column.scale, column.names_measure,
                        says_psa};
    };
    const bool is_asked = std::count(periods_.begin(), periods_.end(), period) > 0;
    const PeriodColumn* best = nullptr;
    for (const PeriodColumn& column : columns) {
      const bool fits = column.period ? column.period == period || (column.may_be_ten && period == 10)
                                      : is_shared || is_asked;
      if (!fits || !column.is(words)) continue;
      if (best != nullptr && rank(column) == rank(*best))
        throw FileError{table.name(),
                        detail::message(best->quoted(), " and ", column.quoted(), " are the same period")};
      if (best == nullptr || rank(column) < rank(*best)) best = &column;
    }
    if (best != nullptr && best->may_be_ten)
      throw FileError{table.name(), best->quoted() + " may be 1 s or 10 s; name it sa_1 or sa_10"};
    if (best != nullptr && !best->period && !is_shared && periods_.size() > 1)
      throw FileError{table.name(), best->quoted() + " does not say which of the periods it is for"};
    return best;
  }

  /// Any column of positive numbers.
  [[nodiscard]] Eigen::VectorXd positive(const Column& column, bool may_be_zero,
                                         std::optional<double> fallback = {}) const {
    Eigen::VectorXd values = fallback ? table.numbers_or(column, *fallback) : table.numbers(column);
    for (Index row = 0; row < table.rows(); ++row) {
      if (values[row] > 0 || (may_be_zero && values[row] == 0) || std::isnan(values[row])) continue;
      throw table.error(row, detail::message(detail::excerpt(table.heading(column).text), " is ", values[row],
                                             "; it must be ", may_be_zero ? ">= 0" : "> 0"));
    }
    return values;
  }

  /// A column of logarithms or residuals, in ln units.
  [[nodiscard]] Eigen::VectorXd logarithms(const PeriodColumn& column,
                                           std::optional<double> fallback = {}) const {
    const Column cells{column.name, Quantity::unconverted};
    const Eigen::VectorXd logs = fallback ? table.numbers_or(cells, *fallback) : table.numbers(cells);
    for (Index row = 0; row < table.rows(); ++row) {
      constexpr double largest = 50;  // far beyond any logarithm of shaking, and exp of it is still finite
      if (std::abs(logs[row]) > largest)
        throw table.error(row,
                          detail::message(column.quoted(), " is ", logs[row], "; it must lie in [-50, 50]"));
    }
    return logs * column.to_ln(table);
  }

  /// A logarithm that names no unit is of g, and so is OpenQuake's gmv.
  [[nodiscard]] Eigen::VectorXd intensities_in_g(const PeriodColumn& column,
                                                 std::optional<double> fallback = {}) const {
    const Unit unit = has_unit(column) ? table.unit({column.name}).value_or(Unit{})
                                       : Unit{Quantity::acceleration, standard_gravity};
    if (column.has_unknown_unit || unit.quantity != Quantity::acceleration)
      throw FileError{table.name(), column.quoted() + " is not in a known unit of acceleration"};
    const double to_g = unit.to_si / standard_gravity;
    if (column.scale != PeriodColumn::Scale::plain) {
      Eigen::VectorXd values = logarithms(column, fallback);
      for (double& value : values) value = to_g * std::exp(value);
      return values;
    }
    const Eigen::VectorXd values = positive({column.name, Quantity::as_written}, false, fallback);
    return values * (has_unit(column) || column.word == "gmv" ? to_g : unit_ / standard_gravity);
  }

  /// Deviations of ln, from those of ln or log10, or from percent.
  [[nodiscard]] Eigen::VectorXd deviations(const PeriodColumn& column,
                                           std::optional<double> fallback = {}) const {
    const auto unit = table.unit({column.name});
    const bool is_ratio = unit && unit->quantity == Quantity::ratio;
    const bool is_absolute =
        unit && unit->quantity == Quantity::acceleration && column.scale == PeriodColumn::Scale::plain;
    if (is_absolute)
      throw FileError{table.name(), column.quoted() + " must be a deviation of ln, which has no unit"};
    return positive({column.name, Quantity::unconverted}, true, fallback) * (is_ratio ? unit->to_si : 1) *
           column.to_ln(table);
  }

  /// The columns read so far whose unit was assumed. Tell the user.
  [[nodiscard]] std::vector<PeriodColumn> read_without_unit() const {
    const std::vector<std::string> unread = table.unread_columns();
    std::vector<PeriodColumn> result = columns;
    std::erase_if(result, [&](const PeriodColumn& column) {
      const bool is_intensity =
          column.is("|observed|intensity|median") && column.scale == PeriodColumn::Scale::plain;
      return !is_intensity || std::count(unread.begin(), unread.end(), column.name) > 0 || has_unit(column);
    });
    return result;
  }

  Table table;
  std::vector<PeriodColumn> columns;  ///< Those among which find() looks.

 private:
  /// The s of "sa_1_s" belongs to the period.
  [[nodiscard]] bool has_unit(const PeriodColumn& column) const {
    const auto unit = table.unit({column.name});
    return unit && unit->quantity != Quantity::time;
  }

  std::vector<double> periods_;
  double unit_;
};

}  // namespace seisfield
