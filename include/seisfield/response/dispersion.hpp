// The phase velocity of Rayleigh and Love waves on flat elastic layers. Damping is ignored.
#pragma once

#include <numbers>
#include <optional>
#include <span>
#include <vector>

#include <seisfield/core/executor.hpp>
#include <seisfield/core/memory.hpp>
#include <seisfield/response/detail/mode_search.hpp>

namespace seisfield {

enum class SurfaceWave {
  rayleigh,  ///< Needs vp in every layer and in the half-space.
  love
};

struct DispersionOptions {
  SurfaceWave wave = SurfaceWave::rayleigh;
  Index mode = 0;           ///< 0 is the slowest at each frequency, 1 the next, and so on.
  double tolerance = 1e-8;  ///< A bound on the relative error of each velocity.
};

/// A phase velocity for each frequency, m/s. It is empty where the mode does not exist: where it would be
/// faster than the half-space's shear waves, and leak into it.
using DispersionCurve = std::vector<std::optional<double>>;

namespace detail {

inline void require_dispersion_arguments(ConstVectorRef<> frequencies, const DispersionOptions& options) {
  require_non_negative("mode", options.mode);
  require_within("tolerance", options.tolerance, 1e-14, 1e-2);
  for (Index i = 0; i < frequencies.size(); ++i) {
    require(frequencies[i] >= 1e-12 && frequencies[i] <= 1e12, "frequencies[", i, "] is ", frequencies[i],
            "; it must lie in [1e-12, 1e12] Hz");
  }
}

}  // namespace detail

/// One mode's phase velocity at each frequency (Hz, in any order). Modes are counted, not followed, so none
/// is skipped or swapped, and a value depends on its own frequency alone. O(frequencies x (layers + depth in
/// wavelengths)).
template <Executor E = Serial>
DispersionCurve phase_velocity(const Profile& profile, ConstVectorRef<> frequencies,
                               const DispersionOptions& options = {}, const E& executor = {}) {
  detail::require_dispersion_arguments(frequencies, options);
  const detail::ModeCounter counter{profile, options.wave == SurfaceWave::rayleigh};
  DispersionCurve curve(frequencies.size());
  executor.run(frequencies.size(), [&](Index i) {
    curve[i] = detail::ModeSearch{counter, 2 * std::numbers::pi * frequencies[i]}.find(options.mode,
                                                                                       options.tolerance);
  });
  return curve;
}

/// The same for many profiles: a curve for each.
template <Executor E = Serial>
std::vector<DispersionCurve> phase_velocities(std::span<const Profile> profiles, ConstVectorRef<> frequencies,
                                              const DispersionOptions& options = {}, const E& executor = {}) {
  detail::require_dispersion_arguments(frequencies, options);
  require_memory("the dispersion curves", sizeof(std::optional<double>) *
                                              static_cast<double>(frequencies.size()) *
                                              static_cast<double>(profiles.size()));
  std::vector<DispersionCurve> curves(profiles.size());
  executor.run(std::ssize(profiles),
               [&](Index j) { curves[j] = phase_velocity(profiles[j], frequencies, options); });
  return curves;
}

}  // namespace seisfield
