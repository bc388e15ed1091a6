// The scale on which values are Gaussian, and the way back from what is kriged there.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include <seisfield/fields/kriging_result.hpp>
#include <seisfield/fields/normal_score.hpp>
#include <seisfield/fields/varying_marginal.hpp>

namespace seisfield {

/// A marginal chosen at run time: mean + deviation z is the value, its logarithm, or its normal score. Until
/// with_moments(), to_normal() is just that transform.
class GaussianScale {
 public:
  /// The values themselves.
  GaussianScale() = default;

  explicit GaussianScale(NormalScore scores) : scores_{std::move(scores)} {}

  static GaussianScale logarithm() {
    GaussianScale scale;
    scale.logarithmic_ = true;
    return scale;
  }

  /// The same transform, with this mean and deviation of the transformed values.
  [[nodiscard]] GaussianScale with_moments(Normal::Moments moments) const {
    GaussianScale scale = *this;
    scale.normal_ = Normal{moments};
    return scale;
  }

  /// Values above `start` bend toward `limit`, and never pass it.
  struct Ceiling {
    double start = 0;
    double limit = 0;
  };

  /// The same logarithm, with a shorter upper tail. Nothing changes up to the ceiling's start.
  [[nodiscard]] GaussianScale with_ceiling(Ceiling ceiling) const {
    detail::require(logarithmic_, "only a logarithmic scale takes a ceiling");
    detail::require(ceiling.start > 0 && ceiling.limit > ceiling.start && std::isfinite(ceiling.limit),
                    "a ceiling runs from ", ceiling.start, " to ", ceiling.limit,
                    "; it needs 0 < start < limit");
    GaussianScale scale = *this;
    scale.bend_ = std::log(ceiling.start);
    scale.room_ = std::log(ceiling.limit / ceiling.start);
    return scale;
  }

  [[nodiscard]] std::optional<Ceiling> ceiling() const {
    if (room_ == 0) return std::nullopt;
    return Ceiling{std::exp(bend_), std::exp(bend_ + room_)};
  }

  [[nodiscard]] bool is_logarithmic() const { return logarithmic_; }
  [[nodiscard]] bool is_linear() const { return !logarithmic_ && !scores_; }
  [[nodiscard]] Normal transformed() const { return normal_; }

  [[nodiscard]] double from_normal(double z) const {
    const double x = normal_.from_normal(z);
    if (scores_) return scores_->from_normal(x);
    if (!logarithmic_) return x;
    return std::exp(x > bend_ ? bend_ - room_ * std::expm1((bend_ - x) / room_) : x);
  }

  [[nodiscard]] double to_normal(double value) const {
    if (scores_) return normal_.to_normal(scores_->to_normal(value));
    if (!logarithmic_) return normal_.to_normal(value);
    const double x = std::log(detail::require_positive("a lognormal value", value));
    detail::require(x < bend_ + room_, "a value is ", value, "; it must lie under the ceiling");
    return normal_.to_normal(x > bend_ ? bend_ - room_ * std::log1p((bend_ - x) / room_) : x);
  }

 private:
  bool logarithmic_ = false;
  double bend_ = INFINITY, room_ = 0;  // the ceiling, in logarithms
  std::optional<NormalScore> scores_;
  Normal normal_{Normal::Moments{}};
};

namespace detail {

/// The mean and variance of the value, where its score is normal with these.
template <Marginal M>
std::pair<double, double> value_moments(const M& marginal, double mean, double variance) {
  // The trapezoid rule on a normal density is exact to rounding for a smooth marginal, and fine steps take
  // care of an empirical one's kinks. Beyond 6 deviations lies 2e-9 of the probability.
  constexpr int steps_per_deviation = 20, last_step = 6 * steps_per_deviation;
  const double median = marginal.from_normal(mean), deviation = std::sqrt(variance);
  if (variance == 0) return {median, 0};
  double weights = 0, sum = 0, squares = 0;
  for (int step = -last_step; step <= last_step; ++step) {
    const double z = step / double{steps_per_deviation}, weight = std::exp(-z * z / 2);
    const double excess = marginal.from_normal(mean + deviation * z) - median;
    weights += weight;
    sum += weight * excess;
    squares += weight * excess * excess;
  }
  return {median + sum / weights, std::max(0.0, squares / weights - std::pow(sum / weights, 2))};
}

// Closed forms. A type derived from one of these matches the template better, and so is taken at its word.

inline std::pair<double, double> value_moments(const Normal& marginal, double mean, double variance) {
  return {marginal.from_normal(mean), marginal.deviation() * marginal.deviation() * variance};
}

inline std::pair<double, double> lognormal_moments(double median, double log_variance) {
  const double mean = median * std::exp(log_variance / 2);
  return {mean, std::expm1(log_variance) * mean * mean};
}

inline std::pair<double, double> value_moments(const LogNormal& marginal, double mean, double variance) {
  return lognormal_moments(marginal.from_normal(mean), std::pow(marginal.log_deviation(), 2) * variance);
}

inline std::pair<double, double> value_moments(const GaussianScale& scale, double mean, double variance) {
  const auto transformed = value_moments(scale.transformed(), mean, variance);
  if (scale.is_linear()) return transformed;
  if (scale.is_logarithmic() && !scale.ceiling())
    return lognormal_moments(scale.from_normal(mean), transformed.second);
  return value_moments<GaussianScale>(scale, mean, variance);
}

}  // namespace detail

/// From kriged normal scores to the mean and variance of the values, under any marginal. `jitter` and
/// `misfit` stay in scores.
template <class M>
  requires(Marginal<M> || detail::SiteMarginals<M>)
KrigingEstimate back_transformed(KrigingEstimate scores, const M& marginal) {
  if constexpr (!Marginal<M>)
    detail::require_size("the list of marginals", marginal.size(), scores.mean.size());
  detail::require_size("the variances", scores.variance.size(), scores.mean.size());
  for (Index i = 0; i < scores.mean.size(); ++i) {
    const auto [mean, variance] =
        detail::value_moments(detail::marginal_of_site(marginal, i), scores.mean[i],
                              detail::require_non_negative("a kriged variance", scores.variance[i]));
    scores.mean[i] = detail::require_finite("the kriged mean", mean);
    scores.variance[i] = detail::require_finite("the kriged variance", variance);
  }
  return scores;
}

/// The same under a marginal that varies, for scores that were kriged at these sites.
template <class M, Sites S>
KrigingEstimate back_transformed(KrigingEstimate scores, const M& marginal, const S& sites) {
  return back_transformed(std::move(scores), detail::placed_marginal(marginal, sites));
}

}  // namespace seisfield
