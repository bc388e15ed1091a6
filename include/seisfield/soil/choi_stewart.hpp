#pragma once

#include <algorithm>
#include <cmath>

#include <seisfield/core/error.hpp>
#include <seisfield/core/types.hpp>

namespace seisfield {

/// The site amplification of Choi and Stewart (2005), as Liu (2018) gives it in eqs. 2.15 and 2.16.
struct ChoiStewart {
  double b1 = 0, b2 = 0;      ///< The nonlinear slope below 180 m/s, and from `bv` to 520 m/s.
  double bv = 0;              ///< m/s
  double c = 0;               ///< The slope in ln Vs30.
  double reference_vs30 = 0;  ///< m/s
  double tau = 0, phi = 0;    ///< The deviations of the ln factor between events and within one.

  /// The median factor on spectral acceleration, for Vs30 in m/s and the peak acceleration on reference rock
  /// in m/s^2.
  [[nodiscard]] double factor(double vs30, double rock_pga = 0.1 * standard_gravity) const {
    detail::require_positive("Vs30", vs30);
    detail::require_positive("the peak acceleration on rock", rock_pga);
    // The slope b in ln PGA is b1 on soft soil, a parabola up to b2 at bv, and a line to 0 on rock.
    constexpr double soft = 180, stiff = 520, rock = 760;  // m/s
    constexpr double reference_pga = 0.1 * standard_gravity;
    detail::require(bv > soft && reference_vs30 > 0, "the model needs bv > 180 m/s and a reference Vs30 > 0");
    const double softness = (bv - std::clamp(vs30, soft, bv)) / (bv - soft);
    const double b =
        b2 * (rock - std::clamp(vs30, stiff, rock)) / (rock - stiff) + (b1 - b2) * softness * softness;
    return std::exp(c * std::log(vs30 / reference_vs30) + b * std::log(rock_pga / reference_pga));
  }
};

/// Fa at 0.3 s and Fv at 1 s (Liu 2018, Table 2.5).
inline constexpr ChoiStewart choi_stewart_fa{-0.41, -0.11, 300, -0.46, 532, 0.35, 0.54};
inline constexpr ChoiStewart choi_stewart_fv{-0.39, 0.02, 300, -0.69, 519, 0.41, 0.55};

}  // namespace seisfield
