#pragma once

#include <algorithm>
#include <map>
#include <memory>
#include <utility>
#include <vector>

#include <seisfield/core/detail/covariance_factor.hpp>
#include <seisfield/core/detail/neighbours.hpp>
#include <seisfield/fields/conditioned_map.hpp>
#include <seisfield/fields/detail/cell_supports.hpp>

namespace seisfield::detail {

/// The fine cells of one coarse cell: offset + matrix (the earlier values in `rows`, then new normals).
struct RefinedCell {
  Index first_row = 0;
  std::vector<Index> rows;
  PackedMatrix<double> matrix;
  Eigen::VectorXd offset;
};

/// Where a refined cell's fine values start, and when they are drawn.
struct RefinedPlace {
  Index first_row = 0;
  Index turn = 0;
};

/// By coarse cell.
using RefinedPlaces = std::map<Index, RefinedPlace>;

/// Makes the conditional distribution of the fine cells of any coarse cell (Liu 2018, eq. 2.12).
template <int Dim>
class CellRefiner {
 public:
  /// The data are merged, and one that is meant to be on a fine cell's centre is exactly there.
  CellRefiner(CellSupports<Dim> supports, Observations<Point<Dim>> data, Index neighbours)
      : supports_{std::move(supports)},
        data_{std::move(data)},
        neighbours_{std::min(neighbours, NeighbourTree<3>::capacity)},
        data_tree_{positions(data_.sites())},
        cell_tree_{positions(to_points(supports_.coarse()))} {
    const Grid<Dim>& grid = supports_.coarse();
    for (Index i = 0; i < data_.size(); ++i) {
      if (const auto cell = grid.cell_at(data_.sites()[i])) inside_[grid.site(*cell)].push_back(i);
    }
  }

  [[nodiscard]] const CellSupports<Dim>& supports() const { return supports_; }

  /// The data, then the coarse cells. The result keeps `self` alive.
  static SequentialNodes coarse_nodes(const std::shared_ptr<const CellRefiner>& self) {
    const Index data = self->data_.size();
    SequentialNodes nodes{
        self->positions(self->data_.sites()), self->data_.values(), self->data_.errors(), {}, {}, {}};
    for (Index cell = 0; cell < self->supports_.coarse().size(); ++cell) {
      nodes.node_of_site.push_back(data + cell);
      nodes.positions.push_back(self->supports_.position(self->supports_.coarse()[cell]));
    }
    nodes.pair_covariances = [self, data](const Index* first, const Index* second, VectorRef<> values) {
      const auto support = [&](Index node) {
        return node < data ? Support<Dim>{self->data_.sites()[node]}
                           : Support<Dim>{Point<Dim>::Zero(), node - data};
      };
      for (Index k = 0; k < values.size(); ++k)
        values[k] = self->supports_.covariance(support(first[k]), support(second[k]));
    };
    return nodes;
  }

  /// Each coarse cell with an exact datum on every fine cell, and their mean.
  [[nodiscard]] std::vector<std::pair<Index, double>> known_cells() const {
    std::vector<std::pair<Index, double>> known;
    for (const auto& [cell, data] : inside_) {
      if (std::ssize(data) < supports_.parts()) continue;
      const double mean = exact_values(cell).mean();
      if (!std::isnan(mean)) known.emplace_back(cell, mean);
    }
    return known;
  }

  /// Drawn values come from an approximation. They are given an error of variance `doubt`, or the large
  /// weights of a smooth kernel would magnify theirs.
  [[nodiscard]] RefinedCell refine(Index cell, const RefinedPlaces& places, double doubt) const {
    const Index parts = supports_.parts();
    Points<Dim> points = supports_.fine_points(cell);
    std::vector<Index> cells;
    cell_tree_.nearest(supports_.position(supports_.coarse()[cell]), neighbours_, cells);
    const std::vector<Index> data = nearby_data(cell);
    RefinedCell result{places.at(cell).first_row, add_nearby_fine_cells(cell, cells, places, points), {}, {}};
    const Index fine = std::ssize(result.rows);
    for (const Index datum : data) points.push_back(data_.sites()[datum]);

    // In order: this cell's fine cells, earlier fine cells, data, coarse cells.
    const Index count = std::ssize(points);
    const Index given = count - parts + std::ssize(cells);
    constexpr double copies = 4;  // the joint covariance, its factors and the weights
    require_memory("refining a cell",
                   copies * sizeof(double) * std::pow(static_cast<double>(parts + given), 2));
    Eigen::MatrixXd joint(parts + given, parts + given);
    for (Index j = 0; j < count; ++j) joint.col(j).head(count) = supports_.covariances(points, {points[j]});
    for (Index j = count; j < joint.cols(); ++j) {
      const Support<Dim> own{Point<Dim>::Zero(), cells[j - count]};
      joint.row(j).head(count) = joint.col(j).head(count) = supports_.covariances(points, own);
      for (Index i = count; i < joint.rows(); ++i)
        joint(i, j) = supports_.covariance({own.point, cells[i - count]}, own);
    }
    for (Index i = 0; i < std::ssize(data); ++i)
      joint(parts + fine + i, parts + fine + i) += std::pow(data_.errors()[data[i]], 2);
    joint.diagonal().segment(parts, fine).array() += doubt;
    joint.diagonal().tail(std::ssize(cells) - 1).array() += doubt;
    Eigen::MatrixXd weights = joint.bottomLeftCorner(given, parts);
    to_kriging_weights(joint.bottomRightCorner(given, given), weights);
    Eigen::MatrixXd explained(parts, parts);
    multiply_transposed(joint.bottomLeftCorner(given, parts), weights, explained);
    constexpr double precision = 1e-11;  // of the variance: what this difference keeps
    const Eigen::MatrixXd unexplained =
        joint.topLeftCorner(parts, parts) - (explained + explained.transpose()) / 2;
    const Eigen::MatrixXd factor = covariance_factor(unexplained, precision, joint(0, 0)).factor;

    // Columns: earlier fine cells, coarse cells, normals, and the offset.
    Eigen::MatrixXd affine = Eigen::MatrixXd::Zero(parts, fine + std::ssize(cells) + parts + 1);
    affine.leftCols(fine) = weights.topRows(fine).transpose();
    affine.middleCols(fine, std::ssize(cells)) = weights.bottomRows(std::ssize(cells)).transpose();
    affine.middleCols(fine + std::ssize(cells), factor.cols()) = factor;
    for (Index i = 0; i < std::ssize(data); ++i)
      affine.rightCols(1) += data_.values()[data[i]] * weights.row(fine + i).transpose();
    enforce(exact_values(cell), fine, affine);
    result.rows.insert(result.rows.end(), cells.begin(), cells.end());
    result.matrix = PackedMatrix<double>{affine.leftCols(affine.cols() - 1)};
    result.offset = affine.rightCols(1);
    return result;
  }

 private:
  [[nodiscard]] Points<3> positions(const Points<Dim>& points) const {
    Points<3> result;
    result.reserve(points.size());
    for (const Point<Dim>& point : points) result.push_back(supports_.position(point));
    return result;
  }

  [[nodiscard]] std::vector<Index> data_inside(Index cell) const {
    const auto found = inside_.find(cell);
    return found == inside_.end() ? std::vector<Index>{} : found->second;
  }

  /// For each fine cell, the exact datum on its centre, or NaN.
  [[nodiscard]] Eigen::VectorXd exact_values(Index cell) const {
    const Points<Dim> points = supports_.fine_points(cell);
    Eigen::VectorXd values = Eigen::VectorXd::Constant(supports_.parts(), NAN);
    for (const Index datum : data_inside(cell)) {
      const Index part = std::find(points.begin(), points.end(), data_.sites()[datum]) - points.begin();
      if (part < values.size() && data_.errors()[datum] == 0) values[part] = data_.values()[datum];
    }
    return values;
  }

  /// All in the cell, and the nearest.
  [[nodiscard]] std::vector<Index> nearby_data(Index cell) const {
    std::vector<Index> data;
    data_tree_.nearest(supports_.position(supports_.coarse()[cell]), neighbours_, data);
    for (const Index datum : data_inside(cell)) data.push_back(datum);
    std::sort(data.begin(), data.end());
    data.erase(std::unique(data.begin(), data.end()), data.end());
    return data;
  }

  /// Appends the nearest earlier fine cells to this cell's `points`, at least as many as would make two rings
  /// around it, and returns their rows.
  std::vector<Index> add_nearby_fine_cells(Index cell, const std::vector<Index>& cells,
                                           const RefinedPlaces& places, Points<Dim>& points) const {
    Points<Dim> candidates;
    std::vector<Index> rows, keys;
    for (const Index other : cells) {
      const auto found = places.find(other);
      if (found == places.end() || found->second.turn >= places.at(cell).turn) continue;
      Index row = found->second.first_row;
      for (const Point<Dim>& point : supports_.fine_points(other)) {
        const Point<Dim> nearest = point.cwiseMax(points.front()).cwiseMin(points.back());
        const double gap = (supports_.position(point) - supports_.position(nearest)).squaredNorm();
        keys.push_back(NeighbourTree<3>::key(gap, std::ssize(rows)));
        candidates.push_back(point);
        rows.push_back(row++);
      }
    }
    constexpr Index ring_count = 2;
    const auto side = static_cast<double>(supports_.factor() + 2 * ring_count);
    const Index rings = std::llround(std::pow(side, Dim)) - supports_.parts();
    std::sort(keys.begin(), keys.end());
    keys.resize(std::min(std::ssize(keys), std::max<Index>(neighbours_, rings)));
    for (Index& key : keys) {  // its low bits are the candidate's number
      points.push_back(candidates[key & NeighbourTree<3>::capacity]);
      key = rows[key & NeighbourTree<3>::capacity];
    }
    return keys;
  }

  /// Removes the rounding from two identities: a fine cell on an exact datum takes its value, and the fine
  /// cells average to the coarse one, which is the input in column `own`.
  static void enforce(const Eigen::VectorXd& exact, Index own, Eigen::MatrixXd& affine) {
    std::vector<Index> free;
    for (Index part = 0; part < exact.size(); ++part) {
      if (std::isnan(exact[part])) {
        free.push_back(part);
      } else {
        affine.row(part).setZero();
        affine(part, affine.cols() - 1) = exact[part];
      }
    }
    for (Index j = 0; j < affine.cols(); ++j) {
      const double excess = affine.col(j).sum() - (j == own ? static_cast<double>(exact.size()) : 0);
      for (const Index part : free) affine(part, j) -= excess / static_cast<double>(free.size());
    }
  }

  CellSupports<Dim> supports_;
  Observations<Point<Dim>> data_;
  Index neighbours_;
  NeighbourTree<3> data_tree_, cell_tree_;
  std::map<Index, std::vector<Index>> inside_;  // the data in each coarse cell that has any
};

}  // namespace seisfield::detail
