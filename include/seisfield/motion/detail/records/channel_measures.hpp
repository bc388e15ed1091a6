// Measures of single channels, by which screen_records sets them beside their neighbours.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include <seisfield/signal/record.hpp>

namespace seisfield::detail {

/// Of an even count, the lower of the middle two.
inline double lower_median(std::vector<double> values) {
  const auto middle = values.begin() + (std::ssize(values) - 1) / 2;
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

/// The sum of products of two runs of samples, each less its mean.
inline double centred_product(const double* a, const double* b, Index count) {
  const double mean_a = std::accumulate(a, a + count, 0.0) / static_cast<double>(count);
  const double mean_b = std::accumulate(b, b + count, 0.0) / static_cast<double>(count);
  double sum = 0;
  for (Index i = 0; i < count; ++i) sum += (a[i] - mean_a) * (b[i] - mean_b);
  return sum;
}

/// The root of the integral of squared acceleration, which quiet margins and the time step leave alone.
inline double channel_strength(const Record& record) {
  const double* const samples = record.acceleration().data();
  return std::sqrt(centred_product(samples, samples, record.size()) * record.time_step());
}

/// The RMS of a motion across its main axis over that along it, however the sensor was turned.
inline double roundness(const HorizontalMotion& motion) {
  const double* const east = motion.east.acceleration().data();
  const double* const north = motion.north.acceleration().data();
  const Index count = motion.east.size();
  const double of_east = centred_product(east, east, count);
  const double of_north = centred_product(north, north, count);
  const double mean = (of_east + of_north) / 2;
  const double swing = std::hypot((of_east - of_north) / 2, centred_product(east, north, count));
  return std::sqrt(std::max(mean - swing, 0.0) / (mean + swing));
}

/// The times between which a channel runs, without the constant samples that may pad it.
inline std::pair<double, double> running_span(const Record& record) {
  const Eigen::VectorXd& samples = record.acceleration();
  Index first = 0;
  Index last = record.size() - 1;
  while (first < last && samples[first + 1] == samples[0]) ++first;
  while (first < last && samples[last - 1] == samples[record.size() - 1]) --last;
  return {record.start_time() + static_cast<double>(first) * record.time_step(),
          record.start_time() + static_cast<double>(last) * record.time_step()};
}

/// The RMS of the loudest tenth of a span over that of its second quietest, since one may hold a taper or a
/// gap. It is near 1 for noise, and 0 if the record has too few samples there to tell.
inline double swell(const Record& record, std::pair<double, double> span) {
  constexpr Index parts = 10;
  constexpr Index fewest_in_part = 6;
  const auto sample_at = [&](double time) {
    const double place = std::round((time - record.start_time()) / record.time_step());
    return static_cast<Index>(std::clamp(place, 0.0, static_cast<double>(record.size())));
  };
  const Index first = sample_at(span.first);
  const Index each = (sample_at(span.second) - first) / parts;
  if (each < fewest_in_part) return 0;
  std::array<double, parts> powers{};
  for (Index part = 0; part < parts; ++part) {
    const double* const samples = record.acceleration().data() + first + part * each;
    powers[part] = centred_product(samples, samples, each);
  }
  std::sort(powers.begin(), powers.end());
  return powers.back() > 0 ? std::sqrt(powers.back() / powers[1]) : 0;
}

}  // namespace seisfield::detail
