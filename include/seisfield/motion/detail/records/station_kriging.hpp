// Kriging weights on the stations nearest to a site, under each of a few candidate correlations.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

#include <seisfield/core/detail/linear_algebra.hpp>
#include <seisfield/motion/detail/records/feature_frame.hpp>

namespace seisfield::detail {

struct StationCorrelation {
  double length = 1;          ///< m
  double nugget = 0;          ///< The share of the variance that is each station's own.
  bool smooth = false;        ///< Matern 3/2, or else exponential.
  double feature_length = 0;  ///< The distance in m that one deviation of a feature counts as.

  /// Without the nugget, from squared separations in place and in features.
  [[nodiscard]] Eigen::ArrayXXd shared(const Eigen::ArrayXXd& places, const Eigen::ArrayXXd& features) const {
    const Eigen::ArrayXXd r = ((places + feature_length * feature_length * features).sqrt() *
                               ((smooth ? std::numbers::sqrt3 : 1) / length))
                                  .min(200);
    return (1 - nugget) * (1 + (smooth ? 1 : 0) * r) * (-r).exp();
  }
};

struct StationWeights {
  Eigen::VectorXd weights;  ///< For the first of the neighbours.
  double variance = 0;      ///< Of the error, as a share of the whole.
};

/// Sites with their features other than place standardized.
struct MeasuredSites {
  MeasuredSites(const FeatureFrame& frame, SiteFeatures all)
      : sites{std::move(all)},
        plane{frame.plane(sites)},
        features{frame.standardized(sites, sites.coordinates())} {}

  SiteFeatures sites;
  Eigen::MatrixXd plane;
  Eigen::MatrixXd features;
};

/// One site and its nearest stations, nearest first.
class StationNeighbours {
 public:
  static constexpr Index most = 24;

  /// Within a tenth of the stations' `spacing`, the site begins to share what is a station's own. So the
  /// estimate passes through each record without a jump, and two stations may stand at one place.
  template <class Usable>
  StationNeighbours(const MeasuredSites& stations, const MeasuredSites& sites, Index site, double spacing,
                    const Usable& usable) {
    for (const auto& near : closest_stations(stations.sites, sites.sites, site, most, usable))
      numbers_.push_back(near.second);
    const Index count = size();
    places_.resize(count, count + 1);
    features_.resize(count, count + 1);
    offsets_.resize(2, count);
    const Index axes = sites.sites.coordinates();
    for (Index i = 0; i < count; ++i) {
      for (Index j = 0; j <= count; ++j) {  // column 0 is the site
        const MeasuredSites& other = j == 0 ? sites : stations;
        const Index at = j == 0 ? site : numbers_[j - 1];
        places_(i, j) = (stations.sites.values().col(numbers_[i]) - other.sites.values().col(at))
                            .head(axes)
                            .squaredNorm();
        features_(i, j) = (stations.features.col(numbers_[i]) - other.features.col(at)).squaredNorm();
      }
      offsets_.col(i) = sites.plane.col(site) - stations.plane.col(numbers_[i]);
    }
    const Eigen::ArrayXd apart = places_.col(0) / (spacing * spacing) + features_.col(0);
    const Eigen::ArrayXd closeness = (apart + 1e-30).inverse();
    own_shares_ = closeness / closeness.sum() * (-10 * apart.sqrt()).max(-200).exp();
  }

  [[nodiscard]] Index size() const { return std::ssize(numbers_); }
  Index operator[](Index i) const { return numbers_[i]; }

  /// From neighbour i to the site, east and north in m.
  [[nodiscard]] Eigen::Vector2d offset(Index i) const { return offsets_.col(i); }

  /// The station that the site is, or -1.
  [[nodiscard]] Index same_station() const {
    Index best = 0;
    return own_shares_.maxCoeff(&best) > 1 - 1e-7 ? numbers_[best] : -1;
  }

  /// For a site that is another station, which has a nugget of its own however near it stands.
  void share_no_nugget() { own_shares_.setZero(); }

  /// From at most `count` neighbours. Weights sum to 1 if the mean is unknown; otherwise it is 0.
  [[nodiscard]] StationWeights krige(const StationCorrelation& model, Index count, bool unknown_mean) const {
    count = std::min(count, size());
    Eigen::MatrixXd system =
        model.shared(places_.topLeftCorner(count, count + 1), features_.topLeftCorner(count, count + 1));
    Eigen::MatrixXd sides = Eigen::MatrixXd::Ones(count, 2);
    sides.col(0) = system.col(0) + model.nugget * own_shares_.head(count);
    auto factor = system.rightCols(count);
    factor.diagonal().setOnes();
    if (!cholesky_in_place<>(factor))
      throw NumericalError{"the stations' correlation is not positive definite"};
    solve_lower<>(factor, sides);
    double variance = 1 - sides.col(0).squaredNorm();
    if (unknown_mean) {
      const double lack = 1 - sides.col(0).dot(sides.col(1));
      variance += lack * lack / sides.col(1).squaredNorm();
      sides.col(0) += lack / sides.col(1).squaredNorm() * sides.col(1);
    }
    solve_lower_transposed<>(factor, sides.leftCols(1));
    return {sides.col(0), std::max(variance, 1e-12)};
  }

  /// The weighted sum of the neighbours' values, which stand in one row with a column a station.
  [[nodiscard]] double combine(const StationWeights& kriged, const Eigen::MatrixXd& values, Index row) const {
    double sum = 0;
    for (Index i = 0; i < kriged.weights.size(); ++i) sum += kriged.weights[i] * values(row, numbers_[i]);
    return sum;
  }

 private:
  std::vector<Index> numbers_;
  Eigen::ArrayXXd places_;
  Eigen::ArrayXXd features_;
  Eigen::MatrixXd offsets_;
  Eigen::VectorXd own_shares_;
};

/// The stations that a model is chosen on, each with its neighbours among the others.
struct TrainingStations {
  /// Those for which `usable` holds.
  template <class Usable>
  TrainingStations(const MeasuredSites& stations, const Usable& usable) {
    std::vector<double> gaps;
    for (Index i = 0; i < stations.sites.size(); ++i) {
      if (!usable(i)) continue;
      numbers.push_back(i);
      // The second nearest place, since stations often come in pairs.
      auto near = closest_stations(stations.sites, stations.sites, i, StationNeighbours::most, usable);
      std::erase_if(near, [](const auto& other) { return other.first < 1e-3; });
      if (!near.empty()) gaps.push_back(near[std::min<std::size_t>(1, near.size() - 1)].first);
    }
    std::sort(gaps.begin(), gaps.end());
    if (!gaps.empty()) spacing = gaps[gaps.size() / 2];
    for (const Index i : numbers) {
      neighbours.emplace_back(stations, stations, i, spacing, [&](Index j) { return j != i && usable(j); });
      neighbours.back().share_no_nugget();
    }
  }

  [[nodiscard]] Index size() const { return std::ssize(numbers); }

  std::vector<Index> numbers;
  std::vector<StationNeighbours> neighbours;
  double spacing = 1;  ///< Typical, m.
};

}  // namespace seisfield::detail
