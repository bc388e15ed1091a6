#pragma once

#include <cmath>
#include <concepts>

#include <seisfield/core/observations.hpp>
#include <seisfield/fields/varying_marginal.hpp>

namespace seisfield {

/// Observations of the Gaussian field under a marginal: their values and errors are normal scores.
template <class P>
struct GaussianData {
  Observations<P> scores;
};

template <class P>
GaussianData(Observations<P>) -> GaussianData<P>;

namespace detail {

/// The least x >= 0 at which `too_small(x)` ends, or about `farthest` if it does not.
template <class TooSmall>
double first_not(const TooSmall& too_small) {
  constexpr double farthest = 1e12;  // scores; an error so large says nothing any more
  constexpr int halvings = 60;       // more than a double has bits
  double low = 0;
  double high = 1;
  while (high < farthest && too_small(high)) high *= 2;
  for (int halving = 0; halving < halvings; ++halving) {
    const double middle = (low + high) / 2;
    (too_small(middle) ? low : high) = middle;
  }
  return high;
}

/// The s for which the values at scores z - s and z + s lie two errors apart.
template <Marginal M>
double error_in_scores(const M& marginal, double z, double error) {
  return first_not(
      [&](double s) { return marginal.from_normal(z + s) - marginal.from_normal(z - s) < 2 * error; });
}

/// The score of a value. An inherited `to_normal` may invert only the base, so `from_normal` is searched.
template <InvertibleMarginal M>
double normal_score(const M& marginal, double value) {
  if constexpr (HasOwnToNormal<M>) {
    return marginal.to_normal(value);
  } else {
    const double z = marginal.from_normal(0) < value
                         ? first_not([&](double up) { return marginal.from_normal(up) < value; })
                         : -first_not([&](double down) { return marginal.from_normal(-down) > value; });
    constexpr double rounding = 1e-6;  // that of a marginal in floats
    const double nearest = marginal.from_normal(z);
    const double spread = marginal.from_normal(1) - marginal.from_normal(-1);
    require(std::abs(nearest - value) <= rounding * (std::abs(value) + spread), "its value is ", value,
            ", and the marginal comes no nearer than ", nearest);
    // A lognormal, say, reaches 0 only where it underflows, and is flat from there on.
    constexpr double never_drawn = 40;  // the normal density itself underflows there
    require(std::abs(z) < never_drawn || marginal.from_normal(2 * z) != nearest, "its value is ", value,
            ", which the marginal only approaches");
    return z;
  }
}

}  // namespace detail

/// The normal scores of observations. An error becomes the step in score, each way, that spans the same width
/// in value: error / deviation for a normal marginal, and asinh(error / value) in the logarithm for a
/// lognormal.
template <class P, detail::InvertibleOn<P> M>
GaussianData<P> to_gaussian(const Observations<P>& observations, const M& marginal) {
  if constexpr (std::same_as<M, ZeroMean>) return {observations};
  Eigen::VectorXd scores(observations.size());
  Eigen::VectorXd errors = observations.errors();
  for (Index i = 0; i < scores.size(); ++i) {
    try {
      const auto& local = detail::marginal_at(marginal, observations.sites()[i]);
      scores[i] =
          detail::require_finite("its normal score", detail::normal_score(local, observations.values()[i]));
      if (errors[i] > 0) errors[i] = detail::error_in_scores(local, scores[i], errors[i]);
    } catch (const InvalidArgument& error) {
      throw InvalidArgument{detail::message("observation ", i, ": ", error.what())};
    }
  }
  return {{observations.sites(), scores, errors}};
}

}  // namespace seisfield
