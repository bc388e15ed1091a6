#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include <seisfield/fields/conditioning.hpp>
#include <seisfield/fields/markov_bayes.hpp>
#include <seisfield/fields/sequential_gaussian.hpp>
#include <seisfield/kernels/elementary.hpp>
#include <seisfield/velocity/geologic_units.hpp>
#include <seisfield/velocity/vs30_products.hpp>

#include "support/catch.hpp"

namespace velocity_vs30_maps_test {

namespace sf = seisfield;
using Eigen::VectorXd;
using sf::Index;
using sf::SiteClass;
using sf::test::mentions;
using sf::test::WithinAbs;
using sf::test::WithinRel;

TEST_CASE("NEHRP classes change at their bounds") {
  std::string letters;
  for (const double vs30 : {179.9, 180.0, 360.0, 360.1, 760.0, 760.1, 1500.0, 1500.1})
    letters += name_of(sf::nehrp_class(vs30));
  CHECK(letters == "EDDCCBBA");
  CHECK_THROWS_WITH(sf::nehrp_class(NAN), mentions("Vs30"));
}

TEST_CASE("Choi and Stewart's factor follows each branch of its slope") {
  // The thesis's maps peak at 1.7 and 2.2, where Vs30 is about 168 m/s.
  CHECK_THAT(sf::choi_stewart_fa.factor(168), WithinAbs(1.7, 0.01));
  CHECK_THAT(sf::choi_stewart_fv.factor(168), WithinAbs(2.2, 0.03));
  const auto slope = [](double vs30) {
    return std::log(sf::choi_stewart_fa.factor(vs30, 0.4 * sf::standard_gravity) /
                    sf::choi_stewart_fa.factor(vs30)) /
           std::log(4.0);
  };
  for (const auto& [vs30, b] :
       {std::pair{150.0, -0.41}, {240.0, -0.185}, {400.0, -0.11}, {640.0, -0.055}, {900.0, 0.0}}) {
    CHECK_THAT(slope(vs30), WithinAbs(b, 1e-14));
  }
}

TEST_CASE("Map products summarize an ensemble") {
  sf::Vs30Products products{2};
  for (const double vs30 : {150.0, 300.0, 450.0}) products.add(VectorXd{{vs30, 532}});
  CHECK_THROWS_WITH(products.add(VectorXd{{1, -2}}), mentions("site 1"));
  CHECK_THAT(products.cov()[0], WithinRel(0.5, 1e-14));
  CHECK((products.classes()[0] == SiteClass::d && products.classes(-1)[0] == SiteClass::e &&
         products.classes(1)[0] == SiteClass::c));
  CHECK(products.probability(SiteClass::c) == VectorXd{{1.0 / 3, 1}});
  CHECK(products.amplification(sf::choi_stewart_fa)[1] == 1);
}

TEST_CASE("Values drawn by geologic unit have its moments") {
  constexpr Index count = 20'000;
  const sf::Grid<1> line{{.shape = {count}, .spacing = {1}}};
  const VectorXd values =
      sf::draw_by_unit(line, std::vector(count, sf::wills_unit("Qal2")), sf::Seed{1}, 0).values();
  CHECK_THAT(values.mean(), WithinAbs(293.5, 4 * 73.5 / std::sqrt(count)));
  CHECK_THAT(std::sqrt((values.array() - 293.5).square().mean()),
             WithinAbs(73.5, 4 * 73.5 / std::sqrt(count)));
  CHECK_THROWS_WITH(sf::wills_unit("granite"), mentions("Xtaline"));
}

TEST_CASE("Secondary data move an unsampled unit's mean toward the truth as B grows") {
  // Liu (2018), section 3.5.3, plan B: rock in the west with 64 samples, and alluvium in the east with none.
  const auto lattice = [](Index columns, Index rows, double cell) {
    return sf::Grid<2>{{.shape = {columns, rows}, .spacing = {cell, cell}, .origin = {cell / 2, cell / 2}}};
  };
  const sf::Exponential kernel{sf::PracticalRange{3700}};
  const auto truth = [&](const sf::GeologicUnit& unit, const sf::Grid<2>& sites) {
    const sf::RandomField field{kernel,
                                sf::LogNormal{{.mean = unit.mean, .cov = unit.deviation / unit.mean}}};
    return sf::discretize(field, sites, sf::SequentialGaussian{}).realization(sf::Seed{2018}, sites.size());
  };
  const sf::GeologicUnit rock = sf::wills_unit("Xtaline"), alluvium = sf::wills_unit("Qal2");
  const sf::Observations primary{lattice(8, 8, 250), truth(rock, lattice(8, 8, 250))};
  const double true_mean = truth(alluvium, lattice(25, 25, 80)).mean();
  std::vector units(25, rock);
  units.resize(50, alluvium);
  const auto secondary = sf::draw_by_unit(lattice(10, 5, 400), units, sf::Seed{3}, 0);
  CHECK(!sf::secondary_density_warning(primary, secondary));

  // The thesis's marginal of the whole area.
  const sf::RandomField field{kernel, sf::LogNormal{{.mean = 482.56, .cov = 224.42 / 482.56}}};
  std::vector<double> misses;
  for (const double b : {0.0, 0.2, 0.4, 0.6, 0.8, 1.0}) {
    const auto data = sf::with_secondary(sf::to_gaussian(primary, field.marginal()),
                                         sf::to_gaussian(secondary, field.marginal()), {.b = b});
    const auto sampler = sf::discretize(field, lattice(50, 25, 80), sf::SequentialGaussian{}, data);
    misses.push_back(sampler.realizations(sf::Seed{4}, {.count = 200}).bottomRows(625).mean() - true_mean);
  }
  CAPTURE(misses, true_mean);
  CHECK(std::is_sorted(misses.rbegin(), misses.rend()));
  CHECK(std::abs(misses.back()) < misses.front() / 4);
}

}  // namespace velocity_vs30_maps_test
