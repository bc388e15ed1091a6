// From a log's variogram and its synthetics to a misfit over the search, and from there to an estimate.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include <seisfield/velocity/detail/synthetic_logs.hpp>

namespace seisfield::detail {

/// Maps of hurst x length.
template <class Real>
struct MisfitMaps {
  Eigen::MatrixX<Real> misfit;
  Eigen::MatrixX<Real> log_sigma;
  double reduced_chi_square = 0;
  double log_sigma_variance = 0;  ///< At any one pair.
};

/// Generalized least squares of ln semivariance, with ln sigma^2 as a free offset.
template <class Real>
MisfitMaps<Real> least_squares_maps(const SyntheticLogs<Real>& synthetics,
                                    const Eigen::VectorX<Real>& semivariances,
                                    Eigen::MatrixX<Real> covariance) {
  const SearchPlane<Real>& plane = synthetics.plane;
  const Index lags = semivariances.size();
  if (!cholesky_in_place<Real>(covariance))
    throw NumericalError{"the synthetics' covariance is not positive definite"};

  Eigen::MatrixX<Real> residuals = (-synthetics.mean_log).colwise() + semivariances.array().log().matrix();
  Eigen::MatrixX<Real> level = Eigen::MatrixX<Real>::Ones(lags, 1);
  solve_lower<Real>(covariance, residuals);
  solve_lower<Real>(covariance, level);
  Eigen::VectorX<Real> offsets(plane.nodes());
  for (Index node = 0; node < plane.nodes(); ++node) {
    offsets[node] = level.col(0).dot(residuals.col(node)) / level.squaredNorm();
    residuals.col(node) -= offsets[node] * level.col(0);
  }
  MisfitMaps<Real> maps{Eigen::MatrixX<Real>::Zero(plane.hurst.points.size(), plane.length.points.size()),
                        plane.spread(offsets / 2)};
  for (Index lag = 0; lag < lags; ++lag) maps.misfit += plane.spread(residuals.row(lag)).cwiseAbs2();
  constexpr Index fitted = 3;  // the exponent, the length and sigma
  maps.reduced_chi_square = maps.misfit.minCoeff() / static_cast<double>(lags - fitted);
  maps.log_sigma_variance = 1 / (4 * level.squaredNorm());  // the offset is twice ln sigma
  return maps;
}

/// The same under the covariance of the synthetics nearest to `around`, or their mean over all nodes.
template <class Real>
MisfitMaps<Real> chi_square_maps(const SyntheticLogs<Real>& synthetics,
                                 const Eigen::VectorX<Real>& semivariances, Index count,
                                 const std::optional<VonKarmanParameters>& around) {
  const SearchPlane<Real>& plane = synthetics.plane;
  const Index lags = semivariances.size();
  Eigen::MatrixX<Real> covariance = Eigen::MatrixX<Real>::Zero(lags, lags);
  if (around) {
    const Index row = plane.hurst.nearest_node(around->hurst);
    const Index column = plane.length.nearest_node(around->length);
    covariance = synthetics.log_covariance[row + plane.hurst.nodes.size() * column];
  } else {
    for (const auto& part : synthetics.log_covariance)
      covariance += part / static_cast<double>(plane.nodes());
  }
  // No log follows the model to a percent, and few synthetics give a covariance that is too thin.
  constexpr double model_variance = 1e-4;
  covariance.diagonal() =
      (1 + 1 / static_cast<double>(count)) * covariance.diagonal().array() + model_variance;
  MisfitMaps<Real> maps = least_squares_maps(synthetics, semivariances, covariance);
  const double reduced_chi_square = maps.reduced_chi_square;

  // A log that no pair fits has errors of its own at each lag. Without them the fit would chase its wiggles
  // and miss its level. Such a log also says less about which pair is best.
  constexpr double poor_fit = 2;  // which chance gives one log in a hundred, at 15 degrees of freedom
  for (double added = model_variance; maps.reduced_chi_square > poor_fit && added < 1; added *= 2) {
    covariance.diagonal().array() += added;
    maps = least_squares_maps(synthetics, semivariances, covariance);
  }
  maps.misfit /= std::max(1.0, maps.reduced_chi_square);
  maps.log_sigma_variance *= std::max(1.0, maps.reduced_chi_square);
  maps.reduced_chi_square = reduced_chi_square;
  return maps;
}

/// The mean over synthetics of a squared residual is that of their mean, plus their variance. Each lag is
/// weighted by the stretch that it stands for, as if all lags were there.
template <class Real>
Eigen::MatrixX<Real> mean_squared_residual(const SyntheticLogs<Real>& synthetics,
                                           const Eigen::VectorX<Real>& relative) {
  const SearchPlane<Real>& plane = synthetics.plane;
  const Eigen::VectorX<Real>& lags = synthetics.variogram.lags();
  const Index last = lags.size() - 1;
  Eigen::ArrayXX<Real> sum =
      Eigen::ArrayXX<Real>::Zero(plane.hurst.points.size(), plane.length.points.size());
  for (Index k = 0; k <= last; ++k) {
    const double width = (lags[std::min(k + 1, last)] - lags[std::max<Index>(k - 1, 0)]) / 2;
    const Eigen::ArrayXX<Real> mean = plane.spread(synthetics.log_mean_relative.row(k)).array().exp();
    const Eigen::ArrayXX<Real> variance = plane.spread(synthetics.log_scatter_relative.row(k)).array().exp();
    sum += width * ((mean - relative[k]).square() + variance);
  }
  return sum / (lags[last] - lags[0]);
}

/// The likelihood of each pair, up to a factor.
template <class Real>
Eigen::MatrixX<Real> likelihood_weights(const Eigen::MatrixX<Real>& chi_square) {
  constexpr double negligible = 60;  // a likelihood of 1e-13; most pairs lie beyond, and need no exp
  const double least = chi_square.minCoeff();
  return chi_square.unaryExpr(
      [=](double value) { return value - least > negligible ? 0 : std::exp((least - value) / 2); });
}

/// The paper's weights, which it does not spell out: 1 / misfit where a pair is accepted, or at the best pair
/// if none is.
template <class Real>
Eigen::MatrixX<Real> residual_weights(const Eigen::MatrixX<Real>& residual, double tolerance) {
  return (residual.array() <= std::max(tolerance, residual.minCoeff())).select(residual.cwiseInverse(), 0);
}

/// Length and sigma are averaged in log.
template <class Real>
VonKarmanParameters weighted_mean(const SearchPlane<Real>& plane, const Eigen::MatrixX<Real>& weights,
                                  const Eigen::MatrixX<Real>& log_sigma) {
  const double total = weights.sum();
  return {.hurst = weights.rowwise().sum().dot(plane.hurst.points) / total,
          .length = std::exp(weights.colwise().sum().dot(plane.length.points.array().log().matrix()) / total),
          .sigma = std::exp(weights.cwiseProduct(log_sigma).sum() / total)};
}

/// The chi-square above its least within which the true pair lies 95 times in 100: -2 ln 0.05.
inline constexpr double confidence_95 = 5.991;

/// The paper's misfit is blind to sigma, which then has its whole range at each accepted pair.
template <class Real>
Eigen::ArrayXX<Real> whole_slack(const Eigen::ArrayXX<bool>& accepted) {
  return accepted.select(Eigen::ArrayXX<Real>::Constant(accepted.rows(), accepted.cols(), confidence_95), -1);
}

/// What the accepted pairs span, if there are any. `slack` is the chi-square that each leaves for sigma to
/// vary by, and negative for the others. The ranges hold `estimate`, which may lie between pairs.
template <class Real>
std::optional<AcceptedRanges> accepted_ranges(const SearchPlane<Real>& plane,
                                              const Eigen::ArrayXX<Real>& slack, const MisfitMaps<Real>& maps,
                                              const VonKarmanParameters& estimate) {
  AcceptedRanges ranges{
      {estimate.hurst, estimate.hurst}, {estimate.length, estimate.length}, {estimate.sigma, estimate.sigma}};
  const auto widen = [](AcceptedRange& range, double value) {
    range.low = std::min(range.low, value);
    range.high = std::max(range.high, value);
  };
  const Index last_row = slack.rows() - 1;
  const Index last_column = slack.cols() - 1;
  bool any = false;
  for (Index j = 0; j <= last_column; ++j) {
    for (Index i = 0; i <= last_row; ++i) {
      if (slack(i, j) < 0) continue;
      any = true;
      widen(ranges.hurst, plane.hurst.points[i]);
      widen(ranges.length, plane.length.points[j]);
      const double margin = std::sqrt(slack(i, j) * maps.log_sigma_variance);
      widen(ranges.sigma, std::exp(maps.log_sigma(i, j) - margin));
      widen(ranges.sigma, std::exp(maps.log_sigma(i, j) + margin));
      // An axis of one point was fixed and not searched, and no exponent lies below 0.
      ranges.hurst.open_below |= last_row > 0 && i == 0 && plane.hurst.points[0] > 0;
      ranges.hurst.open_above |= last_row > 0 && i == last_row;
      ranges.length.open_below |= last_column > 0 && j == 0;
      ranges.length.open_above |= last_column > 0 && j == last_column;
    }
  }
  // A longer medium has more of its variance in what the trend took off, so sigma grows with the length.
  ranges.sigma.open_above = ranges.length.open_above;
  return any ? std::optional{ranges} : std::nullopt;
}

}  // namespace seisfield::detail
