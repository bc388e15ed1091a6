// Numbers to and from text, whatever the locale.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <type_traits>

#include "support/helpers.hpp"

namespace seisfield::app {

/// To `digits` significant digits, and never rounded left of the point: 0.8912, 152.4, 13904, 1.5e-07.
std::string number(double value, int digits = 4);

/// With exactly `decimals` digits after the point.
std::string fixed(double value, int decimals);

/// A ratio in percent: 0.123 gives "12.3%".
std::string percent(double ratio, int decimals = 1);

/// "1 row", "3 rows".
std::string counted(std::ptrdiff_t count, std::string_view noun);

/// Joins text and numbers for people to read. Reals go through number().
template <class... Parts>
std::string text(const Parts&... parts) {
  std::string joined;
  [[maybe_unused]] const auto append = [&]<class Part>(const Part& part) {
    if constexpr (std::is_floating_point_v<Part>) {
      joined += number(part);
    } else {
      append_part(joined, part);
    }
  };
  (append(parts), ...);
  return joined;
}

/// The finite number that the whole of `word` spells, if it does.
std::optional<double> to_number(std::string_view word);

/// Safe as text or as an attribute in HTML and SVG. Bytes that are not UTF-8 become U+FFFD.
std::string escaped(std::string_view raw);

/// On one line, with no control characters for a terminal to obey.
std::string one_line(std::string_view raw);

}  // namespace seisfield::app
