#pragma once

#include <cmath>
#include <concepts>
#include <tuple>
#include <utility>

#include <seisfield/core/detail/covariance_factor.hpp>
#include <seisfield/kernels/kernel.hpp>

namespace seisfield {

/// One term of a Coregionalization: properties i and j gain coefficients(i, j) times the kernel.
template <Kernel K>
struct Structure {
  K kernel;
  Eigen::MatrixXd coefficients;  ///< Properties x properties, symmetric and positive semi-definite.
};

template <class K, class Matrix>
Structure(K, Matrix) -> Structure<K>;

namespace detail {

/// F, with F F' a matrix of coefficients, after its check.
template <class Real = double>
Eigen::MatrixX<Real> loadings_of(const std::type_identity_t<Eigen::MatrixX<Real>>& matrix, Index properties) {
  require(matrix.rows() == properties && matrix.cols() == properties && properties > 0,
          "a matrix of coefficients is ", matrix.rows(), " x ", matrix.cols(),
          "; each must have a row and a column for each property");
  constexpr double typed_rounding = 1e-9;  // in a matrix that was read from text
  require(matrix.allFinite() && matrix.isApprox(matrix.transpose(), typed_rounding) &&
              matrix.diagonal().minCoeff() >= 0,
          "a matrix of coefficients must be finite and symmetric, with no negative variance");
  // As correlations, or a property of small variance would pass for rounding beside one in another unit.
  const Eigen::VectorX<Real> deviations = matrix.diagonal().cwiseSqrt();
  const Eigen::VectorX<Real> scales = (deviations.array() > 0).select(deviations.cwiseInverse(), 1);
  try {
    return deviations.asDiagonal() *
           covariance_factor(scales.asDiagonal() * matrix * scales.asDiagonal()).factor;
  } catch (const NumericalError&) {
    throw InvalidArgument{
        "no properties can have these correlations together: their matrix is not positive semi-definite"};
  }
}

}  // namespace detail

/// The covariances of several properties, by the linear model of coregionalization: a sum of Structures.
///
///     Coregionalization{kernel, Eigen::Matrix2d{{1, -0.5}, {-0.5, 1}}}
///     Coregionalization{Structure{short_kernel, b1}, Structure{long_kernel, b2}}
template <Kernel... K>
  requires(sizeof...(K) > 0)
class Coregionalization {
 public:
  explicit Coregionalization(Structure<K>... structures) : structures_{std::move(structures)...} {
    for_each([&](const auto& term) { detail::loadings_of(term.coefficients, properties()); });
  }

  /// One kernel for all properties, under one matrix.
  Coregionalization(K... kernel, const Eigen::MatrixXd& coefficients)
    requires(sizeof...(K) == 1)
      : Coregionalization{Structure<K>{std::move(kernel), coefficients}...} {}

  [[nodiscard]] Index properties() const { return std::get<0>(structures_).coefficients.rows(); }

  /// Between property i at p and property j at q.
  template <class P>
    requires(KernelOn<K, P> && ...)
  [[nodiscard]] double covariance(Index i, const P& p, Index j, const P& q) const {
    detail::require(std::min(i, j) >= 0 && std::max(i, j) < properties(), "there are only ", properties(),
                    " properties");
    double sum = 0;
    for_each(
        [&](const auto& term) { sum += term.coefficients(i, j) * seisfield::covariance(term.kernel, p, q); });
    return sum;
  }

  /// Calls `visit(structure)` for each in turn.
  template <class Visit>
  void for_each(const Visit& visit) const {
    std::apply([&](const auto&... terms) { (visit(terms), ...); }, structures_);
  }

  [[nodiscard]] const auto& first() const& { return std::get<0>(structures_); }
  [[nodiscard]] auto first() const&& { return std::get<0>(structures_); }

 private:
  std::tuple<Structure<K>...> structures_;
};

template <Kernel K, class Matrix>
Coregionalization(K, Eigen::MatrixBase<Matrix>&&) -> Coregionalization<K>;
template <Kernel K, class Matrix>
Coregionalization(K, const Eigen::MatrixBase<Matrix>&) -> Coregionalization<K>;

}  // namespace seisfield
