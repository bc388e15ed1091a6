// The flags and data of seisfield-scenario.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <variant>

#include <seisfield/core/grid.hpp>
#include <seisfield/core/observations.hpp>
#include <seisfield/motion/ground_motion_model.hpp>

#include "common/record_flags.hpp"
#include "common/soil_site.hpp"

namespace seisfield::app {

/// Places are in m from the south-west corner of the data.
struct Scenario {
  Observations<Point<2>> ln_vs30;
  Grid<2> grid;
  Earthquake earthquake;
  Point<2> epicentre;
  Record record;  ///< Only its shape counts.
};

class ScenarioFlags {
 public:
  explicit ScenarioFlags(Program& program) {
    program.option("--points", points_, "FILE", "Vs30 measurements, over at most 300 km");
    program.option("--magnitude", magnitude_, "MW", "Of a strike-slip earthquake, 10 km deep").within(1, 10);
    program.option("--distance-km", distance_km_, "KM", "From the map's centre west to the epicentre")
        .within(0, 1000);
    motion_.add_to(program, "A record on rock, which is scaled to each realization's PGA");
  }

  [[nodiscard]] Scenario read(Program& program) const {
    program.only_with({"--where", "--value"}, points_.has_value(), "--points");
    if (program.given("--scale"))
      program.note("The record is scaled to each PGA, so the size of --scale has no effect.");
    if (!points_) program.synthetic("60 measurements of Vs30 across a river valley");
    if (!motion_.given()) program.note("The record on rock is synthetic.");
    const Record record = motion_.given() ? motion_.read(program) : synthetic_rock_motion();
    require(!is_dead(record), "the record does not move, so it cannot be scaled to a PGA");
    const Observations<Point<2>> data = points_ ? measurements(program) : valley();

    Point<2> size{0, 0};
    for (const Point<2>& site : data.sites()) size = size.cwiseMax(site);
    require(size.maxCoeff() > 0 && size.maxCoeff() <= 300e3, "the points span ", size.maxCoeff() / 1e3,
            " km; one scenario needs more than 0 and at most 300");
    const double cell = size.maxCoeff() / 60;
    const auto cells = [&](double length) { return static_cast<Index>(std::round(length / cell)) + 1; };
    return {data,
            Grid<2>{{.shape = {cells(size.x()), cells(size.y())}, .spacing = {cell, cell}}},
            {.magnitude = magnitude_, .depth = 10e3, .faulting = Faulting::strike_slip},
            {size.x() / 2 - 1e3 * distance_km_, size.y() / 2},
            record};
  }

 private:
  static Observations<Point<2>> valley() {
    const RandomStream stream{Seed{30}, 0};
    Points<2> sites;
    Eigen::VectorXd values = 0.04 * stream.normals(60);
    for (std::uint64_t i = 0; i < 60; ++i) {
      const Point<2>& site =
          sites.emplace_back(16e3 * stream.uniform(2 * i), 14e3 * stream.uniform(2 * i + 1));
      const double from_river = site.y() - 7e3 - 2.5e3 * std::sin(site.x() / 3e3);
      values[static_cast<Index>(i)] += std::log(520 - 310 * std::exp(-std::pow(from_river / 4e3, 2)));
    }
    return {sites, values};
  }

  /// Degrees are laid flat at the middle latitude.
  [[nodiscard]] Observations<Point<2>> measurements(Program& program) const {
    const Table all = read_main_table(program, points_.value());
    const Column column = data_column(program, all, columns::vs30);
    const Table table = located_rows(program, all, {column});
    Eigen::VectorXd values = table.numbers({column.names, Quantity::velocity});
    for (Index row = 0; row < values.size(); ++row) {
      if (values[row] < 10 || values[row] > 5000)
        throw table.error(row, text("Vs30 is ", values[row], " m/s; it must lie in [10, 5000]"));
      values[row] = std::log(values[row]);
    }
    const Places places = std::visit([](const auto& sites) { return Places{sites}; }, read_sites(table));
    const double west = *std::min_element(places.x.begin(), places.x.end());
    const auto [south, north] = std::minmax_element(places.y.begin(), places.y.end());
    const Point<2> unit = places.geographic ? degree_size((*south + *north) / 2) : Point<2>{1, 1};
    Points<2> sites;
    for (std::size_t i = 0; i < places.x.size(); ++i) {
      sites.emplace_back((places.x[i] - west) * unit.x(), (places.y[i] - *south) * unit.y());
    }
    return {sites, values};
  }

  std::optional<Path> points_;
  double magnitude_ = 6.5;
  double distance_km_ = 20;
  MotionFlag motion_;
};

}  // namespace seisfield::app
