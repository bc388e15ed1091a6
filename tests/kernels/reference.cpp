#include <algorithm>
#include <cmath>

#include <seisfield/io/table.hpp>
#include <seisfield/kernels/von_karman.hpp>

#include "support/catch.hpp"
#include "support/field_data.hpp"

namespace kernels_reference_test {

namespace sf = seisfield;

TEST_CASE("Von Karman gives rho and 1 - rho to 1e-12 of 80-digit values") {
  const sf::Table table = sf::read_table(sf::test::reference_file("geostat/von_karman.csv"));
  const Eigen::VectorXd hurst = table.numbers({"nu"});
  const Eigen::VectorXd x = table.numbers({"r_over_a"});
  const Eigen::VectorXd rho = table.numbers({"rho"});
  const Eigen::VectorXd rest = table.numbers({"one_minus_rho"});
  REQUIRE(table.rows() == 225);
  Eigen::MatrixXd errors(table.rows(), 2);
  for (sf::Index i = 0; i < table.rows(); ++i) {
    const sf::VonKarman kernel{sf::CorrelationLength{1}, hurst[i]};
    errors(i, 0) = std::abs(kernel.covariance(x[i]) / rho[i] - 1);
    errors(i, 1) = std::abs(kernel.semivariance(x[i]) / rest[i] - 1);
  }
  CAPTURE(errors.col(0).maxCoeff() * 1e15, errors.col(1).maxCoeff() * 1e15);
  CHECK((errors.array() < 1e-12).all());
}

}  // namespace kernels_reference_test
