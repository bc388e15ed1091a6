// Command-line flags, bound to variables. A variable's value before parsing is the flag's default.
#pragma once

#include <deque>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "support/text.hpp"

namespace seisfield::app {

using Path = std::filesystem::path;

/// One flag. Its rules chain: `program.option("--cell", cell, "M", "Cell
/// size").positive().excludes("--targets")`.
class Flag {
 public:
  // These three hold for each number of a list.
  Flag& positive();
  Flag& non_negative();
  Flag& within(double low, double high);

  // An empty name sets no rule.
  Flag& needs(std::string other);
  Flag& excludes(std::string other);

  /// What --help shows as the default, where the variable's value does not say it: "fitted".
  Flag& shown_default(std::string words);

 private:
  friend class Flags;
  enum class Kind { option, toggle, repeated, positional };

  void read(std::string_view word, double& target) const;
  void read(std::string_view word, std::ptrdiff_t& target) const;
  void read(std::string_view word, int& target) const;
  void read(std::string_view word, std::size_t& target) const;
  void read(std::string_view word, std::string& target) const;
  void read(std::string_view word, Path& target) const;
  template <class T>
  void read(std::string_view word, std::optional<T>& target) const {
    read(word, target.emplace());
  }
  template <class T>
  void read(std::string_view word, std::vector<T>& target) const {
    target.clear();
    for (const std::string_view item : items(word)) read(item, target.emplace_back());
  }
  [[nodiscard]] std::vector<std::string_view> items(std::string_view list) const;
  [[nodiscard]] std::size_t position(std::string_view word, const std::vector<std::string>& words) const;
  void check(std::string_view word, double value) const;

  Kind kind_ = Kind::option;
  std::string name_, unit_, help_, default_, rule_;
  std::function<bool(double)> holds_;
  std::function<void(const Flag&, std::string_view)> assign_;
  std::vector<std::string> needs_, excludes_;
  bool given_ = false;
  mutable std::vector<Path> paths_;
};

/// A set of flags. The variables must outlive parse().
class Flags {
 public:
  /// `T` is double, Index, int, std::string or Path; a std::optional of one, for a flag without a default; or
  /// a std::vector of one, for a comma-separated list. `unit` stands for the value in --help: M, S, FILE,
  /// LIST.
  template <class T>
  Flag& option(std::string_view name, T& target, std::string_view unit, std::string_view help) {
    return add(Flag::Kind::option, name, unit, help, shown(target),
               [&target](const Flag& flag, std::string_view word) { flag.read(word, target); });
  }

  /// A flag without a value, which sets `target` to true.
  Flag& toggle(std::string_view name, bool& target, std::string_view help);

  /// One of some words, each standing for a value: `{{"outcrop", Base::outcrop}, {"within", Base::within}}`.
  /// `T` may be a std::optional.
  template <class T>
  Flag& choice(std::string_view name, T& target,
               const std::type_identity_t<std::vector<std::pair<std::string, T>>>& choices,
               std::string_view help) {
    std::vector<std::string> words;
    std::string current;
    for (const auto& [word, value] : choices) {
      words.push_back(word);
      if (current.empty() && value == target) current = word;
    }
    return add(Flag::Kind::option, name, joined(words, "|"), help, current,
               [&target, words, choices](const Flag& flag, std::string_view word) {
                 target = choices[flag.position(word, words)].second;
               });
  }

  /// One of some words, kept as the word. An empty `target` means that there is no default.
  Flag& word(std::string_view name, std::string& target, const std::vector<std::string>& words,
             std::string_view help);

  /// A flag that may be given several times, each with one value.
  template <class T>
  Flag& repeated(std::string_view name, std::vector<T>& target, std::string_view unit,
                 std::string_view help) {
    return add(
        Flag::Kind::repeated, name, unit, help, "",
        [&target](const Flag& flag, std::string_view word) { flag.read(word, target.emplace_back()); });
  }

  /// Any number of files, given without a flag.
  Flag& positional(std::string_view name, std::vector<Path>& target, std::string_view help);

  /// Whether the command line had this flag: `given("--count")`.
  [[nodiscard]] bool given(std::string_view name) const;

  /// Refuses flags that would have no effect: `only_with({"--alpha"}, is_custom, "--correlation custom")`.
  void only_with(std::initializer_list<const char*> names, bool applies, std::string_view condition) const {
    for (const char* name : names) require(applies || !given(name), name, " needs ", condition);
  }

 protected:
  struct Usage {
    std::string name, summary, footer;
  };

  /// Fills the variables, or throws InvalidArgument. Returns the text to print for --help and --version.
  /// The first `common` flags are listed last, under their own heading.
  std::optional<std::string> parse(const Usage& usage, std::size_t common, int argc, const char* const* argv);

  /// The files and folders that the flags name, but for the flag `except`.
  [[nodiscard]] std::vector<Path> paths(std::string_view except) const;

  [[nodiscard]] std::size_t size() const { return flags_.size(); }

 private:
  Flag& add(Flag::Kind kind, std::string_view name, std::string_view unit, std::string_view help,
            std::string default_text, std::function<void(const Flag&, std::string_view)> assign);
  [[nodiscard]] std::string help(const Usage& usage, std::size_t common) const;
  static std::string joined(const std::vector<std::string>& words, std::string_view separator);

  static std::string shown(const Path& value) { return value.string(); }
  template <class T>
  static std::string shown(const T& value) {
    return message(value);
  }
  template <class T>
  static std::string shown(const std::optional<T>& value) {
    return value ? shown(*value) : "";
  }
  template <class T>
  static std::string shown(const std::vector<T>& values) {
    std::vector<std::string> words;
    words.reserve(values.size());
    for (const T& value : values) words.push_back(shown(value));
    return words.size() <= 8 ? joined(words, ",")
                             : text(words.size(), " values from ", words.front(), " to ", words.back());
  }

  std::deque<Flag> flags_;
};

}  // namespace seisfield::app
