// The tables and figures of a study.
#include <algorithm>
#include <cmath>
#include <utility>

#include "response/report.hpp"

namespace seisfield::app::response_program {
namespace {

double level_in_g(const Case& given, Index level) {
  return given.settings.levels.empty() ? NAN : given.settings.levels[level];
}

std::string level_words(const Case& given, Index level) {
  return given.settings.levels.empty() ? "as given" : text("at ", level_in_g(given, level), " g");
}

void write_statistics(Program& program, const Case& given, const StudyResults& results) {
  CsvWriter amplification{program.output("amplification.csv"),
                          {"level_g", "period_s", "median", "sigma_ln", "count"}};
  CsvWriter scatter{program.output("scatter.csv"),
                    {"level_g", "period_s", "sigma_ln", "sigma_motion", "sigma_profile", "sigma_curves"}};
  CsvWriter spectra{program.output("median_spectra.csv"),
                    {"level_g", "period_s", "input_psa_g", "surface_psa_g", "surface_sigma_ln"}};
  CsvWriter strains{program.output("strains.csv"),
                    {"level_g", "depth_m", "median_strain", "sigma_ln", "count"}};
  const std::vector<double> depths = results.depths();
  for (Index level = 0; level < results.levels(); ++level) {
    const double g = level_in_g(given, level);
    for (Index j = 0; j < given.periods.size(); ++j) {
      const LogStatistics ratio = results.amplification(level, j), surface = results.surface(level, j);
      const ScatterSources parts = results.scatter(level, j);
      amplification.row(g, given.periods[j], ratio.median, ratio.sigma_ln, ratio.count);
      scatter.row(g, given.periods[j], ratio.sigma_ln, parts.motion, parts.profile, parts.curves);
      spectra.row(g, given.periods[j], results.input(level, j).median / standard_gravity,
                  surface.median / standard_gravity, surface.sigma_ln);
    }
    for (Index k = 0; k < std::ssize(depths); ++k) {
      const LogStatistics strain = results.strain(level, k);
      strains.row(g, depths[k], strain.median, strain.sigma_ln, strain.count);
    }
  }
  for (CsvWriter* table : {&amplification, &scatter, &spectra, &strains}) table->commit();
}

std::string realization_name(const Case& given, Index number) {
  return given.sites.names.empty() ? std::to_string(number) : given.sites.names[number];
}

void write_analyses(Program& program, const Case& given, const StudyResults& results) {
  std::vector<std::string> header{"level_g",
                                  "motion",
                                  "realization",
                                  "scale",
                                  "vs30_mps",
                                  "input_pga_g",
                                  "surface_pga_g",
                                  "peak_strain",
                                  "peak_strain_depth_m",
                                  "stress_over_strength",
                                  "converged"};
  for (const double period : given.periods) header.push_back("amplification_" + format_number(period) + "s");
  CsvWriter csv{program.output("analyses.csv"), header};
  for (const StudyAnalysis& one : results.analyses()) {
    csv.row(level_in_g(given, one.level), given.motions[one.motion].name,
            realization_name(given, one.realization), one.scale, one.vs30, one.input_pga / standard_gravity,
            one.surface_pga / standard_gravity, one.peak_strain, one.peak_strain_depth, one.overstress.ratio,
            one.converged, Values{one.surface.cwiseQuotient(one.input)});
  }
  csv.commit();
}

void write_profiles(Program& program, const Case& given) {
  CsvWriter csv{program.output("profiles.csv"),
                {"realization", "top_m", "thickness_m", "vs_mps", "density_kgm3", "damping", "soil",
                 "modulus_score", "damping_score"}};
  for (Index number = given.ensemble.first; number < given.ensemble.first + given.ensemble.count; ++number) {
    SoilSite site = given.sites.all.site(number);
    if (given.settings.vary_curves)
      site = site.with_random_curves(given.settings.curves, program.seed(), number);
    const Profile profile = given.sites.all.realization(program.seed(), number);
    const auto write = [&](double top, const Layer& layer, const std::string& soil, CurveScores scores) {
      csv.row(realization_name(given, number), top, layer.thickness, layer.vs, layer.density, layer.damping,
              soil, scores.modulus, scores.damping);
    };
    double top = 0;
    for (const Layer& layer : profile.layers())
      write(std::exchange(top, top + layer.thickness), layer, soil_name(site.soil(layer)),
            site.scores(layer));
    write(top, profile.half_space(), "half-space", {});
  }
  csv.commit();
}

void say_answer(Program& program, const Case& given, const StudyResults& results) {
  const Index count = std::ssize(results.analyses());
  program.say("A study of ", counted(std::ssize(given.motions), "motion"), ", ",
              counted(results.levels(), "level"), " and ", counted(given.ensemble.count, "realization"), ": ",
              count, count == 1 ? " analysis" : " analyses");
  for (Index level = 0; level < results.levels(); ++level) {
    Index peak = 0;
    for (Index j = 0; j < given.periods.size(); ++j)
      peak = results.amplification(level, j).median > results.amplification(level, peak).median ? j : peak;
    const LogStatistics ratio = results.amplification(level, peak);
    const ScatterSources parts = results.scatter(level, peak);
    program.say("With the input ", level_words(given, level), ", the median amplification peaks at ",
                number(ratio.median, 3), " at ", given.periods[peak], " s",
                ratio.count == 1 ? ""
                                 : text(", with a deviation of ", fixed(ratio.sigma_ln, 2),
                                        " in ln (motions ", fixed(parts.motion, 2), ", profiles ",
                                        fixed(parts.profile, 2), ", curves ", fixed(parts.curves, 2), ")"));
  }
  const Settings& settings = given.settings;
  if (given.ensemble.count == 1) return;
  if (!given.sites.all.varies())
    return program.say("Only the curves vary; --randomize varies the profile too");
  program.say(settings.profiles ? "The profiles hold the variability of their file"
                                : variability_words(settings.randomize, settings.boreholes),
              ": ln Vs30 deviates by ", fixed(results.vs30().sigma_ln, 3));
}

void warn_of_limits(Program& program, const Case& given, const StudyResults& results) {
  const std::vector<StudyAnalysis>& all = results.analyses();
  const auto warn_if = [&](const auto& holds, const std::string& what) {
    if (const auto count = std::ranges::count_if(all, holds); count > 0)
      program.warn(what, " in ", count, " of ", all.size(), " analyses. They are kept; see analyses.csv.");
  };
  warn_if([](const StudyAnalysis& one) { return one.overstress.ratio > overstressed; },
          "A layer's stress passes its given or any plausible strength");
  // The reports of the base site, and of its ensemble under a record, say the rest.
  if (given.record || (given.spectrum && !given.is_random())) return;
  const double trusted = trusted_strain(given.settings.analysis.kind);
  warn_if([&](const StudyAnalysis& one) { return one.peak_strain > trusted; },
          text("The strain passes ", 100 * trusted, "%, beyond what this analysis describes well,"));
  warn_if([](const StudyAnalysis& one) { return !one.converged; }, "The iteration did not converge");
  if (given.spectrum) return;
  recommend_calibrated(program, given, std::ranges::max(all, {}, &StudyAnalysis::peak_strain).peak_strain);
  warn_of_thick_layers(program, given, given.sites.all.realization(program.seed(), given.ensemble.first));
}

/// A median with the band of one deviation about it.
struct Spread {
  void add(const LogStatistics& values, double factor = 1) {
    const double width = std::exp(values.count > 1 ? values.sigma_ln : 0);
    median.push_back(factor * values.median);
    low.push_back(median.back() / width);
    high.push_back(median.back() * width);
  }

  Values median, low, high;
};

Figure profiles_figure(const Program& program, const Case& given) {
  Figure figure{{.title = "Profiles",
                 .x = {.label = "Vs (m/s)", .min = 0},
                 .y = {.label = "Depth (m)", .reversed = true}}};
  for (Index i = 0; i < std::min<Index>(given.ensemble.count, 30); ++i) {
    draw_profile(figure, given.sites.all.realization(program.seed(), given.ensemble.first + i),
                 {.label = "The first realizations", .colour = colour::sky, .width = 0.7, .opacity = 0.6});
  }
  return given.sites.base
             ? draw_profile(figure, given.profile(), {.label = "Base profile", .colour = colour::black})
             : figure;
}

void draw_study(Program& program, const Case& given, const StudyResults& results) {
  const Axis period_axis{.label = "Period (s)", .log = true};
  const Values periods = by_period(given, given.periods), depths = results.depths();
  const char* const bands = "Lines are medians, and bands span one deviation of ln.";
  Figure ratios{{.title = "Amplification",
                 .x = period_axis,
                 .y = {.label = "Surface over input, 5% PSA", .min = 0},
                 .caption = bands}};
  Figure strains{{.title = "Peak strain",
                  .x = {.label = "Shear strain (%)", .log = true},
                  .y = {.label = "Depth (m)", .reversed = true, .min = 0},
                  .caption = bands}};
  Figure spectra = spectrum_figure("Median spectra");
  std::vector<Figure> scatters;
  for (Index level = 0; level < results.levels(); ++level) {
    Spread ratio, strain;
    Eigen::MatrixXd columns(given.periods.size(), 6);
    for (Index j = 0; j < given.periods.size(); ++j) {
      const ScatterSources parts = results.scatter(level, j);
      ratio.add(results.amplification(level, j));
      columns.row(j) << results.amplification(level, j).sigma_ln, parts.motion, parts.profile, parts.curves,
          results.input(level, j).median / standard_gravity,
          results.surface(level, j).median / standard_gravity;
    }
    for (Index k = 0; k < std::ssize(depths); ++k) strain.add(results.strain(level, k), 100);
    const Style line{.label = "Input " + level_words(given, level), .colour = palette(level)},
        band{.colour = palette(level), .opacity = 0.15};
    const auto ordered = [&](const Values& values) {
      return by_period(given, Eigen::VectorXd::Map(values.data(), std::ssize(values)));
    };
    ratios.band(periods, ordered(ratio.low), ordered(ratio.high), band)
        .line(periods, ordered(ratio.median), line);
    if (periods.size() < 12) ratios.points(given.periods, ratio.median, line);
    strains.vertical_band(strain.low, strain.high, depths, band).line(strain.median, depths, line);
    draw_spectrum(spectra, given, columns.col(4),
                  {.label = line.label, .colour = line.colour, .dash = Dash::dashed});
    draw_spectrum(spectra, given, columns.col(5),
                  {.label = text("Surface, ", level_words(given, level)), .colour = line.colour});
    if (results.amplification(level, 0).count == 1 || level >= 8) continue;
    Figure& scatter =
        scatters.emplace_back(Frame{.title = "Scatter, with the input " + level_words(given, level),
                                    .x = period_axis,
                                    .y = {.label = "Deviation of ln amplification", .min = 0},
                                    .caption = "The squares of the parts add up to that of the whole."});
    for (Index k = 0; const char* source : {"All", "Motions", "Profiles", "Curves"}) {
      if (!columns.col(k).isZero())
        draw_spectrum(scatter, given, columns.col(k),
                      {.label = source, .colour = k == 0 ? colour::black : palette(k)});
      ++k;
    }
  }
  Report& report = program.report().heading("The study").figure(ratios).figure(spectra).figure(strains);
  if (given.sites.all.varies()) report.figure(profiles_figure(program, given));
  for (const Figure& scatter : scatters) report.figure(scatter);
}

}  // namespace

void report_study(Program& program, const Case& given, const StudyResults& results) {
  if (given.record && given.record->peak() == 0) return;  // silence has no amplification
  write_statistics(program, given, results);
  write_analyses(program, given, results);
  if (given.is_random()) write_profiles(program, given);
  say_answer(program, given, results);
  warn_of_limits(program, given, results);
  draw_study(program, given, results);
}

}  // namespace seisfield::app::response_program
