// Modulus-reduction and damping curves as tables.
#pragma once

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <seisfield/io/layer_table.hpp>
#include <seisfield/soil/curves.hpp>

namespace seisfield {

namespace columns {

inline constexpr Column modulus_ratio{
    "g_over_gmax|g/gmax|g/g0|modulus ratio|modulus reduction|mod reduc|shear modulus reduction",
    Quantity::ratio};

}  // namespace columns

namespace detail {

/// Where the hyperbola through the point nearest to G/Gmax = 0.5 halves. Nothing for a curve that never
/// falls.
inline std::optional<double> halving_strain(const std::vector<CurvePoint>& ratios) {
  const CurvePoint point =
      std::ranges::min(ratios, {}, [](const CurvePoint& each) { return std::abs(each.value - 0.5); });
  if (point.value >= 1) return std::nullopt;
  return point.strain * point.value / (1 - point.value);
}

/// Whether strains that were read as ratios are in percent. Soils halve their modulus before a strain of
/// 0.5%, but peat and rock do not, so the curve must also span what a table in percent does: from 0.0001 to
/// past 0.01, or to past 0.1, which no test reaches.
inline bool looks_like_percent(const std::vector<CurvePoint>& ratios) {
  constexpr double latest_halving = 0.005, usual_start = 1e-4, usual_end = 0.01, untested = 0.1;
  const double first = ratios.front().strain, last = ratios.back().strain;
  return halving_strain(ratios).value_or(0) > latest_halving &&
         (last > untested || (first >= usual_start && last > usual_end));
}

/// Which columns of a table were divided by 100, and whether that of strain named no unit.
struct CurveUnits {
  bool strain_assumed = false, strain_in_percent = true, damping_in_percent = true;
};

/// Why the numbers of a pair of curves cannot be meant in these units; empty if they can.
inline std::string unit_fault(const TabulatedCurves& curves, const CurveUnits& units) {
  constexpr double earliest_halving = 2e-5;                // a third of that of sand 5 cm deep
  constexpr double softened = 0.9, least_damping = 0.005;  // soil that has lost a tenth damps far more
  const std::vector<CurvePoint>& ratios = curves.modulus_ratio();
  if (units.strain_assumed && looks_like_percent(ratios)) {
    return message("this curve runs to a strain of ", 100 * ratios.back().strain,
                   "%, which looks like percent read as a ratio; name the column \"strain (%)\", or "
                   "\"strain (ratio)\" if it is one");
  }
  if (units.strain_in_percent && halving_strain(ratios).value_or(1) < earliest_halving)
    return "the strains must be in percent, but the modulus falls as if they were ratios; name them so in a "
           "header";
  const double damping = std::ranges::max(curves.damping(), {}, &CurvePoint::value).value;
  const bool softens = std::ranges::min(ratios, {}, &CurvePoint::value).value < softened;
  if (units.damping_in_percent && softens && damping > 0 && damping < least_damping)
    return "the damping must be in percent, and it stays under 0.5; if it is a ratio, name it so in a header";
  return {};
}

/// A column of ratios. One that names no unit and passes `most` is refused as being in percent.
inline Eigen::VectorXd ratio_column(const Table& table, const Column& column, std::string_view what,
                                    double most) {
  Eigen::VectorXd values = table.numbers_or(column, NAN);
  for (Index row = 0; row < table.rows() && !table.unit(column); ++row) {
    if (!(values[row] > most)) continue;
    throw table.error(row, message(what, " is ", values[row],
                                   ", too large for a ratio; if it is in percent, name the column \"",
                                   table.heading(column).text, " (%)\""));
  }
  return values;
}

/// Gathers one pair of curves, and blames a bad point on its line.
class CurveRows {
 public:
  /// A point whose value is NaN is absent.
  void add(const Table& table, Index row, CurvePoint ratio, CurvePoint damping) {
    if (!std::isnan(ratio.value)) ratios_.push_back(ratio);
    if (!std::isnan(damping.value)) dampings_.push_back(damping);
    const auto last_two = [](const std::vector<CurvePoint>& curve,
                             double neutral) -> std::vector<CurvePoint> {
      if (curve.empty()) return {{1, neutral}};
      return {curve.end() - std::min<Index>(2, std::ssize(curve)), curve.end()};
    };
    try {
      static_cast<void>(TabulatedCurves{last_two(ratios_, 1), last_two(dampings_, 0)});
    } catch (const InvalidArgument& error) {
      throw table.error(row, error.what());
    }
    last_row_ = row;
  }

  [[nodiscard]] TabulatedCurves curves(const Table& table, const CurveUnits& units) const {
    if (ratios_.empty() || dampings_.empty()) {
      throw table.error(last_row_,
                        ratios_.empty() ? "this curve has no G/Gmax" : "this curve has no damping");
    }
    TabulatedCurves curves{ratios_, dampings_};
    if (const std::string fault = unit_fault(curves, units); !fault.empty())
      throw table.error(last_row_, fault);
    return curves;
  }

 private:
  std::vector<CurvePoint> ratios_, dampings_;
  Index last_row_ = 0;
};

inline NamedCurves read_seismosoil_curves(const Table& table) {
  if (table.width() % 4 != 0) {
    throw table.error(
        0,
        "add the header curve,strain,g_over_gmax,damping; without one each material must have four "
        "columns: strain (%), G/Gmax, strain (%) and damping (%)");
  }
  NamedCurves named;
  for (Index first = 0; first < table.width(); first += 4) {
    const auto column = [&](Index i) { return table.numbers(Column{"", Quantity::as_written, first + i}); };
    const Eigen::VectorXd strain = column(0), ratio = column(1), other_strain = column(2),
                          damping = column(3);
    CurveRows rows;
    for (Index row = 0; row < table.rows(); ++row) {
      rows.add(table, row, {strain[row] / 100, ratio[row]}, {other_strain[row] / 100, damping[row] / 100});
    }
    named.emplace(std::to_string(first / 4 + 1), rows.curves(table, {}));
  }
  return named;
}

}  // namespace detail

/// The curves in the columns curve, strain, g_over_gmax and damping, as ratios unless the header says
/// percent. Numbers that only the other unit would explain are refused. A row may leave one of its two values
/// empty. Without a curve column there is one pair, named "". A table without a header must be in
/// PySeismoSoil's form, and its curves are named "1", "2" and so on.
inline NamedCurves read_curves(const Table& table) {
  if (table.rows() == 0) throw FileError{table.name(), "it has no rows of curves"};
  if (!table.has_header()) return detail::read_seismosoil_curves(table);
  // The limits are those of TabulatedCurves.
  const Eigen::VectorXd strain = detail::ratio_column(table, columns::strain, "a strain", 1);
  const Eigen::VectorXd ratio = detail::ratio_column(table, columns::modulus_ratio, "G/Gmax", 1.1);
  const Eigen::VectorXd damping = detail::ratio_column(table, columns::damping, "a damping", 0.5);
  const auto in_percent = [&](const Column& column) { return table.unit(column).value_or(Unit{}).to_si < 1; };
  const detail::CurveUnits units{!table.unit(columns::strain), in_percent(columns::strain),
                                 in_percent(columns::damping)};
  const std::vector<std::string> names =
      table.has(columns::material) ? table.texts(columns::material) : std::vector<std::string>(table.rows());
  std::map<std::string, detail::CurveRows> gathered;
  for (Index row = 0; row < table.rows(); ++row) {
    if (std::isnan(strain[row])) throw table.error(row, "the strain has no value");
    if (names[row].empty() && table.has(columns::material)) throw table.error(row, "the curve has no name");
    gathered[names[row]].add(table, row, {strain[row], ratio[row]}, {strain[row], damping[row]});
  }
  NamedCurves named;
  for (const auto& [name, rows] : gathered) named.emplace(name, rows.curves(table, units));
  return named;
}

inline NamedCurves read_curves(const std::filesystem::path& path) { return read_curves(read_table(path)); }

}  // namespace seisfield
