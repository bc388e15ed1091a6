// What invert_sonic_logs finds.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include <seisfield/core/error.hpp>
#include <seisfield/estimation/variogram.hpp>
#include <seisfield/velocity/detail/synthetic_logs.hpp>
#include <seisfield/velocity/sonic_search.hpp>

namespace seisfield {

/// What one log says by itself. Maps are hurst x length.
struct SonicLogFit {
  /// The mean over the search, weighted by how well each pair fits.
  VonKarmanParameters estimate;
  Eigen::MatrixXd misfit;
  /// For mean_synthetic, the 95% confidence region.
  Eigen::ArrayXX<bool> accepted;
  /// About 1 for a Gaussian von Karman log, and more for one that no pair fits.
  double reduced_chi_square = 0;
  /// As given or found, in whole samples, m.
  double tool_span = 0;

  Variogram variogram;     ///< Of the fluctuation profile, as it was compared.
  double variance = 0;     ///< Of the fluctuation profile.
  Eigen::VectorXd fitted;  ///< The semivariances that synthetics have at `estimate`.
  std::shared_ptr<const detail::SyntheticLogs<double>> synthetics;  ///< For the library's own use.

  /// What `accepted` spans; absent if the log accepts no pair.
  std::optional<AcceptedRanges> ranges{};

  /// The synthetics' mean of semivariance / variance for a pair within the search (the paper's figure 5).
  template <class Real = double>
  [[nodiscard]] Eigen::VectorX<Real> relative_synthetic(double hurst, double length) const {
    detail::require(synthetics != nullptr, "this fit was not made by invert_sonic_logs");
    const detail::SyntheticLogs<Real>& made = *synthetics;
    const auto require_searched = [](const char* name, double value, const Eigen::VectorX<Real>& points) {
      constexpr double rounding = 1e-9;  // by which a mean of the points may pass their ends
      detail::require_within(name, value, points.minCoeff() - rounding, points.maxCoeff() + rounding);
    };
    require_searched("hurst", hurst, made.plane.hurst.points);
    require_searched("length", length, made.plane.length.points);
    return made.plane.at(made.log_mean_relative, hurst, length).array().exp();
  }
};

/// A statistic over logs, with its 95% interval from resampling them.
struct VonKarmanInterval {
  VonKarmanParameters value, low, high;
};

struct SonicInversion {
  Eigen::VectorXd hurst;   ///< The rows of each map.
  Eigen::VectorXd length;  ///< Its columns, m.
  std::vector<SonicLogFit> logs;

  /// From all logs. mean_synthetic fits them together, and savran_olsen averages their estimates.
  VonKarmanParameters estimate;
  /// The share of the logs that accept each pair (the paper's figure 4).
  Eigen::MatrixXd acceptance;

  /// With two logs or more: `estimate`, and the mean and standard deviation of the logs' own estimates.
  std::optional<VonKarmanInterval> interval, mean, deviation;

  /// For mean_synthetic, the chi-square that one pair for all logs adds to a pair for each, over its degrees
  /// of freedom. Up to about 1 for logs of one medium; far more means that `estimate` is a compromise.
  double disagreement = 0;

  /// The largest relative error that interpolation made in a mean semivariance, where it was checked.
  double interpolation_error = 0;

  /// The accepted range of `estimate`. Look at is_open() before using that. For mean_synthetic it spans the
  /// joint 95% confidence region, widened by any disagreement. For savran_olsen it spans the pairs that half
  /// of the logs accept, and is absent if there are none.
  std::optional<AcceptedRanges> ranges{};
};

}  // namespace seisfield
