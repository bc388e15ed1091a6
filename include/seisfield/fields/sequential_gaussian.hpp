#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <memory>
#include <span>
#include <utility>

#include <seisfield/core/executor.hpp>
#include <seisfield/fields/detail/sounding_mean.hpp>

namespace seisfield {

namespace detail {

/// Under a very smooth kernel, large weights can feed on one another's errors. Two trial draws find that out.
template <class Map>
void require_stable(const Map& map, double largest_variance) {
  using Matrix = Eigen::MatrixX<typename Map::Scalar>;
  constexpr Index trials = 2;  // and one more column, of zeros, which gives the mean
  Matrix normals = Matrix::Zero(map.normal_count(), trials + 1);
  RandomStream{Seed{0}, 0}.fill_normal(
      std::span{normals.data(), static_cast<std::size_t>(trials * normals.rows())});
  Matrix values(map.size(), trials + 1);
  map.apply(normals, values);

  constexpr double never_reached = 7.5;                  // deviations; a sound draw passes it once in 10^13
  constexpr double least_variance = 1e10 * pivot_floor;  // a field of variance 0 still varies by that floor
  const double largest_deviation = std::sqrt(largest_variance + least_variance);
  const double rounding = 8 * Eigen::NumTraits<typename Map::Scalar>::epsilon();  // of a sum over neighbours
  for (Index site = 0; site < map.size(); ++site) {
    const double mean = values(site, trials);
    const double limit = never_reached * largest_deviation + rounding * std::abs(mean);
    for (Index trial = 0; trial < trials; ++trial) {
      if (std::abs(values(site, trial) - mean) <= limit) continue;
      throw NumericalError{
          "sequential simulation diverges under this kernel; use more neighbours, a small nugget, or "
          "Cholesky"};
    }
  }
}

}  // namespace detail

/// The order in which sequential simulation visits the sites.
enum class SimulationPath {
  max_min,  ///< Coarse to fine. The weights are solved once, and serve every realization.
  random,   ///< A fresh one for each realization, as in Liu (2018). Each then costs a whole set-up.
};

/// The GaussianMap that SequentialGaussian makes. Normal k drives step k of the path, so the first ones set
/// the coarse pattern. With random paths, `apply` and `covariance_error` use one fixed path of that kind.
template <std::floating_point Real>
class SequentialMap {
 public:
  using Scalar = Real;

  /// Made by SequentialGaussian.
  SequentialMap(detail::SequentialNodes nodes, Index neighbours, SimulationPath path, ExecutorRef executor)
      : nodes_{std::make_shared<const detail::SequentialNodes>(std::move(nodes))},
        neighbours_{neighbours},
        fresh_paths_{path == SimulationPath::random} {
    const RandomStream fixed{Seed{0}, 0};
    path_ = std::make_shared<const detail::SequentialWeights<>>(*nodes_, neighbours,
                                                                fresh_paths_ ? &fixed : nullptr, executor);
    if (has_large_weights()) detail::require_stable(*this, largest_variance());
    if (data_count() == 0) return;
    if (auto mean = detail::sounding_mean<>(*nodes_, *path_, std::sqrt(largest_variance()), executor))
      mean_ = std::make_shared<const Eigen::VectorXd>(std::move(*mean));
  }

  [[nodiscard]] Index size() const { return std::ssize(nodes_->node_of_site); }
  [[nodiscard]] Index normal_count() const { return nodes_->size() - data_count(); }
  [[nodiscard]] Index batch_size() const { return fresh_paths_ ? 1 : lanes; }

  /// The share of each variance that was added to it, against rounding: 1e-12, unless the kernel needed more.
  [[nodiscard]] double jitter() const { return path_->jitter; }

  /// The largest error in a covariance between sites or data, before conditioning, that a short search finds.
  /// It is a real error of one pair, and another's may be larger. Computed on each call, at the cost of some
  /// 200 realizations.
  [[nodiscard]] double covariance_error() const { return detail::search_covariance_error(*nodes_, *path_); }

  void apply(ConstMatrixRef<Scalar> normals, MatrixRef<Scalar> values) const {
    simulate(*path_, values, [&](Index column, Index first, std::span<Scalar> part) {
      std::copy_n(normals.data() + column * normals.outerStride() + first, part.size(), part.data());
    });
  }

  void draw(Seed seed, Index first, MatrixRef<Scalar> values) const {
    const auto normals_from = [seed](Index number) {
      return [=](Index column, Index position, std::span<Scalar> part) {
        RandomStream{seed, number + column}.fill_normal(part, position);
      };
    };
    if (!fresh_paths_) return simulate(*path_, values, normals_from(first));

    for (Index j = 0; j < values.cols(); ++j) {
      const RandomStream shuffle{seed, first + j};
      simulate({*nodes_, neighbours_, &shuffle, Serial{}}, values.middleCols(j, 1), normals_from(first + j));
    }
  }

 private:
  static constexpr Index lanes = detail::sweep_lanes;
  static constexpr Index chunk = 256;  // steps or sites that are transposed within the cache

  /// Fills `part` with the normals of a column, from a position on.
  using NormalSource = std::function<void(Index column, Index position, std::span<Scalar> part)>;

  [[nodiscard]] Index data_count() const { return nodes_->data.size(); }

  /// Only a step that extrapolates can magnify an error.
  [[nodiscard]] bool has_large_weights() const {
    constexpr double extrapolating = 1.5;  // weights that interpolate have squares that add up to 1 or less
    for (Index step = data_count(); step < path_->size(); ++step) {
      if (!(path_->weights.col(step).head(path_->count(step)).squaredNorm() < extrapolating)) return true;
    }
    return false;
  }

  [[nodiscard]] double largest_variance() const {
    Eigen::VectorXd variances(nodes_->to_covariances ? 1 : nodes_->size());
    nodes_->pair_covariances(path_->node_of_step.data(), path_->node_of_step.data(), variances);
    return variances.maxCoeff();
  }

  void simulate(const detail::SequentialWeights<>& path, MatrixRef<Scalar> values,
                const NormalSource& source) const {
    detail::SweepState state(lanes, path.size());
    detail::prefer_huge_pages(state);
    for (Index step = 0; step < data_count(); ++step) {
      const Index node = path.node_of_step[step];
      state.col(step) = nodes_->data[node] - (mean_ ? (*mean_)[node] : 0);
    }
    std::array<std::array<Scalar, chunk>, lanes> normals{};
    Eigen::Array<double, lanes, chunk> gathered;

    for (Index column = 0; column < values.cols(); column += lanes) {
      const Index used = std::min(lanes, values.cols() - column);
      for (Index first = 0; first < normal_count(); first += chunk) {
        const Index count = std::min(chunk, normal_count() - first);
        for (Index lane = 0; lane < used; ++lane)
          source(column + lane, first, std::span{normals[lane]}.first(count));
        double* const target = &state(0, data_count() + first);
        for (Index k = 0; k < count; ++k) {
#pragma GCC unroll 8
          for (Index lane = 0; lane < lanes; ++lane) target[k * lanes + lane] = normals[lane][k];
        }
      }
      detail::sweep_forward(path, data_count(), state);
      for (Index first = 0; first < size(); first += chunk) {
        const Index count = std::min(chunk, size() - first);
        // A short loop of independent loads, so that their cache misses overlap.
        for (Index k = 0; k < count; ++k)
          gathered.col(k) = state.col(path.step_of_node[nodes_->node_of_site[first + k]]);
        for (Index k = 0; k < count && mean_; ++k)
          gathered.col(k) += (*mean_)[nodes_->node_of_site[first + k]];
        for (Index lane = 0; lane < used; ++lane) {
          Scalar* const target = &values(first, column + lane);
          for (Index k = 0; k < count; ++k)
            target[k] = static_cast<Scalar>(gathered.data()[k * lanes + lane]);
        }
      }
    }
  }

  std::shared_ptr<const detail::SequentialNodes> nodes_;
  std::shared_ptr<const detail::SequentialWeights<>> path_;
  std::shared_ptr<const Eigen::VectorXd> mean_;  // of each node, where the neighbours would miss it
  Index neighbours_;
  bool fresh_paths_;
};

/// Sequential Gaussian simulation (Liu 2018, eq. 2.12), for any sites and up to millions of them: each is
/// drawn given nearby data and earlier sites. With m neighbours it takes O(n m^3) once, O(n m) a
/// realization, and 12 m bytes a site. With all neighbours it is exact. Coincident sites get the same value.
/// Data that lie densely along soundings give their kriged mean, at O(d^2) more.
struct SequentialGaussian {
  Index neighbours = 40;
  SimulationPath path = SimulationPath::max_min;

  template <Sites S, KernelOn<PointOf<S>> K, Executor E = Serial>
  [[nodiscard]] auto discretize(const K& kernel, const S& sites, const E& executor = E{}) const {
    return condition(kernel, sites, Observations<PointOf<S>>{}, executor);
  }

  /// The same given data of the Gaussian field.
  template <Sites S, KernelOn<PointOf<S>> K, Executor E = Serial>
  [[nodiscard]] SequentialMap<ScalarOf<K, PointOf<S>>> condition(const K& kernel, const S& sites,
                                                                 const Observations<PointOf<S>>& data,
                                                                 const E& executor = E{}) const {
    detail::require_positive("the number of neighbours", neighbours);
    const auto count =
        static_cast<double>(detail::require_positive("the number of sites", std::ssize(sites)));
    require_memory("sequential simulation",
                   detail::path_bytes(count, std::min(static_cast<double>(neighbours), count)),
                   "use fewer sites or neighbours");
    auto nodes = detail::sequential_nodes(kernel, to_points(sites), data.merged());
    return {std::move(nodes), neighbours, path, executor};
  }
};

}  // namespace seisfield
