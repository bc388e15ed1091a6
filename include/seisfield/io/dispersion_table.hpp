// A measured dispersion curve as a table: frequency, phase velocity and optionally its deviation.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <seisfield/io/table.hpp>

namespace seisfield {

/// In ascending frequency.
struct MeasuredDispersion {
  Eigen::VectorXd frequencies;      ///< Hz
  Eigen::VectorXd velocities;       ///< m/s
  Eigen::VectorXd deviations;       ///< m/s; empty if the table has none.
  Index rows_without_velocity = 0;  ///< Their cell is empty or 0. They are left out; tell the user.
};

namespace detail {

inline constexpr Column phase_velocity_column{
    "velocity|phase velocity|vr|mode0|vel|c|v|phase vel|vph|vphase|cr|rayleigh velocity|mean velocity|"
    "velocity mean|vel mean",
    Quantity::velocity, 1};

/// Names of a velocity's scatter, best first. Each may stand alone, or before or after a name of the
/// velocity.
inline constexpr std::string_view deviation_names =
    "deviation|sigma|std|stddev|sd|stdev|stdv|standard deviation|std deviation|dev|error|err|std "
    "error|stderr|"
    "standard error|uncertainty|unc|\u03C3|dv|dc|dvr|dvel";
inline constexpr std::string_view relative_deviation_names =
    "cov|cv|coefficient of variation|sigma ln|ln sigma|ln std|std ln|log std|relative error|rel error|rel "
    "err|"
    "rel std|relative std";

/// The heading that joins one of `names` to a name of the velocity, as "Velstd" and "sigma_c" do.
inline std::optional<Heading> velocity_scatter(const Table& table, std::string_view names) {
  std::vector<std::string> velocities{"", "vs"};
  for (const auto name : split_words(phase_velocity_column.names, "|"))
    velocities.push_back(column_key(name));
  std::vector<Heading> headings;
  for (const std::string& text : table.header()) headings.push_back(parse_heading(text));
  for (const auto name : split_words(names, "|")) {
    const std::string key = column_key(name);
    for (const std::string& velocity : velocities) {
      for (const Heading& heading : headings) {
        if (heading.stem == velocity + key || heading.stem == key + velocity) return heading;
      }
    }
  }
  return std::nullopt;
}

/// Without its deviation a curve's misfit has another meaning, so one under an unknown name is not passed
/// over.
inline void require_no_scatter(const Table& table) {
  constexpr std::array signs{"std", "sigma", "deviat", "err", "uncert", "variance"};
  for (const std::string& text : table.header()) {
    const std::string key = column_key(text);
    const auto holds = [&](const char* part) { return key.find(part) != std::string::npos; };
    if (holds("freq") || std::ranges::none_of(signs, holds)) continue;
    throw FileError{table.name(),
                    message("the column ", excerpt(text),
                            " may be the velocity's deviation; name it deviation, or remove it")};
  }
}

/// In m/s. One without a unit has that of the velocities; one in percent, or named as a ratio, is relative.
inline Eigen::VectorXd velocity_deviations(const Table& table, const Eigen::VectorXd& velocities) {
  std::optional<Heading> heading = velocity_scatter(table, deviation_names);
  bool is_relative = !heading || (heading->unit && heading->unit->quantity == Quantity::ratio);
  if (!heading) heading = velocity_scatter(table, relative_deviation_names);
  if (!table.has_header() && table.width() > 2) {
    heading = Heading{};
    is_relative = false;
  }
  if (!heading) {
    require_no_scatter(table);
    return {};
  }
  Eigen::VectorXd values =
      table.numbers({heading->text, is_relative ? Quantity::ratio : Quantity::velocity, 2});
  const bool lacks_unit = !is_relative && heading->unit_text.empty();
  if (lacks_unit) values *= table.unit(phase_velocity_column).value_or(Unit{}).to_si;
  for (Index row = 0; row < table.rows(); ++row) {
    if (values[row] <= 0)
      throw table.error(row, message("the deviation is ", values[row], "; it must be > 0"));
    if (is_relative) values[row] *= velocities[row];
    if (values[row] >= velocities[row]) {
      throw table.error(row,
                        message("the deviation is ", values[row], " m/s, for a velocity of ", velocities[row],
                                "; name its unit in the header, as in cov (%) or deviation (m/s)"));
    }
  }
  constexpr double finest = 1e-3;  // no survey knows a whole curve to this share
  if (lacks_unit && (values.array() < finest * velocities.array()).all())
    throw table.error(0, "the deviations are too small for m/s; name the column cov if they are ratios");
  return values;
}

/// A higher mode or a Love wave would be scored against the fundamental Rayleigh mode.
inline void require_fundamental_rayleigh(const Table& table) {
  constexpr Column mode{"mode|mode number|mode index|mode no", Quantity::as_written};
  constexpr Column wave{"wave|wave type|type|polarization|polarisation", Quantity::as_written};
  const auto cells = [&](const Column& column) {
    return table.has(column) ? table.texts(column) : std::vector<std::string>(table.rows());
  };
  const std::vector<std::string> modes = cells(mode), waves = cells(wave);
  for (Index row = 0; row < table.rows(); ++row) {
    // Some number the fundamental 0, and some 1.
    const bool is_higher = modes[row] != modes[0] || parse_number(modes[row]).value_or(0) > 1;
    const std::string kind = column_key(waves[row]);
    if (is_higher || kind == "l" || kind.starts_with("love"))
      throw table.error(row, "the curve must be that of the fundamental Rayleigh mode alone");
  }
}

}  // namespace detail

/// The fundamental Rayleigh mode, in the columns frequency, velocity and optionally a deviation under any of
/// its usual names (std, Velstd, sigma, error; or cov for a ratio). Without a header they stand in that
/// order.
inline MeasuredDispersion read_dispersion(const Table& table) {
  constexpr Column frequency = columns::frequency.or_at(0);
  const Eigen::VectorXd frequencies = table.numbers(frequency);
  const Eigen::VectorXd velocities = table.numbers_or(detail::phase_velocity_column, 0);
  std::vector<Index> measured;
  for (Index row = 0; row < table.rows(); ++row) {
    if (velocities[row] == 0) continue;
    if (frequencies[row] <= 0)
      throw table.error(row, detail::message("the frequency is ", frequencies[row], " Hz; it must be > 0"));
    constexpr double slowest = 15;  // m/s; under the softest peat, and over any velocity in km/s
    if (velocities[row] < slowest) {
      throw table.error(row, detail::message("the phase velocity is ", velocities[row],
                                             "; give it in m/s, and not as a slowness"));
    }
    measured.push_back(row);
  }
  if (measured.empty()) throw FileError{table.name(), "no row has a phase velocity"};
  detail::require_fundamental_rayleigh(table.select(measured));
  std::stable_sort(measured.begin(), measured.end(),
                   [&](Index a, Index b) { return frequencies[a] < frequencies[b]; });
  const Table kept = table.select(measured);
  const Eigen::VectorXd kept_velocities = kept.numbers(detail::phase_velocity_column);
  return {kept.numbers(frequency), kept_velocities, detail::velocity_deviations(kept, kept_velocities),
          table.rows() - kept.rows()};
}

}  // namespace seisfield
