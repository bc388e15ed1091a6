#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include <seisfield/core/fft.hpp>
#include <seisfield/signal/record.hpp>

namespace seisfield {

struct FilterOptions {
  int order = 4;  ///< Poles at each corner, in one pass.
  bool causal =
      false;  ///< One pass, of gain 0.707 at a corner. Otherwise there and back: no delay, gain 0.5.
  bool keep_pads = false;  ///< Keep what the filter spreads beyond the record's ends, as integration needs.
};

namespace detail {

/// The analogue Butterworth low-pass at `ratio` times its corner; at -1 / ratio, the high-pass.
inline std::complex<double> butterworth_response(double ratio, const FilterOptions& options) {
  if (!options.causal) return 1 / (1 + std::pow(ratio * ratio, options.order));
  std::complex<double> response = 1;
  for (int pole = 0; pole < options.order; ++pole) {
    response /= std::complex{0.0, ratio} -
                std::polar(1.0, std::numbers::pi * (2 * pole + options.order + 1) / (2 * options.order));
  }
  return response;
}

}  // namespace detail

/// The record through a Butterworth filter with corners at the ends of `band`, in Hz: `{.low = 0.1}` is a
/// high-pass. It is applied to the Fourier transform, between pads of zeros in which it decays to 1e-6.
template <class Real = double>
Record filter(const Record& record, const FrequencyBand& band, const FilterOptions& options = {}) {
  detail::require_within("order", options.order, 1, 16);
  detail::require(band.low >= 0 && band.low < band.high, "the band is ", band.low, " to ", band.high,
                  " Hz; it must have 0 <= low < high");
  const double nyquist = record.nyquist_frequency();
  detail::require(band.low < nyquist && (band.high <= nyquist || std::isinf(band.high)), "the band is ",
                  band.low, " to ", band.high, " Hz; its corners must not exceed the Nyquist frequency of ",
                  nyquist, " Hz");
  const double corner = band.low > 0 ? band.low : band.high;
  if (std::isinf(corner)) return record;
  const double decay = 2 * std::numbers::pi * corner * std::sin(std::numbers::pi / (2 * options.order));
  constexpr double decay_times = 14;      // exp(-14) is under 1e-6
  constexpr double bytes_a_sample = 200;  // of one pad: the two pads, their spectrum and its plan
  const double quiet = std::ceil(decay_times / decay / record.time_step());
  require_memory("the filter's pads", bytes_a_sample * quiet, "raise the lower corner");
  const auto pad = static_cast<Index>(quiet);
  Eigen::VectorX<Real> padded = Eigen::VectorX<Real>::Zero(record.size() + 2 * pad);
  padded.segment(pad, record.size()) = record.acceleration();

  const RealFft<> fft{2 * next_fast_length((padded.size() + 1) / 2)};
  Eigen::VectorX<std::complex<Real>> spectrum = fft.forward(padded);
  if (band.low > 0) spectrum[0] = 0;
  for (Index k = 1; k < fft.bins(); ++k) {
    const double frequency = static_cast<double>(k) / static_cast<double>(fft.size()) / record.time_step();
    if (band.low > 0) spectrum[k] *= detail::butterworth_response(-band.low / frequency, options);
    if (std::isfinite(band.high)) spectrum[k] *= detail::butterworth_response(frequency / band.high, options);
  }
  fft.inverse(spectrum, padded);
  if (!options.keep_pads) return record.with(padded.segment(pad, record.size()));
  return {std::move(padded), record.time_step(), record.start_time() - quiet * record.time_step()};
}

/// The record less the straight line that fits it best.
template <class Real = double>
Record remove_baseline(const Record& record) {
  const Eigen::VectorX<Real> ramp = Eigen::VectorX<Real>::LinSpaced(record.size(), -1, 1);
  const Eigen::VectorX<Real>& samples = record.acceleration();
  return record.with(samples.array() - samples.mean() -
                     ramp.dot(samples) / ramp.squaredNorm() * ramp.array());
}

}  // namespace seisfield
