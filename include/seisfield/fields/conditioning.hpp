// discretize(field, sites, discretizer, observations): realizations that honour data.
#pragma once

#include <concepts>
#include <utility>
#include <vector>

#include <seisfield/core/masked_grid.hpp>
#include <seisfield/fields/conditioned_map.hpp>
#include <seisfield/fields/detail/data_on_sites.hpp>
#include <seisfield/fields/gaussian_data.hpp>
#include <seisfield/fields/random_field.hpp>

namespace seisfield {
namespace detail {

/// The sites, followed by the places of the data that are on none of them.
template <class P>
struct PlacesWithData {
  std::vector<P> places;
  std::vector<Index> row_of_datum;
};

template <class P>
PlacesWithData<P> places_with_data(std::vector<P> sites, const std::vector<P>& data) {
  const Index count = std::ssize(sites);
  sites.insert(sites.end(), data.begin(), data.end());
  const std::vector<Index> place = distinct_points(sites).place;
  std::vector<Index> first_row(sites.size(), -1);  // at each place
  for (Index site = count - 1; site >= 0; --site) first_row[place[site]] = site;

  sites.erase(sites.begin() + count, sites.end());
  std::vector<Index> rows;
  for (Index i = 0; i < std::ssize(data); ++i) {
    Index& row = first_row[place[count + i]];
    if (row < 0) {
      row = std::ssize(sites);
      sites.push_back(data[i]);
    }
    rows.push_back(row);
  }
  return {std::move(sites), std::move(rows)};
}

/// The prior on all those places.
template <class D, class K, class S, class P, class E>
auto prior_with_data(const D& discretizer, const K& kernel, const S& sites, const std::vector<P>& places,
                     const E& executor) {
  const bool are_on_sites = std::ssize(places) == std::ssize(sites);
  if constexpr (Discretizer<D, K, std::vector<P>>) {
    try {
      return gaussian_map(discretizer, kernel, places, executor);
    } catch (const InvalidArgument& error) {
      // On a line a lattice takes lists too, and would blame the spacing of the sites.
      if (!std::same_as<P, Point<1>> || are_on_sites) throw;
      throw InvalidArgument{
          message(error.what(), " (a datum that is not on a site counts as a further site)")};
    }
  } else {
    require(are_on_sites, "a datum is not on a site, and this discretizer draws nowhere else");
    return gaussian_map(discretizer, kernel, sites, executor);
  }
}

template <class D, class K, class S, class P, class E>
auto conditioned_map(const D& discretizer, const K& kernel, const S& sites, const Observations<P>& data,
                     const E& executor) {
  if constexpr (ConditionsItself<D, K, S, Observations<P>, E>) {
    return discretizer.condition(kernel, sites, data, executor);
  } else {
    constexpr Index own_columns = 4;  // the lists of points take about as much room as so many data
    require_conditioning_memory(static_cast<Index>(sites.size()), data.size() + own_columns);
    const std::vector<P> points = to_points(sites);
    const PlacesWithData<P> all = places_with_data(points, data.sites());
    return ConditionedMap{prior_with_data(discretizer, kernel, sites, all.places, executor), kernel, points,
                          data, all.row_of_datum};
  }
}

}  // namespace detail

/// The Sampler of the field given data that are already normal scores.
template <class K, class M, Sites S, class D, Executor E = Serial>
  requires(KernelOn<K, PointOf<S>> && Discretizer<D, K, S>)
auto discretize(const RandomField<K, M>& field, const S& sites, const D& discretizer,
                const GaussianData<PointOf<S>>& data, const E& executor = E{}) {
  detail::require_discretizable(field, sites);
  const auto scores = detail::snapped_to(sites, data.scores).merged();
  return Sampler{detail::conditioned_map(discretizer, field.kernel(), sites, scores, executor),
                 detail::placed_marginal(field.marginal(), sites)};
}

/// The Sampler of the field given observations of its values. A site on an exact datum, to a millionth of
/// the sites' spacing, always takes its value. Several data at one place are merged as normal scores, by the
/// rule of Observations::merged.
template <class K, class M, Sites S, class D, Executor E = Serial>
  requires(detail::InvertibleOn<M, PointOf<S>> && KernelOn<K, PointOf<S>> && Discretizer<D, K, S>)
auto discretize(const RandomField<K, M>& field, const S& sites, const D& discretizer,
                const Observations<PointOf<S>>& observations, const E& executor = E{}) {
  return discretize(field, sites, discretizer, to_gaussian(observations, field.marginal()), executor);
}

/// Says why these observations do not fit.
template <class K, class M, class S, class D, class P, class... Rest>
  requires(detail::Discretizable<D, K, S> &&
           !(detail::InvertibleOn<M, PointOf<S>> && std::same_as<P, PointOf<S>>))
void discretize(const RandomField<K, M>& /*field*/, const S& /*sites*/, const D& /*discretizer*/,
                const Observations<P>& /*observations*/, const Rest&... /*rest*/) {
  static_assert(detail::InvertibleOn<M, PointOf<S>>,
                "conditioning needs the marginal's inverse, `double to_normal(double value) const`; or pass "
                "normal scores as GaussianData");
  static_assert(std::same_as<P, PointOf<S>>,
                "the observations are at another dimension or kind of point than the sites");
}

}  // namespace seisfield
