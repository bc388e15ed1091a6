// The flags of seisfield-map.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <seisfield/estimation/choose_model.hpp>
#include <seisfield/fields/kriging.hpp>
#include <seisfield/fields/sequential_gaussian.hpp>

#include "support/program.hpp"

namespace seisfield::app::maps {

struct Settings {
  std::optional<Path> points, targets, mask, secondary;
  std::optional<std::string> error;
  std::optional<double> cell, within, markov_bayes, threshold;
  std::vector<double> bounds;
  ModelChoiceOptions model;
  std::string marginal, krige;
  std::optional<Index> neighbours, refine;
  SimulationPath path = SimulationPath::max_min;
  double rock_pga_g = 0.1;
  bool keep_realizations = false;
};

inline void add_flags(Program& program, Settings& s) {
  program.option("--points", s.points, "FILE",
                 "The data: longitude, latitude or x, y, and a column of values");
  program.option("--error", s.error, "COLUMN",
                 "The deviation of each datum's error, on the transformed scale");
  program.option("--targets", s.targets, "FILE", "Places to estimate, in place of a grid");
  const auto of_grid = [](Flag& flag) -> Flag& { return flag.excludes("--targets"); };
  of_grid(program.option("--cell", s.cell, "M", "The cell size; in degrees, its height"))
      .positive()
      .shown_default("90 to 230 cells along the longer side");
  of_grid(program.option("--bounds", s.bounds, "LIST", "West, south, east, north"))
      .shown_default("around the data");
  of_grid(program.option("--mask", s.mask, "FILE",
                         "An ESRI ASCII raster; cells are left out where it is 0 or empty"));
  of_grid(program.option("--within", s.within, "M", "Leave out cells farther than this from any datum"))
      .positive();
  of_grid(
      program.option("--refine", s.refine, "N", "Make cells averages, and cut those around data into N x N"))
      .within(1, 64)
      .excludes("--mask")
      .excludes("--within")
      .excludes("--krige")
      .excludes("--path");

  program
      .word("--marginal", s.marginal, {"normal", "lognormal", "empirical"},
            "What is taken to be Gaussian: the values, their natural logarithms, or their normal scores. "
            "That is the transformed scale")
      .shown_default("lognormal for a column named vs30, else normal");
  program
      .choice("--kernel", s.model.form,
              {{"exponential", KernelForm::exponential},
               {"spherical", KernelForm::spherical},
               {"von-karman", KernelForm::von_karman}},
              "The covariance model")
      .shown_default("fitted");
  FitParameters& p = s.model.parameters;
  program.option("--length", p.length, "M", "Its correlation length a").positive().shown_default("fitted");
  program.option("--hurst", p.shape, "X", "Von Karman's Hurst exponent").positive().shown_default("fitted");
  program.option("--sill", p.sill, "X", "The partial sill, on the transformed scale")
      .non_negative()
      .shown_default("fitted");
  program.option("--nugget", p.nugget, "X", "The nugget, on the transformed scale")
      .non_negative()
      .shown_default("fitted");
  program.option("--mean", s.model.mean, "X", "The mean, on the transformed scale").shown_default("fitted");

  program.word("--krige", s.krige, {"simple", "ordinary"}, "Krige in place of simulating");
  program.option("--neighbours", s.neighbours, "N", "Data and earlier sites behind each estimate")
      .positive()
      .shown_default(
          text(SequentialGaussian{}.neighbours, "; kriging takes all of up to 2000 data, else 50"));
  program
      .choice("--path", s.path, {{"max-min", SimulationPath::max_min}, {"random", SimulationPath::random}},
              "The order of simulation. A random one is fresh for each realization, and far slower")
      .excludes("--krige");
  of_grid(program.toggle("--realizations", s.keep_realizations,
                         "Write every realization of a grid to realizations.npy"))
      .excludes("--krige");

  program.option("--secondary", s.secondary, "FILE",
                 "Secondary data: coordinates, and the same column of values or else `unit`, a geologic unit "
                 "of Wills et al.");
  program
      .option("--markov-bayes", s.markov_bayes, "B", "Their weight: 0 ignores them, and 1 makes them exact")
      .within(-1, 1)
      .needs("--secondary")
      .shown_default("calibrated");
  program.option("--threshold", s.threshold, "X", "The value at which B is calibrated")
      .needs("--secondary")
      .excludes("--markov-bayes")
      .shown_default("the data's median");
  of_grid(
      program.option("--rock-pga-g", s.rock_pga_g, "G", "The peak acceleration on rock, for amplification"))
      .positive();
}

inline void check(Program& program, const Settings& s) {
  program.only_with({"--where"}, s.points.has_value(), "--points");
  if (!s.krige.empty() && program.given("--count"))
    program.note("Kriging draws no realizations, so --count has no effect.");
  require(
      !s.model.parameters.shape || s.model.form.value_or(KernelForm::von_karman) == KernelForm::von_karman,
      "--hurst needs --kernel von-karman");
  require(s.model.parameters.sill != 0.0 || s.model.parameters.nugget != 0.0,
          "--sill and --nugget cannot both be 0");
}

/// For the map if it is kriged, and for leaving one out in any case.
inline KrigingOptions kriging_options(const Settings& s, Index data, double mean) {
  KrigingOptions options;
  if (s.krige != "ordinary") options.mean = mean;
  if (data > 2000) options.neighbours = 50;
  if (s.neighbours && !s.krige.empty()) options.neighbours = s.neighbours;
  return options;
}

}  // namespace seisfield::app::maps
