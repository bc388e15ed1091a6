// The tau and phi that go with the variants of the Vrancea correlation.
#pragma once

#include <cmath>

#include <seisfield/motion/ground_motion_model.hpp>
#include <seisfield/motion/spatial_correlation.hpp>

namespace seisfield {

/// From predictions of the geometric mean to those of HorizontalComponent::random, which scatters further
/// about the same median: phi^2 grows by 2 / (1 + component_correlation), as Craciun's eq. 1.9 implies. The
/// predictions must list their periods, as those of predict() do.
inline Predictions for_random_component(Predictions predictions) {
  detail::require_size("the predictions' list of periods", std::ssize(predictions.periods),
                       predictions.phi.cols());
  for (Index p = 0; p < predictions.phi.cols(); ++p)
    predictions.phi.col(p) /= std::sqrt(random_component_correlation(1, predictions.periods[p]));
  return predictions;
}

/// For a correlation of total residuals, such as VranceaFit::total, which holds the between-event term
/// already: phi becomes the total deviation, and tau 0.
inline Predictions for_total_correlation(Predictions predictions) {
  Eigen::MatrixXd &tau = predictions.tau, &phi = predictions.phi;
  detail::require(tau.rows() == phi.rows() && tau.cols() == phi.cols(), "tau and phi must have one shape");
  for (Index i = 0; i < phi.size(); ++i) phi(i) = std::sqrt(phi(i) * phi(i) + tau(i) * tau(i));
  tau.setZero();
  return predictions;
}

}  // namespace seisfield
