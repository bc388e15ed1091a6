#include <cmath>

#include <seisfield/fields/circulant.hpp>
#include <seisfield/fields/random_field.hpp>
#include <seisfield/kernels/band_limited.hpp>
#include <seisfield/kernels/covariance_matrix.hpp>
#include <seisfield/kernels/elementary.hpp>
#include <seisfield/kernels/von_karman.hpp>

#include "support/catch.hpp"

namespace fields_circulant_test {

using namespace seisfield;

/// The map is linear, so its covariance follows from its response to each normal.
template <class K, int Dim>
auto check_exact(const K& kernel, const Grid<Dim>& grid, const Circulant& options = {},
                 double rounding = 1e-12) {
  auto map = options.discretize(kernel, grid);
  using Matrix = Eigen::MatrixX<typename decltype(map)::Scalar>;
  Matrix unit = Matrix::Zero(map.normal_count(), 1);
  Matrix response(map.size(), 1);
  Eigen::MatrixXd error = covariance_matrix(kernel, grid);
  const double variance = error(0, 0);
  for (Index k = 0; k < map.normal_count(); ++k) {
    unit(k) = 1;
    map.apply(unit, response);
    unit(k) = 0;
    const Eigen::VectorXd column = response.template cast<double>();
    for (Index j = 0; j < map.size(); ++j) error.col(j) -= column[j] * column;
  }
  CAPTURE(grid.shape(), map.embedding_shape());
  CHECK(error.cwiseAbs().maxCoeff<Eigen::PropagateNaN>() <= map.covariance_error() + rounding);
  CHECK(map.covariance_error() <= options.max_error * variance + rounding);
  return map;
}

auto stretched(double hurst, const Anisotropy<2>::Axes& axes) {
  return WithMetric{VonKarman{CorrelationLength{1}, hurst}, Anisotropy<2>{axes}};
}

/// A user's kernel, with no shape that the library knows.
struct Sheared {
  double shear = 0;
  double growth = 0;
  [[nodiscard]] double covariance(const Point<2>& p, const Point<2>& q) const {
    const Point<2> h = p - q;
    return (1 + growth * p[0]) * (1 + growth * q[0]) *
           std::exp(-std::abs(h[0] + shear * h[1]) / 2 - std::abs(h[1]) / 3);
  }
};

struct Box {
  [[nodiscard]] static double covariance(double distance) { return distance < 2.5 ? 1 : 0; }
};

TEST_CASE("a circulant field has its kernel's covariance between all cells") {
  for (const Index size : {1, 2, 3, 13, 64}) {
    for (const double hurst : {0.05, 0.5, 2.5}) {
      check_exact(VonKarman{CorrelationLength{3}, hurst}, Grid<1>{{.shape = {size}, .spacing = {0.7}}});
    }
  }
  const Grid<2> plane{{.shape = {7, 5}, .spacing = {1, 0.5}, .origin = {5e5, -3}}};
  check_exact(stretched(0.3, {.stretch = {20, 0.4}}), plane);
  check_exact(stretched(0.3, {.stretch = {4, 1}, .rotation = {.about_z = 30}}), plane);
  check_exact(0.5 * stretched(0.8, {.stretch = {2, 1}}) + 2 * Nugget{}, plane);
  check_exact(Sheared{.shear = 1}, plane);
  check_exact(Sheared{}, plane);
  check_exact(BandLimitedVonKarman<2>{{.lengths = {{{5}, {1}}}, .hurst = 0, .spacing = {1, 0.5}}}, plane);
  check_exact(Gaussian<float>{CorrelationLength{2}}, plane, {}, 3e-6);

  for (const Grid<3>::Cell shape : {Grid<3>::Cell{3, 4, 5}, {1, 4, 3}, {4, 1, 1}, {2, 3, 1}}) {
    for (const Rotation rotation : {Rotation{}, Rotation{20, 35, -50}}) {
      check_exact(WithMetric{VonKarman{CorrelationLength{1}, 0.2}, Anisotropy<3>{{{2, 1, 0.5}, rotation}}},
                  Grid<3>{{.shape = shape, .spacing = {1, 1, 1}}});
    }
  }
}

TEST_CASE("an embedding pads only as far as the kernel reaches") {
  const Grid<1> line{{.shape = {101}, .spacing = {1}}};
  CHECK(check_exact(VonKarman{CorrelationLength{0.5}, 0.5}, line).embedding_shape()[0] == 120);
  CHECK(check_exact(VonKarman{CorrelationLength{500}, 0.5}, line).embedding_shape()[0] == 200);
  check_exact(stretched(0.5, {.stretch = {1, 0.3}, .rotation = {.about_z = 40}}),
              Grid<2>{{.shape = {12, 11}, .spacing = {1, 1}}}, {.max_error = 1e-2});
}

TEST_CASE("a kernel far longer than the grid is embedded in a few times the grid") {
  const VonKarman kernel{CorrelationLength{1e4}, 0.5};
  CHECK(check_exact(kernel, Grid<2>{{{7, 7}, {1, 1}}}).normal_count() < 2000);
  CHECK(check_exact(kernel, Grid<3>{{{3, 3, 3}, {1, 1, 1}}}).normal_count() < 5000);
  check_exact(stretched(0.3, {.stretch = {900, 700}, .rotation = {.about_z = 20}}),
              Grid<2>{{{5, 6}, {1, 1}}});
}

TEST_CASE("lengths of 1000 and 8 on 1024 x 128 cells do not wrap around") {
  const auto kernel = stretched(0.3, {.stretch = {1000, 8}});
  const detail::LatticeAxes<2> axes{Grid<2>{{.shape = {1024, 128}, .spacing = {1, 1}}}, true};
  auto table =
      detail::embed<EigenFft>(detail::lag_rows(kernel, axes), {1024, 1, 128}, {.max_error = 1e-10}).spectrum;
  REQUIRE(table.values().minCoeff() >= 0);
  table.transform<EigenFft>();
  double worst = 0;
  for (Index i = 0; i < 1024; i += 11) {
    for (Index j = -127; j < 128; ++j) {
      const double found = table.values()[table.place({i, 0, j})] / detail::cell_count(table.period());
      worst = seisfield::test::worse(
          worst, std::abs(found - kernel.covariance(Point<2>{0, 0}, axes.offset({i, 0, j}))));
    }
  }
  CHECK(worst < 1e-10);
}

TEST_CASE("negative eigenvalues are refused, or else reported") {
  const VonKarman smooth{CorrelationLength{10}, 2.5};
  const Grid<1> line{{.shape = {16}, .spacing = {1}}};
  CHECK_THROWS_WITH(Circulant{.max_cells = 40}.discretize(smooth, line),
                    test::mentions("negative eigenvalues"));
  const auto map = check_exact(smooth, line, {.max_error = 0.2});
  CHECK(map.negative_eigenvalues() > 0);
  CHECK(map.smallest_eigenvalue() < 0);
  CHECK_THAT(exact_covariance(map)(0, 0) - 1, test::WithinRel(map.covariance_error(), 1e-9));
  CHECK_THROWS_WITH(Circulant{}.discretize(Box{}, line), test::mentions("not positive definite"));
}

TEST_CASE("a circulant realization is the map of its stream, on any threads") {
  const Grid<3> grid{{.shape = {9, 7, 11}, .spacing = {1, 1, 1}}};
  const auto sampler = discretize(RandomField{VonKarman{CorrelationLength{2}, 0.3}}, grid, Circulant{});
  const Eigen::VectorXd alone = sampler.realization(Seed{5}, 2);
  CHECK((sampler.from_normals(RandomStream{Seed{5}, 2}.normals(sampler.normal_count())) == alone));
  CHECK((sampler.realizations(Seed{5}, {.count = 4}, OpenMp{3}).col(2) == alone));
  Eigen::VectorXd shared(grid.size());
  sampler.map().draw(Seed{5}, 2, shared, OpenMp{3});
  CHECK((shared == alone));
}

TEST_CASE("circulant embedding refuses what is not a stationary field on a grid") {
  const VonKarman kernel{CorrelationLength{2}, 0.3};
  CHECK(Circulant{}.discretize(kernel, std::vector{3.0, 2.5, 2.0}).size() == 3);
  CHECK_THROWS_WITH(Circulant{}.discretize(kernel, std::vector{0.0, 1.0, 3.0}),
                    test::mentions("even spacing"));
  CHECK_THROWS_WITH(Circulant{}.discretize(Sheared{.growth = 0.01}, Grid<2>{{{8, 8}, {1, 1}}}),
                    test::mentions("stationary"));
  CHECK_THROWS_WITH(Circulant{}.discretize(kernel, Grid<3>{{{100'000, 100'000, 1000}, {1, 1, 1}}}),
                    test::mentions("GB"));
}

}  // namespace fields_circulant_test
