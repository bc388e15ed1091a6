#include <iostream>

#include <seisfield/response/equivalent_linear.hpp>
#include <seisfield/response/nonlinear.hpp>
#include <seisfield/response/response_ensemble.hpp>
#include <seisfield/soil/davidenkov.hpp>
#include <seisfield/velocity/toro.hpp>

int main() {
  namespace sf = seisfield;
  const sf::Profile site{{{.thickness = 10, .vs = 180, .density = 1800, .damping = 0.02},
                          {.thickness = 25, .vs = 350, .density = 1900, .damping = 0.01}},
                         {.vs = 900, .density = 2200}};
  const sf::Record rock{2 * Eigen::ArrayXd::LinSpaced(401, 0, 50).sin(), 0.01};  // or sf::read_record(file)

  const auto curves = [&](const sf::Layer&, double depth) {
    return sf::DarendeliCurves{{.mean_stress = sf::mean_effective_stress(site, depth)}};
  };
  const auto iterated =
      sf::equivalent_linear_response(sf::split_layers(site, {.frequency = 10}), rock, curves);
  std::cout << "PGA " << iterated.surface.peak() << " m/s2, converged: " << iterated.converged << '\n';

  const auto material = [](const sf::Layer& layer, double depth) {
    return sf::Davidenkov{layer.shear_modulus(), {.reference_strain = 4e-4 + 1e-5 * depth}};
  };
  const auto analysis = [&](const sf::Profile& profile) {
    return sf::nonlinear_response(profile, rock, material);
  };
  const auto ensemble = sf::response_ensemble(sf::ToroSampler{site}, analysis, Eigen::Vector2d{0, 0.5},
                                              sf::Seed{1}, {.count = 20}, sf::OpenMp{});
  std::cout << "Median PGA " << ensemble.quantile(0.5)[0] << " m/s2\n";
}
