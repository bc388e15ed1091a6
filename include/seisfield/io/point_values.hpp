// What the columns beside the values at scattered sites mean: a depth, an error, or that they are Vs30.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include <seisfield/core/detail/distinct_points.hpp>
#include <seisfield/io/sites.hpp>

namespace seisfield {
namespace detail {

/// Whether a key is made of nothing but these words, in any order: "sampledepth" of "depth sample".
inline bool is_made_of(std::string_view key, std::string_view words) {
  std::vector<bool> reached(key.size() + 1);
  reached[0] = true;
  const std::vector<std::string_view> vocabulary = split_words(words);
  for (std::size_t at = 0; at < key.size(); ++at) {
    for (const std::string_view word : vocabulary) {
      if (reached[at] && key.substr(at).starts_with(word)) reached[at + word.size()] = true;
    }
  }
  return reached.back();
}

/// Whether it has one of the `core` words, and otherwise only `others`.
inline bool names_one_of(std::string_view key, std::string_view core, std::string_view others) {
  return is_made_of(key, message(core, " ", others)) && !is_made_of(key, others);
}

inline bool holds_any(std::string_view key, std::string_view parts) {
  const std::vector<std::string_view> list = split_words(parts);
  return std::any_of(list.begin(), list.end(), [&](auto part) { return key.find(part) != key.npos; });
}

/// As "ln_vs30", "LogVs30" and "vs30_log10" do, and "vs30_geology" does not.
inline bool names_logarithm(std::string_view name) {
  const std::string lower = lower_case(name);
  const std::vector<std::string_view> words = split_words(lower, " _-.()[]0123456789");
  return std::any_of(words.begin(), words.end(), [](std::string_view word) {
    return word == "ln" || word == "log" || word.starts_with("lnvs") || word.starts_with("logvs");
  });
}

/// As "vs30_std" and "Vs30Residual" do, and "terrain_vs30" does not.
inline bool names_statistic(std::string_view name) {
  constexpr std::string_view statistics =
      "std stdv sd se sig sigma dev deviation err error unc uncertainty cov var variance variation res resid "
      "residual ratio diff difference class";
  const std::string lower = lower_case(name);
  const std::vector<std::string_view> words = split_words(lower, " _-.,()[]0123456789");
  return std::any_of(words.begin(), words.end(), [&](std::string_view word) {
    return names_one_of(word, statistics, "vs avs vel velocity st standard site s");
  });
}

}  // namespace detail

/// Refuses rows at one place whose values differ and whose depth or elevation does too, naming that column.
/// A map would take them for repeated measurements, and average them. Without `value`, any such rows.
inline void require_one_level(const Table& rows, const std::optional<Column>& value = std::nullopt) {
  constexpr std::string_view levels =
      "depth dept z elevation elev altitude alt height md tvd tvdss rl level top bottom base from to";
  constexpr std::string_view qualifiers =
      "sample sampling test measured measurement sensor point layer mid middle mean true vertical reduced "
      "below above sea ground surface of in coord coordinate utm bgl bgs asl amsl msl aod ahd m ft";
  const Table table = rows.peek();
  for (const std::string& name : table.header()) {
    if (!detail::names_one_of(parse_heading(name).stem, levels, qualifiers)) continue;
    const Column level{name, Quantity::as_written};
    if (value && table.find(level) == table.find(*value)) continue;
    const std::vector<Index> place =
        std::visit([](const auto& sites) { return detail::distinct_points(sites).place; }, read_sites(table));
    const std::vector<std::string> cells = table.texts(level);
    const Eigen::VectorXd values = value ? table.numbers(*value) : Eigen::VectorXd{};
    std::vector<Index> first_row(place.size(), -1);
    for (Index row = 0; row < table.rows(); ++row) {
      const std::optional<double> number = parse_number(cells[row], true);
      if (!number) continue;
      Index& first = first_row[place[row]];
      if (first < 0) first = row;
      if (number == parse_number(cells[first], true) || (value && values[row] == values[first])) continue;
      throw table.error(row, detail::message(detail::excerpt(name), " differs from line ", table.line(first),
                                             "'s at the same place, and a map has no third coordinate; "
                                             "select the rows of one level"));
    }
  }
}

/// Whether a heading says that its values are logarithms, as "ln_vs" and "log10 qc" do.
inline bool is_logarithm(const Heading& heading) { return detail::names_logarithm(heading.text); }

/// How a heading tells that a column is Vs30. The size of its values tells nothing: ppm of zinc have it too.
enum class Vs30Sign {
  none,
  name,  ///< "Vs30", "vs30_measured"; not "ln_vs30" or "vs30_std"
  unit   ///< "Vs (m/s)", "velocity_fps"; not "Vp (m/s)", "Vs10 (m/s)" or "PGV (cm/s)"
};

inline Vs30Sign vs30_sign(const Heading& heading) {
  constexpr std::string_view other_speeds =
      "vp pwave pvel velp velocityp compress pgv peak wind flow rayleigh love";
  const bool is_speed = heading.unit && heading.unit->quantity == Quantity::velocity;
  if (detail::names_logarithm(heading.text) || detail::names_statistic(heading.text)) return Vs30Sign::none;
  if (detail::holds_any(heading.key, "vs30")) return Vs30Sign::name;
  const bool other_depth =
      detail::holds_any(heading.stem, "0 1 2 3 4 5 6 7 8 9") && !heading.stem.ends_with("30");
  return is_speed && !other_depth && !detail::holds_any(heading.stem, other_speeds) ? Vs30Sign::unit
                                                                                    : Vs30Sign::none;
}

/// The heading of the column that holds the errors of `value`: "sigma", "vs30_std", "ln_sigma", "Velstd",
/// "CoV (%)", "uncertainty" and their kin. One that names the value wins; two that tie are a FileError.
inline std::optional<std::string> find_error_column(const Table& table, const Column& value) {
  constexpr std::string_view usual = "sigma sig std stdv dev deviation sd error err uncertainty unc cov";
  constexpr std::string_view only_with_name = " se cv";  // alone they may be selenium or consolidation
  const std::string qualifiers = "ln log log10 st standard measurement meas obs relative rel of";
  const Heading own = table.heading(value);
  const bool is_speed = value.quantity == Quantity::velocity || detail::holds_any(own.key, "vs");
  const std::string_view stem = own.stem;
  const std::string named =
      detail::message(qualifiers, " ", stem.substr(0, stem.find("value")), " ", stem,
                      is_speed ? " vs vel velocity" : "", detail::holds_any(stem, "vs30") ? " vs30" : "");
  std::array<std::vector<std::string>, 2> found;  // with the value's name, and without
  for (const std::string& name : table.header()) {
    const Heading heading = parse_heading(name);
    const Quantity quantity = heading.unit.value_or(Unit{Quantity::ratio}).quantity;
    const bool fits =
        quantity == Quantity::ratio || quantity == own.unit.value_or(Unit{value.quantity}).quantity;
    if (name == own.text) continue;
    if (detail::names_one_of(heading.stem, usual, qualifiers)) {
      if (fits) found[1].push_back(name);
    } else if (!detail::is_made_of(heading.stem, detail::message(usual, only_with_name, " ", qualifiers)) &&
               detail::names_one_of(heading.stem, detail::message(usual, only_with_name), named)) {
      found[0].push_back(name);
    }
  }
  const auto is_text = [&](const std::string& name) {
    const std::vector<std::string> cells = table.peek().texts({name});
    return std::none_of(cells.begin(), cells.end(),
                        [](const auto& cell) { return parse_number(cell, true).has_value(); });
  };
  for (auto& names : found) std::erase_if(names, is_text);
  const std::vector<std::string>& best = found[found[0].empty() ? 1 : 0];
  if (best.size() > 1) {
    throw FileError{table.name(),
                    detail::message("both ", detail::excerpt(best[0]), " and ", detail::excerpt(best[1]),
                                    " look like the error of the values; say which is")};
  }
  return best.empty() ? std::nullopt : std::optional{best[0]};
}

/// A column of standard deviations.
struct ErrorColumn {
  enum class Scale {
    unstated,  ///< As written.
    values,    ///< In the unit in which the values are read.
    logarithm  ///< Of the natural logarithm of the values.
  };
  Eigen::VectorXd deviations;  ///< 0 where a cell is empty.
  Scale scale = Scale::unstated;

  /// The median of those that are not 0.
  [[nodiscard]] double typical() const {
    std::vector<double> given(deviations.begin(), deviations.end());
    std::erase(given, 0.0);
    std::sort(given.begin(), given.end());
    return given.empty() ? 0 : given[given.size() / 2];
  }

  /// No deviation of a logarithm or of a normal score reaches 3, which would be a factor of 20.
  [[nodiscard]] bool is_too_large_for_logarithm() const { return typical() >= 3; }

  /// The scale that an unstated one must be, for values that may be lognormal: 0.3 beside 400 is of the
  /// logarithm, and 30 is not. It stays unstated where both could be meant, as for 0.3 beside 2.
  [[nodiscard]] Scale plausible_scale(ConstVectorRef<> values) const {
    if (typical() == 0 || is_too_large_for_logarithm()) return Scale::values;
    constexpr double finest_measurement = 0.01;  // of the value; no field datum is known better
    const bool is_too_fine = typical() < 1 && typical() < finest_measurement * values.mean();
    return is_too_fine ? Scale::logarithm : Scale::unstated;
  }

  /// In the values' unit: half the width between value exp(-e) and value exp(e), as to_gaussian() takes it.
  [[nodiscard]] Eigen::VectorXd of_values(ConstVectorRef<> values) const {
    detail::require_size("values", values.size(), deviations.size());
    Eigen::VectorXd result = deviations;
    for (Index i = 0; i < result.size() && scale == Scale::logarithm; ++i)
      result[i] = std::abs(values[i]) * std::sinh(result[i]);
    return result;
  }
};

/// The scale is what the heading says: a unit, "ln", "log10", or a coefficient of variation.
inline ErrorColumn read_errors(const Table& table, const Column& value, std::string_view name) {
  const Heading own = table.heading(value), heading = table.heading({name});
  ErrorColumn errors{table.numbers_or({name, Quantity::unconverted}, 0)};
  Eigen::VectorXd& deviations = errors.deviations;
  for (Index row = 0; row < table.rows(); ++row) {
    if (deviations[row] < 0)
      throw table.error(row, detail::message("the error is ", deviations[row], "; it must be >= 0"));
  }
  std::string words = heading.key;  // but for the value's own name, which may hold "ln" or "cv" too
  const auto own_name = words.starts_with(own.stem) ? 0 : words.rfind(own.stem);
  if (own_name != std::string::npos && !detail::is_made_of(heading.stem, "cov cv rel ln log"))
    words.erase(own_name, own.stem.size());
  const bool is_ratio = heading.unit && heading.unit->quantity == Quantity::ratio &&
                        own.unit.value_or(Unit{}).quantity != Quantity::ratio;
  if (detail::names_logarithm(own.text)) {
    errors.scale = ErrorColumn::Scale::values;
  } else if (detail::holds_any(words, "ln log")) {
    if (detail::holds_any(words, "log10")) deviations *= std::numbers::ln10;
    errors.scale = ErrorColumn::Scale::logarithm;
  } else if (is_ratio || detail::holds_any(words, "cov cv rel")) {
    const double to_ratio = is_ratio ? heading.unit.value_or(Unit{}).to_si : 1;
    if (!is_ratio && errors.is_too_large_for_logarithm())
      throw FileError{table.name(),
                      detail::excerpt(name) + " is too large for a ratio; if it is in percent, add (%)"};
    for (double& cov : deviations) cov = std::sqrt(std::log1p(std::pow(to_ratio * cov, 2)));
    errors.scale = ErrorColumn::Scale::logarithm;
  } else if (value.quantity == Quantity::velocity && !heading.unit_text.empty()) {
    deviations = table.numbers_or({name, Quantity::velocity}, 0);
    errors.scale = ErrorColumn::Scale::values;
  } else if (heading.unit) {
    deviations *= heading.unit->to_si / own.unit.value_or(*heading.unit).to_si;
    errors.scale = ErrorColumn::Scale::values;
  }
  return errors;
}

}  // namespace seisfield
