#include <cmath>
#include <limits>
#include <type_traits>
#include <utility>

#include <seisfield/core/random.hpp>
#include <seisfield/io/sonic_curve.hpp>
#include <seisfield/velocity/depth_variograms.hpp>

#include "support/catch.hpp"
#include "support/field_data.hpp"

namespace velocity_fluctuation_profile_test {

using namespace seisfield;
using test::mentions;
using test::WithinAbs;
using test::WithinRel;

constexpr double gap = std::numeric_limits<double>::quiet_NaN();
const Eigen::VectorXd depth = Eigen::VectorXd::LinSpaced(4000, 500, 1499.75);

Eigen::VectorXd noisy_slowness(Index number = 0) {
  return 4e-4 * (0.05 * RandomStream{Seed{3}, number}.normals(depth.size())).array().exp();
}

TEST_CASE("without flattening, a fluctuation profile is the short median over the long one") {
  Eigen::VectorXd slowness = noisy_slowness();
  slowness.segment(1003, 40).setConstant(gap);
  const FluctuationProfile profile{depth, slowness, {.long_window = 100, .flatten = false}};
  REQUIRE_THAT(profile.step(), WithinRel(1.75, 1e-12));
  REQUIRE_THAT(profile.long_window(), WithinRel(57 * 1.75, 1e-12));
  const Eigen::VectorXd every = running_median(slowness.array().log().matrix(), 7);
  const Eigen::VectorXd smoothed = every(Eigen::seqN(3, 4000 / 7, 7));
  const Eigen::VectorXd expected = (smoothed - running_median(smoothed, 57)).segment(28, 4000 / 7 - 56);
  REQUIRE(profile.size() == expected.size());
  CHECK((profile.fluctuation().array().isNaN() == expected.array().isNaN()).all());
  CHECK(!((profile.fluctuation() - expected).array().abs() > 1e-13).any());
  CHECK_THAT(profile.depth()[0], WithinRel(depth[28 * 7 + 3], 1e-12));
}

TEST_CASE("a fluctuation profile does not depend on a smooth trend, on spikes or on the order of rows") {
  const auto wave = (depth.array() / 5).sin();
  const Eigen::VectorXd flat = 4e-4 * (0.05 * wave).exp();
  const FluctuationProfile plain{depth, flat};
  Eigen::VectorXd rough = flat.array() * 3000 / (1000 + 50 * depth.array().sqrt());
  for (Index i = 5; i < rough.size(); i += 97) rough[i] *= 3;
  rough[2000] = 1e-6;
  const FluctuationProfile found{depth.reverse(), rough.reverse()};
  CHECK(found.log().unphysical == 1);
  // A spike moves a median by one sample, over which the wave changes by 0.0025.
  CHECK((found.fluctuation() - plain.fluctuation()).cwiseAbs().maxCoeff<Eigen::PropagateNaN>() < 0.004);
  CHECK_THAT(found.depth()[0], WithinRel(500.75, 1e-12));
  CHECK_THAT(found.trend()[300] * (1000 + 50 * std::sqrt(found.depth()[300])), WithinRel(1.2, 0.01));
}

TEST_CASE("depths that a file has rounded, and rows that it lacks, leave a log on its own spacing") {
  Eigen::VectorXd rounded(3000);
  for (Index i = 0; i < 3000; ++i)
    rounded[i] = std::round(15.24 * static_cast<double>(i < 900 ? i : i + 50)) / 100;
  const RegularLog log = FluctuationProfile{rounded, noisy_slowness().head(3000)}.log();
  CHECK_THAT(log.spacing, WithinRel(0.1524, 1e-4));
  CHECK(log.slowness.array().isNaN().count() == 50);
  CHECK(log.crowded == 0);
}

TEST_CASE("a log is known again in another unit, and a temporary profile gives values") {
  const FluctuationProfile profile{depth, noisy_slowness()};
  CHECK(is_same_log(profile, {depth, noisy_slowness() / 0.3048}));
  CHECK(!is_same_log(profile, {depth, noisy_slowness(1)}));
  static_assert(!std::is_reference_v<decltype(std::declval<FluctuationProfile>().log())>);
  static_assert(!std::is_reference_v<decltype(std::declval<FluctuationProfile>().fluctuation())>);
  static_assert(!std::is_reference_v<decltype(std::declval<SeriesVariogram>().lags())>);
}

TEST_CASE("a log counts the samples that it drops for their place, and says how far it moves others") {
  Eigen::VectorXd uneven = depth;
  uneven[10] = depth[9];
  uneven[20] += 0.1;
  const RegularLog log = FluctuationProfile{uneven, noisy_slowness()}.log();
  CHECK(log.crowded == 1);
  CHECK_THAT(log.largest_shift, WithinAbs(0.1, 1e-9));
}

TEST_CASE("a log that cannot give a fluctuation profile is refused with the cause") {
  const Eigen::VectorXd slowness = noisy_slowness();
  CHECK_THROWS_WITH(FluctuationProfile(depth.head(200), slowness.head(200)), mentions("too short"));
  CHECK_THROWS_WITH(FluctuationProfile(depth, 1e6 * slowness), mentions("check the unit"));
  CHECK_THROWS_WITH(FluctuationProfile(depth, Eigen::VectorXd::Constant(4000, 3e-4)), mentions("fluctuate"));
  Eigen::VectorXd other = depth;
  other.tail(2000) = depth.head(2000).array() + 0.1;
  CHECK_THROWS_WITH(FluctuationProfile(other, slowness), mentions("each well"));
  other = depth;
  other[3999] = 1e12;
  CHECK_THROWS_WITH(FluctuationProfile(other, slowness), mentions("10^7 steps"));
}

TEST_CASE("the trend of a real log jumps where its slowness falls from 480 to 300 us/m", "[data]") {
  const SonicCurve log = read_sonic_curve(test::data_file("data/logs/7264_l0701_1971_comp.las"));
  const std::vector<double> boundaries = FluctuationProfile{log.depth, log.slowness}.boundaries();
  REQUIRE(boundaries.size() == 1);
  CHECK_THAT(boundaries[0], WithinAbs(1335, 15));
}

TEST_CASE("variograms by depth give each window its own variance") {
  std::vector<FluctuationProfile> profiles;
  for (Index i = 0; i < 4; ++i) {
    Eigen::VectorXd slowness = noisy_slowness(i);
    slowness.tail(2000) = slowness.tail(2000).cwiseAbs2() / 4e-4;  // twice the deviation
    profiles.emplace_back(depth, slowness, LogFilters{.short_window = 0});
  }
  const auto stacks = variograms_by_depth(profiles);
  REQUIRE(stacks.size() == 2);
  CHECK(stacks[1].top == 1000);
  CHECK(stacks[1].logs == 4);
  // 8,000 values fix a variance to 2%.
  CHECK_THAT((stacks[0].semivariances.array() / 0.0025 - 1).abs().maxCoeff<Eigen::PropagateNaN>(),
             WithinAbs(0, 0.07));
  CHECK_THAT((stacks[1].semivariances.array() / 0.01 - 1).abs().maxCoeff<Eigen::PropagateNaN>(),
             WithinAbs(0, 0.07));
  CHECK_THROWS_WITH(variograms_by_depth(profiles, 1), mentions("at least 16 times"));
}

}  // namespace velocity_fluctuation_profile_test
