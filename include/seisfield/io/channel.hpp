#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <seisfield/io/table.hpp>
#include <seisfield/signal/detail/three_digits.hpp>
#include <seisfield/signal/record.hpp>

namespace seisfield {

/// What a record's file may leave unsaid. Where the file does say it, the file holds, and a note tells of any
/// difference.
struct RecordOptions {
  std::optional<AccelerationUnit> unit{};
  std::optional<double> time_step{};  ///< s
  std::string column{};               ///< Of a table with several: its name, or its number from 1.
};

/// A file can be read only with one more of the RecordOptions.
class MissingRecordOption : public FileError {
 public:
  enum class Option : std::uint8_t { unit, time_step, column };

  MissingRecordOption(std::string_view file, std::string_view cause, Option option)
      : FileError{file, cause}, option_{option} {}

  [[nodiscard]] Option option() const { return option_; }

 private:
  Option option_;
};

/// One component as a file holds it.
struct Channel {
  Record record;
  std::string format{};             ///< "AT2", "SMC", "K-NET", "ESM", "SAC" or "text".
  std::string station{};            ///< Its code or name, if the file has one.
  std::string component{};          ///< As the file names it.
  std::optional<double> azimuth{};  ///< Degrees clockwise from north, if it is horizontal and that is known.
  bool vertical = false;
  FrequencyBand passband{};          ///< The corners of the filter that the file says was applied.
  std::vector<std::string> notes{};  ///< What the user should be told.
  std::string event{};               ///< The earthquake, if the file names it.
  std::string location{};            ///< Which of the station's sensors: "borehole", "surface" or a code.
  bool unit_is_given = false;        ///< By the options, since the file states none.
  std::optional<Table> table{};      ///< That columns of text came from, for its unread_columns().
};

/// A reason to doubt a channel.
struct ChannelDoubt {
  enum class Kind : std::uint8_t { header, amplitude, time_step, dead, offset };

  Kind kind = Kind::header;
  std::string cause;
};

/// The channel's notes, and what makes it unlike a record of an earthquake. A unit that was given is held to
/// narrower limits than one that the file states.
inline std::vector<ChannelDoubt> doubts_about(const Channel& channel) {
  constexpr double strongest_recorded = 5;  // g; Iwate 2008 reached 4
  constexpr double rarely_passed = 2;       // g; a strong record in m/s^2 passes it when taken for g
  constexpr double least_felt = 1e-3;       // g; a strong record in g falls under it when taken for cm/s^2
  constexpr double sensor_noise = 1e-8;     // g; under that of the best accelerometers
  constexpr double longest_step = 0.2;      // s; a rate in Hz, or times in ms, give a longer one
  constexpr double largest_offset = 0.05;   // of the peak; ground that comes to rest has a mean of 0
  using enum ChannelDoubt::Kind;
  using detail::message, detail::three_digits;

  std::vector<ChannelDoubt> doubts;
  doubts.reserve(channel.notes.size());
  for (const std::string& note : channel.notes) doubts.push_back({header, note});
  const Record& record = channel.record;
  if (record.time_step() > longest_step) {
    doubts.push_back({time_step, message("its time step of ", record.time_step(), " s holds nothing above ",
                                         three_digits(record.nyquist_frequency()), " Hz")});
  }
  if (is_dead(record)) {
    doubts.push_back({dead, "the channel is dead: all its samples are equal"});
    return doubts;
  }
  const double peak = record.peak() / standard_gravity;
  const auto doubt_peak = [&](const char* why) {
    doubts.push_back({amplitude, message("its peak is ", three_digits(peak), " g, ", why)});
  };
  if (peak > strongest_recorded) {
    doubt_peak("beyond any recorded");
  } else if (channel.unit_is_given && peak > rarely_passed) {
    doubt_peak("which few records have reached");
  } else if (peak < (channel.unit_is_given ? least_felt : sensor_noise)) {
    doubt_peak("too weak to be felt");
  }
  if (const double share = std::abs(record.acceleration().mean()) / record.peak(); share > largest_offset)
    doubts.push_back({offset, message("its mean is ", std::lround(100 * share), "% of its peak")});
  return doubts;
}

}  // namespace seisfield
