#include "field/flags.hpp"

namespace seisfield::app::field_program {

About about() {
  return {.name = "seisfield-field",
          .title = "Random properties of the ground",
          .summary =
              "Correlated properties at points or on a finite-element mesh, from a table of their statistics "
              "or fitted to soundings.",
          .example =
              "seisfield-field --mesh slope.msh --properties soils.csv --correlation -0.5 --length 20,2 "
              "--average\n"
              "seisfield-field --points cpt.csv --value qc --targets grid.csv",
          .count = 100,
          .max_count = 1e8,
          .where = true};
}

void add_flags(Program& program, Settings& settings) {
  program.option("--targets", settings.targets, "FILE", "Where: points with any of x, y, and depth or z (m)")
      .excludes("--mesh");
  program.option("--mesh", settings.mesh, "FILE",
                 "Or a mesh in m: Gmsh 2.2 or 4.1, Abaqus .inp, or legacy VTK");
  program.choice("--vertical", settings.vertical, {{"x", 0}, {"y", 1}, {"z", 2}}, "The mesh's vertical axis")
      .needs("--mesh")
      .shown_default("z, or y in a plane mesh");
  program.toggle("--downward", settings.downward, "The mesh's vertical coordinate grows downward")
      .needs("--mesh");
  program
      .option("--surface", settings.surface, "M",
              "The vertical coordinate at which the depth is 0. With it, a table's z is an elevation")
      .shown_default("the top of the mesh");
  program.toggle("--average", settings.average,
                 "Average over each element, in place of the value at its centroid");
  program.option("--tolerance", settings.tolerance, "RATIO", "Of the variance of an average")
      .within(1e-4, 1)
      .needs("--average");
  program
      .option("--abaqus", settings.abaqus, "DEPVAR",
              "Write each realization's shear modulus as this, the last, state variable: 35 for the VUMAT, "
              "250 for the UMAT")
      .within(1, 10000)
      .needs("--mesh");
  program.option("--density", settings.density, "RHO", "For that modulus from vs, in your model's units")
      .positive()
      .needs("--abaqus")
      .shown_default("the property density");

  program
      .option("--properties", settings.properties, "FILE",
              "What: rows of name, marginal, mean, cov; optionally gradient, region, top, bottom")
      .excludes("--points");
  program.option("--points", settings.points, "FILE", "Or readings, with coordinates as for --targets")
      .needs("--value");
  program.option("--value", settings.values, "LIST", "Their columns").needs("--points");
  program.option("--marginal", settings.marginals, "LIST", "normal or lognormal, for all or for each")
      .needs("--points")
      .shown_default("lognormal, but for logarithms and values under 0");
  program
      .option("--correlation", settings.correlation, "LIST",
              "Between the properties' values: the upper triangle, by rows")
      .within(-1, 1)
      .shown_default("none, or that of the readings");

  program.word("--kernel", settings.kernel, {"exponential", "gaussian", "spherical", "von-karman"},
               "The correlation in space");
  program
      .option("--length", settings.lengths, "LIST",
              "Its length a in m: one, horizontal and vertical, or one for each axis")
      .positive()
      .shown_default("fitted to --points");
  program.option("--azimuth", settings.azimuth, "DEGREES", "Of the first horizontal length, clockwise from y")
      .within(-360, 360)
      .needs("--length");
  program.option("--hurst", settings.fit.shape, "NU", "Von Karman's Hurst exponent")
      .within(0.001, 60)
      .shown_default("fitted");
  program
      .option("--nugget", settings.fit.nugget_share, "RATIO",
              "The share of the variance that has no correlation")
      .within(0, 1)
      .shown_default("fitted with the lengths, or 0");
}

void settle(const Program& program, const Settings& settings) {
  const bool has_what = settings.points || settings.properties;
  require(has_what || !(settings.targets || settings.mesh), "say what to draw, by --properties or --points");
  require(!has_what || settings.targets || settings.mesh || settings.points,
          "say where, by --targets or --mesh");
  require(!settings.properties || !settings.lengths.empty(), "--properties needs --length");
  require(settings.lengths.size() <= 3, "--length takes one to three lengths");
  require(settings.marginals.size() <= 1 || settings.marginals.size() == settings.values.size(),
          "--marginal takes one word, or one for each of --value");
  for (const std::string& marginal : settings.marginals)
    require(marginal == "normal" || marginal == "lognormal", "--marginal is ", marginal,
            "; it must be normal or lognormal");
  require(
      settings.kernel != "von-karman" || settings.fit.shape || (settings.points && settings.lengths.empty()),
      "--kernel von-karman needs --hurst, unless the lengths are fitted");
  program.only_with({"--hurst"}, settings.kernel == "von-karman", "--kernel von-karman");
  program.only_with({"--average"}, settings.mesh || !has_what, "--mesh");
  program.only_with({"--where"}, settings.points.has_value(), "--points");
  program.only_with({"--surface"}, has_what, "--targets, --mesh or --points");
}

}  // namespace seisfield::app::field_program
