// Peaks of oscillator responses, between samples too, looking only at the loud stretches.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

#include <seisfield/signal/detail/oscillator_bank.hpp>

namespace seisfield::detail {

/// The size of the extreme of the parabola through three samples, if the middle one is an extreme.
inline double vertex_size(double before, double at, double after) {
  const double slope = after - before;
  const double curvature = 2 * at - before - after;
  constexpr double rounding = 1e-12;  // two equal samples have their vertex between them
  if (std::abs(slope) >= std::abs(curvature) * (1 + rounding)) return std::abs(at);
  return std::abs(at + slope * (slope / curvature) / 8);
}

/// Steps whose largest is kept, so that a quiet stretch is passed over whole.
inline constexpr Index peak_stretch = 32;

/// A sample under this share of a known peak cannot hide a higher one.
inline constexpr double peak_contender = 0.9;

/// The largest `size(step)` in each stretch.
template <class Size>
OscillatorTraces stretch_maxima(Index steps, const Size& size) {
  OscillatorTraces maxima(oscillator_lanes, (steps + peak_stretch - 1) / peak_stretch);
  for (Index stretch = 0; stretch < maxima.cols(); ++stretch) {
    OscillatorLanes largest = OscillatorLanes::Zero();
    const Index end = std::min(steps, (stretch + 1) * peak_stretch);
    for (Index i = stretch * peak_stretch; i < end; ++i) largest = largest.max(size(i));
    maxima.col(stretch) = largest;
  }
  return maxima;
}

/// The steps of a stretch that have two neighbours.
inline std::pair<Index, Index> inner_steps(Index stretch, Index steps) {
  return {std::max<Index>(1, stretch * peak_stretch), std::min(steps - 1, (stretch + 1) * peak_stretch)};
}

template <class Traces>
OscillatorLanes trace_peaks(const Traces& traces, Index steps) {
  const auto maxima = stretch_maxima(steps, [&](Index i) { return traces.col(i).abs(); });
  OscillatorLanes peaks = maxima.rowwise().maxCoeff();
  for (Index lane = 0; lane < oscillator_lanes; ++lane) {
    const double threshold = peak_contender * peaks[lane];
    for (Index stretch = 0; stretch < maxima.cols(); ++stretch) {
      if (maxima(lane, stretch) <= threshold) continue;
      for (auto [i, end] = inner_steps(stretch, steps); i < end; ++i) {
        if (std::abs(traces(lane, i)) <= threshold) continue;
        peaks[lane] =
            std::max(peaks[lane], vertex_size(traces(lane, i - 1), traces(lane, i), traces(lane, i + 1)));
      }
    }
  }
  return peaks;
}

inline constexpr int rotation_angles = 180;

/// One value for each whole degree from the first component towards the second.
using ByAngle = Eigen::Array<double, rotation_angles, 1>;

struct AngleTable {
  ByAngle cos;
  ByAngle sin;
};

inline const AngleTable& whole_degrees() {
  static const AngleTable table = [] {
    AngleTable result;
    for (int degree = 0; degree < rotation_angles; ++degree) {
      result.cos[degree] = degree == 90 ? 0.0 : std::cos(degree * std::numbers::pi / 180);
      result.sin[degree] = std::sin(degree * std::numbers::pi / 180);
    }
    return result;
  }();
  return table;
}

/// The peaks of the orbit (x, y) of one oscillator along every angle. A step can be an extreme only along the
/// normals that the orbit sweeps there, so each costs a few angles and not 180.
template <class Real = double>
class OrbitPeaks {
 public:
  using Traces = Eigen::Array<Real, oscillator_lanes, Eigen::Dynamic>;

  OrbitPeaks(const Traces& x, const Traces& y, Index steps)
      : x_{&x},
        y_{&y},
        steps_{steps},
        loudness_{stretch_maxima(steps, [&](Index i) { return x.col(i).square() + y.col(i).square(); })} {}

  [[nodiscard]] ByAngle along_angles(Index lane) const {
    std::vector<std::pair<double, Index>> stretches;
    stretches.reserve(static_cast<std::size_t>(loudness_.cols()));
    for (Index s = 0; s < loudness_.cols(); ++s) stretches.emplace_back(loudness_(lane, s), s);
    std::make_heap(stretches.begin(), stretches.end());
    ByAngle peaks = ByAngle::Zero();
    for (auto last = stretches.end(); last != stretches.begin(); --last) {
      const double threshold = std::pow(peak_contender * peaks.minCoeff(), 2);
      const auto [loudness, stretch] = stretches.front();
      if (loudness <= threshold) break;
      std::pop_heap(stretches.begin(), last);
      double arriving = 0;
      Index known = -1;  // the step that `arriving` belongs to
      for (auto [i, end] = inner_steps(stretch, steps_); i < end; ++i) {
        if (std::pow((*x_)(lane, i), 2) + std::pow((*y_)(lane, i), 2) <= threshold) continue;
        if (known != i) arriving = normal(lane, i - 1);
        const double leaving = normal(lane, i);
        sweep(lane, i, arriving, leaving, peaks);
        arriving = leaving;
        known = i + 1;
      }
    }
    return peaks;
  }

 private:
  // To the chord from step i to the next, in degrees from 270 to 630.
  [[nodiscard]] double normal(Index lane, Index i) const {
    return 450 + 180 / std::numbers::pi *
                     std::atan2((*y_)(lane, i + 1) - (*y_)(lane, i), (*x_)(lane, i + 1) - (*x_)(lane, i));
  }

  void sweep(Index lane, Index i, double from, double to, ByAngle& peaks) const {
    if (std::abs(to - from) > 180) to += to > from ? -360 : 360;
    const AngleTable& table = whole_degrees();
    constexpr double overlap = 1e-6;  // degrees, so that no whole one falls between two sweeps
    const auto last = static_cast<int>(std::max(from, to) + overlap);
    for (int degree = static_cast<int>(std::min(from, to) - overlap) + 1; degree <= last; ++degree) {
      const int k = degree % rotation_angles;
      const auto along = [&](Index j) {
        return table.cos[k] * (*x_)(lane, j) + table.sin[k] * (*y_)(lane, j);
      };
      peaks[k] = std::max(peaks[k], vertex_size(along(i - 1), along(i), along(i + 1)));
    }
  }

  const Traces* x_;
  const Traces* y_;
  Index steps_;
  Traces loudness_;
};

}  // namespace seisfield::detail
