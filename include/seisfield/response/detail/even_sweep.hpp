// The usual case of an equivalent-linear iteration: the middle of each layer, an input at the half-space, and
// evenly spaced frequencies. There each phase factor follows from the last by one product, with no sine or
// exponential, which is several times faster than ColumnTransfer.
#pragma once

#include <algorithm>
#include <complex>
#include <numbers>
#include <span>
#include <vector>

#include <seisfield/core/detail/pack.hpp>
#include <seisfield/response/transfer_function.hpp>

namespace seisfield::detail {

struct ComplexPack {
  Pack re{}, im{};

  ComplexPack() = default;
  ComplexPack(Pack real, Pack imaginary) : re{real}, im{imaginary} {}
  explicit ComplexPack(std::complex<double> all) : re{Pack{} + all.real()}, im{Pack{} + all.imag()} {}

  ComplexPack operator+(const ComplexPack& b) const { return {re + b.re, im + b.im}; }
  ComplexPack operator-(const ComplexPack& b) const { return {re - b.re, im - b.im}; }
  ComplexPack operator*(const ComplexPack& b) const { return {re * b.re - im * b.im, re * b.im + im * b.re}; }
  ComplexPack operator*(const std::complex<double>& b) const {
    return {re * b.real() - im * b.imag(), re * b.imag() + im * b.real()};
  }

  /// g++ copies a whole struct by way of the stack.
  void assign(const ComplexPack& b) {
    re = b.re;
    im = b.im;
  }
};

/// scale x exp(rate k) for k = 1, 2, ..., a pack at a time.
struct PhaseRamp {
  explicit PhaseRamp(std::complex<double> rate, std::complex<double> scale = 1)
      : step{std::exp(rate * static_cast<double>(pack_width))} {
    const std::complex<double> first = std::exp(rate);
    std::complex<double> power = scale * first;
    for (Index lane = 0; lane < pack_width; ++lane, power *= first) {
      value.re[lane] = power.real();
      value.im[lane] = power.imag();
    }
  }

  void advance() { value.assign(value * step); }

  ComplexPack value;
  std::complex<double> step;
};

/// What sweep_evenly starts from: bins 1 on of the input, and for strain over their angular frequency.
inline std::vector<ComplexPack> sweep_sources(const Eigen::VectorXcd& spectrum, bool strain, double spacing) {
  std::vector<ComplexPack> sources(packs_for(spectrum.size() - 1));
  for (Index k = 0; k + 1 < spectrum.size(); ++k) {
    const double divisor = strain ? 2 * std::numbers::pi * spacing * static_cast<double>(k + 1) : 1;
    sources[k / pack_width].re[k % pack_width] = spectrum[k + 1].real() / divisor;
    sources[k / pack_width].im[k % pack_width] = spectrum[k + 1].imag() / divisor;
  }
  return sources;
}

/// A pack of frequencies, from number `first`. The motion at the surface is `source`, and the others are
/// relative to it.
struct SweptPack {
  Index first, count;
  ComplexPack source, base;              // the latter at the top of the half-space
  std::span<const ComplexPack> middles;  // strain or motion in each layer, padded with zeros to whole packs
};

/// Calls `take(SweptPack)` for the frequencies k x `spacing` Hz, with k from 1 to under `rows`. Amplitudes
/// are not rescaled, so it gives up, and returns false, where they leave the safe range.
template <class Take>
[[gnu::flatten]] bool sweep_evenly(const Profile& profile, ModulusForm form, Wavefield input, bool strain,
                                   double spacing, const std::vector<ComplexPack>& sources, Index rows,
                                   const Take& take) {
  // Both waves are divided by the phase of the upgoing one, which then changes only at an interface.
  struct Stage {
    PhaseRamp lag;    // of the downgoing wave behind it, across half the layer
    PhaseRamp phase;  // its own, in the middle of the layer
    std::complex<double> reflection;
  };
  const auto slowness_of = [&](const Layer& layer) {
    return std::sqrt(layer.density / complex_modulus(layer, form));
  };
  const std::complex<double> unit{0, 1};
  std::complex<double> whole_rate = 0;
  std::vector<Stage> stages;
  stages.reserve(profile.size());
  for (Index j = 0; j < profile.size(); ++j) {
    const Layer& layer = profile.layers()[j];
    const Layer& below = j + 1 < profile.size() ? profile.layers()[j + 1] : profile.half_space();
    const std::complex<double> slowness = slowness_of(layer);
    const std::complex<double> rate = unit * std::numbers::pi * spacing * layer.thickness * slowness;
    const std::complex<double> contrast = layer.density * slowness_of(below) / (below.density * slowness);
    stages.push_back({PhaseRamp{-2.0 * rate}, PhaseRamp{whole_rate + rate, strain ? -unit * slowness : 1.0},
                      (1.0 - contrast) / 2.0});
    whole_rate += 2.0 * rate;
  }
  PhaseRamp whole{whole_rate};
  std::vector<ComplexPack> middles(packs_for(profile.size()) * pack_width);
  for (Index first = 1; first < rows; first += pack_width, whole.advance()) {
    ComplexPack up{0.5}, down{0.5};
    for (ComplexPack* middle = middles.data(); Stage & stage : stages) {
      down = down * stage.lag.value;
      middle++->assign((strain ? up - down : up + down) * stage.phase.value);
      down = down * stage.lag.value;
      const ComplexPack turned = (down - up) * stage.reflection;
      up = up + turned;
      down = down - turned;
      stage.lag.advance();
      stage.phase.advance();
    }
    const ComplexPack given =
        whole.value * (input == Wavefield::incident ? up : up + (input == Wavefield::within ? down : up));
    const Pack size = given.re * given.re + given.im * given.im, per_size = 1 / size;
    if (any_lane((size > 1e-200 ? size : Pack{} + INFINITY) > 1e200)) return false;
    take(SweptPack{first, std::min(pack_width, rows - first),
                   sources[(first - 1) / pack_width] * ComplexPack{given.re * per_size, -given.im * per_size},
                   (up + down) * whole.value, middles});
  }
  return true;
}

}  // namespace seisfield::detail
