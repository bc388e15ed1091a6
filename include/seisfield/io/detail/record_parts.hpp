// What the readers of all record formats share: runs of numbers, units, and the making of a channel.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <seisfield/io/channel.hpp>
#include <seisfield/io/column.hpp>
#include <seisfield/io/detail/record_names.hpp>
#include <seisfield/io/number.hpp>

namespace seisfield::detail {

/// Appends the numbers of a line, which may touch as in "1.5E+0-2.2E+0". Returns a word that is none.
inline std::optional<std::string_view> append_numbers(std::string_view line, std::vector<double>& values) {
  for (const std::string_view word : split_words(line, " \t;")) {
    if (const auto value = parse_number(word, true)) {
      values.push_back(*value);
      continue;
    }
    for (std::size_t begin = 0, end = 1; begin < word.size(); begin = end++) {
      while (end < word.size() && !(word[end] == '-' && is_digit(word[end - 1]))) ++end;
      const auto value = parse_number(word.substr(begin, end - begin), true);
      if (!value) return word;
      values.push_back(*value);
    }
  }
  return std::nullopt;
}

/// A text by lines, from its first that is not blank.
class RecordLines {
 public:
  explicit RecordLines(const Text& text) : text_{&text}, lines_{split_lines(text.content)} {
    while (skipped_ < std::ssize(lines_) && trim(lines_[skipped_]).empty()) ++skipped_;
  }

  [[nodiscard]] const std::string& name() const { return text_->name; }
  [[nodiscard]] Index size() const { return std::ssize(lines_) - skipped_; }

  /// Trimmed, and empty past the end.
  std::string_view operator[](Index i) const { return i < size() ? trim(lines_[i + skipped_]) : ""; }

  template <class... Parts>
  [[nodiscard]] FileError error(Index i, const Parts&... parts) const {
    return {name(), std::min(i, size() - 1) + skipped_ + 1, message(parts...)};
  }

  /// The numbers on lines [first, end). A line that blanks do not part is cut into fields of `width`, if any.
  [[nodiscard]] std::vector<double> numbers(Index first, Index end, std::size_t width = 0) const {
    std::vector<double> values;
    for (Index i = first; i < std::min(end, size()); ++i) {
      const std::string_view line = lines_[i + skipped_];
      const std::size_t before = values.size();
      const auto word = append_numbers(line, values);
      if (!word) continue;
      values.resize(before);
      bool read = width > 0;
      for (std::size_t at = 0; read && at < line.size(); at += width)
        read = !append_numbers(line.substr(at, width), values);
      if (!read) throw error(i, excerpt(*word), " is not a finite number");
    }
    return values;
  }

  /// The numbers from line `first` on, which the header says are `count`. A few zeros may fill the last line.
  [[nodiscard]] std::vector<double> samples(Index first, double count, std::size_t width = 0) const {
    std::vector<double> values = numbers(first, size(), width);
    const auto excess = [&] { return static_cast<double>(values.size()) - count; };
    constexpr double most_on_a_line = 8;
    while (excess() > 0 && excess() < most_on_a_line && !values.empty() && values.back() == 0)
      values.pop_back();
    if (excess() != 0) {
      throw error(size(), "the header announces ", count, " samples and the file has ", values.size(),
                  excess() < 0 ? "; it seems to be cut short" : "");
    }
    if (ends_within_number()) throw error(size(), "the last number seems to be cut short");
    return values;
  }

 private:
  // ".4969" for ".496963E-04" would be a spike far above the record's peak.
  [[nodiscard]] bool ends_within_number() const {
    const std::string_view all = text_->content;
    constexpr std::size_t last_lines = 200;  // bytes, which hold the last four numbers
    const auto words = split_words(all.substr(all.size() - std::min(all.size(), last_lines)), " \t\n-");
    if (words.size() < 4 || all.back() == '\n' || is_blank(all.back())) return false;
    const std::string_view tail = all.substr(words[words.size() - 4].data() - all.data());
    const auto point = tail.rfind('.');
    const auto exponent = tail.find_last_of("Ee", point);
    if (point == std::string_view::npos || exponent == std::string_view::npos) return false;
    const auto previous_point = tail.rfind('.', exponent);
    if (previous_point == std::string_view::npos) return false;
    // The last number is shorter, from its point on, than the one before it.
    return tail.size() - point < tail.find_first_of(" \t\n-", exponent + 2) - previous_point;
  }

  const Text* text_;
  std::vector<std::string_view> lines_;
  Index skipped_ = 0;
};

inline void set_component(Channel& channel, std::string_view name) {
  const ComponentDirection direction = direction_named(name);
  channel.component = name;
  channel.azimuth = direction.azimuth;
  channel.vertical = direction.vertical;
}

/// The cause for which a file of another quantity is refused.
inline std::string holds_no_acceleration(std::string_view quantity) {
  return message("it holds ", quantity, ", and a record is acceleration");
}

/// Whether a header's field says that it has no value.
inline bool is_unstated(std::string_view field) {
  return is_missing_text(field) || equal_ignoring_case(field, "unknown");
}

/// The number in a field of line `i`, unless the field says that it has none.
inline std::optional<double> stated_number(const RecordLines& lines, Index i, std::string_view field) {
  if (is_unstated(field)) return std::nullopt;
  if (const auto value = parse_number(field, true)) return value;
  throw lines.error(i, excerpt(field), " is not a number");
}

/// Samples as written, with what the file says about them.
struct RawRecord {
  std::vector<double> samples;
  std::optional<double> to_si{};
  std::optional<double> time_step{};
  std::optional<double> start_time{};
  bool in_si = false;  ///< `to_si` is already applied.
};

/// Fills in from the options what the file lacks, or says what to give.
inline Channel make_channel(const std::string& file, std::string_view format, const RawRecord& raw,
                            const RecordOptions& options) {
  if (!raw.to_si && !options.unit)
    throw MissingRecordOption{file, "it does not state the unit of acceleration",
                              MissingRecordOption::Option::unit};
  if (!raw.time_step && !options.time_step)
    throw MissingRecordOption{file, "it has no times and no time step",
                              MissingRecordOption::Option::time_step};
  const double to_si = raw.to_si ? *raw.to_si : si_factor(*options.unit);
  const double step = raw.time_step ? *raw.time_step : *options.time_step;
  constexpr double same_unit = 1e-9;  // rounding alone
  std::vector<std::string> notes;
  if (options.unit && std::abs(si_factor(*options.unit) / to_si - 1) > same_unit)
    notes.emplace_back("the file states its unit, which is used in place of the one given");
  if (options.time_step && std::abs(*options.time_step / step - 1) > same_step)
    notes.push_back(message("the file's time step of ", step, " s is used in place of the one given"));
  try {
    const Eigen::Map<const Eigen::VectorXd> samples{raw.samples.data(), std::ssize(raw.samples)};
    return {.record = {samples * (raw.in_si ? 1 : to_si), step, raw.start_time.value_or(0)},
            .format = std::string{format},
            .notes = std::move(notes),
            .unit_is_given = !raw.to_si};
  } catch (const InvalidArgument& error) {
    throw FileError{file, error.what()};
  }
}

/// The size in m/s^2 of the unit that line `i` spells.
inline double acceleration_unit(const RecordLines& lines, Index i, std::string_view spelling) {
  const auto unit = parse_unit(spelling);
  if (!unit || unit->quantity != Quantity::acceleration)
    throw lines.error(i, excerpt(spelling), " is not a known unit of acceleration");
  return unit->to_si;
}

}  // namespace seisfield::detail
