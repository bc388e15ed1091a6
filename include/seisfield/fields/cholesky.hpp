#pragma once

#include <limits>
#include <vector>

#include <seisfield/core/detail/covariance_factor.hpp>
#include <seisfield/core/detail/distinct_points.hpp>
#include <seisfield/fields/detail/dense_map.hpp>
#include <seisfield/kernels/covariance_matrix.hpp>

namespace seisfield {

/// The GaussianMap that Cholesky makes.
template <std::floating_point Scalar>
class CholeskyMap : public detail::DenseMap<Scalar> {
 public:
  CholeskyMap(const detail::CovarianceFactor& factor, const std::vector<Index>& row_of_site)
      : detail::DenseMap<Scalar>{factor.factor, row_of_site}, covariance_error_{factor.error} {}

  /// The largest error in a covariance from stopping at the numerical rank; 0 if the matrix had full rank.
  [[nodiscard]] double covariance_error() const { return covariance_error_; }

 private:
  double covariance_error_;
};

/// The exact discretizer, for up to some thousands of sites: O(n^3) once, O(n^2) a realization. Coincident
/// sites get the same value. A singular matrix, as smooth kernels give, is factored with pivoting and never
/// with jitter.
struct Cholesky {
  template <Sites S, KernelOn<PointOf<S>> K>
  [[nodiscard]] auto discretize(const K& kernel, const S& sites) const {
    using Scalar = ScalarOf<K, PointOf<S>>;
    const auto count = static_cast<double>(sites.size());
    constexpr double copies = 3;  // the covariance, its factor, and that packed
    require_memory("Cholesky", copies * sizeof(double) * count * count, "use the sequential discretizer");
    const auto distinct = detail::distinct_points(to_points(sites));
    const auto factor = detail::covariance_factor(covariance_matrix(kernel, distinct.points),
                                                  std::numeric_limits<Scalar>::epsilon());
    return CholeskyMap<Scalar>{factor, distinct.place};
  }
};

}  // namespace seisfield
