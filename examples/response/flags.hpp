// The flags of seisfield-response.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <seisfield/response/soil_analysis.hpp>

#include "common/record_flags.hpp"
#include "common/soil_site.hpp"
#include "common/variation_flags.hpp"

namespace seisfield::app::response_program {

struct Settings {
  SoilFlags soil{.has_strength = true};
  AnalysisOptions analysis;
  std::optional<double> split;
  std::vector<double> periods{0,    0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.075, 0.085, 0.1,  0.12,
                              0.15, 0.17, 0.2,  0.25, 0.3,  0.35, 0.4,  0.5,   0.6,   0.75, 0.85,
                              1,    1.2,  1.5,  1.7,  2,    2.5,  3,    4,     5,     7.5,  10};
  std::vector<double> depths;

  std::vector<Path> motions;
  std::optional<Path> suite, fourier, target, recorded;
  std::optional<double> duration;
  RecordFlags records;
  std::vector<double> levels;  ///< g

  std::string randomize;  ///< "toro", "layered" or "none", once settled.
  std::optional<Path> profiles;
  std::vector<double> interfaces;
  ToroFlags toro;
  BoreholeFlags boreholes;
  bool vary_curves = false;
  CurveVariation curves;

  [[nodiscard]] bool is_rvt() const { return fourier || target; }
  [[nodiscard]] bool is(AnalysisKind kind) const { return analysis.kind == kind; }
  [[nodiscard]] bool is_calibrated() const { return analysis.law == SoilLaw::calibrated; }
};

void add_flags(Program& program, Settings& settings);

/// Checks the rules that tie several flags, and fills in what follows from them.
void settle(Program& program, Settings& settings);

}  // namespace seisfield::app::response_program
