// How seisfield-medium cuts its output into tiles. The cut never depends on the number of ranks, so neither
// do the values.
#pragma once

#include <algorithm>
#include <functional>

#include <seisfield/fields/block_medium.hpp>

namespace seisfield::app::medium {

template <int Dim>
class Tiles {
 public:
  using Cell = typename Grid<Dim>::Cell;

  /// Tiles of one shape, but for those that the far faces cut short.
  Tiles(const Block<Dim>& whole, const Cell& shape) : whole_{whole}, shape_{shape} {
    for (int axis = 0; axis < Dim; ++axis) counts_[axis] = (whole.shape[axis] - 1) / shape[axis] + 1;
  }

  /// Tiles of at most 2^22 cells, unless they would then be under four halos across and mostly wasted work.
  static Tiles for_halo(const Block<Dim>& whole, const Cell& halo) {
    Cell shape = whole.shape;
    const auto halos = [&](int axis) { return shape[axis] / std::max<Index>(1, halo[axis]); };
    while (product(shape) > Index{1} << 22U) {
      int widest = 0;
      for (int axis = 1; axis < Dim; ++axis) widest = halos(axis) > halos(widest) ? axis : widest;
      if (halos(widest) < 8) break;
      shape[widest] = (shape[widest] + 1) / 2;
    }
    return {whole, shape};
  }

  [[nodiscard]] Index size() const { return product(counts_); }

  [[nodiscard]] Block<Dim> operator[](Index tile) const {
    Block<Dim> block;
    for (int axis = Dim - 1; axis >= 0; tile /= counts_[axis--]) {
      const Index offset = tile % counts_[axis] * shape_[axis];
      block.first[axis] = whole_.first[axis] + offset;
      block.shape[axis] = std::min(shape_[axis], whole_.shape[axis] - offset);
    }
    return block;
  }

  /// Calls `visit(place in the whole, place in the tile, length)` for each run of cells that is unbroken in
  /// both.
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

}  // namespace seisfield::app::medium
