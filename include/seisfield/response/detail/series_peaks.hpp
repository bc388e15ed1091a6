// The peaks of many series, from their spectra: what an equivalent-linear iteration spends its time on.
//
// A pack holds one frequency of several series. A peak does not depend on the order of the samples, so the
// transform runs in place and never sorts them. That makes it several times as fast as RealFft on each.
#pragma once

#include <cmath>
#include <complex>
#include <numbers>
#include <span>
#include <vector>

#include <seisfield/core/fft_policy.hpp>
#include <seisfield/response/detail/even_sweep.hpp>

namespace seisfield::detail {

class SeriesPeaks {
  using Complex = std::complex<double>;

 public:
  /// The length must be one that next_fast_length gives.
  explicit SeriesPeaks(Index length) : half_{length / 2}, roots_{unit_roots(length, length)} {
    for (Complex& root : roots_) root = std::conj(root);
    for (Index span = half_; span > 1; span = passes_.back().part) {
      const int radix = span % 5 == 0 ? 5 : span % 3 == 0 ? 3 : span % 4 == 0 ? 4 : 2;
      Pass& pass = passes_.emplace_back(Pass{radix, span / radix, {}});
      pass.turns.reserve(pass.part * (radix - 1));
      for (Index k = 0; k < pass.part; ++k) {
        for (int r = 1; r < radix; ++r) pass.turns.push_back(roots_[r * k * (length / span)]);
      }
    }
    roots_.resize(half_ / 2 + 1);
  }

  /// From the length / 2 + 1 bins, which it overwrites. NaN where a bin is not finite.
  [[nodiscard, gnu::flatten]] Pack operator()(std::span<ComplexPack> bins) const {
    // Even samples come out as real parts, and odd ones as imaginary parts.
    bins[0] = {bins[0].re + bins[half_].re, bins[0].re - bins[half_].re};
    for (Index k = 1; 2 * k <= half_; ++k) {
      const ComplexPack mirror{bins[half_ - k].re, -bins[half_ - k].im};
      const ComplexPack even = bins[k] + mirror, odd = turned((bins[k] - mirror) * roots_[k]);
      bins[k].assign(even + odd);
      bins[half_ - k].assign({even.re - odd.re, odd.im - even.im});
    }
    const Pack peak = transform(bins.data(), half_, 0);
    return peak / static_cast<double>(2 * half_) + 0 * (bins[0].re + bins[0].im);  // every bin adds to those
  }

 private:
  /// Splits each transform of radix x part values into `radix` shorter ones.
  struct Pass {
    int radix;
    Index part;
    std::vector<Complex> turns;
  };

  static ComplexPack turned(const ComplexPack& z) { return {-z.im, z.re}; }

  /// Decimation in frequency, depth first so that the later passes stay in the cache.
  [[gnu::noinline]] Pack transform(ComplexPack* values, Index size, std::size_t level) const {
    constexpr Index cached = 256;
    Pack peak{};
    for (; level < passes_.size(); ++level) {
      const Pass& pass = passes_[level];
      (pass.radix == 5   ? run<5>
       : pass.radix == 4 ? run<4>
       : pass.radix == 3 ? run<3>
                         : run<2>)(pass, values, size);
      if (size <= cached) continue;
      for (Index first = 0; first < size; first += pass.part)
        peak = lane_max(transform(values + first, pass.part, level + 1), peak);
      return peak;
    }
    for (Index i = 0; i < size; ++i)
      peak = lane_max(lane_max(lane_abs(values[i].re), lane_abs(values[i].im)), peak);
    return peak;
  }

  template <int Radix>
  [[gnu::flatten]] static void run(const Pass& pass, ComplexPack* values, Index size) {
    const Index part = pass.part;
    for (ComplexPack* x = values; x < values + size; x += (Radix - 1) * part) {
      butterfly<Radix>(x, part, [x, part](int r, const ComplexPack& sum) { x[r * part].assign(sum); });
      const Complex* turns = pass.turns.data();
      for (const ComplexPack* end = x++ + part; x < end; ++x) {
        turns += Radix - 1;
        butterfly<Radix>(x, part, [x, part, turns](int r, const ComplexPack& sum) {
          x[r * part].assign(r == 0 ? sum : sum * turns[r - 1]);
        });
      }
    }
  }

  /// Reads all its values before it puts any.
  template <int Radix, class Put>
  static void butterfly(const ComplexPack* x, Index step, const Put& put) {
    const auto times = [](double factor, const ComplexPack& z) {
      return ComplexPack{factor * z.re, factor * z.im};
    };
    const ComplexPack first{x->re, x->im}, sum = x[step] + x[(Radix - 1) * step],
                                           side = turned(x[step] - x[(Radix - 1) * step]);
    if constexpr (Radix == 2) {
      const ComplexPack both = first + x[step];
      put(1, first - x[step]);
      put(0, both);
    } else if constexpr (Radix == 3) {
      const ComplexPack middle = first - times(0.5, sum), across = times(std::numbers::sqrt3 / 2, side);
      put(0, first + sum);
      put(1, middle + across);
      put(2, middle - across);
    } else if constexpr (Radix == 4) {
      const ComplexPack even = first + x[2 * step], odd = first - x[2 * step];
      put(0, even + sum);
      put(1, odd + side);
      put(2, even - sum);
      put(3, odd - side);
    } else {
      constexpr double cos1 = (std::numbers::phi - 1) / 2,
                       cos2 = -std::numbers::phi / 2;  // of 72 and 144 degrees
      constexpr double sin1 = 0.9510565162951535, sin2 = 0.5877852522924731;
      const ComplexPack sum2 = x[2 * step] + x[3 * step], side2 = turned(x[2 * step] - x[3 * step]);
      const ComplexPack a = first + times(cos1, sum) + times(cos2, sum2),
                        b = times(sin1, side) + times(sin2, side2);
      const ComplexPack c = first + times(cos2, sum) + times(cos1, sum2),
                        d = times(sin2, side) - times(sin1, side2);
      put(0, first + sum + sum2);
      put(1, a + b);
      put(2, c + d);
      put(3, c - d);
      put(4, a - b);
    }
  }

  Index half_;
  std::vector<Complex> roots_;  // exp(2 pi i k / length)
  std::vector<Pass> passes_;
};

}  // namespace seisfield::detail
