// The flags and the table of seisfield-variogram.
#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include <seisfield/estimation/covariance_model.hpp>
#include <seisfield/estimation/pair_selection.hpp>
#include <seisfield/estimation/power_law.hpp>
#include <seisfield/fields/cholesky.hpp>
#include <seisfield/fields/normal_score.hpp>
#include <seisfield/fields/random_field.hpp>

#include "support/input.hpp"

namespace seisfield::app::variogram {

struct Settings {
  std::optional<Path> points;
  std::string transform = "none", estimator = "matheron", likelihood = "auto";
  PairSelection pairs;
  std::vector<double> azimuths;
  PairDirection cone;
  VariogramFitOptions fit;
  PowerLawLags power_law;
};

struct Sample {
  std::variant<GeoPoints, Points<2>> sites;
  Eigen::VectorXd values;
  std::string quantity;
};

inline Sample synthetic_sample(Program& program) {
  program.synthetic(
      "400 sites in a field with an exponential kernel: nugget 0.01, partial sill 0.09, a = 2000 m");
  const RandomStream stream{program.seed().derive(1), 0};
  Points<2> sites;
  for (Index i = 0; i < 400; ++i)
    sites.emplace_back(30e3 * stream.uniform(2 * i), 30e3 * stream.uniform(2 * i + 1));
  const RandomField field{
      CovarianceModel{KernelForm::exponential, {.nugget = 0.01, .sill = 0.09, .length = 2000}}};
  return {sites, 5.9 + discretize(field, sites, Cholesky{}).realization(program.seed(), 0).array(),
          "ln Vs30"};
}

inline Sample read_sample(Program& program, const Settings& settings) {
  if (!settings.points) {
    if (program.given("--where") || program.given("--value"))
      throw InvalidArgument{"--where and --value need --points"};
    return synthetic_sample(program);
  }
  const Table all = read_main_table(program, *settings.points);
  const Column column = data_column(program, all, columns::vs30);
  const Table table = located_rows(program, all, {column});
  Sample sample{read_sites(table), table.numbers(column), data_name(table, column)};
  if (sample.quantity == "Vs30") sample.quantity += " (m/s)";
  if (settings.transform == "log") {
    for (Index row = 0; row < table.rows(); ++row) {
      if (sample.values[row] <= 0) throw table.error(row, "--transform log needs a value > 0");
      sample.values[row] = std::log(sample.values[row]);
    }
    sample.quantity = "ln " + sample.quantity;
  } else if (settings.transform == "normal-score") {
    sample.values = NormalScore{sample.values}.scores(sample.values);
    sample.quantity = "Normal score of " + sample.quantity;
  }
  return sample;
}

inline void add_flags(Program& program, Settings& settings) {
  FitParameters& held = settings.fit.parameters;
  program.option("--points", settings.points, "FILE",
                 "Sites: longitude and latitude (degrees) or x and y (m), and values");
  program
      .word("--transform", settings.transform, {"none", "log", "normal-score"}, "Applied to the values first")
      .needs("--points");
  program.option("--bin", settings.pairs.bin, "M", "The width of a bin")
      .positive()
      .shown_default("a fifteenth of --max-lag");
  program.option("--max-lag", settings.pairs.max_lag, "M", "The longest distance")
      .positive()
      .shown_default("a third of the sites' extent");
  program.word("--estimator", settings.estimator, {"matheron", "cressie", "moving-window"},
               "Classical, robust, or Li and Lake's");
  program
      .option("--azimuths", settings.azimuths, "LIST",
              "Directions for further variograms, degrees clockwise from north")
      .within(-360, 360);
  program.option("--tolerance", settings.cone.tolerance, "DEGREES", "How far a pair may turn from an azimuth")
      .within(0, 90)
      .needs("--azimuths");
  program.option("--bandwidth", settings.cone.bandwidth, "M", "How far a pair may stray sideways")
      .positive()
      .needs("--azimuths")
      .shown_default("no limit");
  program.choice("--weights", settings.fit.weights,
                 {{"pairs-over-lag2", LagWeights::pairs_over_lag_squared},
                  {"pairs", LagWeights::pairs},
                  {"equal", LagWeights::equal},
                  {"cressie", LagWeights::pairs_over_model_squared}},
                 "Of each lag in a least-squares fit");
  program.toggle("--within-bins", settings.fit.within_bins,
                 "Fit the model's mean over each bin's distances, not its value at their mean");
  program.option("--nugget", held.nugget, "X", "Holds the nugget").non_negative().shown_default("fitted");
  program.option("--sill", held.sill, "X", "Holds the partial sill").non_negative().shown_default("fitted");
  program.option("--length", held.length, "M", "Holds the correlation length a")
      .positive()
      .shown_default("fitted");
  program.option("--hurst", held.shape, "NU", "Holds the von Karman kernel's Hurst exponent")
      .within(0.001, 60)
      .shown_default("fitted");
  program.option("--power-law-lag", settings.power_law.max_lag, "M", "The longest lag of the power-law fit")
      .positive()
      .shown_default("all lags");
  program.word("--likelihood", settings.likelihood, {"auto", "yes", "no"},
               "Maximum-likelihood fits; auto makes them up to 10,000 sites");
}

}  // namespace seisfield::app::variogram
