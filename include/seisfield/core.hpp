// Errors, points and grids, random streams, executors, FFT and running statistics.
#pragma once

#include <seisfield/core/agreement.hpp>
#include <seisfield/core/ensemble.hpp>
#include <seisfield/core/error.hpp>
#include <seisfield/core/executor.hpp>
#include <seisfield/core/fft.hpp>
#include <seisfield/core/fft_policy.hpp>
#include <seisfield/core/globe.hpp>
#include <seisfield/core/grid.hpp>
#include <seisfield/core/log_spaced.hpp>
#include <seisfield/core/map_grid.hpp>
#include <seisfield/core/masked_grid.hpp>
#include <seisfield/core/memory.hpp>
#include <seisfield/core/mesh.hpp>
#include <seisfield/core/nearest.hpp>
#include <seisfield/core/normal_distribution.hpp>
#include <seisfield/core/observations.hpp>
#include <seisfield/core/points.hpp>
#include <seisfield/core/random.hpp>
#include <seisfield/core/raster.hpp>
#include <seisfield/core/statistics.hpp>
#include <seisfield/core/types.hpp>
