// Many Gaussian-process regressions on the same sites, each with its own mean, variance and inverse length
// theta. They share factorizations on a grid of theta; between the nodes, all is interpolated in ln theta.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <limits>
#include <numbers>
#include <utility>
#include <vector>

#include <seisfield/core/detail/linear_algebra.hpp>
#include <seisfield/core/detail/minimize.hpp>
#include <seisfield/core/executor.hpp>
#include <seisfield/motion/motion_estimate.hpp>

namespace seisfield::detail {

template <class Real = double>
class SharedRegression {
 public:
  using Function = std::function<double(double)>;
  static constexpr Index stencil = 7;
  using Stencil = Eigen::Matrix<Real, stencil, 1>;

  struct Fit {
    double theta = 0;
    double mean = 0;
    double deviation = 0;
    double likelihood = 0;
    Index first_node = 0;
    Stencil shares{};  ///< Of the nodes from the first on.
    bool at_bound = false;
  };

  /// What the sites' values count for at a target, at each node.
  struct Weights {
    Eigen::MatrixX<Real> values;     ///< Sites by nodes.
    Eigen::VectorX<Real> variances;  ///< As shares of the prior's.
  };

  /// `sites` has a column each, all distinct; `penalty(theta)` is per site.
  SharedRegression(Eigen::MatrixX<Real> sites, Function correlation, Function penalty, ExecutorRef executor)
      : sites_{std::move(sites)}, correlation_{std::move(correlation)}, penalty_{std::move(penalty)} {
    constexpr double hopeless = 20;  // a penalty for each site that no likelihood makes up for
    constexpr Index fewest_nodes =
        3 * stencil - 5;  // room for a stencil, though the longest lengths are singular
    Index count = most_nodes;
    while (count > fewest_nodes && penalty_(theta_of(static_cast<double>(count - 2))) > hopeless) --count;
    require_memory("the factorizations", 8.0 * static_cast<double>(count * size() * size()),
                   "use fewer stations");
    nodes_ = detail::run_and_collect(
        executor, count, [&](Index node) { return factorize(theta_of(static_cast<double>(node))); });
    const auto singular =
        std::find_if(nodes_.rbegin(), nodes_.rend(), [](const Node& node) { return node.ones.size() == 0; });
    skipped_ = nodes_.rend() - singular;
    nodes_.erase(nodes_.begin(), singular.base());
    if (nodes() < stencil)
      throw NumericalError{"the stations' correlation is singular; use a rougher kernel"};
  }

  [[nodiscard]] Index size() const { return sites_.cols(); }
  [[nodiscard]] Index nodes() const { return std::ssize(nodes_); }

  /// One fit for each column. It scans every third node, looks closer about each peak, and then refines.
  [[nodiscard]] std::vector<Fit> fit(Eigen::MatrixX<Real> values) const {
    const Index count = values.cols();
    const Eigen::VectorX<Real> centres = values.colwise().mean();
    for (Index j = 0; j < count; ++j) values.col(j).array() -= centres[j];
    Profiles known{Eigen::MatrixX<Real>::Constant(nodes(), count, unknown),
                   Eigen::MatrixX<Real>(nodes(), count), Eigen::MatrixX<Real>(nodes(), count)};
    const Index last = nodes() - 1;
    evaluate(values, known, [&](Index node, Index) { return node % 3 == 0 || node == last; });
    const Eigen::MatrixX<Real> coarse = known.likelihood;
    const auto is_peak = [&](Index node, Index j) {
      const Index below = std::max<Index>(node - 1, 0) / 3 * 3;
      return coarse(node, j) >= coarse(below, j) && coarse(node, j) >= coarse(std::min(node + 3, last), j);
    };
    evaluate(values, known, [&](Index node, Index j) {
      return is_peak(node / 3 * 3, j) || is_peak(std::min(node / 3 * 3 + 3, last), j);
    });
    std::vector<Index> best(count);
    std::vector<Fit> fits(count);
    for (Index j = 0; j < count; ++j) {
      known.likelihood.col(j).maxCoeff(&best[j]);
      fits[j].first_node = std::clamp<Index>(best[j] - stencil / 2, 0, nodes() - stencil);
    }
    evaluate(values, known, [&](Index node, Index j) {
      return node >= fits[j].first_node && node < fits[j].first_node + stencil;
    });
    for (Index j = 0; j < count; ++j) {
      refine(fits[j], known, j, best[j]);
      fits[j].mean += centres[j];
    }
    return fits;
  }

  [[nodiscard]] Weights weights_at(const Eigen::VectorX<Real>& target) const {
    Weights result{Eigen::MatrixX<Real>(size(), nodes()), Eigen::VectorX<Real>(nodes())};
    for (Index n = 0; n < nodes(); ++n) {
      const Node& node = nodes_[n];
      Eigen::VectorX<Real> side(size());
      for (Index i = 0; i < size(); ++i) side[i] = correlation(node.theta * (sites_.col(i) - target).norm());
      forward_substitute(node.factor, side);
      result.variances[n] = 1 - side.squaredNorm();
      side += (1 - side.dot(node.ones)) / node.ones.squaredNorm() * node.ones;
      result.values.col(n) = back_substituted(node.factor, side);
    }
    return result;
  }

  /// At a site from the others, by one row of the inverse. The mean is fitted again, and theta is not.
  [[nodiscard]] Weights weights_without(Index site) const {
    Weights result{Eigen::MatrixX<Real>(size(), nodes()), Eigen::VectorX<Real>(nodes())};
    for (Index n = 0; n < nodes(); ++n) {
      const Node& node = nodes_[n];
      Eigen::VectorX<Real> side = Eigen::VectorX<Real>::Unit(size(), site);
      forward_substitute(node.factor, side);
      result.variances[n] = 1 / side.squaredNorm();
      side -= side.dot(node.ones) / node.ones.squaredNorm() * node.ones;
      result.values.col(n) = back_substituted(node.factor, side / -side.squaredNorm());
      result.values(site, n) = 0;
    }
    return result;
  }

 private:
  static constexpr double unknown = std::numeric_limits<double>::lowest();
  static constexpr Index most_nodes = 34;  // theta from 0.006 to 120: from a flat field to white noise
  static constexpr double node_of_one = 17;
  static constexpr double node_step = 0.3;          // in ln theta, across which the stencil is good to 1e-3
  static constexpr double negligible = 1e-17;       // beside the 1 on the diagonal
  static constexpr double singular_pivot = 1e-5;    // a smaller one leaves the solves under six digits
  static constexpr double least_variance = 1e-300;  // so that equal values have a likelihood
  static constexpr double log_of_silence = -600;    // just above ln least_variance

  struct Node {
    double theta = 0;
    Eigen::MatrixX<Real> factor{};
    Eigen::VectorX<Real> ones{};  // whitened; empty if the matrix is singular
    double constant = 0;          // the terms of the log-likelihood that no value changes
  };

  // Nodes by columns.
  struct Profiles {
    Eigen::MatrixX<Real> likelihood;
    Eigen::MatrixX<Real> log_variance;
    Eigen::MatrixX<Real> mean;
  };

  static double theta_of(double node) { return std::exp(node_step * (node - node_of_one)); }

  // Eigen's solvers are made for many columns, and take far longer than this for one.
  static void forward_substitute(const Eigen::MatrixX<Real>& lower, Eigen::VectorX<Real>& side) {
    for (Index j = 0, rest = side.size() - 1; j < side.size(); ++j, --rest) {
      side[j] /= lower(j, j);
      side.tail(rest) -= side[j] * lower.col(j).tail(rest);
    }
  }

  static Eigen::VectorX<Real> back_substituted(const Eigen::MatrixX<Real>& lower, Eigen::VectorX<Real> side) {
    for (Index j = side.size() - 1, rest = 0; j >= 0; --j, ++rest)
      side[j] = (side[j] - lower.col(j).tail(rest).dot(side.tail(rest))) / lower(j, j);
    return side;
  }

  // Values too small to matter would slow the products to a crawl among the subnormal numbers.
  [[nodiscard]] double correlation(double distance) const {
    const double value = correlation_(distance);
    return std::abs(value) < negligible ? 0 : value;
  }

  [[nodiscard]] Node factorize(double theta) const {
    Node node{.theta = theta, .factor = Eigen::MatrixX<Real>::Identity(size(), size())};
    for (Index j = 0; j < size(); ++j) {
      for (Index i = j + 1; i < size(); ++i)
        node.factor(i, j) = correlation(theta * (sites_.col(i) - sites_.col(j)).norm());
    }
    if (!cholesky_in_place<>(node.factor) || node.factor.diagonal().minCoeff() < singular_pivot) return {};
    node.ones = Eigen::VectorX<Real>::Ones(size());
    forward_substitute(node.factor, node.ones);
    node.constant = -node.factor.diagonal().array().log().sum() -
                    static_cast<double>(size()) * (1 + std::log(2 * std::numbers::pi)) / 2;
    return node;
  }

  template <class Wanted>
  void evaluate(const Eigen::MatrixX<Real>& values, Profiles& known, const Wanted& wanted) const {
    const auto count = static_cast<double>(size());
    Eigen::MatrixX<Real> work(size(), values.cols());
    for (Index n = 0; n < nodes(); ++n) {
      const Node& node = nodes_[n];
      std::vector<Index> columns;
      for (Index j = 0; j < values.cols(); ++j) {
        if (known.likelihood(n, j) != unknown || !wanted(n, j)) continue;
        work.col(std::ssize(columns)) = values.col(j);
        columns.push_back(j);
      }
      if (columns.empty()) continue;
      solve_lower<>(node.factor, work.leftCols(std::ssize(columns)));
      const double penalty = penalty_(node.theta);
      const double total = node.ones.squaredNorm();
      for (Index at = 0; const Index j : columns) {
        const double mean = work.col(at).dot(node.ones) / total;
        known.mean(n, j) = mean;
        const double variance = (work.col(at++) - mean * node.ones).squaredNorm() / count;
        known.log_variance(n, j) = std::log(variance + least_variance);
        known.likelihood(n, j) = node.constant - count * (known.log_variance(n, j) / 2 + penalty);
      }
    }
  }

  // Lagrange's weights for the nodes 0 to 6 at x.
  static Stencil shares_at(double x) {
    constexpr std::array<double, stencil> scales{1 / 720.0, -1 / 120.0, 1 / 48.0, -1 / 36.0,
                                                 1 / 48.0,  -1 / 120.0, 1 / 720.0};
    Stencil shares;
    double before = 1;
    double after = 1;
    for (int i = 0; i < stencil; ++i) {
      shares[i] = scales[i] * before;
      before *= x - i;
    }
    for (int i = stencil - 1; i >= 0; --i) {
      shares[i] *= after;
      after *= x - i;
    }
    return shares;
  }

  void refine(Fit& fit, const Profiles& known, Index column, Index best) const {
    const auto count = static_cast<double>(size());
    const Stencil log_variance = known.log_variance.col(column).template segment<stencil>(fit.first_node);
    Stencil unpenalized = -count / 2 * log_variance;
    for (Index i = 0; i < stencil; ++i) unpenalized[i] += nodes_[fit.first_node + i].constant;
    const auto theta_at = [&](double x) {
      return theta_of(static_cast<double>(skipped_ + fit.first_node) + x);
    };
    const auto middle = static_cast<double>(best - fit.first_node);
    const ScalarMinimum found = minimize_scalar(
        [&](double x) { return count * penalty_(theta_at(x)) - shares_at(x).dot(unpenalized); },
        {.low = std::max(middle - 1, 0.0),
         .high = std::min(middle + 1, stencil - 1.0),
         .scan = 5,
         .bits = 18});
    fit.shares = shares_at(found.argument);
    fit.theta = theta_at(found.argument);
    fit.mean = fit.shares.dot(known.mean.col(column).template segment<stencil>(fit.first_node));
    fit.likelihood = -found.value;
    const bool varies = log_variance.maxCoeff() > log_of_silence;
    fit.deviation = varies ? std::exp(fit.shares.dot(log_variance) / 2) : 0;
    fit.at_bound = varies && (found.argument == 0 || found.argument == stencil - 1);
  }

  Eigen::MatrixX<Real> sites_;
  Function correlation_;
  Function penalty_;
  std::vector<Node> nodes_;
  Index skipped_ = 0;
};

}  // namespace seisfield::detail
