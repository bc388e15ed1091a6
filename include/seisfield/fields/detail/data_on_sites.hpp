// When a datum is on a site: the one rule of kriging and simulation. A datum at 0.3 is meant to lie on the
// site at 3 x 0.1, and under a nugget that rounding would unlink them.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <seisfield/core/detail/neighbours.hpp>
#include <seisfield/core/masked_grid.hpp>
#include <seisfield/core/observations.hpp>

namespace seisfield::detail {

/// Finds the data that are on sites: within a millionth of the sites' spacing, or within rounding. In a list,
/// a site's spacing is its distance to the nearest other one.
template <class P>
class DataOnSites {
 public:
  /// For each datum that is on a site, by its number, that site.
  using Found = std::map<Index, P>;

  /// O(d log d)
  explicit DataOnSites(std::vector<P> data) : data_{std::move(data)} {
    by_key_.reserve(data_.size());
    for (const P& datum : data_) by_key_.emplace_back(key(datum), std::ssize(by_key_));
    std::sort(by_key_.begin(), by_key_.end());
  }

  [[nodiscard]] const P& datum(Index i) const { return data_[i]; }

  /// O(d)
  template <int Dim>
  [[nodiscard]] Found among(const Grid<Dim>& grid) const {
    Found found;
    for (Index i = 0; i < std::ssize(data_); ++i) {
      const auto cell = grid.cell_at(data_[i]);
      if (!cell) continue;
      const P site = grid.point(*cell);
      const P offset = data_[i] - site;
      if (offset.cwiseQuotient(grid.spacing()).norm() < share_of_spacing || offset.norm() <= rounding(site))
        found.emplace(i, site);
    }
    return found;
  }

  template <int Dim>
  [[nodiscard]] Found among(const MaskedGrid<Dim>& sites) const {
    return among(sites.grid());
  }

  /// O(n log d)
  template <Sites S>
  [[nodiscard]] Found among(const S& sites) const {
    Found found = nearest_within_reach(sites);
    std::optional<Spacings> spacings;  // seldom needed
    std::erase_if(found, [&](const auto& entry) {
      const P& site = entry.second;
      const double offset = distance(data_[entry.first], site);
      if (offset <= rounding(site)) return false;
      if (!spacings) spacings.emplace(to_points(sites));
      return !(offset < share_of_spacing * spacings->at(site));
    });
    return found;
  }

 private:
  static constexpr int dimension = dimension_of<P>;

  /// Wide enough for coordinates that were printed with 7 digits, and far too narrow to be meant.
  static constexpr double share_of_spacing = 1e-6;

  /// m. However sparse a list is, a datum that is further than this from a site is somewhere else.
  static constexpr double reach = 1e-3;

  /// The distance from each site to the nearest other place. A lone site has none, and gets 0.
  class Spacings {
   public:
    explicit Spacings(const std::vector<P>& sites) : places_{positions(sites)}, tree_{places_} {}

    [[nodiscard]] double at(const P& site) const {
      std::vector<Index> nearest;
      tree_.nearest(cartesian(site), 2, nearest);
      return (places_[nearest.back()] - cartesian(site)).norm();
    }

   private:
    static Points<dimension> positions(const std::vector<P>& sites) {
      Points<dimension> result;
      for (const P& site : distinct_points(sites).points) result.push_back(cartesian(site));
      return result;
    }

    Points<dimension> places_;
    NeighbourTree<dimension> tree_;
  };

  static double distance(const P& p, const P& q) { return (cartesian(p) - cartesian(q)).norm(); }

  /// What some dozens of operations lose. A coordinate near zero may be a difference of larger ones.
  static double rounding(const P& site) {
    return 64 * std::numeric_limits<double>::epsilon() * std::max(cartesian(site).norm(), 1.0);
  }

  /// The position along a skew line, on which the data of a borehole or a grid's row do not pile up. The
  /// weights' squares add up to less than 1, so keys are never further apart than their points.
  static double key(const P& point) {
    constexpr double skew = 0.6180339887;
    double sum = 0;
    for (int axis = 0; axis < dimension; ++axis) sum = skew * (sum + cartesian(point)[axis]);
    return sum;
  }

  template <Sites S>
  [[nodiscard]] Found nearest_within_reach(const S& sites) const {
    Found found;
    for (Index i = 0; i < static_cast<Index>(sites.size()) && !data_.empty(); ++i) {
      const P site = as_point(sites[i]);
      const double own = key(site);
      auto candidate = std::lower_bound(by_key_.begin(), by_key_.end(), std::pair{own - reach, Index{0}});
      for (; candidate != by_key_.end() && candidate->first <= own + reach; ++candidate) {
        const P& place = data_[candidate->second];
        const double offset = distance(place, site);
        if (!(offset <= reach)) continue;
        P& nearest = found.try_emplace(candidate->second, site).first->second;
        if (offset < distance(place, nearest)) nearest = site;
      }
    }
    return found;
  }

  std::vector<P> data_;
  std::vector<std::pair<double, Index>> by_key_;
};

/// The observations, with each that is on a site moved exactly there.
template <Sites S>
Observations<PointOf<S>> snapped_to(const S& sites, const Observations<PointOf<S>>& data) {
  std::vector<PointOf<S>> places = data.sites();
  for (const auto& [datum, site] : DataOnSites{data.sites()}.among(sites)) places[datum] = site;
  return {places, data.values(), data.errors()};
}

}  // namespace seisfield::detail
