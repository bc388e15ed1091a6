#pragma once

#include <algorithm>
#include <cmath>

#include <seisfield/reliability/design.hpp>

namespace seisfield {

/// Distances are in the space of independent standard normals.
struct FormOptions {
  double step = 1e-4;       ///< Of the central differences. A model with numerical noise needs about 0.1.
  double tolerance = 1e-5;  ///< Of the design point. Keep it above the model's noise.
  Index max_iterations = 200;
};

struct FormResult {
  double probability = 0;        ///< That the response exceeds the threshold.
  double reliability_index = 0;  ///< beta, with probability = Phi(-beta).
  Eigen::VectorXd design_point;  ///< The inputs at the nearest point that reaches the threshold.

  /// The unit vector toward exceedance, in independent normals. For independent inputs its squares are
  /// their importance factors.
  Eigen::VectorXd direction;
  Index iterations = 0;
};

/// The first-order reliability method, by the Hasofer-Lind-Rackwitz-Fiessler step with a line search. Exact
/// where the threshold is a plane in the normals; it finds one design point, and so misses any second way to
/// exceed. 2n + 1 calls or more an iteration. Throws NumericalError unless it converges.
template <ScalarModel Model, Executor E = Serial>
FormResult form(const Model& model, const RandomInputs& inputs, double threshold,
                const FormOptions& options = {}, const E& executor = E{}) {
  detail::require_finite("threshold", threshold);
  detail::require_positive("step", options.step);
  detail::require_positive("tolerance", options.tolerance);
  detail::require_positive("max_iterations", options.max_iterations);
  const auto excess = [&](const Eigen::VectorXd& normals) {
    return detail::finite_response(model, inputs.from_normals(normals)) - threshold;
  };

  Eigen::VectorXd point = Eigen::VectorXd::Zero(inputs.size());
  Eigen::VectorXd gradient(inputs.size());
  double value = excess(point);
  const auto failure = [&](const char* cause) {
    return NumericalError{
        detail::message("FORM ", cause, " at ", detail::describe_case(inputs.from_normals(point)),
                        ", where the response is ", value + threshold, " and the threshold ", threshold)};
  };
  for (Index iteration = 1; iteration <= options.max_iterations; ++iteration) {
    executor.run(inputs.size(), [&](Index i) {
      Eigen::VectorXd moved = point;
      moved[i] = point[i] + options.step;
      const double above = excess(moved);
      moved[i] = point[i] - options.step;
      gradient[i] = (above - excess(moved)) / (2 * options.step);
    });
    const double slope = gradient.norm();
    if (!(slope > 0)) throw failure("cannot reach the threshold: the response is flat");
    const Eigen::VectorXd direction = gradient / slope;
    const double index = direction.dot(point) - value / slope;
    const Eigen::VectorXd move = index * direction - point;
    if (move.norm() <= options.tolerance) {
      return {normal_cdf(-index), index, inputs.from_normals(index * direction), direction, iteration};
    }

    // With a weight above |point| / slope, the move is downhill on this merit.
    const double weight = 2 * std::max(point.norm(), std::abs(index)) / slope;
    const double merit = point.squaredNorm() / 2 + weight * std::abs(value);
    const double descent = point.dot(move) - weight * std::abs(value);
    constexpr double longest_move = 3;      // keeps the model away from absurd inputs
    constexpr double shortest_move = 1e-4;  // of the tolerance: a search that gets there has found only noise
    constexpr double enough = 0.25;         // of the descent that the slope promises (Armijo's rule)
    for (double part = std::min(1.0, longest_move / move.norm());; part /= 2) {
      if (part * move.norm() < shortest_move * options.tolerance) {
        throw failure(
            "is stuck, as the threshold is out of reach or the model is noisier than the tolerance,");
      }
      const Eigen::VectorXd trial = point + part * move;
      const double trial_value = excess(trial);
      if (trial.squaredNorm() / 2 + weight * std::abs(trial_value) <= merit + enough * part * descent) {
        point = trial;
        value = trial_value;
        break;
      }
    }
  }
  throw failure("ran out of iterations");
}

}  // namespace seisfield
