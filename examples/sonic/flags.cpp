#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include <boost/algorithm/string/join.hpp>

#include <seisfield/fields/circulant.hpp>
#include <seisfield/fields/random_field.hpp>
#include <seisfield/kernels/von_karman.hpp>

#include "sonic/flags.hpp"

namespace seisfield::app::sonic_program {
namespace {

std::pair<double, double> range(const char* flag, const std::vector<double>& list) {
  require(list.size() == 2 && list[0] <= list[1], flag, " must read LOW,HIGH");
  return {list[0], list[1]};
}

Logs synthetic_logs(Program& program, const Settings& settings) {
  program.synthetic("12 logs of 2,000 m with Hurst exponent 0.064, length 54 m and sigma 0.05");
  const Grid<1> grid{{.shape = {4000}, .spacing = {0.5}}};
  const Eigen::VectorXd depth = Eigen::VectorXd::LinSpaced(4000, 300, 2299.5);
  const Eigen::ArrayXd background = 1 / (1700 + 0.9 * depth.array());
  const auto sampler = discretize(RandomField{VonKarman{CorrelationLength{54}, 0.064}}, grid, Circulant{});
  Logs logs;
  for (Index i = 0; i < 12; ++i) {
    const Eigen::ArrayXd fluctuation = 0.05 * sampler.realization(program.seed().derive(99), i);
    logs.names.push_back(text("synthetic-", i + 1));
    logs.profiles.emplace_back(depth, (background * (1 + fluctuation)).matrix(), settings.filters);
  }
  return logs;
}

SonicCurve read_curve(Program& program, const SonicCurveOptions& choice, const Path& file) {
  Text content = read_text(file);
  if (is_las(content)) {
    if (program.given("--where")) program.warn(file.string(), ": --where does not apply to a LAS file.");
    SonicCurve curve = read_sonic_curve(read_las(content), choice);
    if (!curve.unread.empty())
      program.note(file.string(), ": curves that were not used: ", boost::join(curve.unread, ", "));
    return curve;
  }
  Table table{std::move(content)};
  program.track(table);
  for (const auto& [column, value] : program.where()) table = table.where(text(column, "=", value));
  return read_sonic_curve(table, choice);
}

void check_units(Program& program, const Settings& settings, const std::string& name,
                 const SonicCurve& curve) {
  const auto stated = parse_unit(curve.unit), given = parse_unit(settings.choice.unit);
  if (given && !curve.unit.empty() && (!stated || stated->to_si != given->to_si)) {
    program.warn(name, ": the file has ", curve.curve, " in ", curve.unit, ", and --unit is ",
                 settings.choice.unit, "; it is read in ", stated ? curve.unit : settings.choice.unit, ".");
  }
  if (!curve.depth_unit) program.note(name, ": the depths state no unit, and are taken in m.");
  if (curve.depth_unit.value_or(Unit{}).to_si != 1 &&
      (program.given("--depths") || program.given("--boundaries")))
    program.warn(name, ": its depths are not in m, but --depths and --boundaries are.");
  if (curve.depth.minCoeff() + curve.depth.maxCoeff() < 0) {
    program.warn(name,
                 ": its depths are negative, as if z ran upward. That leaves the estimate as it is, but "
                 "turns the variograms by depth and the figures upside down.");
  }
  const auto is_vertical = [](const std::string& other) {
    return parse_heading(other).key.starts_with("tvd");
  };
  if (std::ranges::any_of(curve.unread, is_vertical))
    program.note(name, ": lengths are along the hole. Its true vertical depths are not used.");
}

/// Says what was dropped from a log, and what was done to it.
void account_for(Program& program, const std::string& name, const SonicCurve& curve,
                 const FluctuationProfile& profile, const LogFilters& filters) {
  const RegularLog& log = profile.log();
  std::string dropped;
  const auto add = [&](Index count, const std::string& cause) {
    if (count > 0) dropped += text(dropped.empty() ? "; dropped " : ", ", count, " ", cause);
  };
  add(curve.nulls, "with no value");
  add(curve.undeclared_nulls,
      text("written as ", curve.undeclared_null, ", which the header does not declare as null"));
  add(log.unphysical, text("outside ", filters.min_velocity, " to ", filters.max_velocity, " m/s"));
  add(log.crowded, "at the depth of another");
  const double bottom = log.top + log.spacing * static_cast<double>(log.slowness.size() - 1);
  if (!dropped.empty() || program.given("--depths")) {
    program.note(name, ": ", counted((!log.slowness.array().isNaN()).count(), "value"), " of ", curve.curve,
                 " from ", fixed(log.top, 1), " to ", fixed(bottom, 1), " m", dropped, ".");
  }
  std::string boundaries;
  for (const double depth : profile.boundaries())
    boundaries += text(boundaries.empty() ? "" : ", ", fixed(depth, 0));
  if (!boundaries.empty()) program.note(name, ": the trend jumps at ", boundaries, " m.");
  constexpr Index samples_to_a_spike = 20;  // more that are dropped are no spikes, but rock
  if (samples_to_a_spike * log.unphysical > log.slowness.size())
    program.warn(
        name, ": so many values were dropped for their velocity that the rest are biased; check the unit.");
  for (const double depth : filters.boundaries.value_or(std::vector<double>{})) {
    if (depth <= log.top || depth >= bottom)
      program.warn(name, ": the boundary at ", depth, " m lies beyond the log.");
  }
  if (log.largest_shift > log.spacing / 4) {
    program.note(name, ": the depths are uneven, and were moved by up to ", log.largest_shift,
                 " m onto steps of ", log.spacing, " m.");
  }
}

}  // namespace

Logs read_logs(Program& program, const Settings& settings) {
  if (settings.files.empty()) return synthetic_logs(program, settings);
  Logs logs;
  for (const Path& file : settings.files) {
    SonicCurve curve = read_curve(program, settings.choice, file);
    try {
      if (!settings.depths.empty()) {
        const auto [top, bottom] = range("--depths", settings.depths);
        const Eigen::ArrayX<bool> inside = curve.depth.array() >= top && curve.depth.array() <= bottom;
        require(inside.any(), "--depths holds none of its depths, which run from ", curve.depth.minCoeff(),
                " to ", curve.depth.maxCoeff(), " m");
        curve.slowness = inside.select(curve.slowness, std::nan(""));
      }
      logs.profiles.emplace_back(curve.depth, curve.slowness, settings.filters);
    } catch (const InvalidArgument& error) {
      throw FileError{file.string(), error.what()};
    }
    const auto namesakes = std::ranges::count(settings.files, file.filename(), &Path::filename);
    const std::string& name = logs.names.emplace_back((namesakes > 1 ? file : file.filename()).string());
    check_units(program, settings, name, curve);
    account_for(program, name, curve, logs.profiles.back(), settings.filters);
    for (std::size_t i = 0; i + 1 < logs.names.size(); ++i) {
      if (is_same_log(logs.profiles.back(), logs.profiles[i]))
        program.warn(name, " repeats ", logs.names[i], ", so it counts twice and the ranges are too narrow.");
    }
  }
  return logs;
}

void Settings::add_to(Program& program) {
  program.positional("LOGS", files, "LAS 1.2 or 2.0 files, or tables of depth and slowness or velocity");
  program
      .option("--count", search.synthetics, "N", "Synthetics for each simulated pair of exponent and length")
      .within(10, 1e6);
  program.option("--unit", choice.unit, "UNIT", "For a curve that states none: us/ft, us/m, m/s, km/s");
  program.option("--depths", depths, "TOP,BOTTOM", "Use only these depths, in m");
  program.option("--velocities", velocities, "LOW,HIGH", "Drop samples outside these, in m/s")
      .within(1e-3, 1e9);
  program
      .option("--tool-span", search.tool_span, "M",
              "The length over which the tool averaged; 0 for point samples")
      .non_negative()
      .shown_default("found from the logs");
  program.option("--short-window", filters.short_window, "M", "The median that removes spikes")
      .non_negative();
  program.option("--long-window", filters.long_window, "M", "The median that gives the trend")
      .positive()
      .shown_default("a third of each log");
  program.option("--boundaries", filters.boundaries, "LIST", "Depths in m at which the trend may jump")
      .shown_default("found from each log")
      .excludes("--no-flatten");
  program.toggle("--no-flatten", no_flatten,
                 "Take no polynomial off before the long median, and drop the ends, as in the paper");
  program.option("--hurst-range", hurst, "LOW,HIGH", "The search; the paper's is 0,0.3").within(0, 1);
  program.option("--length-range", length, "LOW,HIGH", "The search in m; the paper's is 15,150")
      .within(1e-3, 1e6);
  program.choice(
      "--misfit", search.misfit,
      {{"mean-synthetic", SonicMisfit::mean_synthetic}, {"savran-olsen", SonicMisfit::savran_olsen}},
      "The misfit to the mean synthetic, or the paper's, which is biased");
  program.option("--tolerance", search.tolerance, "X", "The largest misfit that savran-olsen accepts")
      .positive();
  program.option("--depth-window", depth_window, "M", "For the variograms by depth").positive();
}

void Settings::complete(Program& program) {
  program.only_with({"--depths", "--where", "--value", "--unit"}, !files.empty(), "a log file");
  program.only_with({"--tolerance"}, search.misfit == SonicMisfit::savran_olsen, "--misfit savran-olsen");
  std::tie(search.hurst.min, search.hurst.max) = range("--hurst-range", hurst);
  std::tie(search.length.min, search.length.max) = range("--length-range", length);
  std::tie(filters.min_velocity, filters.max_velocity) = range("--velocities", velocities);
  filters.flatten = !no_flatten;
  choice.curve = program.value_column().value_or("");
  search.progress = [&](Index done, Index total) { program.progress("Synthetics", done, total); };
}

}  // namespace seisfield::app::sonic_program
