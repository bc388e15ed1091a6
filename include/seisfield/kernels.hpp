// Covariance kernels, metrics and their algebra.
#pragma once

#include <seisfield/kernels/algebra.hpp>
#include <seisfield/kernels/anisotropy.hpp>
#include <seisfield/kernels/any_kernel.hpp>
#include <seisfield/kernels/band_limited.hpp>
#include <seisfield/kernels/coregionalization.hpp>
#include <seisfield/kernels/covariance_matrix.hpp>
#include <seisfield/kernels/elementary.hpp>
#include <seisfield/kernels/kernel.hpp>
#include <seisfield/kernels/length.hpp>
#include <seisfield/kernels/metric.hpp>
#include <seisfield/kernels/nonstationary.hpp>
#include <seisfield/kernels/stationary.hpp>
#include <seisfield/kernels/tabulated.hpp>
#include <seisfield/kernels/von_karman.hpp>
#include <seisfield/kernels/von_karman_spectrum.hpp>
#include <seisfield/kernels/with_metric.hpp>
