#pragma once

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include <seisfield/core/error.hpp>

namespace seisfield {

/// The largest text file that is read: 1 GiB, some 20 million rows of sites.
inline constexpr std::size_t max_text_bytes = std::size_t{1} << 30;

/// Decoded text, which every reader parses. Make it with read_text or decode_text.
struct Text {
  std::string name;     ///< What errors call it.
  std::string content;  ///< UTF-8, with lines that end in '\n'.
};

namespace detail {

inline bool is_blank(char c) { return c == ' ' || c == '\t'; }
inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline char to_lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }
inline bool is_letter(char c) { return to_lower(c) >= 'a' && to_lower(c) <= 'z'; }
inline bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }
inline bool continues_character(char c) { return (static_cast<unsigned char>(c) & 0xC0) == 0x80; }

inline std::string_view trim(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

inline std::string lower_case(std::string_view text) {
  std::string result{text};
  for (char& c : result) c = to_lower(c);
  return result;
}

inline bool equal_ignoring_case(std::string_view a, std::string_view b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](char x, char y) { return to_lower(x) == to_lower(y); });
}

/// The non-empty pieces of `text` between any of the `separators`.
inline std::vector<std::string_view> split_words(std::string_view text, std::string_view separators = " \t") {
  std::vector<std::string_view> words;
  for (auto begin = text.find_first_not_of(separators); begin != std::string_view::npos;) {
    const auto end = text.find_first_of(separators, begin);
    words.push_back(text.substr(begin, end - begin));
    begin = text.find_first_not_of(separators, end);
  }
  return words;
}

/// Every line, blank ones too: element i is line i + 1.
inline std::vector<std::string_view> split_lines(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty()) {
    lines.push_back(text.substr(0, text.find('\n')));
    text.remove_prefix(std::min(text.size(), lines.back().size() + 1));
  }
  return lines;
}

/// A user's text as it may stand in a one-line message: quoted, short, and without control characters.
inline std::string excerpt(std::string_view text) {
  constexpr std::size_t longest = 48;  // half a line
  std::size_t size = std::min(text.size(), longest);
  while (size > 0 && size < text.size() && continues_character(text[size])) --size;
  std::string result = "\"";
  for (const char c : text.substr(0, size)) result += is_ascii(c) && (c < ' ' || c == 0x7F) ? ' ' : c;
  return result + (size < text.size() ? "...\"" : "\"");
}

// The bit patterns below are Unicode's (chapter 3.9). Boost.Locale has them too, but its headers ask Visual
// C++ to link a library.

inline void append_utf8(std::string& text, char32_t code) {
  const int trailing = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr std::array<char32_t, 4> lead{0x00, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(lead[trailing] | (code >> (6 * trailing)));
  for (int i = trailing - 1; i >= 0; --i) text += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F));
}

/// The length of the well-formed UTF-8 sequence of several bytes that starts `bytes`, or 0.
inline std::size_t utf8_sequence(std::string_view bytes) {
  const auto lead = static_cast<unsigned char>(bytes[0]);
  const std::size_t size = lead < 0xC2 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : lead < 0xF5 ? 4 : 0;
  if (size == 0 || size > bytes.size()) return 0;
  if (!std::all_of(bytes.begin() + 1, bytes.begin() + size, continues_character)) return 0;
  const auto next = static_cast<unsigned char>(bytes[1]);
  const bool overlong = (lead == 0xE0 && next < 0xA0) || (lead == 0xF0 && next < 0x90);
  const bool no_character = (lead == 0xED && next > 0x9F) || (lead == 0xF4 && next > 0x8F);
  return overlong || no_character ? 0 : size;
}

inline char32_t from_windows_1252(char byte) {
  constexpr std::u16string_view from_0x80 =
      u"\u20AC\uFFFD\u201A\u0192\u201E\u2026\u2020\u2021\u02C6\u2030\u0160\u2039\u0152\uFFFD\u017D\uFFFD"
      u"\uFFFD\u2018\u2019\u201C\u201D\u2022\u2013\u2014\u02DC\u2122\u0161\u203A\u0153\uFFFD\u017E\u0178";
  const auto code = static_cast<unsigned char>(byte);
  return code < 0xA0 ? from_0x80[code - 0x80] : code;
}

inline bool is_high_surrogate(char32_t code) { return code >= 0xD800 && code < 0xDC00; }
inline bool is_low_surrogate(char32_t code) { return code >= 0xDC00 && code < 0xE000; }

/// UTF-16 or UTF-32, by the `width` of a code unit, as UTF-8.
inline std::string from_wide(std::string_view bytes, std::size_t width, bool big_endian) {
  const auto unit = [&](std::size_t at) {
    char32_t code = 0;
    for (std::size_t i = 0; i < width; ++i) {
      code = code << 8 | static_cast<unsigned char>(bytes[at + (big_endian ? i : width - 1 - i)]);
    }
    return code;
  };
  std::string text;
  for (std::size_t at = 0; at + width <= bytes.size(); at += width) {
    char32_t code = unit(at);
    if (is_high_surrogate(code) && at + 2 * width <= bytes.size() && is_low_surrogate(unit(at + width))) {
      at += width;
      code = 0x10000 + ((code & 0x3FF) << 10 | (unit(at) & 0x3FF));
    }
    const bool is_character = !is_high_surrogate(code) && !is_low_surrogate(code) && code <= 0x10FFFF;
    append_utf8(text, is_character ? code : U'\uFFFD');
  }
  return text;
}

/// Recognizes wide encodings by their byte-order mark, or by the zero bytes beside ASCII characters.
inline bool narrow_if_wide(std::string_view bytes, std::string& text) {
  using namespace std::string_view_literals;
  if (bytes.size() < 4) return false;
  const bool even_zero = bytes[0] == 0 && bytes[2] == 0;
  const bool odd_zero = bytes[1] == 0 && bytes[3] == 0;
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) {
    text = from_wide(bytes, 4, bytes[0] == 0);
  } else if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF") || even_zero != odd_zero) {
    text = from_wide(bytes, 2, bytes[0] == '\xFE' || even_zero);
  } else {
    return false;
  }
  return true;
}

/// What a character that only looks like plain text stands for: odd spaces, minus, brackets, marks.
inline std::string_view plain_form(std::string_view character) {
  if (character == "\u00A0" || character == "\u202F" || character == "\u2009") return " ";
  if (character == "\u2212") return "-";
  if (character == "\uFF08") return "(";
  if (character == "\uFF09") return ")";
  return character == "\uFEFF" || character == "\u200B" ? "" : character;
}

struct CloseFile {
  void operator()(std::FILE* file) const { std::fclose(file); }
};

inline std::string last_system_error() { return std::generic_category().message(errno); }

}  // namespace detail

/// Decodes UTF-8, UTF-16, UTF-32 or Windows-1252 bytes with any line ends. Drops byte-order marks and a
/// final 0x1A. Throws FileError for what is not text.
inline Text decode_text(std::string_view bytes, std::string name = "text") {
  if (bytes.size() > max_text_bytes) throw FileError{name, "it is larger than the limit of 1 GiB"};
  if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xD0\xCF\x11\xE0") || bytes.starts_with("\x1F\x8B")) {
    throw FileError{name, "it is a spreadsheet or an archive, not text; save it as CSV, or unpack it"};
  }
  std::string narrowed;
  if (detail::narrow_if_wide(bytes, narrowed)) bytes = narrowed;
  const auto last = bytes.find_last_not_of(std::string_view{"\0\x1A\r\n", 4}) + 1;
  bytes = bytes.substr(0, bytes.find_first_of(std::string_view{"\0\x1A", 2}, last));

  std::string text;
  text.reserve(bytes.size());
  while (!bytes.empty()) {
    const auto special = [](char c) { return static_cast<signed char>(c) < ' ' && c != '\n' && c != '\t'; };
    const auto plain =
        static_cast<std::size_t>(std::find_if(bytes.begin(), bytes.end(), special) - bytes.begin());
    text += bytes.substr(0, plain);
    bytes.remove_prefix(plain);
    if (bytes.empty()) break;
    std::size_t size = 1;
    if (bytes[0] == '\r') {
      size = bytes.starts_with("\r\r\n") ? 3 : bytes.starts_with("\r\n") ? 2 : 1;
      text += '\n';
    } else if (bytes[0] == '\0') {
      throw FileError{name, std::count(text.begin(), text.end(), '\n') + 1, "a zero byte: this is not text"};
    } else if (detail::is_ascii(bytes[0])) {
      text += bytes[0] == '\f' || bytes[0] == '\v' ? ' ' : bytes[0];
    } else if (const auto sequence = detail::utf8_sequence(bytes); sequence > 0) {
      size = sequence;
      text += detail::plain_form(bytes.substr(0, size));
    } else {
      detail::append_utf8(text, bytes[0] == '\xA0' ? U' ' : detail::from_windows_1252(bytes[0]));
    }
    bytes.remove_prefix(size);
  }
  return {std::move(name), std::move(text)};
}

namespace detail {

inline std::string read_whole_file(const std::filesystem::path& path) {
  const std::string name = path.string();
  const std::unique_ptr<std::FILE, detail::CloseFile> file{std::fopen(name.c_str(), "rb")};
  if (!file) throw FileError{name, "cannot be opened: " + detail::last_system_error()};
  std::string bytes;
  std::error_code no_size;
  if (const auto size = std::filesystem::file_size(path, no_size); !no_size) {
    if (size > max_text_bytes) {
      throw FileError{name, detail::message("it has ", size, " bytes, more than the limit of 1 GiB")};
    }
    bytes.reserve(size);
  }
  std::vector<char> block(std::size_t{1} << 16);
  while (bytes.size() <= max_text_bytes) {
    const std::size_t size = std::fread(block.data(), 1, block.size(), file.get());
    bytes.append(block.data(), size);
    if (size < block.size()) break;
  }
  if (std::ferror(file.get()) != 0) throw FileError{name, "cannot be read: " + detail::last_system_error()};
  return bytes;
}

}  // namespace detail

/// Reads and decodes a file or a pipe.
inline Text read_text(const std::filesystem::path& path) {
  return decode_text(detail::read_whole_file(path), path.string());
}

}  // namespace seisfield
