#include <cmath>
#include <string>
#include <vector>

#include <seisfield/fields/cholesky.hpp>
#include <seisfield/fields/random_field.hpp>
#include <seisfield/motion/correlation_estimate.hpp>

#include "support/catch.hpp"

namespace motion_correlation_estimate_test {

using namespace seisfield;
using test::mentions;
using test::WithinAbs;
using test::WithinRel;

struct Flatfile {
  Points<2> sites;
  std::vector<Index> events;
  Eigen::VectorXd residuals;
};

/// Total residuals with phi = 0.6 and tau = 0.4, at 60 stations within 200 km, a third of them in one city.
Flatfile synthetic(Index events, const CorrelationFit& truth, Seed seed) {
  constexpr Index size = 60;
  Flatfile data{.residuals = Eigen::VectorXd(events * size)};
  for (Index e = 0; e < events; ++e) {
    const RandomStream random{seed.derive(0), e};
    Points<2> stations;
    for (Index i = 0; i < size; ++i) {
      stations.emplace_back((i % 3 == 0 ? 20e3 : 200e3) *
                            Point<2>{random.uniform(2 * i), random.uniform(2 * i + 1)});
    }
    const Eigen::VectorXd within =
        discretize(RandomField{truth.kernel()}, stations, Cholesky{}).realization(seed, e);
    data.residuals.segment(e * size, size) = 0.6 * within.array() + 0.4 * random.normal(0);
    data.sites.insert(data.sites.end(), stations.begin(), stations.end());
    data.events.insert(data.events.end(), size, e);
  }
  return data;
}

CorrelationEstimate estimate(const Flatfile& data, const CorrelationOptions& options) {
  return estimate_correlation(data.sites, Events{data.events}, data.residuals, options);
}

TEST_CASE("correlations follow eqs. 1.6 and 1.8 on pairs worked by hand") {
  const Points<2> sites{{0.0, 0.0}, {3e3, 0.0}, {0.0, 0.0}, {9e3, 0.0}, {0.0, 0.0}, {1.0, 1.0}};
  const Events events{std::vector<std::string>{"a", "a", "b", "a", "b", "c"}};
  const Eigen::VectorXd total{{1.0, 2.0, -1.0, 6.0, -3.0, 9.0}};
  const SplitResiduals parts = split_residuals(events, total);
  CHECK(parts.between_event == Eigen::Vector3d{3, -2, 9});
  CHECK(parts.within_event == Eigen::VectorXd{{-2.0, -1.0, 1.0, 3.0, -1.0, 0.0}});

  const CorrelationEstimate found = estimate_correlation(sites, events, total, {.phi = 2, .tau = 1});
  REQUIRE(found.bins.size() == 2);  // differences 1 and 2 at 3 and 0 km; 5 and 4 at 9 and 6 km
  CHECK((found.bins[0].pairs == 2 && found.bins[0].distance == 1.5e3 && found.bins[1].distance == 7.5e3));
  CHECK_THAT(found.bins[0].within_event, WithinRel(1 - 2.5 / 8, 1e-14));
  CHECK_THAT(found.bins[1].total, WithinRel(1 - 20.5 / 10, 1e-14));
  CHECK_THAT(found.problem, mentions("too few bins"));
  CHECK_THROWS_WITH(estimate_correlation(sites, Events{std::vector{1, 2, 3, 4, 5, 6}}, total),
                    mentions("no event has two"));
}

TEST_CASE("exact correlations give back their alpha and beta") {
  const Eigen::ArrayXd km = Eigen::ArrayXd::LinSpaced(20, 2.5, 97.5);
  CHECK_THAT(fit_correlation(1e3 * km, (-0.143 * km.sqrt()).exp()).alpha, WithinRel(0.143, 1e-6));
  const CorrelationFit free = fit_correlation(1e3 * km, (-0.05 * km.pow(0.8)).exp(), std::nullopt);
  CHECK_THAT(free.alpha, WithinRel(0.05, 1e-5));
  CHECK_THAT(free.beta, WithinRel(0.8, 1e-5));
  CHECK_THROWS_AS(fit_correlation(1e3 * km, Eigen::VectorXd::Ones(20)), NumericalError);
}

TEST_CASE("many synthetic events give back the model and both deviations") {
  const Flatfile data = synthetic(600, {0.143, 0.5}, Seed{1});
  const CorrelationEstimate found = estimate(data, {.beta = std::nullopt, .bootstrap = 100});
  REQUIRE(found.intervals);
  const auto [alpha, beta, length] = *found.intervals;
  CHECK((alpha.low < 0.143 && 0.143 < alpha.high && alpha.high < 1.3 * alpha.low));
  CHECK((beta.low < 0.5 && 0.5 < beta.high && beta.high < 1.3 * beta.low));
  // The spread about the events' means is only 0.51 here.
  CHECK_THAT(estimate(data, {.bootstrap = 0}).phi, WithinAbs(0.6, 0.03));
  CHECK_THAT(estimate(data, {.phi = 0.6, .bootstrap = 0}).tau, WithinAbs(0.4, 0.06));
}

TEST_CASE("residuals whose event terms are already out keep their own variance") {
  Flatfile data = synthetic(20, {0.143, 0.5}, Seed{3});
  data.residuals = split_residuals(Events{data.events}, data.residuals).within_event;
  const CorrelationEstimate found = estimate(data, {.bootstrap = 0});
  CHECK_THAT(found.phi, WithinRel(data.residuals.norm() / std::sqrt(1200.0), 1e-12));
  CHECK(found.tau == 0);
}

TEST_CASE("bootstrap intervals of alpha cover the truth about as often as they claim") {
  constexpr int trials = 40;
  for (const std::optional<double> phi : {std::optional{0.6}, std::optional<double>{}}) {
    int covered = 0;
    for (int trial = 0; trial < trials; ++trial) {
      const CorrelationEstimate found =
          estimate(synthetic(20, {0.25, 0.5}, Seed{2}.derive(trial)), {.phi = phi, .bootstrap = 100});
      covered +=
          found.intervals && found.intervals->alpha.low < 0.25 && 0.25 < found.intervals->alpha.high ? 1 : 0;
    }
    CHECK(covered >= 33);  // at the 93% that 20 events give, fewer has a chance of 0.6%
  }
}

TEST_CASE("With few events, a bin's interval is as wide as Student's") {
  const Eigen::ArrayXd halves =
      0.2 * Eigen::ArrayXd::LinSpaced(6, 1, 13).sqrt();  // of each event's squared difference
  Flatfile data;
  data.residuals.resize(2 * halves.size());
  for (Index e = 0; e < halves.size(); ++e) {
    data.sites.insert(data.sites.end(), {{0.0, 0.0}, {1e3, 0.0}});
    data.events.insert(data.events.end(), 2, e);
    data.residuals.segment(2 * e, 2) << std::sqrt(halves[e] / 2), -std::sqrt(halves[e] / 2);
  }
  const ConfidenceInterval found =
      estimate(data, {.phi = 1, .bootstrap = 20'000, .confidence = 0.8}).bins[0].interval.value();
  const double t = 1.476, error = std::sqrt((halves - halves.mean()).square().sum() / (5 * 6));
  // Resampling alone would be 9% narrower; the quantiles of 20,000 draws err by 0.7%.
  CHECK_THAT(found.high - found.low, test::WithinRel(2 * t * error, 0.04));
}

}  // namespace motion_correlation_estimate_test
