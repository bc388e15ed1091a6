#include "variogram/flags.hpp"

namespace seisfield::app::variogram_program {

About about() {
  return {
      .name = "seisfield-variogram",
      .title = "Variogram",
      .summary =
          "The variogram of values at scattered sites, with kernels fitted to it by weighted least "
          "squares and to the data by maximum likelihood.",
      .example =
          "seisfield-variogram --points sites.csv --value vs30 --transform log --bin 1000 --max-lag 30000",
      .seed = true,
      .where = true,
      .value = "The column of values; vs30 if absent"};
}

void add_flags(Program& program, Settings& settings) {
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

}  // namespace seisfield::app::variogram_program
