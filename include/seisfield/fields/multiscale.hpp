// The multiscale model (Liu 2018, eqs. 2.5 to 2.12): coarse cells that are averages, refined where needed.
#pragma once

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include <seisfield/core/executor.hpp>
#include <seisfield/fields/conditioning.hpp>
#include <seisfield/fields/detail/cell_refiner.hpp>
#include <seisfield/fields/detail/lag_rows.hpp>
#include <seisfield/fields/detail/stationarity.hpp>
#include <seisfield/fields/sequential_gaussian.hpp>

namespace seisfield {

/// The GaussianMap that Multiscale makes. Its values are the coarse cells, and then the fine cells of each
/// refined cell in turn. Refining only appends values and normals, so nothing that was drawn changes.
template <int Dim, std::floating_point Real>
class MultiscaleMap {
  using Refiner = detail::CellRefiner<Dim>;

 public:
  using Scalar = Real;

  /// Made by Multiscale.
  MultiscaleMap(std::shared_ptr<const Refiner> refiner, Index neighbours, ExecutorRef executor)
      : refiner_{std::move(refiner)},
        coarse_{Refiner::coarse_nodes(refiner_), neighbours, SimulationPath::max_min, executor},
        known_{refiner_->known_cells()} {}

  [[nodiscard]] Index size() const { return coarse_.size() + parts() * std::ssize(cells_); }
  [[nodiscard]] Index normal_count() const { return size(); }
  [[nodiscard]] Index batch_size() const { return coarse_.batch_size(); }

  /// The coarse cells alone. It reports their error, and that of fine cells is of the same size.
  [[nodiscard]] const SequentialMap<Scalar>& coarse() const& { return coarse_; }
  [[nodiscard]] SequentialMap<Scalar> coarse() && { return std::move(coarse_); }

  /// The site numbers of the refined cells, in the order of their fine values.
  [[nodiscard]] const std::vector<Index>& refined_cells() const& { return cells_; }
  [[nodiscard]] std::vector<Index> refined_cells() && { return std::move(cells_); }

  /// The grid as it would be with every cell refined.
  [[nodiscard]] const Grid<Dim>& fine_grid() const& { return refiner_->supports().fine(); }
  [[nodiscard]] Grid<Dim> fine_grid() && { return refiner_->supports().fine(); }

  /// The centre of the cell that value `row` belongs to, m.
  [[nodiscard]] Point<Dim> centre(Index row) const {
    const auto& supports = refiner_->supports();
    const Index fine =
        detail::require_within("row", row, 0, static_cast<double>(size() - 1)) - coarse_.size();
    if (fine < 0) return supports.coarse()[row];
    return fine_grid().point(supports.fine_cell(cells_[fine / parts()], fine % parts()));
  }

  /// One value for each cell of fine_grid(): its own where it is refined, and the coarse cell's elsewhere.
  [[nodiscard]] Eigen::VectorXd on_fine_grid(ConstVectorRef<> values) const {
    detail::require_size("the vector of values", values.size(), size());
    require_memory("the fine grid", sizeof(double) * static_cast<double>(fine_grid().size()));
    Eigen::VectorXd whole(fine_grid().size());
    for (Index cell = 0; cell < coarse_.size(); ++cell) {
      const auto found = places_.find(cell);
      for (Index part = 0; part < parts(); ++part) {
        whole[fine_grid().site(refiner_->supports().fine_cell(cell, part))] =
            values[found == places_.end() ? cell : found->second.first_row + part];
      }
    }
    return whole;
  }

  template <detail::FloatValues V>
  [[nodiscard]] Eigen::VectorXd on_fine_grid(const V& values) const {
    return on_fine_grid(values.template cast<double>());
  }

  /// With these coarse cells refined too. Those that already are stay as they are.
  template <Executor E = Serial>
  [[nodiscard]] MultiscaleMap refined(const std::vector<Index>& cells, const E& executor = E{}) const {
    MultiscaleMap result = *this;
    for (const Index cell : cells) {
      detail::require_within("a cell to refine", cell, 0, static_cast<double>(coarse_.size() - 1));
      if (result.places_.emplace(cell, detail::RefinedPlace{result.size()}).second)
        result.cells_.push_back(cell);
    }
    // Cells that do not touch go first, so that errors are not handed on along a row.
    std::vector<Index> order(result.cells_.begin() + std::ssize(cells_), result.cells_.end());
    std::stable_sort(order.begin(), order.end(), [this](Index a, Index b) { return parity(a) < parity(b); });
    for (Index i = 0; i < std::ssize(order); ++i) result.places_[order[i]].turn = std::ssize(cells_) + i;
    // A fine cell has a weight for each normal of its cell, for about as many earlier fine cells, and for the
    // rest.
    constexpr Index other_weights = 100;
    const auto weights = static_cast<double>(2 * parts() + other_weights);
    require_memory("refining", sizeof(double) * static_cast<double>(result.size() - coarse_.size()) * weights,
                   "refine fewer cells, or by a smaller factor");
    result.blocks_.resize(result.cells_.size());
    const detail::Support<Dim> point{fine_grid().origin()};
    const double variance = refiner_->supports().covariance(point, point);
    detail::require(variance > 0, "the kernel's variance is ", variance, "; to refine it must be > 0");
    const double doubt = std::pow(coarse_.covariance_error(), 2) / variance;
    executor.run(std::ssize(order), [&](Index i) {
      result.blocks_[std::ssize(cells_) + i] =
          std::make_shared<const detail::RefinedCell>(refiner_->refine(order[i], result.places_, doubt));
    });
    detail::require_stable(result, variance);
    return result;
  }

  void apply(ConstMatrixRef<Scalar> normals, MatrixRef<Scalar> values) const {
    coarse_.apply(normals.topRows(coarse_.size()), values.topRows(coarse_.size()));
    for (const auto& [cell, mean] : known_) values.row(cell).setConstant(static_cast<Scalar>(mean));
    Eigen::MatrixXd inputs;
    Eigen::MatrixXd fine(parts(), values.cols());
    for (const auto& block : blocks_) {
      const Index row = block->first_row;
      const Index given = std::ssize(block->rows);
      inputs.resize(given + parts(), values.cols());
      for (Index j = 0; j < values.cols(); ++j) {
        for (Index i = 0; i < given; ++i) inputs(i, j) = values(block->rows[i], j);
        for (Index i = 0; i < parts(); ++i) inputs(given + i, j) = normals(row + i, j);
      }
      block->matrix.multiply(inputs, fine);
      for (Index j = 0; j < values.cols(); ++j) {
        for (Index i = 0; i < parts(); ++i)
          values(row + i, j) = static_cast<Scalar>(fine(i, j) + block->offset[i]);
      }
    }
  }

 private:
  [[nodiscard]] Index parts() const { return refiner_->supports().parts(); }

  [[nodiscard]] Index parity(Index cell) const {
    Index bits = 0;
    for (const Index position : refiner_->supports().coarse().cell(cell)) bits = 2 * bits + position % 2;
    return bits;
  }

  std::shared_ptr<const Refiner> refiner_;
  SequentialMap<Scalar> coarse_;
  std::vector<std::pair<Index, double>> known_;
  std::vector<Index> cells_;
  detail::RefinedPlaces places_;
  std::vector<std::shared_ptr<const detail::RefinedCell>> blocks_;  // in the order of drawing
};

/// The discretizer of a Grid whose cells are each the average of `factor` fine cells along each axis. The
/// kernel is that of the fine cells, and must be stationary. The average is of the Gaussian field, so under a
/// lognormal marginal it is geometric.
struct Multiscale {
  Index factor = 6;
  Index neighbours = SequentialGaussian{}.neighbours;

  template <int Dim, KernelOn<Point<Dim>> K, Executor E = Serial>
  [[nodiscard]] auto discretize(const K& kernel, const Grid<Dim>& grid, const E& executor = E{}) const {
    return condition(kernel, grid, Observations<Point<Dim>>{}, executor);
  }

  /// The same given data of the Gaussian field. They are points, at the fine scale.
  template <int Dim, KernelOn<Point<Dim>> K, Executor E = Serial>
  [[nodiscard]] MultiscaleMap<Dim, ScalarOf<K, Point<Dim>>> condition(const K& kernel, const Grid<Dim>& grid,
                                                                      const Observations<Point<Dim>>& data,
                                                                      const E& executor = E{}) const {
    detail::require_positive("the number of neighbours", neighbours);
    constexpr int most_parts = 4096;  // they are factored together, which then takes seconds
    detail::require(factor >= 1 && std::pow(static_cast<double>(factor), Dim) <= most_parts, "factor is ",
                    factor, "; it must be at least 1, and give at most ", most_parts,
                    " fine cells in a coarse one");
    constexpr double bytes_per_cell = 700;  // about those of a path with the default neighbours
    require_memory("the multiscale model", bytes_per_cell * static_cast<double>(grid.size()));
    detail::require_stationary(
        kernel, detail::CheckedCells<Dim>{.grid = grid.subdivided(factor), .opposite_lags = true});
    detail::CellSupports<Dim> supports{kernel, grid, factor, executor};
    auto snapped = detail::snapped_to(supports.fine(), data).merged();
    return {
        std::make_shared<const detail::CellRefiner<Dim>>(std::move(supports), std::move(snapped), neighbours),
        neighbours, executor};
  }
};

/// The same realizations, followed by the fine cells of these coarse cells.
template <int Dim, class Scalar, class M, Executor E = Serial>
auto refine(const Sampler<MultiscaleMap<Dim, Scalar>, M>& sampler, const std::vector<Index>& cells,
            const E& executor = E{}) {
  static_assert(Marginal<M>,
                "refine needs one marginal for all cells: transform the refined Gaussian field instead");
  return Sampler{sampler.map().refined(cells, executor), sampler.marginal()};
}

/// The site numbers of the cells that hold one of the points, or lie within `rings` cells of such a one.
template <int Dim>
std::vector<Index> cells_around(const Grid<Dim>& grid, const Points<Dim>& points, Index rings = 1) {
  constexpr double most_rings = 1e9;  // wider than any grid in memory, and far from overflow
  detail::require_within("rings", rings, 0, most_rings);
  std::vector<Index> cells;
  for (const Point<Dim>& point : points) {
    const auto middle = grid.cell_at(point);
    if (!middle) continue;
    typename Grid<Dim>::Cell low{}, high{};
    for (int axis = 0; axis < Dim; ++axis) {
      low[axis] = std::max<Index>((*middle)[axis] - rings, 0);
      high[axis] = std::min((*middle)[axis] + rings, grid.shape()[axis] - 1);
    }
    detail::for_each_cell(low, high, [&](const auto& cell) { cells.push_back(grid.site(cell)); });
  }
  std::sort(cells.begin(), cells.end());
  cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
  return cells;
}

}  // namespace seisfield
