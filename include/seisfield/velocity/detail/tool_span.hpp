// Over how many samples a logging tool averaged, judged from its logs.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include <seisfield/velocity/detail/log_spectrum.hpp>
#include <seisfield/velocity/fluctuation_profile.hpp>

namespace seisfield::detail {

/// ln of the variance of second differences, up to a constant. They are blind to a trend, and leaving out the
/// largest fifth makes them nearly blind to spikes. NaN if too few of them differ from 0.
template <class Real>
double log_roughness(const Eigen::VectorX<Real>& log, Index lag) {
  constexpr Index fewest = 20;  // differences, whose mean size is then known to a fifth
  std::vector<Real> sizes;
  for (Index i = lag; i + lag < log.size(); ++i) {
    const double difference = log[i - lag] - 2 * log[i] + log[i + lag];
    if (!std::isnan(difference)) sizes.push_back(std::abs(difference));
  }
  const Index kept = std::ssize(sizes) * 4 / 5;
  std::nth_element(sizes.begin(), sizes.begin() + kept, sizes.end());
  const double sum = std::accumulate(sizes.begin(), sizes.begin() + kept, 0.0);
  return kept >= fewest && sum > 0 ? 2 * std::log(sum / static_cast<double>(kept))
                                   : std::numeric_limits<double>::quiet_NaN();
}

/// From point samples up, in steps of about a sixth.
inline std::vector<Index> likely_spans(double spacing) {
  constexpr double longest_tool = 2;   // m; most have 0.6 m between their receivers
  constexpr double most_samples = 64;  // what the wavenumbers of span_misfits resolve
  const double longest = std::clamp(longest_tool / spacing, 1.0, most_samples);
  std::vector<Index> spans{0};
  for (Index span = 1; static_cast<double>(span) <= longest; span += 1 + span / 6) spans.push_back(span);
  return spans;
}

/// How badly each span explains the way a log roughens over its shortest lags, at the medium that suits it
/// best. Chance makes differences of a few units. `log` has NaN in its gaps, and `spacing` is in m.
template <class Real>
Eigen::ArrayX<Real> span_misfits(const Eigen::VectorX<Real>& log, double spacing,
                                 const std::vector<Index>& spans) {
  constexpr Index bands = 256;  // of the midpoint rule: four to each period of the longest lag
  const Eigen::ArrayX<Real> wavenumbers =
      Eigen::ArrayX<Real>::LinSpaced(bands, 0.5, bands - 0.5) * (std::numbers::pi / bands);

  std::vector<Eigen::ArrayX<Real>> responses;
  responses.reserve(spans.size());
  for (const Index span : spans) responses.push_back(span_response(wavenumbers, span));

  struct Lag {
    double weight, log_steps, roughness;
    std::vector<Eigen::ArrayX<Real>> gains;  // of the second difference, for each span
  };
  std::vector<Lag> lags;
  constexpr Index least_reach = 48;  // samples, so that lags well beyond a span show the medium's own slope
  for (Index lag = 1; lag <= std::max(2 * spans.back(), least_reach); lag += 1 + lag / 3) {
    const auto steps = static_cast<double>(lag);
    Lag next{1 / steps, std::log(steps), log_roughness(log, lag), {}};
    if (std::isnan(next.roughness)) continue;
    const Eigen::ArrayX<Real> gain = (1 - (steps * wavenumbers).cos()).square();
    for (const Eigen::ArrayX<Real>& response : responses) next.gains.emplace_back(gain * response);
    lags.push_back(std::move(next));
  }
  constexpr std::size_t fewest_lags = 5;  // one more than a level, an exponent, a length and a span
  if (lags.size() < fewest_lags) return Eigen::ArrayX<Real>::Zero(std::ssize(spans));

  // Least squares with a free level, and a slope that bridges the step between the exponents tried.
  constexpr int hurst_steps = 25;
  constexpr double hurst_step = 1.0 / hurst_steps;
  const auto misfit = [&](const Eigen::ArrayX<Real>& spectrum, Index choice) {
    double weights = 0, x = 0, y = 0, xx = 0, xy = 0, yy = 0;
    for (const Lag& lag : lags) {
      const double weight = lag.weight;
      const double across = lag.log_steps;
      const double residual = lag.roughness - std::log((spectrum * lag.gains[choice]).sum());
      weights += weight;
      x += weight * across;
      y += weight * residual;
      xx += weight * across * across;
      xy += weight * across * residual;
      yy += weight * residual * residual;
    }
    xx -= x * x / weights;
    xy -= x * y / weights;
    const double slope = std::clamp(xy / xx, -hurst_step, hurst_step);
    return yy - y * y / weights + slope * (slope * xx - 2 * xy);
  };

  Eigen::ArrayX<Real> misfits =
      Eigen::ArrayX<Real>::Constant(std::ssize(spans), std::numeric_limits<double>::infinity());
  for (int level = 0; level < hurst_steps; ++level) {
    // Short lags tell long lengths apart less and less. A length under one sample would pass for a span.
    for (const double metres : {4.0, 6.0, 9.0, 14.0, 25.0, 100.0}) {
      constexpr double coarsest_spacing = 4;
      const double length = metres / std::min(spacing, coarsest_spacing);
      const Eigen::ArrayX<Real> folded = log_spectrum(wavenumbers, (level + 0.5) * hurst_step, length, true);
      const Eigen::ArrayX<Real> cut = log_spectrum(wavenumbers, (level + 0.5) * hurst_step, length, false);
      for (Index i = 0; i < misfits.size(); ++i)
        misfits[i] = std::min(misfits[i], misfit(i == 0 ? folded : cut, i));
    }
  }
  return misfits * static_cast<double>((!log.array().isNaN()).count());
}

inline bool same_spacing(const FluctuationProfile& a, const FluctuationProfile& b) {
  constexpr double rounded_depths = 1e-4;  // how far they move the mean spacing of a log
  return std::abs(a.log().spacing / b.log().spacing - 1) < rounded_depths;
}

/// The span for each log. One short log says little, so logs of one spacing are taken to share their tool,
/// unless a log clearly says otherwise.
template <class Real = double>
std::vector<Index> tool_spans(const std::vector<FluctuationProfile>& profiles, std::optional<double> metres) {
  constexpr double most_samples = 1000;  // a longer span is a slip of the unit
  constexpr double clearly = 15;         // several times the difference in misfit that chance makes
  std::vector<Index> found(profiles.size(), -1);
  for (std::size_t first = 0; first < profiles.size(); ++first) {
    const double spacing = profiles[first].log().spacing;
    if (metres) {
      require_within("the tool's span", *metres, 0, most_samples * spacing);
      found[first] = *metres == 0 ? 0 : std::max<Index>(std::llround(*metres / spacing), 1);
    }
    if (found[first] >= 0) continue;
    const std::vector<Index> spans = likely_spans(spacing);
    Eigen::ArrayX<Real> pooled = Eigen::ArrayX<Real>::Zero(std::ssize(spans));
    pooled[0] = -1;  // point samples stand against chance
    std::vector<std::pair<std::size_t, Eigen::ArrayX<Real>>> group;
    for (std::size_t i = first; i < profiles.size(); ++i) {
      if (!same_spacing(profiles[i], profiles[first])) continue;
      pooled +=
          group.emplace_back(i, span_misfits(log_slowness<Real>(profiles[i].log()), spacing, spans)).second;
    }
    Index shared = 0;
    pooled.minCoeff(&shared);
    for (const auto& [i, misfits] : group) {
      Index own = 0;
      found[i] = misfits[shared] - misfits.minCoeff(&own) > clearly ? spans[own] : spans[shared];
    }
  }
  return found;
}

}  // namespace seisfield::detail
