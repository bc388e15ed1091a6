// What OpenSees looks for when it meets a material that it does not know: OPS_NAME, in the library NAME.
#include "shear_material.hpp"
#include "soil_material.hpp"

#ifdef _WIN32
#define SEISFIELD_FACTORY extern "C" __declspec(dllexport)
#else
#define SEISFIELD_FACTORY extern "C" __attribute__((visibility("default")))
#endif

// NOLINTBEGIN(readability-identifier-naming)
SEISFIELD_FACTORY void* OPS_SeisfieldShear() { return seisfield::app::SeisfieldShear::from_command(); }
SEISFIELD_FACTORY void* OPS_SeisfieldSoil() { return seisfield::app::SeisfieldSoil::from_command(); }
// NOLINTEND(readability-identifier-naming)
