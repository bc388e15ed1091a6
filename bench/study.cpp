// bench-study [FOLDER]: times a study of 10 motions x 30 profiles with random curves, and leaves its input
// and its amplification in FOLDER.
#include <seisfield/core/log_spaced.hpp>
#include <seisfield/io/layer_table.hpp>
#include <seisfield/response/study.hpp>
#include <seisfield/velocity/toro.hpp>

#include "support/rock_motion.hpp"
#include "support/timing.hpp"

int main(int argc, char** argv) {
  namespace sf = seisfield;
  const sf::Profile base{{{8, 200, 1850, 0.012}, {14, 280, 1900, 0.009}, {20, 400, 2000, 0.007}},
                         {0, 900, 2300, 0.01}};
  const sf::SoilSite site{base, {{.plasticity_index = 20}, {.plasticity_index = 10}, {}}};
  const sf::SiteEnsemble sites{site, sf::ToroSampler{site.profile(), {.sigma = sf::SigmaByDepth::stewart()}}};
  std::vector<sf::StudyMotion> motions;
  motions.reserve(10);
  for (std::uint64_t i = 0; i < 10; ++i) motions.push_back({sf::bench::rock_motion(sf::Seed{8 + i})});
  // pystrata's defaults: a tolerance of 0.01%, 15 iterations, and padding to the next power of two.
  sf::StudyOptions options{.periods = sf::log_spaced(30, 0.02, 5),
                           .analysis = {.kind = sf::AnalysisKind::equivalent_linear,
                                        .linear = {.length = 8192},
                                        .iteration = {.tolerance = 1e-4, .max_iterations = 15},
                                        .split = sf::SplitOptions{.frequency = 10}},
                           .curves = sf::CurveVariation{},
                           .split_scatter = false};
  const sf::Seed seed{1};
  const auto run = [&](int threads) {
    return sf::SiteStudy{sites, motions, options, seed, {.count = 30}}.run(sf::OpenMp{threads});
  };
  sf::bench::print("seconds", sf::bench::best_seconds(3, [&] { sf::bench::keep(run(1)); }));
  sf::bench::print("two_threads_seconds", sf::bench::best_seconds(3, [&] { sf::bench::keep(run(2)); }));
  if (argc < 2) return 0;

  // The peer gets each layer's curves as a table, so that both solve the same 300 problems.
  const std::filesystem::path folder = argv[1];
  const Eigen::VectorXd strains = sf::log_spaced(60, 1e-6, 0.03);
  sf::CsvWriter layers{folder / "layers.csv",
                       {"realization", "thickness", "vs", "density", "strain", "ratio", "damping"}};
  for (sf::Index i = 0; i < 30; ++i) {
    const sf::SoilSite drawn = site.with_random_curves({}, seed, i);
    sf::apply_rule(sf::split_layers(sites.realization(seed, i), {.frequency = 10}),
                   [&](const sf::Layer& layer, double depth) {
                     for (const double strain : strains) {
                       const auto [ratio, damping] = drawn(layer, depth)(strain);
                       layers.row(i, layer.thickness, layer.vs, layer.density, strain, ratio, damping);
                     }
                   });
  }
  layers.commit();
  for (std::size_t i = 0; i < motions.size(); ++i) {
    const auto& record = std::get<sf::Record>(motions[i].motion);
    sf::write_csv(folder / ("motion" + std::to_string(i) + ".csv"), {"time_s", "acceleration_g"},
                  record.times(), record.in(sf::AccelerationUnit::g));
  }
  // The two start from different strains, so they agree only once converged.
  options.analysis.iteration = {};
  motions.resize(1, motions.front());
  const sf::StudyResults results = run(2);
  sf::CsvWriter amplification{folder / "amplification.csv", {"period_s", "median", "sigma_ln"}};
  for (sf::Index j = 0; j < options.periods.size(); ++j)
    amplification.row(options.periods[j], results.amplification(0, j).median,
                      results.amplification(0, j).sigma_ln);
  amplification.commit();
}
