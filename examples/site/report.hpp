// What seisfield-site writes, prints and draws.
#pragma once

#include <vector>

#include <seisfield/response/dispersion.hpp>
#include <seisfield/response/resonance.hpp>

#include "support/program.hpp"

namespace seisfield::app::site_program {

using Modes = std::vector<DispersionCurve>;

struct SiteSignature {
  Eigen::VectorXd frequencies;
  Eigen::VectorXcd outcrop, within;
  Modes rayleigh, love;
};

/// Enough for smooth curves, across those asked for and at least two decades.
Eigen::VectorXd frequencies_to_draw(const Eigen::VectorXd& asked);

/// `site` holds what was asked for, and `drawn` the same at frequencies_to_draw().
void publish(Program& program, const Profile& profile, std::vector<Resonance> peaks,
             const SiteSignature& site, const SiteSignature& drawn);

}  // namespace seisfield::app::site_program
