// The flags of seisfield-spectrum, and the records that they name.
#pragma once

#include <optional>
#include <vector>

#include <seisfield/signal/response_spectrum.hpp>

#include "common/record_flags.hpp"

namespace seisfield::app::spectrum_program {

struct Settings {
  void add_to(Program& program);

  /// One component, or two horizontal ones on one clock.
  [[nodiscard]] std::vector<Record> read(Program& program) const;

  std::vector<Path> motions;
  RecordFlags reading;
  std::vector<double> periods{0,   0.01, 0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 0.3,
                              0.4, 0.5,  0.75, 1,    1.5,  2,     3,   4,    5,   7.5,  10};
  SpectrumOptions oscillator;
  std::optional<double> high_pass, low_pass;
  bool at2 = false;
};

}  // namespace seisfield::app::spectrum_program
