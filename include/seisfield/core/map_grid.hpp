// Grids for maps, in a unit of length or in degrees, and the ways between degrees and metres.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include <seisfield/core/globe.hpp>
#include <seisfield/core/grid.hpp>

namespace seisfield {

/// The metres in a degree of longitude and in one of latitude, at this latitude.
inline Point<2> degree_size(double latitude) {
  constexpr double radians = std::numbers::pi / 180;
  return {earth_radius * radians * std::cos(latitude * radians), earth_radius * radians};
}

/// Longitude and latitude as x and y. Longitudes lie within 180 degrees of the places' middle, so that the
/// date line splits nothing.
inline Points<2> to_degrees(const GeoPoints& places) {
  Point<3> sum = Point<3>::Zero();
  for (const GeoPoint& place : places) sum += cartesian(place);
  const double middle = std::atan2(sum.y(), sum.x()) * 180 / std::numbers::pi;
  Points<2> degrees;
  degrees.reserve(places.size());
  for (const GeoPoint& place : places)
    degrees.emplace_back(middle + std::remainder(place.longitude() - middle, 360.0), place.latitude());
  return degrees;
}

/// The places on the globe of sites whose x and y are degrees, such as the cells of a Grid or a MaskedGrid.
template <Sites S>
GeoPoints from_degrees(const S& degrees) {
  static_assert(dimension_of<PointOf<S>> == 2, "degrees are sites of two coordinates: longitude, latitude");
  GeoPoints places;
  places.reserve(degrees.size());
  for (Index i = 0; i < std::ssize(degrees); ++i)
    places.emplace_back(LonLat{std::remainder(degrees[i].x(), 360.0), degrees[i].y()});
  return places;
}

/// A box on a map, in the map's own coordinates.
struct MapBounds {
  double west = 0, south = 0, east = 0, north = 0;

  [[nodiscard]] double longer_side() const { return std::max(east - west, north - south); }

  [[nodiscard]] bool contains(const Point<2>& point) const {
    return point.x() >= west && point.x() <= east && point.y() >= south && point.y() <= north;
  }
};

/// The least box that holds these points.
inline MapBounds bounds_of(const Points<2>& points) {
  detail::require(!points.empty(), "there are no points to bound");
  MapBounds box{points[0].x(), points[0].y(), points[0].x(), points[0].y()};
  for (const Point<2>& point : points) {
    box = {std::min(box.west, point.x()), std::min(box.south, point.y()), std::max(box.east, point.x()),
           std::max(box.north, point.y())};
  }
  return box;
}

/// The least box that holds the centres of a grid's cells.
inline MapBounds bounds_of(const Grid<2>& grid) {
  return bounds_of(Points<2>{grid[0], grid[grid.size() - 1]});
}

/// The least of 1, 2 or 5 times a power of ten that cuts a side into at most so many cells.
inline double round_cell_size(double side, double most_cells) {
  const double size = detail::require_positive("the side of the map", side) /
                      detail::require_positive("the number of cells", most_cells);
  const double power = std::pow(10, std::floor(std::log10(size)));
  for (const double step : {1.0, 2.0, 5.0}) {
    if (step * power >= size) return step * power;
  }
  return 10 * power;
}

/// Where the borders of a map's cells lie.
enum class CellBorders {
  at_multiples,  ///< Of the cell size, so that the maps of different data line up.
  from_corner    ///< From the south-west corner of the bounds.
};

/// Square cells that cover the bounds. `cell` is in their unit, which may be degrees.
inline Grid<2> grid_over(const MapBounds& bounds, double cell,
                         CellBorders borders = CellBorders::at_multiples) {
  detail::require_positive("the cell size", cell);
  constexpr double rounding = 1e-12;   // a side of a whole number of cells gets no further one
  constexpr double most_cells = 1e18;  // along a side: what an Index holds
  const std::array low{bounds.west, bounds.south}, high{bounds.east, bounds.north};
  const bool from_corner = borders == CellBorders::from_corner;
  Grid<2>::Layout layout{.spacing = {cell, cell}};
  for (int axis = 0; axis < 2; ++axis) {
    detail::require(low[axis] <= high[axis], "the bounds need west <= east and south <= north");
    const double corner = from_corner ? low[axis] : cell * std::floor(low[axis] / cell);
    const double steps = (high[axis] - corner) / cell;
    const double count = from_corner ? std::ceil(steps * (1 - rounding)) : std::floor(steps) + 1;
    detail::require(count < most_cells, "the grid would be ", count, " cells across; the cell is too small");
    layout.shape[axis] = std::max<Index>(static_cast<Index>(count), 1);
    layout.origin[axis] = corner + cell / 2;
  }
  return Grid<2>{layout};
}

/// The same cells in another unit: `scaled(grid_in_feet, 0.3048)` is in metres.
inline Grid<2> scaled(const Grid<2>& grid, double factor) {
  return Grid<2>{{.shape = grid.shape(),
                  .spacing = {grid.spacing().x() * factor, grid.spacing().y() * factor},
                  .origin = {grid.origin().x() * factor, grid.origin().y() * factor}}};
}

/// Degrees laid flat, for what needs cells of one size: metres east and north of a box's south-west corner,
/// true at its middle latitude. `LocalPlane{bounds_of(to_degrees(places))}(places)`
class LocalPlane {
 public:
  explicit LocalPlane(const MapBounds& degrees)
      : box_{degrees},
        scale_{degree_size(detail::require_within("latitude", (box_.south + box_.north) / 2, -90, 90))} {}

  /// The largest relative error within the box, of a distance from east to west.
  [[nodiscard]] double distortion() const {
    const auto at = [&](double latitude) { return std::abs(degree_size(latitude).x() / scale_.x() - 1); };
    return std::max({at(box_.south), at(box_.north), at(std::clamp(0.0, box_.south, box_.north))});
  }

  [[nodiscard]] Point<2> operator()(const GeoPoint& place) const {
    const double turns = std::round((place.longitude() - (box_.west + box_.east) / 2) / 360);
    return flat({place.longitude() - 360 * turns, place.latitude()});
  }

  [[nodiscard]] Points<2> operator()(const GeoPoints& places) const {
    Points<2> points;
    points.reserve(places.size());
    for (const GeoPoint& place : places) points.push_back((*this)(place));
    return points;
  }

  /// The same cells as a grid in degrees has, in metres.
  [[nodiscard]] Grid<2> operator()(const Grid<2>& degrees) const {
    const Point<2> origin = flat(degrees.origin());
    return Grid<2>{{.shape = degrees.shape(),
                    .spacing = {degrees.spacing().x() * scale_.x(), degrees.spacing().y() * scale_.y()},
                    .origin = {origin.x(), origin.y()}}};
  }

 private:
  [[nodiscard]] Point<2> flat(const Point<2>& degrees) const {
    return {(degrees.x() - box_.west) * scale_.x(), (degrees.y() - box_.south) * scale_.y()};
  }

  MapBounds box_;
  Point<2> scale_;
};

}  // namespace seisfield
