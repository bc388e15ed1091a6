// How well random profiles keep the resonances of a base profile (Youssef et al. 2024).
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include <seisfield/core/agreement.hpp>
#include <seisfield/core/log_spaced.hpp>
#include <seisfield/core/statistics.hpp>
#include <seisfield/response/resonance.hpp>

namespace seisfield {

struct TransferScoreOptions {
  Index peaks = 4;  ///< Pearson's r runs from the base's first peak to this one.
  /// Of the curves and of Q^2, Hz, ascending. If empty, 512 evenly spaced in log, from a quarter of the first
  /// peak to 20 Hz or to just past the last peak.
  Eigen::VectorXd frequencies{};
  TransferOptions transfer{};
};

/// Moduli of transfer functions, and their scores. Matrices have a column for each profile.
struct TransferScores {
  Eigen::VectorXd frequencies;  ///< Hz
  Eigen::VectorXd base;
  Eigen::MatrixXd curves;
  std::optional<Eigen::VectorXd> log_deviation;  ///< Of the curves at each frequency; absent for one profile.
  std::vector<Resonance> base_peaks;             ///< Fewer than asked if the base has no more.
  std::vector<std::vector<double>> peaks;        ///< Of each profile's curve, Hz.
  Eigen::VectorXd pearson_r;                     ///< For each profile.
  Eigen::VectorXd q_squared;                     ///< For each profile.
};

namespace detail {

/// Frequencies from the first peak to the last. Without two peaks, across where a uniform layer has them.
inline Eigen::VectorXd resonance_band(const Profile& base, const std::vector<Resonance>& peaks, Index asked,
                                      Index count) {
  if (peaks.size() > 1) return log_spaced(count, peaks.front().frequency, peaks.back().frequency);
  const double first = peaks.empty() ? quarter_wave_frequency(base) : peaks.front().frequency;
  return log_spaced(count, first, first * static_cast<double>(2 * asked - 1));
}

/// Each is the vertex of the parabola through a local maximum and its neighbours.
inline std::vector<double> sampled_peaks(const Eigen::VectorXd& frequencies, ConstVectorRef<> curve) {
  std::vector<double> peaks;
  for (Index i = 1; i + 1 < curve.size(); ++i) {
    const double before = frequencies[i] - frequencies[i - 1], after = frequencies[i + 1] - frequencies[i];
    const double rise = (curve[i] - curve[i - 1]) / before, fall = (curve[i] - curve[i + 1]) / after;
    if (rise > 0 && fall >= 0)
      peaks.push_back(frequencies[i] + (rise * after - fall * before) / (2 * (rise + fall)));
  }
  return peaks;
}

}  // namespace detail

/// Compares each profile's SH transfer function with the base's. O(profiles x layers x frequencies).
template <Executor E = Serial>
TransferScores transfer_scores(const Profile& base, std::span<const Profile> profiles,
                               const TransferScoreOptions& options = {}, const E& executor = {}) {
  const Index count = detail::require_positive("the number of profiles", std::ssize(profiles));
  detail::require(base.size() > 0, "the base profile has no layer above its half-space");
  for (Index i = 1; i < options.frequencies.size(); ++i) {
    detail::require(options.frequencies[i] > options.frequencies[i - 1], "frequencies[", i, "] is ",
                    options.frequencies[i], "; they must ascend");
  }
  TransferScores scores;
  scores.base_peaks =
      first_resonances(base, detail::require_within("peaks", options.peaks, 2, 1000), options.transfer);
  constexpr Index band_points = 200, curve_points = 512;  // enough to resolve peaks at 1% damping
  constexpr double usual_top = 20, past_last_peak = 1.2;  // Hz, as in the paper's figures; and a ratio
  const Eigen::VectorXd band = detail::resonance_band(base, scores.base_peaks, options.peaks, band_points);
  scores.frequencies =
      options.frequencies.size() > 0
          ? options.frequencies
          : log_spaced(curve_points, band[0] / 4, std::max(usual_top, past_last_peak * band.maxCoeff()));
  scores.base = transfer_function(base, scores.frequencies, options.transfer).cwiseAbs();
  scores.curves = transfer_functions(profiles, scores.frequencies, options.transfer, executor).cwiseAbs();
  const Eigen::VectorXd base_in_band = transfer_function(base, band, options.transfer).cwiseAbs();
  const Eigen::MatrixXd in_band = transfer_functions(profiles, band, options.transfer, executor).cwiseAbs();
  scores.pearson_r.resize(count);
  scores.q_squared.resize(count);
  RunningStatistics logs{scores.frequencies.size()};
  for (Index j = 0; j < count; ++j) {
    scores.pearson_r[j] = pearson_r(base_in_band, in_band.col(j));
    scores.q_squared[j] = q_squared(scores.base, scores.curves.col(j));
    scores.peaks.push_back(detail::sampled_peaks(scores.frequencies, scores.curves.col(j)));
    logs.add(scores.curves.col(j).unaryExpr([](double modulus) { return std::log(modulus); }));
  }
  if (count > 1) scores.log_deviation = logs.deviation();
  return scores;
}

}  // namespace seisfield
