#include <cmath>
#include <vector>

#include <seisfield/fields/cholesky.hpp>
#include <seisfield/fields/circulant.hpp>
#include <seisfield/fields/cokriging.hpp>
#include <seisfield/fields/eole.hpp>
#include <seisfield/fields/gaussian_correlation.hpp>
#include <seisfield/fields/joint_field.hpp>
#include <seisfield/fields/sequential_gaussian.hpp>
#include <seisfield/kernels/elementary.hpp>

#include "support/catch.hpp"
#include "support/field_checks.hpp"

namespace fields_joint_field_test {

namespace sf = seisfield;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using sf::Index;
using sf::test::largest_difference;
using sf::test::mentions;
using sf::test::WithinAbs;
using sf::test::WithinRel;
using Data = sf::Observations<sf::Point<2>>;

const sf::Grid<2> grid{{.shape = {5, 4}, .spacing = {1, 1.5}}};
const sf::Exponential kernel{sf::CorrelationLength{2}};
const MatrixXd opposed{{1, -0.6}, {-0.6, 1}};

TEST_CASE("Every discretizer gives several properties the covariances of their model") {
  const MatrixXd near{{0.7, 0.3}, {0.3, 0.2}}, far{{0.3, -0.4}, {-0.4, 0.8}};
  const sf::JointField field{sf::Coregionalization{
      sf::Structure{kernel, near}, sf::Structure{sf::Exponential{sf::CorrelationLength{5}}, far}}};
  const Index n = grid.size();
  MatrixXd expected(2 * n, 2 * n);
  for (Index a = 0; a < 2 * n; ++a) {
    for (Index b = 0; b < 2 * n; ++b) {
      const double h = (grid[a % n] - grid[b % n]).norm();
      expected(a, b) = near(a / n, b / n) * std::exp(-h / 2) + far(a / n, b / n) * std::exp(-h / 5);
    }
  }
  const auto error = [&](const auto& discretizer) {
    return largest_difference(sf::exact_covariance(sf::discretize(field, grid, discretizer).map()), expected);
  };
  CHECK(error(sf::Cholesky{}) < 1e-10);
  CHECK(error(sf::SequentialGaussian{}) < 1e-10);
  CHECK(error(sf::Eole{.max_error = 1e-12}) < 1e-10);
  CHECK(error(sf::Circulant{}) < 1e-3);
}

TEST_CASE("Given data of some properties, realizations have the mean and variance of simple cokriging") {
  const sf::Coregionalization model{kernel, opposed};
  const sf::Points<2> places{grid[3], {1.3, 2.2}, grid[17]};
  const Data first{places, VectorXd{{0.5, -1, 1.2}}};
  const Data nested{sf::Points<2>{places[1]}, VectorXd{{0.8}}, VectorXd{{0.3}}};
  const Data apart{sf::Points<2>{grid[9], {3.1, 0.4}}, VectorXd{{0.8, -0.2}}};
  for (const Data& second : {Data{}, nested, apart}) {
    const std::vector data{first, second};
    const auto expected = sf::cokrige(model, data, grid, {.means = {0, 0}});
    const auto check = [&](const auto& discretizer) {
      const auto map = sf::discretize(sf::JointField{model}, grid, discretizer, data).map();
      const MatrixXd covariance = sf::exact_covariance(map);
      CHECK(largest_difference(sf::exact_mean(map), expected.mean.reshaped()) < 1e-9);
      CHECK(largest_difference(covariance.diagonal(), expected.variance.reshaped()) < 1e-9);
      CHECK(largest_difference(covariance.diagonal(grid.size()), expected.covariance.col(1)) < 1e-9);
    };
    check(sf::Cholesky{});
    check(sf::SequentialGaussian{});
  }
}

TEST_CASE("Each property has its own marginal, and meets its own data") {
  const sf::ByDepth friction{[](double z) { return sf::Normal{{.mean = 28 + z, .deviation = 2}}; }};
  const sf::JointField field{sf::Coregionalization{kernel, opposed}, sf::LogNormal{{.mean = 10, .cov = 0.3}},
                             friction};
  const std::vector<Data> data{{sf::Points<2>{grid[2]}, VectorXd{{14.0}}},
                               {sf::Points<2>{grid[7]}, VectorXd{{30.0}}}};
  const auto sampler = sf::discretize(field, grid, sf::Cholesky{}, data);
  const MatrixXd drawn = sampler.realizations(sf::Seed{1}, {.first = 3, .count = 9}, sf::OpenMp{2});
  CHECK((drawn.row(2).array() - 14).abs().maxCoeff() < 1e-9);
  CHECK((drawn.row(grid.size() + 7).array() - 30).abs().maxCoeff() < 1e-9);
  CHECK(drawn.col(4) == sampler.realization(sf::Seed{1}, 7));

  const auto free = sf::discretize(field, grid, sf::Cholesky{});
  const VectorXd median = free.from_normals(VectorXd::Zero(free.normal_count()));
  CHECK_THAT(median[0], WithinRel(10 / std::sqrt(1.09), 1e-12));
  CHECK_THAT(median[grid.size() + 3], WithinRel(28 + 4.5, 1e-12));
}

TEST_CASE("The Gaussian correlation of lognormal values is the closed form's") {
  const sf::LogNormal a{{.mean = 10, .cov = 0.8}}, b{{.mean = 300, .cov = 0.3}};
  for (const double wanted : {-0.6, 0.2, 0.9}) {
    CHECK_THAT(sf::gaussian_correlation(a, b, wanted),
               WithinAbs(std::log1p(wanted * 0.8 * 0.3) / (a.log_deviation() * b.log_deviation()), 1e-9));
  }
  CHECK_THAT(sf::value_correlation(a, sf::Normal{{}}, 0.5), WithinAbs(0.5 * a.log_deviation() / 0.8, 1e-10));
  CHECK(sf::gaussian_correlation(std::vector{a, b}, opposed)(0, 1) == sf::gaussian_correlation(b, a, -0.6));
  CHECK_THROWS_WITH(sf::gaussian_correlation(a, b, -0.95), mentions("can have only"));
}

TEST_CASE("Correlations that no properties can have are refused") {
  CHECK_THROWS_WITH((sf::Coregionalization{kernel, MatrixXd{{1, 0.9, 0.9}, {0.9, 1, -0.9}, {0.9, -0.9, 1}}}),
                    mentions("not positive semi-definite"));
  CHECK_THROWS_WITH((sf::Coregionalization{kernel, MatrixXd{{1, 0.5}, {0.4, 1}}}), mentions("symmetric"));
  const std::vector marginals(2, sf::Normal{{}});
  const sf::JointField wide{sf::Coregionalization{kernel, MatrixXd{2 * opposed}}, marginals};
  CHECK_THROWS_WITH(sf::discretize(wide, grid, sf::Cholesky{}), mentions("with a marginal it must be 1"));
  CHECK_THROWS_WITH((sf::JointField{sf::Coregionalization{kernel, opposed}, sf::Normal{{}}}),
                    mentions("list of marginals"));
}

}  // namespace fields_joint_field_test
