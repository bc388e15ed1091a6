#pragma once

#include <cmath>
#include <concepts>
#include <numbers>
#include <utility>

#include <seisfield/kernels/kernel.hpp>
#include <seisfield/kernels/von_karman.hpp>

namespace seisfield {

/// The Fourier transform of the kernel in 1 to 3 dimensions at a wavenumber in rad/m, in m^dimension:
/// (2 sqrt(pi) a)^E Gamma(nu + E/2) / (Gamma(nu) (1 + k^2 a^2)^(nu + E/2)). This is eq. 2 of Savran and Olsen
/// (2016) with its exponent in the right place. Its integral over all wavenumbers is (2 pi)^E.
template <class Scalar>
double power_spectrum(const VonKarman<Scalar>& kernel, double wavenumber, int dimension) {
  detail::require_within("dimension", dimension, 1, 3);
  const double length = kernel.correlation_length();
  const double scaled = detail::require_finite("wavenumber", wavenumber) * length;
  const double power = kernel.hurst() + dimension / 2.0;
  return std::pow(2 / std::numbers::inv_sqrtpi * length, dimension) * std::tgamma(power) /
         std::tgamma(kernel.hurst()) * std::pow(1 + scaled * scaled, -power);
}

namespace detail {

template <class Scalar>
Scalar von_karman_scalar(const VonKarman<Scalar>& kernel);

template <class K>
using VonKarmanScalar = decltype(von_karman_scalar(std::declval<const K&>()));

template <class K>
concept ReplacesVonKarman =
    requires { typename VonKarmanScalar<K>; } &&
    (!IsotropicKernel<K> ||
     !SEISFIELD_HAS_AS(K, covariance, VonKarmanScalar<K> (VonKarman<VonKarmanScalar<K>>::*)(double) const));

}  // namespace detail

/// A derived kernel with a covariance of its own has another spectrum.
template <detail::ReplacesVonKarman K>
double power_spectrum(const K& /*kernel*/, double /*wavenumber*/, int /*dimension*/) {
  static_assert(!detail::ReplacesVonKarman<K>,
                "this kernel replaces VonKarman's covariance, so its spectrum is not known; for that of its "
                "base, cast it to const VonKarman<>&");
  return 0;
}

}  // namespace seisfield
