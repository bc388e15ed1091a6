#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>
#include <vector>

#include <seisfield/core/log_spaced.hpp>
#include <seisfield/estimation/series_variogram.hpp>
#include <seisfield/velocity/detail/at_lags.hpp>
#include <seisfield/velocity/fluctuation_profile.hpp>

namespace seisfield {

/// The mean variogram of the logs that cover a range of depths.
struct DepthVariogram {
  double top = 0;     ///< m
  double bottom = 0;  ///< m
  Index logs = 0;
  Eigen::VectorXd lags;  ///< m, the same for every range
  Eigen::VectorXd semivariances;
};

/// Moving-window variograms, stacked over windows of depth that start at multiples of `window` (m), for lags
/// up to a quarter of that (Savran and Olsen 2016, figure 6). A log counts where its values fill half of the
/// window, and a window that no log fills so far is left out.
template <class Real = double>
std::vector<DepthVariogram> variograms_by_depth(const std::vector<FluctuationProfile>& profiles,
                                                double window = 500) {
  constexpr double fewest_steps = 16;  // in a window, which then has four lags
  constexpr Index lag_count = 24;      // for a smooth curve; each log has twice as many to interpolate from
  double step = 0;
  for (const FluctuationProfile& profile : profiles) step = std::max(step, profile.step());
  detail::require(std::isfinite(window) && window > 0 && window >= fewest_steps * step,
                  "the depth window is ", window,
                  " m; it must be finite, and at least 16 times the profiles' step of ", step, " m");
  if (profiles.empty()) return {};
  const Eigen::VectorX<Real> lags = log_spaced(lag_count, step, window / 4);

  std::map<double, DepthVariogram> stacks;
  for (const FluctuationProfile& profile : profiles) {
    const Eigen::VectorX<Real>& fluctuation = profile.fluctuation();
    const Eigen::VectorX<Real> depth = profile.depth();
    const Eigen::VectorX<Real> level = (depth / window).array().floor();
    for (Index first = 0, end = 0; first < profile.size(); first = end) {
      while (end < profile.size() && level[end] == level[first]) ++end;
      const auto part = fluctuation.segment(first, end - first);
      if (static_cast<double>((!part.array().isNaN()).count()) * profile.step() < window / 2) continue;
      const Variogram own = series_variogram(
          part, {.spacing = profile.step(), .max_lag = window / 4 + profile.step(), .count = 2 * lag_count},
          MovingWindow{});
      if (own.size() < 2) continue;
      DepthVariogram& stack = stacks[level[first]];
      if (stack.logs++ == 0) {
        stack = {level[first] * window, (level[first] + 1) * window, 1, lags,
                 Eigen::VectorX<Real>::Zero(lags.size())};
      }
      stack.semivariances += detail::at_lags<Real>(own.lags, own.semivariances, lags);
    }
  }
  std::vector<DepthVariogram> result;
  for (auto& [level, stack] : stacks) {
    stack.semivariances /= static_cast<double>(stack.logs);
    result.push_back(std::move(stack));
  }
  return result;
}

}  // namespace seisfield
