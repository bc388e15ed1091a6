// What seisfield-shaking gathers while realizations stream by, and the tables and figures made of it.
#pragma once

#include <optional>
#include <vector>

#include <seisfield/motion/exceedance.hpp>
#include <seisfield/motion/shaking_sampler.hpp>
#include <seisfield/motion/simulated_correlation.hpp>

#include "shaking/input.hpp"

namespace seisfield::app::shaking_program {

/// The results of a run, apart from the arrays. Each vector has an entry for each period, or is empty.
struct Results {
  std::vector<double> periods{};
  std::optional<Places> stations{};
  std::optional<Shaking> first{};
  std::optional<ShakingMoments> moments{};
  std::vector<double> levels{};  ///< g
  std::vector<Exceedance> exceedance{};
  std::vector<Exceedance> uncorrelated{};         ///< With no within-event correlation between sites.
  std::vector<SimulatedCorrelation> simulated{};  ///< Of the first few periods only.
};

/// What the sampler says of its own errors, and of the event.
void report_sampler(Program& program, const ShakingSampler& sampler, const JointCorrelation& model,
                    bool has_event_terms);

void report_results(Program& program, const Input& input, const JointCorrelation& model,
                    const Results& results);

}  // namespace seisfield::app::shaking_program
