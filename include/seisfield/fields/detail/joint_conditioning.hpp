// The Gaussian map of several properties, given data of some or all of them.
#pragma once

#include <algorithm>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include <seisfield/fields/conditioning.hpp>
#include <seisfield/fields/detail/mixed_map.hpp>
#include <seisfield/kernels/coregionalization.hpp>

namespace seisfield::detail {

template <class... K, class MapOf>
AnyMap mixed_map(const Coregionalization<K...>& model, const MapOf& map_of) {
  std::vector<MixedMap<>::Part> parts;
  model.for_each([&](const auto& term) {
    parts.push_back({AnyMap::of(map_of(term.kernel)), loadings_of(term.coefficients, model.properties())});
  });
  return AnyMap::of(MixedMap<>{std::move(parts)});
}

/// Independent fields of the one kernel, each with its own data, whose sums are the properties.
template <class P>
struct IndependentData {
  Eigen::MatrixXd loadings;
  std::vector<Observations<P>> data;
};

/// Under one matrix, each property in turn brings one new field. That field is known wherever the property
/// and all those with which it is mixed are known exactly. Nothing if the data are not nested like this.
template <class P>
std::optional<IndependentData<P>> as_independent(const Eigen::MatrixXd& matrix,
                                                 const std::vector<Observations<P>>& data) {
  const Index count = std::ssize(data);
  std::vector<Index> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](Index a, Index b) { return data[a].size() > data[b].size(); });
  Eigen::MatrixXd factor = matrix(order, order);
  constexpr double least_share = 1e-8;  // of its variance that a property must add, to be more than rounding
  if (!cholesky_in_place(factor)) return std::nullopt;

  IndependentData<P> result{Eigen::MatrixXd::Zero(count, count), {}};
  for (Index k = 0; k < count; ++k) {
    const Observations<P>& own = data[order[k]];
    if (!(factor(k, k) * factor(k, k) > least_share * matrix(order[k], order[k]))) return std::nullopt;
    Eigen::VectorXd rest = own.values();
    for (Index j = 0; j <= k; ++j) result.loadings(order[k], j) = factor(k, j);
    for (Index j = 0; j < k; ++j) {
      if (factor(k, j) == 0) continue;
      const Observations<P>& earlier = result.data[j];
      const std::vector<Index> partners = places_with_data(earlier.sites(), own.sites()).row_of_datum;
      for (Index i = 0; i < own.size(); ++i) {
        const Index partner = partners[i];
        if (partner >= earlier.size() || earlier.errors()[partner] > 0) return std::nullopt;
        rest[i] -= factor(k, j) * earlier.values()[partner];
      }
    }
    result.data.emplace_back(own.sites(), Eigen::VectorXd{rest / factor(k, k)},
                             Eigen::VectorXd{own.errors() / factor(k, k)});
  }
  return result;
}

/// A place's number and a property, as one point on a line, so that ConditionedMap takes a joint model for a
/// plain kernel.
struct NumberedKernel {
  std::function<double(Index, Index)> between;

  [[nodiscard]] double covariance(const Point<1>& p, const Point<1>& q) const {
    return between(static_cast<Index>(p[0]), static_cast<Index>(q[0]));
  }
};

/// `prior` given data at its `data_rows`. Of its rows, only `site_rows` are kept.
template <class Real = double>
AnyMap conditioned_rows(const AnyMap& prior, const NumberedKernel& kernel,
                        const std::vector<Index>& site_rows, const std::vector<Index>& data_rows,
                        const std::vector<Real>& values, const std::vector<Real>& errors) {
  const Index count = std::ssize(data_rows);
  const Observations data{data_rows, Eigen::VectorX<Real>::Map(values.data(), count),
                          Eigen::VectorX<Real>::Map(errors.data(), count)};
  std::vector<Index> rows = site_rows, after_sites(count);
  rows.insert(rows.end(), data_rows.begin(), data_rows.end());
  std::iota(after_sites.begin(), after_sites.end(), std::ssize(site_rows));
  return AnyMap::of(ConditionedMap{prior.rows(std::move(rows)), kernel, to_points(site_rows), data,
                                   std::move(after_sites)});
}

/// Cokriging of each draw's misfit, from all data. O(n d^2) once, for n values and d data.
template <class... K, class S, class D, class P, class E>
AnyMap cokriged_map(const Coregionalization<K...>& model, const S& sites, const D& discretizer,
                    const std::vector<Observations<P>>& data, const E& executor) {
  const Index count = std::ssize(sites);
  std::vector<P> measured;
  for (const auto& own : data) measured.insert(measured.end(), own.sites().begin(), own.sites().end());
  require_conditioning_memory(
      count * model.properties(), std::ssize(measured),
      "measure all properties at the same places, under one matrix, and use the sequential discretizer");
  const PlacesWithData<P> all = places_with_data(to_points(sites), measured);
  const Index places = std::ssize(all.places);
  std::vector<Index> site_rows, data_rows;
  std::vector<double> values, errors;
  for (Index property = 0; property < model.properties(); ++property) {
    for (Index site = 0; site < count; ++site) site_rows.push_back(property * places + site);
    for (Index i = 0; i < data[property].size(); ++i) {
      data_rows.push_back(property * places + all.row_of_datum[values.size()]);
      values.push_back(data[property].values()[i]);
      errors.push_back(data[property].errors()[i]);
    }
  }
  const NumberedKernel kernel{[&](Index a, Index b) {
    return model.covariance(a / places, all.places[a % places], b / places, all.places[b % places]);
  }};
  const AnyMap prior = mixed_map(model, [&](const auto& term) {
    return AnyMap::of(prior_with_data(discretizer, term, sites, all.places, executor));
  });
  return conditioned_rows(prior, kernel, site_rows, data_rows, values, errors);
}

/// `data` are normal scores, one datum for each place and property.
template <class... K, class S, class D, class P, class E>
AnyMap conditioned_joint_map(const Coregionalization<K...>& model, const S& sites, const D& discretizer,
                             const std::vector<Observations<P>>& data, const E& executor) {
  if constexpr (sizeof...(K) == 1) {
    if (const auto independent = as_independent(model.first().coefficients, data)) {
      std::vector<MixedMap<>::Part> parts;
      parts.reserve(model.properties());
      for (Index k = 0; k < model.properties(); ++k) {
        parts.push_back({AnyMap::of(conditioned_map(discretizer, model.first().kernel, sites,
                                                    independent->data[k], executor)),
                         independent->loadings.col(k)});
      }
      return AnyMap::of(MixedMap<>{std::move(parts)});
    }
  }
  return cokriged_map(model, sites, discretizer, data, executor);
}

}  // namespace seisfield::detail
