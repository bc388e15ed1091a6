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
#include <seisfield/velocity/detail/sonic_pooling.hpp>
#include <seisfield/velocity/detail/tool_span.hpp>
#include <seisfield/velocity/sonic_fit.hpp>

namespace seisfield {
namespace detail {

inline void require_valid_search(const SonicSearchOptions& search) {
  // The upper limits lie far beyond any use, and keep sizes from overflowing.
  constexpr double shortest = 1e-3, longest = 1e6, most_points = 1000, most_draws = 1e6;
  constexpr double fewest_synthetics = 10;  // for a covariance at all
  constexpr double fewest_resamples = 40;   // for one in each 2.5% tail
  require_within("the least Hurst exponent", search.hurst.min, 0, 1);
  require_within("the greatest Hurst exponent", search.hurst.max, search.hurst.min, 1);
  require_within("the least length", search.length.min, shortest, longest);
  require_within("the greatest length", search.length.max, search.length.min, longest);
  for (const SearchAxis& axis : {search.hurst, search.length}) {
    if (axis.min == axis.max) continue;
    require_within("the number of points of a search axis", axis.points, 2, most_points);
    require_within("the number of simulated values of a search axis", axis.simulated, 2, most_points);
  }
  require_within("the number of synthetics", search.synthetics, fewest_synthetics, most_draws);
  require_within("the number of resamples", search.resamples, fewest_resamples, most_draws);
  require_positive("tolerance", search.tolerance);
}

/// Logs with the same spacing, span, gaps and filters share their synthetics.
template <class Real>
std::vector<std::shared_ptr<const SyntheticLogs<Real>>> synthetics_of(
    const std::vector<FluctuationProfile>& profiles, const SonicSearchOptions& search, Seed seed,
    ExecutorRef executor) {
  const std::vector<Index> spans = tool_spans<Real>(profiles, search.tool_span);
  std::vector<std::size_t> twins(profiles.size());
  Index total = 0;
  for (std::size_t i = 0; i < profiles.size(); ++i) {
    const LogFilter<Real>& filter = filter_of(profiles[i]);
    const auto serves = [&](std::size_t j) {
      return spans[j] == spans[i] && same_spacing(profiles[j], profiles[i]) &&
             filter.same_as(filter_of(profiles[j]));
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
  std::vector<std::shared_ptr<const SyntheticLogs<Real>>> tables;
  tables.reserve(profiles.size());
  for (std::size_t i = 0; i < profiles.size(); ++i) {
    tables.push_back(twins[i] < i ? tables[twins[i]]
                                  : std::make_shared<const SyntheticLogs<Real>>(profiles[i], spans[i], search,
                                                                                seed, executor, count_done));
  }
  return tables;
}

template <class Real>
SonicLogFit fit_sonic_log(const FluctuationProfile& profile,
                          const std::shared_ptr<const SyntheticLogs<Real>>& synthetics,
                          const SonicSearchOptions& search) {
  const SearchPlane<Real>& plane = synthetics->plane;
  SonicLogFit fit{.tool_span = profile.log().spacing * static_cast<double>(synthetics->span),
                  .variogram = synthetics->variogram(profile.fluctuation()),
                  .variance = variance_without_gaps<Real>(profile.fluctuation()),
                  .synthetics = synthetics};
  const Eigen::VectorX<Real>& found = fit.variogram.semivariances;
  constexpr Index fewest_lags = 5;  // two more than the parameters
  require(found.size() >= fewest_lags && found.minCoeff() > 0, "the log that starts at ", profile.log().top,
          " m has too many gaps to give a variogram");
  // The weights of the lags depend on the medium, so a first estimate chooses them for the second.
  MisfitMaps<Real> maps;
  for (const bool first : {true, false}) {
    maps = chi_square_maps(*synthetics, found, search.synthetics,
                           first ? std::nullopt : std::optional{fit.estimate});
    fit.estimate = weighted_mean(plane, likelihood_weights(maps.misfit), maps.log_sigma);
  }
  fit.reduced_chi_square = maps.reduced_chi_square;
  double tolerance = maps.misfit.minCoeff() + confidence_95;
  if (search.misfit == SonicMisfit::savran_olsen) {
    tolerance = search.tolerance;
    maps.misfit = mean_squared_residual<Real>(*synthetics, found / fit.variance);
    fit.estimate = weighted_mean(plane, residual_weights(maps.misfit, tolerance), maps.log_sigma);
  }
  fit.misfit = maps.misfit;
  fit.accepted = maps.misfit.array() <= tolerance;
  Eigen::ArrayXX<Real> slack = tolerance - maps.misfit.array();
  if (search.misfit == SonicMisfit::savran_olsen) slack = whole_slack<Real>(fit.accepted);
  fit.ranges = accepted_ranges(plane, slack, maps, fit.estimate);
  fit.fitted = std::pow(fit.estimate.sigma, 2) *
               plane.at(synthetics->mean_log, fit.estimate.hurst, fit.estimate.length).array().exp();
  return fit;
}

template <class Real>
SonicInversion invert_logs(const std::vector<FluctuationProfile>& profiles, const SonicSearchOptions& search,
                           Seed seed, ExecutorRef executor) {
  const auto tables = synthetics_of<Real>(profiles, search, inner_seed(seed, 0), executor);
  const SearchPlane<Real>& plane = tables[0]->plane;
  SonicInversion result{.hurst = plane.hurst.points, .length = plane.length.points};
  Eigen::MatrixX<Real> accepting = Eigen::MatrixX<Real>::Zero(result.hurst.size(), result.length.size());
  for (std::size_t i = 0; i < profiles.size(); ++i) {
    const SonicLogFit& fit = result.logs.emplace_back(fit_sonic_log(profiles[i], tables[i], search));
    accepting += fit.accepted.matrix().template cast<Real>();
    result.interpolation_error = std::max(result.interpolation_error, tables[i]->interpolation_error);
  }
  result.acceptance = accepting / static_cast<double>(profiles.size());
  if (profiles.size() > 1) {
    pool_sonic_logs(result, plane, search, inner_seed(seed, 1), executor);
  } else {
    result.estimate = result.logs[0].estimate;
    result.ranges = result.logs[0].ranges;
  }
  return result;
}

}  // namespace detail

/// Compares each log's variogram with those of synthetic logs that went through the same filters and gaps.
/// Costs about 0.1 ms for each synthetic of 20,000 samples at each simulated pair.
template <Executor E = Serial>
SonicInversion invert_sonic_logs(const std::vector<FluctuationProfile>& profiles,
                                 const SonicSearchOptions& search, Seed seed, const E& executor = E{}) {
  detail::require_positive("the number of logs", std::ssize(profiles));
  detail::require_valid_search(search);
  return detail::invert_logs<double>(profiles, search, seed, executor);
}

}  // namespace seisfield
