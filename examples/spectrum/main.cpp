// seisfield-spectrum: response and Fourier spectra, velocity and displacement of one or two components.
#include <cmath>

#include <seisfield/signal/filter.hpp>
#include <seisfield/signal/response_spectrum.hpp>

#include "spectrum/flags.hpp"
#include "spectrum/report.hpp"

namespace seisfield::app::spectrum_program {
namespace {

void analyse(Program& program, const Settings& settings) {
  std::vector<Record> records = settings.read(program);
  const double origin = records[0].start_time();  // the filter's pad comes before it
  const FrequencyBand band{settings.high_pass.value_or(0), settings.low_pass.value_or(INFINITY)};
  for (Record& record : records) record = filter(record, band, {.keep_pads = true});

  const Eigen::VectorXd periods = Eigen::VectorXd::Map(settings.periods.data(), std::ssize(settings.periods));
  if (records.size() == 1) {
    write_spectrum(program, periods, response_spectrum(records[0], periods, settings.oscillator));
  } else {
    write_spectrum(program, periods, rotated_spectra({records[0], records[1]}, periods, settings.oscillator));
  }
  write_motions(program, records, origin, settings.at2);
  report_spectrum(program, records, settings.oscillator);
}

}  // namespace

int run(int argc, char** argv) {
  Program program{
      {.name = "seisfield-spectrum",
       .title = "Spectra of a record",
       .summary = "The response and Fourier spectra, velocity and displacement of a record; of two "
                  "horizontal components, RotD00, RotD50 and RotD100 too.",
       .example = "seisfield-spectrum --motion GIL067.AT2 --motion GIL337.AT2 --periods 0,0.2,1,3"}};
  Settings settings;
  settings.add_to(program);
  return program.run(argc, argv, [&] { analyse(program, settings); });
}

}  // namespace seisfield::app::spectrum_program
