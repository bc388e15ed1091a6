#pragma once

#include <cmath>
#include <concepts>
#include <iterator>
#include <utility>

#include <seisfield/fields/detail/discretizer_members.hpp>
#include <seisfield/fields/sampler.hpp>
#include <seisfield/kernels/algebra.hpp>

namespace seisfield {

/// A Gaussian field with the kernel's covariance, passed through a marginal. With a marginal the kernel must
/// have variance 1; without one, the field has mean 0 and the kernel's variance. The marginal may differ from
/// place to place: ByDepth, ByPosition, BySite.
template <class K, class M = ZeroMean>
class RandomField {
  static constexpr bool is_kernel = Kernel<K>;  // or the compiler would list every kind of point
  static_assert(
      is_kernel,
      "a kernel needs `double covariance(double distance) const`, or `covariance(p, q) const` of two points");
  static_assert(
      detail::FieldMarginal<M>,
      "a marginal needs `double from_normal(double z) const`, or `at(point)` that gives such a one");

 public:
  explicit RandomField(K kernel, M marginal = M{})
      : kernel_{std::move(kernel)}, marginal_{std::move(marginal)} {}

  [[nodiscard]] const K& kernel() const& { return kernel_; }
  [[nodiscard]] K kernel() && { return std::move(kernel_); }
  [[nodiscard]] const M& marginal() const& { return marginal_; }
  [[nodiscard]] M marginal() && { return std::move(marginal_); }

 private:
  K kernel_;
  M marginal_;
};

/// Turns a kernel and sites into a GaussianMap, by `discretize(kernel, sites)`. It may also have
/// - `discretize(kernel, sites, executor)`, to share the set-up among threads;
/// - `condition(kernel, sites, observations, executor)`: the map given data of the Gaussian field, where it
///   can do better than ConditionedMap.
template <class D, class K, class S>
concept Discretizer = requires(const D& discretizer, const K& kernel, const S& sites) {
  { discretizer.discretize(kernel, sites) } -> GaussianMap;
};

namespace detail {

template <class D, class K, class S>
concept Discretizable = Sites<S> && KernelOn<K, PointOf<S>> && Discretizer<D, K, S>;

inline constexpr double unit_variance_rounding = 1e-6;  // that of a sum of float kernels

/// The checks that every way of discretizing a field shares.
template <class K, class M, Sites S>
void require_discretizable(const RandomField<K, M>& field, const S& sites) {
  const Index count = require_positive("the number of sites", std::ssize(sites));
  require_valid_on<PointOf<S>>(field.kernel());
  if constexpr (!std::same_as<M, ZeroMean>) {
    // Any other variance would silently change the distribution that the marginal promises.
    const Index checked = has_one_variance<K> || is_stationary<K> ? 1 : count;
    require_memory("a realization", sizeof(float) * static_cast<double>(checked));
    for (Index i = 0; i < checked; ++i) {
      const PointOf<S> point = as_point(sites[i]);
      require(cartesian(point).allFinite(), "site ", i, " has a coordinate that is not finite");
      const double variance = covariance(field.kernel(), point, point);
      require(std::abs(variance - 1) <= unit_variance_rounding, "the kernel's variance is ", variance,
              "; with a marginal it must be 1, as normalized(kernel) makes it");
    }
  }
}

template <class D, class K, class S, class E>
auto gaussian_map(const D& discretizer, const K& kernel, const S& sites, const E& executor) {
  if constexpr (DiscretizesWithExecutor<D, K, S, E>) {
    return discretizer.discretize(kernel, sites, executor);
  } else {
    return discretizer.discretize(kernel, sites);
  }
}

}  // namespace detail

/// Does the costly set-up once, and returns the Sampler of the field at these sites.
template <class K, class M, Sites S, class D, Executor E = Serial>
  requires(KernelOn<K, PointOf<S>> && Discretizer<D, K, S>)
auto discretize(const RandomField<K, M>& field, const S& sites, const D& discretizer,
                const E& executor = E{}) {
  detail::require_discretizable(field, sites);
  return Sampler{detail::gaussian_map(discretizer, field.kernel(), sites, executor),
                 detail::placed_marginal(field.marginal(), sites)};
}

/// The same, with or without data, at the rows of an n x 2 or n x 3 matrix.
template <class K, class M, detail::CoordinateMatrix Coordinates, class D, class... Rest>
auto discretize(const RandomField<K, M>& field, const Coordinates& sites, const D& discretizer,
                const Rest&... rest) {
  return discretize(field, to_points(sites), discretizer, rest...);
}

/// Says which of the arguments does not fit.
template <class K, class M, class S, class D, class... Rest>
  requires(!detail::CoordinateMatrix<S> && !detail::Discretizable<D, K, S>)
void discretize(const RandomField<K, M>& /*field*/, const S& /*sites*/, const D& /*discretizer*/,
                const Rest&... /*rest*/) {
  if constexpr (!Sites<S>) {
    static_assert(
        Sites<S>,
        "sites need size() and [i], which gives a number, a GeoPoint or a Point<Dim> of doubles: see "
        "make_points(x, y)");
  } else if constexpr (!KernelOn<K, PointOf<S>>) {
    static_assert(KernelOn<K, PointOf<S>>,
                  "the kernel or its metric is for another dimension or kind of point than these sites");
  } else {
    static_assert(Discretizer<D, K, S>,
                  "the discretizer has no discretize(kernel, sites) that takes these sites and returns a "
                  "GaussianMap; Circulant and Multiscale need a Grid");
  }
}

}  // namespace seisfield
