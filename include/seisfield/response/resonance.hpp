#pragma once

#include <algorithm>
#include <vector>

#include <seisfield/response/fundamental_frequency.hpp>
#include <seisfield/response/transfer_function.hpp>

namespace seisfield {

/// A peak of a transfer function's modulus.
struct Resonance {
  double frequency = 0;  ///< Hz
  double amplification = 0;
};

/// The peaks that show at these ascending frequencies (Hz), each then located to a millionth of their
/// spacing. Peaks closer together than that spacing count as one.
template <class = void>
std::vector<Resonance> resonances(const Profile& profile, ConstVectorRef<> frequencies,
                                  const TransferOptions& options = {}) {
  for (Index i = 1; i < frequencies.size(); ++i) {
    detail::require(frequencies[i] > frequencies[i - 1], "frequencies[", i, "] is ", frequencies[i],
                    "; they must ascend");
  }
  const Eigen::VectorXd modulus = transfer_function(profile, frequencies, options).cwiseAbs();
  constexpr double rounding = 1e-10;      // of the modulus, which would make peaks on a flat curve
  constexpr int rounds = 7, points = 16;  // each round narrows the bracket 7.5 times
  std::vector<Resonance> peaks;
  for (Index i = 1; i + 1 < modulus.size(); ++i) {
    const bool above_rounding = modulus[i] > (1 + rounding) * std::min(modulus[i - 1], modulus[i + 1]);
    if (!above_rounding || modulus[i] <= modulus[i - 1] || modulus[i] < modulus[i + 1]) continue;
    Resonance peak{frequencies[i], modulus[i]};
    double low = frequencies[i - 1], high = frequencies[i + 1];
    for (int round = 0; round < rounds; ++round) {
      const Eigen::VectorXd trials = Eigen::VectorXd::LinSpaced(points, low, high);
      Index best = 0;
      const double highest = transfer_function(profile, trials, options).cwiseAbs().maxCoeff(&best);
      if (highest > peak.amplification) peak = {trials[best], highest};
      low = std::max(low, peak.frequency - (trials[1] - trials[0]));
      high = std::min(high, peak.frequency + (trials[1] - trials[0]));
    }
    peaks.push_back(peak);
  }
  return peaks;
}

/// The first peaks of a profile's transfer function, sought up to 4 `count` + 8 times its quarter-wave
/// frequency. A damped or even site may have fewer.
template <class = void>
std::vector<Resonance> first_resonances(const Profile& profile, Index count,
                                        const TransferOptions& options = {}) {
  detail::require_within("the number of peaks", count, 1, 1000);
  if (profile.size() == 0) return {};
  constexpr Index per_quarter_wave = 32;  // a uniform layer's peaks are then 64 points apart
  const double step = quarter_wave_frequency(profile) / per_quarter_wave;
  const Index points = per_quarter_wave * (4 * count + 8);
  std::vector<Resonance> peaks = resonances(
      profile, Eigen::VectorXd::LinSpaced(points, step, step * static_cast<double>(points)), options);
  peaks.resize(std::min<std::size_t>(peaks.size(), count));
  return peaks;
}

}  // namespace seisfield
