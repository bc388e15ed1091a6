#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <seisfield/core/executor.hpp>
#include <seisfield/core/observations.hpp>
#include <seisfield/fields/detail/data_on_sites.hpp>
#include <seisfield/fields/detail/kriging_solver.hpp>
#include <seisfield/fields/detail/search_positions.hpp>
#include <seisfield/kernels/covariance_matrix.hpp>

namespace seisfield {

struct KrigingOptions {
  std::optional<double> mean{};       ///< If given, simple kriging; if absent, ordinary.
  std::optional<Index> neighbours{};  ///< If given, each target uses only so many data, the nearest.

  /// External drift: a row for each observation, and a column for each variable in which the mean is linear.
  /// A constant is implied.
  Eigen::MatrixXd drift{};
};

/// Simple, ordinary or external-drift kriging: `Kriging{kernel, observations}.at(targets)`. The kernel is
/// the covariance of the values themselves. With all n data it costs O(n^3) once and O(n^2) a target; with m
/// neighbours, O(m^3) a target. Cheap to copy, and threads may share it.
template <class P>
class Kriging {
 public:
  template <KernelOn<P> K>
  Kriging(const K& kernel, const Observations<P>& observations, const KrigingOptions& options = {})
      : observations_{std::make_shared<const Observations<P>>(observations)} {
    detail::require_valid_on<P>(kernel);
    const Observations<P> data = observations.merged();
    detail::TrendBasis trend{observations, data, options.mean, options.drift};
    const auto model = std::make_shared<const Model<K>>(detail::among(kernel, data.sites()), data.sites());
    view_ = [model](Index count, const PointAt& point) { return Model<K>::view(model, count, point); };
    solver_ = std::make_shared<const detail::KrigingSolver<>>(
        view_(data.size(), [model](Index i) { return model->points[i]; }), data.values(), data.errors(),
        std::move(trend), options.neighbours);
    on_sites_ = std::make_shared<const detail::DataOnSites<P>>(data.sites());
    remake_ = [model, given = std::make_shared<const KrigingOptions>(options)](const Observations<P>& moved) {
      return Kriging{model->kernel, moved, *given};
    };
  }

  /// A target on an exact datum gets that datum, with variance 0. As in simulation, "on" is within a
  /// millionth of the targets' spacing.
  template <Sites S, Executor E = Serial>
    requires std::same_as<PointOf<S>, P>
  [[nodiscard]] KrigingEstimate at(const S& targets, const E& executor = E{}) const {
    return at(targets, Eigen::MatrixXd{}, executor);
  }

  /// With an external drift, which has a row for each target.
  template <Sites S, Executor E = Serial>
    requires std::same_as<PointOf<S>, P>
  [[nodiscard]] KrigingEstimate at(const S& targets, const Eigen::MatrixXd& drift,
                                   const E& executor = E{}) const {
    require_memory("kriging", 2 * sizeof(double) * static_cast<double>(targets.size()),
                   "take fewer targets at a time");
    const auto on_targets = on_sites_->among(targets);
    // Each target moves onto its datum, which leaves the system as it is.
    std::map<Place, P> moves;
    for (const auto& [datum, target] : on_targets) moves.emplace(place_of(target), on_sites_->datum(datum));
    if (moves.size() < on_targets.size()) {  // two data on one target are one datum, which is another system
      return remake_(detail::snapped_to(targets, *observations_)).at(targets, drift, executor);
    }
    std::erase_if(moves, [](const auto& move) { return move.first == place_of(move.second); });

    const auto point = [&](Index i) -> P {
      P target = detail::as_point(targets[i]);
      detail::require(cartesian(target).allFinite(), "target ", i, " has a coordinate that is not finite");
      const auto move = moves.find(place_of(target));
      return move == moves.end() ? target : move->second;
    };
    return solver_->estimate(view_(std::ssize(targets), point), drift, executor);
  }

  /// The targets may be a matrix with one in each row.
  template <detail::CoordinateMatrix Coordinates, class... Rest>
  [[nodiscard]] KrigingEstimate at(const Coordinates& targets, const Rest&... rest) const {
    return at(to_points(targets), rest...);
  }

  /// Says why these targets do not fit.
  template <Sites S, class... Rest>
    requires(!std::same_as<PointOf<S>, P>)
  [[nodiscard]] KrigingEstimate at(const S& /*targets*/, const Rest&... /*rest*/) const {
    static_assert(std::same_as<PointOf<S>, P>,
                  "the targets are of another dimension or kind of point than the observations");
    return {};
  }

  /// Each place estimated from the others. With all data it is in closed form, O(n^3) in all.
  template <Executor E = Serial>
  [[nodiscard]] CrossValidation leave_one_out(const E& executor = E{}) const {
    return solver_->leave_one_out(executor);
  }

 private:
  using PointAt = std::function<P(Index)>;

  /// A point's coordinates, in a form that can be ordered.
  using Place = std::array<double, dimension_of<P>>;

  static Place place_of(const P& point) {
    Place place{};
    std::copy_n(cartesian(point).data(), place.size(), place.begin());
    return place;
  }

  template <class K>
  struct Model {
    using Position = decltype(detail::search_position(std::declval<K>(), std::declval<P>()));

    Model(K covariance, const std::vector<P>& sites)
        : kernel{std::move(covariance)}, points{sites}, tree{detail::search_positions(kernel, points)} {}

    static detail::KrigingSites view(const std::shared_ptr<const Model>& model, Index count,
                                     const PointAt& point) {
      return {count,
              [=](Index site, std::span<const Index> data, VectorRef<> values) {
                const P target = point(site);
                detail::pair_covariances(
                    model->kernel, [&](Index i) -> const P& { return model->points[data[i]]; },
                    [&](Index /*i*/) -> const P& { return target; }, values);
              },
              [=](Index site) {
                const P target = point(site);
                Eigen::Matrix<double, 1, 1> value;
                detail::covariances_to(model->kernel, &target, target, value);
                return value[0];
              },
              [=](Index site, Index wanted, std::vector<Index>& data) {
                model->tree.nearest(detail::search_position(model->kernel, point(site)), wanted, data);
              }};
    }

    K kernel;
    std::vector<P> points;
    detail::NeighbourTree<Position::RowsAtCompileTime> tree;
  };

  std::function<detail::KrigingSites(Index, const PointAt&)> view_;
  std::shared_ptr<const detail::KrigingSolver<>> solver_;
  std::shared_ptr<const detail::DataOnSites<P>> on_sites_;
  std::shared_ptr<const Observations<P>> observations_;    // as given
  std::function<Kriging(const Observations<P>&)> remake_;  // the same kernel and options on other data
};

}  // namespace seisfield
