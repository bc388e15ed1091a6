#include <array>

#include <seisfield/io/dispersion_table.hpp>
#include <seisfield/soil/typical_properties.hpp>

#include "common/profile_checks.hpp"
#include "profiles/input.hpp"
#include "support/input.hpp"

namespace seisfield::app::profiles_program {

FixedProperties soil_properties(const Settings& settings, double vs30) {
  const FixedProperties typical = typical_properties(vs30);
  return {settings.density.value_or(typical.density), 0.5 / settings.q,
          settings.vp_ratio ? settings.vp_ratio : typical.vp_over_vs};
}

VelocityLog read_log(Program& program, const Settings& settings) {
  VelocityLogOptions options = settings.reading;
  const Table whole = read_layer_file(*settings.log).table;
  program.track(whole);
  const Table table = selected_rows(program, whole);
  if (program.value_column()) options.vs = {*program.value_column(), Quantity::velocity};
  options.soil = soil_properties(settings, vs30(read_velocity_log(table, options).profile));
  VelocityLog log = read_velocity_log(table, options);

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
  if (!log.soils.names.empty() && table.has_header() && !table.has(columns::damping) &&
      !table.has(columns::quality))
    program.note("The log has no damping, so layer_tables.csv gives all its soils ",
                 percent(options.soil.damping), " (--q).");
  warn_of_doubtful_profile(program, log.profile);
  return log;
}

DispersionTarget read_target(Program& program, const Path& file) {
  const Table table = program.read_table(file);
  const MeasuredDispersion curve = read_dispersion(table);
  if (curve.rows_without_velocity > 0)
    program.note(table.name(), ": dropped ", counted(curve.rows_without_velocity, "row"),
                 " without a phase velocity");
  if (curve.deviations.size() == 0)
    program.note(table.name(), " has no deviation, so misfits are relative errors.");
  return {curve.frequencies, curve.velocities, curve.deviations};
}

}  // namespace seisfield::app::profiles_program
