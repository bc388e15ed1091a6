// The flags of seisfield-profiles.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <seisfield/io/velocity_log.hpp>
#include <seisfield/velocity/lateral_extension.hpp>
#include <seisfield/velocity/layering.hpp>

#include "common/variation_flags.hpp"
#include "support/program.hpp"

namespace seisfield::app::profiles_program {

struct Settings {
  std::optional<Path> log, dispersion;
  std::string method = "layered";
  Index scored = 200;

  VelocityLogOptions reading;
  std::optional<double> density, vp_ratio;
  double q = 25, bedrock_q = 100, bedrock_vp_ratio = 2;

  std::vector<double> interfaces;
  bool row_layers = false, drop_trend = false;
  bool assumes_cov = true;  ///< No flag gives that of a layer with one velocity.
  LayeringOptions layering;
  LayerFitOptions fit;
  LayeredSamplerOptions sampling;
  std::vector<double> vary_density, vary_vp, vary_damping;
  std::optional<PropertyVariation> variation;  ///< Of those three.

  ToroFlags toro;
  BoreholeFlags boreholes;

  std::vector<double> extent;
  double lateral_step = 2;
  Index fields = 1;
  LateralVariation lateral{.theta = 20, .interface_theta = 50};
};

void add_flags(Program& program, Settings& settings);

/// Checks the rules that tie several flags, and hands each flag to all the options that take it.
void settle(const Program& program, Settings& settings);

}  // namespace seisfield::app::profiles_program
