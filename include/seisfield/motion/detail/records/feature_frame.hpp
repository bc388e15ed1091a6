// Sites as a set of stations sees them: standardized, on a plane, and by distance.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include <seisfield/motion/site_features.hpp>

namespace seisfield::detail {

/// The ways to measure sites that a set of stations fixes.
template <class Real = double>
class FeatureFrame {
 public:
  explicit FeatureFrame(const SiteFeatures& stations) : coordinates_{stations.coordinates()} {
    const Eigen::MatrixX<Real>& values = stations.values();
    mean_ = values.rowwise().mean();
    for (Index row = 0; row < mean_.size(); ++row) {
      const double deviation = std::sqrt((values.row(row).array() - mean_[row]).square().mean());
      constexpr double micrometre = 1e-6;  // well above the rounding of an Earth-centred coordinate
      constexpr double last_digits = 1e-12;
      const double rounding = row < coordinates_ ? micrometre : last_digits * std::abs(mean_[row]);
      if (deviation > rounding) varying_.emplace_back(row, deviation);
    }
  }

  /// Each feature from `first` on that varies, less its mean and over its deviation.
  [[nodiscard]] Eigen::MatrixX<Real> standardized(const SiteFeatures& sites, Index first = 0) const {
    require_like_stations(sites);
    const Eigen::MatrixX<Real>& values = sites.values();
    const auto skipped =
        std::count_if(varying_.begin(), varying_.end(), [&](const auto& v) { return v.first < first; });
    Eigen::MatrixX<Real> result(std::ssize(varying_) - skipped, sites.size());
    for (Index i = 0; i < result.rows(); ++i) {
      const auto [row, deviation] = varying_[i + skipped];
      result.row(i) = (values.row(row).array() - mean_[row]) / deviation;
    }
    return result;
  }

  /// East and north of the stations' middle, m; on the globe, in the plane that touches it there.
  [[nodiscard]] Eigen::MatrixX<Real> plane(const SiteFeatures& sites) const {
    require_like_stations(sites);
    const double longitude = std::atan2(mean_[1], mean_[0]);
    const double latitude = coordinates_ == 3 ? std::atan2(mean_[2], std::hypot(mean_[0], mean_[1])) : 0;
    Eigen::MatrixX<Real> result(2, sites.size());
    for (Index i = 0; i < sites.size(); ++i) {
      const auto offset = [&](Index axis) { return sites.values()(axis, i) - mean_[axis]; };
      if (coordinates_ == 2) {
        result.col(i) << offset(0), offset(1);
        continue;
      }
      const double outward = std::cos(longitude) * offset(0) + std::sin(longitude) * offset(1);
      result.col(i) << std::cos(longitude) * offset(1) - std::sin(longitude) * offset(0),
          std::cos(latitude) * offset(2) - std::sin(latitude) * outward;
    }
    return result;
  }

  void require_like_stations(const SiteFeatures& sites) const {
    require(sites.coordinates() == coordinates_,
            "stations and targets must both be on the globe or both on a plane");
    require(sites.values().rows() == mean_.size(), "the targets have ", sites.values().rows() - coordinates_,
            " features beside their places, and the stations have ", mean_.size() - coordinates_);
  }

 private:
  Index coordinates_;
  Eigen::VectorX<Real> mean_;
  std::vector<std::pair<Index, double>> varying_;
};

/// The distance in m and the number of the `count` stations nearest to a site, among those that are `usable`.
template <class Usable>
std::vector<std::pair<double, Index>> closest_stations(const SiteFeatures& stations,
                                                       const SiteFeatures& sites, Index site, Index count,
                                                       const Usable& usable) {
  std::vector<std::pair<double, Index>> found;
  found.reserve(stations.size());
  for (Index i = 0; i < stations.size(); ++i) {
    if (!usable(i)) continue;
    double square = 0;
    for (Index axis = 0; axis < stations.coordinates(); ++axis)
      square += std::pow(stations.values()(axis, i) - sites.values()(axis, site), 2);
    found.emplace_back(std::sqrt(square), i);
  }
  const auto end = found.begin() + std::min(count, std::ssize(found));
  std::partial_sort(found.begin(), end, found.end());
  return {found.begin(), end};
}

/// The area of the convex hull of points in columns, by Andrew's monotone chain.
template <class = void>
double hull_area(const Eigen::MatrixXd& plane) {
  using Corner = std::pair<double, double>;
  std::vector<Corner> corners;
  corners.reserve(plane.cols());
  for (Index i = 0; i < plane.cols(); ++i) corners.emplace_back(plane(0, i), plane(1, i));
  std::sort(corners.begin(), corners.end());
  const auto turn = [](const Corner& a, const Corner& b, const Corner& c) {
    return (b.first - a.first) * (c.second - a.second) - (b.second - a.second) * (c.first - a.first);
  };
  double area = 0;
  for (int side = 0; side < 2; ++side) {
    std::vector<Corner> chain;
    for (const Corner& corner : corners) {
      while (chain.size() > 1 && turn(chain[chain.size() - 2], chain.back(), corner) <= 0) chain.pop_back();
      chain.push_back(corner);
    }
    for (std::size_t i = 2; i < chain.size(); ++i) area += turn(chain[0], chain[i - 1], chain[i]) / 2;
    std::reverse(corners.begin(), corners.end());
  }
  return area;
}

}  // namespace seisfield::detail
