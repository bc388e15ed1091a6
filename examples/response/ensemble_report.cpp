#include <algorithm>
#include <cmath>

#include <seisfield/core/normal_distribution.hpp>
#include <seisfield/io/npy.hpp>
#include <seisfield/reliability/sample_moments.hpp>

#include "response/report.hpp"

namespace seisfield::app::response_program {
namespace {

/// The sample's distribution function beside that of the lognormal with its moments.
Figure pga_distribution_figure(Eigen::VectorXd pga) {
  std::sort(pga.begin(), pga.end());
  const SampleMoments logs = sample_moments(pga.array().log());
  Values sample, lognormal;
  for (Index i = 0; i < pga.size(); ++i) {
    sample.push_back((static_cast<double>(i) + 0.5) / static_cast<double>(pga.size()));
    lognormal.push_back(normal_cdf((std::log(pga[i]) - logs.mean) / logs.deviation));
  }
  return Figure{{.title = "Distribution of PGA",
                 .x = {.label = "Surface PGA (g)"},
                 .y = {.label = "Cumulative probability"}}}
      .line(pga, sample, {.label = "Realizations"})
      .line(pga, lognormal, {.label = "Lognormal", .colour = colour::black, .dash = Dash::dashed});
}

}  // namespace

void report_ensemble(Program& program, const Case& given, const ResponseEnsemble& ensemble,
                     const Record& base_surface) {
  const Eigen::VectorXd pga = ensemble.pga() / standard_gravity, vs30 = ensemble.vs30(),
                        strain = ensemble.peak_strain();
  CsvWriter csv{program.output("realizations.csv"),
                {"realization", "vs30_mps", "pga_g", "peak_strain", "converged"}};
  for (Index j = 0; j < ensemble.count(); ++j) {
    csv.row(given.ensemble.first + j, vs30[j], pga[j], strain[j], ensemble.converged(j));
  }
  csv.commit();
  write_npy(program.output("spectra.npy"), ensemble.spectra() / standard_gravity);

  const auto fractile = [&](double level) -> Eigen::VectorXd {
    return ensemble.quantile(level) / standard_gravity;
  };
  const Eigen::VectorXd low = fractile(0.16), median = fractile(0.5), high = fractile(0.84);
  const bool several = ensemble.count() > 1;
  write_csv(program.output("ensemble.csv"),
            {"period_s", "p16_psa_g", "median_psa_g", "p84_psa_g", "ln_deviation"}, given.periods, low,
            median, high,
            several ? ensemble.log_deviation() : Eigen::VectorXd::Constant(low.size(), NAN).eval());

  const double deviation = several ? sample_moments(pga).deviation : 0;
  program.say("PGA over ",
              counted(ensemble.count(), given.settings.randomize == "toro" ? "Toro profile" : "realization"),
              ": median ", quantile(pga, 0.5), " g, mean ", pga.mean(), " g",
              several ? text(", deviation ", deviation, " g") : "");
  const double trusted = trusted_strain(given.settings.analysis.kind);
  if (const Index beyond = (strain.array() > trusted).count(); beyond > 0)
    program.warn("The strain passes ", 100 * trusted, "% in ", counted(beyond, "realization"), ".");
  if (ensemble.unconverged() > 0) {
    program.warn("The iteration did not converge for ", counted(ensemble.unconverged(), "profile"),
                 "; they are kept, and marked in realizations.csv.");
  }

  Figure spectra = spectrum_figure("Surface spectra");
  spectra.band(by_period(given, given.periods), by_period(given, low), by_period(given, high),
               {.label = "16% to 84%", .colour = colour::sky});
  draw_spectrum(spectra, given, median, {.label = "Median", .colour = colour::blue});
  draw_spectrum(spectra, given, spectrum_in_g(given, base_surface),
                {.label = "Base profile", .colour = colour::black});
  Report& report = program.report().heading("Over the realizations");
  report.figure(spectra);
  if (!(deviation > 0)) return;
  report
      .figure(Figure{{.title = "Surface PGA",
                      .x = {.label = "Surface PGA (g)"},
                      .y = {.label = "Probability density (1/g)"}}}
                  .histogram(pga)
                  .vertical_line(base_surface.peak() / standard_gravity,
                                 {.label = "Base profile", .colour = colour::red}))
      .figure(pga_distribution_figure(pga))
      .figure(Figure{
          {.title = "PGA against Vs30", .x = {.label = "Vs30 (m/s)"}, .y = {.label = "Surface PGA (g)"}}}
                  .points(vs30, pga));
}

}  // namespace seisfield::app::response_program
