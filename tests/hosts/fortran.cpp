// Runs the Fortran hosts, which SEISFIELD_BIN holds, beside the C++ library.
#include <array>
#include <cmath>
#include <cstdlib>
#include <sstream>
#include <string>
#include <vector>

#include <seisfield/external/c_interface.h>
#include <seisfield/io/output_file.hpp>
#include <seisfield/kernels/elementary.hpp>
#include <seisfield/response/nonlinear.hpp>
#include <seisfield/soil/davidenkov.hpp>
#include <seisfield/soil/multiaxial.hpp>
#include <seisfield/velocity/layered_sampler.hpp>

#include "hosts/run_host.hpp"

namespace hosts_fortran_test {

namespace sf = seisfield;
using sf::Index;
using sf::test::mentions;
using sf::test::Output;
using sf::test::Rows;
using sf::test::run;
using sf::test::WithinRel;

TEST_CASE("The Fortran column gives the C++ solver's surface motion") {
  const auto layer = [](double thickness, double vs, double cov, double theta, sf::FixedProperties rest) {
    return sf::RandomLayer{
        sf::RandomField{sf::Exponential{sf::ScaleOfFluctuation{theta}}, sf::LogNormal{{vs, cov}}},
        {.thickness = thickness, .step = 1, .properties = rest}};
  };
  const sf::LayeredSampler site{
      {layer(12, 180, 0.12, 2, {1800, 0.02}), layer(18, 320, 0.08, 3, {1900, 0.01})},
      {.vs = 900, .density = 2300}};
  const auto soil = [](const sf::Layer& at, double /*depth*/) {
    return sf::Davidenkov{at.shear_modulus(), {.a = 1.1, .b = 0.39, .reference_strain = 5e-4}};
  };
  for (const bool rigid : {false, true}) {
    const Rows rows = run(rigid ? "host-column 9 4 rigid" : "host-column 9 4").rows();
    Eigen::VectorXd input(rows.size()), surface(rows.size());
    for (Index i = 0; i < input.size(); ++i) input[i] = rows[i].at(1), surface[i] = rows[i].at(2);
    const sf::NonlinearResponse ours =
        sf::nonlinear_response(site.realization(sf::Seed{9}, 4), sf::Record{input, rows.at(1).at(0)}, soil,
                               {.base = rigid ? sf::ColumnBase::rigid : sf::ColumnBase::transmitting,
                                .damping = sf::ColumnDamping::viscous,
                                .damping_frequency = 2,
                                .tail = 0});
    CHECK(std::ranges::max(ours.peaks, {}, &sf::PeakResponse::strain).strain > 2e-3);
    CHECK((ours.surface.acceleration() - surface).cwiseAbs().maxCoeff() / ours.surface.peak() < 1e-10);
  }
}

constexpr double modulus = 6e7;
const sf::Davidenkov clay{modulus, {.a = 1.2, .b = 0.42, .reference_strain = 7e-4}};

/// The input of host-vumat. `increment(step, point)` gives a strain increment.
struct Job {
  Index points = 1, ndir = 3, nshr = 3, state_variables = 34, steps = 1;
  double dt = 1e-4, poisson_ratio = 0.25, b = 0.42, beta = 0, pressure = 0;
  std::function<sf::SymmetricTensor(Index, Index)> increment = [](Index, Index) {
    return sf::SymmetricTensor::Zero().eval();
  };

  [[nodiscard]] Output operator()() const {
    std::ostringstream input;
    input.precision(17);
    input << points << ' ' << ndir << ' ' << nshr << ' ' << state_variables << ' ' << steps << ' ' << dt
          << " 2000 1\n"
          << modulus << ' ' << poisson_ratio << " 1.2 " << b << " 7e-4 " << beta << '\n';
    for (Index step = -1; step < steps; ++step) {
      for (Index point = 0; point < points; ++point) {
        for (Index i = 0; i < ndir + nshr; ++i)
          input << (step >= 0 ? increment(step, point)[i] : i < ndir ? -pressure : 0) << ' ';
      }
      input << '\n';
    }
    return run("host-vumat", input.str());
  }
};

/// Growing cycles with inner loops, another for each point.
double shear_at(Index step, Index point) {
  const auto x = static_cast<double>(step);
  return 1e-5 * x * (std::sin(x / (9.0 + static_cast<double>(point))) + 0.4 * std::sin(x / 2.3));
}

TEST_CASE("The VUMAT in simple shear gives the 1D material's loop") {
  for (const Index nshr : {1, 3}) {
    const auto increment = [](Index step, Index point) {
      return shear_at(step + 1, point) - shear_at(step, point);
    };
    const Job job{.points = 7,
                  .nshr = nshr,
                  .state_variables = 36,
                  .steps = 300,
                  .pressure = 1e5,
                  .increment = [&](Index step, Index point) -> sf::SymmetricTensor {
                    return increment(step, point) / 2 * sf::SymmetricTensor::Unit(3 + point % nshr);
                  }};
    const Rows rows = job().rows();
    double error = 0;
    for (Index point = 0; point < job.points; ++point) {
      sf::HysteresisState state;
      double work = 0;
      for (Index step = 0; step < job.steps; ++step) {
        const double before = state.stress;
        state = clay.update(state, increment(step, point)).state;
        work += (before + state.stress) / 2 * increment(step, point);
        for (Index i = 0; i < 3 + nshr; ++i) {
          const double expected = i < 3 ? -1e5 : i == 3 + point % nshr ? state.stress : 0;
          error = std::max(
              error, std::abs(rows.at((step + 1) * job.points + point).at(i) - expected) / state.peak_stress);
        }
      }
      const std::vector<double>& last = rows.at(job.steps * job.points + point);
      CHECK_THAT(2000 * last.at(3 + nshr), WithinRel(work, 1e-10));
      CHECK_THAT(2000 * last.at(4 + nshr),
                 WithinRel(work - state.stress * state.stress / (2 * modulus), 1e-10));
    }
    CHECK(error < 1e-10);
  }
}

TEST_CASE("The VUMAT is elastic at time zero, and then the multiaxial material") {
  const auto increment = [](Index step, Index /*point*/) {
    sf::SymmetricTensor strain;
    for (Index i = 0; i < 6; ++i) strain[i] = shear_at(step + 1, i) - shear_at(step, i);
    return strain;
  };
  const Job job{.steps = 100, .beta = 1e-3, .increment = increment};
  const Rows rows = job().rows();
  // Every made-up strain is 0.01, and at this Poisson's ratio lambda is G.
  for (Index i = 0; i < 6; ++i) CHECK_THAT(rows[0][i], WithinRel((i < 3 ? 0.05 : 0.02) * modulus, 1e-14));
  const sf::Multiaxial solid{clay, {.poisson_ratio = 0.25, .beta = 1e-3}};
  sf::MultiaxialState state;
  sf::SymmetricTensor stress = sf::SymmetricTensor::Zero();
  for (Index step = 0; step < job.steps; ++step) {
    const auto next = solid.update(state, increment(step, 0), job.dt);
    state = next.state;
    stress += next.stress_increment;
  }
  CHECK(sf::SymmetricTensor{rows.back().data()}.isApprox(stress, 1e-10));
}

TEST_CASE("The VUMAT ends a job that it cannot do, and says why") {
  const auto refuses = [](const Job& job, const std::string& cause) {
    const Output output = job();
    CHECK(!output.succeeded);
    CHECK_THAT(output.text, mentions("VUMAT, material SOIL") && mentions(cause));
  };
  refuses({.ndir = 2, .nshr = 1}, "plane stress");
  refuses({.state_variables = 5}, "*DEPVAR must be 34");
  refuses({.poisson_ratio = 0.5}, "poisson_ratio is 0.5");
  refuses({.b = 0.78}, "may be 2B");
  // P waves cross the element in 1/300 s, and sqrt(1/300^2 + 0.008^2) - 0.008 = 1/1500.
  refuses({.dt = 1e-3, .beta = 0.008}, "must be under 6.667E-04");
}

TEST_CASE("The Fortran module passes each member and each array as C does") {
  const Rows rows = run("test-fortran-module").rows();
  REQUIRE(rows.size() == 8);
  const std::uint64_t seed = (std::uint64_t{1} << 40U) + 5;
  const seisfield_layer rock{0, 900, 2300, 0.005, 2000};
  const auto check_profile = [&](seisfield_profiles* profiles, const std::vector<double>& row) {
    std::vector<seisfield_layer> layers(row.size() / 5);
    REQUIRE(seisfield_profiles_draw(profiles, seed, 3, layers.data(), std::ssize(layers)) == SEISFIELD_OK);
    std::vector<double> values;
    for (const auto& at : layers)
      values.insert(values.end(), {at.thickness, at.vs, at.density, at.damping, at.vp});
    seisfield_profiles_error(profiles, &values.emplace_back());
    seisfield_profiles_free(profiles);
    CHECK(values == row);
  };
  seisfield_profiles* profiles = nullptr;
  std::vector<seisfield_layer> layers{{30, 200, 1800, 0.02, 600}, rock};
  const seisfield_toro_options toro{SEISFIELD_TORO_USGS_B, 1, 0, 0.25, 2, 0.125, 25, 40};
  seisfield_profiles_toro(layers.data(), 2, &toro, &profiles);
  check_profile(profiles, rows[0]);
  layers.assign(13, rock);
  for (int i = 1; i <= 12; ++i) layers[i - 1] = {1, 200.0 + 37 * i % 50, 1800};
  seisfield_profiles_from_log(layers.data(), 13, std::array{6.0}.data(), 1, &profiles);
  check_profile(profiles, rows[1]);

  const seisfield_medium_options grid{
      3, SEISFIELD_BAND_LIMITED, {50, 60, 70}, {10, 11, 12}, {20, 15, 10}, 0.25, 0.5, 0.0625};
  const std::array<std::int64_t, 3> offset{5, 6, 7}, shape{4, 3, 2};
  std::vector<double> values(25);
  seisfield_medium* medium = nullptr;
  seisfield_medium_create(&grid, &medium);
  seisfield_medium_draw(medium, seed, 3, 3, offset.data(), shape.data(), values.data(), 24);
  seisfield_medium_error(medium, &values.back());
  seisfield_medium_free(medium);
  CHECK(values == rows[2]);

  const seisfield_field_options soil{SEISFIELD_VON_KARMAN,
                                     SEISFIELD_LOGNORMAL,
                                     SEISFIELD_SEQUENTIAL,
                                     2,
                                     {9, 4, 2},
                                     {10, 20, 30},
                                     0.75,
                                     0.125,
                                     250,
                                     40};
  std::vector<double> points;
  for (int i = 1; i <= 12; ++i) points.push_back(i * i % 7);
  values.resize(5);
  seisfield_field* field = nullptr;
  seisfield_field_create(&soil, points.data(), 3, 4, &field);
  seisfield_field_draw(field, seed, 3, values.data(), 4);
  seisfield_field_error(field, &values.back());
  seisfield_field_free(field);
  CHECK(values == rows[3]);

  const seisfield_shaking_options model{SEISFIELD_MARKHVIDA, SEISFIELD_LONGITUDE_LATITUDE, SEISFIELD_CHOLESKY,
                                        0};
  std::vector<seisfield_prediction> predictions;
  for (int i = 1; i <= 6; ++i) predictions.push_back({1.0 * i, 0.25, 0.5});
  points = {26.0625, 44.5, 26.125, 44.5, 26.1875, 44.5};
  values.resize(7);
  seisfield_shaking* shaking = nullptr;
  seisfield_shaking_create(&model, points.data(), 3, std::array{0.5, 1.0}.data(), 2, predictions.data(), 6,
                           &shaking);
  seisfield_shaking_draw(shaking, seed, 3, values.data(), 3, 2);
  seisfield_shaking_error(shaking, &values.back());
  seisfield_shaking_free(shaking);
  CHECK(values == rows[4]);

  const seisfield_field_options kernel{.correlation_length = {9, 4}};
  const std::array<seisfield_property, 2> properties{
      {{SEISFIELD_LOGNORMAL, 250, 40}, {SEISFIELD_NORMAL, 30, 2}}};
  const seisfield_datum datum{1, {1, 0.5}, 33, 0.25};
  const std::array correlation{0.5};
  const std::array<std::int64_t, 8> corners{0, 1, 2, 3, 1, 4, 2, -1};
  points = {0, 0, 2, 0, 2, 1, 0, 1, 4, 0};
  seisfield_field_joint(&kernel, properties.data(), 2, correlation.data(), &datum, 1, points.data(), 2, 5,
                        &field);
  values.resize(10);
  seisfield_field_draw(field, seed, 3, values.data(), 10);
  seisfield_field_free(field);
  CHECK(values == rows[5]);
  seisfield_field_averaged(&kernel, properties.data(), 2, correlation.data(), &datum, 1, points.data(), 2, 5,
                           corners.data(), 4, 2, &field);
  values.resize(4);
  seisfield_field_draw(field, seed, 3, values.data(), 4);
  seisfield_field_free(field);
  CHECK(values == rows[6]);

  const seisfield_soil_options options{0.25, 0, 9e4, 1e5, 0.5, 0.75};
  const seisfield_soil_description description{200, 1900, 1.5e5, 20, 2};
  const std::array<seisfield_curve_point, 2> curves{{{1e-5, 1, 0.01}, {1e-3, 0.5, 0.125}}};
  std::array<seisfield_soil*, 2> soils{};
  values.assign(1, 0);
  seisfield_soil_calibrated(&description, &options, soils.data(), values.data());
  seisfield_soil_from_curves(5e7, curves.data(), 2, &options, &soils[1]);
  for (seisfield_soil* each : soils) {
    const seisfield_soil_point point{0, 2e5};
    std::array<double, SEISFIELD_SOIL_STATE_SIZE> state{};
    std::array<double, 6> stress{};
    seisfield_soil_update(each, 0, &point, std::array{0.0, 0.0, 0.0, 0.0, 1e-3, 0.0}.data(), stress.data(),
                          nullptr, 1, state.data(), state.data(), SEISFIELD_SOIL_STATE_SIZE);
    values.push_back(stress[4]);
    seisfield_soil_error(each, &values.emplace_back());
    seisfield_soil_free(each);
  }
  CHECK(values == rows[7]);
}

}  // namespace hosts_fortran_test
