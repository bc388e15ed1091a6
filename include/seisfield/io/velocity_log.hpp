// Measured Vs logs: a row for each interval or sample, from the surface down.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <seisfield/io/layer_table.hpp>
#include <seisfield/io/soil_columns.hpp>
#include <seisfield/soil/material_rules.hpp>

namespace seisfield {

/// What the depth of a row stands for, in a log without thicknesses.
enum class RowDepth {
  bottom,
  top,    ///< The last row is then the half-space.
  sample  ///< A point measurement, which holds halfway to its neighbours.
};

struct VelocityLogOptions {
  Column vs = columns::vs;
  /// If absent: `top` for a column so named; `sample` for one named as the middle, or if the first depth is 0
  /// and is no surface marker; else `bottom`.
  std::optional<RowDepth> depth{};
  FixedProperties soil{};  ///< Where the log has no Vp, density or damping of its own.
  FixedProperties bedrock{.density = 2500, .damping = 0.005};
  /// m/s. If absent, that of the log's half-space row; without one, 1000 or the log's fastest if that is
  /// more.
  std::optional<double> bedrock_vs{};
};

/// A log, and how its table was understood. Tell the user.
struct VelocityLog {
  Profile profile;                  ///< A layer for each row.
  std::optional<RowDepth> depth{};  ///< Absent if the thicknesses were read.
  bool has_half_space_row = false;
  /// Their intervals take the velocity of the next row, or are cut off at the bottom.
  Index rows_without_vs = 0;
  /// If it has any name, each layer's `material` is its place here, which realizations keep.
  SoilColumns soils{};
};

namespace detail {

inline constexpr Column log_bottom{"bottom|bottom depth|depth bottom|depth to bottom", Quantity::length};
inline constexpr Column log_top{"top|top depth|depth top|depth to top", Quantity::length};
inline constexpr Column log_middle{"mid depth|depth mid|depth mpt|midpoint", Quantity::length};
inline constexpr Column log_elevation{
    "elevation|elev|altitude|level|reduced level|rl|top elevation|elevation top|bottom elevation|elevation "
    "bottom",
    Quantity::as_written};

/// Under these, in a column without a unit, a velocity is in km/s and a density in g/cm^3 or kN/m^3.
inline constexpr double least_log_velocity = 15, least_log_density = 200;

/// Thicknesses alone do not show which way a log runs, but elevations beside them do.
inline void require_falling_elevations(const Table& table) {
  if (!table.has(log_elevation)) return;
  const std::vector<std::string> cells = table.peek().texts(log_elevation);
  const auto first = parse_number(cells.front(), true);
  for (Index row = 1; first && row < table.rows(); ++row) {
    const auto elevation = parse_number(cells[row], true);
    if (!elevation || *elevation <= *first || is_usual_null(*first)) continue;
    throw table.error(row, message("the elevation rises from ", *first, " to ", *elevation,
                                   "; rows must go downward from the surface"));
  }
}

inline Eigen::VectorXd log_depths(const Table& table, const Column& column) {
  const Heading heading = table.heading(column);
  if (column_key(heading.unit_text).ends_with("asl") || heading.key.find("above") != std::string::npos) {
    throw FileError{table.name(), message(excerpt(heading.text),
                                          " is an elevation; give depths below the surface, or thicknesses")};
  }
  Eigen::VectorXd depths = table.numbers(column);
  for (Index row = 0; row < table.rows(); ++row) {
    if (depths[row] < 0) {
      throw table.error(row, message("the depth is ", depths[row],
                                     " m; it must be >= 0, for depths run downward from the surface"));
    }
    if (row > 0 && depths[row] < depths[row - 1]) {
      throw table.error(row, message("the depth goes back from ", depths[row - 1], " to ", depths[row],
                                     " m; rows must go downward, so select one log if there are several"));
    }
  }
  return depths;
}

/// Depths beside thicknesses must be their tops, middles or bottoms, to the rounding of a printed table.
/// Otherwise the log has a gap or starts below the surface, and adding up thicknesses would misplace it.
inline void require_depths_match(const Table& table, const Column& column, const Eigen::VectorXd& thickness) {
  const Eigen::VectorXd depths = table.numbers_or(column, std::numeric_limits<double>::quiet_NaN());
  constexpr double printed = 0.051,
                   per_metre = 0.02;  // half a last digit of 0.1 m; two figures of a thickness
  Index matched = 0;
  for (const double share : {1.0, 0.5, 0.0}) {
    Index row = 0;
    for (double top = 0; row < table.rows(); ++row) {
      if (std::abs(top + share * thickness[row] - depths[row]) > printed + per_metre * thickness[row]) break;
      top = std::isnan(depths[row]) ? top + thickness[row] : depths[row] + (1 - share) * thickness[row];
    }
    matched = std::max(matched, row);
  }
  if (matched == table.rows()) return;
  throw table.error(
      matched,
      message("the depth is ", depths[matched], " m, but the thicknesses above add up to ",
              thickness.head(matched).sum(), " m; the rows must be one log without gaps from the surface"));
}

inline Eigen::VectorXd log_thicknesses(const Table& table) {
  Eigen::VectorXd thickness = table.numbers_or(columns::thickness, 0);
  for (Index row = 0; row < table.rows(); ++row) {
    if (thickness[row] < 0)
      throw table.error(row, message("the thickness is ", thickness[row], " m; it must be > 0"));
    if (thickness[row] == 0 && row > 0 && row + 1 < table.rows()) {
      throw table.error(
          row,
          "the thickness is 0 or empty, which marks the surface or the half-space, but it stands "
          "between other rows; select one log if there are several");
    }
  }
  for (const Column& column : {columns::depth, log_bottom, log_top, log_middle}) {
    if (table.has(column)) require_depths_match(table, column, thickness);
  }
  require_falling_elevations(table);
  return thickness;
}

/// Settles `meaning` too. A row at the depth of the one before gets thickness 0.
inline Eigen::VectorXd log_thicknesses_from_depths(const Table& table, const Eigen::VectorXd& vs,
                                                   std::optional<RowDepth>& meaning) {
  Column column = columns::depth;
  for (const auto& [named, implied] :
       {std::pair{log_bottom, RowDepth::bottom}, {log_top, RowDepth::top}, {log_middle, RowDepth::sample}}) {
    if (table.has(column) || !table.has(named)) continue;
    column = named;
    meaning = meaning.value_or(implied);
  }
  if (!table.has(column))
    throw FileError{table.name(), "a log needs a header that names a column thickness_m or depth_m"};
  const Eigen::VectorXd depths = log_depths(table, column);
  const Index last = table.rows() - 1;
  const bool measured_at_surface = depths[0] == 0 && last > 0 && !std::isnan(vs[0]) && vs[0] != vs[1];
  meaning = meaning.value_or(measured_at_surface ? RowDepth::sample : RowDepth::bottom);
  Eigen::VectorXd thickness(table.rows());
  double top = 0;
  for (Index row = 0; row <= last; ++row) {
    const double next = depths[std::min(row + 1, last)];
    const double bottom = meaning == RowDepth::bottom ? depths[row]
                          : meaning == RowDepth::top  ? next
                                                      : (depths[row] + next) / 2;
    thickness[row] = bottom - std::exchange(top, bottom);
    // A marker, or the upper corner of a step in a log written as a staircase, repeats the next velocity.
    if (thickness[row] == 0 && row < last && !std::isnan(vs[row]) && vs[row] != vs[row + 1]) {
      throw table.error(
          row, message("the row at ", depths[row], " m has no thickness, so its velocity would be lost"));
    }
  }
  return thickness;
}

/// No measurement lies outside these limits, so a row that does has a wrong unit or a placeholder.
inline void require_measurable(const Table& table, Index row, const Layer& layer) {
  if (layer.thickness != 0 && (layer.thickness < 1e-4 || layer.thickness > 1e5))
    throw table.error(row, message("the row is ", layer.thickness, " m thick; it must be 0.1 mm to 100 km"));
  if (layer.vs < 1 || layer.vs > 9000)
    throw table.error(row, message("vs is ", layer.vs, " m/s; it must lie from 1 to 9000"));
}

/// Without a header, only the five columns that read_profile takes are not ambiguous.
inline VelocityLog read_unnamed_log(const Table& table, const VelocityLogOptions& options) {
  if (table.width() != 5)
    throw table.error(0, "a log needs a header, such as thickness_m,vs_mps or depth_m,vs_mps");
  const Profile read = read_profile(table);
  std::vector<Layer> layers = read.layers();
  for (Index row = 0; row <= read.size(); ++row)
    require_measurable(table, row, row < read.size() ? layers[row] : read.half_space());
  for (Layer& layer : layers) layer.vp = options.soil.layer(0, layer.vs).vp;
  Layer half_space = read.half_space();
  half_space.vs = options.bedrock_vs.value_or(half_space.vs);
  half_space.vp = options.bedrock.layer(0, half_space.vs).vp;
  for (Index row = 0; row <= read.size(); ++row)
    (row < read.size() ? layers[row] : half_space).material = row;
  return {.profile = {std::move(layers), half_space},
          .has_half_space_row = true,
          .soils = read_soil_columns(table)};
}

}  // namespace detail

/// The log in the columns vs and thickness (or depth), with vp, density, damping (or qs), curve, pi and ocr
/// if it has them. A first row without thickness is a surface marker, as in the VSPDB; a last one is the
/// half-space. The first row reaches up to the surface.
inline VelocityLog read_velocity_log(const Table& table, const VelocityLogOptions& options = {}) {
  constexpr double absent = std::numeric_limits<double>::quiet_NaN();
  if (table.rows() == 0) throw FileError{table.name(), "it has no rows"};
  if (!table.has_header()) return detail::read_unnamed_log(table, options);
  const bool by_thickness = table.has(columns::thickness);
  const Eigen::VectorXd vs =
      detail::layer_column(table, options.vs, table.has(options.vs) ? std::optional{absent} : std::nullopt,
                           detail::least_log_velocity);
  std::optional<RowDepth> meaning = by_thickness ? std::nullopt : options.depth;
  const Eigen::VectorXd thickness =
      by_thickness ? detail::log_thicknesses(table) : detail::log_thicknesses_from_depths(table, vs, meaning);
  if (meaning == RowDepth::bottom && table.has(detail::log_top))
    detail::require_depths_match(table, detail::log_top, thickness);
  const Eigen::VectorXd vp = detail::layer_column(table, columns::vp, absent, detail::least_log_velocity);
  const Eigen::VectorXd density =
      detail::layer_column(table, columns::density, absent, detail::least_log_density);
  const Eigen::VectorXd damping = detail::layer_damping(table, absent);
  SoilColumns soils = read_soil_columns(table);

  const auto layer_of = [&](Index row, double height, const FixedProperties& rule) {
    Layer layer = rule.layer(height, vs[row]);
    if (!std::isnan(vp[row])) layer.vp = vp[row];
    if (!std::isnan(density[row])) layer.density = density[row];
    if (!std::isnan(damping[row])) layer.damping = damping[row];
    if (!soils.names.empty()) layer.material = row;
    try {
      detail::require_valid_material(layer);
    } catch (const InvalidArgument& error) {
      throw table.error(row, error.what());
    }
    detail::require_measurable(table, row, layer);
    return layer;
  };
  std::vector<Layer> layers;
  constexpr double usual_bedrock_vs = 1000;
  double uncovered = 0, fastest = usual_bedrock_vs;
  for (Index row = 0; row < table.rows(); ++row) {
    uncovered += thickness[row];
    if (std::isnan(vs[row]) || thickness[row] == 0) continue;
    layers.push_back(layer_of(row, std::exchange(uncovered, 0), options.soil));
    fastest = std::max(fastest, vs[row]);
  }
  if (layers.empty()) throw FileError{table.name(), "no row has both a thickness and a velocity"};
  const Index last = table.rows() - 1;
  const bool has_half_space = thickness[last] == 0 && !std::isnan(vs[last]);
  Layer half_space = has_half_space ? layer_of(last, 0, options.bedrock) : options.bedrock.layer(0, fastest);
  if (!has_half_space && !soils.names.empty()) half_space.material = table.rows();
  if (options.bedrock_vs) half_space = detail::with_vs(half_space, *options.bedrock_vs);
  return {
      {std::move(layers), half_space}, meaning, has_half_space, vs.array().isNaN().count(), std::move(soils)};
}

}  // namespace seisfield
