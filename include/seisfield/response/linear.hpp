// The response of a linear soil column to a record, in the frequency domain.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <vector>

#include <seisfield/response/detail/spectral_column.hpp>

namespace seisfield {

struct LinearOptions {
  InputMotion input{};
  ModulusForm modulus = ModulusForm::dormieux;

  /// The record's length after padding with zeros. If absent, long enough for the column to fall quiet.
  std::optional<Index> length{};
  std::optional<double> cutoff{};        ///< Hz. What lies above is removed, as deconvolution often needs.
  std::vector<double> depths{};          ///< Where histories are wanted, m.
  Wavefield output = Wavefield::within;  ///< Of the histories' motions.
  /// If false, `peaks` has only strain, and that times the modulus as stress; the rest is NaN. It saves a
  /// fifth.
  bool all_peaks = true;
};

struct LinearResponse : SiteResponse {
  /// What still rings at the end of the padding and so wraps round to the start, as a part of the surface's
  /// peak. At most 0.001 unless `length` was given.
  double wraparound = 0;
};

namespace detail {

/// Calls `settle(column)` for the profile to report, with ever longer padding until nothing wraps round.
inline LinearResponse padded_response(const Profile& profile, const Record& record,
                                      const LinearOptions& options,
                                      const std::function<Profile(SpectralColumn&)>& settle) {
  // Samples. Past the first the doubling stops; the second, 2 GB a series, is the most that may be asked for.
  constexpr double longest = 0x1p23, longest_given = 0x1p28;
  // In fundamental periods. With 5% damping a mode falls to 0.2% in the first; with 0.05%, in the second.
  constexpr double usual_ringing = 20, endless_ringing = 2000;
  constexpr double least_padding = 512;  // samples, for a column that rings for hardly any
  constexpr double bytes_per_sample = 24, working_series = 8;  // a series has its spectrum and a copy
  const double period = 4 * travel_time(profile, std::max(profile.depth(), options.input.depth.value_or(0)));
  const auto samples = static_cast<double>(record.size());
  double wanted =
      samples + std::max(samples / 2, usual_ringing * period / record.time_step() + least_padding);
  if (options.length)
    wanted = require_within("length", static_cast<double>(*options.length), samples, longest_given);
  for (;; wanted *= 2) {
    const double series = static_cast<double>(profile.size() + std::ssize(options.depths)) + working_series;
    require_memory("the analysis", wanted * bytes_per_sample * series);
    SpectralColumn column{record,
                          options.length.value_or(next_fast_length(static_cast<Index>(wanted))),
                          {options.input, options.modulus},
                          options.cutoff};
    const Profile settled = settle(column);
    const Eigen::VectorXd surface = column.surface(settled);
    const double wraparound = column.wraparound(surface);
    if (options.length || wraparound <= SpectralColumn::quiet) {
      return {column.respond(settled, surface, options.depths, options.output, options.all_peaks),
              wraparound};
    }
    const double padding = (wanted - samples) * record.time_step();
    if (wanted > longest || (padding > endless_ringing * period && wanted > 8 * samples)) {
      throw NumericalError{
          message("the column still rings ", std::round(padding),
                  " s after the record's end; a motion within it needs damping in the layers")};
    }
  }
}

}  // namespace detail

/// With each layer's own modulus and damping. O(layers x n log n) for n padded samples.
inline LinearResponse linear_response(const Profile& profile, const Record& record,
                                      const LinearOptions& options = {}) {
  return detail::padded_response(profile, record, options, [&](detail::SpectralColumn&) { return profile; });
}

}  // namespace seisfield
