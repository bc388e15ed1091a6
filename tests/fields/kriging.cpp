#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <string>
#include <vector>

#include <seisfield/core/grid.hpp>
#include <seisfield/core/random.hpp>
#include <seisfield/fields/kriging.hpp>
#include <seisfield/io/sites.hpp>
#include <seisfield/kernels/algebra.hpp>
#include <seisfield/kernels/anisotropy.hpp>
#include <seisfield/kernels/elementary.hpp>
#include <seisfield/kernels/von_karman.hpp>
#include <seisfield/kernels/with_metric.hpp>

#include "support/catch.hpp"
#include "support/field_data.hpp"

namespace fields_kriging_test {

namespace sf = seisfield;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using sf::Index;
using sf::test::mentions;
using sf::test::WithinAbs;
using Data = sf::Observations<sf::Point<2>>;

VectorXd normals(Index count, int stream) { return sf::RandomStream{sf::Seed{5}, stream}.normals(count, 0); }

double gap(const VectorXd& a, const VectorXd& b) {
  return a.size() == b.size() ? (a - b).cwiseAbs().maxCoeff<Eigen::PropagateNaN>() : HUGE_VAL;
}

auto rough(double sill, double length, double nugget) {
  return sill * sf::Exponential{sf::CorrelationLength{length}} + nugget * sf::Nugget{};
}

// The textbook system with Lagrange multipliers, from the `count` nearest data but `skipped`.
Eigen::Vector2d bordered(const Data& data, const MatrixXd& trend, const sf::Point<2>& target,
                         const VectorXd& target_trend, Index count, Index skipped = -1) {
  const auto kernel = rough(2, 1.5, 0.3);
  std::vector<Index> near(data.size());
  std::iota(near.begin(), near.end(), 0);
  std::erase(near, skipped);
  const auto& sites = data.sites();
  std::sort(near.begin(), near.end(),
            [&](Index a, Index b) { return (sites[a] - target).norm() < (sites[b] - target).norm(); });
  count = std::min(count, std::ssize(near));
  const Index size = count + trend.cols();
  MatrixXd matrix = MatrixXd::Zero(size, size);
  VectorXd right(size), values = VectorXd::Zero(size);
  right.tail(trend.cols()) = target_trend;
  for (Index i = 0; i < count; ++i) {
    for (Index j = 0; j < count; ++j) matrix(i, j) = sf::covariance(kernel, sites[near[i]], sites[near[j]]);
    matrix(i, i) += std::pow(data.errors()[near[i]], 2);
    for (Index k = 0; k < trend.cols(); ++k) matrix(i, count + k) = matrix(count + k, i) = trend(near[i], k);
    right[i] = sf::covariance(kernel, sites[near[i]], target);
    values[i] = data.values()[near[i]];
  }
  const VectorXd weights = sf::detail::least_squares(matrix, right).solution;
  return {weights.dot(values), 2.3 - weights.dot(right)};
}

TEST_CASE("kriging and leave-one-out solve the textbook system, with errors and a drift") {
  const Index size = 30;
  const Data data{sf::make_points(normals(size, 0), normals(size, 1)), normals(size, 2),
                  normals(size, 3).cwiseMax(0.0)};
  auto targets = sf::make_points(normals(size, 4), normals(size, 5));
  std::copy_n(data.sites().begin(), 6, targets.begin());  // on data, but with another drift
  MatrixXd trend(size, 3), target_trend(size, 3);
  trend << VectorXd::Ones(size), normals(size, 6), normals(size, 7);
  target_trend << VectorXd::Ones(size), normals(size, 8), normals(size, 9);

  for (const Index terms : {0, 1, 3}) {
    for (const Index count : {size, Index{9}}) {
      const Index drifts = std::max<Index>(terms - 1, 0);
      const auto far_off = [&](const MatrixXd& columns) -> MatrixXd {
        return 1e3 * columns.rightCols(drifts).array() + 4e6;
      };
      const sf::Kriging kriging{rough(2, 1.5, 0.3),
                                data,
                                {.mean = terms == 0 ? std::optional{0.0} : std::nullopt,
                                 .neighbours = count,
                                 .drift = far_off(trend)}};
      const auto got = kriging.at(targets, far_off(target_trend));
      const auto check = kriging.leave_one_out();
      double worst = 0;
      for (Index i = 0; i < size; ++i) {
        const auto there =
            bordered(data, trend.leftCols(terms), targets[i], target_trend.row(i).head(terms), count);
        const auto out =
            bordered(data, trend.leftCols(terms), data.sites()[i], trend.row(i).head(terms), count, i);
        const double score = (data.values()[i] - out[0]) / std::sqrt(out[1] + std::pow(data.errors()[i], 2));
        worst +=
            gap(VectorXd{{got.mean[i], got.variance[i], check.mean[i], check.variance[i], check.score[i]}},
                VectorXd{{there[0], there[1], out[0], out[1], score}});
      }
      INFO(terms << " terms, " << count << " neighbours");
      CHECK(worst < 1e-10);
      CHECK((got.jitter == 0 && got.without_drift.empty() && check.without_drift.empty()));
    }
  }
}

TEST_CASE("kriging gives the same bits on any number of threads") {
  const Data data{sf::make_points(normals(40, 0), normals(40, 1)), normals(40, 2)};
  const sf::Grid<2> grid{{.shape = {25, 20}, .spacing = {0.05, 0.05}}};
  for (const Index count : {40, 5}) {
    const sf::Kriging kriging{rough(1, 1, 0), data, {.neighbours = count}};
    const auto one = kriging.at(grid), three = kriging.at(grid, sf::OpenMp{3});
    CHECK((one.mean == three.mean && one.variance == three.variance));
    CHECK_THAT(kriging.at(sf::Points<2>{grid[333]}).mean[0], WithinAbs(one.mean[333], 1e-12));
  }
}

TEST_CASE("kriging takes two data at one place, a target on a datum, and one datum") {
  const Data twice{sf::Points<2>{{0, 0}, {3, 0}, {0, 0}}, VectorXd{{1, 0.1, 4}}};
  for (const Index count : {9, 1}) {
    const auto got = sf::Kriging{rough(2, 1.5, 0.3), twice, {.neighbours = count}}.at(twice.sites());
    CHECK((got.mean == VectorXd{{2.5, 0.1, 2.5}} && got.variance == VectorXd::Zero(3)));
  }
  CHECK(gap(sf::Kriging{rough(1, 1, 0), twice}.leave_one_out().residual, VectorXd{{2.4, -2.4}}) < 1e-14);
  const sf::Kriging sloped{rough(1, 1, 0), twice, {.drift = VectorXd{{0, 4, 2}}}};
  CHECK_THAT(sloped.at(sf::Points<2>{{900, 0}}, VectorXd{{7}}).mean[0], WithinAbs(-2.3, 1e-13));

  const Data single{sf::Points<2>{{0, 0}}, VectorXd{{7}}};
  const sf::Points<2> target{{3, 4}};
  const double rho = std::exp(-1.0);
  const auto simple = sf::Kriging{rough(2, 5, 0), single, {.mean = 3}}.at(target);
  const auto ordinary = sf::Kriging{rough(2, 5, 0), single, {.neighbours = 30}}.at(target);
  CHECK(gap(VectorXd{{simple.mean[0], simple.variance[0], ordinary.mean[0], ordinary.variance[0]}},
            VectorXd{{3 + 4 * rho, 2 * (1 - rho * rho), 7, 4 * (1 - rho)}}) < 1e-14);
  for (const double step : {1e-18, 1e-15, 1e-9}) {
    CHECK(sf::Kriging{rough(2, 5, 0), twice}.at(sf::Points<2>{{0, step}}).variance[0] >= 0);
  }
}

TEST_CASE("kriging with a Gaussian kernel of range 10 on a unit grid is accurate, and reports its jitter") {
  const auto sites = sf::to_points(sf::Grid<2>{{.shape = {20, 20}, .spacing = {1, 1}}});
  const auto between = sf::to_points(sf::Grid<2>{{.shape = {5, 5}, .spacing = {4, 4}, .origin = {0.5, 1.5}}});
  const auto surface = [](const sf::Points<2>& points) {
    VectorXd values(points.size());
    for (Index i = 0; i < values.size(); ++i)
      values[i] = std::sin(points[i][0] / 7) * std::cos(points[i][1] / 9);
    return values;
  };
  const sf::Gaussian smooth{sf::CorrelationLength{10}};
  for (const Index count : {400, 30}) {
    const sf::Kriging kriging{smooth, Data{sites, surface(sites)}, {.neighbours = count}};
    const auto got = kriging.at(between);
    CHECK(gap(got.mean, surface(between)) < 1e-5);
    CHECK((got.variance.minCoeff() >= 0 && got.variance.maxCoeff<Eigen::PropagateNaN>() < 1e-9));
    CHECK((got.jitter < 1e-9 && (got.jitter > 0 || count < 400)));
    CHECK(got.misfit < 1e-5);
    // Noise is impossible under this kernel, and the misfit says so.
    CHECK(sf::Kriging{smooth, Data{sites, normals(400, 0)}, {.neighbours = count}}.at(between).misfit > 1e-3);
    CHECK(kriging.at(sf::Points<2>{sites[210]}).mean[0] == surface(sites)[210]);
  }
}

TEST_CASE("kriging under anisotropy of 100 to 1 equals kriging in squeezed coordinates") {
  const VectorXd along = normals(60, 0), across = normals(60, 1);
  const auto turned = [](const VectorXd& u, const VectorXd& v) {
    const double cosine = std::sqrt(0.75);
    return sf::make_points(VectorXd{100 * cosine * u - v / 2}, VectorXd{50 * u + cosine * v});
  };
  const sf::WithMetric kernel{rough(1, 1, 0),
                              sf::Anisotropy<2>{{.stretch = {100, 1}, .rotation = {.about_z = 30}}}};
  const auto got = sf::Kriging{kernel, Data{turned(along, across), normals(60, 2)}, {.neighbours = 8}}.at(
      turned(normals(20, 3), normals(20, 4)));
  const auto plain =
      sf::Kriging{rough(1, 1, 0), Data{sf::make_points(along, across), normals(60, 2)}, {.neighbours = 8}}.at(
          sf::make_points(normals(20, 3), normals(20, 4)));
  CHECK(gap(got.mean, plain.mean) + gap(got.variance, plain.variance) < 1e-11);
}

TEST_CASE("kriging names the sites whose neighbours do not determine the drift") {
  const Data data{sf::Points<2>{{0, 0}, {1, 0}, {2, 0}, {9, 0}}, VectorXd{{1, 2, 4, 8}}};
  const VectorXd rock{{0, 0, 0, 1}};
  const sf::Points<2> targets{{0.5, 0}, {0.5, 0}};
  const auto got =
      sf::Kriging{rough(1, 1, 0), data, {.neighbours = 2, .drift = rock}}.at(targets, VectorXd{{0, 1}});
  CHECK(got.without_drift == std::vector<Index>{1});
  CHECK(gap(got.mean, VectorXd{{1.5, 1.5}}) < 1e-14);
  const auto check = sf::Kriging{rough(1, 1, 0), data, {.drift = rock}}.leave_one_out();
  CHECK(check.without_drift == std::vector<Index>{3});
  CHECK_THAT(check.mean[3], WithinAbs(sf::Kriging{rough(1, 1, 0), data}.leave_one_out().mean[3], 1e-13));
}

struct Boxcar {
  [[nodiscard]] static double covariance(double h) { return h < 1.5 ? 1 : 0; }
};

TEST_CASE("kriging refuses what has no answer") {
  const Data data{sf::Points<2>{{0, 0}, {1, 0}, {2, 0}}, VectorXd{{1, 2, 4}}};
  const auto make = [&](const sf::KrigingOptions& options) {
    return sf::Kriging{rough(1, 1, 0), data, options};
  };
  CHECK_THROWS_WITH(sf::Kriging(rough(1, 1, 0), Data{}), mentions("no observations"));
  CHECK_THROWS_WITH(sf::Kriging(rough(0, 1, 0), data), mentions("variance"));
  CHECK_THROWS_WITH(sf::Kriging(Boxcar{}, data), mentions("not positive definite"));
  CHECK_THROWS_WITH(make({.neighbours = 0}), mentions("neighbours is 0"));
  CHECK_THROWS_WITH(make({.mean = NAN}), mentions("mean"));
  CHECK_THROWS_WITH(make({.mean = 0, .drift = data.values()}), mentions("both a mean and a drift"));
  CHECK_THROWS_WITH(make({.drift = VectorXd::Constant(3, 0.1)}), mentions("column 0 is constant"));
  CHECK_THROWS_WITH(make({.drift = VectorXd{{1, 2}}}), mentions("2 rows"));
  CHECK_THROWS_WITH(make({.drift = data.values()}).at(data.sites()), mentions("0 columns at the targets"));
  CHECK_THROWS_WITH(make({}).at(sf::Points<2>{{0, 0}, {NAN, 0}}), mentions("target 1"));
  CHECK(make({}).at(sf::Points<2>{}).mean.size() == 0);
}

TEST_CASE("kriging of Los Angeles matches gstat", "[data]") {
  const auto table = [](const std::string& name) {
    return sf::read_table(sf::test::data_file("reference/geostat/" + name));
  };
  const auto points = table("points.csv"), kriged = table("kriging.csv");
  const auto left_out = table("loo_points.csv"), summary = table("loo_summary.csv");
  const Data data{sf::read_plane_points(points), points.numbers(sf::Column{"z"})};
  const auto targets = sf::read_plane_points(kriged);
  double worst = 0;
  const auto compare = [&](Index model, const auto& kernel) {
    const auto against = [&](const sf::Table& reference, const std::string& name, const VectorXd& got) {
      const Index half = reference.rows() / 2;
      const VectorXd ours = got.size() == half ? got : VectorXd{got.segment(model * half, half)};
      const double error = gap(ours, reference.numbers(sf::Column{name}).segment(model * half, half));
      INFO(name);
      CHECK(error < 1e-9);
      worst = seisfield::test::worse(worst, error);
    };
    const auto both = [&](const sf::Table& reference, const std::string& kind,
                          const sf::KrigingEstimate& got) {
      against(reference, kind + "_mean", got.mean);
      against(reference, kind + "_var", got.variance);
    };
    const sf::Kriging simple{kernel, data, {.mean = 5.9}}, ordinary{kernel, data};
    both(kriged, "sk", simple.at(targets));
    both(kriged, "ok", ordinary.at(targets));
    both(kriged, "ok_local", sf::Kriging{kernel, data, {.neighbours = 30}}.at(targets));
    const auto first = simple.leave_one_out(), second = ordinary.leave_one_out();
    both(left_out, "ok", second);
    against(summary, "rmse", VectorXd{{first.rmse(), second.rmse()}});
    against(summary, "mean_sq_zscore", VectorXd{{first.mean_square_score(), second.mean_square_score()}});
  };
  compare(0, rough(0.09, 8000, 0.02));
  compare(1, 0.11 * sf::VonKarman{sf::CorrelationLength{12000}, 0.3});
  INFO("largest difference " << worst);
  CHECK(worst < 1e-9);
}

TEST_CASE("Each of many targets has its own prior variance") {
  struct Brownian {
    [[nodiscard]] static double covariance(const sf::Point<2>& p, const sf::Point<2>& q) {
      return std::min(p.x(), q.x());
    }
  };
  sf::Points<2> targets;
  for (int i = 0; i < 1000; ++i) targets.emplace_back(2 + i, 0);
  const auto found =
      sf::Kriging{Brownian{}, Data{sf::Points<2>{{1, 0}}, VectorXd{{3.0}}}, {.mean = 0}}.at(targets);
  CHECK(found.variance.isApprox(VectorXd::LinSpaced(1000, 1, 1000), 1e-12));
}

}  // namespace fields_kriging_test
