#include <algorithm>
#include <cmath>
#include <numeric>

#include <seisfield/response/diagnostics.hpp>

#include "response/report.hpp"

namespace seisfield::app::response_program {
namespace {

/// `properties` is empty unless they were iterated.
void write_peaks(Program& program, const std::vector<PeakResponse>& peaks,
                 const std::vector<CyclicProperties>& properties) {
  std::vector<std::string> header{"depth_mid_m", "peak_strain", "peak_stress_kpa", "peak_acceleration_g",
                                  "peak_displacement_m"};
  if (!properties.empty()) header.insert(header.end(), {"g_over_gmax", "damping"});
  CsvWriter csv{program.output("peaks.csv"), header};
  for (const PeakResponse& peak : peaks) {
    std::vector<double> own;
    if (!properties.empty()) own = {properties[peak.layer].modulus_ratio, properties[peak.layer].damping};
    csv.row(peak.depth, peak.strain, peak.stress / 1000, peak.acceleration / standard_gravity,
            peak.displacement, own);
  }
  csv.commit();
}

void write_response(Program& program, const Case& given, const AnyResponse& any) {
  const SiteResponse& response = common_part(any);
  const auto write = [&](const char* name, const Record& record) {
    write_csv(program.output(name), {"time_s", "acceleration_g"}, record.times(),
              record.in(AccelerationUnit::g));
  };
  write("surface.csv", response.surface);
  if (response.fine_surface) {
    const SurfaceChange aliasing = surface_change(*response.fine_surface, response.surface, given.periods, 0);
    if (const double error = std::max(aliasing.spectrum, aliasing.resolved); error > 0.05) {
      write("surface_fine.csv", *response.fine_surface);
      program.note("The samples in surface.csv miss PGA or the spectrum by up to ", percent(error, 0),
                   ". Both come from the solver's own steps, which are in surface_fine.csv.");
    }
  }

  const auto* iterated = std::get_if<EquivalentLinearResponse>(&any);
  write_peaks(program, response.peaks, iterated ? iterated->properties : std::vector<CyclicProperties>{});

  if (given.settings.depths.empty()) return;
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

void say_peaks(Program& program, const Case& given, double input, double surface,
               const std::vector<PeakResponse>& peaks) {
  const PeakResponse& worst = most_strained(peaks);
  program.say("PGA: ", input / standard_gravity, " g in, ", surface / standard_gravity, " g at the surface",
              given.is_random() ? " of the base profile" : "");
  program.say("Peak strain: ", 100 * worst.strain, "% at ", worst.depth, " m");
  const double trusted = trusted_strain(given.settings.analysis.kind);
  if (worst.strain > trusted) {
    program.warn("A strain above ", 100 * trusted, "% is beyond what this analysis describes well for soil.");
  }
  judge_soils(program, given, peaks);
}

void say_iterations(Program& program, const Case& given, const auto& iterated) {
  if (iterated.converged) {
    program.say("Converged in ", counted(iterated.iterations, "iteration"));
  } else {
    program.warn("The iteration did not converge: after ", counted(iterated.iterations, "iteration"),
                 " a modulus or damping still changes by ", number(100 * iterated.change, 2), "%.");
  }
  warn_of_thick_layers(program, given, given.profile());
}

void say_how_it_went(Program& program, const Case& given, const Record& input, const AnyResponse& any) {
  say_peaks(program, given, input.peak(), common_part(any).resolved_surface().peak(), common_part(any).peaks);
  if (const auto* stepped = std::get_if<NonlinearResponse>(&any)) {
    const ColumnMesh mesh{given.profile(), given.settings.analysis.nonlinear};
    program.say(counted(std::ssize(mesh.elements()), "element"), ", a step of ",
                input.time_step() / static_cast<double>(mesh.substeps(input)),
                " s; the energy balance closes to ", number(100 * stepped->energy.imbalance(), 2), "%");
    if (stepped->energy.imbalance() > 0.01) program.warn("The energy balance is off by more than 1%.");
    if (mesh.damping_error() > 0.15) {
      program.warn("The small-strain damping varies by ", percent(mesh.damping_error(), 0),
                   " of itself over frequency.");
    }
  } else if (const auto* iterated = std::get_if<EquivalentLinearResponse>(&any)) {
    say_iterations(program, given, *iterated);
  }
}

void say_mesh_error(Program& program, const Case& given, const Record& surface,
                    const std::optional<Record>& finer) {
  if (!finer) return program.warn("On a mesh twice as fine the analysis fails, so its error is unknown.");
  if (surface.peak() == 0) return;
  const SurfaceChange change =
      surface_change(surface, *finer, given.periods, given.settings.analysis.nonlinear.max_frequency);
  program.say("A mesh twice as fine changes PGA by ", percent(change.pga), ", and the spectrum by up to ",
              percent(change.spectrum), " (at ", change.period, " s)");
  if (change.resolved > 0.1) program.warn("The result depends on the mesh; raise --max-frequency.");
}

void report_resonance(Program& program, const Case& given, const Record& input, const Record& surface) {
  const double fundamental = fundamental_frequency(given.profile());
  std::vector surfaces{surface};
  if (given.recorded) surfaces.push_back(*given.recorded);
  const std::vector<SurfaceRatio> ratios = surface_ratios(input, surfaces, fundamental);
  if (ratios.empty()) return;
  Figure figure{{.title = "Fourier ratio",
                 .x = {.label = "Frequency (Hz)", .log = true},
                 .y = {.label = "Surface over input", .log = true},
                 .caption = "Of amplitudes smoothed by Konno and Ohmachi's window, b = 40."}};
  figure.line(ratios[0].frequencies, ratios[0].ratio, {.label = "Computed", .colour = colour::blue});
  if (given.recorded)
    figure.line(ratios[1].frequencies, ratios[1].ratio, {.label = "Recorded", .colour = colour::black});
  program.say("Resonance: ", number(ratios[0].resonance, 3), " Hz",
              given.recorded ? text(", recorded ", number(ratios[1].resonance, 3), " Hz") : "",
              "; the small-strain fundamental is ", number(fundamental, 3), " Hz");
  program.report().figure(figure.vertical_line(fundamental, {.label = "Small-strain fundamental"}));
}

/// In g.
void report_spectra(Program& program, const Case& given, const Eigen::VectorXd& input,
                    const Eigen::VectorXd& surface) {
  Figure figure = spectrum_figure("Response spectra");
  draw_spectrum(figure, given, input, {.label = "Input", .colour = colour::grey});
  draw_spectrum(figure, given, surface, {.label = "Surface", .colour = colour::blue});
  const Path file = program.output("spectrum.csv");
  if (given.recorded) {
    const Eigen::VectorXd recorded = spectrum_in_g(given, *given.recorded);
    write_csv(file, {"period_s", "input_psa_g", "surface_psa_g", "recorded_psa_g"}, given.periods, input,
              surface, recorded);
    draw_spectrum(figure, given, recorded, {.label = "Recorded", .colour = colour::black});
    const Eigen::ArrayXd residuals = (surface.array() / recorded.array()).log();
    if (residuals.allFinite()) {
      program.say("ln(computed / recorded) over ", counted(residuals.size(), "period"), ": mean ",
                  fixed(residuals.mean(), 2), ", root mean square ",
                  fixed(std::sqrt(residuals.square().mean()), 2));
    }
  } else {
    write_csv(file, {"period_s", "input_psa_g", "surface_psa_g"}, given.periods, input, surface);
  }
  program.report().figure(figure);
}

void report_depths(Program& program, const Case& given, const std::vector<PeakResponse>& peaks,
                   const std::vector<DepthHistory>& histories = {}) {
  const auto by_depth = [&](std::string title, std::string label) {
    return Figure{{.title = std::move(title),
                   .x = {.label = std::move(label), .min = 0},
                   .y = {.label = "Depth (m)", .reversed = true, .min = 0, .max = given.profile().depth()}}};
  };
  Figure profile = by_depth("Profile", "Vs (m/s)");
  Report& report = program.report().heading("By depth").figure(draw_profile(profile, given.profile()));
  const auto draw = [&](const char* title, const char* label, double PeakResponse::*member, double factor) {
    Values x, y;
    for (const PeakResponse& peak : peaks) {
      x.push_back(factor * (peak.*member));
      y.push_back(peak.depth);
    }
    report.figure(by_depth(title, label)
                      .line(x, y, {.colour = colour::blue})
                      .points(x, y, {.colour = colour::blue, .width = 3}));
  };
  draw("Peak strain", "Shear strain (%)", &PeakResponse::strain, 100);
  draw("Peak acceleration", "Acceleration (g)", &PeakResponse::acceleration, 1 / standard_gravity);
  draw("Peak displacement", "Relative to the half-space (mm)", &PeakResponse::displacement, 1000);
  for (std::size_t i = 0; i < std::min<std::size_t>(histories.size(), 8); ++i) {
    const DepthHistory& at = histories[i];
    report.figure(Figure{{.title = text("Loops at ", at.depth, " m"),
                          .x = {.label = "Shear strain (%)"},
                          .y = {.label = "Shear stress (kPa)"}}}
                      .line(100 * at.strain, at.stress / 1000, {.width = 0.8}));
  }
}

/// On one scale, and apart, since one trace would hide another.
void report_records(Program& program, const Case& given, const Record& input, const Record& surface) {
  const Record& recorded = given.recorded ? *given.recorded : surface;
  const double limit = 1.05 * std::max({input.peak(), surface.peak(), recorded.peak()}) / standard_gravity;
  const double end = std::max(surface.duration(), recorded.duration());
  const auto draw = [&](const std::string& title, const Record& record, Colour colour) {
    Figure figure{{.title = title,
                   .x = {.label = "Time (s)", .max = end},
                   .y = {.label = "Acceleration (g)", .min = -limit, .max = limit},
                   .shape = Shape::strip}};
    program.report().figure(
        figure.line(record.times(), record.in(AccelerationUnit::g), {.colour = colour, .width = 0.8}));
  };
  const char* const analysis = given.settings.is(AnalysisKind::linear)      ? "linear"
                               : given.settings.is(AnalysisKind::nonlinear) ? "nonlinear"
                                                                            : "equivalent-linear";
  const bool within = given.settings.analysis.linear.input.wavefield == Wavefield::within;
  draw(within ? "Input, as motion within the ground" : "Input, as outcrop motion", input, colour::grey);
  draw(text("Surface, by the ", analysis, " analysis"), surface, colour::blue);
  if (given.recorded) draw("Surface, as recorded", recorded, colour::black);
}

}  // namespace

const PeakResponse& most_strained(const std::vector<PeakResponse>& peaks) {
  return *std::ranges::max_element(peaks, {}, &PeakResponse::strain);
}

double trusted_strain(AnalysisKind analysis) {
  return analysis == AnalysisKind::linear ? 1e-4 : analysis == AnalysisKind::nonlinear ? 0.05 : 0.005;
}

Eigen::VectorXd spectrum_in_g(const Case& given, const Record& record) {
  return response_spectrum(record, given.periods) / standard_gravity;
}

Values by_period(const Case& given, const Eigen::VectorXd& values) {
  std::vector<Index> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](Index i) { return given.periods[i]; });
  return values(order);
}

Figure spectrum_figure(const char* title) {
  return Figure{{.title = title,
                 .x = {.label = "Period (s)", .log = true},
                 .y = {.label = "5% pseudo-spectral acceleration (g)", .min = 0}}};
}

/// A few periods get markers, since a line through them shows little, and through one nothing.
void draw_spectrum(Figure& figure, const Case& given, const Eigen::VectorXd& values, const Style& style) {
  figure.line(by_period(given, given.periods), by_period(given, values), style);
  if (values.size() < 12) figure.points(given.periods, values, style);
}

void report_response(Program& program, const Case& given, const BaseResponse& base) {
  const SiteResponse& response = common_part(base.response);
  const Record& surface = response.resolved_surface();
  write_response(program, given, base.response);
  say_how_it_went(program, given, base.input, base.response);
  if (given.settings.is(AnalysisKind::nonlinear)) say_mesh_error(program, given, surface, base.finer);
  program.report().heading("At the surface");
  report_records(program, given, base.input, surface);
  report_spectra(program, given, spectrum_in_g(given, base.input), spectrum_in_g(given, surface));
  if (given.settings.analysis.linear.input.depth != 0.0)
    report_resonance(program, given, base.input, surface);
  report_depths(program, given, response.peaks, response.histories);
  report_soils(program, given, response.peaks);
}

void report_rvt(Program& program, const Case& given, const RvtResponse& response) {
  const RvtMotion& input = given.spectrum.value();
  const bool iterated = given.settings.is(AnalysisKind::equivalent_linear);
  write_peaks(program, response.peaks, iterated ? response.properties : std::vector<CyclicProperties>{});
  const Eigen::VectorXd rock = input.amplitudes() / standard_gravity,
                        soil = response.surface.amplitudes() / standard_gravity;
  write_csv(program.output("fourier.csv"), {"frequency_hz", "fourier_amplitude_gs", "surface_amplitude_gs"},
            input.frequencies(), rock, soil);
  say_peaks(program, given, input.peak(), response.surface.peak(), response.peaks);
  if (iterated) say_iterations(program, given, response);
  program.report().heading("At the surface");
  report_spectra(program, given, input.spectrum(given.periods) / standard_gravity,
                 response.surface.spectrum(given.periods) / standard_gravity);
  program.report().figure(
      Figure{{.title = "Fourier amplitudes",
              .x = {.label = "Frequency (Hz)", .log = true},
              .y = {.label = "Amplitude (g s)", .log = true, .min = rock.maxCoeff() / 1e4}}}
          .line(input.frequencies(), rock, {.label = "Input", .colour = colour::grey})
          .line(input.frequencies(), soil, {.label = "Surface", .colour = colour::blue}));
  report_depths(program, given, response.peaks);
  report_soils(program, given, response.peaks);
}

}  // namespace seisfield::app::response_program
