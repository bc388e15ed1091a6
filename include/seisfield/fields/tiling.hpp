#pragma once

#include <algorithm>
#include <functional>

#include <seisfield/core/error.hpp>
#include <seisfield/fields/block_medium.hpp>

namespace seisfield {

/// A block cut into tiles, to make or hold one at a time. Tiles are numbered with the last axis fastest. The
/// cut depends on no number of threads or ranks, so neither do the values of a BlockMedium made by it.
template <int Dim>
class Tiling {
 public:
  using Cell = typename Grid<Dim>::Cell;

  /// Tiles of one shape, but for those that the far faces cut short.
  Tiling(const Block<Dim>& whole, const Cell& shape) : whole_{whole}, shape_{shape} {
    double cells = 1;
    for (int axis = 0; axis < Dim; ++axis) {
      cells *= static_cast<double>(detail::require_positive("the block's shape", whole.shape[axis]));
      counts_[axis] = (whole.shape[axis] - 1) / detail::require_positive("the tile's shape", shape[axis]) + 1;
    }
    constexpr double most_numbered = 0x1p62;  // as in a Grid
    detail::require(cells < most_numbered, "the block has ", cells, " cells; it must have fewer than 2^62");
  }

  /// Tiles of at most 2^22 cells, unless they would then be under four halos across and mostly wasted work.
  static Tiling for_halo(const Block<Dim>& whole, const Cell& halo) {
    constexpr Index most_cells = Index{1} << 22U;  // 32 MB of values
    constexpr Index fewest_halos = 4;
    Cell shape = Tiling{whole, whole.shape}.shape_;
    const auto halos = [&](int axis) { return shape[axis] / std::max<Index>(1, halo[axis]); };
    while (product(shape) > most_cells) {
      int widest = 0;
      for (int axis = 1; axis < Dim; ++axis) widest = halos(axis) > halos(widest) ? axis : widest;
      if (halos(widest) < 2 * fewest_halos) break;
      shape[widest] = (shape[widest] + 1) / 2;
    }
    return {whole, shape};
  }

  [[nodiscard]] Index size() const { return product(counts_); }

  [[nodiscard]] Block<Dim> operator[](Index tile) const {
    detail::require(tile >= 0 && tile < size(), "tile ", tile, " is not among the ", size(), " tiles");
    Block<Dim> block;
    for (int axis = Dim - 1; axis >= 0; tile /= counts_[axis--]) {
      const Index offset = tile % counts_[axis] * shape_[axis];
      block.first[axis] = whole_.first[axis] + offset;
      block.shape[axis] = std::min(shape_[axis], whole_.shape[axis] - offset);
    }
    return block;
  }

  /// Calls `visit(place in the whole, place in the tile, length)` for each run of cells that is unbroken in
  /// both, as writing tiles into one array needs.
  void for_each_run(Index tile, const std::function<void(Index, Index, Index)>& visit) const {
    const Block<Dim> block = (*this)[tile];
    Index length = 1;
    for (int axis = Dim - 1; axis >= 0; --axis) {
      length *= block.shape[axis];
      if (block.shape[axis] < whole_.shape[axis]) break;
    }
    for (Index start = 0; start < product(block.shape); start += length) {
      Index place = 0, rest = start, stride = 1;
      for (int axis = Dim - 1; axis >= 0; --axis) {
        place += stride * (block.first[axis] - whole_.first[axis] + rest % block.shape[axis]);
        rest /= block.shape[axis];
        stride *= whole_.shape[axis];
      }
      visit(place, start, length);
    }
  }

 private:
  static Index product(const Cell& extents) {
    Index result = 1;
    for (const Index extent : extents) result *= extent;
    return result;
  }

  Block<Dim> whole_;
  Cell shape_;
  Cell counts_{};
};

}  // namespace seisfield
