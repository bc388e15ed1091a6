// The grid of (Hurst exponent, length), and the few nodes at which synthetics are made for it.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include <seisfield/core/detail/linear_algebra.hpp>
#include <seisfield/velocity/sonic_search.hpp>

namespace seisfield::detail {

/// The points of one search axis, and polynomial interpolation to them in x = ln(value + offset).
template <class Real>
class SearchScale {
 public:
  SearchScale(const SearchAxis& axis, double offset) : offset_{offset} {
    const double low = std::log(axis.min + offset);
    const double high = std::log(axis.max + offset);
    const auto between = [&](double share) {
      if (share == 0) return axis.min;  // exactly, whatever exp and log round
      if (share == 1) return axis.max;
      return std::exp(std::lerp(low, high, share)) - offset;
    };
    const Index count = axis.min == axis.max ? 1 : axis.points;
    points.resize(count);
    for (Index i = 0; i < count; ++i) {
      const double share = static_cast<double>(i) / static_cast<double>(std::max<Index>(count - 1, 1));
      points[i] = offset > 0 ? std::lerp(axis.min, axis.max, share) : between(share);
    }
    interpolates_ = count > 1 && axis.simulated < count;
    nodes = points;
    if (interpolates_) {  // Chebyshev's extrema
      nodes =
          Eigen::VectorX<Real>::LinSpaced(axis.simulated, 0, std::numbers::pi).unaryExpr([&](double angle) {
            return between((1 - std::cos(angle)) / 2);
          });
    }
    to_points.resize(nodes.size(), count);
    for (Index i = 0; i < count; ++i) to_points.col(i) = weights(points[i]);
  }

  [[nodiscard]] bool interpolates() const { return interpolates_; }

  [[nodiscard]] Index nearest_node(double value) const {
    Index nearest = 0;
    ((nodes.array() + offset_) / (value + offset_)).log().abs().minCoeff(&nearest);
    return nearest;
  }

  /// Lagrange's, for each node.
  [[nodiscard]] Eigen::VectorX<Real> weights(double value) const {
    if (!interpolates_) return Eigen::VectorX<Real>::Unit(nodes.size(), nearest_node(value));
    Eigen::VectorX<Real> result = Eigen::VectorX<Real>::Ones(nodes.size());
    for (Index i = 0; i < nodes.size(); ++i) {
      for (Index j = 0; j < nodes.size(); ++j) {
        const double other = nodes[j] + offset_;
        if (j != i) result[i] *= std::log((value + offset_) / other) / std::log((nodes[i] + offset_) / other);
      }
    }
    return result;
  }

  /// Halfway from a node to the next, where interpolation is at its worst.
  [[nodiscard]] double after_node(Index i) const {
    i = std::clamp<Index>(i, 0, nodes.size() - (interpolates_ ? 2 : 1));
    return interpolates_ ? std::sqrt((nodes[i] + offset_) * (nodes[i + 1] + offset_)) - offset_ : nodes[i];
  }

  Eigen::VectorX<Real> points;
  Eigen::VectorX<Real> nodes;
  Eigen::MatrixX<Real> to_points;  ///< nodes x points

 private:
  double offset_;
  bool interpolates_ = false;
};

/// Pairs are numbered with the Hurst exponent fastest.
template <class Real>
struct SearchPlane {
  /// Variograms change fastest near an exponent of 0. This offset crowds the nodes there, and keeps ln
  /// finite.
  static constexpr double hurst_offset = 0.05;

  explicit SearchPlane(const SonicSearchOptions& search)
      : hurst{search.hurst, hurst_offset}, length{search.length, 0} {}

  [[nodiscard]] Index nodes() const { return hurst.nodes.size() * length.nodes.size(); }

  /// From a value at each node to a map of hurst x length.
  [[nodiscard]] Eigen::MatrixX<Real> spread(const Eigen::VectorX<Real>& values) const {
    Eigen::MatrixX<Real> half(hurst.nodes.size(), length.points.size());
    multiply<Real>(Eigen::MatrixX<Real>::Map(values.data(), hurst.nodes.size(), length.nodes.size()),
                   length.to_points, half);
    Eigen::MatrixX<Real> map(hurst.points.size(), length.points.size());
    multiply_transposed<Real>(hurst.to_points, half, map);
    return map;
  }

  /// From a column at each node to the column at one pair.
  [[nodiscard]] Eigen::VectorX<Real> at(const Eigen::MatrixX<Real>& columns, double exponent,
                                        double metres) const {
    const Eigen::VectorX<Real> across = hurst.weights(exponent);
    const Eigen::VectorX<Real> along = length.weights(metres);
    Eigen::VectorX<Real> sum = Eigen::VectorX<Real>::Zero(columns.rows());
    for (Index node = 0; node < nodes(); ++node) {
      sum += across[node % across.size()] * along[node / across.size()] * columns.col(node);
    }
    return sum;
  }

  SearchScale<Real> hurst;
  SearchScale<Real> length;
};

}  // namespace seisfield::detail
