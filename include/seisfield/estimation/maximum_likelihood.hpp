#pragma once

#include <seisfield/estimation/detail/likelihood_fitter.hpp>

namespace seisfield {

/// The kernel, with sill and nugget, under which Gaussian observations are most likely:
/// `fit_likelihood<Exponential<>>(Observations{sites, values})`. Look at `status`. It takes a few hundred
/// evaluations, each O(n^3) if exact and O(n) if not. On the globe, distances are chords.
template <FittableKernel K, class P, Executor E = Serial>
LikelihoodFit<K> fit_likelihood(const Observations<P>& observations, const LikelihoodOptions& options = {},
                                const E& executor = E{}) {
  return detail::LikelihoodFitter<>{observations, options}.fit<K>(options.parameters, executor);
}

}  // namespace seisfield
