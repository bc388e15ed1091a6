// All the scores of an ensemble of profiles, as in Table 4 of Youssef et al. (2024).
#pragma once

#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include <seisfield/velocity/dispersion_scores.hpp>
#include <seisfield/velocity/transfer_scores.hpp>

namespace seisfield {

/// A measure that a profile may lack, such as a fourth peak. The statistics are over those that have it.
struct ProfileMeasure {
  std::vector<std::optional<double>> values{};  ///< For each profile.
  std::optional<double> mean{};
  std::optional<double> cov{};  ///< It needs two values.
};

struct EnsembleScores {
  TransferScores transfer;
  std::optional<DispersionScores> dispersion{};  ///< Absent without a target.
  ProfileMeasure misfit{};                       ///< To that target.
  ProfileMeasure travel_time{}, vs30{};          ///< s, m/s
  /// For each of the base's first four peaks, the profile's peak that is nearest to it in ratio, Hz.
  std::vector<ProfileMeasure> peaks{};
  /// Over all frequencies: the deviation of the logarithm of the transfer function, and the CoV of phase
  /// velocity.
  std::optional<double> largest_log_deviation{}, largest_velocity_cov{};
};

namespace detail {

/// `value_of(j)` is that of profile j.
template <class ValueOf>
ProfileMeasure profile_measure(std::size_t count, const ValueOf& value_of) {
  ProfileMeasure measure;
  RunningStatistics statistics{1};
  for (std::size_t j = 0; j < count; ++j) {
    const std::optional<double> value = measure.values.emplace_back(value_of(j));
    if (value) statistics.add(Eigen::VectorXd::Constant(1, *value));
  }
  if (statistics.count() == 0) return measure;
  const double mean = statistics.mean()[0];
  measure.mean = mean;
  if (statistics.count() > 1 && mean != 0) measure.cov = statistics.deviation()[0] / mean;
  return measure;
}

inline std::optional<double> nearest_in_ratio(const std::vector<double>& candidates, double wanted) {
  const auto distance = [&](double candidate) { return std::abs(std::log(candidate / wanted)); };
  std::optional<double> nearest;
  for (const double candidate : candidates) {
    if (!nearest || distance(candidate) < distance(*nearest)) nearest = candidate;
  }
  return nearest;
}

}  // namespace detail

/// transfer_scores and, if `target` has any frequency, dispersion_scores, with their summaries.
template <Executor E = Serial>
EnsembleScores ensemble_scores(const Profile& base, std::span<const Profile> profiles,
                               const DispersionTarget& target = {}, const E& executor = {}) {
  const auto measure = [&](const auto& value_of) {
    return detail::profile_measure(profiles.size(), value_of);
  };
  EnsembleScores scores{transfer_scores(base, profiles, {}, executor)};
  const TransferScores& transfer = scores.transfer;
  scores.travel_time = measure([&](std::size_t j) { return travel_time(profiles[j]); });
  scores.vs30 = measure([&](std::size_t j) { return vs30(profiles[j]); });
  for (Index k = 0; k < TransferScoreOptions{}.peaks; ++k) {
    scores.peaks.push_back(measure([&](std::size_t j) -> std::optional<double> {
      if (k >= std::ssize(transfer.base_peaks)) return std::nullopt;
      return detail::nearest_in_ratio(transfer.peaks[j], transfer.base_peaks[k].frequency);
    }));
  }
  if (transfer.log_deviation) scores.largest_log_deviation = transfer.log_deviation->maxCoeff();
  if (target.frequencies.size() > 0) {
    constexpr double tolerance = 1e-5;  // far under any ensemble's scatter, and quicker than the default
    scores.dispersion = dispersion_scores(target, profiles, {.tolerance = tolerance}, executor);
    for (const std::optional<double>& cov : scores.dispersion->cov) {
      if (cov > scores.largest_velocity_cov) scores.largest_velocity_cov = cov;
    }
  }
  scores.misfit =
      measure([&](std::size_t j) { return scores.dispersion ? scores.dispersion->misfit[j] : std::nullopt; });
  return scores;
}

}  // namespace seisfield
