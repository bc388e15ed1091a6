#include <cmath>
#include <vector>

#include <seisfield/soil/davidenkov_fit.hpp>
#include <seisfield/soil/three_layers.hpp>

#include "support/catch.hpp"

namespace soil_curves_test {
namespace sf = seisfield;
using namespace sf::test;

sf::TabulatedCurves sampled(const sf::SoilCurves& curves) {
  std::vector<sf::CurvePoint> ratios, dampings;
  for (const double strain : {1e-6, 1e-5, 1e-4, 3e-4, 1e-3, 3e-3, 1e-2}) {
    ratios.push_back({strain, curves(strain).modulus_ratio});
    dampings.push_back({strain, curves(strain).damping});
  }
  return {ratios, dampings};
}

TEST_CASE("tabulated curves are linear in ln(strain) and constant beyond their ends") {
  const sf::TabulatedCurves curves{{{1e-5, 1}, {1e-3, 0.4}}, {{1e-4, 0.02}, {1e-2, 0.2}}};
  CHECK_THAT(curves(1e-4).modulus_ratio, WithinRel(0.7, 1e-14));
  CHECK_THAT(curves(1e-3).damping, WithinRel(0.11, 1e-14));
  CHECK(curves(0).damping == 0.02);
  CHECK(curves(5).modulus_ratio == 0.4);
  CHECK_THROWS_WITH((sf::TabulatedCurves{{{1e-3, 1}, {1e-4, 1}}, {{1e-4, 0}}}), mentions("ascend"));
  CHECK_THROWS_WITH((sf::TabulatedCurves{{{1e-3, 1}}, {{1e-4, 5}}}), mentions("percentage"));
}

TEST_CASE("Darendeli's curves are those of pystrata") {
  const sf::DarendeliCurves curves{
      {.mean_stress = 250e3, .plasticity_index = 30, .ocr = 2, .frequency = 3, .cycles = 20}};
  struct Point {
    double strain, ratio, damping;
  };
  for (const auto& [strain, ratio, damping] :
       {Point{1e-06, 0.99824789, 0.011934209}, Point{0.0001, 0.89216323, 0.024259818},
        Point{0.001, 0.49923868, 0.089931405}, Point{0.01, 0.10725221, 0.19027485}}) {  // pystrata 461b3ca
    CHECK_THAT(curves(strain).modulus_ratio, WithinRel(ratio, 1e-6));
    CHECK_THAT(curves(strain).damping, WithinRel(damping, 1e-6));
    CHECK_THAT(sf::cyclic_properties(sf::Mkz{1.0, curves.shape()}, strain).modulus_ratio,
               WithinRel(ratio, 1e-6));
  }
  for (double strain = 1e-9; strain < 1; strain *= 1.3)
    REQUIRE(curves(1.3 * strain).damping >= curves(strain).damping);
  CHECK(curves(0).modulus_ratio == 1);
}

TEST_CASE("the Davidenkov fit recovers a material from its curves") {
  const auto shape = GENERATE(sf::DavidenkovShape{1.1, 0.39, 6e-4}, sf::DavidenkovShape{0.7, 0.5, 3e-3},
                              sf::DavidenkovShape{2, 0.3, 5e-5});
  const auto fit = sf::fit_davidenkov(
      sampled([&](double strain) {
        const auto [ratio, damping] = sf::cyclic_properties(sf::Davidenkov{1.0, shape}, strain);
        return sf::CyclicProperties{ratio, damping + 0.015};
      }),
      {.damping_weight = 0});
  CHECK(fit.converged);
  CHECK_THAT(fit.shape.a, WithinRel(shape.a, 1e-3));
  CHECK_THAT(fit.shape.b, WithinRel(shape.b, 1e-3));
  CHECK_THAT(fit.shape.reference_strain, WithinRel(shape.reference_strain, 1e-2));
  CHECK_THAT(fit.small_strain_damping, WithinAbs(0.015, 1e-5));
  CHECK(fit.damping_error < 1e-4);
}

TEST_CASE("a weight on damping trades the modulus for it") {
  const auto curves = sampled(sf::DarendeliCurves{{.mean_stress = 1e5}});
  const auto plain = sf::fit_davidenkov(curves, {.damping_weight = 0}), weighted = sf::fit_davidenkov(curves);
  CHECK(plain.modulus_error < 1e-5);
  CHECK(weighted.damping_error < 0.8 * plain.damping_error);
  CHECK(weighted.modulus_error > 0.01);
}

TEST_CASE("flat curves fit as a linear material, and two points do not fit") {
  CHECK(sf::fit_davidenkov({{{1e-4, 1}}, {{1e-4, 0.02}}}).modulus_error < 1e-15);
  CHECK_THROWS_WITH(sf::fit_davidenkov({{{1e-4, 1}, {1e-3, 0.5}}, {{1e-4, 0.02}}}), mentions("three points"));
}

TEST_CASE("three layers keep the travel times, and Moss's CoV is the thesis's") {
  const sf::Profile site{{{10, 150, 1700}, {50, 300, 1900}, {90, 600, 2000}}, {.vs = 1000, .density = 2200}};
  const sf::Profile three = sf::three_layers(site);
  REQUIRE(sf::layer_edges(three) == std::vector<double>{0, 30, 90, 150});
  for (const double depth : {30, 90, 150})
    CHECK_THAT(sf::travel_time(three, depth), WithinRel(sf::travel_time(site, depth), 1e-14));
  CHECK(sf::three_layers({{{7, 150, 1700}}, site.half_space()}).size() == 3);
  CHECK_THAT(sf::moss_cov(424), WithinAbs(0.305, 5e-4));  // Table 5.4
  CHECK_THAT(sf::moss_cov(170), WithinAbs(0.221, 1e-3));
  CHECK_THAT(sf::mean_effective_stress(site, 20, {.water_table = 5, .k0 = 1}),
             WithinRel(21000 * sf::standard_gravity, 1e-14));
}

}  // namespace soil_curves_test
