// What seisfield-profiles reads, and what it says about how it read it.
#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include <seisfield/velocity/dispersion_scores.hpp>

#include "profiles/flags.hpp"
#include "profiles/mirandola.hpp"
#include "support/input.hpp"

namespace seisfield::app::profiles {

/// The paper's rules for its soft, stiff and rock sites, by Vs30, under the user's flags.
inline FixedProperties soil_properties(const Settings& settings, double vs30) {
  const double ratio = vs30 > 760 ? 1.9 : vs30 > 270 ? 3.5 : 4.2;
  return {settings.density.value_or(vs30 > 760 ? 2200 : 1800), 0.5 / settings.q,
          settings.vp_ratio.value_or(ratio)};
}

inline Profile read_site(Program& program, const Settings& settings) {
  VelocityLogOptions options = settings.reading;
  options.bedrock.damping = 0.5 / settings.bedrock_q;
  options.bedrock.vp_over_vs = settings.bedrock_vp_ratio;
  if (!settings.log) {
    program.synthetic(
        "a log made from Mirandola's published layer thicknesses, CoV and theta (Youssef et al. 2024), with "
        "layer means chosen to fit its Vs30 and travel time");
    if (!program.given("--bedrock-vp-ratio")) options.bedrock.vp_over_vs = 3;
    return mirandola_log(soil_properties(settings, 200),
                         options.bedrock.layer(0, options.bedrock_vs.value_or(1000)));
  }
  const Table table = read_main_table(program, *settings.log);
  if (program.value_column()) options.vs = {*program.value_column(), Quantity::velocity};
  options.soil = soil_properties(settings, vs30(read_velocity_log(table, options).profile));
  const VelocityLog log = read_velocity_log(table, options);

  if (log.depth) {
    constexpr std::array meanings{"the bottom of its row", "the top of its row", "a point sample"};
    program.note("Each depth is read as ", meanings.at(static_cast<std::size_t>(*log.depth)),
                 " (--depth-is).");
  } else if (options.depth) {
    program.note("The log has thicknesses, so --depth-is has no effect.");
  }
  if (log.rows_without_vs > 0) {
    program.note("Dropped ", counted(log.rows_without_vs, "row"),
                 " without a Vs; the next row with one, if any, covers the interval.");
  }
  if (!log.has_half_space_row && !options.bedrock_vs) {
    program.note("The log has no half-space, so one of ", log.profile.half_space().vs,
                 " m/s is assumed (--bedrock-vs).");
  }
  if (log.profile.half_space().vs < log.profile.layers().back().vs) {
    program.note(
        "The half-space is slower than the last row, so its resonances are weak and surface waves may leak.");
  }
  if (log.profile.depth() < 30) program.note("The log ends above 30 m, so its Vs30 includes the half-space.");
  return log.profile;
}

/// A velocity of 0, or none, means that there is no measurement at that frequency.
inline DispersionTarget read_dispersion(Program& program, const Path& file) {
  constexpr Column velocity{"velocity|phase velocity|vr|mode0|vel|c|v", Quantity::velocity, 1};
  constexpr Column deviation{"deviation|sigma|std|stddev|sd", Quantity::velocity, 2};
  const Table all = read_table(file);
  const Eigen::VectorXd frequencies = all.numbers(columns::frequency.or_at(0)),
                        velocities = all.numbers_or(velocity, 0);
  std::vector<Index> measured;
  for (Index row = 0; row < all.rows(); ++row) {
    if (velocities[row] == 0) continue;
    if (frequencies[row] <= 0)
      throw all.error(row, text("the frequency is ", frequencies[row], " Hz; it must be > 0"));
    if (velocities[row] < 15)
      throw all.error(
          row, text("the phase velocity is ", velocities[row], "; give it in m/s, and not as a slowness"));
    measured.push_back(row);
  }
  if (measured.empty()) throw FileError{all.name(), "no row has a phase velocity"};
  if (const Index dropped = all.rows() - std::ssize(measured); dropped > 0)
    program.note(all.name(), ": dropped ", counted(dropped, "row"), " without a phase velocity");
  std::stable_sort(measured.begin(), measured.end(),
                   [&](Index a, Index b) { return frequencies[a] < frequencies[b]; });
  const Table table = all.select(measured);
  DispersionTarget target{table.numbers(columns::frequency.or_at(0)), table.numbers(velocity)};
  if (table.has(deviation)) target.deviations = table.numbers(deviation);
  for (Index row = 0; row < target.deviations.size(); ++row) {
    if (target.deviations[row] <= 0)
      throw table.error(row, text("the deviation is ", target.deviations[row], "; it must be > 0"));
  }
  return target;
}

inline ToroOptions toro_options(const Settings& settings, const LayeredModel& layered) {
  SigmaByDepth sigma;
  for (const LayerStatistics& layer : layered.layers) {
    sigma.values.push_back(LogNormal{{.mean = layer.mean, .cov = layer.cov}}.log_deviation());
    if (layer.top > 0) sigma.interfaces.push_back(layer.top);
  }
  ToroOptions options = settings.toro.options(sigma);
  options.site_class = options.site_class.value_or(toro_class(vs30(layered.log)));
  if (const auto& depth = settings.bedrock_depth; !depth.empty())
    options.bedrock_depth = {depth[0], depth[1], depth.size() > 2 ? std::optional{depth[2]} : std::nullopt};
  return options;
}

/// Cells as high as the finest layer's, down to the deepest that the half-space can lie.
template <int Dim>
Grid<Dim> field_grid(const Settings& settings, const LayeredModel& model) {
  typename Grid<Dim>::Layout layout;
  const double depth = model.log.depth() + 4 * settings.lateral.interface_deviation;
  double step = model.log.depth();
  for (const LayerStatistics& layer : model.layers) step = std::min(step, layer.rows > 1 ? layer.step : step);
  step = settings.fit.step.value_or(step < model.log.depth() ? step : 0.5);
  for (int axis = 0; axis < Dim; ++axis) {
    layout.spacing[axis] = axis + 1 < Dim ? settings.lateral_step : step;
    layout.origin[axis] = layout.spacing[axis] / 2;
    layout.shape[axis] =
        std::max(1L, std::lround((axis + 1 < Dim ? settings.extent[axis] : depth) / layout.spacing[axis]));
  }
  return Grid<Dim>{layout};
}

}  // namespace seisfield::app::profiles
