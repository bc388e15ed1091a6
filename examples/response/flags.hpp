// The flags of seisfield-response.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <seisfield/response/equivalent_linear.hpp>

#include "common/record_flags.hpp"
#include "common/soil_site.hpp"
#include "common/toro_flags.hpp"

namespace seisfield::app::response {

enum class Analysis { linear, equivalent_linear, nonlinear };

/// The largest strain that an analysis describes well for soil.
inline double trusted_strain(Analysis analysis) {
  return analysis == Analysis::linear ? 1e-4 : analysis == Analysis::nonlinear ? 0.05 : 0.005;
}

struct Settings {
  SoilFlags soil;
  std::optional<Path> motion, recorded;
  RecordFlags records;
  Analysis analysis = Analysis::nonlinear;
  std::vector<double> periods{0,    0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.075, 0.085, 0.1,  0.12,
                              0.15, 0.17, 0.2,  0.25, 0.3,  0.35, 0.4,  0.5,   0.6,   0.75, 0.85,
                              1,    1.2,  1.5,  1.7,  2,    2.5,  3,    4,     5,     7.5,  10};
  std::vector<double> depths;
  LinearOptions linear;
  IterationOptions iteration;
  std::optional<double> split;

  ToroFlags toro;
};

inline void add_flags(Program& program, Settings& settings) {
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

/// Fills in what follows from the flags, and says which of them this analysis has no use for.
inline Settings completed(Program& program, Settings settings) {
  const auto unused = [&](bool condition, std::initializer_list<const char*> flags) {
    for (const char* flag : flags) {
      if (condition && program.given(flag)) program.warn(flag, " has no effect on this --analysis.");
    }
  };
  const bool nonlinear = settings.analysis == Analysis::nonlinear;
  if (nonlinear && settings.linear.input.depth) {
    throw InvalidArgument{
        "--input-depth needs a linear or equivalent-linear --analysis; end the profile at that depth"};
  }
  if (program.given("--where") && !settings.soil.profile) throw InvalidArgument{"--where needs --profile"};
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

  if (settings.soil.column.base == ColumnBase::rigid) settings.linear.input.wavefield = Wavefield::within;
  program.only_with({"--toro-vary", "--toro-class", "--toro-sigma", "--toro-rho", "--toro-truncate"},
                    program.count() > 0, "--count");
  program.only_with({"--toro-sigma", "--toro-rho", "--toro-truncate"}, settings.toro.varies("velocity"),
                    "--toro-vary both or velocity");
  if (program.count() > 0 && settings.toro.options().vary_layering && !settings.split) settings.split = 10;
  return settings;
}

/// What the analyses run on.
struct Case {
  SoilSite site;
  Record motion;
  std::optional<Record> recorded;
  Eigen::VectorXd periods;
};

inline Case read_case(Program& program, const Settings& settings) {
  if (settings.recorded && settings.records.scale != 1) program.warn("--scale multiplies --recorded too.");
  if (settings.soil.profile && !settings.motion) throw InvalidArgument{"--profile needs --motion"};
  if (!settings.soil.profile) {
    program.synthetic(text("the 152 m class D column of Liu (2018) in 100 layers",
                           settings.motion ? "" : ", under a made-up motion"));
  }
  Case given{settings.soil.profile ? read_soil_site(program, settings.soil)
                                   : SoilSite{resample(thesis_column(322, 446, 646), 1.52), settings.soil},
             settings.motion ? read_component(program, settings.records, *settings.motion)
                             : synthetic_rock_motion().scaled(settings.records.scale),
             settings.recorded ? std::optional{read_component(program, settings.records, *settings.recorded)}
                               : std::nullopt,
             Eigen::VectorXd::Map(settings.periods.data(), std::ssize(settings.periods))};
  if (settings.analysis == Analysis::nonlinear) prepare_materials(program, given.site, settings.soil);
  if (settings.analysis == Analysis::equivalent_linear && !settings.soil.curves) {
    program.note("Without --curves the soil follows Darendeli (2001), with a plasticity index of ",
                 settings.soil.darendeli.plasticity_index, ".");
  }
  return given;
}

}  // namespace seisfield::app::response
