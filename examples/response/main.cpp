// seisfield-response: the motion of a site's surface, from one analysis to a whole study.
#include <atomic>

#include "response/report.hpp"
#include "support/ranks.hpp"

namespace seisfield::app::response_program {
namespace {

/// The surface on a mesh twice as fine, which shows the error of the mesh.
std::optional<Record> on_finer_mesh(const Case& given, const Record& record) {
  AnalysisOptions options = given.settings.analysis;
  options.nonlinear.elements_per_wavelength *= 2;
  try {
    return common_part(given.analysis.with_options(options).respond(given.profile(), record))
        .resolved_surface();
  } catch (const Error&) {
    return std::nullopt;  // the report warns of it
  }
}

BaseResponse shake_base(const Case& given, const Record& record) {
  BaseResponse base{record, given.analysis.respond(given.profile(), record)};
  if (!given.settings.is(AnalysisKind::nonlinear)) return base;
  if (given.settings.depths.empty()) {
    AnalysisOptions options = given.settings.analysis;
    options.nonlinear.depths = {most_strained(common_part(base.response).peaks).depth};  // to draw its loops
    base.response = given.analysis.with_options(options).respond(given.profile(), record);
  }
  base.finer = on_finer_mesh(given, record);
  return base;
}

/// An Executor that shows its progress.
struct Watched {
  Program& program;
  OpenMp executor;

  [[nodiscard]] int threads() const { return executor.threads(); }

  void run(Index count, const std::function<void(Index)>& task) const {
    std::atomic<Index> done{0};
    executor.run(count, [&](Index i) {
      task(i);
      program.progress("Analyses", ++done, count);
    });
  }
};

StudyResults run_study(Program& program, const Ranks& ranks, const Case& given) {
  StudyOptions options{.periods = given.periods, .analysis = given.settings.analysis};
  for (const double level : given.settings.levels) options.levels.push_back(level * standard_gravity);
  if (given.settings.vary_curves) options.curves = given.settings.curves;
  const SiteStudy study{given.sites.all, given.motions, options, program.seed(), given.ensemble};
  return study.results(ranks.gather(study.jobs(), [&](Ensemble share) {
    return study.run_jobs(share, Watched{program, ranks.executor()});
  }));
}

void analyse(Program& program, const Ranks& ranks, const Case& given) {
  std::optional<BaseResponse> base;
  std::optional<RvtResponse> expected;
  ranks.on_root([&] {
    if (given.record) base = shake_base(given, *given.record);
    if (given.spectrum) expected = given.analysis.respond(given.profile(), *given.spectrum);
  });
  const bool is_study =
      given.is_random() || !given.record || given.settings.suite || !given.settings.levels.empty();
  const auto results = is_study ? std::optional{run_study(program, ranks, given)} : std::nullopt;
  ranks.on_root([&] {
    if (results) report_study(program, given, *results);
    if (base) report_response(program, given, *base);
    if (expected) report_rvt(program, given, *expected);
    if (base && results && given.is_random())
      report_ensemble(program, given, results->ensemble(0, 0),
                      common_part(base->response).resolved_surface());
  });
}

}  // namespace

int run(int argc, char** argv) {
  Program program{
      {.name = "seisfield-response",
       .title = "Site response",
       .summary =
           "The linear, equivalent-linear or nonlinear response of a soil column, to one record or to a "
           "suite or a spectrum, and its scatter over random profiles and curves.",
       .example =
           "seisfield-response --profile site.csv --motion rock.AT2 --material calibrated --out results\n"
           "seisfield-response --profile site.csv --suite suite.csv --levels 0.1,0.3 --randomize toro "
           "--vary-curves\n"
           "seisfield-response --profiles geopsy.txt --target-spectrum rock.csv --duration 8 --split 10",
       .count = 0,
       .where = true}};
  Settings settings;
  add_flags(program, settings);
  const Ranks ranks{program};
  return ranks.run(argc, argv, [&] {
    settle(program, settings);
    analyse(program, ranks, read_case(program, settings));
  });
}

}  // namespace seisfield::app::response_program
