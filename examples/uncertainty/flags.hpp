// The flags and the sites of seisfield-uncertainty.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <seisfield/reliability/random_inputs.hpp>
#include <seisfield/soil/three_layers.hpp>

#include "common/record_flags.hpp"
#include "common/soil_site.hpp"

namespace seisfield::app::uncertainty {

struct Settings {
  SoilFlags soil;
  MotionFlag motion;
  std::vector<double> levels;
  std::optional<double> cov;
  double rho = 0;
  Index validation = 20;
};

inline void add_flags(Program& program, Settings& settings) {
  settings.motion.add_to(program, "The motion of the rock, which is scaled to each level");
  program.option("--levels", settings.levels, "LIST", "Input PGAs in g, at least two")
      .within(1e-6, 10)
      .shown_default("0.1,0.3,0.5; for one --profile, nine from 0.1 to 0.5");
  program.option("--cov", settings.cov, "RATIO", "The coefficient of variation of each layer's Vs")
      .within(1e-3, 0.95)
      .shown_default("by Moss (2008)");
  program.option("--rho", settings.rho, "RHO", "The correlation of Vs between adjacent layers")
      .within(-0.99, 0.99);
  program.option("--validation", settings.validation, "N", "Fresh cases for each site").within(1, 1e6);
  settings.soil.add_to(program);
}

struct Site {
  std::string name;
  SoilSite soil;
  Profile reduced;  ///< To three layers.
  RandomInputs velocities;
};

struct Study {
  std::vector<Site> sites;
  Record motion;
  std::vector<double> levels;  ///< g, ascending.
  NonlinearOptions column;

  [[nodiscard]] Record motion_at(double level) const {
    return motion.scaled(level * standard_gravity / motion.peak());
  }
  [[nodiscard]] const Site& middle_site() const { return sites[sites.size() / 2]; }

  /// Monte Carlo is costly, so it runs at three levels at most.
  [[nodiscard]] std::vector<double> compared_levels() const {
    return levels.size() <= 3 ? levels
                              : std::vector{levels.front(), levels[levels.size() / 2], levels.back()};
  }
};

inline Site reduced_site(std::string name, SoilSite soil, const Settings& settings) {
  Profile reduced = three_layers(soil.profile());
  std::vector<RandomInput> inputs;
  Eigen::MatrixXd correlation(3, 3);
  for (Index i = 0; i < 3; ++i) {
    const double vs = reduced.layers()[i].vs, cov = settings.cov.value_or(moss_cov(vs));
    require(cov < 1, "layer ", i + 1, " of three has a Vs of ", number(vs),
            " m/s, where Moss's coefficient of variation passes 1; give --cov");
    inputs.push_back({text("vs", i + 1), vs, cov * vs, InputDistribution::lognormal});
    for (Index j = 0; j < 3; ++j) correlation(i, j) = std::pow(settings.rho, std::abs(i - j));
  }
  return {std::move(name), std::move(soil), std::move(reduced), RandomInputs{inputs, correlation}};
}

inline Study read_study(Program& program, const Settings& settings) {
  const bool own = settings.soil.profile.has_value();
  if (own && !settings.motion.given()) throw InvalidArgument{"--profile needs --motion"};
  if (!own && program.given("--where")) throw InvalidArgument{"--where needs --profile"};
  require(program.count() >= 2, "--count is ", program.count(), "; a deviation needs at least 2");
  if (!own) {
    program.synthetic(text("the class C, D and E columns of Liu (2018)",
                           settings.motion.given() ? "" : ", under a made-up motion"));
  }
  Study study{{},
              settings.motion.given() ? settings.motion.read(program) : synthetic_rock_motion(),
              settings.levels,
              settings.soil.column};
  require(study.motion.peak() > 1e-100, "the motion is all zeros, so it cannot be scaled to a PGA");
  if (program.given("--scale"))
    program.warn("The motion is scaled to each of --levels, whatever the size of --scale.");
  if (study.levels.empty()) {
    study.levels =
        own ? std::vector{0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5} : std::vector{0.1, 0.3, 0.5};
  }
  std::ranges::sort(study.levels);
  require(study.levels.size() >= 2 && std::ranges::adjacent_find(study.levels) == study.levels.end(),
          "--levels needs at least two values, all different");
  if (own) {
    study.sites.push_back(reduced_site("site", read_soil_site(program, settings.soil), settings));
  } else {  // Table 5.4
    study.sites.push_back(reduced_site("C", {thesis_column(424, 805, 1128), settings.soil}, settings));
    study.sites.push_back(reduced_site("D", {thesis_column(322, 446, 646), settings.soil}, settings));
    study.sites.push_back(reduced_site("E", {thesis_column(170, 287, 479), settings.soil}, settings));
  }
  prepare_materials(program, study.sites.front().soil, settings.soil);  // the built-in sites have none to fit
  return study;
}

/// Velocities from their distributions, and levels evenly likely in log across those of the design.
inline Eigen::MatrixXd fresh_cases(const Site& site, const Study& study, Seed seed, Index count) {
  Eigen::MatrixXd cases(4, count);
  cases.topRows(3) = site.velocities.realizations(seed, {.count = count});
  for (Index j = 0; j < count; ++j) {
    const double part = RandomStream{seed.derive(1), j}.uniform(0);
    cases(3, j) = study.levels.front() * std::pow(study.levels.back() / study.levels.front(), part);
  }
  return cases;
}

/// Factors on Vs, A, B and gamma_0, about as wide as the ranges of the thesis's Table 4.1 are for A and B,
/// and within what the material takes.
inline std::vector<Eigen::VectorXd> sensitivity_factors(const Site& site) {
  double low_a = 0.82, high_a = 1.09, low_b = 0.9, high_b = 1.15;
  for (const double depth : layer_edges(site.soil.profile())) {
    const DavidenkovShape shape = site.soil.shape(depth);
    constexpr double inward = 1 + 1e-12;
    low_a = std::max(low_a, 0.1 / shape.a * inward);
    high_a = std::min(high_a, 10 / shape.a / inward);
    low_b = std::max(low_b, 0.05 / shape.b * inward);
    high_b = std::min(high_b, 0.5 / shape.b / inward);
  }
  const auto between = [](double low, double high) -> Eigen::VectorXd {
    return Eigen::VectorXd::LinSpaced(7, std::log(low), std::log(high)).array().exp();
  };
  return {between(0.5, 2), between(low_a, high_a), between(low_b, high_b), between(1.0 / 3, 3)};
}

}  // namespace seisfield::app::uncertainty
