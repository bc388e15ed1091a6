#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <vector>

#include <seisfield/core/detail/huge_pages.hpp>
#include <seisfield/core/detail/lane_cholesky.hpp>
#include <seisfield/core/executor.hpp>
#include <seisfield/core/memory.hpp>
#include <seisfield/fields/detail/path_search.hpp>

namespace seisfield::detail {

/// Added to each variance, so that one of 0 still has a pivot.
inline constexpr double pivot_floor = 1e-200;

/// The memory of a path through so many nodes, with so many neighbours each.
inline double path_bytes(double nodes, double neighbours) {
  constexpr double per_neighbour = sizeof(double) + sizeof(std::int32_t);  // its weight and its number
  constexpr double per_node = 250;  // its point, its entries in the search trees, and its lanes in a sweep
  return nodes * (per_neighbour * neighbours + per_node);
}

/// A path through the nodes, data first, and for each step the regression on its neighbours
/// (Liu 2018, eq. 2.12).
template <class = void>
class SequentialWeights {
 public:
  /// The path is max-min, or is shuffled by `shuffle` if that is not null.
  SequentialWeights(const SequentialNodes& nodes, Index neighbours, const RandomStream* shuffle,
                    ExecutorRef executor)
      : width_{std::min(neighbours, nodes.size() - 1)} {
    const auto count = static_cast<double>(nodes.size());
    const auto width = static_cast<double>(width_);
    const double systems = width_ + 1 < nodes.size() ? 1 + lanes : 1;  // the head's, and one in each lane
    require_memory("sequential simulation",
                   path_bytes(count, width) + systems * sizeof(double) * width * width,
                   "use fewer sites or neighbours");
    const PathSearch<> search{nodes, shuffle, executor};
    node_of_step = search.node_of_step();
    step_of_node = search.step_of_node();
    earlier.resize(width_, nodes.size());
    weights.resize(width_, nodes.size());
    deviations.resize(nodes.size());
    prefer_huge_pages(earlier);
    prefer_huge_pages(weights);
    // One share for all steps: a step without it would magnify that of its neighbours.
    while (!solve(search, executor)) {
      constexpr double growth = 100;  // each try costs a whole set-up
      constexpr double most = 1e-3;   // more is no rounding, even of a float kernel
      jitter *= growth;
      if (jitter > most) throw NumericalError{"the kernel is not positive definite at these sites"};
    }
  }

  [[nodiscard]] Index size() const { return deviations.size(); }

  /// How many neighbours a step has.
  [[nodiscard]] Index count(Index step) const { return std::min(step, width_); }

  std::vector<Index> node_of_step, step_of_node;
  Eigen::MatrixX<std::int32_t> earlier;  ///< A column for each step: the steps that are its neighbours.
  Eigen::MatrixXd weights;               ///< Of those.
  Eigen::VectorXd deviations;            ///< Of what they leave unexplained.
  double jitter = 1e-12;                 ///< The share added to each variance.

 private:
  static constexpr int lanes = 8;  // systems that are factored side by side, one in each lane of a vector

  [[nodiscard]] bool solve(const PathSearch<>& search, ExecutorRef executor) {
    const Index head = width_ + 1;
    // Steps near on the path are near in space, so long tasks keep threads from caching the same points.
    constexpr Index wanted_tasks = 64;                       // enough to balance the threads
    constexpr Index fewest_rounds = 16, most_rounds = 1024;  // of all lanes, in one task
    const Index steps_per_task =
        lanes * std::clamp(size() / (lanes * wanted_tasks), fewest_rounds, most_rounds);
    std::atomic<bool> definite = true;
    executor.run(1 + (size() - head + steps_per_task - 1) / steps_per_task, [&](Index task) {
      if (!definite) return;
      const Index first = head + (task - 1) * steps_per_task;
      const Index end = std::min(first + steps_per_task, size());
      const bool solved = task == 0 ? solve_head(search.nodes()) : solve_steps(search, first, end);
      if (!solved) definite = false;
    });
    return definite;
  }

  [[nodiscard]] double with_jitter(double variance, double noise) const {
    return variance * (1 + jitter) + noise + pivot_floor;
  }

  /// The first steps have all earlier ones as neighbours, so one factorization serves them all.
  [[nodiscard]] bool solve_head(const SequentialNodes& nodes) {
    LaneCholesky<1> system{width_ + 1};
    std::vector<Index> own;
    for (Index step = 0; step <= width_; ++step) {
      own.assign(step + 1, node_of_step[step]);
      auto row = Eigen::VectorXd::Map(system.row(step)->data(), step + 1);
      nodes.pair_covariances(own.data(), node_of_step.data(), row);
      row[step] = with_jitter(row[step], nodes.noise(own[0]));
    }
    if (!system.factor()) return false;
    std::vector<Lanes<1>> solution;
    for (Index step = 0; step <= width_; ++step) {
      system.regress(step, solution);
      deviations[step] = system.row(step)[step][0];
      for (Index k = 0; k < step; ++k) {
        earlier(k, step) = static_cast<std::int32_t>(k);
        weights(k, step) = solution[k][0];
      }
    }
    return true;
  }

  [[nodiscard]] bool solve_steps(const PathSearch<>& search, Index first, Index end) {
    LaneCholesky<lanes> system{width_ + 1};
    std::vector<Index> found;
    double reach = HUGE_VAL;
    std::vector<Index> members((width_ + 1) * lanes);  // for each lane the neighbours, then the step itself
    std::vector<Lanes<lanes>> scratch;
    for (; first < end; first += lanes) {
      for (Index lane = 0; lane < lanes; ++lane) {
        const Index step = std::min(first + lane, end - 1);
        search.neighbours(step, width_, found, reach);
        found.push_back(step);
        for (Index k = 0; k <= width_; ++k) members[k * lanes + lane] = found[k];
      }
      fill(search, members, system, scratch);
      if (!system.factor()) return false;
      system.regress(width_, scratch);
      for (Index lane = 0; lane < std::min<Index>(lanes, end - first); ++lane) {
        deviations[first + lane] = system.row(width_)[width_][lane];
        for (Index k = 0; k < width_; ++k) {
          earlier(k, first + lane) = static_cast<std::int32_t>(members[k * lanes + lane]);
          weights(k, first + lane) = scratch[k][lane];
        }
      }
    }
    return true;
  }

  /// The covariances among the members of each lane. An isotropic kernel takes all their distances at once.
  void fill(const PathSearch<>& search, const std::vector<Index>& members, LaneCholesky<lanes>& system,
            std::vector<Lanes<lanes>>& coordinates) const {
    const SequentialNodes& nodes = search.nodes();
    if (nodes.to_covariances) {
      coordinates.resize(3 * (width_ + 1));
      for (Index k = 0; k < std::ssize(members); ++k) {
        for (Index axis = 0; axis < 3; ++axis) {
          coordinates[k / lanes * 3 + axis][k % lanes] = search.position(members[k])[axis];
        }
      }
      for (Index i = 0; i <= width_; ++i) {
        const Lanes<lanes>* const a = &coordinates[3 * i];
        Lanes<lanes>* out = system.row(i);
        for (const Lanes<lanes>* b = coordinates.data(); b <= a; b += 3) {
          *out++ = ((a[0] - b[0]).square() + (a[1] - b[1]).square() + (a[2] - b[2]).square()).sqrt();
        }
      }
      nodes.to_covariances(system.entries());
    } else {
      std::vector<Index> own(members.size());
      std::vector<Index> others(members.size());
      for (Index k = 0; k < std::ssize(members); ++k) others[k] = node_of_step[members[k]];
      for (Index i = 0; i <= width_; ++i) {
        for (Index k = 0; k < (i + 1) * lanes; ++k) own[k] = others[i * lanes + k % lanes];
        nodes.pair_covariances(own.data(), others.data(),
                               Eigen::VectorXd::Map(system.row(i)->data(), (i + 1) * lanes));
      }
    }
    for (Index k = 0; k < std::ssize(members); ++k) {
      const Index row = k / lanes;
      const double noise = members[k] < nodes.data.size() ? nodes.noise(node_of_step[members[k]]) : 0;
      double& variance = system.row(row)[row][k % lanes];
      variance = with_jitter(variance, noise);
    }
  }

  Index width_;
};

}  // namespace seisfield::detail
