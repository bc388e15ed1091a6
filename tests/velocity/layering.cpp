#include <cmath>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include <seisfield/io/velocity_log.hpp>
#include <seisfield/soil/typical_properties.hpp>
#include <seisfield/velocity/convergence.hpp>
#include <seisfield/velocity/ensemble_scores.hpp>
#include <seisfield/velocity/layering.hpp>
#include <seisfield/velocity/toro.hpp>

#include "support/catch.hpp"
#include "support/field_data.hpp"

namespace velocity_layering_test {

using namespace seisfield;
using namespace seisfield::test;

static_assert(!std::is_reference_v<decltype(std::declval<ToroSampler>().options())>);

/// From the thickness and Vs of each row.
Profile log_of(const std::vector<std::pair<double, double>>& rows, double rock = 1500) {
  const FixedProperties soil{.vp_over_vs = 3};
  std::vector<Layer> layers;
  layers.reserve(rows.size());
  for (const auto& [thickness, vs] : rows) layers.push_back(soil.layer(thickness, vs));
  return {layers, soil.layer(0, rock)};
}

void check_default_profiles(const Profile& log, const Layering& found) {
  const LayeredModel model = fit_layers(log, found.interfaces, {.single_row_cov = found.single_row_cov});
  const std::vector<Profile> profiles = draw_profiles(discretize(model), Seed{1}, {.count = 200});
  CHECK(found.keeps_log);
  CHECK(transfer_scores(log, profiles, {.frequencies = Eigen::Vector2d{1, 2}}).pearson_r.mean() >= 0.85);
  CHECK_THAT(ensemble_bias(log, profiles).vs30.mean, WithinAbs(1, 0.05));
  CHECK(ensemble_bias(log, profiles).travel_time.error > 1e-4);
}

TEST_CASE("Layers that lose a coarse log give way to its rows, unless their number is given") {
  const Profile log =
      log_of({{4, 80}, {3, 120}, {6, 300}, {8, 480}, {5, 650}, {4, 850}, {6, 1000}, {10, 1100}});
  const Layering found = find_layering(log);
  CHECK(found.interfaces == std::vector<double>{4, 7, 13, 21, 26, 30, 36});
  CHECK((found.by_rows && found.single_row_cov == 0.1));
  check_default_profiles(log, found);
  // Without a target for r, Vs30 alone must fail the check.
  for (const LayeringOptions& options : {LayeringOptions{.max_layers = 1}, {.target_r = 0}}) {
    const Layering one = find_layering(log, options);
    CHECK((one.interfaces.empty() && !one.keeps_log && one.trial_vs30 > 1.5 * vs30(log)));
  }
}

TEST_CASE("Thinner layers with a measured CoV come before an assumed one") {
  const Profile log =
      log_of({{2, 100}, {2, 104}, {2, 98}, {2, 400}, {2, 390}, {2, 412}, {2, 200}, {2, 207}, {2, 196}});
  const Layering found = find_layering(log);
  CHECK(found.interfaces == std::vector<double>{6, 12});
  CHECK_FALSE(found.by_rows);
}

TEST_CASE("A shallow log gets less scatter where the usual would lose its resonances") {
  const Profile log = log_of({{0.7, 150}, {1, 200}, {1.2, 260}});
  const Layering found = find_layering(log);
  CHECK((found.single_row_cov < 0.1 && found.single_row_cov > 0));
  check_default_profiles(log, found);
}

TEST_CASE("A thick row varies, and so does one that is written as many equal rows") {
  std::vector<std::pair<double, double>> rows(6, {1, 200});
  rows.insert(rows.end(), {{1, 270}, {1, 300}, {1, 330}, {12, 500}});
  const LayeredModel model = fit_layers(log_of(rows), {6});
  const SigmaByDepth sigma = sigma_by_depth(model);
  CHECK(sigma.interfaces == std::vector<double>{6, 9});
  for (const double value : sigma.values) CHECK_THAT(value, WithinRel(std::sqrt(std::log(1.01)), 1e-12));
  CHECK((model.layers[0].has_one_value && !model.layers[1].has_one_value && model.layers[2].has_one_value));

  const LayeredSampler sampler =
      discretize(fit_layers(log_of(rows), {6}, {.single_row_cov = 0.2}), {.eole = {.max_error = 0}});
  const Eigen::VectorXd cov = realized_cov(sampler, draw_profiles(sampler, Seed{1}, {.count = 1000}));
  CHECK(cov.isApprox(Eigen::Vector3d{0.2, 0.1, 0.2}, 0.05));
}

TEST_CASE("An ensemble's summaries follow their definitions") {
  // A uniform layer resonates at odd multiples of Vs / 4 H.
  const std::vector<Profile> sites{log_of({{30, 240}}), log_of({{30, 288}})};
  const DispersionTarget target = dispersion_target(sites[0]);
  CHECK((target.frequencies.size() == 40 && std::abs(target.frequencies[0] - 1) < 1e-12));
  const EnsembleScores scores = ensemble_scores(sites[0], sites, target);
  CHECK_THAT(*scores.vs30.mean, WithinRel(264, 1e-13));
  CHECK_THAT(*scores.vs30.cov, WithinRel(48 / std::sqrt(2.0) / 264, 1e-13));
  CHECK_THAT(*scores.peaks[0].mean, WithinRel(2.2, 0.01));
  CHECK_THAT(*scores.peaks[3].values[1],
             WithinRel(12, 0.01));  // its third is nearest to 14 Hz, not its fourth
  CHECK((*scores.misfit.values[0] < 1e-5 && *scores.misfit.values[1] > 0.1));
  CHECK(*scores.largest_velocity_cov > 1.5 * *scores.dispersion->cov.back());
  CHECK_FALSE(ensemble_scores(sites[0], sites).misfit.mean);

  const MeanRatio ratio = ensemble_bias(sites[0], sites).vs30;
  CHECK_THAT(ratio.mean, WithinRel(1.1, 1e-13));
  CHECK_THAT(ratio.error, WithinRel(0.1, 1e-13));
  CHECK((!ratio.departs(0.05) && MeanRatio{0.9, 0.01}.departs(0.05)));
}

TEST_CASE("A detrended layer's CoV counts the degrees of freedom that the trend took") {
  // The residuals are orthogonal to a line, and so small that relative weights hardly move it.
  const Profile log = log_of({{1, 1001}, {1, 1009}, {1, 1019}, {1, 1031}});
  CHECK_THAT(fit_stationary(log, {.detrend = Detrend::linear}).layers[0].cov,
             WithinRel(std::sqrt(4.0 / 2) / 1015, 0.01));
}

TEST_CASE("Merged layers weigh damping by travel time") {
  const Profile two{{{10, 100, 1800, 0.04}, {10, 300, 1800, 0}}, {.vs = 900, .density = 2200}};
  CHECK_THAT(merge_layers(two, {}).layers().at(0).damping, WithinRel(0.03, 1e-13));
}

TEST_CASE("The error of an ensemble's mean is its CoV over the root of its size") {
  const std::vector<Profile> sites{log_of({{9, 180}}), log_of({{9, 200}}), log_of({{9, 220}})};
  CHECK_THAT(convergence(sites, Eigen::Vector2d{1, 5}).mean_error[1], WithinRel(0.1 / std::sqrt(3.0), 1e-13));
}

TEST_CASE("Another kernel replaces the exponential only if it is clearly better") {
  // A ripple that no kernel follows hides most of the Gaussian's advantage.
  Eigen::VectorXd correlations(13);
  for (Index lag = 0; lag < 13; ++lag)
    correlations[lag] = std::exp(-std::pow(static_cast<double>(lag) / 4, 2)) + (lag % 2 == 0 ? 0.3 : -0.3);
  const AutocorrelationFit best = fit_autocorrelation(correlations, 1);
  REQUIRE(fit_autocorrelation(correlations, 1, AutocorrelationShape::gaussian).error <
          fit_autocorrelation(correlations, 1, AutocorrelationShape::exponential).error);
  CHECK(best.kernel.shape() == AutocorrelationShape::exponential);
}

TEST_CASE("Toro's sigma at an interface is the one above it, and his median can keep the travel time") {
  CHECK(SigmaByDepth::stewart().at(50) == 0.15);
  const Profile base = log_of({{3, 100}, {4, 400}, {5, 150}, {9, 600}});
  const ToroSampler sampler{base, {.vary_velocity = false, .median = ToroMedian::travel_time}};
  CHECK_THAT(travel_time(sampler.realization(Seed{1}, 0)), WithinRel(travel_time(base), 1e-13));
}

TEST_CASE("Typical properties follow Vs30") {
  CHECK((typical_properties(200).vp_over_vs == 4.2 && typical_properties(760).vp_over_vs == 3.5));
  CHECK((typical_properties(760).density == 1800 && typical_properties(800).density == 2200));
}

TEST_CASE("Default profiles keep the resonances and Vs30 of each short real log", "[data]") {
  const Table logs = read_table(data_file("data/profiles/VSPDB_velocity_profles.csv"));
  for (int id = 1; id <= 73; ++id) {
    INFO("log " << id);
    const Profile log = read_velocity_log(logs.where("VelID=" + std::to_string(id))).profile;
    if (log.size() < 40) check_default_profiles(log, find_layering(log));
  }
}

}  // namespace velocity_layering_test
