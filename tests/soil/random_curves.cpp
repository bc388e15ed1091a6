#include <cmath>

#include <seisfield/core/statistics.hpp>
#include <seisfield/soil/site_materials.hpp>

#include "support/catch.hpp"

namespace soil_random_curves_test {
namespace sf = seisfield;
using namespace sf::test;

constexpr sf::Index draws = 20000;
const sf::DarendeliCurves sand{{.mean_stress = 1e5}};

/// Of G/Gmax, damping, their logarithms, and the product of the scores.
sf::RunningStatistics scatter_at(double strain, sf::CurveScatter model) {
  sf::RunningStatistics statistics{5};
  for (sf::Index i = 0; i < draws; ++i) {
    const sf::CurveScores scores = sf::draw_curve_scores({model}, sf::Seed{9}, i, 3);
    const auto [ratio, damping] = sf::varied_curves(sand, scores, model)(strain);
    statistics.add(Eigen::Vector<double, 5>{ratio, damping, std::log(ratio), std::log(damping),
                                            scores.modulus * scores.damping});
  }
  return statistics;
}

TEST_CASE("random curves have Darendeli's deviations") {
  // Four errors of a deviation whose kurtosis is under 13, as that of the smallest damping is.
  const double tolerance = 4 * std::sqrt(3.0 / draws);
  for (const double strain : {2e-5, 1e-4, 3.5e-4, 2e-3, 7e-3}) {
    const auto [ratio, damping] = sand(strain);
    const sf::RunningStatistics found = scatter_at(strain, sf::CurveScatter::darendeli);
    CHECK_THAT(found.deviation()[0], WithinRel(0.01455 + std::sqrt(ratio * (1 - ratio) / 37.34), tolerance));
    CHECK_THAT(100 * found.deviation()[1], WithinRel(0.00674 + 0.7788 * std::sqrt(100 * damping), tolerance));
    CHECK_THAT(found.mean()[4], WithinAbs(-0.5, 4 * std::sqrt(1.25 / draws)));
    CHECK((found.min()[0] > 0 && found.max()[0] < 1 && found.min()[1] > 0));
  }
}

TEST_CASE("random curves have the SPID's deviations") {
  const sf::RunningStatistics found = scatter_at(sand.shape().reference_strain, sf::CurveScatter::spid);
  const double tolerance = 4 * std::sqrt(0.5 / draws);
  CHECK_THAT(found.deviation()[2], WithinRel(0.15, tolerance));
  CHECK_THAT(found.deviation()[3], WithinRel(0.30, tolerance));
}

TEST_CASE("layers of one soil share their random curves, in every analysis") {
  const sf::Layer layer{5, 200, 1800, 0.01};
  const sf::SoilSite median{{{layer, layer, layer, layer}, {0, 800, 2200}},
                            {{.name = "a"}, {.name = "b"}, {.name = "a"}, {.linear = true}}};
  const sf::SoilSite site = median.with_random_curves({.model = sf::CurveScatter::spid}, sf::Seed{1}, 4);
  const std::vector<sf::Layer> layers = site.profile().layers();
  const double score = site.scores(layers[0]).modulus;
  CHECK(score == site.scores(layers[2]).modulus);
  CHECK(score != site.scores(layers[1]).modulus);
  CHECK(!site(layers[3], 17));
  CHECK_THAT(site(layers[0], 2)(0).damping,
             WithinRel(0.01 * std::exp(0.3 * site.scores(layers[0]).damping), 1e-12));
  // The odds of G/Gmax fall as strain^-0.919.
  CHECK_THAT(sf::SiteMaterials{site}.shape(layers[0], 2).reference_strain,
             WithinRel(sf::SiteMaterials{median}.shape(layers[0], 2).reference_strain *
                           std::exp(0.3 * score / 0.919),
                       1e-9));
}

TEST_CASE("published curves have their papers' values") {
  const sf::MenqCurves gravel{{.mean_stress = 101325, .uniformity = 10, .grain_size = 1e-3}};
  CHECK_THAT(gravel(0.12e-2 / std::pow(10, 0.6)).modulus_ratio, WithinAbs(0.5, 1e-12));
  CHECK_THAT(gravel(0).damping, WithinRel(0.006924, 1e-4));
  CHECK_THAT(sf::MenqCurves({.mean_stress = 1013250, .uniformity = 1})(0.012 * std::sqrt(10)).modulus_ratio,
             WithinRel(1 / (1 + std::pow(10, 0.96)), 1e-12));
  CHECK_THAT(sf::vucetic_dobry_curves(30)(1e-3).modulus_ratio, WithinAbs(0.53, 1e-12));
  CHECK_THAT(sf::vucetic_dobry_curves(40)(1e-3).damping, WithinAbs(0.075, 1e-12));
  CHECK_THAT(sf::seed_idriss_curves()(1e-4).modulus_ratio, WithinAbs(0.74, 1e-12));
  CHECK_THAT(sf::epri_curves(6)(1e-3).modulus_ratio, WithinAbs(0.278, 1e-12));
  CHECK_THAT(sf::epri_curves(6.2)(1e-3).modulus_ratio, WithinAbs(0.366, 1e-12));
  CHECK_THAT(sf::epri_curves(900)(1e-2).modulus_ratio, WithinAbs(0.2, 1e-12));
  CHECK_THAT(sf::peninsular_curves(20)(1e-3).modulus_ratio, WithinAbs(0.647, 1e-12));
  CHECK_THROWS_WITH(sf::epri_clay_curves(5), mentions("run from 10 to 70"));
  for (const auto& [name, model] : sf::curve_models) CHECK(sf::name_of(model) == name);
}

}  // namespace soil_random_curves_test
