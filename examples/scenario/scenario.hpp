// What seisfield-scenario reads, and what it reports.
#pragma once

#include <optional>

#include <seisfield/core/grid.hpp>
#include <seisfield/core/observations.hpp>
#include <seisfield/motion/ground_motion_model.hpp>

#include "common/record_flags.hpp"

namespace seisfield::app::scenario_program {

struct Settings {
  std::optional<Path> points;
  double magnitude = 6.5;
  double distance_km = 20;
  MotionFlag motion;
};

/// Places are in m from the south-west corner of the data.
struct Scenario {
  Observations<Point<2>> ln_vs30;
  Grid<2> grid;
  Earthquake earthquake;
  Point<2> epicentre;
  Record record;  ///< Only its shape counts.
};

/// A realization in each column. Accelerations are in m/s^2.
struct Results {
  Results(const Grid<2>& grid, Index at, Eigen::VectorXd seconds, Index count);

  Index site;
  Eigen::VectorXd periods;
  Eigen::MatrixXd vs30, pga;      ///< At each cell.
  Eigen::MatrixXd rock, surface;  ///< At each period, at the site.
};

void add_flags(Program& program, Settings& settings);
Scenario read_scenario(Program& program, const Settings& settings);
void publish(Program& program, const Scenario& scenario, const Results& results);

}  // namespace seisfield::app::scenario_program
