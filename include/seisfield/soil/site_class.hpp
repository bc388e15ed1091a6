#pragma once

#include <array>
#include <cmath>
#include <string_view>

#include <seisfield/core/error.hpp>

namespace seisfield {

/// The NEHRP site classes that Vs30 decides (Liu 2018, Table 2.4), from hard rock to soft clay.
enum class SiteClass { a, b, c, d, e };

inline constexpr std::array site_classes{SiteClass::a, SiteClass::b, SiteClass::c, SiteClass::d,
                                         SiteClass::e};

/// "A" to "E".
constexpr std::string_view name_of(SiteClass site_class) {
  return std::string_view{"ABCDE"}.substr(static_cast<std::size_t>(site_class), 1);
}

namespace detail {

/// For comparing with a class's limits: 8 layers of 180 m/s give a Vs30 of 179.99999999999997.
inline double without_rounding(double vs30) {
  constexpr double steps_per_mps = 1e6;  // far coarser than rounding, and far finer than any measurement
  return std::round(require_positive("Vs30", vs30) * steps_per_mps) / steps_per_mps;
}

}  // namespace detail

/// A is above 1500 m/s, B above 760, C above 360, D from 180, and E below that.
inline SiteClass nehrp_class(double vs30) {
  vs30 = detail::without_rounding(vs30);
  if (vs30 > 1500) return SiteClass::a;
  if (vs30 > 760) return SiteClass::b;
  if (vs30 > 360) return SiteClass::c;
  return vs30 >= 180 ? SiteClass::d : SiteClass::e;
}

}  // namespace seisfield
