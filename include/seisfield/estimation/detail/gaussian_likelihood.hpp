// The likelihood of a Gaussian field, as a product of conditional densities (Vecchia's approximation).
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <utility>
#include <vector>

#include <seisfield/core/detail/lane_cholesky.hpp>
#include <seisfield/core/detail/linear_algebra.hpp>
#include <seisfield/core/memory.hpp>
#include <seisfield/core/points.hpp>

namespace seisfield::detail {

/// Data at distinct places. The first `head` are treated exactly; each later one is conditioned on earlier
/// ones.
struct OrderedSample {
  Points<3> points;
  Eigen::MatrixXd columns;  ///< Those of the trend, then the values.
  Eigen::VectorXd error_variances;
  Index head = 0;
  Eigen::MatrixX<Index> neighbours;  ///< One column for each datum after the head.
};

/// With C the covariance and X the sample's columns: ln det C and X' C^-1 X. Not finite if C is singular.
struct LikelihoodSums {
  double log_determinant = 0;
  Eigen::MatrixXd products;
};

/// ln det L L'
inline double log_determinant_of(ConstMatrixRef<> lower) {
  double sum = 0;
  for (Index j = 0; j < lower.cols(); ++j) sum += 2 * std::log(lower(j, j));
  return sum;
}

/// The distances are found once, for all evaluations. Parts may run at once, but evaluations may not.
template <class = void>
class GaussianLikelihood {
  static constexpr int width = 8;
  static constexpr Index batches_per_part = 32;
  using Batch = Lanes<width>;
  using Batches = Eigen::Array<double, width, Eigen::Dynamic>;

 public:
  /// sill correlation(h) between two data, and sill + nugget + its own error for each.
  struct Model {
    std::function<void(VectorRef<>)> correlations;
    double sill = 0, nugget = 0;
  };

  explicit GaussianLikelihood(OrderedSample sample)
      : sample_{std::move(sample)}, order_{sample_.neighbours.rows() + 1} {
    const auto real = [](Index count) { return static_cast<double>(count); };
    const Index head = sample_.head;
    require_memory("the likelihood",
                   16 * real(head) * real(head) + 8 * real(width * batches()) * real(pairs()),
                   "take fewer neighbours");
    const auto distance = [&](Index i, Index j) { return (sample_.points[i] - sample_.points[j]).norm(); };
    head_distances_.resize(head * (head - 1) / 2);
    for (Index j = 0, next = 0; j < head; ++j) {
      for (Index i = j + 1; i < head; ++i) head_distances_[next++] = distance(i, j);
    }
    distances_.resize(width, batches() * pairs());
    for (Index batch = 0, next = 0; batch < batches(); ++batch) {
      for (Index i = 0; i < order_; ++i) {
        for (Index j = 0; j <= i; ++j, ++next) {
          for (int lane = 0; lane < width; ++lane)
            distances_(lane, next) = distance(member(batch, lane, i), member(batch, lane, j));
        }
      }
    }
  }

  [[nodiscard]] const OrderedSample& sample() const { return sample_; }

  [[nodiscard]] bool exact() const { return batches() == 0; }

  /// How many correlations an evaluation takes.
  [[nodiscard]] Index distance_count() const { return head_distances_.size() + distances_.size(); }

  /// The sums of all parts add up to the whole.
  [[nodiscard]] Index parts() const { return 1 + (batches() + batches_per_part - 1) / batches_per_part; }

  [[nodiscard]] LikelihoodSums sums(Index part, const Model& model) const {
    if (part == 0) return head_sums(model);
    const Index count = sample_.columns.cols();
    LikelihoodSums sums{0, Eigen::MatrixXd::Zero(count, count)};
    LaneCholesky<width> system{order_};
    std::vector<Batch> weights;
    Batches last(width, count);
    for (Index batch = (part - 1) * batches_per_part; batch < std::min(part * batches_per_part, batches());
         ++batch) {
      if (!factorize(batch, model, system)) return {undefined, sums.products};
      system.regress(order_ - 1, weights);
      const Batch deviation = system.row(order_ - 1)[order_ - 1];
      for (Index c = 0; c < count; ++c) {
        const double* const column = sample_.columns.col(c).data();
        Batch rest = gather(column, batch, order_ - 1);
        for (Index i = 0; i + 1 < order_; ++i) rest -= weights[i] * gather(column, batch, i);
        last.col(c) = rest / deviation;
      }
      for (int lane = 0; lane < std::min<Index>(width, sample_.neighbours.cols() - batch * width); ++lane) {
        sums.log_determinant += 2 * std::log(deviation[lane]);
        for (Index a = 0; a < count; ++a) {
          for (Index b = 0; b < count; ++b) sums.products(a, b) += last(lane, a) * last(lane, b);
        }
      }
    }
    return sums;
  }

 private:
  static constexpr double resolution = 1e-13;  // a smaller conditional variance is only rounding
  static constexpr double floor = 1e-30;       // keeps the products of remote pairs from slow denormals
  static constexpr double undefined = std::numeric_limits<double>::quiet_NaN();

  [[nodiscard]] Index batches() const { return (sample_.neighbours.cols() + width - 1) / width; }
  [[nodiscard]] Index pairs() const { return order_ * (order_ + 1) / 2; }

  /// A datum's neighbours, then the datum. Lanes past the end repeat the last one.
  [[nodiscard]] Index member(Index batch, int lane, Index i) const {
    const Index column = std::min(batch * width + lane, sample_.neighbours.cols() - 1);
    return i + 1 < order_ ? sample_.neighbours(i, column) : sample_.head + column;
  }

  [[nodiscard]] Batch gather(const double* values, Index batch, Index i) const {
    Batch result;
    for (int lane = 0; lane < width; ++lane) result[lane] = values[member(batch, lane, i)];
    return result;
  }

  /// A datum and its neighbours to a lane. False if any of their matrices is singular to rounding.
  [[nodiscard]] bool factorize(Index batch, const Model& model, LaneCholesky<width>& system) const {
    auto entries = system.entries();
    std::copy_n(&distances_(0, batch * pairs()), entries.size(), entries.data());
    model.correlations(entries);
    entries = model.sill * (entries.array() + floor);
    const double variance = model.sill + model.nugget;
    for (Index j = 0; j < order_; ++j)
      system.row(j)[j] = variance + gather(sample_.error_variances.data(), batch, j);
    if (!system.factor()) return false;
    for (Index j = 0; j < order_; ++j) {
      if (std::pow(system.row(j)[j].minCoeff(), 2) <= resolution * variance) return false;
    }
    return true;
  }

  [[nodiscard]] LikelihoodSums head_sums(const Model& model) const {
    const Index head = sample_.head, count = sample_.columns.cols();
    Eigen::VectorXd& correlations = head_correlations_ = head_distances_;
    model.correlations(correlations);
    Eigen::MatrixXd& factor = head_factor_;
    factor.resize(head, head);
    for (Index j = 0, next = 0; j < head; next += head - ++j) {
      factor(j, j) = model.sill + model.nugget + sample_.error_variances[j];
      factor.col(j).tail(head - j - 1) =
          model.sill * (correlations.segment(next, head - j - 1).array() + floor);
    }
    LikelihoodSums sums{undefined, Eigen::MatrixXd::Zero(count, count)};
    if (!cholesky_in_place(factor) || std::pow(factor.diagonal().minCoeff(), 2) <= resolution * model.sill)
      return sums;
    Eigen::MatrixXd whitened = sample_.columns.topRows(head);
    solve_lower(factor, whitened);
    multiply_transposed(whitened, whitened, sums.products);
    sums.log_determinant = log_determinant_of(factor);
    return sums;
  }

  OrderedSample sample_;
  Index order_;
  Eigen::VectorXd head_distances_;
  Batches distances_;

  // Only part 0 uses these. Fresh pages for each evaluation would cost more than the arithmetic.
  mutable Eigen::VectorXd head_correlations_;
  mutable Eigen::MatrixXd head_factor_;
};

}  // namespace seisfield::detail
