// Sampling and conditioning: marginals, discretizers, kriging, multiscale and secondary data.
#pragma once

#include <seisfield/fields/block_medium.hpp>
#include <seisfield/fields/cholesky.hpp>
#include <seisfield/fields/circulant.hpp>
#include <seisfield/fields/cokriging.hpp>
#include <seisfield/fields/conditioned_map.hpp>
#include <seisfield/fields/conditioning.hpp>
#include <seisfield/fields/element_points.hpp>
#include <seisfield/fields/eole.hpp>
#include <seisfield/fields/gaussian_correlation.hpp>
#include <seisfield/fields/gaussian_data.hpp>
#include <seisfield/fields/gaussian_map.hpp>
#include <seisfield/fields/gaussian_scale.hpp>
#include <seisfield/fields/joint_field.hpp>
#include <seisfield/fields/kriging.hpp>
#include <seisfield/fields/kriging_result.hpp>
#include <seisfield/fields/marginal.hpp>
#include <seisfield/fields/markov_bayes.hpp>
#include <seisfield/fields/multiscale.hpp>
#include <seisfield/fields/normal_score.hpp>
#include <seisfield/fields/random_field.hpp>
#include <seisfield/fields/sampler.hpp>
#include <seisfield/fields/sequential_gaussian.hpp>
#include <seisfield/fields/tiling.hpp>
#include <seisfield/fields/varying_marginal.hpp>
