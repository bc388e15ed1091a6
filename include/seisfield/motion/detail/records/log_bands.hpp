#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include <seisfield/core/types.hpp>

namespace seisfield::detail {

/// Overlapping bands of DFT bins, evenly spaced in ln f. Their weights are triangles that sum to 1 in every
/// bin, so that nothing built from them has an edge to ring. The end bands reach to the end bins.
template <class Real = double>
class LogBands {
 public:
  /// The centres run from `lowest` to at most `highest`, which count bins.
  LogBands(Index bins, double lowest, double highest, double per_octave)
      : lowest_{lowest},
        per_octave_{per_octave},
        places_(bins),
        ranges_(static_cast<std::size_t>(std::max(1.0, per_octave * std::log2(highest / lowest))) + 1,
                {bins, 0}) {
    for (Index k = 0; k < bins; ++k) {
      const double octaves = std::log2(std::max(static_cast<double>(k) / lowest, 1.0));
      places_[k] = std::min(per_octave * octaves, static_cast<double>(size() - 1));
      for (const Index band : {lower(k), lower(k) + 1})
        ranges_[band] = {std::min(ranges_[band].first, k), k + 1};
    }
  }

  [[nodiscard]] Index size() const { return std::ssize(ranges_); }

  /// In bins.
  [[nodiscard]] double centre(Index band) const {
    return lowest_ * std::exp2(static_cast<double>(band) / per_octave_);
  }

  /// The first bin of a band, and the one after its last.
  [[nodiscard]] std::pair<Index, Index> range(Index band) const { return ranges_[band]; }
  [[nodiscard]] double weight(Index band, Index bin) const {
    return 1 - std::abs(places_[bin] - static_cast<double>(band));
  }

  /// The weighted sum of |coefficient|^2 in each band, kept above zero so that it has a logarithm.
  [[nodiscard]] Eigen::VectorX<Real> power(const Eigen::VectorX<std::complex<Real>>& spectrum) const {
    Eigen::VectorX<Real> sums = Eigen::VectorX<Real>::Zero(size());
    for (Index band = 0; band < size(); ++band) {
      double sum = 0;
      for (auto [k, end] = range(band); k < end; ++k)
        sum += weight(band, k) * spectrum.template segment<1>(k).squaredNorm();
      sums[band] = sum;
    }
    constexpr double least_share =
        1e-24;  // of the loudest band; a quieter one holds the transform's rounding
    constexpr double above_zero = 1e-200;
    return sums.cwiseMax(least_share * sums.maxCoeff() + above_zero);
  }

  /// A value for each bin from one for each band.
  [[nodiscard]] Eigen::VectorX<Real> spread(const Eigen::VectorX<Real>& values) const {
    Eigen::VectorX<Real> result(places_.size());
    for (Index k = 0; k < result.size(); ++k) {
      const Index band = lower(k);
      result[k] = values[band] + weight(band + 1, k) * (values[band + 1] - values[band]);
    }
    return result;
  }

  void amplify(Eigen::VectorX<std::complex<Real>>& spectrum, const Eigen::VectorX<Real>& log_gains) const {
    const Eigen::VectorX<Real> gains = spread(log_gains.array().exp());
    for (Index k = 0; k < spectrum.size(); ++k) spectrum[k] *= gains[k];
  }

 private:
  [[nodiscard]] Index lower(Index bin) const {
    return std::min(static_cast<Index>(places_[bin]), size() - 2);
  }

  double lowest_;
  double per_octave_;
  Eigen::VectorX<Real> places_;
  std::vector<std::pair<Index, Index>> ranges_;
};

}  // namespace seisfield::detail
