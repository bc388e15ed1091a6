// Properties of the ground in 3D: from rules by region or depth, or fitted to soundings.
#pragma once

#include <seisfield/ground/depth_frame.hpp>
#include <seisfield/ground/ground_model.hpp>
#include <seisfield/ground/ruled_properties.hpp>
#include <seisfield/ground/soundings.hpp>
