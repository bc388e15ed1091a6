#pragma once

#include <algorithm>

#include <seisfield/signal/detail/oscillator_bank.hpp>
#include <seisfield/signal/detail/trace_peaks.hpp>
#include <seisfield/signal/record.hpp>

namespace seisfield {

struct SpectrumOptions {
  double damping = 0.05;  ///< Ratio to critical.
};

/// Pseudo-spectral acceleration, m/s^2, at periods in s; period 0 gives the largest sample (PGA). The record
/// is read as the band-limited signal through its samples, so a period of a few samples, or of less than one,
/// is right too. Peaks between samples and after the record's end count. O(samples) a period.
template <class Real = double>
Eigen::VectorXd response_spectrum(const Record& record, ConstVectorRef<> periods,
                                  const SpectrumOptions& options = {}) {
  const auto groups = detail::oscillator_groups(periods, options.damping, record.time_step());
  Eigen::VectorX<Real> spectrum = Eigen::VectorX<Real>::Constant(periods.size(), record.peak());
  if (groups.empty()) return spectrum;
  const detail::RefinedRecord<> refined{record, groups.front().refinement};
  detail::TraceRoom room;
  for (const auto& group : groups) {
    const Index steps = group.bank.respond(refined, group.refinement, room.x);
    const detail::OscillatorLanes peaks = detail::trace_peaks(room.x, steps);
    for (Index lane = 0; const Index member : group.members) spectrum[member] = peaks[lane++];
  }
  if (!spectrum.allFinite()) throw NumericalError{"the response spectrum overflows"};
  return spectrum;
}

/// Pseudo-spectral acceleration of two horizontal components, m/s^2, one value a period.
struct RotatedSpectra {
  Eigen::VectorXd east;
  Eigen::VectorXd north;
  Eigen::VectorXd rotd00;   ///< The least over all directions.
  Eigen::VectorXd rotd50;   ///< The median: the mean of the middle two.
  Eigen::VectorXd rotd100;  ///< The greatest.
};

/// response_spectrum along every whole degree (Boore 2010). The components must share a start, step and
/// length. RotD holds for any two at right angles.
template <class Real = double>
RotatedSpectra rotated_spectra(const HorizontalMotion& motion, ConstVectorRef<> periods,
                               const SpectrumOptions& options = {}) {
  using ByAngle = Eigen::Array<Real, detail::rotation_angles, 1>;
  detail::require_same_clock(motion.east, motion.north);
  constexpr double largest_peak = 1e100;  // the search for peaks squares the response
  detail::require_within("the peak acceleration", std::max(motion.east.peak(), motion.north.peak()), 0,
                         largest_peak);
  const auto groups = detail::oscillator_groups(periods, options.damping, motion.east.time_step());
  const Eigen::VectorX<Real> blank(periods.size());
  RotatedSpectra spectra{blank, blank, blank, blank, blank};
  const auto summarize = [&](Index i, ByAngle peaks) {
    spectra.east[i] = peaks[0];
    spectra.north[i] = peaks[90];
    spectra.rotd00[i] = peaks.minCoeff();
    spectra.rotd100[i] = peaks.maxCoeff();
    std::nth_element(peaks.data(), peaks.data() + 90, peaks.data() + peaks.size());
    spectra.rotd50[i] = (peaks[90] + *std::max_element(peaks.data(), peaks.data() + 90)) / 2;
  };
  for (Index i = 0; i < periods.size(); ++i) {
    if (periods[i] > 0) continue;
    const ByAngle& cos = detail::whole_degrees().cos;
    const ByAngle& sin = detail::whole_degrees().sin;
    ByAngle peaks = ByAngle::Zero();
    for (Index j = 0; j < motion.east.size(); ++j)
      peaks = peaks.max((cos * motion.east.acceleration()[j] + sin * motion.north.acceleration()[j]).abs());
    summarize(i, peaks);
  }
  if (groups.empty()) return spectra;
  const detail::RefinedRecord<> east{motion.east, groups.front().refinement};
  const detail::RefinedRecord<> north{motion.north, groups.front().refinement};
  detail::TraceRoom room;
  for (const auto& group : groups) {
    group.bank.respond(east, group.refinement, room.x);
    const Index steps = group.bank.respond(north, group.refinement, room.y);
    const detail::OrbitPeaks<> orbit{room.x, room.y, steps};
    for (Index lane = 0; const Index member : group.members) summarize(member, orbit.along_angles(lane++));
  }
  return spectra;
}

}  // namespace seisfield
