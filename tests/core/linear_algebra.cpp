#include <algorithm>
#include <cmath>
#include <numbers>

#include <seisfield/core/detail/linear_algebra.hpp>
#include <seisfield/core/globe.hpp>
#include <seisfield/core/random.hpp>

#include "support/catch.hpp"

namespace core_linear_algebra_test {

namespace sf = seisfield;
using Eigen::MatrixXd;
using sf::Index;
using sf::test::WithinAbs;
using sf::test::WithinRel;

MatrixXd random_matrix(Index rows, Index columns) {
  return MatrixXd::Map(sf::RandomStream{sf::Seed{8}, rows}.normals(rows * columns).data(), rows, columns);
}

TEST_CASE("Forward substitution undoes a product, at every size and inside a larger matrix") {
  for (const Index size : {1, 7, 8, 37}) {
    MatrixXd lower = 0.1 * random_matrix(size, size);
    for (Index j = 0; j < size; ++j) lower.col(j).head(j + 1) = Eigen::VectorXd::Unit(j + 1, j) * 2;
    for (const Index columns : {1, 12, 24, 53}) {
      const MatrixXd expected = random_matrix(size, columns);
      MatrixXd values = MatrixXd::Zero(size + 3, columns);
      sf::detail::multiply(lower, expected, values.topRows(size));
      sf::detail::solve_lower(lower, values.topRows(size));
      CHECK((values.topRows(size) - expected).cwiseAbs().maxCoeff() < 1e-13);
    }
  }
}

TEST_CASE("Eigenvalues of min(i, j) are those of the closed form, at any scale") {
  for (const Index size : {1, 2, 40}) {
    for (const double scale : {1e-200, 1.0, 1e200}) {
      MatrixXd matrix(size, size);
      for (Index i = 0; i < matrix.size(); ++i)
        matrix(i) = static_cast<double>(1 + std::min(i % size, i / size));
      const auto [values, vectors] = sf::detail::symmetric_eigen(scale * matrix);
      MatrixXd images(size, size);
      sf::detail::multiply(matrix, vectors, images);
      for (Index k = 0; k < size; ++k) {
        const double angle =
            std::numbers::pi * static_cast<double>(2 * k + 1) / static_cast<double>(4 * size + 2);
        const double expected = 0.25 / std::pow(std::sin(angle), 2);
        CHECK_THAT(values[k] / scale, WithinRel(expected, 1e-11));
        CHECK_THAT(vectors.col(k).norm(), WithinAbs(1, 1e-13));
        CHECK((images.col(k) - expected * vectors.col(k)).norm() < 1e-11);
      }
    }
  }
}

TEST_CASE("The exponential of packs is the standard one, and keeps its limits") {
  Eigen::VectorXd values = Eigen::VectorXd::LinSpaced(1001, -707, 708);
  values.head(5) << -1e300, -HUGE_VAL, 720, NAN, 0;
  const Eigen::VectorXd arguments = values;
  sf::detail::transform_by_packs(values.data(), values.size(),
                                 [](auto x) { return sf::detail::whole_range_exp(x); });
  CHECK(
      (values[0] == 0 && values[1] == 0 && std::isinf(values[2]) && std::isnan(values[3]) && values[4] == 1));
  for (Index i = 5; i < values.size(); ++i) CHECK_THAT(values[i], WithinRel(std::exp(arguments[i]), 1e-15));
}

TEST_CASE("Arcs come from chords of any length") {
  const Eigen::VectorXd angles = Eigen::VectorXd::LinSpaced(301, 0, 1.2);
  Eigen::VectorXd arcs = 2 * sf::earth_radius * angles.array().sin();
  sf::detail::to_arcs(arcs);
  for (Index i = 0; i < arcs.size(); ++i)
    CHECK_THAT(arcs[i], WithinRel(2 * sf::earth_radius * angles[i], 2e-15));
}

}  // namespace core_linear_algebra_test
