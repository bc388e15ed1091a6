// The tables and the report of seisfield-sonic, with figures 1 and 4 to 6 of Savran and Olsen (2016).
#pragma once

#include <seisfield/velocity/depth_variograms.hpp>
#include <seisfield/velocity/sonic_fit.hpp>

#include "sonic/flags.hpp"

namespace seisfield::app::sonic_program {

void report(Program& program, const Settings& settings, const Logs& logs, const SonicInversion& result,
            const std::vector<DepthVariogram>& by_depth);

}  // namespace seisfield::app::sonic_program
