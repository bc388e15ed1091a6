// bench-shaking SITES FIELDS STATIONS: set-up and draws of shaking at scattered sites, half of them in
// cities. bench-shaking error: the sequential discretizer's worst correlation error on 2,000 such sites.
#include <optional>
#include <string>
#include <vector>

#include <seisfield/fields/sequential_gaussian.hpp>
#include <seisfield/kernels/covariance_matrix.hpp>
#include <seisfield/motion/exceedance.hpp>
#include <seisfield/motion/shaking_field.hpp>
#include <seisfield/motion/spatial_correlation.hpp>

#include "support/timing.hpp"

namespace {

namespace sf = seisfield;
namespace bench = seisfield::bench;

/// About 200 km across, with every other site in one of ten cities.
sf::GeoPoints half_clustered(sf::Index count, sf::Index stream) {
  const sf::RandomStream random{sf::Seed{1}, stream};
  const sf::RandomStream cities{sf::Seed{2}, 0};
  const Eigen::VectorXd normals = random.normals(2 * count);
  const auto coordinate = [&](sf::Index site, sf::Index axis) {
    return site % 2 == 0 ? random.uniform(2 * site + axis)
                         : cities.uniform(site % 20 + axis) + 0.015 * normals[2 * site + axis];
  };
  sf::GeoPoints sites;
  sites.reserve(count);
  for (sf::Index i = 0; i < count; ++i)
    sites.emplace_back(sf::LonLat{25 + 2.5 * coordinate(i, 0), 44 + 1.8 * coordinate(i, 1)});
  return sites;
}

void print_errors() {
  const sf::GeoPoints sites = half_clustered(2000, 0);
  const auto print = [&](const std::string& name, const sf::AnyKernel& kernel) {
    const Eigen::MatrixXd drawn = sf::exact_covariance(sf::SequentialGaussian{}.discretize(kernel, sites));
    const Eigen::VectorXd scale = drawn.diagonal().cwiseSqrt().cwiseInverse();
    bench::print(name,
                 (scale.asDiagonal() * drawn * scale.asDiagonal() - sf::covariance_matrix(kernel, sites))
                     .cwiseAbs()
                     .maxCoeff());
  };
  print("Vrancea, PGA", sf::vrancea_correlation(0));
  print("Vrancea, 1 s", sf::vrancea_correlation(1));
  print("Jayaram-Baker, PGA", sf::jayaram_baker_correlation(0));
  print("Jayaram-Baker, 1 s", sf::jayaram_baker_correlation(1));
}

void print_times(sf::Index count, sf::Index fields, sf::Index stations) {
  const auto predictions = [](sf::Index sites) { return sf::Predictions::uniform(sites, 1, {1, 0.4, 0.6}); };
  const sf::GeoPoints sites = half_clustered(count, 0);
  const sf::ShakingField field{{1, sf::vrancea_correlation(1)}, predictions(count)};
  const sf::Recordings<sf::GeoPoint> recordings{
      half_clustered(stations, 1), predictions(stations),
      (0.3 * sf::RandomStream{sf::Seed{3}, 0}.normals(stations)).array().exp()};
  const auto discretize = [&] {
    return stations > 0 ? sf::discretize(field, sites, sf::SequentialGaussian{}, recordings)
                        : sf::discretize(field, sites, sf::SequentialGaussian{});
  };
  const int repeats = count <= 10'000 ? 5 : 1;
  std::optional<sf::ShakingSampler> sampler;
  bench::print("setup_seconds", bench::best_seconds(repeats, [&] { sampler.emplace(discretize()); }));
  bench::print("draw_seconds", bench::best_seconds(repeats, [&] {
                 sf::Exceedance exceedance{count, 1.5};
                 sampler->for_each(sf::Seed{4}, {.count = fields},
                                   [&](sf::Index, const sf::Shaking& shaking) {
                                     exceedance.add(shaking.intensity.col(0));
                                   });
                 bench::keep(exceedance);
               }));
  bench::print("megabytes", bench::peak_megabytes());
}

}  // namespace

int main(int argc, char** argv) {
  const std::vector<std::string> words(argv + 1, argv + argc);
  if (words.size() == 3) {
    print_times(std::stol(words[0]), std::stol(words[1]), std::stol(words[2]));
  } else {
    print_errors();
  }
}
