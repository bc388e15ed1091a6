#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include <boost/locale/utf.hpp>

#include <seisfield/io/number.hpp>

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

std::optional<double> to_number(std::string_view word) { return parse_number(word); }

std::string one_line(std::string_view raw) {
  namespace utf = boost::locale::utf;
  std::string line;
  for (const char *next = raw.data(), *const end = next + raw.size(); next != end;) {
    const char* const start = next;
    const utf::code_point code = utf::utf_traits<char>::decode(next, end);
    const bool is_control = code < 0x20 || (code >= 0x7F && code < 0xA0);
    const bool xml_allows = utf::is_valid_codepoint(code) && code != 0xFFFE && code != 0xFFFF;
    if (!xml_allows) next = start + 1;
    line += !xml_allows ? "\uFFFD" : is_control ? " " : std::string_view{start, next};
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
