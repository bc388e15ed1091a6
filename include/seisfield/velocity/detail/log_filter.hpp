// The filters that a sonic log and its synthetics both pass through.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include <seisfield/estimation/running_median.hpp>
#include <seisfield/velocity/detail/log_trend.hpp>

namespace seisfield::detail {

template <class Real>
class LogFilter {
 public:
  /// `log` has NaN in its gaps. The short window is in samples, and the long one in short windows.
  LogFilter(ConstVectorRef<Real> log, Index short_window, Index long_window)
      : short_{short_window}, long_{long_window}, margin_{long_ / 2}, present_(log.size() / short_ * short_) {
    for (Index i = 0; i < samples(); ++i) {
      present_[i] = !std::isnan(log[i]);
      if (!present_[i] && (broken_.empty() || broken_.back() != i / short_)) broken_.push_back(i / short_);
    }
  }

  /// A median on a slope follows the fluctuations more closely than one on the flat, where synthetics lie. So
  /// a fit comes off first, and the long median is taken of what is left, out to the ends.
  void flatten_by(LogTrend<Real> basis) {
    basis_ = std::move(basis);
    margin_ = 0;
  }

  [[nodiscard]] const std::vector<Index>& steps() const { return basis_.steps(); }
  [[nodiscard]] Index samples() const { return std::ssize(present_); }
  [[nodiscard]] Index windows() const { return samples() / short_; }
  [[nodiscard]] Index margin() const { return margin_; }
  [[nodiscard]] Index short_window() const { return short_; }
  [[nodiscard]] Index long_window() const { return long_; }

  /// Whether synthetics for one filter serve the other.
  [[nodiscard]] bool same_as(const LogFilter& other) const {
    return short_ == other.short_ && long_ == other.long_ && present_ == other.present_ &&
           margin_ == other.margin_ && steps() == other.steps();
  }

  /// The short median, read once in each window. It leaves out the samples that the log lacks.
  template <class Scalar>
  [[nodiscard]] Eigen::VectorX<Real> smooth(const Scalar* log) const {
    Eigen::VectorX<Real> medians(windows());
    const Index networked = short_ <= widest_network ? windows() / lanes * lanes : 0;
    for (Index j = 0; j < networked; j += lanes) network_medians(log + j * short_, medians.data() + j);
    std::vector<Scalar> values;
    const auto select = [&](Index j) {
      values.clear();
      for (Index i = j * short_; i < (j + 1) * short_; ++i) {
        if (present_[i]) values.push_back(log[i]);
      }
      std::sort(values.begin(), values.end());
      medians[j] = values.empty() ? std::numeric_limits<double>::quiet_NaN()
                                  : (double{values[values.size() / 2]} + values[(values.size() - 1) / 2]) / 2;
    };
    for (Index j = networked; j < windows(); ++j) select(j);
    for (const Index j : broken_) select(j);
    return medians;
  }

  [[nodiscard]] Eigen::VectorX<Real> trend(const Eigen::VectorX<Real>& smoothed) const {
    const Eigen::VectorX<Real> curve = basis_.fit(smoothed);
    return curve + running_median<Real>(smoothed - curve, long_);
  }

  /// Leaves out the ends, where a window that is not whole would misread a slope that is still there.
  [[nodiscard]] Eigen::VectorX<Real> inner(const Eigen::VectorX<Real>& values) const {
    return values.segment(margin_, windows() - 2 * margin_);
  }

 private:
  static constexpr Index lanes = 16;           // floats in the widest vector registers
  static constexpr Index widest_network = 63;  // its cost grows as the square, so wider windows are sorted

  // Selection without branches, in several windows at once: each pass carries the largest left to the end.
  template <class Scalar>
  [[gnu::flatten]] void network_medians(const Scalar* log, double* medians) const {
    using Lanes = Eigen::Array<Scalar, lanes, 1>;
    std::array<Lanes, widest_network> rows;
    for (Index lane = 0; lane < lanes; ++lane) {
      for (Index i = 0; i < short_; ++i) rows[i][lane] = log[lane * short_ + i];
    }
    Lanes largest = rows[0];
    for (Index end = short_; end > short_ / 2; --end) {
      largest = rows[0];
      for (Index i = 1; i < end; ++i) {
        rows[i - 1] = largest.min(rows[i]);
        largest = largest.max(rows[i]);
      }
    }
    for (Index lane = 0; lane < lanes; ++lane) medians[lane] = largest[lane];
  }

  Index short_;
  Index long_;
  Index margin_;
  std::vector<bool> present_;
  std::vector<Index> broken_;  // windows with a gap in them
  LogTrend<Real> basis_;
};

}  // namespace seisfield::detail
