// Published curves other than Darendeli's. The tables are figures of the papers, as read off for Strata
// (Kottke and Rathje 2008).
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <string_view>
#include <utility>
#include <vector>

#include <seisfield/soil/curves.hpp>
#include <seisfield/soil/detail/curve_tables.hpp>

namespace seisfield {

struct MenqSoil {
  double mean_stress = 0;    ///< Mean effective stress, Pa.
  double uniformity = 10;    ///< The coefficient of uniformity, D60 / D10.
  double grain_size = 5e-3;  ///< The median, D50, m.
  double cycles = 10;
};

/// The curves of Menq (2003), for sands and gravels.
class MenqCurves {
 public:
  explicit MenqCurves(const MenqSoil& soil) {
    const double stress =
        detail::require_within("mean_stress (Pa)", soil.mean_stress, 1, 1e9) / detail::atmosphere;
    const double uniformity =
        detail::require_within("the coefficient of uniformity", soil.uniformity, 1, 1000);
    const double millimetres = 1000 * detail::require_within("the grain size (m)", soil.grain_size, 1e-6, 1);
    // His coefficients give percent.
    curves_ = {.reference_strain = 0.12 * std::pow(uniformity, -0.6) *
                                   std::pow(stress, 0.5 * std::pow(uniformity, -0.15)) / 100,
               .curvature = 0.86 + 0.1 * std::log10(stress),
               .least_damping = 0.55 * std::pow(uniformity, 0.1) * std::pow(millimetres, -0.3) *
                                std::pow(stress, -0.08) / 100,
               .scaling = detail::masing_scaling(soil.cycles)};
  }

  CyclicProperties operator()(double strain) const { return curves_(strain); }

 private:
  detail::HyperbolicCurves curves_;
};

namespace detail {

/// Between two rows of a table, whose strains are evenly spaced in their logarithm from 1e-6 to 1e-2.
template <std::size_t N>
TabulatedCurves blended_curves(const CurveRow<N>& a, const CurveRow<N>& b, double share) {
  std::vector<CurvePoint> ratios(N), dampings(N);
  for (std::size_t i = 0; i < N; ++i) {
    const double strain = std::pow(10, -6 + 4 * static_cast<double>(i) / (N - 1));
    ratios[i] = {strain, std::lerp(a.modulus_ratio[i], b.modulus_ratio[i], share)};
    dampings[i] = {strain, std::lerp(a.percent_damping[i], b.percent_damping[i], share) / 100};
  }
  return {std::move(ratios), std::move(dampings)};
}

template <class Rows>
TabulatedCurves curves_by_plasticity(const Rows& rows, double index, std::string_view source) {
  require(index >= rows.front().key && index <= rows.back().key, "the plasticity index is ", index, ", and ",
          source, " curves run from ", rows.front().key, " to ", rows.back().key);
  std::size_t above = 1;
  while (rows[above].key < index) ++above;
  const auto &a = rows[above - 1], &b = rows[above];
  return blended_curves(a, b, (index - a.key) / (b.key - a.key));
}

template <class Rows>
TabulatedCurves curves_by_depth(const Rows& rows, double depth) {
  constexpr double foot = 0.3048;  // m
  std::size_t row = 0;
  while (row + 1 < rows.size() && require_non_negative("depth", depth) >= rows[row].key * foot) ++row;
  return blended_curves(rows[row], rows[row], 0);
}

}  // namespace detail

/// Vucetic and Dobry (1991), linear between their plasticity indices of 0 to 200.
inline TabulatedCurves vucetic_dobry_curves(double plasticity_index) {
  return detail::curves_by_plasticity(detail::vucetic_dobry, plasticity_index, "Vucetic and Dobry's");
}

/// The mean for sand of Seed and Idriss (1970).
inline TabulatedCurves seed_idriss_curves() { return detail::curves_by_depth(detail::seed_idriss, 0); }

/// EPRI's (1993) for cohesionless soil at a depth in m. The last of the six ranges goes on below 305 m.
inline TabulatedCurves epri_curves(double depth) {
  return detail::curves_by_depth(detail::epri_by_depth, depth);
}

/// EPRI's (1993) for clay, linear between plasticity indices of 10 to 70.
inline TabulatedCurves epri_clay_curves(double plasticity_index) {
  return detail::curves_by_plasticity(detail::epri_by_plasticity, plasticity_index, "EPRI's clay");
}

/// The Peninsular Range curves (Silva et al. 1996) at a depth in m: the SPID's more linear alternative.
inline TabulatedCurves peninsular_curves(double depth) {
  return detail::curves_by_depth(detail::peninsular, depth);
}

/// Whose curves a LayerSoil follows.
enum class CurveModel { darendeli, menq, vucetic_dobry, seed_idriss, epri, epri_clay, peninsular };

/// Each model, by the name that a table gives it.
inline constexpr std::array<std::pair<std::string_view, CurveModel>, 7> curve_models{
    {{"darendeli", CurveModel::darendeli},
     {"menq", CurveModel::menq},
     {"vucetic-dobry", CurveModel::vucetic_dobry},
     {"seed-idriss", CurveModel::seed_idriss},
     {"epri", CurveModel::epri},
     {"epri-clay", CurveModel::epri_clay},
     {"peninsular", CurveModel::peninsular}}};

inline std::string_view name_of(CurveModel model) {
  return curve_models.at(static_cast<std::size_t>(model)).first;
}

}  // namespace seisfield
