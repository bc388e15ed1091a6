#pragma once

#include <algorithm>
#include <vector>

#include <seisfield/core/detail/pack.hpp>

namespace seisfield::detail {

/// Forward substitution with a column in each lane. On a matrix that fits in the cache, Eigen's spends most
/// of its time in scalar code along the diagonal.
class LaneSubstitution {
 public:
  static constexpr Index packs = 3, columns = packs * pack_width;

  /// values = L^-1 values, reading only the lower triangle.
  static void solve(ConstMatrixRef<> lower, MatrixRef<> values) {
    const Index size = lower.rows();
    std::vector<double> rows(size * columns);
    for (Index first = 0; first < values.cols(); first += columns) {
      const Index count = std::min(columns, values.cols() - first);
      for (Index j = 0; j < columns; ++j) {
        const double* const column = &values(0, first + std::min(j, count - 1));
        for (Index i = 0; i < size; ++i) rows[i * columns + j] = column[i];
      }
      Index top = 0;
      for (; top < size % together; ++top) solve_rows<1>(lower, top, rows.data());
      for (; top < size; top += together) solve_rows<together>(lower, top, rows.data());
      for (Index j = 0; j < count; ++j) {
        double* const column = &values(0, first + j);
        for (Index i = 0; i < size; ++i) column[i] = rows[i * columns + j];
      }
    }
  }

 private:
  static constexpr Index together = pack_width == 8 ? 8 : 4;  // rows whose sums fill the registers

  template <Index Rows>
  static void solve_rows(ConstMatrixRef<> lower, Index top, double* rows) {
    const auto at = [=](Index row, Index pack) { return rows + row * columns + pack * pack_width; };
    const Index stride = lower.outerStride();
    const double* factors = lower.data() + top;
    Pack sums[Rows * packs];
#pragma GCC unroll 24
    for (Index i = 0; i < Rows * packs; ++i) sums[i] = load_pack(at(top, i));
    for (Index k = 0; k < top; ++k, factors += stride) {
#pragma GCC unroll 24
      for (Index i = 0; i < Rows * packs; ++i) sums[i] -= factors[i / packs] * load_pack(at(k, i % packs));
    }
#pragma GCC unroll 24
    for (Index i = 0; i < Rows * packs; ++i) store_pack(at(top, i), sums[i]);
    for (Index k = 0; k < Rows; ++k, factors += stride) {
      const double inverse = 1 / factors[k];
      for (Index pack = 0; pack < packs; ++pack) {
        const Pack solved = inverse * load_pack(at(top + k, pack));
        store_pack(at(top + k, pack), solved);
        for (Index i = k + 1; i < Rows; ++i)
          store_pack(at(top + i, pack), load_pack(at(top + i, pack)) - factors[i] * solved);
      }
    }
  }
};

}  // namespace seisfield::detail
