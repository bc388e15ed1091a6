#include <cmath>
#include <iterator>
#include <memory>
#include <sstream>
#include <string>
#include <vector>

#include "hosts/opensees/shear_material.hpp"
#include "hosts/opensees/soil_material.hpp"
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

template <class Made>
auto made_by(const std::string& command) {
  std::istringstream words{command};
  command_words.assign(std::istream_iterator<std::string>{words}, {});
  opserr.str("");
  return std::unique_ptr<std::remove_pointer_t<decltype(Made::from_command())>>{Made::from_command()};
}

int strain_to(NDMaterial& material, std::vector<double> strain) {
  return material.setTrialStrain({strain.data(), static_cast<int>(strain.size())});
}

TEST_CASE("Plain Newton carries the uniaxial material through a cycle of load") {
  const auto spring = made_by<sf::app::SeisfieldShear>("3 60e6 1.1 0.39 5e-4");
  for (const double load : {40e3, 30e3, -45e3, 0.0, 50e3}) {
    spring->setTrialStrain(spring->getStrain());
    for (int i = 0; i < 12; ++i)
      spring->setTrialStrain(spring->getStrain() + (load - spring->getStress()) / spring->getTangent());
    CHECK_THAT(spring->getStress(), sf::test::WithinAbs(load, 1e-6));
    spring->commitState();
  }
  OpenSeesChannel channel;
  FEM_ObjectBroker broker;
  const auto received = made_by<sf::app::SeisfieldShear>("");
  REQUIRE((spring->sendSelf(0, channel) == 0 && received->recvSelf(0, channel, broker) == 0));
  for (UniaxialMaterial* each : {spring.get(), received.get()}) each->setTrialStrain(1e-3);
  CHECK((received->getTag() == 3 && received->getStress() == spring->getStress()));
}

TEST_CASE("The nD material is elastic under gravity, and then follows the stress that it has") {
  const auto prototype =
      made_by<sf::app::SeisfieldSoil>("7 1900 0.25 -davidenkov 5e7 1 0.5 1e-3 -pressure 5e4 0.5 1");
  const std::unique_ptr<NDMaterial> plane{prototype->getCopy("PlaneStrain")};
  CHECK(prototype->getCopy("PlaneStress") == nullptr);
  Information stage;
  prototype->updateParameter(1, stage);
  strain_to(*plane, {0, -2.4e-3, 0});  // lambda is G, so the mean stress is 200 kPa
  plane->commitState();
  stage.theInt = 1;
  prototype->updateParameter(1, stage);

  strain_to(*plane, {0, -2.4e-3, -9e-3});
  strain_to(*plane, {0, -2.4e-3, 2e-3});  // G and the reference strain have doubled
  CHECK_THAT(plane->getStress()(1), WithinRel(-3.6e5, 1e-5));
  CHECK_THAT(plane->getStress()(2), WithinRel(1e5, 0.002));
  CHECK_THAT(plane->getTangent()(2, 2), WithinRel(1e8 / 4, 0.1));
  plane->commitState();
  CHECK_THAT(plane->getTangent()(2, 2), WithinRel(1e8, 1e-5));

  OpenSeesChannel channel;
  FEM_ObjectBroker broker;
  const auto received = made_by<sf::app::SeisfieldSoil>("1 0 0 -curves 1 2 1e-4 1 0 1e-3 0.5 0");
  REQUIRE((plane->sendSelf(0, channel) == 0 && received->recvSelf(0, channel, broker) == 0));
  for (NDMaterial* each : {plane.get(), received.get()}) CHECK(strain_to(*each, {1e-3, 0, 0}) == 0);
  CHECK((received->getRho() == 1900 && received->getStress()(2) == plane->getStress()(2)));
  CHECK(strain_to(*plane, {NAN, 0, 0}) == -1);
}

TEST_CASE("A command that makes no material says why") {
  for (const auto& [command, cause] : {std::pair{"1 1900 0.3", "it needs -davidenkov"},
                                       {"1 1900 0.3 -davidenkov 5e7 1 0.5", "needs 4 number"},
                                       {"1 1900 0.5 -davidenkov 5e7 1 0.5 1e-3", "poisson_ratio is 0.5"},
                                       {"1 1.9 0.3 -calibrated 200 100 0 1", "needs SI"},
                                       {"1 1900 0.3 -calibrated 200 1e5 0 1 -bet 1", "no option -bet"}}) {
    CHECK(made_by<sf::app::SeisfieldSoil>(command) == nullptr);
    CHECK_THAT(opserr.str(), sf::test::mentions(cause));
  }
}

}  // namespace hosts_opensees_test
