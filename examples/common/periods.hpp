// Periods in the names of columns and in reports.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <seisfield/io/table.hpp>

#include "support/text.hpp"

namespace seisfield::app {

/// "PGA" or "SA(0.3 s)".
inline std::string intensity_name(double period) { return period == 0 ? "PGA" : text("SA(", period, " s)"); }

/// "pga" or "0.3", for the name of a column.
inline std::string period_tag(double period) { return period == 0 ? "pga" : format_number(period); }

/// The period in "z_0.3", "SA(1.0)", "psa_0p3s_g" or "tau_pga", and the word before it.
struct NamedPeriod {
  std::string word;
  double period = 0;
};

inline std::optional<NamedPeriod> period_in(std::string_view name) {
  const Heading heading = parse_heading(name);
  std::string key = heading.unit ? heading.stem : heading.key;
  if ((key == "psa03" || key == "psa30") && lower_case(name).starts_with(key))
    return NamedPeriod{"psa", key == "psa03" ? 0.3 : 3};  // ShakeMap's
  if (const auto at = key.find("pga"); at != std::string::npos) return NamedPeriod{key.erase(at, 3), 0};
  const auto digit = key.find_first_of("0123456789");
  if (digit == std::string::npos) return std::nullopt;
  std::string digits = key.substr(digit);
  if (digits.ends_with('s')) digits.pop_back();
  std::replace(digits.begin(), digits.end(), 'p', '.');
  const auto period = parse_number(digits);
  const bool lost_its_point = name.find('.' + digits) != std::string_view::npos ||  // "sa_.3", "z_03"
                              (digits.size() > 1 && digits[0] == '0' && digits[1] != '.');
  if (!period || lost_its_point) return std::nullopt;
  return NamedPeriod{key.substr(0, digit), *period};
}

/// The name of the column for one period, among those that start with one of `words` (between bars).
inline std::optional<std::string> period_column(const Table& table, std::string_view words, double period) {
  const std::vector<std::string> header = table.header();
  for (const std::string_view word : split_words(words, "|")) {
    std::optional<std::string> found;
    for (const std::string& name : header) {
      auto named = period_in(name);
      if (named && parse_heading(name).stem == "psa10" && lower_case(name).starts_with("psa10")) {
        const bool is_shakemap = table.has({"psa03|psa30"});
        if (is_shakemap) named->period = 1;
        if (!is_shakemap && (period == 1 || period == 10))
          throw FileError{table.name(), excerpt(name) + " may be 1 s or 10 s; name it sa_1 or sa_10"};
      }
      if (!named || named->period != period || named->word != column_key(word)) continue;
      if (found)
        throw FileError{table.name(), text(excerpt(*found), " and ", excerpt(name), " are the same period")};
      found = name;
    }
    if (found) return found;
  }
  return std::nullopt;
}

}  // namespace seisfield::app
