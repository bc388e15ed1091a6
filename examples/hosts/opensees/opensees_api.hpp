// The parts of OpenSees that the materials use.
#pragma once

#if __has_include(<NDMaterial.h>)
#include <Channel.h>
#include <FEM_ObjectBroker.h>
#include <Information.h>
#include <Matrix.h>
#include <NDMaterial.h>
#include <OPS_Globals.h>
#include <Parameter.h>
#include <UniaxialMaterial.h>
#include <Vector.h>
#include <elementAPI.h>

using OpenSeesChannel = Channel;  // seisfield has a Channel too
#elif __has_include("hosts/opensees_stand_in.hpp")
#include "hosts/opensees_stand_in.hpp"  // only the tests have it on their path
#else
#error "OpenSees' headers are not on the include path; set SEISFIELD_OPENSEES_DIR to its source"
#endif
