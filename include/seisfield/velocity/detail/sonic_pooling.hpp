// From the fits of several logs to one estimate, its accepted ranges, and intervals by resampling the logs.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include <seisfield/core/executor.hpp>
#include <seisfield/core/random.hpp>
#include <seisfield/core/statistics.hpp>
#include <seisfield/velocity/detail/sonic_misfit.hpp>
#include <seisfield/velocity/sonic_fit.hpp>

namespace seisfield::detail {

/// `statistic` takes how often each log was drawn, and gives VonKarmanParameters.
template <class Real, class Statistic>
VonKarmanInterval bootstrap_logs(const Statistic& statistic, Index logs, Index resamples, Seed seed,
                                 ExecutorRef executor) {
  Eigen::MatrixX<Real> draws(resamples, 3);
  detail::run_in_ranges(executor, resamples, [&](Index first, Index count) {
    for (Index r = first; r < first + count; ++r) {
      Eigen::VectorX<Real> times = Eigen::VectorX<Real>::Zero(logs);
      for (Index i = 0; i < logs; ++i) ++times[RandomStream{seed, r}.below(logs, i)];
      const VonKarmanParameters found = statistic(times);
      draws.row(r) << found.hurst, found.length, found.sigma;
    }
  });
  const auto at = [&](double p) {
    return VonKarmanParameters{quantile(draws.col(0), p), quantile(draws.col(1), p),
                               quantile(draws.col(2), p)};
  };
  constexpr double tail = 0.025;  // of a 95% interval
  return {statistic(Eigen::VectorX<Real>::Ones(logs)), at(tail), at(1 - tail)};
}

/// The mean of the logs' own estimates, or with `spread` their deviation. Log i counts `times[i]` times.
template <class Real>
VonKarmanParameters moment_of_estimates(const std::vector<SonicLogFit>& logs,
                                        const Eigen::VectorX<Real>& times, bool spread) {
  using Parameters = Eigen::Array3<Real>;
  Parameters sum = Parameters::Zero();
  Parameters squares = sum;
  for (Index i = 0; i < times.size(); ++i) {
    const VonKarmanParameters& own = logs[i].estimate;
    const Parameters values{own.hurst, own.length, own.sigma};
    sum += times[i] * values;
    squares += times[i] * values.square();
  }
  const double count = times.sum();
  Parameters moment = sum / count;
  if (spread) moment = ((squares - sum.square() / count).max(0) / (count - 1)).sqrt();
  return {moment[0], moment[1], moment[2]};
}

/// The sum of the logs' chi-squares, and the mean of their ln sigma. Log i counts `times[i]` times.
template <class Real>
MisfitMaps<Real> joint_maps(const std::vector<MisfitMaps<Real>>& maps, const Eigen::VectorX<Real>& times) {
  MisfitMaps<Real> joint;
  joint.log_sigma = joint.misfit.setZero(maps[0].misfit.rows(), maps[0].misfit.cols());
  for (Index i = 0; i < times.size(); ++i) {
    if (times[i] == 0) continue;
    joint.misfit += times[i] * maps[i].misfit;
    const double share = times[i] / static_cast<double>(times.size());
    joint.log_sigma += share * maps[i].log_sigma;
    joint.log_sigma_variance += share * share * maps[i].log_sigma_variance;
  }
  return joint;
}

/// Fills in all that `result` says of its logs together.
template <class Real>
void pool_sonic_logs(SonicInversion& result, const SearchPlane<Real>& plane, const SonicSearchOptions& search,
                     Seed seed, ExecutorRef executor) {
  using Times = Eigen::VectorX<Real>;
  const Index count = std::ssize(result.logs);
  const auto bootstrap = [&](const auto& statistic) {
    return bootstrap_logs<Real>(statistic, count, search.resamples, seed, executor);
  };
  const auto moment = [&](bool spread) {
    return bootstrap([&](const Times& times) { return moment_of_estimates(result.logs, times, spread); });
  };
  const VonKarmanInterval mean = moment(false);
  result.mean = mean;
  result.deviation = moment(true);

  // Every log is weighted as at the joint estimate. At its own, one that looks short by chance would count
  // more.
  std::vector<MisfitMaps<Real>> maps(count);
  const auto joint_estimate = [&](const Times& times) {
    const MisfitMaps<Real> joint = joint_maps(maps, times);
    return weighted_mean(plane, likelihood_weights(joint.misfit), joint.log_sigma);
  };
  const Times once = Times::Ones(count);
  std::optional<VonKarmanParameters> around;
  for (int pass = 0; pass < 2; ++pass) {
    for (Index i = 0; i < count; ++i) {
      const SonicLogFit& log = result.logs[i];
      maps[i] =
          chi_square_maps<Real>(*log.synthetics, log.variogram.semivariances, search.synthetics, around);
    }
    around = joint_estimate(once);
  }
  const MisfitMaps<Real> joint = joint_maps(maps, once);

  VonKarmanInterval interval = mean;
  Eigen::ArrayXX<Real> slack;
  if (search.misfit == SonicMisfit::savran_olsen) {
    const Eigen::MatrixX<Real>& share = result.acceptance;
    slack = whole_slack<Real>(share.array() >= 0.5);
  } else {
    Eigen::ArrayXX<Real> excess = Eigen::ArrayXX<Real>::Zero(result.hurst.size(), result.length.size());
    for (const MisfitMaps<Real>& own : maps) excess += own.misfit.array() - own.misfit.minCoeff();
    result.disagreement = excess.minCoeff() / static_cast<double>(2 * (count - 1));
    // Logs that disagree are less certain than their synthetics make them, by that factor.
    slack = excess.minCoeff() + confidence_95 * std::max(1.0, result.disagreement) - excess;
    interval = bootstrap(joint_estimate);
  }
  result.interval = interval;
  result.estimate = interval.value;
  result.ranges = accepted_ranges(plane, slack, joint, result.estimate);
}

}  // namespace seisfield::detail
