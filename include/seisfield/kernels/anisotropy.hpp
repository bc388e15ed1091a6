#pragma once

#include <array>
#include <cmath>
#include <concepts>
#include <numbers>

#include <seisfield/core/points.hpp>
#include <seisfield/kernels/metric.hpp>

namespace seisfield {

/// Turns a set of axes: first about z, then about the new y, then about the new x, each in degrees by the
/// right-hand rule. In a plane only `about_z` applies, anticlockwise from x.
struct Rotation {
  double about_z = 0;
  double about_y = 0;
  double about_x = 0;
};

/// A metric under which a kernel's length is `stretch[i]` times its own along principal axis i.
template <int Dim>
  requires(Dim >= 1 && Dim <= 3)
class Anisotropy {
 public:
  struct Axes {
    std::array<double, Dim> stretch{};
    Rotation rotation{};  ///< From the coordinate axes to the principal ones.
  };

  /// `Anisotropy<2>{{.stretch = {10, 1}, .rotation = {.about_z = 30}}}`
  explicit Anisotropy(const Axes& axes) : to_isotropic_{Matrix::Identity()} {
    turn("about_z", axes.rotation.about_z, 0, 1);
    turn("about_y", axes.rotation.about_y, 2, 0);
    turn("about_x", axes.rotation.about_x, 1, 2);
    for (int axis = 0; axis < Dim; ++axis) {
      to_isotropic_.row(axis) /= detail::require_positive("stretch", axes.stretch[axis]);
    }
  }

  template <std::same_as<Point<Dim>> P>  // Eigen would offer to convert a point of any dimension
  [[nodiscard]] double distance(const P& p, const P& q) const {
    return search_position(p - q).norm();
  }

  /// The point in coordinates where the kernel is isotropic.
  [[nodiscard]] Point<Dim> search_position(const Point<Dim>& point) const {
    return to_isotropic_.lazyProduct(point);
  }

 private:
  using Matrix = Eigen::Matrix<double, Dim, Dim>;

  // Each row is a principal axis. This turns axis `from` toward axis `to`.
  void turn(const char* name, double degrees, int from, int to) {
    if (detail::require_finite(name, degrees) == 0) return;
    detail::require(from < Dim && to < Dim, name, " is ", degrees, "; there is no such rotation in ", Dim,
                    "D");
    const double angle = degrees * std::numbers::pi / 180;
    const Matrix before = to_isotropic_;
    to_isotropic_.row(from) = std::cos(angle) * before.row(from) + std::sin(angle) * before.row(to);
    to_isotropic_.row(to) = std::cos(angle) * before.row(to) - std::sin(angle) * before.row(from);
  }

  Matrix to_isotropic_;
};

namespace detail {

template <int Dim>
inline constexpr bool is_stationary_metric<Anisotropy<Dim>> = true;

}  // namespace detail
}  // namespace seisfield
