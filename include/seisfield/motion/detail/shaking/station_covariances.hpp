#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <vector>

#include <seisfield/core/detail/lanes.hpp>
#include <seisfield/core/globe.hpp>
#include <seisfield/motion/joint_correlation.hpp>

namespace seisfield::detail {

/// Each kernel's covariances between places and stations. A million sites and 300 stations have too many to
/// keep, so they are computed afresh for each batch.
template <class Real = double>
class StationCovariances {
 public:
  /// The first `stations` places are the stations.
  template <class P>
  StationCovariances(const JointCorrelation& correlation, const std::vector<P>& places, Index stations)
      : plane_kernels_{correlation.plane_kernels()},
        places_{Eigen::Matrix3X<Real>::Zero(3, std::ssize(places))},
        stations_{Eigen::ArrayX3<Real>::Zero((stations + width - 1) / width * width, 3)},
        count_{stations},
        on_globe_{std::same_as<P, GeoPoint>} {
    if (correlation.is_isotropic()) kernels_ = correlation.kernels();
    for (Index i = 0; i < places_.cols(); ++i)
      places_.col(i).template head<dimension_of<P>>() = cartesian(places[i]);
    for (Index s = 0; s < stations_.rows(); ++s)
      stations_.row(s) = places_.col(std::min(s, stations - 1)).transpose();
  }

  [[nodiscard]] Index stations() const { return count_; }

  /// Stations x places, by kernel k, for `size` places from `first` on.
  [[nodiscard]] Eigen::MatrixX<Real> operator()(std::size_t k, Index first, Index size) const {
    Eigen::MatrixX<Real> values(count_, size);
    if (plane_kernels_.empty()) {
      set_distances(first, values);
      kernels_[k].covariances(Eigen::VectorX<Real>::Map(values.data(), values.size()));
      return values;
    }
    const auto point = [&](Index i) { return Point<2>{places_(0, i), places_(1, i)}; };
    for (Index i = 0; i < size; ++i) {
      for (Index s = 0; s < count_; ++s)
        values(s, i) = plane_kernels_[k].covariance(point(s), point(first + i));
    }
    return values;
  }

 private:
  /// Stations are padded to whole vectors, so that a distance rounds alike wherever its station stands.
  static constexpr Index width = 8;

  void set_distances(Index first, Eigen::MatrixX<Real>& distances) const {
    Eigen::VectorX<Real> padded(stations_.rows());
    for (Index i = 0; i < distances.cols(); ++i) {
      const Eigen::Vector3<Real> place = places_.col(first + i);
      padded = ((stations_.col(0) - place[0]).square() + (stations_.col(1) - place[1]).square() +
                (stations_.col(2) - place[2]).square())
                   .sqrt();
      if (on_globe_) to_arcs(padded);
      distances.col(i) = padded.head(count_);
    }
  }

  std::vector<AnyKernel> kernels_;
  std::vector<PlaneKernel> plane_kernels_;
  Eigen::Matrix3X<Real> places_;
  Eigen::ArrayX3<Real> stations_;
  Index count_;
  bool on_globe_;
};

}  // namespace seisfield::detail
