// The spatial correlation of ground-motion residuals, estimated and fitted by the steps of Craciun's report.
#include <utility>
#include <variant>
#include <vector>

#include <seisfield/io/sites.hpp>
#include <seisfield/motion/correlation_estimate.hpp>

#include "correlation/report.hpp"

namespace seisfield::app::correlation_program {
namespace {

Study study(Program& program, const Residuals& residuals, const CorrelationOptions& options) {
  const Events events{residuals.events};
  const auto sites = read_sites(residuals.rows);
  const auto estimate = [&](const CorrelationOptions& chosen) {
    const auto at = [&](const auto& points) {
      return estimate_correlation(points, events, residuals.values, chosen, program.seed(),
                                  program.executor());
    };
    return std::visit(at, sites);
  };
  Study result{residuals, options, events, split_residuals(events, residuals.values).between_event,
               estimate(options)};

  // The variants of the report: total residuals, a random component, and other bins.
  result.total = refit_correlation(result.estimate, &CorrelationBin::total);
  if (residuals.period) {
    result.random_component = refit_correlation(
        result.estimate, [&](const CorrelationBin& bin) { return result.of_random_component(bin); });
  }
  for (const double factor : {0.5, 1.0, 2.0}) {
    CorrelationOptions other = options;
    other.bin *= factor;
    other.bootstrap = 0;
    result.by_bin_width.emplace_back(other.bin, estimate(other).fit);
  }
  return result;
}

}  // namespace

int run(int argc, char** argv) {
  Program program{
      {.name = "seisfield-correlation",
       .title = "Spatial correlation of residuals",
       .summary =
           "Estimates how ground-motion residuals are correlated with distance within an earthquake, fits "
           "exp(-alpha h^beta), and sets the result beside published models.",
       .example = "seisfield-correlation --residuals flatfile.csv --event eqid --value z_1 --bin-km 5",
       .seed = true,
       .where = true,
       .value =
           "The residuals, total or within-event, in ln units; a list for several periods (default: every "
           "column named like residual, z_0.3 or res_pga)"}};
  Options flags{program};
  return program.run(argc, argv, [&] {
    const CorrelationOptions options = flags.estimation(program);
    const std::vector<Residuals> columns = flags.read(program);
    std::vector<Study> studies;
    for (const Residuals& residuals : columns) {
      try {
        studies.push_back(study(program, residuals, options));
      } catch (const InvalidArgument& error) {
        throw FileError{residuals.rows.name(), text(residuals.name, ": ", error.what())};
      }
      program.progress("Estimating", std::ssize(studies), std::ssize(columns));
    }
    report_correlation(program, studies);
  });
}

}  // namespace seisfield::app::correlation_program
