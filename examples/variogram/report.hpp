// What seisfield-variogram prints, tabulates and draws.
#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <seisfield/estimation/choose_model.hpp>
#include <seisfield/estimation/power_law.hpp>

#include "support/input.hpp"

namespace seisfield::app::variogram_program {

inline constexpr std::string_view least_squares = "least squares";

struct Fit {
  std::string_view method;
  KernelForm form{};
  FittedParameters parameters;
  double misfit = NAN, log_likelihood = NAN;  ///< Whichever the method gives.
};

struct Study {
  bool windowed = false;
  std::string quantity{};
  Eigen::VectorXd values{};
  Variogram variogram{};
  std::vector<std::pair<double, Variogram>> directions{};
  std::vector<Fit> fits{};
  std::optional<PowerLaw> power_law{};
  std::optional<ModelChoice> choice{};
};

void report(Program& program, const Places& places, const Study& study);

}  // namespace seisfield::app::variogram_program
