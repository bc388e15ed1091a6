// The 2D and 3D fields of seisfield-profiles.
#include <algorithm>
#include <cmath>

#include <seisfield/io/npy.hpp>

#include "profiles/report.hpp"

namespace seisfield::app::profiles_program {
namespace {

/// Cells as high as the finest layer's, down to the deepest that the half-space can lie.
template <int Dim>
Grid<Dim> field_grid(const Settings& settings, const LayeredModel& model) {
  typename Grid<Dim>::Layout layout;
  const double depth = model.log.depth() + 4 * settings.lateral.interface_deviation;
  double step = model.log.depth();
  for (const LayerStatistics& layer : model.layers) step = std::min(step, layer.rows > 1 ? layer.step : step);
  step = settings.fit.step.value_or(step < model.log.depth() ? step : 0.5);
  for (int axis = 0; axis < Dim; ++axis) {
    layout.spacing[axis] = axis + 1 < Dim ? settings.lateral_step : step;
    layout.origin[axis] = layout.spacing[axis] / 2;
    layout.shape[axis] = std::max<Index>(
        1, std::llround((axis + 1 < Dim ? settings.extent[axis] : depth) / layout.spacing[axis]));
  }
  return Grid<Dim>{layout};
}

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

template <int Dim>
std::function<void()> writer_in(Program& program, const Settings& settings, const LayeredModel& model) {
  const auto medium = extend_laterally(model, field_grid<Dim>(settings, model), settings.lateral,
                                       Circulant{.max_error = 1e-3});
  return [&program, medium, count = settings.fields] { publish_fields(program, medium, count); };
}

}  // namespace

std::function<void()> field_writer(Program& program, const Settings& settings, const LayeredModel& model) {
  if (settings.extent.empty()) return [] {};
  return settings.extent.size() == 1 ? writer_in<2>(program, settings, model)
                                     : writer_in<3>(program, settings, model);
}

}  // namespace seisfield::app::profiles_program
