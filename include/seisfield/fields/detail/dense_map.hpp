#pragma once

#include <concepts>
#include <vector>

#include <seisfield/core/detail/packed_matrix.hpp>

namespace seisfield::detail {

/// The GaussianMap of a dense matrix, whose rows may serve several sites.
template <std::floating_point Real>
class DenseMap {
 public:
  using Scalar = Real;

  DenseMap(ConstMatrixRef<> rows, const std::vector<Index>& row_of_site) : matrix_{rows, row_of_site} {}

  [[nodiscard]] Index size() const { return matrix_.rows(); }
  [[nodiscard]] Index normal_count() const { return matrix_.cols(); }
  [[nodiscard]] static Index batch_size() { return columns_per_pass; }

  void apply(ConstMatrixRef<Scalar> normals, MatrixRef<Scalar> values) const {
    matrix_.multiply(normals, values);
  }

 private:
  static constexpr Index columns_per_pass = 16;  // enough to hide the time of reading the matrix

  PackedMatrix<Scalar> matrix_;
};

}  // namespace seisfield::detail
