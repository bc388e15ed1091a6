// Records, resampling, filters and response spectra.
#pragma once
#include <seisfield/signal/align.hpp>
#include <seisfield/signal/compatible_motion.hpp>
#include <seisfield/signal/filter.hpp>
#include <seisfield/signal/fourier_spectrum.hpp>
#include <seisfield/signal/integrate.hpp>
#include <seisfield/signal/record.hpp>
#include <seisfield/signal/resample.hpp>
#include <seisfield/signal/response_spectrum.hpp>
#include <seisfield/signal/rvt_motion.hpp>
