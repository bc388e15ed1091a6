// Whether the map that a covariance model gives stays near the range of its own data.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <vector>

#include <seisfield/core/detail/linear_algebra.hpp>
#include <seisfield/core/detail/neighbours.hpp>
#include <seisfield/core/observations.hpp>
#include <seisfield/estimation/covariance_model.hpp>
#include <seisfield/estimation/detail/pair_tiles.hpp>

namespace seisfield::detail {

/// Kriges along rays that lead outward from each datum, where a map leaves the range if it does anywhere: a
/// smooth kernel carries on the slope between two neighbours, and a large sill inflates a lognormal mean.
/// A template, so that only a unit that chooses a model compiles the solver.
template <class P>
class RangeCheck {
 public:
  /// The data are at distinct places. With `logarithms` the range is that of exp(value).
  RangeCheck(const Observations<P>& data, std::optional<double> mean, bool logarithms)
      : mean_{mean}, logarithms_{logarithms} {
    const PointCloud cloud = PointCloud::of(data.sites());
    for (const Index datum : spread_by_rank(data.values())) {
      points_.push_back(cloud.points[datum]);
      values_.push_back(data.values()[datum]);
      errors_.push_back(data.errors()[datum]);
    }
    place_probes(cloud.extent() / 2);  // no corner of the data's box is farther from its diagonal

    const double least = std::min(values_.front(), mean.value_or(HUGE_VAL));
    const double most = std::max(values_.back(), mean.value_or(-HUGE_VAL));
    const double span = logarithms ? std::exp(most) - std::exp(least) : most - least;
    low_ = logarithms ? std::exp(least) / widening : least - margin * span;
    high_ = (logarithms ? std::exp(most) : most) + margin * span;
  }

  [[nodiscard]] bool passes(const CovarianceModel& model) const {
    const Index size = std::ssize(points_);
    Eigen::MatrixXd factor(size, size), columns(size, 2);
    for (Index i = 0; i < size; ++i) {
      covariances_to(model, points_[i], &factor(0, i));
      factor(i, i) += errors_[i] * errors_[i] + jitter * model.variance();
      columns(i, 0) = 1;
      columns(i, 1) = values_[i];
    }
    Eigen::MatrixXd links(size, std::ssize(probes_));
    for (Index k = 0; k < links.cols(); ++k) covariances_to(model, probes_[k], &links(0, k));
    if (!cholesky_in_place(factor)) return false;
    solve_lower(factor, columns);
    solve_lower(factor, links);

    // With everything whitened, kriging is inner products.
    const auto dot = [&](const double& a, const double& b) {
      return std::inner_product(&a, &a + size, &b, 0.0);
    };
    const double &ones = columns(0, 0), &values = columns(0, 1);
    const double precision = dot(ones, ones);  // of the fitted mean
    const double mean = mean_.value_or(dot(ones, values) / precision);
    for (Index k = 0; k < links.cols(); ++k) {
      const double& link = links(0, k);
      const double weight_of_mean = 1 - dot(link, ones);
      const double centre = dot(link, values) + weight_of_mean * mean;
      const double variance =
          model.variance() - dot(link, link) + (mean_ ? 0 : weight_of_mean * weight_of_mean / precision);
      const double shown = logarithms_ ? std::exp(centre + variance / 2) : centre;
      if (!(shown >= low_ && shown <= high_)) return false;
    }
    return true;
  }

 private:
  static constexpr double widening = 1.5;               // the map's range over the data's
  static constexpr double margin = (widening - 1) / 2;  // on each side
  static constexpr Index most_data = 200;               // keeps a check far cheaper than a fit
  static constexpr int most_steps = 12;                 // along a ray, each half the last
  static constexpr double jitter = 1e-10;               // lets a smooth kernel without a nugget be factored

  /// From the least value to the greatest, at even steps of rank.
  static std::vector<Index> spread_by_rank(const Eigen::VectorXd& values) {
    std::vector<Index> order(values.size());
    std::iota(order.begin(), order.end(), Index{0});
    std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) { return values[a] < values[b]; });
    if (values.size() <= most_data) return order;
    for (Index i = 0; i < most_data; ++i) order[i] = order[i * (values.size() - 1) / (most_data - 1)];
    order.resize(most_data);
    return order;
  }

  void place_probes(double reach) {
    Point<3> centre = Point<3>::Zero();
    for (const Point<3>& point : points_) centre += point / static_cast<double>(points_.size());
    const NeighbourTree<3> tree{points_};
    std::vector<Index> found;
    for (const Point<3>& point : points_) {
      tree.nearest(point, 2, found);
      const Point<3> neighbour = points_[found.back()];
      const double gap = (point - neighbour).norm();
      for (const Point<3>& behind : {neighbour, centre}) {
        const double length = (point - behind).norm();
        for (int step = 0; step < most_steps && length > 0 && std::ldexp(reach, -step) > gap / 4; ++step)
          probes_.emplace_back(point + (point - behind) * (std::ldexp(reach, -step) / length));
      }
    }
  }

  void covariances_to(const CovarianceModel& model, const Point<3>& target, double* result) const {
    for (Index i = 0; i < std::ssize(points_); ++i) result[i] = (points_[i] - target).norm();
    model.covariances(Eigen::VectorXd::Map(result, std::ssize(points_)));
  }

  std::optional<double> mean_;
  bool logarithms_;
  Points<3> points_, probes_;
  std::vector<double> values_, errors_;
  double low_ = 0, high_ = 0;
};

}  // namespace seisfield::detail
