#include <cmath>

#include <seisfield/io/curve_table.hpp>
#include <seisfield/io/record.hpp>
#include <seisfield/response/equivalent_linear.hpp>
#include <seisfield/response/nonlinear.hpp>
#include <seisfield/response/response_ensemble.hpp>
#include <seisfield/soil/davidenkov.hpp>
#include <seisfield/velocity/toro.hpp>

#include "support/catch.hpp"
#include "support/field_data.hpp"
#include "support/shaking.hpp"

namespace response_equivalent_linear_test {
namespace sf = seisfield;
using namespace sf::test;
using sf::Index;

const sf::Layer rock{.vs = 900, .density = 2300};
const sf::Profile site{{{4, 170, 1750, 0.02}, {5, 220, 1800, 0.02}, {8, 330, 1900, 0.02}}, rock};
const sf::DarendeliCurves sand{{.mean_stress = 8e4}};
sf::SoilCurves sandy(const sf::Layer&, double) { return sand; }

TEST_CASE("an undamped layer gives the record's echoes, and a cut record does not wrap round") {
  const sf::Profile layer{{{7, 140, 1600, 0}}, rock};  // five samples thick
  const sf::Record whole = burst_record(1), cut = whole.with(whole.acceleration().head(190));
  const auto response = sf::linear_response(layer, cut);
  const double contrast = 1600.0 * 140 / (2300 * 900);
  Eigen::VectorXd echoes = Eigen::VectorXd::Zero(2000);
  for (Index k = 0; k < 150; ++k) {
    echoes.segment(5 + 10 * k, 190) +=
        2 / (1 + contrast) * std::pow((contrast - 1) / (1 + contrast), k) * cut.acceleration();
  }
  const Index size = response.surface.size();
  CHECK((response.surface.acceleration() - echoes.head(size)).cwiseAbs().maxCoeff() < 1e-5);
  CHECK(echoes.tail(2000 - size).cwiseAbs().maxCoeff() <= 1e-3 * response.surface.peak());
  CHECK_THROWS_WITH(sf::linear_response(layer, cut, {.input = {sf::Wavefield::within}}),
                    mentions("Hz") || mentions("rings"));
  CHECK(sf::linear_response(layer, cut, {.length = 220}).wraparound > 0.01);
}

TEST_CASE("weak shaking gives the same in the frequency and time domains") {
  const sf::Record record = burst_record(0.01);
  const auto linear = sf::linear_response(site, record, {.depths = {6.5}});
  const auto stepped = sf::nonlinear_response(
      site, record, [](const sf::Layer& layer, double) { return sf::LinearElastic{layer.shear_modulus()}; },
      {.elements_per_wavelength = 21, .depths = {6.5}});
  CHECK_THAT(stepped.surface.peak(), WithinRel(linear.surface.peak(), 0.02));
  CHECK_THAT(stepped.histories[0].displacement.cwiseAbs().maxCoeff(),
             WithinRel(linear.peaks[1].displacement, 0.02));
  CHECK_THAT(stepped.histories[0].stress.cwiseAbs().maxCoeff(), WithinRel(linear.peaks[1].stress, 0.03));
  CHECK_THAT(linear.histories[0].motion.peak(), WithinRel(linear.peaks[1].acceleration, 1e-12));
}

TEST_CASE("the even sweep gives the peaks of the general transfer functions") {
  const auto input = GENERATE(sf::Wavefield::outcrop, sf::Wavefield::within, sf::Wavefield::incident);
  const sf::Profile abyss{{{10, 200, 1800, 0.02}, {2000, 100, 1800, 0.3}}, rock};  // where the sweep gives up
  for (const sf::Profile& profile : {site, abyss}) {
    const auto even = sf::linear_response(profile, burst_record(1), {.input = {input}, .length = 1000});
    const auto general =
        sf::linear_response(profile, burst_record(1), {.input = {input, profile.depth()}, .length = 1000});
    for (const auto member :
         {&sf::PeakResponse::strain, &sf::PeakResponse::acceleration, &sf::PeakResponse::displacement}) {
      CHECK_THAT(even.peaks[1].*member, WithinRel(general.peaks[1].*member, 1e-9));
    }
  }
}

TEST_CASE("equivalent-linear properties belong to the reported strain, converged or not") {
  const Index most = GENERATE(2, 200);
  const auto response =
      sf::equivalent_linear_response(site, burst_record(2), sandy, {}, {.max_iterations = most});
  CHECK(response.converged == (most == 200));
  CHECK((response.change <= 1e-4) == response.converged);
  for (Index i = 0; i < site.size(); ++i) {
    const auto [ratio, damping] = sand(0.65 * response.peaks[i].strain);
    CHECK_THAT(response.properties[i].modulus_ratio, WithinRel(ratio, 1e-12));
    CHECK_THAT(response.softened.layers()[i].damping, WithinRel(damping, 1e-12));
  }
}

TEST_CASE("a motion given at the surface is taken back to the rock") {
  const sf::Record record = burst_record(1);
  const auto up = sf::equivalent_linear_response(site, record, sandy);
  const auto down = sf::equivalent_linear_response(site, up.surface, sandy,
                                                   {.input = {sf::Wavefield::within, 0.0},
                                                    .cutoff = 25,
                                                    .depths = {17},
                                                    .output = sf::Wavefield::outcrop});
  CHECK((down.histories[0].motion.acceleration().head(401) - record.acceleration()).cwiseAbs().maxCoeff() <
        0.005);
}

TEST_CASE("silence stays silent in the frequency domain, and layers split by wavelength") {
  const auto response = sf::equivalent_linear_response(site, burst_record(0), sandy);
  CHECK(response.converged);
  CHECK(response.surface.peak() == 0);
  CHECK(response.properties[2].modulus_ratio == 1);
  CHECK(sf::split_layers(site, {.frequency = 10}).size() == 6);
}

sf::SiteAnalysis shaken_by(const sf::Record& record, const sf::NonlinearOptions& options = {}) {
  return [=](const sf::Profile& profile) {
    const auto soil = [](const sf::Layer& layer, double) {
      return sf::Davidenkov{layer.shear_modulus(), {.reference_strain = 6e-4}};
    };
    return sf::nonlinear_response(profile, record, soil, options);
  };
}

TEST_CASE("a realization's response depends on the seed and its number alone") {
  const sf::ToroSampler sampler{site};
  const auto analysis = shaken_by(burst_record(2), {.max_frequency = 10});
  const Eigen::Vector3d periods{0, 0.2, 1};
  const auto all =
      sf::response_ensemble(sampler, analysis, periods, sf::Seed{3}, {.count = 5}, sf::OpenMp{2});
  const auto part = sf::response_ensemble(sampler, analysis, periods, sf::Seed{3}, {.first = 3, .count = 2});
  CHECK(part.packed() == all.packed().rightCols(2));
  CHECK(all.pga()[4] == analysis(sampler.realization(sf::Seed{3}, 4)).resolved_surface().peak());
  CHECK(all.quantile(1)[0] == all.pga().maxCoeff());
  CHECK_THAT(part.log_deviation()[0],
             WithinRel(std::abs(std::log(part.pga()[0] / part.pga()[1])) / std::sqrt(2), 1e-10));
  CHECK(all.unconverged() == 0);
  CHECK_THROWS_WITH(sf::response_ensemble(sampler, shaken_by(burst_record(2), {.max_strain = 1e-6}), periods,
                                          sf::Seed{3}, {.first = 7, .count = 2}),
                    mentions("realization 7: layer"));
}

TEST_CASE("equivalent-linear results are those of pystrata", "[data]") {
  const sf::Table layers = sf::read_table(data_file("reference/site/eql_profile.csv"));
  const sf::Profile profile = sf::read_profile(layers, {.damping = 0});
  const sf::NamedCurves curves = sf::read_curves(data_file("reference/site/eql_curves.csv"));
  const auto names = layers.texts(sf::columns::material);
  const auto response = sf::equivalent_linear_response(
      profile, sf::read_record(data_file("data/motions/RSN146_COYOTELK_G01320.AT2")),
      [&](const sf::Layer&, double depth) {
        return curves.at(names[&profile.at(depth) - profile.layers().data()]);
      });
  REQUIRE(response.converged);
  const sf::Table expected = sf::read_table(data_file("reference/site/eql_layers.csv"));
  for (Index i = 0; i < profile.size(); ++i) {
    CHECK_THAT(response.peaks[i].strain, WithinRel(expected.numbers({"peak_strain"})[i], 1e-3));
    CHECK_THAT(response.properties[i].modulus_ratio,
               WithinRel(expected.numbers(sf::columns::modulus_ratio)[i], 1e-3));
    CHECK_THAT(response.properties[i].damping, WithinRel(expected.numbers(sf::columns::damping)[i], 1e-3));
  }
  const sf::Table spectrum = sf::read_table(data_file("reference/site/eql_spectrum.csv"));
  const Eigen::VectorXd periods = spectrum.numbers(sf::columns::period),
                        reference = spectrum.numbers({"surface_psa"});
  const Eigen::VectorXd psa = sf::response_spectrum(response.surface, periods);
  const sf::RealFft<> fft{16384};
  for (Index i = 0; i < periods.size(); ++i) {
    // pystrata's oscillator wraps round its 82 s, which at 5 s costs it 1%. So compare by its method too.
    if (periods[i] < 5) CHECK_THAT(psa[i], WithinRel(reference[i], 5e-3));
    Eigen::VectorXcd wrapped = fft.forward(response.surface.acceleration());
    for (Index k = 0; k < wrapped.size(); ++k) {
      const double ratio = periods[i] * double(k) / (16384 * 0.005);
      wrapped[k] /= std::complex<double>{1 - ratio * ratio, 0.1 * ratio};
    }
    CHECK_THAT(fft.inverse(wrapped).cwiseAbs().maxCoeff(), WithinRel(reference[i], 5e-4));
  }
}

}  // namespace response_equivalent_linear_test
