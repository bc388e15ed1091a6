// The 2D and 3D fields of seisfield-profiles.
#pragma once

#include <vector>

#include <seisfield/io/npy.hpp>
#include <seisfield/velocity/layered_medium.hpp>

#include "support/program.hpp"

namespace seisfield::app::profiles {

/// The section along x of a field, through the first y.
template <int Dim>
Figure section_figure(const Grid<Dim>& grid, const Eigen::VectorXd& vs) {
  const Index width = grid.shape().front(), height = grid.shape().back();
  Eigen::MatrixXd section(width, height);
  for (Index i = 0; i < width; ++i) section.row(i) = vs.segment(i * (grid.size() / width), height);
  const auto centres = [&](int axis) {
    return Eigen::VectorXd::LinSpaced(grid.shape()[axis], grid.origin()[axis], grid[grid.size() - 1][axis])
        .eval();
  };
  Figure figure{{.title = "A section of the first field",
                 .x = {.label = "x (m)"},
                 .y = {.label = "Depth (m)", .reversed = true},
                 .shape = Shape::wide}};
  return figure.heat_map(centres(0), centres(Dim - 1), section, {.label = "Vs (m/s)", .log = true});
}

template <int Dim>
void publish_fields(Program& program, const LayeredMedium<Dim>& medium, Index count) {
  const Grid<Dim>& grid = medium.grid();
  std::vector<Index> shape{count};
  shape.insert(shape.end(), grid.shape().begin(), grid.shape().end());
  NpyWriter<> npy{program.output("fields.npy"), shape};
  for (Index i = 0; i < count; ++i) {
    program.progress("Fields", i, count);
    const Eigen::VectorXd vs = medium.realization(program.seed(), program.ensemble().first + i);
    npy.write(vs);
    if (i == 0) program.report().heading("Beyond one dimension").figure(section_figure(grid, vs));
  }
  npy.commit();
  program.say("Wrote ", counted(count, "field"), " of ", medium.size(), " cells, ", grid.spacing()[0],
              " m wide and ", grid.spacing()[Dim - 1], " m high; correlations err by at most ",
              number(medium.covariance_error(), 2));
}

}  // namespace seisfield::app::profiles
