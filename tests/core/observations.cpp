#include <cmath>
#include <vector>

#include <seisfield/core/observations.hpp>

#include "support/catch.hpp"

namespace core_observations_test {

namespace sf = seisfield;
using Eigen::VectorXd;
using sf::test::mentions;

TEST_CASE("Data at one place merge by the stated rule") {
  const std::vector<double> depths{5, 1, 5, 2, 1, 5, 9};
  const auto merged = sf::Observations{
      depths, VectorXd{{70, 10, 4, 8, 20, 6, 3}},
      VectorXd{{1, 1, 0, 0, 2, 0,
                0.5}}}.merged();
  REQUIRE(merged.size() == 4);
  CHECK(merged.sites()[1][0] == 1);
  CHECK(merged.values().isApprox(VectorXd{{5, 12, 8, 3}}, 1e-15));
  CHECK(merged.errors().isApprox(VectorXd{{0, std::sqrt(0.8), 0, 0.5}}, 1e-15));
}

TEST_CASE("Observations refuse what is not a datum") {
  const std::vector<double> depths{1, 2};
  CHECK_THROWS_WITH((sf::Observations{depths, VectorXd{{1, 2, 3}}}), mentions("must have size 2"));
  CHECK_THROWS_WITH((sf::Observations{depths, VectorXd{{1, NAN}}}), mentions("value[1]"));
  CHECK_THROWS_WITH((sf::Observations{depths, VectorXd{{1, 2}}, VectorXd{{0, -1}}}),
                    mentions("error[1] is -1"));
}

TEST_CASE("Equal points merge in order of first appearance, and zero has no sign") {
  seisfield::Points<2> points;
  for (int i = 0; i < 600; ++i) points.emplace_back(i < 300 ? 0.0 : -0.0, i % 150);
  const auto distinct = seisfield::detail::distinct_points(points);
  REQUIRE(distinct.points.size() == 150);
  for (int i = 0; i < 600; ++i) CHECK(distinct.place[i] == i % 150);
}

}  // namespace core_observations_test
