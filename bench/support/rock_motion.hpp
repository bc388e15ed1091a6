#pragma once

#include <cmath>

#include <seisfield/core/random.hpp>
#include <seisfield/signal/record.hpp>

namespace seisfield::bench {

/// Noise through a 4 Hz oscillator under an envelope: 27 s at 200 samples a second, with a peak of 0.12 g.
inline Record rock_motion(Seed seed = Seed{8}) {
  Eigen::VectorXd values = RandomStream{seed, 0}.normals(5400);
  double position = 0, velocity = 0;
  for (Index i = 0; i < values.size(); ++i) {
    const double time = 0.005 * static_cast<double>(i);
    velocity += 0.125 * (values[i] * time * time * std::exp(-0.6 * time) - position - 1.2 * velocity);
    position += 0.125 * velocity;
    values[i] = velocity;
  }
  return {values * (0.12 * standard_gravity / values.cwiseAbs().maxCoeff()), 0.005};
}

}  // namespace seisfield::bench
