#pragma once

#include <seisfield/motion/interpolation_scores.hpp>
#include <seisfield/motion/tamhidi_interpolator.hpp>

namespace seisfield {

/// The candidate for lambda with the least mean leave-one-out error at these periods (section 4.1). It costs
/// a fit for each.
template <class Real = double>
double cross_validate_lambda(const StationRecords& stations, ConstVectorRef<> candidates,
                             ConstVectorRef<> periods, TamhidiOptions options = {},
                             ExecutorRef executor = Serial{}) {
  detail::require(candidates.size() > 0, "there are no candidates for lambda");
  Eigen::VectorX<Real> errors(candidates.size());
  for (Index i = 0; i < candidates.size(); ++i) {
    options.lambda = candidates[i];
    const auto estimates = TamhidiInterpolator{stations, options, executor}.leave_one_out(executor);
    errors[i] = score_estimates(stations, estimates, periods, executor).error.mean();
  }
  Index best = 0;
  errors.minCoeff(&best);
  return candidates[best];
}

}  // namespace seisfield
