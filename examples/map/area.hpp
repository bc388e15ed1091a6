// The grid of seisfield-map.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <vector>

#include <seisfield/core/masked_grid.hpp>
#include <seisfield/io/esri_ascii.hpp>

#include "map/data.hpp"

namespace seisfield::app::maps {

/// The first of 1, 2 or 5 times a power of ten that is at least `size`.
inline double round_size(double size) {
  const double power = std::pow(10, std::floor(std::log10(size)));
  for (const double step : {1.0, 2.0, 5.0}) {
    if (step * power >= size) return step * power;
  }
  return 10 * power;
}

/// Square cells in the data's own coordinates: from the south-west corner of --bounds, or else with borders
/// at multiples of their size.
inline Grid<2> grid_for(const Settings& settings, const Data& data) {
  const Places places = places_of(data.primary.sites);
  std::vector<double> bounds = settings.bounds;
  if (bounds.empty()) {
    bounds = {*std::min_element(places.x.begin(), places.x.end()),
              *std::min_element(places.y.begin(), places.y.end()),
              *std::max_element(places.x.begin(), places.x.end()),
              *std::max_element(places.y.begin(), places.y.end())};
  } else {
    require(bounds.size() == 4, "--bounds has ", bounds.size(),
            " numbers; it needs west, south, east, north");
    if (data.geographic && bounds[2] < bounds[0]) bounds[2] += 360;  // across the date line
    require(bounds[0] < bounds[2] && bounds[1] < bounds[3], "--bounds needs west < east and south < north");
  }
  const double unit = data.geographic ? degree_size(0).y() : 1;
  const double longer = unit * std::max(bounds[2] - bounds[0], bounds[3] - bounds[1]);
  require(settings.cell || longer > 0, "the data are at one place, so give --cell, --bounds or --targets");
  const double cell = (settings.cell ? *settings.cell : round_size(longer / 230)) / unit;
  std::array<double, 2> corner{}, counts{};
  for (int axis = 0; axis < 2; ++axis) {
    corner[axis] = settings.bounds.empty() ? cell * std::floor(bounds[axis] / cell) : bounds[axis];
    const double steps = (bounds[axis + 2] - corner[axis]) / cell;
    counts[axis] = settings.bounds.empty() ? std::floor(steps) + 1 : std::ceil(steps * (1 - 1e-12));
  }
  const double parts = std::pow(static_cast<double>(settings.refine.value_or(1)), 2);
  require_memory(text("a grid of ", counts[0], " x ", counts[1], " cells"),
                 counts[0] * counts[1] * (800 + 150 * parts), "use a larger --cell");
  return Grid<2>{{.shape = {static_cast<Index>(counts[0]), static_cast<Index>(counts[1])},
                  .spacing = {cell, cell},
                  .origin = {corner[0] + cell / 2, corner[1] + cell / 2}}};
}

template <Sites S>
SiteList centres_of(const S& cells, bool geographic) {
  if (!geographic) return to_points(cells);
  GeoPoints places;
  for (Index i = 0; i < cells.size(); ++i)
    places.emplace_back(LonLat{std::remainder(cells[i].x(), 360.0), cells[i].y()});
  return places;
}

/// The cells that --mask and --within leave.
inline MaskedGrid<2> cells_to_map(const Settings& settings, const Data& data) {
  const Grid<2> grid = grid_for(settings, data);
  const SiteList centres = centres_of(grid, data.geographic);
  std::vector<bool> keep(grid.size(), true);
  if (settings.mask) {
    const RasterUnits units = data.geographic ? RasterUnits::degrees : RasterUnits::metres;
    const Raster mask = read_esri_ascii(*settings.mask, units);
    if (mask.units() != units) {
      throw FileError{settings.mask->string(), data.geographic
                                                   ? "it is in metres, and the data are in degrees"
                                                   : "it is in degrees, and the data are in metres"};
    }
    for (Index i = 0; i < grid.size(); ++i)
      keep[i] = std::abs(std::visit([&](const auto& points) { return mask.at(points[i]); }, centres)) > 0;
  }
  if (settings.within) {
    const Points<3> sites = in_space(data.primary.sites), cells = in_space(centres);
    const std::vector<Index> nearest = nearest_of(sites, cells);
    for (Index i = 0; i < grid.size(); ++i)
      keep[i] = keep[i] && (sites[nearest[i]] - cells[i]).norm() <= *settings.within;
  }
  MaskedGrid<2> cells{grid, [&](Index site) -> bool { return keep[site]; }};
  require(cells.size() > 0, "--mask and --within leave no cell of the grid");
  return cells;
}

/// Averaging needs cells of one size, so a grid in degrees is laid flat at its middle latitude.
class Plane {
 public:
  Plane(const Grid<2>& grid, bool geographic) : grid_{grid}, middle_{(grid[0] + grid[grid.size() - 1]) / 2} {
    if (!geographic) return;
    scale_ = degree_size(middle_.y());
    for (const Index corner : {Index{0}, grid.size() - 1}) {
      distortion_ = std::max(distortion_, std::abs(degree_size(grid[corner].y()).x() / scale_.x() - 1));
    }
  }

  /// The largest relative error in a distance from east to west.
  [[nodiscard]] double distortion() const { return distortion_; }

  [[nodiscard]] Grid<2> grid() const {
    const Point<2> spacing = grid_.spacing().cwiseProduct(scale_),
                   origin = grid_.origin().cwiseProduct(scale_);
    return Grid<2>{
        {.shape = grid_.shape(), .spacing = {spacing.x(), spacing.y()}, .origin = {origin.x(), origin.y()}}};
  }

  [[nodiscard]] Points<2> operator()(const SiteList& sites) const {
    if (const auto* flat = std::get_if<Points<2>>(&sites)) return *flat;
    Points<2> points;
    for (const GeoPoint& place : std::get<GeoPoints>(sites)) {
      const double east = middle_.x() + std::remainder(place.longitude() - middle_.x(), 360.0);
      points.emplace_back(east * scale_.x(), place.latitude() * scale_.y());
    }
    return points;
  }

 private:
  Grid<2> grid_;
  Point<2> middle_, scale_{1, 1};
  double distortion_ = 0;
};

}  // namespace seisfield::app::maps
