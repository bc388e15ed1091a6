#pragma once

#include <cmath>
#include <functional>
#include <utility>
#include <vector>

#include <seisfield/core/executor.hpp>
#include <seisfield/core/grid.hpp>
#include <seisfield/fields/detail/sequential_nodes.hpp>

namespace seisfield::detail {

/// A point, or the average of the fine cells of a coarse cell.
template <int Dim>
struct Support {
  Point<Dim> point;
  Index cell = -1;  ///< The coarse cell, if it is one.
};

/// The covariances of a stationary kernel between points and coarse cells (Liu 2018, eqs. 2.7 to 2.11).
template <int Dim>
class CellSupports {
 public:
  using Cell = typename Grid<Dim>::Cell;

  template <class K>
  CellSupports(const K& kernel, const Grid<Dim>& coarse, Index factor, ExecutorRef executor)
      : coarse_{coarse},
        fine_{coarse.subdivided(factor)},
        parts_{box([&](int /*axis*/) { return factor; })},
        lags_{box([&](int axis) { return 2 * coarse.shape()[axis] - 1; })},
        covariances_to_{[kernel](const Point<Dim>* points, const Point<Dim>& other, VectorRef<> values) {
          covariances_to(kernel, points, other, values);
        }},
        position_{
            [kernel](const Point<Dim>& point) { return padded_to_3d(search_position(kernel, point)); }} {
    tabulate_lags(executor);
  }

  [[nodiscard]] const Grid<Dim>& coarse() const { return coarse_; }
  [[nodiscard]] const Grid<Dim>& fine() const { return fine_; }
  [[nodiscard]] Index factor() const { return parts_.shape()[0]; }

  /// The number of fine cells in a coarse one.
  [[nodiscard]] Index parts() const { return parts_.size(); }

  /// Where neighbours are searched.
  [[nodiscard]] Point<3> position(const Point<Dim>& point) const { return position_(point); }

  [[nodiscard]] Cell fine_cell(Index cell, Index part) const {
    Cell result = parts_.cell(part);
    const Cell outer = coarse_.cell(cell);
    for (int axis = 0; axis < Dim; ++axis) result[axis] += outer[axis] * factor();
    return result;
  }

  [[nodiscard]] Points<Dim> fine_points(Index cell) const {
    Points<Dim> points;
    points.reserve(parts());
    const Cell first = fine_cell(cell, 0);
    Cell last = first;
    for (Index& position : last) position += factor() - 1;
    for_each_cell(first, last, [&](const Cell& at) { points.push_back(fine_.point(at)); });
    return points;
  }

  [[nodiscard]] double covariance(const Support<Dim>& a, const Support<Dim>& b) const {
    if (a.cell < 0 && b.cell >= 0) return covariance(b, a);
    if (b.cell >= 0) {
      Cell lag = coarse_.cell(a.cell);
      const Cell from = coarse_.cell(b.cell);
      for (int axis = 0; axis < Dim; ++axis) lag[axis] += coarse_.shape()[axis] - 1 - from[axis];
      const Index site = lags_.site(lag);
      return at_lag_[std::min(site, lags_.size() - 1 - site)];
    }
    if (a.cell >= 0) return covariances({b.point}, a)[0];
    Eigen::Matrix<double, 1, 1> value;
    covariances_to_(&a.point, b.point, value);
    return value[0];
  }

  /// Between each of some points and one support.
  [[nodiscard]] Eigen::VectorXd covariances(const Points<Dim>& points, const Support<Dim>& other) const {
    Eigen::VectorXd values(points.size());
    if (other.cell < 0) {
      covariances_to_(points.data(), other.point, values);
      return values;
    }
    const Points<Dim> inside = fine_points(other.cell);
    Eigen::VectorXd terms(parts());
    for (Index i = 0; i < values.size(); ++i) {
      covariances_to_(inside.data(), points[i], terms);
      values[i] = terms.mean();
    }
    return values;
  }

 private:
  /// A grid that only numbers things.
  static Grid<Dim> box(const std::function<Index(int)>& extent) {
    typename Grid<Dim>::Layout layout;
    layout.spacing.fill(1);
    for (int axis = 0; axis < Dim; ++axis) layout.shape[axis] = extent(axis);
    return Grid<Dim>{layout};
  }

  /// Eq. 2.10's double sum, with pairs at one lag counted together. A lag and its opposite share an entry.
  void tabulate_lags(ExecutorRef executor) {
    const Grid<Dim> steps = box([&](int /*axis*/) { return 2 * factor() - 1; });
    const auto side = static_cast<double>(factor());
    Points<Dim> offsets(steps.size());
    Eigen::VectorXd shares(steps.size());
    for (Index k = 0; k < steps.size(); ++k) {
      offsets[k] = steps[k].array() - (side - 1);
      shares[k] = ((side - offsets[k].array().abs()) / (side * side)).prod();
    }
    at_lag_.resize(lags_.size() / 2 + 1);
    constexpr Index lags_per_task = 256;  // they share the buffers below
    run_in_chunks(executor, at_lag_.size(), lags_per_task, [&](Index first, Index count) {
      Points<Dim> points(steps.size());
      Eigen::VectorXd terms(steps.size());
      for (Index site = first; site < first + count; ++site) {
        const Point<Dim> lag = side * (lags_[site] - lags_[lags_.size() / 2]);
        for (Index k = 0; k < steps.size(); ++k)
          points[k] = fine_.origin() + (lag + offsets[k]).cwiseProduct(fine_.spacing());
        covariances_to_(points.data(), fine_.origin(), terms);
        at_lag_[site] = terms.dot(shares);
      }
    });
  }

  Grid<Dim> coarse_, fine_, parts_, lags_;
  std::function<void(const Point<Dim>*, const Point<Dim>&, VectorRef<>)> covariances_to_;
  std::function<Point<3>(const Point<Dim>&)> position_;
  Eigen::VectorXd at_lag_;
};

}  // namespace seisfield::detail
