#include <algorithm>
#include <cmath>
#include <numeric>

#include <seisfield/signal/filter.hpp>
#include <seisfield/signal/integrate.hpp>

#include "interpolate/report.hpp"

namespace seisfield::app::interpolate_program {
namespace {

const Style recorded_motion_style{.label = "Recorded", .colour = colour::black, .width = 1};
const Style estimated_motion_style{.label = "Estimated", .colour = colour::blue, .width = 1.2};
const Style nearest_motion_style{.label = "Nearest station", .colour = colour::orange, .width = 1};

/// The motions to compare at one site. A target has no record.
struct SiteMotions {
  std::string title;
  const MotionEstimate& estimate;
  const HorizontalMotion& nearest;
  const HorizontalMotion* recorded = nullptr;
};

/// Long waves lie over one another; accelerations would hide each other, and are stacked.
Figure site_trace_figure(const SiteMotions& site, bool velocity) {
  const double peak = std::max({site.nearest.east.peak(), site.estimate.motion().east.peak(),
                                site.recorded != nullptr ? site.recorded->east.peak() : 0});
  const double gap = to_number(number(2 * peak / standard_gravity, 1)).value_or(0);
  Figure figure{{.title = site.title + (velocity ? ": east velocity, 0.1 to 0.5 Hz"
                                                 : text(": east acceleration, offset by ", gap, " g")),
                 .x = {.label = "Time (s)"},
                 .y = {.label = velocity ? "Velocity (m/s)" : "Acceleration (g)"},
                 .shape = velocity ? Shape::strip : Shape::wide}};
  double offset = 0;
  const auto draw = [&](const Record& record, const Style& style) {
    const Eigen::VectorXd values =
        velocity ? ground_velocity(filter(record, {0.1, 0.5})) : record.in(AccelerationUnit::g);
    figure.line(record.times(), values.array() + offset, style);
    if (!velocity) offset += gap;
  };
  draw(site.nearest.east, nearest_motion_style);
  if (site.recorded != nullptr) draw(site.recorded->east, recorded_motion_style);
  draw(site.estimate.motion().east, estimated_motion_style);
  return figure;
}

void report_site_motions(Program& program, const std::vector<SiteMotions>& sites, const FrequencyBand& band) {
  const Eigen::VectorXd periods =
      log_spaced(50, 1 / band.high, std::min(1 / band.low, std::max(10.0, 10 / band.high)));
  const auto rotd50 = [&](const HorizontalMotion& motion) -> Eigen::VectorXd {
    return rotated_spectra(motion, periods).rotd50 / standard_gravity;
  };
  std::vector<Figure> spectra(sites.size(), Figure{Frame{}});
  program.executor().run(std::ssize(sites), [&](Index i) {
    const SiteMotions& site = sites[i];
    const SpectrumInterval interval =
        spectrum_interval(site.estimate, periods, program.seed().derive(i), {.count = 60});
    Figure figure{{.title = site.title,
                   .x = {.label = "Period (s)", .log = true},
                   .y = {.label = "RotD50 (g)", .log = true}}};
    figure
        .band(periods, interval.low.col(2) / standard_gravity, interval.high.col(2) / standard_gravity,
              {"68% of 60 realizations", colour::sky})
        .line(periods, rotd50(site.nearest), nearest_motion_style)
        .line(periods, rotd50(site.estimate.motion()), estimated_motion_style);
    if (site.recorded != nullptr) figure.line(periods, rotd50(*site.recorded), recorded_motion_style);
    spectra[i] = figure;
  });
  for (const Figure& figure : spectra) program.report().figure(figure);
  for (const SiteMotions& site : sites) {
    program.report().figure(site_trace_figure(site, false));
    const double step = site.nearest.east.time_step();
    if (step > 1e-4 && step < 0.5) program.report().figure(site_trace_figure(site, true));
  }
}

void report_octaves(Program& program, const StationRecords& stations, const InterpolationScores& ours,
                    const InterpolationScores& nearest) {
  const auto median = [](const Eigen::MatrixXd& values, Index row) {
    return quantile(values.row(row).transpose(), 0.5);
  };
  std::vector<Row> rows;
  rows.reserve(ours.octaves.size());
  std::string suspects;
  for (Index i = 0; i < ours.octaves.size(); ++i) {
    rows.push_back({text(ours.octaves[i], " to ", 2 * ours.octaves[i]), median(ours.waveform_error, i),
                    median(nearest.waveform_error, i), median(ours.amplitude_ratio, i),
                    median(nearest.amplitude_ratio, i)});
  }
  if (rows.empty()) return;
  program.say("Median waveform error from ", rows[0][0].shown, " Hz: ", rows[0][1].shown,
              "; nearest station ", rows[0][2].shown);
  for (const Index i : discordant_stations(ours))
    suspects += (suspects.empty() ? "" : ", ") + stations.name(i);
  if (!suspects.empty())
    program.warn("Long waves differ from the neighbours' at ", suspects,
                 ". Check orientation, clock and gain.");
  program.report().table(
      {"Octave (Hz)", "Waveform error", "The nearest's", "Amplitude ratio", "The nearest's"}, rows,
      "Medians over the stations. Both are in RMS, relative to the record.");
}

}  // namespace

void report_stations(Program& program, const StationRecords& stations) {
  const Record& record = stations.motion(0).east;
  program.say(stations.size(), " stations, typically ", quantile(stations.spacing(), 0.5) / 1000,
              " km from their four nearest; ", record.size(), " samples ", record.time_step(),
              " s apart; usable from ", stations.usable_band().low, " to ", stations.usable_band().high,
              " Hz");
  if (std::abs(record.start_time()) > 1e6)
    program.note("Time 0 is ", fixed(record.start_time(), 3), " s after 1970-01-01 UTC.");
}

void report_waves(Program& program, const std::vector<WaveBand>& bands) {
  Values frequencies, coherences;
  for (const WaveBand& band : bands) {
    frequencies.push_back(band.frequency);
    coherences.push_back(band.coherence);
  }
  if (const auto band = predictable_band(bands)) {
    program.say("The waveform is predictable ",
                band->low == 0 ? "up to about " : text("from about ", number(band->low, 2), " to "),
                number(band->high, 2), " Hz; beyond that, only the amplitude");
  } else {
    program.say(
        "The stations are not coherent in any band: the estimates hold in amplitude, not in waveform");
  }
  Figure figure{
      {.title = "Predictability of the waveform",
       .x = {.label = "Frequency (Hz)", .log = true},
       .y = {.label = "Correlation", .max = 1},
       .shape = Shape::strip,
       .caption = "Of estimate with record: the mean over the stations, each estimated from the others, in "
                  "half-octave bands. Above the dashed line the waveform counts as predictable."}};
  program.report()
      .heading("Coherence")
      .figure(figure.line(frequencies, coherences).horizontal_line(predictable_coherence));
}

void report_held_out(Program& program, const Settings& settings, const Input& input, const HeldOut& ours,
                     const HeldOut& nearest) {
  const Eigen::VectorXd& errors = ours.scores.error;
  if (const Index dropped = std::ssize(settings.periods) - ours.scores.periods.size(); dropped > 0)
    program.note("The scores leave out ", counted(dropped, "period"), " beyond the usable band.");
  program.say("Leave-one-out RotD50 NRMSE over ", counted(ours.scores.periods.size(), "period"), ": ",
              errors.mean(), " divided by the record, ", ours.scores.error_by_estimate.mean(),
              " divided by the estimate");
  program.say("The same for a copy of the nearest station: ", nearest.scores.error.mean(), " and ",
              nearest.scores.error_by_estimate.mean());
  if (errors.mean() > 2 * nearest.scores.error.mean())
    program.warn("--method ", settings.method, " has over twice the error of a copy of the nearest station.");
  const Places& places = input.sites.places;
  const ColourScale scale{.label = "RotD50 NRMSE",
                          .ramp = Ramp::heat,
                          .min = 0,
                          .max = std::max(quantile(nearest.scores.error, 0.95), 0.01)};
  const Eigen::VectorXd spacing = input.stations.spacing() / 1000;
  Figure by_spacing{{.title = "Error against station spacing",
                     .x = {.label = "Mean distance to the four nearest (km)", .log = true},
                     .y = {.label = "RotD50 NRMSE", .log = true}}};
  by_spacing.points(spacing, nearest.scores.error, {"Nearest station", colour::orange})
      .points(spacing, errors, {"Estimated", colour::blue});
  program.report()
      .heading("Each station from the others")
      .figure(
          Figure{places.frame("Error of the estimate")}.coloured_points(places.x, places.y, errors, scale))
      .figure(Figure{places.frame("Error of the nearest station")}.coloured_points(
          places.x, places.y, nearest.scores.error, scale))
      .figure(by_spacing);
  report_octaves(program, input.stations, ours.scores, nearest.scores);

  std::vector<Index> order(errors.size());
  std::iota(order.begin(), order.end(), Index{0});
  std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) { return errors[a] < errors[b]; });
  const auto shown = [&](Index i, const char* rank) {
    return SiteMotions{text(input.sites.names[i], ", ", rank), ours.estimates[i],
                       nearest.estimates[i].motion(), &input.stations.motion(i)};
  };
  report_site_motions(program,
                      {shown(order.front(), "the best"), shown(order[order.size() / 2], "the median"),
                       shown(order.back(), "the worst")},
                      input.stations.usable_band());
}

void report_target_places(Program& program, const Input& input, const NamedSites& targets,
                          const Eigen::VectorXd& spacing) {
  program.say("Estimated ", counted(spacing.size(), "target"), ", in records/");
  const double usual = input.stations.reach();
  if (Index farthest = 0; spacing.maxCoeff(&farthest) > usual) {
    program.warn("Targets over ", usual / 1000,
                 " km from their nearest stations are extrapolated, and the stations' scores do not hold "
                 "there. There are ",
                 (spacing.array() > usual).count(), "; ", targets.names[farthest], " is ",
                 spacing[farthest] / 1000, " km away.");
  }
  const Places& places = input.sites.places;
  Figure figure{places.frame("Stations and targets")};
  figure.points(places.x, places.y, {.label = "Stations", .colour = colour::grey, .marker = Marker::triangle})
      .points(targets.places.x, targets.places.y, {"Targets", colour::red});
  for (std::size_t i = 0; i < targets.names.size() && targets.names.size() <= 12; ++i)
    figure.annotate(targets.places.x[i], targets.places.y[i], targets.names[i]);
  program.report().heading("Targets").figure(figure);
}

void report_first_targets(Program& program, const Input& input, const NamedSites& targets,
                          const std::vector<MotionEstimate>& estimates,
                          const std::vector<MotionEstimate>& nearest) {
  std::vector<SiteMotions> shown;
  for (std::size_t i = 0; i < std::min<std::size_t>(estimates.size(), 2); ++i)
    shown.push_back({targets.names[i], estimates[i], nearest[i].motion()});
  report_site_motions(program, shown, input.stations.usable_band());
}

}  // namespace seisfield::app::interpolate_program
