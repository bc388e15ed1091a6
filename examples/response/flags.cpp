#include "response/flags.hpp"

namespace seisfield::app::response_program {
namespace {

void add_motion_flags(Program& program, Settings& settings) {
  program.repeated("--motion", settings.motions, "FILE",
                   text("The motion of the rock, once for each of a suite: ", record_formats));
  program.option("--suite", settings.suite, "FILE",
                 "A table of records: file, and optionally scale and name");
  program
      .option("--fourier", settings.fourier, "FILE",
              "For random vibration theory: frequency_hz and fourier_amplitude_gs")
      .needs("--duration")
      .excludes("--motion")
      .excludes("--suite");
  program
      .option("--target-spectrum", settings.target, "FILE", "The same from a 5% spectrum: period_s and psa_g")
      .needs("--duration")
      .excludes("--motion")
      .excludes("--suite")
      .excludes("--fourier");
  program.option("--duration", settings.duration, "S", "Of the shaking, for those two").within(0.1, 1000);
  program.option("--levels", settings.levels, "LIST", "Scale each motion to each of these PGAs, g")
      .within(1e-9, 10)
      .shown_default("as they are");
  settings.records.add_to(program);
  add_column_flag(program, settings.records, {});
  program
      .option("--recorded", settings.recorded, "FILE",
              "The motion recorded at the surface, to compare; read as --motion is")
      .needs("--motion")
      .excludes("--levels");
}

void add_soil_flags(Program& program, Settings& settings) {
  settings.soil.add_to(program);
  program.choice("--material", settings.analysis.law,
                 {{"davidenkov", SoilLaw::davidenkov}, {"calibrated", SoilLaw::calibrated}},
                 "The soil of Liu (2018), or one that meets both its curves and a strength");
  program
      .choice("--reversals", settings.analysis.reversals,
              {{"masing", Reversals::masing},
               {"mrdf", Reversals::mrdf},
               {"partly-elastic", Reversals::partly_elastic}},
              "Nonlinear: how the soil unloads")
      .shown_default("Pyke's rule; partly-elastic if calibrated");
  LayerSoil& soil = settings.soil.table.soil;
  std::vector<std::pair<std::string, CurveModel>> models(curve_models.begin(), curve_models.end());
  program.choice("--soil", soil.model, models,
                 "The published curves of a layer whose curve column names none");
  program
      .option("--strength", settings.soil.strength_kpa, "KPA",
              "Undrained strength or cohesion, where the profile gives no strength")
      .within(0, 1e6)
      .shown_default("from Vs and the stress");
  program.option("--friction-angle", soil.friction_angle, "DEGREES", "Likewise; it adds to --strength")
      .within(2, 60);
  program
      .option("--linear-above", settings.soil.table.linear_above, "M/S",
              "A faster layer that names no curves is linear rock")
      .within(15, 1e4);
}

void add_frequency_flags(Program& program, Settings& settings) {
  LinearOptions& linear = settings.analysis.linear;
  IterationOptions& iteration = settings.analysis.iteration;
  program.option("--input-depth", linear.input.depth, "M", "Frequency domain: where the motion is given")
      .within(0, 1e5)
      .shown_default("the top of the half-space");
  program.option("--cutoff", linear.cutoff, "HZ", "Frequency domain: removes higher frequencies").positive();
  program
      .option("--split", settings.split, "HZ", "Frequency domain: cuts layers to a fifth of this wavelength")
      .within(0.01, 200)
      .shown_default("as listed, or 10 if the layering is random");
  program
      .option("--strain-ratio", iteration.strain_ratio, "RATIO",
              "Equivalent-linear: effective over peak strain")
      .within(0.01, 1);
  program.option("--tolerance", iteration.tolerance, "RATIO", "Equivalent-linear: of modulus and damping")
      .within(0, 0.5);
  program.option("--max-iterations", iteration.max_iterations, "N", "Equivalent-linear").within(1, 1e5);
}

void add_random_flags(Program& program, Settings& settings) {
  program
      .word("--randomize", settings.randomize, {"toro", "layered", "none"},
            "Random profiles about --profile, 30 unless --count says")
      .shown_default("toro with --count, unless only --vary-curves is given");
  program
      .option("--profiles", settings.profiles, "FILE",
              "Your own ensemble: layer tables with a realization column, or Geopsy's models")
      .excludes("--randomize");
  settings.toro.add_to(program);
  program
      .option("--interfaces", settings.interfaces, "LIST",
              "Depths between the layered method's layers in m, going down")
      .non_negative()
      .shown_default("found from the profile");
  settings.boreholes.add_to(program);
  program.toggle("--vary-curves", settings.vary_curves, "Draw each soil's curves anew in each realization");
  program
      .choice("--curve-scatter", settings.curves.model,
              {{"darendeli", CurveScatter::darendeli}, {"spid", CurveScatter::spid}},
              "Whose deviations they have")
      .needs("--vary-curves");
  program
      .option("--curve-correlation", settings.curves.correlation, "RHO", "Between their modulus and damping")
      .within(-1, 1)
      .needs("--vary-curves");
}

/// Refuses flags that contradict each other.
void refuse_contradictions(const Program& program, const Settings& settings) {
  const bool has_records = !settings.motions.empty() || settings.suite;
  const bool has_site = settings.soil.profile || settings.profiles;
  program.only_with(
      {"--input-depth", "--fourier", "--target-spectrum"}, !settings.is(AnalysisKind::nonlinear),
      settings.is_rvt() ? "a linear or equivalent-linear --analysis"
                        : "a linear or equivalent-linear --analysis; end the profile at that depth");
  program.only_with({"--where", "--curves", "--density", "--damping", "--linear-above"}, has_site,
                    "--profile or --profiles");
  program.only_with({"--profile", "--profiles", "--unit", "--column"}, has_records || settings.is_rvt(),
                    "--motion, --suite, --fourier or --target-spectrum");
  program.only_with({"--dt", "--detrend"}, has_records, "--motion or --suite");
  program.only_with({"--duration"}, settings.is_rvt(), "--fourier or --target-spectrum");
  program.only_with({"--depths"}, !settings.is_rvt(), "a record; random vibration theory has no histories");
  program.only_with({"--davidenkov-a", "--davidenkov-b", "--damping-weight"}, !settings.is_calibrated(),
                    "--material davidenkov");
  require(!settings.soil.curves || !program.given("--water-table") || settings.is_calibrated(),
          "--curves excludes --water-table, unless the material is calibrated");
  program.only_with({"--interfaces", "--layer-sigma", "--thickness-sigma"}, settings.randomize == "layered",
                    "--randomize layered");
  ToroFlags::only_with(program, settings.randomize == "toro", "--count, or --randomize toro");
  program.only_with({"--toro-sigma", "--toro-rho", "--toro-truncate"}, settings.toro.varies("velocity"),
                    "--toro-vary both or velocity");
  require(settings.randomize != "none" || settings.vary_curves || settings.profiles || program.count() == 0,
          "with --randomize none, --count needs --vary-curves");
  require(program.count() > 0 || !program.given("--count") ||
              (settings.randomize == "none" && !settings.vary_curves && !settings.profiles),
          "--count is 0, which leaves no realization to analyse");
  std::vector<double> levels = settings.levels;
  std::ranges::sort(levels);
  require(std::ranges::adjacent_find(levels) == levels.end(), "--levels has a level twice");
}

/// Says which flags this analysis has no use for, and which look like slips.
void doubt_flags(Program& program, const Settings& settings) {
  const auto unused = [&](bool condition, std::initializer_list<const char*> flags) {
    for (const char* flag : flags) {
      if (condition && program.given(flag)) program.warn(flag, " has no effect on this --analysis.");
    }
  };
  const bool nonlinear = settings.is(AnalysisKind::nonlinear), linear = settings.is(AnalysisKind::linear);
  unused(nonlinear, {"--cutoff", "--split"});
  unused(!nonlinear, {"--davidenkov-a", "--davidenkov-b", "--reference-strain", "--damping-weight",
                      "--max-frequency", "--column-damping", "--max-strain", "--reversals"});
  unused(nonlinear || linear, {"--strain-ratio", "--tolerance", "--max-iterations"});
  unused(linear, {"--material"});
  for (const char* flag : {"--curves", "--plasticity", "--ocr", "--water-table", "--soil"}) {
    if (linear && program.given(flag))
      program.note("In a linear analysis, ", flag, " affects only a damping that the profile lacks.");
  }
  if (linear && settings.vary_curves)
    program.note("In a linear analysis, --vary-curves varies only the damping.");
  if (settings.recorded && settings.records.scale != 1) program.warn("--scale multiplies --recorded too.");
  if (settings.analysis.iteration.tolerance > 0.05)
    program.warn("--tolerance is a ratio, so it is ", percent(settings.analysis.iteration.tolerance, 0), ".");
  constexpr double strongest = 2;  // g, more than any design code asks of rock
  if (std::ranges::any_of(settings.levels, [](double level) { return level > strongest; }))
    program.warn("--levels are in g, and one is above ", strongest, ".");
  doubt_soil_flags(program, settings.soil);
}

}  // namespace

void add_flags(Program& program, Settings& settings) {
  program
      .choice("--analysis", settings.analysis.kind,
              {{"linear", AnalysisKind::linear},
               {"equivalent-linear", AnalysisKind::equivalent_linear},
               {"nonlinear", AnalysisKind::nonlinear}},
              "In the frequency domain, the same with iterated properties, or in the time domain")
      .shown_default("nonlinear; equivalent-linear for a spectrum");
  add_motion_flags(program, settings);
  program.option("--periods", settings.periods, "LIST", "Of the 5% spectra in s; 0 is PGA").within(0, 1000);
  program.option("--depths", settings.depths, "LIST", "Where to write histories and draw loops, m")
      .non_negative();
  add_soil_flags(program, settings);
  add_frequency_flags(program, settings);
  add_random_flags(program, settings);
}

void settle(Program& program, Settings& settings) {
  AnalysisOptions& analysis = settings.analysis;
  SoilFlags& soil = settings.soil;
  if (settings.is_rvt() && !program.given("--analysis")) analysis.kind = AnalysisKind::equivalent_linear;
  if (settings.randomize.empty()) {
    const bool curves_alone = settings.vary_curves && !ToroFlags::any_given(program);
    settings.randomize = program.count() > 0 && !settings.profiles && !curves_alone ? "toro" : "none";
  }
  refuse_contradictions(program, settings);
  doubt_flags(program, settings);

  if (settings.is(AnalysisKind::linear)) analysis.law = SoilLaw::davidenkov;
  if (!settings.is(AnalysisKind::nonlinear)) soil.table.soil.reference_strain.reset();
  if (soil.strength_kpa) soil.table.soil.cohesion = 1000 * *soil.strength_kpa;
  soil.table.field_damping = settings.is_calibrated();
  if (soil.column.base == ColumnBase::rigid) analysis.linear.input.wavefield = Wavefield::within;
  if (settings.randomize == "toro" && settings.toro.varies("layering") && !settings.split)
    settings.split = 10;
  if (settings.split) analysis.split = SplitOptions{.frequency = *settings.split};
  analysis.davidenkov = soil.materials;
  analysis.nonlinear = soil.column;
  analysis.linear.depths = analysis.nonlinear.depths = settings.depths;
}

}  // namespace seisfield::app::response_program
