// Interfaces for a log that comes without lithology.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include <seisfield/velocity/detail/layering_search.hpp>
#include <seisfield/velocity/ensemble_bias.hpp>
#include <seisfield/velocity/layered_model.hpp>
#include <seisfield/velocity/transfer_scores.hpp>

namespace seisfield {

struct LayeringOptions {
  /// Layers are added until realizations reach this mean Pearson r with the log's transfer function. Each one
  /// turns some variability into fixed structure. 0 keeps only the interfaces that the statistics demand.
  double target_r = 0.95;
  /// If absent, one for each 8 rows, and more if the check fails. Thick rows are layers even beyond it.
  std::optional<Index> max_layers{};
  Index min_rows = 3;  ///< In a layer that is not a thick row.
  /// As in LayerFitOptions. Its other options replace what the log shows, and so have no say in the layering.
  std::optional<Detrend> detrend{};
  std::optional<double> step{};
};

/// Use it as `fit_layers(log, found.interfaces, {.single_row_cov = found.single_row_cov})`.
struct Layering {
  std::vector<double> interfaces;  ///< m
  Index supported_layers = 0;      ///< How many the statistics alone demand; 0 if `by_rows`.
  /// The mean Pearson r of a trial ensemble. It is under the target where the layers ran out.
  double trial_r = 0;
  double trial_vs30 = 0;  ///< The mean Vs30 of that ensemble, m/s.
  /// Whether it passed the check: r of at least 0.85 (or `target_r`, if less), and Vs30 within 5% of the
  /// log's. It can fail only under a `max_layers`, or a `target_r` of 0.
  bool keeps_log = false;
  /// Each row is a layer, since the rows are too few to show the variation within layers.
  bool by_rows = false;
  /// Under the usual value only where that fails the check in every layering that is tried.
  double single_row_cov = assumed_cov;
};

namespace detail {

/// Fewer rows than this give too rough a CoV and autocorrelation to be a layer's share by default.
inline constexpr Index rows_per_layer = 8;

/// What the check asks: an r at which the peaks still stand apart, and a Vs30 as good as a measured one.
inline constexpr double least_checked_r = 0.85, checked_vs30_tolerance = 0.05;

/// Tries the layers on a fresh ensemble, since the search has favoured those that were lucky in its own.
template <class Search>
Layering checked(Layering found, const Search& search, const Profile& log, double least_r) {
  // A margin of so many standard errors lets the caller's own few hundred profiles pass as well.
  constexpr double draws = 256, margin = 5;
  const std::vector<Profile> profiles =
      search.draw(found.interfaces, found.single_row_cov, Seed{0}.derive(1), static_cast<Index>(draws));
  const RunningStatistics r = search.agreement(profiles);
  const MeanRatio ratio = ensemble_bias(log, profiles).vs30;
  found.trial_r = r.mean()[0];
  found.trial_vs30 = ratio.mean * vs30(log);
  const double assured_r = found.trial_r - margin * r.deviation()[0] / std::sqrt(draws);
  found.keeps_log = (least_r == 0 || assured_r >= least_r) &&
                    std::abs(ratio.mean - 1) + margin * ratio.error <= checked_vs30_tolerance;
  return found;
}

}  // namespace detail

/// The fewest layers that keep a log's resonances. It starts from the change points of ln Vs that the
/// statistics demand, and takes the best division into more layers until a trial ensemble reaches the target.
///
/// The result is then checked (Layering::keeps_log). Unless `max_layers` is given or `target_r` is 0, one
/// that fails gives way to layers as thin as `min_rows`, and then to a layer for each row, which a log of
/// under 8 rows gets at once. It depends on the log and the options alone, and takes milliseconds to a second
/// or two.
template <class = void>
Layering find_layering(const Profile& log, const LayeringOptions& options = {}) {
  detail::require_within("target_r", options.target_r, 0, 1);
  detail::require_positive("min_rows", options.min_rows);
  if (options.max_layers) detail::require_positive("max_layers", *options.max_layers);
  const detail::LayeringSearch search{log, options};
  const double least_r = std::min(options.target_r, detail::least_checked_r);
  const auto in_at_most = [&](Index layers) {
    auto division = search.run(std::max<Index>(1, layers));
    // A caller who aims no higher than the check has what was asked for, without its margin.
    const bool is_as_asked = division.reaches_target && options.target_r == least_r;
    return detail::checked({std::move(division.interfaces), division.supported_layers}, search, log,
                           is_as_asked ? 0 : least_r);
  };
  const Index usual = search.rows() / detail::rows_per_layer;
  if (options.max_layers || options.target_r == 0) return in_at_most(options.max_layers.value_or(usual));
  std::vector<Layering> candidates;
  if (log.size() >= detail::rows_per_layer) {
    for (const Index layers : {usual, search.rows() / options.min_rows}) {
      if (candidates.emplace_back(in_at_most(layers)).keeps_log) return candidates.back();
    }
  }
  const Layering rows{.interfaces = search.row_interfaces(), .by_rows = true};
  if (candidates.emplace_back(detail::checked(rows, search, log, least_r)).keeps_log)
    return candidates.back();
  // The assumed scatter is itself too much. Without any, the rows are the log, so the last of these passes.
  for (const double share : {0.7, 0.5, 0.3, 0.2, 0.1, 0.0}) {
    for (Layering& candidate : candidates) {
      candidate.single_row_cov = share * assumed_cov;
      candidate = detail::checked(candidate, search, log, least_r);
      if (candidate.keeps_log) return candidate;
    }
  }
  return candidates.back();
}

}  // namespace seisfield
