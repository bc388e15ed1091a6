// What every analysis of a soil column under a record gives.
#pragma once

#include <optional>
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
  /// With the input's start and step. It runs on past the input while the column rings. Take peaks and
  /// spectra from resolved_surface().
  Record surface;
  std::vector<PeakResponse> peaks;      ///< From the surface down.
  std::vector<DepthHistory> histories;  ///< One for each depth that was asked for.
  bool converged = true;                ///< Only an equivalent-linear analysis can leave it false.

  /// The surface at each step of a solver that takes several to one of the input's.
  std::optional<Record> fine_surface{};

  /// The surface motion with every frequency that the analysis gave it. Yielding soil makes frequencies that
  /// the input's step cannot hold, so that `surface` misses peaks and its spectrum is aliased. If the caller
  /// has replaced `surface`, say by a filtered one, that is what counts.
  [[nodiscard]] const Record& resolved_surface() const& {
    if (!fine_surface || (fine_surface->size() - 1) % (surface.size() - 1) != 0) return surface;
    const Index substeps = (fine_surface->size() - 1) / (surface.size() - 1);
    for (Index i = 0; i < surface.size(); ++i) {
      if (surface.acceleration()[i] != fine_surface->acceleration()[i * substeps]) return surface;
    }
    return *fine_surface;
  }
  [[nodiscard]] Record resolved_surface() const&& { return resolved_surface(); }
};

namespace detail {

/// A depth given at an interface belongs to the layer below, however the sum of thicknesses was rounded.
inline double just_below(double depth) { return depth * (1 + 1e-12); }

}  // namespace detail
}  // namespace seisfield
