// What seisfield-profiles prints about its results.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

#include <seisfield/velocity/layering.hpp>
#include <seisfield/velocity/toro.hpp>

#include "profiles/results.hpp"

namespace seisfield::app::profiles {

inline std::string title_of(const std::string& method) {
  return method == "toro" ? "Toro" : method == "layered" ? "Layered" : "Stationary";
}

inline void describe(Program& program, const Layering& found, const LayeringOptions& options) {
  const Index count = std::ssize(found.interfaces) + 1;
  program.note("Found ", counted(count, "layer"), " in the log",
               count > found.supported_layers
                   ? text(": ", found.supported_layers,
                          " that its statistics demand, and the rest to keep its resonances (--target-r).")
                   : ".");
  if (found.trial_r >= std::min(options.target_r, 0.85)) return;
  program.warn("These layers are too few to keep the log's resonances (r = ", fixed(found.trial_r, 2), "). ",
               options.max_layers ? "" : "The default is at most one for each 8 rows. ",
               "Raise --max-layers, give --interfaces, or use --row-layers.");
}

inline void describe(Program& program, const ToroSampler& sampler) {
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

inline void note_fixed_layers(Program& program, const LayeredModel& model,
                              const LayeredSamplerOptions& sampling) {
  double thickness = 0;
  Index count = 0;
  for (const LayerStatistics& layer : model.layers) {
    thickness += layer.cov == 0 ? layer.thickness : 0;
    count += layer.cov == 0 ? 1 : 0;
  }
  if (count == std::ssize(model.layers)) {
    program.warn(
        "No layer varies, so all realizations are the same; --cov gives a coefficient of variation.");
  } else if (count > 0) {
    program.note("The log shows no variation in ", counted(count, "layer"), " (", thickness,
                 " m), where Vs stays fixed; see --single-row-cov and --cov.");
  }
  if (sampling.keep_travel_time)
    program.note("Keeping travel times narrows each layer's scatter; layers.csv has the CoV that is left.");
}

/// A lognormal that keeps the mean of Vs keeps the travel time only if the layer's rows are near lognormal.
inline void check_travel_time(Program& program, const Results& results) {
  Eigen::VectorXd ratios(results.profiles.size());
  for (Index j = 0; j < ratios.size(); ++j)
    ratios[j] = travel_time(results.profiles[j]) / travel_time(results.model.log);
  const Summary ratio{ratios};
  const double noise = 3 * ratio.cov * ratio.mean / std::sqrt(static_cast<double>(ratios.size()));
  if (ratios.size() < 10 || std::abs(ratio.mean - 1) <= 0.02 + noise) return;
  program.warn("The mean travel time is ", fixed(ratio.mean, 3),
               " times the log's, which shifts the resonances; --keep-travel-time keeps it.");
}

inline void say_scores(Program& program, const Results& results) {
  for (const Method& method : results.methods) {
    const Summary time{method.travel_times()};
    program.say(title_of(method.name), ": mean Pearson r ", fixed(method.transfer.pearson_r.mean(), 3),
                "; travel time ", time.mean, " s",
                method.dispersion
                    ? "; dispersion misfit " + number(Summary{with_gaps(method.dispersion->misfit)}.mean, 3)
                    : "");
    if (method.dispersion && method.dispersion->missing > 0) {
      program.note(title_of(method.name), ": the fundamental mode leaks into the half-space at ",
                   method.dispersion->missing, " of ",
                   std::ssize(method.profiles) * results.target.frequencies.size(),
                   " points, which the scores leave out.");
    }
  }
  const Method& chosen = results.methods[results.chosen];
  if (chosen.profiles.size() < results.profiles.size())
    program.note("Scores are over the first ", chosen.profiles.size(), " realizations (--scored).");
  if (const auto peaks = std::ssize(chosen.transfer.base_peaks); peaks < 4)
    program.note("The log's transfer function has only ", counted(peaks, "peak"), ", so Pearson r covers ",
                 peaks > 1 ? "those." : "the band where four would be.");
}

}  // namespace seisfield::app::profiles
