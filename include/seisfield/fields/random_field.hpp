#pragma once

#include <cmath>
#include <utility>

#include <seisfield/fields/sampler.hpp>
#include <seisfield/kernels/kernel.hpp>

namespace seisfield {

/// A Gaussian field with the kernel's covariance, passed through a marginal. With a marginal the kernel must
/// have variance 1; without one, the field has mean 0 and the kernel's variance.
template <Kernel K, Marginal M = ZeroMean>
class RandomField {
 public:
  explicit RandomField(K kernel, M marginal = M{})
      : kernel_{std::move(kernel)}, marginal_{std::move(marginal)} {}

  [[nodiscard]] const K& kernel() const { return kernel_; }
  [[nodiscard]] const M& marginal() const { return marginal_; }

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

/// The checks that every way of discretizing a field shares.
template <class K, class M, Sites S>
void require_discretizable(const RandomField<K, M>& field, const S& sites) {
  const Index count = require_positive("the number of sites", std::ssize(sites));
  require_valid_on<PointOf<S>>(field.kernel());
  if constexpr (!std::same_as<M, ZeroMean>) {
    // Any other variance would silently change the distribution that the marginal promises.
    const Index step = IsotropicKernel<K> ? count : 1 + count / 100'000;
    for (Index i = 0; i < count; i += step) {
      const PointOf<S> point = as_point(sites[i]);
      require(cartesian(point).allFinite(), "site ", i, " has a coordinate that is not finite");
      const double variance = covariance(field.kernel(), point, point);
      require(std::abs(variance - 1) <= 1e-6, "the kernel's variance is ", variance,
              "; with a marginal it must be 1, as normalized(kernel) makes it");
    }
  }
}

template <class D, class K, class S, class E>
auto gaussian_map(const D& discretizer, const K& kernel, const S& sites, const E& executor) {
  if constexpr (requires { discretizer.discretize(kernel, sites, executor); }) {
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
  return Sampler{detail::gaussian_map(discretizer, field.kernel(), sites, executor), field.marginal()};
}

}  // namespace seisfield
