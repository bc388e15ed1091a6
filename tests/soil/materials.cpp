#include <cmath>
#include <limits>
#include <numbers>
#include <random>

#include <seisfield/soil/cyclic.hpp>
#include <seisfield/soil/davidenkov.hpp>
#include <seisfield/soil/mkz.hpp>

#include "support/catch.hpp"

namespace soil_materials_test {
namespace sf = seisfield;
using namespace sf::test;

static_assert(sf::Material<sf::Davidenkov<>> && sf::Material<sf::Davidenkov<float>> &&
              sf::Material<sf::Mkz<>> && sf::Material<sf::LinearElastic<>> && !sf::Material<double>);

constexpr double modulus = 8e7;
const sf::DavidenkovShape clay{.a = 1.1, .b = 0.39, .reference_strain = 6e-4};

double backbone(const sf::DavidenkovShape& shape, double strain) {
  const double x = std::pow(std::abs(strain) / shape.reference_strain, 2 * shape.b);
  return modulus * strain * (1 - std::pow(x / (1 + x), shape.a));
}

struct Draws {
  std::mt19937_64 engine;
  double between(double low, double high) { return std::lerp(low, high, 0x1p-53 * double(engine() >> 11)); }
};

TEST_CASE("the hyperbolic loop has the closed-form damping") {
  const sf::Davidenkov material{modulus, {.a = 1, .b = 0.5, .reference_strain = 1e-3}};
  CHECK_THAT(sf::cyclic_properties(material, 1e-3).damping, WithinAbs(0.1447745, 1e-7));
  for (const double x : {0.01, 0.3, 1.0, 20.0, 3000.0}) {
    const auto [ratio, damping] = sf::cyclic_properties(material, x * 1e-3);
    CHECK_THAT(ratio, WithinRel(1 / (1 + x), 1e-13));
    CHECK_THAT(damping, WithinAbs((4 * (1 + 1 / x) * (1 - std::log1p(x) / x) - 2) / std::numbers::pi, 1e-10));
  }
  CHECK_THAT(sf::cyclic_properties(sf::LinearElastic{modulus}, 0.01).damping, WithinAbs(0, 1e-14));
}

TEST_CASE("Davidenkov follows its backbone, Masing's rule and then Pyke's") {
  const sf::Davidenkov material{modulus, clay};
  const auto tip = material.update({}, 2e-3);
  CHECK_THAT(tip.stress, WithinRel(backbone(clay, 2e-3), 1e-13));
  const auto turn = material.update(tip.state, -2.5e-3);
  CHECK_THAT(turn.stress, WithinRel(tip.stress - 2 * backbone(clay, 1.25e-3), 1e-12));

  const double r = std::pow(1 - (tip.stress - turn.stress) / (modulus * 2.5e-3), 1 / clay.a);
  const sf::DavidenkovShape branch{clay.a, clay.b, 2.5e-3 * std::pow((1 - r) / r, 0.5 / clay.b)};
  const auto inner = material.update(turn.state, 1e-3);
  CHECK_THAT(inner.stress, WithinRel(turn.stress + backbone(branch, 1e-3), 1e-12));
  // From here the branch aims at the opposite tip, which the strain has never reached.
  CHECK_THAT(material.update(inner.state, -2.5e-3 + 1e-12).stress, WithinRel(-tip.stress, 1e-8));
  CHECK_THAT(material.update(inner.state, -5.5e-3).stress, WithinRel(backbone(clay, -5e-3), 1e-13));
}

TEST_CASE("random strain histories keep every invariant of the Davidenkov material") {
  Draws draws{std::mt19937_64{8}};
  double worst_split = 0, worst_tangent = 0, worst_excess = 0, least_work = 0;
  bool finite = true;
  for (int history = 0; history < 60; ++history) {
    const sf::DavidenkovShape shape{std::pow(10, draws.between(-1, 1)),
                                    history % 4 == 0 ? 0.5 : draws.between(0.05, 0.5), 1e-3};
    const sf::Davidenkov material{modulus, shape};
    auto now = material.update({}, 3e-3);
    double work = 0;
    const auto move = [&](double increment) {
      auto parts = now;
      for (int i = 0; i < 40; ++i) {
        const double before = parts.stress;
        parts = material.update(parts.state, increment / 40);
        work += (before + parts.stress) / 2 * increment / 40;
      }
      const auto old = now.state;
      now = material.update(old, increment);
      const double limit = backbone(shape, now.state.peak_strain);
      finite = finite && std::isfinite(now.stress + now.tangent + now.state.aim) && now.tangent <= modulus;
      worst_excess = sf::test::worse(worst_excess, std::abs(now.stress) / limit - 1);
      if (std::abs(increment) < 1e-5) return;
      worst_split = sf::test::worse(worst_split, std::abs(parts.stress - now.stress) / limit);
      if (std::abs(now.state.strain - 3e-3) < 1e-10) return;  // the corner where a branch meets the backbone
      const double nudge = 1e-4 * increment;
      const double slope =
          (material.update(old, increment + nudge).stress - material.update(old, increment - nudge).stress) /
          (2 * nudge);
      worst_tangent = sf::test::worse(worst_tangent, std::abs(slope - now.tangent) / modulus);
    };
    for (int i = 0; i < 40; ++i) {
      move(i % 4 == 3 ? std::copysign(std::pow(10, draws.between(-16, -6)), draws.between(-1, 1))
                      : draws.between(-2.9e-3, 2.9e-3) - now.state.strain);
    }
    move(3e-3 - now.state.strain);
    least_work = std::min(least_work, work);
    for (int i = 0; i < 20; ++i) move(draws.between(-1, 1) * std::pow(10, draws.between(-6, 0)));
  }
  CHECK(finite);
  CHECK(worst_split < 1e-9);
  CHECK(worst_tangent < 1e-6);
  CHECK(worst_excess < 1e-11);
  CHECK(least_work == 0);
}

TEST_CASE("a material's state survives packing, and zeros are the virgin state") {
  using State = sf::Davidenkov<>::State;
  const sf::Davidenkov material{modulus, clay};
  const auto rest = material.update(State::unpacked(std::array<double, State::size>{}), 0);
  CHECK(rest.state.packed() == State{}.packed());
  CHECK(rest.tangent == modulus);
  const State state = material.update(material.update({}, 1e-3).state, -4e-4).state;
  CHECK(material.update(State::unpacked(state.packed()), -1e-4).stress ==
        material.update(state, -1e-4).stress);
  CHECK(material.update(state, 0).state.packed() == state.packed());
  for (const double tiny : {1e-320, 1e-200, 1e-30}) {
    CHECK(std::isfinite(material.update(material.update({}, tiny).state, -tiny / 2).stress));
  }
  CHECK(std::isnan(material.update(state, std::nan("")).stress));
  CHECK(!std::isfinite(material.update(state, std::numeric_limits<double>::infinity()).stress));
}

TEST_CASE("MKZ, single precision and an infinite reference strain agree with their equivalents") {
  const sf::Mkz mkz{modulus, {.beta = 1.4, .s = 0.8, .reference_strain = 1e-3}};
  CHECK_THAT(mkz.update({}, 2e-3).stress, WithinRel(modulus * 2e-3 / (1 + 1.4 * std::pow(2, 0.8)), 1e-13));
  const sf::DavidenkovShape same{.a = 1, .b = 0.4, .reference_strain = 1e-3 * std::pow(1.4, -1.25)};
  const sf::Davidenkov twin{modulus, same};
  const sf::Davidenkov single{float{modulus}, same};
  const sf::Davidenkov linear{modulus, {.reference_strain = std::numeric_limits<double>::infinity()}};
  sf::HysteresisState<> first, second, elastic;
  sf::HysteresisState<float> third;
  for (const double increment : {1e-3, -1.5e-3, 7e-4, -2e-4, 3e-3, -8e-3}) {
    CHECK_THAT(mkz.update(first, increment).tangent,
               WithinRel(twin.update(second, increment).tangent, 1e-11));
    first = mkz.update(first, increment).state;
    second = twin.update(second, increment).state;
    third = single.update(third, static_cast<float>(increment)).state;
    elastic = linear.update(elastic, increment).state;
    CHECK_THAT(first.stress, WithinRel(second.stress, 1e-12));
    CHECK_THAT(third.stress, WithinRel(second.stress, 1e-5));
    CHECK_THAT(elastic.stress, WithinAbs(modulus * elastic.strain, 1e-8));
  }
}

TEST_CASE("viscous stress gives its damping ratio at its frequency") {
  const double rate = 2 * std::numbers::pi * 3;  // of a unit strain at 3 Hz
  const double loss = sf::viscous_stress(sf::LinearElastic{modulus}, sf::viscous_coefficient(0.02, 3), rate);
  CHECK_THAT(loss / (2 * modulus), WithinRel(0.02, 1e-14));
}

TEST_CASE("materials refuse parameters that break their rules") {
  CHECK_THROWS_WITH((sf::Davidenkov{modulus, {.b = 0.78, .reference_strain = 1e-3}}), mentions("may be 2B"));
  CHECK_THROWS_WITH((sf::Davidenkov{modulus, {}}), mentions("reference_strain is 0"));
  CHECK_THROWS_WITH((sf::Davidenkov{-1.0, clay}), mentions("shear_modulus"));
  CHECK_THROWS_WITH((sf::Mkz{modulus, {.s = 1.2, .reference_strain = 1e-3}}), mentions("s is 1.2"));
}

}  // namespace soil_materials_test
