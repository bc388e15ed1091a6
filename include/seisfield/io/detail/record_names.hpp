// What the name of a component, a column or a file says about the motion in it.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include <seisfield/io/column.hpp>

namespace seisfield::detail {

/// Whether `word` is in a list that has a blank on each side of each word.
inline bool is_listed(std::string_view word, std::string_view list) {
  return list.find(' ' + std::string{word} + ' ') != std::string_view::npos;
}

/// The last letter of a SEED channel code in lower case, such as "hne" or, with its location, "bhz00".
inline std::optional<char> seed_orientation(std::string_view key) {
  if (key.size() == 5 && is_digit(key[3]) && is_digit(key[4])) key.remove_suffix(2);
  if (key.size() != 3) return std::nullopt;
  // The rarer bands count only in a vertical, since "she" and "fln" may be other things.
  const std::string_view bands = key[2] == 'z' ? "hbecsdf" : "hbec";
  const bool is_code = bands.find(key[0]) != std::string_view::npos &&
                       std::string_view{"nlgh"}.find(key[1]) != std::string_view::npos;
  return is_code ? std::optional{key[2]} : std::nullopt;
}

struct ComponentDirection {
  std::optional<double> azimuth;
  bool vertical = false;

  [[nodiscard]] bool is_known() const { return azimuth || vertical; }
};

/// From a name such as "N-S", "HNE", "UD2" or "east".
inline ComponentDirection direction_named(std::string_view name) {
  std::string key = parse_heading(name).stem;
  for (const std::string_view word : {"acceleration", "accel", "acc", "component", "comp", "channel"}) {
    if (const auto at = key.find(word); at != std::string::npos) key.erase(at, word.size());
  }
  if (const auto letter = seed_orientation(key)) key = *letter;
  if (is_listed(key, " e ew ew1 ew2 east eastwest ")) return {90};
  if (is_listed(key, " n ns ns1 ns2 north northsouth ")) return {0};
  if (is_listed(key, " w west ")) return {270};
  if (is_listed(key, " s south ")) return {180};
  return {std::nullopt, is_listed(key, " z v u ud ud1 ud2 du up dn dwn down ver vrt vert vertical updown ")};
}

/// From the last word of a file's name that gives one. "W-E" and "S-N" give none: they may name the axis, or
/// the sense.
inline ComponentDirection direction_in_file_name(std::string_view name) {
  ComponentDirection found;
  for (const std::string_view word : split_words(name, " ._")) {
    const auto parts = split_words(word, "-");
    for (std::size_t i = 0; i < parts.size(); ++i) {
      const ComponentDirection own = direction_named(parts[i]);
      const bool is_pair = i > 0 && direction_named(parts[i - 1]).is_known();
      if (own.is_known()) found = is_pair ? direction_named(std::string{parts[i - 1]}.append(parts[i])) : own;
    }
  }
  return found;
}

/// What the first of the words that names a quantity calls the samples: "acceleration", "velocity",
/// "displacement", or nothing.
inline std::string_view quantity_named(std::string_view text) {
  const std::string lower = lower_case(text);
  for (const std::string_view word : split_words(lower, " \t_-.,:;=#()[]/\"0123456789")) {
    if (word == "acc" || word.find("accel") != std::string_view::npos) return "acceleration";
    if (word == "vel" || word.find("veloc") != std::string_view::npos) return "velocity";
    if (is_listed(word, " dis disp displ ") || word.find("displac") != std::string_view::npos)
      return "displacement";
  }
  return "";
}

inline bool is_other_quantity(std::string_view quantity) {
  return !quantity.empty() && quantity != "acceleration";
}

}  // namespace seisfield::detail
