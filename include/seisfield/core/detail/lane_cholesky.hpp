#pragma once

#include <vector>

#include <seisfield/core/detail/lanes.hpp>

namespace seisfield::detail {

/// Factors `Width` small symmetric matrices at once, one in each lane, which fills the vector registers as
/// one such matrix cannot.
template <int Width>
class LaneCholesky {
 public:
  using Value = Lanes<Width>;

  explicit LaneCholesky(Index size) : size_{size}, lower_(start(size)), inverse_(size) {}

  /// Row i of the lower triangles. The rows follow one another without a gap.
  [[nodiscard]] Value* row(Index i) { return lower_.data() + start(i); }

  /// The lower triangles, as plain numbers.
  [[nodiscard]] Eigen::Map<Eigen::VectorXd> entries() {
    return {lower_.front().data(), Width * start(size_)};
  }

  /// In place. False if a matrix is not positive definite.
  [[nodiscard]] bool factor() {
    for (Index j = 0; j < size_; ++j) {
      Value* const pivot_row = row(j);
      Value pivot = pivot_row[j];
      for (Index k = 0; k < j; ++k) pivot -= pivot_row[k] * pivot_row[k];
      if (!(pivot.sum() < HUGE_VAL && pivot.minCoeff() > 0)) return false;
      pivot_row[j] = pivot.sqrt();
      inverse_[j] = pivot_row[j].inverse();
      Index i = j + 1;
      for (; i + 3 <= size_; i += 3) eliminate<3>(i, j);
      for (; i < size_; ++i) eliminate<1>(i, j);
    }
    return true;
  }

  /// The regression of variable i on the earlier ones. What it leaves has the deviation row(i)[i].
  void regress(Index i, std::vector<Value>& weights) {
    weights.assign(row(i), row(i) + i);
    for (Index j = i - 1; j >= 0; --j) {
      const Value weight = weights[j] *= inverse_[j];
      const Value* const factors = row(j);
      for (Index k = 0; k < j; ++k) weights[k] -= factors[k] * weight;
    }
  }

 private:
  static Index start(Index i) { return i * (i + 1) / 2; }

  template <int Rows>
  void eliminate(Index i, Index j) {
    const Value* const pivot_row = row(j);
    Value* rows[Rows];
    Value sums[Rows];
#pragma GCC unroll 3
    for (int r = 0; r < Rows; ++r) sums[r] = (rows[r] = row(i + r))[j];
    for (Index k = 0; k < j; ++k) {
#pragma GCC unroll 3
      for (int r = 0; r < Rows; ++r) sums[r] -= rows[r][k] * pivot_row[k];
    }
#pragma GCC unroll 3
    for (int r = 0; r < Rows; ++r) rows[r][j] = sums[r] * inverse_[j];
  }

  Index size_;
  std::vector<Value> lower_;
  std::vector<Value> inverse_;  // of the diagonal
};

}  // namespace seisfield::detail
