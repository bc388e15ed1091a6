#pragma once

#include <array>
#include <numeric>
#include <utility>
#include <vector>

#include <seisfield/core/detail/packed_matrix.hpp>
#include <seisfield/core/observations.hpp>
#include <seisfield/fields/gaussian_map.hpp>
#include <seisfield/kernels/covariance_matrix.hpp>

namespace seisfield {
namespace detail {

/// Turns covariances with the data, one place to a column, into simple-kriging weights. Returns the share of
/// each variance that had to be added to make `covariance` positive definite.
template <class = void>
double to_kriging_weights(const Eigen::MatrixXd& covariance, MatrixRef<> columns) {
  // From a few roundings of a double to those of a float kernel. More would hide an indefinite one.
  constexpr std::array jitters{0.0, 1e-12, 1e-10, 1e-8, 1e-6};
  constexpr double least_pivot = 1e-13;  // of its variance; a smaller one is mostly rounding
  for (const double jitter : jitters) {
    Eigen::MatrixXd factor = covariance;
    factor.diagonal() *= 1 + jitter;
    bool definite = cholesky_in_place(factor);
    for (Index i = 0; i < factor.rows(); ++i)
      definite &= factor(i, i) * factor(i, i) > least_pivot * covariance(i, i);
    if (!definite) continue;
    solve_lower(factor, columns);
    solve_lower_transposed(factor, columns);
    return jitter;
  }
  throw NumericalError{"the kernel is not positive definite at the sites of the data"};
}

inline void require_conditioning_memory(Index places, Index data,
                                        std::string_view advice = "use the sequential discretizer") {
  constexpr double copies = 3;  // of the weights: as solved, transposed and packed
  require_memory("conditioning",
                 copies * sizeof(double) * static_cast<double>(places) * static_cast<double>(data), advice);
}

}  // namespace detail

/// Any GaussianMap given data: each draw gains the kriged difference between the data and itself. The mean is
/// that of simple kriging from all data, and the covariance is as exact as the prior's. With d data it takes
/// O(n d^2) once and O(n d) a realization. Its last d normals are the errors of the data.
template <GaussianMap Prior>
class ConditionedMap {
 public:
  using Scalar = typename Prior::Scalar;

  /// Made by discretize(). The first rows of `prior` are the sites, and datum i is at its row `data_rows[i]`.
  template <class K, class P>
  ConditionedMap(Prior prior, const K& kernel, const std::vector<P>& sites, const Observations<P>& data,
                 std::vector<Index> data_rows)
      : prior_{std::move(prior)},
        data_rows_{std::move(data_rows)},
        values_{data.values()},
        errors_{data.errors()} {
    std::vector<P> places = data.sites();
    places.insert(places.end(), sites.begin(), sites.end());
    const auto distinct = detail::distinct_points(places);
    detail::require_conditioning_memory(std::ssize(places), data.size());
    Eigen::MatrixXd weights = covariance_matrix(kernel, data.sites(), distinct.points);
    Eigen::MatrixXd covariance = weights.leftCols(data.size());
    for (Index i = 0; i < data.size(); ++i) covariance(i, i) += errors_[i] * errors_[i];
    if (data.size() > 0) jitter_ = detail::to_kriging_weights(covariance, weights);
    const std::vector<Index> place(distinct.place.begin() + data.size(), distinct.place.end());
    for (Index site = 0; site < std::ssize(place); ++site) {
      if (place[site] < data.size() && errors_[place[site]] == 0) fixed_.emplace_back(site, place[site]);
    }
    gain_ = {weights.transpose(), place};
  }

  [[nodiscard]] Index size() const { return gain_.rows(); }
  [[nodiscard]] Index normal_count() const { return prior_.normal_count() + values_.size(); }
  [[nodiscard]] Index batch_size() const {
    if constexpr (requires { prior_.batch_size(); }) return prior_.batch_size();
    return 1;
  }

  /// The map before conditioning, which reports the discretizer's error. Data that are on no site follow
  /// the sites.
  [[nodiscard]] const Prior& prior() const& { return prior_; }
  [[nodiscard]] Prior prior() && { return std::move(prior_); }

  /// The share of each datum's variance that was added to it; 0 unless their covariance was singular.
  [[nodiscard]] double jitter() const { return jitter_; }

  void apply(ConstMatrixRef<Scalar> normals, MatrixRef<Scalar> values) const {
    const Index own = prior_.normal_count();
    Eigen::MatrixX<Scalar> drawn(prior_.size(), values.cols());
    prior_.apply(normals.topRows(own), drawn);
    Eigen::MatrixXd misfit(values_.size(), values.cols());
    for (Index j = 0; j < values.cols(); ++j) {
      for (Index i = 0; i < misfit.rows(); ++i) {
        misfit(i, j) = values_[i] - drawn(data_rows_[i], j) - errors_[i] * normals(own + i, j);
      }
    }
    Eigen::MatrixXd shift(size(), values.cols());
    gain_.multiply(misfit, shift);
    for (Index j = 0; j < values.cols(); ++j) {
      for (Index i = 0; i < size(); ++i) values(i, j) = static_cast<Scalar>(drawn(i, j) + shift(i, j));
      for (const auto& [site, datum] : fixed_) values(site, j) = static_cast<Scalar>(values_[datum]);
    }
  }

 private:
  Prior prior_;
  std::vector<Index> data_rows_;
  Eigen::VectorXd values_, errors_;
  detail::PackedMatrix<double> gain_;
  std::vector<std::pair<Index, Index>> fixed_;  // each site on an exact datum, and that datum
  double jitter_ = 0;
};

}  // namespace seisfield
