// What the variogram of a filtered log looks like for each Hurst exponent and length.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <functional>
#include <numbers>
#include <span>
#include <vector>

#include <seisfield/core/detail/linear_algebra.hpp>
#include <seisfield/core/executor.hpp>
#include <seisfield/core/fft.hpp>
#include <seisfield/core/memory.hpp>
#include <seisfield/core/random.hpp>
#include <seisfield/estimation/series_variogram.hpp>
#include <seisfield/velocity/detail/log_spectrum.hpp>
#include <seisfield/velocity/detail/search_plane.hpp>
#include <seisfield/velocity/fluctuation_profile.hpp>

namespace seisfield::detail {

/// The variance of the values that are not NaN.
template <class Real>
double variance_without_gaps(const Eigen::VectorX<Real>& values) {
  const Eigen::ArrayX<Real> known = values.array().isNaN().select(0, values);
  const auto count = static_cast<double>(values.size() - values.array().isNaN().count());
  return known.square().sum() / count - std::pow(known.sum() / count, 2);
}

/// The weights of complex normals whose inverse RealFft is a periodic log of variance 1. With the same
/// normals for every pair, a statistic is a smooth function of the parameters even where it is noisy.
template <class Real = double>
Eigen::VectorXf log_amplitudes(Index period, double hurst, double length, Index span) {
  const Index last = period / 2;
  const Eigen::ArrayX<Real> wavenumbers = Eigen::ArrayX<Real>::LinSpaced(last + 1, 0, std::numbers::pi);
  Eigen::ArrayX<Real> power = log_spectrum(wavenumbers, hurst, length, span == 0);
  if (span > 1) power *= span_response(wavenumbers, span);
  power /= 2 * (2 * power.sum() - power[0] - power[last]);
  power[0] *= 2;  // these two have no imaginary part
  power[last] *= 2;
  return (static_cast<double>(period) * power.sqrt()).template cast<float>();
}

/// The statistics of a log's synthetics at each node, for sigma = 1. Matrices are lags x nodes.
/// `Real` is double. Here and in the other parts of the inversion it is a parameter so that only those who
/// invert a log compile them.
template <class Real>
struct SyntheticLogs {
  SyntheticLogs(const FluctuationProfile& profile, Index tool_span, const SonicSearchOptions& search,
                Seed seed, ExecutorRef executor, const std::function<void(Index)>& count_done)
      : span{tool_span}, plane{search}, variogram{estimator_for(profile, search.misfit)} {
    std::vector<std::array<double, 2>> pairs;
    for (const double length : plane.length.nodes) {
      for (const double hurst : plane.hurst.nodes) pairs.push_back({hurst, length});
    }
    if (plane.hurst.interpolates() || plane.length.interpolates()) {
      // Two more pairs test the interpolation: at a low exponent, and at a short length.
      pairs.push_back({plane.hurst.after_node(1), plane.length.after_node(plane.length.nodes.size() / 2)});
      pairs.push_back({plane.hurst.after_node(plane.hurst.nodes.size() / 2 + 1), plane.length.after_node(1)});
    }
    summarize(pairs, simulate(profile, pairs, search, seed, executor, count_done));
  }

  Index span;  ///< Of the tool, in samples.
  SearchPlane<Real> plane;
  SeriesVariogram variogram;
  Eigen::MatrixX<Real> mean_log;                     ///< Of ln semivariance.
  std::vector<Eigen::MatrixX<Real>> log_covariance;  ///< Of the same, between lags.
  Eigen::MatrixX<Real> log_mean_relative;            ///< ln of the mean of semivariance / variance.
  Eigen::MatrixX<Real> log_scatter_relative;         ///< ln of its variance.
  double interpolation_error = 0;                    ///< In mean_log, at pairs simulated between the nodes.

 private:
  static SeriesVariogram estimator_for(const FluctuationProfile& profile, SonicMisfit misfit) {
    // Longer lags say little more about the medium, and much about what is left of the trend.
    constexpr double longest_lags_in_a_log = 7;
    constexpr Index lag_count = 18;  // few enough for some hundred synthetics to give their covariance
    const double extent = profile.step() * static_cast<double>(profile.size());
    const SeriesLags lags{.spacing = profile.step(),
                          .max_lag = std::min(profile.long_window(), extent / longest_lags_in_a_log),
                          .count = lag_count};
    return misfit == SonicMisfit::savran_olsen ? SeriesVariogram{profile.fluctuation(), lags, MovingWindow{}}
                                               : SeriesVariogram{profile.fluctuation(), lags};
  }

  // For each pair a column for each synthetic: its semivariances, and last its variance.
  [[nodiscard]] std::vector<Eigen::MatrixX<Real>> simulate(
      const FluctuationProfile& profile, const std::vector<std::array<double, 2>>& pairs,
      const SonicSearchOptions& search, Seed seed, ExecutorRef executor,
      const std::function<void(Index)>& count_done) const {
    const LogFilter<Real>& filter = filter_of(profile);
    const Index lags = variogram.lags().size();
    const double spacing = profile.log().spacing;
    // Under a twentieth of a sample a length gives white noise; over a million, too long a transform.
    constexpr double finest = 20, longest = 1e6;
    require(search.length.min >= spacing / finest && search.length.max <= longest * spacing,
            "the search runs from ", search.length.min, " to ", search.length.max, " m; with samples ",
            spacing, " m apart it must lie within 0.05 to 10^6 times that");
    constexpr double faded = 5;  // lengths beyond the end of a log, from where what wraps around is too faint
    const double margin = faded * search.length.max / spacing;
    const Index pieces = 1 + static_cast<Index>(std::ceil(margin / static_cast<double>(filter.samples())));
    // A real transform is fastest at a multiple of 4.
    const Index period = 4 * next_fast_length((pieces * filter.samples() + 3) / 4);
    const double amplitude_bytes = sizeof(float) * static_cast<double>(period) / 2;
    const double result_bytes = sizeof(Real) * static_cast<double>((lags + 1) * search.synthetics);
    require_memory("the synthetics", static_cast<double>(pairs.size()) * (amplitude_bytes + result_bytes));
    std::vector<Eigen::VectorXf> amplitudes;
    amplitudes.reserve(pairs.size());
    for (const auto& [hurst, length] : pairs)
      amplitudes.push_back(log_amplitudes<Real>(period, hurst, length / spacing, span));
    const RealFft<float> fft{period};
    std::vector<Eigen::MatrixX<Real>> results(pairs.size(),
                                              Eigen::MatrixX<Real>(lags + 1, search.synthetics));

    // Any stretch of the period is a log, so one transform gives several.
    detail::run_in_ranges(executor, (search.synthetics + pieces - 1) / pieces, [&](Index first, Index count) {
      Eigen::VectorXcf normals(fft.bins());
      Eigen::VectorXcf spectrum(fft.bins());
      Eigen::VectorXf field(period);
      for (Index draw = first; draw < first + count; ++draw) {
        RandomStream{seed, draw}.fill_normal(
            std::span{reinterpret_cast<float*>(normals.data()), 2 * static_cast<std::size_t>(fft.bins())});
        const Index wanted = std::min(pieces, search.synthetics - draw * pieces);
        for (std::size_t pair = 0; pair < pairs.size(); ++pair) {
          for (Index k = 0; k < fft.bins(); ++k) spectrum[k] = amplitudes[pair][k] * normals[k];
          fft.inverse(spectrum, field);
          for (Index piece = 0; piece < wanted; ++piece) {
            const Eigen::VectorX<Real> smoothed = filter.smooth(field.data() + piece * (period / pieces));
            const Eigen::VectorX<Real> fluctuation = filter.inner(smoothed - filter.trend(smoothed));
            results[pair].col(draw * pieces + piece) << variogram.semivariances<Real>(fluctuation),
                variance_without_gaps(fluctuation);
          }
        }
        count_done(wanted);
      }
    });
    return results;
  }

  void summarize(const std::vector<std::array<double, 2>>& pairs,
                 const std::vector<Eigen::MatrixX<Real>>& results) {
    const Index lags = variogram.lags().size();
    for (Eigen::MatrixX<Real>* table : {&mean_log, &log_mean_relative, &log_scatter_relative})
      table->resize(lags, plane.nodes());
    for (Index node = 0; node < std::ssize(pairs); ++node) {
      const Eigen::ArrayXX<Real> semivariances = results[node].topRows(lags).transpose();
      const auto count = static_cast<double>(semivariances.rows());
      Eigen::MatrixX<Real> logs = semivariances.log();
      const Eigen::VectorX<Real> mean = logs.colwise().mean();
      if (!mean.allFinite())
        throw NumericalError{"a synthetic log does not fluctuate; the gaps leave too little of it"};
      if (node >= plane.nodes()) {
        const Eigen::VectorX<Real> between = plane.at(mean_log, pairs[node][0], pairs[node][1]);
        interpolation_error = std::max(interpolation_error, (between - mean).cwiseAbs().maxCoeff());
        continue;
      }
      mean_log.col(node) = mean;
      logs = (logs.rowwise() - mean.transpose()) / std::sqrt(count - 1);
      multiply_transposed<Real>(logs, logs, log_covariance.emplace_back(lags, lags));
      const Eigen::ArrayX<Real> variances = results[node].row(lags);
      for (Index lag = 0; lag < lags; ++lag) {
        const Eigen::ArrayX<Real> relative = semivariances.col(lag) / variances;
        log_mean_relative(lag, node) = std::log(relative.mean());
        log_scatter_relative(lag, node) = std::log((relative - relative.mean()).square().mean());
      }
    }
  }
};

}  // namespace seisfield::detail
