#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>
#include <vector>

#include <Eigen/Cholesky>
#include <Eigen/LU>

#include <seisfield/kernels/anisotropy.hpp>
#include <seisfield/kernels/kernel.hpp>

namespace seisfield {
namespace detail {

/// Only a mixture of Gaussians is valid in every dimension (Schoenberg), and its logarithm is convex in the
/// squared distance. A kernel that reaches zero or oscillates is not.
template <IsotropicKernel K>
void require_gaussian_mixture(const K& kernel) {
  constexpr double shortest = 1e-6, longest = 1e8, step = 1.1;  // m: any length that ground or waves have
  const double rounding = 1e-5 * kernel.covariance(0.0);        // of a kernel in float
  for (double distance = shortest; distance < longest; distance *= step) {
    const double near = kernel.covariance(distance), far = kernel.covariance(step * distance);
    const double between = kernel.covariance(distance * std::sqrt((1 + step * step) / 2));
    require(far >= -rounding && between <= std::sqrt(std::abs(near * far)) + rounding,
            "a nonstationary kernel needs a base that is valid in every dimension, such as the exponential, "
            "Gaussian or von Karman; this one is not, near a distance of ",
            distance, " m");
  }
}

}  // namespace detail

/// A kernel whose lengths and orientation vary in space (Paciorek and Schervish 2006, eq. 5). Near a point p
/// it is `WithMetric{kernel, axes_at(p)}`, and its variance is the kernel's everywhere. It is positive
/// definite for any function, a discontinuous one too. Where the axes differ, the correlation stays under 1.
///
///     Nonstationary{Exponential{CorrelationLength{1}}, [](const Point<2>& p) {
///       return Anisotropy<2>{{.stretch = {10 + p.y(), 1}, .rotation = {.about_z = 0.1 * p.x()}}}; }}
template <IsotropicKernel K, int Dim>
class Nonstationary {
 public:
  Nonstationary(K kernel, std::function<Anisotropy<Dim>(const Point<Dim>&)> axes_at)
      : kernel_{std::move(kernel)}, axes_at_{std::move(axes_at)} {
    detail::require(bool{axes_at_}, "the function that gives the axes is empty");
    detail::require_gaussian_mixture(kernel_);
  }

  template <std::same_as<Point<Dim>> P>  // Eigen would offer to convert a point of any dimension
  [[nodiscard]] auto covariance(const P& p, const P& q) const {
    using Scalar = decltype(kernel_.covariance(0.0));
    if (p == q) return kernel_.covariance(0.0);
    const Matrix first = spread_at(p), second = spread_at(q), mean = (first + second) / 2;
    const double overlap =
        std::sqrt(std::sqrt(first.determinant() * second.determinant()) / mean.determinant());
    const double distance = std::sqrt((p - q).dot(mean.inverse().lazyProduct(p - q)));
    return static_cast<Scalar>(overlap * kernel_.covariance(distance));
  }

  [[nodiscard]] Point<Dim> search_position(const Point<Dim>& point) const {
    return typical_.lazyProduct(point);
  }

  /// The same kernel, whose neighbours are searched with the mean axes of these points.
  [[nodiscard]] Nonstationary among(const Points<Dim>& points) const {
    constexpr std::size_t enough = 1000;
    Matrix sum = Matrix::Zero();
    for (std::size_t i = 0; i < points.size(); i += 1 + points.size() / enough) {
      const Matrix spread = spread_at(points[i]);
      sum += spread / spread.trace();  // so that the longest lengths do not decide alone
    }
    Nonstationary result = *this;
    if (!points.empty()) result.typical_ = Matrix{sum.llt().matrixL()}.inverse();
    return result;
  }

 private:
  using Matrix = Eigen::Matrix<double, Dim, Dim>;

  /// The paper's Sigma: the squares of the stretches along the principal axes.
  [[nodiscard]] Matrix spread_at(const Point<Dim>& point) const {
    const Anisotropy<Dim> axes = axes_at_(point);
    Matrix to_isotropic;
    for (int axis = 0; axis < Dim; ++axis)
      to_isotropic.col(axis) = axes.search_position(Point<Dim>::Unit(axis));
    const Matrix from_isotropic = to_isotropic.inverse();
    return from_isotropic.lazyProduct(from_isotropic.transpose());
  }

  K kernel_;
  std::function<Anisotropy<Dim>(const Point<Dim>&)> axes_at_;
  Matrix typical_ = Matrix::Identity();
};

namespace detail {

template <int Dim>
std::integral_constant<int, Dim> dimension_of_axes(std::function<Anisotropy<Dim>(const Point<Dim>&)>);
template <int Dim>
std::integral_constant<int, Dim> dimension_of_axes(std::function<Anisotropy<Dim>(Point<Dim>)>);

}  // namespace detail

template <class K, class F>
Nonstationary(K, F axes_at)
    -> Nonstationary<K, decltype(detail::dimension_of_axes(std::function{axes_at}))::value>;

}  // namespace seisfield
