#include <algorithm>

#include <seisfield/core/log_spaced.hpp>
#include <seisfield/io/csv.hpp>
#include <seisfield/io/record.hpp>
#include <seisfield/signal/fourier_spectrum.hpp>
#include <seisfield/signal/integrate.hpp>

#include "spectrum/report.hpp"

namespace seisfield::app::spectrum_program {
namespace {

constexpr double g = standard_gravity;

void say_peak(Program& program, const char* measure, const Eigen::VectorXd& periods,
              const Eigen::VectorXd& psa) {
  Index at = 0;
  const double largest = psa.maxCoeff(&at);
  program.say("Of ", counted(periods.size(), "period"), ", ", measure, " is largest at ", periods[at],
              " s: ", largest / g, " g");
}

Style component_style(std::size_t i) {
  return {.label = i == 0 ? "First component" : "Second component", .width = 1.2};
}

Figure response_spectra_figure(const std::vector<Record>& records, const SpectrumOptions& options) {
  const double step = records[0].time_step();
  const Eigen::VectorXd periods = log_spaced(200, std::min(0.01, step), std::min(10.0, 1e5 * step));
  Figure figure{{.title = text("Response spectrum, ", 100 * options.damping, "% damping"),
                 .x = {.label = "Period (s)", .log = true},
                 .y = {.label = "PSA (g)", .min = 0}}};
  if (records.size() == 1) return figure.line(periods, response_spectrum(records[0], periods, options) / g);
  const RotatedSpectra spectra = rotated_spectra({records[0], records[1]}, periods, options);
  return figure.band(periods, spectra.rotd00 / g, spectra.rotd100 / g, {"RotD00 to RotD100", colour::grey})
      .line(periods, spectra.east / g, component_style(0))
      .line(periods, spectra.north / g, component_style(1))
      .line(periods, spectra.rotd50 / g, {"RotD50", colour::black});
}

void draw_fourier_amplitudes(Figure& figure, const Record& record, const Style& style) {
  const double highest = record.nyquist_frequency();
  const Eigen::VectorXd frequencies =
      log_spaced(150, std::clamp(2 / record.duration(), highest / 2000, highest / 2), highest);
  const Record centred = record.with(record.acceleration().array() - record.acceleration().mean());
  figure.line(frequencies, smoothed_amplitudes(centred, frequencies), style);
}

}  // namespace

void write_spectrum(Program& program, const Eigen::VectorXd& periods, const Eigen::VectorXd& psa) {
  write_csv(program.output("spectrum.csv"), {"period_s", "psa_g"}, periods, psa / g);
  say_peak(program, "PSA", periods, psa);
}

void write_spectrum(Program& program, const Eigen::VectorXd& periods, const RotatedSpectra& spectra) {
  write_csv(program.output("spectrum.csv"),
            {"period_s", "psa_g", "rotd50_g", "second_psa_g", "rotd00_g", "rotd100_g"}, periods,
            spectra.east / g, spectra.rotd50 / g, spectra.north / g, spectra.rotd00 / g, spectra.rotd100 / g);
  say_peak(program, "RotD50", periods, spectra.rotd50);
}

void write_motions(Program& program, const std::vector<Record>& records, double origin, bool as_at2) {
  for (std::string prefix; const Record& record : records) {
    const Eigen::VectorXd times = record.times().array() + (record.start_time() - origin);
    write_csv(program.output(prefix + "motion.csv"),
              {"time_s", "acceleration_g", "velocity_mps", "displacement_m"}, times,
              record.in(AccelerationUnit::g), ground_velocity(record), ground_displacement(record));
    const FourierSpectrum fourier = fourier_spectrum(record);
    write_csv(program.output(prefix + "fourier.csv"), {"frequency_hz", "amplitude_mps"}, fourier.frequencies,
              fourier.amplitudes());
    if (as_at2) write_at2(program.output(prefix + "motion.AT2"), record);
    prefix = "second_";
  }
}

void report_spectrum(Program& program, const std::vector<Record>& records, const SpectrumOptions& options) {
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
    const GroundPeaks peaks = ground_peaks(record);
    const Style style = records.size() > 1 ? component_style(i) : Style{.width = 1.2};
    program.say(records.size() > 1 ? style.label + ": " : "", "PGA ", peaks.acceleration / g, " g, PGV ",
                peaks.velocity, " m/s, PGD ", peaks.displacement, " m");
    if (peaks.drifts)
      program.note("The displacement does not come back to rest. If that is drift, --high-pass removes it.");
    acceleration.line(record.times(), record.in(AccelerationUnit::g), style);
    velocity.line(record.times(), ground_velocity(record), style);
    displacement.line(record.times(), ground_displacement(record), style);
    draw_fourier_amplitudes(fourier, record, style);
  }
  program.report().heading("Spectra").figure(response_spectra_figure(records, options)).figure(fourier);
  program.report().heading("Motion").figure(acceleration).figure(velocity).figure(displacement);
}

}  // namespace seisfield::app::spectrum_program
