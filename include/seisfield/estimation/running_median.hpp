#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numeric>
#include <vector>

#include <seisfield/core/error.hpp>
#include <seisfield/core/types.hpp>

namespace seisfield {
namespace detail {

/// A set of whole numbers that finds a number's neighbours in O(log size): a bit for each, and above every 64
/// bits one that says whether any of them is set.
class RankSet {
 public:
  explicit RankSet(Index size) {
    do {
      size = size / 64 + 1;
      levels_.emplace_back(size);
    } while (size > 1);
  }

  [[nodiscard]] bool has(Index rank) const { return (levels_[0][rank / 64] & bit(rank)) != 0; }

  /// Adds the number, or removes it if it is there.
  void toggle(Index rank) {
    for (auto& words : levels_) {
      const std::uint64_t before = words[rank / 64];
      words[rank / 64] = before ^ bit(rank);
      if ((before & ~bit(rank)) != 0) return;
      rank /= 64;
    }
  }

  /// The nearest member above `rank` if `Up`, or else below it. There must be one.
  template <bool Up>
  [[nodiscard]] Index beyond(Index rank) const {
    const auto nearest = [](std::uint64_t word) {
      return Up ? std::countr_zero(word) : 63 - std::countl_zero(word);
    };
    for (std::size_t level = 0;; ++level, rank /= 64) {
      const std::uint64_t word = levels_[level][rank / 64] & (Up ? ~(2 * bit(rank) - 1) : bit(rank) - 1);
      if (word == 0) continue;
      rank = rank / 64 * 64 + nearest(word);
      while (level-- > 0) rank = rank * 64 + nearest(levels_[level][rank]);
      return rank;
    }
  }

 private:
  static std::uint64_t bit(Index rank) { return std::uint64_t{1} << (static_cast<std::uint64_t>(rank) % 64); }

  std::vector<std::vector<std::uint64_t>> levels_;
};

struct PlacedValue {
  double value;
  Index place;
};

/// The values that are not NaN, in order. They are first dealt into buckets, which leaves little to compare.
template <class Real>
std::vector<PlacedValue> sorted_with_places(ConstVectorRef<Real> values) {
  double low = std::numeric_limits<double>::max();
  double high = -low;
  for (const double value : values) {
    low = value < low ? value : low;
    high = value > high ? value : high;
  }
  const Index buckets = 4 * values.size();  // so that few values share one
  // Halves cannot overflow in a difference, and this floor keeps the scale finite where all values are equal.
  constexpr double least_range = 1e-280;
  const double scale = static_cast<double>(buckets - 1) / std::max(high / 2 - low / 2, least_range);
  const auto bucket = [&](double value) { return static_cast<Index>((value / 2 - low / 2) * scale); };
  std::vector<Index> ends(buckets + 1);
  for (const double value : values) {
    if (!std::isnan(value)) ++ends[bucket(value) + 1];
  }
  const Index fullest = *std::max_element(ends.begin(), ends.end());
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<PlacedValue> sorted(ends.back());
  for (Index i = 0; i < values.size(); ++i) {
    if (!std::isnan(values[i])) sorted[ends[bucket(values[i])]++] = {values[i], i};
  }

  constexpr Index few = 24;  // up to which the insertion sort below is the faster
  for (Index b = 0, start = 0; fullest > few && b < buckets; start = ends[b++]) {
    if (ends[b] - start <= few) continue;
    std::sort(sorted.begin() + start, sorted.begin() + ends[b],
              [](const PlacedValue& x, const PlacedValue& y) { return x.value < y.value; });
  }
  for (Index i = 1; i < std::ssize(sorted); ++i) {
    const PlacedValue moved = sorted[i];
    Index j = i;
    for (; j > 0 && sorted[j - 1].value > moved.value; --j) sorted[j] = sorted[j - 1];
    sorted[j] = moved;
  }
  return sorted;
}

/// The medians around the samples from `first` onward. With the values sorted once, the window is a set of
/// ranks, and its median moves by a step at most.
template <class Real>
void medians_by_rank(ConstVectorRef<Real> values, Index half, Index first, VectorRef<Real> medians) {
  const std::vector<PlacedValue> sorted = sorted_with_places<Real>(values);
  std::vector<Index> ranks(values.size(), -1);
  for (Index rank = 0; rank < std::ssize(sorted); ++rank) ranks[sorted[rank].place] = rank;

  RankSet window{std::ssize(sorted)};
  Index count = 0;
  Index middle = 0;
  Index below = 0;  // members under `middle`
  const auto change = [&](Index place, Index sign) {
    if (place < 0 || place >= values.size() || ranks[place] < 0) return;
    window.toggle(ranks[place]);
    count += sign;
    below += sign * static_cast<Index>(ranks[place] < middle);
  };
  for (Index place = 0; place < first + half; ++place) change(place, 1);
  for (Index i = 0; i < medians.size(); ++i) {
    change(first + i + half, 1);
    change(first + i - half - 1, -1);
    if (count == 0) {
      medians[i] = std::numeric_limits<double>::quiet_NaN();
      continue;
    }
    const Index wanted = (count - 1) / 2;
    for (; below > wanted; --below) middle = window.beyond<false>(middle);
    if (!window.has(middle)) middle = window.beyond<true>(middle);
    for (; below < wanted; ++below) middle = window.beyond<true>(middle);
    const double lower = sorted[middle].value;
    medians[i] = count % 2 == 1 ? lower : lower / 2 + sorted[window.beyond<true>(middle)].value / 2;
  }
}

}  // namespace detail

/// The median of the samples within `window / 2` of each sample, for an odd window. NaN marks a gap, which
/// takes no part, and the window is cut short at the ends. A window with no sample gives NaN.
/// O(n log window).
template <class Real = double>
Eigen::VectorX<Real> running_median(ConstVectorRef<Real> values, Index window) {
  detail::require(window > 0 && window % 2 == 1, "the window is ", window,
                  " samples; it must be odd and > 0");
  detail::require(!values.array().isInf().any(), "the values must be finite, or NaN in a gap");
  const Index size = values.size();
  const Index half = std::min(window / 2, size);
  // Sorting four windows at a time keeps the cost at log(window) a sample, and repeats only a fifth of it.
  constexpr Index least_stretch = 64;
  const Index stretch = 8 * half + least_stretch;
  Eigen::VectorX<Real> medians(size);
  for (Index first = 0; first < size; first += stretch) {
    const Index start = std::max<Index>(first - half, 0);
    const Index end = std::min(first + stretch + half, size);
    detail::medians_by_rank<Real>(values.segment(start, end - start), half, first - start,
                                  medians.segment(first, std::min(stretch, size - first)));
  }
  return medians;
}

}  // namespace seisfield
