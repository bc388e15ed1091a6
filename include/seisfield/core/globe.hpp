#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include <seisfield/core/detail/pack.hpp>
#include <seisfield/core/points.hpp>

namespace seisfield {

/// The radius of the sphere that stands for the Earth, m.
inline constexpr double earth_radius = 6371e3;

/// Degrees east and north. Named, because the two are so often swapped.
struct LonLat {
  double longitude = 0;
  double latitude = 0;
};

/// A place on the globe: `GeoPoint{{.longitude = 26.1, .latitude = 44.4}}`.
class GeoPoint {
 public:
  GeoPoint() : GeoPoint{LonLat{}} {}

  explicit GeoPoint(LonLat degrees)
      : degrees_{detail::require_within("longitude", degrees.longitude, -360, 360),
                 detail::require_within("latitude", degrees.latitude, -90, 90)} {
    // One place has one position: 180 E is 180 W, and a pole has no longitude.
    constexpr double radians = std::numbers::pi / 180;
    const double wrapped = std::remainder(degrees.longitude, 360.0);
    const double east = (wrapped == -180 ? 180 : wrapped) * radians;
    const double north = degrees.latitude * radians;
    const double from_axis = std::abs(degrees.latitude) == 90 ? 0 : earth_radius * std::cos(north);
    position_ = {from_axis * std::cos(east), from_axis * std::sin(east), earth_radius * std::sin(north)};
  }

  [[nodiscard]] double longitude() const { return degrees_.longitude; }
  [[nodiscard]] double latitude() const { return degrees_.latitude; }

  /// Earth-centred coordinates, m.
  friend const Point<3>& cartesian(const GeoPoint& point) { return point.position_; }
  friend Point<3> cartesian(const GeoPoint&& point) { return point.position_; }

 private:
  LonLat degrees_;
  Point<3> position_;
};

/// Scattered places on the globe.
using GeoPoints = std::vector<GeoPoint>;

/// Places from vectors of degrees. An error names the site that is out of range.
inline GeoPoints make_geo_points(ConstVectorRef<> longitudes, ConstVectorRef<> latitudes) {
  detail::require_size("latitudes", latitudes.size(), longitudes.size());
  GeoPoints points;
  points.reserve(longitudes.size());
  for (Index i = 0; i < longitudes.size(); ++i) {
    try {
      points.emplace_back(LonLat{longitudes[i], latitudes[i]});
    } catch (const InvalidArgument& error) {
      throw InvalidArgument{detail::message("site ", i, ": ", error.what())};
    }
  }
  return points;
}

namespace detail {

/// A chord under this, m, has its arc from arc_of_short_chord, exactly to rounding and far cheaper than by
/// asin.
inline constexpr double short_chord = 0.15 * earth_radius;

/// The arcsine's series in s = chord / diameter, for a number or a Pack of chords. The first term left out,
/// 0.017 s^12, is under 1e-15 for a short chord.
template <class Chord>
[[gnu::always_inline]] inline Chord arc_of_short_chord(Chord chord) {
  const Chord s2 = chord * chord * (0.25 / (earth_radius * earth_radius));
  return chord * (1 + s2 * (1.0 / 6 +
                            s2 * (3.0 / 40 + s2 * (15.0 / 336 + s2 * (105.0 / 3456 + s2 * (63.0 / 2816))))));
}

/// The great-circle distance that a chord through the Earth spans, both in m.
inline double arc_of_chord(double chord) {
  if (chord <= short_chord) return arc_of_short_chord(chord);
  return 2 * earth_radius * std::asin(std::min(chord * (0.5 / earth_radius), 1.0));
}

/// The same for many, in place.
inline void to_arcs(VectorRef<> chords) {
  transform_by_packs(chords.data(), chords.size(), [](Pack block) {
    Pack arcs = arc_of_short_chord(block);
    if (!any_lane(block > short_chord)) return arcs;
    for (Index i = 0; i < pack_width; ++i)
      arcs[i] = block[i] > short_chord ? arc_of_chord(block[i]) : arcs[i];
    return arcs;
  });
}

}  // namespace detail
}  // namespace seisfield
