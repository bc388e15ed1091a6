#include <iostream>

#include <seisfield/reliability/sensitivity.hpp>
#include <seisfield/response/fundamental_frequency.hpp>
#include <seisfield/response/site_response.hpp>
#include <seisfield/soil/three_layers.hpp>

int main() {
  namespace sf = seisfield;
  const sf::Profile site =
      sf::three_layers({{{10, 180, 1800}, {35, 350, 1900}, {75, 600, 2000}}, {.vs = 1200, .density = 2200}});

  Eigen::VectorXd means(3);
  std::vector<Eigen::VectorXd> ranges;
  for (int i = 0; i < 3; ++i) {
    means[i] = site.layers()[i].vs;
    ranges.emplace_back(means[i] * (1 + sf::moss_cov(means[i]) * Eigen::ArrayXd::LinSpaced(5, -1, 1)));
  }
  const auto frequency = [&](const Eigen::VectorXd& vs) {  // or any analysis
    std::vector<sf::Layer> layers = site.layers();
    for (int i = 0; i < 3; ++i) layers[i].vs = vs[i];
    return sf::fundamental_frequency({layers, site.half_space()});
  };
  for (const sf::Sweep& sweep : sf::one_at_a_time(frequency, means, ranges)) {
    std::cout << "One layer moves the fundamental over " << sweep.range() << " Hz\n";
  }
}
