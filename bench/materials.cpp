// bench-materials: the seconds that one point's update takes on a turning path of strain.
#include <cmath>
#include <vector>

#include <seisfield/soil/davidenkov.hpp>
#include <seisfield/soil/iwan.hpp>
#include <seisfield/soil/point_soils.hpp>

#include "support/timing.hpp"

int main() {
  namespace sf = seisfield;
  constexpr int steps = 200, points = 1000;  // their states do not fit the first two caches
  std::vector<sf::SymmetricTensor> path(steps);
  for (int step = 0; step < steps; ++step) {
    for (int i = 0; i < 6; ++i) path[step][i] = 3e-5 * std::cos(0.03 * (i + 2) * step + i);
  }
  const auto time = [&](const char* name, auto virgin, const auto& update) {
    const double seconds = sf::bench::best_seconds(5, [&] {
      std::vector states(points, virgin);
      for (const sf::SymmetricTensor& increment : path) {
        for (auto& state : states) sf::bench::keep(update(state, increment));
      }
    });
    sf::bench::print(name, seconds / (steps * points));
  };
  const sf::Davidenkov clay{60e6, {.reference_strain = 5e-4}};
  const sf::Multiaxial multiaxial{clay};
  const sf::Iwan iwan{sf::masing_material(clay)};
  time("multiaxial", sf::MultiaxialState{},
       [&](sf::MultiaxialState& state, const sf::SymmetricTensor& increment) {
         const auto next = multiaxial.update(state, increment, 1);
         state = next.state;
         return next.stress_increment;
       });
  time("iwan", sf::Iwan::State{}, [&](sf::Iwan::State& state, const sf::SymmetricTensor& increment) {
    return iwan.advance(state.reals, state.reals, increment, 0);
  });
  time("iwan_tangent", sf::Iwan::State{}, [&](sf::Iwan::State& state, const sf::SymmetricTensor& increment) {
    sf::TensorTangent tangent;
    sf::bench::keep(iwan.advance(state.reals, state.reals, increment, 0, &tangent));
    return tangent;
  });
}
