#include <algorithm>
#include <cmath>
#include <numbers>

#include <seisfield/fields/gaussian_scale.hpp>
#include <seisfield/fields/markov_bayes.hpp>
#include <seisfield/velocity/vs30_products.hpp>

#include "support/catch.hpp"

namespace fields_gaussian_scale_test {

namespace sf = seisfield;
using Eigen::VectorXd;
using sf::test::WithinAbs;
using sf::test::WithinRel;

const sf::KrigingEstimate kriged{VectorXd{{0.7, 0, -1}}, VectorXd{{0.36, 1, 0}}};

TEST_CASE("Kriged scores become the moments of the values") {
  const auto lognormal = sf::LogNormal::from_median({.median = 300, .log_deviation = 0.5});
  const auto scale = sf::GaussianScale::logarithm().with_moments({std::log(300.0), 0.5});
  struct ByQuadrature {
    [[nodiscard]] static double from_normal(double z) { return 300 * std::exp(z / 2); }
  };
  for (const auto& values : {back_transformed(kriged, lognormal), back_transformed(kriged, scale),
                             back_transformed(kriged, ByQuadrature{})}) {
    CHECK_THAT(values.mean[0], WithinRel(300 * std::exp(0.35 + 0.045), 1e-7));
    CHECK_THAT(values.variance[0], WithinRel(9e4 * (std::exp(0.88) - std::exp(0.79)), 1e-6));
    CHECK_THAT(values.mean[2], WithinRel(300 * std::exp(-0.5), 1e-14));
    CHECK(values.variance[2] == 0);
  }
  const auto linear = back_transformed(kriged, sf::GaussianScale{}.with_moments({10, 3}));
  CHECK_THAT(linear.mean[0], WithinRel(12.1, 1e-14));
  CHECK_THAT(linear.variance[0], WithinRel(3.24, 1e-14));
  CHECK_THAT(scale.to_normal(300 * std::numbers::e), WithinRel(2, 1e-14));
}

TEST_CASE("An empirical marginal and a derived one are back-transformed as they are") {
  const sf::GaussianScale uniform{sf::NormalScore{VectorXd::LinSpaced(1001, 0, 12)}};
  const auto values = back_transformed(kriged, uniform);
  CHECK_THAT(values.mean[1], WithinRel(6, 1e-9));
  CHECK_THAT(values.variance[1], WithinRel(12, 5e-3));

  struct Floored : sf::Normal {
    [[nodiscard]] static double from_normal(double z) { return std::max(z, 0.0); }
  };
  CHECK_THAT(back_transformed(kriged, Floored{sf::Normal{sf::Normal::Moments{}}}).mean[1],
             WithinAbs(1 / std::sqrt(2 * std::numbers::pi), 1e-3));
}

TEST_CASE("Markov-Bayes pairs each datum with the nearest secondary one") {
  const sf::Points<2> sites{{0, 0}, {10, 0}, {20, 0}, {30, 0}}, others{{29, 0}, {50, 0}, {4, 3}, {18, 0}};
  const sf::NearestSites nearest = sf::nearest_sites(sites, others);
  CHECK(nearest.index == std::vector<sf::Index>{2, 2, 3, 0});
  CHECK(nearest.distance[0] == 5);
  const sf::Observations primary{sites, VectorXd{{1, 2, 8, 9}}}, secondary{others, VectorXd{{7, 0, 1, 3}}};
  CHECK(sf::calibrate_markov_bayes(primary, secondary, 5) == 0.5);
}

TEST_CASE("a Vs30 marginal whose tail passes any rock bends above the data, and only there") {
  const auto lognormal = [](double deviation) {
    return sf::GaussianScale::logarithm().with_moments({6, deviation});
  };
  CHECK(!sf::with_plausible_tail(lognormal(0.4), 900).ceiling());
  const sf::GaussianScale wide = lognormal(0.8), bent = sf::with_plausible_tail(wide, 1700);
  for (const double z : {-5.0, 0.0, 1.79}) CHECK(bent.from_normal(z) == wide.from_normal(z));
  for (const double z : {1.81, 3.0, 6.0}) {
    CHECK(bent.from_normal(z) < std::min(wide.from_normal(z), 3000.0));
    CHECK_THAT(bent.to_normal(bent.from_normal(z)), WithinAbs(z, 1e-9));
  }
  CHECK_THROWS_WITH(bent.to_normal(3001), sf::test::mentions("under the ceiling"));
}

}  // namespace fields_gaussian_scale_test
