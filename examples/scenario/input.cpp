#include <cmath>

#include <seisfield/io/point_values.hpp>

#include "common/point_data.hpp"
#include "common/soil_site.hpp"
#include "scenario/scenario.hpp"

namespace seisfield::app::scenario_program {
namespace {

Observations<Point<2>> valley() {
  const RandomStream stream{Seed{30}, 0};
  Points<2> sites;
  Eigen::VectorXd values = 0.04 * stream.normals(60);
  for (std::uint64_t i = 0; i < 60; ++i) {
    const Point<2>& site = sites.emplace_back(16e3 * stream.uniform(2 * i), 14e3 * stream.uniform(2 * i + 1));
    const double from_river = site.y() - 7e3 - 2.5e3 * std::sin(site.x() / 3e3);
    values[static_cast<Index>(i)] += std::log(520 - 310 * std::exp(-std::pow(from_river / 4e3, 2)));
  }
  return {sites, values};
}

Points<2> from_corner(const Table& table) {
  if (has_geo_points(table)) {
    const GeoPoints places = read_geo_points(table);
    return LocalPlane{bounds_of(to_degrees(places))}(places);
  }
  Points<2> sites = read_plane_points(table);
  const MapBounds box = bounds_of(sites);
  for (Point<2>& site : sites) site -= Point<2>{box.west, box.south};
  return sites;
}

Observations<Point<2>> measurements(Program& program, const Path& file) {
  const Table all = read_main_table(program, file);
  const Column column{data_column(program, all, columns::vs30).names, Quantity::velocity};
  const Table table = located_rows(program, all, {column});
  const Eigen::VectorXd vs30 = table.numbers(column);
  for (Index row = 0; row < vs30.size(); ++row) {
    if (vs30[row] < 10 || vs30[row] > 5000)
      throw table.error(row, text("Vs30 is ", vs30[row], " m/s; it must lie in [10, 5000]"));
  }
  require_one_level(table, column);
  return with_errors(program, table, column, from_corner(table),
                     {.scale = GaussianScale::logarithm(), .quantity = "Vs30", .may_be_lognormal = true},
                     find_error_column(table, column));
}

}  // namespace

void add_flags(Program& program, Settings& settings) {
  program.option("--points", settings.points, "FILE", "Vs30 measurements, over at most 300 km");
  program.option("--magnitude", settings.magnitude, "MW", "Of a strike-slip earthquake, 10 km deep")
      .within(1, 10);
  program.option("--distance-km", settings.distance_km, "KM", "From the map's centre west to the epicentre")
      .within(0, 1000);
  settings.motion.add_to(program, "A record on rock, which is scaled to each realization's PGA");
}

Scenario read_scenario(Program& program, const Settings& settings) {
  program.only_with({"--where", "--value"}, settings.points.has_value(), "--points");
  if (program.given("--scale"))
    program.note("The record is scaled to each PGA, so the size of --scale has no effect.");
  if (!settings.points) program.synthetic("60 measurements of Vs30 across a river valley");
  if (!settings.motion.given()) program.note("The record on rock is synthetic.");
  const Record record = settings.motion.given() ? settings.motion.read(program) : synthetic_rock_motion();
  require(!is_dead(record), "the record does not move, so it cannot be scaled to a PGA");
  const Observations<Point<2>> data = settings.points ? measurements(program, *settings.points) : valley();

  const MapBounds box = bounds_of(data.sites());
  const double side = std::max(box.east, box.north), cell = side / 60;
  require(side > 0 && side <= 300e3, "the points span ", side / 1e3,
          " km; one scenario needs more than 0 and at most 300");
  const auto cells = [&](double length) { return static_cast<Index>(std::round(length / cell)) + 1; };
  return {data,
          Grid<2>{{.shape = {cells(box.east), cells(box.north)}, .spacing = {cell, cell}}},
          {.magnitude = settings.magnitude, .depth = 10e3, .faulting = Faulting::strike_slip},
          {box.east / 2 - 1e3 * settings.distance_km, box.north / 2},
          record};
}

}  // namespace seisfield::app::scenario_program
