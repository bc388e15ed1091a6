// Well logs in the Log ASCII Standard of the Canadian Well Logging Society, versions 1.2 and 2.0.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <filesystem>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <seisfield/core/types.hpp>
#include <seisfield/io/number.hpp>
#include <seisfield/io/text.hpp>

namespace seisfield {

/// A line of a header section: `MNEMONIC.UNIT  VALUE : DESCRIPTION`.
struct LasItem {
  std::string mnemonic;
  std::string unit;
  std::string value;
  std::string description;
  Index line = 0;
};

struct LasCurve : LasItem {
  /// In the curve's own unit and the file's order; NaN where there is no value.
  Eigen::VectorXd values;
  /// How many values were the NULL of the header.
  Index nulls = 0;
  /// How many were some other mark of a missing value, such as -9999, and the first of those as written.
  Index undeclared_nulls = 0;
  std::string undeclared_null;
};

struct LasFile {
  std::string name;  ///< What errors call it.
  double version = 2;
  bool wrapped = false;
  std::vector<LasItem> well;
  std::vector<LasItem> parameters;
  /// The first is the index, usually depth. None of its values is ever taken for a null.
  std::vector<LasCurve> curves;
};

/// The first item or curve with this mnemonic, in any letter case, or null. It points into `items`.
template <std::derived_from<LasItem> Item>
const Item* find_mnemonic(const std::vector<Item>& items, std::string_view mnemonic) {
  for (const Item& item : items) {
    if (detail::equal_ignoring_case(item.mnemonic, mnemonic)) return &item;
  }
  return nullptr;
}

namespace detail {

class LasParser {
 public:
  explicit LasParser(const Text& text) {
    file_.name = text.name;
    for (const std::string_view raw : split_lines(text.content)) {
      ++line_;
      std::string_view line = trim(raw);
      // Version 1.2 allows quotation marks around a line, for spreadsheets.
      if (line.size() > 1 && line.front() == '"' && line.back() == '"')
        line = trim(line.substr(1, line.size() - 2));
      if (line.empty() || line[0] == '#') continue;
      if (line[0] == '~') {
        start_section(trim(line.substr(1)));
      } else if (section_ == 'a') {
        read_values(line);
      } else {
        read_item(line);
      }
    }
  }

  LasFile finish() && {
    if (section_ != 'a') throw FileError{file_.name, "there is no ~A section, so it is not a whole LAS file"};
    if (column_ != 0)
      fail_at(step_line_, message("the last depth step has ", column_, " of its ", width(), " values"));
    const Index rows = std::ssize(values_) / width();
    if (rows == 0) throw FileError{file_.name, "the ~A section holds no data"};
    for (Index j = 0; j < width(); ++j) {
      file_.curves[j].values.resize(rows);
      for (Index i = 0; i < rows; ++i) file_.curves[j].values[i] = values_[i * width() + j];
    }
    return std::move(file_);
  }

 private:
  [[noreturn]] void fail_at(Index line, std::string_view cause) const {
    throw FileError{file_.name, line, cause};
  }
  [[noreturn]] void fail(std::string_view cause) const { fail_at(line_, cause); }
  [[nodiscard]] Index width() const { return std::ssize(file_.curves); }

  void start_section(std::string_view title) {
    if (section_ == 'a') fail("a section follows ~A, which must be the last");
    section_ = title.empty() ? 'o' : to_lower(title[0]);
    if (section_ == 'c' && width() > 0) fail("there is a second ~C section");
    if (section_ == 'a' && width() == 0) fail("no ~C section has named the curves");
    if (section_ == 'a') require_order_of_curves(title);
  }

  /// The title of ~A often labels the columns. If it has the names of ~C, they must not be in another order.
  void require_order_of_curves(std::string_view title) const {
    std::vector<std::string> labels;
    std::vector<std::string> names;
    for (const std::string_view word : split_words(title)) labels.push_back(lower_case(word));
    labels.erase(labels.begin());
    names.reserve(file_.curves.size());
    for (const LasCurve& curve : file_.curves) names.push_back(lower_case(curve.mnemonic));
    if (labels == names) return;
    std::sort(labels.begin(), labels.end());
    std::sort(names.begin(), names.end());
    if (labels == names) fail("~A labels the columns in another order than the ~C section names them");
  }

  /// Wherever it stands. A value may have slipped into the place of the unit or of the description.
  void read_null(const LasItem& item, const std::string& word) {
    const auto value = parse_number(word.empty() ? item.description : word, true);
    if (value) nulls_.push_back(*value);
    if (!value && !is_missing_text(word)) fail("NULL is " + excerpt(word) + "; it must be a number");
  }

  // The first dot ends the mnemonic, the next blank ends the unit, and the last colon ends the value.
  [[nodiscard]] std::optional<LasItem> split_item(std::string_view line, bool label_first) const {
    const auto dot = line.find('.');
    if (dot == std::string_view::npos || line.find(':') < dot) return std::nullopt;
    std::string_view rest = line.substr(dot + 1);
    // In version 1.2 the value, which may hold a time of day, comes after the colon.
    const auto colon = std::min(label_first ? rest.find(':') : rest.rfind(':'), rest.size());
    const std::string_view description = trim(rest.substr(std::min(colon + 1, rest.size())));
    rest = rest.substr(0, colon);
    const auto blank = std::min(rest.find_first_of(" \t"), rest.size());
    const std::string_view value = trim(rest.substr(blank));
    return LasItem{std::string{trim(line.substr(0, dot))}, std::string{rest.substr(0, blank)},
                   std::string{label_first ? description : value},
                   std::string{label_first ? value : description}, line_};
  }

  void read_item(std::string_view line) {
    if (std::string_view{"vwcp"}.find(section_) == std::string_view::npos) return;
    auto item = split_item(line, false);
    const std::string first = lower_case(line.substr(0, line.find_first_of(" \t:.=")));
    if (item && section_ != 'c' && (first == "null" || first == "vers") &&
        lower_case(item->mnemonic) != first) {
      // In "NULL 999.25 :" the dot is missing, and the number's own was taken for it.
      item = split_item(message(line.substr(0, first.size()), ". ", line.substr(first.size())), false);
    }
    if (!item) {
      const bool matters = section_ == 'c' || first == "null" || first == "wrap" || first == "vers";
      if (matters) fail(excerpt(line) + " must read MNEMONIC.UNIT VALUE : DESCRIPTION");
      return;
    }
    const std::string key = lower_case(item->mnemonic);
    const std::string& word = item->value.empty() ? item->unit : item->value;  // as in "NULL.-999.25"
    if (key == "null" && section_ != 'c') read_null(*item, word);
    if (section_ == 'v') {
      read_version(key, word);
    } else if (section_ == 'c') {
      file_.curves.push_back({*item});
    } else if (section_ == 'p') {
      file_.parameters.push_back(*item);
    } else {
      const bool is_number = key == "strt" || key == "stop" || key == "step" || key == "null";
      file_.well.push_back(file_.version < 2 && !is_number ? *split_item(line, true) : *item);
    }
  }

  void read_version(const std::string& key, const std::string& word) {
    if (key == "vers") {
      file_.version = parse_number(word, true).value_or(0);
      if (file_.version < 1 || file_.version >= 3)
        fail("VERS is " + excerpt(word) + "; LAS 1.2 and 2.0 are read");
    } else if (key == "wrap") {
      file_.wrapped = equal_ignoring_case(word, "yes");
      if (!file_.wrapped && !equal_ignoring_case(word, "no"))
        fail("WRAP is " + excerpt(word) + "; it must be YES or NO");
    }
  }

  void read_values(std::string_view line) {
    auto words = split_words(line, " \t;");
    if (words.size() == 1 && !file_.wrapped) words = split_words(words[0], ",");
    const Index count = std::ssize(words);
    if (column_ == 0) step_line_ = line_;
    if (!file_.wrapped && count != width()) {
      fail(message("there are ", count, " values, and the ~C section names ", width(), " curves"));
    }
    // Every wrapped step starts alike, so a lost or extra value shows before it shifts the curves.
    if (column_ == 0 && values_.empty()) opening_count_ = count;
    if (column_ + count > width() || (column_ == 0 && (count == 1) != (opening_count_ == 1))) {
      fail(message("the wrapped lines do not make up depth steps of ", width(), " values"));
    }
    for (const std::string_view word : words) values_.push_back(read_value(word, file_.curves[column_++]));
    if (column_ == width()) column_ = 0;
  }

  double read_value(std::string_view word, LasCurve& curve) {
    const bool is_index = &curve == file_.curves.data();
    if (word.size() > 1 && word.back() == ',') word.remove_suffix(1);
    const auto value = parse_number(word, true);
    const bool overflowed = word.find_first_not_of('*') == std::string_view::npos;  // Fortran's stars
    if (!value && (is_index || !(overflowed || is_missing_text(word)))) {
      fail(excerpt(curve.mnemonic) + " is " + excerpt(word) + ", which is not a number");
    }
    if (const auto mark = word.find_first_of(".,"); value && mark != std::string_view::npos) {
      if (decimal_mark_ == 0) decimal_mark_ = word[mark];
      if (word[mark] != decimal_mark_) {
        fail(excerpt(curve.mnemonic) + " is " + excerpt(word) + ", and earlier values have '" +
             decimal_mark_ + "' as their decimal mark; write numbers without grouping");
      }
    }
    if (is_index) return *value;
    if (value && std::find(nulls_.begin(), nulls_.end(), *value) != nulls_.end()) {
      ++curve.nulls;
    } else if (!value || is_usual_null(*value)) {
      constexpr std::size_t longest_mark = 20;  // a row of stars can be any length
      if (curve.undeclared_nulls++ == 0)
        curve.undeclared_null = value ? format_number(*value) : word.substr(0, longest_mark);
    } else {
      return *value;
    }
    return std::numeric_limits<double>::quiet_NaN();
  }

  LasFile file_;
  std::vector<double> values_;
  std::vector<double> nulls_;
  char section_ = 'o';
  char decimal_mark_ = 0;
  Index line_ = 0;
  Index step_line_ = 0;
  Index column_ = 0;
  Index opening_count_ = 0;
};

}  // namespace detail

/// Whether a text has the sections of a LAS file, whatever it is called.
inline bool is_las(const Text& text) {
  for (auto at = text.content.find('~'); at != std::string::npos; at = text.content.find('~', at + 1)) {
    const auto before = at == 0 ? std::string::npos : text.content.find_last_not_of(" \t\"", at - 1);
    if (before == std::string::npos || text.content[before] == '\n') return true;
  }
  return false;
}

/// Parses a LAS file. Depths come from the data; STRT, STOP and STEP are kept but not relied on. Every error
/// is a FileError.
inline LasFile read_las(const Text& text) { return detail::LasParser{text}.finish(); }

inline LasFile read_las(const std::filesystem::path& path) { return read_las(read_text(path)); }

}  // namespace seisfield
