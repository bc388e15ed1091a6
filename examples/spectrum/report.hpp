// What seisfield-spectrum prints and draws.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include <seisfield/core/fft.hpp>
#include <seisfield/core/log_spaced.hpp>
#include <seisfield/signal/fourier_spectrum.hpp>
#include <seisfield/signal/integrate.hpp>
#include <seisfield/signal/response_spectrum.hpp>

#include "support/program.hpp"

namespace seisfield::app {

inline Style component_style(std::size_t i) {
  return {.label = i == 0 ? "First component" : "Second component", .width = 1.2};
}

inline Figure response_spectra_figure(const std::vector<Record>& records, const SpectrumOptions& options) {
  const double step = records[0].time_step();
  const Eigen::VectorXd periods = log_spaced(200, std::min(0.01, step), std::min(10.0, 1e5 * step));
  Figure figure{{.title = text("Response spectrum, ", 100 * options.damping, "% damping"),
                 .x = {.label = "Period (s)", .log = true},
                 .y = {.label = "PSA (g)", .min = 0}}};
  if (records.size() == 1)
    return figure.line(periods, response_spectrum(records[0], periods, options) / standard_gravity);
  const RotatedSpectra spectra = rotated_spectra({records[0], records[1]}, periods, options);
  return figure
      .band(periods, spectra.rotd00 / standard_gravity, spectra.rotd100 / standard_gravity,
            {"RotD00 to RotD100", colour::grey})
      .line(periods, spectra.east / standard_gravity, component_style(0))
      .line(periods, spectra.north / standard_gravity, component_style(1))
      .line(periods, spectra.rotd50 / standard_gravity, {"RotD50", colour::black});
}

inline void draw_fourier_amplitudes(Figure& figure, const Record& record, const Style& style) {
  const double highest = record.nyquist_frequency();
  const Eigen::VectorXd frequencies =
      log_spaced(150, std::clamp(2 / record.duration(), highest / 2000, highest / 2), highest);
  const Record centred = record.with(record.acceleration().array() - record.acceleration().mean());
  figure.line(frequencies, smoothed_amplitudes(centred, frequencies), style);
}

inline void report_spectrum(Program& program, const std::vector<Record>& records,
                            const SpectrumOptions& options) {
  const auto strip = [](const std::string& quantity, const char* unit) {
    return Figure{{.title = quantity,
                   .x = {.label = "Time (s)"},
                   .y = {.label = quantity + unit},
                   .shape = Shape::strip}};
  };
  Figure acceleration = strip("Acceleration", " (g)");
  Figure velocity = strip("Velocity", " (m/s)");
  Figure displacement = strip("Displacement", " (m)");
  Figure fourier{{.title = "Fourier amplitude",
                  .x = {.label = "Frequency (Hz)", .log = true},
                  .y = {.label = "Amplitude (m/s)", .log = true},
                  .caption = "Smoothed by the window of Konno and Ohmachi, b = 40."}};
  for (std::size_t i = 0; i < records.size(); ++i) {
    const Record& record = records[i];
    const Eigen::VectorXd speeds = ground_velocity(record);
    const Eigen::VectorXd shifts = ground_displacement(record);
    const double farthest = shifts.cwiseAbs().maxCoeff();
    const Style style = records.size() > 1 ? component_style(i) : Style{.width = 1.2};
    program.say(records.size() > 1 ? style.label + ": " : "", "PGA ", record.peak() / standard_gravity,
                " g, PGV ", speeds.cwiseAbs().maxCoeff(), " m/s, PGD ", farthest, " m");
    if (std::abs(shifts[record.size() - 1]) > 0.8 * farthest)
      program.note("The displacement does not come back to rest. If that is drift, --high-pass removes it.");
    acceleration.line(record.times(), record.in(AccelerationUnit::g), style);
    velocity.line(record.times(), speeds, style);
    displacement.line(record.times(), shifts, style);
    draw_fourier_amplitudes(fourier, record, style);
  }
  program.report().heading("Spectra").figure(response_spectra_figure(records, options)).figure(fourier);
  program.report().heading("Motion").figure(acceleration).figure(velocity).figure(displacement);
}

}  // namespace seisfield::app
