#include <seisfield/estimation/axis_variograms.hpp>

#include "support/catch.hpp"

namespace estimation_axis_variograms_test {

using namespace seisfield;

TEST_CASE("the variogram of a plane along each axis is half the square of its rise") {
  const Grid<3> grid{{.shape = {14, 1, 9}, .spacing = {2, 1, 0.5}}};
  const Point<3> slope{3, 0, -7};
  Eigen::VectorXd plane(grid.size());
  for (Index site = 0; site < grid.size(); ++site) plane[site] = slope.dot(grid[site]);
  for (const Index visits : {1000, 60}) {
    AxisVariograms<3> variograms{grid, visits};
    CHECK_THROWS_WITH(variograms.along(0), test::mentions("no field"));
    variograms.add(plane);
    variograms.add(3 * plane);
    for (const int axis : {0, 2}) {
      const Variogram found = variograms.along(axis);
      CHECK(found.semivariances.isApprox((1 + 9) / 4.0 * (slope[axis] * found.lags).cwiseAbs2()));
    }
    CHECK(variograms.along(0).lags == Eigen::Vector4d{2, 4, 8, 14});
    CHECK(variograms.along(1).size() == 0);
    if (visits > grid.size()) CHECK(variograms.along(2).pairs[1] == 2 * 14 * 7);
  }
}

}  // namespace estimation_axis_variograms_test
