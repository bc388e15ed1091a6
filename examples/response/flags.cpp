#include "response/flags.hpp"

namespace seisfield::app::response_program {

void add_flags(Program& program, Settings& settings) {
  program.choice("--analysis", settings.analysis,
                 {{"linear", Analysis::linear},
                  {"equivalent-linear", Analysis::equivalent_linear},
                  {"nonlinear", Analysis::nonlinear}},
                 "In the frequency domain, the same with iterated properties, or in the time domain");
  program.option("--motion", settings.motion, "FILE", text("The motion of the rock: ", record_formats));
  settings.records.add_to(program, "--motion");
  add_column_flag(program, settings.records);
  program
      .option("--recorded", settings.recorded, "FILE",
              "The motion recorded at the surface, to compare; read as --motion is")
      .needs("--motion");
  program.option("--periods", settings.periods, "LIST", "Of the 5% spectra in s; 0 is PGA").within(0, 1000);
  program.option("--depths", settings.depths, "LIST", "Where to write histories and draw loops, m")
      .non_negative();
  settings.soil.add_to(program);

  program
      .option("--input-depth", settings.linear.input.depth, "M",
              "Frequency domain: where the motion is given")
      .within(0, 1e5)
      .shown_default("the top of the half-space");
  program.option("--cutoff", settings.linear.cutoff, "HZ", "Frequency domain: removes higher frequencies")
      .positive();
  program
      .option("--split", settings.split, "HZ", "Frequency domain: cuts layers to a fifth of this wavelength")
      .within(0.01, 200)
      .shown_default("as listed, or 10 if the layering is random");
  program
      .option("--strain-ratio", settings.iteration.strain_ratio, "RATIO",
              "Equivalent-linear: effective over peak strain")
      .within(0.01, 1);
  program
      .option("--tolerance", settings.iteration.tolerance, "RATIO",
              "Equivalent-linear: of modulus and damping")
      .within(0, 0.5);
  program.option("--max-iterations", settings.iteration.max_iterations, "N", "Equivalent-linear")
      .within(1, 1e5);

  settings.toro.add_to(program);
}

namespace {

/// Refuses flags that contradict each other, and says which of them this analysis has no use for.
void check_flags(Program& program, const Settings& settings) {
  const auto unused = [&](bool condition, std::initializer_list<const char*> flags) {
    for (const char* flag : flags) {
      if (condition && program.given(flag)) program.warn(flag, " has no effect on this --analysis.");
    }
  };
  const bool nonlinear = settings.analysis == Analysis::nonlinear;
  program.only_with({"--input-depth"}, !nonlinear,
                    "a linear or equivalent-linear --analysis; end the profile at that depth");
  program.only_with({"--where"}, settings.soil.profile.has_value(), "--profile");
  program.only_with({"--profile"}, settings.motion.has_value(), "--motion");
  program.only_with({"--toro-vary", "--toro-class", "--toro-sigma", "--toro-rho", "--toro-truncate"},
                    program.count() > 0, "--count");
  program.only_with({"--toro-sigma", "--toro-rho", "--toro-truncate"}, settings.toro.varies("velocity"),
                    "--toro-vary both or velocity");
  unused(nonlinear, {"--cutoff", "--split"});
  unused(!nonlinear, {"--davidenkov-a", "--davidenkov-b", "--reference-strain", "--damping-weight",
                      "--max-frequency", "--column-damping", "--max-strain"});
  unused(settings.analysis != Analysis::equivalent_linear,
         {"--strain-ratio", "--tolerance", "--max-iterations"});
  if (settings.analysis == Analysis::linear) {
    for (const char* flag : {"--curves", "--plasticity", "--ocr", "--water-table"}) {
      if (program.given(flag))
        program.note("In a linear analysis, ", flag, " affects only a damping that the profile lacks.");
    }
  }
  if (settings.recorded && settings.records.scale != 1) program.warn("--scale multiplies --recorded too.");
  if (settings.iteration.tolerance > 0.05)
    program.warn("--tolerance is a ratio, so it is ", percent(settings.iteration.tolerance, 0), ".");
  doubt_soil_flags(program, settings.soil);
}

}  // namespace

Case read_case(Program& program, Settings settings) {
  check_flags(program, settings);
  SoilFlags& soil = settings.soil;
  if (soil.column.base == ColumnBase::rigid) settings.linear.input.wavefield = Wavefield::within;
  if (settings.analysis != Analysis::nonlinear) soil.table.soil.reference_strain.reset();
  if (program.count() > 0 && settings.toro.varies("layering") && !settings.split) settings.split = 10;
  if (!soil.profile) {
    program.synthetic(text("the 152 m class D column of Liu (2018) in 100 layers",
                           settings.motion ? "" : ", under a made-up motion"));
  }
  Case given{
      settings,
      soil.profile
          ? read_soil_site(program, soil)
          : SoilSite{resample(thesis_column(322, 446, 646), 1.52), {soil.table.soil}, soil.table.ground},
      settings.motion ? read_component(program, settings.records, *settings.motion)
                      : synthetic_rock_motion().scaled(settings.records.scale)};
  if (settings.recorded) given.recorded = read_component(program, settings.records, *settings.recorded);
  given.periods = Eigen::VectorXd::Map(settings.periods.data(), std::ssize(settings.periods));
  if (settings.analysis == Analysis::nonlinear)
    describe_materials(program, given.materials.emplace(given.site, soil.materials), soil);
  if (settings.analysis == Analysis::equivalent_linear && !soil.curves)
    program.note("Without --curves the soil follows Darendeli (2001), with ", darendeli_words(given.site),
                 ".");
  return given;
}

}  // namespace seisfield::app::response_program
