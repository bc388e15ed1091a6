// Sums, products and multiples of kernels are kernels: `0.09 * Exponential{range} + 0.02 * Nugget{}`.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include <seisfield/kernels/kernel.hpp>

namespace seisfield {
namespace detail {

enum class KernelOperation { sum, product };

template <Kernel A, Kernel B, KernelOperation Operation>
class CombinedKernel {
  static constexpr bool isotropic = IsotropicKernel<A> && IsotropicKernel<B>;

 public:
  CombinedKernel(A first, B second) : first_{std::move(first)}, second_{std::move(second)} {}

  [[nodiscard]] auto covariance(double distance) const
    requires isotropic
  {
    return combine(first_.covariance(distance), second_.covariance(distance));
  }

  template <class P>
    requires(KernelOn<A, P> && KernelOn<B, P>)
  [[nodiscard]] auto covariance(const P& p, const P& q) const {
    return combine(seisfield::covariance(first_, p, q), seisfield::covariance(second_, p, q));
  }

  [[nodiscard]] auto semivariance(double distance) const
    requires isotropic
  {
    const auto first = seisfield::semivariance(first_, distance);
    const auto second = seisfield::semivariance(second_, distance);
    if constexpr (Operation == KernelOperation::sum) {
      return first + second;
    } else {
      return first * second_.covariance(0.0) + first_.covariance(distance) * second;
    }
  }

  void covariances(VectorRef<> values) const
    requires isotropic
  {
    constexpr Index chunk = 256;  // the second term's copy stays on the stack
    Eigen::Matrix<double, chunk, 1> copy;
    for (Index start = 0; start < values.size(); start += chunk) {
      const Index size = std::min(chunk, values.size() - start);
      double* const part = values.data() + start;
      std::copy_n(part, size, copy.data());
      to_covariances(first_, values.segment(start, size));
      to_covariances(second_, copy.head(size));
      for (Index i = 0; i < size; ++i) part[i] = combine(part[i], copy[i]);
    }
  }

  [[nodiscard]] bool valid_on_sphere() const {
    return detail::valid_on_sphere(first_) && detail::valid_on_sphere(second_);
  }

  /// That of the first term that is not isotropic.
  template <class P>
  [[nodiscard]] auto search_position(const P& point) const {
    if constexpr (IsotropicKernel<A>) {
      return detail::search_position(second_, point);
    } else {
      return detail::search_position(first_, point);
    }
  }

  template <class P>
  [[nodiscard]] CombinedKernel among(const std::vector<P>& points) const {
    return {detail::among(first_, points), detail::among(second_, points)};
  }

  [[nodiscard]] const A& first() const& { return first_; }
  [[nodiscard]] A first() && { return std::move(first_); }
  [[nodiscard]] const B& second() const& { return second_; }
  [[nodiscard]] B second() && { return std::move(second_); }

  /// Applies the operation to two values.
  static auto combine(auto first, auto second) {
    return Operation == KernelOperation::sum ? first + second : first * second;
  }

 private:
  A first_;
  B second_;
};

}  // namespace detail

/// The covariance of the sum of two independent fields.
template <class A, class B>
using Sum = detail::CombinedKernel<A, B, detail::KernelOperation::sum>;

/// The product of two covariances.
template <class A, class B>
using Product = detail::CombinedKernel<A, B, detail::KernelOperation::product>;

/// A kernel whose variance is multiplied by a factor.
template <Kernel K>
class Scaled {
 public:
  Scaled(double factor, K kernel)
      : factor_{detail::require_non_negative("a kernel's factor", factor)}, kernel_{std::move(kernel)} {}

  [[nodiscard]] auto covariance(double distance) const
    requires IsotropicKernel<K>
  {
    return scale(kernel_.covariance(distance));
  }

  template <class P>
    requires KernelOn<K, P>
  [[nodiscard]] auto covariance(const P& p, const P& q) const {
    return scale(seisfield::covariance(kernel_, p, q));
  }

  [[nodiscard]] auto semivariance(double distance) const
    requires IsotropicKernel<K>
  {
    return scale(seisfield::semivariance(kernel_, distance));
  }

  void covariances(VectorRef<> values) const
    requires IsotropicKernel<K>
  {
    detail::to_covariances(kernel_, values);
    values *= factor_;
  }

  [[nodiscard]] bool valid_on_sphere() const { return detail::valid_on_sphere(kernel_); }

  template <class P>
  [[nodiscard]] auto search_position(const P& point) const {
    return detail::search_position(kernel_, point);
  }

  template <class P>
  [[nodiscard]] Scaled among(const std::vector<P>& points) const {
    return {factor_, detail::among(kernel_, points)};
  }

  [[nodiscard]] double factor() const { return factor_; }
  [[nodiscard]] const K& kernel() const& { return kernel_; }
  [[nodiscard]] K kernel() && { return std::move(kernel_); }

 private:
  template <class Scalar>
  [[nodiscard]] Scalar scale(Scalar value) const {
    return static_cast<Scalar>(factor_ * value);
  }

  double factor_;
  K kernel_;
};

namespace detail {

template <class K>
inline constexpr bool is_scaled_kernel<Scaled<K>> = true;
template <class K>
inline constexpr bool is_stationary<Scaled<K>> = is_stationary<K>;

template <class A, class B, KernelOperation Operation>
inline constexpr bool is_combined_kernel<CombinedKernel<A, B, Operation>> = true;
template <class A, class B, KernelOperation Operation>
inline constexpr bool is_stationary<CombinedKernel<A, B, Operation>> = is_stationary<A> && is_stationary<B>;

/// Whether the type says that the variance is one number, which can be had without a point.
template <class K>
inline constexpr bool has_one_variance = IsotropicKernel<K> || is_with_metric<K> || is_band_limited<K>;
template <class K>
inline constexpr bool has_one_variance<Scaled<K>> = has_one_variance<K>;
template <class A, class B, KernelOperation Operation>
inline constexpr bool has_one_variance<CombinedKernel<A, B, Operation>> =
    has_one_variance<A> && has_one_variance<B>;

template <class K>
  requires has_one_variance<K>
double variance_of(const K& kernel) {
  if constexpr (IsotropicKernel<K>) {
    return kernel.covariance(0.0);
  } else if constexpr (is_with_metric<K>) {
    return variance_of(kernel.kernel());
  } else if constexpr (is_scaled_kernel<K>) {
    return kernel.factor() * variance_of(kernel.kernel());
  } else if constexpr (is_combined_kernel<K>) {
    return K::combine(variance_of(kernel.first()), variance_of(kernel.second()));
  } else {
    return 1;
  }
}

/// The correlation of a kernel whose variance may differ from place to place. It costs three of its values.
template <class K>
class CorrelationOf {
 public:
  explicit CorrelationOf(K kernel) : kernel_{std::move(kernel)} {}

  template <class P>
    requires KernelOn<K, P>
  [[nodiscard]] auto covariance(const P& p, const P& q) const {
    const auto between = seisfield::covariance(kernel_, p, q);
    return static_cast<decltype(between)>(between / std::sqrt(variance_at(p) * variance_at(q)));
  }

  [[nodiscard]] bool valid_on_sphere() const { return detail::valid_on_sphere(kernel_); }

  template <class P>
  [[nodiscard]] auto search_position(const P& point) const {
    return detail::search_position(kernel_, point);
  }

 private:
  template <class P>
  [[nodiscard]] double variance_at(const P& point) const {
    return require_positive<double>("the kernel's variance", seisfield::covariance(kernel_, point, point));
  }

  K kernel_;
};

template <class K>
inline constexpr bool is_stationary<CorrelationOf<K>> = is_stationary<K>;

}  // namespace detail

template <Kernel A, Kernel B>
Sum<A, B> operator+(A first, B second) {
  return {std::move(first), std::move(second)};
}

template <Kernel A, Kernel B>
Product<A, B> operator*(A first, B second) {
  return {std::move(first), std::move(second)};
}

template <Kernel K>
Scaled<K> operator*(double factor, K kernel) {
  return {factor, std::move(kernel)};
}

template <Kernel K>
Scaled<K> operator*(K kernel, double factor) {
  return {factor, std::move(kernel)};
}

/// The kernel scaled to variance 1, as a field with a marginal needs it.
template <Kernel K>
  requires detail::has_one_variance<K>
Scaled<K> normalized(K kernel) {
  const double variance = detail::require_positive("the kernel's variance", detail::variance_of(kernel));
  return {1 / variance, std::move(kernel)};
}

/// The same for a `covariance(p, q)` of your own, which is divided by its deviations at p and at q.
template <Kernel K>
  requires(!detail::has_one_variance<K>)
auto normalized(K kernel) {
  return detail::CorrelationOf<K>{std::move(kernel)};
}

}  // namespace seisfield

// In `0.09 * Cauchy{3}` nothing leads the compiler to our namespace. The operators take only kernels.
using seisfield::operator+;
using seisfield::operator*;
