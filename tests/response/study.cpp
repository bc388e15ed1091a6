#include <cmath>
#include <numbers>

#include <seisfield/core/log_spaced.hpp>
#include <seisfield/io/motion_tables.hpp>
#include <seisfield/io/soil_table.hpp>
#include <seisfield/response/study.hpp>
#include <seisfield/signal/compatible_motion.hpp>
#include <seisfield/velocity/between_boreholes.hpp>
#include <seisfield/velocity/toro.hpp>

#include "support/catch.hpp"
#include "support/field_data.hpp"
#include "support/shaking.hpp"

namespace response_study_test {
namespace sf = seisfield;
using namespace sf::test;
using sf::Index;

const sf::SoilSite site{{{{4, 170, 1750, 0.02}, {5, 220, 1800, 0.02}, {8, 330, 1900, 0.02}}, {0, 900, 2300}},
                        {{.plasticity_index = 30}, {.plasticity_index = 10}, {}}};
const sf::ToroSampler toro{site.profile(), {.sigma = sf::SigmaByDepth::stewart()}};
const std::vector<sf::StudyMotion> suite{{burst_record(1), "burst"}, {ricker_record(4, 0.01, 200), "pulse"}};
const Eigen::VectorXd periods = Eigen::Vector3d{0, 0.2, 0.5};
const sf::AnalysisOptions iterated{.kind = sf::AnalysisKind::equivalent_linear};

TEST_CASE("peaks of many series at once are those of each transform") {
  for (const Index length : {2, 4, 6, 10, 60, 512, 1500, 2250, 4096}) {
    const sf::RealFft<> fft{length};
    std::vector<sf::detail::ComplexPack> bins(fft.bins());
    std::vector<double> peaks;
    for (Index lane = 0; lane < sf::detail::pack_width; ++lane) {
      const Eigen::VectorXd series = sf::RandomStream{sf::Seed{2}, lane}.normals(length);
      peaks.push_back(series.cwiseAbs().maxCoeff());
      for (Index k = 0; const std::complex<double> bin : fft.forward(series)) {
        bins[k].re[lane] = bin.real();
        bins[k++].im[lane] = bin.imag();
      }
    }
    const sf::detail::Pack found = sf::detail::SeriesPeaks{length}(bins);
    for (Index lane = 0; lane < sf::detail::pack_width; ++lane)
      CHECK_THAT(found[lane], WithinRel(peaks[lane], 1e-13));
  }
}

TEST_CASE("a layer's peaks are those of the history at its middle, at any padded length") {
  const sf::Profile layers = sf::split_layers(site.profile(), {.frequency = 30});
  const double depth = layers.depth() - layers.layers().back().thickness / 2;
  for (const Index length : {1200, 1201}) {
    const auto response =
        sf::linear_response(layers, burst_record(1), {.length = length, .cutoff = 20, .depths = {depth}});
    const sf::DepthHistory& history = response.histories[0];
    CHECK_THAT(response.peaks.back().strain, WithinRel(history.strain.cwiseAbs().maxCoeff(), 1e-9));
    CHECK_THAT(response.peaks.back().stress, WithinRel(history.stress.cwiseAbs().maxCoeff(), 1e-9));
    CHECK_THAT(response.peaks.back().acceleration, WithinRel(history.motion.peak(), 1e-9));
    CHECK_THAT(response.peaks.back().displacement,
               WithinRel(history.displacement.cwiseAbs().maxCoeff(), 1e-6));
  }
}

TEST_CASE("a study's statistics are those of its single runs") {
  const std::vector levels{0.5, 3.0};
  const sf::SiteStudy study{{site, toro},
                            suite,
                            {periods, levels, iterated, sf::CurveVariation{}},
                            sf::Seed{7},
                            {.first = 2, .count = 3}};
  const sf::StudyResults results = study.run();
  sf::RunningStatistics logarithms{3}, strains{1};
  for (const auto& [motion, name] : suite) {
    const sf::Record record =
        std::get<sf::Record>(motion).scaled(levels[1] / std::get<sf::Record>(motion).peak());
    for (Index i = 2; i < 5; ++i) {
      const auto one = sf::equivalent_linear_response(toro.realization(sf::Seed{7}, i), record,
                                                      site.with_random_curves({}, sf::Seed{7}, i));
      logarithms.add((sf::response_spectrum(one.surface, periods).array() /
                      sf::response_spectrum(record, periods).array())
                         .log()
                         .matrix());
      strains.add(Eigen::VectorXd::Constant(1, std::log(one.peaks.back().strain)));
    }
  }
  for (Index j = 0; j < 3; ++j) {
    const sf::LogStatistics found = results.amplification(1, j);
    const auto [motion, profile, curves] = results.scatter(1, j);
    CHECK(found.count == 6);
    CHECK_THAT(found.median, WithinRel(std::exp(logarithms.mean()[j]), 1e-9));
    CHECK_THAT(found.sigma_ln, WithinRel(logarithms.deviation()[j], 1e-7));
    CHECK_THAT(std::hypot(motion, profile, curves), WithinRel(found.sigma_ln, 1e-12));
  }
  CHECK(results.depths().back() == 16.75);
  CHECK_THAT(results.strain(1, std::ssize(results.depths()) - 1).median,
             WithinRel(std::exp(strains.mean()[0]), 1e-9));

  const Eigen::MatrixXd whole = study.run_jobs(study.jobs());
  CHECK(study.run_jobs(study.jobs(), sf::OpenMp{3}) == whole);
  CHECK(study.run_jobs({.first = 10, .count = 5}) == whole.middleCols(10, 5));
  CHECK_THROWS_WITH(study.results(whole.leftCols(3)), mentions("this study's are"));
}

TEST_CASE("the scatter of each source is about what that source gives alone") {
  const sf::Ensemble ensemble{.count = 200};
  const std::vector<sf::StudyMotion> pulse{suite[1]};
  const auto run = [&](const sf::SiteEnsemble& sites, std::optional<sf::CurveVariation> curves) {
    return sf::SiteStudy{sites, pulse, {periods, {1.5}, iterated, curves}, sf::Seed{3}, ensemble}
        .run(sf::OpenMp{})
        .scatter(0, 0);
  };
  const sf::BetweenBoreholes boreholes{sf::SiteEnsemble{site}, {4, 9}};
  const auto profiles = run({site, boreholes}, {}), curves = run(site, sf::CurveVariation{}),
             both = run({site, boreholes}, sf::CurveVariation{});
  CHECK((profiles.curves == 0 && curves.profile == 0 && both.motion < 1e-12));
  // Four errors of a deviation from 200 draws.
  CHECK_THAT(both.profile, WithinRel(profiles.profile, 0.2));
  CHECK_THAT(both.curves, WithinRel(curves.curves, 0.2));
}

TEST_CASE("a study names the analysis that fails, and refuses what it cannot do") {
  const sf::StudyOptions fragile{periods, {0.01, 9.80665}, {.nonlinear = {.max_strain = 1e-3}}};
  CHECK_THROWS_WITH(sf::SiteStudy(site, suite, fragile).run(), mentions("burst, 1 g, realization 0: layer"));
  CHECK_THROWS_WITH(sf::SiteStudy(std::vector{site}, suite, fragile, sf::Seed{1}, {.first = 1, .count = 1}),
                    mentions("profiles 0 to 0"));
  CHECK_THROWS_WITH(sf::SiteStudy(site, {{burst_record(1).scaled(0), "dead"}}, fragile),
                    mentions("all zeros"));
  CHECK_THROWS_WITH(sf::SiteStudy(site, suite, fragile, sf::Seed{1}, {.count = Index{1} << 50}),
                    mentions("the study's results"));
}

TEST_CASE("the calibrated soil passes on no more than its strength, where Davidenkov's does") {
  const sf::SoilSite weak{{{{10, 200, 1800, 0.01}}, {0, 900, 2300}}, {{.cohesion = 2e4}}};
  const auto overstress = [&](const sf::AnalysisOptions& options) {
    const sf::SoilAnalysis analysis{weak, options};
    return analysis
        .overstress(weak.profile(), common_part(analysis.respond(weak.profile(), burst_record(6))).peaks)
        .ratio;
  };
  CHECK(overstress({}) > 1.5);
  for (const auto reversals : {sf::Reversals::masing, sf::Reversals::mrdf, sf::Reversals::partly_elastic})
    CHECK_THAT(overstress({.law = sf::SoilLaw::calibrated, .reversals = reversals}), WithinAbs(1.05, 0.1));
}

TEST_CASE("random vibration theory agrees with pystrata") {
  const sf::SoilSite layers =
      sf::read_soil_table(sf::read_table(reference_file("site/eql_profile.csv")),
                          {.measured = sf::read_curves(reference_file("site/eql_curves.csv"))})
          .site;
  const sf::SpectrumTable fourier =
      sf::read_fourier_spectrum(sf::read_table(reference_file("site/rvt_fourier.csv")));
  const sf::Table expected = sf::read_table(reference_file("site/rvt_spectrum.csv"));
  const sf::RvtMotion rock{fourier.abscissa, fourier.values, 6.08};
  const sf::RvtResponse response =
      sf::rvt_response(layers.profile(), rock, layers, {.iteration = {.tolerance = 1e-8}});
  const auto error = [&](const sf::RvtMotion& motion, const char* column) {
    return (motion.spectrum(expected.numbers(sf::columns::period)).array() /
                expected.numbers({column, sf::Quantity::acceleration}).array() -
            1)
        .abs()
        .maxCoeff();
  };
  CHECK(error(rock, "input_psa") < 1e-5);
  CHECK(error(response.surface, "surface_psa") < 1e-4);
}

TEST_CASE("a coarse Fourier spectrum is filled in, and a linear column filters it") {
  const Eigen::VectorXd fine = sf::log_spaced(3000, 0.1, 30);
  const sf::RvtMotion coarse{Eigen::Vector2d{0.1, 30}, Eigen::Vector2d{1, 1 / 300.0}, 8},
      dense{fine, 0.1 * fine.cwiseInverse(), 8};
  CHECK(coarse.spectrum(periods).isApprox(dense.spectrum(periods), 1e-4));
  const sf::RvtResponse response = sf::rvt_response(site.profile(), dense);
  CHECK(response.surface.amplitudes().isApprox(
      dense.amplitudes().cwiseProduct(sf::transfer_function(site.profile(), fine).cwiseAbs()), 1e-12));
  // Slow shaking strains the soil by its weight alone.
  const sf::RvtMotion slow{Eigen::Vector2d{0.01, 0.02}, Eigen::Vector2d{1, 1}, 500};
  const sf::PeakResponse top = sf::rvt_response(site.profile(), slow).peaks[0];
  CHECK_THAT(top.stress, WithinRel(1750 * 2 * slow.peak(), 1e-3));
  CHECK_THAT(top.acceleration, WithinRel(slow.peak(), 1e-3));
  CHECK_THROWS_WITH((sf::RvtMotion{Eigen::Vector2d{2, 1}, Eigen::Vector2d{1, 1}, 5}),
                    mentions("must ascend"));
}

TEST_CASE("a compatible motion meets a design spectrum, or says that it does not") {
  const Eigen::VectorXd at = Eigen::Vector<double, 12>{0, 0.02, 0.05, 0.1, 0.15, 0.25, 0.4, 0.7, 1, 2, 3, 4};
  Eigen::VectorXd target = at.unaryExpr([](double t) {
    return t < 0.15 ? 1 + 10 * t : std::min({2.5, 1 / t, 2 / (t * t)});
  });  // Eurocode 8
  for (const double duration : {4.0, 25.0}) {
    const sf::CompatibleMotion found = sf::compatible_motion(at, target, duration);
    CHECK_THAT((found.motion.spectrum(at).cwiseQuotient(target).array() - 1).abs().maxCoeff(),
               WithinAbs(found.misfit, 1e-9));
    CHECK(found.misfit < 0.03);
    CHECK_THAT(found.motion.spectrum(Eigen::VectorXd::Constant(1, 0.2))[0],
               WithinRel(2.5, 1.1 * found.misfit_between));
    CHECK(sf::compatible_motion(at.tail(9), target.tail(9), duration).misfit_between < 0.03);
  }
  target[0] /= 5;
  CHECK(sf::compatible_motion(at, target, 10).misfit > 0.2);
}

TEST_CASE("between boreholes, each layer's velocity and thickness have their deviations") {
  const sf::BetweenBoreholes sampler{
      sf::SiteEnsemble{site}, {9}, {.sigma = {{0.1, 0.2}, {10}}, .thickness_sigma = 0.3}};
  constexpr Index draws = 4000;
  sf::RunningStatistics logarithms{4};
  for (Index i = 0; i < draws; ++i) {
    const auto layers = sampler.realization(sf::Seed{6}, i).layers();
    logarithms.add(Eigen::Vector4d{layers[0].vs / 170, layers[2].vs / 330, layers[2].thickness / 8,
                                   layers[1].vs / layers[0].vs}
                       .array()
                       .log()
                       .matrix());
  }
  for (Index k = 0; k < 3; ++k) {
    const double sigma = 0.1 * static_cast<double>(k + 1);
    CHECK_THAT(logarithms.deviation()[k], WithinRel(sigma, 4 * std::sqrt(0.5 / draws)));
    CHECK_THAT(logarithms.mean()[k], WithinAbs(0, 4 * sigma / std::sqrt(draws)));
  }
  CHECK(logarithms.deviation()[3] < 1e-12);
}

}  // namespace response_study_test
