// Numbers to and from text, whatever the locale.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <type_traits>

#include <seisfield/core/error.hpp>

namespace seisfield::app {

/// To `digits` significant digits, and never rounded left of the point: 0.8912, 152.4, 13904, 1.5e-07.
std::string number(double value, int digits = 4);

/// With exactly `decimals` digits after the point.
std::string fixed(double value, int decimals);

/// A ratio in percent: 0.123 gives "12.3%".
std::string percent(double ratio, int decimals = 1);

/// "1 row", "3 rows".
std::string counted(std::ptrdiff_t count, std::string_view noun);

/// A part of a sentence, where a real has so many significant digits.
template <class Part>
std::string spelled(const Part& part, [[maybe_unused]] int digits) {
  if constexpr (std::is_floating_point_v<Part>) {
    return number(part, digits);
  } else if constexpr (std::is_integral_v<Part> && !std::is_same_v<Part, char>) {
    return std::to_string(part);
  } else {
    return std::string{} += part;
  }
}

/// Joins text and numbers for people to read. By value, so that literals of all lengths share one instance.
template <class... Parts>
// NOLINTNEXTLINE(performance-unnecessary-value-param)
[[gnu::cold, gnu::noinline]] std::string sentence([[maybe_unused]] int digits, Parts... parts) {
  std::string joined;
  ((joined += spelled(parts, digits)), ...);
  return joined;
}

template <class... Parts>
std::string text(const Parts&... parts) {
  return sentence(4, parts...);
}

/// As text(), with enough digits to tell a refused value from its limit.
template <class... Parts>
std::string message(const Parts&... parts) {
  return sentence(9, parts...);
}

/// Throws InvalidArgument with the joined parts unless `holds`. Write the rule so that NaN breaks it.
template <class... Parts>
void require(bool holds, const Parts&... parts) {
  if (!holds) throw InvalidArgument{message(parts...)};
}

/// The finite number that the whole of `word` spells, if it does.
std::optional<double> to_number(std::string_view word);

/// Safe as text or as an attribute in HTML and SVG. Bytes that are not UTF-8 become U+FFFD.
std::string escaped(std::string_view raw);

/// On one line, with no control characters for a terminal to obey.
std::string one_line(std::string_view raw);

}  // namespace seisfield::app
