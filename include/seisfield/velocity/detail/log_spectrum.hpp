// What a logging tool makes of a von Karman medium. A span is the number of samples over which it averages:
// 0 gives point samples, 1 the band-limited field, and more the moving mean of that. Lengths are in samples.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include <seisfield/core/types.hpp>

namespace seisfield::detail {

/// The spectrum of a log up to a factor, at wavenumbers from 0 to pi, before any mean over samples.
template <class Real>
Eigen::ArrayX<Real> log_spectrum(const Eigen::ArrayX<Real>& wavenumbers, double hurst, double length,
                                 bool point_samples) {
  constexpr double turn = 2 * std::numbers::pi;
  const auto power = [&](double shift, double floor, double exponent) -> Eigen::ArrayX<Real> {
    return (-exponent * ((wavenumbers + shift).square() + floor).log()).exp();
  };
  const double corner = 1 / (length * length);
  Eigen::ArrayX<Real> spectrum = power(0, corner, hurst + 0.5);
  if (!point_samples) return spectrum;

  // Point samples fold all higher wavenumbers in; the far ones are summed as an integral. That has a factor
  // 1 / hurst, which is taken out of the whole so that white noise remains at 0.
  constexpr int least_folds = 3;  // with which the integral errs by under 2e-5 in a covariance
  const int folds = least_folds + static_cast<int>(1 / length);
  for (int fold = 1; fold <= folds; ++fold)
    spectrum += power(fold * turn, corner, hurst + 0.5) + power(-fold * turn, corner, hurst + 0.5);
  const double edge = (folds + 0.5) * turn;
  const double floor = (hurst + 0.5) * (corner / (hurst + 1) + turn * turn / 6);  // second-order terms
  return 2 * hurst * turn * spectrum + power(edge, floor, hurst) + power(-edge, floor, hurst);
}

/// The share of the power at each wavenumber that the mean over a span leaves.
template <class Real>
Eigen::ArrayX<Real> span_response(const Eigen::ArrayX<Real>& wavenumbers, Index span) {
  const auto count = static_cast<double>(std::max<Index>(span, 1));
  return wavenumbers.unaryExpr([=](double k) {
    return k == 0 ? 1 : std::pow(std::sin(count * k / 2) / (count * std::sin(k / 2)), 2);
  });
}

}  // namespace seisfield::detail
