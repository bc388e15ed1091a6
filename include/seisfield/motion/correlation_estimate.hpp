#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <functional>
#include <iterator>
#include <optional>
#include <string>
#include <vector>

#include <boost/math/distributions/students_t.hpp>

#include <seisfield/core/executor.hpp>
#include <seisfield/core/memory.hpp>
#include <seisfield/core/normal_distribution.hpp>
#include <seisfield/core/random.hpp>
#include <seisfield/core/statistics.hpp>
#include <seisfield/motion/detail/shaking/event_sums.hpp>
#include <seisfield/motion/residuals.hpp>

namespace seisfield {

struct CorrelationOptions {
  double bin = 5e3;                  ///< m
  double max_lag = 100e3;            ///< m
  std::optional<double> beta = 0.5;  ///< Fitted if empty.
  std::optional<double> phi{};   ///< The ground-motion model's within-event deviation; estimated if empty.
  std::optional<double> tau{};   ///< The same between events. Only total correlations use it.
  Index min_pairs = 10;          ///< A bin with fewer is left out of the fit.
  bool stop_at_negative = true;  ///< Fit only the bins before the first negative one, as in Table 3.4.
  Index bootstrap = 1000;        ///< Resamples of the events; 0 for no intervals.
  double confidence = 0.95;
};

struct ConfidenceInterval {
  double low = 0;
  double high = 0;
};

/// The pairs of records from one event whose distance falls in one bin.
struct CorrelationBin {
  double distance = 0;  ///< Their mean, m.
  Index pairs = 0;
  double semivariance = 0;  ///< Half the variance of their differences.
  double within_event = 0;  ///< The correlation by eq. 1.8.
  double total = 0;         ///< By eq. 1.6.
  bool is_fitted = false;
  std::optional<ConfidenceInterval> interval{};  ///< Of `within_event`.
};

struct CorrelationEstimate {
  struct Intervals {
    ConfidenceInterval alpha, beta, correlation_length;
  };

  std::vector<CorrelationBin> bins{};  ///< Those that hold a pair.
  double phi = 0;
  double tau = 0;
  std::optional<CorrelationFit> fit{};   ///< Empty if the bins do not fix one, and then `problem` says why.
  std::optional<Intervals> intervals{};  ///< They need a fit and at least 5 events with pairs.
  std::string problem{};
  std::vector<std::string> warnings{};  ///< Reasons to doubt the result. Show them to the user.
};

namespace detail {

struct PooledFit {
  double variance = 0;
  std::vector<Index> bins{};
  std::optional<BoundedFit> result{};
};

template <class Real = double>
std::vector<Index> bins_to_fit(const EventSums<Real>& sums, double variance,
                               const CorrelationOptions& options) {
  std::vector<Index> bins;
  for (Index bin = 0; bin < sums.bins(); ++bin) {
    const Eigen::Array3<Real> sum = sums.of_bin(bin);
    if (sum[0] < static_cast<double>(options.min_pairs)) continue;
    if (options.stop_at_negative && sum[2] / sum[0] > variance) break;
    bins.push_back(bin);
  }
  return bins;
}

/// Fits the bins' semivariances. Without a given phi, each trial model brings the variance that it implies.
template <class Real = double>
PooledFit fit_pooled(const EventSums<Real>& sums, const CorrelationOptions& options) {
  const auto variance_for = [&](const std::optional<CorrelationFit>& fit) {
    return options.phi ? *options.phi * *options.phi : sums.variance(fit);
  };
  const Eigen::ArrayX<Real> distances = (sums.lags.row(1) / sums.lags.row(0).max(1)).transpose();
  Eigen::Array3X<Real> by_bin(3, sums.bins());
  for (Index bin = 0; bin < sums.bins(); ++bin) by_bin.col(bin) = sums.of_bin(bin);
  PooledFit pooled{variance_for(std::nullopt)};
  const auto misfit = [&](const CorrelationFit& fit) {
    const double variance = variance_for(fit);
    const Eigen::ArrayX<Real> expected =
        variance * (1 - fit.correlations(distances)) * sums.lags.row(0).transpose();
    double squares = 0;
    for (const Index bin : pooled.bins) {
      const double miss =
          (expected.segment(bin * EventSums<>::parts, sums.parts_of(bin)).sum() - by_bin(2, bin)) /
          by_bin(0, bin);
      squares += miss * miss;
    }
    return squares;
  };
  // The variance decides which bin is the first negative one, so a fit that raises it may win more bins.
  for (int pass = 0; pass < 2; ++pass) {
    const auto bins = bins_to_fit(sums, pooled.variance, options);
    if (std::ssize(bins) < (options.beta ? 2 : 3) || bins == pooled.bins) break;
    pooled.bins = bins;
    pooled.result = minimize_misfit(misfit, options.max_lag, options.beta);
    pooled.variance =
        variance_for(pooled.result->is_bounded ? std::nullopt : std::optional{pooled.result->fit});
  }
  return pooled;
}

/// Percentile intervals, widened for the number of events as Hesterberg (2015) expands them.
template <Executor E>
void add_intervals(CorrelationEstimate& estimate, const std::vector<EventSums<>>& events,
                   const std::vector<Index>& filled, const CorrelationOptions& options, Seed seed,
                   const E& executor) {
  const Index count = std::ssize(events);
  require_memory("the bootstrap",
                 8.0 * static_cast<double>(options.bootstrap) * static_cast<double>(3 + filled.size()));
  Eigen::MatrixXd draws = Eigen::MatrixXd::Constant(options.bootstrap, 3 + std::ssize(filled), std::nan(""));
  executor.run(options.bootstrap, [&](Index r) {
    const RandomStream random{seed, r};
    EventSums<> sums = events[random.below(count, 0)];
    for (Index i = 1; i < count; ++i) sums += events[random.below(count, i)];
    const PooledFit pooled = fit_pooled(sums, options);
    if (const auto& result = pooled.result)
      draws.row(r).head(3) << result->fit.alpha, result->fit.beta, result->fit.correlation_length();
    for (Index k = 0; k < std::ssize(filled); ++k) {
      const Eigen::Array3d sum = sums.of_bin(filled[k]);
      if (sum[0] > 0) draws(r, 3 + k) = 1 - sum[2] / sum[0] / pooled.variance;
    }
  });
  const auto n = static_cast<double>(count);
  const double t = boost::math::quantile(boost::math::students_t_distribution<double, MathPolicy>{n - 1},
                                         (1 - options.confidence) / 2);
  const double tail = normal_cdf(t * std::sqrt(n / (n - 1)));
  const auto interval = [&](Index column) -> std::optional<ConfidenceInterval> {
    std::vector<double> found;
    std::copy_if(draws.col(column).begin(), draws.col(column).end(), std::back_inserter(found),
                 [](double x) { return std::isfinite(x); });
    constexpr double least_share = 0.95;  // the resamples without a fit would be the tail of the interval
    if (static_cast<double>(found.size()) < least_share * static_cast<double>(options.bootstrap))
      return std::nullopt;
    const auto values = Eigen::VectorXd::Map(found.data(), std::ssize(found));
    return ConfidenceInterval{quantile(values, tail), quantile(values, 1 - tail)};
  };
  for (Index k = 0; k < std::ssize(filled); ++k) estimate.bins[k].interval = interval(3 + k);
  if (const auto alpha = interval(0); alpha && estimate.fit)
    estimate.intervals = {*alpha, *interval(1), *interval(2)};
}

/// The variance of the events' means, less what their within-event residuals put there, and not below 0.
template <class = void>
double between_event_variance(const Events& events, const Eigen::VectorXd& means,
                              const std::vector<EventSums<>>& sums, const CorrelationEstimate& estimate) {
  if (events.size() < 2) return 0;
  double shared = 0;
  for (Index e = 0; e < events.size(); ++e)
    shared += 1 - sums[e].freedom(estimate.fit) / static_cast<double>(events[e].size());
  const auto n = static_cast<double>(events.size());
  return std::max(0.0, (means.array() - means.mean()).square().sum() / (n - 1) -
                           estimate.phi * estimate.phi * shared / n);
}

/// A given phi sets the level of every correlation, so one in other units than the residuals spoils them all.
inline void warn_of_another_scale(CorrelationEstimate& estimate, double own_phi) {
  constexpr double factor = 1.5;  // log10 is off by 2.3, and a standardized residual by about 1.7
  if (estimate.phi <= factor * own_phi && own_phi <= factor * estimate.phi) return;
  estimate.warnings.push_back(message(
      "phi is given as ", estimate.phi, ", but the residuals scatter by ", std::round(100 * own_phi) / 100,
      " within events; both must be in ln, or both in log10, or both standardized"));
}

template <Executor E>
CorrelationEstimate estimate_from_sums(const Events& events, const Eigen::VectorXd& means,
                                       const std::vector<EventSums<>>& by_event,
                                       const CorrelationOptions& options, Seed seed, const E& executor) {
  std::vector<EventSums<>> paired;
  std::copy_if(by_event.begin(), by_event.end(), std::back_inserter(paired),
               [](const auto& sums) { return sums.freedom(std::nullopt) > 0; });
  require(!paired.empty(), "no event has two records");
  EventSums<> all = paired[0];
  for (std::size_t e = 1; e < paired.size(); ++e) all += paired[e];
  require(all.lags.row(0).sum() > 0, "no two records of one event are within ", options.max_lag / 1e3, " km");
  require(all.squares > 0 && std::isfinite(all.squares),
          "the residuals must vary within an event, by a finite amount");

  const PooledFit pooled = fit_pooled(all, options);
  CorrelationEstimate estimate{.phi = std::sqrt(pooled.variance)};
  if (!pooled.result) {
    estimate.problem =
        message("too few bins have ", options.min_pairs, " pairs",
                options.stop_at_negative ? " and come before the first negative correlation" : "");
  } else if (pooled.result->is_bounded) {
    estimate.problem = options.phi ? "the bins fix no correlation length"
                                   : "the bins fix no correlation length, unless phi is given";
  } else {
    estimate.fit = pooled.result->fit;
  }
  estimate.tau =
      options.tau ? *options.tau : std::sqrt(between_event_variance(events, means, by_event, estimate));
  std::vector<Index> filled;
  for (Index bin = 0; bin < all.bins(); ++bin) {
    const Eigen::Array3d sum = all.of_bin(bin);
    if (sum[0] == 0) continue;
    filled.push_back(bin);
    const double semivariance = sum[2] / sum[0];
    estimate.bins.push_back(
        {.distance = sum[1] / sum[0],
         .pairs = static_cast<Index>(sum[0]),
         .semivariance = semivariance,
         .within_event = 1 - semivariance / pooled.variance,
         .total = 1 - semivariance / (pooled.variance + estimate.tau * estimate.tau),
         .is_fitted = estimate.fit && std::binary_search(pooled.bins.begin(), pooled.bins.end(), bin)});
  }
  if (options.phi) warn_of_another_scale(estimate, std::sqrt(all.variance(std::nullopt)));
  constexpr std::size_t fewest_events = 5;  // four have only 35 distinct resamples
  if (options.bootstrap > 0 && paired.size() >= fewest_events)
    add_intervals(estimate, paired, filled, options, seed, executor);
  return estimate;
}

inline void require_correlation_options(const CorrelationOptions& options) {
  constexpr double most_bins = 10'000;    // more hold too few pairs each: the bin was given in km
  constexpr Index fewest_resamples = 20;  // with fewer, none lies outside a 95% interval
  require_within("the number of bins",
                 require_positive("max_lag", options.max_lag) / require_positive("bin", options.bin), 0,
                 most_bins);
  if (options.phi) require_positive("phi", *options.phi);
  if (options.tau) require_non_negative("tau", *options.tau);
  if (options.beta) require_within("beta", *options.beta, least_beta, largest_beta);
  require_positive("min_pairs", options.min_pairs);
  require(options.bootstrap == 0 || options.bootstrap >= fewest_resamples, "bootstrap is ", options.bootstrap,
          "; it must be 0 or at least ", fewest_resamples);
  require_within("confidence", options.confidence, 0.5, 0.999);
}

}  // namespace detail

/// Estimates the spatial correlation of residuals, total or within-event, from pairs of records within each
/// event, and fits exp(-alpha h^beta) to it (Craciun, steps 4 to 8). O(pairs + bootstrap events bins).
template <Sites S, Executor E = Serial>
CorrelationEstimate estimate_correlation(const S& sites, const Events& events, ConstVectorRef<> residuals,
                                         const CorrelationOptions& options = {}, Seed seed = Seed{0},
                                         const E& executor = E{}) {
  detail::require_correlation_options(options);
  detail::require_size("the sites", std::ssize(sites), events.records());
  constexpr double bytes_of_event = 2e3, bytes_of_bin = 200;  // in an EventSums and its copy
  const double bytes = bytes_of_event + bytes_of_bin * options.max_lag / options.bin;
  require_memory("the events' bins", static_cast<double>(events.size()) * bytes);
  const SplitResiduals parts = split_residuals(events, residuals);
  const auto points = to_points(sites);
  std::vector<detail::EventSums<>> sums(events.size());
  executor.run(events.size(), [&](Index e) {
    std::vector<PointOf<S>> recorded_at;
    for (const Index record : events[e]) recorded_at.push_back(points[record]);
    const Eigen::VectorXd within = parts.within_event(events[e]);
    sums[e].set_lags(recorded_at, within, options.bin, options.max_lag);
    sums[e].squares = within.squaredNorm();
    sums[e].records = static_cast<double>(within.size());
    sums[e].total_squares =
        sums[e].squares + sums[e].records * parts.between_event[e] * parts.between_event[e];
    sums[e].set_spread(recorded_at);
  });
  return detail::estimate_from_sums(events, parts.between_event, sums, options, seed, executor);
}

/// Fits another correlation of an estimate's fitted bins, `correlation_of(bin)`, at their mean distances and
/// with the same beta: `&CorrelationBin::total`, for one. Empty if that fixes no length, or there was no fit.
template <std::invocable<const CorrelationBin&> CorrelationOf>
std::optional<CorrelationFit> refit_correlation(const CorrelationEstimate& estimate,
                                                const CorrelationOf& correlation_of) {
  if (!estimate.fit) return std::nullopt;
  std::vector<double> distances, values;
  for (const CorrelationBin& bin : estimate.bins) {
    if (!bin.is_fitted) continue;
    distances.push_back(bin.distance);
    values.push_back(std::invoke(correlation_of, bin));
  }
  const auto view = [](const std::vector<double>& all) {
    return Eigen::VectorXd::Map(all.data(), std::ssize(all));
  };
  try {
    return fit_correlation(view(distances), view(values), estimate.fit->beta);
  } catch (const NumericalError&) {
    return std::nullopt;
  }
}

}  // namespace seisfield
