#include <cmath>
#include <iostream>

#include <seisfield/soil/damping_reduction.hpp>

struct Tanh {
  double modulus, strength;
  [[nodiscard]] double shear_modulus() const { return modulus; }
  [[nodiscard]] double stress(double strain) const {
    return strength * std::tanh(modulus * strain / strength);
  }
};

int main() {
  namespace sf = seisfield;
  const auto soil = sf::hysteretic(Tanh{80e6, 60e3}, sf::Mrdf{.p1 = 1, .p2 = 0.4});
  std::cout << "Damping at 0.3%: " << sf::cyclic_properties(soil, 3e-3).damping << '\n';
}
