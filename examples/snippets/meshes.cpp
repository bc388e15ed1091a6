#include <iostream>

#include <seisfield/fields.hpp>
#include <seisfield/kernels.hpp>

int main() {
  namespace sf = seisfield;
  // Or sf::read_mesh("slope.msh").mesh, from <seisfield/io/mesh.hpp>.
  const sf::Mesh mesh{{{0, 0, 0}, {4, 0, 0}, {4, 2, 0}, {0, 2, 0}},
                      {{sf::ElementShape::triangle, {0, 1, 2}}, {sf::ElementShape::triangle, {0, 2, 3}}}};

  const sf::RandomField strength{sf::Exponential{sf::CorrelationLength{5}},
                                 sf::LogNormal{{.mean = 40, .cov = 0.3}}};
  const sf::ElementPoints<2> points{mesh, strength.kernel()};
  const sf::Averaged sampler{sf::discretize(strength, points, sf::Cholesky{}), points};
  std::cout << "By element: " << sampler.realization(sf::Seed{1}, 0).transpose() << '\n';
}
