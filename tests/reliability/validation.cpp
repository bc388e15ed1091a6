#include <cmath>

#include <seisfield/reliability/design.hpp>
#include <seisfield/reliability/sample_moments.hpp>
#include <seisfield/reliability/surface_selection.hpp>
#include <seisfield/reliability/validated_surface.hpp>

#include "support/catch.hpp"

namespace reliability_validation_test {
namespace sf = seisfield;
using namespace sf::test;

constexpr auto lognormal = sf::InputDistribution::lognormal;
const sf::RandomInputs inputs{
    {{"a", 240, 58, lognormal}, {"b", 480, 155, lognormal}, {"c", 690, 270, lognormal}}};
const sf::Terms logs{log(sf::Term{"a", 0}), log(sf::Term{"b", 1}), log(sf::Term{"c", 2}),
                     log(sf::Term{"level", 3})};

/// Smooth, but no quadratic.
double model(const Eigen::VectorXd& x) {
  return std::log(x[3]) + std::tanh(x[0] / 240 + x[1] / 480 + x[2] / 690 - 3.2) / 3;
}

sf::ModelRuns runs(const Eigen::MatrixXd& cases) {
  const Eigen::MatrixXd design = sf::cross_design(cases, {0.1, 0.2, 0.3});
  return {design, sf::run_design(model, design)};
}

TEST_CASE("selection keeps to terms that nine points can determine") {
  const sf::ModelRuns nine = runs(sf::nine_point_design(inputs));
  const sf::ModelRuns fresh = runs(inputs.realizations(sf::Seed{1}, {.count = 30}));
  const sf::Terms pool = sf::quadratic_terms(logs);
  CHECK(sf::determined_terms(pool, nine.design).size() == pool.size() - 2);
  CHECK(sf::determined_terms(pool, runs(sf::central_composite_design(inputs)).design).size() == pool.size());
  const sf::ResponseSurface chosen = sf::stepwise_surface(pool, nine.design, nine.responses);
  CHECK((sf::run_design(chosen, fresh.design) - fresh.responses).norm() / std::sqrt(90) < 0.15);

  // With a second product the fit is exact in the design, and wild outside it.
  sf::Terms wild = sf::determined_terms(pool, nine.design);
  wild.push_back(logs[0] * logs[2]);
  const sf::ResponseSurface exact{wild, nine.design, nine.responses};
  CHECK(exact.leave_one_out_error() < 1e-6);
  CHECK(sf::best_surface({wild, logs}, nine.design, nine.responses).terms().size() == logs.size());
  CHECK_FALSE(sf::validated_surface({exact}, nine, fresh));
  const sf::ValidatedSurface kept = sf::validated_surface({exact, chosen}, nine, fresh).value();
  CHECK(kept.rejected == 1);
  CHECK_THAT(
      kept.fresh_error,
      WithinRel((sf::run_design(chosen, fresh.design) - fresh.responses).norm() / std::sqrt(90), 1e-12));
  CHECK_FALSE(chosen.covers(Eigen::VectorXd{{100, 480, 690, 0.2}}));
}

TEST_CASE("closely correlated inputs and a term of limited domain are still determined") {
  const sf::RandomInputs pair{{{"x", 10, 1}, {"y", 9, 1}}, Eigen::MatrixXd{{1, 0.99}, {0.99, 1}}};
  sf::Terms pool = sf::quadratic_terms(sf::linear_terms({"x", "y"}));
  const Eigen::MatrixXd design = sf::latin_hypercube_design(pair, sf::Seed{2}, 40);
  CHECK(sf::determined_terms(pool, design).size() == 5);
  const Eigen::MatrixXd ordered{{1, 2, 3, 4, 5, 6}, {0.9, 0, 2.9, 1, 4.9, 2}};
  const sf::Term gap{"gap", [](const Eigen::VectorXd& x) { return std::log(x[0] - x[1]); }};
  CHECK(sf::determined_terms({gap}, ordered).size() == 1);
}

TEST_CASE("a surface that beats a constant still gives way to a clearly better one") {
  const sf::ModelRuns fitted{Eigen::MatrixXd{{0, 1, 2, 3}}, Eigen::VectorXd{{1, 2, 4, 8}}};
  const sf::ModelRuns fresh{Eigen::MatrixXd{{0.5, 2.5}}, Eigen::VectorXd{{std::sqrt(2.0), std::sqrt(32.0)}}};
  const Eigen::VectorXd logarithms = fitted.responses.array().log();
  const sf::Term x{"x", 0};
  const sf::ResponseSurface bent{{pow(x, 1.5)}, fitted.design, logarithms},
      line{{x}, fitted.design, logarithms};
  CHECK(sf::validated_surface({bent}, fitted, fresh, {.logarithmic = true}));
  const sf::ValidatedSurface best =
      sf::validated_surface({bent, line}, fitted, fresh, {.logarithmic = true}).value();
  CHECK_THAT(best(Eigen::VectorXd{{4.0}}), WithinRel(16, 1e-12));
}

TEST_CASE("the standard errors of sample moments are the scatter of repeated samples") {
  Eigen::VectorXd means(400), deviations(400);
  double mean_error = 0, deviation_error = 0;
  for (sf::Index i = 0; i < 400; ++i) {
    const auto moments =
        sf::sample_moments((0.3 * sf::RandomStream{sf::Seed{7}, i}.normals(500)).array().exp());
    means[i] = moments.mean;
    deviations[i] = moments.deviation;
    mean_error += moments.mean_error / 400;
    deviation_error += moments.deviation_error / 400;
  }
  CHECK_THAT(sf::sample_moments(means).deviation, WithinRel(mean_error, 0.1));
  CHECK_THAT(sf::sample_moments(deviations).deviation, WithinRel(deviation_error, 0.1));
  CHECK(sf::sample_moments(Eigen::VectorXd{{1, 3, 5}}).deviation == 2);
  CHECK(sf::sample_moments(Eigen::VectorXd{{1, 1}}).deviation_error == 0);
}

}  // namespace reliability_validation_test
