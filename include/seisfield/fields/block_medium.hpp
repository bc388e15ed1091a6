#pragma once

#include <algorithm>
#include <functional>
#include <memory>

#include <seisfield/fields/detail/lattice_filter.hpp>
#include <seisfield/fields/detail/stationarity.hpp>

namespace seisfield {

/// A box of cells in a Grid.
template <int Dim>
struct Block {
  typename Grid<Dim>::Cell first{};
  typename Grid<Dim>::Cell shape{};
};

/// The cells of a block as a grid of their own. Refuses a block that is empty or sticks out.
template <int Dim>
Grid<Dim> subgrid(const Grid<Dim>& grid, const Block<Dim>& box) {
  typename Grid<Dim>::Layout layout{.shape = box.shape};
  for (int axis = 0; axis < Dim; ++axis) {
    const Index extent = grid.shape()[axis];
    detail::require(
        box.first[axis] >= 0 && box.shape[axis] > 0 && box.shape[axis] <= extent - box.first[axis],
        "the block has ", box.shape[axis], " cells from cell ", box.first[axis], " along axis ", axis,
        "; it must have at least one, and lie within the grid's ", extent);
    layout.spacing[axis] = grid.spacing()[axis];
    layout.origin[axis] = grid.point(box.first)[axis];
  }
  return Grid<Dim>{layout};
}

/// How closely the filter of a BlockMedium follows its kernel.
struct BlockMediumOptions {
  /// The largest error allowed in a covariance, as a fraction of the variance. The variance itself is exact.
  double max_error = 1e-3;
};

/// A stationary Gaussian field on a grid of any size, of which any block can be made on its own: white noise
/// keyed to the global cell, convolved with a finite filter. Blocks agree to rounding wherever they overlap,
/// whatever process makes them, and a cell's value does not depend on the shape of the grid. Time and memory
/// follow the block with its halo. Cheap to copy, and threads may share it. A `covariance(p, q)` of your own
/// is checked, unless it is declared Stationary.
template <int Dim, std::floating_point Real = double, FftPolicy<Real> Policy = EigenFft>
class BlockMedium {
 public:
  using Scalar = Real;
  using Cell = typename Grid<Dim>::Cell;

  template <KernelOn<Point<Dim>> K>
  BlockMedium(const K& kernel, const Grid<Dim>& grid, const BlockMediumOptions& options = {})
      : axes_{grid, false} {
    constexpr double least_error = 1e-9;  // the filter's tail is judged by its square, which is then rounding
    constexpr double most_error = 0.5;    // beyond it, nothing of the kernel would be left
    detail::require_within("max_error", options.max_error, least_error, most_error);
    const detail::LagRows rows = detail::lag_rows(kernel, axes_);
    if constexpr (!detail::is_stationary<K>) departure_ = check_stationarity(kernel) * rows.at({});
    filter_ = std::make_shared<const Filter>(rows, Dim, options.max_error);
    for (int axis = 0; axis < Dim; ++axis) {
      detail::require_within("the grid's shape", grid.shape()[axis], 1,
                             static_cast<double>(filter_->key().limit() - halo()[axis]));
    }
  }

  [[nodiscard]] const Grid<Dim>& grid() const& { return axes_.grid; }
  [[nodiscard]] Grid<Dim> grid() && { return axes_.grid; }

  /// How many cells the filter reaches to each side.
  [[nodiscard]] Cell halo() const { return axes_.to_grid(filter_->radius(), 0); }

  /// The largest error in any covariance from cutting the filter off, measured over all lags.
  [[nodiscard]] double covariance_error() const { return filter_->error() + departure_; }

  /// The bytes that making a block of this shape holds, besides its values.
  [[nodiscard]] double work_bytes(const Cell& shape) const {
    constexpr double longest = 0x1p28;  // with its halo, still a length that the FFT takes
    for (const Index extent : shape) detail::require_within("the block's shape", extent, 1, longest);
    return filter_->template work_bytes<Scalar>(axes_.from_grid(shape, 1));
  }

  /// One block of realization `number`, with the last axis fastest.
  template <Executor E = Serial>
  [[nodiscard]] Eigen::VectorX<Scalar> block(const Block<Dim>& box, Seed seed, Index number,
                                             const E& executor = E{}) const {
    Eigen::VectorX<Scalar> values(checked_size(box));
    draw_into(values, box, seed, number, executor);
    return values;
  }

  /// The same, into the caller's memory.
  template <Executor E = Serial>
  void draw_into(VectorRef<Scalar> values, const Block<Dim>& box, Seed seed, Index number,
                 const E& executor = E{}) const {
    detail::require_size("the values of the block", values.size(), checked_size(box));
    if (check_block_) check_block_(box);
    filter_->apply(RandomStream{seed, number}, axes_.from_grid(box.first, 0), axes_.from_grid(box.shape, 1),
                   values.data(), executor);
  }

 private:
  using Filter = detail::LatticeFilter<Policy>;

  /// A grid that is too large to visit has two corners checked now, and each block when it is made.
  template <class K>
  double check_stationarity(const K& kernel) {
    constexpr Index most_cells_at_once = Index{1} << 22;  // some seconds
    if (grid().size() <= most_cells_at_once)
      return detail::require_stationary(kernel, detail::CheckedCells<Dim>{grid()});
    check_block_ = [kernel, whole = grid()](const Block<Dim>& box) {
      return detail::require_stationary(kernel, detail::CheckedCells<Dim>{whole, box.first, box.shape});
    };
    Block<Dim> corner;
    for (int axis = 0; axis < Dim; ++axis) corner.shape[axis] = std::min<Index>(grid().shape()[axis], 2);
    const double at_start = check_block_(corner);
    for (int axis = 0; axis < Dim; ++axis) corner.first[axis] = grid().shape()[axis] - corner.shape[axis];
    return std::max(at_start, check_block_(corner));
  }

  [[nodiscard]] Index checked_size(const Block<Dim>& box) const {
    const Index size = subgrid(grid(), box).size();
    require_memory("the block", work_bytes(box.shape) + sizeof(Scalar) * static_cast<double>(size),
                   "use smaller blocks");
    return size;
  }

  detail::LatticeAxes<Dim> axes_;
  std::shared_ptr<const Filter> filter_;
  std::function<double(const Block<Dim>&)> check_block_;  // empty if nothing is left to check
  double departure_ = 0;                                  // from stationarity, as a covariance
};

template <class K, int Dim>
BlockMedium(const K&, const Grid<Dim>&, const BlockMediumOptions& = {})
    -> BlockMedium<Dim, ScalarOf<K, Point<Dim>>>;

}  // namespace seisfield
