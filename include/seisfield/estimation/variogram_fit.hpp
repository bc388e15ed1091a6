// Weighted least-squares fits of a kernel to an empirical variogram.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <utility>

#include <seisfield/core/detail/minimize.hpp>
#include <seisfield/estimation/kernel_fit.hpp>
#include <seisfield/estimation/variogram.hpp>

namespace seisfield {

/// The weight of each lag's squared residual.
enum class LagWeights {
  pairs_over_lag_squared,  ///< Favours the short lags, which decide kriging. gstat's default.
  pairs,
  equal,
  pairs_over_model_squared  ///< Cressie (1985), by reweighting until the fit stands still.
};

struct VariogramFitOptions {
  FitParameters parameters{};  ///< The search for a length ends at 10^6 times the last lag unless told.
  LagWeights weights = LagWeights::pairs_over_lag_squared;

  /// Compare each bin with its expected value over all its distances, not with the model at its mean lag.
  /// A moving window is always compared with its expected value.
  bool within_bins = false;
};

template <FittableKernel K>
struct VariogramFit : KernelFit<K> {
  double misfit = 0;         ///< The weighted sum of squared residuals.
  Eigen::VectorXd fitted{};  ///< What each semivariance was compared with.
};

namespace detail {

inline void require_valid_variogram(const Variogram& variogram) {
  require_size("the variogram's pairs", variogram.pairs.size(), variogram.size());
  require_size("the variogram's semivariances", variogram.semivariances.size(), variogram.size());
  for (Index i = 0; i < variogram.size(); ++i) {
    require_positive("a variogram's lag", variogram.lags[i]);
    require_positive("a variogram's count of pairs", variogram.pairs[i]);
    require_non_negative("a semivariance", variogram.semivariances[i]);
  }
}

/// Nugget and sill enter linearly, so only length and shape are searched, each by a scan and Brent's method.
class VariogramFitter {
 public:
  using Curve = std::function<double(double)>;
  using Family = std::function<Curve(double length, double shape)>;

  struct Trial : FittedParameters {
    double misfit = std::numeric_limits<double>::infinity();
  };

  VariogramFitter(const Variogram& variogram, const VariogramFitOptions& options, Family family,
                  bool has_shape)
      : variogram_{variogram},
        given_{options.parameters},
        family_{std::move(family)},
        has_shape_{has_shape},
        response_{variogram.lags, variogram.design, options.within_bins},
        target_{variogram.semivariances},
        weights_{variogram.pairs} {
    require_valid_variogram(variogram);
    require_valid_parameters(given_, has_shape);
    const int unknowns = free_parameters(given_, has_shape);
    require(variogram.size() >= std::max(unknowns, 1), "the variogram has ", variogram.size(),
            " lags with pairs; this fit needs at least ", std::max(unknowns, 1));
    flat_ = response_([](double /*distance*/) { return 1.0; });
    if (options.weights == LagWeights::equal) weights_.setOnes();
    if (options.weights == LagWeights::pairs_over_lag_squared)
      weights_.array() /= variogram.lags.array().square();

    // Weights that depend on the model, and an estimator that is not linear in it, are settled by iteration.
    const bool reweigh = options.weights == LagWeights::pairs_over_model_squared;
    for (int pass = 0;; ++pass) {
      best = search();
      const Curve curve = family_(best.length, best.shape.value_or(0));
      const Eigen::VectorXd before =
          std::exchange(fitted, response_([&](double h) { return best.nugget + best.sill * curve(h); }));
      if ((!reweigh && response_.linear()) || !(fitted.minCoeff() > 0)) break;
      if (reweigh) weights_ = variogram.pairs.array() / fitted.array().square();
      target_ = variogram.semivariances - (fitted - best.nugget * flat_ - best.sill * response_(curve));
      best.converged = pass > 0 && (fitted - before).norm() <= standstill * fitted.norm();
      if (best.converged || pass == most_passes) break;
    }
    best.misfit = weights_.dot((variogram.semivariances - fitted).cwiseAbs2());
  }

  Trial best;
  Eigen::VectorXd fitted;

 private:
  static constexpr double standstill = 1e-6;  // of the fitted curve, between passes
  static constexpr int most_passes = 40;      // reweighting that has not settled by then cycles
  static constexpr double tie = 1e-12;        // misfits this close differ by rounding

  // The length is scanned from where no lag keeps any correlation, to where the model is a straight rise.
  static constexpr double below_first_lag = 100, beyond_last_lag = 1e6;
  static constexpr double remote_length = 1e4, remote_rise = 1e-5;  // in last lags, and of the sill
  static constexpr int fine_scan = 16, coarse_scan = 3;  // lengths a decade: for the answer, and for a shape
  static constexpr int shape_trials = 13, shape_bits = 22;

  /// The best nugget and sill, both >= 0. On a tie the simpler model wins.
  [[nodiscard]] Trial solve(double length, double shape) const {
    const Eigen::VectorXd rise = response_(family_(length, shape));
    const auto dot = [&](const Eigen::VectorXd& a, const Eigen::VectorXd& b) {
      return weights_.dot(a.cwiseProduct(b));
    };
    const auto slope = [&](const Eigen::VectorXd& x, const Eigen::VectorXd& y) {
      return dot(x, x) > 0 ? std::max(dot(x, y) / dot(x, x), 0.0) : 0;
    };
    Trial trial;
    const double rounding = tie * tie * dot(target_, target_);
    const auto offer = [&](double nugget, double sill) {
      const Eigen::VectorXd residual = target_ - nugget * flat_ - sill * rise;
      const double misfit = dot(residual, residual);
      if (nugget >= 0 && misfit + rounding < trial.misfit * (1 - tie))
        trial = {{nugget, sill, length}, misfit};
    };
    if (given_.sill) {
      offer(given_.nugget.value_or(slope(flat_, target_ - *given_.sill * rise)), *given_.sill);
    } else if (given_.nugget) {
      offer(*given_.nugget, slope(rise, target_ - *given_.nugget * flat_));
    } else {
      const double level = slope(flat_, target_), mean_rise = slope(flat_, rise);
      offer(level, 0);
      offer(0, slope(rise, target_));
      const double sill = slope(rise - mean_rise * flat_, target_ - level * flat_);
      offer(level - sill * mean_rise, sill);
    }
    if (has_shape_) trial.shape = shape;
    return trial;
  }

  [[nodiscard]] Trial search_length(double shape, int trials_per_decade) const {
    const double last = variogram_.lags.maxCoeff();
    double length = given_.length.value_or(0);
    bool unbounded = false;
    if (!given_.length) {
      const double high = given_.max_length.value_or(beyond_last_lag * last);
      const double low = std::min(variogram_.lags.minCoeff(), high) / below_first_lag;
      const ScalarMinimum found = minimize_scalar(
          [&](double a) { return solve(a, shape).misfit; },
          {low, high, 2 + static_cast<int>(trials_per_decade * std::log10(high / low)), true});
      length = found.argument;
      // So far short of the sill, it is rounding that picks the length.
      const bool remote = length > remote_length * last || family_(length, shape)(last) < remote_rise;
      unbounded = found.at_high || (remote && !given_.sill);
    }
    Trial trial = solve(length, shape);
    const Curve curve = family_(length, shape);
    judge_fit(trial, given_, unbounded, curve(variogram_.lags.minCoeff()), curve(last));
    return trial;
  }

  [[nodiscard]] Trial search() const {
    if (!has_shape_ || given_.shape) return search_length(given_.shape.value_or(0), fine_scan);
    const auto misfit = [&](double shape) { return search_length(shape, coarse_scan).misfit; };
    const ScalarMinimum found =
        minimize_scalar(misfit, {given_.min_shape, given_.max_shape, shape_trials, true, shape_bits});
    return search_length(found.argument, fine_scan);
  }

  const Variogram& variogram_;
  FitParameters given_;
  Family family_;
  bool has_shape_;
  VariogramResponse response_;
  Eigen::VectorXd target_, weights_, flat_;
};

}  // namespace detail

/// The global minimum of the weighted misfit, with nugget and sill >= 0, and no starting values:
/// `fit_variogram<VonKarman<>>(variogram, {.parameters = {.nugget = 0}})`. Look at `status`.
template <FittableKernel K>
VariogramFit<K> fit_variogram(const Variogram& variogram, const VariogramFitOptions& options = {}) {
  const auto family = [](double length, double shape) -> detail::VariogramFitter::Curve {
    return
        [kernel = detail::unit_kernel_of_fit<K>(length, shape)](double h) { return semivariance(kernel, h); };
  };
  const detail::VariogramFitter fitter{variogram, options, family, detail::has_shape_parameter<K>};
  return {{fitter.best}, fitter.best.misfit, fitter.fitted};
}

}  // namespace seisfield
