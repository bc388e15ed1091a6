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

/// The prior on the sites, followed by the data that are on none of them.
template <class D, class K, class P, class E>
auto prior_with_data(const D& discretizer, const K& kernel, const std::vector<P>& places, Index sites,
                     const E& executor) {
  try {
    return gaussian_map(discretizer, kernel, places, executor);
  } catch (const InvalidArgument& error) {
    // On a line a lattice takes lists too, and would blame the spacing of the sites.
    if (!std::same_as<P, Point<1>> || std::ssize(places) == sites) throw;
    throw InvalidArgument{message(error.what(), " (a datum that is not on a site counts as a further site)")};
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
    const Index count = std::ssize(points);
    std::vector<P> places = points;
    places.insert(places.end(), data.sites().begin(), data.sites().end());
    const std::vector<Index> place = distinct_points(places).place;
    std::vector<Index> first_site(places.size(), -1);  // at each place
    for (Index site = count - 1; site >= 0; --site) first_site[place[site]] = site;

    places.erase(places.begin() + count, places.end());
    std::vector<Index> rows;
    for (Index i = 0; i < data.size(); ++i) {
      const Index site = first_site[place[count + i]];
      rows.push_back(site >= 0 ? site : std::ssize(places));
      if (site < 0) places.push_back(data.sites()[i]);
    }
    if constexpr (Discretizer<D, K, std::vector<P>>) {
      return ConditionedMap{prior_with_data(discretizer, kernel, places, count, executor), kernel, points,
                            data, rows};
    } else {
      require(std::ssize(places) == count,
              "a datum is not on a site, and this discretizer draws nowhere else");
      return ConditionedMap{gaussian_map(discretizer, kernel, sites, executor), kernel, points, data, rows};
    }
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
                 field.marginal()};
}

/// The Sampler of the field given observations of its values. A site on an exact datum, to a millionth of
/// the sites' spacing, always takes its value. Several data at one place are merged as normal scores, by the
/// rule of Observations::merged.
template <class K, InvertibleMarginal M, Sites S, class D, Executor E = Serial>
  requires(KernelOn<K, PointOf<S>> && Discretizer<D, K, S>)
auto discretize(const RandomField<K, M>& field, const S& sites, const D& discretizer,
                const Observations<PointOf<S>>& observations, const E& executor = E{}) {
  return discretize(field, sites, discretizer, to_gaussian(observations, field.marginal()), executor);
}

/// Says why these observations do not fit.
template <class K, class M, class S, class D, class P, class... Rest>
  requires(detail::Discretizable<D, K, S> && !(InvertibleMarginal<M> && std::same_as<P, PointOf<S>>))
void discretize(const RandomField<K, M>& /*field*/, const S& /*sites*/, const D& /*discretizer*/,
                const Observations<P>& /*observations*/, const Rest&... /*rest*/) {
  static_assert(InvertibleMarginal<M>,
                "conditioning needs the marginal's inverse, `double to_normal(double value) const`; or pass "
                "normal scores as GaussianData");
  static_assert(std::same_as<P, PointOf<S>>,
                "the observations are at another dimension or kind of point than the sites");
}

}  // namespace seisfield
