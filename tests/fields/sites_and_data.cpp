// Data on sites, in kriging and in simulation alike; and the forms in which sites and values come.
#include <cmath>
#include <type_traits>
#include <utility>
#include <vector>

#include <seisfield/core/statistics.hpp>
#include <seisfield/fields.hpp>
#include <seisfield/kernels/algebra.hpp>
#include <seisfield/kernels/elementary.hpp>

#include "support/catch.hpp"
#include "support/field_checks.hpp"

namespace fields_sites_and_data_test {

namespace sf = seisfield;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using sf::Index;
using sf::test::largest_difference;
using sf::test::mentions;
using sf::test::WithinAbs;
using Data = sf::Observations<sf::Point<2>>;

const auto kernel = 0.7 * sf::Exponential{sf::CorrelationLength{1}} + 0.3 * sf::Nugget{};
const sf::RandomField field{kernel};
const sf::Seed seed{1};

/// Kriging and simulation must both give this mean and variance at the site.
template <class S, class P>
void check_site(const S& sites, const sf::Observations<P>& data, Index site, double mean, double variance) {
  const auto kriged = sf::Kriging{kernel, data, {.mean = 0}}.at(sites);
  const auto map = sf::discretize(field, sites, sf::Cholesky{}, data).map();
  CHECK_THAT(kriged.mean[site], WithinAbs(mean, 1e-12));
  CHECK_THAT(kriged.variance[site], WithinAbs(variance, 1e-12));
  CHECK_THAT(sf::exact_mean(map)[site], WithinAbs(mean, 1e-12));
  CHECK_THAT(sf::exact_covariance(map)(site, site), WithinAbs(variance, 1e-12));
}

TEST_CASE("Kriging and simulation agree on when a datum is on a site, on grids and on lists") {
  for (const double spacing : {0.1, 100.0 / 3}) {
    const sf::Grid<2> grid{{.shape = {5, 4}, .spacing = {spacing, spacing}}};
    const Index site = grid.site({3, 2});
    const auto check = [&](const sf::Points<2>& places, const VectorXd& values, double mean,
                           double variance) {
      check_site(grid, Data{places, values}, site, mean, variance);
      check_site(sf::to_points(grid), Data{places, values}, site, mean, variance);
    };
    const auto off_by = [&](double cells) {
      return sf::Point<2>{grid[site] + cells * sf::Point<2>{spacing, 0}};
    };
    for (const double cells : {0.0, 1e-15, -9e-7}) check({off_by(cells)}, VectorXd::Ones(1), 1, 0);
    const double beside = 0.7 * std::exp(-2e-6 * spacing);
    check({off_by(2e-6)}, VectorXd::Ones(1), beside, 1 - beside * beside);
    check({off_by(1e-8), off_by(-1e-7)}, VectorXd{{1, 4}}, 2.5, 0);
  }
}

TEST_CASE("A lone or repeated site takes a datum that misses it by rounding, and no other") {
  const Data data{sf::Points<2>{{0.3, 0}}, VectorXd::Ones(1)};
  const sf::Point<2> rounded{3 * 0.1, 3 * 0.1 - 0.3};
  check_site(sf::Points<2>{rounded}, data, 0, 1, 0);
  check_site(sf::Points<2>{rounded, {5, 5}, rounded}, data, 2, 1, 0);
  const double beside = 0.7 * std::exp(-1e-9);
  check_site(sf::Points<2>{{0.3, 1e-9}}, data, 0, beside, 1 - beside * beside);

  // However far away the other sites are, 2 mm is another place.
  const double apart = 0.7 * std::exp(-2e-3);
  check_site(sf::Points<2>{{0.3, 2e-3}, {1e6, 0}}, data, 0, apart, 1 - apart * apart);

  const auto at = [](double longitude) { return sf::GeoPoint{{.longitude = longitude, .latitude = 45}}; };
  const sf::Kriging on_globe{
      kernel, sf::Observations{sf::GeoPoints{at(26.3 + 1e-11)}, VectorXd::Ones(1)}, {.mean = 0}};
  CHECK(on_globe.at(sf::GeoPoints{at(26.29), at(26.3)}).mean[1] == 1);
}

TEST_CASE("A grid holds the points on both of its outer borders") {
  const sf::Grid<1> grid{{.shape = {4}, .spacing = {2}, .origin = {1}}};
  CHECK(grid.cell_at(sf::Point<1>{0.0}) == sf::Grid<1>::Cell{0});
  CHECK(grid.cell_at(sf::Point<1>{8.0}) == sf::Grid<1>::Cell{3});
  CHECK(!grid.cell_at(sf::Point<1>{8.001}));
}

TEST_CASE("A masked grid is conditioned on data in kept cells, in dropped cells and between cells") {
  const sf::Grid<2> grid{{.shape = {5, 4}, .spacing = {0.1, 0.1}}};
  const sf::MaskedGrid land{grid, [](Index site) { return site % 3 != 1; }};
  const VectorXd values{{1.5, -1, 0.4}};
  const Data typed{sf::Points<2>{{0.3, 0.3}, {0.3, 0.1}, {0.05, 0.22}}, values};
  const Data meant{sf::Points<2>{grid[15], grid[13], {0.05, 0.22}}, values};
  const auto expected = sf::test::posterior(kernel, sf::to_points(land), meant);
  const auto check = [&](const auto& discretizer) {
    const auto sampler = sf::discretize(field, land, discretizer, typed);
    CHECK(largest_difference(sf::exact_mean(sampler.map()), expected.mean) < 1e-10);
    CHECK(largest_difference(sf::exact_covariance(sampler.map()), expected.covariance) < 1e-10);
    const VectorXd whole = land.unmasked(sampler.realization(seed, 0));
    CHECK((whole[15] == 1.5 && std::isnan(whole[13])));
  };
  check(sf::Cholesky{});
  check(sf::SequentialGaussian{});
  CHECK(largest_difference(sf::Kriging{kernel, typed, {.mean = 0}}.at(land).mean, expected.mean) < 1e-10);
}

TEST_CASE("Circulant embedding is conditioned on a line") {
  const sf::Grid<1> grid{{.shape = {10}, .spacing = {0.1}}};
  const VectorXd values{{1, -0.5}}, errors{{0, 0.4}};
  const sf::Observations data{std::vector{0.3, 0.7}, values, errors};
  const auto expected = sf::test::posterior(
      kernel, sf::to_points(grid), sf::Observations{sf::Points<1>{grid[3], grid[7]}, values, errors});
  const auto check = [&](const auto& sites) {
    const auto sampler = sf::discretize(field, sites, sf::Circulant{}, data);
    CHECK(sampler.realization(seed, 0)[3] == 1);
    CHECK(largest_difference(sf::exact_mean(sampler.map()), expected.mean) < 1e-9);
    CHECK(largest_difference(sf::exact_covariance(sampler.map()), expected.covariance) < 1e-9);
  };
  check(grid);
  check(sf::to_points(grid));
  const sf::Observations between{std::vector{0.35}, VectorXd::Ones(1)};
  CHECK_THROWS_WITH(sf::discretize(field, grid, sf::Circulant{}, between), mentions("not on a site"));
}

TEST_CASE("The rows of a matrix are sites") {
  const Eigen::MatrixX2d nodes{{0, 0}, {3, 4}, {0, 1}};
  const sf::Points<2> points{{0, 0}, {3, 4}, {0, 1}};
  CHECK(sf::to_points(nodes) == points);
  const MatrixXd table{{9, 0, 0}, {9, 3, 4}, {9, 0, 1}};
  CHECK(sf::to_points(table.rightCols<2>()) == points);
  CHECK_THAT(sf::covariance_matrix(kernel, nodes)(0, 1), WithinAbs(0.7 * std::exp(-5.0), 1e-15));
  CHECK(sf::covariance_matrix(kernel, nodes, points) == sf::covariance_matrix(kernel, points));
  CHECK(sf::discretize(field, nodes, sf::Cholesky{}).realization(seed, 0) ==
        sf::discretize(field, points, sf::Cholesky{}).realization(seed, 0));

  const sf::Observations data{nodes, VectorXd{{1, 2, 3}}};
  CHECK(sf::discretize(field, nodes, sf::Cholesky{}, data).realization(seed, 0) == data.values());
  CHECK(sf::Kriging{kernel, data}.at(nodes).mean == data.values());
}

TEST_CASE("A float realization goes wherever values do") {
  const sf::Grid<2> grid{{.shape = {3, 2}, .spacing = {1, 1}}};
  const auto sampler =
      sf::discretize(sf::RandomField{sf::Exponential<float>{sf::CorrelationLength{1}}}, grid, sf::Cholesky{});
  sf::RunningStatistics statistics{sampler.size()};
  sf::RunningCovariance pairs{sampler.size()};
  sampler.for_each(seed, {.count = 9}, [&](Index, const auto& values) {
    statistics.add(values);
    pairs.add(values);
  });
  const MatrixXd all = sampler.realizations(seed, {.count = 9}).cast<double>();
  CHECK(largest_difference(statistics.mean(), all.rowwise().mean()) < 1e-14);
  CHECK(largest_difference(pairs.covariance().diagonal(), statistics.variance()) < 1e-14);

  const Eigen::VectorXf first = sampler.realization(seed, 0);
  CHECK(sf::quantile(first, 1) == all.col(0).maxCoeff());
  CHECK(sf::Observations{grid, first}.values() == all.col(0));
  CHECK(sf::MaskedGrid{grid, [](Index) { return true; }}.unmasked(first) == all.col(0));
}

template <class... Results>
constexpr bool by_value = (!std::is_reference_v<Results> && ...);

TEST_CASE("What an accessor of a temporary gives outlives it") {
  using std::declval;
  using Eole = sf::EoleMap<sf::Exponential<>, sf::Point<2>>;
  using Scales = sf::MultiscaleMap<2, double>;
  static_assert(
      by_value<decltype(declval<sf::Grid<2>>().spacing()), decltype(declval<sf::Grid<2>>().origin()),
               decltype(declval<sf::MaskedGrid<2>>().kept()), decltype(declval<Data>().errors()),
               decltype(declval<sf::RunningStatistics>().mean()), decltype(declval<Eole>().mesh()),
               decltype(declval<Eole>().error_variance()), decltype(declval<Scales>().refined_cells()),
               decltype(declval<sf::Sampler<Eole>>().map()), decltype(declval<sf::BlockMedium<2>>().grid()),
               decltype(declval<sf::CirculantMap<2>>().embedding_shape()),
               decltype(sf::cartesian(sf::Point<2>{}))>);
  double sum = 0;
  for (const double value :
       Data{sf::Points<2>{{0, 0}, {0, 0}, {1, 0}}, VectorXd{{1, 3, 5}}}.merged().values())
    sum += value;
  CHECK(sum == 7);
}

}  // namespace fields_sites_and_data_test
