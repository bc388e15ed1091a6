// Sums over the pairs of a regular series with gaps. A mask holds 1 for a sample and 0 for a gap.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <utility>
#include <vector>

#include <seisfield/core/fft.hpp>
#include <seisfield/core/memory.hpp>
#include <seisfield/estimation/variogram.hpp>

namespace seisfield::detail {

/// Arrays are padded with gaps, `margin` before and more after, so that no loop has a special end.
/// `Real` is double: as a parameter, it spares those who only include this from compiling it.
template <class Real>
class SeriesPairs {
  static constexpr Index width = ErasedEstimator::block;
  using Block = Eigen::Array<Real, width, 1>;

 public:
  SeriesPairs(ConstVectorRef<Real> series, Index longest)
      : size_{series.size()}, margin_{longest + 1}, fft_{next_fast_length(size_ + longest + 1)} {
    mask_.setZero(size_ + 2 * margin_ + width);
    for (Index i = 0; i < size_; ++i) mask_[margin_ + i] = std::isnan(series[i]) ? 0 : 1;
    counts_ = running_sum(mask_);
    mask_spectrum_ = fft_.forward(mask_.segment(margin_, size_));
    const Eigen::VectorX<std::complex<Real>> power =
        mask_spectrum_.cwiseAbs2().template cast<std::complex<Real>>();
    pairs_ = fft_.inverse(power).head(margin_).array().round();
    pairs_[0] = 0;
  }

  /// The number of pairs that are each number of steps apart.
  [[nodiscard]] const Eigen::VectorX<Real>& pairs() const { return pairs_; }

  /// Padded, with zeros in the gaps, and centred so that sums of squares do not cancel.
  [[nodiscard]] Eigen::VectorX<Real> prepare(ConstVectorRef<Real> series) const {
    require_size("the series", series.size(), size_);
    Eigen::VectorX<Real> values = Eigen::VectorX<Real>::Zero(mask_.size());
    for (Index i = 0; i < size_; ++i) values[margin_ + i] = mask_[margin_ + i] > 0 ? series[i] : 0;
    const double mean = values.sum() / counts_[counts_.size() - 1];
    if (!std::isfinite(mean)) require_all_finite("series", values.segment(margin_, size_));
    values -= require_finite("the mean of the series", mean) * mask_;
    return values;
  }

  /// The sum of an estimator's terms over the pairs `step` apart. O(n).
  [[nodiscard]] double term_sum(const Eigen::VectorX<Real>& values, Index step,
                                const ErasedEstimator& estimator) const {
    Block sum = Block::Zero();
    constexpr Index batch = 16 * width;  // enough to hide the cost of calling the estimator
    Eigen::Array<Real, batch, 1> terms;
    for (Index first = margin_, end = margin_ + size_ - step; first < end; first += terms.size()) {
      const Index count = std::min(terms.size(), (end - first + width - 1) / width * width);
      estimator.terms(&values[first + step], &values[first], count, terms.data());
      for (Index j = 0; j < count; j += width) {
        sum += Block::Map(&terms[j]) * at(mask_, first + j) * at(mask_, first + j + step);
      }
    }
    return sum.sum();
  }

  /// The sums of squared differences at every step, as correlations (Marcotte 1996). O(n log n).
  [[nodiscard]] Eigen::VectorX<Real> square_sums(const Eigen::VectorX<Real>& values) const {
    const Eigen::VectorX<std::complex<Real>> plain = fft_.forward(values.segment(margin_, size_));
    Eigen::VectorX<std::complex<Real>> spectrum = fft_.forward(values.segment(margin_, size_).cwiseAbs2());
    for (Index k = 0; k < spectrum.size(); ++k)
      spectrum[k] = 2 * (against_mask(spectrum, k) - std::norm(plain[k]));
    return fft_.inverse(spectrum).head(margin_).cwiseMax(0.0);  // rounding can fall below an exact 0
  }

  /// For each radius, the mean over centres of the mean squared difference within the window. O(n) each.
  [[nodiscard]] Eigen::VectorX<Real> window_means(const Eigen::VectorX<Real>& values,
                                                  const std::vector<Index>& radii) const {
    const Eigen::VectorX<Real> sums = running_sum(values), squares = running_sum(values.cwiseAbs2());
    Eigen::VectorX<Real> means(radii.size());
    for (Index k = 0; k < means.size(); ++k) {
      const Index radius = radii[k];
      Block total = Block::Zero(), centres = Block::Zero();
      for (Index i = margin_; i < margin_ + size_; i += width) {
        const auto inside = [&](const Eigen::VectorX<Real>& running) {
          return at(running, i + radius + 1) - at(running, i - radius);
        };
        const Block count = inside(counts_);
        const Block used = at(mask_, i) * (count - 1).min(1.0);
        const auto z = at(values, i);
        total += used * (z * (count * z - 2 * inside(sums)) + inside(squares)) / (count - 1).max(1.0);
        centres += used;
      }
      means[k] = std::max(total.sum(), 0.0) / centres.sum();
    }
    return means;
  }

  /// The share of the steps 1 to `radius` in a window's estimate.
  [[nodiscard]] Eigen::VectorX<Real> window_weights(Index radius) const {
    Eigen::VectorX<Real> shares = Eigen::VectorX<Real>::Zero(mask_.size());
    std::vector<std::pair<Index, double>> ends;  // of runs of samples, with -1 at a start
    for (Index i = margin_; i <= margin_ + size_; ++i) {
      const double others = counts_[i + radius + 1] - counts_[i - radius] - 1;
      if (others > 0) shares[i] = mask_[i] / others;
      if (mask_[i] != mask_[i - 1]) ends.emplace_back(i, mask_[i - 1] - mask_[i]);
    }
    Eigen::VectorX<Real> weights = Eigen::VectorX<Real>::Zero(radius);
    constexpr Index transform_cost = 40;  // additions a sample: what the two transforms below take
    if (std::ssize(ends) * radius < transform_cost * size_) {
      const Eigen::VectorX<Real> running = running_sum(shares);
      for (const auto& [end, sign] : ends) {
        for (Index j = 1; j <= radius; ++j) weights[j - 1] += sign * (running[end + j] + running[end - j]);
      }
    } else {
      Eigen::VectorX<std::complex<Real>> spectrum = fft_.forward(shares.segment(margin_, size_));
      for (Index k = 0; k < spectrum.size(); ++k) spectrum[k] = against_mask(spectrum, k);
      weights = fft_.inverse(spectrum).segment(1, radius);
    }
    return weights / weights.sum();
  }

 private:
  static Eigen::Map<const Block> at(const Eigen::VectorX<Real>& values, Index first) {
    return Eigen::Map<const Block>{values.data() + first};
  }

  /// Entry i is the sum of the first i values.
  static Eigen::VectorX<Real> running_sum(const Eigen::VectorX<Real>& values) {
    Eigen::VectorX<Real> sums(values.size() + 1);
    double sum = sums[0] = 0;
    for (Index i = 0; i < values.size(); ++i) sums[i + 1] = sum += values[i];
    return sums;
  }

  [[nodiscard]] double against_mask(const Eigen::VectorX<std::complex<Real>>& spectrum, Index k) const {
    return spectrum[k].real() * mask_spectrum_[k].real() + spectrum[k].imag() * mask_spectrum_[k].imag();
  }

  Index size_, margin_;
  RealFft<Real> fft_;
  Eigen::VectorX<Real> mask_, counts_, pairs_;
  Eigen::VectorX<std::complex<Real>> mask_spectrum_;
};

}  // namespace seisfield::detail
