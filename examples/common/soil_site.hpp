// A profile with the nonlinear behaviour of its soils, as seisfield-response and seisfield-uncertainty read
// it.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <seisfield/io/curve_table.hpp>
#include <seisfield/response/column_mesh.hpp>
#include <seisfield/soil/davidenkov_fit.hpp>
#include <seisfield/soil/resample.hpp>

#include "support/input.hpp"

namespace seisfield::app {

struct SoilFlags {
  void add_to(Program& program) {
    program.option(
        "--profile", profile, "FILE",
        "Layers from the surface down: thickness_m, vs_mps, density_kgm3, damping (a ratio), and curve "
        "for --curves. The last row is the half-space, with thickness 0");
    program
        .option("--curves", curves, "FILE", "Measured curves: curve, strain, g_over_gmax, damping, as ratios")
        .needs("--profile");
    program.choice("--base", column.base,
                   {{"outcrop", ColumnBase::transmitting}, {"within", ColumnBase::rigid}},
                   "Whether the motion is that of bare rock, or was recorded under the soil");
    program.option("--density", defaults.density, "KG/M3", "Density where the profile gives none")
        .within(200, 20000)
        .needs("--profile");
    program
        .option("--damping", defaults.damping, "RATIO", "Small-strain damping where the profile gives none")
        .within(0, 0.499)
        .needs("--profile")
        .shown_default("that of the curves");
    program
        .option("--plasticity", darendeli.plasticity_index, "PERCENT",
                "Plasticity index, for Darendeli's curves")
        .within(0, 1000)
        .excludes("--curves");
    program.option("--ocr", darendeli.ocr, "RATIO", "Overconsolidation ratio, likewise")
        .within(1, 1000)
        .excludes("--curves");
    program.option("--water-table", ground.water_table, "M", "Its depth, likewise")
        .non_negative()
        .excludes("--curves")
        .shown_default("dry");
    program.option("--davidenkov-a", shape.a, "A", "Nonlinear: Davidenkov's A").excludes("--curves");
    program.option("--davidenkov-b", shape.b, "B", "Nonlinear: Davidenkov's B, at most 0.5")
        .excludes("--curves");
    program.option("--reference-strain", reference_strain, "RATIO", "Nonlinear: Davidenkov's gamma_0")
        .within(1e-7, 1)
        .excludes("--curves")
        .shown_default("Darendeli's, by depth");
    program
        .option("--damping-weight", fit.damping_weight, "W",
                "Nonlinear: what damping counts for against G/Gmax, in the fit to --curves")
        .within(0, 100)
        .needs("--curves");
    program
        .option("--max-frequency", column.max_frequency, "HZ", "Nonlinear: the highest that the mesh carries")
        .within(0.1, 1000);
    program.choice("--column-damping", column.damping,
                   {{"broadband", ColumnDamping::broadband}, {"viscous", ColumnDamping::viscous}},
                   "Nonlinear: small-strain damping is constant, or grows with frequency as in Liu (2018)");
    program
        .option("--max-strain", column.max_strain, "RATIO",
                "Nonlinear: the strain at which a layer has failed")
        .positive();
  }

  std::optional<Path> profile, curves;
  LayerDefaults defaults;
  DarendeliSoil darendeli;
  GroundConditions ground;
  DavidenkovShape shape;
  std::optional<double> reference_strain;
  DavidenkovFitOptions fit;
  NonlinearOptions column;
};

inline constexpr Column curve_column = columns::material.or_at(4);

/// For each layer, the name of its curves; none for a linear layer.
using CurveNames = std::vector<std::optional<std::string>>;

/// Each layer's `material` is its row. A random layer keeps the measured curves of the row that it came from;
/// Darendeli's follow the depth.
class SoilSite {
 public:
  /// With Darendeli's soils, or with measured curves.
  SoilSite(Profile profile, SoilFlags flags, NamedCurves curves = {}, CurveNames names = {})
      : profile_{std::move(profile)},
        flags_{std::move(flags)},
        curves_{std::move(curves)},
        names_{std::move(names)} {
    Index row = 0;
    profile_ = apply_rule(profile_, [&](Layer& layer, double /*depth*/) { layer.material = row++; });
  }

  [[nodiscard]] const Profile& profile() const { return profile_; }
  [[nodiscard]] const NamedCurves& measured() const { return curves_; }
  [[nodiscard]] const std::map<std::string, DavidenkovFit>& fits() const { return fits_; }

  /// Call this before shape().
  void fit_materials() {
    for (const auto& name : names_) {
      if (name && !fits_.contains(*name)) fits_.emplace(*name, fit_davidenkov(curves_.at(*name), flags_.fit));
    }
  }

  /// Darendeli's curves start from the layer's own damping; measured ones are taken as they are.
  [[nodiscard]] SoilCurves curves(const Layer& layer, double depth) const {
    if (!curves_.empty()) return name_of(layer) ? curves_.at(*name_of(layer)) : SoilCurves{};
    const DarendeliCurves generic = darendeli(depth);
    return [generic, least = generic(0).damping, own = layer.damping](double strain) {
      const auto [ratio, damping] = generic(strain);
      return CyclicProperties{ratio, damping - least + own};
    };
  }

  [[nodiscard]] DavidenkovShape shape(double depth) const { return shape(profile_.at(depth), depth); }

  [[nodiscard]] DavidenkovShape shape(const Layer& layer, double depth) const {
    if (curves_.empty()) {
      return {flags_.shape.a, flags_.shape.b,
              flags_.reference_strain ? *flags_.reference_strain : darendeli(depth).shape().reference_strain};
    }
    return name_of(layer) ? fits_.at(*name_of(layer)).shape : DavidenkovShape{.reference_strain = INFINITY};
  }

  /// The small-strain damping of a soil, unless it is linear.
  [[nodiscard]] std::optional<double> least_damping(const Layer& layer, double depth) const {
    if (curves_.empty()) return darendeli(depth)(0).damping;
    return name_of(layer) ? std::optional{curves_.at(*name_of(layer))(0).damping} : std::nullopt;
  }

  void set_profile(Profile profile) { profile_ = std::move(profile); }

 private:
  [[nodiscard]] const std::optional<std::string>& name_of(const Layer& layer) const {
    return names_.at(layer.material);
  }

  /// The equations have no limit at the surface, so the top 5 cm count as being at that depth.
  [[nodiscard]] DarendeliCurves darendeli(double depth) const {
    DarendeliSoil soil = flags_.darendeli;
    soil.mean_stress = mean_effective_stress(profile_, std::max(depth, 0.05), flags_.ground);
    return DarendeliCurves{soil};
  }

  Profile profile_;
  SoilFlags flags_;
  NamedCurves curves_;
  CurveNames names_;
  std::map<std::string, DavidenkovFit> fits_;
};

/// The key in `curves` for each layer above the half-space. An empty cell, or a 0 that names no curve, has
/// none.
inline CurveNames curve_names(const Table& table, const NamedCurves& curves) {
  CurveNames names(table.rows() - 1);
  if (!table.has(curve_column) || curves.contains("")) {
    if (curves.size() > 1)
      throw FileError{table.name(), "it needs a curve column, to choose among the --curves"};
    std::ranges::fill(names, curves.begin()->first);
    if (!table.has(curve_column)) return names;
  }
  const std::vector<std::string> cells = table.texts(curve_column);
  for (Index row = 0; row < std::ssize(names); ++row) {
    const std::string& cell = cells[row];
    auto found = curves.find(curves.contains("") && !cell.empty() && to_number(cell) != 0 ? "" : cell);
    if (found == curves.end()) {
      found = std::ranges::find_if(curves, [&](const auto& named) {
        return equal_ignoring_case(named.first, cell) ||
               (to_number(cell) && to_number(cell) == to_number(named.first));
      });
    }
    if (cell.empty() || (found == curves.end() && to_number(cell) == 0)) {
      names[row].reset();
    } else if (found == curves.end()) {
      throw table.error(row, "--curves has no curve " + excerpt(cell));
    } else {
      names[row] = found->first;
    }
  }
  if (std::ranges::none_of(names, [](const auto& name) { return name.has_value(); })) {
    throw FileError{table.name(), "no layer names one of the --curves"};
  }
  return names;
}

/// The site in --profile. A layer without a damping takes --damping, or else that of its curves.
inline SoilSite read_soil_site(Program& program, const SoilFlags& flags) {
  const Table table = read_main_table(program, *flags.profile);
  const Profile given = read_profile(table, {flags.defaults.density, flags.defaults.damping.value_or(0)});
  if (given.size() == 0) throw FileError{table.name(), "it has no layer above the half-space"};
  if (!table.has_header())
    program.note("Columns read as thickness, Vs, damping ratio, density and material, in SI.");
  if (table.has(curve_column) && !flags.curves)
    program.note("Without --curves, the profile's curve column is not used.");
  const NamedCurves curves = flags.curves ? read_curves(*flags.curves) : NamedCurves{};
  for (const char* flag : {"--plasticity", "--ocr", "--water-table"}) {
    if (flags.reference_strain && program.given(flag))
      program.warn("With --reference-strain, ", flag, " affects only a damping that the profile lacks.");
  }
  SoilSite site{given, flags, curves, flags.curves ? curve_names(table, curves) : CurveNames{}};
  if (flags.defaults.damping) return site;

  // A damping that follows the fallback is one that the table lacks.
  const Profile probe = read_profile(table, {flags.defaults.density, 0.1});
  Index row = 0, filled = 0;
  site.set_profile(apply_rule(site.profile(), [&](Layer& layer, double depth) {
    if (layer.damping != probe.layers()[row].damping) {
      if (!site.least_damping(layer, depth))
        throw table.error(row, "a layer without a curve needs a damping, or --damping");
      layer.damping = *site.least_damping(layer, depth);
      ++filled;
    }
    ++row;
  }));
  if (filled > 0) {
    program.note("With no damping in the profile, ", counted(filled, "layer"), " took that of ",
                 flags.curves ? "the curves" : "Darendeli's curves", " at small strain.");
  }
  if (given.half_space().damping != probe.half_space().damping) program.note("The half-space is undamped.");
  return site;
}

/// Says what the nonlinear analysis will take the soil to be.
inline void prepare_materials(Program& program, SoilSite& site, const SoilFlags& flags) {
  site.fit_materials();
  static_cast<void>(Davidenkov{1.0, site.shape(0)});  // refuses a bad A or B before any work
  if (!flags.curves) {
    program.note(
        "Without --curves the soil is Davidenkov's with A = ", flags.shape.a, ", B = ", flags.shape.b,
        " and gamma_0 ",
        flags.reference_strain ? text("= ", *flags.reference_strain) : "from Darendeli (2001) at each depth",
        ".");
  }
  for (const auto& [name, fit] : site.fits()) {
    if (fit.converged && fit.modulus_error < 0.05) continue;
    program.warn("Davidenkov's backbone fits the curve ", name, " poorly: G/Gmax is off by ",
                 fit.modulus_error, ".");
  }
}

/// The 152 m column of Liu (2018, Tables 4.2 and 5.2), with these three velocities. The thesis gives no
/// damping and no half-space.
inline Profile thesis_column(double top, double middle, double bottom) {
  return {{{30, top, 1980, 0.02}, {61, middle, 1980, 0.02}, {61, bottom, 1980, 0.02}},
          {.vs = 1500, .density = 2300, .damping = 0.01}};
}

/// 15 s of random-phase motion on rock, with the peak of the thesis's record, 1.23 m/s^2.
inline Record synthetic_rock_motion() {
  Eigen::VectorXd values = Eigen::VectorXd::Zero(1500);
  const RandomStream phases{Seed{1979}, 0};
  for (std::uint64_t k = 1; k <= 300; ++k) {
    const double hertz = static_cast<double>(k) / 12, phase = phases.uniform(k);
    const double amplitude = std::exp(-0.13 * hertz) / (1 + 0.8 / (hertz * hertz));
    for (Index i = 0; i < values.size(); ++i) {
      const double time = 0.01 * static_cast<double>(i);
      values[i] += amplitude * time * time * std::exp(-0.8 * time) *
                   std::sin(2 * std::numbers::pi * (hertz * time + phase));
    }
  }
  return {values * (1.23 / values.cwiseAbs().maxCoeff()), 0.01};
}

}  // namespace seisfield::app
