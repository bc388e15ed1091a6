// The division of a log, into at most so many layers, that best keeps its resonances.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include <seisfield/estimation/change_points.hpp>
#include <seisfield/velocity/layered_model.hpp>
#include <seisfield/velocity/transfer_scores.hpp>

namespace seisfield::detail {

/// Works on the numbers of the rows that start a layer. `Options` is LayeringOptions; as a template, the
/// search costs nothing to a unit that does not run it.
template <class Options>
class LayeringSearch {
  using Starts = std::vector<Index>;

 public:
  struct Division {
    std::vector<double> interfaces;
    Index supported_layers = 0;
    bool reaches_target = false;
  };

  LayeringSearch(const Profile& log, const Options& options) : log_{log}, options_{options} {
    // The search costs the cube of the number of cells, so it takes no more than a log has by default.
    if (options.step)
      options_.step = std::max(require_positive("step", *options.step), log.depth() / default_most_cells);
    const SteppedLog stepped{log, options_.step};
    const Profile rows = stepped.is_coarser ? coarsened(stepped.step) : log;
    const Index count = rows.size();
    edges_ = layer_edges(rows);
    log_vs_.resize(count);
    // In travel time a wave sees every layer alike, and it reflects where ln Vs changes.
    cutting_ = {.min_length = options.min_rows, .weights = Eigen::VectorXd(count)};
    for (Index i = 0; i < count; ++i) {
      log_vs_[i] = std::log(rows.layers()[i].vs);
      cutting_.weights[i] = rows.layers()[i].thickness / rows.layers()[i].vs;
    }
    for (const Index row : thick_rows(rows, stepped.step)) {
      for (const Index start : {row, row + 1}) {
        if (start > 0 && start < count && !is_fixed(start)) cutting_.fixed.push_back(start);
      }
    }
    const Index peaks = TransferScoreOptions{}.peaks;
    band_ = resonance_band(log, first_resonances(log, peaks), peaks, trial_frequencies);
    base_ = transfer_function(log, band_).cwiseAbs();
  }

  /// The rows of the log as it is analysed, and the depths between them.
  [[nodiscard]] Index rows() const { return log_vs_.size(); }
  [[nodiscard]] std::vector<double> row_interfaces() const { return {edges_.begin() + 1, edges_.end() - 1}; }

  [[nodiscard]] Division run(Index max_layers) const {
    ChangePointOptions cutting = cutting_;
    cutting.max_segments = max_layers;
    const Segmentations all{log_vs_, cutting};
    const Index supported = all.supported();
    Trial best = trial(all.starts(supported));
    for (Index layers = supported; layers < all.most() && !suffices(best);) {
      constexpr Index one_by_one = 16;  // beyond so many layers, a single one more changes little
      layers = std::min(all.most(), layers + 1 + layers / one_by_one);
      if (Trial next = trial(all.starts(layers)); next.r > best.r) best = std::move(next);
    }
    if (!suffices(best)) best = relocated(std::move(best), all.most());
    return {depths(best.starts), supported, suffices(best)};
  }

  /// Realizations of the log in these layers.
  [[nodiscard]] std::vector<Profile> draw(const std::vector<double>& interfaces, double single_row_cov,
                                          Seed seed, Index count) const {
    const LayerFitOptions fit{
        .detrend = options_.detrend, .step = options_.step, .single_row_cov = single_row_cov};
    return draw_profiles(discretize(fit_layers(log_, interfaces, fit)), seed, {.count = count});
  }

  /// Pearson's r between each profile's transfer function and the log's.
  [[nodiscard]] RunningStatistics agreement(const std::vector<Profile>& profiles) const {
    const Eigen::MatrixXd curves = transfer_functions(profiles, band_).cwiseAbs();
    RunningStatistics r{1};
    for (Index j = 0; j < curves.cols(); ++j)
      r.add(Eigen::VectorXd::Constant(1, pearson_r(base_, curves.col(j))));
    return r;
  }

 private:
  /// Enough to rank divisions by r to about `above_noise`, at a millisecond or so for each.
  static constexpr Index trial_draws = 96, trial_frequencies = 96;
  static constexpr double above_noise = 0.005;

  struct Trial {
    Starts starts;
    double r = 0;
  };

  /// In rows of about one step, with the thick rows whole.
  [[nodiscard]] Profile coarsened(double step) const {
    const std::vector<double> edges = layer_edges(log_);
    std::vector<double> interfaces{0};
    for (Index i = 1; i < log_.size(); ++i) {
      if (edges[i] + log_.layers()[i].thickness / 2 >= interfaces.back() + step)
        interfaces.push_back(edges[i]);
    }
    return merge_layers(log_, interfaces);
  }

  [[nodiscard]] bool suffices(const Trial& tried) const {
    return options_.target_r == 0 || tried.r >= options_.target_r;
  }

  [[nodiscard]] bool is_fixed(Index start) const {
    return std::binary_search(cutting_.fixed.begin(), cutting_.fixed.end(), start);
  }

  [[nodiscard]] std::vector<double> depths(const Starts& starts) const {
    std::vector<double> result;
    result.reserve(starts.size());
    for (const Index start : starts) result.push_back(edges_[start]);
    return result;
  }

  /// With a seed of its own, so that the layering belongs to the log and not to the caller's ensemble. Only
  /// what the log shows varies, since no interface can mend an assumed scatter.
  [[nodiscard]] Trial trial(Starts starts) const {
    const double r = agreement(draw(depths(starts), 0, Seed{0}.derive(0), trial_draws)).mean()[0];
    return {std::move(starts), r};
  }

  /// `others` with one more interface at its best place, if that beats `best`.
  [[nodiscard]] Trial with_one_more(Trial best, const Starts& others, Index& budget) const {
    for (Index start = 1; start < rows() && budget > 0 && !suffices(best); ++start) {
      const auto next = std::lower_bound(others.begin(), others.end(), start);
      const Index above = next == others.begin() ? 0 : *(next - 1);
      const Index below = next == others.end() ? rows() : *next;
      // A first row that is half as thick again as the second may stand alone too.
      const bool after_thick_top = start == 1 && 2 * edges_[1] >= 3 * (edges_[2] - edges_[1]);
      if ((start - above < options_.min_rows && !after_thick_top) || below - start < options_.min_rows)
        continue;
      Starts starts = others;
      starts.insert(starts.begin() + (next - others.begin()), start);
      --budget;
      if (Trial moved = trial(std::move(starts)); moved.r > best.r + above_noise) best = std::move(moved);
    }
    return best;
  }

  /// Where the layers have run out, moves each interface in turn to where it serves best. That happens on
  /// short logs, whose trials are cheap; a long one gets few.
  [[nodiscard]] Trial relocated(Trial best, Index most) const {
    // A trial costs about the square of the rows. These keep the whole under a second.
    constexpr double most_trials = 500, most_work = 1.5e6;
    auto budget = static_cast<Index>(std::min(most_trials, most_work / static_cast<double>(rows() * rows())));
    for (bool improved = true; improved;) {
      const double before = best.r;
      if (std::ssize(best.starts) + 1 < most) best = with_one_more(best, best.starts, budget);
      for (const Index start : Starts{best.starts}) {
        if (is_fixed(start)) continue;
        Starts others = best.starts;
        std::erase(others, start);
        best = with_one_more(best, others, budget);
      }
      improved = best.r > before;
    }
    return best;
  }

  Profile log_;
  Options options_;
  std::vector<double> edges_;
  Eigen::VectorXd log_vs_, band_, base_;
  ChangePointOptions cutting_;
};

}  // namespace seisfield::detail
