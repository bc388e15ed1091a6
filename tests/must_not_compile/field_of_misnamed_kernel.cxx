// a kernel needs .double covariance
#include <seisfield/fields/random_field.hpp>

namespace sf = seisfield;

struct Misnamed {
  [[nodiscard]] double correlation(double distance) const { return 1 / (1 + distance); }
};

const sf::RandomField field{Misnamed{}};
