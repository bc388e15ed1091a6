#pragma once

#include <concepts>
#include <span>

#include <seisfield/core/detail/linear_algebra.hpp>
#include <seisfield/core/ensemble.hpp>
#include <seisfield/core/executor.hpp>
#include <seisfield/core/memory.hpp>
#include <seisfield/core/random.hpp>
#include <seisfield/kernels/detail/own_members.hpp>

namespace seisfield {

/// What a discretizer makes: an affine map from `normal_count()` standard normals to a Gaussian field at
/// `size()` sites. `apply(normals, values)` takes one realization in each column, is given matching sizes,
/// and may be called from several threads. The library's own maps give a column the same bits alone as in a
/// batch. It may also have
/// - `batch_size()`: how many columns it likes at once; 1 if absent;
/// - `covariance_error()`: the largest error in a covariance that it knows of;
/// - `draw(seed, first, values)`: realizations `first` onward, where it can do better than `apply` on the
///   normals of RandomStream{seed, i};
/// - `at(sites)`: the map from the same normals to other sites.
template <class M>
concept GaussianMap =
    std::floating_point<typename M::Scalar> &&
    requires(const M& map, ConstMatrixRef<typename M::Scalar> normals, MatrixRef<typename M::Scalar> values) {
      { map.size() } -> std::convertible_to<Index>;
      { map.normal_count() } -> std::convertible_to<Index>;
      map.apply(normals, values);
    };

namespace detail {

template <class Map>
using ApplyDeclarer = typename decltype(declarer_of(&Map::apply))::type;

template <class Map, class Scalar>
concept DeclaresDraw =
    SEISFIELD_DECLARES(Map, draw, void (Map::*)(Seed, Index, MatrixRef<Scalar>) const) ||
    SEISFIELD_DECLARES_AS(Map, draw, void (Map::*)(Seed, Index, MatrixRef<Scalar>, const Serial&) const);

/// `draw` counts if the map itself declares it, or the class that declares its `apply` does.
template <class Map, class Scalar = typename Map::Scalar>
concept HasOwnDraw = requires(const Map& map, Seed seed, Index first, MatrixRef<Scalar> values) {
  map.draw(seed, first, values);
} && (DeclaresDraw<Map, Scalar> || requires { requires DeclaresDraw<ApplyDeclarer<Map>, Scalar>; });

/// For each realization, a column of `count` normals from a position on.
template <class = void>
Eigen::MatrixXd normals_of_realizations(Seed seed, Ensemble ensemble, Index position, Index count) {
  Eigen::MatrixXd normals(count, ensemble.count);
  for (Index j = 0; j < ensemble.count && count > 0; ++j) {
    RandomStream{seed, ensemble.first + j}.fill_normal(
        std::span{normals.col(j).data(), static_cast<std::size_t>(count)}, position);
  }
  return normals;
}

/// 0 for a map that reports none.
template <GaussianMap Map>
double reported_error(const Map& map) {
  if constexpr (requires { map.covariance_error(); }) return map.covariance_error();
  return 0;
}

}  // namespace detail

/// The mean of the Gaussian field that a map gives.
template <GaussianMap Map>
Eigen::VectorXd exact_mean(const Map& map) {
  using Matrix = Eigen::MatrixX<typename Map::Scalar>;
  const Matrix zeros = Matrix::Zero(map.normal_count(), 1);
  Matrix mean(map.size(), 1);
  map.apply(zeros, mean);
  return mean.col(0).template cast<double>();
}

/// The covariance of the Gaussian field that a map gives, with no sampling error. O(size^2 normal_count).
template <GaussianMap Map>
Eigen::MatrixXd exact_covariance(const Map& map) {
  using Matrix = Eigen::MatrixX<typename Map::Scalar>;
  const auto side = static_cast<double>(map.size() + map.normal_count());
  require_memory("the exact covariance", sizeof(double) * side * side);
  const Matrix units = Matrix::Identity(map.normal_count(), map.normal_count());
  Matrix responses(map.size(), map.normal_count());
  map.apply(units, responses);
  const Eigen::MatrixXd centred = (responses.template cast<double>().colwise() - exact_mean(map)).transpose();
  Eigen::MatrixXd covariance(map.size(), map.size());
  detail::multiply_transposed(centred, centred, covariance);
  return covariance;
}

}  // namespace seisfield
