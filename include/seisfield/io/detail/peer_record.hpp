// PEER's AT2: a title, "event, date, station, component", the quantity and unit, then the count and the step
// as "NPTS= 5371, DT= .0050 SEC" or as "4096 0.0100 NPTS, DT".
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>

#include <seisfield/io/detail/record_parts.hpp>

namespace seisfield::detail {

/// The word that follows `label` in a line in lower case, without a unit of "sec" or "hz" that touches it.
inline std::string_view word_after(std::string_view line, std::string_view label) {
  const auto at = line.find(label);
  if (at == std::string_view::npos) return "";
  const auto words = split_words(line.substr(at + label.size()), " \t=:;shz");
  return words.empty() ? "" : words[0].substr(0, words[0].find_last_not_of(',') + 1);
}

/// The size in m/s^2 of the unit on line `i`: after "units of", or else any word that spells one.
inline std::optional<double> at2_unit(const RecordLines& lines, Index i) {
  const std::string line = lower_case(lines[i]);
  if (const std::string_view quantity = quantity_named(line); is_other_quantity(quantity))
    throw lines.error(i, holds_no_acceleration(quantity));
  if (line.find("spectrum") != std::string::npos && line.find("time") == std::string::npos)
    throw lines.error(i, holds_no_acceleration("a spectrum"));
  const auto words = split_words(line, " \t,.;:=()[]");
  auto word =
      std::find_if(words.begin(), words.end(), [](auto one) { return is_listed(one, " unit units "); });
  if (word != words.end()) {
    while (word != words.end() && is_listed(*word, " unit units of in are is ")) ++word;
    return acceleration_unit(lines, i, word == words.end() ? "" : *word);
  }
  for (const std::string_view spelling : words) {
    const Unit unit = parse_unit(spelling).value_or(Unit{});
    const bool is_per_second =
        spelling.find("/s") != std::string_view::npos && unit.quantity != Quantity::frequency;
    if (unit.quantity == Quantity::acceleration || (is_per_second && spelling != "n/s"))
      return acceleration_unit(lines, i, spelling);
  }
  return std::nullopt;
}

/// From "event, date, station, component", or the older "event date, station, component (owner)".
inline void read_at2_title(Channel& channel, std::string_view title) {
  if (title.ends_with(')')) title = title.substr(0, title.rfind('('));
  const auto last = title.rfind(',');
  if (last == std::string_view::npos) return;
  set_component(channel, trim(title.substr(last + 1)));
  if (const auto azimuth = parse_number(channel.component); azimuth >= -360 && azimuth <= 360)
    channel.azimuth = azimuth;
  title = title.substr(0, last);
  if (const auto comma = title.rfind(','); comma != std::string_view::npos) {
    channel.station = trim(title.substr(comma + 1));
    channel.event = trim(title.substr(0, comma));
  }
}

/// Nothing if the text is not AT2.
inline std::optional<Channel> read_at2(const RecordLines& lines, const RecordOptions& options) {
  constexpr Index longest_header = 12;  // PEER's has 4 lines, and other programs add some
  Index at = 0;
  while (at < longest_header &&
         (lower_case(lines[at]).find("npts") == std::string::npos || lines[at].starts_with('#')))
    ++at;
  const std::string sizes = lower_case(lines[at]);
  const auto dt = sizes.find("dt");
  if (at == longest_header || dt == std::string::npos) return std::nullopt;
  std::optional<double> count = parse_number(word_after(std::string_view{sizes}.substr(0, dt), "npts"), true);
  std::optional<double> step = parse_number(word_after(sizes, "dt"), true);
  if (const auto words = split_words(sizes); !count && words.size() > 2) {
    count = parse_number(words[0]);
    step = parse_number(words[1], true);
  }
  if (!count || !step) throw lines.error(at, "NPTS and DT are not both numbers");
  for (const std::string_view word : split_words(std::string_view{sizes}.substr(dt), " \t,;=()")) {
    if (const auto unit = parse_unit(word); unit && unit->quantity == Quantity::time) *step *= unit->to_si;
  }

  Index above = at - 1;
  while (above > 0 && lines[above].empty()) --above;
  const auto to_si = above >= 0 ? at2_unit(lines, above) : std::nullopt;
  Channel channel =
      make_channel(lines.name(), "AT2",
                   {.samples = lines.samples(at + 1, *count), .to_si = to_si, .time_step = step}, options);
  const std::string filter = above >= 0 ? lower_case(lines[above]) : "";
  const auto corner = [&](std::string_view label) {
    const std::string_view word = word_after(filter, label);
    return word.starts_with("lp") ? std::nullopt : stated_number(lines, above, word);  // "HP= LP=40"
  };
  if (const auto low = corner("hp="); low > 0) channel.passband.low = *low;
  if (const auto high = corner("lp="); high > 0) channel.passband.high = *high;
  if (above >= 1) read_at2_title(channel, lines[above - 1]);
  return channel;
}

}  // namespace seisfield::detail
