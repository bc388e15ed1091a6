// Loads, choices and elementary functions of packs.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <numbers>
#include <utility>

#include <seisfield/core/detail/pack_type.hpp>

namespace seisfield::detail {

inline Index packs_for(Index count) { return (count + pack_width - 1) / pack_width; }

[[gnu::always_inline]] inline Pack load_pack(const double* values) {
  Pack pack;
  std::memcpy(&pack, values, sizeof pack);
  return pack;
}

[[gnu::always_inline]] inline void store_pack(double* values, Pack pack) {
  std::memcpy(values, &pack, sizeof pack);
}

/// Exchanges the blocks of Width lanes that lie across the diagonal of two packs.
template <std::size_t Width, std::size_t... Lane>
[[gnu::always_inline]] inline void exchange_lanes(Pack& a, Pack& b, std::index_sequence<Lane...> /*lanes*/) {
  const Pack low{((Lane & Width) != 0 ? b : a)[Lane & ~Width]...};
  b = Pack{((Lane & Width) != 0 ? b : a)[Lane | Width]...};
  a = low;
}

/// Lane j of pack i becomes lane i of pack j.
template <std::size_t Width = 1>
[[gnu::always_inline]] inline void transpose_packs(std::array<Pack, pack_width>& packs) {
  if constexpr (Width < pack_width) {
    [&]<std::size_t... Row>(std::index_sequence<Row...> lanes) {
      (((Row & Width) == 0 ? exchange_lanes<Width>(packs[Row], packs[Row | Width], lanes) : void()), ...);
    }(std::make_index_sequence<pack_width>{});
    transpose_packs<2 * Width>(packs);
  }
}

/// `low` for a NaN too.
template <class Real>
[[gnu::always_inline]] inline Real lane_max(Real value, Real low) {
  return value > low ? value : low;
}

template <class Real>
[[gnu::always_inline]] inline Real lane_clamp(Real value, double low, double high) {
  const Real raised = lane_max(value, Real{} + low);
  return raised < high ? raised : Real{} + high;
}

template <class Real>
[[gnu::always_inline]] inline Real lane_abs(Real value) {
  return lane_max(-value, value);
}

[[gnu::always_inline]] inline double lane_sum(Pack pack) {
  double sum = 0;
  for (Index lane = 0; lane < pack_width; ++lane) sum += pack[lane];
  return sum;
}

inline bool any_lane(bool holds) { return holds; }

template <class Mask>
[[gnu::always_inline]] inline bool any_lane(Mask holds) {
  std::int64_t joined = 0;
#pragma GCC unroll 8
  for (Index i = 0; i < pack_width; ++i) joined |= holds[i];
  return joined != 0;
}

/// c[0] + c[1] x + ..., as two interleaved Horner chains, which halves the wait.
template <std::size_t N>
[[gnu::always_inline]] inline Pack pack_polynomial(const std::array<double, N>& c, Pack x) {
  static_assert(N % 2 == 0);
  const Pack square = x * x;
  Pack even = Pack{} + c[N - 2], odd = Pack{} + c[N - 1];
#pragma GCC unroll 8
  for (std::size_t i = N - 2; i > 0; i -= 2) {
    even = even * square + c[i - 2];
    odd = odd * square + c[i - 1];
  }
  return even + x * odd;
}

// The functions below are good to a few roundings on packs, for normal arguments and results.

inline constexpr int mantissa_bits = 52, exponent_bias = 1023;  // of a double

/// ln(y), given also y - 1, which the caller may know better than y.
[[gnu::always_inline]] inline Pack log_near_one(Pack y, Pack excess) {
  static constexpr std::array atanh_series{2.0,      2.0 / 3,  2.0 / 5,  2.0 / 7,  2.0 / 9,
                                           2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17, 2.0 / 19};
  constexpr auto one = std::bit_cast<std::uint64_t>(1.0);
  constexpr auto root_half = std::bit_cast<std::uint64_t>(std::numbers::sqrt2 / 2);
  // y = 2^k m, with m in [sqrt(1/2), sqrt(2)). A whole number in the low bits of 2^52 reads as a double.
  const PackBits biased = (bits_of(y) + (one - root_half)) >> mantissa_bits;
  const Pack k = pack_of(biased | std::bit_cast<std::uint64_t>(0x1p52)) - (0x1p52 + exponent_bias);
  const Pack f = k == 0 ? excess : pack_of(bits_of(y) - (biased << mantissa_bits) + one) - 1;
  const Pack s = f / (2 + f);
  return k * std::numbers::ln2 + s * pack_polynomial(atanh_series, s * s);
}

/// exp(x) - offset, with no cancellation for an offset of 1.
[[gnu::always_inline]] inline Pack exp_less(Pack x, double offset) {
  static constexpr std::array series{1.0 / 2,       1.0 / 6,        1.0 / 24,        1.0 / 120,
                                     1.0 / 720,     1.0 / 5040,     1.0 / 40320,     1.0 / 362880,
                                     1.0 / 3628800, 1.0 / 39916800, 1.0 / 479001600, 1.0 / 6227020800};
  constexpr double shifter = 0x1.8p52 + exponent_bias;  // leaves the biased exponent in the low bits
  // ln 2 in two parts, the first so short that k times it is exact.
  constexpr double ln2_head = 0x1.62e42fee00000p-1, ln2_rest = 0x1.a39ef35793c76p-33;
  const Pack shifted = x * std::numbers::log2e + shifter;
  const Pack k = shifted - shifter;
  const Pack r = x - k * ln2_head - k * ln2_rest;
  const Pack scale = pack_of(bits_of(shifted) << mantissa_bits);
  return scale * (r + r * r * pack_polynomial(series, r)) + (scale - offset);
}

[[gnu::always_inline]] inline Pack lane_log(Pack x) { return log_near_one(x, x - 1); }
[[gnu::always_inline]] inline Pack lane_log1p(Pack x) { return log_near_one(1 + x, x); }
[[gnu::always_inline]] inline Pack lane_exp(Pack x) { return exp_less(x, 0); }
[[gnu::always_inline]] inline Pack lane_expm1(Pack x) { return exp_less(x, 1); }
inline double lane_log(double x) { return std::log(x); }
inline double lane_log1p(double x) { return std::log1p(x); }
inline double lane_exp(double x) { return std::exp(x); }
inline double lane_expm1(double x) { return std::expm1(x); }

/// For any argument, and NaN for NaN.
[[gnu::always_inline]] inline Pack whole_range_exp(Pack x) {
  constexpr double underflows = -708, overflows = 709;  // beyond these the result is no normal double
  const Pack value = x < underflows ? Pack{} : lane_exp(x);
  return x > overflows ? Pack{} + HUGE_VAL : value;
}

[[gnu::always_inline]] inline Pack lane_sqrt(Pack x) {
  using Array = Eigen::Array<double, pack_width, 1>;
  Array values;
  store_pack(values.data(), x);
  values = values.sqrt();
  return load_pack(values.data());
}

/// values = function(values), for a function of packs. A value's rounding does not depend on its position.
template <class Function>
[[gnu::flatten]] void transform_by_packs(double* values, Index count, const Function& function) {
  for (Index first = 0; first < count; first += pack_width) {
    const bool whole = count - first >= pack_width;
    std::array<double, pack_width> padded;
    if (!whole) {
      for (Index i = 0; i < pack_width; ++i) padded[i] = values[std::min(first + i, count - 1)];
    }
    double* const block = whole ? values + first : padded.data();
    store_pack(block, function(load_pack(block)));
    if (!whole) std::copy_n(padded.data(), count - first, values + first);
  }
}

}  // namespace seisfield::detail
