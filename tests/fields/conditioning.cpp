#include <cmath>
#include <vector>

#include <seisfield/fields/cholesky.hpp>
#include <seisfield/fields/conditioning.hpp>
#include <seisfield/fields/eole.hpp>
#include <seisfield/fields/markov_bayes.hpp>
#include <seisfield/fields/sequential_gaussian.hpp>
#include <seisfield/kernels/algebra.hpp>
#include <seisfield/kernels/elementary.hpp>

#include "support/catch.hpp"
#include "support/field_checks.hpp"

namespace fields_conditioning_test {

namespace sf = seisfield;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using sf::Index;
using sf::test::largest_difference;
using sf::test::mentions;
using sf::test::WithinRel;
using Data = sf::Observations<sf::Point<2>>;

const auto kernel = 0.8 * sf::Exponential{sf::CorrelationLength{4}} + 0.2 * sf::Nugget{};

/// Stands for a discretizer that draws on a Grid alone.
struct GridOnly {
  template <class K>
  [[nodiscard]] auto discretize(const K& covariance, const sf::Grid<2>& grid) const {
    return sf::Cholesky{}.discretize(covariance, sf::to_points(grid));
  }
};

template <class Check>
void for_exact_discretizers(const Check& check) {
  check(sf::Cholesky{});
  check(sf::Eole{.max_error = 0});
  check(sf::SequentialGaussian{.neighbours = 1000});
}

TEST_CASE("Every discretizer gives the exact conditional distribution") {
  auto sites = sf::test::scattered_points(40, 10, sf::Seed{1});
  auto places = sf::test::scattered_points(7, 10, sf::Seed{2});
  places[0] = sites[4];              // exact, on a site
  places[1] = places[2] = sites[9];  // two with errors, on a site
  sites.push_back(sites[9]);
  const Data data{places, VectorXd{{1.3, -0.4, 0.9, 2, -1, 0.2, 0.7}}, VectorXd{{0, 0.5, 0.3, 0, 1.5, 0, 0}}};
  const auto expected = sf::test::posterior(kernel, sites, data);
  for_exact_discretizers([&](const auto& discretizer) {
    const auto sampler = sf::discretize(sf::RandomField{kernel}, sites, discretizer, data);
    CHECK(largest_difference(sf::exact_mean(sampler.map()), expected.mean) < 1e-10);
    CHECK(largest_difference(sf::exact_covariance(sampler.map()), expected.covariance) < 1e-10);
    const VectorXd one = sampler.realization(sf::Seed{3}, 5);
    CHECK((one[4] == 1.3 && one[9] == one[40]));
    CHECK(one == sampler.realizations(sf::Seed{3}, {.count = 7}).col(5));
  });
}

TEST_CASE("Conditioning takes no datum, one, and two that differ at one place") {
  const sf::Points<2> sites{{0, 0}, {3, 0}};
  const sf::RandomField field{kernel};
  for_exact_discretizers([&](const auto& discretizer) {
    const auto map = [&](const sf::Points<2>& at, const Data& data) {
      return sf::discretize(field, at, discretizer, data).map();
    };
    CHECK(largest_difference(sf::exact_covariance(map(sites, {})), sf::covariance_matrix(kernel, sites)) <
          1e-10);
    const Data two{sf::Points<2>{{0, 0}, {0, 0}}, VectorXd{{1, 3}}};
    CHECK(largest_difference(sf::exact_mean(map(sites, two)), VectorXd{{2, 1.6 * std::exp(-0.75)}}) < 1e-10);
    CHECK(sf::exact_covariance(map(sites, two))(0, 0) == 0);
    CHECK(sf::exact_mean(map({sites[0]}, two))[0] == 2);
  });
}

TEST_CASE("With 30 neighbours, the conditional distribution is close to kriging's") {
  const auto sites = sf::to_points(sf::Grid<2>{{.shape = {30, 30}, .spacing = {1, 1}}});
  const auto places = sf::test::scattered_points(80, 30, sf::Seed{4});
  const sf::RandomField field{kernel};
  const Data data{places, sf::discretize(field, places, sf::Cholesky{}).realization(sf::Seed{1}, 0)};
  const auto expected = sf::test::posterior(kernel, sites, data);
  const auto map = sf::discretize(field, sites, sf::SequentialGaussian{.neighbours = 30}, data).map();
  CHECK(largest_difference(sf::exact_mean(map), expected.mean) < 0.1);
  CHECK(largest_difference(sf::exact_covariance(map), expected.covariance) < 0.02);
}

TEST_CASE("Data are honoured under a marginal, on a grid whose coordinates round") {
  const sf::Grid<2> grid{{.shape = {5, 4}, .spacing = {0.1, 0.1}}};
  const sf::RandomField field{kernel, sf::LogNormal{{.mean = 300, .cov = 0.3}}};
  const Data data{sf::Points<2>{{0.3, 0.3}, {0.1, 0}, {0.1, 0}}, VectorXd{{412, 100, 400}}};
  const auto check = [&](const auto& discretizer) {
    const VectorXd values = sf::discretize(field, grid, discretizer, data).realization(sf::Seed{1}, 0);
    CHECK_THAT(values[15], WithinRel(412, 1e-14));
    CHECK_THAT(values[4], WithinRel(200, 1e-14));
  };
  check(sf::Eole{.max_error = 0.5});
  check(sf::SequentialGaussian{.neighbours = 3, .path = sf::SimulationPath::random});
  check(GridOnly{});
  const sf::Points<2> between{{0.05, 0}};
  CHECK_THROWS_WITH(sf::discretize(field, grid, GridOnly{}, Data{between, VectorXd::Ones(1)}),
                    mentions("not on a site"));
  CHECK_THROWS_WITH(sf::discretize(field, grid, GridOnly{}, Data{between, VectorXd::Zero(1)}),
                    mentions("observation 0"));
}

TEST_CASE("Conditioning works under a Gaussian kernel of range 10 on a 20 x 20 grid") {
  const auto sites = sf::to_points(sf::Grid<2>{{.shape = {20, 20}, .spacing = {1, 1}}});
  const sf::RandomField field{sf::Gaussian{sf::CorrelationLength{10}}};
  const VectorXd truth = sf::discretize(field, sites, sf::Cholesky{}).realization(sf::Seed{5}, 0);
  // So many data make their covariance singular, and fix the whole field.
  sf::Points<2> places;
  for (Index i = 0; i < 400; i += 3) places.push_back(sites[i]);
  const Data data{places, truth(Eigen::seq(0, 399, 3))};
  const auto check = [&](const auto& discretizer) {
    const VectorXd values = sf::discretize(field, sites, discretizer, data).realization(sf::Seed{6}, 0);
    CHECK(values[33] == truth[33]);
    CHECK(largest_difference(values, truth) < 0.005);
  };
  check(sf::Cholesky{});
  check(sf::SequentialGaussian{});
}

TEST_CASE("An error becomes a score by the marginal's slope") {
  const Data data{sf::Points<2>{{0, 0}}, VectorXd::Constant(1, 200), VectorXd::Constant(1, 30)};
  CHECK_THAT(sf::to_gaussian(data, sf::Normal{{.deviation = 4}}).scores.errors()[0], WithinRel(7.5, 1e-12));
  const auto lognormal = sf::LogNormal::from_median({.median = 300, .log_deviation = 0.25});
  CHECK_THAT(sf::to_gaussian(data, lognormal).scores.errors()[0], WithinRel(4 * std::asinh(0.15), 1e-12));
}

TEST_CASE("Secondary data have the covariances of the Markov-Bayes hypothesis") {
  // One primary datum, one secondary, and a target, solved by hand from eqs. 3.7 to 3.10.
  const sf::Points<2> target{{1, 0}};
  const sf::GaussianData primary{Data{sf::Points<2>{{0, 0}}, VectorXd::Constant(1, 0.5)}};
  const sf::GaussianData secondary{Data{sf::Points<2>{{3, 0}, {0, 0}}, VectorXd{{-1, 9}}}};
  for (const double b : {-0.4, 0.3, 1.0}) {
    const double cross = b * kernel.covariance(3.0), near = kernel.covariance(1.0),
                 far = b * kernel.covariance(2.0);
    const double mean =
        (near * (std::abs(b) * 0.5 + cross) + far * (-1 - cross * 0.5)) / (std::abs(b) - cross * cross);
    const auto sampler = sf::discretize(sf::RandomField{kernel}, target, sf::Cholesky{},
                                        sf::with_secondary(primary, secondary, {.b = b, .attenuated = true}));
    CHECK_THAT(sf::exact_mean(sampler.map())[0], WithinRel(mean, 1e-12));
    const auto plain = sf::with_secondary(primary, secondary, {.b = b, .variance = 4}).scores;
    CHECK_THAT(b * plain.values()[1], WithinRel(-std::abs(b), 1e-15));
    CHECK_THAT(std::pow(b * plain.errors()[1], 2), WithinRel(4 * (std::abs(b) - b * b), 1e-14));
  }
  CHECK(sf::with_secondary(primary, secondary, {.b = 0}).scores.size() == 1);
  CHECK_THROWS_WITH(sf::with_secondary(primary, secondary, {.b = 1.2}), mentions("[-1, 1]"));
}

TEST_CASE("The Markov-Bayes coefficient is a difference of two shares") {
  const VectorXd primary{{1, 2, 3, 4, 6, 7, 8}};
  CHECK_THAT(sf::calibrate_markov_bayes(primary, VectorXd{{1, 2, 5, 9, 4, 7, 8}}, 5),
             WithinRel(0.75 - 1.0 / 3, 1e-15));
  CHECK(sf::calibrate_markov_bayes(primary, primary, 5) == 1);
  CHECK_THROWS_WITH(sf::calibrate_markov_bayes(primary, primary, 8), mentions("both sides"));
}

TEST_CASE("Secondary data denser than the primary draw a warning") {
  const auto spaced = [](double spacing) {
    return Data{sf::Grid<2>{{.shape = {3, 3}, .spacing = {spacing, spacing}}}, VectorXd::Ones(9)};
  };
  CHECK(!sf::secondary_density_warning(spaced(250), spaced(250)));
  CHECK_THAT(sf::secondary_density_warning(spaced(250), spaced(200)).value_or(""), mentions("200 m apart"));
}

}  // namespace fields_conditioning_test
