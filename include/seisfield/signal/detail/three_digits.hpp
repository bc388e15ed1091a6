#pragma once

#include <array>
#include <charconv>
#include <string>

namespace seisfield::detail {

/// A measured value for a message, where more digits would only distract.
inline std::string three_digits(double value) {
  std::array<char, 16> digits{};
  char* const first = digits.data();
  return {first, std::to_chars(first, first + digits.size(), value, std::chars_format::general, 3).ptr};
}

}  // namespace seisfield::detail
