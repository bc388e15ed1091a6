#include <cmath>
#include <memory>

#include "hosts/opensees/stand_in.hpp"
#include "support/catch.hpp"

namespace hosts_opensees_test {

namespace sf = seisfield;
using sf::test::WithinRel;

// A hyperbola: stress = G strain / (1 + |strain| / 0.001).
const sf::Davidenkov hyperbola{5e7, {.a = 1, .b = 0.5, .reference_strain = 1e-3}};

TEST_CASE("The adapter's trials leave no history, and its commits do") {
  sf::app::DavidenkovSpring spring{hyperbola, 0};
  CHECK(spring.getTangent() == 5e7);
  for (const double strain : {8e-3, -5e-3, 1e-3}) REQUIRE(spring.setTrialStrain(strain) == 0);
  CHECK_THAT(spring.getStress(), WithinRel(25e3, 1e-14));
  CHECK_THAT(spring.getTangent(), WithinRel(12.5e6, 1e-14));
  spring.commitState();

  spring.setTrialStrain(0);  // by Masing's rule, 25 kPa - 2 x backbone(0.0005)
  CHECK_THAT(spring.getStress(), WithinRel(25e3 - 1e5 / 3, 1e-12));
  const std::unique_ptr<sf::app::UniaxialCalls> copy{spring.getCopy()};
  spring.revertToLastCommit();
  CHECK(spring.getStrain() == 1e-3);
  CHECK_THAT(spring.getStress(), WithinRel(25e3, 1e-14));

  spring.revertToStart();
  CHECK(spring.getStress() == 0);
  spring.setTrialStrain(-1e-3 / 4);
  CHECK_THAT(spring.getStress(), WithinRel(-10e3, 1e-14));
  CHECK(copy->getStrain() == 0);
  copy->setTrialStrain(3e-3);
  CHECK_THAT(copy->getStress(), WithinRel(37.5e3, 1e-14));
}

TEST_CASE("The adapter adds viscous stress, and refuses a strain that is no number") {
  sf::app::DavidenkovSpring spring{hyperbola, 0.002};
  spring.setTrialStrain(1e-3, 0.1);
  CHECK(spring.getDampTangent() == 1e5);
  CHECK(spring.setTrialStrain(NAN) == -1);
  CHECK(spring.setTrialStrain(0, INFINITY) == -1);
  CHECK(spring.getStrainRate() == 0.1);
  CHECK_THAT(spring.getStress(), WithinRel(35e3, 1e-14));
  CHECK_THROWS_WITH(sf::app::DavidenkovSpring(hyperbola, -2e-7), sf::test::mentions("beta is -2e-07"));
}

}  // namespace hosts_opensees_test
