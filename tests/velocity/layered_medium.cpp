#include <cmath>
#include <type_traits>
#include <utility>
#include <vector>

#include <seisfield/core/statistics.hpp>
#include <seisfield/velocity/lateral_extension.hpp>

#include "support/catch.hpp"

namespace velocity_layered_medium_test {

using namespace seisfield;
using namespace seisfield::test;

TEST_CASE("A cell takes the first layer whose base is below it, and crossed layers pinch out") {
  const Grid<2> grid{{.shape = {16, 40}, .spacing = {5, 0.5}, .origin = {0, 0.25}}};
  const Exponential relief{CorrelationLength{20}};
  const LayeredMedium<2> medium{
      grid,
      {MediumLayer<2>{100}, MediumLayer<2>{200},
       MediumLayer<2>{1}.with_trend([](double z) { return 300 + z; })},
      {Horizon<2>{[](const Point<1>& x) { return 4 + x[0] / 10; }}.with_relief(relief, 1),
       Horizon<2>{10}.with_relief(relief, 2)}};
  constexpr Index draws = 2000;
  RunningCovariance depths{3};
  Index wrong = 0, pinched = 0;
  for (Index number = 0; number < draws; ++number) {
    const Eigen::MatrixXd bases = medium.horizons(Seed{1}, number);
    depths.add(Eigen::Vector3d{bases(0, 0), bases(4, 0), bases(0, 1)});
    pinched += bases(15, 0) == bases(15, 1) ? 1 : 0;
    if (number >= 50) continue;
    const Eigen::VectorXd vs = medium.realization(Seed{1}, number);
    for (Index site = 0; site < grid.size(); ++site) {
      const double z = grid[site][1];
      wrong += vs[site] != (z < bases(site / 40, 0) ? 100 : z < bases(site / 40, 1) ? 200 : 300 + z) ? 1 : 0;
    }
  }
  const double error = 4 / std::sqrt(double{draws});
  CHECK(wrong == 0);
  CHECK_THAT(depths.covariance()(0, 0), WithinRel(1, std::sqrt(2.0) * error));
  CHECK_THAT(depths.correlation()(0, 1), WithinAbs(std::exp(-1.0), error));
  CHECK_THAT(depths.correlation()(0, 2), WithinAbs(0, error));
  CHECK_THAT(static_cast<double>(pinched) / draws, WithinAbs(normal_cdf(1.5 / std::sqrt(5.0)), error / 2));
  CHECK_THROWS_WITH(LayeredMedium<2>(grid, {MediumLayer<2>{1}}, {Horizon<2>{3}}), mentions("horizons"));
}

TEST_CASE("A log extended to 3D keeps each layer's marginal and both of its correlations") {
  std::vector<Layer> rows(12, FixedProperties{}.layer(0.5, 200));
  for (std::size_t i = 6; i < 12; ++i) rows[i].vs = 400;
  const LayeredModel model = fit_layers({rows, {.vs = 900, .density = 2200}}, {3}, {.theta = 1, .cov = 0.2});
  const Grid<3> grid{{.shape = {4, 3, 14}, .spacing = {4, 4, 0.5}, .origin = {0, 0, 0.25}}};
  const auto medium = extend_laterally(model, grid, {.theta = 8});
  constexpr Index draws = 1500;
  const std::vector<Index> sites{grid.site({0, 0, 5}), grid.site({0, 0, 4}), grid.site({1, 1, 5}),
                                 grid.site({0, 0, 6}), grid.site({0, 0, 0})};
  RunningStatistics values{5};
  RunningCovariance logs{5};
  for (Index number = 0; number < draws; ++number) {
    const Eigen::VectorXd vs = medium.realization(Seed{2}, number)(sites);
    values.add(vs);
    logs.add(vs.array().log().matrix());
  }
  const double error = 4 / std::sqrt(double{draws});
  CHECK_THAT(values.mean()[3], WithinRel(400, 0.2 * error));
  CHECK_THAT(values.deviation()[0], WithinRel(40, error));
  CHECK_THAT(logs.correlation()(0, 1), WithinAbs(std::exp(-1.0), error));
  CHECK_THAT(logs.correlation()(0, 2), WithinAbs(std::exp(-std::sqrt(2.0)), error));
  CHECK_THAT(logs.correlation()(0, 3), WithinAbs(0, error));
  // The first rows of two like layers would be equal, if the layers shared their seed.
  CHECK_THAT(logs.correlation()(3, 4), WithinAbs(0, error));
  CHECK(medium.realization(Seed{2}, 0)[grid.site({3, 2, 12})] == 900);
  CHECK(medium.covariance_error() < 1e-10);

  const Grid<2> upward{{.shape = {6, 12}, .spacing = {4, 0.5}, .origin = {0, -4}}};
  CHECK_THROWS_WITH(extend_laterally(model, upward, {.theta = 8}, Eole{}), mentions("log's depth"));

  const Grid<2> section{{.shape = {6, 6}, .spacing = {4, 0.5}, .origin = {0, 0.25}}};
  const double lost =
      extend_laterally(model, section, {.theta = 8}, Eole{.max_error = 0.3}).covariance_error();
  CHECK((lost > 0.1 && lost <= 0.3));
}

TEST_CASE("Each layer and horizon has a seed of its own, and relief is cut at four deviations") {
  const Grid<2> grid{{.shape = {2000, 2}, .spacing = {1, 100}, .origin = {0, 50}}};
  const Exponential white{CorrelationLength{0.01}};
  const LayeredMedium<2> medium{
      grid,
      {MediumLayer<2>{1}, MediumLayer<2>{2}, MediumLayer<2>{3}},
      {Horizon<2>{80}.with_relief(white, 1), Horizon<2>{120}.with_relief(white, 1)}};
  double furthest = 0;
  for (Index number = 0; number < 40; ++number) {
    const Eigen::ArrayXXd depths = medium.horizons(Seed{1}, number);
    CHECK_THAT(((depths.col(0) - 80) * (depths.col(1) - 120)).mean(), WithinAbs(0, 4.5 / std::sqrt(2000.0)));
    furthest = worse(furthest, (depths.col(0) - 80).abs().maxCoeff<Eigen::PropagateNaN>());
  }
  CHECK((furthest > 3.5 && furthest <= 4));  // uncut, five of these 80,000 would lie beyond
  static_assert(!std::is_reference_v<decltype(std::declval<LayeredMedium<2>>().grid())>);
}

TEST_CASE("A layer's trend holds its end value where relief takes the layer deeper") {
  std::vector<Layer> rows;
  for (const double vs : {110, 130, 150, 170, 190, 210, 230, 250})
    rows.push_back(FixedProperties{}.layer(1, vs));
  LayeredModel model = fit_stationary({rows, {.vs = 900, .density = 2200}}, {.detrend = Detrend::linear});
  model.layers[0].cov = 0;
  const Grid<2> grid{{.shape = {20, 14}, .spacing = {10, 1}, .origin = {0, 0.5}}};
  LateralVariation lateral{.theta = 8, .interface_deviation = 2, .interface_theta = 5};
  const auto fastest_soil = [&] {
    const Eigen::ArrayXd vs = extend_laterally(model, grid, lateral, Eole{}).realization(Seed{1}, 0);
    return (vs == 900).select(0, vs).maxCoeff<Eigen::PropagateNaN>();
  };
  CHECK_THAT(fastest_soil(), WithinRel(260, 1e-9));
  lateral.keep_trend = false;
  CHECK_THAT(fastest_soil(), WithinRel(180, 1e-9));
}

TEST_CASE("A layered medium refuses heights, and takes depths above the datum") {
  const auto medium = [](double top, const std::vector<double>& depths) {
    std::vector<MediumLayer<2>> layers{MediumLayer<2>{0}};
    std::vector<Horizon<2>> horizons;
    for (const double depth : depths) {
      horizons.emplace_back(depth);
      layers.emplace_back(static_cast<double>(layers.size()));
    }
    const Grid<2> grid{{.shape = {1, 30}, .spacing = {1, 1}, .origin = {0, top + 0.5}}};
    return LayeredMedium<2>{grid, layers, horizons}.realization(Seed{1}, 0).sum();
  };
  CHECK_THROWS_WITH(medium(-30, {-10}), mentions("upward"));
  CHECK_THROWS_WITH(medium(-25, {10}), mentions("upward"));
  CHECK_THROWS_WITH(medium(0, {-10}), mentions("upward"));
  CHECK_THROWS_WITH(medium(-130, {-110, -120}), mentions("upward"));
  CHECK(medium(-130, {-120, -110}) == 10 + 2 * 10);
  CHECK(medium(-5, {-2, 40}) == 27);
  CHECK(medium(0, {20, 10}) == 2 * 10);
}

}  // namespace velocity_layered_medium_test
