// Designs, response surfaces, FOSM and FORM, for any callable.
#pragma once
#include <seisfield/reliability/design.hpp>
#include <seisfield/reliability/form.hpp>
#include <seisfield/reliability/fosm.hpp>
#include <seisfield/reliability/random_inputs.hpp>
#include <seisfield/reliability/response_surface.hpp>
#include <seisfield/reliability/sample_moments.hpp>
#include <seisfield/reliability/sensitivity.hpp>
#include <seisfield/reliability/surface_selection.hpp>
#include <seisfield/reliability/term.hpp>
#include <seisfield/reliability/validated_surface.hpp>
