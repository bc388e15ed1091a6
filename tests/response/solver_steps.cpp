// What is taken from a nonlinear analysis: its peaks and spectra, and the checks and surfaces built on them.
#include <cmath>
#include <vector>

#include <seisfield/response/diagnostics.hpp>
#include <seisfield/response/equivalent_linear.hpp>
#include <seisfield/response/response_ensemble.hpp>
#include <seisfield/response/three_layer_site.hpp>

#include "support/catch.hpp"
#include "support/shaking.hpp"

namespace response_solver_steps_test {
namespace sf = seisfield;
using namespace sf::test;

const sf::Profile soft{{{18, 150, 1800, 0.01}}, {0, 760, 2200, 0.01}};
const sf::SiteMaterials clay{sf::SoilSite{soft, {{.reference_strain = 5e-4}}}};
const Eigen::VectorXd periods{{0, 0.01, 0.03, 0.5}};

sf::Record pulse(double step) { return ricker_record(3, step, std::lround(1.2 / step)).scaled(4); }

/// The same profile, ever softer.
struct Softening {
  [[nodiscard]] static sf::Profile realization(sf::Seed, sf::Index number) {
    return sf::apply_rule(soft,
                          [&](sf::Layer& layer, double) { layer.vs /= static_cast<double>(1 + number); });
  }
};

TEST_CASE("nonlinear peaks and spectra do not depend on the step of the record") {
  const sf::NonlinearOptions options{.max_frequency = 50, .tail = 0.2};
  const auto coarse = sf::nonlinear_response(soft, pulse(0.02), clay, options);
  const double step = coarse.resolved_surface().time_step();
  const auto fine = sf::nonlinear_response(soft, pulse(step), clay, options);
  REQUIRE_FALSE(fine.fine_surface);
  const sf::SurfaceChange kept = sf::surface_change(fine.surface, coarse.resolved_surface(), periods, 50);
  CHECK(kept.spectrum < 0.02);
  CHECK(sf::surface_change(fine.surface, coarse.surface, periods, 50).spectrum > 0.1);
  for (std::size_t i = 0; i < fine.peaks.size(); i += 7)
    CHECK_THAT(coarse.peaks[i].acceleration, WithinRel(fine.peaks[i].acceleration, 0.02));

  const auto analysis = [&](const sf::Profile& profile) {
    return sf::nonlinear_response(profile, pulse(0.02), clay, options);
  };
  const auto ensemble = sf::response_ensemble(Softening{}, analysis, periods, sf::Seed{1}, {.count = 2});
  const Eigen::MatrixXd spectra = ensemble.spectra();
  CHECK_THAT(spectra(1, 0), WithinRel(sf::response_spectrum(fine.surface, periods)[1], 0.02));
  CHECK(ensemble.pga()[0] == coarse.resolved_surface().peak());
  CHECK(ensemble.peak_strain()[0] == std::ranges::max(coarse.peaks, {}, &sf::PeakResponse::strain).strain);
  CHECK_THAT(ensemble.log_deviation()[3],
             WithinRel(std::abs(std::log(spectra(3, 0) / spectra(3, 1))) / std::sqrt(2), 1e-12));

  sf::SiteResponse edited = coarse;
  edited.surface = edited.surface.scaled(2);
  CHECK(edited.resolved_surface().peak() == 2 * coarse.surface.peak());
}

/// Keeps the parameters of its base, but never yields.
struct Unyielding : sf::Davidenkov<> {
  using Davidenkov::Davidenkov;
  [[nodiscard]] sf::MaterialUpdate<State> update(State state, double increment) const noexcept {
    state.strain += increment;
    return {state, shear_modulus() * state.strain, shear_modulus()};
  }
};

TEST_CASE("a material derived from Davidenkov runs by its own update") {
  const auto own = [](const sf::Layer& layer, double) {
    return Unyielding{layer.shear_modulus(), {.reference_strain = 5e-4}};
  };
  const sf::Record surface = sf::nonlinear_response(soft, pulse(0.01), own).surface;
  CHECK_THAT(surface.peak(), WithinRel(sf::linear_response(soft, pulse(0.01)).surface.peak(), 0.02));
  CHECK_THAT(surface.duration() - pulse(0.01).duration(), WithinAbs(5 * 4 * 18 / 150.0, 0.011));
}

TEST_CASE("the iteration goes on while only the damping changes") {
  const auto curves = [](const sf::Layer&, double) {
    return [](double strain) { return sf::CyclicProperties{1, 0.01 + 0.2 * strain / (strain + 1e-3)}; };
  };
  const auto response = sf::equivalent_linear_response(soft, pulse(0.01), curves);
  CHECK_THAT(response.surface.peak(),
             WithinRel(sf::linear_response(response.softened, pulse(0.01)).surface.peak(), 1e-3));
}

TEST_CASE("the Fourier ratio peaks at a layer's quarter-wave frequency") {
  const sf::Record input = ricker_record(3, 0.01, 2000);
  const sf::Record surface = sf::linear_response(soft, input).surface;
  const auto ratios = sf::surface_ratios(input, {surface, sf::resample(surface, 0.002)}, 2.3);
  for (const sf::SurfaceRatio& ratio : ratios) CHECK_THAT(ratio.resonance, WithinRel(150.0 / 72, 0.02));
  CHECK_THAT(ratios.at(1).ratio[150], WithinRel(ratios.at(0).ratio[150], 0.01));
  CHECK(sf::surface_ratios(input.scaled(0), {surface}, 2.3).empty());
  const sf::SurfaceChange halved = sf::surface_change(input, input.scaled(0.5), periods, 1);
  CHECK((halved.pga == -0.5 && halved.resolved == 0.5));
}

TEST_CASE("a site in three layers keeps its soils by depth, and its surface holds on fresh cases") {
  const sf::Profile two{{{6, 150, 1800, 0.01}, {12, 150, 1800, 0.01}}, soft.half_space()};
  const sf::SiteMaterials materials{sf::SoilSite{two, {{.linear = true}, {.plasticity_index = 40}}}};
  const sf::ThreeLayerSite site{materials, pulse(0.02), {.rho = 0.5, .column = {.max_frequency = 15}}};
  const sf::Record motion = pulse(0.02).scaled(0.3 * sf::standard_gravity / pulse(0.02).peak());
  const auto whole =
      sf::nonlinear_response(materials.site().profile(), motion, materials, {.max_frequency = 15});
  CHECK_THAT(site(Eigen::VectorXd{{150, 150, 150, 0.3}}), WithinRel(whole.resolved_surface().peak(), 1e-6));
  const Eigen::VectorXd one{{150, 150, 150, 0.3}};
  for (int k = 0; k < 3; ++k)
    CHECK(site(one, Eigen::Vector3d::Ones() - 0.1 * Eigen::Vector3d::Unit(k)) != site(one));
  CHECK(site.velocities().correlation(0, 2) == 0.25);

  const Eigen::MatrixXd design = sf::cross_design(sf::nine_point_design(site.velocities()), {0.1, 0.2, 0.4});
  const Eigen::MatrixXd cases = site.random_cases(sf::Seed{1}, 15, 0.1, 0.4);
  const sf::ModelRuns fitted{design, sf::run_design(site, design)}, fresh{cases, sf::run_design(site, cases)};
  const sf::PgaSurfaces surfaces = sf::pga_surfaces(fitted, fresh);
  CHECK(surfaces.selected.value().fresh_error < 1.5 * surfaces.thesis.value().fresh_error);
  for (const sf::Term& term : surfaces.selected->surface.terms())
    CHECK_THAT(term.name(), !mentions("*ln(vs"));
  const sf::PgaSurfaces misled =
      sf::pga_surfaces(fitted, {cases, Eigen::VectorXd::Constant(15, fitted.responses.mean() - 0.01) -
                                           3 * (fresh.responses.array() - fitted.responses.mean()).matrix()});
  CHECK_FALSE((misled.thesis || misled.selected));
}

}  // namespace response_solver_steps_test
