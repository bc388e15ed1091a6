#pragma once

#include <cmath>
#include <cstddef>
#include <numbers>
#include <span>
#include <string>

#include <seisfield/motion/ground_motion_model.hpp>
#include <seisfield/motion/period.hpp>
#include <seisfield/motion/tables/cauzzi_2015_faulting.hpp>
#include <seisfield/motion/tables/cauzzi_2015_rock.hpp>
#include <seisfield/motion/tables/cauzzi_2015_site.hpp>

namespace seisfield {

/// The GroundMotionModel of Cauzzi et al. (2015) for shallow earthquakes (Craciun, eqs. 3.3 to 3.16): the
/// geometric mean of the horizontal components, up to 10 s. A site without Vs30 is rock of 800 m/s.
struct Cauzzi2015 {
  enum class SiteTerm {
    vs30,        ///< bV log10(Vs30 / VA), eq. 3.7
    vs30_800,    ///< bV800 log10(Vs30 / 800 m/s), eq. 3.8
    ground_type  ///< Eurocode 8 types A to D, eq. 3.6
  };
  SiteTerm site_term = SiteTerm::vs30;

  [[nodiscard]] Prediction predict(const Earthquake& earthquake, const SiteConditions& site,
                                   double period) const {
    const auto spectral_rows = std::span{detail::cauzzi_rock_table}.first(velocity_row);
    const auto [below, weight] = detail::find_period("Cauzzi 2015", spectral_rows, period);
    return detail::interpolate_prediction(below, weight, [&](std::size_t row) {
      Prediction prediction = at_row(row, earthquake, site);  // of displacement
      const double omega = 2 * std::numbers::pi / detail::cauzzi_rock_table[row][0];
      prediction.median *= omega * omega;
      return prediction;
    });
  }

  /// Peak ground velocity, with its median in m/s.
  [[nodiscard]] Prediction peak_velocity(const Earthquake& earthquake, const SiteConditions& site) const {
    return at_row(velocity_row, earthquake, site);
  }

  [[nodiscard]] static std::string caveat(const Earthquake& earthquake, const SiteConditions& site) {
    std::string text;
    const auto range = [&](double value, double low, double high, const char* words) {
      detail::add_caveat(text, value < low || value > high, "Cauzzi 2015", words);
    };
    range(earthquake.magnitude, 4.5, 7.9, "magnitudes from 4.5 to 7.9");
    range(earthquake.depth, 0, 23e3, "focal depths up to 23 km");
    constexpr double shallowest = 100;  // m; a focus above it, but not at the surface, was given in km
    if (earthquake.depth > 0)
      range(earthquake.depth, shallowest, HUGE_VAL, "focal depths given in m, not km");
    range(site.rupture_distance.value_or(site.hypocentral_distance), 0, 150e3, "distances up to 150 km");
    range(site.vs30.value_or(800), 150, 1500, "Vs30 from 150 to 1500 m/s");
    return text;
  }

 private:
  static constexpr std::size_t velocity_row = detail::cauzzi_rock_table.size() - 1;

  [[nodiscard]] double log10_amplification(std::size_t row, double vs30) const {
    const auto [type_b, type_c, type_d, slope, reference, slope_800] = detail::cauzzi_site_table[row];
    if (site_term == SiteTerm::vs30) return slope * std::log10(vs30 / reference);
    if (site_term == SiteTerm::vs30_800) return slope_800 * std::log10(vs30 / 800);
    return vs30 >= 800 ? 0 : vs30 >= 360 ? type_b : vs30 >= 180 ? type_c : type_d;
  }

  [[nodiscard]] Prediction at_row(std::size_t row, const Earthquake& earthquake,
                                  const SiteConditions& site) const {
    detail::require_scenario(earthquake, site);
    const auto [period, c1, m1, m2, r1, r2, r3] = detail::cauzzi_rock_table[row];
    const auto [normal, reverse, strike_slip, phi, tau, tau_known] = detail::cauzzi_faulting_table[row];
    const double m = earthquake.magnitude;
    const double r = site.rupture_distance.value_or(site.hypocentral_distance) / 1e3;
    const double faulting =
        std::array{0.0, normal, reverse, strike_slip}[static_cast<int>(earthquake.faulting)];
    const double log10_cm = c1 + m1 * m + m2 * m * m + (r1 + r2 * m) * std::log10(r + r3) +
                            log10_amplification(row, site.vs30.value_or(800)) + faulting;
    constexpr double ln10 = std::numbers::ln10;
    return {.median = std::exp(ln10 * log10_cm) / 100,
            .tau = ln10 * (earthquake.faulting == Faulting::unspecified ? tau : tau_known),
            .phi = ln10 * phi};
  }
};

}  // namespace seisfield
