// Von Karman parameters from sonic logs, by a search over synthetics (Savran and Olsen 2016, section 2.3).
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include <seisfield/core/executor.hpp>
#include <seisfield/core/statistics.hpp>
#include <seisfield/velocity/detail/sonic_misfit.hpp>
#include <seisfield/velocity/detail/tool_span.hpp>

namespace seisfield {

/// What one log says by itself. Maps are hurst x length.
struct SonicLogFit {
  /// The mean over the search, weighted by how well each pair fits.
  VonKarmanParameters estimate;
  Eigen::MatrixXd misfit;
  /// For mean_synthetic, the 95% confidence region.
  Eigen::ArrayXX<bool> accepted;
  /// About 1 for a Gaussian von Karman log, and more for one that no pair fits.
  double reduced_chi_square = 0;
  /// As given or found, in whole samples, m.
  double tool_span = 0;

  Variogram variogram;     ///< Of the fluctuation profile, as it was compared.
  double variance = 0;     ///< Of the fluctuation profile.
  Eigen::VectorXd fitted;  ///< The semivariances that synthetics have at `estimate`.
  std::shared_ptr<const detail::SyntheticLogs> synthetics;  ///< For the library's own use.

  /// The synthetics' mean of semivariance / variance for a pair within the search (the paper's figure 5).
  [[nodiscard]] Eigen::VectorXd relative_synthetic(double hurst, double length) const {
    detail::require(synthetics != nullptr, "this fit was not made by invert_sonic_logs");
    const detail::SearchPlane& plane = synthetics->plane;
    detail::require_within("hurst", hurst, plane.hurst.points.minCoeff() - 1e-9,
                           plane.hurst.points.maxCoeff() + 1e-9);
    detail::require_within("length", length, plane.length.points.minCoeff() - 1e-9,
                           plane.length.points.maxCoeff() + 1e-9);
    return plane.at(synthetics->log_mean_relative, hurst, length).array().exp();
  }
};

/// A statistic over logs, with its 95% interval from resampling them.
struct VonKarmanInterval {
  VonKarmanParameters value, low, high;
};

struct SonicInversion {
  Eigen::VectorXd hurst;   ///< The rows of each map.
  Eigen::VectorXd length;  ///< Its columns, m.
  std::vector<SonicLogFit> logs;

  /// From all logs. mean_synthetic fits them together, and savran_olsen averages their estimates.
  VonKarmanParameters estimate;
  /// The share of the logs that accept each pair (the paper's figure 4).
  Eigen::MatrixXd acceptance;

  /// With two logs or more: `estimate`, and the mean and standard deviation of the logs' own estimates.
  std::optional<VonKarmanInterval> interval, mean, deviation;

  /// For mean_synthetic, the chi-square that one pair for all logs adds to a pair for each, over its degrees
  /// of freedom. Up to about 1 for logs of one medium; far more means that `estimate` is a compromise.
  double disagreement = 0;

  /// The largest relative error that interpolation made in a mean semivariance, where it was checked.
  double interpolation_error = 0;
};

namespace detail {

inline void require_valid(const SonicSearchOptions& search) {
  require_within("the least Hurst exponent", search.hurst.min, 0, 1);
  require_within("the greatest Hurst exponent", search.hurst.max, search.hurst.min, 1);
  require_within("the least length", search.length.min, 1e-3, 1e6);
  require_within("the greatest length", search.length.max, search.length.min, 1e6);
  for (const SearchAxis& axis : {search.hurst, search.length}) {
    if (axis.min == axis.max) continue;
    require_within("the number of points of a search axis", axis.points, 2, 1000);
    require_within("the number of simulated values of a search axis", axis.simulated, 2, 1000);
  }
  require_within("the number of synthetics", search.synthetics, 10, 1e6);
  require_within("the number of resamples", search.resamples, 40, 1e6);
  require_positive("tolerance", search.tolerance);
}

/// Logs with the same spacing, span, gaps and filters share their synthetics.
inline std::vector<std::shared_ptr<const SyntheticLogs>> synthetics_of(
    const std::vector<FluctuationProfile>& profiles, const SonicSearchOptions& search, Seed seed,
    ExecutorRef executor) {
  const std::vector<Index> spans = tool_spans(profiles, search.tool_span);
  std::vector<std::size_t> twins(profiles.size());
  Index total = 0;
  for (std::size_t i = 0; i < profiles.size(); ++i) {
    const auto serves = [&](std::size_t j) {
      return spans[j] == spans[i] && same_spacing(profiles[j], profiles[i]) &&
             filter_of(profiles[j]).same_as(filter_of(profiles[i]));
    };
    while (!serves(twins[i])) ++twins[i];
    if (twins[i] == i) total += search.synthetics;
  }
  Index done = 0;
  std::mutex mutex;
  const auto count_done = [&](Index count) {
    const std::scoped_lock lock{mutex};
    if (search.progress) search.progress(done += count, total);
  };
  std::vector<std::shared_ptr<const SyntheticLogs>> tables;
  tables.reserve(profiles.size());
  for (std::size_t i = 0; i < profiles.size(); ++i) {
    tables.push_back(twins[i] < i ? tables[twins[i]]
                                  : std::make_shared<const SyntheticLogs>(profiles[i], spans[i], search, seed,
                                                                          executor, count_done));
  }
  return tables;
}

inline SonicLogFit fit_sonic_log(const FluctuationProfile& profile,
                                 const std::shared_ptr<const SyntheticLogs>& synthetics,
                                 const SonicSearchOptions& search) {
  const SearchPlane& plane = synthetics->plane;
  SonicLogFit fit{.tool_span = profile.log().spacing * static_cast<double>(synthetics->span),
                  .variogram = synthetics->variogram(profile.fluctuation()),
                  .variance = variance_without_gaps(profile.fluctuation()),
                  .synthetics = synthetics};
  const Eigen::VectorXd& found = fit.variogram.semivariances;
  require(found.size() >= 5 && found.minCoeff() > 0, "the log that starts at ", profile.log().top,
          " m has too many gaps to give a variogram");
  // The weights of the lags depend on the medium, so a first estimate chooses them for the second.
  MisfitMaps maps;
  for (const bool first : {true, false}) {
    maps = chi_square_maps(*synthetics, found, search.synthetics,
                           first ? std::nullopt : std::optional{fit.estimate});
    fit.estimate = weighted_mean(plane, likelihood_weights(maps.misfit), maps.log_sigma);
  }
  fit.misfit = maps.misfit;
  fit.reduced_chi_square = maps.reduced_chi_square;
  double tolerance = fit.misfit.minCoeff() + 5.991;  // the 95% point for two degrees of freedom
  if (search.misfit == SonicMisfit::savran_olsen) {
    tolerance = search.tolerance;
    fit.misfit = mean_squared_residual(*synthetics, found / fit.variance);
    fit.estimate = weighted_mean(plane, residual_weights(fit.misfit, tolerance), maps.log_sigma);
  }
  fit.accepted = fit.misfit.array() <= tolerance;
  fit.fitted = std::pow(fit.estimate.sigma, 2) *
               plane.at(synthetics->mean_log, fit.estimate.hurst, fit.estimate.length).array().exp();
  return fit;
}

/// `statistic` takes how often each log was drawn.
inline VonKarmanInterval bootstrap_logs(
    const std::function<VonKarmanParameters(const Eigen::VectorXd&)>& statistic, Index logs, Index resamples,
    Seed seed, ExecutorRef executor) {
  Eigen::MatrixXd draws(resamples, 3);
  detail::run_in_ranges(executor, resamples, [&](Index first, Index count) {
    for (Index r = first; r < first + count; ++r) {
      Eigen::VectorXd times = Eigen::VectorXd::Zero(logs);
      for (Index i = 0; i < logs; ++i) ++times[RandomStream{seed, r}.below(logs, i)];
      const VonKarmanParameters found = statistic(times);
      draws.row(r) << found.hurst, found.length, found.sigma;
    }
  });
  const auto at = [&](double p) {
    return VonKarmanParameters{quantile(draws.col(0), p), quantile(draws.col(1), p),
                               quantile(draws.col(2), p)};
  };
  return {statistic(Eigen::VectorXd::Ones(logs)), at(0.025), at(0.975)};
}

inline void pool_sonic_logs(SonicInversion& result, const SonicSearchOptions& search, Seed seed,
                            ExecutorRef executor) {
  const Index count = std::ssize(result.logs);
  const auto moment = [&](bool spread) {
    return [&result, count, spread](const Eigen::VectorXd& times) {
      Eigen::Array3d sum = Eigen::Array3d::Zero();
      Eigen::Array3d squares = sum;
      for (Index i = 0; i < count; ++i) {
        const auto [hurst, length, sigma] = result.logs[i].estimate;
        sum += times[i] * Eigen::Array3d{hurst, length, sigma};
        squares += times[i] * Eigen::Array3d{hurst, length, sigma}.square();
      }
      const double n = times.sum();
      const Eigen::Array3d value =
          spread ? ((squares - sum.square() / n).max(0) / (n - 1)).sqrt().eval() : (sum / n).eval();
      return VonKarmanParameters{value[0], value[1], value[2]};
    };
  };
  result.mean = bootstrap_logs(moment(false), count, search.resamples, seed, executor);
  result.deviation = bootstrap_logs(moment(true), count, search.resamples, seed, executor);
  result.interval = result.mean;
  if (search.misfit == SonicMisfit::savran_olsen) return;

  // Every log is weighted as at the joint estimate. At its own, one that looks short by chance would count
  // more.
  std::vector<MisfitMaps> maps(count);
  const auto joint = [&](const Eigen::VectorXd& times) {
    Eigen::MatrixXd misfit = Eigen::MatrixXd::Zero(result.hurst.size(), result.length.size());
    Eigen::MatrixXd log_sigma = misfit;
    for (Index i = 0; i < count; ++i) {
      if (times[i] == 0) continue;
      misfit += times[i] * maps[i].misfit;
      log_sigma += times[i] / static_cast<double>(count) * maps[i].log_sigma;
    }
    return weighted_mean(result.logs[0].synthetics->plane, likelihood_weights(misfit), log_sigma);
  };
  std::optional<VonKarmanParameters> around;
  for (int pass = 0; pass < 2; ++pass) {
    for (Index i = 0; i < count; ++i) {
      const SonicLogFit& log = result.logs[i];
      maps[i] = chi_square_maps(*log.synthetics, log.variogram.semivariances, search.synthetics, around);
    }
    around = joint(Eigen::VectorXd::Ones(count));
  }
  Eigen::MatrixXd excess = Eigen::MatrixXd::Zero(result.hurst.size(), result.length.size());
  for (const MisfitMaps& own : maps) excess.array() += own.misfit.array() - own.misfit.minCoeff();
  result.disagreement = excess.minCoeff() / static_cast<double>(2 * (count - 1));
  result.interval = bootstrap_logs(joint, count, search.resamples, seed, executor);
}

}  // namespace detail

/// Compares each log's variogram with those of synthetic logs that went through the same filters and gaps.
/// Costs about 0.1 ms for each synthetic of 20,000 samples at each simulated pair.
template <Executor E = Serial>
SonicInversion invert_sonic_logs(const std::vector<FluctuationProfile>& profiles,
                                 const SonicSearchOptions& search, Seed seed, const E& executor = E{}) {
  detail::require_positive("the number of logs", std::ssize(profiles));
  detail::require_valid(search);
  const auto tables = detail::synthetics_of(profiles, search, detail::inner_seed(seed, 0), executor);
  SonicInversion result{.hurst = tables[0]->plane.hurst.points, .length = tables[0]->plane.length.points};
  result.acceptance.setZero(result.hurst.size(), result.length.size());
  for (std::size_t i = 0; i < profiles.size(); ++i) {
    result.logs.push_back(detail::fit_sonic_log(profiles[i], tables[i], search));
    result.acceptance += result.logs.back().accepted.matrix().cast<double>();
    result.interpolation_error = std::max(result.interpolation_error, tables[i]->interpolation_error);
  }
  result.acceptance /= static_cast<double>(profiles.size());
  if (profiles.size() > 1) detail::pool_sonic_logs(result, search, detail::inner_seed(seed, 1), executor);
  result.estimate = result.interval ? result.interval->value : result.logs[0].estimate;
  return result;
}

}  // namespace seisfield
