#include <cmath>

#include <seisfield/core/map_grid.hpp>
#include <seisfield/core/random.hpp>
#include <seisfield/estimation/choose_model.hpp>
#include <seisfield/estimation/variogram_fit.hpp>
#include <seisfield/fields/kriging.hpp>

#include "support/catch.hpp"

namespace estimation_model_choice_test {

namespace sf = seisfield;
using Eigen::VectorXd;
using sf::Index;
using sf::KernelForm;
using sf::ModelDoubt;
using sf::test::mentions;
using sf::test::WithinRel;
using Data = sf::Observations<sf::Point<2>>;

/// 40 sites along the diagonal of a unit square, and values that rise away from it.
Data valley(double height, double noise, int stream = 0) {
  const sf::RandomStream random{sf::Seed{14}, stream};
  sf::Points<2> sites;
  VectorXd values = noise * random.normals(40, 100);
  for (Index i = 0; i < 40; ++i) {
    const double along = random.uniform(2 * i), across = 2 * random.uniform(2 * i + 1) - 1;
    sites.emplace_back(along + 0.15 * across, along - 0.15 * across);
    values[i] += height * across * across;
  }
  return {sites, values};
}

/// The greatest lognormal mean in the data's box, over the greatest datum.
double overshoot(const sf::CovarianceModel& model, const Data& data) {
  const auto map =
      sf::Kriging{model, data}.at(sf::to_points(sf::grid_over(sf::bounds_of(data.sites()), 0.1)));
  return std::exp((map.mean + map.variance / 2).maxCoeff<Eigen::PropagateNaN>() - data.values().maxCoeff());
}

TEST_CASE("A smooth fit that would carry a valley's sides to the sky is overruled") {
  const Data data = valley(1.3, 0.05);
  const sf::ModelChoice choice = sf::choose_model(data, {.logarithms = true});
  CHECK(overshoot({KernelForm::von_karman, choice.candidates[2].parameters}, data) > 3);
  CHECK(overshoot(choice.model, data) < 1.5);
  CHECK((choice.overruled == ModelDoubt::range && choice.in_range));
  CHECK(sf::choose_model(data).model.form() != KernelForm::von_karman);
}

TEST_CASE("A sill that inflates a lognormal mean is shortened, unless it is given") {
  const Data data = valley(8, 0.3);
  const auto linear = sf::choose_model(data, {.form = KernelForm::exponential});
  const auto checked = sf::choose_model(data, {.form = KernelForm::exponential, .logarithms = true});
  CHECK(overshoot(linear.model, data) > 1.5);
  CHECK(overshoot(checked.model, data) < 1.5);
  CHECK(checked.shortened);
  CHECK(checked.model.parameters().sill < linear.model.parameters().sill);
  const auto given = sf::choose_model(data, {KernelForm::exponential, {.sill = 50}, {}, {}, true});
  CHECK((given.model.parameters().sill == 50 && given.overruled == ModelDoubt::none && given.in_range));

  const Data wild{sf::Points<2>{{0, 0}, {1, 0}, {0, 1}, {1, 1}, {2, 2}}, VectorXd{{0, 20, 20, 0, 10}}};
  CHECK_FALSE(sf::choose_model(wild, {.logarithms = true}).in_range);
}

TEST_CASE("Errors far above the scatter between neighbours are contradicted") {
  const Data data = valley(1, 0.1);
  const auto with = [&](double error) {
    return Data{data.sites(), data.values(), VectorXd::Constant(40, error)};
  };
  CHECK_FALSE(sf::contradict_errors(with(0.1)));
  CHECK(sf::contradict_errors(with(1)));
}

struct Cauchy {
  double length;
  [[nodiscard]] double covariance(double h) const { return 1 / (1 + h * h / (length * length)); }
};

struct Stable {
  double length, power;
  [[nodiscard]] double covariance(double h) const { return std::exp(-std::pow(h / length, power)); }
};

struct Swapped {
  double power, length;
  [[nodiscard]] double covariance(double h) const { return Stable{length, power}.covariance(h); }
};

struct WithThree {
  double length, power, other;
  [[nodiscard]] double covariance(double h) const { return h; }
};

TEST_CASE("A plain struct with a length is fitted") {
  const Eigen::ArrayXd lags = Eigen::ArrayXd::LinSpaced(12, 1, 12);
  const auto variogram = [&](const Eigen::ArrayXd& correlations) {
    return sf::Variogram{lags, VectorXd::Ones(12), 0.1 + 2 * (1 - correlations)};
  };
  const auto cauchy = sf::fit_variogram<Cauchy>(variogram(9 / (9 + lags * lags)));
  CHECK_THAT(cauchy.length, WithinRel(3, 1e-5));
  CHECK_THAT(cauchy.kernel().covariance(3.0), WithinRel(1, 1e-5));
  const sf::Variogram stable = variogram((-(lags / 4) * (lags / 4).sqrt()).exp());
  CHECK_THAT(sf::fit_variogram<Stable>(stable).shape.value_or(0), WithinRel(1.5, 1e-4));
  CHECK_THROWS_WITH(sf::fit_variogram<Swapped>(stable), mentions("length must come before"));
  static_assert(!sf::FittableKernel<WithThree>);
}

TEST_CASE("A map that falls back on the data's mean is within their range, however far that is from 0") {
  const Data data{sf::Points<2>{{0, 0}, {9, 1}, {2, 8}, {7, 7}}, VectorXd{{1000.0, 1002, 1001, 1003}}};
  CHECK(sf::detail::RangeCheck{data, std::nullopt, false}.passes(
      {KernelForm::exponential, {.nugget = 1, .sill = 0.1, .length = 1}}));
}

TEST_CASE("A fit's kernel has its nugget and its sill") {
  const auto kernel = sf::KernelFit<sf::Exponential<>>{{.nugget = 0.3, .sill = 2, .length = 5}}.kernel();
  CHECK_THAT(kernel.covariance(0.0), sf::test::WithinRel(2.3, 1e-14));
  CHECK_THAT(kernel.covariance(5.0), sf::test::WithinRel(2 * std::exp(-1.0), 1e-14));
}

}  // namespace estimation_model_choice_test
