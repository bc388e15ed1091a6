#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <vector>

#include <seisfield/core/detail/lowest_keys.hpp>
#include <seisfield/core/executor.hpp>
#include <seisfield/core/points.hpp>

namespace seisfield::detail {

/// A k-d tree of numbered points. Unlike an R-tree it can search among the points below a number alone, as
/// sequential simulation must. Distances that agree to 2e-7 tie, and the lower number wins: on a grid ties
/// are the rule, and rounding must not decide them. Threads may share it.
template <int Dim>
class NeighbourTree {
 public:
  static constexpr Index capacity = std::numeric_limits<std::int32_t>::max();

  struct Unscaled {
    static double of_entry(Index /*entry*/) { return 1; }
    static double of_node(Index /*node*/) { return 1; }
  };

  /// Points are numbered as given. O(n log n).
  explicit NeighbourTree(const Points<Dim>& points, ExecutorRef executor = Serial{}) {
    require(std::ssize(points) <= capacity, "there are ", points.size(), " points; the limit is ", capacity);
    entries_.reserve(points.size());
    for (const Point<Dim>& point : points) entries_.push_back({point, std::ssize(entries_)});
    while (leaves_ * leaf_size < size()) leaves_ *= 2;
    boxes_.resize(2 * leaves_);
    if (size() == 0) return;
    boxes_[1].end = static_cast<std::int32_t>(size());
    for (Index level = 1; level <= leaves_; level *= 2) {
      constexpr Index most_tasks = 16;  // a power of two, so that it divides the level
      const Index tasks = std::min(level, most_tasks);
      executor.run(tasks, [&](Index task) {
        for (Index i = 0; i < level / tasks; ++i) split(level + task * (level / tasks) + i);
      });
    }
    index_numbers();
  }

  [[nodiscard]] Index size() const { return std::ssize(entries_); }

  /// Sets `found` to the numbers of the `count` nearest points, nearest first, among those numbered below
  /// `before`. It is shorter if there are fewer. Squared distances are multiplied by `scale.of_entry(i)`,
  /// which is never under `scale.of_node(node)` for a node that holds entry i.
  ///
  /// Returns that product for the last one. A `guess` a little above it saves time, and changes nothing else.
  template <class Scale = Unscaled>
  double nearest(const Point<Dim>& position, Index count, std::vector<Index>& found, Index before = capacity,
                 const Scale& scale = {}, double guess = HUGE_VAL) const {
    const Index wanted = std::min({count, before, size()});
    found.clear();
    if (wanted == 0) return 0;
    LowestKeys keys{found, wanted, leaf_size};
    for (const double reach : {guess, 3 * guess, HUGE_VAL}) {
      keys.restart(reach < HUGE_VAL ? key(reach, 0) : LowestKeys::no_limit);
      descend(1, position, before, scale, keys);
      if (keys.has_enough()) break;
    }
    keys.finish();
    const double last = std::bit_cast<double>(found.back() & ~capacity);
    for (Index& key : found) key &= capacity;
    return last;
  }

  /// Gives point i the number `numbers[i]`, where these are a permutation.
  void renumber(const std::vector<Index>& numbers, ExecutorRef executor = Serial{}) {
    run_in_ranges(executor, leaves_, [&](Index first, Index count) {
      for (Index node = leaves_ + first; node < leaves_ + first + count; ++node) {
        for (Index i = begin(node); i < end(node); ++i) entries_[i].number = numbers[entries_[i].number];
        sort_leaf(node);
      }
    });
    index_numbers();
  }

  // For other walks of the tree. The root is node 1, and node i has the children 2 i and 2 i + 1.

  struct Entry {
    Point<Dim> position;
    Index number;
  };

  [[nodiscard]] Index nodes() const { return 2 * leaves_; }
  [[nodiscard]] bool is_leaf(Index node) const { return node >= leaves_; }
  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
  [[nodiscard]] Index begin(Index node) const { return boxes_[node].begin; }
  [[nodiscard]] Index end(Index node) const { return boxes_[node].end; }
  [[nodiscard]] Point<Dim> centre(Index node) const { return (boxes_[node].low + boxes_[node].high) / 2; }

  /// The squared distance to the box around a node's points.
  [[nodiscard]] double squared_gap(Index node, const Point<Dim>& position) const {
    return (position.cwiseMax(boxes_[node].low).cwiseMin(boxes_[node].high) - position).squaredNorm();
  }

  /// Orders by rounded distance, then by number.
  [[nodiscard]] static Index key(double squared_distance, Index number) {
    return ((std::bit_cast<Index>(squared_distance) + capacity / 2) & ~capacity) | number;
  }

 private:
  static constexpr Index leaf_size = 24;   // scanning so many costs about as much as going down a level
  static constexpr double widest = 1e150;  // its square is still finite

  struct Box {
    Point<Dim> low = Point<Dim>::Zero(), high = Point<Dim>::Zero();
    std::int32_t begin = 0, end = 0;
    Index lowest_number = capacity;
  };

  /// Finds the box of a node, and shares its entries between its children.
  void split(Index node) {
    Box& box = boxes_[node];
    const Index begin = box.begin, end = box.end;
    box.low = box.high = entries_[begin].position;
    for (Index i = begin; i < end; ++i) {
      box.low = box.low.cwiseMin(entries_[i].position);
      box.high = box.high.cwiseMax(entries_[i].position);
    }
    if (is_leaf(node)) return sort_leaf(node);
    const Point<Dim> extent = box.high - box.low;
    require(extent.maxCoeff() < widest, "the points span ", extent.maxCoeff(), " m; the limit is 1e150");
    // Rounding must decide neither the axis of a square nor the half that a point of a turned grid joins. So
    // both are judged coarsely, at thresholds that are no simple ratios, which a grid would meet.
    constexpr double clearly_longer = 1.000317, steps = 0x1p16, step_offset = 0.317;
    int axis = 0;
    for (int other = 1; other < Dim; ++other) {
      if (extent[other] > clearly_longer * extent[axis]) axis = other;
    }
    const double scale = steps / std::max(extent[axis], 1 / widest);
    const auto rank = [&](const Entry& entry) {
      const auto step = static_cast<Index>((entry.position[axis] - box.low[axis]) * scale + step_offset);
      return step * capacity + entry.number;
    };
    const Index middle = (begin + end) / 2;
    std::nth_element(entries_.begin() + begin, entries_.begin() + middle, entries_.begin() + end,
                     [&](const Entry& a, const Entry& b) { return rank(a) < rank(b); });
    boxes_[2 * node].begin = box.begin;
    boxes_[2 * node].end = boxes_[2 * node + 1].begin = static_cast<std::int32_t>(middle);
    boxes_[2 * node + 1].end = box.end;
  }

  void sort_leaf(Index node) {
    std::sort(entries_.begin() + begin(node), entries_.begin() + end(node),
              [](const Entry& a, const Entry& b) { return a.number < b.number; });
  }

  void index_numbers() {
    for (Index node = nodes() - 1; node >= 1 && size() > 0; --node) {
      boxes_[node].lowest_number =
          is_leaf(node) ? entries_[begin(node)].number
                        : std::min(boxes_[2 * node].lowest_number, boxes_[2 * node + 1].lowest_number);
    }
  }

  template <class Scale>
  void descend(Index node, const Point<Dim>& position, Index before, const Scale& scale,
               LowestKeys& keys) const {
    // No point of a node has a lower key.
    const auto bound = [&](Index child) {
      const Index lowest = boxes_[child].lowest_number;
      const Index least = key(scale.of_node(child) * squared_gap(child, position), lowest);
      return lowest < before ? least : LowestKeys::no_limit;
    };
    while (!is_leaf(node)) {
      const Index left = bound(2 * node), right = bound(2 * node + 1);
      if (std::min(left, right) >= keys.limit()) return;
      node = 2 * node + static_cast<Index>(right < left);
      if (std::max(left, right) >= keys.limit()) continue;
      descend(node, position, before, scale, keys);
      if (std::max(left, right) >= keys.limit()) return;
      node ^= 1;
    }
    const Entry* const entries = entries_.data();
    keys.offer(
        begin(node), end(node), [&](Index i) { return entries[i].number < before; },
        [&](Index i) {
          return key(scale.of_entry(i) * (entries[i].position - position).squaredNorm(), entries[i].number);
        });
  }

  std::vector<Entry> entries_;
  std::vector<Box> boxes_;
  Index leaves_ = 1;
};

}  // namespace seisfield::detail
