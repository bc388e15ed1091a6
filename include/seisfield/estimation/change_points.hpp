// Where a series changes its level.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <vector>

#include <seisfield/core/memory.hpp>
#include <seisfield/core/types.hpp>

namespace seisfield {

struct ChangePointOptions {
  Index min_length = 3;        ///< Samples in a segment, unless `fixed` leaves fewer.
  Index max_segments = 30;     ///< Raised to the number that `fixed` makes.
  Eigen::VectorXd weights{};   ///< Of each sample's squared residual. All 1 if empty.
  std::vector<Index> fixed{};  ///< Samples that must start a segment, ascending.
};

namespace detail {

/// For each number of segments, the division of a series into constant levels with the least weighted squared
/// residual. Exact, by dynamic programming, in O(max_segments n^2).
class Segmentations {
 public:
  explicit Segmentations(ConstVectorRef<> values, const ChangePointOptions& options = {})
      : values_{values},
        weights_{options.weights.size() > 0 ? options.weights : Eigen::VectorXd::Ones(values.size())},
        fewest_{std::ssize(options.fixed) + 1} {
    const Index count = require_positive("the number of values", values.size());
    require_all_finite("values", values);
    require_size("weights", weights_.size(), count);
    for (const double weight : weights_) require_positive("a weight", weight);
    require_positive("min_length", options.min_length);
    std::vector<bool> is_fixed(count + 1, false);
    is_fixed[0] = is_fixed[count] = true;
    Index before = 0, room = 0;
    for (const Index start : options.fixed) {
      require(start > before && start < count, "a fixed start is ", start, "; they must ascend within (0, ",
              count, ")");
      is_fixed[start] = true;
      room += std::max<Index>(1, (start - before) / options.min_length);
      before = start;
    }
    room += std::max<Index>(1, (count - before) / options.min_length);
    solve(std::clamp(require_positive("max_segments", options.max_segments), fewest_, room),
          options.min_length, is_fixed);
  }

  [[nodiscard]] Index fewest() const { return fewest_; }
  [[nodiscard]] Index most() const { return last_start_.rows() - 1; }

  /// The first sample of each segment but the first.
  [[nodiscard]] std::vector<Index> starts(Index segments) const {
    require_within("segments", segments, static_cast<double>(fewest()), static_cast<double>(most()));
    std::vector<Index> result(segments - 1);
    for (Index end = values_.size(); segments > 1; --segments)
      result[segments - 2] = end = last_start_(segments, end);
    return result;
  }

  /// The number of segments with the least Bayesian information criterion, where the residuals are a
  /// first-order autoregression. A criterion for independent residuals would cut up every slow swing of a
  /// correlated series.
  [[nodiscard]] Index supported() const {
    Index best = fewest();
    double least = std::numeric_limits<double>::infinity();
    for (Index segments = fewest(); segments <= most(); ++segments) {
      if (const double score = criterion(segments); score < least) {
        least = score;
        best = segments;
      }
    }
    return best;
  }

 private:
  void solve(Index most, Index min_length, const std::vector<bool>& is_fixed) {
    const Index count = values_.size();
    constexpr double bytes_each = sizeof(double) + sizeof(Index);
    require_memory("the segmentations",
                   bytes_each * static_cast<double>(most + 1) * static_cast<double>(count + 1));
    // (k, end) is about the first `end` samples in k segments.
    Eigen::MatrixXd cost =
        Eigen::MatrixXd::Constant(most + 1, count + 1, std::numeric_limits<double>::infinity());
    last_start_.setZero(most + 1, count + 1);
    cost(0, 0) = 0;
    for (Index end = 1; end <= count; ++end) {
      double weight = 0, mean = 0, squares = 0;
      for (Index start = end - 1;; --start) {
        // The segment grows backward by one sample, and its squares follow by West's (1979) update.
        const double step = values_[start] - mean;
        const double share = weights_[start] / (weight + weights_[start]);
        squares += weight * share * step * step;
        weight += weights_[start];
        mean += share * step;
        const bool allowed = end - start >= min_length || (is_fixed[start] && is_fixed[end]);
        for (Index k = 1; allowed && k <= most; ++k) {
          if (cost(k - 1, start) + squares >= cost(k, end)) continue;
          cost(k, end) = cost(k - 1, start) + squares;
          last_start_(k, end) = start;
        }
        if (is_fixed[start]) break;
      }
    }
  }

  [[nodiscard]] double criterion(Index segments) const {
    std::vector<Index> ends = starts(segments);
    ends.push_back(values_.size());
    double squares = 0, products = 0, previous = 0;
    Index start = 0;
    for (const Index end : ends) {
      double weight = 0, sum = 0;
      for (Index i = start; i < end; ++i) {
        weight += weights_[i];
        sum += weights_[i] * (values_[i] - values_[start]);
      }
      for (Index i = start; i < end; ++i) {
        const double residual = values_[i] - values_[start] - sum / weight;
        squares += residual * residual;
        products += residual * previous;
        previous = residual;
      }
      start = end;
    }
    if (squares == 0) return -std::numeric_limits<double>::infinity();
    const double rho = std::max(0.0, products / squares), count = static_cast<double>(values_.size());
    // A change has a level and a place. The place counts twice, being the best of many.
    return count * std::log(squares * (1 - rho * rho)) + 3 * static_cast<double>(segments) * std::log(count);
  }

  Eigen::VectorXd values_, weights_;
  Index fewest_;
  Eigen::MatrixX<Index> last_start_;
};

}  // namespace detail

/// The samples at which a series takes a new level. The division is the best in least squares, and its number
/// of segments has the least Bayesian information criterion for correlated residuals. O(max_segments n^2).
inline std::vector<Index> change_points(ConstVectorRef<> values, const ChangePointOptions& options = {}) {
  const detail::Segmentations all{values, options};
  return all.starts(all.supported());
}

}  // namespace seisfield
