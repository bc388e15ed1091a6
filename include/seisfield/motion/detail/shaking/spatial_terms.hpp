// From the kernels of a JointCorrelation to the maps that draw their fields.
#pragma once

#include <cmath>
#include <concepts>
#include <limits>
#include <memory>
#include <utility>
#include <vector>

#include <seisfield/core/detail/distinct_points.hpp>
#include <seisfield/core/fft_policy.hpp>
#include <seisfield/fields/random_field.hpp>
#include <seisfield/motion/detail/shaking/residual_prior.hpp>

namespace seisfield {

struct Cholesky;
template <FftPolicy Policy>
struct CirculantWith;
struct Eole;
template <class P>
struct EoleOnMesh;
struct SequentialGaussian;

}  // namespace seisfield

namespace seisfield::detail {

template <class D>
inline constexpr bool is_our_discretizer =
    std::same_as<D, Cholesky> || std::same_as<D, Eole> || std::same_as<D, EoleOnMesh<Point<2>>> ||
    std::same_as<D, SequentialGaussian>;
template <FftPolicy Policy>
inline constexpr bool is_our_discretizer<CirculantWith<Policy>> = true;

/// A correlation's kind of kernel is known only at run time, so the code for both kinds is compiled. A user's
/// discretizer that was written for isotropic kernels would not survive that, and so it must declare itself.
template <class D>
concept TakesAnisotropicKernels = is_our_discretizer<D> || D::takes_anisotropic_kernels;

/// A nugget needs no discretizer: one normal for each distinct place.
template <class P>
AnyMap white_term(const std::vector<P>& places) {
  auto distinct = distinct_points(places);
  return {std::ssize(places), std::ssize(distinct.points),
          [place = std::move(distinct.place)](ConstMatrixRef<> normals, MatrixRef<> values) {
            for (Index j = 0; j < values.cols(); ++j) {
              for (Index i = 0; i < values.rows(); ++i) values(i, j) = normals(place[i], j);
            }
          }};
}

/// This is no sample of the kernel: a valid one that is zero just beyond the origin is zero from there on,
/// since its continuous part is largest at the origin.
inline bool is_white(const AnyKernel& kernel) {
  return kernel.covariance(0) == 1 && kernel.covariance(std::numeric_limits<double>::min()) == 0;
}

template <Sites S, class D, Executor E>
AnyMap plane_term(const PlaneKernel& kernel, const S& places, const D& discretizer, const E& executor) {
  if constexpr (!std::same_as<PointOf<S>, Point<2>>) {
    throw InvalidArgument{
        "an anisotropic correlation needs sites on a plane, since its axes mean nothing on the globe or in "
        "other dimensions; project the sites to x and y in m"};
  } else if constexpr (!TakesAnisotropicKernels<D>) {
    throw InvalidArgument{
        "an anisotropic correlation needs a discretizer that declares takes_anisotropic_kernels = true"};
  } else {
    require_discretizable(RandomField{kernel}, places);
    for (const Point<2>& place : to_points(places)) require_unit_variance(kernel.covariance(place, place));
    return AnyMap::of(gaussian_map(discretizer, kernel, places, executor));
  }
}

template <Sites S, class D, Executor E>
ResidualPrior<> residual_prior(const JointCorrelation& correlation, const S& places, const D& discretizer,
                               const E& executor) {
  std::vector<AnyMap> terms;
  if (correlation.is_isotropic()) {
    for (const AnyKernel& kernel : correlation.kernels()) {
      require_discretizable(RandomField{kernel}, places);
      terms.push_back(is_white(kernel) ? white_term(to_points(places))
                                       : AnyMap::of(gaussian_map(discretizer, kernel, places, executor)));
    }
  }
  for (const PlaneKernel& kernel : correlation.plane_kernels())
    terms.push_back(plane_term(kernel, places, discretizer, executor));
  return {correlation, std::move(terms), std::ssize(places)};
}

}  // namespace seisfield::detail
