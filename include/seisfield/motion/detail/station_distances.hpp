#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <vector>

#include <seisfield/core/detail/lanes.hpp>
#include <seisfield/core/globe.hpp>

namespace seisfield::detail {

/// Distances by the default metric from places to stations, eight stations at a time. A million sites and
/// 300 stations have too many to keep, so they are computed afresh for each batch.
class StationDistances {
 public:
  /// The first `stations` places are the stations.
  template <class P>
  StationDistances(const std::vector<P>& places, Index stations)
      : places_{Eigen::Matrix3Xd::Zero(3, std::ssize(places))},
        stations_{Eigen::ArrayX3d::Zero((stations + width - 1) / width * width, 3)},
        count_{stations},
        on_globe_{std::same_as<P, GeoPoint>} {
    for (Index i = 0; i < places_.cols(); ++i) places_.col(i).head<dimension_of<P>>() = cartesian(places[i]);
    for (Index s = 0; s < stations_.rows(); ++s)
      stations_.row(s) = places_.col(std::min(s, stations - 1)).transpose();
  }

  [[nodiscard]] Index stations() const { return count_; }

  /// Stations x places, for `size` places from `first` on, m.
  [[nodiscard]] Eigen::MatrixXd operator()(Index first, Index size) const {
    Eigen::MatrixXd distances(count_, size);
    Eigen::VectorXd padded(stations_.rows());
    for (Index i = 0; i < size; ++i) {
      const Eigen::Vector3d place = places_.col(first + i);
      padded = ((stations_.col(0) - place[0]).square() + (stations_.col(1) - place[1]).square() +
                (stations_.col(2) - place[2]).square())
                   .sqrt();
      if (on_globe_) to_arcs(padded);
      distances.col(i) = padded.head(count_);
    }
    return distances;
  }

 private:
  static constexpr Index width = 8;

  Eigen::Matrix3Xd places_;
  Eigen::ArrayX3d stations_;
  Index count_;
  bool on_globe_;
};

}  // namespace seisfield::detail
