// The arrays of seisfield-medium, and its report: slices, and the media's statistics beside their kernel's.
#pragma once

#include <functional>

#include <seisfield/estimation/axis_variograms.hpp>
#include <seisfield/fields/tiling.hpp>
#include <seisfield/io/npy.hpp>

#include "medium/flags.hpp"

namespace seisfield::app::medium_program {

/// "128 x 128 x 64"
template <class Extents>
std::string shape_text(const Extents& extents) {
  std::string words;
  for (const auto extent : extents) words += text(words.empty() ? "" : " x ", extent);
  return words;
}

template <int Dim>
class Output {
 public:
  /// `tiles` cover `grid`, and the figures show the first of them, `shown`.
  Output(Program& program, const Settings& settings, const Grid<Dim>& grid, const Tiling<Dim>& tiles,
         const Grid<Dim>& shown);

  /// A tile of this run's realization `i`. Tiles come in order.
  void take(Index i, Index tile, ConstVectorRef<> values);

  /// `covariance` is the kernel's, at a lag.
  void finish(const std::function<double(const Point<Dim>&)>& covariance);

 private:
  Program& program_;
  const Settings& settings_;
  Grid<Dim> grid_, shown_;
  Tiling<Dim> tiles_;
  NpyWriter<> npy_;
  std::optional<OutputFile> raw_;
  Eigen::VectorXd assembled_;
  AxisVariograms<Dim> variograms_;
  double sum_ = 0, squares_ = 0, lowest_ = 0;
};

}  // namespace seisfield::app::medium_program
