#pragma once

#include <concepts>
#include <functional>

#include <seisfield/kernels/kernel.hpp>

namespace seisfield::detail {

/// Any kernel between points of a plane behind one type, as AnyKernel is for the isotropic ones.
class PlaneKernel {
 public:
  template <class K>
    requires(!std::same_as<K, PlaneKernel>)
  explicit PlaneKernel(const K& kernel)
      : covariance_{[kernel](const Point<2>& p, const Point<2>& q) -> double {
          return kernel.covariance(p, q);
        }},
        position_{[kernel](const Point<2>& point) {
          const auto position = detail::search_position(kernel, point);
          Point<3> padded = Point<3>::Zero();
          for (Index axis = 0; axis < position.size(); ++axis) padded[axis] = position[axis];
          return padded;
        }} {}

  template <std::same_as<Point<2>> P>  // Eigen would offer to convert a point of any dimension
  [[nodiscard]] double covariance(const P& p, const P& q) const {
    return covariance_(p, q);
  }

  [[nodiscard]] Point<3> search_position(const Point<2>& point) const { return position_(point); }

 private:
  std::function<double(const Point<2>&, const Point<2>&)> covariance_;
  std::function<Point<3>(const Point<2>&)> position_;
};

}  // namespace seisfield::detail
