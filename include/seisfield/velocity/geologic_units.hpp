#pragma once

#include <array>
#include <cmath>
#include <string>
#include <string_view>
#include <vector>

#include <seisfield/core/observations.hpp>
#include <seisfield/core/random.hpp>
#include <seisfield/fields/marginal.hpp>

namespace seisfield {

/// The Vs30 of a mapped unit.
struct GeologicUnit {
  std::string_view name;
  double mean = 0;       ///< m/s
  double deviation = 0;  ///< m/s
};

/// The Californian units of Wills et al. (2015), from Liu (2018), Table 3.1.
inline constexpr std::array<GeologicUnit, 15> wills_units{{{"Qi", 176.1, 47.6},
                                                           {"Af/qi", 225.6, 113.3},
                                                           {"Qal1", 228.2, 48},
                                                           {"Qal2", 293.5, 73.5},
                                                           {"Qal3", 351.9, 112.2},
                                                           {"Qoa", 386.6, 145.1},
                                                           {"Qs", 307.6, 33.7},
                                                           {"QT", 444.0, 159.7},
                                                           {"Tsh", 385.1, 129.4},
                                                           {"Tss", 468.4, 212.6},
                                                           {"Tv", 518.9, 172.0},
                                                           {"Serpentine", 571.6, 87.0},
                                                           {"Kss", 502.5, 227.9},
                                                           {"KJf", 733.4, 340.1},
                                                           {"Xtaline", 710.1, 393.8}}};

/// The one of `wills_units` with this name.
inline GeologicUnit wills_unit(std::string_view name) {
  std::string known;
  for (const GeologicUnit& unit : wills_units) {
    if (unit.name == name) return unit;
    known.append(" ").append(unit.name);
  }
  throw InvalidArgument{detail::message("there is no geologic unit \"", name, "\" among", known)};
}

/// Secondary data from a geologic map (Liu 2018, section 3.5): at each site, an independent lognormal draw
/// with the mean and deviation of the unit there.
template <Sites S>
Observations<PointOf<S>> draw_by_unit(const S& sites, const std::vector<GeologicUnit>& units, Seed seed,
                                      Index number) {
  detail::require_size("the vector of units", std::ssize(units), std::ssize(sites));
  // A seed of their own, so that a field drawn with the caller's seed does not repeat these normals.
  constexpr auto purpose = 0x756E697473;  // "units" in ASCII
  Eigen::VectorXd values = RandomStream{detail::inner_seed(seed, purpose), number}.normals(std::ssize(units));
  for (Index i = 0; i < values.size(); ++i) {
    const double mean = detail::require_positive("a unit's mean", units[i].mean);
    values[i] = LogNormal{{.mean = mean, .cov = units[i].deviation / mean}}.from_normal(values[i]);
  }
  return {sites, values};
}

}  // namespace seisfield
