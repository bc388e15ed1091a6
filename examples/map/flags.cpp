#include "map/flags.hpp"

namespace seisfield::app::map_program {

About about() {
  return {.name = "seisfield-map",
          .title = "Map",
          .summary =
              "Maps Vs30, or any quantity, from scattered measurements: the mean and its uncertainty, site "
              "classes and amplification, by conditional simulation or by kriging.",
          .example =
              "seisfield-map --points sites.csv --value vs30 --cell 500\n"
              "seisfield-map --points sites.csv --targets buildings.csv --krige ordinary",
          .count = 1000,
          .max_count = 1e8,
          .where = true,
          .value = "The column of values; vs30 if absent"};
}

void add_flags(Program& program, Settings& settings) {
  program.option("--points", settings.points, "FILE",
                 "The data: longitude, latitude or x, y, and a column of values");
  program
      .option("--error", settings.error, "COLUMN",
              "The deviation of each datum's error, on the transformed scale unless its heading says "
              "otherwise; or none")
      .shown_default("a column such as sigma, vs30_std or ln_sigma");
  program.word("--vs30", settings.vs30, {"auto", "yes", "no"},
               "Whether the values are Vs30, and so get site classes; auto goes by their name and unit");
  program.option("--targets", settings.targets, "FILE", "Places to estimate, in place of a grid");
  const auto of_grid = [](Flag& flag) -> Flag& { return flag.excludes("--targets"); };
  of_grid(program.option("--cell", settings.cell, "M",
                         "The cell size in metres; of a cell in degrees, its height"))
      .positive()
      .shown_default("90 to 230 cells along the longer side");
  of_grid(program.option("--bounds", settings.bounds, "LIST",
                         "West, south, east, north, in the unit of the data's coordinates"))
      .shown_default("around the data");
  of_grid(program.option("--mask", settings.mask, "FILE",
                         "An ESRI ASCII raster; cells are left out where it is 0 or empty"));
  of_grid(
      program.option("--within", settings.within, "M", "Leave out cells farther than this from any datum"))
      .positive();
  of_grid(program.option("--refine", settings.refine, "N",
                         "Make cells averages, and cut those around data into N x N"))
      .within(1, 64)
      .excludes("--mask")
      .excludes("--within")
      .excludes("--krige")
      .excludes("--path");

  program
      .word("--marginal", settings.marginal, {"normal", "lognormal", "empirical"},
            "What is taken to be Gaussian: the values, their natural logarithms, or their normal scores. "
            "That is the transformed scale")
      .shown_default("lognormal for a column named vs30, else normal");
  program
      .choice("--kernel", settings.model.form,
              {{"exponential", KernelForm::exponential},
               {"spherical", KernelForm::spherical},
               {"von-karman", KernelForm::von_karman}},
              "The covariance model")
      .shown_default("fitted");
  FitParameters& p = settings.model.parameters;
  program.option("--length", p.length, "M", "Its correlation length a").positive().shown_default("fitted");
  program.option("--hurst", p.shape, "X", "Von Karman's Hurst exponent").positive().shown_default("fitted");
  program.option("--sill", p.sill, "X", "The partial sill, on the transformed scale")
      .non_negative()
      .shown_default("fitted");
  program.option("--nugget", p.nugget, "X", "The nugget, on the transformed scale")
      .non_negative()
      .shown_default("fitted");
  program.option("--mean", settings.model.mean, "X", "The mean, on the transformed scale")
      .shown_default("fitted");

  program.word("--krige", settings.krige, {"simple", "ordinary"}, "Krige in place of simulating");
  program.option("--neighbours", settings.neighbours, "N", "Data and earlier sites behind each estimate")
      .positive()
      .shown_default(
          text(SequentialGaussian{}.neighbours, "; kriging takes all of up to 2000 data, else 50"));
  program
      .choice("--path", settings.path,
              {{"max-min", SimulationPath::max_min}, {"random", SimulationPath::random}},
              "The order of simulation. A random one is fresh for each realization, and far slower")
      .excludes("--krige");
  of_grid(program.toggle("--realizations", settings.keep_realizations,
                         "Write every realization of a grid to realizations.npy"))
      .excludes("--krige");

  program.option("--secondary", settings.secondary, "FILE",
                 "Secondary data: coordinates, and the same column of values or else `unit`, a geologic unit "
                 "of Wills et al.");
  program
      .option("--markov-bayes", settings.markov_bayes, "B",
              "Their weight: 0 ignores them, and 1 makes them exact")
      .within(-1, 1)
      .needs("--secondary")
      .shown_default("calibrated");
  program.option("--threshold", settings.threshold, "X", "The value at which B is calibrated")
      .needs("--secondary")
      .excludes("--markov-bayes")
      .shown_default("the data's median");
  of_grid(program.option("--rock-pga-g", settings.rock_pga_g, "G",
                         "The peak acceleration on rock, for amplification"))
      .positive();
}

void check_flags(Program& program, const Settings& settings) {
  program.only_with({"--where"}, settings.points.has_value(), "--points");
  if (!settings.krige.empty() && program.given("--count"))
    program.note("Kriging draws no realizations, so --count has no effect.");
  require(!settings.model.parameters.shape ||
              settings.model.form.value_or(KernelForm::von_karman) == KernelForm::von_karman,
          "--hurst needs --kernel von-karman");
  require(settings.model.parameters.sill != 0.0 || settings.model.parameters.nugget != 0.0,
          "--sill and --nugget cannot both be 0");
  if (settings.rock_pga_g > 2)
    program.warn("--rock-pga-g is ", settings.rock_pga_g,
                 ", which is beyond any record on rock. It is in g.");
}

}  // namespace seisfield::app::map_program
