#include <cmath>
#include <tuple>
#include <vector>

#include <seisfield/core/statistics.hpp>
#include <seisfield/velocity/toro.hpp>

#include "support/catch.hpp"

namespace velocity_toro_test {

using namespace seisfield;
using namespace seisfield::test;

constexpr Index draws = 20'000;
const double root_draws = std::sqrt(double{draws});
const Layer rock{.vs = 1200, .density = 2400, .damping = 0.005, .vp = 2400};

Profile uniform_soil(const std::vector<double>& thicknesses) {
  std::vector<Layer> layers;
  layers.reserve(thicknesses.size());
  for (const double thickness : thicknesses)
    layers.push_back(FixedProperties{.vp_over_vs = 3}.layer(thickness, 300));
  return {layers, rock};
}

/// Of ln(Vs / 300) in each layer, and last of the half-space's.
RunningCovariance log_covariance(const ToroSampler& sampler) {
  const Index size = sampler.realization(Seed{1}, 0).size();
  RunningCovariance covariance{size + 1};
  for (const Profile& profile : draw_profiles(sampler, Seed{1}, {.count = draws})) {
    Eigen::VectorXd logs(size + 1);
    for (Index i = 0; i < size; ++i) logs[i] = std::log(profile.layers()[i].vs / 300);
    logs[size] = std::log(profile.half_space().vs);
    covariance.add(logs);
  }
  return covariance;
}

TEST_CASE("Toro's sigma and adjacent-layer correlation follow his equations in every class") {
  struct Row {
    ToroClass site;
    double sigma, rho_0, delta, rho_200, b;
  };
  const std::vector<double> middles{1, 4, 13, 60, 200, 320};
  for (const Row& row :
       {Row{ToroClass::geomatrix_ab, .46, .96, 13.1, .96, .095},
        Row{ToroClass::geomatrix_cd, .38, .99, 8, 1, .16}, Row{ToroClass::usgs_ab, .35, .95, 4.2, 1, .138},
        Row{ToroClass::usgs_cd, .36, .99, 3.9, 1, .293}, Row{ToroClass::usgs_a, .36, .95, 3.4, .42, .063},
        Row{ToroClass::usgs_b, .27, .97, 3.8, 1, .293}, Row{ToroClass::usgs_c, .31, .99, 3.9, .98, .344},
        Row{ToroClass::usgs_d, .37, 0, 5, .5, .744}}) {
    const Eigen::MatrixXd c = log_covariance(ToroSampler{uniform_soil({2, 4, 14, 80, 200, 40}),
                                                         {.vary_layering = false, .site_class = row.site}})
                                  .covariance();
    for (Index i = 1; i < 6; ++i) {
      const double z = (middles[i] + middles[i - 1]) / 2, t = middles[i] - middles[i - 1];
      const double rho_d = z < 200 ? row.rho_200 * std::pow(z / 200, row.b) : row.rho_200;
      const double rho = (1 - rho_d) * row.rho_0 * std::exp(-t / row.delta) + rho_d;
      CHECK_THAT(std::sqrt(c(i, i)), WithinRel(row.sigma, 4 / std::sqrt(2.0) / root_draws));
      CHECK_THAT(c(i, i - 1) / std::sqrt(c(i, i) * c(i - 1, i - 1)),
                 WithinAbs(rho, 4 * (1 - rho * rho) / root_draws + 1e-9));
    }
  }
  CHECK((toro_class(751) == ToroClass::usgs_a && toro_class(750) == ToroClass::usgs_b &&
         toro_class(359) == ToroClass::usgs_c && toro_class(179) == ToroClass::usgs_d));
}

TEST_CASE("Toro's interfaces are a Poisson process of his rate") {
  const std::vector<double> bins{0, 5, 20, 60, 150};
  RunningStatistics counts{4};
  for (const Profile& profile : draw_profiles(ToroSampler{uniform_soil({150})}, Seed{2}, {.count = draws})) {
    const std::vector<double> edges = layer_edges(profile);
    Eigen::VectorXd count = Eigen::VectorXd::Zero(4);
    for (Index i = 1; i < profile.size(); ++i)
      count[std::upper_bound(bins.begin(), bins.end(), edges[i]) - bins.begin() - 1] += 1;
    counts.add(count);
  }
  for (Index i = 0; i < 4; ++i) {
    const double expected =
        1.98 / 0.11 * (std::pow(bins[i + 1] + 10.86, 0.11) - std::pow(bins[i] + 10.86, 0.11));
    CHECK_THAT(counts.mean()[i], WithinAbs(expected, 4 * std::sqrt(expected) / root_draws));
    CHECK_THAT(counts.variance()[i],
               WithinAbs(expected, 4 * std::sqrt(expected + 2 * expected * expected) / root_draws));
  }
  for (const double c2 : {0.0, 0.89, 1.0, 1.5}) {
    const ToroLayering layering{.c2 = c2};
    CHECK_THAT(layering.depth_of(layering.expected_interfaces(77)), WithinRel(77, 1e-12));
  }
}

TEST_CASE("Toro takes sigma by depth, a constant correlation, truncation and a random half-space") {
  const Profile base = uniform_soil({10, 30, 40});
  const RunningCovariance stewart =
      log_covariance(ToroSampler{base,
                                 {.vary_layering = false,
                                  .sigma = SigmaByDepth::stewart(),
                                  .correlation = ToroCorrelation::constant(0.577),
                                  .bedrock_sigma = 0.3}});
  const Eigen::Vector4d sigma{0.15, 0.15, 0.22, 0.3};
  for (Index i = 0; i < 4; ++i) {
    CHECK_THAT(std::sqrt(stewart.covariance()(i, i)), WithinRel(sigma[i], 3 / root_draws));
    CHECK_THAT(stewart.correlation()(0, i), WithinAbs(std::pow(0.577, i), 4 / root_draws));
  }

  const ToroSampler truncated{base, {.vary_layering = false, .sigma = SigmaByDepth{{0.39}}, .truncation = 1}};
  CHECK_THAT(truncated.deviation_kept(), WithinRel(0.53956, 1e-5));  // scipy.stats.truncnorm(-1, 1).std()
  CHECK_THAT(std::sqrt(log_covariance(truncated).covariance()(1, 1)),
             WithinRel(0.39 * 0.53956, 3 / root_draws));
  double farthest = 0;
  for (const Profile& profile : draw_profiles(truncated, Seed{3}, {.count = 2000}))
    farthest = worse(farthest, std::abs(std::log(profile.layers()[2].vs / 300)));
  CHECK((farthest < 0.39 && farthest > 0.38));
}

TEST_CASE("Toro's three parts switch apart") {
  const FixedProperties soil{.vp_over_vs = 3};
  const Profile base{{soil.layer(10, 200), soil.layer(30, 400)}, rock};
  CHECK(ToroSampler{base, {.vary_layering = false, .vary_velocity = false}}.realization(Seed{4}, 0) == base);

  const Profile all = ToroSampler{base}.realization(Seed{4}, 7);
  const Profile averaged =
      ToroSampler{base, {.vary_velocity = false, .median = ToroMedian::travel_time}}.realization(Seed{4}, 7);
  CHECK(layer_edges(all) == layer_edges(averaged));
  CHECK_THAT(travel_time(averaged), WithinRel(travel_time(base), 1e-12));
  CHECK_THAT(*all.layers()[0].vp / all.layers()[0].vs, WithinRel(3, 1e-12));
  CHECK(all == draw_profiles(ToroSampler{base}, Seed{4}, {.count = 1000}, OpenMp{2})[7]);

  RunningStatistics depths{2};
  const ToroSampler uniform{base, {.vary_layering = false, .bedrock_depth = BedrockDepth{5, 65}}};
  const ToroSampler lognormal{base, {.bedrock_depth = BedrockDepth{1, 1000, 0.2}}};
  for (Index i = 0; i < draws; ++i)
    depths.add(Eigen::Vector2d{uniform.realization(Seed{5}, i).depth(),
                               std::log(lognormal.realization(Seed{5}, i).depth())});
  CHECK_THAT(depths.mean()[0], WithinAbs(35, 4 * 17.4 / root_draws));
  CHECK_THAT(depths.deviation()[0], WithinRel(60 / std::sqrt(12.0), 3 / root_draws));
  CHECK_THAT(depths.mean()[1], WithinAbs(std::log(40), 4 * 0.2 / root_draws));
  CHECK_THAT(depths.deviation()[1], WithinRel(0.2, 3 / root_draws));
}

TEST_CASE("Toro refuses what has no meaning") {
  const auto make = [](const ToroOptions& options) { return ToroSampler{uniform_soil({30}), options}; };
  CHECK_THROWS_WITH(make({.sigma = SigmaByDepth{{0.1, 0.2}}}), mentions("sigma.values"));
  CHECK_THROWS_WITH(make({.correlation = ToroCorrelation::constant(1.2)}), mentions("1.2"));
  CHECK_THROWS_WITH(make({.bedrock_depth = BedrockDepth{40, 20}}), mentions("least must come first"));
  CHECK_THROWS_WITH(ToroSampler(Profile{{}, rock}), mentions("no layer"));
}

TEST_CASE("A site on the limit of a class is in the same class, however it is cut") {
  for (const auto& [vs, nehrp, usgs] : {std::tuple{180.0, SiteClass::d, ToroClass::usgs_c},
                                        {360.0, SiteClass::d, ToroClass::usgs_b},
                                        {760.0, SiteClass::c, ToroClass::usgs_a}}) {
    for (const double step : {40.0, 5.0, 2.0, 1.0, 0.1}) {
      const double found = vs30(resample({{FixedProperties{}.layer(40, vs)}, rock}, step));
      CHECK((nehrp_class(found) == nehrp && toro_class(found) == usgs));
    }
  }
}

TEST_CASE("A random layer has the material of the soil that gave it its Vs") {
  const Profile base{{{.thickness = 8, .vs = 150, .density = 1700, .material = 1},
                      {.thickness = 30, .vs = 1000, .density = 2200, .material = 2}},
                     rock};
  for (const Profile& drawn :
       draw_profiles(ToroSampler{base, {.vary_velocity = false}}, Seed{1}, {.count = 30})) {
    const Profile split = split_layers(drawn, {.frequency = 10});
    for (const Layer& layer : split.layers()) CHECK(layer.material == (layer.vs == 150 ? 1 : 2));
  }
}

}  // namespace velocity_toro_test
