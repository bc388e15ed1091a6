#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>
#include <vector>

#include <seisfield/signal/resample.hpp>

namespace seisfield {

enum class TimeSpan {
  whole,   ///< From the first start to the last end. Shorter records are padded with zeros.
  overlap  ///< Only while every record runs.
};

struct AlignOptions {
  std::optional<double> time_step{};  ///< s. By default the longest, whose band every record has.
  TimeSpan span = TimeSpan::whole;
};

/// The records on one start, step and length. Throws if two have no time in common, as happens when their
/// start times count from different origins.
template <class = void>
std::vector<Record> align(std::vector<Record> records, const AlignOptions& options = {}) {
  if (records.empty()) return records;
  const double origin = records.front().start_time();
  double first_start = 0;
  double last_start = 0;
  double first_end = records.front().duration();
  double last_end = first_end;
  double step = 0;
  for (const Record& record : records) {
    const double start = record.start_time() - origin;
    first_start = std::min(first_start, start);
    last_start = std::max(last_start, start);
    first_end = std::min(first_end, start + record.duration());
    last_end = std::max(last_end, start + record.duration());
    step = std::max(step, record.time_step());
  }
  detail::require(last_start < first_end, "one record starts ", last_start - first_end,
                  " s after another ends; they must overlap, and count time from one origin");
  step = options.time_step.value_or(step);
  const bool whole = options.span == TimeSpan::whole;
  const Sampling sampling{
      .start_time = origin + (whole ? first_start : last_start),
      .time_step = step,
      .size = detail::samples_within(whole ? last_end - first_start : first_end - last_start, step)};
  require_memory("the aligned records",
                 sizeof(double) * static_cast<double>(sampling.size) * static_cast<double>(records.size()));
  for (Record& record : records) record = resample(record, sampling);
  return records;
}

/// East and north from two aligned horizontal components, whose azimuths are in degrees clockwise from
/// north. The result is exact for any two axes; those more than 30 degrees off a right angle are refused.
template <class Real = double>
HorizontalMotion to_east_north(const Record& first, double first_azimuth, const Record& second,
                               double second_azimuth) {
  detail::require_same_clock(first, second);
  const auto axis = [](double azimuth) {
    const double angle = detail::require_within("azimuth", azimuth, -360, 720) * std::numbers::pi / 180;
    constexpr double rounding = 1e-14;  // cos 90 degrees must be 0, so that east and north pass unchanged
    const auto snapped = [](double value) { return std::abs(value) < rounding ? 0 : value; };
    return Eigen::Vector2<Real>{snapped(std::sin(angle)), snapped(std::cos(angle))};
  };
  const Eigen::Vector2<Real> a = axis(first_azimuth);
  const Eigen::Vector2<Real> b = axis(second_azimuth);
  const double determinant = a.x() * b.y() - a.y() * b.x();
  constexpr double cos_30 = 0.866;
  detail::require(std::abs(determinant) > cos_30, "the azimuths are ", first_azimuth, " and ", second_azimuth,
                  " degrees; two horizontal components must be near a right angle");
  const auto mix = [&](double of_first, double of_second) {
    return first.with(of_first / determinant * first.acceleration() +
                      of_second / determinant * second.acceleration());
  };
  return {.east = mix(b.y(), -a.y()), .north = mix(-b.x(), a.x())};
}

}  // namespace seisfield
