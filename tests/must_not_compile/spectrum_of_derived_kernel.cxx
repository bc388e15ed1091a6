// its spectrum is not known
#include <seisfield/kernels/von_karman_spectrum.hpp>

namespace sf = seisfield;

struct Halved : sf::VonKarman<> {
  using VonKarman::VonKarman;
  [[nodiscard]] double covariance(double distance) const { return VonKarman::covariance(distance) / 2; }
};

const double power = sf::power_spectrum(Halved{sf::CorrelationLength{50}, 0.3}, 0.1, 2);
