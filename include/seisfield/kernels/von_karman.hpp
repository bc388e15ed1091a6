#pragma once

#include <cmath>
#include <concepts>

#include <seisfield/core/types.hpp>
#include <seisfield/kernels/detail/bessel_correlation.hpp>
#include <seisfield/kernels/length.hpp>

namespace seisfield {
namespace detail {

/// The Bessel correlation of x = argument_scale h / a.
template <std::floating_point Scalar>
class BesselKernel {
 public:
  [[nodiscard]] Scalar covariance(double distance) const {
    return static_cast<Scalar>(shape_.correlation(rate_ * distance));
  }
  [[nodiscard]] Scalar semivariance(double distance) const {
    return static_cast<Scalar>(shape_.complement(rate_ * distance));
  }
  void covariances(VectorRef<> values) const {
    for (double& value : values) value = shape_.correlation(rate_ * value);
  }

  [[nodiscard]] bool valid_on_sphere() const { return order() <= 0.5; }
  [[nodiscard]] double correlation_length() const { return length_; }

 protected:
  BesselKernel(Length length, const char* order_name, double order, double argument_scale)
      : shape_{require_within(order_name, require_positive(order_name, order), 0,
                              BesselCorrelation<>::largest_order)},
        length_{length.correlation_length([&] { return shape_.scale_of_fluctuation() / argument_scale; },
                                          [&] { return shape_.practical_range() / argument_scale; })},
        rate_{argument_scale / length_} {}

  [[nodiscard]] double order() const { return shape_.order(); }

 private:
  BesselCorrelation<> shape_;
  double length_;
  double rate_;
};

}  // namespace detail

/// 2^(1-nu) / Gamma(nu) x^nu K_nu(x) with x = h/a, for a Hurst exponent nu in (0, 60] (Savran and Olsen 2016,
/// eq. 1). At nu = 0.5 it is the exponential kernel. About 200 ns a value.
template <std::floating_point Scalar = double>
class VonKarman : public detail::BesselKernel<Scalar> {
 public:
  VonKarman(Length length, double hurst) : detail::BesselKernel<Scalar>{length, "hurst", hurst, 1} {}

  [[nodiscard]] double hurst() const { return this->order(); }
};

/// The von Karman form with x = sqrt(2 nu) h/a, as in statistics (Tamhidi et al. 2022), for a smoothness nu
/// in (0, 60].
template <std::floating_point Scalar = double>
class Matern : public detail::BesselKernel<Scalar> {
 public:
  Matern(Length length, double smoothness)
      : detail::BesselKernel<Scalar>{length, "smoothness", smoothness, std::sqrt(2 * smoothness)} {}

  [[nodiscard]] double smoothness() const { return this->order(); }
};

}  // namespace seisfield
