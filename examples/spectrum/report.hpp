// What seisfield-spectrum writes, prints and draws.
#pragma once

#include <vector>

#include <seisfield/signal/response_spectrum.hpp>

#include "support/program.hpp"

namespace seisfield::app::spectrum_program {

void write_spectrum(Program& program, const Eigen::VectorXd& periods, const Eigen::VectorXd& psa);
void write_spectrum(Program& program, const Eigen::VectorXd& periods, const RotatedSpectra& spectra);

/// Each record with its integrals and Fourier amplitudes. Times count from `origin`.
void write_motions(Program& program, const std::vector<Record>& records, double origin, bool as_at2);

void report_spectrum(Program& program, const std::vector<Record>& records, const SpectrumOptions& options);

}  // namespace seisfield::app::spectrum_program
