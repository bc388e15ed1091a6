#include <cmath>
#include <vector>

#include <seisfield/fields/cholesky.hpp>
#include <seisfield/fields/conditioning.hpp>
#include <seisfield/fields/eole.hpp>
#include <seisfield/fields/kriging.hpp>
#include <seisfield/fields/sequential_gaussian.hpp>
#include <seisfield/kernels/elementary.hpp>
#include <seisfield/kernels/nonstationary.hpp>
#include <seisfield/kernels/with_metric.hpp>

#include "support/catch.hpp"
#include "support/field_checks.hpp"

namespace fields_nonstationary_test {

namespace sf = seisfield;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using sf::Index;
using sf::test::largest_difference;
using sf::test::mentions;
using sf::test::WithinAbs;
using sf::test::WithinRel;
using Plane = sf::Point<2>;

const sf::Exponential unit{sf::CorrelationLength{1}};

TEST_CASE(
    "A nonstationary kernel is Paciorek and Schervish's, and the anisotropic one where its axes are "
    "constant") {
  sf::Anisotropy<2> axes{{.stretch = {7, 2}, .rotation = {.about_z = 25}}};
  const sf::Nonstationary constant{unit, [&](const Plane& /*p*/) { return axes; }};
  const Plane p{1, 2}, q{4, 0.5};
  CHECK_THAT(constant.covariance(p, q), WithinRel(sf::WithMetric{unit, axes}.covariance(p, q), 1e-12));

  // Lengths a and b in a plane give 2ab / (a^2 + b^2) times the kernel at their root mean square.
  const sf::Nonstationary growing{unit, [](const Plane& at) {
                                    return sf::Anisotropy<2>{{.stretch = {at.x(), at.x()}}};
                                  }};
  CHECK_THAT(growing.covariance(p, q),
             WithinRel(8.0 / 17 * std::exp(-(p - q).norm() / std::sqrt(8.5)), 1e-12));
  CHECK_THROWS_WITH(
      (sf::Nonstationary{sf::Spherical{sf::CorrelationLength{1}}, [&](const Plane& /*p*/) { return axes; }}),
      mentions("valid in every dimension"));
}

TEST_CASE("Axes that jump and turn still give a covariance that Cholesky draws exactly") {
  const sf::Nonstationary folded{unit, [](const Plane& p) {
                                   return sf::Anisotropy<2>{{.stretch = {p.y() < 5 ? 20.0 : 3.0, 1},
                                                             .rotation = {.about_z = 9 * p.x()}}};
                                 }};
  const sf::Points<2> sites = sf::test::scattered_points(150, 10, sf::Seed{2});
  const MatrixXd expected = sf::covariance_matrix(folded, sites);
  const auto covariance = [&](const auto& discretizer) {
    return sf::exact_covariance(sf::discretize(sf::RandomField{folded}, sites, discretizer).map());
  };
  CHECK(largest_difference(covariance(sf::Cholesky{}), expected) < 1e-10);
  CHECK(largest_difference(covariance(sf::SequentialGaussian{.neighbours = 150}), expected) < 1e-10);
  const auto approximate = sf::discretize(sf::RandomField{folded}, sites, sf::SequentialGaussian{}).map();
  CHECK_THAT(approximate.covariance_error(),
             WithinRel(largest_difference(sf::exact_covariance(approximate), expected), 0.5));
}

TEST_CASE("A marginal by depth is conditioned about its trend") {
  const sf::ByDepth trend{[](double z) { return sf::Normal{{.mean = 150 + 10 * z, .deviation = 20 + z}}; }};
  const std::vector<double> depths{0, 2, 3, 40};
  const sf::Observations datum{std::vector{2.0}, VectorXd{{170.0 + 2 * 22}}};
  const auto sampler = sf::discretize(sf::RandomField{unit, trend}, depths, sf::Cholesky{}, datum);
  const VectorXd mean = sampler.from_normals(VectorXd::Zero(sampler.normal_count()));
  CHECK(largest_difference(
            mean, VectorXd{{150 + 20 * 2 * std::exp(-2), 214, 180 + 23 * 2 * std::exp(-1), 550}}) < 1e-9);
}

TEST_CASE("Marginals by position follow a sampler to other sites, and those by site name their misfit") {
  const sf::ByPosition regions{[](const sf::Point<1>& p) {
    return sf::LogNormal::from_median({p[0] < 2 ? 200.0 : 400.0, 0.1});
  }};
  const std::vector<double> depths{0, 1, 3};
  const auto moved =
      sf::discretize(sf::RandomField{unit, regions}, depths, sf::Eole{}).at(std::vector{2.5, 0.5});
  CHECK(largest_difference(moved.from_normals(VectorXd::Zero(moved.normal_count())),
                           VectorXd{{400.0, 200.0}}) < 1e-9);

  const sf::BySite two{std::vector(2, sf::Normal{{}})};
  CHECK_THROWS_WITH(sf::discretize(sf::RandomField{unit, two}, depths, sf::Cholesky{}),
                    mentions("list of marginals"));
  const sf::ByDepth sinking{[](double z) { return sf::LogNormal{{.mean = 2 - z, .cov = 0.1}}; }};
  CHECK_THROWS_WITH(sf::discretize(sf::RandomField{unit, sinking}, depths, sf::Cholesky{}),
                    mentions("site 2: mean is -1"));
}

TEST_CASE("Between dense soundings, the sequential mean is that of exact kriging") {
  const sf::WithMetric bedded{unit, sf::Anisotropy<2>{{.stretch = {8, 0.5}}}};
  sf::Points<2> readings;
  for (const double x : {1.0, 4.5, 9.0}) {
    for (int k = 0; k < 200; ++k) readings.emplace_back(x, 0.02 * k);
  }
  const sf::RandomField field{bedded};
  const sf::Observations data{readings,
                              sf::discretize(field, readings, sf::Cholesky{}).realization(sf::Seed{5}, 0)};
  const sf::Grid<2> section{{.shape = {41, 41}, .spacing = {0.25, 0.1}}};
  const auto sampler = sf::discretize(field, section, sf::SequentialGaussian{}, data);
  CHECK(largest_difference(sf::exact_mean(sampler.map()),
                           sf::Kriging{bedded, data, {.mean = 0}}.at(section).mean) < 0.05);
  CHECK_THAT(sampler.realization(sf::Seed{1}, 0)[section.site({4, 10})], WithinAbs(data.values()[50], 1e-9));
}

TEST_CASE("Soundings too rough for a smooth kernel keep the realization of version 0.1") {
  constexpr Index each = 150;
  VectorXd values = 0.05 * sf::RandomStream{sf::Seed{1}, 0}.normals(4 * each);
  sf::Points<2> places, targets;
  for (int sounding = 0; sounding < 4; ++sounding) {
    for (int i = 0; i < each; ++i) {
      values[std::ssize(places)] += std::sin(0.2 * i / 5 + 4.0 * sounding / 5);
      places.emplace_back(4 * sounding, 0.2 * i);
    }
  }
  for (int i = 0; i < 300; ++i) targets.emplace_back(1 + i % 10, 0.05 + 0.1 * i);
  const auto sampler = sf::discretize(sf::RandomField{sf::Gaussian{sf::CorrelationLength{5}}}, targets,
                                      sf::SequentialGaussian{}, sf::Observations{places, values});
  CHECK_THAT(sampler.realization(sf::Seed{1}, 0)[77],
             WithinAbs(-0.0245082, 1e-3));  // the kernel magnifies rounding
}

}  // namespace fields_nonstationary_test
