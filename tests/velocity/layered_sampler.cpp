#include <algorithm>
#include <cmath>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include <seisfield/core/normal_distribution.hpp>
#include <seisfield/core/statistics.hpp>
#include <seisfield/fields/cholesky.hpp>
#include <seisfield/kernels/elementary.hpp>
#include <seisfield/velocity/layered_sampler.hpp>

#include "support/catch.hpp"

namespace velocity_layered_sampler_test {

using namespace seisfield;
using namespace seisfield::test;

const Layer rock{.vs = 1000, .density = 2500, .damping = 0.005};
const RandomField clay{Exponential{ScaleOfFluctuation{2.0}}, LogNormal{{.mean = 200, .cov = 0.2}}};

struct Uniform {
  double low, high;
  [[nodiscard]] double from_normal(double z) const { return std::lerp(low, high, normal_cdf(z)); }
};

TEST_CASE("Layers assembled by hand keep their own marginal and kernel, and are independent") {
  const RandomField sand{Exponential{CorrelationLength{4.0}}, Uniform{300, 420}};
  const LayeredSampler sampler{
      {RandomLayer{Layer{3, 150, 1700, 0.03}},
       RandomLayer{clay, {.thickness = 2, .properties = {.vp_over_vs = 4.2}}, Eole{.max_error = 0}},
       RandomLayer{sand,
                   {.thickness = 4, .step = 2, .trend_from_top = [](double z) { return 1 + z / 10; }},
                   Cholesky{}}},
      rock};
  REQUIRE((sampler.size() == 7 && sampler.normal_count() == 6));
  constexpr Index draws = 20'000;
  const double error = 4 / std::sqrt(double{draws});
  RunningStatistics values{6};
  RunningCovariance logs{6};
  for (const Profile& profile : draw_profiles(sampler, Seed{1}, {.count = draws})) {
    const Eigen::VectorXd vs = velocities_at(profile, Eigen::VectorXd{{3.2, 3.7, 4.2, 4.7, 6, 8}});
    values.add(vs);
    logs.add(vs.array().log().matrix());
  }
  CHECK_THAT(values.mean()[0], WithinRel(200, 0.2 * error));
  CHECK_THAT(values.deviation()[0], WithinRel(40, error));
  CHECK_THAT(values.mean()[5], WithinRel(1.3 * 360, 0.1 * error));
  CHECK((values.min()[4] > 1.1 * 300 && values.max()[4] < 1.1 * 420));
  CHECK_THAT(logs.correlation()(0, 2), WithinAbs(std::exp(-1.0), error));
  CHECK_THAT(logs.correlation()(3, 4), WithinAbs(0, error));

  const Profile one = sampler.realization(Seed{1}, 7);
  CHECK((one.layers()[0] == Layer{3, 150, 1700, 0.03} && one.half_space() == rock && one.depth() == 9));
  CHECK_THAT(*one.layers()[1].vp, WithinRel(4.2 * one.layers()[1].vs, 1e-14));
  CHECK(one == draw_profiles(sampler, Seed{1}, {.count = 1000}, OpenMp{2})[7]);
  CHECK(one == sampler.from_normals(RandomStream{Seed{1}, 7}.normals(6)));

  const WithRule ruled{sampler, [](Layer& layer, double depth) { layer.density = 1600 + 10 * depth; }};
  CHECK(ruled.realization(Seed{1}, 7).layers().back().density == 1680);
}

TEST_CASE("A kept travel time is exact, and takes the layer's average out of the variance") {
  const LayeredSampler sampler{
      {RandomLayer{clay, {.thickness = 10, .travel_time = 0.05}, Eole{.max_error = 0}}}, rock};
  constexpr Index draws = 5000;
  RunningStatistics logs{20};
  double worst = 0;
  for (const Profile& profile : draw_profiles(sampler, Seed{2}, {.count = draws})) {
    worst = worse(worst, std::abs(travel_time(profile) - 0.05));
    logs.add(velocities_at(profile, Eigen::VectorXd::LinSpaced(20, 0.25, 9.75)).array().log().matrix());
  }
  CHECK(worst < 1e-15);
  const double variance_function =
      2 * (10 - 1 + std::exp(-10.0)) / 100;  // Vanmarcke's, for 10 m and theta = 2 m
  CHECK_THAT(logs.variance().mean(), WithinRel(std::log(1.04) * (1 - variance_function), 0.03));
}

/// Its length grows with depth: the correlation is exp(-|ln z1 - ln z2|).
struct Lengthening {
  [[nodiscard]] static double covariance(const Point<1>& p, const Point<1>& q) {
    return std::min(p[0], q[0]) / std::max(p[0], q[0]);
  }
};

TEST_CASE("A layer's kernel sees depths below its top, or true ones if it is told where that lies") {
  const auto correlation = [](std::optional<double> top) {
    const RandomField field{Lengthening{}, Normal{{.mean = 300, .deviation = 1}}};
    const LayeredSampler sampler{{RandomLayer{Layer{20, 150, 1800}},
                                  RandomLayer{field, {.thickness = 10, .step = 5, .top = top}, Cholesky{}}},
                                 rock};
    double sum = 0;
    for (Index k = 0; k < 2; ++k) {
      const Profile profile = sampler.from_normals(Eigen::Vector2d::Unit(k));
      sum += (profile.layers()[1].vs - 300) * (profile.layers()[2].vs - 300);
    }
    return sum;
  };
  CHECK_THAT(correlation({}), WithinRel(2.5 / 7.5, 1e-9));
  CHECK_THAT(correlation(20), WithinRel(22.5 / 27.5, 1e-9));
  CHECK_THROWS_WITH(correlation(30), mentions("20 m thick"));
  static_assert(!std::is_reference_v<decltype(std::declval<LayeredSampler>().layers())>);
}

TEST_CASE("A layer refuses a velocity or a layout without meaning") {
  const RandomField wide{Exponential{CorrelationLength{1.0}}, Normal{{.mean = 1, .deviation = 100}}};
  const LayeredSampler sampler{{RandomLayer{wide, {.thickness = 20}}}, rock};
  CHECK_THROWS_WITH(sampler.realization(Seed{1}, 0), mentions("LogNormal"));
  CHECK_THROWS_WITH(RandomLayer(clay, {.thickness = 0}), mentions("thickness is 0"));
  CHECK_THROWS_WITH(RandomLayer(clay, {.thickness = 9, .step = 1e-12}), mentions("cells"));
  CHECK_THROWS_WITH(draw_profiles(LayeredSampler{{RandomLayer{clay, {.thickness = 9}}}, rock}, Seed{1},
                                  {.count = 1'000'000'000'000}),
                    mentions("GB"));
}

TEST_CASE("Resampling keeps travel time and mass") {
  const Profile log{{{1, 100, 1500, 0.04, 400}, {0.3, 300, 2000, 0.02, 900}, {2.7, 200, 1800, 0.01, 800}},
                    rock};
  const Profile even = resample(log, 0.9);
  REQUIRE(even.size() == 4);
  for (const double depth : {1.0, 2.0, 4.0})
    CHECK_THAT(travel_time(even, depth), WithinRel(travel_time(log, depth), 1e-14));
  CHECK_THAT(even.layers()[1].density, WithinRel(0.3 * 2000 + 0.7 * 1800, 1e-14));
  CHECK_THAT(*even.layers()[1].vp, WithinRel(1 / (0.3 / 900 + 0.7 / 800), 1e-14));
  CHECK_THROWS_WITH(merge_layers(log, std::vector{2.0, 1.0}), mentions("downward"));
  CHECK_THROWS_WITH(merge_layers(log, std::vector{5.0}), mentions("from 0 to 4 m"));
}

}  // namespace velocity_layered_sampler_test
