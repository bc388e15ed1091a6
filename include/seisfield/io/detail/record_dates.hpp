// The dates in the headers of records, as seconds from 1970-01-01 UTC.
#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include <seisfield/io/number.hpp>

namespace seisfield::detail {

/// Of {year, month, day, hour, minute, second}, if that is a date. The day may run through the whole year.
inline std::optional<double> seconds_from_1970(const std::array<double, 6>& date) {
  constexpr std::array<double, 6> least{1800, 1, 1, 0, 0, 0};
  constexpr std::array<double, 6> most{3000, 12, 366, 24, 59, 61};  // with a leap second and its fraction
  for (std::size_t i = 0; i < least.size(); ++i) {
    if (!(date[i] >= least[i] && date[i] <= most[i])) return std::nullopt;
  }
  const std::chrono::sys_days month =
      std::chrono::year{static_cast<int>(date[0])} / static_cast<int>(date[1]) / 1;
  const double days = static_cast<double>(month.time_since_epoch().count()) + date[2] - 1;
  return ((days * 24 + date[3]) * 60 + date[4]) * 60 + date[5];
}

inline std::size_t leading_digits(std::string_view text) {
  return std::min(text.find_first_not_of("0123456789"), text.size());
}

/// The seconds by which a zone such as "Z", "(GMT)", "+03:00" or "UTC-0500" is ahead of UTC.
inline std::optional<double> zone_offset(std::string_view text) {
  std::string zone = lower_case(text);
  std::erase_if(zone, [](char c) { return is_blank(c) || c == '(' || c == ')' || c == ':'; });
  if (zone.starts_with("utc") || zone.starts_with("gmt")) zone.erase(0, 3);
  if (zone.empty() || zone == "z") return 0;
  const std::string_view digits = std::string_view{zone}.substr(1);
  const bool is_offset = (zone[0] == '+' || zone[0] == '-') && leading_digits(digits) == digits.size();
  if (!is_offset || (digits.size() != 1 && digits.size() != 2 && digits.size() != 4)) return std::nullopt;
  const double hours = parse_number(digits.substr(0, 2)).value_or(0);
  const double minutes = digits.size() == 4 ? parse_number(digits.substr(2)).value_or(0) : 0;
  return (zone[0] == '-' ? -60 : 60) * (60 * hours + minutes);
}

/// Reads "20190728_160905.7", "2019/07/28 16:09:05.7", ISO 8601, and "28/07/2019 16:09:05" with the day
/// first. A time with no zone is `usual_zone` seconds ahead of UTC.
inline std::optional<double> parse_date_time(std::string_view text, double usual_zone = 0) {
  const bool year_first = leading_digits(text) >= 4;
  std::array<double, 6> date{};
  for (std::size_t i = 0; i < date.size(); ++i) {
    const std::size_t gap = std::min(text.find_first_not_of(" /-._:T"), text.size());
    text.remove_prefix(gap);
    const bool is_year = i == (year_first ? 0 : 2);
    const std::size_t width = is_year ? 4 : 2;
    const std::size_t size = std::min(leading_digits(text), width);
    // Only a field that is set apart may drop its leading zero.
    if (size == 0 || (size < width && (is_year || (i > 0 && gap == 0)))) return std::nullopt;
    date[i] = parse_number(text.substr(0, size)).value_or(0);
    text.remove_prefix(size);
  }
  if (!year_first) std::swap(date[0], date[2]);
  if (text.starts_with('.') || text.starts_with(',')) {
    const std::size_t size = leading_digits(text.substr(1));
    date[5] += parse_number(std::string{"0."}.append(text.substr(1, size))).value_or(0);
    text.remove_prefix(size + 1);
  }
  const auto day =
      std::chrono::year{static_cast<int>(date[0])} / static_cast<int>(date[1]) / static_cast<int>(date[2]);
  const auto zone = text.empty() ? usual_zone : zone_offset(text);
  const auto seconds = seconds_from_1970(date);
  if (!day.ok() || !zone || !seconds) return std::nullopt;
  return *seconds - *zone;
}

}  // namespace seisfield::detail
