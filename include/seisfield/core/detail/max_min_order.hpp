#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

#include <seisfield/core/detail/neighbours.hpp>
#include <seisfield/core/detail/philox.hpp>

namespace seisfield::detail {

/// Orders points from the middle one on, so that each is at least 0.9 times as far from the earlier ones as
/// any that remains. That slack lets it take many in one sweep through space, which keeps memory access
/// local, here and in whatever follows the order. Each sweep is shuffled in patches, because a simulation
/// that marches across space extrapolates, and under a smooth kernel diverges. O(n log n).
template <int Dim>
class MaxMinOrder {
 public:
  /// Of the tree's points that are numbered from `first` to before `end`.
  MaxMinOrder(const NeighbourTree<Dim>& tree, Index first, Index end)
      : tree_{tree}, remaining_(tree.size(), taken), largest_(tree.nodes(), HUGE_VAL) {
    if (first == end) return;
    numbers_.reserve(end - first);
    Index middle = 0;
    Index least = std::numeric_limits<Index>::max();
    for (Index i = 0; i < tree.size(); ++i) {
      const auto& entry = tree.entries()[i];
      if (entry.number < first || entry.number >= end) continue;
      remaining_[i] = HUGE_VAL;
      const Index key = tree.key((entry.position - tree.centre(1)).squaredNorm(), entry.number);
      if (key < least) middle = i;
      least = std::min(least, key);
    }
    take(middle, 1);
    while (largest_[1] >= 0) {
      const Index start = std::ssize(numbers_);
      sweep(1, squared_slack * largest_[1]);
      for (Index i = start; i < std::ssize(numbers_); ++i) {
        const auto other =
            i - static_cast<Index>(philox(i, 0, 0)[0] % static_cast<std::uint64_t>((i - start) % patch + 1));
        std::swap(numbers_[i], numbers_[other]);
        std::swap(squared_gaps_[i], squared_gaps_[other]);
      }
    }
  }

  [[nodiscard]] const std::vector<Index>& numbers() const { return numbers_; }

  /// For each of these, the squared distance to the nearest one taken before; infinite for the first.
  [[nodiscard]] const std::vector<double>& squared_gaps() const { return squared_gaps_; }

 private:
  static constexpr double taken = -1;
  static constexpr double squared_slack =
      0.81237;                          // near 0.9^2, but no simple ratio, which a grid would meet
  static constexpr Index patch = 2048;  // points whose neighbours still fit in the cache together

  /// `node` holds the entry. Going up from it tests one box at each level, where going down tests two.
  void take(Index entry, Index node) {
    numbers_.push_back(tree_.entries()[entry].number);
    squared_gaps_.push_back(remaining_[entry]);
    remaining_[entry] = taken;
    const Point<Dim> position = tree_.entries()[entry].position;
    shorten(node, position);
    for (; node > 1; node /= 2) {
      const Index sibling = node ^ 1;
      if (tree_.squared_gap(sibling, position) <= largest_[sibling]) shorten(sibling, position);
      largest_[node / 2] = std::max(largest_[node], largest_[sibling]);
    }
  }

  void sweep(Index node, double threshold) {
    if (largest_[node] < threshold) return;
    if (tree_.is_leaf(node)) {
      for (Index i = tree_.begin(node); i < tree_.end(node); ++i) {
        if (remaining_[i] >= threshold) take(i, node);
      }
    } else {
      sweep(2 * node, threshold);
      sweep(2 * node + 1, threshold);
    }
  }

  void shorten(Index node, const Point<Dim>& position) {
    double largest = taken;
    if (tree_.is_leaf(node)) {
      for (Index i = tree_.begin(node); i < tree_.end(node); ++i) {
        remaining_[i] = std::min(remaining_[i], (tree_.entries()[i].position - position).squaredNorm());
        largest = std::max(largest, remaining_[i]);
      }
    } else {
      for (Index child = 2 * node; child <= 2 * node + 1; ++child) {
        if (tree_.squared_gap(child, position) <= largest_[child]) shorten(child, position);
        largest = std::max(largest, largest_[child]);
      }
    }
    largest_[node] = largest;
  }

  const NeighbourTree<Dim>& tree_;
  std::vector<double> remaining_;  // for each entry, the squared distance to the nearest point taken
  std::vector<double> largest_;    // of these, for each node
  std::vector<Index> numbers_;
  std::vector<double> squared_gaps_;
};

}  // namespace seisfield::detail
