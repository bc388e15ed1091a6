// The flags of seisfield-interpolate.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <seisfield/core/log_spaced.hpp>
#include <seisfield/signal/align.hpp>

#include "common/record_flags.hpp"

namespace seisfield::app::interpolate_program {

struct Settings {
  void add_to(Program& program);

  /// Refuses or notes flags that do not go together.
  void check(Program& program) const;

  [[nodiscard]] bool scores_stations() const { return leave_one_out || !targets; }

  std::optional<Path> stations, targets;
  Path records;
  RecordFlags reading;
  AlignOptions alignment;
  std::vector<std::string> features, trusted;
  std::vector<double> band, lambdas;
  std::vector<double> periods = Values{log_spaced(20, 0.2, 10)};
  std::string method = "kriging", kernel = "matern", penalty = "l2";
  bool skip_bad = false, leave_one_out = false, at2 = false;
};

}  // namespace seisfield::app::interpolate_program
