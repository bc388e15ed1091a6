// Figures of a field on a vertical plane through its middle, or on all of a plan or a line.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "field/input.hpp"

namespace seisfield::app::field_program {

inline const Axis depth_axis{.label = "Depth (m)", .reversed = true};

class Section {
 public:
  /// The domain must outlive it.
  explicit Section(const Domain& domain);

  /// One realization, the mean and the deviation.
  void draw(Report& page, const std::string& name, const std::array<Eigen::VectorXd, 3>& fields) const;

 private:
  void choose_targets();
  void cut_elements(const Domain& domain);

  const Points<3>& places_;
  std::vector<Index> targets_;
  int across_ = 0, down_ = 2;
  bool is_line_ = false;
  Eigen::VectorXd pixel_x_, pixel_y_;
  Eigen::MatrixX<Index> elements_;  // at each pixel, or -1; empty without a mesh
};

}  // namespace seisfield::app::field_program
