// Correlation lengths that differ by direction: vertical against horizontal, and in plan.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <set>
#include <vector>

#include <seisfield/core/detail/max_min_order.hpp>
#include <seisfield/core/nearest.hpp>
#include <seisfield/core/observations.hpp>
#include <seisfield/estimation/detail/anisotropy_search.hpp>
#include <seisfield/estimation/detail/gaussian_likelihood.hpp>
#include <seisfield/kernels/tabulated.hpp>

namespace seisfield {
namespace detail {

/// For a shape, what turns distances into correlations under a length of 1.
using UnitCorrelations = std::function<std::function<void(VectorRef<>)>(double)>;

template <FittableKernel K>
UnitCorrelations unit_correlations() {
  return [](double shape) -> std::function<void(VectorRef<>)> {
    const K kernel = unit_kernel_of_fit<K>(1, shape);
    if constexpr (has_shape_parameter<K>) {  // such kernels are costly
      return [table = Tabulated{kernel, {.shortest = 1e-4, .longest = 1e3, .tolerance = 1e-8}}](
                 VectorRef<> values) { table.covariances(values); };
    } else {
      return [kernel](VectorRef<> values) { to_covariances(kernel, values); };
    }
  };
}

template <int Dim>
Point<3> as_plan_and_depth(const Point<Dim>& point, bool vertical) {
  require(vertical || Dim < 3, "in 3D the last axis is depth");
  Point<3> result{0, 0, 0};
  for (int axis = 0; axis < Dim; ++axis) result[vertical && axis == Dim - 1 ? 2 : axis] = point[axis];
  return result;
}

/// Up to `count` of the points, each as far as can be from those before it.
template <class = void>
std::vector<Index> evenly_spread(const Points<3>& points, const Anisotropy<3>& axes, Index count) {
  Points<3> scaled;
  scaled.reserve(points.size());
  for (const Point<3>& point : points) scaled.push_back(axes.search_position(point - points[0]));
  const NeighbourTree<3> tree{scaled};
  std::vector<Index> order = MaxMinOrder{tree, 0, tree.size()}.numbers();
  order.resize(std::min(std::ssize(order), count));
  return order;
}

/// Vecchia's likelihood, whose data and neighbours stay the same while the lengths are searched.
template <class Real = double>
class AnisotropicLikelihood {
  using Search = AnisotropySearch<>;

 public:
  /// The data are at distinct places.
  AnisotropicLikelihood(Observations<Point<3>> data, UnitCorrelations family, bool has_shape,
                        const AnisotropyOptions& given, ExecutorRef executor)
      : data_{std::move(data)},
        family_{std::move(family)},
        has_shape_{has_shape},
        given_{given},
        executor_{executor} {
    constexpr Index fewest_data = 10;  // twice the unknowns
    require(std::min(data_.size(), given.most_data) >= fewest_data, "fitting lengths needs data at ",
            fewest_data, " places or more");
  }

  FittedAnisotropy fit() {
    const Eigen::VectorXd& values = data_.values();
    const double spread = (values.array() - given_.mean.value_or(values.mean())).square().mean();
    require(spread > 0, "the values do not vary, so no length can be fitted");
    is_profiled_ = !given_.variance && data_.errors().isZero(0);
    const Search::Span plan = span_of({1, 1, 0}), depth = span_of({0, 0, 1});
    Search search{{[this](const Eigen::VectorXd& x) { return evaluate(x).misfit; }, plan, depth, has_shape_,
                   is_profiled_ ? std::nullopt : std::optional{spread}},
                  given_};
    const auto or_one = [](double length) { return length > 0 ? length : 1; };
    choose_data(or_one(plan.extent), or_one(depth.extent));
    search.descend();
    // Again among the neighbours of the fitted lengths. The next sounding stays in sight, however short the
    // horizontal one is, or nothing could speak for a longer one.
    choose_data(std::max(std::exp(search.best()[Search::major]), 2 * plan.spacing),
                std::exp(search.best()[Search::vertical]));
    search.descend();
    if (span_of({1, 0, 0}).extent > 0 && span_of({0, 1, 0}).extent > 0) {
      search.try_direction();
    } else {
      require(given_.direction != true, "a direction in plan needs data that spread in both x and y");
    }
    FittedAnisotropy result = search.result(true);
    const Trial best = evaluate(search.best());
    result.mean = best.mean;
    result.variance = best.variance;
    result.data_used = sample_.columns.rows();
    return result;
  }

 private:
  struct Trial {
    double misfit = NAN, mean = 0, variance = 0;
  };

  [[nodiscard]] Search::Span span_of(const Point<3>& axes) const {
    Points<3> flat;
    Point<3> low = Point<3>::Constant(HUGE_VAL), high = -low;
    for (const Point<3>& point : data_.sites()) {
      low = low.cwiseMin(flat.emplace_back(point.cwiseProduct(axes)));
      high = high.cwiseMax(flat.back());
    }
    return low == high ? Search::Span{} : Search::Span{mean_spacing(flat), (high - low).norm()};
  }

  void choose_data(double horizontal, double vertical) {
    constexpr Index neighbours = 20;
    const Anisotropy<3> axes{{.stretch = {horizontal, horizontal, vertical}}};
    const std::vector<Index> order = evenly_spread(data_.sites(), axes, given_.most_data);
    const Index size = std::ssize(order), head = std::min(size, 2 * neighbours);
    sample_ = {{},
               Eigen::MatrixX<Real>::Ones(size, 2),
               Eigen::VectorX<Real>(size),
               head,
               Eigen::MatrixX<Index>(neighbours, size - head)};
    Points<3> scaled;
    for (Index row = 0; row < size; ++row) {
      scaled.push_back(
          axes.search_position(sample_.points.emplace_back(data_.sites()[order[row]] - data_.sites()[0])));
      sample_.columns(row, 1) = data_.values()[order[row]] - offset();
      sample_.error_variances[row] = std::pow(data_.errors()[order[row]], 2);
    }
    const NeighbourTree<3> tree{scaled};
    std::vector<Index> found;
    for (Index row = head; row < size; ++row) {
      tree.nearest(scaled[row], neighbours, found, row);
      std::copy(found.begin(), found.end(), sample_.neighbours.col(row - head).data());
    }
  }

  [[nodiscard]] double offset() const { return given_.mean.value_or(data_.values()[0]); }

  /// Restricted, where the mean is fitted.
  [[nodiscard]] Trial evaluate(const Eigen::VectorXd& x) const {
    OrderedSample sample = sample_;
    const Anisotropy<3> axes = Search::axes_of(x);
    for (Point<3>& point : sample.points) point = axes.search_position(point);
    const GaussianLikelihood<> likelihood{std::move(sample)};
    const double variance = std::exp(x[Search::variance]);
    const GaussianLikelihood<>::Model model{family_(std::exp(x[Search::shape])),
                                            variance * (1 - x[Search::share]), variance * x[Search::share]};
    double log_determinant = 0;
    Eigen::MatrixX<Real> products = Eigen::MatrixX<Real>::Zero(2, 2);
    for (const LikelihoodSums& part :
         run_and_collect(executor_, likelihood.parts(), [&](Index i) { return likelihood.sums(i, model); })) {
      log_determinant += part.log_determinant;
      products += part.products;
    }
    const double shift = given_.mean ? 0 : products(0, 1) / products(0, 0),
                 squares = products(1, 1) - shift * products(0, 1);
    const auto size = static_cast<double>(sample_.columns.rows());
    if (!given_.mean) log_determinant += std::log(products(0, 0) / size);
    const double freedom = given_.mean ? size : size - 1, scale = is_profiled_ ? squares / freedom : 1;
    return {(freedom * std::log(2 * std::numbers::pi * scale) + log_determinant + squares / scale) / 2,
            offset() + shift, variance * scale};
  }

  Observations<Point<3>> data_;
  UnitCorrelations family_;
  bool has_shape_, is_profiled_ = false;
  AnisotropyOptions given_;
  ExecutorRef executor_;
  OrderedSample sample_;
};

}  // namespace detail

/// The lengths under which Gaussian observations are most likely, with intervals from the profile likelihood:
/// `fit_anisotropy<Exponential<>>(Observations{points, values})`. If `major->low` is 0, the soundings are too
/// far apart to tell the horizontal length. It takes some seconds.
template <FittableKernel K, int Dim, Executor E = Serial>
AnisotropyFit<K, Dim> fit_anisotropy(const Observations<Point<Dim>>& observations,
                                     const AnisotropyOptions& options = {}, const E& executor = E{}) {
  Points<3> points;
  for (const Point<Dim>& point : observations.sites())
    points.push_back(detail::as_plan_and_depth(point, options.vertical));
  detail::AnisotropicLikelihood<> likelihood{
      Observations{points, observations.values(), observations.errors()}.merged(),
      detail::unit_correlations<K>(), detail::has_shape_parameter<K>, options, executor};
  return {likelihood.fit(), options.vertical};
}

/// The same by weighted least squares on variograms along several directions, which share a nugget and a
/// sill. A direction in plan is fitted if there are three horizontal ones. Lags share their data, so this
/// gives no intervals, and no mean.
template <FittableKernel K, int Dim>
AnisotropyFit<K, Dim> fit_anisotropy(const std::vector<DirectionalVariogram>& variograms,
                                     AnisotropyOptions options = {}) {
  using Search = detail::AnisotropySearch<>;
  constexpr double degree = std::numbers::pi / 180, rounding = 1e-9;
  Points<3> lags;
  std::vector<double> pairs, semivariances;
  std::array<Search::Span, 2> spans{{{HUGE_VAL, 0}, {HUGE_VAL, 0}}};
  std::set<long> azimuths;
  for (const auto& [direction, variogram] : variograms) {
    const double turn = direction.azimuth * degree, rise = direction.elevation * degree;
    const Point<3> unit{std::sin(turn) * std::cos(rise), std::cos(turn) * std::cos(rise), std::sin(rise)};
    const Point<3> along = detail::as_plan_and_depth(Point<Dim>{unit.head<Dim>()}, options.vertical);
    const std::array shares{along.head<2>().norm(), std::abs(along[2])};
    if (shares[0] > rounding)
      azimuths.insert(std::lround(std::atan2(along[0], along[1]) / degree + 360) % 180);
    for (Index i = 0; i < variogram.size(); ++i) {
      lags.emplace_back(detail::require_positive("a lag", variogram.lags[i]) * along);
      pairs.push_back(variogram.pairs[i]);
      semivariances.push_back(variogram.semivariances[i]);
      for (int k = 0; k < 2; ++k) {
        const double length = shares[k] * variogram.lags[i];
        if (shares[k] > rounding)
          spans[k] = {std::min(spans[k].spacing, length), std::max(spans[k].extent, length)};
      }
    }
  }
  detail::require(lags.size() >= Search::parameters, "fitting lengths needs ", Index{Search::parameters},
                  " lags or more");
  detail::require(azimuths.size() >= 3 || options.direction != true,
                  "a direction in plan needs variograms along three azimuths");
  options.direction = options.direction.value_or(azimuths.size() >= 3);
  const auto misfit = [&](const Eigen::VectorXd& x) {
    const K kernel = detail::unit_kernel_of_fit<K>(1, std::exp(x[Search::shape]));
    const Anisotropy<3> axes = Search::axes_of(x);
    double sum = 0;
    for (std::size_t i = 0; i < lags.size(); ++i) {
      const double model =
          std::exp(x[Search::variance]) *
          std::lerp(semivariance(kernel, axes.search_position(lags[i]).norm()), 1.0, x[Search::share]);
      sum += pairs[i] * std::pow(semivariances[i] / model - 1, 2);  // Cressie's weights
    }
    return sum / 4;  // as if the pairs were independent, which sets the tolerance
  };
  Search search{{misfit, spans[0], spans[1], detail::has_shape_parameter<K>,
                 *std::max_element(semivariances.begin(), semivariances.end())},
                options};
  search.descend();
  search.try_direction();
  FittedAnisotropy fit = search.result(false);
  fit.log_likelihood = fit.mean = NAN;
  return {fit, options.vertical};
}

}  // namespace seisfield
