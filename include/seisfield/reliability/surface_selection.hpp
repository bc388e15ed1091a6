#pragma once

#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include <seisfield/reliability/detail/term_search.hpp>
#include <seisfield/reliability/response_surface.hpp>

namespace seisfield {

/// The terms of a pool that a design can determine, in order. A term is left out if, in the design's cases,
/// it is so nearly a combination of the terms kept before it that a fit would swing widely between those
/// cases.
inline Terms determined_terms(const Terms& pool, const Eigen::MatrixXd& design) {
  const Eigen::VectorXd none = Eigen::VectorXd::Zero(design.cols());
  detail::require_responses(design, none, std::ssize(pool));
  return detail::TermSearch{pool, design, none}.all().of(pool);
}

/// Of several lists of terms that the design can determine, the one with the least leave-one-out error; the
/// first, on a tie. R^2 would always prefer the longest.
inline ResponseSurface best_surface(const std::vector<Terms>& candidates, const Eigen::MatrixXd& design,
                                    const Eigen::VectorXd& responses) {
  std::optional<ResponseSurface> best;
  for (const Terms& terms : candidates) {
    ResponseSurface surface{terms, design, responses};
    if (determined_terms(terms, design).size() < terms.size()) continue;
    if (!best || surface.leave_one_out_error() < best->leave_one_out_error()) best = std::move(surface);
  }
  detail::require(best && std::isfinite(best->leave_one_out_error()),
                  "no candidate is determined by the design, with a leave-one-out error to be judged by; add "
                  "cases, or drop terms");
  return *std::move(best);
}

/// Chooses terms from a pool by leave-one-out error, stepwise from none and from all, among sets of terms
/// that the design can determine. The error that it reaches is optimistic, having been minimized: pass the
/// result to validated_surface.
inline ResponseSurface stepwise_surface(const Terms& pool, const Eigen::MatrixXd& design,
                                        const Eigen::VectorXd& responses) {
  detail::require_responses(design, responses, std::ssize(pool));
  const detail::TermSearch search{pool, design, responses};
  const auto grown = search.descend(false);
  const auto pruned = search.descend(true);
  return {(pruned.score < grown.score ? pruned : grown).of(pool), design, responses};
}

}  // namespace seisfield
