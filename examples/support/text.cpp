#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include <seisfield/io/text.hpp>

#include "support/text.hpp"

namespace seisfield::app {
namespace {

std::string formatted(double value, std::chars_format format, int precision) {
  std::array<char, 400> digits{};
  const auto written = std::to_chars(digits.data(), digits.data() + digits.size(), value, format, precision);
  std::string result{digits.data(), written.ptr};
  if (result.starts_with('-') && result.find_first_not_of("-0.") == std::string::npos) result.erase(0, 1);
  return result;
}

/// The length of the character that starts `rest`, or 0 if it is not UTF-8 that XML allows.
std::size_t character_length(std::string_view rest) {
  if (is_ascii(rest[0])) return 1;
  return rest.starts_with("\xEF\xBF\xBE") || rest.starts_with("\xEF\xBF\xBF") ? 0 : utf8_sequence(rest);
}

}  // namespace

std::string number(double value, int digits) {
  const double size = std::abs(value);
  if (size >= std::pow(10.0, digits) - 0.5 && size < 1e9) return fixed(value, 0);
  return formatted(value, std::chars_format::general, digits);
}

std::string fixed(double value, int decimals) { return formatted(value, std::chars_format::fixed, decimals); }

std::string percent(double ratio, int decimals) { return fixed(100 * ratio, decimals) + "%"; }

std::string counted(std::ptrdiff_t count, std::string_view noun) {
  return text(count, " ", noun, count == 1 ? "" : "s");
}

std::optional<double> to_number(std::string_view word) {
  if (word.starts_with('+') && !word.starts_with("+-")) word.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (error != std::errc{} || end != word.data() + word.size() || !std::isfinite(value)) return {};
  return value;
}

std::string one_line(std::string_view raw) {
  std::string line;
  while (!raw.empty()) {
    const std::size_t length = character_length(raw);
    const auto lead = static_cast<unsigned char>(raw[0]);
    const bool control = lead < 0x20 || lead == 0x7F ||
                         (length == 2 && lead == 0xC2 && static_cast<unsigned char>(raw[1]) < 0xA0);
    line += length == 0 ? "\uFFFD" : control ? " " : raw.substr(0, length);
    raw.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return line;
}

std::string escaped(std::string_view raw) {
  constexpr std::string_view special = "&<>\"'";
  constexpr std::array entities{"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
  std::string safe;
  for (const char letter : one_line(raw)) {
    if (const auto position = special.find(letter); position != std::string_view::npos) {
      safe += entities[position];
    } else {
      safe += letter;
    }
  }
  return safe;
}

}  // namespace seisfield::app
