// A layer table with the soil of each layer: the name of its curves, or its plasticity index and OCR.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <seisfield/io/curve_table.hpp>
#include <seisfield/soil/soil_site.hpp>

namespace seisfield {

namespace columns {

inline constexpr Column liquid_limit{"ll|liquid limit", Quantity::unconverted};
inline constexpr Column plastic_limit{"pl|plastic limit", Quantity::unconverted};
inline constexpr Column k0{"k0|ko", Quantity::unconverted};
inline constexpr Column reference_strain{"reference strain|ref strain|strain ref|gamma ref|gamma r|gamma0",
                                         Quantity::ratio};

/// In kPa unless the header says otherwise.
inline constexpr Column cohesion{
    "su|undrained strength|undrained shear strength|shear strength|strength|cohesion|tau max",
    Quantity::stress};
inline constexpr Column friction_angle{"phi|friction angle|friction|angle of friction|\u03C6|\u03D5",
                                       Quantity::angle};
inline constexpr Column uniformity{"uniformity|coefficient of uniformity|uniformity coefficient",
                                   Quantity::unconverted};

/// In mm unless the header says otherwise.
inline constexpr Column grain_size{"d50|grain size|median grain size", Quantity::length};
inline constexpr Column soil_name{"soil|soil name|name|layer name|lithology|description",
                                  Quantity::as_written};

}  // namespace columns

struct SoilTableOptions {
  LayerDefaults layers{};  ///< Without a damping here or in the table, a layer takes that of its curves.
  LayerSoil soil{};        ///< For the cells or columns that the table lacks.
  GroundConditions ground{};
  NamedCurves measured{};
  std::string measured_name = "the table of curves";  ///< What errors call `measured`.
  bool field_damping =
      false;  ///< A damping that a layer takes from its model's curves is raised to field_damping().
  std::optional<double> linear_above{};  ///< A faster layer that names no curves is linear rock, m/s.
};

struct SoilTable {
  SoilSite site;
  std::vector<std::string> notes;     ///< What was assumed. Tell the user.
  std::vector<std::string> warnings;  ///< Reasons to doubt the site.
};

namespace detail {

/// "cu" is an undrained strength to some and a coefficient of uniformity to others, so it needs a unit of
/// stress.
inline Column cohesion_column(const Table& table) {
  constexpr Column cu{"cu|c", Quantity::stress};
  const bool is_stress = !table.has(columns::cohesion) && table.has(cu) &&
                         table.unit(cu).value_or(Unit{}).quantity == Quantity::stress;
  return is_stress ? cu : columns::cohesion;
}

inline bool describes_soils(const Table& table) {
  return std::ranges::any_of(
      std::array{columns::material.or_at(4), columns::plasticity_index, columns::liquid_limit, columns::ocr,
                 columns::k0, columns::reference_strain, cohesion_column(table), columns::friction_angle,
                 columns::uniformity, columns::grain_size},
      [&](const Column& column) { return table.has(column); });
}

/// The soil that a cell of the curve column stands for without a table of curves, if any.
inline std::optional<LayerSoil> known_soil(std::string_view cell, LayerSoil soil) {
  const std::string key = column_key(cell);
  soil.linear = key == "linear" || key == "elastic" || key == "linearrock";
  if (soil.linear) return soil;
  for (const auto& [name, model] : curve_models) {
    soil.model = model;
    if (key == column_key(name)) return soil;
  }
  return std::nullopt;
}

/// Reads the soils of a table, row by row, and gathers what the user should be told.
class SoilRows {
 public:
  SoilRows(const Table& table, const SoilTableOptions& options) : table_{table}, options_{options} {}

  [[nodiscard]] SoilTable read() {
    const Profile given = profile_with(options_.layers.damping.value_or(0));
    if (given.size() == 0) throw FileError{table_.name(), "it has no layer above the half-space"};
    if (!table_.has_header())
      notes_.emplace_back("Columns read as thickness, Vs, damping ratio, density and material, in SI.");
    doubt_damping(given);
    std::vector<LayerSoil> soils;
    soils.reserve(given.size());
    for (Index row = 0; row < given.size(); ++row) soils.push_back(soil_of(row, given.layers()[row].vs));
    judge(soils);
    const SoilSite site{given, soils, options_.ground, options_.measured};
    const Profile damped = options_.layers.damping ? given : with_damping(site);
    return {SoilSite{damped, soils, options_.ground, options_.measured}, notes_, warnings_};
  }

 private:
  static constexpr Column curve = columns::material.or_at(4);

  [[nodiscard]] Profile profile_with(double damping) const {
    return read_profile(table_, {options_.layers.density, damping, options_.layers.estimate_density});
  }

  [[nodiscard]] std::string cell(Index row, const Column& column) const {
    return table_.has(column) ? table_.select({row}).texts(column).front() : std::string{};
  }

  [[nodiscard]] std::optional<double> number(Index row, const Column& column) const {
    const double value = table_.has(column) ? table_.select({row}).numbers_or(column, NAN)[0] : NAN;
    return std::isnan(value) ? std::nullopt : std::optional{value};
  }

  /// In SI, from the header's unit or else from the customary one.
  [[nodiscard]] std::optional<double> customary(Index row, const Column& column, double to_si,
                                                const char* unit) {
    const std::optional<double> value = number(row, column);
    if (!value || table_.unit(column)) return value;
    tell_once(notes_, message(excerpt(table_.heading(column).text), " is taken in ", unit, "."));
    return *value * to_si;
  }

  /// In percent, which is the unit unless the header says a fraction. Logs write NP for a non-plastic soil.
  [[nodiscard]] std::optional<double> percent(Index row, const Column& column) const {
    if (const std::string word = column_key(cell(row, column)); word == "np" || word == "nonplastic")
      return 0;
    const std::optional<double> value = number(row, column);
    return value && table_.unit(column).value_or(Unit{}).quantity == Quantity::ratio &&
                   table_.unit(column).value_or(Unit{}).to_si == 1
               ? std::optional{100 * *value}
               : value;
  }

  [[nodiscard]] std::optional<double> plasticity(Index row) const {
    if (const auto index = percent(row, columns::plasticity_index)) return index;
    if (!table_.has(columns::liquid_limit) || !table_.has(columns::plastic_limit)) return std::nullopt;
    const auto liquid = percent(row, columns::liquid_limit), plastic = percent(row, columns::plastic_limit);
    if (plastic == 0) return 0;
    return liquid && plastic ? std::optional{*liquid - *plastic} : std::nullopt;
  }

  /// The key among the measured curves. An empty cell, or a 0 that names no curve, has none.
  [[nodiscard]] std::optional<std::string> curve_name(Index row) const {
    const NamedCurves& measured = options_.measured;
    if (!table_.has(curve)) {
      if (measured.size() == 1) return measured.begin()->first;
      throw FileError{table_.name(), "it needs a curve column, to choose from " + options_.measured_name};
    }
    std::string name = cell(row, curve);
    const std::optional<double> as_number = parse_number(name);
    if (name.empty()) return std::nullopt;
    if (measured.contains(name)) return name;
    for (const auto& [key, curves] : measured) {
      if (equal_ignoring_case(key, name) || (as_number && as_number == parse_number(key))) return key;
    }
    if (as_number == 0 || known_soil(name, {})) return std::nullopt;
    if (measured.contains("")) return std::string{};
    throw table_.error(row, options_.measured_name + " has no curve " + excerpt(name));
  }

  [[nodiscard]] std::optional<double> friction_angle(Index row) {
    constexpr double least = 1.6;  // degrees; more than any porosity, or any angle in radians
    const std::optional<double> angle = number(row, columns::friction_angle);
    if (!(angle > 0 && angle < least)) return angle;
    tell_once(warnings_,
              message(excerpt(table_.heading(columns::friction_angle).text),
                      " is not used where it is under ", least, ", as no friction angle in degrees is."));
    return std::nullopt;
  }

  static void tell_once(std::vector<std::string>& lines, const std::string& line) {
    if (std::ranges::count(lines, line) == 0) lines.push_back(line);
  }

  [[nodiscard]] LayerSoil soil_of(Index row, double vs) {
    LayerSoil soil = curves_of(row, vs);
    soil.name = cell(row, columns::soil_name).empty() ? cell(row, curve) : cell(row, columns::soil_name);
    const auto cohesion = customary(row, cohesion_column(table_), 1e3, "kPa"), angle = friction_angle(row);
    const bool has_own = cohesion.value_or(0) != 0 || angle.value_or(0) != 0;
    soil.cohesion = has_own ? cohesion : options_.soil.cohesion;
    soil.friction_angle = has_own ? angle : options_.soil.friction_angle;
    try {
      require_valid_soil(soil, options_.measured);
    } catch (const InvalidArgument& error) {
      throw table_.error(row, error.what());
    }
    return soil;
  }

  [[nodiscard]] LayerSoil curves_of(Index row, double vs) {
    if (!options_.measured.empty()) {
      if (auto name = curve_name(row)) return {.curves = std::move(name)};
    }
    const std::optional<LayerSoil> known = known_soil(cell(row, curve), options_.soil);
    if (known ? known->linear : vs > options_.linear_above.value_or(INFINITY)) return {.linear = true};
    if (!known && !options_.measured.empty()) {
      if (!cell(row, curve).empty() || !(plasticity(row) || number(row, columns::reference_strain)))
        return {.linear = true};
      warnings_.push_back(
          message("Layer ", row + 1, " names no curve but describes a soil, so it follows ",
                  options_.soil.follows_darendeli() ? "Darendeli (2001)" : name_of(options_.soil.model),
                  "; a curve of 0 would keep it linear."));
    }
    LayerSoil soil = known.value_or(options_.soil);
    if (soil.model == CurveModel::menq) {
      soil.uniformity = number(row, columns::uniformity).value_or(soil.uniformity);
      soil.grain_size = customary(row, columns::grain_size, 1e-3, "mm").value_or(soil.grain_size);
    }
    const auto index = plasticity(row);
    const auto ocr =
        column_key(cell(row, columns::ocr)) == "nc" ? std::optional{1.0} : number(row, columns::ocr);
    if (index) most_plastic_ = std::max(most_plastic_, *index);
    without_plasticity_ += index ? 0 : 1;
    without_ocr_ += ocr ? 0 : 1;
    soil.plasticity_index = index.value_or(soil.plasticity_index);
    soil.ocr = ocr.value_or(soil.ocr);
    if (const auto k0 = number(row, columns::k0)) soil.k0 = k0;
    if (table_.has(columns::reference_strain)) {
      constexpr double most = 0.01;  // beyond the most plastic clay's, and under a sand's in percent
      const double strain =
          ratio_column(table_.select({row}), columns::reference_strain, "the reference strain", most)[0];
      if (!std::isnan(strain)) soil.reference_strain = strain;
    }
    return soil;
  }

  void judge(const std::vector<LayerSoil>& soils) {
    const Column& index = columns::plasticity_index;
    if (!options_.measured.empty() &&
        std::ranges::none_of(soils, [](const LayerSoil& soil) { return soil.curves.has_value(); }))
      throw FileError{table_.name(), "no layer names a curve of " + options_.measured_name};
    if (most_plastic_ > 0 && most_plastic_ < 1 && !(table_.has(index) && table_.unit(index))) {
      throw FileError{table_.name(),
                      message("the plasticity index is at most ", most_plastic_, ", but it is in percent; ",
                              "name the column \"PI (fraction)\", or \"PI (%)\" if it is so small")};
    }
    const auto note_empty = [&](const Column& column, Index count, double value) {
      if (!table_.has(column) || count == 0) return;
      notes_.push_back(message(excerpt(table_.heading(column).text), " is empty in ", layers(count),
                               ", and taken as ", value, "."));
    };
    note_empty(index, without_plasticity_, options_.soil.plasticity_index);
    note_empty(columns::ocr, without_ocr_, options_.soil.ocr);
    if (!options_.measured.empty()) return;
    for (Index row = 0; row < std::ssize(soils); ++row) {
      if (cell(row, curve).empty() || known_soil(cell(row, curve), {})) continue;
      warnings_.push_back(message("Without ", options_.measured_name,
                                  ", the profile's curve column is not used where it ",
                                  "names no published curves, as with ", excerpt(cell(row, curve)), "."));
      return;
    }
  }

  /// Ratios under a header in percent.
  void doubt_damping(const Profile& given) {
    constexpr double least = 0.001;  // a tenth of a soil's usual damping
    double largest = given.half_space().damping;
    for (const Layer& layer : given.layers()) largest = std::max(largest, layer.damping);
    if (!table_.has(columns::damping) || !table_.unit(columns::damping) || largest == 0 || largest >= least)
      return;
    warnings_.push_back(
        message("The largest damping is ", 100 * largest, "%; check the unit in its header."));
  }

  [[nodiscard]] Profile with_damping(const SoilSite& site) {
    // A damping that follows the fallback, from 0 to any other, is one that the table lacks.
    const Profile probe = profile_with(0.1);
    Index filled = 0;
    Profile damped = apply_rule(site.profile(), [&](Layer& layer, double depth) {
      if (layer.damping == probe.layers()[layer.material].damping) return;
      const LayerSoil soil = site.soil(layer);
      if (soil.linear && !options_.measured.empty() && !options_.linear_above)
        throw table_.error(layer.material, "a layer without a curve needs a damping");
      layer.damping =
          soil.linear ? site.darendeli(layer, depth)(0).damping : site.median_curves(layer, depth)(0).damping;
      if (options_.field_damping && !soil.curves) layer.damping = field_damping(layer.damping);
      ++filled;
    });
    if (filled > 0) {
      const bool is_darendeli = std::ranges::all_of(site.soils(), &LayerSoil::follows_darendeli);
      notes_.push_back(message("With no damping in the profile, ", layers(filled), " took that of ",
                               is_darendeli ? "Darendeli's" : "the", " curves at small strain",
                               options_.field_damping ? ", raised to what the ground shows." : "."));
    }
    if (damped.half_space().damping != probe.half_space().damping)
      notes_.emplace_back("The half-space is undamped.");
    return damped;
  }

  static std::string layers(Index count) { return message(count, count == 1 ? " layer" : " layers"); }

  const Table& table_;
  const SoilTableOptions& options_;
  std::vector<std::string> notes_, warnings_;
  double most_plastic_ = 0;
  Index without_plasticity_ = 0, without_ocr_ = 0;
};

}  // namespace detail

/// The table of read_profile, with the soil of each layer. A layer follows the curves that its `curve` names:
/// measured ones, one of curve_models, or "linear". Otherwise it follows options.soil, by the columns pi (or
/// ll and pl), ocr, k0 and reference_strain; but among measured curves, a layer with neither a curve nor a
/// plasticity index is linear. su or cohesion, and friction_angle, give its strength.
inline SoilTable read_soil_table(const Table& table, const SoilTableOptions& options = {}) {
  return detail::SoilRows{table, options}.read();
}

}  // namespace seisfield
