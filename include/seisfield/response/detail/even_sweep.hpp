// The usual case of an equivalent-linear iteration: the middle of each layer, an input at the half-space, and
// evenly spaced frequencies. There each phase factor follows from the last by one product, with no sine or
// exponential, which is several times faster than ColumnTransfer.
#pragma once

#include <algorithm>
#include <complex>
#include <numbers>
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
};

/// exp(rate k) for k = 1, 2, ..., a pack at a time.
struct PhaseRamp {
  explicit PhaseRamp(std::complex<double> rate) : step{std::exp(rate * static_cast<double>(pack_width))} {
    for (Index lane = 0; lane < pack_width; ++lane) {
      const std::complex<double> first = std::exp(rate * static_cast<double>(lane + 1));
      value.re[lane] = first.real();
      value.im[lane] = first.imag();
    }
  }

  ComplexPack value, step;
};

/// Fills rows 1 on of `result` with the input spectrum times the ratio of strain, or else of motion, at k x
/// `spacing` Hz; a column for each layer. Amplitudes are not rescaled, so it gives up, and returns false,
/// where they leave the safe range.
[[gnu::flatten]] inline bool sweep_evenly(const Profile& profile, ModulusForm form, Wavefield input,
                                          bool strain, double spacing, const Eigen::VectorXcd& spectrum,
                                          Eigen::MatrixXcd& result) {
  struct Stage {
    PhaseRamp rise, fall;  // across half the layer
    ComplexPack reflection, factor, middle;
  };
  const auto slowness_of = [&](const Layer& layer) {
    return std::sqrt(layer.density / complex_modulus(layer, form));
  };
  const std::complex<double> unit{0, 1};
  std::vector<Stage> stages;
  for (Index j = 0; j < profile.size(); ++j) {
    const Layer& layer = profile.layers()[j];
    const Layer& below = j + 1 < profile.size() ? profile.layers()[j + 1] : profile.half_space();
    const std::complex<double> slowness = slowness_of(layer);
    const std::complex<double> rate = unit * std::numbers::pi * spacing * layer.thickness * slowness;
    const std::complex<double> contrast = layer.density * slowness_of(below) / (below.density * slowness);
    stages.push_back({PhaseRamp{rate},
                      PhaseRamp{-rate},
                      ComplexPack{(1.0 - contrast) / 2.0},
                      ComplexPack{strain ? -unit * slowness : 1.0},
                      {}});
  }
  for (Index first = 1; first < result.rows(); first += pack_width) {
    ComplexPack up{0.5}, down{0.5};
    for (Stage& stage : stages) {
      up = up * stage.rise.value;
      down = down * stage.fall.value;
      stage.middle = stage.factor * (strain ? up - down : up + down);
      up = up * stage.rise.value;
      down = down * stage.fall.value;
      const ComplexPack turned = stage.reflection * (down - up);
      up = up + turned;
      down = down - turned;
      for (PhaseRamp* ramp : {&stage.rise, &stage.fall}) ramp->value = ramp->value * ramp->step;
    }
    const ComplexPack given =
        input == Wavefield::incident ? up : up + (input == Wavefield::within ? down : up);
    const Pack size = given.re * given.re + given.im * given.im;
    const Index count = std::min(pack_width, result.rows() - first);
    ComplexPack source;
    for (Index lane = 0; lane < count; ++lane) {
      if (!(size[lane] > 1e-200 && size[lane] < 1e200)) return false;
      const double divisor = strain ? 2 * std::numbers::pi * spacing * static_cast<double>(first + lane) : 1;
      source.re[lane] = spectrum[first + lane].real() / divisor;
      source.im[lane] = spectrum[first + lane].imag() / divisor;
    }
    source = source * ComplexPack{given.re / size, -given.im / size};
    for (Index j = 0; j < result.cols(); ++j) {
      const ComplexPack value = stages[j].middle * source;
      std::complex<double>* const out = &result(first, j);
      for (Index lane = 0; lane < count; ++lane) out[lane] = {value.re[lane], value.im[lane]};
    }
  }
  return true;
}

}  // namespace seisfield::detail
