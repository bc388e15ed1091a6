// Reading recorded motions: --unit, --scale, --dt, --detrend and --column, and what the user is told about a
// file.
//
//   app::MotionFlag motion;
//   motion.add_to(program, "The motion of the rock");
//   const Record record = motion.given() ? motion.read(program) : built_in.scaled(motion.scale());
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <seisfield/io/record.hpp>
#include <seisfield/signal/filter.hpp>

#include "support/program.hpp"

namespace seisfield::app {

inline constexpr std::string_view record_formats = "PEER AT2, SMC, K-NET, ESM, SAC, or columns of text";

using seisfield::is_dead;

/// Calls `read`, and adds the flag to an error that asks for one of the RecordOptions.
template <class Read>
auto naming_flags(const Read& read) {
  try {
    return read();
  } catch (const MissingRecordOption& error) {
    using enum MissingRecordOption::Option;
    throw FileError{error.what(), error.option() == unit        ? "use --unit"
                                  : error.option() == time_step ? "use --dt"
                                                                : "use --column"};
  }
}

/// How to read the records that another flag names.
struct RecordFlags {
  /// Without a `file_flag` that they need, the program must check that they apply.
  void add_to(Program& program, const std::string& file_flag = {}) {
    program
        .choice("--unit", options.unit,
                {{"g", AccelerationUnit::g},
                 {"m/s2", AccelerationUnit::m_per_s2},
                 {"cm/s2", AccelerationUnit::cm_per_s2},
                 {"nm/s2", AccelerationUnit::nm_per_s2}},
                "Of a record whose header states none")
        .needs(file_flag);
    program.option("--scale", scale, "X", "Multiplies the acceleration").within(-1e30, 1e30);
    program.toggle("--detrend", detrend, "Remove from each record the straight line that fits it best")
        .needs(file_flag);
    program.option("--dt", options.time_step, "S", "The time step of a record that has none")
        .within(1e-9, 1e6)
        .needs(file_flag);
  }

  /// The components of a file, scaled. Safe from any thread.
  [[nodiscard]] std::vector<Channel> read(const Path& file) const {
    require(scale != 0, "--scale is 0, which leaves no motion");
    std::vector<Channel> channels = naming_flags([&] { return read_channels(file, options); });
    for (Channel& channel : channels) {
      constexpr double never_meant =
          100;  // g, twenty times the strongest on record; gal or counts taken for g
      constexpr double overflowing = 1e100;
      const double peak = channel.record.peak() / standard_gravity;
      if (!(peak * std::abs(scale) < overflowing))
        throw FileError{file.string(), "its samples are too large"};
      if (channel.unit_is_given && !detrend && std::min(peak, peak * std::abs(scale)) > never_meant)
        throw FileError{file.string(),
                        text("its peak would be ", peak * std::abs(scale), " g; check --unit and --scale")};
      channel.record =
          (detrend && !is_dead(channel.record) ? remove_baseline(channel.record) : channel.record)
              .scaled(scale);
    }
    return channels;
  }

  RecordOptions options;
  double scale = 1;
  bool detrend = false;
};

/// A doubt, and the flag that may lift it.
inline std::string with_remedy(const ChannelDoubt& doubt) {
  using enum ChannelDoubt::Kind;
  if (doubt.kind == amplitude) return doubt.cause + "; check --unit and --scale.";
  if (doubt.kind == time_step) return doubt.cause + "; check --dt, or the unit of its times.";
  return doubt.cause + (doubt.kind == offset ? "; if that is an offset, --detrend removes it." : ".");
}

/// Tells the user how a channel was understood.
inline void describe_channel(Program& program, const Path& file, const Channel& channel) {
  const std::string name =
      file.filename().string() + (channel.component.empty() ? "" : ", " + channel.component);
  program.note(name, ": ", channel.format, ", ", channel.record.size(), " samples ",
               channel.record.time_step(), " s apart, peak ", channel.record.peak() / standard_gravity,
               " g.");
  for (const ChannelDoubt& doubt : doubts_about(channel)) program.warn(name, ": ", with_remedy(doubt));
}

/// The one horizontal component in a file.
inline Record read_component(Program& program, const RecordFlags& flags, const Path& file) {
  const Channel channel = naming_flags([&] { return only_channel(flags.read(file), file.string()); });
  if (channel.table) program.track(*channel.table);
  describe_channel(program, file, channel);
  if (channel.vertical) program.warn(file.filename().string(), " is a vertical component.");
  return channel.record;
}

inline void add_column_flag(Program& program, RecordFlags& flags, const std::string& file_flag = "--motion") {
  program
      .option("--column", flags.options.column, "NAME",
              "The column of a record table that has several, or its number")
      .needs(file_flag);
}

/// --motion FILE for one component, with the flags that go with it.
class MotionFlag {
 public:
  void add_to(Program& program, std::string_view what) {
    program.option("--motion", file_, "FILE", text(what, ": ", record_formats));
    flags_.add_to(program, "--motion");
    add_column_flag(program, flags_);
  }

  [[nodiscard]] bool given() const { return file_.has_value(); }

  /// --scale, which read() applies. A built-in motion should be multiplied by it too.
  [[nodiscard]] double scale() const { return flags_.scale; }

  [[nodiscard]] Record read(Program& program) const {
    if (!file_) throw InvalidArgument{"--motion is missing"};
    return read_component(program, flags_, *file_);
  }

 private:
  std::optional<Path> file_;
  RecordFlags flags_;
};

}  // namespace seisfield::app
