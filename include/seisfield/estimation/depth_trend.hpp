// The mean and deviation of a property by depth, from soundings.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>
#include <vector>

#include <seisfield/core/error.hpp>
#include <seisfield/core/types.hpp>

namespace seisfield {

/// Linear between equally spaced depths, and constant beyond the first and the last.
struct DepthTrend {
  double top = 0, bottom = 0;  ///< m
  Eigen::VectorXd means{}, deviations{};

  /// The deviations of the Gaussian windows that smoothed them, m. Infinite for a line and for a constant.
  double mean_window = HUGE_VAL, deviation_window = HUGE_VAL;

  [[nodiscard]] double mean(double depth) const { return at(means, depth); }
  [[nodiscard]] double deviation(double depth) const { return at(deviations, depth); }

 private:
  [[nodiscard]] double at(const Eigen::VectorXd& values, double depth) const {
    detail::require(values.size() > 0 && !std::isnan(depth),
                    "a trend needs values, and a depth that is a number");
    if (values.size() == 1 || depth <= top) return values[0];
    const double place =
        std::min(1.0, (depth - top) / (bottom - top)) * static_cast<double>(values.size() - 1);
    const Index above = std::min(static_cast<Index>(place), values.size() - 2);
    return std::lerp(values[above], values[above + 1], place - static_cast<double>(above));
  }
};

namespace detail {

/// Readings gathered by depth and by fold. A fold is some whole soundings.
template <class = void>
class DepthSmoother {
 public:
  static constexpr Index knots = 101;

  DepthSmoother(const Eigen::VectorXd& depths, const std::vector<Index>& soundings)
      : top_{depths.minCoeff()}, bottom_{depths.maxCoeff()} {
    constexpr Index most_folds = 10;
    std::map<Index, Index> folds;
    for (Index i = 0; i < depths.size(); ++i) {
      places_.push_back(bottom_ > top_ ? (depths[i] - top_) / (bottom_ - top_) * (knots - 1) : 0);
      folds_.push_back(folds.emplace(soundings[i], std::ssize(folds) % most_folds).first->second);
    }
    fold_count_ = std::min(std::ssize(folds), most_folds);
  }

  [[nodiscard]] DepthTrend fit(const Eigen::VectorXd& values) const {
    const Smooth mean = chosen(
        values, true, [](double value, double estimate) { return (value - estimate) * (value - estimate); });
    // Residuals from the other soundings, so that the deviation includes the trend's own error.
    const Eigen::VectorXd squares = (values - mean.held_out).cwiseAbs2();
    constexpr double rounding = 1e-24, least_share = 1e-3;  // of the variance, where all soundings agree
    require(squares.mean() > rounding * values.cwiseAbs2().mean(),
            "the values do not vary about their trend");
    const double least = least_share * squares.mean();
    const Smooth variance = chosen(squares, false, [=](double square, double estimate) {
      return square / std::max(estimate, least) + std::log(std::max(estimate, least));
    });
    const auto metres = [&](double window) {
      return std::isinf(window) ? window : window * (bottom_ - top_) / (knots - 1);
    };
    const Index kept = bottom_ > top_ ? knots : 1;
    return {top_,
            bottom_,
            mean.at_knots.head(kept),
            variance.at_knots.head(kept).cwiseMax(least).cwiseSqrt(),
            metres(mean.window),
            metres(variance.window)};
  }

 private:
  struct Smooth {
    double window = HUGE_VAL;  // in knots
    Eigen::VectorXd at_knots{}, held_out{};
  };

  /// Of 1, z, z^2, v and z v, for each knot.
  using Sums = std::vector<std::array<double, 5>>;

  [[nodiscard]] Sums sums_without(Index fold, const Eigen::VectorXd& values) const {
    Sums sums(knots);
    for (Index i = 0; i < values.size(); ++i) {
      if (folds_[i] == fold) continue;
      const double z = places_[i];
      const std::array terms{1.0, z, z * z, values[i], z * values[i]};
      for (std::size_t t = 0; t < terms.size(); ++t) sums[std::lround(z)][t] += terms[t];
    }
    return sums;
  }

  /// A weighted line or mean about each knot.
  static Eigen::VectorXd smoothed(const Sums& sums, double window, bool is_linear) {
    constexpr double faint = 1e-6;  // the weight of far readings, which decide where there are no near ones
    std::array<double, knots> weights{};
    for (Index k = 0; k < knots; ++k)
      weights[k] = faint + std::exp(-0.5 * std::pow(static_cast<double>(k) / window, 2));
    Eigen::VectorXd result(knots);
    for (Index k = 0; k < knots; ++k) {
      std::array<double, 5> total{};
      for (Index j = 0; j < knots; ++j) {
        for (std::size_t t = 0; t < total.size(); ++t) total[t] += weights[std::abs(j - k)] * sums[j][t];
      }
      const double z = total[1] / total[0], value = total[3] / total[0], spread = total[2] / total[0] - z * z;
      const double slope = is_linear && spread > 1 ? (total[4] / total[0] - z * value) / spread : 0;
      result[k] = value + slope * (static_cast<double>(k) - z);
    }
    return result;
  }

  /// The widest window whose loss on held-out soundings is within a standard error of the least.
  template <class Loss>
  [[nodiscard]] Smooth chosen(const Eigen::VectorXd& values, bool is_linear, const Loss& loss) const {
    const Sums all = sums_without(-1, values);
    const auto at_readings = [&](const Eigen::VectorXd& at_knots, Index fold, Eigen::VectorXd& result) {
      const DepthTrend curve{0, knots - 1, at_knots};
      for (Index i = 0; i < values.size(); ++i) {
        if (fold < 0 || folds_[i] == fold) result[i] = curve.mean(places_[i]);
      }
    };
    constexpr Index fewest_folds = 3;  // under that, one sounding's own wiggles would pass for the site's
    if (fold_count_ < fewest_folds) {
      Smooth plain{HUGE_VAL, smoothed(all, HUGE_VAL, is_linear), values};
      at_readings(plain.at_knots, -1, plain.held_out);
      return plain;
    }
    std::vector<Smooth> trials;
    for (const double window : {HUGE_VAL, 32.0, 16.0, 8.0, 4.0, 2.0, 1.0})
      trials.push_back({window, {}, values});
    Eigen::MatrixXd losses = Eigen::MatrixXd::Zero(fold_count_, std::ssize(trials));
    for (Index fold = 0; fold < fold_count_; ++fold) {
      const Sums others = sums_without(fold, values);
      for (Smooth& trial : trials)
        at_readings(smoothed(others, trial.window, is_linear), fold, trial.held_out);
    }
    for (Index t = 0; t < losses.cols(); ++t) {
      for (Index i = 0; i < values.size(); ++i)
        losses(folds_[i], t) += loss(values[i], trials[t].held_out[i]);
    }
    Index best = 0, taken = 0;
    for (Index t = 1; t < losses.cols(); ++t) best = losses.col(t).sum() < losses.col(best).sum() ? t : best;
    for (; taken < best; ++taken) {
      const Eigen::ArrayXd excess = losses.col(taken) - losses.col(best);
      const auto folds = static_cast<double>(fold_count_);
      if (excess.mean() <= std::sqrt((excess - excess.mean()).square().sum() / (folds * (folds - 1)))) break;
    }
    trials[taken].at_knots = smoothed(all, trials[taken].window, is_linear);
    return trials[taken];
  }

  double top_, bottom_;
  std::vector<double> places_;  // in knots
  std::vector<Index> folds_;
  Index fold_count_ = 0;
};

}  // namespace detail

/// The trend that soundings share: a local line for the mean and a local mean for the variance, each as
/// smooth as predicting one sounding from the others allows. With under three soundings it is a line and a
/// constant. `soundings` has a label for each reading. O(n).
template <class = void>
DepthTrend fit_depth_trend(const Eigen::VectorXd& depths, const Eigen::VectorXd& values,
                           const std::vector<Index>& soundings) {
  detail::require(depths.size() >= 3, "a trend needs at least 3 readings, and has ", depths.size());
  detail::require_size("values", values.size(), depths.size());
  detail::require_size("the list of soundings", std::ssize(soundings), depths.size());
  detail::require_all_finite("depths", depths);
  detail::require_all_finite("values", values);
  return detail::DepthSmoother<>{depths, soundings}.fit(values);
}

}  // namespace seisfield
