#include <cmath>
#include <numbers>
#include <vector>

#include <seisfield/fields/cholesky.hpp>
#include <seisfield/fields/element_points.hpp>
#include <seisfield/fields/random_field.hpp>
#include <seisfield/kernels/anisotropy.hpp>
#include <seisfield/kernels/elementary.hpp>
#include <seisfield/kernels/with_metric.hpp>

#include "support/catch.hpp"

namespace fields_element_points_test {

namespace sf = seisfield;
using sf::Index;
using sf::test::mentions;
using sf::test::WithinRel;
using enum sf::ElementShape;

const sf::CorrelationLength unit{1};

/// The corners of a box, in a hexahedron's order.
sf::Points<3> box(double x, double y, double z) {
  return {{0, 0, 0}, {x, 0, 0}, {x, y, 0}, {0, y, 0}, {0, 0, z}, {x, 0, z}, {x, y, z}, {0, y, z}};
}

/// The exact variance of the mean over elements of equal size.
template <class K>
double variance_of_mean(const sf::Mesh& mesh, const K& kernel) {
  const sf::ElementPoints<3> points{mesh, kernel};
  const sf::Averaged sampler{sf::discretize(sf::RandomField{kernel}, sf::to_points(points), sf::Cholesky{}),
                             points};
  const Index count = sampler.normal_count();
  return sampler.from_normals(Eigen::MatrixXd::Identity(count, count)).colwise().mean().squaredNorm();
}

// Vanmarcke's (1983) variance functions, of the side in correlation lengths.
double of_exponential(double side) { return 2 * (side - 1 + std::exp(-side)) / (side * side); }
double of_gaussian(double side) {
  return (std::sqrt(std::numbers::pi) * side * std::erf(side) + std::expm1(-side * side)) / (side * side);
}

TEST_CASE("The average over a segment has Vanmarcke's variance") {
  for (const double side : {0.01, 0.1, 0.5, 1.0, 3.0, 10.0}) {
    const sf::Mesh mesh{box(side, 1, 1), {{segment, {0, 1}, 1}}};
    CHECK_THAT(variance_of_mean(mesh, sf::Exponential{unit}), WithinRel(of_exponential(side), 0.01));
  }
}

TEST_CASE("A box has Vanmarcke's variance however it is cut into elements") {
  const sf::WithMetric kernel{sf::Gaussian{unit}, sf::Anisotropy<3>{{.stretch = {10, 4, 1}}}};
  const std::vector<std::vector<sf::Element>> faces{{{quadrilateral, {0, 1, 2, 3}}},
                                                    {{triangle, {0, 1, 2}}, {triangle, {0, 2, 3}}}};
  const std::vector<std::vector<sf::Element>> solids{
      {{hexahedron, {0, 1, 2, 3, 4, 5, 6, 7}}},
      {{wedge, {0, 1, 2, 4, 5, 6}}, {wedge, {0, 2, 3, 4, 6, 7}}},
      {{pyramid, {0, 1, 2, 3, 6}}, {pyramid, {0, 4, 5, 1, 6}}, {pyramid, {0, 3, 7, 4, 6}}},
      {{tetrahedron, {0, 1, 2, 6}},
       {tetrahedron, {0, 2, 3, 6}},
       {tetrahedron, {0, 3, 7, 6}},
       {tetrahedron, {0, 7, 4, 6}},
       {tetrahedron, {0, 4, 5, 6}},
       {tetrahedron, {0, 5, 1, 6}}}};
  for (const double size : {0.3, 1.5}) {
    const sf::Points<3> corners = box(5 * size, 6 * size, size);
    const double in_plan = of_gaussian(0.5 * size) * of_gaussian(1.5 * size);
    for (const auto& elements : faces)
      CHECK_THAT(variance_of_mean({corners, elements}, kernel), WithinRel(in_plan, 0.01));
    for (const auto& elements : solids)
      CHECK_THAT(variance_of_mean({corners, elements}, kernel), WithinRel(in_plan * of_gaussian(size), 0.01));
  }
}

TEST_CASE("A rough field's average over a square is the double integral of its kernel") {
  constexpr int steps = 400;
  const double side = 2;
  double integral = 0;  // over the lags, whose density falls linearly along each axis
  for (int i = 0; i < steps; ++i) {
    for (int j = 0; j < steps; ++j) {
      const double u = (i + 0.5) / steps, v = (j + 0.5) / steps;
      integral += 4 * (1 - u) * (1 - v) * std::exp(-side * std::hypot(u, v)) / (steps * steps);
    }
  }
  const sf::Exponential rough{unit};
  CHECK_THAT(variance_of_mean({box(side, side, 1), {{quadrilateral, {0, 1, 2, 3}}}}, rough),
             WithinRel(integral, 0.01));
  CHECK_THAT(variance_of_mean({box(side, side, 1), {{triangle, {0, 1, 2}}, {triangle, {0, 2, 3}}}}, rough),
             WithinRel(integral, 0.01));
}

TEST_CASE(
    "Gauss points average a linear field to its value at the centroid, and own up to an element they cannot "
    "resolve") {
  const sf::Mesh trapezium{{{0, 0, 0}, {6, 0, 0}, {3, 3, 0}, {0, 3, 0}}, {{quadrilateral, {0, 1, 2, 3}}}};
  const sf::ElementPoints<2> points{trapezium, sf::Exponential{sf::CorrelationLength{3}}};
  Eigen::VectorXd x(points.size());
  for (Index i = 0; i < points.size(); ++i) x[i] = points[i].x();
  CHECK_THAT(points.average(x)[0], WithinRel(7.0 / 3, 1e-12));
  CHECK_THAT(trapezium.centres()[0].y(), WithinRel(4.0 / 3, 1e-12));
  CHECK(points.variance_error() <= 0.01);
  CHECK(sf::ElementPoints<2>{trapezium, sf::Exponential{sf::CorrelationLength{0.05}}}.variance_error() >
        0.01);
  CHECK_THROWS_WITH((sf::Mesh{box(1, 1, 1), {{segment, {0, 8}, 5}}}), mentions("corner at node 8"));
}

}  // namespace fields_element_points_test
