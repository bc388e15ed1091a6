// What the stations of --observed recorded, in g.
#pragma once

#include <seisfield/motion/shaking_field.hpp>

#include "shaking/input.hpp"

namespace seisfield::app::shaking_program {

/// For GeoPoint or Point<2>. The periods of its predictions are --periods, and then all others that were
/// recorded.
template <class P>
Recordings<P> read_recordings(Program& program, const Options& options, const Input& input);

}  // namespace seisfield::app::shaking_program
