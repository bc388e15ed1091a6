#pragma once

#include <concepts>
#include <cstddef>
#include <type_traits>
#include <utility>
#include <vector>

#include <seisfield/core/error.hpp>
#include <seisfield/core/types.hpp>

namespace seisfield {

/// Cartesian coordinates in metres. Always double: a float cannot hold a UTM northing to half a metre.
template <int Dim>
using Point = Eigen::Matrix<double, Dim, 1>;

/// Scattered Cartesian points.
template <int Dim>
using Points = std::vector<Point<Dim>>;

/// The position of a point in Cartesian space, where neighbours are searched.
template <int Dim>
const Point<Dim>& cartesian(const Point<Dim>& point) {
  return point;
}

template <int Dim>
Point<Dim> cartesian(Point<Dim>&& point) {
  return point;
}

namespace detail {

/// An Eigen matrix or array that is no vector. Its size() and [] do not count or give sites.
template <class M>
concept CoordinateMatrix = (M::IsVectorAtCompileTime == 0);

template <class Site>
auto as_point(const Site& site) {
  if constexpr (std::is_arithmetic_v<Site>) {
    return Point<1>{static_cast<double>(site)};
  } else {
    return site;
  }
}

}  // namespace detail

/// Where a field is wanted: anything with `size()` and `[i]` that gives points, or plain numbers for depths.
/// Points, GeoPoints, Grid, Eigen::VectorXd, std::vector<double> and std::span of these all fit. A matrix
/// with a site in each row becomes Sites by to_points.
template <class S>
concept Sites = !detail::CoordinateMatrix<S> && requires(const S& sites, Index i) {
  { sites.size() } -> std::convertible_to<Index>;
  cartesian(detail::as_point(sites[i]));
};

/// The type of one of these sites.
template <Sites S>
using PointOf = decltype(detail::as_point(std::declval<const S&>()[0]));

/// The number of Cartesian coordinates of a point type: 3 on the globe.
template <class P>
inline constexpr int dimension_of =
    std::remove_cvref_t<decltype(cartesian(std::declval<const P&>()))>::RowsAtCompileTime;

/// The sites as a list of points. Refuses a coordinate that is not finite.
template <Sites S>
std::vector<PointOf<S>> to_points(const S& sites) {
  static_assert(
      dimension_of<PointOf<S>> != Eigen::Dynamic,
      "a site must have a fixed number of coordinates: use Point<2> or Point<3>, not Eigen::VectorXd");
  const auto count = static_cast<Index>(sites.size());
  std::vector<PointOf<S>> points;
  points.reserve(static_cast<std::size_t>(count));
  for (Index i = 0; i < count; ++i) {
    points.push_back(detail::as_point(sites[i]));
    detail::require(cartesian(points.back()).allFinite(), "site ", i, " has a coordinate that is not finite");
  }
  return points;
}

/// The rows of an n x 2 or n x 3 matrix of coordinates (m), as a list of points.
template <detail::CoordinateMatrix M>
auto to_points(const M& coordinates) {
  constexpr int columns = M::ColsAtCompileTime;
  static_assert(columns == 2 || columns == 3,
                "a matrix of sites needs a row for each site, and a type with 2 or 3 columns: pass "
                "matrix.leftCols<2>() of a MatrixXd, or matrix.transpose() of a Matrix2Xd");
  constexpr int dimension = columns == 3 ? 3 : 2;  // no further errors follow the one above
  const auto& rows = coordinates.eval();
  Points<dimension> points(static_cast<std::size_t>(rows.rows()));
  for (Index i = 0; i < rows.rows(); ++i) {
    for (int axis = 0; axis < dimension; ++axis) points[i][axis] = static_cast<double>(rows(i, axis));
  }
  return to_points(points);
}

/// Points from one vector of coordinates (m) for each axis: `make_points(x, y)`.
template <class First, class... Others>
  requires(sizeof...(Others) < 3)
Points<1 + sizeof...(Others)> make_points(const First& x, const Others&... others) {
  const auto count = static_cast<Index>(x.size());
  (detail::require_size("a vector of coordinates", static_cast<Index>(others.size()), count), ...);
  Points<1 + sizeof...(Others)> points;
  points.reserve(static_cast<std::size_t>(count));
  for (Index i = 0; i < count; ++i) points.emplace_back(x[i], others[i]...);
  return points;
}

}  // namespace seisfield
