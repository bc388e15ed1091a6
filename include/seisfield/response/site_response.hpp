// What every analysis of a soil column under a record gives.
#pragma once

#include <vector>

#include <seisfield/signal/record.hpp>
#include <seisfield/soil/profile.hpp>

namespace seisfield {

/// The largest sizes reached in the middle of one layer, or of one element of a nonlinear column.
struct PeakResponse {
  Index layer = 0;          ///< In the profile, counted from 0.
  double depth = 0;         ///< m
  double strain = 0;        ///< A ratio.
  double stress = 0;        ///< Pa
  double acceleration = 0;  ///< m/s^2
  double displacement = 0;  ///< Relative to the top of the half-space, m.
};

/// What happens at one depth, sampled as `motion` is. Stress against strain draws the loops.
struct DepthHistory {
  double depth;  ///< m
  Record motion;
  Eigen::VectorXd strain;
  Eigen::VectorXd stress;        ///< Pa, with the part that damping adds.
  Eigen::VectorXd displacement;  ///< Relative to the top of the half-space, m.
};

struct SiteResponse {
  Record surface;  ///< With the input's start and step. It runs on past the input while the column rings.
  std::vector<PeakResponse> peaks;      ///< From the surface down.
  std::vector<DepthHistory> histories;  ///< One for each depth that was asked for.
  bool converged = true;                ///< Only an equivalent-linear analysis can leave it false.
};

}  // namespace seisfield
