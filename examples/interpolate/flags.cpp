#include "interpolate/flags.hpp"

namespace seisfield::app::interpolate_program {

void Settings::add_to(Program& program) {
  program
      .option("--stations", stations, "FILE",
              "A row a station: station, longitude and latitude or x and y; optionally vs30, and file and "
              "file2")
      .needs("--records");
  program
      .option("--records", records, "DIR",
              text("STATION.csv with columns east and north, or a file a component with the station in its "
                   "name: ",
                   record_formats))
      .needs("--stations");
  program.option("--targets", targets, "FILE", "A row a site to estimate: station, coordinates and features")
      .needs("--stations");
  reading.add_to(program, "--records");
  program
      .option("--features", features, "LIST",
              "Columns of both tables to use beside the place, or none; vs30 enters as its logarithm")
      .needs("--stations")
      .shown_default("vs30, if both have it");
  program.option("--step", alignment.time_step, "S", "The time step to bring all records to")
      .within(1e-9, 1e6)
      .shown_default("the longest");
  program.choice("--span", alignment.span, {{"whole", TimeSpan::whole}, {"overlap", TimeSpan::overlap}},
                 "From the first start to the last end, padded with zeros; or only while all records run");
  program.option("--band", band, "LOW,HIGH", "The corners in Hz of a filter that the records went through")
      .non_negative();
  program.toggle("--skip-bad", skip_bad,
                 "Leave out, and name, stations whose records are missing, unreadable or fail the screening");
  program.option("--trust", trusted, "LIST", "Stations to keep, though their records fail the screening")
      .needs("--stations");
  program.toggle("--leave-one-out", leave_one_out,
                 "Estimate each station from the others, and score that; the default without --targets");
  program.option("--periods", periods, "LIST", "Periods in s at which to score").non_negative();
  program.word("--method", method, {"kriging", "tamhidi", "nearest"},
               "Kriged waveform and amplitude; the regression of Tamhidi et al. (2022); or a copy of the "
               "nearest station");
  program
      .option("--lambda", lambdas, "LIST",
              "For tamhidi, the penalty's strength; of several, the best by cross-validation")
      .within(0, 1000)
      .shown_default("by station density");
  program.word("--penalty", penalty, {"l2", "scad"}, "For tamhidi, the penalty on the inverse length");
  program.word("--kernel", kernel, {"matern", "exponential"}, "For tamhidi; matern has a smoothness of 1.5");
  program.toggle("--at2", at2, "Also write each estimate and realization as two AT2 files");
}

void Settings::check(Program& program) const {
  require(band.empty() || (band.size() == 2 && band[0] < band[1]),
          "--band must read LOW,HIGH, with LOW < HIGH");
  program.only_with({"--where"}, stations.has_value(), "--stations");
  program.only_with({"--lambda", "--kernel", "--penalty"}, method == "tamhidi", "--method tamhidi");
  require(penalty != "scad" || !lambdas.empty(),
          "--penalty scad needs --lambda, since the table by density is for l2; the paper took 0.7");
  if (lambdas.size() > 1) {
    program.note(
        "Lambda is chosen by the same leave-one-out error that is reported, which flatters that a little.");
  } else if (program.given("--periods") && !scores_stations()) {
    program.note("Without --leave-one-out nothing is scored, so --periods has no effect.");
  }
}

}  // namespace seisfield::app::interpolate_program
