// The well-known text of a coordinate system, as a tree.
#pragma once

#include <algorithm>
#include <cstddef>
#include <initializer_list>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

namespace seisfield::detail {

/// KEYWORD["value", 1.0, CHILD[...]]. It views the text.
struct WktNode {
  std::string_view keyword{};
  std::vector<std::string_view> values{};
  std::vector<WktNode> children{};

  [[nodiscard]] bool is(std::initializer_list<std::string_view> keywords) const {
    return std::find(keywords.begin(), keywords.end(), keyword) != keywords.end();
  }

  /// The first with one of these keywords, or null.
  [[nodiscard]] const WktNode* child(std::initializer_list<std::string_view> keywords) const {
    for (const WktNode& node : children) {
      if (node.is(keywords)) return &node;
    }
    return nullptr;
  }
};

/// The first whole node of a text, if it starts with one. ESRI puts a system of heights after it.
inline std::optional<WktNode> parse_well_known_text(std::string_view text) {
  constexpr std::size_t deepest = 32;  // real systems nest under 10 deep, and a tree is freed by recursion
  constexpr std::string_view blanks = " \t\n";
  std::vector<WktNode> open;
  const auto skip = [&](std::size_t count) { text.remove_prefix(std::min(count, text.size())); };
  const auto take_until = [&](std::string_view ends) {
    const std::string_view word = text.substr(0, text.find_first_of(ends));
    skip(word.size());
    return word;
  };
  for (skip(text.find_first_not_of(blanks)); !text.empty(); skip(text.find_first_not_of(" \t\n,"))) {
    const bool quoted = text[0] == '"';
    skip(quoted ? 1 : 0);
    const std::string_view word = take_until(quoted ? "\"" : " \t\n,[]()\"");
    skip(quoted ? 1 : text.find_first_not_of(blanks));
    if (!quoted && (text.starts_with('[') || text.starts_with('('))) {
      skip(1);
      open.push_back({word});
    } else if (open.empty()) {
      return std::nullopt;
    } else if (quoted || !word.empty()) {
      open.back().values.push_back(word);
    } else if (text.starts_with(']') || text.starts_with(')')) {
      skip(1);
      WktNode closed = std::move(open.back());
      open.pop_back();
      if (open.empty()) return closed;
      open.back().children.push_back(std::move(closed));
    }
    if (open.size() > deepest) break;
  }
  return std::nullopt;
}

}  // namespace seisfield::detail
