#include <string>
#include <vector>

#include <seisfield/fields/cokriging.hpp>
#include <seisfield/fields/kriging.hpp>
#include <seisfield/io/sites.hpp>
#include <seisfield/kernels/algebra.hpp>
#include <seisfield/kernels/elementary.hpp>

#include "support/catch.hpp"
#include "support/field_checks.hpp"
#include "support/field_data.hpp"

namespace fields_cokriging_test {

namespace sf = seisfield;
using Eigen::MatrixXd;
using sf::test::largest_difference;
using sf::test::mentions;
using Data = sf::Observations<sf::Point<2>>;

Data variable(const std::string& name) {
  const sf::Table rows =
      sf::read_table(sf::test::reference_file("geostat/cokriging_points.csv")).where("variable=" + name);
  return {sf::read_plane_points(rows), rows.numbers({"value"})};
}

auto model(double unit = 1) {
  return sf::Coregionalization{
      sf::Structure{sf::Exponential{sf::CorrelationLength{150}},
                    MatrixXd{{0.06, 0.05 * unit}, {0.05 * unit, 0.10 * unit * unit}}},
      sf::Structure{sf::Spherical{sf::CorrelationLength{700}},
                    MatrixXd{{0.03, -0.02 * unit}, {-0.02 * unit, 0.15 * unit * unit}}}};
}

TEST_CASE("Simple and ordinary cokriging match gstat") {
  const sf::Table gstat = sf::read_table(sf::test::reference_file("geostat/cokriging.csv"));
  for (const std::string kind : {"sk", "ok"}) {
    const sf::CokrigingOptions options{.means = kind == "sk" ? std::vector{5.6, 2.0} : std::vector<double>{}};
    const auto found =
        sf::cokrige(model(), {variable("a"), variable("b")}, sf::read_plane_points(gstat), options);
    const auto column = [&](const char* name) { return gstat.numbers({kind + name}); };
    CHECK(largest_difference(found.mean.col(0), column("_a")) < 1e-12);
    CHECK(largest_difference(found.mean.col(1), column("_b")) < 1e-12);
    CHECK(largest_difference(found.variance.col(0), column("_a_var")) < 1e-12);
    CHECK(largest_difference(found.variance.col(1), column("_b_var")) < 1e-12);
    CHECK(largest_difference(found.covariance.col(1), column("_cov")) < 1e-12);
  }
}

TEST_CASE("Cokriging does not depend on a property's unit") {
  const sf::Points<2> targets = sf::test::scattered_points(20, 1000, sf::Seed{3});
  const Data b = variable("b"), in_pascal{b.sites(), 1e9 * b.values()};
  for (const sf::CokrigingOptions& options :
       {sf::CokrigingOptions{}, sf::CokrigingOptions{.neighbours = 6}}) {
    const auto plain = sf::cokrige(model(), {variable("a"), b}, targets, options);
    const auto scaled = sf::cokrige(model(1e9), {variable("a"), in_pascal}, targets, options);
    CHECK(largest_difference(scaled.mean.col(0), plain.mean.col(0)) < 1e-10);
    CHECK(largest_difference(scaled.mean.col(1) / 1e9, plain.mean.col(1)) < 1e-10);
  }
}

TEST_CASE("Uncorrelated properties are kriged each from its own nearest data") {
  const sf::Points<2> targets = sf::test::scattered_points(20, 1000, sf::Seed{4});
  const sf::Exponential kernel{sf::CorrelationLength{200}};
  const sf::Coregionalization apart{kernel, MatrixXd{{1, 0}, {0, 4}}};
  const auto both = sf::cokrige(apart, {variable("a"), variable("b")}, targets, {.neighbours = 5});
  const auto alone = sf::Kriging{4.0 * kernel, variable("b"), {.neighbours = 5}}.at(targets);
  CHECK(largest_difference(both.mean.col(1), alone.mean) < 1e-10);
  CHECK(largest_difference(both.variance.col(1), alone.variance) < 1e-10);

  CHECK_THROWS_WITH(sf::cokrige(apart, {variable("a"), {}}, targets), mentions("its mean must be given"));
  CHECK_THROWS_WITH(sf::cokrige(apart, {variable("a")}, targets), mentions("each property's observations"));
}

}  // namespace fields_cokriging_test
