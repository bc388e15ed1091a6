#include <iostream>

#include <seisfield/fields/markov_bayes.hpp>
#include <seisfield/fields/multiscale.hpp>
#include <seisfield/kernels/elementary.hpp>
#include <seisfield/velocity/geologic_units.hpp>
#include <seisfield/velocity/vs30_products.hpp>

namespace sf = seisfield;

int main() {
  const sf::LogNormal marginal{{.mean = 350, .cov = 0.4}};
  const sf::RandomField vs30{sf::Exponential{sf::PracticalRange{3000}}, marginal};
  const sf::Observations measured{sf::Points<2>{{400, 900}, {1300, 700}}, Eigen::VectorXd{{210, 260}}};
  const auto geology = sf::draw_by_unit(sf::Points<2>{{3000, 500}, {3000, 2000}},
                                        {sf::wills_unit("Tss"), sf::wills_unit("Xtaline")}, sf::Seed{1}, 0);
  const auto data =
      sf::with_secondary(sf::to_gaussian(measured, marginal), sf::to_gaussian(geology, marginal), {.b = 0.5});

  const sf::Grid<2> grid{{.shape = {8, 6}, .spacing = {500, 500}}};
  const auto coarse = sf::discretize(vs30, grid, sf::Multiscale{.factor = 4}, data);
  const auto sampler = sf::refine(coarse, sf::cells_around(grid, measured.sites()));

  sf::Vs30Products products{sampler.size()};
  sampler.for_each(sf::Seed{42}, {.count = 200},
                   [&](sf::Index, const auto& values) { products.add(values); });
  std::cout << "The first cell is of class " << name_of(products.classes()[0]) << "; the chance of E is "
            << products.probability(sf::SiteClass::e)[0] << '\n';
}
