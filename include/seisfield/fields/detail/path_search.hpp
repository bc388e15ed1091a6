#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include <seisfield/core/detail/max_min_order.hpp>
#include <seisfield/core/executor.hpp>
#include <seisfield/core/random.hpp>
#include <seisfield/fields/detail/sequential_nodes.hpp>

namespace seisfield::detail {

/// A path through the nodes, data first, and the neighbours of each step among the earlier ones.
///
/// On a random path they are the nearest. At the edge of a cluster those all lie on one side and repeat one
/// another. So on the max-min path a distance counts for less where the neighbour stands for much ground: it
/// is divided by (g max(s, h))^0.2, where g and h are the neighbour's and this step's gaps to the steps
/// before them, and s is the neighbour's gap to any node. On clustered sites that halves the error in
/// covariance.
template <class = void>
class PathSearch {
 public:
  /// The path is max-min, or is shuffled by `shuffle` if that is not null. The result refers to `nodes`.
  PathSearch(const SequentialNodes& nodes, const RandomStream* shuffle, ExecutorRef executor)
      : nodes_{nodes}, step_of_node_(nodes.size()) {
    NeighbourTree<3> tree{nodes.positions, executor};
    const Index data = nodes.data.size();
    append(MaxMinOrder{tree, 0, data});
    std::vector<double> isolation;
    if (shuffle == nullptr) isolation = order_sites(tree, executor);
    for (Index node = std::ssize(node_of_step_); node < nodes.size(); ++node) {
      node_of_step_.push_back(node);
      std::swap(node_of_step_[node], node_of_step_[data + shuffle->below(node - data + 1, node)]);
    }
    positions_.reserve(nodes.size());
    for (const Index node : node_of_step_) {
      step_of_node_[node] = std::ssize(positions_);
      positions_.push_back(nodes.positions[node]);
      widest_ = std::max(widest_, (positions_.back() - positions_[0]).squaredNorm());
    }
    tree.renumber(step_of_node_, executor);
    stages_.push_back({std::move(tree), {}, {}});
    for (Index steps = nodes.size() / 2; steps > smallest_stage; steps /= 2)
      stages_.push_back(
          {NeighbourTree<3>{{positions_.begin(), positions_.begin() + steps}, executor}, {}, {}});
    if (shuffle == nullptr) find_scales(isolation, executor);
  }

  [[nodiscard]] const SequentialNodes& nodes() const { return nodes_; }
  [[nodiscard]] const std::vector<Index>& node_of_step() const { return node_of_step_; }
  [[nodiscard]] const std::vector<Index>& step_of_node() const { return step_of_node_; }
  [[nodiscard]] const Point<3>& position(Index step) const { return positions_[step]; }

  /// `reach` carries the size of one neighbourhood to the search for the next, which is much like it. It
  /// starts as infinity, and affects only the time.
  void neighbours(Index step, Index count, std::vector<Index>& found, double& reach) const {
    const Stage& stage = *std::find_if(stages_.rbegin(), stages_.rend(),
                                       [=](const Stage& one) { return one.tree.size() >= step; });
    constexpr double margin = 1.4;  // a guess that falls short costs a second search
    const auto search = [&](const auto& scale) {
      return stage.tree.nearest(positions_[step], count, found, step, scale, margin * reach);
    };
    const double last =
        stage.of_entry.empty()
            ? search(NeighbourTree<3>::Unscaled{})
            : search(Scale{stage.of_entry.data(), stage.of_node.data(), factor(squared_gaps_[step])});
    // One lonely site must not widen the next search much.
    constexpr double weight = 0.25;  // of the latest in the running mean
    const bool has_guess = reach < HUGE_VAL && reach > 0;
    reach = has_guess ? (1 - weight) * reach + weight * std::min(last, 2 * reach) : last;
  }

 private:
  static constexpr Index chunk = 1024;          // nodes in a task
  static constexpr Index smallest_stage = 100;  // steps; a few leaves, which no smaller tree would beat

  struct Factors {
    double earlier = HUGE_VAL, any = HUGE_VAL;  // of the gap to the earlier steps, and to any node
  };

  /// The first so many steps. In a tree of all, the early ones would each lie in a leaf of their own.
  struct Stage {
    NeighbourTree<3> tree;  // numbered by step
    std::vector<Factors> of_entry, of_node;
  };

  struct Scale {
    const Factors* entries;
    const Factors* nodes;
    double own;

    [[nodiscard]] double of_entry(Index i) const {
      return entries[i].earlier * std::min(entries[i].any, own);
    }
    [[nodiscard]] double of_node(Index i) const { return nodes[i].earlier * std::min(nodes[i].any, own); }
  };

  /// No gap is taken to be wider than all the nodes, as the first step's would be.
  [[nodiscard]] double factor(double squared_gap) const {
    constexpr double exponent = 0.2;  // that of the rule above
    constexpr double least = 1e-30;   // m^2; a datum with an error may lie on a site, with no gap
    return std::pow(std::max(std::min(squared_gap, widest_), least), -exponent);
  }

  void append(const MaxMinOrder<3>& order) {
    node_of_step_.insert(node_of_step_.end(), order.numbers().begin(), order.numbers().end());
    squared_gaps_.insert(squared_gaps_.end(), order.squared_gaps().begin(), order.squared_gaps().end());
  }

  /// One thread orders the sites, and the others meanwhile find each node's squared gap to any other.
  std::vector<double> order_sites(const NeighbourTree<3>& tree, ExecutorRef executor) {
    std::vector<double> isolation(tree.size());
    executor.run(1 + (tree.size() + chunk - 1) / chunk, [&](Index task) {
      if (task == 0) return append(MaxMinOrder{tree, nodes_.data.size(), nodes_.size()});
      std::vector<Index> found;
      for (Index i = (task - 1) * chunk; i < std::min(task * chunk, tree.size()); ++i) {
        const auto& entry = tree.entries()[i];
        tree.nearest(entry.position, 2, found);
        isolation[entry.number] = (nodes_.positions[found.back()] - entry.position).squaredNorm();
      }
    });
    return isolation;
  }

  void find_scales(const std::vector<double>& isolation, ExecutorRef executor) {
    std::vector<Factors> of_step(positions_.size());
    run_in_chunks(executor, nodes_.size(), chunk, [&](Index first, Index count) {
      for (Index step = first; step < first + count; ++step)
        of_step[step] = {factor(squared_gaps_[step]), factor(isolation[node_of_step_[step]])};
    });
    executor.run(std::ssize(stages_), [&](Index i) { set_scales(stages_[i], of_step); });
  }

  static void set_scales(Stage& stage, const std::vector<Factors>& of_step) {
    auto& [tree, of_entry, of_node] = stage;
    of_entry.reserve(tree.size());
    for (const auto& entry : tree.entries()) of_entry.push_back(of_step[entry.number]);
    of_node.resize(tree.nodes());
    for (Index node = tree.nodes() - 1; node >= 1; --node) {
      const auto include = [&least = of_node[node]](const Factors& part) {
        least = {std::min(least.earlier, part.earlier), std::min(least.any, part.any)};
      };
      if (tree.is_leaf(node)) {
        std::for_each(of_entry.begin() + tree.begin(node), of_entry.begin() + tree.end(node), include);
      } else {
        include(of_node[2 * node]);
        include(of_node[2 * node + 1]);
      }
    }
  }

  const SequentialNodes& nodes_;
  std::vector<Stage> stages_;  // each has half the steps of the one before
  std::vector<Index> node_of_step_, step_of_node_;
  Points<3> positions_;               // of each step
  std::vector<double> squared_gaps_;  // of each step
  double widest_ = 0;
};

}  // namespace seisfield::detail
