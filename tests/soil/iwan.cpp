#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

#include <seisfield/soil/davidenkov.hpp>
#include <seisfield/soil/iwan.hpp>
#include <seisfield/soil/point_soils.hpp>

#include "support/catch.hpp"

namespace soil_iwan_test {
namespace sf = seisfield;
using namespace sf::test;
using Tensor = sf::SymmetricTensor;

constexpr double modulus = 60e6;
const sf::Davidenkov clay{modulus, {.reference_strain = 5e-4}};
const sf::SpringMaterial masing = sf::masing_material(clay);
const sf::SpringMaterial calibrated = sf::calibrated_material({200, 1900, 1e5}).first;

double work_of(const Tensor& stress, const Tensor& strain) {
  return stress.head<3>().dot(strain.head<3>()) + 2 * stress.tail<3>().dot(strain.tail<3>());
}

Tensor random_tensor(sf::Index number) { return sf::RandomStream{sf::Seed{18}, number}.normals(6); }

/// A deviatoric strain with the size of a simple shear of 1.
Tensor random_direction(sf::Index number) {
  Tensor strain = random_tensor(number);
  strain.head<3>().array() -= strain.head<3>().mean();
  return strain / std::sqrt(2 * work_of(strain, strain));
}

TEST_CASE("Iwan follows its backbone and Masing's loops in any direction") {
  const sf::Iwan soil{masing};
  const auto backbone = [](double strain) { return clay.update({}, strain).stress; };
  double error = 0;
  for (sf::Index trial = 0; trial < 20; ++trial) {
    const Tensor direction = random_direction(trial);
    const double amplitude = 1e-6 * std::pow(1.75, trial);
    auto now = soil.update({}, amplitude * direction);
    error = worse(error, std::abs(work_of(now.stress, direction) / backbone(amplitude) - 1));
    for (int step = 1; step <= 10; ++step) {
      now = soil.update(now.state, -amplitude / 5 * direction);
      const double expected = backbone(amplitude) - 2 * backbone(step * amplitude / 10);
      error = worse(error, (now.stress - 2 * expected * direction).norm() / backbone(amplitude));
    }
  }
  CHECK(error < 0.01);
}

TEST_CASE("Iwan is its simple-shear material on a straight path, with an elastic volume") {
  const sf::Iwan soil{calibrated, {.poisson_ratio = 0.25}};
  const Tensor direction = random_direction(1), swelling{1, 1, 1, 0, 0, 0};
  sf::Iwan::State state;
  sf::SpringMaterial::State plain;
  double error = 0;
  for (const double normal : sf::RandomStream{sf::Seed{2}, 0}.normals(200)) {
    const auto next = soil.update(state, 3e-4 * normal * (direction + swelling));
    const auto expected = calibrated.update(plain, 3e-4 * normal);
    state = sf::Iwan::State::unpacked(next.state.packed());
    plain = expected.state;
    const double pressure = 5 * calibrated.shear_modulus() * plain.strain();  // 3 K is 5 G
    error = worse(error, (next.stress - 2 * expected.stress * direction - pressure * swelling).norm());
  }
  CHECK(error < 1e-6);
  CHECK_THAT(state.peak_strain(), WithinRel(plain.peak_strain, 1e-12));
}

TEST_CASE("Iwan's stress is continuous, and its tangent is that of finite differences") {
  for (const sf::SpringMaterial& shear : {masing, calibrated}) {
    const sf::Iwan soil = sf::Iwan{shear, {.beta = 1e-3}}.scaled(1.5, 0.7);
    sf::Iwan::State state;
    double error = 0, jump = 0;
    for (sf::Index step = 0; step < 100; ++step) {
      const Tensor increment = 2e-4 * random_tensor(step);
      const auto next = soil.update(state, increment, 0.01);
      for (int j = 0; j < 6; ++j) {
        const Tensor nudge = 1e-11 * Tensor::Unit(j);
        const Tensor slope = (soil.update(state, increment + nudge, 0.01).stress -
                              soil.update(state, increment - nudge, 0.01).stress) /
                             2e-11;
        error = worse(error, (slope - next.tangent.col(j)).norm());
        jump = worse(jump, (soil.update(state, nudge).stress - soil.update(state, -nudge).stress).norm());
      }
      state = next.state;
    }
    CHECK(error < 1e-6 * soil.shear_modulus());
    CHECK(jump < 2e-11 * 3 * soil.bulk_modulus());
  }
  const sf::Iwan soil{masing};
  const auto yielded = soil.update({}, 3e-3 * random_tensor(0));
  CHECK(soil.update(yielded.state, Tensor::Zero())
            .tangent.isApprox(soil.update({}, Tensor::Zero()).tangent, 1e-9));
}

TEST_CASE("no closed path of strain draws energy from Iwan") {
  for (const sf::SpringMaterial& shear : {masing, calibrated}) {
    const sf::Iwan soil{shear};
    for (sf::Index trial = 0; trial < 30; ++trial) {
      const double size = 1e-5 * std::pow(1.25, trial);
      std::vector<Tensor> corners{Tensor::Zero()};
      for (sf::Index k = 1; k < 3 + trial % 4; ++k)
        corners.emplace_back(size * random_tensor(10 * trial + k));
      auto now = soil.update({}, Tensor::Zero());
      double work = 0;
      // From rest, no lap can return more than was put in; nor can a lap once the loop has settled.
      for (int lap = 0; lap < 4; ++lap) {
        const double before = work;
        for (std::size_t k = 0; k < corners.size(); ++k) {
          const Tensor increment = (corners[(k + 1) % corners.size()] - corners[k]) / 40;
          for (int step = 0; step < 40; ++step) {
            const Tensor stress = now.stress;
            now = soil.update(now.state, increment);
            work += work_of((stress + now.stress) / 2, increment);
          }
        }
        CHECK(work - (lap == 3 ? before : 0) >= -1e-9 * modulus * size * size);
      }
    }
  }
}

TEST_CASE("Iwan's modulus and strength follow the mean stress") {
  const sf::Iwan soil{sf::masing_material(clay, 8e4)};
  const Tensor shear{0, 0, 0, 0, 0.5, 0};
  CHECK_THAT(soil.update({}, shear).stress[4], WithinRel(8e4, 0.02));
  const sf::Iwan deeper = soil.at_mean_stress(4e5, {.reference_stress = 1e5});
  CHECK_THAT(deeper.update({}, 1e-9 * shear).stress[4], WithinRel(2e-9 * modulus, 1e-4));
  CHECK_THAT(deeper.update({}, 2 * shear).stress[4], WithinRel(4 * soil.update({}, shear).stress[4], 1e-12));
  CHECK_THAT(soil.at_mean_stress(-5, {.reference_stress = 1e5}).shear_modulus(),
             WithinRel(0.1 * modulus, 1e-12));
  CHECK_THROWS_WITH(soil.at_mean_stress(1e5, {}), mentions("reference_stress"));
  CHECK(!soil.update({}, NAN * shear).stress.allFinite());
}

}  // namespace soil_iwan_test
