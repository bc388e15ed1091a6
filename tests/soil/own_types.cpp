// Temporaries, and a user's own materials and curves.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <type_traits>
#include <utility>

#include <seisfield/core/random.hpp>
#include <seisfield/soil/multiaxial.hpp>
#include <seisfield/soil/site_materials.hpp>

#include "support/catch.hpp"

namespace soil_own_types_test {
namespace sf = seisfield;
using namespace sf::test;

sf::Profile column() { return {{{10, 200, 1800}, {20, 300, 1900}}, {.vs = 800, .density = 2200}}; }

TEST_CASE("a temporary profile gives copies of its layers") {
  double depth = 0;
  for (const sf::Layer& layer : column().layers()) depth += layer.thickness;
  CHECK(depth == 30);
  CHECK(column().at(12).vs == 300);
  static_assert(!std::is_reference_v<decltype(column().layers())>);
  static_assert(!std::is_reference_v<decltype(column().at(0))>);
  static_assert(!std::is_reference_v<decltype(column().half_space())>);
  static_assert(!std::is_reference_v<decltype(std::declval<sf::TabulatedCurves>().damping())>);
  static_assert(!std::is_reference_v<decltype(std::declval<sf::SiteMaterials>().fits())>);
  static_assert(std::is_reference_v<decltype(std::declval<const sf::Profile&>().layers())>);
}

/// Elastic, then plastic at a stress that grows with all the slip so far.
struct Hardening {
  struct State {
    double stress = 0, slip = 0;
  };
  double rate = 0;

  [[nodiscard]] static double shear_modulus() { return 1e6; }
  [[nodiscard]] sf::MaterialUpdate<State> update(const State& old, double increment) const noexcept {
    const double trial = old.stress + 1e6 * increment;
    const double slip = std::max(0.0, std::abs(trial) - 100 - rate * old.slip) / (1e6 + rate);
    const double stress = trial - std::copysign(1e6 * slip, trial);
    return {{stress, old.slip + slip}, stress, slip > 0 ? 1e6 * rate / (1e6 + rate) : 1e6};
  }
};

TEST_CASE("a material with a state of its own follows its law along a straight path in any frame") {
  const Hardening law{5e4};
  const sf::Multiaxial material{law};
  const sf::SymmetricTensor unit = sf::SymmetricTensor{1, -1, 0, 1, 1, 1} / 4;  // a simple shear of 1
  decltype(material)::State state;
  Hardening::State line;
  sf::SymmetricTensor stress = sf::SymmetricTensor::Zero();
  double error = 0;
  for (const double step : (1e-4 * sf::RandomStream{sf::Seed{2}, 0}.normals(300)).eval()) {
    const auto next = material.update(state, step * unit, 1);
    state = next.state;
    stress += next.stress_increment;
    line = law.update(line, step).state;
    error = worse(error, (stress - 2 * line.stress * unit).norm());
  }
  CHECK(100 + law.rate * line.slip > 200);
  CHECK(error < 1e-8);
}

TEST_CASE("a material with a state of its own does not drift round a closed path") {
  const sf::Multiaxial material{Hardening{}};
  decltype(material)::State state;
  double work = 0;
  for (int lap = 0; lap < 30; ++lap) {
    for (const auto& [x, y] :
         {std::pair{4e-6, 0.0}, {-4e-6, 2e-6}, {0.0, -2e-6}, {3e-6, 0.0}, {-3e-6, 0.0}}) {
      for (int step = 0; step < 50; ++step) {
        state = material.update(state, {0, 0, 0, x, y, 0}, 1).state;
        work += 2 * (x * state.stress[3] + y * state.stress[4]);
      }
    }
  }
  CHECK(work > 0);
  CHECK(state.stress.norm() <= 100 * (1 + 1e-9));
  CHECK(std::abs(state.shear_strain) < 3 * state.peak_strain);
}

/// The same soil at four times the strain.
struct Stretched : sf::TabulatedCurves {
  sf::CyclicProperties operator()(double strain) const { return TabulatedCurves::operator()(strain / 4); }
};

TEST_CASE("a fit asks derived curves for their values, and finds no negative damping") {
  std::vector<sf::CurvePoint> ratios(20);
  for (int k = 0; k < 20; ++k) ratios[k] = {1e-7 * std::exp2(k), 1 / (1 + 1e-7 * std::exp2(k) / 5e-4)};
  const sf::DavidenkovFit fit = sf::fit_davidenkov(Stretched{{ratios, {{1e-3, 0}}}}, {.damping_weight = 0});
  CHECK_THAT(fit.shape.reference_strain, WithinRel(2e-3, 0.02));
  CHECK(fit.small_strain_damping == 0);
}

TEST_CASE("the stress under the last layer counts the half-space") {
  const double vertical = (10 * 1800 + 20 * 1900 + 5 * 2200 - 33 * 1000) * 9.80665;
  CHECK_THAT(sf::mean_effective_stress(column(), 35, {.water_table = 2, .k0 = 1}),
             WithinRel(vertical, 1e-12));
}

}  // namespace soil_own_types_test
