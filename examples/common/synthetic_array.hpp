// The built-in earthquake of seisfield-spectrum and seisfield-interpolate.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include <seisfield/core/fft.hpp>
#include <seisfield/core/points.hpp>
#include <seisfield/core/random.hpp>
#include <seisfield/signal/record.hpp>

namespace seisfield::app {

/// 40 s at a place (m) in a basin about the origin. A wave crosses it at 2 km/s; above 1 Hz most of the
/// motion is scattered, and differs from one `site` number to the next.
inline HorizontalMotion synthetic_basin_motion(const Point<2>& place, Index site) {
  constexpr Index size = 2000;
  constexpr double step = 0.02;
  const RealFft<> fft{size};
  const double delay = (0.8 * place.x() + 0.6 * place.y()) / 2000;
  const double basin = 1 + std::exp(-place.squaredNorm() / 8e6);
  const auto burst = [&](Index number) {
    Eigen::VectorXd noise = RandomStream{Seed{2019}, number}.normals(size);
    for (Index i = 0; i < size; ++i) {
      const double time = std::max(static_cast<double>(i) * step - 6, 0.0) / 4;
      noise[i] *= time * time * std::exp(2 - 2 * time);
    }
    return fft.forward(noise);
  };
  const auto component = [&](Index axis) {
    Eigen::VectorXcd spectrum = burst(axis);
    const Eigen::VectorXcd scattered = burst(2 * site + 2 + axis);
    for (Index k = 0; k < fft.bins(); ++k) {
      const double f = static_cast<double>(k) / (size * step);
      const double size_at = basin * f * f / (0.1 + f * f) * std::exp(-0.2 * f) / std::hypot(1.0, f);
      spectrum[k] = (spectrum[k] + f * scattered[k]) * std::polar(size_at, -2 * std::numbers::pi * f * delay);
    }
    return Record{fft.inverse(spectrum), step};
  };
  return {component(0), component(1)};
}

}  // namespace seisfield::app
