#pragma once

#include <utility>

#include <seisfield/kernels/kernel.hpp>

namespace seisfield {

/// Your word that `covariance(p, q)` depends on p - q alone: `Stationary{kernel}`. Circulant, BlockMedium and
/// Multiscale then spare themselves their check. The realizations are the same.
template <Kernel K>
class Stationary {
 public:
  explicit Stationary(K kernel) : kernel_{std::move(kernel)} {}

  template <class P>
    requires KernelOn<K, P>
  [[nodiscard]] auto covariance(const P& p, const P& q) const {
    return seisfield::covariance(kernel_, p, q);
  }

  [[nodiscard]] bool valid_on_sphere() const { return detail::valid_on_sphere(kernel_); }

  template <class P>
  [[nodiscard]] auto search_position(const P& point) const {
    return detail::search_position(kernel_, point);
  }

  [[nodiscard]] const K& kernel() const& { return kernel_; }
  [[nodiscard]] K kernel() && { return std::move(kernel_); }

 private:
  K kernel_;
};

namespace detail {

template <class K>
inline constexpr bool is_stationary<Stationary<K>> = true;

template <class K>
inline constexpr bool is_stationary_wrapper<Stationary<K>> = true;

}  // namespace detail
}  // namespace seisfield
