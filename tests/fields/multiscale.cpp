#include <cmath>
#include <numeric>
#include <vector>

#include <seisfield/fields/multiscale.hpp>
#include <seisfield/kernels/elementary.hpp>

#include "support/catch.hpp"
#include "support/field_checks.hpp"

namespace fields_multiscale_test {

namespace sf = seisfield;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using sf::Index;
using sf::test::largest_difference;
using sf::test::mentions;
using Data = sf::Observations<sf::Point<2>>;

/// The power is 1 for a rough field and 2 for a smooth one.
auto field_of(double length, double power, double nugget) {
  return sf::RandomField{(1 - nugget) * sf::PoweredExponential{sf::CorrelationLength{length}, power} +
                         nugget * sf::Nugget{}};
}

/// The largest errors in a mean and in a covariance, against averages of the whole fine field (eq. 2.5).
template <class K, class Map>
std::pair<double, double> errors_of(const K& kernel, const Map& map, const sf::Grid<2>& grid,
                                    const Data& data) {
  const sf::Grid<2>& fine = map.fine_grid();
  const auto whole = sf::test::posterior(kernel, sf::to_points(fine), data);
  MatrixXd shares = MatrixXd::Zero(fine.size(), map.size());
  for (Index i = 0; i < fine.size(); ++i) {
    shares(i, grid.site(grid.cell_at(fine[i]).value_or(sf::Grid<2>::Cell{}))) =
        static_cast<double>(grid.size()) / static_cast<double>(fine.size());
    for (Index row = grid.size(); row < map.size(); ++row)
      shares(i, row) = map.centre(row) == fine[i] ? 1 : 0;
  }
  MatrixXd mean(map.size(), 1), half(fine.size(), map.size()), covariance(map.size(), map.size());
  sf::detail::multiply_transposed(shares, whole.mean, mean);
  sf::detail::multiply(whole.covariance, shares, half);
  sf::detail::multiply_transposed(shares, half, covariance);
  return {largest_difference(sf::exact_mean(map), mean),
          largest_difference(sf::exact_covariance(map), covariance)};
}

TEST_CASE("With all neighbours, both scales have the distribution of the averaged fine field") {
  const sf::Grid<2> grid{{.shape = {4, 3}, .spacing = {30, 24}, .origin = {15, 12}}};
  const auto field = field_of(50, 1, 0.1);
  const Data data{sf::Points<2>{{35, 12}, {71, 50}, {-20, 3}}, VectorXd{{1.2, -0.7, 0.4}},
                  VectorXd{{0, 0.3, 0}}};
  const auto coarse = sf::discretize(field, grid, sf::Multiscale{.factor = 3, .neighbours = 500}, data);
  const auto [mean, covariance] =
      errors_of(field.kernel(), sf::refine(sf::refine(coarse, {3, 8}), {4, 0, 3}).map(), grid, data);
  CHECK(mean < 1e-9);
  CHECK(covariance < 1e-9);
}

TEST_CASE("With 30 neighbours, the multiscale covariance is close to the model's") {
  const sf::Grid<2> grid{{.shape = {8, 8}, .spacing = {4, 4}}};
  std::vector<Index> all(64);
  std::iota(all.begin(), all.end(), 0);
  const auto [length, power] = GENERATE(table<double, double>({{10, 1}, {10, 0.4}, {10, 2}, {5, 2}}));
  const auto field = field_of(length, power, 0);
  const auto map =
      sf::refine(sf::discretize(field, grid, sf::Multiscale{.factor = 4, .neighbours = 30}), all).map();
  CAPTURE(length, power);
  CHECK(errors_of(field.kernel(), map, grid, {}).second < (power == 2 ? 0.05 : 0.02));
}

TEST_CASE("Refining keeps what was drawn, the data, and each coarse cell's average") {
  const sf::Grid<2> grid{{.shape = {9, 7}, .spacing = {0.6, 0.6}, .origin = {0.25, 0.25}}};
  const Data data{sf::Points<2>{{1.3, 0.7}, {5.02, 4.0}}, VectorXd{{2.5, -1}}};
  const auto coarse = sf::discretize(field_of(2, 1, 0.2), grid, sf::Multiscale{.neighbours = 8}, data);
  const std::vector<Index> around = sf::cells_around(grid, data.sites());
  CHECK(around == std::vector<Index>{7, 8, 9, 14, 15, 16, 21, 22, 23, 54, 55, 61, 62});
  const auto first = sf::refine(coarse, around);
  const auto second = sf::refine(first, {30, 15, 24}, sf::OpenMp{2});
  const VectorXd values = second.realizations(sf::Seed{8}, {.count = 9}).col(4);
  REQUIRE(values.size() == 63 + 36 * 15);
  CHECK(values.head(63) == coarse.realization(sf::Seed{8}, 4));
  CHECK(values.head(first.size()) == first.realization(sf::Seed{8}, 4));
  for (Index i = 0; i < 15; ++i) {
    CHECK(std::abs(values.segment(63 + 36 * i, 36).mean() - values[second.map().refined_cells()[i]]) < 1e-14);
  }
  const VectorXd picture = second.map().on_fine_grid(values);
  CHECK(picture[second.map().fine_grid().site({13, 7})] == 2.5);
  CHECK(picture[0] == values[0]);
  CHECK_THROWS_WITH(sf::refine(coarse, {63}), mentions("a cell to refine is 63"));
}

TEST_CASE("A coarse cell on a line has the variance of eq. 2.7") {
  const sf::Grid<1> line{{.shape = {5}, .spacing = {3}}};
  const auto sampler = sf::refine(sf::discretize(field_of(2, 1, 0), line, sf::Multiscale{.factor = 3}), {1});
  const MatrixXd covariance = sf::exact_covariance(sampler.map());
  CHECK(std::abs(covariance(1, 1) - (3 + 4 * std::exp(-0.5) + 2 * std::exp(-1.0)) / 9) < 1e-10);
  CHECK(std::abs(covariance(1, 6) - (1 + 2 * std::exp(-0.5)) / 3) < 1e-10);
}

TEST_CASE("A coarse cell whose fine cells are all measured is their mean") {
  const sf::Grid<2> grid{{.shape = {3, 3}, .spacing = {2, 2}}};
  const Data data{sf::Grid<2>{{.shape = {2, 2}, .spacing = {1, 1}, .origin = {1.5, 1.5}}},
                  VectorXd{{1, 2, 0, -1}}};
  const auto sampler =
      sf::refine(sf::discretize(field_of(5, 1, 0), grid, sf::Multiscale{.factor = 2}, data), {4, 5});
  const VectorXd values = sampler.realization(sf::Seed{1}, 0);
  CHECK((values[4] == 0.5 && values.segment(9, 4) == data.values()));
  const auto single = sf::refine(sf::discretize(field_of(5, 1, 0), grid, sf::Multiscale{.factor = 1}), {2});
  CHECK(std::abs(single.realization(sf::Seed{1}, 0)[9] - single.realization(sf::Seed{1}, 0)[2]) < 1e-14);
}

}  // namespace fields_multiscale_test
