// From files of single components to the horizontal motion of a station.
#pragma once

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <functional>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

#include <seisfield/io/record.hpp>
#include <seisfield/signal/align.hpp>

namespace seisfield {
namespace detail {

/// What shows that two channels are not those of one sensor in one earthquake.
inline std::vector<std::string> doubts_about_pair(const Channel& first, const Channel& second) {
  std::vector<std::string> doubts;
  const auto compare = [&](const std::string& a, const std::string& b, const char* what) {
    if (!a.empty() && !b.empty() && !equal_ignoring_case(a, b))
      doubts.push_back(message("the components are from two ", what, ", ", excerpt(a), " and ", excerpt(b)));
  };
  compare(first.station, second.station, "stations");
  compare(first.location, second.location, "sensors");
  compare(first.event, second.event, "earthquakes");
  return doubts;
}

/// Whether a file's name has the station's as a word, or is K-NET's: the station, then the date.
inline bool file_names_station(const std::string& file, const std::string& station) {
  const auto joins = [&](std::size_t at) {
    return at < file.size() && (is_letter(file[at]) || is_digit(file[at]));
  };
  for (auto at = file.find(station); at != std::string::npos; at = file.find(station, at + 1)) {
    if ((at == 0 || !joins(at - 1)) && !joins(at + station.size())) return true;
  }
  constexpr std::size_t date_digits = 10;  // YYMMDDhhmm
  return file.starts_with(station) &&
         file.find_first_not_of("0123456789", station.size()) == station.size() + date_digits;
}

inline std::vector<std::filesystem::path> visible_files(const std::filesystem::path& folder) {
  std::error_code error;
  std::vector<std::filesystem::path> files;
  for (std::filesystem::directory_iterator entry{folder, error}, end; !error && entry != end;
       entry.increment(error)) {
    std::error_code unreadable;
    if (entry->is_regular_file(unreadable) && !entry->path().filename().string().starts_with('.'))
      files.push_back(entry->path());
  }
  if (error) throw FileError{folder.string(), "cannot be listed: " + error.message()};
  std::sort(files.begin(), files.end());
  return files;
}

/// A channel whose header gives no direction takes it from its file's name, less the station's.
inline void direct_by_file_name(Channel& channel, const std::filesystem::path& file,
                                const std::string& station) {
  if (channel.azimuth || channel.vertical) return;
  std::string name = lower_case(file.filename().string());
  if (const auto at = name.find(lower_case(station)); at != std::string::npos) name.erase(at, station.size());
  const ComponentDirection named = direction_in_file_name(name);
  if (!named.is_known()) {
    throw FileError{file.string(),
                    "the direction of its motion is not known; name the columns east and north, "
                    "or end the file's name with _east or _north"};
  }
  channel.azimuth = named.azimuth;
  channel.vertical = named.vertical;
}

}  // namespace detail

/// Whether the channel, which states no direction, is in a file named like a vertical: "GIL_UD.txt".
inline bool is_named_vertical(const Channel& channel, const std::filesystem::path& file) {
  return !channel.azimuth && !channel.vertical &&
         detail::direction_in_file_name(file.filename().string()).vertical;
}

/// Two components on one clock, as rotated_spectra needs them.
struct ChannelPair {
  HorizontalMotion motion;          ///< The first as east and the second as north, not rotated.
  std::vector<std::string> doubts;  ///< That they are of two stations, sensors or earthquakes, or alike.
};

/// Aligns two channels at the shorter step. Throws unless they can be two horizontals at a right angle.
template <class = void>
ChannelPair pair_channels(const Channel& first, const Channel& second) {
  constexpr double askew = 3;  // degrees; it moves RotD by under 3%, and headers round their azimuths
  detail::require(!first.vertical && !second.vertical,
                  "RotD needs two horizontal components, and one is vertical");
  const bool are_directed = first.azimuth && second.azimuth;
  if (are_directed) {
    detail::require(std::abs(std::remainder(*first.azimuth - *second.azimuth - 90, 180)) <= askew,
                    "the components point to ", *first.azimuth, " and ", *second.azimuth,
                    " degrees; RotD needs two at a right angle");
  }
  std::vector<std::string> doubts = detail::doubts_about_pair(first, second);
  if (first.record.size() == second.record.size() &&
      first.record.acceleration() == second.record.acceleration()) {
    detail::require(are_directed, "the components have the same samples; RotD needs two at a right angle");
    doubts.emplace_back("the components have the same samples");
  }
  const std::vector<Record> records =
      align({first.record, second.record},
            {.time_step = std::min(first.record.time_step(), second.record.time_step())});
  return {{records[0], records[1]}, std::move(doubts)};
}

/// For each station its files in a folder: those that have its name and an extension, or else those whose
/// names hold it as a word. A file that holds several stations' names is that of the longest.
inline std::vector<std::vector<std::filesystem::path>> station_files(
    const std::filesystem::path& folder, const std::vector<std::string>& stations) {
  std::vector<std::string> keys(stations.size());
  std::transform(stations.begin(), stations.end(), keys.begin(), detail::lower_case);
  std::vector<std::vector<std::filesystem::path>> exact(keys.size());
  std::vector<std::vector<std::filesystem::path>> partial(keys.size());
  for (const std::filesystem::path& file : detail::visible_files(folder)) {
    const std::string name = detail::lower_case(file.filename().string());
    std::size_t owner = keys.size();
    for (std::size_t i = 0; i < keys.size(); ++i) {
      const bool is_longer = owner == keys.size() || keys[i].size() > keys[owner].size();
      if (is_longer && !keys[i].empty() && detail::file_names_station(name, keys[i])) owner = i;
    }
    if (owner < keys.size())
      (detail::lower_case(file.stem().string()) == keys[owner] ? exact : partial)[owner].push_back(file);
  }
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (exact[i].empty()) exact[i] = partial[i];
  }
  return exact;
}

struct StationReading {
  HorizontalMotion motion;           ///< Rotated to east and north.
  FrequencyBand passband;            ///< Common to both components.
  std::vector<ChannelDoubt> doubts;  ///< About either, or the pair.
  std::vector<std::string> skipped;  ///< The vertical and borehole components.
};

/// Reads the components of a file, perhaps with options or scaled.
using ChannelReader = std::function<std::vector<Channel>(const std::filesystem::path&)>;

/// The two horizontal components at the surface, among those that `read` finds in a station's files. Throws
/// FileError unless there are two, alive, of known direction and near a right angle.
template <class = void>
StationReading read_station(const std::string& station, const std::vector<std::filesystem::path>& files,
                            const ChannelReader& read = {}) {
  using detail::message;
  if (files.empty()) throw FileError{station + ".csv", "there is no file for station " + station};
  std::vector<Channel> channels;
  std::vector<std::string> skipped;
  for (const std::filesystem::path& file : files) {
    for (Channel& channel : read ? read(file) : read_channels(file)) {
      detail::direct_by_file_name(channel, file, station);
      if (channel.vertical || channel.location == "borehole") {
        skipped.push_back(channel.component.empty() ? "vertical" : channel.component);
      } else if (is_dead(channel.record)) {
        throw FileError{file.string(),
                        message("the ", channel.component, channel.component.empty() ? "" : " ",
                                "channel of station ", station, " is dead: all its samples are equal")};
      } else {
        channels.push_back(std::move(channel));
      }
    }
  }
  try {
    detail::require(channels.size() == 2, "there are ", channels.size(), " horizontal components in ",
                    files.size(), files.size() == 1 ? " file" : " files", "; it needs 2");
    const Channel& a = channels[0];
    const Channel& b = channels[1];
    std::vector<ChannelDoubt> doubts = doubts_about(a);
    for (const ChannelDoubt& doubt : doubts_about(b)) {
      const auto is_same = [&](const ChannelDoubt& known) { return known.cause == doubt.cause; };
      if (std::none_of(doubts.begin(), doubts.end(), is_same)) doubts.push_back(doubt);
    }
    for (const std::string& cause : detail::doubts_about_pair(a, b)) doubts.push_back({.cause = cause});
    const std::vector<Record> pair = align({a.record, b.record});
    return {to_east_north(pair[0], a.azimuth.value_or(0), pair[1], b.azimuth.value_or(0)),
            {std::max(a.passband.low, b.passband.low), std::min(a.passband.high, b.passband.high)},
            std::move(doubts),
            std::move(skipped)};
  } catch (const InvalidArgument& error) {
    throw FileError{files[0].string(), message("station ", station, ": ", error.what())};
  }
}

}  // namespace seisfield
