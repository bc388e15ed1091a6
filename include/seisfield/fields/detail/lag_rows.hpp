// A stationary kernel at the lags of a grid. All that follows is compiled once, whatever the kernel.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <vector>

#include <seisfield/core/grid.hpp>
#include <seisfield/fields/detail/lattice_fft.hpp>
#include <seisfield/kernels/algebra.hpp>
#include <seisfield/kernels/anisotropy.hpp>
#include <seisfield/kernels/tabulated.hpp>
#include <seisfield/kernels/with_metric.hpp>

namespace seisfield::detail {

struct LagRows {
  /// values[k] is the covariance at lag `first` + (0, 0, k).
  std::function<void(const Triple& first, VectorRef<> values)> fill;
  /// Known to be even along each axis by itself.
  bool mirrored = false;

  [[nodiscard]] double at(const Triple& lag) const {
    Eigen::Matrix<double, 1, 1> value;
    fill(lag, value);
    return value[0];
  }
};

/// Which of the three lattice axes stands for which axis of a grid.
template <int Dim>
struct LatticeAxes {
  /// With `skip_single`, an axis of one cell gets no lattice axis.
  LatticeAxes(const Grid<Dim>& of, bool skip_single) : grid{of} {
    std::vector<int> live;
    for (int axis = 0; axis < Dim; ++axis) {
      if (!skip_single || grid.shape()[axis] > 1) live.push_back(axis);
    }
    source[2] = live.empty() ? Dim - 1 : live.back();
    if (live.size() > 1) source[0] = live[0];
    if (live.size() > 2) source[1] = live[1];
  }

  [[nodiscard]] Triple from_grid(const typename Grid<Dim>::Cell& cell, Index absent) const {
    Triple result{};
    for (int axis = 0; axis < 3; ++axis) result[axis] = source[axis] < 0 ? absent : cell[source[axis]];
    return result;
  }

  [[nodiscard]] typename Grid<Dim>::Cell to_grid(const Triple& triple, Index absent) const {
    typename Grid<Dim>::Cell result{};
    result.fill(absent);
    for (int axis = 0; axis < 3; ++axis) {
      if (source[axis] >= 0) result[source[axis]] = triple[axis];
    }
    return result;
  }

  /// m
  [[nodiscard]] Point<Dim> offset(const Triple& lag) const {
    const auto cell = to_grid(lag, 0);
    Point<Dim> result;
    for (int axis = 0; axis < Dim; ++axis)
      result[axis] = static_cast<double>(cell[axis]) * grid.spacing()[axis];
    return result;
  }

  Grid<Dim> grid;
  std::array<int, 3> source{-1, -1, -1};
};

/// An isotropic kernel of the distance |j0 steps[0] + j1 steps[1] + j2 steps[2]|.
template <IsotropicKernel K, int Dim>
LagRows radial_lag_rows(const K& kernel, const std::array<Point<Dim>, 3>& steps) {
  constexpr double tolerance = 1e-13;  // summed over many lags, it must stay under Circulant's max_error
  const auto fill = [table = Tabulated{kernel, {.tolerance = tolerance}}, steps](const Triple& first,
                                                                                 VectorRef<> values) {
    const Point<Dim> row =
        static_cast<double>(first[0]) * steps[0] + static_cast<double>(first[1]) * steps[1];
    for (Index k = 0; k < values.size(); ++k) {
      values[k] = (row + static_cast<double>(first[2] + k) * steps[2]).norm();
    }
    table.covariances(values);
  };
  const bool orthogonal =
      steps[0].dot(steps[1]) == 0 && steps[0].dot(steps[2]) == 0 && steps[1].dot(steps[2]) == 0;
  return {fill, orthogonal};
}

template <class K>
inline constexpr bool has_linear_metric = false;
template <class K, int Dim>
inline constexpr bool has_linear_metric<WithMetric<K, Anisotropy<Dim>>> = true;

/// Takes the library's own kernels apart, so that each costly part is tabulated. The caller has seen to
/// require_stationary.
template <class K, int Dim>
LagRows lag_rows(const K& kernel, const LatticeAxes<Dim>& axes) {
  std::array<Point<Dim>, 3> steps{axes.offset({1, 0, 0}), axes.offset({0, 1, 0}), axes.offset({0, 0, 1})};
  if constexpr (IsotropicKernel<K>) {
    return radial_lag_rows(kernel, steps);
  } else if constexpr (has_linear_metric<K>) {
    for (Point<Dim>& step : steps) step = kernel.metric().search_position(step);
    return radial_lag_rows(kernel.kernel(), steps);
  } else if constexpr (is_stationary_wrapper<K>) {
    return lag_rows(kernel.kernel(), axes);
  } else if constexpr (is_scaled_kernel<K>) {
    const LagRows inner = lag_rows(kernel.kernel(), axes);
    return {[inner, factor = kernel.factor()](const Triple& first, VectorRef<> values) {
              inner.fill(first, values);
              values *= factor;
            },
            inner.mirrored};
  } else if constexpr (is_combined_kernel<K>) {
    using First = std::remove_cvref_t<decltype(kernel.first())>;
    using Second = std::remove_cvref_t<decltype(kernel.second())>;
    const LagRows a = lag_rows(kernel.first(), axes);
    const LagRows b = lag_rows(kernel.second(), axes);
    return {[a, b](const Triple& first, VectorRef<> values) {
              Eigen::VectorXd other(values.size());
              a.fill(first, values);
              b.fill(first, other);
              if constexpr (std::same_as<K, Sum<First, Second>>) {
                values += other;
              } else {
                values.array() *= other.array();
              }
            },
            a.mirrored && b.mirrored};
  } else if constexpr (is_band_limited<K>) {
    return {[rows = separable_rows(kernel, axes.grid.spacing()), axes](const Triple& first,
                                                                       VectorRef<> values) mutable {
              rows.fill(axes.to_grid(first, 0), axes.source[2], values);
            },
            true};
  } else {
    return {[kernel, axes](const Triple& first, VectorRef<> values) {
              const Point<Dim>& origin = axes.grid.origin();
              for (Index k = 0; k < values.size(); ++k) {
                values[k] = seisfield::covariance(
                    kernel, origin, Point<Dim>{origin + axes.offset({first[0], first[1], first[2] + k})});
              }
            },
            axes.source[0] < 0};
  }
}

}  // namespace seisfield::detail
