// Several correlated properties, by the same three steps as one: describe, discretize, draw.
#pragma once

#include <algorithm>
#include <functional>
#include <span>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include <seisfield/fields/detail/joint_conditioning.hpp>

namespace seisfield {
namespace detail {

/// A marginal for each property, each over as many sites.
struct JointMarginal {
  std::vector<std::function<void(std::span<double>)>> of_property;

  void properties_to_values(std::span<double> values) const {
    const std::size_t sites = values.size() / of_property.size();
    for (std::size_t p = 0; p < of_property.size(); ++p) of_property[p](values.subspan(p * sites, sites));
  }
};

template <class M>
inline constexpr bool is_list = false;
template <class M>
inline constexpr bool is_list<std::vector<M>> = FieldMarginal<M>;

}  // namespace detail

/// Gaussian fields with the covariances of a Coregionalization, each passed through its own marginal. A
/// property with a marginal must have variance 1. The model is that of the Gaussian fields:
/// gaussian_correlation() finds the one that gives the values a wanted correlation.
///
///     JointField{Coregionalization{kernel, correlation}, LogNormal{cohesion}, Normal{friction}}
///
/// The marginals may vary in space, and may come as a std::vector.
template <class Model, class... M>
class JointField {
  static_assert(
      ((detail::FieldMarginal<M> || detail::is_list<M>)&&...),
      "a marginal needs `double from_normal(double z) const`, or `at(point)` that gives such a one");

 public:
  explicit JointField(Model model, M... marginals)
      : model_{std::move(model)}, marginals_{std::move(marginals)...} {
    Index count = 0;
    for_each_marginal([&](Index /*property*/, const auto& /*marginal*/) { ++count; });
    detail::require_size("the list of marginals", count, properties());
  }

  [[nodiscard]] Index properties() const { return model_.properties(); }
  [[nodiscard]] const Model& model() const& { return model_; }
  [[nodiscard]] Model model() && { return std::move(model_); }

  /// Calls `visit(property, marginal)` for each in turn. Without any marginals, each is ZeroMean.
  template <class Visit>
  void for_each_marginal(const Visit& visit) const {
    Index property = 0;
    [[maybe_unused]] const auto take = [&]<class Given>(const Given& given) {
      if constexpr (detail::is_list<Given>) {
        for (const auto& marginal : given) visit(property++, marginal);
      } else {
        visit(property++, given);
      }
    };
    std::apply([&](const auto&... given) { (take(given), ...); }, marginals_);
    if constexpr (sizeof...(M) == 0) {
      while (property < properties()) visit(property++, ZeroMean{});
    }
  }

 private:
  Model model_;
  std::tuple<M...> marginals_;
};

namespace detail {

/// Checks each property's variance, and places its marginal at the sites.
template <class... K, class... M, Sites S>
JointMarginal joint_marginal(const JointField<Coregionalization<K...>, M...>& field, const S& sites) {
  using P = PointOf<S>;
  static_assert((KernelOn<K, P> && ...),
                "a kernel or its metric is for another dimension or kind of point than these sites");
  JointMarginal joint;
  field.for_each_marginal([&]<class Own>(Index property, const Own& marginal) {
    const Index count = require_positive("the number of sites", std::ssize(sites));
    const Index checked = std::same_as<Own, ZeroMean>                        ? 0
                          : ((has_one_variance<K> || is_stationary<K>)&&...) ? 1
                                                                             : count;
    for (Index i = 0; i < checked; ++i) {
      const P point = as_point(sites[i]);
      const double variance = field.model().covariance(property, point, property, point);
      require(std::abs(variance - 1) <= unit_variance_rounding, "the variance of property ", property, " is ",
              variance, "; with a marginal it must be 1");
    }
    joint.of_property.emplace_back(
        [placed = placed_marginal(marginal, sites)](std::span<double> values) { to_values(placed, values); });
  });
  return joint;
}

}  // namespace detail

/// The Sampler of all sites for each property in turn: `realization(seed, i).reshaped(sites, properties)` has
/// a property in each column. Each kernel is discretized once, whatever the number of properties.
template <class... K, class... M, Sites S, class D, Executor E = Serial>
auto discretize(const JointField<Coregionalization<K...>, M...>& field, const S& sites, const D& discretizer,
                const E& executor = E{}) {
  detail::JointMarginal marginal = detail::joint_marginal(field, sites);
  const auto map_of = [&](const auto& kernel) {
    detail::require_valid_on<PointOf<S>>(kernel);
    return detail::gaussian_map(discretizer, kernel, sites, executor);
  };
  return Sampler{detail::mixed_map(field.model(), map_of), std::move(marginal)};
}

/// The same given normal scores of each property, which may be none.
template <class... K, class... M, Sites S, class D, Executor E = Serial>
auto discretize(const JointField<Coregionalization<K...>, M...>& field, const S& sites, const D& discretizer,
                const std::vector<GaussianData<PointOf<S>>>& data, const E& executor = E{}) {
  detail::require_size("the list of each property's data", std::ssize(data), field.properties());
  std::vector<Observations<PointOf<S>>> scores;
  scores.reserve(data.size());
  for (const auto& own : data) scores.push_back(detail::snapped_to(sites, own.scores).merged());
  if (std::all_of(scores.begin(), scores.end(), [](const auto& own) { return own.size() == 0; }))
    return discretize(field, sites, discretizer, executor);
  detail::JointMarginal marginal = detail::joint_marginal(field, sites);
  return Sampler{detail::conditioned_joint_map(field.model(), sites, discretizer, scores, executor),
                 std::move(marginal)};
}

/// The same given observations of each property, which may be none: `{vs_data, {}}`. Data of one inform all.
/// It costs what the discretizer's own conditioning does, if there is one matrix and each property is known
/// only where those with more data are known exactly. Otherwise it takes O(n d) memory for d data.
template <class... K, class... M, Sites S, class D, Executor E = Serial>
auto discretize(const JointField<Coregionalization<K...>, M...>& field, const S& sites, const D& discretizer,
                const std::vector<Observations<PointOf<S>>>& observations, const E& executor = E{}) {
  detail::require_size("the list of each property's observations", std::ssize(observations),
                       field.properties());
  std::vector<GaussianData<PointOf<S>>> data(observations.size());
  field.for_each_marginal([&]<class Own>(Index property, [[maybe_unused]] const Own& marginal) {
    if constexpr (detail::InvertibleOn<Own, PointOf<S>>) {
      data[property] = to_gaussian(observations[property], marginal);
    } else {
      detail::require(observations[property].size() == 0, "property ", property,
                      " has data, so its marginal needs the inverse, to_normal; or pass GaussianData");
    }
  });
  return discretize(field, sites, discretizer, data, executor);
}

}  // namespace seisfield
