// The flags and the sites of seisfield-uncertainty.
#pragma once

#include <string>
#include <vector>

#include <seisfield/response/three_layer_site.hpp>

#include "common/record_flags.hpp"
#include "common/soil_site.hpp"

namespace seisfield::app::uncertainty_program {

struct Settings {
  SoilFlags soil;
  MotionFlag motion;
  std::vector<double> levels;
  ThreeLayerOptions site;
  Index validation = 20;
};

struct Site {
  std::string name;
  ThreeLayerSite model;
};

struct Study {
  std::vector<Site> sites{};
  std::vector<double> levels{};    ///< g, ascending.
  std::vector<double> compared{};  ///< Monte Carlo is costly, so it runs at three of them at most.

  [[nodiscard]] const Site& middle_site() const { return sites[sites.size() / 2]; }
};

void add_flags(Program& program, Settings& settings);
Study read_study(Program& program, Settings settings);

}  // namespace seisfield::app::uncertainty_program
