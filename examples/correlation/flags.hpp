// The flags of seisfield-correlation, and the residuals that they name: a file's, or the built-in ones.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <seisfield/motion/correlation_estimate.hpp>

#include "support/program.hpp"

namespace seisfield::app::correlation_program {

/// One column of residuals.
struct Residuals {
  std::string name;
  std::optional<double> period;
  Table rows;  ///< Those that have a value.
  std::vector<std::string> events;
  Eigen::VectorXd values;  ///< In ln units.
};

class Options {
 public:
  explicit Options(Program& program);

  [[nodiscard]] CorrelationOptions estimation(Program& program) const;
  [[nodiscard]] std::vector<Residuals> read(Program& program) const;

 private:
  std::optional<Path> file_;
  std::optional<std::string> event_;
  std::optional<double> period_;
  double bin_km_ = 5;
  double max_lag_km_ = 100;
  bool free_beta_ = false;
  bool all_bins_ = false;
  CorrelationOptions options_;
};

}  // namespace seisfield::app::correlation_program
