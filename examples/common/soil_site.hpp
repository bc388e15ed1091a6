// The flags and notes for a site's soils, which seisfield-response and seisfield-uncertainty share.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include <seisfield/io/soil_table.hpp>
#include <seisfield/response/column_mesh.hpp>
#include <seisfield/soil/resample.hpp>
#include <seisfield/soil/site_materials.hpp>

#include "common/profile_checks.hpp"
#include "support/input.hpp"

namespace seisfield::app {

struct SoilFlags {
  void add_to(Program& program) {
    const std::string site_flag = has_strength ? "" : "--profile";
    program.option(
        "--profile", profile, "FILE",
        "Layers from the surface down: thickness_m, vs_mps, density_kgm3, damping (a ratio), and curve "
        "for --curves or published curves, or pi and ocr. The last row is the half-space, with thickness 0. "
        "Or Geopsy's model, or NIED's soil table");
    program
        .option("--curves", curves, "FILE",
                "Measured curves: curve, strain, g_over_gmax, damping, as ratios unless the header has (%)")
        .needs(site_flag);
    program.choice("--base", column.base,
                   {{"outcrop", ColumnBase::transmitting}, {"within", ColumnBase::rigid}},
                   "Whether the motion is that of bare rock, or was recorded under the soil");
    program.option("--density", table.layers.density, "KG/M3", "Density where the profile gives none")
        .within(200, 20000)
        .needs(site_flag);
    program
        .option("--damping", table.layers.damping, "RATIO",
                "Small-strain damping where the profile gives none")
        .within(0, 0.499)
        .needs(site_flag)
        .shown_default("that of the curves");
    program
        .option("--plasticity", table.soil.plasticity_index, "PERCENT",
                "Plasticity index, for Darendeli's curves where the profile gives none")
        .within(0, 1000)
        .excludes("--curves");
    program.option("--ocr", table.soil.ocr, "RATIO", "Overconsolidation ratio, likewise")
        .within(1, 1000)
        .excludes("--curves");
    program.option("--water-table", table.ground.water_table, "M", "Its depth, for Darendeli's curves")
        .non_negative()
        .excludes(has_strength ? "" : "--curves")
        .shown_default("dry");
    program.option("--davidenkov-a", materials.a, "A", "Nonlinear: Davidenkov's A").excludes("--curves");
    program.option("--davidenkov-b", materials.b, "B", "Nonlinear: Davidenkov's B, at most 0.5")
        .excludes("--curves");
    program
        .option("--reference-strain", table.soil.reference_strain, "RATIO", "Nonlinear: Davidenkov's gamma_0")
        .within(1e-7, 1)
        .excludes("--curves")
        .shown_default("Darendeli's, by depth");
    program
        .option("--damping-weight", materials.fit.damping_weight, "W",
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

  bool has_strength = false;  ///< Such a program checks for itself which flags apply.
  std::optional<Path> profile{}, curves{};
  std::optional<double> strength_kpa{};
  SoilTableOptions table{.measured_name = "--curves"};
  SiteMaterialOptions materials{};
  NonlinearOptions column{};
};

/// Warns of values that a flag accepts, but that were probably meant in another unit.
inline void doubt_soil_flags(Program& program, const SoilFlags& flags) {
  const auto doubt = [&](const char* flag, double ratio, double most) {
    if (ratio > most) program.warn(flag, " is a ratio, so ", ratio, " is ", 100 * ratio, "%.");
  };
  doubt("--reference-strain", flags.table.soil.reference_strain.value_or(0), 0.01);  // past any clay's
  doubt("--damping", flags.table.layers.damping.value_or(0), 0.1);
  doubt("--max-strain", flags.column.max_strain, 1);
  if (const double index = flags.table.soil.plasticity_index; index > 0 && index < 1)
    program.warn("--plasticity is in percent, so ", index, " is a sand's.");
}

inline SoilTableOptions soil_options(Program& program, const SoilFlags& flags) {
  SoilTableOptions options = flags.table;
  if (flags.curves) options.measured = read_curves(program.read_table(*flags.curves));
  return options;
}

/// The site in --profile, from the rows that --where selects if it `applies`.
inline SoilSite read_soil_site(Program& program, const SoilFlags& flags, bool applies = true) {
  SoilTableOptions options = soil_options(program, flags);
  const Table table = read_layers(program, flags.profile.value(), options.layers, applies);
  const SoilTable read = read_soil_table(table, options);
  for (const std::string& note : read.notes) program.note(note);
  for (const std::string& warning : read.warnings) program.warn(warning);
  warn_of_doubtful_profile(program, read.site.profile());
  const auto overruled = [&](const char* flag, const Column& column) {
    if (program.given(flag) && table.has(column))
      program.warn(flag, " fills only the empty cells of the profile's own column.");
  };
  overruled("--plasticity", columns::plasticity_index);
  overruled("--ocr", columns::ocr);
  overruled("--reference-strain", columns::reference_strain);
  return read.site;
}

/// "a plasticity index of 10 to 50 and an OCR of 2"
inline std::string darendeli_words(const SoilSite& site) {
  const auto range = [&](double LayerSoil::*member) {
    const auto [low, high] = std::ranges::minmax(site.soils(), {}, member);
    return low.*member == high.*member ? text(low.*member) : text(low.*member, " to ", high.*member);
  };
  return text("a plasticity index of ", range(&LayerSoil::plasticity_index), " and an OCR of ",
              range(&LayerSoil::ocr));
}

/// "Darendeli (2001), with a plasticity index of 10 and an OCR of 1", or "epri, measured and linear curves".
inline std::string curve_words(const SoilSite& site) {
  if (std::ranges::all_of(site.soils(), &LayerSoil::follows_darendeli))
    return "Darendeli (2001), with " + darendeli_words(site);
  std::set<std::string_view> kinds;
  for (const LayerSoil& soil : site.soils())
    kinds.insert(soil.linear ? "linear" : soil.curves ? "measured" : name_of(soil.model));
  std::string words;
  for (const std::string_view kind : kinds)
    words += text(words.empty() ? "" : kind == *kinds.rbegin() ? " and " : ", ", kind);
  return words + " curves";
}

inline void note_unused_strength(Program& program, const SoilSite& site) {
  if (std::ranges::any_of(site.soils(), &LayerSoil::has_strength))
    program.note("A strength limits the stress only under seisfield-response --material calibrated.");
}

/// Says what the nonlinear analysis takes the soil to be.
inline void describe_materials(Program& program, const SiteMaterials& materials, const SoilFlags& flags) {
  const bool given = std::ranges::all_of(
      materials.site().soils(), [](const LayerSoil& soil) { return soil.reference_strain.has_value(); });
  if (!flags.curves) {
    program.note("Without --curves the soil is Davidenkov's with A = ", flags.materials.a,
                 ", B = ", flags.materials.b, " and gamma_0 ",
                 given ? "as given"
                 : std::ranges::all_of(materials.site().soils(), &LayerSoil::follows_darendeli)
                     ? "from Darendeli (2001) at each depth, for " + darendeli_words(materials.site())
                     : "from " + curve_words(materials.site()),
                 ".");
  }
  note_unused_strength(program, materials.site());
  for (const char* flag : {"--plasticity", "--ocr", "--water-table"}) {
    if (given && program.given(flag))
      program.warn("With a reference strain, ", flag, " affects only a damping that the profile lacks.");
  }
  for (const auto& [name, fit] : materials.fits()) {
    if (fit.converged && fit.modulus_error < 0.05) continue;
    program.warn("Davidenkov's backbone fits the curve ", name, " poorly: G/Gmax is off by ",
                 fit.modulus_error, ".");
  }
}

/// Draws the velocities of a profile against depth.
inline Figure& draw_profile(Figure& figure, const Profile& profile, const Style& style = {}) {
  Values vs;
  for (const Layer& layer : profile.layers()) vs.push_back(layer.vs);
  return figure.vertical_steps(vs, layer_edges(profile), style);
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
