#pragma once

#include <cmath>
#include <optional>
#include <string>

namespace seisfield {

/// The distribution of one property in a part of the ground.
struct MarginalRule {
  std::string name;
  bool lognormal = true;  ///< Or normal.
  double mean = 0;        ///< At `top`, or at the surface if that is not given.
  double gradient = 0;    ///< Of the mean, for each m of depth.

  /// One of these. The first is a ratio to the mean.
  std::optional<double> cov{}, deviation{};

  std::string region{};  ///< A name or a number. If empty, any.
  double top = -HUGE_VAL,
         bottom = HUGE_VAL;  ///< Depths, m. A boundary belongs to the range below it, if any.
};

}  // namespace seisfield
