#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include <seisfield/core/memory.hpp>
#include <seisfield/io/vtk.hpp>

#include "medium/report.hpp"

namespace seisfield::app::medium_program {
namespace {

constexpr Index most_plotted = 200'000;  // values; more would change no figure
constexpr Index most_pixels = 512;       // along a side of a slice

template <int Dim>
std::string axis_name(int axis) {
  return axis == Dim - 1 ? "Depth" : std::array{"x", "y"}.at(axis);
}

template <int Dim>
Values positions(const Grid<Dim>& grid, int axis, Index step) {
  Values result;
  for (Index i = 0; i < grid.shape()[axis]; i += step)
    result.push_back(grid.origin()[axis] + static_cast<double>(i) * grid.spacing()[axis]);
  return result;
}

/// In 3D, through the middle of the third axis.
template <int Dim>
Figure slice(const Grid<Dim>& grid, ConstVectorRef<> values, int across, int down, double sigma) {
  const auto& shape = grid.shape();
  const std::array steps{1 + (shape[across] - 1) / most_pixels, 1 + (shape[down] - 1) / most_pixels};
  const Values x = positions(grid, across, steps[0]), y = positions(grid, down, steps[1]);
  const int normal = Dim == 3 ? 3 - across - down : 0;
  typename Grid<Dim>::Cell cell{};
  cell[normal] = shape[normal] / 2;
  const std::string title = text(axis_name<Dim>(normal), " = ", grid.point(cell)[normal], " m");
  Eigen::MatrixXd cells(x.size(), y.size());
  for (Index k = 0; k < cells.size(); ++k) {
    cell[across] = k % cells.rows() * steps[0];
    cell[down] = k / cells.rows() * steps[1];
    cells(k) = 100 * values[grid.site(cell)];
  }
  const auto extent = [&](int axis) { return static_cast<double>(shape[axis]) * grid.spacing()[axis]; };
  const double ratio = extent(across) / extent(down);
  Figure figure{
      {.title = Dim == 3 ? title : "Section",
       .x = {.label = axis_name<Dim>(across) + " (m)"},
       .y = {.label = axis_name<Dim>(down) + " (m)", .reversed = down == Dim - 1},
       .shape = Dim == 3 ? Shape::normal : Shape::wide,
       .aspect = ratio > 0.1 && ratio < 10 ? Aspect::equal : Aspect::free,
       .caption = steps[0] * steps[1] > 1 ? "One cell in every " + shape_text(steps) + " is shown." : ""}};
  return figure.heat_map(
      x, y, cells,
      {.label = "Perturbation (%)", .ramp = Ramp::diverging, .min = -3 * sigma, .max = 3 * sigma});
}

/// `sigma` is in percent.
template <int Dim>
void draw_first(Report& page, const Grid<Dim>& grid, ConstVectorRef<> values, double sigma) {
  const Index step = 1 + values.size() / most_plotted;
  const Eigen::VectorXd sample = 100 * values(Eigen::seq(0, values.size() - 1, step));
  page.heading("The first realization");
  if constexpr (Dim == 1) {
    page.figure(
        Figure{{.title = "Profile", .x = {"Depth (m)"}, .y = {"Perturbation (%)"}, .shape = Shape::strip}}
            .line(positions(grid, 0, step), sample, {.width = 0.8}));
  } else {
    for (int across = 0; across < Dim - 1; ++across) page.figure(slice(grid, values, across, Dim - 1, sigma));
    if constexpr (Dim == 3) page.figure(slice(grid, values, 0, 1, sigma));
  }
  const Eigen::ArrayXd x = Eigen::ArrayXd::LinSpaced(81, -4, 4);
  page.heading("Statistics")
      .figure(Figure{{.title = "Distribution", .x = {"Perturbation (%)"}, .y = {"Density (1/%)"}}}
                  .histogram(sample, {.label = "First realization"})
                  .line(sigma * x, (-x.square() / 2).exp() / (sigma * std::sqrt(2 * std::numbers::pi)),
                        {.label = "Normal", .colour = colour::black}));
}

std::vector<Index> array_shape(Index count, std::span<const Index> shape) {
  std::vector<Index> extents{count};
  extents.insert(extents.end(), shape.begin(), shape.end());
  return extents;
}

}  // namespace

template <int Dim>
Output<Dim>::Output(Program& program, const Settings& settings, const Grid<Dim>& grid,
                    const Tiling<Dim>& tiles, const Grid<Dim>& shown)
    : program_{program},
      settings_{settings},
      grid_{grid},
      shown_{shown},
      tiles_{tiles},
      npy_{program.output("medium.npy"), array_shape(program.count(), grid.shape())},
      variograms_{shown, most_plotted} {
  if (settings.raw) raw_.emplace(program.output("medium.f32"));
  if (tiles.size() == 1) return;
  program.note("Each medium is made in ", tiles.size(), " tiles of up to ", shape_text(shown.shape()),
               " cells. The figures show the first.");
  if (!settings.vtk) return;
  require_memory("--vtk, which holds a whole realization,",
                 sizeof(double) * static_cast<double>(grid.size()));
  assembled_.resize(grid.size());
}

template <int Dim>
void Output<Dim>::take(Index i, Index tile, ConstVectorRef<> values) {
  tiles_.for_each_run(tile, [&](Index place, Index start, Index length) {
    npy_.write_at(i * grid_.size() + place, {values.data() + start, static_cast<std::size_t>(length)});
    if (raw_) {
      const Eigen::VectorXf floats = values.segment(start, length).cast<float>();
      raw_->seek(4 * (i * grid_.size() + place));
      raw_->write({reinterpret_cast<const char*>(floats.data()), sizeof(float) * floats.size()});
    }
    if (assembled_.size() > 0) std::copy_n(values.data() + start, length, assembled_.data() + place);
  });
  sum_ += values.sum();
  squares_ += values.squaredNorm();
  lowest_ = std::min(lowest_, values.minCoeff());
  if (i == 0 && tile == 0) draw_first(program_.report(), shown_, values, 100 * settings_.sigma);
  if (tile == 0 && variograms_.visited() <= 2 * most_plotted) variograms_.add(values);
  if (!settings_.vtk || tile + 1 < tiles_.size()) return;
  write_vtk(program_.output(text("medium_", program_.ensemble().first + i, ".vtk")), grid_,
            tile == 0 ? values : Eigen::Ref<const Eigen::VectorXd>{assembled_}, "perturbation");
}

template <int Dim>
void Output<Dim>::finish(const std::function<double(const Point<Dim>&)>& covariance) {
  npy_.commit();
  if (raw_) raw_->commit();
  const double count = static_cast<double>(program_.count()) * static_cast<double>(grid_.size());
  program_.say("Over ", counted(program_.count(), "realization"), " the mean is ", sum_ / count,
               " and the root mean square ", std::sqrt(squares_ / count), ".");
  if (lowest_ <= -1)
    program_.note("The lowest value is ", lowest_, ": as a relative perturbation it needs a bound.");
  Figure figure{{.title = "Semivariance along each axis",
                 .x = {.label = "Lag (m)", .log = true},
                 .y = {.label = "Semivariance / variance", .min = 0},
                 .caption =
                     "Lines are the kernel. Points are measured on the media, and scatter at lags that "
                     "are long beside the grid."}};
  const double variance = covariance(Point<Dim>::Zero());
  for (int axis = 0; axis < Dim; ++axis) {
    const Variogram found = variograms_.along(axis);
    Values expected;
    for (const double lag : found.lags)
      expected.push_back(1 - covariance(lag * Point<Dim>::Unit(axis)) / variance);
    // Axes with one length share a curve, so each must show through the next.
    const Style style{.label = axis_name<Dim>(axis),
                      .colour = palette(axis),
                      .dash = std::array{Dash::solid, Dash::dashed, Dash::dotted}[axis],
                      .marker = std::array{Marker::circle, Marker::cross, Marker::ring}[axis]};
    if (found.size() > 0)
      figure.line(found.lags, expected, style).points(found.lags, found.semivariances / variance, style);
  }
  program_.report().figure(figure);
}

template class Output<1>;
template class Output<2>;
template class Output<3>;

}  // namespace seisfield::app::medium_program
