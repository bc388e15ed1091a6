#pragma once

#include <algorithm>
#include <vector>

#include <seisfield/core/types.hpp>

namespace seisfield::detail {

/// A matrix laid out once for many products. Each entry of a product is summed in one fixed order, so a
/// column has the same bits alone as in a batch, which Eigen's product does not give. Trailing zeros cost
/// nothing.
template <class Scalar>
class PackedMatrix {
 public:
  PackedMatrix() = default;

  explicit PackedMatrix(ConstMatrixRef<> source) : PackedMatrix{source.rows(), source.cols(), source} {}

  /// Row i is row `row_of[i]` of `source`.
  PackedMatrix(ConstMatrixRef<> source, const std::vector<Index>& row_of)
      : PackedMatrix{std::ssize(row_of), source.cols(),
                     [&](Index i, Index j) { return source(row_of[i], j); }} {}

  /// Of the entries `entry(row, column)`.
  template <class Entry>
  PackedMatrix(Index rows, Index cols, const Entry& entry) : rows_{rows}, cols_{cols} {
    for (Index top = 0; top < rows_; top += panel_rows) {
      Index width = 0;
      for (Index i = top; i < std::min(top + panel_rows, rows_); ++i) {
        Index end = cols_;
        while (end > width && entry(i, end - 1) == 0) --end;
        width = end;
      }
      starts_.push_back(starts_.back() + width * panel_rows);
    }
    entries_.resize(starts_.back());
    for (Index panel = 0; panel + 1 < std::ssize(starts_); ++panel) {
      for (Index k = 0; k < starts_[panel + 1] - starts_[panel]; ++k) {
        const Index row = panel * panel_rows + k % panel_rows;
        if (row < rows_) entries_[starts_[panel] + k] = static_cast<Scalar>(entry(row, k / panel_rows));
      }
    }
  }

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index cols() const { return cols_; }

  /// product = matrix x. The caller checks the sizes.
  void multiply(ConstMatrixRef<Scalar> x, MatrixRef<Scalar> product) const {
    for (Index panel = 0; panel + 1 < std::ssize(starts_); ++panel) {
      Index column = 0;
      for (; column + 4 <= x.cols(); column += 4) multiply_panel<4>(panel, column, x, product);
      for (; column < x.cols(); ++column) multiply_panel<1>(panel, column, x, product);
    }
  }

 private:
  using Packet = typename Eigen::internal::packet_traits<Scalar>::type;
  static constexpr Index packet_size = Eigen::internal::packet_traits<Scalar>::size;
  static constexpr Index panel_rows = 3 * packet_size;  // with 4 columns, the sums fill 12 of 16 registers

  template <int Columns>
  void multiply_panel(Index panel, Index column, ConstMatrixRef<Scalar> x, MatrixRef<Scalar>& product) const {
    namespace simd = Eigen::internal;
    const Scalar* entry = entries_.data() + starts_[panel];
    const Scalar* const end = entries_.data() + starts_[panel + 1];
    const Scalar* factor = x.data() + column * x.outerStride();
    Packet sums[Columns][3];
    for (auto& sum : sums) sum[0] = sum[1] = sum[2] = simd::pset1<Packet>(0);
    for (; entry != end; entry += panel_rows, ++factor) {
#pragma GCC unroll 4
      for (int j = 0; j < Columns; ++j) {
        const Packet value = simd::pset1<Packet>(factor[j * x.outerStride()]);
#pragma GCC unroll 3
        for (int i = 0; i < 3; ++i) {
          sums[j][i] = simd::pmadd(simd::ploadu<Packet>(entry + i * packet_size), value, sums[j][i]);
        }
      }
    }
    const Index top = panel * panel_rows;
#pragma GCC unroll 4
    for (int j = 0; j < Columns; ++j) {
      Scalar result[panel_rows];
#pragma GCC unroll 3
      for (int i = 0; i < 3; ++i) simd::pstoreu(result + i * packet_size, sums[j][i]);
      std::copy_n(result, std::min(panel_rows, rows_ - top), &product(top, column + j));
    }
  }

  Index rows_ = 0;
  Index cols_ = 0;
  std::vector<Index> starts_{0};
  std::vector<Scalar> entries_;
};

}  // namespace seisfield::detail
