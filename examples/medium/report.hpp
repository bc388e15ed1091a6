// The report of seisfield-medium: slices, and the statistics of the media beside their kernel's.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>
#include <string>
#include <vector>

#include <seisfield/core/grid.hpp>

#include "support/program.hpp"

namespace seisfield::app::medium {

/// "128 x 128 x 64"
template <class Extents>
std::string shape_text(const Extents& extents) {
  std::string words;
  for (const auto extent : extents) words += text(words.empty() ? "" : " x ", extent);
  return words;
}

class Summary {
 public:
  template <class Kernel, int Dim>
  Summary(const Kernel& kernel, const Grid<Dim>& grid)
      : axes_(Dim), variance_{kernel.covariance(grid[0], grid[0])} {
    Index stride = 1;
    for (int axis = Dim - 1; axis >= 0; stride *= grid.shape()[axis--]) {
      Direction& along = axes_[axis];
      along = {axis == Dim - 1 ? "Depth"
               : axis == 0     ? "x"
                               : "y",
               grid.shape()[axis], stride, grid.spacing()[axis], grid.origin()[axis]};
      for (Index lag = 1; 2 * lag <= along.cells; lag += 1 + lag / 2) {
        typename Grid<Dim>::Cell cell{};
        cell[axis] = lag;
        along.lags.push_back({lag, variance_ - kernel.covariance(grid[0], grid.point(cell))});
      }
    }
  }

  /// Values from anywhere in a medium count in its moments.
  void add_to_moments(ConstVectorRef<> values) {
    count_ += static_cast<double>(values.size());
    sum_ += values.sum();
    squares_ += values.squaredNorm();
    lowest_ = std::min(lowest_, values.minCoeff());
  }

  /// The values on this summary's grid make the figures.
  void add_to_figures(ConstVectorRef<> values) {
    if (figures_.empty()) draw_first(values);
    if (visited_ > 400'000) return;
    // A stride that shares no factor with the grid visits every layer and column alike.
    Index step = 1 + values.size() / 200'000;
    while (std::gcd(step, values.size()) > 1) ++step;
    for (Index i = 0; i < values.size(); i += step, ++visited_) {
      for (Direction& along : axes_) {
        const Index room = along.cells - i / along.stride % along.cells;
        for (Lag& lag : along.lags) {
          if (lag.cells >= room) break;
          lag.squares += std::pow(values[i + lag.cells * along.stride] - values[i], 2);
          ++lag.pairs;
        }
      }
    }
  }

  void report(Program& program) const {
    program.say("Over ", counted(program.count(), "realization"), " the mean is ", sum_ / count_,
                " and the root mean square ", std::sqrt(squares_ / count_), ".");
    if (lowest_ <= -1)
      program.note("The lowest value is ", lowest_, ": as a relative perturbation it needs a bound.");
    program.report().heading("The first realization");
    for (const Figure& figure : figures_) program.report().figure(figure);
    program.report().heading("Statistics").figure(histogram_);
    Figure variogram{{.title = "Semivariance along each axis",
                      .x = {.label = "Lag (m)", .log = true},
                      .y = {.label = "Semivariance / variance", .min = 0},
                      .caption =
                          "Lines are the kernel. Points are measured on the media, and scatter at lags that "
                          "are long beside the grid."}};
    for (Index axis = 0; axis < std::ssize(axes_); ++axis) {
      Values lags;
      Values expected;
      Values found;
      for (const Lag& lag : axes_[axis].lags) {
        lags.push_back(static_cast<double>(lag.cells) * axes_[axis].spacing);
        expected.push_back(lag.expected / variance_);
        found.push_back(lag.squares / (2 * lag.pairs * variance_));
      }
      // Axes with one length share a curve, so each must show through the next.
      const Style style{.label = axes_[axis].name,
                        .colour = palette(axis),
                        .dash = std::array{Dash::solid, Dash::dashed, Dash::dotted}[axis],
                        .marker = std::array{Marker::circle, Marker::cross, Marker::ring}[axis]};
      if (!lags.empty()) variogram.line(lags, expected, style).points(lags, found, style);
    }
    program.report().figure(variogram);
  }

 private:
  struct Lag {
    Index cells = 0;
    double expected = 0, squares = 0, pairs = 0;
  };

  struct Direction {
    std::string name;
    Index cells = 1, stride = 0;
    double spacing = 1, origin = 0;
    std::vector<Lag> lags{};

    [[nodiscard]] Values positions(Index step) const {
      Values result;
      for (Index i = 0; i < cells; i += step) result.push_back(origin + static_cast<double>(i) * spacing);
      return result;
    }
    [[nodiscard]] Axis axis() const {
      return {.label = name + " (m)", .reversed = stride == 1 && name == "Depth"};
    }
  };

  void draw_first(ConstVectorRef<> values) {
    const Index step = 1 + values.size() / 200'000;
    const double sigma = 100 * std::sqrt(variance_);
    const Eigen::ArrayXd x = Eigen::ArrayXd::LinSpaced(81, -4, 4);
    histogram_.histogram(100 * values(Eigen::seq(0, values.size() - 1, step)), {.label = "First realization"})
        .line(sigma * x, (-x.square() / 2).exp() / (sigma * std::sqrt(2 * std::numbers::pi)),
              {.label = "Normal", .colour = colour::black});
    if (axes_.size() == 1) {
      figures_.emplace_back(
          Frame{.title = "Profile", .x = {"Depth (m)"}, .y = {"Perturbation (%)"}, .shape = Shape::strip});
      figures_.back().line(axes_[0].positions(step), 100 * values(Eigen::seq(0, values.size() - 1, step)),
                           {.width = 0.8});
    } else if (axes_.size() == 2) {
      slice(values, axes_[0], axes_[1], {});
    } else {
      slice(values, axes_[0], axes_[2], axes_[1]);
      slice(values, axes_[1], axes_[2], axes_[0]);
      slice(values, axes_[0], axes_[1], axes_[2]);
    }
  }

  // Through the middle of `normal`.
  void slice(ConstVectorRef<> values, const Direction& across, const Direction& down,
             const Direction& normal) {
    const std::array<Index, 2> steps{1 + (across.cells - 1) / 512, 1 + (down.cells - 1) / 512};
    const Values x = across.positions(steps[0]);
    const Values y = down.positions(steps[1]);
    const Index middle = normal.cells / 2;
    Eigen::MatrixXd cells(x.size(), y.size());
    for (Index j = 0; j < cells.cols(); ++j) {
      for (Index i = 0; i < cells.rows(); ++i) {
        cells(i, j) =
            100 * values[middle * normal.stride + i * steps[0] * across.stride + j * steps[1] * down.stride];
      }
    }
    const double ratio =
        static_cast<double>(across.cells) * across.spacing / (static_cast<double>(down.cells) * down.spacing);
    const double limit = 300 * std::sqrt(variance_);
    figures_.emplace_back(Frame{
        .title = normal.name.empty()
                     ? "Section"
                     : text(normal.name, " = ", normal.origin + static_cast<double>(middle) * normal.spacing,
                            " m"),
        .x = across.axis(),
        .y = down.axis(),
        .shape = normal.name.empty() ? Shape::wide : Shape::normal,
        .aspect = ratio > 0.1 && ratio < 10 ? Aspect::equal : Aspect::free,
        .caption = steps[0] * steps[1] > 1 ? "One cell in every " + shape_text(steps) + " is shown." : ""});
    figures_.back().heat_map(
        x, y, cells, {.label = "Perturbation (%)", .ramp = Ramp::diverging, .min = -limit, .max = limit});
  }

  std::vector<Direction> axes_;
  double variance_;
  double count_ = 0, sum_ = 0, squares_ = 0, lowest_ = 0;
  Index visited_ = 0;
  std::vector<Figure> figures_;
  Figure histogram_{{.title = "Distribution", .x = {"Perturbation (%)"}, .y = {"Density (1/%)"}}};
};

}  // namespace seisfield::app::medium
