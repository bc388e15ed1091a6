#include <cmath>

#include <seisfield/estimation/power_law.hpp>

#include "support/catch.hpp"

namespace estimation_power_law_test {

using namespace seisfield;
using test::WithinRel;

TEST_CASE("a power law has the slope, level and standard error of the regression by hand") {
  // ln lag is 0 to 3. The residuals sum to 0 and have no slope, and the last lag is left out.
  const Eigen::ArrayXd x{{0, 1, 2, 3, 4}};
  const Eigen::ArrayXd residuals{{0.1, -0.1, -0.1, 0.1, 5}};
  const Variogram variogram{x.exp(), Eigen::VectorXd::Ones(5), 2 * (0.6 * x + residuals).exp()};
  const PowerLaw law = fit_power_law(variogram, {.max_lag = 30});
  CHECK_THAT(law.hurst, WithinRel(0.3, 1e-6));
  CHECK_THAT(law.coefficient, WithinRel(2, 1e-6));
  CHECK_THAT(law.hurst_error, WithinRel(std::sqrt(0.04 / (4 - 2) / 5) / 2, 1e-6));
}

}  // namespace estimation_power_law_test
