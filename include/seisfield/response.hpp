// Waves in a soil column: transfer function, dispersion, equivalent-linear and nonlinear response.
#pragma once

#include <seisfield/response/column_mesh.hpp>
#include <seisfield/response/complex_modulus.hpp>
#include <seisfield/response/diagnostics.hpp>
#include <seisfield/response/dispersion.hpp>
#include <seisfield/response/energy_balance.hpp>
#include <seisfield/response/equivalent_linear.hpp>
#include <seisfield/response/fundamental_frequency.hpp>
#include <seisfield/response/linear.hpp>
#include <seisfield/response/nonlinear.hpp>
#include <seisfield/response/resonance.hpp>
#include <seisfield/response/response_ensemble.hpp>
#include <seisfield/response/rvt.hpp>
#include <seisfield/response/site_response.hpp>
#include <seisfield/response/soil_analysis.hpp>
#include <seisfield/response/study.hpp>
#include <seisfield/response/study_results.hpp>
#include <seisfield/response/three_layer_site.hpp>
#include <seisfield/response/transfer_function.hpp>
