#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#include <seisfield/response/detail/wave_stiffness.hpp>

namespace seisfield::detail {

/// What is known of the modes at one trial velocity.
struct ModeProbe {
  double velocity = 0;
  Index count = 0;
  double residual = 0;
};

using ModeProbes = std::array<ModeProbe, mode_lanes>;

/// Counts the modes of a profile, for several trial waves at once. O(layers + depth in wavelengths).
class ModeCounter {
 public:
  ModeCounter(const Profile& profile, bool rayleigh)
      : rayleigh_{rayleigh}, fastest_{profile.half_space().vs} {
    layers_.reserve(profile.size() + 1);
    for (const Layer& layer : profile.layers()) layers_.emplace_back(layer);
    layers_.emplace_back(profile.half_space());
    slowest_below_.resize(layers_.size());
    double density = 0, modulus = profile.half_space().shear_modulus();
    for (Index i = profile.size(); i >= 0; --i) {
      const Layer& layer = i < profile.size() ? profile.layers()[i] : profile.half_space();
      if (rayleigh && !layer.vp) {
        throw InvalidArgument{message(i < profile.size() ? message("layer ", i + 1) : "the half-space",
                                      " has no vp, which Rayleigh waves need")};
      }
      density = std::max(density, layer.density);
      modulus = std::min(modulus, layer.shear_modulus());
      slowest_below_[i] = rayleigh_bound * std::sqrt(modulus / density);
    }
  }

  /// No mode is as slow as this, by Rayleigh's principle: m/s.
  [[nodiscard]] double slowest() const { return slowest_below_[0]; }

  /// A faster wave leaks into the half-space: m/s. The margin keeps rounding from finding a mode at the
  /// limit.
  [[nodiscard]] double fastest() const { return fastest_ * (1 - limit_margin); }

  /// Love waves never carry energy against their phase.
  [[nodiscard]] bool may_run_backward() const { return rayleigh_; }

  /// For the wavenumber omega / velocity of each lane, the modes below the frequency `stretch` x omega.
  [[nodiscard]] ModeProbes probe(double omega, const ModeLanes& velocities, double stretch = 1) const {
    return rayleigh_ ? sweep<RayleighStiffness>(omega, velocities, stretch)
                     : sweep<LoveStiffness>(omega, velocities, stretch);
  }

 private:
  /// Rayleigh waves on any solid are faster than this share of its vs.
  static constexpr double rayleigh_bound = 0.68;

  /// After a wave has decayed by exp(-this), what lies beyond changes its velocity by less than rounding.
  static constexpr double forgetting = 18;

  static constexpr double limit_margin = 1e-14;  // a few dozen roundings

  /// The terms that bring a slice's series to rounding: for (k h)^2 up to `thin`, and up to the greatest, 4.
  static constexpr double thin = 0.25;
  static constexpr int thin_terms = 8, all_terms = 12;

  /// In one layer, each 1 / pi of a wavelength. More would take seconds for each trial.
  static constexpr double most_slices = 1e6;

  template <class Stiffness>
  [[nodiscard]] ModeProbes sweep(double omega, const ModeLanes& velocities, double stretch) const {
    const double w2 = omega * omega * stretch * stretch;
    TrialWaves waves{.k = {}, .k2 = {}, .w2 = w2};
    for (int i = 0; i < mode_lanes; ++i) {
      waves.k[i] = omega / velocities[i];
      waves.k2[i] = waves.k[i] * waves.k[i];
    }
    const auto [least, most] = std::minmax_element(waves.k2.begin(), waves.k2.end());
    const Index floor = floor_layer(*least, w2);
    Stiffness stiffness{layers_[floor], waves};
    for (Index j = floor - 1; j >= 0; --j) {
      const WaveLayer& layer = layers_[j];
      const double reach2 = std::max(*most, w2 * layer.slowness2);
      if (reach2 * layer.thickness * layer.thickness <= thin) {
        stiffness.template rise<thin_terms>(layer, layer.thickness);
        continue;
      }
      const double decay2 = *least - w2 * layer.slowness2;
      const double thickness =
          decay2 > 0 ? std::min(layer.thickness, 2 * forgetting / std::sqrt(decay2)) : layer.thickness;
      const double slices = std::ceil(thickness * std::sqrt(reach2) / 2);
      require(slices <= most_slices, "at ", omega / (2 * std::numbers::pi), " Hz layer ", j + 1,
              " is over 300000 wavelengths thick, which is the limit");
      for (int slice = 0; slice < slices; ++slice)
        stiffness.template rise<all_terms>(layer, thickness / slices);
    }
    ModeProbes probes;
    for (int i = 0; i < mode_lanes; ++i) {
      const double residual = stiffness.residual(i, layers_[0].modulus * waves.k[i]);
      if (!std::isfinite(residual)) {
        throw NumericalError{
            message("the modes cannot be counted at ", omega / (2 * std::numbers::pi), " Hz")};
      }
      probes[i] = {velocities[i], static_cast<Index>(stiffness.count(i)), residual};
    }
    return probes;
  }

  /// The first layer that can stand for all the rest: one well below the last layer slow enough to hold a
  /// mode.
  [[nodiscard]] Index floor_layer(double k2, double w2) const {
    const auto last = layers_.end() - 1;
    const auto too_stiff =
        std::lower_bound(slowest_below_.begin(), slowest_below_.end() - 1, std::sqrt(w2 / k2));
    auto layer = layers_.begin() + (too_stiff - slowest_below_.begin());
    for (double distance = forgetting / std::sqrt(k2 * (1 - rayleigh_bound * rayleigh_bound)); layer != last;
         ++layer) {
      distance -= layer->thickness;
      if (distance <= 0) break;
    }
    return layer - layers_.begin();
  }

  bool rayleigh_;
  double fastest_;
  std::vector<WaveLayer> layers_;      // the half-space is last
  std::vector<double> slowest_below_;  // slowest(), were the layers above each one removed
};

}  // namespace seisfield::detail
