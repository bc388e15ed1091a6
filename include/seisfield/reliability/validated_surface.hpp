// A response surface that has passed a test on cases that it was not fitted to.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <vector>

#include <seisfield/reliability/response_surface.hpp>

namespace seisfield {

/// Cases of a model, one in each column, and its response in each.
struct ModelRuns {
  Eigen::MatrixXd design{};
  Eigen::VectorXd responses{};
};

struct ValidationOptions {
  bool logarithmic = false;  ///< Whether the surfaces were fitted to the logarithm of the response.
};

/// A model of the response itself, for `fosm` and `form`.
struct ValidatedSurface {
  ResponseSurface surface;
  bool logarithmic = false;
  double fresh_error = 0;  ///< The root mean square, in the response's unit.
  Index rejected = 0;      ///< How many candidates before it failed.

  double operator()(const Eigen::VectorXd& inputs) const {
    return logarithmic ? std::exp(surface(inputs)) : surface(inputs);
  }
};

namespace detail {

/// Infinite if the model overflows.
template <class Model>
double error_on(const Model& model, const ModelRuns& runs) {
  double sum = 0;
  for (Index j = 0; j < runs.design.cols(); ++j)
    sum += std::pow(model(runs.design.col(j)) - runs.responses[j], 2);
  if (std::isnan(sum)) return std::numeric_limits<double>::infinity();
  return std::sqrt(sum / static_cast<double>(runs.design.cols()));
}

}  // namespace detail

/// The first of the candidates, given from the richest to the plainest, that holds on `fresh` cases; nothing
/// if none does. One fails if it does worse than the plain mean of the `fitted` responses, or a quarter worse
/// than another candidate.
inline std::optional<ValidatedSurface> validated_surface(const std::vector<ResponseSurface>& candidates,
                                                         const ModelRuns& fitted, const ModelRuns& fresh,
                                                         const ValidationOptions& options = {}) {
  for (const ModelRuns* runs : {&fitted, &fresh}) detail::require_responses(runs->design, runs->responses, 0);
  constexpr double margin = 1.25;    // about the noise in the ratio of two errors over twenty cases
  constexpr double rounding = 1e-9;  // of the response, so that exact fits pass
  const double mean = fitted.responses.mean();
  const auto constant = [mean](const Eigen::VectorXd&) { return mean; };
  // A few fresh cases may lie near the mean by chance, so its error in the design counts too.
  double limit = std::max(detail::error_on(constant, fresh), detail::error_on(constant, fitted));

  std::vector<ValidatedSurface> tried;
  for (const ResponseSurface& surface : candidates) {
    tried.push_back({surface, options.logarithmic, 0, std::ssize(tried)});
    tried.back().fresh_error = detail::error_on(tried.back(), fresh);
    limit = std::min(limit, margin * tried.back().fresh_error);
  }
  for (const ValidatedSurface& candidate : tried) {
    if (candidate.fresh_error <= limit + rounding * fitted.responses.cwiseAbs().maxCoeff()) return candidate;
  }
  return std::nullopt;
}

}  // namespace seisfield
