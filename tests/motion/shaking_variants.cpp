#include <cmath>
#include <numbers>
#include <type_traits>
#include <utility>
#include <vector>

#include <seisfield/core/grid.hpp>
#include <seisfield/fields/cholesky.hpp>
#include <seisfield/fields/circulant.hpp>
#include <seisfield/fields/sequential_gaussian.hpp>
#include <seisfield/kernels/algebra.hpp>
#include <seisfield/kernels/anisotropy.hpp>
#include <seisfield/kernels/with_metric.hpp>
#include <seisfield/motion/cauzzi.hpp>
#include <seisfield/motion/correlation_estimate.hpp>
#include <seisfield/motion/cross_correlation.hpp>
#include <seisfield/motion/deviations.hpp>
#include <seisfield/motion/exceedance.hpp>
#include <seisfield/motion/shaking_field.hpp>
#include <seisfield/motion/simulated_correlation.hpp>
#include <seisfield/motion/vacareanu.hpp>

#include "support/catch.hpp"

namespace motion_shaking_variants_test {

using namespace seisfield;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using test::mentions;
using test::WithinAbs;
using test::WithinRel;

/// Of ln intensity, period after period, from the sampler's response to each normal.
MatrixXd covariance_of(const ShakingSampler& sampler) {
  const Index count = sampler.normal_count();
  const MatrixXd median = sampler.from_normals(VectorXd::Zero(count)).intensity;
  MatrixXd responses(median.size(), count);
  for (Index j = 0; j < count; ++j) {
    const MatrixXd intensity = sampler.from_normals(VectorXd::Unit(count, j)).intensity;
    for (Index i = 0; i < median.size(); ++i) responses(i, j) = std::log(intensity(i) / median(i));
  }
  return detail::times_own_transpose(responses);
}

double gap(const MatrixXd& a, const MatrixXd& b) {
  REQUIRE((a.rows() == b.rows() && a.cols() == b.cols()));
  return (a - b).cwiseAbs().maxCoeff<Eigen::PropagateNaN>();
}

Predictions alike(Index sites, Index periods = 1) {
  return Predictions::uniform(sites, periods, {1, 0.6, 0.8});
}

const Points<2> corner{{0.0, 0.0}, {4e3, 0.0}, {0.0, 4e3}};
const Exponential<> short_range{CorrelationLength{2e3}};
const WithMetric elongated{short_range, Anisotropy<2>{{.stretch = {4, 1}}}};

TEST_CASE("event terms follow Baker-Jayaram, whatever the within-event matrix, or with_between_event") {
  const auto kernel_at = [](double /*period*/) { return short_range; };
  const JointCorrelation model{{0.2, 1.0}, kernel_at, MatrixXd::Identity(2, 2)};
  const auto across = [](const JointCorrelation& correlation) {
    return covariance_of(discretize({correlation, alike(3, 2)}, corner, Cholesky{}))(0, 3);
  };
  CHECK_THAT(across(model), WithinAbs(0.36 * 0.4444, 1e-4));
  const JointCorrelation opposed = model.with_between_event(MatrixXd{{1, -0.5}, {-0.5, 1}});
  CHECK_THAT(across(opposed), WithinAbs(0.36 * -0.5, 1e-12));
  CHECK(opposed.at_one_site().isIdentity(1e-12));
  CHECK_THROWS_WITH(model.with_between_event(MatrixXd{{1, 0.5}, {0.4, 1}}), mentions("symmetric"));
  CHECK_THROWS_WITH(model.with_between_event(MatrixXd{{2, 0.5}, {0.5, 1}}), mentions("ones on its diagonal"));
  CHECK_THROWS_WITH(model.with_between_event(MatrixXd{{1, 1.3}, {1.3, 1}}), mentions("semi-definite"));
  const JointCorrelation beyond{{1.0, 20.0}, kernel_at, MatrixXd{{1, 0.1}, {0.1, 1}}};
  CHECK_THAT(beyond.between_event()(0, 1), WithinAbs(0.1, 1e-12));

  // A recording at one period moves the other's event term by that correlation.
  const Recordings<Point<2>> one{{corner[0]}, alike(1, 2), MatrixXd{{std::exp(1.0), std::nan("")}}};
  const EventTerms terms = discretize({opposed, alike(3, 2)}, corner, Cholesky{}, one).event_terms();
  CHECK(gap(terms.mean, VectorXd{{0.6, -0.3}}) < 1e-12);
}

TEST_CASE("a published model is a kernel_at by its name alone") {
  CHECK_THAT((JointCorrelation{{0.2, 1.0}, jayaram_baker_correlation}.within_event(1, 5e3)),
             WithinRel(std::exp(-15 / 25.7), 1e-12));
  CHECK_THAT((JointCorrelation{{0.2, 1.0}, vrancea_correlation}.within_event(0, 4e3)),
             WithinRel(std::exp(-0.259 * 2), 1e-12));
  CHECK_THAT((JointCorrelation{{1.0}, goda_hong_correlation}.within_event(0, 1e3)),
             WithinRel(std::exp(-0.62), 1e-12));
  CHECK(JointCorrelation{{0.2, 1.0}, heresi_miranda_correlation}.size() == 2);
}

TEST_CASE("anisotropic shaking has its kernel's covariance on a plane") {
  const ShakingField field{{1.0, 0.75 * elongated + 0.25 * Nugget{}}, alike(3)};
  const double along = 0.36 + 0.48 * std::exp(-0.5), across = 0.36 + 0.48 * std::exp(-2.0);
  const double slant = 0.36 + 0.48 * std::exp(-std::hypot(0.5, 2));
  const MatrixXd expected{{1, along, across}, {along, 1, slant}, {across, slant, 1}};
  CHECK(gap(covariance_of(discretize(field, corner, Cholesky{})), expected) < 1e-12);
  CHECK(gap(covariance_of(discretize(field, corner, SequentialGaussian{})), expected) < 1e-9);
  const Grid<2> grid{{.shape = {2, 2}, .spacing = {4e3, 4e3}}};
  const MatrixXd on_grid = covariance_of(discretize({field.correlation, alike(4)}, grid, Circulant{}));
  CHECK_THAT(on_grid(0, grid.site({1, 0})), WithinAbs(along, 1e-8));
  CHECK_THAT(on_grid(0, grid.site({0, 1})), WithinAbs(across, 1e-8));

  const Recordings<Point<2>> one{{corner[0]}, alike(1), MatrixXd::Constant(1, 1, std::exp(1.0))};
  const ShakingSampler given = discretize(field, corner, Cholesky{}, one);
  CHECK(gap(given.moments().ln_median, expected.col(0)) < 1e-12);
  CHECK_THAT(covariance_of(given)(1, 2), WithinAbs(slant - along * across, 1e-12));

  const JointCorrelation two{{0.2, 1.0}, [](double /*period*/) { return elongated; }};
  CHECK_THAT(covariance_of(discretize({two, alike(3, 2)}, corner, Cholesky{}))(0, 4),
             WithinAbs(0.4444 * (0.36 + 0.64 * std::exp(-0.5)), 1e-4));
}

/// As a user may have written one, without a thought of other kernels.
struct IsotropicOnly {
  template <class K, class S>
  [[nodiscard]] auto discretize(const K& kernel, const S& sites) const {
    static_assert(IsotropicKernel<K>);
    return Cholesky{}.discretize(kernel, sites);
  }
};

TEST_CASE("anisotropic shaking is refused where it has no meaning") {
  const JointCorrelation model{1.0, elongated};
  CHECK_THROWS_WITH(discretize({model, alike(1)}, GeoPoints{GeoPoint{{26, 45}}}, Cholesky{}),
                    mentions("sites on a plane"));
  CHECK_THROWS_WITH(model.within_event(0, 1e3), mentions("anisotropic"));
  CHECK_THROWS_WITH(discretize({{1.0, 2.0 * elongated}, alike(3)}, corner, Cholesky{}),
                    mentions("variance is 2"));
  CHECK_THROWS_WITH(discretize({model, alike(3)}, corner, IsotropicOnly{}),
                    mentions("takes_anisotropic_kernels"));
  CHECK(discretize({{1.0, short_range}, alike(3)}, corner, IsotropicOnly{}).size() == 3);
}

struct HoleEffect : Exponential<> {
  using Exponential::Exponential;
  [[nodiscard]] double covariance(double h) const { return Exponential::covariance(h) * std::cos(h / 8e3); }
};

TEST_CASE("shaking takes a derived kernel at its word, at sites and stations") {
  const ShakingField field{{1.0, HoleEffect{CorrelationLength{4e3}}}, alike(3)};
  const double expected = 0.36 + 0.64 * std::exp(-1.0) * std::cos(0.5);
  CHECK_THAT(covariance_of(discretize(field, corner, Cholesky{}))(0, 1), WithinAbs(expected, 1e-12));
  const Recordings<Point<2>> one{{corner[0]}, alike(1), MatrixXd::Constant(1, 1, std::exp(1.0))};
  CHECK_THAT(discretize(field, corner, Cholesky{}, one).moments().ln_median(1), WithinAbs(expected, 1e-12));
}

TEST_CASE("a period that only stations recorded informs the wanted one") {
  const Recordings<Point<2>> recordings{
      {corner[1], {9e3, 1e3}}, alike(2, 2), MatrixXd{{std::nan(""), 3}, {0.5, 2}}};
  for (const JointCorrelation& model :
       {JointCorrelation{{0.6, 1}, vrancea_correlation}, loth_baker_model({0.6, 1})}) {
    Predictions wanted = alike(3);
    CHECK_THROWS_WITH(discretize({model, wanted}, corner, Cholesky{}, recordings), mentions("3 x 2"));
    wanted.periods = {1};
    CHECK_THROWS_WITH(discretize({model, wanted}, corner, Cholesky{}, recordings), mentions("same order"));
    wanted.periods = {0.6};
    const ShakingSampler one = discretize({model, wanted}, corner, Cholesky{}, recordings);
    const ShakingSampler both = discretize({model, alike(3, 2)}, corner, Cholesky{}, recordings);
    CHECK(one.periods() == std::vector{0.6});
    CHECK(gap(one.moments().sigma, both.moments().sigma.col(0)) == 0);
    CHECK(gap(one.event_terms().mean, both.event_terms().mean.head(1)) < 1e-14);
    const Shaking ours = one.realization(Seed{1}, 2), theirs = both.realization(Seed{1}, 2);
    CHECK(gap(ours.intensity, theirs.intensity.col(0)) < 1e-14);
    CHECK(gap(ours.between_event, theirs.between_event.head(1)) == 0);
  }
}

TEST_CASE("without spatial correlation each site keeps its distribution given the recordings") {
  const Recordings<Point<2>> one{{{500.0, 0.0}}, alike(1), MatrixXd::Constant(1, 1, 3)};
  const ShakingSampler sampler = discretize({{1.0, short_range}, alike(3)}, corner, Cholesky{}, one);
  const ShakingSampler apart = without_spatial_correlation(sampler.moments(), sampler.periods(), corner);
  const auto median = [](const ShakingSampler& of) {
    return of.from_normals(VectorXd::Zero(of.normal_count())).intensity;
  };
  CHECK(gap(median(apart), median(sampler)) < 1e-12);
  CHECK(gap(covariance_of(apart).diagonal(), covariance_of(sampler).diagonal()) < 1e-12);
  // The event term is left with a variance of 0.64, and the station explains part of each site's share in it.
  const auto share = [](double distance) { return 0.6 * (1 - std::exp(-distance / 2e3)); };
  CHECK_THAT(covariance_of(apart)(0, 1), WithinAbs(0.64 * share(500) * share(3500), 1e-12));
}

TEST_CASE("the variants of the Vrancea correlation get their own tau and phi") {
  Predictions given = alike(1, 2);
  CHECK_THROWS_WITH(for_random_component(given), mentions("list of periods"));
  given.periods = {1, std::numbers::e};
  const Predictions single = for_random_component(given);
  CHECK(gap(single.phi, MatrixXd{{0.8 * std::sqrt(2 / 1.79), 0.8 * std::sqrt(2 / 1.767)}}) < 1e-14);
  CHECK(single.tau == given.tau);
  const Predictions total = for_total_correlation(given);
  CHECK((total.phi.isOnes(1e-14) && total.tau.isZero(0) && total.median == given.median));
}

TEST_CASE("values in another unit are refused or warned of") {
  CHECK_THROWS_WITH(
      discretize({{1.0, short_range}, Predictions::uniform(3, 1, {1, 35, 55})}, corner, Cholesky{}),
      mentions("not percent"));
  CHECK_THAT(Cauzzi2015::caveat({6, 10}, {20e3}), mentions("not km"));
  CHECK(Cauzzi2015::caveat({6, 0}, {20e3}).empty());
  const Recordings<Point<2>> two{
      {corner[0]}, alike(1, 2), MatrixXd{{std::exp(2.5), std::nan("")}}, MatrixXd{{0.75, 0}}};
  CHECK_THAT(two.standardized()(0), WithinAbs(2, 1e-14));
  CHECK(std::isnan(two.standardized()(1)));
  const auto warnings = [](double phi) {
    return estimate_correlation(corner, Events{std::vector{1, 1, 1}}, VectorXd{{0.0, 1.0, 2.0}}, {.phi = phi})
        .warnings.size();
  };
  CHECK((warnings(1) == 0 && warnings(2.3) == 1 && warnings(0.43) == 1));
}

TEST_CASE("simulated correlation is averaged by distance") {
  SimulatedCorrelation simulated{corner};
  simulated.add(VectorXd{{1.0, 3.0, 2.0}});
  simulated.add(VectorXd{{0.0, 4.0, 0.0}});
  const auto bins = simulated.beside({1.0, short_range}, 0);
  REQUIRE(bins.size() == 2);
  CHECK((bins[0].pairs == 2 && bins[0].distance == 4e3));
  CHECK_THAT(bins[0].simulated, WithinAbs((0.6 + 1) / 2, 1e-14));
  CHECK_THAT(bins[1].model, WithinAbs(std::exp(-std::sqrt(8.0)), 1e-14));
}

TEST_CASE("other correlations of the fitted bins are fitted with the same beta") {
  CorrelationEstimate estimate;
  CHECK(!refit_correlation(estimate, &CorrelationBin::total));
  estimate.fit = {0.3, 0.7};
  for (const double km : {2, 9, 20, 50}) {
    const double total = km < 30 ? std::exp(-0.1 * std::pow(km, 0.7)) : 1;
    estimate.bins.push_back({.distance = 1e3 * km, .total = total, .is_fitted = km < 30});
  }
  CHECK_THAT(refit_correlation(estimate, &CorrelationBin::total).value_or(CorrelationFit{}).alpha,
             WithinRel(0.1, 1e-5));
  CHECK_THAT(e_folding_distance([](double h) { return vrancea_correlation(1).covariance(h); }),
             WithinRel(1e3 / (0.143 * 0.143), 1e-5));
  CHECK_THROWS_AS(e_folding_distance([](double /*distance*/) { return 0.9; }), NumericalError);
}

TEST_CASE("exceedance is strict, and shares add up despite rounding") {
  Exceedance counts{VectorXd::Ones(10), VectorXd::Constant(10, 0.7)};
  VectorXd intensities = VectorXd::Ones(10);
  for (Index above = 1; above <= 10; ++above) {
    intensities[above - 1] = 2;
    counts.add(intensities);
  }
  for (int k = 1; k <= 10; ++k)
    CHECK_THAT(counts.share_at_least(k / 10.0).probability, WithinAbs((11 - k) / 10.0, 1e-14));
}

TEST_CASE("sequential shaking takes its neighbours by the anisotropic distance") {
  // With three neighbours, each row of sites is exact only if they are sought along the row.
  Points<2> sites;
  for (int i = 0; i < 12; ++i) sites.emplace_back(1e3 * (i % 4), 100.0 * std::floor(i / 4.0));
  const WithMetric rows{short_range, Anisotropy<2>{{.stretch = {1, 1e-3}}}};
  const ShakingField field{{1.0, rows}, alike(12)};
  CHECK(gap(covariance_of(discretize(field, sites, SequentialGaussian{.neighbours = 3})),
            covariance_of(discretize(field, sites, Cholesky{}))) < 1e-9);
}

TEST_CASE("only the bins before the first negative correlation are fitted") {
  // One pair for each event, 2, 7, 12 and 17 km apart, with correlations of 0.82, 0.5, -1 and 0.5.
  Points<2> sites;
  for (const double km : {2, 7, 12, 17}) sites.insert(sites.end(), {{0.0, 0.0}, {1e3 * km, 0.0}});
  const Events events{std::vector{1, 1, 2, 2, 3, 3, 4, 4}};
  const VectorXd residuals{{0.0, 0.6, 0.0, 1.0, 0.0, 2.0, 0.0, 1.0}};
  for (const bool stops : {true, false}) {
    const auto bins =
        estimate_correlation(sites, events, residuals, {.phi = 1, .min_pairs = 1, .stop_at_negative = stops})
            .bins;
    CHECK(bins.at(1).is_fitted);
    CHECK((bins.at(2).is_fitted != stops && bins.at(3).is_fitted != stops));
  }
}

TEST_CASE("Vacareanu's deviations are linear in ln T, and ground type B starts at 360 m/s") {
  const auto at = [](double vs30, double period) {
    return Vacareanu2015::predict({7, 100e3}, {.hypocentral_distance = 150e3, .vs30 = vs30}, period);
  };
  CHECK_THAT(at(400, std::sqrt(0.4 * 0.5)).tau, WithinAbs((0.519 + 0.461) / 2, 1e-12));
  CHECK_THAT(at(400, std::sqrt(0.4 * 0.5)).phi, WithinAbs((0.622 + 0.613) / 2, 1e-12));
  CHECK_THAT(at(359, 0).median / at(360, 0).median, WithinRel(std::exp(0.1589 + 0.0835), 1e-12));
}

TEST_CASE("a period between Markhvida's rows is a blend of theirs") {
  CHECK(markhvida_model({0.3, 0.35, 0.4}).independent_periods() == 2);
  CHECK(loth_baker_model({0.3, 0.35, 0.4}).independent_periods() == 3);
}

static_assert(!std::is_reference_v<decltype(std::declval<JointCorrelation>().between_event())>);
static_assert(!std::is_reference_v<decltype(std::declval<ShakingSampler>().periods())>);
static_assert(!std::is_reference_v<decltype(std::declval<Exceedance>().shares())>);
static_assert(!std::is_reference_v<decltype(std::declval<Events>()[0])>);

}  // namespace motion_shaking_variants_test
