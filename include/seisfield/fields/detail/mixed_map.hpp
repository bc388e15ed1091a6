// Several properties as sums of independent fields: the linear model of coregionalization, discretized.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include <seisfield/fields/detail/any_map.hpp>

namespace seisfield::detail {

/// to += factor from. A plain loop rounds a value alike wherever its column lies in memory.
inline void add_scaled_columns(MatrixRef<> to, double factor, ConstMatrixRef<> from) {
  for (Index j = 0; j < to.cols() && factor != 0; ++j) {
    double* const target = to.col(j).data();
    const double* const source = from.col(j).data();
    for (Index i = 0; i < to.rows(); ++i) target[i] += factor * source[i];
  }
}

/// The GaussianMap of all sites for each property in turn. Its normals are those of each part in turn, once
/// for each column of its loadings.
template <class Real = double>
class MixedMap {
 public:
  using Scalar = Real;

  /// Property p gains loadings(p, j) times the j-th independent field of this map.
  struct Part {
    AnyMap map;
    Eigen::MatrixX<Real> loadings;
  };

  explicit MixedMap(std::vector<Part> parts) : parts_{std::move(parts)}, sites_{parts_.at(0).map.size()} {}

  [[nodiscard]] Index size() const { return sites_ * parts_[0].loadings.rows(); }
  [[nodiscard]] Index batch_size() const { return parts_[0].map.batch_size(); }

  [[nodiscard]] Index normal_count() const {
    Index count = 0;
    for (const auto& [map, loadings] : parts_) count += map.normal_count() * loadings.cols();
    return count;
  }

  /// The largest sum, over a property, of each part's error times its weight.
  [[nodiscard]] double covariance_error() const {
    Eigen::VectorX<Real> errors = Eigen::VectorX<Real>::Zero(parts_[0].loadings.rows());
    for (const auto& [map, loadings] : parts_)
      errors += map.covariance_error() * loadings.rowwise().squaredNorm();
    return errors.maxCoeff();
  }

  void apply(ConstMatrixRef<Real> normals, MatrixRef<Real> values) const {
    values.setZero();
    Eigen::MatrixX<Real> field(sites_, normals.cols());
    Index used = 0;
    for (const auto& [map, loadings] : parts_) {
      for (Index j = 0; j < loadings.cols(); ++j, used += map.normal_count()) {
        map.apply(normals.middleRows(used, map.normal_count()), field);
        for (Index p = 0; p < loadings.rows(); ++p)
          add_scaled_columns(values.middleRows(p * sites_, sites_), loadings(p, j), field);
      }
    }
  }

 private:
  std::vector<Part> parts_;
  Index sites_;
};

}  // namespace seisfield::detail
