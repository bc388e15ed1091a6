#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include <seisfield/core/globe.hpp>
#include <seisfield/core/grid.hpp>
#include <seisfield/core/masked_grid.hpp>

namespace seisfield {

/// What the two coordinates of a raster are.
enum class RasterUnits {
  metres,  ///< x and y
  degrees  ///< Longitude and latitude
};

/// A map: one value for each cell of a grid whose axes run east and north, and NaN where there is none.
class Raster {
 public:
  /// A grid in another unit of length gives its size: 0.3048 for feet. Points are in metres all the same.
  Raster(Grid<2> grid, Eigen::VectorXd values, RasterUnits units = RasterUnits::metres,
         double metres_per_unit = 1)
      : grid_{std::move(grid)},
        values_{std::move(values)},
        units_{units},
        metres_per_unit_{detail::require_positive("metres_per_unit", metres_per_unit)} {
    detail::require_size("the raster's values", values_.size(), grid_.size());
    detail::require(units == RasterUnits::metres || metres_per_unit == 1,
                    "a raster in degrees has no unit of length");
  }

  [[nodiscard]] const Grid<2>& grid() const& { return grid_; }
  [[nodiscard]] Grid<2> grid() const&& { return grid_; }
  [[nodiscard]] const Eigen::VectorXd& values() const& { return values_; }
  [[nodiscard]] Eigen::VectorXd values() const&& { return values_; }
  [[nodiscard]] RasterUnits units() const { return units_; }
  [[nodiscard]] double metres_per_unit() const { return metres_per_unit_; }

  /// The value of the cell that holds a point, or NaN outside the raster.
  [[nodiscard]] double at(const Point<2>& point) const {
    detail::require(units_ == RasterUnits::metres, "the raster is in degrees, and the point in metres");
    return value_at(point / metres_per_unit_);
  }

  [[nodiscard]] double at(const GeoPoint& place) const {
    detail::require(units_ == RasterUnits::degrees, "the raster is in metres, and the point in degrees");
    const double middle = (grid_[0].x() + grid_[grid_.size() - 1].x()) / 2;
    const double turns = std::round((place.longitude() - middle) / 360);
    return value_at({place.longitude() - 360 * turns, place.latitude()});
  }

  /// at() of each site.
  template <Sites S>
  [[nodiscard]] Eigen::VectorXd at_each(const S& sites) const {
    Eigen::VectorXd result(sites.size());
    for (Index i = 0; i < result.size(); ++i) result[i] = at(sites[i]);
    return result;
  }

  /// The cells that have a value, in the grid's own coordinates; from_degrees() puts them on the globe.
  [[nodiscard]] MaskedGrid<2> filled_cells() const {
    return {grid_, [&](Index cell) { return !std::isnan(values_[cell]); }};
  }

  /// A raster like this one, with these values in its filled_cells().
  [[nodiscard]] Raster refilled(ConstVectorRef<> values) const {
    return {grid_, filled_cells().unmasked(values), units_, metres_per_unit_};
  }

 private:
  [[nodiscard]] double value_at(const Point<2>& point) const {
    const auto cell = grid_.cell_at(point);
    return cell ? values_[grid_.site(*cell)] : NAN;
  }

  Grid<2> grid_;
  Eigen::VectorXd values_;
  RasterUnits units_;
  double metres_per_unit_;
};

/// Whether a grid that does not state its unit could be in degrees: it fits on the globe, in cells of at
/// most 1.
inline bool could_be_degrees(const Grid<2>& grid) {
  const Point<2> first = grid[0], last = grid[grid.size() - 1];
  return std::max(-first.x(), last.x()) <= 360 && std::max(-first.y(), last.y()) <= 90 &&
         std::max(grid.spacing().x(), grid.spacing().y()) <= 1;
}

}  // namespace seisfield
