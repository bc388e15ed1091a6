#include <iostream>
#include <vector>

#include <seisfield/io/sonic_curve.hpp>
#include <seisfield/velocity/sonic_inversion.hpp>

int main(int argc, char** argv) {
  namespace sf = seisfield;
  std::vector<sf::FluctuationProfile> profiles;
  for (int i = 1; i < argc; ++i) {
    const sf::SonicCurve log = sf::read_sonic_curve(argv[i]);  // LAS, or a table
    profiles.emplace_back(log.depth, log.slowness, sf::LogFilters{.short_window = 1.5});
  }
  if (profiles.empty()) return 0;

  const sf::SonicInversion result = sf::invert_sonic_logs(profiles, {.synthetics = 500}, sf::Seed{1});
  const auto [hurst, length, sigma] = result.estimate;
  std::cout << "Hurst exponent " << hurst << ", length " << length << " m, sigma " << sigma << '\n';
  if (result.ranges && result.ranges->is_open()) std::cout << "The logs do not bound these\n";
}
