#include "common/profile_checks.hpp"
#include "site/flags.hpp"
#include "support/input.hpp"

namespace seisfield::app::site_program {

void add_flags(Program& program, Settings& settings) {
  program.option(
      "--profile", settings.profile, "FILE",
      "Layers from the surface down: thickness_m, vs_mps, density_kgm3, damping (a ratio) or qs, and "
      "vp_mps for Rayleigh waves. The last row is the half-space, with thickness 0");
  program.option("--frequencies", settings.frequencies, "LIST", "Frequencies in Hz, in any order")
      .within(0, 1e9);
  program.option("--band", settings.band, "LOW,HIGH", "Without --frequencies, their range in Hz")
      .within(1e-9, 1e9)
      .excludes("--frequencies");
  program
      .option("--points", settings.points, "N", "Without --frequencies, their number, evenly spaced in log")
      .within(2, 1e6)
      .excludes("--frequencies");
  program.option("--modes", settings.modes, "N", "The number of surface-wave modes; 0 for none")
      .within(0, 100);
  program.choice("--modulus", settings.modulus,
                 {{"dormieux", ModulusForm::dormieux}, {"seed", ModulusForm::seed}},
                 "The complex modulus: G (sqrt(1 - 4 D^2) + 2 i D), or G (1 + 2 i D)");
  program.option("--damping", settings.defaults.damping, "RATIO", "Damping where the profile gives none")
      .within(0, 0.499)
      .needs("--profile")
      .shown_default("0");
  program.option("--density", settings.defaults.density, "KG/M3", "Density where the profile gives none")
      .within(200, 20000)
      .needs("--profile");
}

Profile site_profile(Program& program, Settings settings) {
  program.only_with({"--where"}, settings.profile.has_value(), "--profile");
  if (!settings.profile) {
    program.synthetic("60 m of soil with a soft layer, over rock");
    return {{{.thickness = 4, .vs = 190, .density = 1800, .damping = 0.03, .vp = 420},
             {.thickness = 8, .vs = 150, .density = 1700, .damping = 0.03, .vp = 1450},
             {.thickness = 18, .vs = 280, .density = 1850, .damping = 0.02, .vp = 1600},
             {.thickness = 30, .vs = 430, .density = 1950, .damping = 0.015, .vp = 1750}},
            {.vs = 950, .density = 2200, .damping = 0.01, .vp = 2300}};
  }
  const Table table = read_layers(program, *settings.profile, settings.defaults);
  const bool undamped = table.has_header() && !table.has(columns::damping) && !table.has(columns::quality) &&
                        !settings.defaults.damping;
  if (undamped) settings.defaults.damping = 0;
  Profile profile = read_profile(table, settings.defaults);
  if (table.has(columns::vp) && !table.numbers_or(columns::vp, 0).isZero() && settings.modes > 0) {
    static_cast<void>(table.numbers(columns::vp));  // names the line of a missing Vp
  }
  if (undamped)
    program.note("There is no damping column, so the layers are taken as elastic; --damping gives a ratio.");
  if (!table.has_header())
    program.note("Columns read as thickness, Vs, damping ratio, density and material, in SI.");
  warn_of_doubtful_profile(program, profile);
  return profile;
}

}  // namespace seisfield::app::site_program
