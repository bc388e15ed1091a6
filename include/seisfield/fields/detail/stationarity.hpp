// A table of lags stands for all pairs of cells only if the kernel is stationary. Either its type says so, or
// it is compared with the table here.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>
#include <utility>

#include <seisfield/core/grid.hpp>
#include <seisfield/kernels/kernel.hpp>

namespace seisfield::detail {

/// The cells whose covariances are checked.
template <int Dim>
struct CheckedCells {
  Grid<Dim> grid;
  typename Grid<Dim>::Cell first{};
  typename Grid<Dim>::Cell shape = grid.shape();

  /// Whether the table may take a lag's value from the opposite lag, which leads out of the grid. Any table
  /// does so for a lag that runs forward along one axis and backward along another.
  bool opposite_lags = false;
};

/// Compares covariances between cells with those from the grid's first cell, of which the tables are made.
template <int Dim>
class StationarityCheck {
  using Cell = typename Grid<Dim>::Cell;

 public:
  using Covariance = std::function<double(const Point<Dim>&, const Point<Dim>&)>;

  StationarityCheck(Covariance covariance, const CheckedCells<Dim>& cells)
      : covariance_{std::move(covariance)}, cells_{cells}, variance_{std::abs(tabulated(Cell{}))} {
    if (cells.shape == grid().shape() && grid().size() <= most_cells_for_all_pairs) {
      check_all_pairs();
    } else {
      check_near_pairs();
      check_along_axes();
      check_from_middle();
    }
  }

  /// The largest difference that was found, as a share of the variance.
  [[nodiscard]] double departure() const { return variance_ > 0 ? worst_ / variance_ : 0; }

 private:
  /// Their 1.3e8 pairs take some seconds. Those of a million cells would take hours.
  static constexpr Index most_cells_for_all_pairs = Index{128} * 128;

  /// A share of the variance, well above the rounding of a float kernel and of coordinates far from zero.
  static constexpr double tolerance = 1e-5;

  [[nodiscard]] const Grid<Dim>& grid() const { return cells_.grid; }

  /// Each lag up to `reach`, but only one of a lag and its opposite.
  void check_lags_within(const Cell& reach) {
    for_each_cell(opposite(reach), reach, [&](const Cell& lag) {
      if (lag >= Cell{}) check_lag(lag);
    });
  }

  void check_all_pairs() {
    Cell reach = grid().shape();
    for (Index& cells : reach) --cells;
    check_lags_within(reach);
  }

  /// Each cell with itself and with all that it touches: the local variance, lengths and orientation.
  void check_near_pairs() {
    Cell reach{};
    reach.fill(1);
    check_lags_within(reach);
  }

  /// Each cell with those 2, 4, 8, ... cells on: the local shape of the kernel.
  void check_along_axes() {
    for (int axis = 0; axis < Dim; ++axis) {
      Cell lag{};
      for (lag[axis] = 2; lag[axis] < grid().shape()[axis]; lag[axis] *= 2) check_lag(lag);
    }
  }

  /// One cell with all others: long lags in every direction.
  void check_from_middle() {
    Cell middle{}, last{};
    for (int axis = 0; axis < Dim; ++axis) {
      middle[axis] = cells_.first[axis] + cells_.shape[axis] / 2;
      last[axis] = cells_.first[axis] + cells_.shape[axis] - 1;
    }
    for_each_cell(cells_.first, last, [&](const Cell& cell) {
      Cell lag{};
      for (int axis = 0; axis < Dim; ++axis) lag[axis] = cell[axis] - middle[axis];
      compare(grid().point(middle), grid().point(cell), tabulated(std::max(lag, opposite(lag))));
    });
  }

  /// Each of the cells that has a partner at this lag in the grid.
  void check_lag(const Cell& lag) {
    Cell low{}, high{};
    for (int axis = 0; axis < Dim; ++axis) {
      low[axis] = std::max(cells_.first[axis], -lag[axis]);
      high[axis] = std::min(cells_.first[axis] + cells_.shape[axis], grid().shape()[axis] - lag[axis]) - 1;
      if (low[axis] > high[axis]) return;
    }
    const double expected = tabulated(lag);
    for_each_cell(low, high, [&](const Cell& cell) {
      Cell partner = cell;
      for (int axis = 0; axis < Dim; ++axis) partner[axis] += lag[axis];
      compare(grid().point(cell), grid().point(partner), expected);
    });
    if (cells_.opposite_lags || *std::min_element(lag.begin(), lag.end()) < 0) {
      compare(grid().origin(), grid().point(opposite(lag)), expected);
    }
  }

  [[nodiscard]] double tabulated(const Cell& lag) const {
    return covariance_(grid().origin(), grid().point(lag));
  }

  void compare(const Point<Dim>& p, const Point<Dim>& q, double expected) {
    const double found = covariance_(p, q);
    const double difference = std::abs(found - expected);
    if (!(difference <= tolerance * variance_)) refuse(p, q, found, expected);
    worst_ = std::max(worst_, difference);
  }

  [[noreturn]] void refuse(const Point<Dim>& p, const Point<Dim>& q, double found, double expected) const {
    throw InvalidArgument{message("the kernel gives ", found, " between ", describe(p), " and ", describe(q),
                                  ", but ", expected, " at the same lag from ", describe(grid().origin()),
                                  "; on a lattice it must be stationary. Cholesky, Eole and "
                                  "SequentialGaussian take any kernel")};
  }

  static Cell opposite(Cell lag) {
    for (Index& cells : lag) cells = -cells;
    return lag;
  }

  static std::string describe(const Point<Dim>& point) {
    std::string text;
    for (int axis = 0; axis < Dim; ++axis) text += message(axis == 0 ? "(" : ", ", point[axis]);
    return text + ")";
  }

  Covariance covariance_;
  CheckedCells<Dim> cells_;
  double variance_;
  double worst_ = 0;
};

/// Refuses a kernel that is not stationary on these cells, and returns the largest departure that it let
/// pass, as a share of the variance. Only the terms whose types do not declare it cost anything.
template <class K, int Dim>
double require_stationary(const K& kernel, const CheckedCells<Dim>& cells) {
  if constexpr (is_stationary<K>) {
    return 0;
  } else if constexpr (is_scaled_kernel<K>) {
    return require_stationary(kernel.kernel(), cells);
  } else if constexpr (is_combined_kernel<K>) {
    return require_stationary(kernel.first(), cells) + require_stationary(kernel.second(), cells);
  } else {
    const auto between = [&](const Point<Dim>& p, const Point<Dim>& q) -> double {
      return seisfield::covariance(kernel, p, q);
    };
    return StationarityCheck<Dim>{between, cells}.departure();
  }
}

}  // namespace seisfield::detail
