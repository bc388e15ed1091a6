// seisfield-spectrum: response and Fourier spectra, velocity and displacement of one or two components.
#include <seisfield/io/csv.hpp>
#include <seisfield/signal/align.hpp>
#include <seisfield/signal/filter.hpp>

#include "common/record_flags.hpp"
#include "common/synthetic_array.hpp"
#include "spectrum/report.hpp"

namespace {

namespace sf = seisfield;
namespace app = seisfield::app;
constexpr double g = sf::standard_gravity;

struct Settings {
  std::vector<app::Path> motions;
  app::RecordFlags reading;
  std::vector<double> periods{0,   0.01, 0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 0.3,
                              0.4, 0.5,  0.75, 1,    1.5,  2,     3,   4,    5,   7.5,  10};
  sf::SpectrumOptions oscillator;
  std::optional<double> high_pass, low_pass;
  bool at2 = false;
};

void check_pair(app::Program& program, const sf::Channel& first, const sf::Channel& second) {
  if (first.vertical || second.vertical)
    throw sf::InvalidArgument{"RotD needs two horizontal components, and one is vertical"};
  if (first.azimuth && second.azimuth &&
      std::abs(std::remainder(*first.azimuth - *second.azimuth - 90, 180)) > 3) {
    throw sf::InvalidArgument{app::text("the components point to ", *first.azimuth, " and ", *second.azimuth,
                                        " degrees; RotD needs two at a right angle")};
  }
  if (first.station != second.station)
    program.warn("The components are from stations ", first.station, " and ", second.station, ".");
  if (!sf::share_clock(first.record, second.record))
    program.note("The components differ in start, step or length. They are aligned, and padded with zeros.");
}

std::vector<sf::Record> components(app::Program& program, const Settings& settings) {
  if (settings.motions.empty()) {
    program.synthetic("40 s of filtered noise, in two components");
    const sf::HorizontalMotion motion = app::synthetic_basin_motion({0, 0}, 0);
    return {motion.east.scaled(settings.reading.scale), motion.north.scaled(settings.reading.scale)};
  }
  std::vector<sf::Channel> channels;
  for (const app::Path& file : settings.motions) {
    const std::vector<sf::Channel> in_file = settings.reading.read(file);
    for (const sf::Channel& channel : in_file) {
      if (channel.vertical && in_file.size() > 1) continue;
      app::describe_channel(program, file, channel);
      channels.push_back(channel);
    }
  }
  if (channels.size() == 1) return {channels[0].record};
  if (channels.size() != 2)
    throw sf::InvalidArgument{
        app::text("there are ", channels.size(), " components; give one or two, or choose with --column")};
  check_pair(program, channels[0], channels[1]);
  return sf::align({channels[0].record, channels[1].record},
                   {.time_step = std::min(channels[0].record.time_step(), channels[1].record.time_step())});
}

void write_spectrum(app::Program& program, const Settings& settings, const std::vector<sf::Record>& records) {
  const Eigen::VectorXd periods = Eigen::VectorXd::Map(settings.periods.data(), std::ssize(settings.periods));
  const auto say_peak = [&](const char* measure, const Eigen::VectorXd& spectrum) {
    sf::Index at = 0;
    const double largest = spectrum.maxCoeff(&at);
    program.say("Of ", app::counted(periods.size(), "period"), ", ", measure, " is largest at ", periods[at],
                " s: ", largest / g, " g");
  };
  if (records.size() == 1) {
    const Eigen::VectorXd psa = sf::response_spectrum(records[0], periods, settings.oscillator);
    sf::write_csv(program.output("spectrum.csv"), {"period_s", "psa_g"}, periods, psa / g);
    say_peak("PSA", psa);
    return;
  }
  const sf::RotatedSpectra spectra =
      sf::rotated_spectra({records[0], records[1]}, periods, settings.oscillator);
  sf::write_csv(program.output("spectrum.csv"),
                {"period_s", "psa_g", "rotd50_g", "second_psa_g", "rotd00_g", "rotd100_g"}, periods,
                spectra.east / g, spectra.rotd50 / g, spectra.north / g, spectra.rotd00 / g,
                spectra.rotd100 / g);
  say_peak("RotD50", spectra.rotd50);
}

void analyse(app::Program& program, const Settings& settings) {
  std::vector<sf::Record> records = components(program, settings);
  const sf::FrequencyBand band{settings.high_pass.value_or(0), settings.low_pass.value_or(INFINITY)};
  const double origin = records[0].start_time();  // the filter's pad comes before it
  for (sf::Record& record : records) record = sf::filter(record, band, {.keep_pads = true});
  write_spectrum(program, settings, records);
  for (std::string prefix; const sf::Record& record : records) {
    sf::write_csv(
        program.output(prefix + "motion.csv"), {"time_s", "acceleration_g", "velocity_mps", "displacement_m"},
        (record.times().array() + (record.start_time() - origin)).matrix().eval(),
        record.in(sf::AccelerationUnit::g), sf::ground_velocity(record), sf::ground_displacement(record));
    const sf::FourierSpectrum fourier = sf::fourier_spectrum(record);
    sf::write_csv(program.output(prefix + "fourier.csv"), {"frequency_hz", "amplitude_mps"},
                  fourier.frequencies, fourier.amplitudes());
    if (settings.at2) sf::write_at2(program.output(prefix + "motion.AT2"), record);
    prefix = "second_";
  }
  app::report_spectrum(program, records, settings.oscillator);
}

}  // namespace

int main(int argc, char** argv) {
  app::Program program{
      {.name = "seisfield-spectrum",
       .title = "Spectra of a record",
       .summary = "The response and Fourier spectra, velocity and displacement of a record; of two "
                  "horizontal components, RotD00, RotD50 and RotD100 too.",
       .example = "seisfield-spectrum --motion GIL067.AT2 --motion GIL337.AT2 --periods 0,0.2,1,3"}};
  Settings settings;
  program.repeated("--motion", settings.motions, "FILE",
                   app::text("Once, or twice for two components: ", app::record_formats));
  settings.reading.add_to(program, "--motion");
  app::add_column_flag(program, settings.reading);
  program.option("--periods", settings.periods, "LIST", "Periods in s; 0 gives the PGA").non_negative();
  program.option("--damping", settings.oscillator.damping, "RATIO", "Of the oscillators").within(0, 0.99);
  program.option("--high-pass", settings.high_pass, "HZ", "The corner of a zero-phase Butterworth filter")
      .positive();
  program.option("--low-pass", settings.low_pass, "HZ", "The same, against high frequencies").positive();
  program.toggle("--at2", settings.at2, "Also write the motion as an AT2 file");
  return program.run(argc, argv, [&] { analyse(program, settings); });
}
