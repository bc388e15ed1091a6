#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include <seisfield/core/detail/linear_algebra.hpp>
#include <seisfield/motion/tables/bayless_abrahamson_2019.hpp>

namespace seisfield {
namespace detail {

/// The row of the table below a frequency, and the share of the way to the next. The ends are held.
inline std::pair<Index, double> bayless_abrahamson_row(double frequency) {
  const auto& table = bayless_abrahamson_table;
  const auto* const above = std::upper_bound(table.data() + 1, &table.back(), frequency,
                                             [](double value, const auto& row) { return value < row[0]; });
  const double share = (frequency - above[-1][0]) / (above[0][0] - above[-1][0]);
  return {above - table.data() - 1, std::clamp(share, 0.0, 1.0)};
}

}  // namespace detail

/// The correlation of ln Fourier amplitude between two frequencies in Hz (Bayless and Abrahamson 2019).
/// Outside 0.1 to 24 Hz it takes the coefficients of the nearer end.
inline double bayless_abrahamson_correlation(double first, double second) {
  const double apart = std::abs(std::log(detail::require_positive("the first frequency", first) /
                                         detail::require_positive("the second frequency", second)));
  if (apart == 0) return 1;
  const auto place = detail::bayless_abrahamson_row(std::min(first, second));
  const auto coefficient = [&](std::size_t i) {
    const auto& table = detail::bayless_abrahamson_table;
    return std::lerp(table[place.first][i], table[place.first + 1][i], place.second);
  };
  return std::tanh(coefficient(1) * std::exp(coefficient(2) * apart) +
                   coefficient(3) * std::exp(coefficient(4) * apart));
}

namespace detail {

/// Standard normals at evenly spaced frequencies with that correlation. They are drawn at the table's
/// frequencies and interpolated, so no matrix of all bins is formed.
template <class Real = double>
class FrequencyNormals {
 public:
  static constexpr auto nodes = static_cast<Index>(bayless_abrahamson_table.size());

  FrequencyNormals(Index bins, double spacing) {
    const Eigen::MatrixX<Real>& root = factor();
    Eigen::VectorX<Real> adjacent(nodes - 1);
    for (Index i = 0; i + 1 < nodes; ++i) adjacent[i] = root.row(i).dot(root.row(i + 1));
    mixes_.reserve(bins);
    for (Index k = 0; k < bins; ++k) {
      const auto [row, share] = bayless_abrahamson_row(static_cast<double>(k) * spacing);
      const double deviation = std::sqrt(1 - 2 * share * (1 - share) * (1 - adjacent[row]));
      mixes_.push_back({row, (1 - share) / deviation, share / deviation});
    }
  }

  /// From `nodes` independent normals.
  [[nodiscard]] Eigen::VectorX<Real> correlate(const Eigen::VectorX<Real>& normals) const {
    Eigen::VectorX<Real> at_nodes = Eigen::VectorX<Real>::Zero(nodes);
    for (Index j = 0; j < nodes; ++j) at_nodes += normals[j] * factor().col(j);
    Eigen::VectorX<Real> values(std::ssize(mixes_));
    for (Index k = 0; const Mix& mix : mixes_)
      values[k++] = mix.of_lower * at_nodes[mix.row] + mix.of_upper * at_nodes[mix.row + 1];
    return values;
  }

 private:
  struct Mix {
    Index row;
    double of_lower;
    double of_upper;
  };

  // The formula need not be positive definite: negative eigenvalues are dropped, and the diagonal restored.
  static const Eigen::MatrixX<Real>& factor() {
    static const Eigen::MatrixX<Real> root = [] {
      Eigen::MatrixX<Real> matrix(nodes, nodes);
      for (Index j = 0; j < nodes; ++j) {
        for (Index i = j; i < nodes; ++i) {
          matrix(i, j) = matrix(j, i) =
              bayless_abrahamson_correlation(bayless_abrahamson_table[i][0], bayless_abrahamson_table[j][0]);
        }
      }
      const SymmetricEigen<> eigen = symmetric_eigen<>(matrix);
      for (Index j = 0; j < nodes; ++j)
        matrix.col(j) = std::sqrt(std::max(eigen.values[j], 0.0)) * eigen.vectors.col(j);
      for (Index i = 0; i < nodes; ++i) matrix.row(i).normalize();
      return matrix;
    }();
    return root;
  }

  std::vector<Mix> mixes_;
};

}  // namespace detail
}  // namespace seisfield
