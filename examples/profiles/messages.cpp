// What seisfield-profiles prints.
#include <array>
#include <cmath>

#include "profiles/report.hpp"

namespace seisfield::app::profiles_program {
namespace {

void say_what_varies(Program& program, const Settings& settings, const LayeredModel& model) {
  std::vector<LayerStatistics> fixed_layers, assumed;
  for (const LayerStatistics& layer : model.layers) {
    if (layer.cov == 0) fixed_layers.push_back(layer);
    if (layer.cov > 0 && layer.has_one_value) assumed.push_back(layer);
  }
  const auto amount = [](const std::vector<LayerStatistics>& layers) {
    double thickness = 0;
    for (const LayerStatistics& layer : layers) thickness += layer.thickness;
    return text(counted(std::ssize(layers), "layer"), " (", thickness, " m)");
  };
  if (fixed_layers.size() == model.layers.size()) {
    program.warn(
        "No layer varies, so all realizations are the same; --cov gives a coefficient of variation.");
  } else if (!fixed_layers.empty()) {
    program.note("The log shows no variation in ", amount(fixed_layers),
                 ", where Vs stays fixed; see --single-row-cov and --cov.");
  }
  const bool is_described =
      assumed.size() == model.layers.size() && settings.method == "layered" && settings.interfaces.empty();
  if (!assumed.empty() && settings.assumes_cov && !is_described) {
    program.note("The log has a single velocity in ", amount(assumed), ", where a CoV of ",
                 percent(assumed[0].cov, 0), " is assumed (--single-row-cov).");
  }
  if (settings.sampling.keep_travel_time)
    program.note("Keeping travel times narrows each layer's scatter; layers.csv has the CoV that is left.");
}

void warn_of_bias(Program& program, const Results& results) {
  if (results.profiles.size() < 10) return;  // too few to know their own error
  const EnsembleBias bias = ensemble_bias(results.model.log, results.profiles);
  if (bias.travel_time.departs(0.02)) {
    program.warn("The mean travel time is ", fixed(bias.travel_time.mean, 3),
                 " times the log's, which shifts the resonances; --keep-travel-time keeps it.");
  }
  if (bias.vs30.departs(0.05))
    program.warn("The mean Vs30 is ", fixed(bias.vs30.mean, 3), " times the log's.");
}

void say_scores(Program& program, const Results& results) {
  for (const auto& [name, profiles, scores] : results.methods) {
    program.say(
        title_of(name), ": mean Pearson r ", fixed(scores.transfer.pearson_r.mean(), 3), "; travel time ",
        scores.travel_time.mean.value_or(NAN), " s",
        scores.dispersion ? "; dispersion misfit " + number(scores.misfit.mean.value_or(NAN), 3) : "");
    if (!scores.dispersion || scores.dispersion->missing == 0) continue;
    program.note(title_of(name), ": the fundamental mode leaks into the half-space at ",
                 scores.dispersion->missing, " of ", std::ssize(profiles) * results.target.frequencies.size(),
                 " points, which the scores leave out.");
  }
  const Method& any = results.methods.front();
  if (any.profiles.size() < results.profiles.size())
    program.note("Scores are over the first ", any.profiles.size(), " realizations (--scored).");
  if (const auto peaks = std::ssize(any.scores.transfer.base_peaks); peaks < 4) {
    program.note("The log's transfer function has only ", counted(peaks, "peak"), ", so Pearson r covers ",
                 peaks > 1 ? "those." : "the band where four would be.");
  }
}

}  // namespace

std::string title_of(const std::string& method) {
  return method == "toro" ? "Toro" : method == "layered" ? "Layered" : "Stationary";
}

void describe(Program& program, const Settings& settings, const Layering& found) {
  if (found.by_rows) {
    const std::string what = settings.row_layers
                                 ? "Each row is taken as a layer, whose variability the log cannot show."
                                 : "The log's rows are too few to show the variability within its layers, so "
                                   "each row is taken as a layer.";
    if (!settings.assumes_cov) return program.note(what);
    return program.warn(what, " A CoV of ", percent(found.single_row_cov, 0), " is assumed, ",
                        found.single_row_cov < assumed_cov ? "since more would lose the log's resonances"
                                                           : "about that at Mirandola",
                        "; --cov and --theta set your own.");
  }
  const Index count = std::ssize(found.interfaces) + 1;
  program.note("Found ", counted(count, "layer"), " in the log",
               count > found.supported_layers
                   ? text(": ", found.supported_layers,
                          " that its statistics demand, and the rest to keep its resonances (--target-r).")
                   : ".");
  if (found.keeps_log) return;
  program.warn(
      "These layers are too few to be sure of the log's resonances and Vs30 (r = ", fixed(found.trial_r, 2),
      ", Vs30 ", found.trial_vs30, " m/s). Leave out --max-layers and --target-r, or give --interfaces.");
}

void describe(Program& program, const ToroSampler& sampler) {
  constexpr std::array classes{"Geomatrix A+B", "Geomatrix C+D", "USGS A+B", "USGS C+D",
                               "USGS A",        "USGS B",        "USGS C",   "USGS D"};
  const ToroOptions& options = sampler.options();
  const auto& [values, interfaces] = *options.sigma;
  std::string sigma = number(values[0], 3);
  for (std::size_t i = 0; i < interfaces.size(); ++i)
    sigma += text(" to ", interfaces[i], " m, then ", number(values[i + 1], 3));
  program.note("Toro's class is ", classes.at(static_cast<std::size_t>(*options.site_class)),
               " (--toro-class); sigma of ln Vs is ", sigma, " (--toro-sigma).");
  if (options.truncation)
    program.note("Truncation leaves ", percent(sampler.deviation_kept(), 0), " of that sigma.");
}

void say_results(Program& program, const Settings& settings, const Results& results) {
  const Profile& log = results.model.log;
  program.say("The log has ", counted(log.size(), "row"), " to ", log.depth(), " m; Vs30 ", vs30(log),
              " m/s; travel time ", travel_time(log), " s");
  if (settings.method == "toro") {
    program.say("Wrote ", counted(program.count(), "Toro profile"));
  } else {
    program.say("Wrote ", counted(program.count(), settings.method + " profile"), " in ",
                counted(std::ssize(results.model.layers), "layer"), "; EOLE loses at most ",
                percent(results.sampler.covariance_error()), " of the variance");
    say_what_varies(program, settings, results.model);
    warn_of_bias(program, results);
  }
  if (program.count() > 1) {
    RunningStatistics logarithms{1};
    for (const Profile& profile : results.profiles)
      logarithms.add(Eigen::VectorXd::Constant(1, std::log(vs30(profile))));
    program.say(variability_words(settings.method, settings.boreholes), ": ln Vs30 deviates by ",
                fixed(logarithms.deviation()[0], 3));
  }
  if (!results.methods.empty()) say_scores(program, results);
}

}  // namespace seisfield::app::profiles_program
