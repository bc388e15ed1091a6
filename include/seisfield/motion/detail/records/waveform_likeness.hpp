// How nearly one channel is a copy of another, whatever its scale, sign, start and time step.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <vector>

#include <seisfield/core/executor.hpp>
#include <seisfield/core/fft.hpp>
#include <seisfield/signal/detail/trace_peaks.hpp>
#include <seisfield/signal/resample.hpp>

namespace seisfield::detail {

/// Compares the derivatives of the channels, since their short waves are what even close stations do not
/// share.
template <class = void>
class WaveformLikeness {
 public:
  WaveformLikeness(const std::vector<const Record*>& channels, ExecutorRef executor)
      : step_{longest(channels, &Record::time_step)},
        fft_{2 * next_fast_length(samples_within(longest(channels, &Record::duration), step_) / 2 + 2)},
        fine_{refinement * fft_.size()},
        spectra_(channels.size()),
        prints_(channels.size()) {
    require_memory("the screening of the records",
                   8.0 * static_cast<double>(fft_.size() * std::ssize(channels)));
    executor.run(std::ssize(channels), [&](Index i) { measure(i, *channels[i]); });
  }

  /// A quick test, by amplitude spectra: 1 for a copy, and about 0.8 for unrelated waves.
  [[nodiscard]] double resemblance(Index a, Index b) const { return prints_[a].dot(prints_[b]); }

  /// 1 less the largest correlation at any lag. It takes one transform.
  [[nodiscard]] double mismatch(Index a, Index b) const {
    Eigen::VectorXcd cross = Eigen::VectorXcd::Zero(fine_.bins());
    for (Index k = 0; k < spectra_[a].size(); ++k) cross[k] = spectra_[a][k] * std::conj(spectra_[b][k]);
    const Eigen::VectorXd by_lag = fine_.inverse(cross);
    const Index size = by_lag.size();
    Index best = 0;
    by_lag.cwiseAbs().maxCoeff(&best);
    const double peak =
        vertex_size(by_lag[(best + size - 1) % size], by_lag[best], by_lag[(best + 1) % size]);
    return 1 - peak * static_cast<double>(size) / 2;
  }

 private:
  static constexpr Index refinement = 4;    // lags a sample, between which a parabola finds the peak to 0.1%
  static constexpr Index print_bins = 256;  // they fix the resemblance of unrelated waves to a few percent

  static double longest(const std::vector<const Record*>& channels, double (Record::*length)() const) {
    double found = 0;
    for (const Record* const channel : channels) found = std::max(found, (channel->*length)());
    return found;
  }

  void measure(Index i, const Record& channel) {
    const Eigen::VectorXd& own = channel.acceleration();
    const Record centred = channel.with(own.array() - own.mean());
    const Record common = resample(centred, {channel.start_time(), step_, fft_.size()});
    // Above this band, a copy that was resampled differs from its source.
    const auto bins = static_cast<Index>(resampled_band * static_cast<double>(fft_.bins()));
    Eigen::VectorXcd spectrum = fft_.forward(common.acceleration()).head(bins);
    for (Index k = 0; k < bins; ++k) spectrum[k] *= static_cast<double>(k);
    spectra_[i] = spectrum.normalized();
    const Index stride = std::max<Index>(1, bins / print_bins);
    prints_[i].resize(bins / stride);
    for (Index k = 0; k < prints_[i].size(); ++k) prints_[i][k] = std::abs(spectrum[k * stride]);
    prints_[i].normalize();
  }

  double step_;
  RealFft<> fft_;
  RealFft<> fine_;
  std::vector<Eigen::VectorXcd> spectra_;
  std::vector<Eigen::VectorXd> prints_;
};

}  // namespace seisfield::detail
