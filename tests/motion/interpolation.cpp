#include <numbers>

#include <seisfield/core/log_spaced.hpp>
#include <seisfield/core/statistics.hpp>
#include <seisfield/io/record.hpp>
#include <seisfield/io/sites.hpp>
#include <seisfield/kernels/elementary.hpp>
#include <seisfield/motion/cross_validate_lambda.hpp>
#include <seisfield/motion/interpolation_scores.hpp>
#include <seisfield/motion/nearest_station.hpp>
#include <seisfield/motion/record_interpolator.hpp>

#include "support/catch.hpp"
#include "support/field_data.hpp"

namespace motion_interpolation_test {

using namespace seisfield;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using test::mentions;
using test::WithinAbs;
using test::WithinRel;
constexpr double pi = std::numbers::pi;
constexpr Sampling prime_sampling{0, 0.1, 251};

/// Four wavelets that travel east at 2.5 km/s and grow northward.
HorizontalMotion plane_wave(const Point<2>& place, const Sampling& sampling = prime_sampling) {
  const auto component = [&](double phase) {
    VectorXd samples = VectorXd::Zero(sampling.size);
    for (Index i = 0; i < sampling.size; ++i) {
      const double t =
          sampling.start_time + static_cast<double>(i) * sampling.time_step - 12 - place.x() / 2500;
      for (const double f : {0.25, 0.5, 1.0, 2.0})
        samples[i] += std::exp(place.y() / 1e4 - t * t * f * f) * std::cos(2 * pi * f * t + phase * f);
    }
    return Record{samples, sampling.time_step, sampling.start_time};
  };
  return {component(0), component(2)};
}

Points<2> scattered(Index count) {
  const RandomStream random{Seed{11}, 0};
  Points<2> places;
  for (Index i = 0; i < count; ++i)
    places.emplace_back(4000 * random.uniform(2 * i), 4000 * random.uniform(2 * i + 1));
  return places;
}

std::vector<HorizontalMotion> waves_at(const Points<2>& places, double noise = 0) {
  std::vector<HorizontalMotion> motions;
  for (const Point<2>& place : places) {
    const RandomStream random{Seed{12}, std::ssize(motions)};
    const auto [east, north] = plane_wave(place);
    motions.push_back({east.with(east.acceleration() + noise * random.normals(east.size())),
                       north.with(north.acceleration() + noise * random.normals(east.size(), 1000))});
  }
  return motions;
}

double misfit(const HorizontalMotion& a, const HorizontalMotion& b) {
  return std::hypot((a.east.acceleration() - b.east.acceleration()).norm(),
                    (a.north.acceleration() - b.north.acceleration()).norm()) /
         std::hypot(b.east.acceleration().norm(), b.north.acceleration().norm());
}

TEST_CASE("A plane wave is found and rebuilt between stations of mixed steps and lengths") {
  const Points<2> places = scattered(14);
  std::vector<HorizontalMotion> motions = waves_at(places);
  motions[3] = plane_wave(places[3], {0.37, 0.04, 601});
  motions[8] = plane_wave(places[8], {1, 0.1, 230});
  const StationRecords stations{places, motions, {.passbands = {{0.08, 20}}}};
  CHECK_THAT(stations.usable_band().low, WithinRel(0.1, 1e-5));
  CHECK_THAT(stations.usable_band().high, WithinRel(4.4, 1e-5));
  const RecordInterpolator interpolator{stations};
  const Points<2> target{{2100, 1700}};
  CHECK(misfit(interpolator.estimate(target)[0].motion(), plane_wave(target[0])) < 0.06);
  CHECK(misfit(NearestStation{stations}.estimate(target)[0].motion(), plane_wave(target[0])) > 0.3);
  const WaveBand band = interpolator.wave_bands()[6];
  CHECK((band.slowness - Point<2>{4e-4, 0}).norm() < 3e-5);
  CHECK(band.coherence > 0.98);
}

TEST_CASE("A target on a station returns its record, beside a twin station and a constant feature") {
  Points<2> places = scattered(8);
  places.push_back(places[0]);
  const auto motions = waves_at(places, 0.1);
  const StationRecords stations{SiteFeatures{places}.with_vs30(VectorXd::Constant(9, 300)), motions};
  const Points<2> wanted{places[4], places[4] + Point<2>{0.3, 0}, places[0], {900, 900}};
  const auto check = [&](const auto& with_feature, const auto& without) {
    const auto estimates = with_feature.estimate(SiteFeatures{wanted}.with_vs30(VectorXd::Constant(4, 500)));
    CHECK(misfit(estimates[0].motion(), motions[4]) < 1e-10);
    CHECK(misfit(estimates[0].realization(Seed{1}, 3), motions[4]) < 1e-10);
    CHECK(misfit(estimates[1].motion(), motions[4]) < 0.01);
    CHECK(misfit(estimates[2].motion(), motions[0]) < misfit(motions[8], motions[0]));
    CHECK(misfit(estimates[3].motion(), without.estimate(wanted)[3].motion()) < 1e-9);
    CHECK(with_feature.leave_one_out().size() == 9);
    CHECK_THROWS_WITH(with_feature.estimate(wanted), mentions("0 features"));
  };
  check(RecordInterpolator{stations}, RecordInterpolator{{places, motions}});
  check(TamhidiInterpolator{stations}, TamhidiInterpolator{{places, motions}});
}

TEST_CASE("A twin station does not inflate the scatter elsewhere") {
  Points<2> places = scattered(9);
  const auto scatter = [&] {
    const MotionEstimate site =
        RecordInterpolator{{places, waves_at(places, 0.3)}}.estimate(Points<2>{{900, 900}})[0];
    return misfit(site.realization(Seed{1}, 0), site.motion());
  };
  const double without = scatter();
  places.push_back(places[0]);
  CHECK_THAT(scatter(), WithinRel(without, 0.3));
}

TEST_CASE("A feature that sets the amplitude is used") {
  const Points<2> places = scattered(14);
  std::vector<HorizontalMotion> motions = waves_at(places, 0.02);
  VectorXd vs30(14);
  for (Index i = 0; i < 14; ++i) {
    vs30[i] = i % 2 == 0 ? 200 : 800;
    motions[i] = {motions[i].east.scaled(400 / vs30[i]), motions[i].north.scaled(400 / vs30[i])};
  }
  const Points<2> twice(2, {2000, 2000});
  const auto estimates = RecordInterpolator{{SiteFeatures{places}.with_vs30(vs30), motions}}.estimate(
      SiteFeatures{twice}.with_vs30(VectorXd{{200, 800}}));
  CHECK_THAT(estimates[0].motion().east.peak() / estimates[1].motion().east.peak(), WithinRel(4, 0.1));
}

TEST_CASE("A left-out record has no part in its estimate, on any number of threads") {
  const Points<2> places = scattered(7);
  std::vector<HorizontalMotion> motions = waves_at(places, 0.1);
  const MotionEstimate before = RecordInterpolator{{places, motions}}.leave_one_out()[2];
  motions[2] = {motions[5].north.scaled(30), motions[1].east};
  const MotionEstimate after = RecordInterpolator{{places, motions}, OpenMp{2}}.leave_one_out(OpenMp{2})[2];
  CHECK(misfit(before.realization(Seed{1}, 5), after.realization(Seed{1}, 5)) == 0);
  CHECK(misfit(before.realization(Seed{1}, 5), before.realization(Seed{1}, 6)) > 0);
}

/// Eqs. 2.5 to 2.9 for one theta, by a factorization of their own, at the last of the sites from the others.
struct Direct {
  Direct(const MatrixXd& features, const VectorXd& values, double theta, const FeatureKernel& kernel) {
    const Index n = values.size();
    MatrixXd factor(n, n);
    MatrixXd sides = MatrixXd::Ones(n, 3);
    sides.col(1) = values;
    for (Index i = 0; i < n; ++i) {
      for (Index j = 0; j < n; ++j) factor(i, j) = kernel(theta * (features.col(i) - features.col(j)).norm());
      sides(i, 2) = kernel(theta * (features.col(i) - features.rightCols(1)).norm());
    }
    REQUIRE(detail::cholesky_in_place<>(factor));
    detail::solve_lower<>(factor, sides);
    const double mu = sides.col(0).dot(sides.col(1)) / sides.col(0).squaredNorm();
    const VectorXd residual = sides.col(1) - mu * sides.col(0);
    const double variance = residual.squaredNorm() / static_cast<double>(n);
    likelihood = -static_cast<double>(n) * (1 + std::log(2 * pi * variance)) / 2 -
                 factor.diagonal().array().log().sum();
    mean = mu + sides.col(2).dot(residual);
    deviation = std::sqrt(variance * (1 - sides.col(2).squaredNorm()));
  }
  double likelihood, mean, deviation;
};

TEST_CASE("Shared factorizations find the maximum and the posterior of a direct fit") {
  const Points<2> places = scattered(12);
  const StationRecords stations{places, waves_at(places, 0.01)};
  Points<2> all = places;
  all.emplace_back(1000, 3000);
  const MatrixXd features = detail::FeatureFrame<>{places}.standardized(all);
  for (const TamhidiOptions& options :
       {TamhidiOptions{.lambda = 0.1},
        TamhidiOptions{Exponential{CorrelationLength{1}}, ScadPenalty{}, 0.7}}) {
    const TamhidiInterpolator paper{stations, options};
    const DftPosterior posterior = paper.posterior(Points<2>{all.back()})[0];
    const auto left_out = RealFft<>{251}.forward(paper.leave_one_out()[11].motion().north.acceleration());
    for (const Index bin : {3, 12, 40}) {
      VectorXd values(12);
      for (Index i = 0; i < 12; ++i)
        values[i] = RealFft<>{251}.forward(stations.motion(i).north.acceleration())[bin].imag() / 251;
      const auto q = [&](double theta) {
        return Direct{features, values, theta, options.kernel}.likelihood -
               24 * options.penalty(theta, paper.lambda());
      };
      const DftPart part{.bin = bin, .imaginary = true, .north = true};
      const DftFit fit = paper.fit(part);
      CHECK_THAT(fit.likelihood, WithinAbs(q(fit.theta), 1e-3));
      double best = q(1);
      for (const double theta : log_spaced(40, 0.01, 100)) best = test::worse(best, q(theta));
      CHECK(fit.likelihood > best - 1e-3);
      const Direct direct{features, values, fit.theta, options.kernel};
      CHECK_THAT(posterior.mean(part), WithinAbs(direct.mean, 1e-3 * direct.deviation));
      CHECK_THAT(posterior.deviation(part), WithinRel(direct.deviation, 1e-3));
      const Direct without{features.leftCols(12), values.head(11), fit.theta, options.kernel};
      CHECK_THAT(left_out[bin].imag() / 251, WithinAbs(without.mean, 1e-3 * without.deviation));
    }
  }
  // So strong a penalty forces a length that overshoots between stations.
  CHECK(cross_validate_lambda(stations, VectorXd{{1000, 0.02}}, VectorXd{{0.5, 1.0}}) == 0.02);
}

TEST_CASE("Penalties, the table of lambda and the density of stations") {
  CHECK_THAT(ScadPenalty{}(0.5, 0.7), WithinRel(0.35, 1e-5));
  CHECK_THAT(ScadPenalty{}(2, 1), WithinRel((14.8 - 4 - 1) / 5.4, 1e-5));
  CHECK_THAT(ScadPenalty{}(9, 1), WithinRel(2.35, 1e-5));
  for (const auto& [density, lambda] :
       {std::pair{0.01, 0.4}, {0.05, 0.4}, {0.1, 0.2}, {0.32, 0.1}, {0.54, 0.05}, {3.0, 0.05}})
    CHECK_THAT(lambda_for_density(density / 1e6), WithinRel(lambda, 1e-5));
  const Points<2> square{{0, 0}, {0, 2000}, {700, 900}, {2000, 2000}, {2000, 0}};
  CHECK_THAT((StationRecords{square, waves_at(square)}.density()), WithinRel(5 / 4e6, 1e-5));
}

TEST_CASE("Realizations have the moments of ln amplitude and the model's correlation") {
  const auto [mean, deviation] = detail::log_amplitude_moments(0, 2, 2, 0);  // Rayleigh's
  CHECK_THAT(mean, WithinAbs(std::log(2) + (std::log(2) - std::numbers::egamma) / 2, 0.01));
  CHECK_THAT(deviation, WithinAbs(pi / std::sqrt(24), 0.03));
  CHECK_THAT(detail::log_amplitude_moments({3, 4}, 0.01, 0.02, 1).second, WithinRel(0.0044, 0.01));

  // The draws are linear in the normals, so their covariance is exact.
  const detail::FrequencyNormals<> normals{60, 0.37};
  MatrixXd map(60, detail::FrequencyNormals<>::nodes);
  for (Index j = 0; j < map.cols(); ++j) map.col(j) = normals.correlate(VectorXd::Unit(map.cols(), j));
  double worst = 0;
  for (Index i = 1; i < 60; ++i) {
    for (Index j = i; j < 60; j += 4) {
      const double model =
          bayless_abrahamson_correlation(0.37 * static_cast<double>(i), 0.37 * static_cast<double>(j));
      worst = test::worse(worst, std::abs(map.row(i).dot(map.row(j)) - model));
    }
  }
  CHECK(worst < 0.04);
}

TEST_CASE("Degenerate arrays give estimates of the right size") {
  const Points<2> targets{{300, 10}, {1e7, -1e7}};
  for (const Points<2>& places : {Points<2>{{0, 0}, {700, 0}}, Points<2>{{0, 0}, {0, 0}, {0, 0}},
                                  Points<2>{{0, 0}, {500, 0}, {500.01, 0}, {1000, 0}, {1500, 0}}}) {
    for (const double noise : {0.0, 0.1}) {
      const StationRecords stations{places, waves_at(places, noise)};
      for (const MotionEstimate& estimate : RecordInterpolator{stations}.estimate(targets)) {
        CAPTURE(places.size(), noise);
        CHECK_THAT(estimate.motion().east.peak(), WithinRel(stations.motion(0).east.peak(), 0.3));
        CHECK_THAT(estimate.realization(Seed{1}, 0).east.peak(),
                   WithinRel(stations.motion(0).east.peak(), 0.6));
      }
    }
  }
}

TEST_CASE("The usable band ends inside the lowest upper corner") {
  const Points<2> places = scattered(2);
  const StationRecords stations{places, waves_at(places), {.passbands = {{0, 4}, {0, 2.5}}}};
  CHECK(stations.usable_band().high == 2);
}

TEST_CASE("Scores of an estimate that is twice the record") {
  const Points<2> places = scattered(2);
  const StationRecords stations{places, waves_at(places)};
  const MotionEstimate twice{{stations.motion(0).east.scaled(2), stations.motion(0).north.scaled(2)}};
  const InterpolationScores scores = score_estimates(stations, {twice, twice}, VectorXd{{0.5, 2.0}});
  CHECK_THAT(scores.error[0], WithinRel(1, 1e-9));
  CHECK_THAT(scores.error_by_estimate[0], WithinRel(0.5, 1e-9));
  CHECK_THAT(scores.amplitude_ratio(1, 0), WithinRel(2, 1e-9));
  CHECK_THAT(scores.waveform_error(1, 0), WithinRel(1, 1e-9));
}

TEST_CASE("Uncoupled components scatter apart") {
  const Record record = plane_wave({0, 0}).east;
  const detail::MotionTransform<> transform{record, record.size()};
  const VectorXd half = VectorXd::Constant(transform.bins(), 0.5);
  const auto difference = [&](double coupling) {
    const HorizontalMotion motion{record, record};
    const detail::AmplitudeScatter scatter{
        transform, transform.forward(motion), {half, half}, 2 * coupling * half};
    const HorizontalMotion drawn = MotionEstimate{motion, scatter}.realization(Seed{1}, 0);
    return misfit(drawn, {drawn.north, drawn.east});
  };
  CHECK(difference(1) == 0);
  CHECK(difference(0) > 0.1);
}

TEST_CASE("The paper's method refuses to overshoot all its stations") {
  // Close stations that differ give a steep slope, which a long kernel carries far past them.
  const Points<2> places{{0, 0}, {100, 0}, {3000, 0}};
  const HorizontalMotion wave = plane_wave({0, 0});
  const TamhidiInterpolator paper{{places, {wave, {wave.east.scaled(0.3), wave.north.scaled(0.3)}, wave}},
                                  {.lambda = 10}};
  CHECK_THROWS_WITH(paper.estimate(Points<2>{{-400, 0}}), mentions("the stations recorded at most"));
  CHECK_NOTHROW(paper.estimate(Points<2>{{50, 0}}));
}

TEST_CASE("A dead channel is named") {
  const Points<2> places = scattered(3);
  auto motions = waves_at(places);
  motions[1].north = motions[1].north.scaled(0);
  CHECK_THROWS_WITH((StationRecords{places, motions, {.names = {"A", "B", "C"}}}),
                    mentions("north channel of station B is dead"));
}

/// Some of the stations of level 1.
StationRecords ridgecrest(const std::vector<Index>& rows, Index samples) {
  const Table table = read_table(test::data_file("data/array/stations.csv")).where("level=1").select(rows);
  std::vector<HorizontalMotion> motions;
  for (const std::string& name : table.texts(columns::station)) {
    const auto pair = read_channels(test::data_file("data/array/records/" + name + ".csv"),
                                    {.unit = AccelerationUnit::g, .time_step = 0.02});
    const auto scaled = [&](const Record& record) {
      return record.with(1e-5 * record.acceleration().head(samples));
    };
    motions.push_back({scaled(pair[0].record), scaled(pair[1].record)});
  }
  return {read_geo_points(table), motions};
}

std::vector<Index> every(Index stride) {
  std::vector<Index> rows;
  for (Index i = 0; i < 244; i += stride) rows.push_back(i);
  return rows;
}

TEST_CASE("The paper's method matches direct fits to the Ridgecrest records", "[data]") {
  const StationRecords stations = ridgecrest(every(6), 10000);
  const Table places = read_table(test::data_file("data/array/stations.csv"));
  const Table all = read_table(test::data_file("reference/motion/gpr_dft.csv"));
  std::optional<TamhidiInterpolator> paper;
  for (Index row = 0; row < all.rows(); ++row) {
    const Table one = all.select({row});
    const auto value = [&](const char* name) { return one.numbers({name, Quantity::as_written})[0]; };
    if (!paper || paper->lambda() != value("lambda"))
      paper.emplace(stations, TamhidiOptions{.lambda = value("lambda")});
    const DftPart part{.bin = static_cast<Index>(value("k")), .imaginary = one.texts({"part"})[0] == "imag"};
    const DftFit fit = paper->fit(part);
    const DftPosterior posterior =
        paper->posterior(read_geo_points(places.where("station=" + one.texts({"target"})[0])))[0];
    CAPTURE(row);
    CHECK_THAT(fit.likelihood + 41 * std::log(standard_gravity), WithinAbs(value("Q"), 1e-3));
    CHECK_THAT(fit.theta, WithinRel(value("theta"), 1e-3));
    CHECK_THAT(fit.deviation / standard_gravity, WithinRel(value("sigma_f"), 1e-3));
    CHECK_THAT(fit.mean / standard_gravity, WithinAbs(value("mu"), 1e-3 * value("sigma_f")));
    CHECK_THAT(posterior.mean(part) / standard_gravity, WithinAbs(value("mean"), 1e-3 * value("sd")));
    CHECK_THAT(posterior.deviation(part) / standard_gravity, WithinRel(value("sd"), 1e-3));
  }
}

TEST_CASE("The correlation between frequencies matches Bayless and Abrahamson's") {
  const Table rho = read_table(test::reference_file("motion/bayless_abrahamson_2019.csv"));
  for (Index row = 0; row < rho.rows(); ++row) {
    CHECK_THAT(bayless_abrahamson_correlation(rho.numbers({"freq1"})[row], rho.numbers({"freq2"})[row]),
               WithinAbs(rho.numbers({"rho"})[row], 1e-9));
  }
}

TEST_CASE("Left-out Ridgecrest records are estimated in spectrum, waveform and scatter", "[data]") {
  const StationRecords stations = ridgecrest(every(1), 10001);
  const VectorXd periods = log_spaced(20, 0.2, 10);
  const auto estimates = RecordInterpolator{stations}.leave_one_out();
  const InterpolationScores scores = score_estimates(stations, estimates, periods);
  CHECK(scores.error.mean() < 0.19);
  CHECK(scores.error_by_estimate.mean() < 0.21);
  CHECK(quantile(scores.waveform_error.row(0).transpose(), 0.5) < 0.16);
  REQUIRE(scores.octaves.size() == 7);
  for (Index octave = 0; octave < 7; ++octave)
    CHECK_THAT(quantile(scores.amplitude_ratio.row(octave).transpose(), 0.5), WithinAbs(1, 0.1));
  const MatrixXd held = interval_coverage(stations, estimates, VectorXd{{0.4, 2.0}}, Seed{1}, {.count = 20});
  double bias = 0;  // of the realizations' mean ln RotD50 at 0.4 s; its sampling error is 0.008
  for (Index i = 0; i < stations.size(); ++i) {
    const VectorXd period{{0.4}};
    const SpectrumInterval interval =
        spectrum_interval(estimates[i], period, Seed{2}.derive(i), {.count = 4});
    bias += std::log(std::sqrt(interval.low(0, 2) * interval.high(0, 2)) /
                     rotated_spectra(estimates[i].motion(), period).rotd50[0]) /
            244;
  }
  CHECK(std::abs(bias) < 0.06);
  CHECK(held.minCoeff() > 0.6);
  CHECK(held.maxCoeff<Eigen::PropagateNaN>() < 0.8);

  for (const auto& [count, subsets] : {std::pair<Index, Index>{100, 2}, {50, 2}, {25, 4}}) {
    double ours = 0;
    double nearest = 0;
    for (Index subset = 0; subset < subsets; ++subset) {
      std::vector<Index> rows(count);
      std::vector<HorizontalMotion> motions;
      for (Index i = 0; i < count; ++i) {
        rows[i] = 89 * (count * (subset + 1) + i) % 244;  // 89 is prime to 244, so no station repeats
        motions.push_back(stations.motion(rows[i]));
      }
      const StationRecords few{stations.sites().select(rows), motions};
      const auto error = [&](const auto& method) {
        return score_estimates(few, method.leave_one_out(), periods).error.mean();
      };
      ours += error(RecordInterpolator{few});
      nearest += error(NearestStation{few});
    }
    CHECK(ours / static_cast<double>(subsets) < nearest / static_cast<double>(subsets));
  }
}

}  // namespace motion_interpolation_test
