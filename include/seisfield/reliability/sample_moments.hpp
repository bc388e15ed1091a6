#pragma once

#include <cmath>

#include <seisfield/core/error.hpp>
#include <seisfield/core/types.hpp>

namespace seisfield {

/// What Monte Carlo gives in place of FOSM's two moments, each with its standard error.
struct SampleMoments {
  double mean = 0;
  double deviation = 0;  ///< With the divisor count - 1.
  double mean_error = 0;
  double deviation_error = 0;  ///< From the sample's kurtosis, so it does not assume a normal response.
};

/// Of at least two independent responses.
inline SampleMoments sample_moments(const Eigen::VectorXd& responses) {
  detail::require(responses.size() >= 2, "a deviation needs at least 2 responses, and has ",
                  responses.size());
  detail::require_all_finite("responses", responses);
  const auto count = static_cast<double>(responses.size());
  const double mean = responses.mean();
  double squares = 0, kurtosis = 0;
  for (const double response : responses) squares += std::pow(response - mean, 2);
  const double deviation = std::sqrt(squares / (count - 1));
  if (deviation == 0) return {.mean = mean};
  for (const double response : responses) kurtosis += std::pow((response - mean) / deviation, 4) / count;
  return {mean, deviation, deviation / std::sqrt(count),
          deviation * std::sqrt((kurtosis - (count - 3) / (count - 1)) / (4 * count))};
}

}  // namespace seisfield
