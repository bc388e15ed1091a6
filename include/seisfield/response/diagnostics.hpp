// Checks of a site response: against a finer mesh, and against a recording.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include <seisfield/core/log_spaced.hpp>
#include <seisfield/response/site_response.hpp>
#include <seisfield/signal/fourier_spectrum.hpp>
#include <seisfield/signal/resample.hpp>
#include <seisfield/signal/response_spectrum.hpp>

namespace seisfield {

/// How far one surface motion is from another, as parts of the first. All are 0 if that does not move.
struct SurfaceChange {
  double pga = 0;       ///< With its sign.
  double spectrum = 0;  ///< The largest size over the periods, at 5% damping.
  double period = 0;    ///< Where that is, s.
  double resolved = 0;  ///< The largest size over PGA and the periods that are long enough for the mesh.
};

/// From one analysis to another, such as that on a finer mesh. `max_frequency` is that of the coarser one,
/// Hz.
template <class = void>
SurfaceChange surface_change(const Record& from, const Record& to, ConstVectorRef<> periods,
                             double max_frequency) {
  if (from.peak() == 0) return {};
  SurfaceChange change{.pga = to.peak() / from.peak() - 1};
  change.resolved = std::abs(change.pga);
  const Eigen::VectorXd before = response_spectrum(from, periods), after = response_spectrum(to, periods);
  for (Index i = 0; i < periods.size(); ++i) {
    const double size = std::abs(after[i] / before[i] - 1);
    if (periods[i] * max_frequency >= 1) change.resolved = std::max(change.resolved, size);
    if (i > 0 && size <= change.spectrum) continue;
    change.spectrum = size;
    change.period = periods[i];
  }
  return change;
}

/// Smoothed Fourier amplitudes of a surface motion over those of the input.
struct SurfaceRatio {
  Eigen::VectorXd frequencies;  ///< Hz
  Eigen::VectorXd ratio;
  double resonance = 0;  ///< The peak of the fundamental mode, Hz.
};

/// The ratio for each surface motion, computed or recorded, at the same frequencies around the site's
/// small-strain `fundamental` in Hz. None if the input is still, or a record too short or coarse to show that
/// mode.
template <class = void>
std::vector<SurfaceRatio> surface_ratios(const Record& input, const std::vector<Record>& surfaces,
                                         double fundamental) {
  constexpr double softest = 1.0 / 8, highest_mode = 12;  // of the fundamental: the band that is of interest
  constexpr double stiffest = 1.3;  // shaking only lowers the mode, but the profile may be off
  constexpr double usable = 0.8;    // of Nyquist's frequency, above which recorders filter
  constexpr double least_cycles = 2;
  constexpr Index count = 300;  // about 1.5% apart
  double low = std::max(softest * detail::require_positive("fundamental", fundamental),
                        least_cycles / input.duration());
  double high = std::min(highest_mode * fundamental, usable * input.nyquist_frequency());
  for (const Record& surface : surfaces) {
    low = std::max(low, least_cycles / surface.duration());
    high = std::min(high, usable * surface.nyquist_frequency());
  }
  const bool is_still = input.acceleration().minCoeff() == input.acceleration().maxCoeff();
  if (is_still || low >= fundamental || high <= stiffest * fundamental) return {};

  const Eigen::VectorXd hertz = log_spaced(count, low, high), amplitudes = smoothed_amplitudes(input, hertz);
  const Index band = std::upper_bound(hertz.begin(), hertz.end(), stiffest * fundamental) - hertz.begin();
  // Where the input is weak, the ratio shows only what the soil has moved there from other frequencies.
  const double weak = amplitudes.head(band).mean() / 2;
  std::vector<SurfaceRatio> ratios;
  for (const Record& surface : surfaces) {
    // A solver's fine steps would only add bins above the band, each of which the smoothing visits.
    const bool is_fine = surface.time_step() < input.time_step() / 2;
    const Record kept = is_fine ? resample(surface, input.time_step()) : surface;
    const Eigen::VectorXd ratio = smoothed_amplitudes(kept, hertz).cwiseQuotient(amplitudes);
    const auto height = [&](Index i) { return amplitudes[i] >= weak ? ratio[i] : 0; };
    Index peak = 0;
    for (Index i = 1; i < band; ++i) {
      if (height(i) > height(peak)) peak = i;
    }
    ratios.push_back({hertz, ratio, hertz[peak]});
  }
  return ratios;
}

}  // namespace seisfield
