#include <seisfield/io/station_files.hpp>

#include "common/synthetic_array.hpp"
#include "spectrum/flags.hpp"

namespace seisfield::app::spectrum_program {

void Settings::add_to(Program& program) {
  program.repeated("--motion", motions, "FILE", text("Once, or twice for two components: ", record_formats));
  reading.add_to(program, "--motion");
  add_column_flag(program, reading);
  program.option("--periods", periods, "LIST", "Periods in s; 0 gives the PGA").non_negative();
  program.option("--damping", oscillator.damping, "RATIO", "Of the oscillators").within(0, 0.99);
  program.option("--high-pass", high_pass, "HZ", "The corner of a zero-phase Butterworth filter").positive();
  program.option("--low-pass", low_pass, "HZ", "The same, against high frequencies").positive();
  program.toggle("--at2", at2, "Also write the motion as an AT2 file");
}

std::vector<Record> Settings::read(Program& program) const {
  constexpr double most_in_codes = 0.3;  // the damping of isolated buildings
  if (oscillator.damping > most_in_codes)
    program.warn("--damping is a ratio, so ", oscillator.damping, " means ", percent(oscillator.damping, 0),
                 ".");
  if (motions.empty()) {
    program.synthetic("40 s of filtered noise, in two components");
    const HorizontalMotion motion = synthetic_basin_motion({0, 0}, 0);
    return {motion.east.scaled(reading.scale), motion.north.scaled(reading.scale)};
  }
  std::vector<Channel> channels;
  for (const Path& file : motions) {
    const std::vector<Channel> in_file = reading.read(file);
    if (const auto& table = in_file[0].table) program.track(*table);
    for (const Channel& channel : in_file) {
      if (channel.vertical && in_file.size() > 1) {
        program.note(file.filename().string(), ": ", channel.component, " is vertical, and is not used.");
        continue;
      }
      describe_channel(program, file, channel);
      if (motions.size() > 1 && is_named_vertical(channel, file))
        program.warn(file.filename().string(),
                     " is named like a vertical component; RotD needs two horizontals.");
      channels.push_back(channel);
    }
  }
  if (channels.size() == 1) return {channels[0].record};
  require(channels.size() == 2, "there are ", channels.size(),
          " components; give one or two, or choose with --column");
  const ChannelPair pair = pair_channels(channels[0], channels[1]);
  for (const std::string& doubt : pair.doubts) program.warn("RotD is in doubt: ", doubt, ".");
  if (!channels[0].azimuth || !channels[1].azimuth)
    program.note("A direction is not stated. The components are taken for horizontals at a right angle.");
  if (!share_clock(channels[0].record, channels[1].record))
    program.note("The components differ in start, step or length. They are aligned, and padded with zeros.");
  return {pair.motion.east, pair.motion.north};
}

}  // namespace seisfield::app::spectrum_program
