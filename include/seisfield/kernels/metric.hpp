#pragma once

#include <concepts>
#include <type_traits>

#include <seisfield/core/globe.hpp>

namespace seisfield {
namespace detail {

/// The type of the points in a member `f(p, q)` that is neither overloaded nor a template.
template <class Result, class Class, class P>
std::remove_cvref_t<P> point_taken_by(Result (Class::*member)(P, P) const);
template <class Result, class P>
std::remove_cvref_t<P> point_taken_by(Result (*member)(P, P));

/// Eigen offers to convert between points of any two dimensions, and then fails deep inside.
template <class Taken, class Given>
inline constexpr bool is_other_dimension = false;
template <int Taken, int Given>
inline constexpr bool is_other_dimension<Point<Taken>, Point<Given>> =
    Taken != Given && Taken != Eigen::Dynamic;

template <class M, class P>
concept MetricOfOtherDimension = is_other_dimension<decltype(point_taken_by(&M::distance)), P>;

}  // namespace detail

/// Gives the distance in m between two points of type P. It may also have `search_position(p)`: Cartesian
/// coordinates in which nearer points are also nearer by this metric.
template <class M, class P>
concept Metric = requires(const M& metric, const P& point) {
  { metric.distance(point, point) } -> std::convertible_to<double>;
} && !detail::MetricOfOtherDimension<M, P>;

/// The straight line: the default between Cartesian points.
struct Euclidean {
  template <int Dim>
  [[nodiscard]] static double distance(const Point<Dim>& p, const Point<Dim>& q) {
    return (p - q).norm();
  }
};

/// The straight line through the Earth. Every kernel is positive definite with it. It is shorter than the
/// great circle by 1 m at 100 km, and by 1 km at 1,000 km.
struct Chordal {
  [[nodiscard]] static double distance(const GeoPoint& p, const GeoPoint& q) {
    return (cartesian(p) - cartesian(q)).norm();
  }
};

/// Along the surface: the default on the globe. Smooth kernels are not positive definite with it (Gneiting
/// 2013), and are refused.
struct GreatCircle {
  [[nodiscard]] static double distance(const GeoPoint& p, const GeoPoint& q) {
    return detail::arc_of_chord(Chordal::distance(p, q));
  }
};

namespace detail {

/// Whether a metric of exactly this type is known to depend on p - q alone.
template <class M>
inline constexpr bool is_stationary_metric = std::same_as<M, Euclidean>;

}  // namespace detail

/// The metric of a kernel that names none.
template <class P>
using DefaultMetric = std::conditional_t<std::same_as<P, GeoPoint>, GreatCircle, Euclidean>;

/// The distance by the default metric, m.
template <class P>
  requires Metric<DefaultMetric<P>, P>
double distance_between(const P& p, const P& q) {
  return DefaultMetric<P>::distance(p, q);
}

}  // namespace seisfield
