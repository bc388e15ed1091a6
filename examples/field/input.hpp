// Where seisfield-field draws, and the readings that it fits.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include <seisfield/ground/depth_frame.hpp>
#include <seisfield/ground/soundings.hpp>
#include <seisfield/soil/marginal_rule.hpp>

#include "field/flags.hpp"

namespace seisfield::app::field_program {

struct Domain {
  std::optional<Mesh> mesh{};
  DepthFrame frame{};
  Points<3> shown{};   ///< Each target or centroid in the user's coordinates,
  Points<3> places{};  ///< and as (x, y, depth).

  std::vector<std::pair<std::string, Eigen::VectorXd>> columns{};  ///< Its coordinates, for targets.csv.
  std::array<bool, 3> has_axis{true, true, true};                  ///< Of `places`.
};

struct Readings {
  std::string name;
  Soundings<> soundings;
  std::vector<std::string> sounding_names;
};

/// From --mesh or --targets; a slope if there are no files, and nothing if there are only --points.
std::optional<Domain> read_domain(Program& program, const Settings& settings);

/// One for each of --value. Without a domain, a section through them becomes it.
std::vector<Readings> read_readings(Program& program, const Settings& settings,
                                    std::optional<Domain>& domain);

std::vector<MarginalRule> read_rules(Program& program, const Settings& settings);

/// The metric of --length and --azimuth.
Anisotropy<3> given_axes(const Settings& settings, const Domain& domain);

}  // namespace seisfield::app::field_program
