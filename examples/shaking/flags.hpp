// The flags of seisfield-shaking, and the correlation model that they name.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <seisfield/motion/cauzzi.hpp>
#include <seisfield/motion/joint_correlation.hpp>
#include <seisfield/motion/spatial_correlation.hpp>

#include "support/program.hpp"

namespace seisfield::app::shaking_program {

struct Options {
  std::optional<Path> sites, observed;
  std::vector<double> periods{0};
  std::string correlation = "vrancea";
  HorizontalComponent component = HorizontalComponent::geometric_mean;
  std::optional<double> alpha;
  double beta = 0.5;
  std::string discretizer;
  Index neighbours;

  std::string model = "vacareanu";
  std::optional<double> magnitude, depth_km, vs30;
  std::vector<double> epicentre;
  Faulting faulting = Faulting::unspecified;
  Cauzzi2015::SiteTerm site_term = Cauzzi2015::SiteTerm::vs30;
  std::optional<Path> vs30_map;

  std::optional<double> median_g, tau, phi;
  std::optional<double> unit;
  std::vector<double> levels_g;

  Options(Program& program, Index default_neighbours);

  /// After parsing: falls back to the built-in case, and refuses a flag that would have no effect.
  void settle(Program& program);

  [[nodiscard]] bool takes_cholesky(const Program& program, Index places) const;

  /// The level to exceed at period number p. By default it is 1.5 times the middle median, to two digits.
  [[nodiscard]] double level_g(Index p, double middle_median) const;
  [[nodiscard]] JointCorrelation joint_correlation(const std::vector<double>& at) const;
};

}  // namespace seisfield::app::shaking_program
