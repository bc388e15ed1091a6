// Users' marginals, discretizers and maps, derived from ours; and kernels that a lattice must not trust.
#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>
#include <vector>

#include <seisfield/fields.hpp>
#include <seisfield/kernels.hpp>

#include "support/catch.hpp"
#include "support/field_checks.hpp"

namespace fields_own_policies_test {

namespace sf = seisfield;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using sf::Index;
using sf::test::largest_difference;
using sf::test::mentions;
using sf::test::WithinAbs;
using sf::test::WithinRel;
using Plane = sf::Point<2>;
using Data = sf::Observations<Plane>;

const sf::Exponential exponential{sf::CorrelationLength{5}};
const sf::Points<2> sites{{0, 0}, {3, 0}, {10, 0}};
const sf::Seed seed{1};

Data datum(double value) { return {sf::Points<2>{{0, 0}}, VectorXd::Constant(1, value)}; }

struct Capped : sf::LogNormal {
  using LogNormal::LogNormal;
  [[nodiscard]] double from_normal(double z) const { return std::min(LogNormal::from_normal(z), 300.0); }
};

struct Shifted : sf::LogNormal {
  using LogNormal::LogNormal;
  [[nodiscard]] double from_normal(double z) const { return LogNormal::from_normal(z) - 200; }
};

static_assert(sf::detail::HasOwnFromNormals<sf::LogNormal, double> &&
              sf::detail::HasOwnFromNormals<sf::LogNormal, float> &&
              sf::detail::HasOwnToNormal<sf::LogNormal> && sf::detail::HasOwnToNormal<sf::NormalScore> &&
              sf::detail::HasOwnDraw<sf::CirculantMap<2>> &&
              sf::detail::HasOwnDraw<sf::SequentialMap<float>>);

TEST_CASE("A derived marginal is never replaced by its base") {
  const sf::RandomField capped{exponential, Capped{{.mean = 250, .cov = 0.3}}};
  const MatrixXd draws = sf::discretize(capped, sites, sf::Cholesky{}).realizations(seed, {.count = 100});
  CHECK(draws.maxCoeff<Eigen::PropagateNaN>() == 300);
  CHECK_THROWS_WITH(sf::to_gaussian(datum(350), capped.marginal()), mentions("no nearer than 300"));
  CHECK_THROWS_WITH(sf::to_gaussian(datum(0), capped.marginal()), mentions("only approaches"));

  const sf::RandomField shifted{exponential, Shifted{{.mean = 250, .cov = 0.3}}};
  for (const double value : {-120.0, 400.0}) {
    CHECK_THAT(sf::discretize(shifted, sites, sf::Cholesky{}, datum(value)).realization(seed, 0)[0],
               WithinRel(value, 1e-12));
  }
}

TEST_CASE("A marginal that overflows gives no realization") {
  const sf::RandomField wild{exponential, Shifted{{.mean = 250, .cov = 0.3}}};
  CHECK_THROWS_WITH(sf::discretize(wild, sites, sf::Cholesky{}).from_normals(VectorXd::Constant(3, 1e4)),
                    mentions("not finite"));
}

struct Negated : sf::SequentialMap<double> {
  explicit Negated(const SequentialMap& base) : SequentialMap{base} {}
  void apply(sf::ConstMatrixRef<> normals, sf::MatrixRef<> values) const {
    SequentialMap::apply(normals, values);
    values = -values;
  }
};

struct Antithetic : sf::SequentialGaussian {
  template <class K, class S>
  [[nodiscard]] Negated discretize(const K& kernel, const S& where) const {
    return Negated{SequentialGaussian::discretize(kernel, where)};
  }
};

struct BelowAntithetic : Antithetic {};
struct BelowSequential : sf::SequentialGaussian {};

template <class D, class S = sf::Points<2>>
constexpr bool conditions_itself = sf::detail::ConditionsItself<D, sf::Exponential<>, S, Data, sf::Serial>;

static_assert(conditions_itself<sf::SequentialGaussian> && conditions_itself<BelowSequential> &&
              conditions_itself<sf::Multiscale, sf::Grid<2>> && !conditions_itself<BelowAntithetic>);

TEST_CASE("A derived discretizer or map is never replaced by its base") {
  const sf::RandomField field{exponential};
  const VectorXd plain = sf::discretize(field, sites, sf::SequentialGaussian{}).realization(seed, 0);
  CHECK(largest_difference(sf::discretize(field, sites, Antithetic{}).realization(seed, 0), -plain) < 1e-14);

  // Given a datum of 0, each site loses the share of the first one's value that their covariance explains.
  const VectorXd explained = plain[0] * VectorXd{{1, std::exp(-0.6), std::exp(-2.0)}};
  const VectorXd given = sf::discretize(field, sites, Antithetic{}, datum(0)).realization(seed, 0);
  CHECK(largest_difference(given, explained - plain) < 1e-12);
}

TEST_CASE("Sequential simulation refuses to diverge, as it does on badly chosen neighbours") {
  struct Blinkered {
    [[nodiscard]] static double covariance(const Plane& p, const Plane& q) {
      return std::exp(-(p - q).squaredNorm() / 100);
    }
    [[nodiscard]] static Plane search_position(const Plane& p) { return {p[0], 0}; }
  };
  const sf::SequentialGaussian discretizer{.neighbours = 10, .path = sf::SimulationPath::random};
  CHECK_THROWS_WITH(discretizer.discretize(Blinkered{}, sf::test::scattered_points(900, 30, seed)),
                    mentions("diverges"));
}

/// One type for all the kernels below, so that the discretizers are compiled once.
struct Own {
  std::function<double(const Plane&, const Plane&)> function;
  [[nodiscard]] double covariance(const Plane& p, const Plane& q) const { return function(p, q); }
};

/// exp(-|u(p) - u(q)|), which is positive definite for any u.
Own warped(const std::function<Plane(const Plane&)>& u) {
  return {[u](const Plane& p, const Plane& q) { return std::exp(-(u(p) - u(q)).norm()); }};
}

const Own plain = warped([](const Plane& p) { return p; });

/// The length is 1 m up to x = 80 m, and 10 m beyond.
const Own two_units = warped([](const Plane& p) { return Plane{std::min(p[0], 72 + p[0] / 10), p[1]}; });

Own with_odd_cell(const Plane& odd) {
  return warped([odd](const Plane& p) { return p == odd ? Plane{p + Plane{0.2, 0}} : p; });
}

sf::Grid<2> grid_of(Index columns, Index rows) { return sf::Grid<2>{{{columns, rows}, {1, 1}}}; }

void check_refused(const Own& kernel, const sf::Grid<2>& grid) {
  CHECK_THROWS_WITH(sf::Circulant{}.discretize(kernel, grid), mentions("must be stationary"));
  CHECK_THROWS_WITH(sf::Multiscale{.factor = 1}.discretize(kernel, grid), mentions("must be stationary"));
  CHECK_THROWS_WITH(sf::BlockMedium(kernel, grid), mentions("must be stationary"));
}

TEST_CASE("A lattice refuses a kernel that is not stationary, wherever that shows") {
  const sf::Grid<2> section{{.shape = {200, 2}, .spacing = {0.5, 0.5}}};
  check_refused(two_units, section);
  CHECK_THROWS_WITH(sf::Circulant{}.discretize(0.5 * exponential + 0.5 * two_units, section),
                    mentions("must be stationary"));
  check_refused(with_odd_cell({7, 3}), grid_of(11, 9));

  // One pair of cells in 4,851, at a lag that runs backward along an axis.
  check_refused(
      {[](const Plane& p, const Plane& q) {
        const bool is_odd = p + q == Plane{13, 9} && (p - q).cwiseAbs() == Plane{3, 5} && (p - q).prod() < 0;
        return plain.covariance(p, q) + (is_odd ? 1e-3 : 0);
      }},
      grid_of(11, 9));

  // Stationary on the grid, but not above it, where the table takes half of its lags.
  check_refused(warped([](const Plane& p) { return Plane{p.cwiseMax(0.0)}; }), grid_of(5, 5));
  const Own clamped = warped([](const Plane& p) { return Plane{std::max(p[0], 0.0), p[1]}; });
  check_refused(clamped, grid_of(5, 5));
  CHECK_THROWS_WITH(sf::Multiscale{.factor = 1}.discretize(clamped, grid_of(5, 1)), mentions("stationary"));
  CHECK_THAT(sf::exact_covariance(sf::Circulant{}.discretize(clamped, grid_of(5, 1)))(1, 3),
             WithinAbs(std::exp(-2.0), 1e-9));

  // Only a fine cell is odd.
  CHECK_THROWS_WITH(sf::Multiscale{.factor = 2}.discretize(with_odd_cell({1.25, 0.75}), grid_of(3, 3)),
                    mentions("must be stationary"));
}

TEST_CASE("On a large grid every cell is still checked") {
  const auto refusal = mentions("must be stationary");
  CHECK_THROWS_WITH(sf::Circulant{}.discretize(with_odd_cell({131, 97}), grid_of(140, 120)), refusal);

  // A fold on a row of cells leaves all covariances between touching cells as they were.
  const Own folded = warped([](const Plane& p) { return Plane{std::min(p[0], 270 - p[0]), p[1]}; });
  CHECK_THROWS_WITH(sf::Circulant{}.discretize(folded, grid_of(140, 120)), refusal);

  // Only at one long and oblique lag, and not from the first cell.
  const Own linked{[](const Plane& p, const Plane& q) {
    const bool is_odd = (p - q).cwiseAbs() == Plane{37, 21} && p[0] + q[0] > 100;
    return plain.covariance(p, q) + (is_odd ? 1e-3 : 0);
  }};
  CHECK_THROWS_WITH(sf::Circulant{}.discretize(linked, grid_of(140, 120)), refusal);

  const sf::BlockMedium vast{with_odd_cell({5003, 702}), grid_of(100'000, 100'000)};
  const sf::BlockMedium declared{sf::Stationary{plain}, vast.grid()};
  const sf::Block<2> elsewhere{{3000, 900}, {6, 5}};
  CHECK(vast.block(elsewhere, seed, 0) == declared.block(elsewhere, seed, 0));
  CHECK_THROWS_WITH(vast.block({{5000, 700}, {6, 5}}, seed, 0), refusal);
  CHECK_THROWS_WITH(sf::BlockMedium(two_units, vast.grid()), refusal);
}

TEST_CASE("A user's stationary kernel is checked, or else declared") {
  Index calls = 0;
  const Own counted{[&](const Plane& p, const Plane& q) {
    ++calls;
    return plain.covariance(p, q);
  }};
  const sf::Grid<2> grid{{.shape = {30, 20}, .spacing = {0.7, 0.7}, .origin = {512345.6, 4123456.7}}};
  const Index pairs = grid.size() * (grid.size() + 1) / 2;
  const VectorXd declared =
      sf::Sampler{sf::Circulant{}.discretize(sf::Stationary{counted}, grid)}.realization(seed, 0);
  CHECK(std::exchange(calls, 0) < pairs / 4);
  CHECK(sf::Sampler{sf::Circulant{}.discretize(counted, grid)}.realization(seed, 0) == declared);
  CHECK(calls > pairs);

  // A departure that is too small to refuse is reported.
  const Own nearly{[](const Plane& p, const Plane& q) {
    return 4 * plain.covariance(p, q) + (p == q && p == Plane{2, 2} ? 1e-5 : 0);
  }};
  CHECK_THAT(sf::Circulant{}.discretize(nearly, grid_of(4, 4)).covariance_error(), WithinRel(1e-5, 1e-3));
}

TEST_CASE("A kernel derived from the band-limited one keeps its own covariance on a grid") {
  struct Doubled : sf::BandLimitedVonKarman<2> {
    using BandLimitedVonKarman::BandLimitedVonKarman;
    [[nodiscard]] double covariance(const Plane& p, const Plane& q) const {
      return 2 * BandLimitedVonKarman::covariance(p, q);
    }
  };
  const Doubled kernel{{.lengths = {{{1}, {1}}}, .hurst = 0.5, .spacing = {1, 1}}};
  CHECK_THAT(sf::exact_covariance(sf::Circulant{}.discretize(kernel, grid_of(3, 1)))(0, 0),
             WithinAbs(2, 1e-9));
}

TEST_CASE("Under a marginal the variance must be 1 at every site") {
  const Own odd{[](const Plane& p, const Plane& q) {
    return plain.covariance(p, q) * (p == q && p == Plane{100'001, 0} ? 2 : 1);
  }};
  CHECK_THROWS_WITH(
      sf::discretize(sf::RandomField{odd, sf::Normal{{}}}, grid_of(100'003, 1), sf::Circulant{}),
      mentions("variance is 2"));
}

}  // namespace fields_own_policies_test
