// Where seisfield-shaking simulates: the rows of a file, the cells of a Vs30 map, or the built-in portfolio.
#pragma once

#include <array>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "shaking/flags.hpp"
#include "shaking/map.hpp"
#include "support/input.hpp"

namespace seisfield::app {

template <class P>
std::vector<P> points_of(const Table& table) {
  if constexpr (std::same_as<P, GeoPoint>) {
    return read_geo_points(table);
  } else {
    return read_plane_points(table);
  }
}

template <class P>
P point_at(const std::vector<double>& coordinates) {
  if constexpr (std::same_as<P, GeoPoint>) {
    return GeoPoint{{coordinates[0], coordinates[1]}};
  } else {
    return {coordinates[0], coordinates[1]};
  }
}

/// 400 buildings, scattered about five cities of the Romanian fore-arc.
inline Table built_in_portfolio() {
  struct City {
    LonLat centre;
    int buildings;
    double spread;  // degrees
    double vs30;
  };
  constexpr std::array<City, 5> cities{{{{26.10, 44.43}, 200, 0.07, 290},
                                        {{26.02, 44.94}, 60, 0.04, 340},
                                        {{26.82, 45.15}, 50, 0.04, 320},
                                        {{25.46, 44.93}, 45, 0.03, 400},
                                        {{27.37, 44.57}, 45, 0.03, 270}}};
  std::string rows = "longitude,latitude,vs30,fore_arc\n";
  Index building = 0;
  for (const auto& [centre, buildings, spread, speed] : cities) {
    for (int i = 0; i < buildings; ++i) {
      const Eigen::VectorXd z = RandomStream{Seed{1977}, building++}.normals(3);
      rows += text(fixed(centre.longitude + 1.4 * spread * z[0], 4), ",",
                   fixed(centre.latitude + spread * z[1], 4), ",", fixed(speed * std::exp(0.1 * z[2]), 0),
                   ",1\n");
    }
  }
  return Table{Text{"the built-in sites", rows}};
}

/// Without sites of their own, users get the built-in portfolio, and the earthquake of 4 March 1977 unless
/// they describe another.
inline void default_to_built_in_case(Program& program, ShakingOptions& options) {
  if (options.sites || options.vs30_map) return;
  const bool has_scenario = options.magnitude || options.median_g;
  program.synthetic(
      text("400 buildings in five Romanian cities",
           has_scenario ? "" : ", in a Vrancea earthquake like that of 1977 (Mw 7.4, 109 km deep)"));
  if (has_scenario) return;
  options.magnitude = 7.4;
  options.epicentre = {26.30, 45.34};
  options.depth_km = 109;
}

inline Table site_table(Program& program, const ShakingOptions& options,
                        const std::optional<Vs30Lookup>& map) {
  if (options.sites) return located_rows(program, read_main_table(program, *options.sites));
  return map ? map->cells() : built_in_portfolio();
}

}  // namespace seisfield::app
