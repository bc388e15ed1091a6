// What seisfield-profiles finds, and the functions that say, write and draw it.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include <seisfield/velocity/convergence.hpp>
#include <seisfield/velocity/ensemble_scores.hpp>

#include "profiles/flags.hpp"

namespace seisfield::app::profiles_program {

/// One method's scored realizations.
struct Method {
  std::string name;
  std::vector<Profile> profiles;
  EnsembleScores scores;
};

struct Results {
  LayeredModel model;  ///< The stationary one if that method is chosen, else the layered.
  LayeredSampler sampler;
  SoilColumns soils;
  std::vector<Profile> profiles{};  ///< Of the chosen method.
  Eigen::VectorXd realized_cov{};   ///< In each layer; NaN unless several profiles are drawn from the model.
  std::optional<Convergence> settled{};
  DispersionTarget target{};
  std::vector<Method> methods{};
  std::optional<EnsembleScores> own{};  ///< Of the log against itself, if methods are scored.
};

/// The middles of 400 equal parts of the log.
Eigen::VectorXd depths_to_draw(const Profile& log);

/// NaN stands for an absent value, which figures skip.
Eigen::ArrayXd with_gaps(const std::vector<std::optional<double>>& values);

std::string title_of(const std::string& method);

void describe(Program& program, const Settings& settings, const Layering& found);
void describe(Program& program, const ToroSampler& sampler);

/// Prints the results, and what they rest on.
void say_results(Program& program, const Settings& settings, const Results& results);

/// Tables go to their files and to the report, among the figures.
void write_realizations(Program& program, const Results& results);
void write_layers(Program& program, const Results& results);
void write_scores(Program& program, const Results& results);

/// Writes every table, and fills the report.
void publish(Program& program, const Settings& settings, const Results& results);

/// Sets up the 2D or 3D fields, which may be refused, and returns what writes them.
std::function<void()> field_writer(Program& program, const Settings& settings, const LayeredModel& model);

}  // namespace seisfield::app::profiles_program
