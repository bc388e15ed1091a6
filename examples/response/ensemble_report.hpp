// What seisfield-response writes, prints and draws for random profiles.
#pragma once

#include <algorithm>
#include <cmath>

#include <seisfield/core/normal_distribution.hpp>
#include <seisfield/io/npy.hpp>
#include <seisfield/response/response_ensemble.hpp>

#include "response/report.hpp"

namespace seisfield::app::response {

inline Figure random_profiles_figure(const Program& program, const Profile& base,
                                     const ToroSampler& sampler) {
  Figure figure{{.title = "Profiles",
                 .x = {.label = "Vs (m/s)", .min = 0},
                 .y = {.label = "Depth (m)", .reversed = true}}};
  const auto draw = [&](const Profile& profile, const Style& style) {
    Values vs;
    for (const Layer& layer : profile.layers()) vs.push_back(layer.vs);
    figure.vertical_steps(vs, layer_edges(profile), style);
  };
  for (Index i = 0; i < std::min<Index>(program.count(), 30); ++i) {
    draw(sampler.realization(program.seed(), program.ensemble().first + i),
         {.label = "The first realizations", .colour = colour::sky, .width = 0.7, .opacity = 0.6});
  }
  draw(base, {.label = "Base profile", .colour = colour::black});
  return figure;
}

/// The sample's distribution function beside that of the lognormal with its moments.
inline Figure pga_distribution_figure(Eigen::VectorXd pga) {
  std::sort(pga.begin(), pga.end());
  const Eigen::ArrayXd logs = pga.array().log() - pga.array().log().mean();
  const auto count = static_cast<double>(pga.size());
  const double sigma = std::sqrt(logs.square().sum() / (count - 1));
  Values sample, lognormal;
  for (Index i = 0; i < pga.size(); ++i) {
    sample.push_back((static_cast<double>(i) + 0.5) / count);
    lognormal.push_back(normal_cdf(logs[i] / sigma));
  }
  return Figure{{.title = "Distribution of PGA",
                 .x = {.label = "Surface PGA (g)"},
                 .y = {.label = "Cumulative probability"}}}
      .line(pga, sample, {.label = "Realizations"})
      .line(pga, lognormal, {.label = "Lognormal", .colour = colour::black, .dash = Dash::dashed});
}

/// `base_spectrum` is in g and `base_pga` in m/s^2.
inline void report_ensemble(Program& program, const Case& given, const ToroSampler& sampler,
                            const ResponseEnsemble& ensemble, const Eigen::VectorXd& base_spectrum,
                            double base_pga) {
  const Eigen::VectorXd pga = ensemble.pga() / standard_gravity, vs30 = ensemble.vs30(),
                        strain = ensemble.peak_strain();
  CsvWriter csv{program.output("realizations.csv"),
                {"realization", "vs30_mps", "pga_g", "peak_strain", "converged"}};
  for (Index j = 0; j < ensemble.count(); ++j) {
    csv.row(program.ensemble().first + j, vs30[j], pga[j], strain[j], ensemble.converged(j));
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

  const double deviation =
      std::sqrt((pga.array() - pga.mean()).square().sum() / static_cast<double>(ensemble.count() - 1));
  program.say("PGA over ", counted(ensemble.count(), "Toro profile"), ": median ", quantile(pga, 0.5),
              " g, mean ", pga.mean(), " g", several ? text(", deviation ", deviation, " g") : "");
  if (ensemble.unconverged() > 0) {
    program.warn("The iteration did not converge for ", counted(ensemble.unconverged(), "profile"),
                 "; they are kept, and marked in realizations.csv.");
  }

  const auto sorted = [&](const Eigen::VectorXd& values) { return by_period(given.periods, values); };
  Figure spectra{spectrum_frame("Surface spectra")};
  spectra.band(sorted(given.periods), sorted(low), sorted(high),
               {.label = "16% to 84%", .colour = colour::sky});
  draw_spectrum(spectra, given.periods, median, {.label = "Median", .colour = colour::blue});
  draw_spectrum(spectra, given.periods, base_spectrum, {.label = "Base profile", .colour = colour::black});
  Report& report = program.report().heading("Random profiles");
  report.figure(random_profiles_figure(program, given.site.profile(), sampler)).figure(spectra);
  if (!(deviation > 0)) return;
  report
      .figure(
          Figure{{.title = "Surface PGA",
                  .x = {.label = "Surface PGA (g)"},
                  .y = {.label = "Probability density (1/g)"}}}
              .histogram(pga)
              .vertical_line(base_pga / standard_gravity, {.label = "Base profile", .colour = colour::red}))
      .figure(pga_distribution_figure(pga))
      .figure(Figure{
          {.title = "PGA against Vs30", .x = {.label = "Vs30 (m/s)"}, .y = {.label = "Surface PGA (g)"}}}
                  .points(vs30, pga));
}

}  // namespace seisfield::app::response
