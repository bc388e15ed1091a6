#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>

#include <seisfield/io/text.hpp>

namespace seisfield {

namespace detail {

/// What std::from_chars does, for libraries that lack it for reals, such as libc++. strtod follows the locale
/// only in the decimal mark, so it is given 12.5e3 as 125e2.
inline std::optional<double> parse_without_from_chars(std::string_view text) {
  const auto take = [&](std::string_view any_of) {
    const bool found = !text.empty() && any_of.find(text.front()) != std::string_view::npos;
    if (found) text.remove_prefix(1);
    return found;
  };
  const auto take_digits = [&] {
    const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
    text.remove_prefix(digits.size());
    return digits;
  };
  const bool is_negative = take("-");
  std::string digits{take_digits()};
  const std::string_view decimals = take(".") ? take_digits() : "";
  digits += decimals;
  long long exponent = 0;
  if (take("eE")) {
    const int sign = text.starts_with('-') ? -1 : 1;
    take("+-");
    const std::string_view power = take_digits();
    if (power.empty()) return std::nullopt;
    constexpr long long beyond_any_text = 1LL << 40;
    for (const char c : power) exponent = std::min(10 * exponent + (c - '0'), beyond_any_text);
    exponent *= sign;
  }
  if (digits.empty() || !text.empty()) return std::nullopt;
  const std::string whole = digits + 'e' + std::to_string(exponent - std::ssize(decimals));
  const double size = std::strtod(whole.c_str(), nullptr);
  const bool underflows = size == 0 && digits.find_first_not_of('0') != std::string::npos;
  if (underflows || std::isinf(size)) return std::nullopt;
  return is_negative ? -size : size;
}

inline std::optional<double> parse_plain_number(std::string_view text) {
#ifdef __cpp_lib_to_chars
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (end != text.data() + text.size() || error != std::errc{} || !std::isfinite(value)) return std::nullopt;
  return value;
#else
  return parse_without_from_chars(text);
#endif
}

/// -999 and its kin, which stand for "no value".
inline bool is_usual_null(double value) {
  constexpr std::array nulls{-999.0,   -999.25, -999.9,   -999.99,  -9999.0,
                             -9999.25, -9999.9, -9999.99, -99999.0, -999999.0};
  return value <= -999 && std::find(nulls.begin(), nulls.end(), value) != nulls.end();
}

/// Whether a cell says that it has no value.
inline bool is_missing_text(std::string_view text) {
  if (text.empty()) return true;
  if (is_digit(text.back())) return false;
  constexpr std::array<std::string_view, 13> marks{"na", "n/a", "#n/a", "<na>", "n.a.",   "nan",   "-nan",
                                                   "-",  "--",  "null", "none", "\u2013", "\u2014"};
  return std::any_of(marks.begin(), marks.end(), [&](auto mark) { return equal_ignoring_case(text, mark); });
}

}  // namespace detail

/// The finite number that the whole of `text` spells, in any locale: "+1.5", ".5E-02", Fortran's "1.0D-3"
/// and "1.0-103". With `decimal_comma`, "1,5" too.
inline std::optional<double> parse_number(std::string_view text, bool decimal_comma = false) {
  text = detail::trim(text);
  if (text.size() > 1 && text[0] == '+' && text[1] != '-') text.remove_prefix(1);
  if (const auto value = detail::parse_plain_number(text)) return value;

  std::array<char, 80> plain{};
  if (text.empty() || text.size() >= plain.size()) return std::nullopt;
  std::size_t size = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    const bool after_digit = i > 0 && detail::is_digit(text[i - 1]);
    const bool before_digit = i + 1 < text.size() && detail::is_digit(text[i + 1]);
    // Fortran drops the letter from an exponent of three digits.
    const bool bare_exponent = (c == '-' || c == '+') && after_digit && i + 4 == text.size() &&
                               text.find('.') < std::min<std::size_t>(i, 3) && text[i + 1] > '0';
    if (bare_exponent) plain[size++] = 'e';
    const bool is_point = c == ',' && decimal_comma && after_digit && before_digit;
    plain[size++] = is_point ? '.' : c == 'd' || c == 'D' ? 'e' : c;
  }
  return detail::parse_plain_number({plain.data(), size});
}

namespace detail {

/// "416,598.34", "1.234.567" or "1 500,5", where the marks leave no doubt that they group thousands.
inline std::optional<double> parse_grouped_number(std::string_view text) {
  const std::size_t sign = text.starts_with('-') ? 1 : 0;
  std::size_t at = text.find_first_not_of("0123456789", sign);
  if (at <= sign || at > sign + 3 || text[sign] == '0') return std::nullopt;
  const char mark = text[at];
  if (std::string_view{",. '"}.find(mark) == std::string_view::npos) return std::nullopt;
  std::string plain{text.substr(0, at)};
  for (; at < text.size() && text[at] == mark; at += 4) {
    if (std::min(text.find_first_not_of("0123456789", at + 1), text.size()) != at + 4) return std::nullopt;
    plain += text.substr(at + 1, 3);
  }
  return parse_number(plain.append(text.substr(at)), true);
}

}  // namespace detail

/// The shortest digits that read back as exactly `value`, in any locale.
template <class Number>
std::string format_number(Number value) {
  std::array<char, 48> digits{};
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
}

}  // namespace seisfield
