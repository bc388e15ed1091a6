#pragma once

#include <functional>
#include <optional>

#include <seisfield/core/types.hpp>

namespace seisfield {

/// How a log's variogram is compared with those of its synthetics.
enum class SonicMisfit {
  /// The log of the classical variogram against the mean of the synthetics', weighted by their covariance,
  /// with sigma fitted. A chi-square, and the less biased of the two.
  mean_synthetic,
  /// The paper's: the mean squared residual between moving-window variograms over the variance, averaged over
  /// the synthetics. It accepts much of the search, so its estimate is biased, and follows the range
  /// searched.
  savran_olsen
};

/// One axis of the search.
struct SearchAxis {
  double min = 0;
  double max = 0;
  Index points = 0;
  /// Synthetics are made at this many values, and their statistics interpolated to the points. As many as
  /// `points` makes them at every point.
  Index simulated = 0;
};

struct SonicSearchOptions {
  SearchAxis hurst{.min = 0, .max = 0.5, .points = 201, .simulated = 7};  ///< Evenly spaced.
  SearchAxis length{.min = 5, .max = 500, .points = 95, .simulated = 6};  ///< m, evenly spaced in log.
  Index synthetics = 500;                                                 ///< For each simulated pair.
  SonicMisfit misfit = SonicMisfit::mean_synthetic;
  double tolerance = 0.01;  ///< The largest misfit that savran_olsen accepts.
  Index resamples = 1000;   ///< Of the logs, for the intervals.
  /// The length over which the tool averaged, m, which synthetics imitate. 0 stands for point samples, and
  /// one spacing for a band-limited field. If absent, it is found from the shortest lags of the logs.
  std::optional<double> tool_span{};
  /// Told of (done, total) now and then, from any thread but never from two at once.
  std::function<void(Index, Index)> progress{};
};

/// The statistics of a medium along a borehole.
struct VonKarmanParameters {
  double hurst = 0;
  double length = 0;  ///< The correlation length a, m.
  double sigma = 0;   ///< The relative standard deviation of a log before its medians: 0.05 is 5%.
};

/// The values that one parameter takes among the pairs that the logs accept.
struct AcceptedRange {
  double low = 0;
  double high = 0;
  /// That end is the edge of the search: the logs set no bound there, and the estimate follows the search.
  bool open_below = false;
  bool open_above = false;

  [[nodiscard]] bool is_open() const { return open_below || open_above; }
};

/// In the units of VonKarmanParameters.
struct AcceptedRanges {
  AcceptedRange hurst, length, sigma;

  [[nodiscard]] bool is_open() const { return hurst.is_open() || length.is_open(); }
};

}  // namespace seisfield
