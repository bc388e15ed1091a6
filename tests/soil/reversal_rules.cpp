#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include <seisfield/soil/calibrated.hpp>
#include <seisfield/soil/davidenkov.hpp>
#include <seisfield/soil/pyke.hpp>

#include "support/catch.hpp"

namespace soil_reversal_rules_test {
namespace sf = seisfield;
using namespace sf::test;

constexpr double modulus = 60e6, reference = 5e-4;

struct Hyperbola {
  [[nodiscard]] static double shear_modulus() { return modulus; }
  [[nodiscard]] static double stress(double strain) { return modulus * strain / (1 + strain / reference); }
};

/// Ishihara's closed form.
double masing_damping(double strain) {
  const double x = strain / reference;
  return (4 * (1 + 1 / x) * (1 - std::log1p(x) / x) - 2) / std::numbers::pi;
}

template <class M>
double stress_after(const M& material, std::initializer_list<double> strains) {
  auto now = material.update({}, 0);
  for (double from = 0; const double to : strains)
    now = material.update(now.state, to - std::exchange(from, to));
  return now.stress;
}

TEST_CASE("a user's backbone has Masing's loops under both rules") {
  const auto masing = sf::hysteretic(Hyperbola{}, sf::ExtendedMasing{});
  const auto pyke = sf::hysteretic(Hyperbola{}, sf::Pyke{});
  CHECK(masing.backbone_error() < 0.002);
  CHECK_THAT(masing.update({}, 1e-8).tangent, WithinRel(modulus, 1e-5));
  for (const double strain : {1e-5, 1e-4, 5e-4, 3e-3, 0.05}) {
    CHECK_THAT(masing.update({}, -strain).stress, WithinRel(-Hyperbola::stress(strain), 0.002));
    CHECK_THAT(sf::cyclic_properties(masing, strain).damping, WithinAbs(masing_damping(strain), 0.003));
    CHECK_THAT(sf::cyclic_properties(pyke, strain).damping, WithinAbs(masing_damping(strain), 1e-8));
  }
}

TEST_CASE("the extended Masing rules forget a loop that has closed") {
  const auto soil = sf::hysteretic(Hyperbola{}, sf::ExtendedMasing{});
  const double direct = stress_after(soil, {4e-3, -2e-3});
  CHECK_THAT(direct, WithinRel(Hyperbola::stress(4e-3) - 2 * Hyperbola::stress(3e-3), 0.004));
  CHECK_THAT(stress_after(soil, {4e-3, 0, 2e-3, 1e-3, 1.5e-3, -2e-3}), WithinRel(direct, 1e-12));
  CHECK_THAT(stress_after(soil, {4e-3, -1e-3, 6e-3}), WithinRel(stress_after(soil, {6e-3}), 1e-12));
}

TEST_CASE("Pyke's rule on Davidenkov's backbone is the thesis's material") {
  const sf::Davidenkov closed{modulus, {.reference_strain = reference}};
  const auto general = sf::hysteretic(sf::BackboneOf{closed}, sf::Pyke{});
  sf::HysteresisState<> a, b;
  double stress_error = 0, tangent_error = 0;
  for (const double normal : sf::RandomStream{sf::Seed{3}, 0}.normals(500)) {
    const auto ours = general.update(a, 3e-4 * normal), theirs = closed.update(b, 3e-4 * normal);
    a = ours.state;
    b = theirs.state;
    stress_error = worse(stress_error, std::abs(ours.stress - theirs.stress) / (modulus * reference));
    tangent_error = worse(tangent_error, std::abs(ours.tangent - theirs.tangent) / modulus);
  }
  CHECK(stress_error < 1e-9);
  CHECK(tangent_error < 1e-5);
}

TEST_CASE("MRDF thins the loops by its factor, and keeps the backbone") {
  const auto soil = sf::hysteretic(Hyperbola{}, sf::Mrdf{.p1 = 0.9, .p2 = 0.4, .p3 = 2});
  for (const double strain : {1e-4, 1e-3, 1e-2}) {
    const double ratio = 1 / (1 + strain / reference);
    const auto loop = sf::cyclic_properties(soil, strain);
    CHECK_THAT(loop.modulus_ratio, WithinRel(ratio, 0.002));
    CHECK_THAT(loop.damping, WithinAbs((0.9 - 0.4 * std::pow(1 - ratio, 2)) * masing_damping(strain), 0.003));
  }
  CHECK_THROWS_WITH(sf::hysteretic(Hyperbola{}, sf::Mrdf{.p1 = 0.5, .p2 = 0.6}), mentions("p1 - p2"));
}

TEST_CASE("both matched rules meet both curves, and no path draws energy from them") {
  const sf::DarendeliCurves clay{{.mean_stress = 2e5, .plasticity_index = 25}};
  const auto check = [&](const auto& rule) {
    const auto soil = sf::hysteretic(sf::CurveBackbone{modulus, clay}, rule);
    for (const double strain : {1e-5, 1e-4, 1e-3, 3e-3, 1e-2}) {
      const auto loop = sf::cyclic_properties(soil, strain);
      CHECK_THAT(loop.modulus_ratio, WithinRel(clay(strain).modulus_ratio, 0.003));
      CHECK_THAT(loop.damping + clay(0).damping, WithinAbs(clay(strain).damping, 0.004));
    }
    auto now = soil.update({}, 0);
    double work = 0, least = 0, steepest = 0;
    for (const double normal : sf::RandomStream{sf::Seed{4}, 0}.normals(300)) {
      for (int part = 0; part < 20; ++part) {
        using State = decltype(now.state);
        const auto next = soil.update(State::unpacked(now.state.packed()), 2e-5 * normal);
        least = std::min(least, work += (now.stress + next.stress) * 1e-5 * normal);
        steepest = worse(steepest, std::abs((next.stress - now.stress) / (2e-5 * normal)));
        now = next;
      }
    }
    CHECK(least == 0);
    CHECK(steepest <= modulus * (1 + 1e-9));
    CHECK(std::isnan(soil.update(now.state, NAN).stress));
  };
  check(sf::MatchedDamping{clay});
  check(sf::PartlyElastic{clay});
}

TEST_CASE("a backbone tends to the strength that it is given") {
  const sf::GqhBackbone plain{modulus, {.strength = modulus * reference}};
  CHECK_THAT(plain.stress(1e-3), WithinRel(Hyperbola::stress(1e-3), 1e-12));
  // Groholski's implicit form: x - y - x y + theta y^2 = 0, in strain and stress over their references.
  const sf::GqhBackbone shaped{modulus,
                               {.strength = 9e4, .theta1 = -2, .theta2 = 1.5, .theta3 = 2, .theta5 = 0.9}};
  const double y = shaped.stress(3 * 9e4 / modulus) / 9e4, grown = std::pow(3, 0.9);
  CHECK_THAT(3 - y - 3 * y + (-2 + 1.5 * grown / (std::pow(2, 0.9) + grown)) * y * y, WithinAbs(0, 1e-12));
  CHECK_THAT(shaped.stress(1e3), WithinRel(9e4, 1e-4));

  const sf::WithStrength stronger{Hyperbola{}, {.strength = 5e4, .transition = 1e-3}};
  CHECK(stronger.stress(9e-4) == Hyperbola::stress(9e-4));
  CHECK_THAT(stronger.stress(1.01e-3), WithinRel(Hyperbola::stress(1.01e-3), 1e-4));
  CHECK_THAT(stronger.stress(1e3), WithinRel(5e4, 1e-4));
  CHECK_THROWS_WITH((sf::WithStrength{Hyperbola{}, {.strength = 1e4}}), mentions("earlier transition"));
}

TEST_CASE("a backbone that no rule can follow is refused") {
  const auto with_ratio = [](double (*ratio)(double)) {
    return sf::CurveBackbone{modulus, [ratio](double strain) {
                               return sf::CyclicProperties{ratio(strain), 0};
                             }};
  };
  const auto softening =
      with_ratio([](double strain) { return 1 / (1 + std::pow(strain / reference, 1.5)); });
  CHECK_THROWS_WITH(sf::hysteretic(softening, sf::ExtendedMasing{}), mentions("falls or steepens"));
  CHECK_THROWS_WITH(sf::hysteretic(softening, sf::Pyke{}), mentions("falls or steepens"));
  CHECK_THROWS_WITH(sf::hysteretic(with_ratio([](double) -> double { return NAN; }), sf::Pyke{}),
                    mentions("stress is"));
}

TEST_CASE("the calibrated soil meets Darendeli's curves to 0.3%, and tends to its strength") {
  const sf::RandomStream random{sf::Seed{5}, 0};
  for (std::uint64_t trial = 0; trial < 40; ++trial) {
    const auto between = [&](std::uint64_t k, double low, double high) {
      return low * std::pow(high / low, random.uniform(8 * trial + k));
    };
    const double depth = between(0, 0.3, 150);
    const sf::Profile profile{{{200, between(1, 100, 900), 1900, 0}}, {0, 1500, 2200}};
    sf::LayerSoil soil{.plasticity_index = between(2, 1, 100) - 1, .ocr = between(3, 1, 8)};
    sf::Layer layer = profile.layers()[0];
    const auto curves = sf::SoilSite{profile, {soil}, {.water_table = 2}}.darendeli(layer, depth);
    if (trial % 2 == 0)
      soil.cohesion = between(4, 1.2, 4) * layer.shear_modulus() * 3e-3 * curves(3e-3).modulus_ratio;
    const sf::SoilSite site{profile, {soil}, {.water_table = 2}};
    layer.damping = sf::field_damping(curves(0).damping);
    const auto material = sf::CalibratedSoils{site}(layer, depth);
    CAPTURE(trial);
    for (const double strain : {1e-6, 1e-5, 1e-4, 3e-4, 1e-3, 2e-3, 3e-3}) {
      const auto loop = sf::cyclic_properties(material, strain);
      CHECK_THAT(loop.modulus_ratio, WithinAbs(curves(strain).modulus_ratio, 0.03));
      CHECK_THAT(loop.damping + layer.damping, WithinAbs(curves(strain).damping, 0.02));
    }
    if (soil.cohesion) CHECK_THAT(material.update({}, 1).stress, WithinRel(*soil.cohesion, 0.05));
    CHECK(material.update({}, 1).stress <= site.strength(layer, depth));
  }
}

TEST_CASE("strength is friction or the undrained strength that Vs implies, unless it is given") {
  CHECK_THAT(sf::estimated_strength({.vs = 200, .vertical_stress = 3e5}),
             WithinRel(1.2 * 3e5 / std::numbers::sqrt3, 1e-12));
  // By hand: 0.106 x 250^1.47 = 355.0 kPa, so the OCR is 8.876, and 1.2 x 0.28 x 8.876^0.8 x 40 kPa follows.
  CHECK_THAT(sf::estimated_strength({.vs = 250, .vertical_stress = 4e4}), WithinRel(77.08e3, 1e-3));
  const sf::Profile profile{{{20, 200, 2000, 0.01}}, {0, 800, 2200}};
  const sf::SoilSite site{profile, {{.cohesion = 1e4, .friction_angle = 45}}, {.water_table = 0}};
  CHECK_THAT(site.strength(profile.layers()[0], 10), WithinRel(1e4 + 1e4 * sf::standard_gravity, 1e-12));
  CHECK_THROWS_WITH((sf::SoilSite{profile, {{.cohesion = 0}}}), mentions("strength is 0"));
}

}  // namespace soil_reversal_rules_test
