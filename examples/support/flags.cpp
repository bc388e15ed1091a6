#include <algorithm>
#include <charconv>
#include <limits>
#include <numeric>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <boost/algorithm/string/predicate.hpp>

#include <seisfield/version.hpp>

#include "support/flags.hpp"

namespace seisfield::app {
namespace {

std::string_view trimmed(std::string_view word) {
  word.remove_prefix(std::min(word.find_first_not_of(' '), word.size()));
  return word.substr(0, word.find_last_not_of(' ') + 1);
}

/// Also takes 1e6, which is how large counts are written.
template <class Whole>
Whole to_whole(std::string_view name, std::string_view word) {
  Whole value = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (error == std::errc{} && end == word.data() + word.size()) return value;
  const std::optional<double> real = to_number(word);
  require(real && *real == std::floor(*real), name, " is '", word, "'; it must be a whole number");
  using Limits = std::numeric_limits<Whole>;
  require(*real >= std::max<double>(Limits::min(), -0x1p53) &&
              *real <= std::min(static_cast<double>(Limits::max()), 0x1p53),
          name, " is ", word, *real < 0 && !Limits::is_signed ? "; it must be >= 0" : ", which is too large");
  return static_cast<Whole>(*real);
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({row[j] + 1, row[j - 1] + 1, replaced}));
    }
  }
  return row.back();
}

/// Breaks at spaces to fit 100 columns. The first line is taken to start at column `indent`.
std::string wrapped(std::string_view words, std::size_t indent) {
  const std::size_t width = 100 - indent;
  std::string lines;
  while (words.size() > width && words.rfind(' ', width) != std::string_view::npos) {
    const std::size_t end = words.rfind(' ', width);
    lines.append(words.substr(0, end)).append("\n").append(indent, ' ');
    words.remove_prefix(end + 1);
  }
  return lines.append(words).append("\n");
}

}  // namespace

Flag& Flag::positive() {
  holds_ = [](double value) { return value > 0; };
  rule_ = "be > 0";
  return *this;
}

Flag& Flag::non_negative() {
  holds_ = [](double value) { return value >= 0; };
  rule_ = "be >= 0";
  return *this;
}

Flag& Flag::within(double low, double high) {
  holds_ = [=](double value) { return value >= low && value <= high; };
  rule_ = message("lie in [", low, ", ", high, "]");
  return *this;
}

Flag& Flag::needs(std::string other) {
  if (!other.empty()) needs_.push_back(std::move(other));
  return *this;
}

Flag& Flag::excludes(std::string other) {
  if (!other.empty()) excludes_.push_back(std::move(other));
  return *this;
}

Flag& Flag::shown_default(std::string words) {
  default_ = std::move(words);
  return *this;
}

void Flag::check(std::string_view word, double value) const {
  require(!holds_ || holds_(value), name_, " is ", word, "; it must ", rule_);
}

void Flag::read(std::string_view word, double& target) const {
  const std::optional<double> value = to_number(trimmed(word));
  require(value.has_value(), name_, " is '", word, "'; it must be a finite number, such as 2.5 or 1e-3");
  check(word, target = *value);
}

void Flag::read(std::string_view word, std::ptrdiff_t& target) const {
  target = to_whole<std::ptrdiff_t>(name_, trimmed(word));
  check(word, static_cast<double>(target));
}

void Flag::read(std::string_view word, int& target) const {
  check(word, target = to_whole<int>(name_, trimmed(word)));
}

void Flag::read(std::string_view word, std::size_t& target) const {
  target = to_whole<std::size_t>(name_, trimmed(word));
  check(word, static_cast<double>(target));
}

void Flag::read(std::string_view word, std::string& target) const { target = word; }

void Flag::read(std::string_view word, Path& target) const { target = paths_.emplace_back(word); }

std::vector<std::string_view> Flag::items(std::string_view list) const {
  std::vector<std::string_view> words;
  for (std::size_t start = 0; start <= list.size();) {
    const std::size_t end = std::min(list.find(',', start), list.size());
    words.push_back(trimmed(list.substr(start, end - start)));
    require(!words.back().empty(), name_, " is '", list, "'; item ", words.size(), " of the list is empty");
    start = end + 1;
  }
  return words;
}

std::size_t Flag::position(std::string_view word, const std::vector<std::string>& words) const {
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (boost::algorithm::iequals(words[i], word)) return i;
  }
  throw InvalidArgument{text(name_, " is '", word, "'; it must be one of ", unit_)};
}

Flag& Flags::add(Flag::Kind kind, std::string_view name, std::string_view unit, std::string_view help,
                 std::string default_text, std::function<void(const Flag&, std::string_view)> assign) {
  Flag& flag = flags_.emplace_back();
  flag.kind_ = kind;
  flag.name_ = name;
  flag.unit_ = unit;
  flag.help_ = help;
  flag.default_ = std::move(default_text);
  flag.assign_ = std::move(assign);
  return flag;
}

Flag& Flags::toggle(std::string_view name, bool& target, std::string_view help) {
  return add(Flag::Kind::toggle, name, "", help, "",
             [&target](const Flag&, std::string_view) { target = true; });
}

Flag& Flags::word(std::string_view name, std::string& target, const std::vector<std::string>& words,
                  std::string_view help) {
  return add(Flag::Kind::option, name, joined(words, "|"), help, target,
             [&target, words](const Flag& flag, std::string_view given) {
               target = words[flag.position(given, words)];
             });
}

Flag& Flags::positional(std::string_view name, std::vector<Path>& target, std::string_view help) {
  return add(Flag::Kind::positional, name, "", help, "",
             [&target](const Flag& flag, std::string_view file) { flag.read(file, target.emplace_back()); });
}

bool Flags::given(std::string_view name) const {
  for (const Flag& flag : flags_) {
    if (flag.name_ == name) return flag.given_;
  }
  throw std::logic_error{text("there is no flag ", name)};
}

std::vector<Path> Flags::paths(std::string_view except) const {
  std::vector<Path> all;
  for (const Flag& flag : flags_) {
    if (flag.name_ != except) all.insert(all.end(), flag.paths_.begin(), flag.paths_.end());
  }
  return all;
}

std::string Flags::joined(const std::vector<std::string>& words, std::string_view separator) {
  std::string all;
  for (const std::string& item : words) all.append(all.empty() ? "" : separator).append(item);
  return all;
}

std::string Flags::help(const Usage& usage, std::size_t common) const {
  constexpr std::size_t indent = 28;
  std::string page = "Usage: " + usage.name + " [FLAGS]";
  for (const Flag& flag : flags_) {
    if (flag.kind_ == Flag::Kind::positional) page += " [" + flag.name_ + "...]";
  }
  page += "\n\n" + wrapped(usage.summary + " With no arguments it runs a built-in synthetic case.", 0);
  const auto entry = [&](const std::string& start, const std::string& words) {
    const bool fits = start.size() + 3 < indent;
    page += "  " + start + (fits ? "" : "\n") + std::string(fits ? indent - 2 - start.size() : indent, ' ');
    page += wrapped(words, indent);
  };
  const auto section = [&](const char* title, std::size_t first, std::size_t last) {
    page += title;
    for (std::size_t i = first; i < last; ++i) {
      const Flag& flag = flags_[i];
      entry(flag.name_ + " " + flag.unit_,
            flag.help_ + (flag.default_.empty() ? "" : " [default: " + flag.default_ + "]"));
    }
  };
  section("\nFlags (a list is comma-separated):\n", common, flags_.size());
  section("\nCommon flags:\n", 0, common);
  entry("-h, --help", "Print this page");
  entry("--version", "Print the version");
  return page + usage.footer;
}

std::optional<std::string> Flags::parse(const Usage& usage, std::size_t common, int argc,
                                        const char* const* argv) {
  CLI::App parser;
  parser.allow_extras();
  parser.set_version_flag("--version", "");
  std::vector<const CLI::Option*> options;
  for (const Flag& flag : flags_) {
    CLI::Option* option = nullptr;
    if (flag.kind_ == Flag::Kind::toggle) {
      option = parser.add_flag(flag.name_)->disable_flag_override();
    } else if (flag.kind_ == Flag::Kind::positional) {
      option = parser.add_option("files")->expected(0, -1)->allow_extra_args();
    } else {
      option = parser.add_option(flag.name_)->type_name(flag.unit_);
    }
    options.push_back(option->take_all());
  }
  try {
    parser.parse(argc, argv);
  } catch (const CLI::CallForHelp&) {
    return help(usage, common);
  } catch (const CLI::CallForVersion&) {
    return text(usage.name, " ", version, "\n");
  } catch (const CLI::ParseError& error) {
    throw InvalidArgument{text(error.what(), "; see --help")};
  }

  for (std::size_t i = 0; i < flags_.size(); ++i) {
    Flag& flag = flags_[i];
    const std::vector<std::string>& words = options[i]->results();
    flag.given_ = !words.empty();
    require(flag.kind_ != Flag::Kind::option || words.size() <= 1, flag.name_, " is given more than once");
    for (const std::string& value : words) {
      require(!value.empty() && !value.starts_with("--"), flag.name_, " needs a value: ", flag.unit_);
      flag.assign_(flag, value);
    }
  }
  for (const std::string& extra : parser.remaining()) {
    if (extra == "--") continue;
    require(extra.starts_with('-'), "'", extra, "' follows no flag; see --help");
    const std::string name = extra.substr(0, extra.find('='));
    const Flag& nearest = *std::min_element(flags_.begin(), flags_.end(), [&](const Flag& a, const Flag& b) {
      return edit_distance(name, a.name_) < edit_distance(name, b.name_);
    });
    const bool close = edit_distance(name, nearest.name_) <= 2;
    throw InvalidArgument{
        text("there is no flag ", name, close ? "; did you mean " + nearest.name_ + "?" : "; see --help")};
  }
  for (const Flag& flag : flags_) {
    if (!flag.given_) continue;
    for (const std::string& other : flag.needs_) require(given(other), flag.name_, " needs ", other);
    for (const std::string& other : flag.excludes_) {
      require(!given(other), flag.name_, " and ", other, " cannot be given together");
    }
  }
  return {};
}

}  // namespace seisfield::app
