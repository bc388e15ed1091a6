// conditioning needs the marginal's inverse
#include <seisfield/fields/cholesky.hpp>
#include <seisfield/fields/conditioning.hpp>
#include <seisfield/kernels/elementary.hpp>

namespace sf = seisfield;

struct Cubed {
  [[nodiscard]] double from_normal(double z) const { return z * z * z; }
};

void condition(const sf::Exponential<>& kernel, const sf::Points<2>& sites,
               const sf::Observations<sf::Point<2>>& data) {
  sf::discretize(sf::RandomField{kernel, Cubed{}}, sites, sf::Cholesky{}, data);
}
