#include <cmath>
#include <vector>

#include <seisfield/ground.hpp>
#include <seisfield/kernels/elementary.hpp>

#include "support/catch.hpp"

namespace ground_properties_test {

namespace sf = seisfield;
using sf::Index;
using sf::test::mentions;
using sf::test::WithinAbs;
using sf::test::WithinRel;

const std::vector<sf::Region> regions{{"Clay", {1}, 7}};

double mean_of(const sf::GroundMarginal& marginal) {
  return marginal.lognormal ? std::exp(marginal.centre + marginal.spread * marginal.spread / 2)
                            : marginal.centre;
}

TEST_CASE("A region's rule goes before one of depths, and that before a general one") {
  const auto su =
      sf::ruled_properties({{.name = "su", .mean = 10, .cov = 0.3},
                            {.name = "SU", .mean = 20, .gradient = 2, .cov = 0.3, .top = 2, .bottom = 5},
                            {.name = "su", .mean = 40, .cov = 0.3, .top = 5, .bottom = 9},
                            {.name = "su", .mean = 70, .cov = 0.3, .region = "7"}},
                           regions);
  REQUIRE(su.size() == 1);
  CHECK_THAT(mean_of(su[0].marginal(0, 1)), WithinRel(10, 1e-12));
  CHECK_THAT(mean_of(su[0].marginal(0, 3)), WithinRel(22, 1e-12));
  CHECK_THAT(mean_of(su[0].marginal(2, 5)), WithinRel(40, 1e-12));
  CHECK_THAT(mean_of(su[0].marginal(1, 3)), WithinRel(70, 1e-12));
}

TEST_CASE("A place with no rule or with two is refused, as is an unknown region") {
  const sf::MarginalRule clay{.name = "su", .mean = 10, .cov = 0.3, .region = "clay"};
  CHECK_THROWS_WITH(sf::ruled_properties({clay}, regions)[0].marginal(0, 1), mentions("no rule gives su"));
  CHECK_THROWS_WITH(sf::ruled_properties({clay, clay}, regions)[0].marginal(1, 1), mentions("several rules"));
  CHECK_THROWS_WITH(sf::ruled_properties({clay}, {{"sand", {0}}}), mentions("there are sand"));
}

TEST_CASE("Two lognormal properties take the Gaussian correlation of the closed form") {
  const auto pair =
      sf::ruled_properties({{.name = "a", .mean = 10, .cov = 0.8}, {.name = "b", .mean = 3, .cov = 0.4}});
  const double expected = std::log1p(-0.5 * 0.8 * 0.4) / std::sqrt(std::log1p(0.64) * std::log1p(0.16));
  CHECK_THAT(sf::match_correlation(pair, {{0, 0, 1}}, {-0.5}).gaussian(0, 1), WithinAbs(expected, 1e-8));
}

TEST_CASE("A plane mesh has its depth from the top, along y") {
  const sf::Mesh mesh{{{0, 2, 0}, {4, 2, 0}, {0, 9, 0}, {0, 99, 5}},
                      {{sf::ElementShape::triangle, {0, 1, 2}}}};
  CHECK(sf::DepthFrame::of(mesh)(sf::Point<3>{4, 2, 0}) == sf::Point<3>{4, 0, 7});
}

TEST_CASE("A model of soundings passes through their readings") {
  sf::Points<3> points;
  for (int sounding = 0; sounding < 4; ++sounding) {
    for (int i = 0; i < 20; ++i) points.emplace_back(3 * sounding, sounding % 2, 0.25 * i);
  }
  const Eigen::VectorXd values = (0.3 * sf::RandomStream{sf::Seed{1}, 0}.normals(80)).array().exp();
  const sf::Soundings<> soundings{points, values, true};
  const sf::GroundKernel kernel{{sf::Exponential{sf::CorrelationLength{1}}, 0.1},
                                sf::Anisotropy<3>{{.stretch = {5, 5, 1}}}};
  const sf::GroundModel model{{soundings.property("qc")}, kernel, Eigen::MatrixXd::Identity(1, 1)};
  CHECK(soundings.count() == 4);
  CHECK(
      sf::discretize(model, sf::ElementPoints<3>{points}).realization(sf::Seed{2}, 0).isApprox(values, 1e-9));
}

}  // namespace ground_properties_test
