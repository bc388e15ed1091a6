#include <cmath>
#include <numbers>
#include <set>

#include <seisfield/reliability/design.hpp>

#include "support/catch.hpp"

namespace reliability_designs_test {

using namespace seisfield;
using namespace seisfield::test;
using enum InputDistribution;

Eigen::MatrixXd pair_correlation(double rho) { return Eigen::MatrixXd{{1, rho}, {rho, 1}}; }

TEST_CASE("every pair of input distributions has the stated moments and correlation") {
  for (const auto first : {normal, lognormal, uniform}) {
    for (const auto second : {normal, lognormal, uniform}) {
      const double rho = first == second ? -0.5 : 0.7;
      const RandomInputs inputs{{{"a", 2, 1.2, first}, {"b", 5, 2, second}}, pair_correlation(rho)};
      // The trapezoidal rule converges geometrically under a Gaussian weight.
      constexpr double step = 0.4;
      double mean_a = 0, variance_a = 0, variance_b = 0, covariance = 0;
      for (int i = -24; i <= 24; ++i) {
        for (int j = -24; j <= 24; ++j) {
          const Eigen::VectorXd z{{i * step, j * step}};
          const double weight = std::exp(-z.squaredNorm() / 2) * step * step / (2 * std::numbers::pi);
          const Eigen::VectorXd x = inputs.from_normals(z);
          mean_a += weight * x[0];
          variance_a += weight * (x[0] - 2) * (x[0] - 2);
          variance_b += weight * (x[1] - 5) * (x[1] - 5);
          covariance += weight * (x[0] - 2) * (x[1] - 5);
        }
      }
      CHECK_THAT(mean_a, WithinRel(2.0, 1e-10));
      CHECK_THAT(variance_a, WithinRel(1.44, 1e-10));
      CHECK_THAT(variance_b, WithinRel(4.0, 1e-10));
      CHECK_THAT(covariance, WithinRel(rho * 2.4, 1e-10));
    }
  }
}

TEST_CASE("impossible inputs are refused by name") {
  CHECK_THROWS_WITH((RandomInputs{{{"vs", 200, -1}}}), mentions("deviation of vs"));
  CHECK_THROWS_WITH((RandomInputs{{{"vs", -200, 1, lognormal}}}), mentions("lognormal vs"));
  // Two lognormals of CoV 1 cannot be correlated below -1/2.
  const std::vector<RandomInput> skewed{{"a", 1, 1, lognormal}, {"b", 1, 1, lognormal}};
  CHECK_NOTHROW(RandomInputs{skewed, pair_correlation(-0.49)});
  CHECK_THROWS_WITH((RandomInputs{skewed, pair_correlation(-0.51)}), mentions("b and a is -0.51"));
  CHECK_THROWS_WITH((RandomInputs{skewed, Eigen::MatrixXd{{1, 0.2}, {0.3, 1}}}), mentions("both"));
  const Eigen::MatrixXd contradiction{{1, 0.9, -0.9}, {0.9, 1, 0.9}, {-0.9, 0.9, 1}};
  CHECK_THROWS_WITH((RandomInputs{std::vector<RandomInput>(3), contradiction}),
                    mentions("positive definite"));
  CHECK_THROWS_WITH(nine_point_design(RandomInputs{skewed}), mentions("lognormal a to 0"));
  CHECK_THROWS_WITH(central_composite_design(RandomInputs::standard_normals(70)), mentions("GB"));
}

TEST_CASE("the nine-point design is Liu's Table 5.3") {
  const RandomInputs inputs{{{"a", 10, 1}, {"b", 20, 2}, {"c", 30, 3}}};
  const Eigen::MatrixXd table{{10, 11, 9, 10, 10, 10, 10, 11, 9},
                              {20, 20, 20, 22, 18, 20, 20, 22, 18},
                              {30, 30, 30, 30, 30, 33, 27, 33, 27}};
  CHECK(nine_point_design(inputs) == table);
  const Eigen::MatrixXd crossed = cross_design(table, {0.1, 0.3});
  REQUIRE(crossed.cols() == 18);
  CHECK(crossed(3, 8) == 0.1);
  CHECK(crossed(3, 9) == 0.3);
  CHECK(crossed(2, 14) == 33);
}

TEST_CASE("a central composite design with the rotatable axial distance is rotatable") {
  const Eigen::MatrixXd design =
      central_composite_design(RandomInputs::standard_normals(3), {.axial = std::pow(8, 0.25)});
  REQUIRE(design.cols() == 15);
  double pure = 0, mixed = 0, odd = 0;
  for (Index j = 0; j < 15; ++j) {
    pure += std::pow(design(0, j), 4);
    mixed += std::pow(design(1, j) * design(2, j), 2);
    odd += design(0, j) * design(1, j) + design(2, j);
  }
  CHECK_THAT(pure, WithinRel(3 * mixed, 1e-14));
  CHECK_THAT(odd, WithinAbs(0, 1e-14));
}

TEST_CASE("a Latin hypercube fills each interval once, and keeps the correlation") {
  constexpr Index count = 2000;
  const RandomInputs inputs{{{"a"}, {"b"}}, pair_correlation(0.6)};
  const Eigen::MatrixXd design = latin_hypercube_design(inputs, Seed{3}, count);
  std::set<int> intervals;
  double product = 0;
  for (Index j = 0; j < count; ++j) {
    intervals.insert(static_cast<int>(normal_cdf(design(1, j)) * count));
    product += design(0, j) * design(1, j) / count;
  }
  CHECK(std::ssize(intervals) == count);
  CHECK_THAT(product, WithinAbs(0.6, 4 * (1 - 0.36) / std::sqrt(count)));
}

TEST_CASE("a design runs on threads, and names a case that gives no number") {
  const auto inputs = RandomInputs::standard_normals(2);
  const Eigen::MatrixXd design = inputs.realizations(Seed{1}, {.first = 5, .count = 20});
  const auto product = [](const Eigen::VectorXd& x) { return x[0] * x[1]; };
  CHECK(run_design(product, design, OpenMp{2})[2] == product(inputs.realization(Seed{1}, 7)));
  CHECK_THROWS_WITH(run_design([](const auto& x) { return 1 / x[0]; }, nine_point_design(inputs)),
                    mentions("inf at (0, 0)"));
}

TEST_CASE("A Latin hypercube's cases lie anywhere in their intervals") {
  constexpr Index count = 400;
  const Eigen::MatrixXd design = latin_hypercube_design(RandomInputs{{{"a"}}}, Seed{5}, count);
  double squares = 0;
  for (const double value : design.row(0))
    squares += std::pow(std::fmod(count * normal_cdf(value), 1) - 0.5, 2);
  CHECK_THAT(squares / count, test::WithinAbs(1.0 / 12, 4 / std::sqrt(180.0 * count)));
}

}  // namespace reliability_designs_test
