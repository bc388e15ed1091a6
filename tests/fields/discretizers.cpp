#include <cmath>

#include <seisfield/core/statistics.hpp>
#include <seisfield/fields/cholesky.hpp>
#include <seisfield/fields/eole.hpp>
#include <seisfield/fields/random_field.hpp>
#include <seisfield/kernels/algebra.hpp>
#include <seisfield/kernels/elementary.hpp>

#include "support/catch.hpp"

namespace fields_discretizers_test {

namespace sf = seisfield;
using sf::Index;
using sf::test::mentions;
using sf::test::WithinAbs;

struct Cauchy {
  double length;
  [[nodiscard]] double covariance(double h) const { return 1 / (1 + h * h / (length * length)); }
};

struct Uniform {
  double low, high;
  [[nodiscard]] double from_normal(double z) const {
    return std::lerp(low, high, std::erfc(-z / std::sqrt(2)) / 2);
  }
};

struct Box {
  [[nodiscard]] static double covariance(double h) { return h < 1.2 ? 1 : 0; }
};

const sf::Exponential exponential{sf::ScaleOfFluctuation{2}};
const Eigen::VectorXd depths = Eigen::VectorXd::LinSpaced(52, 0, 25.5);
const sf::Seed seed{42};

double largest(const Eigen::MatrixXd& matrix) { return matrix.cwiseAbs().maxCoeff<Eigen::PropagateNaN>(); }

template <class D>
D exact() {
  if constexpr (std::same_as<D, sf::Eole>) return {.max_error = 0};
  return {};
}

TEMPLATE_TEST_CASE("A user's kernel and marginal work with a discretizer", "", sf::Cholesky, sf::Eole) {
  const auto sampler =
      sf::discretize(sf::RandomField{Cauchy{1.5}, Uniform{100, 200}}, depths, exact<TestType>());
  CHECK_THAT(sf::exact_covariance(sampler.map())(10, 13), WithinAbs(0.5, 1e-10));

  constexpr Index count = 4000;
  sf::RunningStatistics statistics{depths.size()};
  sampler.for_each(seed, {.count = count},
                   [&](Index /*number*/, const auto& values) { statistics.add(values); });
  const double deviation = 100 / std::sqrt(12);
  CHECK(largest(statistics.mean().array() - 150) < 4 * deviation / std::sqrt(count));
  CHECK(largest(statistics.deviation().array() - deviation) < 4 * deviation * std::sqrt(0.2 / count));
  CHECK((statistics.min().minCoeff() > 100 && statistics.max().maxCoeff() < 200));
}

TEMPLATE_TEST_CASE("A realization has the same bits however it is drawn", "", sf::Cholesky, sf::Eole) {
  const sf::RandomField field{exponential, sf::LogNormal{{.mean = 250, .cov = 0.12}}};
  const auto sampler = sf::discretize(field, Eigen::VectorXd{depths.head(51)}, TestType{});
  const Eigen::MatrixXd all = sampler.realizations(seed, {.count = 1000});
  CHECK(sampler.realization(seed, 7) == all.col(7));
  CHECK(sampler.realizations(seed, {.count = 1000}, sf::OpenMp{2}) == all);
  CHECK(sampler.realizations(seed, {.first = 13, .count = 22}) == all.middleCols(13, 22));
  CHECK(sampler.from_normals(sf::RandomStream{seed, 7}.normals(sampler.normal_count())) == all.col(7));
  CHECK(sampler.realization(sf::Seed{43}, 7) != all.col(7));

  Index next = 5;
  const auto follow = [&](Index number, const auto& values) {
    if (number == next && (number % 997 != 0 || values == sampler.realization(seed, number))) ++next;
  };
  sampler.for_each(seed, {.first = 5, .count = 12'000}, follow, sf::OpenMp{2});
  CHECK(next == 12'005);
}

TEMPLATE_TEST_CASE("Random sites, some coincident or nearly so, have the kernel's covariance", "",
                   sf::Cholesky, sf::Eole) {
  for (Index trial = 0; trial < 10; ++trial) {
    const Index count = 4 + 7 * trial;
    const Eigen::VectorXd x = sf::RandomStream{seed, trial}.normals(2 * count);
    sf::Points<2> sites = sf::make_points(x.head(count), x.tail(count));
    sites.back() = sites[1];
    sites[2] = sites[0] + sf::Point<2>{1e-13, 0};
    const auto kernel = 3 * exponential;
    const auto sampler = sf::discretize(sf::RandomField{kernel}, sites, exact<TestType>());
    CHECK(largest(sf::exact_covariance(sampler.map()) - sf::covariance_matrix(kernel, sites)) < 1e-10);
    const Eigen::VectorXd values = sampler.realization(seed, trial);
    CHECK(values[1] == values[count - 1]);
  }
}

TEMPLATE_TEST_CASE("A discretizer takes a singular matrix and refuses an indefinite one", "", sf::Cholesky,
                   sf::Eole) {
  const sf::Grid<2> grid{{.shape = {12, 12}, .spacing = {1, 1}}};
  const sf::Gaussian smooth{sf::CorrelationLength{10}};
  const auto map = exact<TestType>().discretize(smooth, grid);
  CHECK(map.normal_count() < 100);
  CHECK(largest(sf::exact_covariance(map) - sf::covariance_matrix(smooth, grid)) < 1e-10);
  CHECK_THROWS_WITH(TestType{}.discretize(Box{}, depths), mentions("not positive definite"));
  CHECK_THROWS_WITH(
      TestType{}.discretize(smooth, sf::Grid<2>{{.shape = {1000000, 1000000}, .spacing = {1, 1}}}),
      mentions("GB of memory"));
}

TEST_CASE("A float kernel gives the double field to rounding") {
  const sf::LogNormal marginal{{.mean = 250, .cov = 0.12}};
  const sf::RandomField single{sf::Exponential<float>{sf::ScaleOfFluctuation{2}}, marginal};
  const Eigen::VectorXf values = sf::discretize(single, depths, sf::Cholesky{}).realization(seed, 3);
  const auto sampler = sf::discretize(sf::RandomField{exponential, marginal}, depths, sf::Cholesky{});
  CHECK(values.cast<double>().isApprox(sampler.realization(seed, 3), 1e-6));
}

TEST_CASE("Cholesky of an exponential kernel on a line is the first-order autoregression") {
  const Eigen::VectorXd normals = sf::RandomStream{seed, 0}.normals(depths.size());
  Eigen::VectorXd expected = normals;
  const double rho = std::exp(-0.5);
  for (Index i = 1; i < depths.size(); ++i)
    expected[i] = rho * expected[i - 1] + std::sqrt(1 - rho * rho) * normals[i];
  const auto sampler = sf::discretize(sf::RandomField{exponential}, depths, sf::Cholesky{});
  CHECK(largest(sampler.realization(seed, 0) - expected) < 1e-13);
  CHECK(sampler.map().covariance_error() == 0);
}

TEST_CASE("EOLE keeps the fewest terms that meet the error, and reports what it lost") {
  const auto map = sf::Eole{.max_error = 0.05}.discretize(exponential, depths);
  CHECK(map.normal_count() < depths.size());
  CHECK(map.max_error() <= 0.05);
  CHECK(largest(1 - sf::exact_covariance(map).diagonal().array() - map.error_variance().array()) < 1e-13);

  const Eigen::MatrixXd all_but_last = Eigen::MatrixXd::Identity(map.normal_count(), map.normal_count() - 1);
  CHECK(sf::Sampler{map}.from_normals(all_but_last).rowwise().squaredNorm().minCoeff() < 0.95);

  const auto restored = sf::Eole{.max_error = 0.05, .restore_variance = true}.discretize(exponential, depths);
  CHECK(largest(sf::exact_covariance(restored).diagonal().array() - 1) < 1e-13);
  for (const auto& made : {map, restored}) {
    const double error = largest(sf::exact_covariance(made) - sf::covariance_matrix(exponential, depths));
    CHECK((error <= made.covariance_error() + 1e-13 && error > made.covariance_error() / 4));
  }
}

TEST_CASE("EOLE between the nodes of its mesh is the Markov interpolation") {
  const auto sampler = sf::discretize(sf::RandomField{exponential}, depths, sf::Eole{.max_error = 0});
  const auto elsewhere = sampler.at(std::vector{1.0, 1.25});
  const Eigen::VectorXd nodes = sampler.realization(seed, 9);
  const Eigen::VectorXd values = elsewhere.realization(seed, 9);
  CHECK_THAT(values[0], WithinAbs(nodes[2], 1e-12));
  CHECK_THAT(values[1], WithinAbs((nodes[2] + nodes[3]) / (2 * std::cosh(0.25)), 1e-12));
  CHECK_THAT(elsewhere.map().error_variance()[1], WithinAbs(std::tanh(0.25), 1e-12));
}

TEST_CASE("EOLE takes a mesh by its spacing or from the caller") {
  const auto spaced = sf::Eole{.max_error = 0.5, .mesh_spacing = 1.1}.discretize(exponential, depths);
  const Eigen::VectorXd mesh = Eigen::VectorXd::LinSpaced(25, 0, 25.5);
  const auto given = sf::Eole{.max_error = 0.5}.on_mesh(mesh).discretize(exponential, depths);
  CHECK(spaced.mesh().size() == 25);
  CHECK(largest(sf::Sampler{spaced}.realization(seed, 0) - sf::Sampler{given}.realization(seed, 0)) < 1e-10);
  CHECK_THROWS_WITH(sf::Eole{.mesh_spacing = 1.0}.discretize(exponential, depths),
                    mentions("refine the mesh"));
}

TEST_CASE("Rounding does not choose EOLE's modes, even where eigenvalues repeat") {
  const auto draw = [](double origin) {
    const sf::Grid<2> square{{.shape = {6, 6}, .spacing = {0.3, 0.3}, .origin = {origin, -3 * origin}}};
    return sf::Sampler{sf::Eole{}.discretize(exponential, square)}.realization(seed, 0);
  };
  CHECK(largest(draw(0) - draw(1.7)) < 1e-9);
}

TEST_CASE("A lognormal marginal has the mean and CoV that it was given") {
  const sf::LogNormal marginal{{.mean = 250, .cov = 0.4}};
  double mean = 0;
  double square = 0;
  for (int i = -100; i <= 100; ++i) {
    const double weight = std::exp(-i * i / 200.0) / std::sqrt(200 * std::numbers::pi);
    mean += weight * marginal.from_normal(i / 10.0);
    square += weight * std::pow(marginal.from_normal(i / 10.0), 2);
  }
  CHECK_THAT(mean, WithinAbs(250, 1e-10));
  CHECK_THAT(std::sqrt(square - mean * mean), WithinAbs(100, 1e-9));
  CHECK_THAT(marginal.to_normal(marginal.from_normal(1.3)), WithinAbs(1.3, 1e-14));
  const auto same = sf::LogNormal::from_median({marginal.median(), marginal.log_deviation()});
  CHECK_THAT(same.mean() * same.cov(), WithinAbs(100, 1e-12));
  CHECK(sf::Normal{{.mean = 5, .deviation = 2}}.to_normal(1) == -2);
}

TEST_CASE("Bad fields and bad requests are refused with their cause") {
  const sf::RandomField scaled{2 * exponential, sf::Normal{{.mean = 5, .deviation = 2}}};
  CHECK_THROWS_WITH(sf::discretize(scaled, depths, sf::Cholesky{}), mentions("variance is 2"));
  CHECK_THROWS_WITH(sf::LogNormal({.mean = -1, .cov = 0.1}), mentions("mean is -1"));
  const sf::RandomField field{exponential};
  CHECK_THROWS_WITH(sf::discretize(field, Eigen::VectorXd{}, sf::Cholesky{}),
                    mentions("number of sites is 0"));
  const auto sampler = sf::discretize(field, depths, sf::Cholesky{});
  CHECK_THROWS_WITH(sampler.realizations(seed, {.count = 0}), mentions("count of realizations is 0"));
  CHECK_THROWS_WITH(sampler.realizations(seed, {.count = Index{1} << 50U}), mentions("GB of memory"));
  CHECK_THROWS_WITH(sampler.from_normals(Eigen::VectorXd::Zero(3)), mentions("must have size 52"));
}

}  // namespace fields_discretizers_test
