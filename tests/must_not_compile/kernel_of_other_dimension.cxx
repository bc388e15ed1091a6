// is for another dimension or kind of point
#include <seisfield/fields/cholesky.hpp>
#include <seisfield/fields/random_field.hpp>

namespace sf = seisfield;

struct Planar {
  [[nodiscard]] double covariance(const sf::Point<2>& p, const sf::Point<2>& q) const {
    return p == q ? 1 : 0;
  }
};

void draw(const sf::Points<3>& sites) { sf::discretize(sf::RandomField{Planar{}}, sites, sf::Cholesky{}); }
