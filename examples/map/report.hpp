// What seisfield-map prints, writes and draws.
#pragma once

#include <functional>
#include <optional>

#include <seisfield/velocity/vs30_products.hpp>

#include "map/data.hpp"

namespace seisfield::app::map_program {

/// The values at each site, by simulation or by kriging.
struct Estimate {
  Eigen::VectorXd mean{};
  std::optional<Eigen::VectorXd> deviation{}, first_realization{};
  std::optional<Vs30Products> products{};
};

/// Where the values of an Estimate lie.
struct Layout {
  Grid<2> grid;
  std::function<Eigen::VectorXd(ConstVectorRef<>)> on_grid;
};

/// In a correlation.
inline constexpr double doubtful_error = 0.1;

void report_model(Program& program, const Data& data, const ModelChoice& choice, Index places);
void say_covariance_error(Program& program, double error);
void say_distortion(Program& program, double distortion);

/// Says that a Vs30 marginal was bent, if the `largest` value drawn shows it.
void report_ceiling(Program& program, const GaussianScale& marginal, double largest);

/// Of kriged standard scores, and of the values that they give.
void report_kriging(Program& program, const Data& data, const GaussianScale& marginal,
                    const KrigingEstimate& scores, const KrigingEstimate& values);

void report_targets(Program& program, const Data& data, const Estimate& estimate);
void report_grid(Program& program, const Settings& settings, const Data& data, const Layout& layout,
                 const Estimate& estimate);
void write_model(Program& program, const ModelChoice& choice);
void report_validation(Program& program, const Data& data, const CrossValidation& check);

}  // namespace seisfield::app::map_program
