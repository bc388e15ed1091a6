// seisfield-site: the linear transfer function and the surface-wave dispersion of a layered site.
#include <seisfield/io/layer_table.hpp>
#include <seisfield/response/dispersion.hpp>
#include <seisfield/response/transfer_function.hpp>

#include "site/report.hpp"
#include "support/input.hpp"

namespace {

namespace sf = seisfield;
namespace app = seisfield::app;

struct Settings {
  std::optional<app::Path> profile;
  std::vector<double> frequencies;
  std::vector<double> band{0.1, 50};
  sf::Index points = 500;
  sf::Index modes = 2;
  sf::ModulusForm modulus = sf::ModulusForm::dormieux;
  sf::LayerDefaults defaults;
};

sf::Profile site_profile(app::Program& program, Settings settings) {
  if (!settings.profile) {
    if (program.given("--where")) throw sf::InvalidArgument{"--where needs --profile"};
    program.synthetic("60 m of soil with a soft layer, over rock");
    return {{{.thickness = 4, .vs = 190, .density = 1800, .damping = 0.03, .vp = 420},
             {.thickness = 8, .vs = 150, .density = 1700, .damping = 0.03, .vp = 1450},
             {.thickness = 18, .vs = 280, .density = 1850, .damping = 0.02, .vp = 1600},
             {.thickness = 30, .vs = 430, .density = 1950, .damping = 0.015, .vp = 1750}},
            {.vs = 950, .density = 2200, .damping = 0.01, .vp = 2300}};
  }
  const sf::Table table = app::read_main_table(program, *settings.profile);
  const bool undamped = table.has_header() && !table.has(sf::columns::damping) &&
                        !table.has(sf::columns::quality) && !settings.defaults.damping;
  if (undamped) settings.defaults.damping = 0;
  sf::Profile profile = sf::read_profile(table, settings.defaults);
  if (table.has(sf::columns::vp) && !table.numbers_or(sf::columns::vp, 0).isZero() && settings.modes > 0) {
    static_cast<void>(table.numbers(sf::columns::vp));  // names the line of a missing Vp
  }
  if (undamped)
    program.note("There is no damping column, so the layers are taken as elastic; --damping gives a ratio.");
  if (!table.has_header())
    program.note("Columns read as thickness, Vs, damping ratio, density and material, in SI.");
  return profile;
}

void write_dispersion(const app::Path& file, const Eigen::VectorXd& frequencies, const app::Modes& modes) {
  std::vector<std::string> header{"frequency_hz"};
  for (std::size_t mode = 0; mode < modes.size(); ++mode) header.push_back(app::text("mode", mode, "_mps"));
  sf::CsvWriter csv{file, header};
  for (sf::Index i = 0; i < frequencies.size(); ++i) {
    sf::DispersionCurve row;
    for (const sf::DispersionCurve& curve : modes) row.push_back(curve[i]);
    csv.row(frequencies[i], row);
  }
  csv.commit();
}

app::SiteSignature signature(app::Program& program, const Settings& settings, const sf::Profile& profile,
                             const Eigen::VectorXd& frequencies) {
  const auto transfer = [&](sf::Wavefield input) {
    return sf::transfer_function(profile, frequencies, {.input = {input}, .modulus = settings.modulus},
                                 program.executor());
  };
  const auto modes = [&](sf::SurfaceWave wave, std::string_view task) {
    const Eigen::VectorXd above_zero = frequencies.cwiseMax(1e-12);  // 0 Hz stands for its limit
    app::Modes curves;
    for (sf::Index mode = 0; mode < settings.modes; ++mode) {
      program.progress(task, mode, settings.modes);
      curves.push_back(
          sf::phase_velocity(profile, above_zero, {.wave = wave, .mode = mode}, program.executor()));
    }
    return curves;
  };
  return {
      .frequencies = frequencies,
      .outcrop = transfer(sf::Wavefield::outcrop),
      .within = transfer(sf::Wavefield::within),
      .rayleigh = profile.half_space().vp ? modes(sf::SurfaceWave::rayleigh, "Rayleigh modes") : app::Modes{},
      .love = modes(sf::SurfaceWave::love, "Love modes")};
}

void analyse(app::Program& program, const Settings& settings) {
  const auto& band = settings.band;
  if (band.size() != 2 || band[0] >= band[1])
    throw sf::InvalidArgument{"--band must read LOW,HIGH, with LOW < HIGH"};
  const sf::Profile profile = site_profile(program, settings);
  const Eigen::VectorXd frequencies =
      settings.frequencies.empty()
          ? sf::log_spaced(settings.points, band[0], band[1])
          : Eigen::VectorXd::Map(settings.frequencies.data(), std::ssize(settings.frequencies));
  const app::SiteSignature site = signature(program, settings, profile, frequencies);
  const app::SiteSignature drawn =
      signature(program, settings, profile, app::frequencies_to_draw(frequencies));

  sf::write_csv(program.output("transfer.csv"), {"frequency_hz", "outcrop", "within"}, frequencies,
                site.outcrop.cwiseAbs(), site.within.cwiseAbs());
  sf::write_csv(program.output("transfer_complex.csv"),
                {"frequency_hz", "outcrop_re", "outcrop_im", "within_re", "within_im"}, frequencies,
                site.outcrop.real(), site.outcrop.imag(), site.within.real(), site.within.imag());
  if (!site.rayleigh.empty()) write_dispersion(program.output("dispersion.csv"), frequencies, site.rayleigh);
  if (!site.love.empty()) write_dispersion(program.output("love.csv"), frequencies, site.love);
  app::report_site(program, profile, settings.modulus, site, drawn);
}

}  // namespace

int main(int argc, char** argv) {
  app::Program program{
      {.name = "seisfield-site",
       .title = "Site signature",
       .summary = "The linear SH transfer function of a layered site, and the phase velocities of "
                  "its Rayleigh and Love waves.",
       .example = "seisfield-site --profile site.csv --frequencies 0.5,1,2,5,10 --out results",
       .where = true}};
  Settings settings;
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
                 {{"dormieux", sf::ModulusForm::dormieux}, {"seed", sf::ModulusForm::seed}},
                 "The complex modulus: G (sqrt(1 - 4 D^2) + 2 i D), or G (1 + 2 i D)");
  program.option("--damping", settings.defaults.damping, "RATIO", "Damping where the profile gives none")
      .within(0, 0.499)
      .needs("--profile")
      .shown_default("0");
  program.option("--density", settings.defaults.density, "KG/M3", "Density where the profile gives none")
      .within(200, 20000)
      .needs("--profile");
  return program.run(argc, argv, [&] { analyse(program, settings); });
}
