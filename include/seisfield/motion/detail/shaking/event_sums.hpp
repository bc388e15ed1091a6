#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <vector>

#include <seisfield/core/detail/distinct_points.hpp>
#include <seisfield/estimation/scattered_variogram.hpp>
#include <seisfield/motion/correlation_fit.hpp>

namespace seisfield::detail {

template <class P>
bool has_pair_within(const std::vector<P>& places, double distance) {
  for (auto place = places.begin(); place != places.end(); ++place) {
    const auto is_near = [&](const P& other) { return distance_between(*place, other) <= distance; };
    if (std::any_of(places.begin(), place, is_near)) return true;
  }
  return false;
}

/// All that a correlation estimate needs of some events. Sums add, so a bootstrap never revisits a pair.
template <class Real = double>
struct EventSums {
  /// Each bin is kept in this many parts, so that the model can be averaged over the distances within it.
  static constexpr Index parts = 4;
  static constexpr Index octaves = 26;  // from 1 m to beyond the Earth's girth

  /// For each part: pairs, and the sums of their distances and of half their squared differences.
  Eigen::Array3X<Real> lags;
  /// All pairs, however far apart, by half octave of distance: 2 / records each, and that times the distance.
  Eigen::Array2X<Real> spread = Eigen::Array2X<Real>::Zero(2, 2 * octaves);
  double squares = 0;  ///< Of residuals about their event's mean.

  double total_squares = 0;  ///< Of residuals about zero.
  double records = 0;

  EventSums& operator+=(const EventSums& other) {
    lags += other.lags;
    spread += other.spread;
    squares += other.squares;
    total_squares += other.total_squares;
    records += other.records;
    return *this;
  }

  [[nodiscard]] Index bins() const { return (lags.cols() + parts - 1) / parts; }
  [[nodiscard]] Index parts_of(Index bin) const { return std::min(parts, lags.cols() - bin * parts); }
  [[nodiscard]] Eigen::Array3<Real> of_bin(Index bin) const {
    return lags.middleCols(bin * parts, parts_of(bin)).rowwise().sum();
  }

  /// The degrees of freedom that `squares` has if residuals are correlated by `fit`: records - events if they
  /// are not. An event's mean takes with it the part that its residuals share.
  [[nodiscard]] double freedom(const std::optional<CorrelationFit>& fit) const {
    if (!fit) return spread.row(0).sum();
    constexpr double tiny = std::numeric_limits<double>::min();  // an empty octave gives 0, not 0 / 0
    const Eigen::ArrayX<Real> distances = (spread.row(1) / spread.row(0).max(tiny)).transpose();
    return ((1 - fit->correlations(distances)) * spread.row(0).transpose()).sum();
  }

  /// phi^2 if residuals are correlated by `fit`. It cannot exceed the variance of the residuals as given, and
  /// equals that where their event terms were already taken out.
  [[nodiscard]] double variance(const std::optional<CorrelationFit>& fit) const {
    return std::min(squares / freedom(fit), total_squares / records);
  }

  /// Bins one event's pairs. Those at one place count in the first bin.
  template <class P>
  void set_lags(const std::vector<P>& sites, const Eigen::VectorXd& residuals, double bin, double max_lag) {
    const double width = bin / parts;
    const auto part_ending_at = [&](double edge) {
      constexpr double rounding = 1e-6;  // must not push an edge into the next part
      return std::max<Index>(0, static_cast<Index>(std::ceil(edge / width - rounding)) - 1);
    };
    lags.setZero(3, part_ending_at(max_lag) + 1);
    const auto [places, place] = distinct_points(sites);
    Eigen::Array3X<Real> at_place = Eigen::Array3X<Real>::Zero(3, std::ssize(places));
    for (Index i = 0; i < residuals.size(); ++i)
      at_place.col(place[i]) += Eigen::Array3<Real>{1, residuals[i], residuals[i] * residuals[i]};
    for (Index k = 0; k < at_place.cols(); ++k) {
      // Over the pairs of n values, the squared differences sum to n (sum of squares) - (sum)^2.
      const double n = at_place(0, k), sum = at_place(1, k), sum_of_squares = at_place(2, k);
      if (n > 1) lags.col(0) += Eigen::Array3<Real>{n * (n - 1), 0, n * sum_of_squares - sum * sum} / 2;
    }
    if (!has_pair_within(places, max_lag)) return;
    const Variogram variogram = scattered_variogram(sites, residuals, {.bin = width, .max_lag = max_lag});
    for (Index k = 0; k < variogram.size(); ++k) {
      lags.col(part_ending_at(variogram.upper_edges[k])) +=
          variogram.pairs[k] * Eigen::Array3<Real>{1, variogram.lags[k], variogram.semivariances[k]};
    }
  }

  /// Takes the pairs of some of an event's sites, which stand for them all.
  template <class P>
  void set_spread(const std::vector<P>& sites) {
    const Index count = std::ssize(sites);
    constexpr Index most_sites = 2000;  // two million distances, in some milliseconds
    const Index step = 1 + (count - 1) / most_sites;
    for (Index i = 0; i < count; i += step) {
      for (Index j = 0; j < i; j += step) {
        const double distance = distance_between(sites[i], sites[j]);
        const auto place = static_cast<Index>(std::clamp(2 * std::log2(distance), 0.0, 2.0 * octaves - 1));
        spread.col(place) += Eigen::Array2<Real>{1, distance};
      }
    }
    if (count > 1) spread *= static_cast<double>(count - 1) / spread.row(0).sum();
  }
};

}  // namespace seisfield::detail
