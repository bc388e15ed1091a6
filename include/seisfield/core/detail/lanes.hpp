// Vector arithmetic that Eigen lacks. Loops have a fixed length and no branch, so that compilers vectorize
// them at -O2, and a value's bits never depend on its position.
#pragma once

#include <array>
#include <cstddef>
#include <numbers>

#include <seisfield/core/types.hpp>

namespace seisfield::detail {

template <int Width>
using Lanes = Eigen::Array<double, Width, 1>;

/// c[0] + c[1] x + c[2] x^2 + ..., unrolled.
template <std::size_t First = 0, std::size_t N>
[[gnu::always_inline]] inline double horner(const std::array<double, N>& c, double x) {
  if constexpr (First + 1 == N) {
    return c[First];
  } else {
    return c[First] + x * horner<First + 1>(c, x);
  }
}

/// Taylor coefficients, in powers of r^2, of cos(pi r) if `odd` is 0 and of sin(pi r) / r if it is 1.
constexpr std::array<double, 11> half_turn_series(int odd) {
  constexpr long double pi = std::numbers::pi_v<long double>;
  std::array<double, 11> coefficients{};
  long double term = odd == 1 ? pi : 1;
  int power = odd;
  for (double& coefficient : coefficients) {
    coefficient = static_cast<double>(term);
    term *= -pi * pi / ((power + 1) * (power + 2));
    power += 2;
  }
  return coefficients;
}

template <int Width>
struct SinCos {
  Lanes<Width> sin;
  Lanes<Width> cos;
};

/// sin and cos of 2 pi `turns`, to 1e-15 absolute at any size, since whole turns drop out exactly.
template <int Width>
[[gnu::always_inline]] inline SinCos<Width> sincos_of_turns(const Lanes<Width>& turns) {
  constexpr auto cosine_series = half_turn_series(0);
  constexpr auto sine_series = half_turn_series(1);
  const Lanes<Width> reduced = turns - turns.rint();
  SinCos<Width> result;
  for (int i = 0; i < Width; ++i) {
    const double r = reduced.data()[i];
    const double half_sin = r * horner(sine_series, r * r);
    const double half_cos = horner(cosine_series, r * r);
    result.sin.data()[i] = 2 * half_sin * half_cos;
    result.cos.data()[i] = (half_cos - half_sin) * (half_cos + half_sin);
  }
  return result;
}

}  // namespace seisfield::detail
