// The part of a log's trend that is fitted by least squares: a polynomial, and a step at each boundary.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include <seisfield/core/statistics.hpp>
#include <seisfield/estimation/running_median.hpp>

namespace seisfield::detail {

/// Shapes that are orthonormal over the places that hold data. A series has NaN in the others.
template <class Real>
class LogTrend {
 public:
  /// With no shape, the fit is zero.
  LogTrend() = default;

  LogTrend(const Eigen::VectorX<Real>& series, int degree)
      : used_{(!series.array().isNaN()).template cast<double>()} {
    const Eigen::VectorX<Real> x = Eigen::VectorX<Real>::LinSpaced(used_.size(), -1, 1);
    add(Eigen::VectorX<Real>::Ones(used_.size()));
    for (int power = 1; power <= degree; ++power) add(shapes_.back().cwiseProduct(x));
  }

  /// The first place after each step.
  [[nodiscard]] const std::vector<Index>& steps() const { return steps_; }

  /// Returns false, and does nothing, if no data lie between this step and another or an end.
  bool add_step(Index place) {
    Eigen::VectorX<Real> step = Eigen::VectorX<Real>::Zero(used_.size());
    step.tail(used_.size() - place).setOnes();
    if (!add(step)) return false;
    steps_.insert(std::upper_bound(steps_.begin(), steps_.end(), place), place);
    return true;
  }

  [[nodiscard]] Eigen::VectorX<Real> fit(const Eigen::VectorX<Real>& series) const {
    const Eigen::VectorX<Real> known = series.array().isNaN().select(0, series);
    Eigen::VectorX<Real> curve = Eigen::VectorX<Real>::Zero(series.size());
    for (const auto& shape : shapes_) curve += known.dot(shape) * shape;
    return curve;
  }

  /// The step that would most improve the fit, among those too high and too sharp to be a fluctuation.
  [[nodiscard]] std::optional<Index> missing_step(const Eigen::VectorX<Real>& series) const {
    std::vector<Index> places;
    for (Index place = 0; place < series.size(); ++place) {
      if (used_[place] > 0) places.push_back(place);
    }
    const Index count = std::ssize(places);
    const Index reach = least_reach + count / reaches_in_a_log;
    if (count < least_reaches * reach) return std::nullopt;
    const Eigen::VectorX<Real> whole = series - fit(series);
    Eigen::VectorX<Real> residual(count);
    for (Index i = 0; i < count; ++i) residual[i] = whole[places[i]];
    const double squares = residual.squaredNorm();

    // Changes of level over a short distance.
    const Eigen::VectorX<Real> level = running_median<Real>(residual, level_window);
    const Eigen::VectorX<Real> jumps =
        (level.tail(count - 2 * reach) - level.head(count - 2 * reach)).cwiseAbs();
    const double least_jump = sharp * quantile(jumps, 0.5);

    std::optional<Index> best;
    double best_gain = 0;
    double sum = 0;
    Eigen::VectorX<Real> overlaps = Eigen::VectorX<Real>::Zero(std::ssize(shapes_));
    for (Index i = count - 1; i >= reach; --i) {
      sum += residual[i];
      for (Index k = 0; k < overlaps.size(); ++k) overlaps[k] += shapes_[k][places[i]];
      // The squared size of what the shapes cannot mimic of this step.
      const double novelty = static_cast<double>(count - i) - overlaps.squaredNorm();
      if (i + reach >= count || jumps[i - reach] <= least_jump || novelty < static_cast<double>(reach))
        continue;
      const double gain = sum * sum / novelty;
      const double variance_left = (squares - gain) / static_cast<double>(count);
      const double height = std::abs(sum / novelty);
      if (gain > best_gain && height > high * std::sqrt(std::max(variance_left, 0.0))) {
        best = places[i];
        best_gain = gain;
      }
    }
    return best;
  }

 private:
  // A jump is measured over a reach to each side, which is half a percent of the log, and clears the median.
  static constexpr Index level_window = 7;  // ignores a spike of up to three places
  static constexpr Index least_reach = level_window / 2 + 1;
  static constexpr Index reaches_in_a_log = 200;
  static constexpr Index least_reaches = 10;  // a shorter log has no usual jump to compare with
  static constexpr double sharp = 8;          // median jumps, which is 5.4 deviations if they are normal
  static constexpr double high = 3;           // deviations of the log, which a fluctuation seldom reaches
  static constexpr double rounding = 1e-9;    // what is left of a shape that the others already hold

  bool add(Eigen::VectorX<Real> shape) {
    for (int pass = 0; pass < 2; ++pass) {  // once is not enough across a wide gap
      for (const auto& other : shapes_) shape -= shape.cwiseProduct(used_).dot(other) * other;
    }
    const double norm = shape.cwiseProduct(used_).norm();
    if (norm > rounding) shapes_.emplace_back(shape / norm);
    return norm > rounding;
  }

  Eigen::VectorX<Real> used_;
  std::vector<Eigen::VectorX<Real>> shapes_;
  std::vector<Index> steps_;
};

}  // namespace seisfield::detail
