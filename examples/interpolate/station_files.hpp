// From a folder of record files to the east and north motion of each station.
#pragma once

#include <algorithm>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

#include <seisfield/signal/align.hpp>

#include "common/record_flags.hpp"

namespace seisfield::app {

/// Whether a file's name has the station's as a word, or is K-NET's: the station and ten digits of date.
inline bool file_names_station(const std::string& file, const std::string& station) {
  const auto joins = [&](std::size_t at) {
    return at < file.size() && (is_letter(file[at]) || is_digit(file[at]));
  };
  for (auto at = file.find(station); at != std::string::npos; at = file.find(station, at + 1)) {
    if ((at == 0 || !joins(at - 1)) && !joins(at + station.size())) return true;
  }
  return file.starts_with(station) &&
         file.find_first_not_of("0123456789", station.size()) == station.size() + 10;
}

/// For each station its files: those that have its name and an extension, or else those whose names hold it.
inline std::vector<std::vector<Path>> files_by_station(const Path& folder,
                                                       const std::vector<std::string>& stations) {
  std::error_code error;
  std::vector<Path> files;
  for (std::filesystem::directory_iterator entry{folder, error}, end; !error && entry != end;
       entry.increment(error)) {
    std::error_code unreadable;
    if (entry->is_regular_file(unreadable) && !entry->path().filename().string().starts_with('.'))
      files.push_back(entry->path());
  }
  if (error) throw FileError{folder.string(), "cannot be listed: " + error.message()};
  std::sort(files.begin(), files.end());
  std::vector<std::string> keys(stations.size());
  std::transform(stations.begin(), stations.end(), keys.begin(), lower_case);
  std::vector<std::vector<Path>> exact(keys.size());
  std::vector<std::vector<Path>> partial(keys.size());
  for (const Path& file : files) {
    const std::string name = lower_case(file.filename().string());
    std::size_t owner = keys.size();
    for (std::size_t i = 0; i < keys.size(); ++i) {
      if ((owner == keys.size() || keys[i].size() > keys[owner].size()) && file_names_station(name, keys[i]))
        owner = i;
    }
    if (owner < keys.size())
      (lower_case(file.stem().string()) == keys[owner] ? exact : partial)[owner].push_back(file);
  }
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (exact[i].empty()) exact[i] = partial[i];
  }
  return exact;
}

struct StationReading {
  HorizontalMotion motion;
  FrequencyBand passband;
  std::vector<std::string> doubts;
};

using Direction = detail::ComponentDirection;

/// From the last word of a file's name that gives one. "W-E" and "S-N" give none: they may name the axis, or
/// the sense.
inline Direction direction_in(std::string_view name) {
  Direction found;
  const auto is_known = [](const Direction& direction) { return direction.azimuth || direction.vertical; };
  for (const std::string_view word : split_words(name, " ._")) {
    const auto parts = split_words(word, "-");
    for (std::size_t i = 0; i < parts.size(); ++i) {
      const Direction own = detail::direction_named(parts[i]);
      const bool is_pair = i > 0 && is_known(detail::direction_named(parts[i - 1]));
      if (is_known(own)) found = is_pair ? detail::direction_named(text(parts[i - 1], parts[i])) : own;
    }
  }
  return found;
}

/// The horizontal channels at the surface. One whose header gives no direction takes it from its file's name.
inline std::vector<Channel> horizontal_channels(const std::string& station, const std::vector<Path>& files,
                                                const RecordFlags& flags) {
  std::vector<Channel> channels;
  for (const Path& file : files) {
    std::string name = lower_case(file.filename().string());
    if (const auto at = name.find(lower_case(station)); at != std::string::npos)
      name.erase(at, station.size());
    for (Channel& channel : flags.read(file)) {
      if (!channel.azimuth && !channel.vertical) {
        const Direction named = direction_in(name);
        channel.azimuth = named.azimuth;
        channel.vertical = named.vertical;
      }
      if (channel.vertical || channel.component.ends_with("borehole")) continue;
      if (!channel.azimuth) {
        throw FileError{file.string(),
                        "the direction of its motion is not known; name the columns east and north, "
                        "or end the file's name with _east or _north"};
      }
      if (is_dead(channel.record)) {
        throw FileError{file.string(),
                        text("the ", channel.component, channel.component.empty() ? "" : " ",
                             "channel of station ", station, " is dead: all its samples are equal")};
      }
      channels.push_back(std::move(channel));
    }
  }
  return channels;
}

inline StationReading read_station(const Path& folder, const std::string& station,
                                   const std::vector<Path>& files, const RecordFlags& flags) {
  if (files.empty())
    throw FileError{folder.string(),
                    text("it has no file for station ", station, ", such as ", station, ".csv")};
  const std::vector<Channel> channels = horizontal_channels(station, files, flags);
  const auto fault = [&](const std::string& cause) {
    return FileError{files[0].string(), text("station ", station, ": ", cause)};
  };
  if (channels.size() != 2)
    throw fault(text("there are ", channels.size(), " horizontal components in ",
                     counted(std::ssize(files), "file"), "; it needs 2"));
  std::vector<std::string> doubts = doubts_about(channels[0]);
  for (const std::string& doubt : doubts_about(channels[1])) {
    if (std::find(doubts.begin(), doubts.end(), doubt) == doubts.end()) doubts.push_back(doubt);
  }
  try {
    const std::vector<Record> pair = align({channels[0].record, channels[1].record});
    return {to_east_north(pair[0], channels[0].azimuth.value_or(0), pair[1], channels[1].azimuth.value_or(0)),
            {std::max(channels[0].passband.low, channels[1].passband.low),
             std::min(channels[0].passband.high, channels[1].passband.high)},
            doubts};
  } catch (const InvalidArgument& error) {
    throw fault(error.what());
  }
}

}  // namespace seisfield::app
