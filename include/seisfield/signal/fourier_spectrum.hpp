#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include <seisfield/core/fft.hpp>
#include <seisfield/signal/record.hpp>

namespace seisfield {

/// The Fourier transform of a record, from 0 Hz to the Nyquist frequency.
struct FourierSpectrum {
  Eigen::VectorXd frequencies;    ///< Hz
  Eigen::VectorXcd coefficients;  ///< m/s: dt sum a(t) exp(-2 pi i f t), with t from the first sample.

  [[nodiscard]] Eigen::VectorXd amplitudes() const { return coefficients.cwiseAbs(); }
};

/// With no taper and no padding. O(n log n) for any number of samples.
template <class Real = double>
FourierSpectrum fourier_spectrum(const Record& record) {
  const RealFft<> fft{record.size()};
  FourierSpectrum spectrum{Eigen::VectorX<Real>(fft.bins()), fft.forward(record.acceleration())};
  for (Index k = 0; k < fft.bins(); ++k) {
    spectrum.frequencies[k] =
        static_cast<double>(k) / (static_cast<double>(record.size()) * record.time_step());
    spectrum.coefficients[k] *= record.time_step();
  }
  return spectrum;
}

/// Fourier amplitudes at `frequencies`, averaged under the window (sin x / x)^4, x = bandwidth log10(f /
/// centre), of Konno and Ohmachi (1998). O(bins) a frequency. The record is padded until the narrowest window
/// holds 8 bins: with fewer, its far tails would outweigh them.
template <class Real = double>
Eigen::VectorXd smoothed_amplitudes(const Record& record, ConstVectorRef<> frequencies,
                                    double bandwidth = 40) {
  const double relative_width =
      2 * std::numbers::pi * std::numbers::ln10 / detail::require_positive("bandwidth", bandwidth);
  constexpr double fewest_bins = 8;
  constexpr double rounding = 1e-12;     // so that a list may end at the Nyquist frequency
  constexpr double bytes_a_sample = 64;  // the padded record, its spectrum and its plan
  auto length = static_cast<double>(record.size());
  for (const double frequency : frequencies) {
    detail::require_within("a frequency", detail::require_positive("a frequency", frequency), 0,
                           record.nyquist_frequency() * (1 + rounding));
    length = std::max(length, fewest_bins / (std::min(relative_width, 1.0) * frequency * record.time_step()));
  }
  require_memory("smoothing at so low a frequency", bytes_a_sample * length);
  Eigen::VectorX<Real> padded = Eigen::VectorX<Real>::Zero(next_fast_length(static_cast<Index>(length)));
  padded.head(record.size()) = record.acceleration();
  const FourierSpectrum spectrum = fourier_spectrum(record.with(std::move(padded)));
  const Index bins = spectrum.frequencies.size();
  const Eigen::VectorX<Real> amplitudes = spectrum.amplitudes();
  const Eigen::VectorX<Real> places = bandwidth * spectrum.frequencies.array().log10();
  Eigen::VectorX<Real> smoothed(frequencies.size());
  for (Index i = 0; i < frequencies.size(); ++i) {
    const double centre = bandwidth * std::log10(frequencies[i]);
    double sum = 0;
    double total = 0;
    for (Index k = 1; k < bins; ++k) {
      const double x = places[k] - centre;
      const double sinc = x == 0 ? 1 : std::sin(x) / x;
      const double weight = (sinc * sinc) * (sinc * sinc);
      sum += weight * amplitudes[k];
      total += weight;
    }
    smoothed[i] = sum / total;
  }
  return smoothed;
}

}  // namespace seisfield
