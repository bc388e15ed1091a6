// Discrete Fourier transforms of any length, with NumPy's signs and scaling.
#pragma once

#include <algorithm>
#include <complex>
#include <functional>
#include <memory>

#include <seisfield/core/fft_policy.hpp>
#include <seisfield/core/memory.hpp>

namespace seisfield {
namespace detail {

/// a b, without the test for NaN that std::complex makes after each product.
template <class Scalar>
std::complex<Scalar> complex_product(std::complex<Scalar> a, std::complex<Scalar> b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

/// Unscaled transforms between arrays that do not overlap. A length that the policy does not take becomes a
/// convolution with a chirp (Bluestein 1970), which is exact and costs four to five times as much.
template <class Scalar, FftPolicy<Scalar> Policy>
class AnyLengthFft {
  using Complex = std::complex<Scalar>;
  using Vector = Eigen::VectorX<Complex>;

 public:
  explicit AnyLengthFft(Index size)
      : size_{require_within("the length of a transform", size, 1, 0x1p29)},
        padded_{next_fast_length(2 * size) == 2 * size ? size : next_fast_length(2 * size - 1)},
        plan_{affordable(std::max<Index>(padded_, 2))} {
    if (padded_ == size_) return;
    chirp_.resize(size_);
    Vector response = Vector::Zero(padded_);
    for (Index j = 0; j < size_; ++j) {
      chirp_[j] = unit_root<Scalar>(j * j % (2 * size_), 2 * size_);
      response[j] = response[(padded_ - j) % padded_] = std::conj(chirp_[j]) / static_cast<Scalar>(padded_);
    }
    filter_.resize(padded_);
    plan_.forward(response.data(), filter_.data());
  }

  [[nodiscard]] Index size() const { return size_; }

  void forward(const Complex* in, Complex* out) const {
    if (size_ == 1) {
      *out = *in;
    } else if (padded_ == size_) {
      plan_.forward(in, out);
    } else {
      by_chirp(in, out);
    }
  }

  void backward(const Complex* in, Complex* out) const {
    if (size_ > 1 && padded_ == size_) {
      plan_.backward(in, out);
    } else {
      forward(in, out);
      std::reverse(out + 1, out + size_);
    }
  }

 private:
  static Index affordable(Index length) {
    constexpr double arrays = 8;  // the roots, the workspaces, and the caller's input and output
    require_memory("the transform", arrays * sizeof(Complex) * static_cast<double>(length));
    return length;
  }

  void by_chirp(const Complex* in, Complex* out) const {
    Vector signal(padded_);
    Vector spectrum(padded_);
    for (Index j = 0; j < size_; ++j) signal[j] = complex_product(in[j], chirp_[j]);
    std::fill(signal.data() + size_, signal.data() + padded_, Complex{});
    plan_.forward(signal.data(), spectrum.data());
    for (Index k = 0; k < padded_; ++k) spectrum[k] = complex_product(spectrum[k], filter_[k]);
    plan_.backward(spectrum.data(), signal.data());
    for (Index k = 0; k < size_; ++k) out[k] = complex_product(signal[k], chirp_[k]);
  }

  Index size_;
  Index padded_;
  typename Policy::template Plan<Scalar> plan_;
  Vector chirp_;
  Vector filter_;
};

}  // namespace detail

/// The transform of complex sequences of one length: X[k] = sum x[j] exp(-2 pi i j k / n). O(n log n) for
/// every n, primes included. Make it once and use it often: it is cheap to copy, and threads may share it.
template <std::floating_point Scalar = double, FftPolicy<Scalar> Policy = EigenFft>
class Fft {
 public:
  using Complex = std::complex<Scalar>;
  using Vector = Eigen::VectorX<Complex>;

  explicit Fft(Index size) : core_{std::make_shared<const detail::AnyLengthFft<Scalar, Policy>>(size)} {}

  [[nodiscard]] Index size() const { return core_->size(); }

  /// The two arguments may be the same vector.
  void forward(ConstVectorRef<Complex> signal, VectorRef<Complex> spectrum) const {
    Vector copy;
    core_->forward(apart(signal, spectrum, copy), spectrum.data());
  }

  /// Undoes forward(), so it divides by n.
  void inverse(ConstVectorRef<Complex> spectrum, VectorRef<Complex> signal) const {
    Vector copy;
    core_->backward(apart(spectrum, signal, copy), signal.data());
    const Scalar scale = 1 / static_cast<Scalar>(size());
    for (Index j = 0; j < size(); ++j) signal[j] *= scale;
  }

  [[nodiscard]] Vector forward(ConstVectorRef<Complex> signal) const {
    Vector spectrum(size());
    forward(signal, spectrum);
    return spectrum;
  }

  [[nodiscard]] Vector inverse(ConstVectorRef<Complex> spectrum) const {
    Vector signal(size());
    inverse(spectrum, signal);
    return signal;
  }

 private:
  // The input, moved to `copy` if the output would overwrite it.
  const Complex* apart(ConstVectorRef<Complex> in, ConstVectorRef<Complex> out, Vector& copy) const {
    detail::require_size("the input of the transform", in.size(), size());
    detail::require_size("the output of the transform", out.size(), size());
    const std::less<> before;
    if (!before(in.data(), out.data() + size()) || !before(out.data(), in.data() + size())) return in.data();
    copy = in;
    return copy.data();
  }

  std::shared_ptr<const detail::AnyLengthFft<Scalar, Policy>> core_;
};

/// The transform of real sequences of one length n, at the n/2 + 1 frequencies up to Nyquist. An even length
/// costs half as much as Fft. Cheap to copy, and threads may share it.
template <std::floating_point Scalar = double, FftPolicy<Scalar> Policy = EigenFft>
class RealFft {
 public:
  using Complex = std::complex<Scalar>;
  using Signal = Eigen::VectorX<Scalar>;
  using Spectrum = Eigen::VectorX<Complex>;

  explicit RealFft(Index size) : size_{size}, core_{std::make_shared<const Core>(size)} {}

  [[nodiscard]] Index size() const { return size_; }

  /// n/2 + 1. Bin k is at k / (n dt) Hz.
  [[nodiscard]] Index bins() const { return size_ / 2 + 1; }

  /// A signal shorter than size() is padded with zeros.
  void forward(ConstVectorRef<Scalar> signal, VectorRef<Complex> spectrum) const {
    detail::require_within("the length of the signal", signal.size(), 0, static_cast<double>(size_));
    detail::require_size("the spectrum", spectrum.size(), bins());
    const Index inner = core_->fft.size();
    Spectrum packed(inner);
    if (inner == size_) {
      Spectrum whole(size_);
      std::fill(std::copy_n(signal.data(), signal.size(), packed.data()), packed.data() + inner, Complex{});
      core_->fft.forward(packed.data(), whole.data());
      std::copy_n(whole.data(), bins(), spectrum.data());
      spectrum[0].imag(0);
      return;
    }
    // Even samples go in as real parts and odd ones as imaginary parts.
    auto* const parts = reinterpret_cast<Scalar*>(packed.data());
    std::fill(std::copy_n(signal.data(), signal.size(), parts), parts + size_, Scalar{0});
    Complex* const out = spectrum.data();
    core_->fft.forward(packed.data(), out);
    out[inner] = out[0].real() - out[0].imag();
    out[0] = out[0].real() + out[0].imag();
    exchange(out, out, 1, Scalar{0.5});
  }

  /// Undoes forward(), so it divides by n. A shorter `signal` gets the first samples. The imaginary parts at
  /// zero frequency and at Nyquist, which no real signal has, are ignored.
  void inverse(ConstVectorRef<Complex> spectrum, VectorRef<Scalar> signal) const {
    detail::require_size("the spectrum", spectrum.size(), bins());
    detail::require_within("the length of the signal", signal.size(), 0, static_cast<double>(size_));
    const Index inner = core_->fft.size();
    const Scalar scale = 1 / static_cast<Scalar>(size_);
    const Complex* const in = spectrum.data();
    Spectrum work(2 * inner);
    Complex* const result = work.data() + inner;
    if (inner == size_) {
      work[0] = in[0].real();
      for (Index k = 1; k < bins(); ++k) {
        work[k] = in[k];
        work[size_ - k] = std::conj(in[k]);
      }
      core_->fft.backward(work.data(), result);
      for (Index j = 0; j < signal.size(); ++j) signal[j] = scale * result[j].real();
      return;
    }
    work[0] = scale * Complex{in[0].real() + in[inner].real(), in[0].real() - in[inner].real()};
    exchange(in, work.data(), -1, scale);
    core_->fft.backward(work.data(), result);
    std::copy_n(reinterpret_cast<const Scalar*>(result), signal.size(), signal.data());
  }

  [[nodiscard]] Spectrum forward(ConstVectorRef<Scalar> signal) const {
    Spectrum spectrum(bins());
    forward(signal, spectrum);
    return spectrum;
  }

  [[nodiscard]] Signal inverse(ConstVectorRef<Complex> spectrum) const {
    Signal signal(size_);
    inverse(spectrum, signal);
    return signal;
  }

 private:
  struct Core {
    explicit Core(Index size) : fft{size > 0 && size % 2 == 0 ? size / 2 : size}, roots(size / 4 + 1) {
      const auto all = detail::unit_roots(roots.size(), size);
      for (Index k = 0; k < roots.size(); ++k) roots[k] = Complex{all[k]};
    }
    detail::AnyLengthFft<Scalar, Policy> fft;
    Spectrum roots;
  };

  // From the transform of the packed sequence to that of the real one (direction 1), or back (-1).
  void exchange(const Complex* in, Complex* out, Scalar direction, Scalar scale) const {
    const Index half = size_ / 2;
    const Complex* const roots = core_->roots.data();
    for (Index k = 1; k <= half / 2; ++k) {
      const Complex mirror = std::conj(in[half - k]);
      const Complex turn{roots[k].imag(), -direction * roots[k].real()};
      const Complex even = in[k] + mirror;
      const Complex odd = detail::complex_product(in[k] - mirror, turn);
      out[k] = scale * (even + odd);
      out[half - k] = scale * std::conj(even - odd);
    }
  }

  Index size_;
  std::shared_ptr<const Core> core_;
};

}  // namespace seisfield
