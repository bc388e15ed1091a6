// seisfield-sonic: the von Karman statistics of small-scale velocity structure, from sonic logs.
#include <seisfield/fields/circulant.hpp>
#include <seisfield/fields/random_field.hpp>
#include <seisfield/io/csv.hpp>
#include <seisfield/io/sonic_curve.hpp>
#include <seisfield/kernels/von_karman.hpp>
#include <seisfield/velocity/depth_variograms.hpp>
#include <seisfield/velocity/sonic_inversion.hpp>

#include "sonic/report.hpp"
#include "support/input.hpp"

namespace {

namespace sf = seisfield;
namespace app = seisfield::app;
using app::sonic::Logs;

struct Settings {
  std::vector<app::Path> files;
  sf::SonicCurveOptions choice;
  sf::LogFilters filters;
  sf::SonicSearchOptions search;
  std::vector<double> hurst{0, 0.5}, length{5, 500}, depths, velocities{50, 9000};
  double depth_window = 500;
  bool no_flatten = false;
};

std::pair<double, double> range(const char* flag, const std::vector<double>& list) {
  if (list.size() != 2 || list[0] > list[1])
    throw sf::InvalidArgument{app::text(flag, " must read LOW,HIGH")};
  return {list[0], list[1]};
}

Logs synthetic_logs(app::Program& program, const Settings& settings) {
  program.synthetic("12 logs of 2,000 m with Hurst exponent 0.064, length 54 m and sigma 0.05");
  const sf::Grid<1> grid{{.shape = {4000}, .spacing = {0.5}}};
  const Eigen::VectorXd depth = Eigen::VectorXd::LinSpaced(4000, 300, 2299.5);
  const Eigen::ArrayXd background = 1 / (1700 + 0.9 * depth.array());
  const auto sampler =
      sf::discretize(sf::RandomField{sf::VonKarman{sf::CorrelationLength{54}, 0.064}}, grid, sf::Circulant{});
  Logs logs;
  for (sf::Index i = 0; i < 12; ++i) {
    const Eigen::ArrayXd fluctuation = 0.05 * sampler.realization(program.seed().derive(99), i);
    logs.names.push_back(app::text("synthetic-", i + 1));
    logs.profiles.emplace_back(depth, (background * (1 + fluctuation)).matrix(), settings.filters);
  }
  return logs;
}

void read_log(app::Program& program, const Settings& settings, const app::Path& file, Logs& logs) {
  const bool is_las = file.extension() == ".las" || file.extension() == ".LAS";
  if (is_las && program.given("--where"))
    program.warn(file.string(), ": --where does not apply to a LAS file.");
  sf::SonicCurve curve = program.given("--where") && !is_las
                             ? sf::read_sonic_curve(app::read_main_table(program, file), settings.choice)
                             : sf::read_sonic_curve(file, settings.choice);
  if (!settings.depths.empty()) {
    const auto [top, bottom] = range("--depths", settings.depths);
    curve.slowness =
        (curve.depth.array() < top || curve.depth.array() > bottom).select(std::nan(""), curve.slowness);
  }
  try {
    logs.profiles.emplace_back(curve.depth, curve.slowness, settings.filters);
  } catch (const sf::InvalidArgument& error) {
    throw sf::FileError{file.string(), error.what()};
  }
  const auto namesakes = std::ranges::count(settings.files, file.filename(), &app::Path::filename);
  logs.names.push_back((namesakes > 1 ? file : file.filename()).string());
  app::sonic::account_for(program, logs.names.back(), curve, logs.profiles.back(), settings.filters);
}

void write_tables(app::Program& program, const Logs& logs, const sf::SonicInversion& result,
                  const std::vector<sf::DepthVariogram>& by_depth) {
  sf::CsvWriter estimates{program.output("estimate.csv"), {"log", "hurst", "length_m", "sigma"}};
  sf::CsvWriter variograms{program.output("variograms.csv"), {"log", "lag_m", "semivariance", "fitted"}};
  for (std::size_t i = 0; i < logs.names.size(); ++i) {
    const sf::SonicLogFit& fit = result.logs[i];
    estimates.row(logs.names[i], fit.estimate.hurst, fit.estimate.length, fit.estimate.sigma);
    for (sf::Index k = 0; k < fit.variogram.size(); ++k) {
      variograms.row(logs.names[i], fit.variogram.lags[k], fit.variogram.semivariances[k], fit.fitted[k]);
    }
  }
  estimates.row("all", result.estimate.hurst, result.estimate.length, result.estimate.sigma);
  estimates.commit();
  variograms.commit();

  sf::CsvWriter acceptance{program.output("acceptance.csv"), {"hurst", "length_m", "share_of_logs"}};
  for (sf::Index j = 0; j < result.length.size(); ++j) {
    for (sf::Index i = 0; i < result.hurst.size(); ++i)
      acceptance.row(result.hurst[i], result.length[j], result.acceptance(i, j));
  }
  acceptance.commit();
  sf::CsvWriter depths{program.output("depth_variograms.csv"),
                       {"top_m", "bottom_m", "logs", "lag_m", "semivariance"}};
  for (const sf::DepthVariogram& stack : by_depth) {
    for (sf::Index k = 0; k < stack.lags.size(); ++k)
      depths.row(stack.top, stack.bottom, stack.logs, stack.lags[k], stack.semivariances[k]);
  }
  depths.commit();
  if (!result.interval) return;
  sf::CsvWriter intervals{program.output("intervals.csv"), {"statistic", "hurst", "length_m", "sigma"}};
  for (const auto& [name, interval] : app::sonic::named_intervals(result)) {
    for (const auto& [end, at] :
         {std::pair{"", interval.value}, {"_low", interval.low}, {"_high", interval.high}}) {
      intervals.row(name + end, at.hurst, at.length, at.sigma);
    }
  }
  intervals.commit();
}

void invert(app::Program& program, Settings settings) {
  sf::SonicSearchOptions& search = settings.search;
  program.only_with({"--depths", "--where", "--value", "--unit"}, !settings.files.empty(), "a log file");
  program.only_with({"--tolerance"}, search.misfit == sf::SonicMisfit::savran_olsen, "--misfit savran-olsen");
  std::tie(search.hurst.min, search.hurst.max) = range("--hurst-range", settings.hurst);
  std::tie(search.length.min, search.length.max) = range("--length-range", settings.length);
  std::tie(settings.filters.min_velocity, settings.filters.max_velocity) =
      range("--velocities", settings.velocities);
  settings.filters.flatten = !settings.no_flatten;
  settings.choice.curve = program.value_column().value_or("");
  search.progress = [&](sf::Index done, sf::Index total) { program.progress("Synthetics", done, total); };

  Logs logs = settings.files.empty() ? synthetic_logs(program, settings) : Logs{};
  for (const app::Path& file : settings.files) read_log(program, settings, file, logs);
  const auto by_depth = sf::variograms_by_depth(logs.profiles, settings.depth_window);
  const sf::SonicInversion result =
      sf::invert_sonic_logs(logs.profiles, search, program.seed(), program.executor());
  write_tables(program, logs, result, by_depth);
  app::sonic::report(program, logs, search, result, by_depth);
}

}  // namespace

int main(int argc, char** argv) {
  app::Program program{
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
  sf::SonicSearchOptions& search = settings.search;
  program.positional("LOGS", settings.files,
                     "LAS 1.2 or 2.0 files, or tables of depth and slowness or velocity");
  program
      .option("--count", search.synthetics, "N", "Synthetics for each simulated pair of exponent and length")
      .within(10, 1e6);
  program.option("--unit", settings.choice.unit, "UNIT",
                 "For a curve that states none: us/ft, us/m, m/s, km/s");
  program.option("--depths", settings.depths, "TOP,BOTTOM", "Use only these depths, in m");
  program.option("--velocities", settings.velocities, "LOW,HIGH", "Drop samples outside these, in m/s")
      .within(1e-3, 1e9);
  program
      .option("--tool-span", search.tool_span, "M",
              "The length over which the tool averaged; 0 for point samples")
      .non_negative()
      .shown_default("found from the logs");
  program.option("--short-window", settings.filters.short_window, "M", "The median that removes spikes")
      .non_negative();
  program.option("--long-window", settings.filters.long_window, "M", "The median that gives the trend")
      .positive()
      .shown_default("a third of each log");
  program
      .option("--boundaries", settings.filters.boundaries, "LIST", "Depths in m at which the trend may jump")
      .shown_default("found from each log")
      .excludes("--no-flatten");
  program.toggle("--no-flatten", settings.no_flatten,
                 "Take no polynomial off before the long median, and drop the ends, as in the paper");
  program.option("--hurst-range", settings.hurst, "LOW,HIGH", "The search; the paper's is 0,0.3")
      .within(0, 1);
  program.option("--length-range", settings.length, "LOW,HIGH", "The search in m; the paper's is 15,150")
      .within(1e-3, 1e6);
  program.choice(
      "--misfit", search.misfit,
      {{"mean-synthetic", sf::SonicMisfit::mean_synthetic}, {"savran-olsen", sf::SonicMisfit::savran_olsen}},
      "The misfit to the mean synthetic, or the paper's, which is biased");
  program.option("--tolerance", search.tolerance, "X", "The largest misfit that savran-olsen accepts")
      .positive();
  program.option("--depth-window", settings.depth_window, "M", "For the variograms by depth").positive();
  return program.run(argc, argv, [&] { invert(program, settings); });
}
