// The user's own ensemble: many profiles in one table.
#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <seisfield/io/soil_table.hpp>
#include <seisfield/soil/resample.hpp>

namespace seisfield {

namespace columns {

/// Which of a table's profiles a row belongs to.
inline constexpr Column profile{"realization|realisation|model|profile|profile id|model id",
                                Quantity::as_written};

}  // namespace columns

struct SiteList {
  std::vector<SoilSite> sites;
  std::vector<std::string> names;            ///< Of each, as the table has it; else its place, from 0.
  std::vector<std::string> notes, warnings;  ///< As in SoilTable, each once.
};

namespace detail {

/// The rows of each profile: by its name, in order of appearance, or else down to each half-space.
inline std::vector<std::vector<Index>> rows_by_profile(const Table& table, std::vector<std::string>& names) {
  const bool named = table.has(columns::profile);
  const std::vector<std::string> cells = named ? table.texts(columns::profile) : std::vector<std::string>{};
  const Eigen::VectorXd thickness = table.numbers_or(columns::thickness.or_at(0), 0);
  std::map<std::string, std::size_t> places;
  std::vector<std::vector<Index>> rows;
  for (Index row = 0, ended = 0; row < table.rows(); ended += thickness[row++] == 0 ? 1 : 0) {
    const std::string name = named ? cells[row] : std::to_string(ended);
    if (name.empty()) throw table.error(row, "the row names no profile");
    const auto [place, is_new] = places.emplace(name, rows.size());
    if (is_new) {
      rows.emplace_back();
      names.push_back(name);
    }
    rows[place->second].push_back(row);
  }
  return rows;
}

/// The table's layers, with what it lacks taken from the base site at the same depth.
inline SoilSite with_soils_of(const SoilSite& base, const Table& table, const SoilTableOptions& options) {
  // What follows the fallback, from one value to another, is what the table lacks.
  std::vector<Layer> layers = read_layers(table, {1000, 0});
  const std::vector<Layer> probe = read_layers(table, {2000, 0.1});
  std::vector<LayerSoil> soils;
  const DepthIndex index{base.profile()};
  double top = 0;
  for (std::size_t i = 0; i < layers.size(); top += layers[i++].thickness) {
    Layer& layer = layers[i];
    const Layer& like =
        layer.thickness == 0 ? base.profile().half_space() : index.at(top + layer.thickness / 2);
    if (layer.density != probe[i].density) layer.density = like.density;
    if (layer.damping != probe[i].damping) layer.damping = like.damping;
    if (layer.thickness > 0) soils.push_back(base.soil(like));
  }
  const Layer half_space = layers.size() > soils.size() ? layers.back() : base.profile().half_space();
  layers.resize(soils.size());
  if (layers.empty()) throw table.error(0, "this profile has no layer above its half-space");
  return SoilSite{{std::move(layers), half_space}, std::move(soils), options.ground, base.measured()};
}

}  // namespace detail

/// Reads each profile of a table as read_soil_table does. A table with no column of soils may be given a
/// `base` site: a layer then takes the soil that the base has at its middle, and a density, damping or
/// half-space that it lacks.
inline SiteList read_site_list(const Table& table, const SoilTableOptions& options = {},
                               const std::optional<SoilSite>& base = {}) {
  if (table.rows() == 0) throw FileError{table.name(), "it has no rows of layers"};
  SiteList list;
  const auto add_new = [](std::vector<std::string>& all, const std::vector<std::string>& more) {
    // Lines that differ only in a count or a layer say the same thing.
    const auto words = [](std::string line) {
      std::erase_if(line, [](char c) { return detail::is_digit(c) || c == 's'; });
      return line;
    };
    for (const std::string& line : more) {
      if (std::ranges::find(all, words(line), words) == all.end()) all.push_back(line);
    }
  };
  const bool by_depth = base && !detail::describes_soils(table);
  if (by_depth)
    list.notes.push_back("A layer of " + table.name() +
                         " takes the soil that the base profile has at its depth.");
  for (const std::vector<Index>& rows : detail::rows_by_profile(table, list.names)) {
    if (by_depth) {
      list.sites.push_back(detail::with_soils_of(*base, table.select(rows), options));
      continue;
    }
    SoilTable one = read_soil_table(table.select(rows), options);
    list.sites.push_back(std::move(one.site));
    add_new(list.notes, one.notes);
    add_new(list.warnings, one.warnings);
  }
  return list;
}

}  // namespace seisfield
