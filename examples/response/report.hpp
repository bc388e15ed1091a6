// What seisfield-response writes, prints and draws.
#pragma once

#include <optional>
#include <vector>

#include "response/input.hpp"

namespace seisfield::app::response_program {

/// The base site under the one record.
struct BaseResponse {
  Record input;
  AnyResponse response;
  std::optional<Record> finer{};  ///< The nonlinear surface on a mesh twice as fine, unless that failed.
};

void report_response(Program& program, const Case& given, const BaseResponse& base);
void report_rvt(Program& program, const Case& given, const RvtResponse& response);
void report_study(Program& program, const Case& given, const StudyResults& results);
void report_ensemble(Program& program, const Case& given, const ResponseEnsemble& ensemble,
                     const Record& base_surface);

// For several reports.

const PeakResponse& most_strained(const std::vector<PeakResponse>& peaks);

/// The largest strain that an analysis describes well for soil.
double trusted_strain(AnalysisKind analysis);

/// Whether the soil's law suits the strain and the stress that it reached.
void judge_soils(Program& program, const Case& given, const std::vector<PeakResponse>& peaks);
void recommend_calibrated(Program& program, const Case& given, double peak_strain);
void warn_of_thick_layers(Program& program, const Case& given, const Profile& profile);
void report_soils(Program& program, const Case& given, const std::vector<PeakResponse>& peaks);

/// The user's name for a soil, or else that of its curves.
std::string soil_name(const LayerSoil& soil);

/// A viscous part or a peak between iterations may add this much to a stress that is at the strength.
inline constexpr double overstressed = 1.15;

Eigen::VectorXd spectrum_in_g(const Case& given, const Record& record);

/// Values in the order of their periods.
Values by_period(const Case& given, const Eigen::VectorXd& values);
Figure spectrum_figure(const char* title);
void draw_spectrum(Figure& figure, const Case& given, const Eigen::VectorXd& values, const Style& style);

}  // namespace seisfield::app::response_program
