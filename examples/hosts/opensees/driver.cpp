// Loads a Davidenkov spring through a cycle of stress as an implicit solver does: trials, then a commit.
#include <cmath>
#include <iostream>
#include <memory>
#include <numbers>

#include "hosts/opensees/stand_in.hpp"

namespace {

/// Newton's method.
bool carry(seisfield::app::UniaxialCalls& spring, double stress) {
  for (int iteration = 0; iteration < 50; ++iteration) {
    const double residual = stress - spring.getStress();
    if (std::abs(residual) < 1e-6) return spring.commitState() == 0;
    if (spring.setTrialStrain(spring.getStrain() + residual / spring.getTangent()) != 0) break;
  }
  spring.revertToLastCommit();
  return false;
}

}  // namespace

int main() {
  seisfield::app::DavidenkovSpring prototype{seisfield::Davidenkov{60e6, {.reference_strain = 5e-4}}, 0};
  const std::unique_ptr<seisfield::app::UniaxialCalls> spring{prototype.getCopy()};
  std::cout << "strain,stress_pa\n";
  for (int step = 1; step <= 50; ++step) {
    if (!carry(*spring, 30e3 * std::sin(std::numbers::pi * step / 20))) return 1;
    std::cout << spring->getStrain() << ',' << spring->getStress() << '\n';
  }
  return 0;
}
