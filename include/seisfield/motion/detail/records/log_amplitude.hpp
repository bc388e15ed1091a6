#pragma once

#include <cmath>
#include <complex>
#include <numbers>
#include <utility>

#include <seisfield/core/types.hpp>

namespace seisfield::detail {

/// The mean and deviation of ln |A|, where the real and imaginary parts of A are jointly normal. A fixed
/// sunflower of 64 points stands in for random draws; the results are good to about 0.03.
template <class Real = double>
std::pair<double, double> log_amplitude_moments(std::complex<double> mean, double real_deviation,
                                                double imaginary_deviation, double correlation) {
  constexpr int count = 64;
  using Draws = Eigen::Array<Real, count, 1>;
  static const auto normals = [] {
    std::pair<Draws, Draws> points;
    for (int i = 0; i < count; ++i) {
      const double radius = std::sqrt(-2 * std::log((i + 0.5) / count));
      points.first[i] = radius * std::cos(2 * std::numbers::pi * std::numbers::phi * (i + 0.5));
      points.second[i] = radius * std::sin(2 * std::numbers::pi * std::numbers::phi * (i + 0.5));
    }
    for (Draws* const axis : {&points.first, &points.second}) {
      *axis -= axis->mean();
      *axis /= std::sqrt(axis->square().mean());
    }
    return points;
  }();
  const Draws real = mean.real() + real_deviation * normals.first;
  const Draws imaginary =
      mean.imag() + imaginary_deviation * (correlation * normals.first +
                                           std::sqrt(1 - correlation * correlation) * normals.second);
  constexpr double above_zero = 1e-300;  // so that a silent coefficient has a logarithm
  const Draws logarithms = (real.square() + imaginary.square() + above_zero).log() / 2;
  const double centre = logarithms.mean();
  return {centre, std::sqrt((logarithms - centre).square().mean())};
}

}  // namespace seisfield::detail
