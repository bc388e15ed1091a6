#pragma once

#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>

namespace seisfield {

/// The base of every error that the library throws.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// An argument breaks a rule. The message names the argument, its value and the rule.
class InvalidArgument : public Error {
 public:
  using Error::Error;
};

/// A computation on valid arguments has no trustworthy answer.
class NumericalError : public Error {
 public:
  using Error::Error;
};

/// A file cannot be read, understood or written. The message reads "file:line: cause".
class FileError : public Error {
 public:
  FileError(std::string_view file, std::string_view cause)
      : Error{std::string{file}.append(": ").append(cause)} {}
  FileError(std::string_view file, std::ptrdiff_t line, std::string_view cause)
      : FileError{std::string{file}.append(":").append(std::to_string(line)), cause} {}
};

namespace detail {

template <class Part>
void append_part(std::string& text, const Part& part) {
  if constexpr (std::is_floating_point_v<Part>) {
    std::array<char, 32> digits{};
    const auto written = std::to_chars(digits.data(), digits.data() + digits.size(),
                                       static_cast<double>(part), std::chars_format::general, 9);
    text.append(digits.data(), written.ptr);
  } else if constexpr (std::is_integral_v<Part> && !std::is_same_v<Part, char>) {
    text += std::to_string(part);
  } else {
    text += part;
  }
}

/// Joins text and numbers, whatever the locale. By value, so that literals of all lengths share one instance.
template <class... Parts>
// NOLINTNEXTLINE(performance-unnecessary-value-param)
[[gnu::cold, gnu::noinline]] std::string message(Parts... parts) {
  std::string text;
  (append_part(text, parts), ...);
  return text;
}

/// Throws InvalidArgument with the joined parts unless `holds`. Write the rule so that NaN breaks it.
template <class... Parts>
void require(bool holds, const Parts&... parts) {
  if (!holds) throw InvalidArgument{message(parts...)};
}

// Each of these returns its value, so that it can stand in a member initializer.

template <class Number>
Number require_finite(std::string_view name, Number value) {
  require(std::isfinite(value), name, " is ", value, "; it must be finite");
  return value;
}

template <class Number>
Number require_positive(std::string_view name, Number value) {
  require(require_finite(name, value) > 0, name, " is ", value, "; it must be > 0");
  return value;
}

template <class Number>
Number require_non_negative(std::string_view name, Number value) {
  require(require_finite(name, value) >= 0, name, " is ", value, "; it must be >= 0");
  return value;
}

template <class Number>
Number require_within(std::string_view name, Number value, double low, double high) {
  require(value >= low && value <= high, name, " is ", value, "; it must lie in [", low, ", ", high, "]");
  return value;
}

inline void require_size(std::string_view name, std::ptrdiff_t size, std::ptrdiff_t expected) {
  require(size == expected, name, " has size ", size, "; it must have size ", expected);
}

/// Checks anything with size() and [].
template <class Values>
void require_all_finite(std::string_view name, const Values& values) {
  for (decltype(values.size()) i = 0; i < values.size(); ++i) {
    require(std::isfinite(values[i]), name, "[", i, "] is ", values[i], "; it must be finite");
  }
}

}  // namespace detail
}  // namespace seisfield
