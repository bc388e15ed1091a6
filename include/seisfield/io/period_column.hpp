#pragma once

#include <algorithm>
#include <cstddef>
#include <numbers>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <seisfield/io/number.hpp>
#include <seisfield/io/table.hpp>

namespace seisfield {

/// The name of a column taken apart: "SA(0.3)_LN_SIGMA" is the word "sigma", of ln, at 0.3 s.
class PeriodColumn {
 public:
  enum class Scale { plain, ln, log10, log };

  /// The table tells whether "psa10" stands among ShakeMap's other names.
  PeriodColumn(const Table& table, std::string written) : name{std::move(written)} {
    const Heading heading = parse_heading(name);
    const std::string bracket = parse_heading(heading.unit_text).key;
    const bool is_part_of_name = bracket.empty() || bracket.starts_with("ln") || bracket.starts_with("log") ||
                                 bracket == "pga" || detail::is_digit(bracket[0]);
    unit = heading.unit;
    has_unknown_unit = !unit && !is_part_of_name;
    word = unit || has_unknown_unit ? heading.stem : heading.key;
    if (take("log10")) scale = Scale::log10;
    names_measure = take("pga");
    if (names_measure) {
      period = 0;
    } else if (!take_shakemap_period(table)) {
      take_period();
    }
    if (take_affix("ln")) scale = Scale::ln;
    if (take_affix("psa") || take_affix("sa")) names_measure = true;
    if (take_affix("ln")) scale = Scale::ln;
    if (take_affix("log")) scale = Scale::log;
  }

  /// Whether the word is one of these, between bars: "median|gmv", or "|observed" to allow for none.
  [[nodiscard]] bool is(std::string_view words) const { return place_among(words) != std::string::npos; }
  [[nodiscard]] std::size_t place_among(std::string_view words) const {
    return detail::message('|', words, '|').find('|' + word + '|');
  }

  [[nodiscard]] bool measures(Quantity quantity) const { return unit && unit->quantity == quantity; }
  [[nodiscard]] std::string quoted() const { return detail::excerpt(name); }

  /// What turns a logarithm, or its deviation, into ln units.
  [[nodiscard]] double to_ln(const Table& table) const {
    if (scale == Scale::log) throw FileError{table.name(), quoted() + " must say ln or log10, not just log"};
    return scale == Scale::log10 ? std::numbers::ln10 : 1;
  }

  std::string name;
  std::string word;  ///< What is left without period, scale, unit, "PGA" and "SA": none for "ln_sa_0.3_g".
  std::optional<double> period;  ///< s; 0 is PGA.
  std::optional<Unit> unit;
  Scale scale = Scale::plain;
  bool names_measure = false;  ///< By "PGA" or "SA".
  bool has_unknown_unit = false;
  bool is_shakemap = false;  ///< psa03, psa10 or psa30, whose periods are tenths.
  bool may_be_ten = false;   ///< psa10 without its siblings.

 private:
  bool take(std::string_view part) {
    const auto at = word.find(part);
    if (at != std::string::npos) word.erase(at, part.size());
    return at != std::string::npos;
  }

  bool take_affix(std::string_view part) {
    if (word.starts_with(part)) return take(part);
    if (!word.ends_with(part)) return false;
    word.resize(word.size() - part.size());
    return true;
  }

  /// Whether `text` has this part, with no letter, digit or decimal point after it.
  static bool has_token(const std::string& text, const std::string& part) {
    const std::string lower = detail::lower_case(text);
    const auto at = lower.find(part);
    if (at == std::string::npos) return false;
    const char next = lower[at + part.size()];
    return !detail::is_letter(next) && !detail::is_digit(next) && next != '.';
  }

  bool take_shakemap_period(const Table& table) {
    for (const auto& [tenths, seconds] : {std::pair{"03", 0.3}, {"10", 1.0}, {"30", 3.0}}) {
      if (!has_token(name, detail::message("psa", tenths)) || !take(detail::message("psa", tenths))) continue;
      const auto is_sibling = [](const auto& other) {
        return has_token(other, "psa03") || has_token(other, "psa30");
      };
      const std::vector<std::string> header = table.header();
      may_be_ten = std::none_of(header.begin(), header.end(), is_sibling);
      period = seconds;
      is_shakemap = names_measure = true;
    }
    return is_shakemap;
  }

  /// Takes "0.3", "0p3" and "0.3s".
  void take_period() {
    constexpr const char* numerals = "0123456789";
    const auto first = word.find_first_of(numerals);
    if (first == std::string::npos || measures(Quantity::frequency)) return;
    std::string written = word.substr(first, word.find_last_of(numerals) + 1 - first), digits = written;
    std::replace(digits.begin(), digits.end(), 'p', '.');
    const bool lost_its_point = name.find('.' + digits) != std::string::npos ||  // "sa_.3", "z_03"
                                (digits.size() > 1 && digits[0] == '0' && digits[1] != '.');
    if (lost_its_point) return;
    period = parse_number(digits);
    if (!period) return;
    if (measures(Quantity::time)) *period *= unit->to_si;
    if (word.ends_with(written + 's') || has_token(name, detail::message(digits.back(), 's'))) written += 's';
    take(written);
  }
};

/// All of a table's named columns, taken apart.
inline std::vector<PeriodColumn> period_columns(const Table& table) {
  std::vector<PeriodColumn> columns;
  for (const std::string& name : table.header()) {
    if (!name.empty()) columns.emplace_back(table, name);
  }
  return columns;
}

}  // namespace seisfield
