#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include <seisfield/core/error.hpp>
#include <seisfield/core/types.hpp>

namespace seisfield {

/// The mean, variance and extremes at each site, over realizations that arrive one at a time (Welford 1962).
class RunningStatistics {
 public:
  explicit RunningStatistics(Index size)
      : mean_{Eigen::VectorXd::Zero(detail::require_non_negative("size", size))},
        squares_{mean_},
        min_{Eigen::VectorXd::Constant(size, std::numeric_limits<double>::infinity())},
        max_{-min_} {}

  /// Refuses a value that is not finite, and is then unchanged.
  void add(ConstVectorRef<> realization) {
    detail::require_size("realization", realization.size(), mean_.size());
    // One sum finds out at less cost whether any value needs naming.
    if (!std::isfinite(realization.sum())) detail::require_all_finite("realization", realization);
    const double share = 1 / static_cast<double>(++count_);
    squares_ += (1 - share) * (realization - mean_).cwiseAbs2();
    mean_ += share * (realization - mean_);
    min_ = min_.cwiseMin(realization);
    max_ = max_.cwiseMax(realization);
  }

  template <detail::FloatValues V>
  void add(const V& realization) {
    add(realization.template cast<double>());
  }

  /// Takes in another part of the ensemble (Chan, Golub and LeVeque 1979).
  void merge(const RunningStatistics& other) {
    detail::require_size("the other statistics", other.mean_.size(), mean_.size());
    if (other.count_ == 0) return;
    const double share = static_cast<double>(other.count_) / static_cast<double>(count_ + other.count_);
    squares_ += other.squares_ + share * static_cast<double>(count_) * (other.mean_ - mean_).cwiseAbs2();
    mean_ += share * (other.mean_ - mean_);
    min_ = min_.cwiseMin(other.min_);
    max_ = max_.cwiseMax(other.max_);
    count_ += other.count_;
  }

  /// The whole state as 4 size + 1 numbers, to send to another process.
  [[nodiscard]] Eigen::VectorXd packed() const {
    Eigen::VectorXd numbers(4 * mean_.size() + 1);
    numbers << static_cast<double>(count_), mean_, squares_, min_, max_;
    return numbers;
  }

  static RunningStatistics unpacked(ConstVectorRef<> numbers) {
    detail::require(numbers.size() % 4 == 1, "packed statistics have 4 n + 1 numbers, not ", numbers.size());
    const Index size = numbers.size() / 4;
    RunningStatistics statistics{size};
    constexpr double largest_exact_count = 0x1p53;  // in a double
    statistics.count_ =
        static_cast<Index>(detail::require_within("the packed count", numbers[0], 0, largest_exact_count));
    statistics.mean_ = numbers.segment(1, size);
    statistics.squares_ = numbers.segment(1 + size, size);
    statistics.min_ = numbers.segment(1 + 2 * size, size);
    statistics.max_ = numbers.tail(size);
    return statistics;
  }

  [[nodiscard]] Index count() const { return count_; }
  [[nodiscard]] const Eigen::VectorXd& mean() const& { return given(1, mean_); }
  [[nodiscard]] Eigen::VectorXd mean() && { return given(1, mean_); }
  [[nodiscard]] const Eigen::VectorXd& min() const& { return given(1, min_); }
  [[nodiscard]] Eigen::VectorXd min() && { return given(1, min_); }
  [[nodiscard]] const Eigen::VectorXd& max() const& { return given(1, max_); }
  [[nodiscard]] Eigen::VectorXd max() && { return given(1, max_); }

  /// With the divisor count - 1, so it needs two realizations.
  [[nodiscard]] Eigen::VectorXd variance() const {
    return given(2, squares_) / static_cast<double>(count_ - 1);
  }
  [[nodiscard]] Eigen::VectorXd deviation() const { return variance().cwiseSqrt(); }

 private:
  [[nodiscard]] const Eigen::VectorXd& given(Index needed, const Eigen::VectorXd& result) const {
    detail::require(count_ >= needed, "this statistic needs at least ", needed, " realizations, and has ",
                    count_);
    return result;
  }

  Index count_ = 0;
  Eigen::VectorXd mean_;
  Eigen::VectorXd squares_;
  Eigen::VectorXd min_;
  Eigen::VectorXd max_;
};

/// The covariance between all pairs of sites, over realizations that arrive one at a time. O(size^2) each.
class RunningCovariance {
 public:
  explicit RunningCovariance(Index size)
      : mean_{Eigen::VectorXd::Zero(detail::require_non_negative("size", size))},
        products_{Eigen::MatrixXd::Zero(size, size)} {}

  void add(ConstVectorRef<> realization) {
    detail::require_size("realization", realization.size(), mean_.size());
    detail::require_all_finite("realization", realization);
    const double share = 1 / static_cast<double>(++count_);
    const Eigen::VectorXd step = realization - mean_;
    for (Index j = 0; j < step.size(); ++j) products_.col(j) += (1 - share) * step[j] * step;
    mean_ += share * step;
  }

  template <detail::FloatValues V>
  void add(const V& realization) {
    add(realization.template cast<double>());
  }

  [[nodiscard]] Index count() const { return count_; }

  /// With the divisor count - 1.
  [[nodiscard]] Eigen::MatrixXd covariance() const {
    detail::require(count_ >= 2, "a covariance needs at least 2 realizations, and has ", count_);
    return products_ / static_cast<double>(count_ - 1);
  }

  /// Refuses a site that does not vary.
  [[nodiscard]] Eigen::MatrixXd correlation() const {
    Eigen::MatrixXd result = covariance();
    const Eigen::VectorXd deviation = result.diagonal().cwiseSqrt();
    for (Index j = 0; j < result.cols(); ++j) {
      detail::require(deviation[j] > 0, "site ", j, " does not vary, so it has no correlation");
      result.col(j).array() /= deviation[j] * deviation.array();
    }
    return result;
  }

 private:
  Index count_ = 0;
  Eigen::VectorXd mean_;
  Eigen::MatrixXd products_;
};

/// The sample quantile, linear between order statistics as in NumPy and R. O(n).
inline double quantile(ConstVectorRef<> values, double probability) {
  detail::require_positive("the number of values", values.size());
  detail::require_all_finite("values", values);
  const double rank =
      detail::require_within("probability", probability, 0, 1) * static_cast<double>(values.size() - 1);
  std::vector<double> sorted(values.data(), values.data() + values.size());
  const auto below = sorted.begin() + static_cast<Index>(rank);
  std::nth_element(sorted.begin(), below, sorted.end());
  if (below + 1 == sorted.end()) return *below;
  return std::lerp(*below, *std::min_element(below + 1, sorted.end()), rank - std::floor(rank));
}

template <detail::FloatValues V>
double quantile(const V& values, double probability) {
  return quantile(values.template cast<double>(), probability);
}

}  // namespace seisfield
