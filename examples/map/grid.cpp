#include <algorithm>
#include <cmath>

#include <seisfield/core/memory.hpp>
#include <seisfield/core/nearest.hpp>
#include <seisfield/io/esri_ascii.hpp>

#include "map/data.hpp"
#include "support/input.hpp"

namespace seisfield::app::map_program {
namespace {

MapBounds given_bounds(Program& program, const std::vector<double>& numbers, const Data& data,
                       const Points<2>& sites) {
  require(numbers.size() == 4, "--bounds has ", numbers.size(),
          " numbers; it needs west, south, east, north");
  MapBounds box{numbers[0], numbers[1], numbers[2], numbers[3]};
  if (data.geographic() && box.east < box.west) box.east += 360;  // across the date line
  require(box.west < box.east && box.south < box.north, "--bounds needs west < east and south < north");
  require(!data.geographic() || (box.south >= -90 && box.north <= 90),
          "--bounds needs degrees, as the data have: west, south, east, north");
  const auto is_inside = [&](const Point<2>& site) {
    const double turns = data.geographic() ? std::floor((site.x() - box.west) / 360) : 0;
    return box.contains({site.x() - 360 * turns, site.y()});
  };
  if (std::none_of(sites.begin(), sites.end(), is_inside)) {
    const MapBounds all = bounds_of(sites);
    program.warn("--bounds holds no datum. It is in ", data.unit.unit_name(), ", and the data lie within ",
                 message(all.west, ",", all.south, ",", all.east, ",", all.north), ".");
  }
  return box;
}

Grid<2> grid_for(Program& program, const Settings& settings, const Data& data) {
  const Places places{data.primary.sites(), data.unit};
  const Points<2> sites = make_points(places.x, places.y);
  const MapBounds box =
      settings.bounds.empty() ? bounds_of(sites) : given_bounds(program, settings.bounds, data, sites);
  require(settings.cell || box.longer_side() > 0,
          "the data are at one place, so give --cell, --bounds or --targets");
  constexpr double most_cells = 230;  // along the longer side: fine enough to look at, and drawn in seconds
  const double metres = data.geographic() ? degree_size(0).y() : data.unit.metres_per_unit;
  const double rounded_in = data.geographic() ? metres : 1;  // a cell in degrees is round in metres
  const double cell = settings.cell
                          ? *settings.cell / metres
                          : round_cell_size(rounded_in * box.longer_side(), most_cells) / rounded_in;
  const double across = std::ceil((box.east - box.west) / cell),
               up = std::ceil((box.north - box.south) / cell);
  const double bytes_per_cell = 800 + 150 * std::pow(static_cast<double>(settings.refine.value_or(1)), 2);
  require_memory(text("a grid of ", across, " x ", up, " cells"), (across + 1) * (up + 1) * bytes_per_cell,
                 "use a larger --cell");
  return grid_over(box, cell, settings.bounds.empty() ? CellBorders::at_multiples : CellBorders::from_corner);
}

}  // namespace

Points<2> Data::centres_of(const MaskedGrid<2>& cells) const {
  Points<2> centres = to_points(cells);
  for (Point<2>& centre : centres) centre *= unit.metres_per_unit;
  return centres;
}

MaskedGrid<2> cells_to_map(Program& program, const Settings& settings, const Data& data) {
  const Grid<2> grid = grid_for(program, settings, data);
  const Points<2> centres = data.centres_of({grid, [](Index /*cell*/) { return true; }});
  Eigen::VectorXd mask = Eigen::VectorXd::Ones(grid.size()), distance = Eigen::VectorXd::Zero(grid.size());
  if (settings.mask) {
    const Raster raster = read_esri_ascii_in_own_unit(*settings.mask, data.unit);
    require(raster.units() == data.unit.units, settings.mask->string(), ": it is in ",
            Projection{raster.units(), raster.metres_per_unit()}.unit_name(), ", and the data are in ",
            data.unit.unit_name());
    mask = data.geographic() ? raster.at_each(from_degrees(centres)) : raster.at_each(centres);
  }
  if (settings.within)
    distance = nearest_sites(data.in_space(centres), data.in_space(data.primary.sites())).distance;
  MaskedGrid<2> cells{
      grid, [&](Index i) { return std::abs(mask[i]) > 0 && distance[i] <= settings.within.value_or(0); }};
  require(cells.size() > 0, "--mask and --within leave no cell of the grid");
  return cells;
}

}  // namespace seisfield::app::map_program
