// From the samples of a sonic log to even depths, and to the filters that suit them.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include <seisfield/core/error.hpp>
#include <seisfield/velocity/detail/log_filter.hpp>
#include <seisfield/velocity/log_filters.hpp>

namespace seisfield::detail {

/// The mean of the steps that are neither gaps nor repeats. Depths are rounded in files, so no one step will
/// do.
template <class Real>
double usual_spacing(const std::vector<std::pair<Real, Real>>& samples) {
  constexpr double off_step = 0.55;  // rounding moves a step by up to a half, and a gap doubles it
  std::vector<Real> steps;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    if (samples[i].first > samples[i - 1].first) steps.push_back(samples[i].first - samples[i - 1].first);
  }
  require(!steps.empty(), "the log has only one depth");
  const auto middle = steps.begin() + (std::ssize(steps) - 1) / 2;
  std::nth_element(steps.begin(), middle, steps.end());
  double sum = 0;
  double count = 0;
  for (const double step : steps) {
    if (std::abs(step / *middle - 1) > off_step) continue;
    sum += step;
    ++count;
  }
  return sum / count;
}

/// Two wells or two runs in one list would be sorted into one log that is neither. Shuffled rows are let be.
inline void require_one_pass(const std::vector<std::pair<double, double>>& samples) {
  Index downward = 0;
  Index upward = 0;
  Index again = 0;
  double top = samples[0].first;
  double bottom = top;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    const double depth = samples[i].first;
    const double step = depth - samples[i - 1].first;
    downward += static_cast<Index>(step > 0);
    upward += static_cast<Index>(step < 0);
    again += static_cast<Index>(depth >= top && depth <= bottom);
    top = std::min(top, depth);
    bottom = std::max(bottom, depth);
  }
  constexpr Index rows_to_a_turn = 50;    // shuffled rows turn back far more often, and runs far less
  constexpr Index rows_to_a_repeat = 10;  // a splice repeats fewer depths than this
  const bool shuffled = rows_to_a_turn * std::min(downward, upward) > std::ssize(samples);
  require(
      shuffled || rows_to_a_repeat * again <= std::ssize(samples), again, " of ", samples.size(),
      " values go over depths that earlier ones covered; give each well and each run as a log of its own");
}

template <class Real>
RegularLog regular_log(ConstVectorRef<Real> depth, ConstVectorRef<Real> slowness, const LogFilters& filters) {
  require_size("slowness", slowness.size(), depth.size());
  require_all_finite("depth", depth);
  constexpr double beyond_any_wave = 1e9;  // m/s
  require_positive("min_velocity", filters.min_velocity);
  require_within("max_velocity", filters.max_velocity, filters.min_velocity, beyond_any_wave);
  RegularLog log;
  std::vector<std::pair<Real, Real>> samples;
  for (Index i = 0; i < depth.size(); ++i) {
    if (slowness[i] >= 1 / filters.max_velocity && slowness[i] <= 1 / filters.min_velocity) {
      samples.emplace_back(depth[i], slowness[i]);
    } else if (!std::isnan(slowness[i])) {
      ++log.unphysical;
    }
  }
  require(log.unphysical <= std::ssize(samples), log.unphysical, " of ", log.unphysical + std::ssize(samples),
          " velocities lie outside ", filters.min_velocity, " to ", filters.max_velocity,
          " m/s; check the unit");
  require(samples.size() >= 2, "the log is too short: it has ", samples.size(), " values");
  require_one_pass(samples);
  std::stable_sort(samples.begin(), samples.end(),
                   [](const auto& a, const auto& b) { return a.first < b.first; });

  log.top = samples.front().first;
  log.spacing = usual_spacing(samples);
  const double places = std::round((samples.back().first - log.top) / log.spacing) + 1;
  // One stray depth must not ask for gigabytes of gap.
  constexpr double most_places = 1e7, places_to_a_value = 20;
  require(places <= most_places && places <= places_to_a_value * static_cast<double>(samples.size()),
          "the log's ", samples.size(), " values lie from ", log.top, " to ", samples.back().first,
          " m, which is ", places, " steps of ", log.spacing,
          " m; there may be 10^7 steps, and a twentieth of them must hold a value");
  log.slowness.setConstant(static_cast<Index>(places), std::numeric_limits<double>::quiet_NaN());
  for (const auto& [at, value] : samples) {
    const double place = std::round((at - log.top) / log.spacing);
    double& target = log.slowness[static_cast<Index>(place)];
    if (std::isnan(target)) {
      target = value;
      log.largest_shift = std::max(log.largest_shift, std::abs(log.top + place * log.spacing - at));
    } else {
      ++log.crowded;
    }
  }
  return log;
}

// A median does not care for the logarithm, and in it slowness and velocity fluctuate alike.
template <class Real>
Eigen::VectorX<Real> log_slowness(const RegularLog& log) {
  const Eigen::VectorX<Real>& slowness = log.slowness;
  return slowness.unaryExpr([](double value) { return std::log(value); });
}

/// Short windows that a variogram needs at the least.
inline constexpr Index fewest_windows = 50;

template <class Real>
LogFilter<Real> make_log_filter(const RegularLog& log, const LogFilters& filters) {
  const auto size = static_cast<double>(log.slowness.size());
  const auto odd = [=](double count) {
    constexpr double rounding = 1e-6;  // an even count goes up, however its quotient was rounded
    return 2 * static_cast<Index>(std::min(count, size) / 2 + rounding) + 1;
  };
  const Index short_window =
      odd(require_non_negative("the short window", filters.short_window) / log.spacing);
  const Index windows = log.slowness.size() / short_window;
  const double step = log.spacing * static_cast<double>(short_window);
  const Index long_window =
      odd(require_positive("the long window", filters.long_window.value_or(size * log.spacing / 3)) / step);
  constexpr Index shortest_trend = 15;  // short windows; a median of fewer follows the fluctuations
  require(long_window >= shortest_trend && windows - long_window >= fewest_windows,
          "the log is too short for its filters, at ", size * log.spacing,
          " m: the long window must hold 15 short ones and the log 50 more, but they hold ", long_window,
          " and ", windows);
  return {log.slowness, short_window, long_window};
}

/// The first short window starts at `top`.
template <class Real>
LogTrend<Real> log_trend(const Eigen::VectorX<Real>& smoothed, double top, double step,
                         const std::optional<std::vector<double>>& boundaries) {
  constexpr int degree = 7;              // follows compaction, and bends no faster than the long median
  constexpr std::size_t most_steps = 8;  // more would be bedding, which is fluctuation
  LogTrend<Real> basis{smoothed, degree};
  if (boundaries) {
    for (const double depth : *boundaries) {
      const double place = std::round((require_finite("a boundary", depth) - top) / step);
      if (place > 0 && place < static_cast<double>(smoothed.size()))
        basis.add_step(static_cast<Index>(place));
    }
    return basis;
  }
  while (basis.steps().size() < most_steps) {
    const auto place = basis.missing_step(smoothed);
    if (!place || !basis.add_step(*place)) break;
  }
  return basis;
}

}  // namespace seisfield::detail
