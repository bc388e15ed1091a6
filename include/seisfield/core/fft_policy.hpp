// Who does the arithmetic of a Fourier transform. Fft and RealFft in fft.hpp are what callers use.
#pragma once

#include <algorithm>
#include <array>
#include <complex>
#include <concepts>
#include <numbers>
#include <vector>

#include <unsupported/Eigen/FFT>

#include <seisfield/core/detail/fft_lanes.hpp>
#include <seisfield/core/detail/fft_workspace.hpp>
#include <seisfield/core/error.hpp>
#include <seisfield/core/types.hpp>

namespace seisfield {

/// Has `Plan<Scalar>`, made from a length n > 1 with no prime factor above 5. A plan's `forward(in, out)` and
/// `backward(in, out)` sum in[j] exp(-+ 2 pi i j k / n) with no scaling, between arrays that do not overlap,
/// and may be called from several threads at once.
template <class F, class Scalar = double>
concept FftPolicy = std::constructible_from<typename F::template Plan<Scalar>, Index> &&
                    requires(const typename F::template Plan<Scalar>& plan, const std::complex<Scalar>* in,
                             std::complex<Scalar>* out) {
                      plan.forward(in, out);
                      plan.backward(in, out);
                    };

namespace detail {

/// exp(-2 pi i numerator / denominator).
template <class Scalar>
std::complex<Scalar> unit_root(Index numerator, Index denominator) {
  const double turns = static_cast<double>(numerator) / static_cast<double>(denominator);
  return std::complex<Scalar>{std::polar(1.0, -2 * std::numbers::pi * (turns - std::round(turns)))};
}

/// unit_root for the numerators under `count`. A product of two roots errs by little more than a sine, and is
/// far cheaper.
inline std::vector<std::complex<double>> unit_roots(Index count, Index denominator) {
  constexpr Index block = 64;
  std::vector<std::complex<double>> roots(count);
  for (Index k = 0; k < count; ++k) {
    const Index fine = k % block;
    roots[k] = k < block || fine == 0 ? unit_root<double>(k, denominator) : roots[k - fine] * roots[fine];
  }
  return roots;
}

}  // namespace detail

/// The default policy: the FFT that comes with Eigen. It is run on every fourth sample in four lanes at once,
/// and one more pass joins the lanes.
struct EigenFft {
  template <std::floating_point Scalar>
  class Plan {
    using Complex = std::complex<Scalar>;
    using Lanes = detail::FftLanes<Scalar>;
    using Packed = std::complex<Lanes>;

   public:
    explicit Plan(Index size)
        : lanes_{size % 4 == 0   ? 4
                 : size % 3 == 0 ? 3
                 : size % 2 == 0 ? 2
                                 : 1},
          roots_(size / lanes_) {
      const auto all = detail::unit_roots(3 * std::ssize(roots_), size);
      for (Index k = 0; k < std::ssize(roots_); ++k) {
        const auto root = [&](int lane) { return Complex{all[lane * k]}; };
        roots_[k] = pack(1, root(1), root(2), root(3), 1);
      }
    }

    void forward(const Complex* in, Complex* out) const {
      pool_.lend([&](Workspace& work) { run(in, out, 1, work); });
    }
    void backward(const Complex* in, Complex* out) const {
      pool_.lend([&](Workspace& work) { run(in, out, -1, work); });
    }

   private:
    // Eigen's engine caches as it runs, so each call borrows one for itself.
    struct Workspace {
      Eigen::FFT<Lanes> engine;
      std::vector<Packed> in, out;
    };

    [[gnu::always_inline]] static Packed pack(const Complex& a, const Complex& b, const Complex& c,
                                              const Complex& d, Scalar sign) {
      return {{a.real(), b.real(), c.real(), d.real()}, Lanes{a.imag(), b.imag(), c.imag(), d.imag()} * sign};
    }

    // The backward transform is the forward one between conjugates.
    void run(const Complex* in, Complex* out, Scalar sign, Workspace& work) const {
      const Index count = std::ssize(roots_);
      work.in.resize(count);
      work.out.resize(count);
      const std::array<int, 3> offset{1 % lanes_, 2 % lanes_, 3 % lanes_};
      for (Index j = 0; j < count; ++j, in += lanes_) {
        work.in[j] = pack(in[0], in[offset[0]], in[offset[1]], in[offset[2]], sign);
      }
      if (count > 1) work.engine.fwd(work.out.data(), work.in.data(), count);
      join(count > 1 ? work.out.data() : work.in.data(), out, sign);
    }

    [[gnu::flatten]] void join(const Packed* parts, Complex* out, Scalar sign) const {
      const Index count = std::ssize(roots_);
      const auto turned = [=](Complex z) { return Complex{sign * z.imag(), -sign * z.real()}; };
      for (Index k = 0; k < count; ++k) {
        const Packed product = parts[k] * roots_[k];
        const auto y = [&](int lane) { return Complex{product.real()[lane], sign * product.imag()[lane]}; };
        if (lanes_ == 4) {
          out[k] = (y(0) + y(2)) + (y(1) + y(3));
          out[k + count] = (y(0) - y(2)) + turned(y(1) - y(3));
          out[k + 2 * count] = (y(0) + y(2)) - (y(1) + y(3));
          out[k + 3 * count] = (y(0) - y(2)) - turned(y(1) - y(3));
        } else if (lanes_ == 3) {
          const Complex middle = y(0) - Scalar{0.5} * (y(1) + y(2));
          const Complex side = std::numbers::sqrt3_v<Scalar> / 2 * turned(y(1) - y(2));
          out[k] = y(0) + y(1) + y(2);
          out[k + count] = middle + side;
          out[k + 2 * count] = middle - side;
        } else if (lanes_ == 2) {
          out[k] = y(0) + y(1);
          out[k + count] = y(0) - y(1);
        } else {
          out[k] = y(0);
        }
      }
    }

    int lanes_;
    std::vector<Packed> roots_;
    detail::WorkspacePool<Workspace> pool_;
  };
};

/// The least even length of at least `size` with no prime factor above 5: the one to pad to.
inline Index next_fast_length(Index size) {
  detail::require_within("the length of a transform", size, 0, 0x1p58);
  Index best = 2 * std::max<Index>(size, 1);
  for (Index fives = 2; fives < best; fives *= 5) {
    for (Index threes = fives; threes < best; threes *= 3) {
      Index length = threes;
      while (length < size) length *= 2;
      best = std::min(best, length);
    }
  }
  return best;
}

}  // namespace seisfield
