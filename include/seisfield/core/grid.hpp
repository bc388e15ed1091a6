#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>

#include <seisfield/core/points.hpp>

namespace seisfield {

/// A regular lattice in 1 to 3 dimensions. Sites are numbered with the last axis fastest, as in NumPy.
template <int Dim>
  requires(Dim >= 1 && Dim <= 3)
class Grid {
 public:
  /// One whole number for each axis: a shape, or the position of a cell.
  using Cell = std::array<Index, Dim>;

  struct Layout {
    Cell shape{};
    std::array<double, Dim> spacing{};  ///< m
    std::array<double, Dim> origin{};   ///< The first site, which is the centre of its cell, m.
  };

  /// `Grid<2>{{.shape = {100, 50}, .spacing = {10, 10}}}`
  explicit Grid(const Layout& layout)
      : shape_{layout.shape}, spacing_{layout.spacing.data()}, origin_{layout.origin.data()} {
    double sites = 1;
    for (int axis = 0; axis < Dim; ++axis) {
      sites *= static_cast<double>(detail::require_positive("grid shape", shape_[axis]));
      detail::require_positive("grid spacing", spacing_[axis]);
      detail::require_finite("grid origin", origin_[axis]);
    }
    detail::require(sites < static_cast<double>(most_sites), "the grid has ", sites,
                    " sites; it must have fewer than 2^62");
  }

  [[nodiscard]] const Cell& shape() const& { return shape_; }
  [[nodiscard]] Cell shape() && { return shape_; }
  [[nodiscard]] const Point<Dim>& spacing() const& { return spacing_; }
  [[nodiscard]] Point<Dim> spacing() && { return spacing_; }
  [[nodiscard]] const Point<Dim>& origin() const& { return origin_; }
  [[nodiscard]] Point<Dim> origin() && { return origin_; }

  [[nodiscard]] Index size() const {
    Index sites = 1;
    for (const Index extent : shape_) sites *= extent;
    return sites;
  }

  /// The cell of site number `site`.
  [[nodiscard]] Cell cell(Index site) const {
    Cell result{};
    for (int axis = Dim - 1; axis >= 0; --axis) {
      result[axis] = site % shape_[axis];
      site /= shape_[axis];
    }
    return result;
  }

  /// The site number of a cell.
  [[nodiscard]] Index site(const Cell& cell) const {
    Index result = 0;
    for (int axis = 0; axis < Dim; ++axis) result = result * shape_[axis] + cell[axis];
    return result;
  }

  /// The centre of a cell, m.
  [[nodiscard]] Point<Dim> point(const Cell& cell) const {
    Point<Dim> result;
    for (int axis = 0; axis < Dim; ++axis) {
      result[axis] = origin_[axis] + spacing_[axis] * static_cast<double>(cell[axis]);
    }
    return result;
  }

  /// The cell that holds a point, if one does. A border between two belongs to the upper one.
  [[nodiscard]] std::optional<Cell> cell_at(const Point<Dim>& position) const {
    Cell result{};
    for (int axis = 0; axis < Dim; ++axis) {
      const double steps = (position[axis] - origin_[axis]) / spacing_[axis] + 0.5;
      if (!(steps >= 0 && steps <= static_cast<double>(shape_[axis]))) return std::nullopt;
      result[axis] = std::min(static_cast<Index>(steps), shape_[axis] - 1);
    }
    return result;
  }

  /// The grid that cuts each cell into `factor` parts along each axis.
  [[nodiscard]] Grid subdivided(Index factor) const {
    const auto parts = static_cast<double>(detail::require_positive("factor", factor));
    Layout layout;
    for (int axis = 0; axis < Dim; ++axis) {
      detail::require(shape_[axis] < most_sites / factor, "the fine grid would be too large to number");
      layout.shape[axis] = shape_[axis] * factor;
      layout.spacing[axis] = spacing_[axis] / parts;
      layout.origin[axis] = origin_[axis] - (spacing_[axis] - layout.spacing[axis]) / 2;
    }
    return Grid{layout};
  }

  [[nodiscard]] Point<Dim> operator[](Index site) const { return point(cell(site)); }

 private:
  static constexpr Index most_sites = Index{1} << 62;  // so that the sum of two site numbers is an Index

  Cell shape_;
  Point<Dim> spacing_;
  Point<Dim> origin_;
};

namespace detail {

/// Calls `visit` with each cell from `low` to `high`, both included, with the last axis fastest.
template <std::size_t Dim, class Visit>
void for_each_cell(const std::array<Index, Dim>& low, const std::array<Index, Dim>& high,
                   const Visit& visit) {
  for (std::size_t axis = 0; axis < Dim; ++axis) {
    if (low[axis] > high[axis]) return;
  }
  std::array<Index, Dim> at = low;
  for (int axis = 0; axis >= 0;) {
    visit(at);
    // As an odometer: an axis that runs over starts again, and carries into the one before.
    for (axis = int{Dim} - 1; axis >= 0 && ++at[axis] > high[axis]; --axis) at[axis] = low[axis];
  }
}

}  // namespace detail
}  // namespace seisfield
