// Published correlations of within-event residuals between two sites, as kernels of variance 1. Each takes
// a period in s, where 0 is PGA, and refuses one outside its range. In the formulas h is in km; the kernels
// take metres, like all others.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include <seisfield/kernels/elementary.hpp>
#include <seisfield/motion/period.hpp>
#include <seisfield/motion/tables/vrancea.hpp>

namespace seisfield {

/// exp(-alpha h^beta) with h in km (Craciun, eq. 3.18). Its correlation length is alpha^(-1/beta) km.
inline PoweredExponential<> alpha_beta_correlation(double alpha, double beta = 0.5) {
  detail::require_positive("alpha", alpha);
  detail::require_positive("beta", beta);
  return {CorrelationLength{1e3 * std::pow(alpha, -1 / beta)}, beta};
}

/// Which horizontal motion a correlation describes.
enum class HorizontalComponent { geometric_mean, random };

/// The four fits in Craciun's report.
enum class VranceaFit {
  improved,     ///< Table 3.4, which the report recommends: 5 km bins, up to the first negative one.
  initial,      ///< Table 3.3: the first 12 bins.
  narrow_bins,  ///< Table 5.1: 2.5 km bins.
  total         ///< Table 5.2: of total residuals, so it already holds the between-event term.
};

struct VranceaOptions {
  VranceaFit fit = VranceaFit::improved;
  HorizontalComponent component = HorizontalComponent::geometric_mean;
};

/// The alpha of vrancea_correlation, km^-0.5. Linear in ln T between the table's rows.
inline double vrancea_alpha(double period, VranceaOptions options = {}) {
  const auto [row, weight] = detail::find_period("the Vrancea model", detail::vrancea_table, period);
  const int column = 1 + 2 * static_cast<int>(options.fit) + static_cast<int>(options.component);
  return std::lerp(detail::vrancea_table[row][column], detail::vrancea_table[row + 1][column], weight);
}

/// Vrancea intermediate-depth earthquakes, up to 3 s: exp(-alpha h^0.5) (Craciun).
inline PoweredExponential<> vrancea_correlation(double period, VranceaOptions options = {}) {
  return alpha_beta_correlation(vrancea_alpha(period, options));
}

struct JayaramBakerOptions {
  bool clustered_vs30 = false;  ///< Their case 2: neighbouring sites have similar Vs30.
};

/// Jayaram and Baker (2009), up to 10 s: exp(-3h/b), with b linear in T on either side of 1 s.
inline Exponential<> jayaram_baker_correlation(double period, JayaramBakerOptions options = {}) {
  detail::require_within("the period (s) for Jayaram-Baker", period, 0, 10);
  const double short_range = options.clustered_vs30 ? 40.7 - 15.0 * period : 8.5 + 17.2 * period;
  return Exponential<>{PracticalRange{1e3 * (period < 1 ? short_range : 22.0 + 3.7 * period)}};
}

/// The two period-dependent fits of Goda and Hong (2008).
enum class GodaHongFit { california, equation_12 };

struct GodaHongOptions {
  GodaHongFit fit = GodaHongFit::california;
};

/// Goda and Hong (2008), eq. 11 or 12, up to 10 s: alpha is linear in ln T.
inline PoweredExponential<> goda_hong_correlation(double period, const GodaHongOptions& options = {}) {
  const double slope = -0.16 * std::log(detail::require_period("Goda-Hong", period, 10));
  return options.fit == GodaHongFit::california ? alpha_beta_correlation(0.62 + slope, 0.5)
                                                : alpha_beta_correlation(0.68 + slope, 0.44);
}

/// The median model of Heresi and Miranda (2019), up to 10 s: exp(-(h/b)^0.55).
inline PoweredExponential<> heresi_miranda_correlation(double period) {
  const double t = detail::require_within("the period (s) for Heresi-Miranda", period, 0, 10);
  const double b = t < 1.37 ? (4.231 * t - 5.180) * t + 13.392 : (0.140 * t - 2.249) * t + 17.050;
  return {CorrelationLength{1e3 * b}, 0.55};
}

/// Goda and Atkinson (2010), up to 5 s: max(gamma exp(-alpha h^beta) - gamma + 1, 0) (Craciun, eq. 4.2).
/// Between the table's rows the correlation is linear in ln T. Being clipped, it need not be positive
/// definite; a discretizer that finds it indefinite at its sites throws NumericalError.
class GodaAtkinsonCorrelation {
 public:
  /// Their fit to all periods together.
  GodaAtkinsonCorrelation() = default;

  explicit GodaAtkinsonCorrelation(double period) {
    constexpr std::array<Row, 9> table{{{pga_period, 0.060, 0.283, 5},
                                        {0.1, 0.062, 0.276, 5},
                                        {0.2, 0.073, 0.248, 5},
                                        {0.3, 0.086, 0.219, 5},
                                        {0.5, 0.073, 0.248, 5},
                                        {1, 0.051, 0.329, 5},
                                        {2, 0.061, 0.421, 3.035},
                                        {3, 0.092, 0.671, 1.189},
                                        {5, 0.071, 0.741, 1.201}}};
    const auto [row, weight] = detail::find_period("Goda-Atkinson", table, period);
    below_ = table[row];
    above_ = table[row + 1];
    weight_ = weight;
  }

  [[nodiscard]] double covariance(double distance) const {
    const double below = correlation(below_, distance);
    return weight_ == 0 ? below : std::lerp(below, correlation(above_, distance), weight_);
  }

 private:
  using Row = std::array<double, 4>;

  static double correlation(const Row& row, double distance) {
    const auto [period, alpha, beta, gamma] = row;
    return std::max(1 + gamma * std::expm1(-alpha * std::pow(distance / 1e3, beta)), 0.0);
  }

  Row below_{0, 0.054, 0.319, 5};
  Row above_{};
  double weight_ = 0;
};

inline GodaAtkinsonCorrelation goda_atkinson_correlation(double period) {
  return GodaAtkinsonCorrelation{period};
}

/// The correlation between the two horizontal components at one site, up to 10 s (Baker and Cornell 2006;
/// Craciun, eq. 1.10). PGA takes pga_period.
inline double component_correlation(double period) {
  return 0.79 - 0.023 * std::log(detail::require_period("the correlation between components", period, 10));
}

/// The correlation of a random horizontal component at two distinct sites, from that of the geometric mean
/// (Craciun, eq. 1.9).
inline double random_component_correlation(double geometric_mean_correlation, double period) {
  return geometric_mean_correlation * (1 + component_correlation(period)) / 2;
}

}  // namespace seisfield
