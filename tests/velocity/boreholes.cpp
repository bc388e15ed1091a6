#include <cmath>
#include <numbers>
#include <vector>

#include <seisfield/fields/cholesky.hpp>
#include <seisfield/fields/sequential_gaussian.hpp>
#include <seisfield/kernels/anisotropy.hpp>
#include <seisfield/kernels/elementary.hpp>
#include <seisfield/kernels/with_metric.hpp>
#include <seisfield/velocity/column_sampler.hpp>
#include <seisfield/velocity/layered_sampler.hpp>

#include "support/catch.hpp"

namespace velocity_boreholes_test {

namespace sf = seisfield;
using Eigen::VectorXd;
using sf::Index;
using sf::test::mentions;
using sf::test::WithinAbs;
using sf::test::WithinRel;
using Holes = std::vector<sf::Borehole<2>>;

const sf::Exponential unit{sf::CorrelationLength{1}};
const sf::WithMetric bedded{unit, sf::Anisotropy<2>{{.stretch = {10, 1}}}};
const sf::Grid<2> grid{{.shape = {30, 20}, .spacing = {2, 1}, .origin = {0, 0.5}}};
const sf::RandomField soil{bedded, sf::LogNormal{{.mean = 200, .cov = 0.2}}};

sf::Horizon<2> rough(double depth) {
  return sf::Horizon<2>{depth}.with_relief(sf::Exponential{sf::CorrelationLength{20}}, 2);
}

sf::LayeredMedium<2> section(const Holes& holes) {
  const auto stiff =
      sf::MediumLayer<2>{soil, sf::SequentialGaussian{}}.with_trend([](double z) { return z / 5; });
  return {grid, {sf::MediumLayer<2>{soil}, stiff, sf::MediumLayer<2>{900}}, {rough(6), rough(14)}, holes};
}

TEST_CASE("A layered section passes through its boreholes in every realization") {
  // 8.4 m is above the interface, though the nearest centre is below it. The second hole ends in layer 1.
  const auto medium = section({{.position = {10},
                                .interfaces = {8.45, 12},
                                .depths = {2.5, 8.4, 10.5, 15},
                                .values = {{150, 260, 430, 900}}},
                               {.position = {40.3}, .interfaces = {3}, .depths = {15.5}, .values = {{610}}}});
  for (Index i = 0; i < 20; ++i) {
    const VectorXd values = medium.realization(sf::Seed{1}, i);
    const Eigen::MatrixXd depths = medium.horizons(sf::Seed{1}, i);
    CHECK((depths(5, 0) == 8.45 && depths(5, 1) == 12 && depths(20, 0) == 3 && depths(20, 1) > 15.5));
    CHECK_THAT(values[grid.site({5, 2})], WithinRel(150, 1e-10));
    CHECK_THAT(values[grid.site({5, 7})], WithinRel(260, 1e-10));
    CHECK_THAT(values[grid.site({5, 10})], WithinRel(430, 1e-10));
    CHECK_THAT(values[grid.site({20, 15})], WithinRel(610, 1e-10));
    CHECK(values[grid.site({5, 12})] == 900);
  }
}

TEST_CASE("Beside a borehole, an interface and a value have the moments of kriging") {
  const auto medium = section({{.position = {10}, .interfaces = {9}, .depths = {0.5}, .values = {{300}}}});
  constexpr Index count = 600;
  Eigen::ArrayXd depth(count), score(count);
  for (Index i = 0; i < count; ++i) {
    depth[i] = medium.horizons(sf::Seed{2}, i)(10, 0);
    score[i] = soil.marginal().to_normal(medium.realization(sf::Seed{2}, i)[grid.site({6, 0})]);
  }
  const double rho = std::exp(-10.0 / 20), spread = 2 * std::sqrt(1 - rho * rho), near = std::exp(-0.2);
  CHECK_THAT(depth.mean(), WithinAbs(6 + 3 * rho, 4 * spread / std::sqrt(count)));
  CHECK_THAT(std::sqrt((depth - depth.mean()).square().mean()),
             WithinAbs(spread, 4 * spread / std::sqrt(2 * count)));
  CHECK_THAT(score.mean(),
             WithinAbs(near * soil.marginal().to_normal(300), 4 * std::sqrt((1 - near * near) / count)));
}

TEST_CASE("Boreholes that the medium cannot honour are refused") {
  const auto refusal = [](const sf::Borehole<2>& hole, const char* cause) {
    CHECK_THROWS_WITH(section({hole}), mentions(cause));
  };
  refusal({.position = {70}}, "borehole 0: it lies outside the grid");
  refusal({.position = {4}, .interfaces = {15}}, "relief of at most 8 m");
  refusal({.position = {4}, .interfaces = {9, 8}}, "from the top down");
  refusal({.position = {4}, .depths = {-3}, .values = {{200}}}, "reading at -3 m lies outside");
  refusal({.position = {4}, .depths = {1, 2}, .values = {{200}}}, "a list of values");
  refusal({.position = {4}, .interfaces = {6, 14}, .depths = {18}, .values = {{700}}},
          "not random and has 900");
  refusal({.position = {4}, .interfaces = {7.6, 8.2}, .depths = {8}, .values = {{300}}}, "holds no cell");
  refusal({.position = {4}, .end = 19}, "hardly ever lies below");
  CHECK_THROWS_WITH(section({{.position = {4}}, {.position = {4.5}}}), mentions("shares its column"));
}

TEST_CASE("A 3D medium of two properties honours readings of either, and its column is a profile") {
  const sf::Grid<3> block{{.shape = {5, 4, 8}, .spacing = {5, 5, 1}, .origin = {0, 0, 0.5}}};
  const sf::JointField pair{sf::Coregionalization{unit, Eigen::MatrixXd{{1, 0.7}, {0.7, 1}}}, soil.marginal(),
                            sf::Normal{{.mean = 1800, .deviation = 60}}};
  const sf::LayeredMedium<3> medium{
      block,
      {sf::MediumLayer<3>{pair}, sf::MediumLayer<3>::uniform({900, 2200})},
      {sf::Horizon<3>{5}.with_relief(sf::Exponential{sf::CorrelationLength{6}}, 0.5)},
      {{.position = {10, 5}, .interfaces = {6}, .depths = {1.5, 3.5}, .values = {{170, NAN}, {NAN, 1900}}}}};
  const sf::Profile profile =
      sf::ColumnSampler<3>{medium, {10, 5}, {0, 1000, 2300, 0.01}}.realization(sf::Seed{3}, 4);
  CHECK_THAT(profile.layers()[1].vs, WithinRel(170, 1e-10));
  CHECK_THAT(profile.layers()[3].density, WithinRel(1900, 1e-10));
  CHECK((profile.layers()[5].vs != 900 && profile.layers()[6].vs == 900 &&
         profile.layers()[6].density == 2200));
  CHECK_THROWS_WITH(
      (sf::LayeredMedium<3>{block, {sf::MediumLayer<3>{pair}, sf::MediumLayer<3>{900}}, {sf::Horizon<3>{5}}}),
      mentions("2 properties and another 1"));
}

TEST_CASE("A profile meets its readings, and draws density, Vp and damping correlated with Vs") {
  const sf::RandomField vs{unit, soil.marginal()};
  const sf::RandomLayer::Layout layout{
      .thickness = 10, .step = 1, .properties = {.density = 1800, .damping = 0.02, .vp_over_vs = 3}};
  const sf::Observations readings{std::vector{0.2}, VectorXd{{260.0}}};
  const sf::LayeredSampler plain{{sf::RandomLayer{vs, layout, readings, sf::Cholesky{}}},
                                 {0, 800, 2200, 0.01}};
  const auto varied =
      plain.with_properties({.density = {0.05, 0.6}, .vp = {0.1, 0.8}, .damping = {0.3, -0.5}});
  constexpr Index count = 2000;
  Eigen::ArrayXXd logs(count, 4);
  for (Index i = 0; i < count; ++i) {
    const sf::Profile profile = varied.realization(sf::Seed{4}, i);
    const sf::Layer& deep = profile.layers()[9];
    logs.row(i) << std::log(deep.vs), std::log(deep.density), std::log(*deep.vp), std::log(deep.damping);
    if (i > 2) continue;
    CHECK_THAT(profile.layers()[0].vs, WithinRel(260, 1e-10));
    CHECK(deep.vs == plain.realization(sf::Seed{4}, i).layers()[9].vs);
  }
  const std::vector<double> means{200, 1800, 600, 0.02}, covs{0.2, 0.05, 0.1, 0.3},
      correlations{1, 0.6, 0.8, -0.5};
  const Eigen::MatrixXd centred = logs.rowwise() - logs.colwise().mean();
  for (Index p = 1; p < 4; ++p) {
    CHECK_THAT(logs.col(p).exp().mean(), WithinRel(means[p], 4 * covs[p] / std::sqrt(count)));
    CHECK_THAT(centred.col(p).norm() / std::sqrt(count),
               WithinRel(std::sqrt(std::log1p(covs[p] * covs[p])), 4 / std::sqrt(2 * count)));
    CHECK_THAT(centred.col(p).normalized().dot(centred.col(0).normalized()),
               WithinAbs(correlations[p], 4 / std::sqrt(count)));
  }
  CHECK_THROWS_WITH(plain.with_properties({.density = {.with_vs = 0.5}}), mentions("a cov of 0"));
}

}  // namespace velocity_boreholes_test
