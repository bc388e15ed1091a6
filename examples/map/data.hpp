// The tables and the grid of seisfield-map.
#pragma once

#include <optional>
#include <string>

#include <seisfield/core/masked_grid.hpp>
#include <seisfield/fields/gaussian_scale.hpp>
#include <seisfield/io/projection.hpp>

#include "map/flags.hpp"

namespace seisfield::app::map_program {

/// Sites are x and y in metres, or longitude and latitude.
struct Data {
  std::string quantity{};
  Projection unit{};  ///< Of the user's coordinates, and so of the grid.
  bool is_vs30 = false;
  GaussianScale scale{};
  Eigen::VectorXd values{};
  Observations<Point<2>> primary{}, secondary{};  ///< On the scale.
  std::optional<std::string> vague_errors{};      ///< Their heading, if it does not say what kind they are.
  double markov_bayes = 0;
  std::optional<Points<2>> targets{};

  [[nodiscard]] bool geographic() const { return unit.units == RasterUnits::degrees; }

  /// For an axis.
  [[nodiscard]] std::string label() const { return is_vs30 && quantity == "Vs30" ? "Vs30 (m/s)" : quantity; }

  /// Positions in space. Between places on the globe, their distances are chords.
  [[nodiscard]] Points<3> in_space(const Points<2>& sites) const;

  /// The centres of cells, as sites.
  [[nodiscard]] Points<2> centres_of(const MaskedGrid<2>& cells) const;
};

Data read_data(Program& program, const Settings& settings);

/// The cells that --bounds, --mask and --within leave, in the data's unit.
MaskedGrid<2> cells_to_map(Program& program, const Settings& settings, const Data& data);

}  // namespace seisfield::app::map_program
