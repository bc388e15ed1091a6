// The flags of seisfield-medium.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "support/program.hpp"

namespace seisfield::app::medium_program {

struct Settings {
  void add_to(Program& program);
  /// After parsing: checks the flags, and gives each list that is not empty a value for each axis.
  void complete(Program& program);

  std::vector<Index> shape, block_first, block_shape, tile_shape;
  std::vector<double> spacing{16}, length{54};
  double hurst = 0.064;
  double sigma = 0.05;
  std::string sampling = "point";
  std::string method = "circulant";
  std::optional<double> max_error;
  Index max_cells = 0;
  bool raw = false, vtk = false;
};

}  // namespace seisfield::app::medium_program
