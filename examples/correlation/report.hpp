// The tables and figures of seisfield-correlation.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "correlation/flags.hpp"

namespace seisfield::app::correlation_program {

/// All that was found for one column of residuals.
struct Study {
  Residuals residuals;
  CorrelationOptions options;
  Events events;
  Eigen::VectorXd event_terms;
  CorrelationEstimate estimate;
  std::optional<CorrelationFit> total{}, random_component{};
  std::vector<std::pair<double, std::optional<CorrelationFit>>>
      by_bin_width{};  ///< Half, as given, and twice.

  /// By eq. 1.9, or NaN if the period is not known.
  [[nodiscard]] double of_random_component(const CorrelationBin& bin) const;
};

void report_correlation(Program& program, const std::vector<Study>& studies);

}  // namespace seisfield::app::correlation_program
