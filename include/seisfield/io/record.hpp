#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include <seisfield/io/channel.hpp>
#include <seisfield/io/detail/agency_records.hpp>
#include <seisfield/io/detail/peer_record.hpp>
#include <seisfield/io/detail/sac_record.hpp>
#include <seisfield/io/detail/table_record.hpp>
#include <seisfield/io/output_file.hpp>

namespace seisfield {
namespace detail {

inline std::vector<Channel> read_text_channels(const Text& text, const RecordOptions& options) {
  const RecordLines lines{text};
  for (const auto read : {read_smc, read_knet, read_esm, read_text_sac, read_at2}) {
    if (auto channel = read(lines, options)) return {std::move(*channel)};
  }
  return read_table_channels(text, options);
}

}  // namespace detail

/// The components in the bytes of a record file, whose format is found from its content: PEER AT2, USGS SMC,
/// K-NET and KiK-net, ESM, SAC, or columns of text (docs/records.md). Only a table can hold more than one.
/// Throws FileError, which calls the bytes `name`.
inline std::vector<Channel> decode_channels(std::string_view bytes, const RecordOptions& options = {},
                                            const std::string& name = "record") {
  if (const auto big_endian = detail::sac_is_big_endian(bytes))
    return {detail::read_binary_sac(name, bytes, *big_endian, options)};
  return detail::read_text_channels(decode_text(bytes, name), options);
}

/// The same from a file. A pipe may hold any format but binary SAC.
inline std::vector<Channel> read_channels(const std::filesystem::path& path,
                                          const RecordOptions& options = {}) {
  std::error_code no_size;
  if (const auto size = std::filesystem::file_size(path, no_size);
      !no_size && size > 0 && size <= max_text_bytes) {
    std::string bytes(size, '\0');
    if (std::ifstream{path, std::ios::binary}.read(bytes.data(), std::ssize(bytes)))
      return decode_channels(bytes, options, path.string());
  }
  return detail::read_text_channels(read_text(path), options);
}

/// The channel of a file that must hold just one. Errors call the file `name`.
inline Channel only_channel(std::vector<Channel> channels, const std::string& name) {
  if (channels.size() == 1) return std::move(channels.front());
  if (channels.empty()) throw FileError{name, "it has no component"};
  throw MissingRecordOption{name,
                            detail::message("it has ", channels.size(), " components, such as ",
                                            detail::excerpt(channels[0].component), " and ",
                                            detail::excerpt(channels[1].component), "; choose one"),
                            MissingRecordOption::Option::column};
}

/// The one record in a file of any of those formats. Its unit and time step are never guessed.
inline Record read_record(const std::filesystem::path& path, const RecordOptions& options = {}) {
  return only_channel(read_channels(path, options), path.string()).record;
}

/// Writes PEER's AT2 format, in g to eight digits. By custom `title` reads "event, date, station, azimuth".
/// The format has no start time.
inline void write_at2(const std::filesystem::path& path, const Record& record, std::string_view title = "") {
  std::string line{title};
  std::replace_if(
      line.begin(), line.end(), [](char c) { return detail::is_ascii(c) && c < ' '; }, ' ');
  std::string text = detail::message("PEER FORMAT RECORD WRITTEN BY SEISFIELD\n", line,
                                     "\nACCELERATION TIME SERIES IN UNITS OF G\nNPTS= ", record.size(),
                                     ", DT= ", format_number(record.time_step()), " SEC,\n");
  constexpr Index width = 15;  // PEER writes (5E15.7)
  constexpr Index per_line = 5;
  for (Index i = 0; i < record.size(); ++i) {
    const double value = record.acceleration()[i] / standard_gravity;
    std::array<char, 24> digits{};
    char* const end =
        std::to_chars(digits.data(), digits.data() + digits.size(), value, std::chars_format::scientific, 7)
            .ptr;
    std::replace(digits.data(), end, 'e', 'E');
    text.append(std::max<Index>(1, width - (end - digits.data())), ' ').append(digits.data(), end);
    if ((i + 1) % per_line == 0 || i + 1 == record.size()) text += '\n';
  }
  write_file(path, text);
}

}  // namespace seisfield
