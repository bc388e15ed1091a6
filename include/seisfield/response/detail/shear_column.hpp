// Vertical SH waves through layers, for several frequencies at once (Kramer 1996, section 7.2.1.4).
//
// The motion in a layer is up exp(i k z) + down exp(-i k z), with z downward. With damping the first factor
// grows without bound, so it is never formed: amplitudes are kept divided by exp(i w T), where T is the
// complex travel time from the surface, and only differences of T reach an exponential.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <numbers>
#include <numeric>
#include <span>
#include <vector>

#include <seisfield/core/detail/lanes.hpp>
#include <seisfield/response/complex_modulus.hpp>

namespace seisfield::detail {

inline constexpr int shear_lanes = 16;
using ShearLanes = Lanes<shear_lanes>;

struct ComplexLanes {
  ShearLanes re;
  ShearLanes im;
};

/// exp(x), faster where x is small, as the decay across a layer mostly is. Each lane's own value decides.
inline ShearLanes mostly_small_exp(const ShearLanes& x) {
  constexpr std::array series{1.0,       1.0,       1.0 / 2,    1.0 / 6,    1.0 / 24,
                              1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320};
  constexpr double small = 0.06;  // where the series is exact to rounding
  ShearLanes result;
  for (int i = 0; i < shear_lanes; ++i) result.data()[i] = horner(series, x.data()[i]);
  if (x.abs().maxCoeff() < small) return result;
  const ShearLanes full = x.exp();
  for (int i = 0; i < shear_lanes; ++i) {
    const double if_small = result.data()[i], otherwise = full.data()[i];
    result.data()[i] = std::abs(x.data()[i]) < small ? if_small : otherwise;
  }
  return result;
}

/// exp(log_scale - i w delay): what a wave is multiplied by over a complex travel time.
inline ComplexLanes delay_factor(const ShearLanes& hertz, std::complex<double> delay,
                                 const ShearLanes& log_scale) {
  const ShearLanes size = mostly_small_exp(log_scale + hertz * (2 * std::numbers::pi * delay.imag()));
  const auto phase = sincos_of_turns<shear_lanes>(hertz * -delay.real());
  return {size * phase.cos, size * phase.sin};
}

/// The two waves at one depth. The true amplitudes are these times exp(log_scale + i w T).
struct ShearWaves {
  ComplexLanes up{ShearLanes::Constant(0.5), ShearLanes::Zero()};
  ComplexLanes down = up;
  ShearLanes log_scale = ShearLanes::Zero();
};

/// A profile, cut at the depths where the waves are wanted.
class ShearColumn {
 public:
  /// What is known of a depth whatever the frequency.
  struct Probe {
    std::complex<double> time;      ///< T, s
    std::complex<double> slowness;  ///< s/m
    double mass_depth = 0;          ///< The mass above, over the density here, m.
  };

  /// A depth on an interface, to rounding, belongs to the layer below.
  ShearColumn(const Profile& profile, ModulusForm form, std::span<const double> depths)
      : probes_(depths.size()) {
    std::vector<Index> order(depths.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](Index a, Index b) { return depths[a] < depths[b]; });
    const auto layer_at = [&](Index i) -> const Layer& {
      return i < profile.size() ? profile.layers()[i] : profile.half_space();
    };
    const auto slowness_of = [&](const Layer& layer) {
      return std::sqrt(layer.density / complex_modulus(layer, form));
    };

    Index i = 0;
    double top = 0, crossed = 0, mass = 0;
    std::complex<double> time, slowness = slowness_of(layer_at(0));
    const auto descend = [&](double to, std::complex<double> reflection, Index probe) {
      const double distance = std::max(to - crossed, 0.0);
      steps_.push_back({2 * distance * slowness, reflection, probe});
      time += distance * slowness;
      mass += distance * layer_at(i).density;
      crossed += distance;
    };
    for (const Index probe : order) {
      for (; i < profile.size() && depths[probe] >= (top + layer_at(i).thickness) * (1 - depth_rounding);
           ++i) {
        const std::complex<double> next = slowness_of(layer_at(i + 1));
        const auto impedance_ratio = (layer_at(i).density * next) / (layer_at(i + 1).density * slowness);
        descend(layer_at(i).thickness, (1.0 - impedance_ratio) / 2.0, -1);
        top += layer_at(i).thickness;
        crossed = 0;
        slowness = next;
      }
      descend(depths[probe] - top, 0, probe);
      probes_[probe] = {time, slowness, mass / layer_at(i).density};
    }
  }

  [[nodiscard]] const Probe& probe(Index i) const { return probes_[i]; }

  /// The waves at each depth for a unit motion of the surface. O(layers + depths).
  void sweep(const ShearLanes& hertz, std::span<ShearWaves> at_depths) const {
    ShearWaves waves;
    Index count = 0;
    for (const Step& step : steps_) {
      cross(step, hertz, waves);
      if (++count % steps_unscaled == 0) rescale(waves);
      if (step.probe >= 0) at_depths[step.probe] = waves;
    }
  }

 private:
  static constexpr double depth_rounding = 1e-12;  // of a sum of thousands of thicknesses

  /// Amplitudes are brought back within these every few steps, which is too soon for their squares to
  /// overflow.
  static constexpr double largest = 0x1p100, smallest = 0x1p-100;
  static constexpr Index steps_unscaled = 8;

  /// A stretch of one layer, and the interface at its foot if there is one.
  struct Step {
    std::complex<double> round_trip;  // s
    std::complex<double> reflection;  // (1 - impedance above / impedance below) / 2
    Index probe;
  };

  [[gnu::flatten]] static void cross(const Step& step, const ShearLanes& hertz, ShearWaves& waves) {
    auto& [up, down, log_scale] = waves;
    const ComplexLanes lag = delay_factor(hertz, step.round_trip, ShearLanes::Zero());
    const ShearLanes arriving_re = down.re * lag.re - down.im * lag.im;
    const ShearLanes arriving_im = down.re * lag.im + down.im * lag.re;
    const ShearLanes excess_re = arriving_re - up.re;
    const ShearLanes excess_im = arriving_im - up.im;
    const ShearLanes turned_re = step.reflection.real() * excess_re - step.reflection.imag() * excess_im;
    const ShearLanes turned_im = step.reflection.real() * excess_im + step.reflection.imag() * excess_re;
    up.re += turned_re;
    up.im += turned_im;
    down.re = arriving_re - turned_re;
    down.im = arriving_im - turned_im;
  }

  /// In the stop bands of many contrasting layers the amplitudes grow exponentially even without damping.
  static void rescale(ShearWaves& waves) {
    const ShearLanes size = waves.up.re.abs() + waves.up.im.abs();
    if (size.maxCoeff() < largest && size.minCoeff() > smallest) return;
    for (int i = 0; i < shear_lanes; ++i) {
      if (size[i] < largest && size[i] > smallest) continue;
      for (ShearLanes* part : {&waves.up.re, &waves.up.im, &waves.down.re, &waves.down.im})
        (*part)[i] /= size[i];
      waves.log_scale[i] += std::log(size[i]);
    }
  }

  std::vector<Probe> probes_;
  std::vector<Step> steps_;
};

}  // namespace seisfield::detail
