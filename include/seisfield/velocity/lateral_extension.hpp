#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include <seisfield/velocity/layered_medium.hpp>
#include <seisfield/velocity/layered_model.hpp>

namespace seisfield {

/// What one log cannot show. Both lengths are scales of fluctuation, m.
struct LateralVariation {
  double theta = 0;                ///< Of Vs within a layer, horizontally.
  double interface_deviation = 0;  ///< Of the depth of each interface and of the half-space, m.
  double interface_theta = 0;      ///< Of that relief, which is exponential. Needed with a deviation.
  bool keep_trend = true;          ///< Otherwise Vs varies about the layer's mean.
};

namespace detail {

/// A layer's kernel down the last axis, times an exponential across. As a product it embeds with little
/// padding even in a layer much thinner than its lateral correlation is long.
template <int Dim>
struct BeddedKernel {
  AutocorrelationKernel down;
  Exponential<> across;

  [[nodiscard]] double covariance(const Point<Dim>& p, const Point<Dim>& q) const {
    const Point<Dim> lag = p - q;
    return down.covariance(std::abs(lag[Dim - 1])) * across.covariance(lag.template head<Dim - 1>().norm());
  }
};

}  // namespace detail

/// A log's layers as a 2D or 3D field of Vs over its half-space. Each column has the layers' mean, trend, CoV
/// and vertical kernel. Beyond a layer's depths in the log, its trend holds its end value.
template <int Dim, class D = Circulant>
LayeredMedium<Dim> extend_laterally(const LayeredModel& model, const Grid<Dim>& grid,
                                    const LateralVariation& lateral, const D& discretizer = {}) {
  const Exponential across{ScaleOfFluctuation{detail::require_positive("the lateral theta", lateral.theta)}};
  detail::require_non_negative("interface_deviation", lateral.interface_deviation);
  const double top_of_grid = grid.origin()[Dim - 1];
  const double bottom_of_grid = grid[grid.size() - 1][Dim - 1];
  detail::require(top_of_grid + bottom_of_grid >= 0, "the grid's last axis runs from ", top_of_grid, " to ",
                  bottom_of_grid,
                  " m, as if z ran upward; it must be the log's depth, which grows downward from 0");
  std::vector<MediumLayer<Dim>> layers;
  std::vector<Horizon<Dim>> horizons;
  for (const LayerStatistics& layer : model.layers) {
    const double bottom = layer.top + layer.thickness;
    const RandomField factor{detail::BeddedKernel<Dim>{layer.kernel, across},
                             LogNormal{{.mean = 1, .cov = layer.cov}}};
    layers.push_back((layer.cov > 0 ? MediumLayer<Dim>{factor, discretizer} : MediumLayer<Dim>{1.0})
                         .with_trend([=](double depth) {
                           return lateral.keep_trend ? layer.vs_at(std::clamp(depth, layer.top, bottom))
                                                     : layer.mean;
                         }));
    horizons.emplace_back(bottom);
    if (lateral.interface_deviation == 0) continue;
    const Exponential relief{
        ScaleOfFluctuation{detail::require_positive("interface_theta", lateral.interface_theta)}};
    horizons.back() = horizons.back().with_relief(relief, lateral.interface_deviation, discretizer);
  }
  layers.emplace_back(model.log.half_space().vs);
  return {grid, layers, horizons};
}

}  // namespace seisfield
