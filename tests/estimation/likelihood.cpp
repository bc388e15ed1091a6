#include <algorithm>
#include <cmath>
#include <numbers>
#include <string>
#include <vector>

#include <seisfield/core/random.hpp>
#include <seisfield/estimation/choose_model.hpp>
#include <seisfield/fields/kriging.hpp>
#include <seisfield/io/sites.hpp>

#include "support/catch.hpp"
#include "support/field_data.hpp"

namespace estimation_likelihood_test {

namespace sf = seisfield;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using sf::Index;
using sf::KernelForm;
using sf::test::mentions;
using sf::test::WithinAbs;
using sf::test::WithinRel;
using Data = sf::Observations<sf::Point<2>>;
using Exponential = sf::Exponential<>;

VectorXd noise(Index count, int stream) { return sf::RandomStream{sf::Seed{8}, stream}.normals(count, 0); }

Data sample_of(const sf::CovarianceModel& model, Index size) {
  const auto sites = sf::make_points(noise(size, 0), noise(size, 1));
  MatrixXd factor = sf::covariance_matrix(model, sites);
  REQUIRE(sf::detail::cholesky_in_place(factor));
  const VectorXd z = noise(size, 2);
  VectorXd values = VectorXd::Constant(size, 100);
  for (Index j = 0; j < size; ++j) values.tail(size - j) += z[j] * factor.col(j).tail(size - j);
  return {sites, values};
}

// The density of N(0, covariance) at `values`.
double log_density(MatrixXd covariance, VectorXd values) {
  REQUIRE(sf::detail::cholesky_in_place(covariance));
  sf::detail::solve_lower(covariance, values);
  double sum = -values.squaredNorm() / 2;
  for (Index i = 0; i < values.size(); ++i)
    sum -= std::log(covariance(i, i) * std::sqrt(2 * std::numbers::pi));
  return sum;
}

TEST_CASE("a likelihood fit is the peak of the Gaussian density, with errors and a drift") {
  const Index size = 60;
  const Data plain = sample_of({KernelForm::exponential, {.nugget = 0.5, .sill = 2, .length = 0.7}}, size);
  const VectorXd drift = 50 * noise(size, 3).array() + 300;
  for (const double error : {0.0, 0.3}) {
    const Data data{plain.sites(), plain.values() + 0.02 * drift, error * noise(size, 4).cwiseAbs()};
    const auto density = [&](const VectorXd& p) {
      MatrixXd covariance = sf::covariance_matrix(
          sf::CovarianceModel{KernelForm::exponential, {p[0], p[1], p[2]}}, data.sites());
      covariance.diagonal() += data.errors().cwiseAbs2();
      return log_density(covariance, (data.values() - p[4] * drift).array() - p[3]);
    };
    const auto fit = sf::fit_likelihood<Exponential>(data, {.drift = drift, .restricted = false});
    const VectorXd best{{fit.nugget, fit.sill, fit.length, fit.mean, fit.slopes[0]}};
    CHECK((fit.exact && fit.converged && fit.length_resolved && fit.nugget > 0));
    CHECK_THAT(density(best), WithinAbs(fit.log_likelihood, 1e-9));
    for (Index k = 0; k < best.size(); ++k) {
      for (const double step : {-0.05, 0.05})
        CHECK(density(best + step * best[k] * VectorXd::Unit(5, k)) < fit.log_likelihood);
    }
    // Each way of holding a parameter takes another route to the same peak.
    for (const sf::FitParameters& held :
         {sf::FitParameters{.nugget = fit.nugget}, sf::FitParameters{.sill = fit.sill},
          sf::FitParameters{.length = fit.length}}) {
      const auto again =
          sf::fit_likelihood<Exponential>(data, {.parameters = held, .drift = drift, .restricted = false});
      CHECK_THAT(again.log_likelihood, WithinAbs(fit.log_likelihood, 2e-3));
    }
  }
}

TEST_CASE("no held length beats the free likelihood fit of a small clustered sample") {
  for (int trial = 0; trial < 12; ++trial) {
    const VectorXd spread = (1.5 * noise(40, 20 + trial)).array().exp();
    const VectorXd x = spread.cwiseProduct(noise(40, 40 + trial)),
                   y = spread.cwiseProduct(noise(40, 60 + trial));
    const Data data{sf::make_points(x, y), VectorXd{noise(40, 80 + trial).array() + x.array().sin()}};
    const double found = sf::fit_likelihood<Exponential>(data).log_likelihood;
    double best = found;
    for (const double length : {0.03, 0.1, 0.3, 1.0, 3.0, 10.0}) {
      best = std::max(
          best, sf::fit_likelihood<Exponential>(data, {.parameters = {.length = length}}).log_likelihood);
    }
    CHECK(best - found < 0.01);
  }
}

TEST_CASE("restricted likelihood is that of the contrasts, and gives the unbiased variance") {
  const Data two{sf::Points<2>{{0, 0}, {3, 4}}, VectorXd{{1, 4}}};
  const auto pair = sf::fit_likelihood<Exponential>(two, {.parameters = {.nugget = 0, .length = 5}});
  CHECK_THAT(pair.sill * (1 - std::exp(-1.0)), WithinRel(4.5, 1e-12));
  CHECK_THAT(pair.log_likelihood, WithinAbs(-(std::log(2 * std::numbers::pi * 4.5) + 1) / 2, 1e-12));

  const VectorXd z = noise(30, 5);
  const Data data{sf::make_points(noise(30, 0), noise(30, 1)), z};
  const auto white = sf::fit_likelihood<Exponential>(data, {.parameters = {.sill = 0, .length = 1}});
  CHECK_THAT(white.nugget, WithinRel((z.array() - z.mean()).square().sum() / 29, 1e-2));
  CHECK_THAT(white.mean, WithinAbs(z.mean(), 1e-12));
}

TEST_CASE("the approximate likelihood is exact for a Markov series, on any number of threads") {
  const Index size = 601;
  const double rho = std::exp(-0.25), spread = std::sqrt(1 - rho * rho);
  const VectorXd shocks = noise(size, 6), x = VectorXd::LinSpaced(size, 0, size - 1);
  VectorXd z = shocks;
  for (Index i = 1; i < size; ++i) z[i] = rho * z[i - 1] + spread * shocks[i];
  const Data data{sf::make_points(x, VectorXd{0 * x}), z};
  const auto held =
      sf::fit_likelihood<Exponential>(data, {.parameters = {.nugget = 0, .sill = 1, .length = 4}, .mean = 0});
  CHECK_FALSE(held.exact);
  CHECK_THAT(held.log_likelihood,
             WithinAbs(-(shocks.squaredNorm() + size * std::log(2 * std::numbers::pi)) / 2 -
                           (size - 1) * std::log(spread),
                       1e-9));

  const sf::LikelihoodOptions options{.parameters = {.nugget = 0}, .neighbours = 6};
  const auto fit = sf::fit_likelihood<Exponential>(data, options);
  CHECK_THAT(std::exp(-1 / fit.length), WithinAbs(rho, 4 * spread / std::sqrt(size)));
  CHECK(sf::fit_likelihood<Exponential>(data, options, sf::OpenMp{3}).length == fit.length);
}

TEST_CASE("model choice finds a smooth field, is not moved by copies, and respects what is given") {
  const Data data =
      sample_of({KernelForm::von_karman, {.nugget = 0.001, .sill = 3, .length = 0.4, .shape = 1.5}}, 120);
  const sf::ModelChoice choice = sf::choose_model(data);
  CHECK((choice.model.form() == KernelForm::von_karman && choice.candidates.size() == 3));
  CHECK(choice.model.parameters().shape.value_or(0) > 1);
  CHECK_THAT(sf::Kriging(choice.model, data).leave_one_out().coverage(0.9),
             WithinAbs(0.9, 3 * 0.3 / std::sqrt(120)));

  const Data rough = sample_of({KernelForm::exponential, {.nugget = 1, .sill = 1, .length = 1}}, 60);
  auto sites = rough.sites();
  for (Index i = 0; i < 60; ++i) sites.emplace_back(rough.sites()[i] + sf::Point<2>{1e-7, 0});
  const auto once = sf::choose_model(rough, {.form = KernelForm::exponential});
  const auto twice =
      sf::choose_model(Data{sites, rough.values().replicate(2, 1)}, {.form = KernelForm::exponential});
  CHECK((once.copies == 0 && twice.copies == 60));
  CHECK_THAT(twice.model.parameters().nugget, WithinRel(once.model.parameters().nugget, 1e-2));

  const auto given = sf::choose_model(rough, {.parameters = {.length = 2, .shape = 0.2}, .mean = 99});
  CHECK((given.model.parameters().shape == 0.2 && given.model.parameters().length == 2 && given.mean == 99));
}

TEST_CASE("model choice reports no sill, takes one datum if all is given, and refuses too little") {
  const VectorXd x = VectorXd::LinSpaced(25, 0, 24);
  const auto sites = sf::make_points(x, VectorXd{0 * x});
  const auto ramp = sf::choose_model(Data{sites, x + 0.1 * noise(25, 0)}, {.form = KernelForm::exponential});
  CHECK(ramp.model.parameters().status == sf::SillStatus::none);
  CHECK_THAT(ramp.model.parameters().length, WithinRel(24, 1e-12));
  const VectorXd zigzag = (x * std::numbers::pi).array().cos();
  CHECK(sf::choose_model(Data{sites, zigzag}, {.form = KernelForm::exponential}).model.parameters().sill ==
        0);
  CHECK(sf::fit_likelihood<Exponential>(Data{sites, zigzag}, {.parameters = {.nugget = 9}}).sill == 0);

  const Data single{sf::Points<2>{{1, 2}}, VectorXd{{7}}};
  const auto given = sf::choose_model(single, {.parameters = {.nugget = 0, .sill = 2, .length = 50}});
  CHECK((given.mean == 7 && given.model.form() == KernelForm::exponential && given.model.variance() == 2));
  CHECK_THROWS_WITH(sf::choose_model(single), mentions("4 unknowns"));
  CHECK_THROWS_WITH(sf::choose_model(Data{sites, VectorXd::Constant(25, 0.1)}), mentions("do not vary"));
  CHECK_THROWS_WITH(sf::choose_model(Data{sites, x}, {.drift = 3 * x}), mentions("do not vary"));
  CHECK_THROWS_WITH(
      sf::choose_model(Data{sites, x}, {.form = KernelForm::spherical, .parameters = {.shape = 1}}),
      mentions("has none"));
}

auto ln_vs30(const std::string& name) {
  const auto table = sf::read_table(sf::test::data_file("data/vs30/" + name));
  return sf::Observations{sf::read_geo_points(table),
                          VectorXd{table.numbers(sf::columns::vs30).array().log()}};
}

TEST_CASE("the model chosen for Los Angeles predicts it, with honest intervals", "[data]") {
  const auto data = ln_vs30("usgs_los_angeles.csv");
  const sf::ModelChoice choice = sf::choose_model(data);
  const auto check = sf::Kriging{choice.model, data}.leave_one_out();
  CHECK(check.rmse() <= 0.20);
  CHECK(choice.candidates[2].parameters.shape_at_limit);
  CHECK_THAT(check.coverage(0.9), WithinAbs(0.9, 0.05));

  const auto approximate = sf::fit_likelihood<Exponential>(data, {.exact_up_to = 0});
  const auto there = sf::fit_likelihood<Exponential>(
      data, {.parameters = {approximate.nugget, approximate.sill, approximate.length}});
  CHECK(choice.candidates[0].log_likelihood - there.log_likelihood < 0.1);
}

TEST_CASE("models chosen for Las Vegas and Christchurch give honest intervals", "[data]") {
  for (const char* name : {"usgs_las_vegas.csv", "McGann_cptVs30data.csv"}) {
    const auto data = ln_vs30(name);
    const auto check = sf::Kriging{sf::choose_model(data).model, data, {.neighbours = 30}}.leave_one_out();
    CHECK_THAT(check.coverage(0.9), WithinAbs(0.9, 0.05));
  }
}

}  // namespace estimation_likelihood_test
