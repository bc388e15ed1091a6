// The flags and notes for a site's soils, which seisfield-response and seisfield-uncertainty share.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>
#include <string>

#include <seisfield/io/soil_table.hpp>
#include <seisfield/response/column_mesh.hpp>
#include <seisfield/soil/resample.hpp>
#include <seisfield/soil/site_materials.hpp>

#include "common/profile_checks.hpp"
#include "support/input.hpp"

namespace seisfield::app {

struct SoilFlags {
  void add_to(Program& program) {
    program.option(
        "--profile", profile, "FILE",
        "Layers from the surface down: thickness_m, vs_mps, density_kgm3, damping (a ratio), and curve "
        "for --curves, or pi and ocr. The last row is the half-space, with thickness 0");
    program
        .option("--curves", curves, "FILE",
                "Measured curves: curve, strain, g_over_gmax, damping, as ratios unless the header has (%)")
        .needs("--profile");
    program.choice("--base", column.base,
                   {{"outcrop", ColumnBase::transmitting}, {"within", ColumnBase::rigid}},
                   "Whether the motion is that of bare rock, or was recorded under the soil");
    program.option("--density", table.layers.density, "KG/M3", "Density where the profile gives none")
        .within(200, 20000)
        .needs("--profile");
    program
        .option("--damping", table.layers.damping, "RATIO",
                "Small-strain damping where the profile gives none")
        .within(0, 0.499)
        .needs("--profile")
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
        .excludes("--curves")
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

  std::optional<Path> profile, curves;
  SoilTableOptions table{.measured_name = "--curves"};
  SiteMaterialOptions materials;
  NonlinearOptions column;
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

/// The site in --profile.
inline SoilSite read_soil_site(Program& program, const SoilFlags& flags) {
  SoilTableOptions options = flags.table;
  const Table table = read_main_table(program, flags.profile.value());
  if (flags.curves) options.measured = read_curves(program.read_table(*flags.curves));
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

/// Says what the nonlinear analysis takes the soil to be.
inline void describe_materials(Program& program, const SiteMaterials& materials, const SoilFlags& flags) {
  const bool given = std::ranges::all_of(
      materials.site().soils(), [](const LayerSoil& soil) { return soil.reference_strain.has_value(); });
  if (!flags.curves) {
    program.note(
        "Without --curves the soil is Davidenkov's with A = ", flags.materials.a, ", B = ", flags.materials.b,
        " and gamma_0 ",
        given ? "as given" : "from Darendeli (2001) at each depth, for " + darendeli_words(materials.site()),
        ".");
  }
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
