#pragma once

#include <cmath>

#include <seisfield/signal/record.hpp>

namespace seisfield {
namespace detail {

inline Eigen::VectorXd running_trapezoid(const Eigen::VectorXd& values, double step) {
  Eigen::VectorXd sums = Eigen::VectorXd::Zero(values.size());
  for (Index i = 1; i < values.size(); ++i) sums[i] = sums[i - 1] + step * (values[i - 1] + values[i]) / 2;
  return sums;
}

}  // namespace detail

/// m/s at each sample, from rest, by the trapezoid rule: 1% low at a ninth of the Nyquist frequency, so
/// resample first if higher ones matter. Noise at long periods makes it drift; filter that out first.
inline Eigen::VectorXd ground_velocity(const Record& record) {
  return detail::running_trapezoid(record.acceleration(), record.time_step());
}

/// m at each sample: the same rule on the velocity.
inline Eigen::VectorXd ground_displacement(const Record& record) {
  return detail::running_trapezoid(ground_velocity(record), record.time_step());
}

struct GroundPeaks {
  double acceleration = 0;  ///< PGA, m/s^2
  double velocity = 0;      ///< PGV, m/s
  double displacement = 0;  ///< PGD, m
  bool drifts = false;      ///< The displacement ends near its peak: by a fault's offset, or by noise.
};

template <class Real = double>
GroundPeaks ground_peaks(const Record& record) {
  constexpr double near_peak = 0.8;  // a drift grows to the end, give or take the waves that ride on it
  const Eigen::VectorX<Real> velocity = ground_velocity(record);
  const Eigen::VectorX<Real> displacement = detail::running_trapezoid(velocity, record.time_step());
  const double farthest = displacement.cwiseAbs().maxCoeff();
  return {record.peak(), velocity.cwiseAbs().maxCoeff(), farthest,
          std::abs(displacement[record.size() - 1]) > near_peak * farthest};
}

}  // namespace seisfield
