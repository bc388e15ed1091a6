#include <iostream>

#include <seisfield/fields.hpp>
#include <seisfield/kernels.hpp>
#include <seisfield/velocity/layered_medium.hpp>

int main() {
  namespace sf = seisfield;
  const sf::Exponential unit{sf::CorrelationLength{1}};

  // Beds that lengthen and tilt along the section. A point is (x, depth).
  const sf::Nonstationary beds{
      unit, [](const sf::Point<2>& p) {
        return sf::Anisotropy<2>{{.stretch = {10 + p.x() / 5, 1.5}, .rotation = {.about_z = p.x() / 20}}};
      }};

  // Vs and density of the clay, whose Vs grows with depth, and of the sand.
  const Eigen::MatrixXd correlation{{1, 0.6}, {0.6, 1}};
  const sf::ByDepth clay_vs{[](double z) { return sf::LogNormal{{.mean = 140 + 6 * z, .cov = 0.15}}; }};
  const sf::JointField clay{sf::Coregionalization{beds, correlation}, clay_vs,
                            sf::Normal{{.mean = 1700, .deviation = 50}}};
  const sf::JointField sand{sf::Coregionalization{beds, correlation},
                            sf::LogNormal{{.mean = 380, .cov = 0.1}},
                            sf::Normal{{.mean = 1950, .deviation = 40}}};

  // The interface, and the boreholes. The second measured no density.
  const auto base = sf::Horizon<2>{11}.with_relief(sf::Gaussian{sf::CorrelationLength{25}}, 2);
  const std::vector<sf::Borehole<2>> boreholes{
      {.position = {20}, .interfaces = {9}, .depths = {3.25, 15.25}, .values = {{150, 410}, {1680, 1990}}},
      {.position = {75}, .interfaces = {13}, .depths = {6.25, 17.25}, .values = {{195, 350}, {}}}};

  const sf::Grid<2> grid{{.shape = {100, 40}, .spacing = {1, 0.5}, .origin = {0, 0.25}}};
  const sf::SequentialGaussian method;
  const sf::LayeredMedium<2> section{
      grid, {sf::MediumLayer<2>{clay, method}, sf::MediumLayer<2>{sand, method}}, {base}, boreholes};

  const Eigen::VectorXd values = section.realization(sf::Seed{1}, 0);  // all Vs, then all density
  const sf::Index cell = grid.site({20, 6});
  std::cout << "At the first reading: " << values[cell] << " m/s, " << values[grid.size() + cell]
            << " kg/m3\n";
}
