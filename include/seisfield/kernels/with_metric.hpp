#pragma once

#include <utility>

#include <seisfield/kernels/kernel.hpp>

namespace seisfield {

/// An isotropic kernel of another distance than the default: `WithMetric{kernel, Anisotropy<2>{...}}`, or
/// `WithMetric{kernel, Chordal{}}` for a smooth kernel on the globe.
template <IsotropicKernel K, class M>
class WithMetric {
 public:
  WithMetric(K kernel, M metric) : kernel_{std::move(kernel)}, metric_{std::move(metric)} {
    if constexpr (std::same_as<M, GreatCircle>) detail::require_valid_on<GeoPoint>(kernel_);
  }

  template <class P>
    requires Metric<M, P>
  [[nodiscard]] auto covariance(const P& p, const P& q) const {
    return kernel_.covariance(metric_.distance(p, q));
  }

  template <class P>
  [[nodiscard]] auto search_position(const P& point) const {
    return detail::search_position(metric_, point);
  }

  [[nodiscard]] const K& kernel() const& { return kernel_; }
  [[nodiscard]] K kernel() && { return std::move(kernel_); }
  [[nodiscard]] const M& metric() const& { return metric_; }
  [[nodiscard]] M metric() && { return std::move(metric_); }

 private:
  K kernel_;
  M metric_;
};

namespace detail {

template <class K, class M>
inline constexpr bool is_with_metric<WithMetric<K, M>> = true;

template <class K, class M>
inline constexpr bool is_stationary<WithMetric<K, M>> = is_stationary_metric<M>;

}  // namespace detail
}  // namespace seisfield
