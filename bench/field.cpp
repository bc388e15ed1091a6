// bench-field ACROSS DOWN: 100 realizations of two properties on a mesh of quadrilaterals.
#include <string>
#include <vector>

#include <seisfield/ground.hpp>
#include <seisfield/kernels/elementary.hpp>

#include "support/timing.hpp"

namespace {

namespace sf = seisfield;
namespace bench = seisfield::bench;

/// Its nodes are jittered, so that nothing gains from a lattice.
sf::Mesh section(sf::Index across, sf::Index down) {
  const sf::RandomStream jitter{sf::Seed{1}, 0};
  sf::Points<3> nodes;
  std::vector<sf::Element> elements;
  for (sf::Index i = 0; i <= across; ++i) {
    for (sf::Index j = 0; j <= down; ++j) {
      const sf::Index at = std::ssize(nodes);
      nodes.emplace_back(static_cast<double>(i) + 0.3 * jitter.uniform(2 * at), 0,
                         0.2 * (static_cast<double>(j) + 0.3 * jitter.uniform(2 * at + 1)));
      if (i < across && j < down)
        elements.push_back({sf::ElementShape::quadrilateral, {at, at + 1, at + down + 2, at + down + 1}, at});
    }
  }
  return {nodes, elements};
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  const sf::Mesh mesh = section(std::stol(argv[1]), std::stol(argv[2]));
  const sf::GroundModel model{
      sf::ruled_properties({{.name = "cohesion", .mean = 20, .gradient = 1, .cov = 0.3},
                            {.name = "friction", .mean = 25, .cov = 0.1}}),
      {{sf::Exponential{sf::CorrelationLength{1}}, 0}, sf::Anisotropy<3>{{.stretch = {20, 20, 2}}}},
      Eigen::MatrixXd{{1, -0.5}, {-0.5, 1}}};
  double sum = 0;
  bench::print("seconds", bench::best_seconds(1, [&] {
                 sf::discretize(model, sf::ElementPoints<3>{mesh.centres()})
                     .for_each(
                         sf::Seed{1}, {.count = 100},
                         [&](sf::Index /*number*/, sf::ConstVectorRef<> values) { sum += values.mean(); });
               }));
  bench::print("megabytes", bench::peak_megabytes());
  bench::print("mean", sum / 100);
}
