// The equations and coefficients of Toro (1995), Probabilistic models of site velocity profiles for generic
// and site-specific ground-motion amplification studies.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

#include <seisfield/core/error.hpp>
#include <seisfield/soil/site_class.hpp>

namespace seisfield {

/// The correlation of ln Vs between adjacent layers: (1 - rho_d) rho_0 exp(-t / delta) + rho_d, with
/// rho_d = rho_200 (z / 200 m)^b down to 200 m and rho_200 below.
struct ToroCorrelation {
  double rho_0 = 0;
  double delta = 1;  ///< m
  double rho_200 = 0;
  double b = 0;

  /// The same at every depth and distance, as in Liu (2018, eq. 4.12), who takes 0.577 with a sigma of 0.39.
  static constexpr ToroCorrelation constant(double rho) { return {.rho_200 = rho}; }

  /// For layers whose middles are at these depths, m: t is the distance between them, and z their mean.
  [[nodiscard]] double between(double upper, double lower) const {
    constexpr double reference_depth = 200;  // m, that of rho_200
    const double by_depth = rho_200 * std::pow(std::min((upper + lower) / 2 / reference_depth, 1.0), b);
    return (1 - by_depth) * rho_0 * std::exp(-std::abs(lower - upper) / delta) + by_depth;
  }
};

/// Toro's site categories. The USGS letters are those of 1995, one step stiffer than today's NEHRP letters.
enum class ToroClass {
  geomatrix_ab,
  geomatrix_cd,
  usgs_ab,
  usgs_cd,
  usgs_a,  ///< Vs30 over 750 m/s.
  usgs_b,  ///< 360 to 750 m/s.
  usgs_c,  ///< 180 to 360 m/s.
  usgs_d   ///< Under 180 m/s.
};

struct ToroCoefficients {
  double sigma = 0;  ///< Of ln Vs, across all sites of the class.
  ToroCorrelation correlation{};
};

constexpr ToroCoefficients toro_coefficients(ToroClass site) {
  constexpr std::array<ToroCoefficients, 8> table{{{0.46, {0.96, 13.1, 0.96, 0.095}},
                                                   {0.38, {0.99, 8.0, 1.00, 0.160}},
                                                   {0.35, {0.95, 4.2, 1.00, 0.138}},
                                                   {0.36, {0.99, 3.9, 1.00, 0.293}},
                                                   {0.36, {0.95, 3.4, 0.42, 0.063}},
                                                   {0.27, {0.97, 3.8, 1.00, 0.293}},
                                                   {0.31, {0.99, 3.9, 0.98, 0.344}},
                                                   {0.37, {0.00, 5.0, 0.50, 0.744}}}};
  return table.at(static_cast<std::size_t>(site));
}

/// The USGS class of a Vs30 in m/s.
inline ToroClass toro_class(double vs30) {
  vs30 = detail::without_rounding(vs30);
  if (vs30 > 750) return ToroClass::usgs_a;
  if (vs30 >= 360) return ToroClass::usgs_b;
  return vs30 >= 180 ? ToroClass::usgs_c : ToroClass::usgs_d;
}

/// Interfaces as a Poisson process of rate c3 (z + c1)^-c2 per metre at depth z.
struct ToroLayering {
  double c1 = 10.86;  ///< m
  double c2 = 0.89;
  double c3 = 1.98;

  /// The mean number of interfaces above a depth in m.
  [[nodiscard]] double expected_interfaces(double depth) const {
    const double power = 1 - c2, growth = std::log1p(depth / c1);
    return c3 * std::pow(c1, power) * (power == 0 ? growth : std::expm1(power * growth) / power);
  }

  /// The inverse of expected_interfaces.
  [[nodiscard]] double depth_of(double interfaces) const {
    const double power = 1 - c2, scaled = interfaces / (c3 * std::pow(c1, power));
    return c1 * std::expm1(power == 0 ? scaled : std::log1p(power * scaled) / power);
  }
};

/// The deviation of ln Vs in steps of depth: `{.values = {0.2}}` is the same everywhere.
struct SigmaByDepth {
  std::vector<double> values{};
  /// Between the values, m, going down. Each belongs to the value above it.
  std::vector<double> interfaces{};

  /// Stewart, Afshari and Hashash (2014), for a site with a measured profile: 0.15 to 50 m and 0.22 below.
  static SigmaByDepth stewart() { return {.values = {0.15, 0.22}, .interfaces = {50}}; }

  [[nodiscard]] double at(double depth) const {
    return values.at(std::lower_bound(interfaces.begin(), interfaces.end(), depth) - interfaces.begin());
  }
};

namespace detail {

inline constexpr double largest_sigma = 3;  // a factor of 20 in Vs; more is a percentage

inline void require_valid_sigma(const SigmaByDepth& by_depth) {
  const auto& [values, interfaces] = by_depth;
  require_size("sigma.values", std::ssize(values), std::ssize(interfaces) + 1);
  for (const double sigma : values) require_within("sigma", sigma, 0, largest_sigma);
  for (std::size_t i = 0; i < interfaces.size(); ++i) {
    require(interfaces[i] > (i == 0 ? 0 : interfaces[i - 1]), "sigma.interfaces[", i, "] is ", interfaces[i],
            "; they must be > 0 and go downward");
  }
}

}  // namespace detail

}  // namespace seisfield
