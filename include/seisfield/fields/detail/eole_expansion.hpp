// The algebra of EOLE, which knows kernels and points only through their covariances.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include <seisfield/core/detail/linear_algebra.hpp>
#include <seisfield/core/detail/packed_matrix.hpp>
#include <seisfield/core/memory.hpp>

namespace seisfield::detail {

/// The sites of an expansion. `covariances(i, values)` gives those between site i and the mesh.
struct EoleSites {
  Eigen::VectorXd variance;
  std::function<void(Index, VectorRef<>)> covariances;
};

/// Column k is phi_k / sqrt(lambda_k), for each eigenvalue of the mesh's covariance that stands above
/// rounding.
template <class = void>
Eigen::MatrixXd eole_modes(const Eigen::MatrixXd& covariance, double precision) {
  require(covariance.allFinite(), "the kernel gave a covariance that is not finite");
  const auto [values, vectors] = symmetric_eigen(covariance);
  const double largest = std::max(values[0], 0.0);
  if (values.minCoeff() < -std::sqrt(precision) * largest) {
    throw NumericalError{
        message("the kernel is not positive definite on this mesh: its eigenvalues run from ", values[0],
                " to ", values.minCoeff())};
  }
  constexpr double roundings = 16;  // an eigenvalue under so many of the largest's is noise
  const Index usable = (values.array() > roundings * precision * largest).count();
  Eigen::MatrixXd modes = vectors.leftCols(usable);
  for (Index k = 0; k < usable; ++k) modes.col(k) /= std::sqrt(values[k]);
  return modes;
}

/// Calls `visit(site, weights)` with the weight of each mode at each site, in bounded memory.
template <class Visit>
void for_each_eole_site(const Eigen::MatrixXd& modes, const EoleSites& sites, const Visit& visit) {
  constexpr Index chunk = 64;  // sites whose covariances stay in the cache together
  const PackedMatrix<double> transposed{modes.cols(), modes.rows(),
                                        [&](Index k, Index i) { return modes(i, k); }};
  for (Index first = 0; first < sites.variance.size(); first += chunk) {
    const Index count = std::min(chunk, sites.variance.size() - first);
    Eigen::MatrixXd covariances(modes.rows(), count);
    for (Index i = 0; i < count; ++i) sites.covariances(first + i, covariances.col(i));
    Eigen::MatrixXd weights(modes.cols(), count);
    transposed.multiply(covariances, weights);
    require(weights.allFinite(), "the kernel gave a covariance that is not finite");
    for (Index i = 0; i < count; ++i) visit(first + i, weights.col(i));
  }
}

/// The share of a variance that is missing. What rounding takes below zero is zero.
inline double missing_share(double kept, double variance) {
  return variance > 0 ? std::max(0.0, 1 - kept / variance) : 0;
}

/// The fewest modes that leave no site with more than `max_error` of its variance missing.
template <class = void>
Index eole_term_count(const Eigen::MatrixXd& modes, const EoleSites& sites, double max_error,
                      double precision) {
  constexpr double roundings = 1e4;  // what the modes that were dropped as noise may add up to
  const double allowed = std::max(max_error, roundings * precision);
  Index terms = 0;
  double unreachable = 0;
  for_each_eole_site(modes, sites, [&](Index site, const auto& weights) {
    double kept = 0;
    Index used = 0;
    for (; used < weights.size() && missing_share(kept, sites.variance[site]) > allowed; ++used) {
      kept += weights[used] * weights[used];
    }
    terms = std::max(terms, used);
    unreachable = std::max(unreachable, missing_share(kept, sites.variance[site]));
  });
  require(unreachable <= allowed, "max_error is ", max_error,
          ", but with all its terms this mesh leaves an error of ", unreachable,
          "; refine the mesh or allow more");
  return terms;
}

struct EoleWeights {
  Eigen::MatrixXd weights;      ///< sites x terms
  Eigen::VectorXd error;        ///< The share of each site's variance that the terms miss.
  double covariance_error = 0;  ///< A bound.
};

template <class = void>
EoleWeights eole_weights(const Eigen::MatrixXd& modes, const EoleSites& sites, bool restore_variance) {
  const Index count = sites.variance.size();
  constexpr double copies = 2;  // the weights, and the same packed
  require_memory("EOLE",
                 copies * sizeof(double) * static_cast<double>(count) * static_cast<double>(modes.cols()));
  EoleWeights result{Eigen::MatrixXd(count, modes.cols()), Eigen::VectorXd(count)};
  for_each_eole_site(modes, sites, [&](Index site, const auto& weights) {
    const double kept = weights.squaredNorm();
    result.error[site] = missing_share(kept, sites.variance[site]);
    result.weights.row(site) = weights;
    if (restore_variance && sites.variance[site] > 0) {
      require(kept > 0, "a site is out of the mesh's reach, so its variance cannot be restored");
      result.weights.row(site) *= std::sqrt(sites.variance[site] / kept);
    }
  });
  // What is lost is a covariance, so no entry exceeds its largest variance. Rescaling adds as much again.
  result.covariance_error = (restore_variance ? 2 : 1) * result.error.maxCoeff() * sites.variance.maxCoeff();
  return result;
}

}  // namespace seisfield::detail
