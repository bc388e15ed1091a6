// a type with 2 or 3 columns
#include <seisfield/core/points.hpp>

namespace sf = seisfield;

const auto points = sf::to_points(Eigen::MatrixXd(9, 2));
