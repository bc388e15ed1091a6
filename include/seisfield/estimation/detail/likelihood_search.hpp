// Maximizes a GaussianLikelihood over the parameters of a kernel.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <numbers>
#include <utility>
#include <vector>

#include <seisfield/core/detail/minimize.hpp>
#include <seisfield/core/executor.hpp>
#include <seisfield/estimation/detail/gaussian_likelihood.hpp>
#include <seisfield/estimation/kernel_fit.hpp>

namespace seisfield::detail {

/// A kernel of variance 1 without its type.
struct ErasedCorrelation {
  std::function<void(VectorRef<>)> correlations;
  std::function<double(double)> semivariance;
};

/// Data fix the semivariance at their own spacing far better than sill or length, which trade off along a
/// ridge. So the search runs over that semivariance, the nugget's share of it, ln length and ln shape. The
/// trend has a closed form, and so has the semivariance unless something else fixes the scale.
template <class = void>
class LikelihoodSearch {
 public:
  struct Problem {
    std::function<ErasedCorrelation(double length, double shape)> family;
    ExecutorRef executor;
    FitParameters given;
    bool has_shape = false, restricted = false;
    double shortest = 0, spacing = 0, extent = 0;  ///< m. The spacing is the median distance to a neighbour.
  };

  struct Trial : FittedParameters {
    double log_likelihood = std::numeric_limits<double>::quiet_NaN();
    Eigen::VectorXd coefficients{};
  };

  LikelihoodSearch(const GaussianLikelihood<>& likelihood, Problem problem)
      : likelihood_{likelihood}, problem_{std::move(problem)} {
    const OrderedSample& sample = likelihood.sample();
    const FitParameters& given = problem_.given;
    variance_ = variance_about_trend(sample.columns);
    require(variance_ > 0 || (given.sill && given.nugget),
            "the values do not vary about their mean or drift, so no sill or nugget can be fitted");
    require(given.sill.value_or(1) + given.nugget.value_or(1) > 0,
            "sill and nugget are both 0; one must be > 0");
    if (const Index terms = sample.columns.cols() - 1; terms > 0) {  // so that the drift's units drop out
      Eigen::MatrixXd normal(terms, terms);
      multiply_transposed(sample.columns.leftCols(terms), sample.columns.leftCols(terms), normal);
      require(cholesky_in_place(normal), "the columns of the drift depend on one another");
      trend_log_determinant_ = log_determinant_of(normal);
    }
    profiled_ = !given.sill && given.nugget.value_or(0) == 0 && sample.error_variances.isZero(0);
  }

  [[nodiscard]] Trial maximize() const {
    const auto misfit = [&](const Eigen::VectorXd& x) { return -evaluate(x).log_likelihood; };
    const BoxSearch search = box();
    BoxMinimum best = descend(misfit, search);
    // A small sample may fit a short length without a nugget about as well as a long one with it.
    constexpr Index small_sample = 200;
    constexpr double little_nugget = 0.02, mostly_nugget = 0.95;
    for (const double start : {little_nugget, mostly_nugget}) {
      if (likelihood_.sample().columns.rows() > small_sample || problem_.given.nugget ||
          problem_.given.length)
        break;
      BoxSearch other = search;
      other.start[share] = start;
      if (BoxMinimum found = descend(misfit, other); found.value < best.value) best = std::move(found);
    }

    // A sill that the data cannot tell from a nugget is one.
    if (!problem_.given.sill && !problem_.given.nugget) {
      Eigen::VectorXd noise = best.argument;
      noise[share] = 1;
      if (misfit(noise) <= best.value + 2 * search.value_tolerance) best.argument = noise;
    }
    Trial trial = evaluate(best.argument);
    const bool unbounded = !problem_.given.length && best.argument[length] == search.high[length];
    const auto fraction = problem_.family(trial.length, trial.shape.value_or(0)).semivariance;
    judge_fit(trial, problem_.given, unbounded, fraction(problem_.shortest), fraction(problem_.extent));
    trial.converged = best.converged;
    return trial;
  }

 private:
  static constexpr Index length = 0, shape = 1, share = 2, level = 3;

  // The level is ln(semivariance at the spacing / variance): from a field smooth to rounding, to pure noise
  // with room to spare.
  static constexpr double lowest_level = -25, usual_level = -1, highest_level = 5;
  static constexpr double usual_shape = 0.4, usual_share = 0.3;  // starts, typical of Vs30
  static constexpr double far_beyond = 100;                      // extents: such a length is a straight rise
  static constexpr double far_within = 30;    // at spacing / 30 no kernel has any correlation left
  static constexpr double widest_nugget = 4;  // variances, where the sill is given

  /// The likelihood of a kernel with a kink has several peaks, so the length is scanned first.
  [[nodiscard]] BoxMinimum descend(const DownhillSimplex::Objective& misfit, BoxSearch search) const {
    const auto along_length = [&](double log_length) {
      search.start[length] = log_length;
      return misfit(search.start);
    };
    const int trials = problem_.has_shape ? 7 : 25;  // shaped kernels are costly, and have no kink
    constexpr int bits = 6;                          // the simplex does the rest
    search.start[length] =
        minimize_scalar(along_length, {search.low[length], search.high[length], trials, false, bits})
            .argument;
    return minimize_in_box(misfit, search);
  }

  /// By ordinary least squares, and 0 if it is only rounding.
  static double variance_about_trend(const Eigen::MatrixXd& columns) {
    const Index terms = columns.cols() - 1;
    Eigen::VectorXd residual = columns.col(terms);
    const double total = require_finite("the values' sum of squares", residual.squaredNorm());
    if (terms > 0) {
      const Eigen::MatrixXd slopes = least_squares(columns.leftCols(terms), residual).solution;
      for (Index k = 0; k < terms; ++k) residual -= slopes(k) * columns.col(k);
    }
    const double squares = residual.squaredNorm();
    constexpr double rounding = 1e-14;
    return squares > rounding * total ? squares / static_cast<double>(columns.rows()) : 0;
  }

  [[nodiscard]] BoxSearch box() const {
    const FitParameters& given = problem_.given;
    // The approximate likelihood errs by more than 3e-3 itself, so a finer search would gain nothing.
    BoxSearch search{.low = Eigen::Vector4d::Zero(),
                     .high = Eigen::Vector4d::Zero(),
                     .start = Eigen::Vector4d::Zero(),
                     .tolerance = 1e-6,
                     .value_tolerance = likelihood_.exact() ? 1e-4 : 3e-3,
                     .first_step = 0.1,
                     .max_evaluations = 1'500};
    const auto vary = [&](Index i, double low, double start, double high) {
      search.low[i] = low;
      search.high[i] = high;
      search.start[i] = std::clamp(start, low, high);
    };
    const double longest = given.max_length.value_or(far_beyond * problem_.extent);
    if (!given.length)
      vary(length, std::log(std::min(problem_.spacing, longest) / far_within), 0, std::log(longest));
    if (problem_.has_shape && !given.shape)
      vary(shape, std::log(given.min_shape), std::log(usual_shape), std::log(given.max_shape));
    if (!given.nugget) vary(share, 0, usual_share, 1);
    if (!given.sill && !profiled_) vary(level, lowest_level, usual_level, highest_level);
    return search;
  }

  [[nodiscard]] Trial evaluate(const Eigen::VectorXd& x) const {
    const FitParameters& given = problem_.given;
    Trial trial;
    trial.length = given.length.value_or(std::exp(x[length]));
    if (problem_.has_shape)
      trial.shape = given.shape.value_or(std::clamp(std::exp(x[shape]), given.min_shape, given.max_shape));
    const ErasedCorrelation kernel = problem_.family(trial.length, trial.shape.value_or(0));
    const bool only_nugget = x[level] == lowest_level && given.nugget.value_or(0) > 0;
    const double semivariance = only_nugget ? 0 : variance_ * std::exp(x[level]);
    trial.sill = given.sill.value_or(semivariance * (1 - x[share]) / kernel.semivariance(problem_.spacing));
    trial.nugget = given.nugget.value_or(given.sill ? widest_nugget * variance_ * x[share] * x[share]
                                                    : semivariance * x[share]);

    std::vector<LikelihoodSums> parts(likelihood_.parts());
    const GaussianLikelihood<>::Model model{kernel.correlations, trial.sill, trial.nugget};
    problem_.executor.run(likelihood_.parts(),
                          [&](Index part) { parts[part] = likelihood_.sums(part, model); });
    auto& [log_determinant, products] = parts[0];
    for (std::size_t part = 1; part < parts.size(); ++part) {
      log_determinant += parts[part].log_determinant;
      products += parts[part].products;
    }

    const Index terms = products.rows() - 1;
    auto normal = products.topLeftCorner(terms, terms);
    if (!std::isfinite(log_determinant) || (terms > 0 && !cholesky_in_place(normal))) return trial;
    trial.coefficients = products.col(terms).head(terms);
    if (terms > 0) solve_lower(normal, trial.coefficients);
    const double squares = products(terms, terms) - trial.coefficients.squaredNorm();  // about the best trend
    if (terms > 0) solve_lower_transposed(normal, trial.coefficients);
    if (problem_.restricted) log_determinant += log_determinant_of(normal) - trend_log_determinant_;
    const auto freedom =
        static_cast<double>(likelihood_.sample().columns.rows() - (problem_.restricted ? terms : 0));
    const double scale = profiled_ ? squares / freedom : 1;
    trial.sill *= scale;
    trial.nugget *= scale;
    trial.log_likelihood =
        -(freedom * std::log(2 * std::numbers::pi * scale) + log_determinant + squares / scale) / 2;
    return trial;
  }

  const GaussianLikelihood<>& likelihood_;
  Problem problem_;
  double variance_ = 0, trend_log_determinant_ = 0;
  bool profiled_ = false;
};

}  // namespace seisfield::detail
