// What a site is made of: profiles, site classes, curves and materials.
#pragma once

#include <seisfield/soil/choi_stewart.hpp>
#include <seisfield/soil/curves.hpp>
#include <seisfield/soil/cyclic.hpp>
#include <seisfield/soil/davidenkov.hpp>
#include <seisfield/soil/davidenkov_fit.hpp>
#include <seisfield/soil/marginal_rule.hpp>
#include <seisfield/soil/material.hpp>
#include <seisfield/soil/material_rules.hpp>
#include <seisfield/soil/mkz.hpp>
#include <seisfield/soil/multiaxial.hpp>
#include <seisfield/soil/profile.hpp>
#include <seisfield/soil/profile_sampler.hpp>
#include <seisfield/soil/resample.hpp>
#include <seisfield/soil/site_class.hpp>
#include <seisfield/soil/site_materials.hpp>
#include <seisfield/soil/soil_site.hpp>
#include <seisfield/soil/three_layers.hpp>
#include <seisfield/soil/typical_properties.hpp>
