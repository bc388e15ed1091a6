#include <cmath>

#include <seisfield/fields/block_medium.hpp>
#include <seisfield/kernels/band_limited.hpp>
#include <seisfield/kernels/von_karman.hpp>

#include "support/catch.hpp"

namespace fields_block_medium_test {

using namespace seisfield;

/// Random blocks against one made whole.
template <int Dim, class Scalar>
void check_blocks(const BlockMedium<Dim, Scalar>& medium, const Block<Dim>& region, double rounding) {
  const auto whole = medium.block(region, Seed{3}, 1);
  CHECK((medium.block(region, Seed{3}, 1, OpenMp{3}) == whole));
  double worst = 0;
  for (Index trial = 0; trial < 5; ++trial) {
    const RandomStream stream{Seed{9}, trial};
    Block<Dim> part;
    for (int axis = 0; axis < Dim; ++axis) {
      const Index offset = stream.below(region.shape[axis], axis);
      part.first[axis] = region.first[axis] + offset;
      part.shape[axis] = trial == 0 ? 1 : 1 + stream.below(region.shape[axis] - offset, 3 + axis);
    }
    const auto values = medium.block(part, Seed{3}, 1);
    for (Index i = 0; i < values.size(); ++i) {
      Index place = 0;
      for (Index axis = Dim - 1, rest = i, stride = 1; axis >= 0; stride *= region.shape[axis--]) {
        place += stride * (part.first[axis] - region.first[axis] + rest % part.shape[axis]);
        rest /= part.shape[axis];
      }
      worst += std::abs(values[i] - whole[place]) / static_cast<double>(values.size());
    }
  }
  CHECK(worst < rounding);
  CHECK(whole.norm() > 0.3 * std::sqrt(whole.size()));
}

TEST_CASE("blocks made separately equal the block made whole") {
  const VonKarman kernel{CorrelationLength{1.5}, 0.3};
  check_blocks(BlockMedium{kernel, Grid<1>{{{Index{1} << 50}, {0.1}}}}, {{Index{1} << 49}, {300}}, 1e-13);
  check_blocks(
      BlockMedium{WithMetric{kernel, Anisotropy<2>{{{3, 1}, {.about_z = 25}}}}, Grid<2>{{{40, 31}, {1, 1}}}},
      {{0, 0}, {40, 31}}, 1e-13);
  const Grid<3> huge{{{1'000'000, 1'000'000, 50'000}, {1, 2, 1}}};
  check_blocks(BlockMedium{kernel, huge}, {{999'980, 0, 77}, {20, 13, 17}}, 1e-13);
  check_blocks(
      BlockMedium{
          BandLimitedVonKarman<3, float>{{{{{2}, {2}, {1}}}, 0, {1, 2, 1}}}, huge, {.max_error = 0.01}},
      {{5, 6, 7}, {9, 13, 17}}, 1e-5);
}

TEST_CASE("a block is the filter of the keyed noise, whose covariance errs as stated") {
  const Grid<2> grid{{{50, 50}, {1, 1}}};
  for (const auto& [hurst, angle, allowed] :
       {std::array{0.1, 0.0, 1e-2}, {0.3, 30.0, 1e-3}, {2.0, 0.0, 1e-4}}) {
    const WithMetric kernel{VonKarman{CorrelationLength{0.8}, hurst},
                            Anisotropy<2>{{{2, 1}, {.about_z = angle}}}};
    const detail::LatticeFilter<EigenFft> filter{
        detail::lag_rows(kernel, detail::LatticeAxes<2>{grid, false}), 2, allowed};
    const Index rows = filter.radius()[0];
    const Index columns = filter.radius()[2];
    Eigen::MatrixXd taps(2 * rows + 1, 2 * columns + 1);
    double cell = 0;
    for (Index i = -rows; i <= rows; ++i) {
      for (Index j = -columns; j <= columns; ++j) {
        taps(i + rows, j + columns) = filter.tap({i, 0, j});
        cell +=
            filter.tap({i, 0, j}) * RandomStream{Seed{4}, 0}.normal(filter.key().position({3 + i, 0, 1 + j}));
      }
    }
    double worst = 0;
    for (Index i = 0; i < taps.rows(); ++i) {
      for (Index j = -2 * columns; j <= 2 * columns; ++j) {
        const auto overlap = [&](Index row, Index column) {
          return taps.block(row, std::max<Index>(column, 0), taps.rows() - i, taps.cols() - std::abs(j));
        };
        const double expected = kernel.covariance(Point<2>{0, 0}, grid.point({i, j}));
        worst = seisfield::test::worse(worst,
                                       std::abs(overlap(0, -j).cwiseProduct(overlap(i, j)).sum() - expected));
      }
    }
    const BlockMedium medium{kernel, grid, {.max_error = allowed}};
    CAPTURE(hurst, rows, columns);
    CHECK_THAT(medium.block({{3, 1}, {1, 1}}, Seed{4}, 0)[0], test::WithinAbs(cell, 1e-13));
    CHECK_THAT(medium.covariance_error(), test::WithinAbs(worst, 1e-12));
    CHECK_THAT(taps.squaredNorm(), test::WithinAbs(1, 1e-13));
    CHECK(worst <= allowed);
  }
}

TEST_CASE("a block must lie in its grid, and a filter must fit in memory") {
  const BlockMedium medium{VonKarman{CorrelationLength{1}, 0.3}, Grid<1>{{{10}, {1}}}};
  CHECK_THROWS_WITH(medium.block({{8}, {3}}, Seed{1}, 0), test::mentions("within the grid's 10"));
  CHECK_THROWS_WITH(medium.block({{0}, {0}}, Seed{1}, 0), test::mentions("at least one"));
  CHECK_THROWS_WITH(BlockMedium(VonKarman{CorrelationLength{5000}, 0.3}, Grid<3>{{{9, 9, 9}, {1, 1, 1}}}),
                    test::mentions("GB"));
}

TEST_CASE("A seed keeps the cell of version 0.1, whose filter was cut at the same lags") {
  const BlockMedium medium{VonKarman{CorrelationLength{4}, 0.3}, Grid<1>{{{20}, {1}}}};
  CHECK_THAT(medium.block({{3}, {1}}, Seed{4}, 0)[0], test::WithinAbs(-0.286116600456512, 1e-10));
}

}  // namespace fields_block_medium_test
