#include <cmath>
#include <functional>
#include <vector>

#include <seisfield/fields/conditioning.hpp>
#include <seisfield/fields/sequential_gaussian.hpp>
#include <seisfield/kernels.hpp>

#include "support/catch.hpp"
#include "support/field_checks.hpp"

namespace fields_sequential_gaussian_test {

namespace sf = seisfield;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using sf::CorrelationLength;
using sf::Index;
using sf::SequentialGaussian;
using sf::test::largest_difference;
using sf::test::mentions;

using sf::AnyKernel;  // one type for all cases keeps compilation short

sf::Points<2> unit_grid(Index columns, Index rows) {
  return sf::to_points(sf::Grid<2>{{.shape = {columns, rows}, .spacing = {1, 1}}});
}

/// The worst error of any pair. The map's own search must find a real one, and not a far smaller one.
template <class K, class P>
double worst_error(const K& kernel, const std::vector<P>& sites, SequentialGaussian options = {}) {
  const auto map = options.discretize(kernel, sites);
  const double worst = largest_difference(sf::exact_covariance(map), sf::covariance_matrix(kernel, sites));
  CHECK(map.covariance_error() <= worst + 1e-10);
  CHECK(map.covariance_error() >= worst / 4 - 1e-10);
  return worst;
}

TEST_CASE("With all neighbours, sequential simulation has the model's covariance") {
  auto sites = sf::test::scattered_points(70, 20, sf::Seed{1});
  sites.push_back(sites[3]);
  sites.emplace_back(sites[5] + sf::Point<2>{1e-3, 0});
  const AnyKernel rough{0.7 * sf::VonKarman{CorrelationLength{6}, 0.2} + 0.3 * sf::Nugget{}};
  CHECK(worst_error(rough, sites, {.neighbours = 1000}) < 1e-10);
  CHECK(worst_error(rough, sites, {.neighbours = 70, .path = sf::SimulationPath::random}) < 1e-10);
  CHECK(worst_error(AnyKernel{sf::Gaussian{CorrelationLength{10}}}, unit_grid(20, 20), {.neighbours = 400}) <
        1e-10);
  CHECK(worst_error(rough, unit_grid(1, 1)) < 1e-10);
}

TEST_CASE("Sequential simulation of a Markov process is exact with few neighbours") {
  const auto line = unit_grid(300, 1);
  CHECK(worst_error(AnyKernel{sf::Exponential{CorrelationLength{20}}}, line, {.neighbours = 11}) < 1e-10);
}

TEST_CASE("With 30 neighbours, von Karman correlations on a grid are within 0.035") {
  const auto [hurst, length] = GENERATE(table<double, double>({{0.1, 30}, {0.5, 10}, {1.5, 3}}));
  const double error = worst_error(AnyKernel{sf::Tabulated{sf::VonKarman{CorrelationLength{length}, hurst}}},
                                   unit_grid(50, 40), {.neighbours = 30});
  CAPTURE(hurst);
  CHECK(error < 0.035);
}

TEST_CASE("On 2,000 half-clustered places, sequential correlations are within 0.025") {
  const sf::RandomStream random{sf::Seed{6}, 0};
  const VectorXd normals = random.normals(4000);
  sf::GeoPoints sites;
  for (Index i = 0; i < 2000; ++i) {
    const Index place = i % 2 == 0 ? i % 10 : i;  // five towns
    const double spread = i % 2 == 0 ? 0.05 : 0;
    sites.emplace_back(sf::LonLat{178 + 4 * random.uniform(2 * place) + spread * normals[2 * i],
                                  44 + 3 * random.uniform(2 * place + 1) + spread * normals[2 * i + 1]});
  }
  CHECK(worst_error(sf::PoweredExponential{CorrelationLength{25e3}, 0.5}, sites) < 0.025);
}

TEST_CASE("Sequential simulation stays stable under a Gaussian kernel") {
  const AnyKernel kernel{sf::Gaussian{CorrelationLength{10}}};
  CHECK(worst_error(kernel, unit_grid(20, 20)) < 0.035);
  CHECK(worst_error(AnyKernel{sf::Gaussian{sf::PracticalRange{10}}}, unit_grid(20, 20)) < 0.035);
}

TEST_CASE("A Gaussian kernel does not diverge across the patches of a large grid") {
  const AnyKernel kernel{sf::Gaussian{CorrelationLength{5}}};
  CHECK(SequentialGaussian{}.discretize(kernel, unit_grid(220, 200)).covariance_error() < 0.1);
}

TEST_CASE("Sequential neighbours follow an anisotropy of 100 to 1") {
  const double angle = GENERATE(0.0, 30.0);
  const sf::WithMetric kernel{sf::Exponential{CorrelationLength{0.5}},
                              sf::Anisotropy<2>{{.stretch = {100, 1}, .rotation = {.about_z = angle}}}};
  CHECK(worst_error(kernel, unit_grid(25, 20)) < 0.02);
}

TEST_CASE("A sequential realization has the same bits however it is drawn") {
  const sf::RandomField field{AnyKernel{sf::Exponential{CorrelationLength{5}}}};
  const auto sites = sf::test::scattered_points(600, 30, sf::Seed{2});
  const auto path = GENERATE(sf::SimulationPath::max_min, sf::SimulationPath::random);
  const SequentialGaussian options{.neighbours = 6, .path = path};
  const auto sampler = sf::discretize(field, sites, options);
  const MatrixXd batch =
      sf::discretize(field, sites, options, sf::OpenMp{2}).realizations(sf::Seed{9}, {3, 10}, sf::OpenMp{2});
  CHECK(batch.col(7) == sampler.realization(sf::Seed{9}, 10));
  const MatrixXd mapped = sampler.from_normals(sf::RandomStream{sf::Seed{9}, 10}.normals(600));
  CHECK((mapped == batch.col(7)) == (path == sf::SimulationPath::max_min));
}

TEST_CASE("Each realization takes a fresh random path") {
  // With one neighbour, a fixed path must miss a pair of these three corners; fresh paths miss each alike.
  const sf::Points<2> corners{{0, 0}, {1, 0}, {0.5, std::sqrt(0.75)}};
  const sf::RandomField field{AnyKernel{sf::Exponential{CorrelationLength{1 / std::log(2.0)}}}};
  constexpr Index count = 6000;
  const MatrixXd values = sf::discretize(field, corners, SequentialGaussian{1, sf::SimulationPath::random})
                              .realizations(sf::Seed{5}, {.count = count});
  for (Index i = 0; i < 3; ++i) {
    const double covariance = values.row(i).dot(values.row((i + 1) % 3)) / count;
    CHECK(std::abs(covariance - (0.5 + 0.5 + 0.25) / 3) < 4 * std::sqrt(1.2 / count));
  }
}

TEST_CASE("Sequential simulation takes a mask, floats, and a kernel of zero") {
  const sf::Grid<2> grid{{.shape = {6, 5}, .spacing = {2, 3}}};
  const sf::MaskedGrid land{grid, [](Index site) { return site % 4 != 0; }};
  const sf::Exponential<float> kernel{CorrelationLength{5}};
  const auto map = SequentialGaussian{}.discretize(kernel, land);
  CHECK(largest_difference(sf::exact_covariance(map), sf::covariance_matrix(kernel, land)) < 1e-6);
  CHECK(land[3] == grid[5]);
  const VectorXd whole = land.unmasked(VectorXd::LinSpaced(22, 0, 21));
  CHECK((std::isnan(whole[4]) && whole[5] == 3));
  CHECK(worst_error(AnyKernel{0 * sf::Nugget{}}, unit_grid(7, 7)) < 1e-100);
}

TEST_CASE("Sequential simulation refuses what it cannot do") {
  struct Box {
    static double covariance(double distance) { return distance < 2.5 ? 1 : 0; }
  };
  const AnyKernel kernel{sf::Exponential{CorrelationLength{5}}};
  CHECK_THROWS_WITH(SequentialGaussian{}.discretize(AnyKernel{Box{}}, unit_grid(9, 9)),
                    mentions("not positive definite"));
  CHECK_THROWS_WITH(SequentialGaussian{0}.discretize(kernel, unit_grid(2, 2)), mentions("neighbours is 0"));
  const sf::Grid<2> huge{{.shape = {1'000'000, 1'000'000}, .spacing = {1, 1}}};
  CHECK_THROWS_WITH(SequentialGaussian{}.discretize(kernel, huge), mentions("GB of memory"));
}

}  // namespace fields_sequential_gaussian_test
