// Seismic Analysis Code files, binary in either byte order or alphanumeric, of header version 6 or 7.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <seisfield/io/detail/record_dates.hpp>
#include <seisfield/io/detail/record_parts.hpp>

namespace seisfield::detail {

/// The 70 reals and 40 integers of the header, and its names.
struct SacHeader {
  enum Word : std::uint8_t {
    delta = 0,
    scale = 3,
    b = 5,
    cmpaz = 57,
    cmpinc = 58,
    nzyear = 70,
    nzjday,
    nzhour,
    nzmin,
    nzsec,
    nzmsec,
    nvhdr,
    npts = 79,
    iftype = 85,
    idep,
    leven = 105,
    count = 110
  };
  /// The values of IDEP. IVOLTS is a velocity in volts.
  static constexpr double iunkn = 5, idisp = 6, ivel = 7, iacc = 8, ivolts = 50;
  /// Where names start in a binary file.
  enum Name : std::uint16_t { kstnm = 440, khole = 464, kcmpnm = 600 };
  static constexpr std::size_t name_bytes = 8;
  static constexpr double undefined = -12345;
  static constexpr std::size_t bytes = 632;

  static std::string name(std::string_view text, std::size_t start) {
    const std::string_view field = text.substr(std::min(start, text.size()), name_bytes);
    std::string result{trim(field.substr(0, field.find('\0')))};
    std::erase_if(result, [](char c) { return !is_ascii(c) || c < ' '; });
    return result == "-12345" ? "" : result;
  }

  [[nodiscard]] bool known(Word word) const { return words[word] != undefined; }
  [[nodiscard]] double or_zero(Word word) const { return known(word) ? words[word] : 0; }

  std::vector<double> words;
  std::string station{};
  std::string component{};
  std::string location{};
};

/// The size in m/s^2 of the unit that IDEP states, if it does. Some writers fill a header with zeros.
inline std::optional<double> sac_unit(const std::string& file, const SacHeader& header,
                                      const std::vector<double>& samples, const RecordOptions& options) {
  const double idep = header.or_zero(SacHeader::idep);
  if (idep == 0 || idep == SacHeader::iunkn) return std::nullopt;
  if (idep == SacHeader::idisp) throw FileError{file, holds_no_acceleration("displacement (IDEP)")};
  if (idep == SacHeader::ivel || idep == SacHeader::ivolts)
    throw FileError{file, holds_no_acceleration("velocity (IDEP)")};
  if (idep != SacHeader::iacc)
    throw FileError{file, message("IDEP is ", idep, ", which is neither IACC (8) nor IUNKN (5)")};
  // IACC means nm/s^2, but is often set on samples in another unit. In cm/s^2 none would pass this.
  constexpr double five_g = 5000;
  const bool is_nm =
      options.unit == AccelerationUnit::nm_per_s2 ||
      std::any_of(samples.begin(), samples.end(), [](double value) { return std::abs(value) > five_g; });
  if (is_nm) return si_factor(AccelerationUnit::nm_per_s2);
  if (options.unit) return std::nullopt;
  throw MissingRecordOption{
      file, "IDEP says nm/s2, which would put the peak under 5e-6 m/s2; confirm that unit or give another",
      MissingRecordOption::Option::unit};
}

inline double sac_start_time(const std::string& file, const SacHeader& header) {
  using enum SacHeader::Word;
  if (header.or_zero(nzyear) == 0) return header.or_zero(b);
  const std::vector<double>& word = header.words;
  const auto reference = seconds_from_1970({word[nzyear], 1, word[nzjday], word[nzhour], word[nzmin],
                                            header.or_zero(nzsec) + header.or_zero(nzmsec) / 1000});
  if (!reference) throw FileError{file, "NZYEAR to NZMSEC are not a year, a day of the year and a time"};
  return *reference + header.or_zero(b);
}

inline void set_sac_direction(const std::string& file, const SacHeader& header, Channel& channel) {
  using enum SacHeader::Word;
  if (!(std::abs(header.or_zero(cmpaz)) <= 360 && std::abs(header.or_zero(cmpinc)) <= 180))
    throw FileError{file, "CMPAZ and CMPINC are not the angles of a direction"};
  set_component(channel, header.component);
  const std::optional<double> named = channel.azimuth;
  constexpr double nearer_another_axis = 45;  // degrees
  // Some writers put the dip in CMPINC, so a name that says east or north overrules it.
  if (header.known(cmpinc) && std::abs(std::abs(header.words[cmpinc]) - 90) >= nearer_another_axis)
    channel.vertical = !header.component.ends_with('E') && !header.component.ends_with('N');
  if (channel.vertical) {
    channel.azimuth.reset();
  } else if (header.known(cmpaz)) {
    channel.azimuth = header.words[cmpaz];
    if (named && std::abs(std::remainder(*named - header.words[cmpaz], 180)) > nearer_another_axis)
      channel.notes.push_back(
          message("its CMPAZ of ", header.words[cmpaz], " is used, though its name says ", *named));
  }
}

inline Channel sac_channel(const std::string& file, const SacHeader& header, std::vector<double> samples,
                           const RecordOptions& options) {
  using enum SacHeader::Word;
  const std::vector<double>& word = header.words;
  if (word[iftype] != 1 || word[leven] == 0) throw FileError{file, "it is not an evenly sampled time series"};
  const auto to_si = sac_unit(file, header, samples, options);
  Channel channel = make_channel(
      file, "SAC", {std::move(samples), to_si, word[delta], sac_start_time(file, header)}, options);
  channel.station = header.station;
  channel.location = header.location;
  set_sac_direction(file, header, channel);
  const std::string code = lower_case(header.component);
  if (word[idep] != SacHeader::iacc && seed_orientation(code) && code[1] == 'h')
    channel.notes.push_back(header.component +
                            " is the code of a seismometer, whose samples are velocities unless converted");
  if (header.or_zero(scale) != 0 && word[scale] != 1)
    channel.notes.push_back(message("its SCALE of ", word[scale], " is not applied"));
  return channel;
}

template <class Unsigned>
Unsigned unsigned_at(std::string_view bytes, std::size_t at, bool big_endian) {
  Unsigned bits = 0;
  for (std::size_t i = 0; i < sizeof bits; ++i)
    bits = bits << 8U | static_cast<unsigned char>(bytes[at + (big_endian ? i : sizeof bits - 1 - i)]);
  return bits;
}

/// Whether a binary SAC file is big-endian; nothing if these bytes do not start one.
inline std::optional<bool> sac_is_big_endian(std::string_view bytes) {
  if (bytes.size() < SacHeader::bytes) return std::nullopt;
  for (const bool big : {false, true}) {
    const auto version = unsigned_at<std::uint32_t>(bytes, std::size_t{4} * SacHeader::nvhdr, big);
    if (version == 6 || version == 7) return big;
  }
  return std::nullopt;
}

inline Channel read_binary_sac(const std::string& file, std::string_view bytes, bool big_endian,
                               const RecordOptions& options) {
  const auto bits = [&](std::size_t word) { return unsigned_at<std::uint32_t>(bytes, 4 * word, big_endian); };
  SacHeader header{.words = std::vector<double>(SacHeader::count),
                   .station = SacHeader::name(bytes, SacHeader::kstnm),
                   .component = SacHeader::name(bytes, SacHeader::kcmpnm),
                   .location = SacHeader::name(bytes, SacHeader::khole)};
  for (std::size_t i = 0; i < SacHeader::count; ++i) {
    // By way of its shortest digits, the float 0.01 becomes the double 0.01.
    header.words[i] = i < SacHeader::nzyear ? parse_number(format_number(std::bit_cast<float>(bits(i))))
                                                  .value_or(std::numeric_limits<double>::quiet_NaN())
                                            : std::bit_cast<std::int32_t>(bits(i));
  }
  const std::size_t count = bits(SacHeader::npts);
  const std::size_t held = (bytes.size() - SacHeader::bytes) / 4;
  if (count > held)
    throw FileError{file, message("the header announces ", count, " samples and the file has ", held)};
  std::vector<double> samples(count);
  for (std::size_t i = 0; i < count; ++i) samples[i] = std::bit_cast<float>(bits(SacHeader::bytes / 4 + i));
  if (header.words[SacHeader::nvhdr] == 7 && held >= count + 4) {  // the footer starts with DELTA and B
    const std::size_t footer = SacHeader::bytes + 4 * count;
    header.words[SacHeader::delta] =
        std::bit_cast<double>(unsigned_at<std::uint64_t>(bytes, footer, big_endian));
    header.words[SacHeader::b] =
        std::bit_cast<double>(unsigned_at<std::uint64_t>(bytes, footer + 8, big_endian));
  }
  return sac_channel(file, header, std::move(samples), options);
}

/// 22 lines of five numbers, 8 of names, then the samples.
inline std::optional<Channel> read_text_sac(const RecordLines& lines, const RecordOptions& options) {
  constexpr Index names_line = 22;
  constexpr Index samples_line = 30;
  constexpr std::size_t footer_words = 22;  // of version 7
  SacHeader header;
  for (Index i = 0; i < names_line; ++i) {
    if (append_numbers(lines[i], header.words) || std::ssize(header.words) != 5 * (i + 1))
      return std::nullopt;
  }
  const double version = header.words[SacHeader::nvhdr];
  if ((version != 6 && version != 7) ||
      std::count(header.words.begin(), header.words.end(), SacHeader::undefined) == 0)
    return std::nullopt;
  header.station = SacHeader::name(lines[names_line], 0);
  header.component = SacHeader::name(lines[names_line + 6], 2 * SacHeader::name_bytes);
  const double count = header.words[SacHeader::npts];
  const std::size_t footer =
      version == 7 && static_cast<double>(lines.numbers(samples_line, lines.size()).size()) > count
          ? footer_words
          : 0;
  std::vector<double> samples = lines.samples(samples_line, count + static_cast<double>(footer));
  samples.resize(samples.size() - std::min(samples.size(), footer));
  return sac_channel(lines.name(), header, std::move(samples), options);
}

}  // namespace seisfield::detail
