// seisfield-site: the linear transfer function and the surface-wave dispersion of a layered site.
#include <string_view>

#include <seisfield/core/log_spaced.hpp>
#include <seisfield/response/dispersion.hpp>
#include <seisfield/response/resonance.hpp>

#include "site/flags.hpp"
#include "site/report.hpp"

namespace seisfield::app::site_program {
namespace {

SiteSignature signature(Program& program, const Settings& settings, const Profile& profile,
                        const Eigen::VectorXd& frequencies) {
  const auto transfer = [&](Wavefield input) {
    return transfer_function(profile, frequencies, {.input = {input}, .modulus = settings.modulus},
                             program.executor());
  };
  const auto modes = [&](SurfaceWave wave, std::string_view task) {
    const Eigen::VectorXd above_zero = frequencies.cwiseMax(1e-12);  // 0 Hz stands for its limit
    Modes curves;
    for (Index mode = 0; mode < settings.modes; ++mode) {
      program.progress(task, mode, settings.modes);
      curves.push_back(phase_velocity(profile, above_zero, {.wave = wave, .mode = mode}, program.executor()));
    }
    return curves;
  };
  return {.frequencies = frequencies,
          .outcrop = transfer(Wavefield::outcrop),
          .within = transfer(Wavefield::within),
          .rayleigh = profile.half_space().vp ? modes(SurfaceWave::rayleigh, "Rayleigh modes") : Modes{},
          .love = modes(SurfaceWave::love, "Love modes")};
}

void analyse(Program& program, const Settings& settings) {
  const auto& band = settings.band;
  require(band.size() == 2 && band[0] < band[1], "--band must read LOW,HIGH, with LOW < HIGH");
  const Profile profile = site_profile(program, settings);
  const Eigen::VectorXd frequencies =
      settings.frequencies.empty()
          ? log_spaced(settings.points, band[0], band[1])
          : Eigen::VectorXd::Map(settings.frequencies.data(), std::ssize(settings.frequencies));
  // From well below the fundamental, so that the first peak is the site's own whatever the band.
  const double middle = profile.size() > 0 ? quarter_wave_frequency(profile) : 1;
  const auto peaks =
      resonances(profile, log_spaced(2000, middle / 30, middle * 30), {.modulus = settings.modulus});
  const SiteSignature site = signature(program, settings, profile, frequencies);
  publish(program, profile, peaks, site,
          signature(program, settings, profile, frequencies_to_draw(frequencies)));
}

}  // namespace

int run(int argc, char** argv) {
  Program program{{.name = "seisfield-site",
                   .title = "Site signature",
                   .summary =
                       "The linear SH transfer function of a layered site, and the phase velocities of "
                       "its Rayleigh and Love waves.",
                   .example = "seisfield-site --profile site.csv --frequencies 0.5,1,2,5,10 --out results",
                   .where = true}};
  Settings settings;
  add_flags(program, settings);
  return program.run(argc, argv, [&] { analyse(program, settings); });
}

}  // namespace seisfield::app::site_program
