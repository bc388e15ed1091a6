#pragma once

#include <cmath>
#include <concepts>
#include <utility>
#include <vector>

#include <seisfield/core/grid.hpp>
#include <seisfield/core/memory.hpp>

namespace seisfield {

/// Some cells of a grid as Sites, such as those on land: `MaskedGrid{grid, [&](Index site) { return ...; }}`.
template <int Dim>
class MaskedGrid {
 public:
  /// Keeps the cells for whose site number `keep` is true.
  template <std::predicate<Index> Keep>
  MaskedGrid(const Grid<Dim>& grid, const Keep& keep) : grid_{grid} {
    require_memory("the mask", sizeof(Index) * static_cast<double>(grid.size()));
    for (Index site = 0; site < grid.size(); ++site) {
      if (keep(site)) kept_.push_back(site);
    }
  }

  [[nodiscard]] Index size() const { return std::ssize(kept_); }
  [[nodiscard]] Point<Dim> operator[](Index i) const { return grid_[kept_[i]]; }

  [[nodiscard]] const Grid<Dim>& grid() const& { return grid_; }
  [[nodiscard]] Grid<Dim> grid() && { return grid_; }

  /// The grid's site number of each kept cell, ascending.
  [[nodiscard]] const std::vector<Index>& kept() const& { return kept_; }
  [[nodiscard]] std::vector<Index> kept() && { return std::move(kept_); }

  /// One value for each cell of the whole grid, with NaN outside the mask.
  [[nodiscard]] Eigen::VectorXd unmasked(ConstVectorRef<> values) const {
    detail::require_size("the vector of values", values.size(), size());
    Eigen::VectorXd whole = Eigen::VectorXd::Constant(grid_.size(), NAN);
    for (Index i = 0; i < size(); ++i) whole[kept_[i]] = values[i];
    return whole;
  }

  template <detail::FloatValues V>
  [[nodiscard]] Eigen::VectorXd unmasked(const V& values) const {
    return unmasked(values.template cast<double>());
  }

 private:
  Grid<Dim> grid_;
  std::vector<Index> kept_;
};

}  // namespace seisfield
