// The columns that say which soil a row is, carried from a log to the tables of its realizations.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <seisfield/io/soil_table.hpp>

namespace seisfield {

/// A table's curve, PI, OCR, strength and the like. They do not change a linear analysis, but set the
/// nonlinear one that follows.
struct SoilColumns {
  std::vector<std::string> names{};  ///< Those of "curve", "pi", "ocr" and the others that it has.
  /// For each Layer::material, a cell for each name.
  std::vector<std::vector<std::string>> cells{};
};

/// Material i is row i. One more, with empty cells, stands for ground that the table does not describe.
inline SoilColumns read_soil_columns(const Table& table) {
  SoilColumns soils{.cells = std::vector<std::vector<std::string>>(table.rows() + 1)};
  const auto carry = [&](const std::string& name, const Column& column, bool is_number) {
    if (!table.has(column)) return;
    soils.names.emplace_back(name);
    std::vector<std::string> texts = table.texts(column);
    texts.emplace_back();
    for (std::size_t row = 0; row < texts.size(); ++row) {
      // A number loses its decimal comma. A word, such as NP for no plasticity, is left to the next reader.
      std::string& cell = texts[row];
      if (is_number && detail::is_missing_text(cell)) cell.clear();
      if (const auto value = parse_number(cell, true); is_number && value) cell = format_number(*value);
      soils.cells[row].push_back(std::move(cell));
    }
  };
  carry("curve", columns::material.or_at(4), false);  // its place in PySeismoSoil's form
  carry("pi", columns::plasticity_index, true);
  carry("ocr", columns::ocr, true);
  carry("soil", columns::soil_name, false);
  for (const auto& [name, column] : {std::pair{"k0", columns::k0},
                                     {"reference_strain", columns::reference_strain},
                                     {"cohesion", detail::cohesion_column(table)},
                                     {"friction_angle", columns::friction_angle},
                                     {"uniformity", columns::uniformity},
                                     {"d50", columns::grain_size}}) {
    const std::string unit = table.has(column) ? table.heading(column).unit_text : "";
    carry(unit.empty() ? name : detail::message(name, " (", unit, ")"), column, true);
  }
  return soils;
}

namespace detail {

/// `number` is empty, or holds that of the first profile.
inline void write_with_soils(const std::filesystem::path& path, std::span<const Profile> profiles,
                             const SoilColumns& soils, std::vector<Index> number) {
  bool with_vp = false;
  for (const Profile& profile : profiles) with_vp = with_vp || has_any_vp(profile);
  std::vector<std::string> header =
      layer_header(std::vector<std::string>(number.size(), "realization"), with_vp);
  header.insert(header.end(), soils.names.begin(), soils.names.end());
  CsvWriter csv{path, header};
  for (const Profile& profile : profiles) {
    for (Index i = 0; i <= profile.size(); ++i) {
      const Layer& layer = i < profile.size() ? profile.layers()[i] : profile.half_space();
      std::span<const std::string> cells;
      if (!soils.names.empty()) {
        require_within("a layer's material", layer.material, 0, static_cast<double>(soils.cells.size()) - 1);
        cells = soils.cells[layer.material];
      }
      const std::span vp{&layer.vp, with_vp ? 1U : 0U};
      csv.row(number, layer.thickness, layer.vs, vp, layer.density, layer.damping, cells);
    }
    for (Index& next : number) ++next;
  }
  csv.commit();
}

}  // namespace detail

/// A layer table, in which each layer also has the cells of its `material`.
inline void write_profile(const std::filesystem::path& path, const Profile& profile,
                          const SoilColumns& soils) {
  detail::write_with_soils(path, {&profile, 1}, soils, {});
}

/// The same for many, numbered from `first` in the column "realization".
inline void write_profiles(const std::filesystem::path& path, std::span<const Profile> profiles, Index first,
                           const SoilColumns& soils) {
  detail::write_with_soils(path, profiles, soils, {first});
}

}  // namespace seisfield
