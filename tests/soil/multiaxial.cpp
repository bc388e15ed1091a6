#include <cmath>

#include <seisfield/core/random.hpp>
#include <seisfield/soil/davidenkov.hpp>
#include <seisfield/soil/multiaxial.hpp>

#include "support/catch.hpp"

namespace soil_multiaxial_test {

namespace sf = seisfield;
using sf::Index;
using sf::SymmetricTensor;
using sf::test::WithinRel;

const sf::Davidenkov clay{6e7, {.a = 1.1, .b = 0.39, .reference_strain = 5e-4}};

double contract(const SymmetricTensor& a, const SymmetricTensor& b) {
  return a.dot(b) + a.tail<3>().dot(b.tail<3>());
}

struct Point {
  sf::Multiaxial<sf::Davidenkov<>> material{clay, {.poisson_ratio = 0.25}};
  sf::MultiaxialState state{};
  SymmetricTensor stress = SymmetricTensor::Zero();
  double work = 0;

  void move(const SymmetricTensor& increment, double time_step = 1) {
    const auto next = material.update(sf::MultiaxialState::unpacked(state.packed()), increment, time_step);
    work += contract(stress + next.stress_increment / 2, increment);
    stress += next.stress_increment;
    state = next.state;
  }
};

TEST_CASE("Shear in any frame, with any change of volume, follows the 1D law") {
  for (Index trial = 0; trial < 10; ++trial) {
    const sf::RandomStream stream{sf::Seed{3}, trial};
    SymmetricTensor unit = stream.normals(6);
    unit.head<3>().array() -= unit.head<3>().mean();
    unit /= std::sqrt(2 * contract(unit, unit));
    const SymmetricTensor swelling{1, 1, 1, 0, 0, 0};
    const Eigen::VectorXd steps = 2e-4 * stream.normals(400, 6);
    Point point;
    sf::HysteresisState line;
    double volume = 0, error = 0;
    for (Index i = 0; i < 200; ++i) {
      point.move(steps[i] * unit);
      point.move(steps[200 + i] / 7 * swelling);
      line = clay.update(line, steps[i]).state;
      volume += 3 * steps[200 + i] / 7;
      error =
          sf::test::worse(error, (point.stress - 2 * line.stress * unit - 1e8 * volume * swelling).norm());
    }
    CHECK(error < 1e-10 * line.peak_stress);
  }
}

TEST_CASE("The viscous stress is beta D strain-rate, and goes when the motion stops") {
  Point still, viscous{sf::Multiaxial{clay, {.poisson_ratio = 0.25, .beta = 0.004}}};
  const SymmetricTensor increment{1e-4, 0, 0, 2e-4, 0, 0};
  for (Point* point : {&still, &viscous}) point->move(increment, 0.002);
  CHECK((viscous.stress - still.stress)
            .isApprox(2 * 6e7 * SymmetricTensor{3e-4, 1e-4, 1e-4, 4e-4, 0, 0}, 1e-13));
  viscous.move(SymmetricTensor::Zero(), 0.002);
  CHECK(viscous.stress.isApprox(still.stress, 1e-13));
}

TEST_CASE("Closed multiaxial paths dissipate, stay within the backbone and do not drift") {
  for (Index trial = 0; trial < 20; ++trial) {
    const sf::RandomStream stream{sf::Seed{4}, trial};
    const Index corners = 3 + trial % 4;
    const auto corner = [&](Index k) -> SymmetricTensor {
      SymmetricTensor strain = 1e-5 * std::pow(6, trial % 5) * stream.normals(6, 6 * (k % corners));
      strain.head<3>().array() -= strain.head<3>().mean();
      return strain;
    };
    double largest = 0;
    for (Index k = 0; k < corners; ++k)
      largest = std::max(largest, std::sqrt(2 * contract(corner(k), corner(k))));
    Point point;
    point.move(corner(0));
    double highest = 0, last_work = 0;
    for (Index lap = 0; lap < 50; ++lap) {
      point.work = 0;
      for (Index k = 0; k < corners; ++k) {
        const SymmetricTensor step = (corner(k + 1) - corner(k)) / 10;
        for (int i = 0; i < 10; ++i) point.move(step);
        highest = sf::test::worse(highest, std::sqrt(contract(point.stress, point.stress) / 2));
      }
      CAPTURE(trial, lap);
      CHECK(point.work > 0);
      if (lap == 49) CHECK_THAT(point.work, WithinRel(last_work, 0.02));
      last_work = point.work;
    }
    CHECK(highest <= clay.update({}, largest).stress * (1 + 1e-9));
  }
}

TEST_CASE("A multiaxial material takes the smallest steps, and refuses bad options") {
  Point point;
  for (const double size : {1e-320, 1e-160, -1e-90, 1e-3, -1e-25, 1e-25, 1e-3})
    point.move(size * SymmetricTensor::Unit(4));
  CHECK(point.stress.allFinite());
  CHECK_THAT(point.stress[4], WithinRel(clay.update({}, 4e-3).stress, 1e-9));
  CHECK_THROWS_WITH(sf::Multiaxial(clay, {.poisson_ratio = 0.5}), sf::test::mentions("poisson_ratio is 0.5"));
  CHECK_THROWS_WITH(sf::Multiaxial(clay, {.beta = -1}), sf::test::mentions("beta is -1"));
}

}  // namespace soil_multiaxial_test
