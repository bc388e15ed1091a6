#pragma once

#include <array>
#include <numbers>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include <seisfield/core/types.hpp>
#include <seisfield/io/text.hpp>

namespace seisfield {

/// What a column measures, and so the unit in which it is returned.
enum class Quantity {
  any,  ///< Whatever its unit says, in SI; but unconverted if asked for with its unit, or named ln or log.
  unconverted,   ///< In the file's own unit.
  as_written,    ///< The same, and -999 and its kin are values too.
  length,        ///< m
  time,          ///< s
  frequency,     ///< Hz
  velocity,      ///< m/s
  slowness,      ///< s/m
  acceleration,  ///< m/s^2
  density,       ///< kg/m^3; a unit weight is divided by standard gravity.
  stress,        ///< Pa
  ratio,         ///< A fraction, not percent.
  angle,         ///< Degrees
};

/// A unit: multiply by `to_si` to get the unit that Quantity names.
struct Unit {
  Quantity quantity = Quantity::as_written;
  double to_si = 1;
};

namespace detail {

/// One spelling for "M/Sec^2", "m_s2" and "m/s²", or for "ft per s".
inline std::string unit_key(std::string_view text) {
  std::string key = lower_case(trim(text));
  using Rule = std::pair<std::string_view, std::string_view>;
  constexpr std::array<Rule, 27> rules{
      {{"\u00B2", "2"},   {"\u00B3", "3"}, {"\u00B5", "u"}, {"\u03BC", "u"}, {"\u00B0", "deg"},
       {"\u00BA", "deg"}, {"_", "/"},      {"/per/", "/"},  {" per ", "/"},  {"metre", "m"},
       {"meter", "m"},    {"second", "s"}, {"sec", "s"},    {"feet", "ft"},  {"foot", "ft"},
       {"kilo", "k"},     {"centi", "c"},  {"milli", "m"},  {"micro", "u"},  {"^", ""},
       {"**", ""},        {" s-1", "/s"},  {" s-2", "/s2"}, {" m-3", "/m3"}, {" ", ""},
       {"'", ""},         {"/s/s", "/s2"}}};
  // A plural goes first, or "metres" would become milliseconds, and "degs" degrees south.
  for (const std::string_view plural : {"metres", "meters", "seconds", "secs", "degs"}) {
    if (const auto at = key.find(plural); at != std::string::npos) key.erase(at + plural.size() - 1, 1);
  }
  for (const auto& [from, to] : rules) {
    for (auto at = key.find(from); at != std::string::npos; at = key.find(from, at + to.size())) {
      key.replace(at, from.size(), to);
    }
  }
  if (key.ends_with('.')) key.pop_back();
  return key;
}

inline std::string_view name_of(Quantity quantity) {
  constexpr std::array<std::string_view, 13> names{
      "any quantity", "any quantity", "any quantity", "length", "time",    "frequency", "velocity",
      "slowness",     "acceleration", "density",      "stress", "a ratio", "angle"};
  return names[static_cast<std::size_t>(quantity)];
}

}  // namespace detail

/// The unit that `text` spells, such as "ft", "km/s", "US/F", "g/cm^3" or "%", in any letter case.
inline std::optional<Unit> parse_unit(std::string_view text) {
  constexpr double foot = 0.3048;
  constexpr double pound = 0.45359237;
  constexpr double psf = pound * standard_gravity / (foot * foot);
  using enum Quantity;
  static constexpr auto units = std::to_array<std::pair<std::string_view, Unit>>({
      {" m mbgl mbgs mbsf masl ", {length, 1}},
      {" km ", {length, 1e3}},
      {" cm ", {length, 1e-2}},
      {" mm ", {length, 1e-3}},
      {" ft f ", {length, foot}},
      {" usft ftus ", {length, 1200.0 / 3937}},
      {" inch inches ", {length, 0.0254}},
      {" yd yard yards ", {length, 3 * foot}},
      {" mi mile miles ", {length, 5280 * foot}},
      {" s ", {time, 1}},
      {" ms ", {time, 1e-3}},
      {" hz 1/s ", {frequency, 1}},
      {" rad/s ", {frequency, 0.5 / std::numbers::pi}},
      {" m/s mps ms-1 ", {velocity, 1}},
      {" km/s kmps kms kms-1 ", {velocity, 1e3}},
      {" cm/s cmps cms ", {velocity, 1e-2}},
      {" mm/s ", {velocity, 1e-3}},
      {" ft/s f/s fps ftps fts ", {velocity, foot}},
      {" kft/s ", {velocity, 1e3 * foot}},
      {" s/m spm ", {slowness, 1}},
      {" s/km ms/m ", {slowness, 1e-3}},
      {" us/m uspm usm ", {slowness, 1e-6}},
      {" us/ft us/f uspf uspft ", {slowness, 1e-6 / foot}},
      {" m/s2 mps2 ms2 ms-2 m/ss ", {acceleration, 1}},
      {" cm/s2 cmps2 cms2 cm/ss gal gals ", {acceleration, 1e-2}},
      {" mm/s2 ", {acceleration, 1e-3}},
      {" um/s2 ", {acceleration, 1e-6}},
      {" nm/s2 ", {acceleration, 1e-9}},
      {" ft/s2 ", {acceleration, foot}},
      {" in/s2 ", {acceleration, 0.0254}},
      {" g gs ", {acceleration, standard_gravity}},
      {" %g pctg ", {acceleration, standard_gravity / 100}},
      {" kg/m3 kgm3 k/m3 ", {density, 1}},
      {" g/cm3 gcm3 g/cc gcc g/c3 t/m3 tm3 mg/m3 ", {density, 1e3}},
      {" kn/m3 knm3 ", {density, 1e3 / standard_gravity}},
      {" pcf lb/ft3 ", {density, pound / (foot * foot * foot)}},
      {" pa n/m2 ", {stress, 1}},
      {" kpa kn/m2 ", {stress, 1e3}},
      {" mpa ", {stress, 1e6}},
      {" gpa ", {stress, 1e9}},
      {" psf ", {stress, psf}},
      {" ksf ", {stress, 1e3 * psf}},
      {" psi ", {stress, 144 * psf}},
      {" % percent pct ", {ratio, 1e-2}},
      {" fraction decimal ratio ", {ratio, 1}},
      {" deg degree degrees dd dege degn degeast degnorth degrees/east degrees/north "
       "degreeseast degreesnorth degreese degreesn decimaldegrees ",
       {angle, 1}},
      {" degw degs degwest degsouth degreesw degreess degreeswest degreessouth degrees/west degrees/south ",
       {angle, -1}},
      {" rad radians ", {angle, 180 / std::numbers::pi}},
  });
  if (text.size() > 40) return std::nullopt;
  const std::string key = ' ' + detail::unit_key(text) + ' ';
  for (const auto& [spellings, unit] : units) {
    if (spellings.find(key) != std::string_view::npos) return unit;
  }
  return std::nullopt;
}

}  // namespace seisfield
