#include <cmath>
#include <numbers>
#include <vector>

#include <seisfield/estimation/depth_trend.hpp>
#include <seisfield/estimation/fit_anisotropy.hpp>
#include <seisfield/fields/cholesky.hpp>
#include <seisfield/fields/random_field.hpp>
#include <seisfield/kernels/elementary.hpp>

#include "support/catch.hpp"
#include "support/field_checks.hpp"

namespace estimation_anisotropy_test {

namespace sf = seisfield;
using sf::Index;
using sf::test::WithinAbs;
using sf::test::WithinRel;
using Exponential = sf::Exponential<>;

template <class P>
sf::Observations<P> drawn(const std::vector<P>& sites, const sf::Anisotropy<2>& axes) {
  const sf::WithMetric kernel{Exponential{sf::CorrelationLength{1}}, axes};
  return {sites, sf::discretize(sf::RandomField{kernel}, sites, sf::Cholesky{}).realization(sf::Seed{3}, 0)};
}

sf::Points<2> soundings(double apart) {
  sf::Points<2> sites;
  for (int i = 0; i < 8; ++i) {
    for (int j = 0; j < 20; ++j) sites.emplace_back(apart * i, 0.5 * j);
  }
  return sites;
}

/// Twice as wide as the 95% interval, on a log scale: about four standard errors.
bool allows(const sf::Bounded& found, double truth) {
  return found.is_resolved() && truth > found.low * found.low / found.value &&
         truth < found.high * found.high / found.value;
}

const sf::AnisotropyOptions scores{.mean = 0, .variance = 1, .nugget_share = 0};
const sf::Anisotropy<2> bedded{{.stretch = {12, 1}}};

TEST_CASE("Soundings tell the vertical length, and the horizontal one unless they are too far apart") {
  const auto data = drawn(soundings(4), bedded);
  const auto near = sf::fit_anisotropy<Exponential>(data, scores);
  CHECK((allows(near.major.value(), 12) && allows(near.vertical.value(), 1)));
  CHECK(near.major.value().high < 4 * near.major.value().low);

  // The likelihood, from its definition.
  const auto kernel = near.kernel();
  Eigen::MatrixXd covariance(data.size(), data.size());
  for (Index i = 0; i < covariance.size(); ++i)
    covariance(i) = kernel.covariance(data.sites()[i / data.size()], data.sites()[i % data.size()]);
  const Eigen::LLT<Eigen::MatrixXd> factor{covariance};
  const double expected = -0.5 * data.values().dot(factor.solve(data.values())) -
                          factor.matrixLLT().diagonal().array().log().sum() -
                          0.5 * static_cast<double>(data.size()) * std::log(2 * std::numbers::pi);
  CHECK_THAT(near.log_likelihood, WithinAbs(expected, 0.5));

  const auto far = sf::fit_anisotropy<Exponential>(drawn(soundings(400), bedded), scores);
  CHECK(far.major.value().low == 0);
  CHECK(allows(far.vertical.value(), 1));
}

TEST_CASE("A direction in plan is fitted where there is one, and only there") {
  const sf::Points<2> sites = sf::test::scattered_points(200, 100, sf::Seed{1});
  sf::AnisotropyOptions plan = scores;
  plan.vertical = false;
  const auto turned = sf::fit_anisotropy<Exponential>(
      drawn(sites, sf::Anisotropy<2>{{.stretch = {40, 8}, .rotation = {.about_z = 30}}}), plan);
  const sf::Bounded azimuth = turned.azimuth.value();
  CHECK_THAT(azimuth.value, WithinAbs(60, azimuth.high - azimuth.low));
  CHECK(azimuth.high - azimuth.low < 30);
  CHECK((allows(turned.major.value(), 40) && allows(turned.minor.value(), 8)));
  CHECK_FALSE(
      sf::fit_anisotropy<Exponential>(drawn(sites, sf::Anisotropy<2>{{.stretch = {15, 15}}}), plan).azimuth);
}

struct Cauchy {
  double length;
  [[nodiscard]] double covariance(double h) const { return 1 / (1 + std::pow(h / length, 2)); }
};

TEST_CASE("Exact directional variograms give back the axes of a user's kernel") {
  const sf::WithMetric truth{Cauchy{1},
                             sf::Anisotropy<2>{{.stretch = {30, 10}, .rotation = {.about_z = 20}}}};
  std::vector<sf::DirectionalVariogram> variograms;
  for (const double azimuth : {0, 45, 90, 135}) {
    const Eigen::VectorXd lags = Eigen::VectorXd::LinSpaced(12, 5, 60);
    const double angle = azimuth * std::numbers::pi / 180;
    const Eigen::VectorXd halves = lags.unaryExpr([&](double h) {
      return 2 -
             2 * truth.covariance(sf::Point<2>{0, 0}, sf::Point<2>{h * std::sin(angle), h * std::cos(angle)});
    });
    variograms.push_back(
        {{.azimuth = azimuth, .tolerance = 1}, {lags, Eigen::VectorXd::Constant(12, 100), halves}});
  }
  const auto fit = sf::fit_anisotropy<Cauchy, 2>(variograms, {.vertical = false});
  CHECK_THAT(fit.major.value().value, WithinRel(30, 0.01));
  CHECK_THAT(fit.minor.value().value, WithinRel(10, 0.01));
  CHECK_THAT(fit.azimuth.value().value, WithinAbs(70, 0.1));
  CHECK_THAT(fit.variance, WithinRel(2, 0.01));
}

TEST_CASE("A trend follows the mean and the deviation that soundings share") {
  constexpr Index count = 30, each = 100;
  const auto mean = [](double z) { return std::sin(z); };
  const auto deviation = [](double z) { return 0.5 - 0.04 * z; };
  Eigen::VectorXd depths(count * each), values = sf::RandomStream{sf::Seed{2}, 0}.normals(count * each);
  std::vector<Index> labels;
  for (Index i = 0; i < values.size(); ++i) {
    depths[i] = 0.1 * static_cast<double>(i % each);
    values[i] = mean(depths[i]) + deviation(depths[i]) * values[i];
    labels.push_back(i / each);
  }
  const sf::DepthTrend trend = sf::fit_depth_trend(depths, values, labels);
  const double readings = 4 * count;  // in the narrowest window that could serve
  for (const double z : {1.0, 4.7, 9.0}) {
    CHECK_THAT(trend.mean(z), WithinAbs(mean(z), 4 * deviation(z) / std::sqrt(readings)));
    CHECK_THAT(trend.deviation(z), WithinRel(deviation(z), 4 / std::sqrt(2 * readings)));
  }
  CHECK(trend.mean(50) == trend.mean(trend.bottom));
}

}  // namespace estimation_anisotropy_test
