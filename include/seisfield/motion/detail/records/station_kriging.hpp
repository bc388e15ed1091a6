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

/// exp(-x) is as good as zero here, and still far from the slow subnormal numbers.
inline constexpr double vanishing_exponent = 200;

template <class Real = double>
struct StationCorrelation {
  double length = 1;          ///< m
  double nugget = 0;          ///< The share of the variance that is each station's own.
  bool smooth = false;        ///< Matern 3/2, or else exponential.
  double feature_length = 0;  ///< The distance in m that one deviation of a feature counts as.

  /// Without the nugget, from squared separations in place and in features.
  [[nodiscard]] Eigen::ArrayXX<Real> shared(const Eigen::ArrayXX<Real>& places,
                                            const Eigen::ArrayXX<Real>& features) const {
    const double per_metre = (smooth ? std::numbers::sqrt3 : 1) / length;
    const Eigen::ArrayXX<Real> squares = places + feature_length * feature_length * features;
    const Eigen::ArrayXX<Real> r = (squares.sqrt() * per_metre).min(vanishing_exponent);
    return (1 - nugget) * (1 + (smooth ? 1 : 0) * r) * (-r).exp();
  }
};

template <class Real = double>
struct StationWeights {
  Eigen::VectorX<Real> weights;  ///< For the first of the neighbours.
  double variance = 0;           ///< Of the error, as a share of the whole.
};

/// Sites with their features other than place standardized.
template <class Real = double>
struct MeasuredSites {
  MeasuredSites(const FeatureFrame<Real>& frame, SiteFeatures all)
      : sites{std::move(all)},
        plane{frame.plane(sites)},
        features{frame.standardized(sites, sites.coordinates())} {}

  SiteFeatures sites;
  Eigen::MatrixX<Real> plane;
  Eigen::MatrixX<Real> features;
};

/// One site and its nearest stations, nearest first.
template <class Real = double>
class StationNeighbours {
 public:
  static constexpr Index most = 24;  ///< Those beyond are screened by these, and get next to no weight.

  /// Within a tenth of the stations' `spacing`, the site begins to share what is a station's own. So the
  /// estimate passes through each record without a jump, and two stations may stand at one place.
  template <class Usable>
  StationNeighbours(const MeasuredSites<Real>& stations, const MeasuredSites<Real>& sites, Index site,
                    double spacing, const Usable& usable) {
    for (const auto& near : closest_stations(stations.sites, sites.sites, site, most, usable))
      numbers_.push_back(near.second);
    const Index count = size();
    places_.resize(count, count + 1);
    features_.resize(count, count + 1);
    offsets_.resize(2, count);
    const Index axes = sites.sites.coordinates();
    for (Index i = 0; i < count; ++i) {
      for (Index j = 0; j <= count; ++j) {  // column 0 is the site
        const MeasuredSites<Real>& other = j == 0 ? sites : stations;
        const Index at = j == 0 ? site : numbers_[j - 1];
        const auto here = stations.sites.values().col(numbers_[i]);
        places_(i, j) = (here - other.sites.values().col(at)).head(axes).squaredNorm();
        features_(i, j) = (stations.features.col(numbers_[i]) - other.features.col(at)).squaredNorm();
      }
      offsets_.col(i) = sites.plane.col(site) - stations.plane.col(numbers_[i]);
    }
    const Eigen::ArrayX<Real> apart = places_.col(0) / (spacing * spacing) + features_.col(0);
    constexpr double above_zero = 1e-30;  // for a site on a station
    constexpr double per_spacing = 10;
    const Eigen::ArrayX<Real> closeness = (apart + above_zero).inverse();
    own_shares_ = closeness / closeness.sum() * (-per_spacing * apart.sqrt()).max(-vanishing_exponent).exp();
  }

  [[nodiscard]] Index size() const { return std::ssize(numbers_); }
  Index operator[](Index i) const { return numbers_[i]; }

  /// From neighbour i to the site, east and north in m.
  [[nodiscard]] Eigen::Vector2<Real> offset(Index i) const { return offsets_.col(i); }

  /// The station that the site is, or -1.
  [[nodiscard]] Index same_station() const {
    constexpr double whole = 1 - 1e-7;  // the share within a hundred-millionth of the spacing
    Index best = 0;
    return own_shares_.maxCoeff(&best) > whole ? numbers_[best] : -1;
  }

  /// For a site that is another station, which has a nugget of its own however near it stands.
  void share_no_nugget() { own_shares_.setZero(); }

  /// From at most `count` neighbours. Weights sum to 1 if the mean is unknown; otherwise it is 0.
  [[nodiscard]] StationWeights<Real> krige(const StationCorrelation<Real>& model, Index count,
                                           bool unknown_mean) const {
    count = std::min(count, size());
    Eigen::MatrixX<Real> system =
        model.shared(places_.topLeftCorner(count, count + 1), features_.topLeftCorner(count, count + 1));
    Eigen::MatrixX<Real> sides = Eigen::MatrixX<Real>::Ones(count, 2);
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
    constexpr double least_variance = 1e-12;  // rounding may leave less, and it needs a logarithm
    return {sides.col(0), std::max(variance, least_variance)};
  }

  /// The weighted sum of the neighbours' values, which stand in one row with a column a station.
  [[nodiscard]] double combine(const StationWeights<Real>& kriged, const Eigen::MatrixX<Real>& values,
                               Index row) const {
    double sum = 0;
    for (Index i = 0; i < kriged.weights.size(); ++i) sum += kriged.weights[i] * values(row, numbers_[i]);
    return sum;
  }

 private:
  std::vector<Index> numbers_;
  Eigen::ArrayXX<Real> places_;
  Eigen::ArrayXX<Real> features_;
  Eigen::MatrixX<Real> offsets_;
  Eigen::VectorX<Real> own_shares_;
};

/// The stations that a model is chosen on, each with its neighbours among the others.
template <class Real = double>
struct TrainingStations {
  /// Those for which `usable` holds.
  template <class Usable>
  TrainingStations(const MeasuredSites<Real>& stations, const Usable& usable) {
    std::vector<double> gaps;
    for (Index i = 0; i < stations.sites.size(); ++i) {
      if (!usable(i)) continue;
      numbers.push_back(i);
      // The second nearest place, since stations often come in pairs.
      auto near = closest_stations(stations.sites, stations.sites, i, StationNeighbours<Real>::most, usable);
      constexpr double one_place = 1e-3;  // m
      std::erase_if(near, [](const std::pair<double, Index>& other) { return other.first < one_place; });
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
  std::vector<StationNeighbours<Real>> neighbours;
  double spacing = 1;  ///< Typical, m.
};

}  // namespace seisfield::detail
