// Observations made ready for the likelihood of any number of kernels.
#pragma once

#include <algorithm>
#include <functional>
#include <utility>
#include <vector>

#include <seisfield/core/detail/max_min_order.hpp>
#include <seisfield/core/detail/trend.hpp>
#include <seisfield/core/executor.hpp>
#include <seisfield/estimation/detail/likelihood_search.hpp>
#include <seisfield/estimation/detail/pair_tiles.hpp>
#include <seisfield/estimation/likelihood_fit.hpp>
#include <seisfield/kernels/tabulated.hpp>

namespace seisfield::detail {

template <class = void>
class LikelihoodFitter {
 public:
  /// A datum that repeats the value of another within `closeness` times the sites' extent is left out.
  template <class P>
  LikelihoodFitter(const Observations<P>& observations, const LikelihoodOptions& options,
                   double closeness = 0)
      : LikelihoodFitter{observations, observations.merged(), options, closeness} {}

  [[nodiscard]] Index places() const { return likelihood_.sample().columns.rows(); }
  [[nodiscard]] Index copies() const { return trend_.at_data().rows() - places(); }

  /// m
  [[nodiscard]] double extent() const { return extent_; }

  /// The median distance to the nearest site, m.
  [[nodiscard]] double spacing() const { return spacing_; }

  /// How many more places there are than this fit has unknowns.
  [[nodiscard]] Index spare_places(const FitParameters& given, bool has_shape) const {
    return places() - trend_.at_data().cols() - free_parameters(given, has_shape);
  }

  template <FittableKernel K, Executor E>
  [[nodiscard]] LikelihoodFit<K> fit(const FitParameters& given, const E& executor) const {
    const auto family = [&](double length, double shape) {
      const K kernel = unit_kernel_of_fit<K>(length, shape);
      ErasedCorrelation erased{[=](VectorRef<> values) { to_covariances(kernel, values); },
                               [=](double distance) { return semivariance(kernel, distance); }};
      if constexpr (has_shape_parameter<K>) {  // such kernels are costly
        if (likelihood_.distance_count() > worth_a_table) {
          const Tabulated table{
              kernel, {.shortest = std::max(spacing_ / rare_closeness, tiny_length), .longest = 2 * extent_}};
          erased.correlations = [=](VectorRef<> values) { table.covariances(values); };
        }
      }
      return erased;
    };
    const LikelihoodSearch<>::Trial best = maximize(
        {family, executor, given, has_shape_parameter<K>, restricted_, shortest_, spacing_, extent_});
    const Eigen::VectorXd coefficients = trend_.original(best.coefficients);
    return {{best},
            coefficients[0],
            coefficients.tail(coefficients.size() - 1),
            best.log_likelihood,
            likelihood_.exact()};
  }

 private:
  static constexpr Index worth_a_table = 4'000;  // distances; making one takes about as many evaluations
  static constexpr double rare_closeness = 200;  // pairs this far under the spacing are left to the kernel
  static constexpr double tiny_length = 1e-30;   // m; bounds the octaves of a table
  static constexpr Index most_neighbours = 500;  // beyond that the exact likelihood is cheaper
  static constexpr Index possible_copies = 8;    // neighbours among which a datum's original is sought

  template <class P>
  LikelihoodFitter(const Observations<P>& observations, const Observations<P>& merged,
                   const LikelihoodOptions& options, double closeness)
      : trend_{observations, merged, options.mean, options.drift},
        restricted_{options.restricted},
        copy_share_{closeness},
        likelihood_{ordered(PointCloud::of(merged.sites()), merged.values(), merged.errors(), options)} {}

  /// Also measures the sites.
  OrderedSample ordered(const PointCloud& cloud, const Eigen::VectorXd& values, const Eigen::VectorXd& errors,
                        const LikelihoodOptions& options) {
    const NeighbourTree<3> everyone{cloud.points};
    std::vector<Index> order = MaxMinOrder{everyone, 0, everyone.size()}.numbers();
    const std::vector<bool> is_copy =
        find_copies(everyone, cloud.points, values, copy_share_ * cloud.extent());
    std::erase_if(order, [&](Index datum) { return is_copy[datum]; });
    const Index size = std::ssize(order), terms = trend_.at_data().cols();
    const Index neighbours = require_within("neighbours", options.neighbours, 1, most_neighbours);
    const bool exact = size <= require_non_negative("exact_up_to", options.exact_up_to);
    const Index head = exact ? size : std::min(neighbours, size);
    OrderedSample sample{{},
                         Eigen::MatrixXd(size, terms + 1),
                         Eigen::VectorXd(size),
                         head,
                         Eigen::MatrixX<Index>(neighbours, size - head)};
    for (const Index datum : order) {
      const Index row = std::ssize(sample.points);
      sample.points.push_back(cloud.points[datum]);
      for (Index k = 0; k < terms; ++k) sample.columns(row, k) = trend_.at_data()(datum, k);
      sample.columns(row, terms) = values[datum] - trend_.offset();
      sample.error_variances[row] = errors[datum] * errors[datum];
    }

    const NeighbourTree<3> tree{sample.points};
    std::vector<Index> found;
    std::vector<double> gaps;
    for (Index i = 0; i < size; ++i) {
      tree.nearest(sample.points[i], 2, found);
      gaps.push_back((sample.points[found.back()] - sample.points[i]).norm());
      if (i < head) continue;
      tree.nearest(sample.points[i], neighbours, found, i);
      std::copy(found.begin(), found.end(), sample.neighbours.col(i - head).data());
    }
    std::nth_element(gaps.begin(), gaps.begin() + size / 2, gaps.end());
    spacing_ = size > 1 ? require_positive("the median distance to the nearest site", gaps[size / 2]) : 1;
    shortest_ = *std::min_element(gaps.begin(), gaps.end());
    extent_ = std::max(cloud.extent(), spacing_);
    return sample;
  }

  static std::vector<bool> find_copies(const NeighbourTree<3>& tree, const Points<3>& points,
                                       const Eigen::VectorXd& values, double radius) {
    std::vector<bool> is_copy(points.size());
    std::vector<Index> found;
    for (Index i = 0; i < tree.size() && radius > 0; ++i) {
      tree.nearest(points[i], possible_copies, found, i);
      is_copy[i] = std::any_of(found.begin(), found.end(), [&](Index j) {
        return values[j] == values[i] && (points[j] - points[i]).norm() < radius;
      });
    }
    return is_copy;
  }

  [[nodiscard]] LikelihoodSearch<>::Trial maximize(LikelihoodSearch<>::Problem problem) const {
    require_valid_parameters(problem.given, problem.has_shape);
    const Index spare = spare_places(problem.given, problem.has_shape);
    require(spare >= 0, "this fit has ", places() - spare,
            " unknowns and needs data at as many places, but has ", places(),
            "; give the kernel's parameters");
    return LikelihoodSearch<>{likelihood_, std::move(problem)}.maximize();
  }

  TrendBasis trend_;
  bool restricted_;
  double copy_share_;
  double shortest_ = 0, spacing_ = 0, extent_ = 0;
  GaussianLikelihood<> likelihood_;
};

}  // namespace seisfield::detail
