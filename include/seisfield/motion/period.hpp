// Oscillator periods are in s. Period 0 is peak ground acceleration (PGA).
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <string_view>

#include <seisfield/core/error.hpp>

namespace seisfield {

/// The period that stands for PGA where a formula or an interpolation takes ln T, s.
inline constexpr double pga_period = 0.01;

namespace detail {

inline bool covers_period(double period, double longest) {
  return period == 0 || (period >= pga_period && period <= longest);
}

/// Returns the period, with pga_period for 0.
inline double require_period(std::string_view model, double period, double longest) {
  require(covers_period(period, longest), "the period is ", period, " s; ", model, " covers 0 (PGA) and ",
          pga_period, " to ", longest, " s");
  return std::max(period, pga_period);
}

/// A value is (1 - weight) of row `below` plus `weight` of the next row.
struct PeriodInterval {
  std::size_t below = 0;
  double weight = 0;
};

/// Places a period, linearly in ln T, among rows whose first entry is their period.
template <class Rows>
PeriodInterval find_period(std::string_view model, const Rows& rows, double period) {
  period = require_period(model, period, rows.back()[0]);
  const auto above = std::upper_bound(rows.begin() + 1, rows.end() - 1, period,
                                      [](double value, const auto& row) { return value < row[0]; });
  const double shorter = above[-1][0];
  const double weight = period == shorter ? 0 : std::log(period / shorter) / std::log(above[0][0] / shorter);
  return {static_cast<std::size_t>(above - rows.begin() - 1), weight};
}

}  // namespace detail
}  // namespace seisfield
