// Walks along the path of a SequentialWeights, with one realization in each lane.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include <seisfield/core/detail/pack_type.hpp>
#include <seisfield/fields/detail/sequential_weights.hpp>

namespace seisfield::detail {

inline constexpr int sweep_lanes = 8;

/// A column for each step.
using SweepState = Eigen::Array<double, sweep_lanes, Eigen::Dynamic>;

/// Turns the normals of the steps from `first` on into values. Never inlined, so that every caller gets the
/// same rounding.
template <class = void>
[[gnu::noinline, gnu::flatten]] void sweep_forward(const SequentialWeights<>& path, Index first,
                                                   SweepState& state) {
  using Value = Lanes<sweep_lanes>;
  const auto at = [values = state.data()](Index step) {
    return Value::MapAligned(values + step * sweep_lanes);
  };
  constexpr Index lead = 2;               // steps, which take about as long as a load from memory
  constexpr Index cached_steps = 16'000;  // their state fills 1 MB, a second-level cache
  const bool is_large = path.size() > cached_steps;
  for (Index step = first; step < path.size(); ++step) {
    const std::int32_t* const earlier = path.earlier.data() + step * path.earlier.rows();
    const double* const weights = path.weights.data() + step * path.weights.rows();
    // The neighbours lie in many earlier sweeps, which on a large path do not fit in the cache together.
    if (is_large && step + lead < path.size()) {
      const std::int32_t* const coming = earlier + lead * path.earlier.rows();
      for (Index k = 0; k < path.count(step); ++k) prefetch(state.data() + Index{coming[k]} * sweep_lanes);
    }
    // The nearest neighbours come last, because they may still be on their way to memory.
    // Three sums, so that no addition waits for the one before.
    Value sums[3] = {path.deviations[step] * at(step), Value::Zero(), Value::Zero()};
    Index k = path.count(step);
    for (; k >= 3; k -= 3) {
#pragma GCC unroll 3
      for (Index r = 0; r < 3; ++r) sums[r] += weights[k - 1 - r] * at(earlier[k - 1 - r]);
    }
    for (; k > 0; --k) sums[0] += weights[k - 1] * at(earlier[k - 1]);
    at(step) = sums[0] + sums[1] + sums[2];
  }
}

/// The transpose of sweep_forward from step 0.
template <class = void>
void sweep_backward(const SequentialWeights<>& path, SweepState& state) {
  for (Index step = path.size() - 1; step >= 0; --step) {
    const Lanes<sweep_lanes> value = state.col(step);
    for (Index k = 0; k < path.count(step); ++k)
      state.col(path.earlier(k, step)) += path.weights(k, step) * value;
    state.col(step) = path.deviations[step] * value;
  }
}

/// Searches for the largest error in a covariance between two nodes, before conditioning. Two sweeps give the
/// exact covariances of 8 probes with every node; each probe then moves to its worst partner.
template <class = void>
double search_covariance_error(const SequentialNodes& nodes, const SequentialWeights<>& path) {
  constexpr int rounds = 3;
  const Index size = path.size();
  std::array<Index, sweep_lanes> probes{};
  // They start closer together on the early steps, which span the coarse scales.
  for (int lane = 0; lane < sweep_lanes; ++lane)
    probes[lane] = (size - 1) * (lane + 1) * (lane + 1) / (Index{sweep_lanes} * sweep_lanes);
  SweepState state(sweep_lanes, size);
  prefer_huge_pages(state);
  std::vector<Index> own;
  constexpr Index chunk = 256;  // steps whose state stays in the cache for all the lanes
  Eigen::VectorXd model(chunk);
  double largest = 0;
  for (int round = 0; round < rounds; ++round) {
    state.setZero();
    for (int lane = 0; lane < sweep_lanes; ++lane) state(lane, probes[lane]) = 1;
    sweep_backward(path, state);
    sweep_forward(path, 0, state);
    const auto asked = probes;
    std::array<double, sweep_lanes> worst{};
    for (int lane = 0; lane < sweep_lanes; ++lane)
      state(lane, asked[lane]) -= nodes.noise(path.node_of_step[asked[lane]]);
    for (Index first = 0; first < size; first += model.size()) {
      const Index count = std::min(model.size(), size - first);
      for (int lane = 0; lane < sweep_lanes; ++lane) {
        own.assign(count, path.node_of_step[asked[lane]]);
        nodes.pair_covariances(own.data(), &path.node_of_step[first], model.head(count));
        for (Index k = 0; k < count; ++k) {
          const double error = std::abs(state(lane, first + k) - model[k]);
          if (std::isnan(error)) return HUGE_VAL;
          if (error > worst[lane]) probes[lane] = first + k;
          worst[lane] = std::max(worst[lane], error);
        }
      }
    }
    largest = std::max(largest, *std::max_element(worst.begin(), worst.end()));
  }
  return largest;
}

}  // namespace seisfield::detail
