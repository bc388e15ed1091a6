// What the titles and comments above columns of text say about the record in them.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <seisfield/io/detail/record_parts.hpp>

namespace seisfield::detail {

/// The lines above the first sample, some of which read "KEY: value" or "KEY = value".
class RecordTitles {
 public:
  /// The samples start at `first_line` of the file, which counts from 1.
  RecordTitles(const Text& text, Index first_line) : file_{text.name} {
    std::string_view rest = text.content;
    for (Index number = 1; number < first_line && !rest.empty(); ++number) {
      const std::string_view line = rest.substr(0, rest.find('\n'));
      rest.remove_prefix(std::min(rest.size(), line.size() + 1));
      const auto sign = std::min(line.find_first_of(":="), line.size());
      const std::string_view value = line.substr(std::min(sign + 1, line.size()));
      lines_.push_back({number, std::string{line}, parse_heading(trim(line.substr(0, sign))),
                        std::string{trim(value.substr(0, value.find_last_not_of(" \t,;.") + 1))}});
    }
  }

  /// Throws if a line calls the samples velocities or displacements, and none speaks of acceleration.
  void require_acceleration() const {
    const Line* other = nullptr;
    for (const Line& line : lines_) {
      const std::string_view quantity = quantity_named(line.whole);
      const std::string lower = lower_case(line.whole);
      if (lower.find("accel") != std::string::npos || quantity == "acceleration") return;
      // Titles also tell of the site's wave velocity, and of the peak velocity.
      const auto words = split_words(lower, " \t_-.,:;=#()");
      const bool is_aside = std::any_of(words.begin(), words.end(), [](auto word) {
        return is_listed(word, " wave shear vs vs30 peak max maximum rupture ");
      });
      if (other == nullptr && !quantity.empty() && !is_aside) other = &line;
    }
    if (other != nullptr)
      throw FileError{file_, other->number, holds_no_acceleration(quantity_named(other->whole))};
  }

  /// The size in m/s^2 of the unit in a line such as "Units: gal". A list of units is left alone.
  [[nodiscard]] std::optional<double> unit() const {
    const Line* const line =
        find(" unit units dataunit dataunits amplitudeunit accelerationunit accelerationunits ");
    if (line == nullptr) return std::nullopt;
    const Unit stated = parse_unit(line->value).value_or(Unit{});
    if (stated.quantity == Quantity::velocity)
      throw FileError{file_, line->number, holds_no_acceleration("velocity")};
    if (stated.quantity == Quantity::length)
      throw FileError{file_, line->number, holds_no_acceleration("displacement")};
    return stated.quantity == Quantity::acceleration ? std::optional{stated.to_si} : std::nullopt;
  }

  /// In s, from a line such as "dt = 0.01" or "Sampling rate: 200 Hz".
  [[nodiscard]] std::optional<double> time_step() const {
    if (const Line* const line = find(" dt timestep samplinginterval "))
      return positive(*line, Quantity::time);
    if (const Line* const line = find(" samplerate samplingrate samplingfrequency "))
      return 1 / positive(*line, Quantity::frequency);
    return std::nullopt;
  }

  /// Notes on the fields that would change the record, and are not applied.
  [[nodiscard]] std::vector<std::string> unapplied(bool unit_is_given) const {
    std::vector<std::string> notes;
    for (const Line* const line : {find(" start starttime "), find(" scale scalefactor gain "),
                                   unit_is_given ? find(" unit units ") : nullptr}) {
      if (line != nullptr)
        notes.push_back(message("line ", line->number, ", ", excerpt(line->whole), ", is not applied"));
    }
    return notes;
  }

 private:
  struct Line {
    Index number;
    std::string whole;
    Heading key;
    std::string value;
  };

  [[nodiscard]] const Line* find(std::string_view keys) const {
    const auto found = std::find_if(lines_.begin(), lines_.end(), [&](const Line& line) {
      return is_listed(line.key.stem, keys) && !is_unstated(line.value);
    });
    return found == lines_.end() ? nullptr : &*found;
  }

  // The unit stands with the key or after the number, which other fields may follow.
  [[nodiscard]] double positive(const Line& line, Quantity quantity) const {
    const std::string_view field =
        std::string_view{line.value}.substr(0, std::min(line.value.find(", "), line.value.find(';')));
    const auto end = std::min(field.find_first_not_of("0123456789.,eE+-"), field.size());
    const auto value = parse_number(field.substr(0, end), true);
    const auto after = split_words(field.substr(end), " \t()[]");
    const std::string_view spelling = after.empty() ? std::string_view{line.key.unit_text} : after[0];
    const bool is_plain = spelling.empty() || is_listed(lower_case(spelling), " sps samples/s ");
    const auto unit = is_plain ? Unit{quantity} : parse_unit(spelling);
    if (value && *value > 0 && unit && unit->quantity == quantity) return *value * unit->to_si;
    throw FileError{file_, line.number,
                    message(excerpt(line.value), " is not a positive ", name_of(quantity))};
  }

  std::string file_;
  std::vector<Line> lines_;
};

}  // namespace seisfield::detail
