#pragma once

#include <cmath>
#include <cstddef>
#include <string>

#include <seisfield/motion/ground_motion_model.hpp>
#include <seisfield/motion/period.hpp>
#include <seisfield/motion/tables/vacareanu_2015.hpp>

namespace seisfield {

/// The GroundMotionModel of Vacareanu et al. (2015) for Vrancea intermediate-depth earthquakes (Craciun,
/// eq. 3.1): the geometric mean of the horizontal components, up to 4 s. A Vs30 from 360 m/s up is ground
/// type B, a lower one is type C, and none is average soil.
struct Vacareanu2015 {
  [[nodiscard]] static Prediction predict(const Earthquake& earthquake, const SiteConditions& site,
                                          double period) {
    detail::require_scenario(earthquake, site);
    const double m = earthquake.magnitude - 6;
    const double r = detail::require_positive("the hypocentral distance", site.hypocentral_distance) / 1e3;
    // Column k of the table holds the paper's coefficient ck.
    constexpr int type_b = 8, type_c = 9, average_soil = 10;
    const int ground = !site.vs30 ? average_soil : *site.vs30 >= 360 ? type_b : type_c;
    const auto [below, weight] = detail::find_period("Vacareanu 2015", detail::vacareanu_table, period);
    return detail::interpolate_prediction(below, weight, [&](std::size_t row) {
      const auto& c = detail::vacareanu_table[row];
      const double ln_gal = c[1] + c[2] * m + c[3] * m * m + c[4] * std::log(r) +
                            c[site.fore_arc ? 6 : 5] * r + c[7] * earthquake.depth / 1e3 + c[ground];
      return Prediction{.median = std::exp(ln_gal) / 100, .tau = c[11], .phi = c[12]};
    });
  }

  [[nodiscard]] static std::string caveat(const Earthquake& earthquake, const SiteConditions& site) {
    std::string text;
    const auto range = [&](double value, double low, double high, const char* words) {
      detail::add_caveat(text, value < low || value > high, "Vacareanu 2015", words);
    };
    range(earthquake.magnitude, 5.2, 8, "magnitudes from 5.2 to 8");
    range(earthquake.depth, 60e3, 170e3, "focal depths from 60 to 170 km");
    range(site.hypocentral_distance, 0, std::hypot(300e3, earthquake.depth),
          "epicentral distances up to 300 km");
    range(site.vs30.value_or(360), 180, 800, "Vs30 from 180 to 800 m/s");
    return text;
  }
};

}  // namespace seisfield
