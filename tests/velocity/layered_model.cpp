#include <cmath>
#include <string>
#include <vector>

#include <seisfield/io/velocity_log.hpp>
#include <seisfield/velocity/convergence.hpp>
#include <seisfield/velocity/dispersion_scores.hpp>
#include <seisfield/velocity/layering.hpp>
#include <seisfield/velocity/toro.hpp>

#include "support/catch.hpp"
#include "support/field_data.hpp"

namespace velocity_layered_model_test {

using namespace seisfield;
using namespace seisfield::test;

const FixedProperties soil{.vp_over_vs = 3};
const Layer rock{.vs = 1500, .density = 2500, .damping = 0.005, .vp = 3000};

Profile log_of(const std::vector<double>& velocities, double first_row = 0.5) {
  std::vector<Layer> rows;
  rows.reserve(velocities.size());
  for (const double vs : velocities) rows.push_back(soil.layer(rows.empty() ? first_row : 0.5, vs));
  return {rows, rock};
}

/// Appends rows of 0.5 m by an autoregression, which is the exponential kernel exactly.
void append_layer(std::vector<double>& log, Index rows, double mean, double cov, double theta) {
  const Eigen::VectorXd normals = RandomStream{Seed{5}, std::ssize(log)}.normals(rows);
  const double rho = std::exp(-1 / theta), sigma = std::sqrt(std::log1p(cov * cov));
  double score = normals[0];
  for (Index i = 0; i < rows; ++i) {
    if (i > 0) score = rho * score + std::sqrt(1 - rho * rho) * normals[i];
    log.push_back(mean * std::exp(sigma * score - sigma * sigma / 2));
  }
}

TEST_CASE("Layer statistics are those of the rows, and a thick row is a layer that can be fixed") {
  const Profile log = log_of({120, 200, 220, 180, 300, 300, 300, 300}, 6);
  const LayeredModel model = fit_layers(log, {7.5}, {.single_row_cov = 0});
  REQUIRE(model.layers.size() == 3);
  CHECK((model.layers[0].thickness == 6 && model.layers[0].cov == 0 && model.layers[2].cov == 0 &&
         model.layers[1].rows == 3));
  CHECK_THAT(model.layers[1].mean, WithinRel(200, 1e-14));
  CHECK_THAT(model.layers[1].cov, WithinRel(0.1, 1e-13));
  CHECK_THAT(model.layers[1].travel_time, WithinRel(0.5 / 200 + 0.5 / 220 + 0.5 / 180, 1e-14));
  const Profile drawn = discretize(model).realization(Seed{1}, 0);
  CHECK((drawn.layers()[0] == log.layers()[0] && drawn.layers().back().vs == 300 && drawn.size() == 8));

  const Profile varied = discretize(fit_layers(log, {7.5})).realization(Seed{1}, 0);
  CHECK((varied.size() == 19 && varied.layers()[0].vs != varied.layers()[1].vs));
  CHECK_THAT(fit_stationary(log).layers.at(0).mean, WithinRel((720 + 300 + 600) / 9.5, 1e-14));
  CHECK_THROWS_WITH(fit_layers(log, {12}), mentions("from 0 to 9.5 m"));
}

TEST_CASE("A long log gives back its mean, CoV and theta, at its own step or a longer one") {
  std::vector<double> velocities;
  append_layer(velocities, 6000, 250, 0.15, 2);
  const LayerStatistics fine = fit_stationary(log_of(velocities), {.step = 0.5}).layers.at(0);
  // 3,000 m hold 1,500 independent values.
  CHECK_THAT(fine.mean, WithinRel(250, 4 * 0.15 / std::sqrt(1500)));
  CHECK_THAT(fine.cov, WithinRel(0.15, 0.06));
  CHECK_THAT(fine.kernel.scale_of_fluctuation(), WithinRel(2, 0.2));
  // Vanmarcke's variance function, for averages over 3 m.
  CHECK_THAT(fit_stationary(log_of(velocities)).layers.at(0).cov,
             WithinRel(0.15 * std::sqrt(2 * (2 + std::exp(-3.0)) / 9), 0.08));
}

TEST_CASE("A layer of very many cells is drawn without truncation, and one of too many is refused") {
  const Profile log = log_of({200, 220, 180, 210});
  const LayeredSampler sampler = discretize(fit_stationary(log, {.step = 2.0 / 1600, .theta = 1}));
  CHECK((sampler.size() == 1600 && sampler.normal_count() == 1600 && sampler.covariance_error() == 0));
  CHECK_THROWS_WITH(discretize(fit_stationary(log, {.step = 4e-4, .theta = 1})), mentions("5000 cells"));
}

TEST_CASE("Realizations keep or drop a trend, and keep each layer's travel time on request") {
  std::vector<double> velocities;
  append_layer(velocities, 60, 1, 0.03, 1);
  for (std::size_t i = 0; i < 60; ++i) velocities[i] *= 200 + 5 * static_cast<double>(i);
  const Profile log = log_of(velocities);
  const LayeredModel model = fit_layers(log, {});
  CHECK((model.layers[0].detrend == Detrend::linear && model.layers[0].cov < 0.04));
  CHECK(fit_layers(log, {}, {.detrend = Detrend::none}).layers[0].cov > 0.2);
  CHECK(fit_layers(log_of({201, 204, 207, 210, 213, 216, 219}), {}).layers[0].cov == 0);
  const Eigen::Vector2d ends{0.25, 29.75};
  const auto mean_at_ends = [&](bool keep_trend) {
    return convergence(draw_profiles(discretize(model, {.keep_trend = keep_trend}), Seed{1}, {.count = 400}),
                       ends)
        .statistics.mean();
  };
  CHECK(mean_at_ends(true).isApprox(Eigen::Vector2d{200, 495}, 0.03));
  CHECK(mean_at_ends(false).isApprox(Eigen::Vector2d{347.5, 347.5}, 0.02));

  const Profile kept =
      discretize(fit_layers(log, {10.2, 21}), {.keep_travel_time = true}).realization(Seed{1}, 3);
  for (const double depth : {10.2, 21.0, 30.0})
    CHECK_THAT(travel_time(kept, depth), WithinRel(travel_time(log, depth), 1e-13));
}

TEST_CASE("A steep trend with proportional scatter keeps its slow end, its CoV and its travel time") {
  std::vector<double> velocities;
  append_layer(velocities, 800, 1, 0.2, 0.1);
  for (std::size_t i = 0; i < 800; ++i) velocities[i] *= 60 + 2.5 * (static_cast<double>(i) + 0.5);
  const Profile log = log_of(velocities);
  const LayeredModel model = fit_layers(log, {}, {.detrend = Detrend::linear});
  CHECK_THAT(model.layers[0].vs_at(0), WithinRel(60, 0.2));  // four standard errors
  CHECK_THAT(model.layers[0].cov, WithinRel(0.2, 4 / std::sqrt(1600.0)));
  double expected_time = 0;
  for (Index i = 0; i < 800; ++i) {
    const double trend = model.layers[0].vs_at(0.25 + 0.5 * static_cast<double>(i));
    expected_time += 0.5 * (1 + std::pow(model.layers[0].cov, 2)) / trend;
  }
  CHECK_THAT(expected_time, WithinRel(travel_time(log), 0.015));
}

TEST_CASE("Automatic layering finds the interfaces of a known site") {
  std::vector<double> velocities{130};
  append_layer(velocities, 30, 180, 0.05, 1);
  append_layer(velocities, 40, 320, 0.05, 1);
  append_layer(velocities, 20, 230, 0.05, 1);
  append_layer(velocities, 50, 520, 0.05, 1);
  const Layering found = find_layering(log_of(velocities, 5));
  CHECK(found.interfaces == std::vector<double>{5, 20, 40, 50});
  CHECK(found.trial_r > 0.95);
  CHECK(find_layering(log_of(velocities, 5), {.target_r = 0, .max_layers = 3}).interfaces.size() == 2);
  CHECK(find_layering(log_of(std::vector<double>(40, 200))).interfaces.empty());

  std::vector<double> soft_top{100};
  append_layer(soft_top, 16, 600, 0.05, 1);
  CHECK(find_layering(log_of(soft_top, 1)).interfaces == std::vector<double>{1});
}

TEST_CASE("Where layers run out, moving the interfaces beats the least-squares division") {
  std::vector<double> velocities;
  append_layer(velocities, 24, 200, 0.3, 1);
  const Profile log = log_of(velocities);
  const Layering found = find_layering(log, {.target_r = 1, .max_layers = 3});
  Eigen::VectorXd vs = Eigen::VectorXd::Map(velocities.data(), 24);
  std::vector<double> by_squares;
  for (const Index start :
       detail::Segmentations{vs.array().log().matrix(), {.weights = vs.cwiseInverse()}}.starts(3))
    by_squares.push_back(0.5 * static_cast<double>(start));
  const auto mean_r = [&](const std::vector<double>& interfaces) {
    return transfer_scores(log,
                           draw_profiles(discretize(fit_layers(log, interfaces)), Seed{3}, {.count = 500}))
        .pearson_r.mean();
  };
  CHECK(found.interfaces.size() <= 2);
  CHECK(mean_r(found.interfaces) > mean_r(by_squares));
}

TEST_CASE("The scores follow their definitions") {
  const Eigen::Vector4d base{1, 2, 3, 6};
  CHECK_THAT(pearson_r(base, Eigen::Vector4d{2, 1, 4, 5}), WithinRel(10 / std::sqrt(14.0 * 10), 1e-14));
  CHECK_THAT(q_squared(base, Eigen::Vector4d{2, 1, 4, 5}), WithinRel(1 - 4.0 / 14, 1e-14));
  DispersionTarget target{Eigen::Vector3d{1, 2, 3}, Eigen::Vector3d{500, 400, 200}};
  const DispersionCurve curve{std::nullopt, 440, 160};
  CHECK_THAT(*dispersion_misfit(target, curve), WithinRel(std::sqrt((0.01 + 0.04) / 2), 1e-14));
  target.deviations = Eigen::Vector3d{1, 40, 10};
  CHECK_THAT(*dispersion_misfit(target, curve), WithinRel(std::sqrt(8.5), 1e-14));
  CHECK_FALSE(dispersion_misfit(target, DispersionCurve(3)));

  // A uniform layer resonates at odd multiples of Vs / 4 H, and a half-space of Poisson's ratio 1/4 has one
  // speed.
  const auto site = [](double vs) { return Profile{{{25, vs, 1800, 0}}, {.vs = 1500, .density = 2500}}; };
  const std::vector<Profile> sites{site(200), site(220)};
  const TransferScores scores = transfer_scores(sites[0], sites);
  REQUIRE(scores.base_peaks.size() == 4);
  CHECK_THAT(scores.base_peaks[3].frequency, WithinRel(14, 1e-6));
  CHECK_THAT(scores.peaks[1].at(1), WithinRel(6.6, 1e-3));
  CHECK((scores.pearson_r[0] > 1 - 1e-14 && scores.q_squared[0] > 1 - 1e-14 && scores.pearson_r[1] < 0.6));
  CHECK_THAT(
      (*scores.log_deviation)[200],
      WithinRel(std::abs(std::log(scores.curves(200, 0) / scores.curves(200, 1))) / std::sqrt(2.0), 1e-10));
  const auto half_space = [](double vs) {
    return Profile{{}, FixedProperties{.vp_over_vs = std::sqrt(3.0)}.layer(0, vs)};
  };
  const std::vector<Profile> spaces{half_space(200), half_space(300)};
  const DispersionScores waves =
      dispersion_scores(dispersion_target(spaces[0], Eigen::Vector2d{1, 9}), spaces);
  CHECK_THAT(*waves.mean[1], WithinRel(240 * std::sqrt(2 - 2 / std::sqrt(3.0)), 1e-7));
  CHECK_THAT(*waves.cov[0], WithinRel(std::sqrt(5000.0) / 250, 1e-7));
  CHECK_THAT(*waves.misfit[1], WithinRel(0.5, 1e-7));

  const Convergence settled =
      convergence(std::vector{site(200), site(220), site(300)}, Eigen::Vector2d{5, 99});
  CHECK_THAT(settled.mean_change[1], WithinRel(30.0 / 240, 1e-13));
  CHECK_THAT(settled.deviation_change[1], WithinRel(1 - std::sqrt(200.0 / 2800), 1e-13));
}

TEST_CASE("Automatic layers keep the resonances of real logs better than the other methods", "[data]") {
  const Table logs = read_table(data_file("data/profiles/VSPDB_velocity_profles.csv"));
  int fine_logs = 0;
  for (int id = 1; id <= 73; ++id) {
    INFO("log " << id);
    const Profile log = read_velocity_log(logs.where("VelID=" + std::to_string(id))).profile;
    if (log.size() < 40) continue;
    ++fine_logs;
    const auto mean_r = [&](const auto& sampler) {
      return transfer_scores(log, draw_profiles(sampler, Seed{1}, {.count = 100}),
                             {.frequencies = Eigen::Vector2d{1, 2}})
          .pearson_r.mean();
    };
    const Layering found = find_layering(log);
    CHECK_THAT(found.trial_vs30, WithinRel(vs30(log), 0.05));
    const LayeredModel model = fit_layers(log, found.interfaces);
    const double r = mean_r(discretize(model));
    CHECK(8 * std::ssize(model.layers) <= log.size());
    CHECK(r >= 0.85);
    CHECK(mean_r(discretize(model, {.keep_travel_time = true})) >= 0.93);
    CHECK(r > std::max(mean_r(discretize(fit_stationary(log))),
                       mean_r(ToroSampler{log, {.sigma = SigmaByDepth::stewart()}})));
  }
  CHECK(fine_logs == 25);
}

TEST_CASE("An edit of a layer's mean, trend or CoV reaches its realizations") {
  LayeredModel sloping = fit_stationary(log_of({100, 110, 120, 130, 140}), {.detrend = Detrend::linear});
  sloping.layers[0].mean *= 2;
  CHECK_THAT(discretize(sloping).realization(Seed{1}, 0).layers()[4].vs, WithinRel(280, 1e-9));

  LayeredModel thick = fit_stationary(log_of({200}, 20), {.single_row_cov = 0});
  CHECK(discretize(thick).size() == 1);
  thick.layers[0].trend = {.coefficients = {1, 0.1}};
  CHECK_THAT(discretize(thick).realization(Seed{1}, 0).at(10.5).vs, WithinRel(410, 1e-12));
  thick.layers[0].trend = {.coefficients = {1}};
  thick.layers[0].cov = 0.1;
  CHECK(discretize(thick).realization(Seed{1}, 0) ==
        discretize(fit_stationary(thick.log, {.cov = 0.1})).realization(Seed{1}, 0));
}

}  // namespace velocity_layered_model_test
