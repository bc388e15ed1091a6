// Soil profiles as tables: a row for each layer from the surface down, and last the half-space.
#pragma once

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <seisfield/io/csv.hpp>
#include <seisfield/io/detail/layer_formats.hpp>
#include <seisfield/io/table.hpp>
#include <seisfield/soil/material_rules.hpp>

namespace seisfield {

namespace columns {

/// The shear-wave quality factor, 1 / (2 damping).
inline constexpr Column quality{"qs|q|quality factor", Quantity::as_written};

/// Which modulus and damping curves a layer follows.
inline constexpr Column material{"curve|curves|material|material number|soil type", Quantity::as_written};

/// In percent, as it is always quoted.
inline constexpr Column plasticity_index{
    "pi|plasticity index|plasticity|ip|plastic index|plas index|plast index|soil pi|plasticity index pi",
    Quantity::unconverted};

inline constexpr Column ocr{
    "ocr|overconsolidation ratio|overconsolidation|oc ratio|overconsolidation ratio ocr",
    Quantity::unconverted};

}  // namespace columns

/// Values for the cells or columns that a layer table lacks. Without them such a table is refused.
struct LayerDefaults {
  std::optional<double> density{};  ///< kg/m^3
  std::optional<double> damping{};  ///< A ratio.
  bool estimate_density = false;    ///< By density_from_vs, unless `density` is given.
};

enum class LayerFormat { table, geopsy, nied };

struct LayerFile {
  Table table;
  LayerFormat format = LayerFormat::table;
};

/// A layer table, Geopsy's layered models, or NIED's soil table, which has no density. Geopsy's are numbered
/// from 0 in the column "model".
inline LayerFile read_layer_file(Text text) {
  if (auto models = detail::from_geopsy(text)) return {Table{std::move(*models)}, LayerFormat::geopsy};
  if (auto soils = detail::from_nied(text)) return {Table{std::move(*soils)}, LayerFormat::nied};
  return {Table{std::move(text)}};
}

inline LayerFile read_layer_file(const std::filesystem::path& path) {
  return read_layer_file(read_text(path));
}

namespace detail {

/// Without a header only PySeismoSoil's form is taken, whose numbers no other usual order of columns has.
inline void require_seismosoil_form(const Table& table) {
  for (Index row = 0; row < table.rows(); ++row) {
    const Table one = table.select({row});
    const auto cell = [&](Index place) { return one.numbers(Column{"", Quantity::as_written, place})[0]; };
    // A damping ratio, then a density in kg/m^3, then a whole number.
    if (table.width() == 5 && cell(2) < 0.5 && cell(3) >= 100 && cell(4) == std::floor(cell(4))) continue;
    throw table.error(
        row,
        "add a header row such as thickness_m,vs_mps,density_kgm3,damping; without one the columns "
        "must be thickness, Vs, damping ratio, density (kg/m3) and material number");
  }
}

/// A column in SI. Where the header names no unit, a value under `least` is refused as being in another.
inline Eigen::VectorXd layer_column(const Table& table, const Column& column, std::optional<double> fallback,
                                    double least = 0) {
  if (fallback && !table.has(column)) return Eigen::VectorXd::Constant(table.rows(), *fallback);
  Eigen::VectorXd values = fallback ? table.numbers_or(column, *fallback) : table.numbers(column);
  for (Index row = 0; row < table.rows(); ++row) {
    const bool is_small = values[row] > 0 && values[row] < least;
    if (!is_small || table.unit(column)) continue;
    throw table.error(
        row,
        message(column.names.substr(0, column.names.find('|')), " is ", values[row],
                ", which is small for SI units; name the unit in the header, as in vs_kms or density_gcm3"));
  }
  return values;
}

inline Eigen::VectorXd layer_damping(const Table& table, std::optional<double> fallback) {
  const Column damping = columns::damping.or_at(2);
  if (table.has(damping) || !table.has(columns::quality)) return layer_column(table, damping, fallback);
  const Eigen::VectorXd quality =
      layer_column(table, columns::quality, fallback ? std::optional{0.5 / *fallback} : fallback);
  for (Index row = 0; row < table.rows(); ++row) {
    if (quality[row] <= 1) throw table.error(row, message("Q is ", quality[row], "; it must be > 1"));
  }
  return 0.5 / quality.array();
}

/// Which way a column must run down the rows: 1 for a depth, -1 for an elevation, and 0 for one that may be
/// either, such as "top". Nothing for any other column.
inline std::optional<int> sense_of(std::string_view name) {
  std::string rest = parse_heading(name).stem;
  const auto take = [&](std::string_view word) {
    const std::size_t at = rest.find(word);
    if (at != std::string::npos) rest.erase(at, word.size());
    return at != std::string::npos;
  };
  const int sense = take("depth") ? 1 : take("elevation") || take("elev") ? -1 : 0;
  bool is_place = sense != 0;
  for (const char* word : {"bottom", "bot", "top", "base", "middle", "mid", "from", "to", "z"})
    is_place |= take(word);
  for (const char* word : {"layer", "of"}) take(word);
  return is_place && rest.empty() ? std::optional{sense} : std::nullopt;
}

/// Only the order of the rows places the layers, so a column of depths that contradicts it is refused.
inline void require_rows_downward(const Table& table) {
  const std::vector<std::string> header = table.header();
  for (const std::string& name : header) {
    const std::optional<int> named = sense_of(name);
    if (!named || std::ranges::count(header, name) > 1) continue;
    const std::vector<std::string> cells = table.peek().texts({name});
    std::optional<double> above;
    int sense = *named;
    for (Index row = 0; row < table.rows(); ++row) {
      const std::optional<double> value = parse_number(cells[row], true);
      const bool is_placeholder = row + 1 == table.rows() && value == 0;  // for the half-space
      if (!value || is_usual_null(*value) || is_placeholder) continue;
      const double level = named == 1 ? std::abs(*value) : *value;  // some write depths as negative
      if (above && sense == 0 && level != *above) sense = level > *above ? 1 : -1;
      if (above && sense * (level - *above) < 0) {
        throw table.error(
            row, message(excerpt(name), " is ", *value, ", so the rows run upward; list the layers from ",
                         "the surface down, and the half-space last"));
      }
      above = level;
    }
  }
}

inline void write_layers(CsvWriter& csv, const Profile& profile, bool with_vp,
                         const std::vector<Index>& lead) {
  for (Index i = 0; i <= profile.size(); ++i) {
    const Layer& layer = i < profile.size() ? profile.layers()[i] : profile.half_space();
    const std::span vp{&layer.vp, with_vp ? 1U : 0U};
    csv.row(lead, layer.thickness, layer.vs, vp, layer.density, layer.damping);
  }
}

inline std::vector<std::string> layer_header(std::vector<std::string> names, bool with_vp) {
  names.insert(names.end(), {"thickness_m", "vs_mps"});
  if (with_vp) names.emplace_back("vp_mps");
  names.insert(names.end(), {"density_kgm3", "damping"});
  return names;
}

inline bool has_any_vp(const Profile& profile) {
  bool found = profile.half_space().vp.has_value();
  for (const Layer& layer : profile.layers()) found = found || layer.vp;
  return found;
}

/// Every row. The last may be the half-space, but need not.
inline std::vector<Layer> read_layers(const Table& table, const LayerDefaults& defaults) {
  constexpr double absent = std::numeric_limits<double>::quiet_NaN();
  // Under the softest mud's Vs and the lightest peat's density, and over any rock's in km/s and pcf.
  constexpr double least_velocity = 15, least_density = 200;
  if (table.rows() == 0) throw FileError{table.name(), "it has no rows of layers"};
  if (!table.has_header()) require_seismosoil_form(table);
  const Eigen::VectorXd thickness = table.numbers_or(columns::thickness.or_at(0), 0);
  const Eigen::VectorXd vs = layer_column(table, columns::vs.or_at(1), {}, least_velocity);
  const Eigen::VectorXd vp = layer_column(table, columns::vp, absent, least_velocity);
  const Eigen::VectorXd density = layer_column(
      table, columns::density.or_at(3),
      defaults.estimate_density ? defaults.density.value_or(absent) : defaults.density, least_density);
  const Eigen::VectorXd damping = layer_damping(table, defaults.damping);

  std::vector<Layer> layers;
  for (Index row = 0; row < table.rows(); ++row) {
    Layer& layer = layers.emplace_back(Layer{thickness[row], vs[row], density[row], damping[row]});
    if (!std::isnan(vp[row])) layer.vp = vp[row];
    try {
      const bool last = row + 1 == table.rows();
      require(last || layer.thickness != 0,
              "the thickness is 0 or empty, which marks the half-space, but more rows follow; list "
              "the layers from the surface down, or select one profile");
      require_non_negative("thickness", layer.thickness);
      if (std::isnan(layer.density)) layer.density = density_from_vs(layer.vs);
      require_valid_material(layer);
    } catch (const InvalidArgument& error) {
      throw table.error(row, error.what());
    }
  }
  require_rows_downward(table);
  return layers;
}

}  // namespace detail

/// The profile in the columns thickness, vs, density, damping (or qs), and vp if there is one. Row i is layer
/// i. The last row is the half-space, and its thickness is 0 or empty. A table without a header must be in
/// PySeismoSoil's form: thickness, Vs, damping ratio, density and material number, in SI.
inline Profile read_profile(const Table& table, const LayerDefaults& defaults = {}) {
  std::vector<Layer> layers = detail::read_layers(table, defaults);
  if (layers.back().thickness != 0) {
    throw table.error(table.rows() - 1,
                      detail::message("the thickness is ", layers.back().thickness,
                                      ", but the last row must be the half-space, with thickness 0"));
  }
  const Layer half_space = layers.back();
  layers.pop_back();
  return {std::move(layers), half_space};
}

inline Profile read_profile(const std::filesystem::path& path, const LayerDefaults& defaults = {}) {
  return read_profile(read_layer_file(path).table, defaults);
}

/// Writes the table that read_profile reads back exactly.
inline void write_profile(const std::filesystem::path& path, const Profile& profile) {
  const bool with_vp = detail::has_any_vp(profile);
  CsvWriter csv{path, detail::layer_header({}, with_vp)};
  detail::write_layers(csv, profile, with_vp, {});
  csv.commit();
}

/// Many profiles in one table, numbered from `first` in the column "realization". Read one back with
/// `read_profile(read_table(path).where("realization=7"))`.
inline void write_profiles(const std::filesystem::path& path, std::span<const Profile> profiles,
                           Index first = 0) {
  bool with_vp = false;
  for (const Profile& profile : profiles) with_vp = with_vp || detail::has_any_vp(profile);
  CsvWriter csv{path, detail::layer_header({"realization"}, with_vp)};
  for (const Profile& profile : profiles) detail::write_layers(csv, profile, with_vp, {first++});
  csv.commit();
}

}  // namespace seisfield
