// The text formats of strong-motion agencies. Each reader returns nothing if the text is not its format.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <seisfield/io/detail/record_dates.hpp>
#include <seisfield/io/detail/record_parts.hpp>

namespace seisfield::detail {

inline constexpr double one_gal = si_factor(AccelerationUnit::cm_per_s2);

/// The 48 integers of an SMC header.
struct SmcIntegers {
  enum Word : std::uint8_t {
    year = 1,
    day,
    hour,
    minute,
    second,
    millisecond,
    from_up = 12,
    azimuth,
    comments = 15,
    samples,
    problem,
    count = 48
  };

  [[nodiscard]] bool known(Word word) const { return values[word] != -32768; }
  [[nodiscard]] double or_zero(Word word) const { return known(word) ? values[word] : 0; }

  std::vector<double> values;
};

inline std::optional<double> smc_start_time(const RecordLines& lines, Index line, const SmcIntegers& header) {
  using enum SmcIntegers::Word;
  if (header.or_zero(year) == 0 || !header.known(day) || !header.known(hour) || !header.known(minute))
    return std::nullopt;
  const std::vector<double>& value = header.values;
  const double century = value[year] > 30 && value[year] < 100 ? 1900 : 0;  // accelerograms begin in 1933
  const auto start = seconds_from_1970({century + value[year], 1, value[day], value[hour], value[minute],
                                        header.or_zero(second) + header.or_zero(millisecond) / 1000});
  if (!start) throw lines.error(line, "integers 2 to 7 are not a year, a day of the year and a time");
  return start;
}

/// USGS: 11 lines of text, 48 integers, 50 reals, comments, then samples in cm/s^2.
inline std::optional<Channel> read_smc(const RecordLines& lines, const RecordOptions& options) {
  const std::string title = lower_case(lines[0]);
  const auto kind = split_words(title);
  const std::string_view kinds =
      " 0unknown 1uncorrected 2corrected 3velocity 4displacement 5response 6fourier ";
  if (kind.size() < 2 || kinds.find(message(' ', kind[0], kind[1], ' ')) == std::string_view::npos)
    return std::nullopt;
  if (kind[0] != "1" && kind[0] != "2")
    throw lines.error(0, "it holds ", excerpt(lines[0]), ", and a record is an accelerogram");
  constexpr Index integers_line = 11;
  constexpr Index reals_line = 17;
  constexpr Index comments_line = 27;
  constexpr std::size_t narrow = 10;  // the width of an integer or a sample
  constexpr std::size_t wide = 15;    // of a real
  constexpr double unknown_real = 1e38;
  using enum SmcIntegers::Word;
  const SmcIntegers header{lines.numbers(integers_line, reals_line, narrow)};
  const std::vector<double>& value = header.values;
  const std::vector<double> reals = lines.numbers(reals_line, comments_line, wide);
  if (value.size() != count || reals.size() != 50)
    throw lines.error(integers_line, "an SMC header has 48 integers and 50 reals on the 16 lines from here");
  const double rate = reals[1];
  if (rate <= 0 || rate >= unknown_real)
    throw lines.error(reals_line, "it has no sampling rate; unevenly sampled SMC files are not read");
  if (std::abs(header.or_zero(from_up)) > 180 || std::abs(header.or_zero(azimuth)) > 360)
    throw lines.error(integers_line + 1, "integers 13 and 14 are not the angles of a direction");
  Index first =
      comments_line + static_cast<Index>(std::clamp(value[comments], 0.0, static_cast<double>(lines.size())));
  while (lines[first].starts_with('|')) ++first;

  Channel channel = make_channel(lines.name(), "SMC",
                                 {.samples = lines.samples(first, value[samples], narrow),
                                  .to_si = one_gal,
                                  .time_step = 1 / rate,
                                  .start_time = smc_start_time(lines, integers_line, header)},
                                 options);
  channel.station = lines[2] == "*" ? "" : trim(lines[2].substr(0, 4));
  constexpr std::string_view label = "component=";
  if (const auto at = lower_case(lines[5]).find(label); at != std::string::npos)
    set_component(channel, trim(lines[5].substr(at + label.size())));
  if (header.known(from_up)) channel.vertical = value[from_up] == 0 || std::abs(value[from_up]) == 180;
  if (!channel.vertical && header.known(azimuth)) channel.azimuth = value[azimuth];
  if (kind[0] == "1") channel.notes.emplace_back("it is an uncorrected accelerogram");
  if (value[problem] == 1) channel.notes.emplace_back("its header flags a problem; see its comments");
  return channel;
}

/// Header lines that each start with their label.
class LabelledLines {
 public:
  LabelledLines(const RecordLines& lines, Index end) : lines_{&lines}, end_{end} {}

  /// The line of a label, in any letter case. Blanks may stand before its colon.
  [[nodiscard]] std::optional<Index> find(std::string_view label) const {
    for (Index i = 0; i < end_; ++i) {
      const std::string_view whole = (*lines_)[i];
      if (label.ends_with(':')
              ? equal_ignoring_case(trim(whole.substr(0, whole.find(':'))), label.substr(0, label.size() - 1))
              : equal_ignoring_case(whole.substr(0, label.size()), label))
        return i;
    }
    return std::nullopt;
  }

  [[nodiscard]] Index line(std::string_view label) const {
    if (const auto i = find(label)) return *i;
    throw lines_->error(0, "the header has no line ", excerpt(label));
  }

  /// Empty if there is no such line.
  [[nodiscard]] std::string_view text(std::string_view label) const {
    const auto i = find(label);
    if (!i) return "";
    const std::string_view whole = (*lines_)[*i];
    const auto end = label.ends_with(':') ? whole.find(':') : label.size() - 1;
    return end == std::string_view::npos ? "" : trim(whole.substr(end + 1));
  }

  /// Nothing if the line or its value is missing.
  [[nodiscard]] std::optional<double> number(std::string_view label) const {
    return stated_number(*lines_, find(label).value_or(0), text(label));
  }

  /// In seconds from 1970. A time that names no zone is `usual_zone` seconds ahead of UTC.
  [[nodiscard]] double date(std::string_view label, double usual_zone = 0) const {
    if (const auto seconds = parse_date_time(text(label), usual_zone)) return *seconds;
    throw lines_->error(line(label), excerpt(text(label)), " is not a time like 2018/01/24 19:51:36.5");
  }

  [[nodiscard]] double positive(std::string_view label, std::string_view spelling) const {
    const auto value = parse_number(spelling, true);
    if (value && *value > 0) return *value;
    throw lines_->error(line(label), excerpt(text(label)), " does not give a positive number");
  }

  [[nodiscard]] double positive(std::string_view label) const { return positive(label, text(label)); }

 private:
  const RecordLines* lines_;
  Index end_;
};

/// Notes a peak that differs from the one that the header gives in gal.
inline void check_stated_peak(Channel& channel, std::optional<double> peak) {
  constexpr double other_baseline = 0.02;  // of the peak; the agency may have removed another mean
  constexpr double last_digit = 1e-3;      // gal
  const double found = channel.record.peak() / one_gal;
  if (peak && std::abs(found - std::abs(*peak)) > other_baseline * found + last_digit)
    channel.notes.push_back(message("its header gives a peak of ", *peak, ", and its samples of ", found));
}

/// NIED K-NET and KiK-net: 17 labelled lines, then counts about an offset.
inline std::optional<Channel> read_knet(const RecordLines& lines, const RecordOptions& options) {
  if (!lower_case(lines[0]).starts_with("origin time")) return std::nullopt;
  constexpr Index longest_header = 40;     // with room for lines that were added
  constexpr double japan_zone = 9 * 3600;  // s ahead of UTC
  constexpr double trigger_delay = 15;     // s from the first sample to the Record Time
  const LabelledLines header{lines, longest_header};
  const std::string rate_text = lower_case(header.text("Sampling Freq(Hz)"));
  const double rate = header.positive("Sampling Freq(Hz)", rate_text.substr(0, rate_text.find('h')));
  const auto scale = split_words(header.text("Scale Factor"), "()/ ");
  if (scale.size() != 3)
    throw lines.error(header.line("Scale Factor"), "the scale factor must read like 7845(gal)/8223790");
  RawRecord raw{.samples = lines.numbers(header.line("Memo") + 1, lines.size()),
                .to_si = acceleration_unit(lines, header.line("Scale Factor"), scale[1]),
                .time_step = 1 / rate,
                .start_time = header.date("Record Time", japan_zone) - trigger_delay};
  const auto count = static_cast<double>(raw.samples.size());
  if (const double expected = header.positive("Duration Time(s)") * rate; std::abs(count - expected) >= rate)
    throw lines.error(lines.size(), "the header announces ", expected, " samples and the file has ", count);
  const double mean = std::accumulate(raw.samples.begin(), raw.samples.end(), 0.0) / count;
  const double gain = header.positive("Scale Factor", scale[0]) / header.positive("Scale Factor", scale[2]);
  for (double& sample : raw.samples) sample = (sample - mean) * gain;

  Channel channel = make_channel(lines.name(), "K-NET", raw, options);
  channel.station = header.text("Station Code");
  const std::string_view direction = header.text("Dir.");
  if (direction.size() == 1 && direction[0] >= '1' && direction[0] <= '6') {
    set_component(channel, std::array{"NS", "EW", "UD"}[(direction[0] - '1') % 3]);
    channel.location = direction[0] <= '3' ? "borehole" : "surface";
    channel.component += ' ' + channel.location;
  } else {
    set_component(channel, direction);
    if (!is_unstated(direction) && !channel.azimuth && !channel.vertical)
      throw lines.error(header.line("Dir."), excerpt(direction), " is not N-S, E-W, U-D or 1 to 6");
  }
  for (const char* label : {"Max. Acc. (gal)", "Max Acc. (gal)"})
    check_stated_peak(channel, header.number(label));
  return channel;
}

/// ESM and ITACA (DYNA 1.2): lines of "KEY: value", then one sample a line.
inline std::optional<Channel> read_esm(const RecordLines& lines, const RecordOptions& options) {
  constexpr Index longest_header = 200;  // the format has 64 lines
  Index first = 0;
  while (first < longest_header && first < lines.size() && !parse_number(lines[first], true)) ++first;
  const LabelledLines header{lines, first};
  if (!header.find("EVENT_NAME:") && !header.find("NDATA:")) return std::nullopt;
  if (const std::string type = lower_case(header.text("DATA_TYPE:")); !type.empty() && type != "acceleration")
    throw lines.error(header.line("DATA_TYPE:"), holds_no_acceleration(excerpt(type)));
  // The label of the peak tells the quantity too.
  for (const auto& [label, quantity] :
       {std::pair{"PGV_CM/S:", "velocity"}, std::pair{"PGD_CM:", "displacement"}}) {
    if (header.find(label) && !header.find("PGA_CM/S^2:") && header.text("DATA_TYPE:").empty())
      throw lines.error(header.line(label), holds_no_acceleration(quantity));
  }
  RawRecord raw{.samples = lines.samples(first, header.positive("NDATA:")),
                .time_step = header.positive("SAMPLING_INTERVAL_S:")};
  if (const auto unit = header.text("UNITS:"); !unit.empty())
    raw.to_si = acceleration_unit(lines, header.line("UNITS:"), unit);
  for (const char* label : {"DATE_TIME_FIRST_SAMPLE:", "DATE_TIME_FIRST_SAMPLE_YYYYMMDD_HHMMSS:"}) {
    if (!is_unstated(header.text(label))) raw.start_time = header.date(label);
  }
  Channel channel = make_channel(lines.name(), "ESM", raw, options);
  channel.station = header.text("STATION_CODE:");
  channel.event = header.text("EVENT_ID:");
  channel.location = header.text("LOCATION:");
  set_component(channel, header.text("STREAM:"));
  if (const auto low = header.number("LOW_CUT_FREQUENCY_HZ:"); low > 0) channel.passband.low = *low;
  if (const auto high = header.number("HIGH_CUT_FREQUENCY_HZ:"); high > 0) channel.passband.high = *high;
  check_stated_peak(channel, header.number("PGA_CM/S^2:"));
  return channel;
}

}  // namespace seisfield::detail
