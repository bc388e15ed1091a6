// As many doubles as a register holds. Arithmetic, comparisons and ?: read as they do on a double, so one
// formula serves both; Eigen's arrays would take each choice lane by lane.
#pragma once

#include <bit>
#include <compare>
#include <cstdint>

#include <seisfield/core/types.hpp>

// Compilers without GNU's vector types take the path in standard C++, which SEISFIELD_STANDARD_CXX forces.
#if defined(__GNUC__) && !defined(SEISFIELD_STANDARD_CXX)
#define SEISFIELD_GNU_VECTORS
#endif

namespace seisfield::detail {

#ifdef SEISFIELD_GNU_VECTORS

#if defined(__AVX512F__)
inline constexpr Index pack_width = 8;
#elif defined(__AVX__)
inline constexpr Index pack_width = 4;
#else
inline constexpr Index pack_width = 2;
#endif

using Pack [[gnu::vector_size(pack_width * sizeof(double))]] = double;
using PackBits [[gnu::vector_size(pack_width * sizeof(double))]] = std::uint64_t;

[[gnu::always_inline]] inline PackBits bits_of(Pack pack) { return PackBits(pack); }
[[gnu::always_inline]] inline Pack pack_of(PackBits bits) { return Pack(bits); }
[[gnu::always_inline]] inline void prefetch(const void* address) { __builtin_prefetch(address); }

#else

/// ?: cannot be overloaded, so in standard C++ a pack has one lane, and its comparisons give a bool.
inline constexpr Index pack_width = 1;

struct Pack {
  Pack() = default;
  Pack(double value) : lane{value} {}

  double& operator[](Index /*lane*/) { return lane; }
  double operator[](Index /*lane*/) const { return lane; }

  friend Pack operator+(Pack a, Pack b) { return a.lane + b.lane; }
  friend Pack operator-(Pack a, Pack b) { return a.lane - b.lane; }
  friend Pack operator*(Pack a, Pack b) { return a.lane * b.lane; }
  friend Pack operator/(Pack a, Pack b) { return a.lane / b.lane; }
  Pack operator-() const { return -lane; }
  Pack& operator+=(Pack other) { return *this = *this + other; }
  Pack& operator-=(Pack other) { return *this = *this - other; }
  Pack& operator*=(Pack other) { return *this = *this * other; }
  Pack& operator/=(Pack other) { return *this = *this / other; }
  friend bool operator==(Pack a, Pack b) { return a.lane == b.lane; }
  friend std::partial_ordering operator<=>(Pack a, Pack b) { return a.lane <=> b.lane; }

  double lane;
};

using PackBits = std::uint64_t;

inline PackBits bits_of(Pack pack) { return std::bit_cast<PackBits>(pack.lane); }
inline Pack pack_of(PackBits bits) { return std::bit_cast<double>(bits); }
inline void prefetch(const void* /*address*/) {}

#endif

}  // namespace seisfield::detail
