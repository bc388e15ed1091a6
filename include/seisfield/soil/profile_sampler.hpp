#pragma once

#include <concepts>
#include <utility>
#include <vector>

#include <seisfield/core/ensemble.hpp>
#include <seisfield/core/executor.hpp>
#include <seisfield/core/memory.hpp>
#include <seisfield/core/random.hpp>
#include <seisfield/soil/profile.hpp>

namespace seisfield {

/// A source of random profiles. `realization(seed, i)` depends on (seed, i) alone, and may be called from
/// several threads. Realizations may differ in their number of layers and in their depth.
template <class S>
concept ProfileSampler = requires(const S& sampler, Seed seed, Index number) {
  { sampler.realization(seed, number) } -> std::convertible_to<Profile>;
};

/// The realizations of an ensemble, in order.
template <ProfileSampler S, Executor E = Serial>
std::vector<Profile> draw_profiles(const S& sampler, Seed seed, Ensemble ensemble, const E& executor = {}) {
  Profile first = sampler.realization(seed, detail::require_valid(ensemble).first);
  require_memory("the profiles",
                 sizeof(Layer) * static_cast<double>(first.size() + 2) * static_cast<double>(ensemble.count),
                 "draw them in parts");
  std::vector<Profile> profiles(ensemble.count, Profile{{}, first.half_space()});
  profiles[0] = std::move(first);
  executor.run(ensemble.count - 1,
               [&](Index i) { profiles[i + 1] = sampler.realization(seed, ensemble.first + i + 1); });
  return profiles;
}

}  // namespace seisfield
