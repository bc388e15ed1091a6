// What seisfield-response writes, prints and draws.
#pragma once

#include <optional>
#include <variant>

#include <seisfield/response/nonlinear.hpp>
#include <seisfield/response/response_ensemble.hpp>

#include "response/flags.hpp"

namespace seisfield::app::response_program {

using AnyResponse = std::variant<LinearResponse, EquivalentLinearResponse, NonlinearResponse>;

const SiteResponse& common_part(const AnyResponse& response);
const PeakResponse& most_strained(const SiteResponse& response);

/// `finer` is the nonlinear surface on a mesh twice as fine, unless that failed.
void report_response(Program& program, const Case& given, const AnyResponse& any,
                     const std::optional<Record>& finer);
void report_ensemble(Program& program, const Case& given, const ToroSampler& sampler,
                     const ResponseEnsemble& ensemble, const Record& base_surface);

// For both reports.

/// The largest strain that an analysis describes well for soil.
double trusted_strain(Analysis analysis);
Eigen::VectorXd spectrum_in_g(const Case& given, const Record& record);

/// Values in the order of their periods.
Values by_period(const Case& given, const Eigen::VectorXd& values);
Figure spectrum_figure(const char* title);
void draw_spectrum(Figure& figure, const Case& given, const Eigen::VectorXd& values, const Style& style);

}  // namespace seisfield::app::response_program
