#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <limits>
#include <vector>

#include <seisfield/core/detail/pack.hpp>

namespace seisfield::detail {

/// Keeps the lowest of some distinct keys, all >= 0. It gathers and sorts them without branching on their
/// values: inserting each in its place would spend most of its time on wrong predictions.
class LowestKeys {
 public:
  static constexpr Index no_limit = std::numeric_limits<Index>::max();

  /// Works in `storage`, and leaves the result there. No offer has more than `batch` keys.
  LowestKeys(std::vector<Index>& storage, Index wanted, Index batch) : storage_{storage}, wanted_{wanted} {
    const Index room = 2 * wanted + batch + lanes;
    storage.resize(2 * room);
    keys_ = storage.data();
    spare_ = keys_ + room;
  }

  /// Forgets all keys, and from now on takes only those under `limit`.
  void restart(Index limit) {
    limit_ = limit;
    size_ = 0;
  }

  /// No key from this on can be among the lowest.
  [[nodiscard]] Index limit() const { return limit_; }
  [[nodiscard]] bool has_enough() const { return size_ >= wanted_; }

  /// Offers key_of(i) from `first` on, until `end` or until `goes_on(i)` fails.
  template <class GoesOn, class KeyOf>
  void offer(Index first, Index end, const GoesOn& goes_on, const KeyOf& key_of) {
    const Index limit = limit_;
    Index* next = keys_ + size_;
    for (Index i = first; i < end && goes_on(i); ++i) {
      const Index key = *next = key_of(i);
      next += static_cast<Index>(key < limit);
    }
    size_ = next - keys_;
    if (size_ >= (limit == no_limit ? wanted_ : 2 * wanted_)) prune();
  }

  /// Leaves the lowest keys in the storage, ascending. There must be enough.
  void finish() {
    prune();
    if (keys_ != storage_.data()) std::copy_n(keys_, wanted_, storage_.data());
    storage_.resize(wanted_);
  }

 private:
  static constexpr Index together = 3, lanes = together * pack_width;

  void prune() {
    // Counting takes size^2 steps, and a heap of a few keys is cheap.
    constexpr Index small_heap = 4, most_counted = 160;
    if (wanted_ <= small_heap || size_ > most_counted) {
      std::partial_sort(keys_, keys_ + wanted_, keys_ + size_);
    } else {
      sort_by_counting();
    }
    size_ = wanted_;
    limit_ = keys_[wanted_ - 1];
  }

  /// A key's place is the number of lower ones.
  void sort_by_counting() {
    const Index size = size_;
    for (Index first = 0; first < size; first += lanes) {
      PackBits own[together], places[together]{};
      std::memcpy(&own, keys_ + first, sizeof own);
      for (Index j = 0; j < size; ++j) {
#pragma GCC unroll 4
        for (Index i = 0; i < together; ++i)
          places[i] += (static_cast<std::uint64_t>(keys_[j]) - own[i]) >> 63U;
      }
      std::array<Index, lanes> place;
      std::memcpy(place.data(), &places, sizeof places);
      for (Index i = 0; i < std::min(lanes, size - first); ++i) spare_[place[i]] = keys_[first + i];
    }
    std::swap(keys_, spare_);
  }

  std::vector<Index>& storage_;
  Index wanted_;
  Index* keys_;
  Index* spare_;
  Index size_ = 0;
  Index limit_ = no_limit;
};

}  // namespace seisfield::detail
