// seisfield-sonic: the von Karman statistics of small-scale velocity structure, from sonic logs.
#include <seisfield/velocity/depth_variograms.hpp>
#include <seisfield/velocity/sonic_inversion.hpp>

#include "sonic/report.hpp"

namespace seisfield::app::sonic_program {

int run(int argc, char** argv) {
  Program program{
      {.name = "seisfield-sonic",
       .title = "Von Karman statistics of sonic logs",
       .summary =
           "The Hurst exponent, correlation length and standard deviation of velocity fluctuations, found by "
           "comparing each log with synthetics that pass through the same filters (Savran and Olsen 2016).",
       .example = "seisfield-sonic well1.las well2.las well3.csv --out results",
       .seed = true,
       .where = true,
       .value = "The curve or column of slowness or velocity; by default DT, DTC, AC, VP or the like"}};
  Settings settings;
  settings.add_to(program);
  return program.run(argc, argv, [&] {
    settings.complete(program);
    const Logs logs = read_logs(program, settings);
    const std::vector<DepthVariogram> by_depth = variograms_by_depth(logs.profiles, settings.depth_window);
    const SonicInversion result =
        invert_sonic_logs(logs.profiles, settings.search, program.seed(), program.executor());
    report(program, settings, logs, result, by_depth);
  });
}

}  // namespace seisfield::app::sonic_program
