#include <cmath>
#include <complex>
#include <functional>
#include <numbers>
#include <vector>

#include <seisfield/core/fft.hpp>
#include <seisfield/response/nonlinear.hpp>
#include <seisfield/response/transfer_function.hpp>
#include <seisfield/soil/davidenkov.hpp>
#include <seisfield/soil/mkz.hpp>

#include "support/catch.hpp"
#include "support/shaking.hpp"

namespace response_nonlinear_test {
namespace sf = seisfield;
using namespace sf::test;
using sf::Index;

const sf::Layer rock{.vs = 900, .density = 2300};
sf::Profile site(double damping) {
  return {{{8, 200, 1750, damping}, {12, 300, 1900, damping}, {10, 500, 2000, damping}}, rock};
}
sf::LinearElastic<> elastic(const sf::Layer& layer, double) {
  return sf::LinearElastic{layer.shear_modulus()};
}
sf::Davidenkov<> soil(const sf::Layer& layer, double depth) {
  return {layer.shear_modulus(), {.reference_strain = 4e-4 + 1e-5 * depth}};
}

/// The record filtered by a ratio that is given at each frequency.
Eigen::VectorXd filtered(const sf::Record& record, const std::function<std::complex<double>(double)>& ratio) {
  const sf::RealFft<> fft{4096};
  Eigen::VectorXcd spectrum = fft.forward(record.acceleration());
  for (Index k = 0; k < spectrum.size(); ++k) spectrum[k] *= ratio(double(k) / (4096 * record.time_step()));
  return fft.inverse(spectrum).head(record.size());
}

/// Surface over base motion by propagator matrices, with the modulus G (1 + i w beta).
std::complex<double> viscous_ratio(double hertz, double beta, sf::ColumnBase base) {
  const double omega = 2 * std::numbers::pi * hertz;
  std::complex<double> motion = 1, stress = 0;  // the stress is divided by omega
  const sf::Profile profile = site(0);
  for (const sf::Layer& layer : profile.layers()) {
    const auto vs = layer.vs * std::sqrt(std::complex<double>{1, omega * beta});
    const auto phase = omega * layer.thickness / vs, impedance = layer.density * vs;
    const auto next = motion * std::cos(phase) + stress * std::sin(phase) / impedance;
    stress = stress * std::cos(phase) - motion * std::sin(phase) * impedance;
    motion = next;
  }
  if (base == sf::ColumnBase::rigid) return 1.0 / motion;
  return 1.0 / (motion + stress / std::complex<double>{0, rock.density * rock.vs});
}

TEST_CASE("a linear column converges at second order to the frequency-domain solution") {
  const sf::Record record = ricker_record(4, 0.01, 200);
  const auto base = GENERATE(sf::ColumnBase::transmitting, sf::ColumnBase::rigid);
  const double damping = base == sf::ColumnBase::rigid ? 0.03 : 0;  // a rigid base would ring for ever
  const Eigen::VectorXd exact = filtered(
      record, [&](double hertz) { return viscous_ratio(hertz, sf::viscous_coefficient(damping, 3), base); });
  std::vector<double> errors;
  for (const double density : {8, 16, 32}) {
    const auto response =
        sf::nonlinear_response(site(damping), record, elastic,
                               {.base = base,
                                .elements_per_wavelength = density,
                                .courant = 0.2,  // or the rounding of the step would blur the order
                                .damping = sf::ColumnDamping::viscous,
                                .damping_frequency = 3,
                                .tail = 0});
    errors.push_back((response.surface.acceleration() - exact).norm() / exact.norm());
    CHECK(response.energy.imbalance() < 0.01);
  }
  CAPTURE(errors);
  CHECK(errors[2] < 2e-3);
  CHECK_THAT(std::log2(errors[0] / errors[2]) / 2, WithinAbs(2, 0.25));
}

TEST_CASE("broadband damping gives every mode the layer's ratio") {
  const sf::Profile layer{{{40, 200, 1800, 0.03}}, rock};
  const sf::NonlinearOptions options{
      .base = sf::ColumnBase::rigid, .elements_per_wavelength = 20, .tail = 35};
  CHECK(sf::ColumnMesh{layer, options}.damping_error() < 0.05);
  const sf::Record record = ricker_record(6, 0.01, 60);
  const sf::RealFft<> fft{4000};
  const auto surface =
      fft.forward(sf::nonlinear_response(layer, record, elastic, options).surface.acceleration());
  const Eigen::VectorXd ratio =
      surface.cwiseAbs().cwiseQuotient(fft.forward(record.acceleration()).cwiseAbs());
  for (const Index odd : {1, 3, 5, 7}) {
    const double peak = 1 / std::sinh(0.03 * double(odd) * std::numbers::pi / 2);
    CHECK_THAT(ratio.segment(50 * odd - 25, 50).maxCoeff(), WithinRel(peak, 0.05));
  }
  for (const double damping : {1e-6, 0.005, 0.1, 0.2})
    CHECK(sf::ColumnMesh{site(damping)}.damping_error() < 0.1);
}

TEST_CASE("histories and peaks in a linear column are those of the transfer functions") {
  const sf::Record record = ricker_record(3, 0.005, 600);
  const sf::Profile profile = site(0);
  const auto response = sf::nonlinear_response(
      profile, record, elastic, {.elements_per_wavelength = 20, .tail = 0, .depths = {12.5, 30}});
  const Eigen::VectorXd depth = Eigen::VectorXd::Constant(1, response.peaks[27].depth);
  const auto strain = filtered(record, [&](double hertz) {
    return sf::strain_transfer(profile, Eigen::VectorXd::Constant(1, hertz), depth)(0);
  });
  REQUIRE(response.peaks[27].layer == 1);
  REQUIRE_THAT(depth[0], WithinAbs(12.5, 1e-12));
  CHECK((response.histories[0].strain - strain).norm() < 2e-3 * strain.norm());
  CHECK_THAT(response.peaks[27].stress, WithinRel(1900 * 9e4 * strain.cwiseAbs().maxCoeff(), 3e-3));
  CHECK_THAT(response.peaks[27].acceleration, WithinRel(response.histories[0].motion.peak(), 2e-3));
  CHECK_THAT(response.peaks[27].displacement,
             WithinRel(response.histories[0].displacement.cwiseAbs().maxCoeff(), 2e-3));
  const auto at_base = filtered(record, [&](double hertz) {
    return sf::transfer_function(profile, Eigen::VectorXd::Constant(1, hertz), {.output_depth = 30})[0];
  });
  CHECK((response.histories[1].motion.acceleration() - at_base).norm() < 2e-3 * at_base.norm());
  CHECK(std::abs(response.energy.material) < 1e-3 * response.peaks[27].stress * response.peaks[27].strain);
}

/// The stated scheme with viscous damping, one element at a time, as another solver would write it.
template <class Rule>
Eigen::VectorXd by_the_book(const sf::Profile& profile, const sf::Record& record, const Rule& rule,
                            const sf::NonlinearOptions& options) {
  const sf::ColumnMesh mesh{profile, options};
  const sf::Record base = mesh.base_motion(record);
  const auto& elements = mesh.elements();
  const std::size_t n = elements.size();
  const double dt = base.time_step();
  std::vector<double> mass(n + 1), v(n + 1), stress(n + 1), last(n);
  std::vector<sf::HysteresisState<>> states(n);
  for (std::size_t e = 0; e < n; ++e) {
    for (const std::size_t node : {e, e + 1}) mass[node] += elements[e].density * elements[e].thickness / 2;
  }
  const double drag = mesh.base_impedance() * dt / (2 * mass[n]);
  Eigen::VectorXd surface((base.size() - 1) / mesh.substeps(record) + 1);
  for (Index step = 0; step < base.size(); ++step) {
    const double g = base.acceleration()[step];
    if (step % mesh.substeps(record) == 0) surface[step / mesh.substeps(record)] = stress[0] / mass[0];
    for (std::size_t i = 0; i < n; ++i)
      v[i] += dt * ((stress[i] - (i > 0 ? stress[i - 1] : 0)) / mass[i] - g);
    v[n] = ((1 - drag) * v[n] - dt * (stress[n - 1] / mass[n] + g)) / (1 + drag);
    for (std::size_t e = 0; e < n; ++e) {
      const double increment = dt * (v[e + 1] - v[e]) / elements[e].thickness;
      states[e] =
          rule(profile.layers()[elements[e].layer], elements[e].middle()).update(states[e], increment).state;
      stress[e] = states[e].stress + elements[e].viscosity * (3 * increment - last[e]) / (2 * dt);
      last[e] = increment;
    }
  }
  return surface;
}

TEST_CASE("the vectorized column equals the stated scheme on the scalar materials") {
  const sf::NonlinearOptions options{.max_frequency = 15, .damping = sf::ColumnDamping::viscous, .tail = 0.2};
  const sf::Record record = burst_record(4);
  const auto compare = [&](const auto& rule) {
    const auto response = sf::nonlinear_response(site(0.01), record, rule, options);
    const Eigen::VectorXd expected = by_the_book(site(0.01), record, rule, options);
    CHECK((response.surface.acceleration() - expected).cwiseAbs().maxCoeff() <
          1e-11 * response.surface.peak());
    CHECK(response.energy.imbalance() < 1e-3);
    CHECK(response.energy.material > response.energy.damping);
  };
  static_assert(sf::detail::PackedMaterial<sf::Mkz<>> && !sf::detail::PackedMaterial<sf::Mkz<float>>);
  compare(soil);
  compare([](const sf::Layer& layer, double) {
    return sf::Mkz{layer.shear_modulus(), {.reference_strain = 5e-4}};
  });
}

TEST_CASE("the column takes a thin layer, a cut record, silence and 2 g") {
  const sf::Profile thin{{{7, 150, 1700, 0.02}}, rock};
  CHECK_THAT(sf::fundamental_frequency(thin), WithinRel(150.0 / 28, 1e-11));
  CHECK_THAT(std::abs(1.0 / viscous_ratio(sf::fundamental_frequency(site(0)), 0, sf::ColumnBase::rigid)),
             WithinAbs(0, 1e-10));
  const sf::Record whole = burst_record(2), cut = whole.with(whole.acceleration().head(190));
  const auto response = sf::nonlinear_response(thin, cut, soil);
  const auto& surface = response.surface.acceleration();
  CHECK((surface - sf::nonlinear_response(thin, whole, soil).surface.acceleration().head(surface.size()))
            .head(140)
            .norm() < 1e-12);
  CHECK(surface.tail(10).norm() < 0.1 * response.surface.peak());
  CHECK(response.energy.imbalance() < 0.01);

  const auto silent = sf::nonlinear_response(thin, whole.scaled(0), soil);
  CHECK(silent.surface.peak() == 0);
  CHECK(silent.energy.imbalance() == 0);

  const sf::Profile soft{{{3, 300, 1800, 0.01}, {12, 90, 1500, 0.01}}, rock};
  const sf::Record violent = burst_record(2 * sf::standard_gravity);
  CHECK(sf::nonlinear_response(soft, violent, soil).surface.peak() < violent.peak() / 2);
  CHECK_THROWS_WITH(sf::nonlinear_response(soft, violent, soil, {.max_strain = 0.01}),
                    mentions("layer 2 failed at "));
}

TEST_CASE("strong shaking gives nearly the same PGA on a mesh four times as fine") {
  for (const double peak : {3, 5, 8}) {
    const auto pga = [&](double hertz) {
      return sf::nonlinear_response(site(0.005), burst_record(peak), soil, {.max_frequency = hertz})
          .surface.peak();
    };
    CHECK_THAT(pga(25), WithinRel(pga(100), 0.06));
  }
}

TEST_CASE("the stable step holds for slivers and heavy damping") {
  const auto damping = GENERATE(sf::ColumnDamping::broadband, sf::ColumnDamping::viscous);
  const sf::Profile profile{{{5, 150, 1700, 0.05}, {0.05, 400, 2200, 0.05}, {3, 250, 1800, 0}}, rock};
  const sf::NonlinearOptions options{.courant = 1, .damping = damping, .tail = 0};
  const sf::Record kick{Eigen::VectorXd::Unit(3000, 1),
                        sf::ColumnMesh{profile, options}.stable_step() * (1 - 1e-9)};
  CHECK(sf::nonlinear_response(profile, kick, elastic, options).surface.peak() < 3);
}

TEST_CASE("the column refuses what it cannot do") {
  const sf::Record record = burst_record(1);
  CHECK_THROWS_WITH(sf::nonlinear_response({{}, rock}, record, soil), mentions("no layer"));
  CHECK_THROWS_WITH(sf::nonlinear_response(site(0), record, soil, {.depths = {31}}), mentions("ends at 30"));
  CHECK_THROWS_WITH(sf::nonlinear_response(site(0), record, soil, {.max_frequency = 1e9}),
                    mentions("elements"));
  CHECK_THROWS_WITH(sf::nonlinear_response({{{1e-7, 200, 1800}, {9, 200, 1800}}, rock}, record, soil),
                    mentions("layer 1 limits the time step"));
  CHECK_THROWS_WITH(sf::nonlinear_response(site(0), record,
                                           [](const sf::Layer&, double) { return sf::LinearElastic{80.0}; }),
                    mentions("must be the layer's"));
}

}  // namespace response_nonlinear_test
