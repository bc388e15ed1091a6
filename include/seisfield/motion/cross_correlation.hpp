// Published correlations of within-event residuals between two sites and two periods. Periods are in s,
// where 0 is PGA, and distances in m.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

#include <seisfield/kernels/algebra.hpp>
#include <seisfield/kernels/elementary.hpp>
#include <seisfield/motion/joint_correlation.hpp>
#include <seisfield/motion/tables/loth_baker_2013.hpp>
#include <seisfield/motion/tables/markhvida_2018.hpp>

namespace seisfield {
namespace detail {

/// Both papers interpolate linearly in T, not in ln T.
template <class Rows, class PeriodOf>
PeriodInterval find_period_linearly(const Rows& rows, double period, PeriodOf period_of) {
  std::size_t below = 0;
  while (below + 2 < rows.size() && period >= period_of(rows[below + 1])) ++below;
  return {below, (period - period_of(rows[below])) / (period_of(rows[below + 1]) - period_of(rows[below]))};
}

/// Bilinear, except within one interval, where that would cut the ridge along the diagonal.
inline double loth_baker_coefficient(const std::array<std::array<double, 9>, 9>& b, double period1,
                                     double period2) {
  const auto place = [](double period) {
    return find_period_linearly(loth_baker_periods, require_period("Loth-Baker", period, 10),
                                std::identity{});
  };
  const auto [i, u] = place(period1);
  const auto [j, v] = place(period2);
  if (i == j)
    return std::lerp(std::lerp(b[i][i], b[i + 1][i + 1], (u + v) / 2), b[i][i + 1], std::abs(u - v));
  return std::lerp(std::lerp(b[i][j], b[i][j + 1], v), std::lerp(b[i + 1][j], b[i + 1][j + 1], v), u);
}

/// The loadings of the 19 components, scaled so that the variance at this period is 1.
inline Eigen::VectorXd markhvida_loading(double period) {
  const auto [row, weight] = find_period_linearly(markhvida_loadings, require_period("Markhvida", period, 5),
                                                  [](const auto& entries) { return entries[0]; });
  Eigen::VectorXd loading(markhvida_variograms.size());
  double variance = 0;
  for (Index i = 0; i < loading.size(); ++i) {
    loading[i] = std::lerp(markhvida_loadings[row][i + 1], markhvida_loadings[row + 1][i + 1], weight);
    const auto [nugget, sill1, range1, sill2, range2] = markhvida_variograms[i];
    variance += loading[i] * loading[i] * (nugget + sill1 + sill2);
  }
  return loading / std::sqrt(variance);
}

/// The components that have a spatial structure besides their nugget.
inline constexpr int markhvida_structures = 4;

inline auto markhvida_structure(int component) {
  const auto [nugget, sill1, range1, sill2, range2] = markhvida_variograms[component];
  return sill1 * Exponential{PracticalRange{1e3 * range1}} +
         sill2 * Exponential{PracticalRange{1e3 * range2}};
}

inline double markhvida_nugget(double period1, double period2) {
  const Eigen::VectorXd products = markhvida_loading(period1).cwiseProduct(markhvida_loading(period2));
  double sum = 0;
  for (Index i = 0; i < products.size(); ++i) sum += products[i] * markhvida_variograms[i][0];
  return sum;
}

}  // namespace detail

/// Loth and Baker (2013) with its erratum, up to 10 s: B1 exp(-3h/20 km) + B2 exp(-3h/70 km) + B3 [h = 0].
inline double loth_baker_correlation(double period1, double period2, double distance) {
  detail::require_non_negative("distance", distance);
  const auto b = [&](const auto& table) { return detail::loth_baker_coefficient(table, period1, period2); };
  return b(detail::loth_baker_b1) * std::exp(-3 * distance / 20e3) +
         b(detail::loth_baker_b2) * std::exp(-3 * distance / 70e3) +
         (distance == 0 ? b(detail::loth_baker_b3) : 0);
}

/// loth_baker_correlation at these periods, ready to simulate.
template <class = void>
JointCorrelation loth_baker_model(const std::vector<double>& periods) {
  const auto b = [&](const auto& table) {
    return detail::period_matrix(
        periods, [&](double p, double q) { return detail::loth_baker_coefficient(table, p, q); });
  };
  return {periods, std::vector<Coregion>{{Exponential{PracticalRange{20e3}}, b(detail::loth_baker_b1)},
                                         {Exponential{PracticalRange{70e3}}, b(detail::loth_baker_b2)},
                                         {Nugget{}, b(detail::loth_baker_b3)}}};
}

/// Markhvida, Ceferino and Baker (2018) with all 19 principal components, up to 5 s.
inline double markhvida_correlation(double period1, double period2, double distance) {
  detail::require_non_negative("distance", distance);
  const Eigen::VectorXd products =
      detail::markhvida_loading(period1).cwiseProduct(detail::markhvida_loading(period2));
  double sum = distance == 0 ? detail::markhvida_nugget(period1, period2) : 0;
  for (int i = 0; i < detail::markhvida_structures; ++i) {
    sum += products[i] * detail::markhvida_structure(i).covariance(distance);
  }
  return sum;
}

/// markhvida_correlation at these periods, ready to simulate: four spatial fields, however many periods.
template <class = void>
JointCorrelation markhvida_model(const std::vector<double>& periods) {
  std::vector<Coregion> terms{{Nugget{}, detail::period_matrix(periods, detail::markhvida_nugget)}};
  for (int i = 0; i < detail::markhvida_structures; ++i) {
    const auto product = [=](double p, double q) {
      return detail::markhvida_loading(p)[i] * detail::markhvida_loading(q)[i];
    };
    terms.push_back({detail::markhvida_structure(i), detail::period_matrix(periods, product)});
  }
  return {periods, terms};
}

}  // namespace seisfield
