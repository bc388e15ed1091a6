// Beside a sounding with dense readings, all of a site's neighbours lie on that one line, and it never sees
// the next sounding. The mean is then taken from all data at once, and the path only adds what varies.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include <seisfield/fields/detail/sequential_sweep.hpp>

namespace seisfield::detail {

/// Whether at least a quarter of the data lie in line with their nearest others, as scattered ones never do.
template <class = void>
bool has_soundings(const SequentialNodes& nodes) {
  constexpr Index in_line = 7, probes = 200;
  constexpr double straight = 0.95;  // the cosine of 18 degrees, since a sounding may drift
  const Index count = nodes.data.size();
  const NeighbourTree<3> tree{{nodes.positions.begin(), nodes.positions.begin() + count}};
  std::vector<Index> found;
  Index asked = 0, lined_up = 0;
  for (Index datum = 0; datum < count; datum += 1 + count / probes, ++asked) {
    const Point<3>& own = nodes.positions[datum];
    tree.nearest(own, in_line, found);
    const Point<3> along = (nodes.positions[found.back()] - own).normalized();
    lined_up += std::all_of(found.begin(), found.end(), [&](Index other) {
      const Point<3> lag = nodes.positions[other] - own;
      return std::abs(lag.dot(along)) >= straight * lag.norm();
    });
  }
  return 4 * lined_up >= asked;
}

/// Simple kriging from the first steps of a path, which are data, without their matrix.
template <class Real = double>
class DualKriging {
 public:
  using Vector = Eigen::VectorX<Real>;

  /// Conjugate gradients, with the path's own weights as the preconditioner. O(d^2) in each of about ten
  /// steps.
  DualKriging(const SequentialNodes& nodes, const SequentialWeights<>& path, Index count,
              ExecutorRef executor)
      : nodes_{nodes},
        path_{path},
        count_{count},
        executor_{executor},
        positions_(count, 3),
        weights_{Vector::Zero(count)} {
    Vector residual(count), noise(count);
    for (Index step = 0; step < count; ++step) {
      const Index node = path.node_of_step[step];
      positions_.row(step) = nodes.positions[node];
      residual[step] = nodes.data[node];
      noise[step] = nodes.noise(node) + path.jitter * path.deviations[0] * path.deviations[0];
    }
    // The root of `misfit` bounds the error of the mean anywhere, in deviations of the field.
    constexpr double tolerance = 0.01;
    constexpr int most_steps = 200;
    Vector direction = precision_times(residual);
    double misfit = residual.dot(direction);
    for (int step = 0; !(misfit <= tolerance * tolerance); ++step) {
      if (step == most_steps) return;
      const Vector image = covariances_times(direction, 0, count) + noise.cwiseProduct(direction);
      const double length = misfit / direction.dot(image);
      weights_ += length * direction;
      residual -= length * image;
      const Vector next = precision_times(residual);
      const double before = std::exchange(misfit, residual.dot(next));
      direction = next + misfit / before * direction;
    }
    is_solved_ = true;
  }

  /// Not where rough data meet a smooth kernel without a nugget, whose kriging rounding decides.
  [[nodiscard]] bool is_solved() const { return is_solved_; }

  /// The mean at these steps of the path.
  [[nodiscard]] Vector at(Index first, Index count) const {
    return covariances_times(weights_, first, count);
  }

 private:
  /// The inverse of the covariance that the path gives the data, times a vector.
  [[nodiscard]] Vector precision_times(const Vector& values) const {
    Vector result = Vector::Zero(count_);
    for (Index step = 0; step < count_; ++step) {
      double rest = values[step];
      for (Index k = 0; k < path_.count(step); ++k)
        rest -= path_.weights(k, step) * values[path_.earlier(k, step)];
      rest /= path_.deviations[step] * path_.deviations[step];
      result[step] += rest;
      for (Index k = 0; k < path_.count(step); ++k)
        result[path_.earlier(k, step)] -= path_.weights(k, step) * rest;
    }
    return result;
  }

  [[nodiscard]] Vector covariances_times(const Vector& weights, Index first, Index count) const {
    constexpr Index steps_per_task = 64, chunk = 1024;  // data whose positions stay in the cache for a task
    Vector result = Vector::Zero(count);
    run_in_chunks(executor_, count, steps_per_task, [&](Index start, Index steps) {
      Vector buffer(chunk);
      std::vector<Index> own;
      for (Index datum = 0; datum < count_; datum += chunk) {
        auto values = buffer.head(std::min(chunk, count_ - datum));
        for (Index i = start; i < start + steps; ++i) {
          const Index node = path_.node_of_step[first + i];
          if (nodes_.to_covariances) {
            const auto squares = [&](int axis) {
              return (positions_.col(axis).segment(datum, values.size()).array() -
                      nodes_.positions[node][axis])
                  .square();
            };
            values = (squares(0) + squares(1) + squares(2)).sqrt();
            nodes_.to_covariances(values);
          } else {
            own.assign(values.size(), node);
            nodes_.pair_covariances(own.data(), &path_.node_of_step[datum], values);
          }
          result[i] += values.dot(weights.segment(datum, values.size()));
        }
      }
    });
    return result;
  }

  const SequentialNodes& nodes_;
  const SequentialWeights<>& path_;
  Index count_;
  ExecutorRef executor_;
  Eigen::MatrixX<Real> positions_;
  Vector weights_;
  bool is_solved_ = false;
};

/// The kriged mean of each node, if the data are soundings and the path's own mean misses it. The fine steps
/// of a long path take theirs from their neighbours, once that is seen to be good enough.
template <class Real = double>
std::optional<Eigen::VectorX<Real>> sounding_mean(const SequentialNodes& nodes,
                                                  const SequentialWeights<>& path, double deviation,
                                                  ExecutorRef executor) {
  constexpr Index most_data = 20'000;  // bounds the quadratic cost; the finer ones still act as neighbours
  constexpr double wrong = 0.05, negligible = 0.02;  // in deviations
  const Index data = nodes.data.size(), used = std::min(data, most_data);
  if (data <= path.count(path.size()) || data == path.size() || !has_soundings(nodes)) return std::nullopt;
  const DualKriging<Real> kriging{nodes, path, used, executor};
  if (!kriging.is_solved()) return std::nullopt;

  Eigen::VectorX<Real> exact(path.size()), own(path.size());
  const auto from_neighbours = [&](const Eigen::VectorX<Real>& mean, Index step) {
    double sum = 0;
    for (Index k = 0; k < path.count(step); ++k) sum += path.weights(k, step) * mean[path.earlier(k, step)];
    return sum;
  };
  for (Index step = 0; step < data; ++step) exact[step] = own[step] = nodes.data[path.node_of_step[step]];
  exact.segment(used, data - used) = kriging.at(used, data - used);
  double worst = 0, gain = HUGE_VAL;
  for (Index first = data, count = 1024; first < path.size(); first += count, count *= 2) {
    count = std::min(count, path.size() - first);
    const bool is_kriged = gain > negligible * deviation;
    if (is_kriged) exact.segment(first, count) = kriging.at(first, count);
    gain = 0;
    for (Index step = first; step < first + count; ++step) {
      const double nearby = from_neighbours(exact, step);
      if (!is_kriged) exact[step] = nearby;
      own[step] = from_neighbours(own, step);
      gain = std::max(gain, std::abs(exact[step] - nearby));
      worst = std::max(worst, std::abs(exact[step] - own[step]));
    }
  }
  if (worst <= wrong * deviation) return std::nullopt;
  for (Index node = 0; node < path.size(); ++node) own[node] = exact[path.step_of_node[node]];
  return own;
}

}  // namespace seisfield::detail
