// What a kernel is, and how the library evaluates one.
#pragma once

#include <concepts>
#include <type_traits>
#include <utility>
#include <vector>

#include <seisfield/kernels/detail/own_members.hpp>
#include <seisfield/kernels/metric.hpp>

namespace seisfield {
namespace detail {

template <class K, class P>
using PairResult = decltype(std::declval<const K&>().covariance(std::declval<P>(), std::declval<P>()));

template <class K, class P>
concept DeclaresPairCovariance =
    SEISFIELD_DECLARES_AS(K, covariance, PairResult<K, P> (K::*)(const P&, const P&) const) ||
    SEISFIELD_DECLARES_AS(K, covariance, PairResult<K, P> (K::*)(P, P) const);

template <class K>
using DistanceCovariancePointer = decltype(std::declval<const K&>().covariance(0.0)) (K::*)(double) const;

/// K declares `covariance(p, q)`, and has `covariance(h)` only through a using-declaration of its base's.
template <class K>
concept ReplacesIsotropicBase = SEISFIELD_HAS_AS(K, covariance, DistanceCovariancePointer<K>) &&
                                !SEISFIELD_DECLARES_AS(K, covariance, DistanceCovariancePointer<K>) &&
                                (DeclaresPairCovariance<K, Point<1>> || DeclaresPairCovariance<K, Point<2>> ||
                                 DeclaresPairCovariance<K, Point<3>> || DeclaresPairCovariance<K, GeoPoint>);

/// Templates are ruled out first: given their overloads' address, clang 16 compiles even the disabled ones.
template <class K, class P>
concept KernelOfOtherDimension = !requires { &K::template covariance<P>; } &&
                                 is_other_dimension<decltype(point_taken_by(&K::covariance)), P>;

}  // namespace detail

/// A covariance that depends on distance alone. `covariance(h)`, with h in m, is all that it needs; its
/// return type, float or double, is the type of the realizations. It may also have
/// - `semivariance(h)`: covariance(0) - covariance(h), without the cancellation;
/// - `covariances(VectorRef<>)`: turns distances into covariances in place, faster than one by one;
/// - `valid_on_sphere()`: false if great-circle distances make it indefinite.
///
/// A derived kernel that replaces `covariance` loses the first two of these, unless it declares them too.
template <class K>
concept IsotropicKernel = requires(const K& kernel, double distance) {
  { kernel.covariance(distance) } -> std::floating_point;
} && !detail::ReplacesIsotropicBase<K>;

/// A covariance between points of type P: isotropic, or anything with `covariance(p, q)`.
template <class K, class P>
concept KernelOn = IsotropicKernel<K> || (requires(const K& kernel, const P& point) {
                     { kernel.covariance(point, point) } -> std::floating_point;
                   } && !detail::KernelOfOtherDimension<K, P>);

/// A covariance on any of the library's kinds of point.
template <class K>
concept Kernel =
    KernelOn<K, Point<1>> || KernelOn<K, Point<2>> || KernelOn<K, Point<3>> || KernelOn<K, GeoPoint>;

namespace detail {

// What the library knows of its own kernels. Each header specializes these for the exact type, so that
// neither a derived type nor one with members of the same names is taken for it.

template <class K>
inline constexpr bool is_with_metric = false;
template <class K>
inline constexpr bool is_scaled_kernel = false;
template <class K>
inline constexpr bool is_combined_kernel = false;
template <class K>
inline constexpr bool is_stationary_wrapper = false;
template <class K>
inline constexpr bool is_band_limited = false;

/// Whether the type itself declares that the covariance depends on the lag alone.
template <class K>
inline constexpr bool is_stationary = IsotropicKernel<K>;

template <int Dim>
struct BeddedKernel;  // that of extend_laterally
template <int Dim>
inline constexpr bool is_stationary<BeddedKernel<Dim>> = true;

template <class K>
using CovarianceDeclarer = typename decltype(declarer_of(&K::covariance))::type;

template <class K>
concept DeclaresCovariances = SEISFIELD_DECLARES(K, covariances, void (K::*)(VectorRef<>) const);

template <class K>
concept DeclaresSemivariance = SEISFIELD_DECLARES(
    K, semivariance, decltype(std::declval<const K&>().semivariance(0.0)) (K::*)(double) const);

/// A shortcut counts if the kernel itself declares it, or the class that declares its `covariance` does.
template <class K>
concept HasOwnCovariances = requires(const K& kernel, VectorRef<> values) {
  kernel.covariances(values);
} && (DeclaresCovariances<K> || requires { requires DeclaresCovariances<CovarianceDeclarer<K>>; });

template <class K>
concept HasOwnSemivariance = requires(const K& kernel, double distance) {
  kernel.semivariance(distance);
} && (DeclaresSemivariance<K> || requires { requires DeclaresSemivariance<CovarianceDeclarer<K>>; });

/// A kernel that does not say is trusted; a factorization still finds it out.
template <class K>
bool valid_on_sphere(const K& kernel) {
  if constexpr (requires { kernel.valid_on_sphere(); }) return kernel.valid_on_sphere();
  return true;
}

template <class K>
concept NeverValidOnSphere = requires { typename std::enable_if_t<!K::valid_on_sphere()>; };

template <class P, class K>
void require_valid_on(const K& kernel) {
  if constexpr (std::same_as<P, GeoPoint>) {
    static_assert(!NeverValidOnSphere<K>,
                  "this kernel is not positive definite with great-circle distances: use WithMetric{kernel, "
                  "Chordal{}}");
    require(
        valid_on_sphere(kernel),
        "this kernel is not positive definite with great-circle distances, which need a Hurst exponent or "
        "smoothness <= 0.5, or a power <= 1; use the chordal metric");
  }
}

/// Turns distances into covariances in place.
template <IsotropicKernel K>
void to_covariances(const K& kernel, VectorRef<> values) {
  if constexpr (HasOwnCovariances<K>) {
    kernel.covariances(values);
  } else {
    for (double& value : values) value = kernel.covariance(value);
  }
}

/// Coordinates in which the nearest points are the most correlated.
template <class K, class P>
auto search_position(const K& kernel, const P& point) {
  if constexpr (requires { kernel.search_position(point); }) {
    return kernel.search_position(point);
  } else {
    return cartesian(point);
  }
}

/// The kernel, ready for a search among these points. Only one whose metric varies needs to see them.
template <class K, class P>
K among(const K& kernel, [[maybe_unused]] const std::vector<P>& points) {
  if constexpr (requires {
                  { kernel.among(points) } -> std::same_as<K>;
                }) {
    return kernel.among(points);
  } else {
    return kernel;
  }
}

}  // namespace detail

/// The covariance between two points.
template <class P, KernelOn<P> K>
auto covariance(const K& kernel, const P& p, const P& q) {
  detail::require_valid_on<P>(kernel);
  if constexpr (IsotropicKernel<K>) {
    return kernel.covariance(distance_between(p, q));
  } else {
    return kernel.covariance(p, q);
  }
}

/// covariance(0) - covariance(distance).
template <IsotropicKernel K>
auto semivariance(const K& kernel, double distance) {
  if constexpr (detail::HasOwnSemivariance<K>) {
    return kernel.semivariance(distance);
  } else {
    return kernel.covariance(0.0) - kernel.covariance(distance);
  }
}

/// The type, float or double, of a kernel's values and so of its realizations.
template <class K, class P>
using ScalarOf = decltype(covariance(std::declval<K>(), std::declval<P>(), std::declval<P>()));

}  // namespace seisfield
