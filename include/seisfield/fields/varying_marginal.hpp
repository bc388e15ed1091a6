// Marginals that differ from place to place: a trend in depth, or a distribution for each region.
#pragma once

#include <concepts>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

#include <seisfield/fields/marginal.hpp>
#include <seisfield/kernels/metric.hpp>

namespace seisfield {

/// Gives the Marginal at a point of type P, by `at(point)`.
template <class M, class P>
concept VaryingMarginal = !Marginal<M> && requires(const M& marginal, const P& point) {
  { marginal.at(point) } -> Marginal;
};

namespace detail {

template <class Result, class Class, class P>
std::remove_cvref_t<P> point_given_to(Result (Class::*member)(P) const);

template <class F, class P>
concept FunctionOfOtherDimension = is_other_dimension<decltype(point_given_to(&F::operator())), P>;

}  // namespace detail

/// A VaryingMarginal from a function of the point:
/// `ByPosition{[](const Point<2>& p) { return LogNormal{{.mean = p.x() < 50 ? 200 : 320, .cov = 0.2}}; }}`
template <class F>
class ByPosition {
 public:
  explicit ByPosition(F marginal_at) : marginal_at_{std::move(marginal_at)} {}

  template <class P>
    requires(!detail::FunctionOfOtherDimension<F, P>)
  [[nodiscard]] std::invoke_result_t<const F&, const P&> at(const P& point) const {
    return marginal_at_(point);
  }

 private:
  F marginal_at_;
};

/// A VaryingMarginal from a function of the last coordinate, which is the depth in a profile or a layered
/// medium: `ByDepth{[](double z) { return LogNormal{{.mean = 150 + 6 * z, .cov = 0.2}}; }}`
template <std::invocable<double> F>
class ByDepth {
 public:
  explicit ByDepth(F marginal_at) : marginal_at_{std::move(marginal_at)} {}

  template <int Dim>
  [[nodiscard]] auto at(const Point<Dim>& point) const {
    return marginal_at_(point[Dim - 1]);
  }

 private:
  F marginal_at_;
};

/// A marginal for each site, in the sites' order, as for the regions of a mesh. It knows no other places, so
/// data must come as GaussianData. Cheap to copy.
template <Marginal M>
class BySite {
 public:
  explicit BySite(std::vector<M> marginals)
      : marginals_{std::make_shared<const std::vector<M>>(std::move(marginals))} {}

  [[nodiscard]] Index size() const { return std::ssize(*marginals_); }
  [[nodiscard]] const M& operator[](Index site) const& { return (*marginals_)[site]; }
  [[nodiscard]] M operator[](Index site) const&& { return (*marginals_)[site]; }

 private:
  std::shared_ptr<const std::vector<M>> marginals_;
};

namespace detail {

/// A VaryingMarginal at some sites. It keeps its source, from which a sampler can move to other sites.
template <class Varying, class M>
struct PlacedMarginal : BySite<M> {
  Varying varying;
};

template <class M>
void as_by_site(const BySite<M>&);

template <class M>
concept SiteMarginals = !Marginal<M> && requires(const M& marginals) { as_by_site(marginals); };

template <class M>
concept VariesSomewhere = VaryingMarginal<M, Point<1>> || VaryingMarginal<M, Point<2>> ||
                          VaryingMarginal<M, Point<3>> || VaryingMarginal<M, GeoPoint>;

/// Whatever a field may have as its marginal.
template <class M>
concept FieldMarginal = Marginal<M> || SiteMarginals<M> || VariesSomewhere<M>;

/// The Marginal at one point.
template <class M, class P>
  requires(Marginal<M> || VaryingMarginal<M, P>)
decltype(auto) marginal_at(const M& marginal, [[maybe_unused]] const P& point) {
  if constexpr (Marginal<M>) {
    return (marginal);
  } else {
    return marginal.at(point);
  }
}

template <class M, class P>
using MarginalAt = std::remove_cvref_t<decltype(marginal_at(std::declval<M>(), std::declval<P>()))>;

template <class M, class P>
concept InvertibleOn = InvertibleMarginal<MarginalAt<M, P>>;

/// What a Sampler at these sites holds: one Marginal, or one for each site.
template <class M, Sites S>
auto placed_marginal(const M& marginal, [[maybe_unused]] const S& sites) {
  if constexpr (Marginal<M>) {
    return marginal;
  } else if constexpr (SiteMarginals<M>) {
    require_size("the list of marginals", marginal.size(), std::ssize(sites));
    return marginal;
  } else {
    static_assert(VaryingMarginal<M, PointOf<S>>,
                  "the marginal's function is for another dimension or kind of point than these sites");
    using Local = MarginalAt<M, PointOf<S>>;
    std::vector<Local> marginals;
    marginals.reserve(sites.size());
    try {
      for (Index i = 0; i < std::ssize(sites); ++i) marginals.push_back(marginal.at(as_point(sites[i])));
    } catch (const InvalidArgument& error) {
      throw InvalidArgument{message("the marginal at site ", marginals.size(), ": ", error.what())};
    }
    return PlacedMarginal<M, Local>{BySite{std::move(marginals)}, marginal};
  }
}

template <class M>
const auto& marginal_of_site(const M& placed, [[maybe_unused]] Index site) {
  if constexpr (Marginal<M>) {
    return placed;
  } else {
    return placed[site];
  }
}

/// Turns one realization's scores into values, in place.
template <class M, class Scalar>
void to_values(const M& marginal, std::span<Scalar> values) {
  if constexpr (requires { marginal.properties_to_values(values); }) {
    marginal.properties_to_values(values);
  } else if constexpr (SiteMarginals<M>) {
    for (Index i = 0; i < std::ssize(values); ++i)
      values[i] = static_cast<Scalar>(marginal[i].from_normal(values[i]));
  } else if constexpr (HasOwnFromNormals<M, Scalar>) {
    marginal.from_normals(values);
  } else {
    for (Scalar& value : values) value = static_cast<Scalar>(marginal.from_normal(value));
  }
}

/// Whatever a Sampler may hold.
template <class M>
concept SamplerMarginal =
    Marginal<M> || SiteMarginals<M> ||
    requires(const M& marginal, std::span<double> values) { marginal.properties_to_values(values); };

}  // namespace detail
}  // namespace seisfield
