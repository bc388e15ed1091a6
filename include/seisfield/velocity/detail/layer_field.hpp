// The field of a layer or a horizon, with its kernel, marginal and discretizer forgotten.
#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include <seisfield/core/grid.hpp>
#include <seisfield/fields/joint_field.hpp>

namespace seisfield::detail {

struct FieldDraw {
  std::function<Eigen::VectorXd(Seed, Index)> realization{};
  double error = 0;  ///< In a covariance of its Gaussian field, if its discretizer reports one.

  template <class Made>
  static FieldDraw of(Made made) {
    FieldDraw draw{.error = reported_error(made.map())};
    draw.realization = [sampler = std::make_shared<const Made>(std::move(made))](Seed seed, Index number) {
      return Eigen::VectorXd{sampler->realization(seed, number).template cast<double>()};
    };
    return draw;
  }
};

template <int Dim>
struct ErasedKernel {
  std::function<double(const Point<Dim>&, const Point<Dim>&)> between;

  [[nodiscard]] double covariance(const Point<Dim>& p, const Point<Dim>& q) const { return between(p, q); }
};

/// Values at the centres of a grid's cells. They bring the conditioning with them, so that a program without
/// boreholes does not compile it.
template <int Dim>
struct CellData {
  using Data = Observations<Point<Dim>>;

  std::vector<Data> of_property{};
  AnyMap (*condition)(const AnyMap&, const ErasedKernel<Dim>&, const Grid<Dim>&, const Data&) = nullptr;

  static CellData of(std::vector<Data> values) { return {std::move(values), &kriged}; }

  [[nodiscard]] bool empty() const {
    return std::all_of(of_property.begin(), of_property.end(),
                       [](const Data& data) { return data.size() == 0; });
  }

 private:
  static AnyMap kriged(const AnyMap& prior, const ErasedKernel<Dim>& kernel, const Grid<Dim>& grid,
                       const Data& scores) {
    std::vector<Index> rows;
    for (const Point<Dim>& point : scores.sites()) rows.push_back(grid.site(*grid.cell_at(point)));
    Points<Dim> centres;
    for (const Index row : rows) centres.push_back(grid[row]);
    return AnyMap::of(ConditionedMap{prior, kernel, to_points(grid), Data{centres, scores.values()}, rows});
  }
};

/// A FieldDraw that waits for its grid and data.
template <int Dim>
using PendingField = std::function<FieldDraw(const Grid<Dim>&, const CellData<Dim>&)>;

template <int Dim, class K, class M, class D>
PendingField<Dim> pending_field(const RandomField<K, M>& field, const D& discretizer) {
  using P = Point<Dim>;
  return [field, discretizer](const Grid<Dim>& grid, const CellData<Dim>& data) -> FieldDraw {
    if (data.empty()) return FieldDraw::of(discretize(field, grid, discretizer));
    if constexpr (!InvertibleOn<M, P>) {
      throw InvalidArgument{"a layer with readings needs its marginal's inverse, to_normal"};
    } else if constexpr (ConditionsItself<D, K, Grid<Dim>, Observations<P>, Serial>) {
      return FieldDraw::of(discretize(field, grid, discretizer, data.of_property[0]));
    } else {
      const auto scores = to_gaussian(data.of_property[0], field.marginal()).scores.merged();
      const auto prior = discretize(field, grid, discretizer);
      const ErasedKernel<Dim> kernel{
          [&](const P& p, const P& q) { return covariance(field.kernel(), p, q); }};
      return FieldDraw::of(
          Sampler{data.condition(AnyMap::of(prior.map()), kernel, grid, scores), prior.marginal()});
    }
  };
}

template <int Dim, class Model, class... M, class D>
PendingField<Dim> pending_field(const JointField<Model, M...>& field, const D& discretizer) {
  return [field, discretizer](const Grid<Dim>& grid, const CellData<Dim>& data) {
    return FieldDraw::of(data.empty() ? discretize(field, grid, discretizer)
                                      : discretize(field, grid, discretizer, data.of_property));
  };
}

}  // namespace seisfield::detail
