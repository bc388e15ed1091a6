// A number type of four lanes. Eigen's FFT is scalar code, but a template: on this type it does four
// transforms at once in vector registers, and skips the NaN handling of the built-in complex product.
#pragma once

#include <cmath>
#include <complex>

#include <seisfield/core/detail/pack_type.hpp>

namespace seisfield::detail {

// Written with the compiler's vectors: g++ gives up inlining Eigen's arrays in so large a function.
template <class Scalar>
class FftLanes {
#ifdef SEISFIELD_GNU_VECTORS
#ifdef __AVX__
  static constexpr int width = 4;
#else
  static constexpr int width = 16 / sizeof(Scalar);  // what SSE2 and NEON hold
#endif
  using Register [[gnu::vector_size(width * sizeof(Scalar))]] = Scalar;
#else
  static constexpr int width = 1;
  using Register = Scalar;
#endif

 public:
  FftLanes() = default;
  FftLanes(double all) : FftLanes{Scalar(all), Scalar(all), Scalar(all), Scalar(all)} {}
  FftLanes(Scalar a, Scalar b, Scalar c, Scalar d) {
    if constexpr (width == 4) {
      parts_[0] = Register{a, b, c, d};
    } else if constexpr (width == 2) {
      parts_[0] = Register{a, b};
      parts_[1] = Register{c, d};
    } else {
      parts_[0] = a;
      parts_[1] = b;
      parts_[2] = c;
      parts_[3] = d;
    }
  }

  [[nodiscard]] Scalar operator[](int lane) const {
    if constexpr (width == 1) {
      return parts_[lane];
    } else {
      return parts_[lane / width][lane % width];
    }
  }

  [[gnu::always_inline]] FftLanes operator+(const FftLanes& other) const {
    FftLanes result;
    for (int i = 0; i < 4 / width; ++i) result.parts_[i] = parts_[i] + other.parts_[i];
    return result;
  }
  [[gnu::always_inline]] FftLanes operator-(const FftLanes& other) const {
    FftLanes result;
    for (int i = 0; i < 4 / width; ++i) result.parts_[i] = parts_[i] - other.parts_[i];
    return result;
  }
  [[gnu::always_inline]] FftLanes operator*(const FftLanes& other) const {
    FftLanes result;
    for (int i = 0; i < 4 / width; ++i) result.parts_[i] = parts_[i] * other.parts_[i];
    return result;
  }
  [[gnu::always_inline]] FftLanes operator-() const { return FftLanes{-0.0} - *this; }

  // Eigen 5 makes its roots of unity in this type. They are the same in all lanes.
  FftLanes operator/(int divisor) const { return double{(*this)[0]} / divisor; }
  friend FftLanes operator*(int factor, const FftLanes& x) { return x * factor; }
  friend FftLanes sin(const FftLanes& x) { return std::sin(double{x[0]}); }
  friend FftLanes cos(const FftLanes& x) { return std::cos(double{x[0]}); }
  friend FftLanes atan(const FftLanes& x) { return std::atan(double{x[0]}); }

 private:
  Register parts_[4 / width];
};

}  // namespace seisfield::detail

/// As much of a complex number as Eigen's FFT uses.
template <class Scalar>
class std::complex<seisfield::detail::FftLanes<Scalar>> {
  using Part = seisfield::detail::FftLanes<Scalar>;

 public:
  using value_type = Part;

  complex() = default;
  complex(const Part& real, const Part& imag) : real_{real}, imag_{imag} {}

  [[nodiscard]] const Part& real() const { return real_; }
  [[nodiscard]] const Part& imag() const { return imag_; }

  [[gnu::always_inline]] friend complex operator+(const complex& a, const complex& b) {
    return {a.real_ + b.real_, a.imag_ + b.imag_};
  }
  [[gnu::always_inline]] friend complex operator-(const complex& a, const complex& b) {
    return {a.real_ - b.real_, a.imag_ - b.imag_};
  }
  [[gnu::always_inline]] friend complex operator*(const complex& a, const complex& b) {
    return {a.real_ * b.real_ - a.imag_ * b.imag_, a.real_ * b.imag_ + a.imag_ * b.real_};
  }
  [[gnu::always_inline]] complex& operator+=(const complex& other) { return *this = *this + other; }
  [[gnu::always_inline]] complex& operator*=(const Part& factor) {
    return *this = {real_ * factor, imag_ * factor};
  }

 private:
  Part real_;
  Part imag_;
};
