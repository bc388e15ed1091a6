// seisfield-response: the motion of a site's surface under a record, and its spread over random profiles.
#include <atomic>

#include "response/report.hpp"
#include "support/ranks.hpp"

namespace seisfield::app::response_program {
namespace {

AnyResponse shake(const Case& given, const Profile& profile, const std::vector<double>& depths = {}) {
  const Settings& settings = given.settings;
  if (given.materials) {
    NonlinearOptions options = settings.soil.column;
    options.depths = depths;
    return nonlinear_response(profile, given.motion, *given.materials, options);
  }
  const Profile layers = settings.split ? split_layers(profile, {.frequency = *settings.split}) : profile;
  LinearOptions options = settings.linear;
  options.depths = depths;
  if (settings.analysis == Analysis::linear) return linear_response(layers, given.motion, options);
  return equivalent_linear_response(layers, given.motion, given.site, options, settings.iteration);
}

/// The surface on a mesh twice as fine, which shows the error of the mesh.
std::optional<Record> on_finer_mesh(Case given) {
  given.settings.soil.column.elements_per_wavelength *= 2;
  try {
    return common_part(shake(given, given.site.profile())).resolved_surface();
  } catch (const Error&) {
    return std::nullopt;  // the report warns of it
  }
}

void analyse(Program& program, const Ranks& ranks, const Case& given) {
  const Profile& profile = given.site.profile();
  AnyResponse response = shake(given, profile, given.settings.depths);
  if (given.materials && given.settings.depths.empty())
    response = shake(given, profile, {most_strained(common_part(response)).depth});  // to draw its loops
  const std::optional<Record> finer = given.materials ? on_finer_mesh(given) : std::nullopt;
  if (program.count() == 0) return ranks.on_root([&] { report_response(program, given, response, finer); });

  const ToroSampler sampler{profile, given.settings.toro.options()};
  program.note("Random profiles follow Toro's class ", toro_class_word(sampler.options().site_class.value()),
               ".");
  const auto ensemble = ResponseEnsemble::unpacked(ranks.gather(program.ensemble(), [&](Ensemble share) {
    std::atomic<Index> done{0};
    const auto analysis = [&](const Profile& random) -> SiteResponse {
      program.progress("Profiles", done++, share.count);
      return common_part(shake(given, random));
    };
    return response_ensemble(sampler, analysis, given.periods, program.seed(), share, ranks.executor())
        .packed();
  }));
  ranks.on_root([&] {
    report_response(program, given, response, finer);
    report_ensemble(program, given, sampler, ensemble, common_part(response).resolved_surface());
  });
}

}  // namespace

int run(int argc, char** argv) {
  Program program{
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
  const Ranks ranks{program};
  return ranks.run(argc, argv, [&] { analyse(program, ranks, read_case(program, settings)); });
}

}  // namespace seisfield::app::response_program
