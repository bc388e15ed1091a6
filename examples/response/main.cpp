// seisfield-response: the motion of a site's surface under a record, and its spread over random profiles.
#include <atomic>

#include <seisfield/response/equivalent_linear.hpp>
#include <seisfield/response/nonlinear.hpp>
#include <seisfield/response/response_ensemble.hpp>
#include <seisfield/velocity/toro.hpp>

#include "response/ensemble_report.hpp"
#include "response/flags.hpp"
#include "response/report.hpp"
#include "support/ranks.hpp"

namespace {

namespace sf = seisfield;
namespace app = seisfield::app;
using namespace app::response;

AnyResponse shake(const Settings& settings, const Case& given, const sf::Profile& profile,
                  const std::vector<double>& depths) {
  if (settings.analysis == Analysis::nonlinear) {
    const auto material = [&](const sf::Layer& layer, double depth) {
      return sf::Davidenkov{layer.shear_modulus(), given.site.shape(layer, depth)};
    };
    sf::NonlinearOptions options = settings.soil.column;
    options.depths = depths;
    return sf::nonlinear_response(profile, given.motion, material, options);
  }
  const sf::Profile layers =
      settings.split ? sf::split_layers(profile, {.frequency = *settings.split}) : profile;
  sf::LinearOptions options = settings.linear;
  options.depths = depths;
  if (settings.analysis == Analysis::linear) return sf::linear_response(layers, given.motion, options);
  const auto curves = [&](const sf::Layer& layer, double depth) { return given.site.curves(layer, depth); };
  return sf::equivalent_linear_response(layers, given.motion, curves, options, settings.iteration);
}

/// The surface on a mesh twice as fine, which shows the error of the mesh.
std::optional<sf::Record> on_finer_mesh(Settings settings, const Case& given) {
  settings.soil.column.elements_per_wavelength *= 2;
  try {
    return common_part(shake(settings, given, given.site.profile(), {})).surface;
  } catch (const sf::Error&) {
    return std::nullopt;  // the report warns of it
  }
}

sf::ResponseEnsemble shake_ensemble(app::Program& program, const app::Ranks& ranks, const Settings& settings,
                                    const Case& given, const sf::ToroSampler& sampler) {
  return sf::ResponseEnsemble::unpacked(ranks.gather(program.ensemble(), [&](sf::Ensemble share) {
    std::atomic<sf::Index> done{0};
    const auto analysis = [&](const sf::Profile& profile) -> sf::SiteResponse {
      program.progress("Profiles", done++, share.count);
      return common_part(shake(settings, given, profile, {}));
    };
    return sf::response_ensemble(sampler, analysis, given.periods, program.seed(), share, ranks.executor())
        .packed();
  }));
}

void analyse(app::Program& program, const app::Ranks& ranks, const Settings& settings) {
  const Case given = read_case(program, settings);
  const sf::Profile& profile = given.site.profile();
  AnyResponse response = shake(settings, given, profile, settings.depths);
  Spectra spectra = spectra_of(given, common_part(response).surface);
  if (settings.analysis == Analysis::nonlinear) {
    const double weakest = most_strained(common_part(response)).depth;
    if (settings.depths.empty()) response = shake(settings, given, profile, {weakest});  // to draw its loops
    spectra.refined = on_finer_mesh(settings, given);
  }
  const auto report = [&] { report_response(program, settings, given, response, spectra); };
  if (program.count() == 0) return ranks.on_root(report);

  const sf::ToroSampler sampler{profile, settings.toro.options()};
  program.note("Random profiles follow Toro's class ",
               app::toro_class_word(sampler.options().site_class.value()), ".");
  const sf::ResponseEnsemble ensemble = shake_ensemble(program, ranks, settings, given, sampler);
  ranks.on_root([&] {
    report();
    const double trusted = trusted_strain(settings.analysis);
    if (const sf::Index beyond = (ensemble.peak_strain().array() > trusted).count(); beyond > 0)
      program.warn("The strain passes ", 100 * trusted, "% in ", app::counted(beyond, "realization"), ".");
    report_ensemble(program, given, sampler, ensemble, spectra.surface, common_part(response).surface.peak());
  });
}

}  // namespace

int main(int argc, char** argv) {
  app::Program program{
      {.name = "seisfield-response",
       .title = "Site response",
       .summary =
           "The linear, equivalent-linear or nonlinear response of a soil column to a record, and with "
           "--count its spread over random profiles by Toro (1995).",
       .example =
           "seisfield-response --profile site.csv --curves curves.csv --motion rock.AT2 --out results\n"
           "seisfield-response --profile site.csv --motion rock.AT2 --analysis equivalent-linear --count 200",
       .count = 0,
       .where = true}};
  Settings settings;
  add_flags(program, settings);
  const app::Ranks ranks{program};
  return ranks.run(argc, argv, [&] { analyse(program, ranks, completed(program, settings)); });
}
