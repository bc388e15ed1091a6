// What seisfield-response writes, prints and draws for one profile.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>
#include <variant>
#include <vector>

#include <seisfield/core/log_spaced.hpp>
#include <seisfield/response/nonlinear.hpp>
#include <seisfield/signal/fourier_spectrum.hpp>
#include <seisfield/signal/response_spectrum.hpp>

#include "response/flags.hpp"

namespace seisfield::app::response {

using AnyResponse = std::variant<LinearResponse, EquivalentLinearResponse, NonlinearResponse>;

inline const SiteResponse& common_part(const AnyResponse& response) {
  return std::visit([](const SiteResponse& common) -> const SiteResponse& { return common; }, response);
}

inline const PeakResponse& most_strained(const SiteResponse& response) {
  return *std::ranges::max_element(response.peaks, {}, &PeakResponse::strain);
}

/// In g. `recorded` is empty without --recorded.
struct Spectra {
  Eigen::VectorXd input, surface, recorded;
  std::optional<Record> refined{};  ///< The nonlinear surface on a finer mesh, unless that failed.
};

inline Spectra spectra_of(const Case& given, const Record& surface) {
  const auto in_g = [&](const Record& record) -> Eigen::VectorXd {
    return response_spectrum(record, given.periods) / standard_gravity;
  };
  return {in_g(given.motion), in_g(surface), given.recorded ? in_g(*given.recorded) : Eigen::VectorXd{}};
}

/// Values in the order of their periods, to draw.
inline Values by_period(const Eigen::VectorXd& periods, const Eigen::VectorXd& values) {
  std::vector<Index> order(periods.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](Index i) { return periods[i]; });
  Values sorted;
  for (const Index i : order) sorted.push_back(values[i]);
  return sorted;
}

inline Frame spectrum_frame(std::string title) {
  return {.title = std::move(title),
          .x = {.label = "Period (s)", .log = true},
          .y = {.label = "5% pseudo-spectral acceleration (g)", .min = 0}};
}

/// A few periods get markers, since a line through them shows little, and through one nothing.
inline void draw_spectrum(Figure& figure, const Eigen::VectorXd& periods, const Eigen::VectorXd& values,
                          const Style& style) {
  figure.line(by_period(periods, periods), by_period(periods, values), style);
  if (periods.size() < 12) figure.points(periods, values, style);
}

inline Values peak_values(const SiteResponse& response, double PeakResponse::*member, double factor = 1) {
  Values values;
  for (const PeakResponse& peak : response.peaks) values.push_back(factor * (peak.*member));
  return values;
}

inline void write_response(Program& program, const Settings& settings, const Case& given,
                           const AnyResponse& any, const Spectra& spectra) {
  const SiteResponse& response = common_part(any);
  const Path spectrum = program.output("spectrum.csv");
  if (given.recorded) {
    write_csv(spectrum, {"period_s", "input_psa_g", "surface_psa_g", "recorded_psa_g"}, given.periods,
              spectra.input, spectra.surface, spectra.recorded);
  } else {
    write_csv(spectrum, {"period_s", "input_psa_g", "surface_psa_g"}, given.periods, spectra.input,
              spectra.surface);
  }
  write_csv(program.output("surface.csv"), {"time_s", "acceleration_g"}, response.surface.times(),
            response.surface.in(AccelerationUnit::g));

  const auto* iterated = std::get_if<EquivalentLinearResponse>(&any);
  std::vector<std::string> header{"depth_mid_m", "peak_strain", "peak_stress_kpa", "peak_acceleration_g",
                                  "peak_displacement_m"};
  if (iterated) header.insert(header.end(), {"g_over_gmax", "damping"});
  CsvWriter peaks{program.output("peaks.csv"), header};
  for (const PeakResponse& peak : response.peaks) {
    std::vector<double> properties;
    if (iterated)
      properties = {iterated->properties[peak.layer].modulus_ratio, iterated->properties[peak.layer].damping};
    peaks.row(peak.depth, peak.strain, peak.stress / 1000, peak.acceleration / standard_gravity,
              peak.displacement, properties);
  }
  peaks.commit();

  if (settings.depths.empty()) return;
  CsvWriter histories{program.output("histories.csv"),
                      {"depth_m", "time_s", "acceleration_g", "strain", "stress_kpa", "displacement_m"}};
  for (const DepthHistory& at : response.histories) {
    for (Index i = 0; i < at.motion.size(); ++i) {
      histories.row(at.depth, static_cast<double>(i) * at.motion.time_step(),
                    at.motion.acceleration()[i] / standard_gravity, at.strain[i], at.stress[i] / 1000,
                    at.displacement[i]);
    }
  }
  histories.commit();
}

inline void say_how_it_went(Program& program, const Settings& settings, const Case& given,
                            const AnyResponse& any) {
  const SiteResponse& response = common_part(any);
  const PeakResponse& worst = most_strained(response);
  program.say("PGA: ", given.motion.peak() / standard_gravity, " g in, ",
              response.surface.peak() / standard_gravity, " g at the surface");
  program.say("Peak strain: ", 100 * worst.strain, "% at ", worst.depth, " m");
  const double trusted = trusted_strain(settings.analysis);
  if (worst.strain > trusted) {
    program.warn("A strain above ", 100 * trusted, "% is beyond what this analysis describes well for soil.");
  }
  if (const auto* stepped = std::get_if<NonlinearResponse>(&any)) {
    const ColumnMesh mesh{given.site.profile(), settings.soil.column};
    program.say(counted(std::ssize(mesh.elements()), "element"), ", a step of ",
                given.motion.time_step() / static_cast<double>(mesh.substeps(given.motion)),
                " s; the energy balance closes to ", number(100 * stepped->energy.imbalance(), 2), "%");
    if (stepped->energy.imbalance() > 0.01) program.warn("The energy balance is off by more than 1%.");
    if (mesh.damping_error() > 0.15) {
      program.warn("The small-strain damping varies by ", percent(mesh.damping_error(), 0),
                   " of itself over frequency.");
    }
  } else if (const auto* iterated = std::get_if<EquivalentLinearResponse>(&any)) {
    if (iterated->converged) {
      program.say("Converged in ", counted(iterated->iterations, "iteration"));
    } else {
      program.warn("The iteration did not converge: after ", counted(iterated->iterations, "iteration"),
                   " a modulus or damping still changes by ", number(100 * iterated->change, 2), "%.");
    }
    if (!settings.split &&
        split_layers(given.site.profile(), {.frequency = 5}).size() > given.site.profile().size()) {
      program.warn("Some layers are too thick for one strain to stand for them; --split 10 cuts them.");
    }
  }
}

inline void say_mesh_error(Program& program, const Settings& settings, const Case& given,
                           const Record& surface, const Spectra& spectra) {
  if (!spectra.refined)
    return program.warn("On a mesh twice as fine the analysis fails, so its error is unknown.");
  if (surface.peak() == 0) return;
  const Eigen::VectorXd finer = response_spectrum(*spectra.refined, given.periods) / standard_gravity;
  Index worst = 0;
  const Eigen::ArrayXd changes = (finer.array() / spectra.surface.array() - 1).abs();
  const double spectral = changes.maxCoeff(&worst);
  const double resolved =
      (given.periods.array() * settings.soil.column.max_frequency >= 1).select(changes, 0).maxCoeff();
  const double pga = spectra.refined->peak() / surface.peak() - 1;
  program.say("A mesh twice as fine changes PGA by ", percent(pga), ", and the spectrum by up to ",
              percent(spectral), " (at ", given.periods[worst], " s)");
  if (std::max(resolved, std::abs(pga)) > 0.1)
    program.warn("The result depends on the mesh; raise --max-frequency.");
}

/// Smoothed Fourier amplitudes of each surface motion over those of the input, and their fundamental peaks.
inline void report_resonance(Program& program, const Case& given, const Record& surface) {
  const double fundamental = fundamental_frequency(given.site.profile());
  double low = fundamental / 8, high = std::min(12 * fundamental, 0.8 * given.motion.nyquist_frequency());
  if (given.recorded) high = std::min(high, 0.8 * given.recorded->nyquist_frequency());
  low = std::max({low, 2 / given.motion.duration(), given.recorded ? 2 / given.recorded->duration() : 0});
  if (is_dead(given.motion) || low >= fundamental || high <= 1.3 * fundamental) return;
  const Eigen::VectorXd hertz = log_spaced(300, low, high);
  const Eigen::VectorXd input = smoothed_amplitudes(given.motion, hertz);
  Figure figure{{.title = "Fourier ratio",
                 .x = {.label = "Frequency (Hz)", .log = true},
                 .y = {.label = "Surface over input", .log = true},
                 .caption = "Of amplitudes smoothed by Konno and Ohmachi's window, b = 40."}};
  const auto peak_of = [&](const Record& record, const Style& style) {
    const Eigen::VectorXd ratio = smoothed_amplitudes(record, hertz).cwiseQuotient(input);
    figure.line(hertz, ratio, style);
    Index peak = 0;
    // Where the input is weak, the ratio shows only what the soil has moved there from other frequencies.
    const Index band = (hertz.array() <= 1.3 * fundamental).count();
    (input.head(band).array() >= input.head(band).mean() / 2).select(ratio.head(band), 0).maxCoeff(&peak);
    return number(hertz[peak], 3) + " Hz";
  };
  std::string line = "Resonance: " + peak_of(surface, {.label = "Computed", .colour = colour::blue});
  if (given.recorded)
    line += ", recorded " + peak_of(*given.recorded, {.label = "Recorded", .colour = colour::black});
  program.say(line, "; the small-strain fundamental is ", number(fundamental, 3), " Hz");
  program.report().figure(figure.vertical_line(fundamental, {.label = "Small-strain fundamental"}));
}

inline void report_spectra(Program& program, const Case& given, const Spectra& spectra) {
  Figure figure{spectrum_frame("Response spectra")};
  draw_spectrum(figure, given.periods, spectra.input, {.label = "Input", .colour = colour::grey});
  draw_spectrum(figure, given.periods, spectra.surface, {.label = "Surface", .colour = colour::blue});
  if (given.recorded) {
    draw_spectrum(figure, given.periods, spectra.recorded, {.label = "Recorded", .colour = colour::black});
    const Eigen::ArrayXd residuals = (spectra.surface.array() / spectra.recorded.array()).log();
    if (residuals.allFinite()) {
      program.say("ln(computed / recorded) over ", counted(residuals.size(), "period"), ": mean ",
                  fixed(residuals.mean(), 2), ", root mean square ",
                  fixed(std::sqrt(residuals.square().mean()), 2));
    }
  }
  program.report().figure(figure);
}

inline void report_depths(Program& program, const Case& given, const SiteResponse& response) {
  const auto by_depth = [&](std::string title, std::string label) {
    return Figure{
        {.title = std::move(title),
         .x = {.label = std::move(label), .min = 0},
         .y = {.label = "Depth (m)", .reversed = true, .min = 0, .max = given.site.profile().depth()}}};
  };
  Values vs;
  for (const Layer& layer : given.site.profile().layers()) vs.push_back(layer.vs);
  Report& report = program.report().heading("By depth");
  report.figure(by_depth("Profile", "Vs (m/s)").vertical_steps(vs, layer_edges(given.site.profile())));
  const auto draw = [&](const char* title, const char* label, double PeakResponse::*member, double factor) {
    const Values x = peak_values(response, member, factor), y = peak_values(response, &PeakResponse::depth);
    report.figure(by_depth(title, label)
                      .line(x, y, {.colour = colour::blue})
                      .points(x, y, {.colour = colour::blue, .width = 3}));
  };
  draw("Peak strain", "Shear strain (%)", &PeakResponse::strain, 100);
  draw("Peak acceleration", "Acceleration (g)", &PeakResponse::acceleration, 1 / standard_gravity);
  draw("Peak displacement", "Relative to the half-space (mm)", &PeakResponse::displacement, 1000);
  for (std::size_t i = 0; i < std::min<std::size_t>(response.histories.size(), 8); ++i) {
    const DepthHistory& at = response.histories[i];
    report.figure(Figure{{.title = text("Loops at ", at.depth, " m"),
                          .x = {.label = "Shear strain (%)"},
                          .y = {.label = "Shear stress (kPa)"}}}
                      .line(100 * at.strain, at.stress / 1000, {.width = 0.8}));
  }
}

inline void report_fits(Program& program, const SoilSite& site) {
  if (site.fits().empty()) return;
  const Axis strain_axis{.label = "Shear strain (%)", .log = true};
  Figure ratios{{.title = "Modulus reduction", .x = strain_axis, .y = {.label = "G / Gmax", .min = 0}}};
  Figure dampings{{.title = "Damping",
                   .x = strain_axis,
                   .y = {.label = "Damping (%)", .min = 0},
                   .caption = "Points are given, and lines are the fitted material's. No material fits both "
                              "curves at large strain; --damping-weight trades one against the other."}};
  CsvWriter csv{program.output("materials.csv"),
                {"curve", "a", "b", "reference_strain", "modulus_error", "damping_error"}};
  std::vector<Row> rows;
  for (const auto& [name, fit] : site.fits()) {
    const DavidenkovShape& shape = fit.shape;
    const double gamma = std::isinf(shape.reference_strain) ? NAN : shape.reference_strain;
    csv.row(name, shape.a, shape.b, gamma, fit.modulus_error, fit.damping_error);
    rows.push_back({name, shape.a, shape.b, gamma, fit.modulus_error, fit.damping_error});
    const Style style{.label = "Curve " + name, .colour = palette(std::ssize(rows) - 1)};
    for (const bool damping : {false, true}) {
      const TabulatedCurves& curves = site.measured().at(name);
      Values strains, given, fitted;
      for (const CurvePoint& point : damping ? curves.damping() : curves.modulus_ratio()) {
        const CyclicProperties model = cyclic_properties(Davidenkov{1.0, shape}, point.strain);
        strains.push_back(100 * point.strain);
        given.push_back(damping ? 100 * point.value : point.value);
        fitted.push_back(damping ? 100 * (model.damping + fit.small_strain_damping) : model.modulus_ratio);
      }
      (damping ? dampings : ratios).line(strains, fitted, style).points(strains, given, style);
    }
  }
  csv.commit();
  program.report()
      .heading("Davidenkov materials")
      .figure(ratios)
      .figure(dampings)
      .table({"Curve", "A", "B", "γ₀", "RMS error in G/Gmax", "RMS error in damping"}, rows);
}

/// On one scale, and apart, since one trace would hide another.
inline void report_records(Program& program, const Settings& settings, const Case& given,
                           const Record& surface) {
  const Record& recorded = given.recorded ? *given.recorded : surface;
  const double limit =
      1.05 * std::max({given.motion.peak(), surface.peak(), recorded.peak()}) / standard_gravity;
  const double end = std::max(surface.duration(), recorded.duration());
  const auto draw = [&](const std::string& title, const Record& record, Colour colour) {
    Figure figure{{.title = title,
                   .x = {.label = "Time (s)", .max = end},
                   .y = {.label = "Acceleration (g)", .min = -limit, .max = limit},
                   .shape = Shape::strip}};
    program.report().figure(
        figure.line(record.times(), record.in(AccelerationUnit::g), {.colour = colour, .width = 0.8}));
  };
  const char* const analysis = settings.analysis == Analysis::linear      ? "linear"
                               : settings.analysis == Analysis::nonlinear ? "nonlinear"
                                                                          : "equivalent-linear";
  const bool within = settings.linear.input.wavefield == Wavefield::within;
  draw(within ? "Input, as motion within the ground" : "Input, as outcrop motion", given.motion,
       colour::grey);
  draw(text("Surface, by the ", analysis, " analysis"), surface, colour::blue);
  if (given.recorded) draw("Surface, as recorded", recorded, colour::black);
}

inline void report_response(Program& program, const Settings& settings, const Case& given,
                            const AnyResponse& any, const Spectra& spectra) {
  const SiteResponse& response = common_part(any);
  write_response(program, settings, given, any, spectra);
  say_how_it_went(program, settings, given, any);
  if (settings.analysis == Analysis::nonlinear)
    say_mesh_error(program, settings, given, response.surface, spectra);
  program.report().heading("At the surface");
  report_records(program, settings, given, response.surface);
  report_spectra(program, given, spectra);
  if (settings.linear.input.depth != 0.0) report_resonance(program, given, response.surface);
  report_depths(program, given, response);
  report_fits(program, given.site);
}

}  // namespace seisfield::app::response
