// From the files and flags of seisfield-shaking to sites, predictions and recordings. Intensities are in g.
#pragma once

#include <optional>
#include <vector>

#include <seisfield/io/intensity_table.hpp>
#include <seisfield/motion/ground_motion_model.hpp>

#include "common/periods.hpp"
#include "shaking/flags.hpp"
#include "shaking/sites.hpp"

namespace seisfield::app::shaking_program {

/// Says which of the columns that were read name no unit.
void note_units(Program& program, const Options& options, const IntensityTable& rows);

class Input {
 public:
  Input(Program& program, const Options& options);

  [[nodiscard]] bool has_medians() const { return has_own_medians_ || options_.magnitude; }

  /// The places of a table's rows, in the kind of coordinates that the sites have.
  [[nodiscard]] Locations locate(const Table& table) const;

  /// What a scenario's model needs to know of each row; nothing without a scenario.
  [[nodiscard]] std::vector<SiteConditions> conditions(const IntensityTable& rows) const;

  /// Without medians, the intensity is just exp of the standardized residual.
  [[nodiscard]] Predictions predictions(const IntensityTable& rows,
                                        const std::vector<SiteConditions>& conditions,
                                        const std::vector<double>& periods) const;

  std::optional<Vs30Lookup> map;
  IntensityTable sites;
  Locations locations;
  Predictions at_sites;
  Eigen::VectorXd weights;  ///< Empty if the sites have none.

 private:
  void place_epicentre();
  void warn_of_regional_defaults() const;
  void check_sizes(const IntensityTable& rows, Predictions& predictions) const;

  Program& program_;
  const Options& options_;
  bool has_own_medians_ = false;
  Point<2> epicentre_ = Point<2>::Zero();  // in degrees or m
};

}  // namespace seisfield::app::shaking_program
