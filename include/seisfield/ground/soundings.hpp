// A property fitted to soundings or boreholes: its trend in depth, and how well it predicts one left out.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include <seisfield/estimation/depth_trend.hpp>
#include <seisfield/estimation/fit_anisotropy.hpp>
#include <seisfield/estimation/scattered_variogram.hpp>
#include <seisfield/fields/kriging.hpp>
#include <seisfield/ground/ground_model.hpp>

namespace seisfield {

/// Readings of one property at (x, y, depth). The trend is that of the values, or of their logarithm.
template <class Real = double>
class Soundings {
 public:
  /// `labels` tell the soundings apart. Without them, each place in plan is one.
  Soundings(Points<3> points, const Eigen::VectorXd& values, bool lognormal, std::vector<Index> labels = {})
      : points_{std::move(points)}, values_{values}, lognormal_{lognormal}, labels_{std::move(labels)} {
    detail::require_size("values", values.size(), size());
    for (Index i = 0; i < size() && lognormal; ++i)
      values_[i] = std::log(detail::require_positive("a lognormal value", values[i]));
    if (labels_.empty()) labels_ = detail::distinct_points(plan()).place;
    std::map<Index, Index> numbers;
    for (Index& label : labels_) label = numbers.emplace(label, std::ssize(numbers)).first->second;
    count_ = std::ssize(numbers);
    trend_ = fit_depth_trend(depths(), values_, labels_);
  }

  /// The number of readings, and that of soundings.
  [[nodiscard]] Index size() const { return std::ssize(points_); }
  [[nodiscard]] Index count() const { return count_; }
  [[nodiscard]] bool is_lognormal() const { return lognormal_; }
  [[nodiscard]] Points<3> points() const { return points_; }
  [[nodiscard]] DepthTrend trend() const { return trend_; }

  /// The sounding of each reading, from 0 in order of appearance.
  [[nodiscard]] std::vector<Index> labels() const { return labels_; }

  /// The values, or their logarithms.
  [[nodiscard]] Eigen::VectorXd transformed() const { return values_; }

  [[nodiscard]] Eigen::VectorXd depths() const {
    Eigen::VectorX<Real> result(size());
    for (Index i = 0; i < size(); ++i) result[i] = points_[i][2];
    return result;
  }

  [[nodiscard]] Points<2> plan() const {
    Points<2> result(size());
    for (Index i = 0; i < size(); ++i) result[i] = {points_[i][0], points_[i][1]};
    return result;
  }

  /// Each reading's distance from the trend in deviations: what fit_anisotropy takes, with mean 0 and
  /// variance 1.
  [[nodiscard]] Observations<Point<3>> scores() const {
    Eigen::VectorX<Real> result(size());
    for (Index i = 0; i < size(); ++i)
      result[i] = (values_[i] - trend_.mean(points_[i][2])) / trend_.deviation(points_[i][2]);
    return {points_, result};
  }

  [[nodiscard]] GroundProperty property(std::string name) const {
    return {std::move(name),
            [trend = trend_, lognormal = lognormal_](Index /*element*/, double depth) {
              return GroundMarginal{lognormal, trend.mean(depth), trend.deviation(depth)};
            },
            {scores()}};
  }

  /// Each sounding predicted from the others, on the transformed scale. The trend is fitted again without it,
  /// and the kernel stays. Of more than 20 soundings, several go out together. It kriges from up to 3,000
  /// evenly spread readings.
  template <Executor E = Serial>
  [[nodiscard]] CrossValidation leave_each_out(const GroundKernel& kernel, const E& executor = E{}) const {
    constexpr Index most_folds = 20, most_data = 3'000;
    detail::require(count_ > 1, "leaving a sounding out needs two");
    const Index folds = std::min(count_, most_folds);
    CrossValidation result;
    result.mean = result.variance = Eigen::VectorX<Real>(size());
    executor.run(folds, [&](Index fold) {
      std::vector<Index> kept, left;
      for (Index i = 0; i < size(); ++i) (labels_[i] % folds == fold ? left : kept).push_back(i);
      const Soundings others{chosen(points_, kept), values_(kept), false, chosen(labels_, kept)};
      const std::vector<Index> spread = detail::evenly_spread(others.points_, kernel.metric(), most_data);
      const Eigen::VectorX<Real> scores = others.scores().values()(spread);
      const KrigingEstimate found =
          Kriging{kernel, Observations{chosen(others.points_, spread), scores}, {.mean = 0}}.at(
              chosen(points_, left));
      for (Index k = 0; k < std::ssize(left); ++k) {
        const double depth = points_[left[k]][2], deviation = others.trend_.deviation(depth);
        result.mean[left[k]] = others.trend_.mean(depth) + deviation * found.mean[k];
        result.variance[left[k]] = deviation * deviation * found.variance[k];
      }
    });
    result.residual = values_ - result.mean;
    result.score = result.residual.cwiseQuotient(result.variance.cwiseSqrt());
    return result;
  }

  /// Of the scores, within each sounding, up to this lag in m.
  [[nodiscard]] Variogram vertical_variogram(double max_lag) const {
    return scattered_variogram(depths(), scores().values(),
                               {.bin = max_lag / 30, .max_lag = max_lag, .groups = labels_});
  }

  /// Of the scores, between readings whose depths fall in one slice of this thickness in m.
  [[nodiscard]] Variogram horizontal_variogram(double thickness) const {
    std::vector<Index> slices(size());
    for (Index i = 0; i < size(); ++i)
      slices[i] =
          std::llround((points_[i][2] - trend_.top) / detail::require_positive("thickness", thickness));
    double extent = 0;
    for (const Point<3>& point : points_)
      extent = std::max(extent, (point - points_[0]).template head<2>().norm());
    return scattered_variogram(plan(), scores().values(), {.max_lag = extent, .groups = slices});
  }

 private:
  template <class T>
  static std::vector<T> chosen(const std::vector<T>& all, const std::vector<Index>& rows) {
    std::vector<T> result;
    result.reserve(rows.size());
    for (const Index row : rows) result.push_back(all[row]);
    return result;
  }

  Points<3> points_;
  Eigen::VectorX<Real> values_;
  bool lognormal_;
  std::vector<Index> labels_;
  Index count_ = 0;
  DepthTrend trend_;
};

/// The metric of a fit. A length that the readings could not show is refused, unless the targets do not need
/// it either: they then share the plan position or the depth of `reading`.
template <class = void>
Anisotropy<3> axes_between(FittedAnisotropy fit, const Point<3>& reading, const Points<3>& targets) {
  for (const Point<3>& target : targets) {
    detail::require(fit.major || (target[0] == reading[0] && target[1] == reading[1]),
                    "one sounding cannot tell the horizontal length, so it must be given");
    detail::require(fit.vertical || target[2] == reading[2],
                    "readings at one depth cannot tell the vertical length, so it must be given");
  }
  for (auto* length : {&fit.major, &fit.minor, &fit.vertical}) *length = length->value_or(Bounded{1});
  return AnisotropyFit<Exponential<>, 3>{fit}.axes();
}

/// Between the scores of several properties, each pair from the places that have both.
template <class = void>
Eigen::MatrixXd score_correlation(const std::vector<GroundProperty>& properties) {
  const Index count = std::ssize(properties);
  Eigen::MatrixXd result = Eigen::MatrixXd::Identity(count, count);
  for (Index i = 0; i < count; ++i) {
    for (Index j = 0; j < i; ++j) {
      const auto first = properties[i].data.scores.merged(), second = properties[j].data.scores.merged();
      const std::vector<Index> partners =
          detail::places_with_data(first.sites(), second.sites()).row_of_datum;
      double ab = 0, aa = 0, bb = 0;
      Index shared = 0;
      for (Index k = 0; k < second.size(); ++k) {
        const Index partner = partners[k];
        if (partner >= first.size()) continue;
        ab += first.values()[partner] * second.values()[k];
        aa += std::pow(first.values()[partner], 2);
        bb += std::pow(second.values()[k], 2);
        ++shared;
      }
      constexpr Index fewest = 10;  // with fewer, even its sign is in doubt
      detail::require(shared >= fewest, properties[j].name, " and ", properties[i].name,
                      " are both known at only ", shared, " places, so their correlation must be given");
      result(i, j) = result(j, i) = ab / std::sqrt(aa * bb);
    }
  }
  return result;
}

}  // namespace seisfield
