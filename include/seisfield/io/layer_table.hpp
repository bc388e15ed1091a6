// Soil profiles as tables: a row for each layer from the surface down, and last the half-space.
#pragma once

#include <cmath>
#include <filesystem>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <seisfield/io/csv.hpp>
#include <seisfield/io/table.hpp>
#include <seisfield/soil/profile.hpp>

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
};

namespace detail {

/// Without a header only PySeismoSoil's form is taken, whose numbers no other usual order of columns has.
inline void require_seismosoil_form(const Table& table) {
  for (Index row = 0; row < table.rows(); ++row) {
    const Table one = table.select({row});
    const auto cell = [&](Index place) { return one.numbers(Column{"", Quantity::as_written, place})[0]; };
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

}  // namespace detail

/// The profile in the columns thickness, vs, density, damping (or qs), and vp if there is one. Row i is layer
/// i. The last row is the half-space, and its thickness is 0 or empty. A table without a header must be in
/// PySeismoSoil's form: thickness, Vs, damping ratio, density and material number, in SI.
inline Profile read_profile(const Table& table, const LayerDefaults& defaults = {}) {
  constexpr double absent = std::numeric_limits<double>::quiet_NaN();
  if (table.rows() == 0) throw FileError{table.name(), "it has no rows of layers"};
  if (!table.has_header()) detail::require_seismosoil_form(table);
  const Eigen::VectorXd thickness = table.numbers_or(columns::thickness.or_at(0), 0);
  const Eigen::VectorXd vs = detail::layer_column(table, columns::vs.or_at(1), {}, 15);
  const Eigen::VectorXd vp = detail::layer_column(table, columns::vp, absent, 15);
  const Eigen::VectorXd density =
      detail::layer_column(table, columns::density.or_at(3), defaults.density, 200);
  const Eigen::VectorXd damping = detail::layer_damping(table, defaults.damping);

  std::vector<Layer> layers;
  for (Index row = 0; row < table.rows(); ++row) {
    Layer& layer = layers.emplace_back(Layer{thickness[row], vs[row], density[row], damping[row]});
    if (!std::isnan(vp[row])) layer.vp = vp[row];
    try {
      const bool last = row + 1 == table.rows();
      detail::require(last || layer.thickness != 0,
                      "the thickness is 0 or empty, which marks the half-space, but more rows follow; select "
                      "one profile");
      detail::require(!last || layer.thickness == 0, "the thickness is ", layer.thickness,
                      ", but the last row must be the half-space, with thickness 0");
      detail::require_non_negative("thickness", layer.thickness);
      detail::require_valid_material(layer);
    } catch (const InvalidArgument& error) {
      throw table.error(row, error.what());
    }
  }
  const Layer half_space = layers.back();
  layers.pop_back();
  return {std::move(layers), half_space};
}

inline Profile read_profile(const std::filesystem::path& path, const LayerDefaults& defaults = {}) {
  return read_profile(read_table(path), defaults);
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
