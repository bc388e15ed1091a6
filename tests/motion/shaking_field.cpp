#include <cmath>
#include <set>
#include <string>
#include <vector>

#include <seisfield/fields/cholesky.hpp>
#include <seisfield/fields/circulant.hpp>
#include <seisfield/fields/eole.hpp>
#include <seisfield/fields/sequential_gaussian.hpp>
#include <seisfield/io/sites.hpp>
#include <seisfield/motion/cross_correlation.hpp>
#include <seisfield/motion/exceedance.hpp>
#include <seisfield/motion/shaking_field.hpp>
#include <seisfield/motion/spatial_correlation.hpp>

#include "support/catch.hpp"
#include "support/field_data.hpp"

namespace motion_shaking_field_test {

using namespace seisfield;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using test::mentions;
using test::WithinAbs;

/// Within half a degree of the date line.
GeoPoints scattered(Index count, Index stream) {
  const RandomStream random{Seed{5}, stream};
  GeoPoints points;
  for (Index i = 0; i < count; ++i) {
    const double east = std::remainder(179.7 + 0.6 * random.uniform(2 * i), 360);
    points.emplace_back(LonLat{east, -17 + 0.4 * random.uniform(2 * i + 1)});
  }
  return points;
}

Predictions varying(Index sites, Index periods, Index stream) {
  const auto around = [&](double centre, Index part) -> MatrixXd {
    const VectorXd normals = RandomStream{Seed{6}, 3 * stream + part}.normals(sites * periods);
    return centre * (0.2 * normals.reshaped(sites, periods)).array().exp();
  };
  return {around(2, 0), around(0.4, 1), around(0.6, 2)};
}

struct Gaussian {
  VectorXd mean;
  MatrixXd covariance;
};

/// Of ln intensity, period after period, from the sampler's response to each normal.
Gaussian exact_distribution(const ShakingSampler& sampler) {
  const auto logs = [&](const VectorXd& normals) -> VectorXd {
    return sampler.from_normals(normals).intensity.reshaped().array().log();
  };
  const Index count = sampler.normal_count();
  const VectorXd mean = logs(VectorXd::Zero(count));
  MatrixXd responses(mean.size(), count);
  for (Index i = 0; i < count; ++i) responses.col(i) = logs(VectorXd::Unit(count, i)) - mean;
  return {mean, detail::times_own_transpose(responses)};
}

/// Conditions on entry i, observed with an error: the textbook update.
void observe(Gaussian& gaussian, Index i, double value, double error) {
  const VectorXd column = gaussian.covariance.col(i);
  const double variance = column[i] + error * error;
  gaussian.mean += column * ((value - gaussian.mean[i]) / variance);
  for (Index j = 0; j < column.size(); ++j) gaussian.covariance.col(j) -= column * (column[j] / variance);
}

double gap(const MatrixXd& a, const MatrixXd& b) {
  return (a - b).cwiseAbs().maxCoeff<Eigen::PropagateNaN>();
}

const std::vector<double> periods{0, 0.28, 1};
JointCorrelation vrancea() {
  return {periods, [](double period) { return vrancea_correlation(period); }};
}

TEST_CASE("a coregionalized shaking field has the covariance of its model") {
  GeoPoints sites = scattered(9, 0);
  sites.push_back(sites[2]);
  sites.emplace_back(LonLat{sites[2].longitude(), sites[2].latitude() + 1e-8});
  const Index n = std::ssize(sites);
  const Predictions at = varying(n, 3, 0);
  const Gaussian ours = exact_distribution(discretize({markhvida_model(periods), at}, sites, Cholesky{}));
  MatrixXd expected(3 * n, 3 * n);
  for (Index a = 0; a < 3 * n; ++a) {
    for (Index b = 0; b < 3 * n; ++b) {
      const double p = periods[a / n];
      const double q = periods[b / n];
      const double distance = distance_between(sites[a % n], sites[b % n]);
      expected(a, b) = at.phi(a) * at.phi(b) * markhvida_correlation(p, q, distance) +
                       at.tau(a) * at.tau(b) * baker_jayaram_correlation(p, q);
    }
  }
  CHECK(gap(ours.covariance, expected) < 1e-9);
  CHECK(gap(ours.mean.array().exp(), at.median.reshaped()) < 1e-14);
}

TEST_CASE("coupled periods keep their own kernels, and follow Baker-Jayaram at one site") {
  const GeoPoints sites = scattered(40, 1);
  const JointCorrelation model{periods, [](double period) { return jayaram_baker_correlation(period); }};
  const ShakingSampler sampler =
      discretize({model, Predictions::uniform(40, 3, {1, 0, 1})}, sites, Cholesky{});
  const MatrixXd covariance = exact_distribution(sampler).covariance;
  for (Index p = 0; p < 3; ++p) {
    CHECK(gap(covariance.block(40 * p, 40 * p, 40, 40),
              covariance_matrix(jayaram_baker_correlation(periods[p]), sites)) < 1e-12);
    CHECK_THAT(covariance.block(0, 40 * p, 40, 40).trace() / 40,
               WithinAbs(baker_jayaram_correlation(0, periods[p]), 0.003));
  }
  CHECK(sampler.cross_period_error() < 1e-9);
}

TEST_CASE("shaking on a grid takes any discretizer, and reports its error") {
  const Grid<2> grid{{.shape = {5, 4}, .spacing = {2e3, 3e3}}};
  const ShakingField field{loth_baker_model({0.3, 1}), varying(20, 2, 6)};
  const MatrixXd exact = exact_distribution(discretize(field, grid, Cholesky{})).covariance;
  CHECK(gap(exact_distribution(discretize(field, grid, Circulant{})).covariance, exact) < 1e-9);
  const ShakingSampler truncated = discretize(field, grid, Eole{.max_error = 0.1});
  const double error = gap(exact_distribution(truncated).covariance, exact);
  CHECK(error > 1e-3);
  CHECK(error <= truncated.covariance_error() * std::pow(field.predictions.phi.maxCoeff(), 2));
}

TEST_CASE("periods that a discretizer cannot correlate are refused") {
  const JointCorrelation unlike{
      {1, 1.1}, [](double period) { return alpha_beta_correlation(period == 1 ? 0.01 : 10); }};
  CHECK_THROWS_WITH(discretize({unlike, varying(30, 2, 7)}, scattered(30, 7), Cholesky{}),
                    mentions("across periods would be off"));
}

TEST_CASE("conditioned shaking is the Gaussian conditional of the unconditioned") {
  const GeoPoints all = scattered(12, 2);  // 5 stations, then 7 sites
  const Predictions at = varying(12, 3, 1);
  const auto rows = [&](Index first, Index count) {
    return Predictions{at.median.middleRows(first, count), at.tau.middleRows(first, count),
                       at.phi.middleRows(first, count)};
  };
  Recordings<GeoPoint> recordings{
      {all.begin(), all.begin() + 5}, rows(0, 5), varying(5, 3, 2).median, MatrixXd::Zero(5, 3)};
  recordings.error.row(1) << 0.1, 0.2, 0.3;
  recordings.intensity(0, 2) = recordings.intensity(3, 0) = std::nan("");
  for (const JointCorrelation& model : {vrancea(), loth_baker_model(periods)}) {
    Gaussian expected = exact_distribution(discretize({model, at}, all, Cholesky{}));
    for (Index i = 0; i < 15; ++i) {
      if (std::isnan(recordings.intensity(i))) continue;
      observe(expected, i / 5 * 12 + i % 5, std::log(recordings.intensity(i)), recordings.error(i));
    }
    const ShakingSampler sampler =
        discretize({model, rows(5, 7)}, GeoPoints{all.begin() + 5, all.end()}, Cholesky{}, recordings);
    const Gaussian ours = exact_distribution(sampler);
    const ShakingMoments moments = sampler.moments(OpenMp{2});
    CHECK(gap(ours.mean, moments.ln_median.reshaped()) < 1e-10);
    CHECK(gap(ours.covariance.diagonal().cwiseSqrt(), moments.sigma.reshaped()) < 1e-10);
    for (Index p = 0; p < 3; ++p) {
      CHECK(gap(ours.mean.segment(7 * p, 7), expected.mean.segment(12 * p + 5, 7)) < 1e-10);
      CHECK(gap(ours.covariance.block(7 * p, 0, 7, 7), expected.covariance.block(12 * p + 5, 5, 7, 7)) <
            1e-10);
    }
  }
}

TEST_CASE("sequential shaking is within 0.025 of the model at 2,000 half-clustered sites") {
  GeoPoints sites = scattered(1000, 8);
  const VectorXd offsets = 0.01 * RandomStream{Seed{7}, 0}.normals(2000);
  for (Index i = 0; i < 1000; ++i) {
    sites.emplace_back(
        LonLat{sites[i % 8].longitude() + offsets[2 * i], sites[i % 8].latitude() + offsets[2 * i + 1]});
  }
  for (const JointCorrelation& model :
       {JointCorrelation{0, vrancea_correlation(0)}, JointCorrelation{1, jayaram_baker_correlation(1)}}) {
    const ShakingSampler sampler =
        discretize({model, Predictions::uniform(2000, 1, {1, 0, 1})}, sites, SequentialGaussian{});
    CHECK(gap(exact_distribution(sampler).covariance, covariance_matrix(model.kernels()[0], sites)) < 0.025);
  }
}

TEST_CASE("given recordings, sequential shaking has the exact mean and nearly the exact deviation") {
  Recordings<GeoPoint> recordings{scattered(25, 9), varying(25, 3, 8), varying(25, 3, 9).median};
  recordings.intensity.col(1).setConstant(std::nan(""));
  const JointCorrelation unlike{periods, [](double period) { return jayaram_baker_correlation(period); }};
  for (const JointCorrelation& model : {vrancea(), unlike, loth_baker_model(periods)}) {
    const ShakingSampler sampler =
        discretize({model, varying(120, 3, 10)}, scattered(120, 10), SequentialGaussian{}, recordings);
    const Gaussian drawn = exact_distribution(sampler);
    const ShakingMoments moments = sampler.moments();
    CHECK(gap(drawn.mean, moments.ln_median.reshaped()) < 1e-10);
    CHECK(gap(drawn.covariance.diagonal().cwiseSqrt(), moments.sigma.reshaped()) < 0.002);
  }
}

TEST_CASE("a recording updates the event term, and is honoured in every realization") {
  const GeoPoints sites = scattered(3, 3);
  const ShakingField field{{0, vrancea_correlation(0)}, Predictions::uniform(3, 1, {1, 0.6, 0.8})};
  Recordings<GeoPoint> recordings{
      {sites[1]}, Predictions::uniform(1, 1, {1, 0.6, 0.8}), MatrixXd::Constant(1, 1, std::exp(1.0))};
  const ShakingSampler sampler = discretize(field, sites, Cholesky{}, recordings);
  CHECK_THAT(sampler.event_terms().mean[0], WithinAbs(0.6, 1e-14));
  CHECK_THAT(sampler.event_terms().deviation[0], WithinAbs(0.8, 1e-14));
  const Shaking shaking = sampler.realization(Seed{1}, 4);
  CHECK(shaking.intensity.rows() == 3);
  CHECK_THAT(0.6 * shaking.between_event[0] + 0.8 * shaking.within_event(1, 0), WithinAbs(1, 1e-13));
  recordings.intensity(0, 0) = 0;
  CHECK_THROWS_WITH(discretize(field, sites, Cholesky{}, recordings),
                    mentions("intensity at station 0 is 0"));
  CHECK_THROWS_WITH(discretize(field, scattered(4, 3), Cholesky{}), mentions("sites x periods, 4 x 1"));
  ShakingField mismatched = field;
  mismatched.predictions.periods = {1};
  CHECK_THROWS_WITH(discretize(mismatched, sites, Cholesky{}),
                    mentions("period 1 s where the correlation has 0 s"));
}

TEST_CASE("a shaking realization has the same bits alone, in a batch and on two threads") {
  const Recordings<GeoPoint> recordings{scattered(5, 5), varying(5, 3, 3), varying(5, 3, 4).median};
  for (const JointCorrelation& model : {vrancea(), markhvida_model(periods)}) {
    const ShakingSampler sampler =
        discretize({model, varying(70, 3, 5)}, scattered(70, 4), Cholesky{}, recordings);
    Index same = 0;
    const auto compare = [&](Index i, const Shaking& shaking) {
      same += shaking.intensity == sampler.realization(Seed{2}, i).intensity ? 1 : 0;
    };
    sampler.for_each(Seed{2}, {.first = 80, .count = 35}, compare, OpenMp{2});
    CHECK(same == 35);
  }
}

TEST_CASE("a shaking realization is the map of its own stream of normals") {
  const Recordings<GeoPoint> recordings{scattered(5, 5), varying(5, 1, 3), varying(5, 1, 4).median,
                                        MatrixXd::Constant(5, 1, 0.2)};
  const ShakingSampler sampler = discretize({{1, vrancea_correlation(1)}, varying(70, 1, 5)},
                                            scattered(70, 4), SequentialGaussian{}, recordings);
  double worst = 0;
  sampler.for_each(Seed{2}, {.first = 90, .count = 20}, [&](Index i, const Shaking& shaking) {
    const VectorXd normals = RandomStream{Seed{2}, i}.normals(sampler.normal_count());
    worst += gap(shaking.intensity, sampler.from_normals(normals).intensity);
  });
  CHECK(worst < 1e-11);
}

TEST_CASE("conditioned shaking matches the ShakeMap verification cases") {
  const Table stations = read_table(test::reference_file("motion/conditioned_stations.csv"));
  const Table targets = read_table(test::reference_file("motion/conditioned_targets.csv"));
  const auto rows_of = [](const Table& table, const std::string& name) {
    const auto names = table.texts({"case"});
    std::vector<Index> rows;
    for (Index i = 0; i < table.rows(); ++i) {
      if (names[i] == name) rows.push_back(i);
    }
    return table.select(rows);
  };
  const auto names = targets.texts({"case"});
  for (const std::string& name : std::set(names.begin(), names.end())) {
    INFO(name);
    const Table from = rows_of(stations, name);
    const Table to = rows_of(targets, name);
    const auto prior = [](const Table& table) {
      return Predictions::uniform(table.rows(), 1, {1, 0.6, 0.8});
    };
    const ShakingSampler sampler =
        discretize({{0, Exponential{CorrelationLength{10e3}}}, prior(to)}, read_geo_points(to), Cholesky{},
                   {read_geo_points(from), prior(from), from.numbers({"ln_observed"}).array().exp(),
                    from.numbers({"extra_sd"})});
    const ShakingMoments moments = sampler.moments();
    const Gaussian drawn = exact_distribution(sampler);
    const double error =
        std::max({gap(moments.ln_median, to.numbers({"mean"})), gap(drawn.mean, to.numbers({"mean"})),
                  gap(moments.sigma, to.numbers({"sd_total"})),
                  gap(drawn.covariance.diagonal().cwiseSqrt(), to.numbers({"sd_total"})),
                  gap(moments.phi, to.numbers({"sd_within"})), gap(moments.tau, to.numbers({"sd_between"}))});
    CHECK(error < 2e-7);
    CHECK_THAT(sampler.conflict(), WithinAbs(name == "05" ? 1 : 0, 1e-9));
  }
}

TEST_CASE("two sites exceed their medians together as often as Sheppard's formula says") {
  const GeoPoints sites = scattered(2, 6);
  const auto kernel = vrancea_correlation(1);
  const ShakingSampler sampler =
      discretize({{1, kernel}, Predictions::uniform(2, 1, {3, 0.6, 0.8})}, sites, Cholesky{});
  std::vector<Exceedance> halves(2, Exceedance{VectorXd{{3.0, 3.0}}, VectorXd{{1.0, 3.0}}});
  sampler.for_each(Seed{3}, {.count = 20000},
                   [&](Index i, const Shaking& shaking) { halves[i % 2].add(shaking.intensity.col(0)); });
  halves[0].merge(halves[1]);
  const double total_correlation = 0.36 + 0.64 * covariance(kernel, sites[0], sites[1]);  // eq. 1.4
  const Chance both = halves[0].at_least(2);
  CHECK_THAT(both.probability, WithinAbs(0.25 + std::asin(total_correlation) / (2 * std::numbers::pi),
                                         4 * both.standard_error));
  CHECK(both.standard_error < 0.0036);
  CHECK(halves[0].share_at_least(0.75).probability == halves[0].at_sites()[1]);
}

}  // namespace motion_shaking_field_test
