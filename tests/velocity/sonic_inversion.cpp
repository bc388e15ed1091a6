#include <array>
#include <cmath>
#include <limits>
#include <optional>
#include <vector>

#include <seisfield/fields/circulant.hpp>
#include <seisfield/kernels/band_limited.hpp>
#include <seisfield/kernels/von_karman.hpp>
#include <seisfield/velocity/relative_variograms.hpp>
#include <seisfield/velocity/sonic_inversion.hpp>

#include "support/catch.hpp"

namespace velocity_sonic_inversion_test {

using namespace seisfield;
using test::mentions;
using test::WithinAbs;
using test::WithinRel;

/// Logs by circulant embedding of the kernel. The inversion makes its own from the spectrum.
template <class Kernel>
Eigen::MatrixXd unit_logs(const Kernel& kernel, Index size, double spacing, Index count) {
  Eigen::MatrixXd logs(size, count);
  Circulant{.max_error = 1e-4}.discretize(kernel, Grid<1>{{{size}, {spacing}}}).draw(Seed{21}, 0, logs);
  return logs;
}

/// On a velocity that grows as the root of depth.
std::vector<FluctuationProfile> profiles_of(const Eigen::MatrixXd& logs, double spacing, double sigma,
                                            const LogFilters& filters = {}) {
  const Eigen::ArrayXd depth =
      Eigen::ArrayXd::LinSpaced(logs.rows(), 200, 200 + spacing * static_cast<double>(logs.rows() - 1));
  std::vector<FluctuationProfile> profiles;
  for (Index i = 0; i < logs.cols(); ++i) {
    const Eigen::VectorXd slowness = (1 + sigma * logs.col(i).array()) / (1200 + 45 * depth.sqrt());
    profiles.emplace_back(depth.matrix(), slowness, filters);
  }
  return profiles;
}

const SonicSearchOptions coarse{
    .hurst = {0, 0.4, 81, 5}, .length = {8, 250, 48, 4}, .synthetics = 120, .resamples = 100};

void check_recovery(const VonKarmanParameters& found, const VonKarmanParameters& truth) {
  CHECK_THAT(found.hurst, WithinAbs(truth.hurst, 0.02));
  CHECK_THAT(found.length, WithinAbs(truth.length, 0.25 * truth.length));
  CHECK_THAT(found.sigma, WithinAbs(truth.sigma, 0.1 * truth.sigma));
}

TEST_CASE("synthetic logs have the covariance of the point-sampled and the band-limited kernel") {
  const RealFft<> fft{4096};
  const auto covariance = [&](double hurst, double length, Index span) -> Eigen::VectorXd {
    Eigen::VectorXd power =
        detail::log_amplitudes(4096, hurst, length, span).cast<double>().cwiseAbs2() / 2048;
    power[0] /= 2;
    power[2048] /= 2;
    return fft.inverse(power.cast<std::complex<double>>());
  };
  for (const double hurst : {0.01, 0.064, 0.3, 1.0}) {
    for (const double length : {0.3, 4.0, 200.0}) {
      const VonKarman point{CorrelationLength{length}, hurst};
      const BandLimitedVonKarman<1> cut{{{{{length}}}, hurst, {1}}};
      const auto at = [&](Index lag) {
        return cut.covariance(Point<1>{0.0}, Point<1>{static_cast<double>(lag)});
      };
      const auto paired = [&](Index lag) { return at(lag - 1) + 2 * at(lag) + at(lag + 1); };
      const std::array found{covariance(hurst, length, 0), covariance(hurst, length, 1),
                             covariance(hurst, length, 2)};
      for (const Index lag : {0, 1, 2, 7, 300}) {
        CAPTURE(hurst, length, lag);
        CHECK_THAT(found[0][lag], WithinAbs(point.covariance(static_cast<double>(lag)), 2e-5));
        CHECK_THAT(found[1][lag], WithinAbs(at(lag), 2e-5));
        CHECK_THAT(found[2][lag], WithinAbs(paired(lag) / paired(0), 2e-5));
      }
    }
  }
  CHECK_THAT(covariance(0, 50, 0)[1], WithinAbs(0, 1e-6));
}

TEST_CASE("the span of the tool is found from a log, through spikes") {
  const Index size = 8000;
  const Eigen::MatrixXd fine = unit_logs(BandLimitedVonKarman<1>{{{{{20}}}, 0.1, {0.15}}}, size + 3, 0.15, 1);
  Eigen::MatrixXd logs(size, 3);
  logs << unit_logs(VonKarman{CorrelationLength{20}, 0.1}, size, 0.15, 1), fine.topRows(size),
      (fine.topRows(size) + fine.middleRows(1, size) + fine.middleRows(2, size) + fine.bottomRows(size)) / 4;
  for (Index i = 0; i < size; i += 131) logs.row(i).setConstant(20);
  const auto profiles = profiles_of(logs, 0.15, 0.05);
  for (const auto& [log, span] : {std::array<Index, 2>{0, 0}, {1, 1}, {2, 4}})
    CHECK(detail::tool_spans({profiles[log]}, {})[0] == span);
  CHECK(detail::tool_spans({profiles[0], profiles[0], profiles[0], profiles[2]}, {})[3] == 4);
  CHECK(detail::tool_spans(profiles, 0.61) == std::vector<Index>{4, 4, 4});

  // Each of these is too short to tell.
  const auto short_logs = unit_logs(BandLimitedVonKarman<1>{{{{{50}}}, 0.1, {2}}}, 1500, 2, 20);
  CHECK(detail::tool_spans(profiles_of(short_logs, 2, 0.05), {}) == std::vector<Index>(20, 1));
}

TEST_CASE("35 logs of 3,000 m give back their exponent, length and sigma") {
  for (const VonKarmanParameters truth : {VonKarmanParameters{0.064, 54, 0.05}, {0.2, 25, 0.05}}) {
    const auto logs = unit_logs(VonKarman{CorrelationLength{truth.length}, truth.hurst}, 6000, 0.5, 35);
    const SonicInversion result = invert_sonic_logs(profiles_of(logs, 0.5, truth.sigma), coarse, Seed{1});
    check_recovery(result.estimate, truth);
    CHECK(result.disagreement < 1.7);  // 68 degrees of freedom: 1 +- 0.17
    CHECK(result.interpolation_error < 0.05);
    CHECK(result.interval->low.length < result.estimate.length);
    CHECK(result.interval->high.length > result.estimate.length);

    // Each log's 95% region holds the truth: 33 +- 1.3 of 35.
    Index row = 0;
    Index column = 0;
    (result.hurst.array() - truth.hurst).abs().minCoeff(&row);
    (result.length.array() - truth.length).abs().minCoeff(&column);
    CHECK(result.acceptance(row, column) > 28.5 / 35);
    CHECK(result.acceptance(80, 47) == 0);
    // The joint range is closed, and about as wide as resampling finds: 2.45 deviations against 1.96.
    const AcceptedRanges joint = result.ranges.value();
    CHECK(!joint.is_open());
    CHECK((joint.length.low <= truth.length && truth.length <= joint.length.high));
    CHECK_THAT(joint.length.high - joint.length.low,
               WithinRel(1.25 * (result.interval->high.length - result.interval->low.length), 0.5));
    // The bootstrap interval of a mean is about 1.96 standard errors to each side.
    CHECK_THAT(result.mean->high.hurst - result.mean->low.hurst,
               WithinRel(3.92 * result.deviation->value.hurst / std::sqrt(35), 0.3));
  }
}

TEST_CASE("a jump in the trend is found, and no fluctuation is taken for one") {
  for (const auto& [hurst, length] : {std::pair{0.064, 54.0}, {0.5, 10.0}, {0.5, 300.0}}) {
    Eigen::MatrixXd logs = unit_logs(VonKarman{CorrelationLength{length}, hurst}, 2000, 1, 20);
    for (const auto& profile : profiles_of(logs, 1, 0.03)) CHECK(profile.boundaries().empty());
    const auto plain = profiles_of(logs, 1, 0.001, {.boundaries = std::vector{-5.0, 899.5}});
    logs.bottomRows(1300).array() -= 12;
    const auto jumping = profiles_of(logs, 1, 0.001);
    for (Index i = 0; i < 20; ++i) {
      REQUIRE(jumping[i].boundaries() == std::vector{899.5});
      // The logarithm scales what lies below the jump by 1.2%.
      CHECK((jumping[i].fluctuation() - plain[i].fluctuation()).norm() <
            0.02 * plain[i].fluctuation().norm());
    }
  }
}

TEST_CASE("band-limited logs with gaps and a jump give back their parameters") {
  Eigen::MatrixXd logs = unit_logs(BandLimitedVonKarman<1>{{{{{30}}}, 0.05, {0.5}}}, 6000, 0.5, 35);
  for (Index i = 100; i < 5900; i += 290)
    logs.middleRows(i, 1 + i % 97).setConstant(std::numeric_limits<double>::quiet_NaN());
  logs.bottomRows(2550).array() = 0.7 * logs.bottomRows(2550).array() - 10;  // slowness falls by 30%
  check_recovery(invert_sonic_logs(profiles_of(logs, 0.5, 0.03), coarse, Seed{1}).estimate, {0.05, 30, 0.03});
}

TEST_CASE("the paper's misfit is the mean squared residual over the synthetics") {
  const auto profiles = profiles_of(unit_logs(VonKarman{CorrelationLength{20}, 0.2}, 400, 1, 201), 1, 0.01);
  const SonicSearchOptions search{.hurst = {0.2, 0.2},
                                  .length = {20, 20},
                                  .synthetics = 200,
                                  .misfit = SonicMisfit::savran_olsen,
                                  .tool_span = 0};
  const SonicLogFit fit = invert_sonic_logs({profiles[200]}, search, Seed{4}).logs[0];
  const auto relative = [&](const FluctuationProfile& profile) -> Eigen::ArrayXd {
    const Eigen::ArrayXd values = profile.fluctuation();
    return series_variogram(values.matrix(), {.spacing = 1, .max_lag = fit.variogram.lags.maxCoeff()},
                            MovingWindow{})
               .semivariances /
           (values - values.mean()).square().mean();
  };
  Eigen::ArrayXd residuals(200);
  for (Index i = 0; i < 200; ++i)
    residuals[i] = (relative(profiles[i]) - relative(profiles[200])).square().mean();
  const double error = std::sqrt(2 * (residuals - residuals.mean()).square().mean() / 200);
  CHECK_THAT(fit.misfit(0, 0), WithinAbs(residuals.mean(), 4 * error));
  CHECK(4 * error < 0.6 * residuals.mean());
}

TEST_CASE("the accepted range is open where it meets an edge of the search that could be moved") {
  const auto profiles = profiles_of(unit_logs(VonKarman{CorrelationLength{8}, 0.2}, 3000, 1, 1), 1, 0.05);
  const auto invert = [&](SearchAxis hurst, SearchAxis length) {
    return invert_sonic_logs(profiles, {.hurst = hurst, .length = length, .synthetics = 60, .tool_span = 0},
                             Seed{3});
  };
  const auto ends = [](const SonicInversion& result) {
    const auto [hurst, length, sigma] = result.ranges.value();
    return std::array{hurst.open_below, hurst.open_above, length.open_below, length.open_above};
  };
  const SonicInversion wide = invert({0, 0.5, 51, 5}, {2, 60, 60, 4});
  CHECK(ends(wide) == std::array{false, false, false, false});
  const auto [hurst, length, sigma] = wide.ranges.value();
  CHECK((hurst.low < 0.2 && 0.2 < hurst.high && length.low < 8 && 8 < length.high));
  CHECK((sigma.low < 0.05 && 0.05 < sigma.high));
  const Eigen::ArrayX<bool> columns = wide.logs[0].accepted.colwise().any();
  CHECK(length.high == columns.select(wide.length.array(), 0).maxCoeff());
  CHECK(ends(invert({0.3, 0.5, 9, 2}, {8, 8})) == std::array{true, false, false, false});
  CHECK(ends(invert({0, 0.02, 2, 2}, {8, 8})) == std::array{false, true, false, false});
  CHECK(ends(invert({0.2, 0.2}, {20, 60, 9, 2})) == std::array{false, false, true, false});
  CHECK(ends(invert({0.2, 0.2}, {2, 4, 9, 2})) == std::array{false, false, false, true});

  const auto [lags, values] = relative_variograms(wide);
  const SonicLogFit& fit = wide.logs[0];
  // Lags 1 and 2 m are the log's own, and the second of the common lags lies between them.
  CHECK_THAT(
      values(1, 0) * fit.variance,
      WithinRel(std::lerp(fit.variogram.semivariances[0], fit.variogram.semivariances[1], std::log2(lags[1])),
                1e-12));
  CHECK(relative_variograms(wide, wide.estimate).values.isApprox(values, 0.1));
  CHECK(!relative_variograms(wide, VonKarmanParameters{0.5, 60}).values.isApprox(values, 0.1));
}

TEST_CASE("a log's fit has its level, and synthetics with its own gaps") {
  Eigen::MatrixXd logs = unit_logs(VonKarman{CorrelationLength{10}, 0.1}, 3000, 1, 3);
  logs.col(2).segment(700, 300).setConstant(std::numeric_limits<double>::quiet_NaN());
  const SonicSearchOptions fixed{
      .hurst = {0.1, 0.1}, .length = {10, 10}, .synthetics = 60, .resamples = 40, .tool_span = 0};
  const SonicInversion result = invert_sonic_logs(profiles_of(logs, 1, 0.05), fixed, Seed{5});
  CHECK(result.logs[0].synthetics == result.logs[1].synthetics);
  CHECK(result.logs[0].synthetics != result.logs[2].synthetics);
  for (const SonicLogFit& fit : result.logs) CHECK(fit.fitted.isApprox(fit.variogram.semivariances, 0.1));
}

TEST_CASE("a sonic inversion is the same on any threads, and sees logs that disagree") {
  Eigen::MatrixXd logs(1000, 2);
  logs << unit_logs(VonKarman{CorrelationLength{30}, 0.03}, 1000, 1, 1),
      unit_logs(VonKarman{CorrelationLength{30}, 0.35}, 1000, 1, 1);
  const auto profiles = profiles_of(logs, 1, 0.05);
  SonicSearchOptions search{.hurst = {0, 0.4, 41, 4}, .length = {30, 30}, .synthetics = 40, .resamples = 40};
  const SonicInversion result = invert_sonic_logs(profiles, search, Seed{8});
  CHECK(result.disagreement > 5);
  // Two logs would give a narrower range than one, if they agreed.
  const auto width = [](const std::optional<AcceptedRanges>& of) {
    return of.value().hurst.high - of.value().hurst.low;
  };
  CHECK(width(result.ranges) > 2 * width(result.logs[0].ranges));
  CHECK((invert_sonic_logs(profiles, search, Seed{8}, OpenMp{3}).logs[1].misfit == result.logs[1].misfit));
  CHECK_THROWS_WITH(result.logs[0].relative_synthetic(0.5, 30), mentions("hurst"));
  CHECK_THROWS_WITH(invert_sonic_logs({}, search, Seed{8}), mentions("number of logs"));
  search.length = {0.001, 30, 10, 3};
  CHECK_THROWS_WITH(invert_sonic_logs(profiles, search, Seed{8}), mentions("1 m apart"));
}

}  // namespace velocity_sonic_inversion_test
