#pragma once

#include <array>
#include <cmath>
#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include <seisfield/core/executor.hpp>
#include <seisfield/core/fft.hpp>
#include <seisfield/core/random.hpp>
#include <seisfield/motion/frequency_correlation.hpp>
#include <seisfield/signal/record.hpp>

namespace seisfield {
namespace detail {

// The private templates on `Real`, here and in detail/records/, serve only double. They are templates so that
// a unit which includes them and calls none does not compile their Eigen expressions.

/// The Fourier coefficients of east and north.
using SpectrumPair = std::array<Eigen::VectorXcd, 2>;

/// Between motions on one clock and their transforms, padded to a length.
template <class Real = double>
class MotionTransform {
 public:
  MotionTransform(const Record& like, Index length)
      : fft_{length},
        size_{like.size()},
        step_{like.time_step()},
        start_{like.start_time()},
        normals_{std::make_shared<const FrequencyNormals<Real>>(bins(), spacing())} {}

  [[nodiscard]] Index length() const { return fft_.size(); }
  [[nodiscard]] Index bins() const { return fft_.bins(); }

  /// Between bins, Hz.
  [[nodiscard]] double spacing() const { return 1 / (static_cast<double>(length()) * step_); }
  [[nodiscard]] const FrequencyNormals<Real>& normals() const { return *normals_; }

  [[nodiscard]] SpectrumPair forward(const HorizontalMotion& motion) const {
    return {fft_.forward(motion.east.acceleration()), fft_.forward(motion.north.acceleration())};
  }

  [[nodiscard]] HorizontalMotion inverse(const SpectrumPair& spectra) const {
    const auto record = [&](const Eigen::VectorX<std::complex<Real>>& spectrum) {
      Eigen::VectorX<Real> samples(size_);
      fft_.inverse(spectrum, samples);
      if (!samples.allFinite()) throw NumericalError{"the interpolated record overflows"};
      return Record{std::move(samples), step_, start_};
    };
    return {record(spectra[0]), record(spectra[1])};
  }

 private:
  RealFft<> fft_;
  Index size_;
  double step_;
  double start_;
  std::shared_ptr<const FrequencyNormals<Real>> normals_;
};

/// Lognormal Fourier amplitudes on fixed phases.
struct AmplitudeScatter {
  MotionTransform<> transform;
  SpectrumPair median;
  std::array<Eigen::VectorXd, 2> log_deviation;
  Eigen::VectorXd coupling;  ///< The correlation between east and north in each bin.
};

inline void require_room_for_estimates(Index count, const Record& like) {
  constexpr double bytes_a_sample = 50;  // two records, their spectra and their scatter
  require_memory("the estimates",
                 bytes_a_sample * static_cast<double>(count) * static_cast<double>(like.size()),
                 "ask for fewer targets at a time");
}

}  // namespace detail

/// The motion that an interpolator expects at one site, and the scatter about it.
class MotionEstimate {
 public:
  explicit MotionEstimate(HorizontalMotion motion, std::optional<detail::AmplitudeScatter> scatter = {})
      : motion_{std::move(motion)}, scatter_{std::move(scatter)} {}

  [[nodiscard]] const HorizontalMotion& motion() const& { return motion_; }
  [[nodiscard]] HorizontalMotion motion() && { return std::move(motion_); }

  /// A random motion with the estimate's phases and lognormal Fourier amplitudes, correlated between
  /// frequencies (Tamhidi et al. 2022, chapter 5). On a station it is the record. Sites drawn with one seed
  /// scatter in step: give each its own with Seed::derive.
  template <class Real = double>
  [[nodiscard]] HorizontalMotion realization(Seed seed, Index number) const {
    const RandomStream stream{seed, number};
    if (!scatter_) return motion_;
    constexpr Index nodes = detail::FrequencyNormals<>::nodes;
    const Eigen::VectorX<Real> first = scatter_->transform.normals().correlate(stream.normals(nodes));
    const Eigen::VectorX<Real> second = scatter_->transform.normals().correlate(stream.normals(nodes, nodes));
    detail::SpectrumPair spectra = scatter_->median;
    for (Index k = 0; k < first.size(); ++k) {
      const double common = std::sqrt((1 + scatter_->coupling[k]) / 2) * first[k];
      const double opposed = std::sqrt((1 - scatter_->coupling[k]) / 2) * second[k];
      spectra[0][k] *= std::exp(scatter_->log_deviation[0][k] * (common + opposed));
      spectra[1][k] *= std::exp(scatter_->log_deviation[1][k] * (common - opposed));
    }
    return scatter_->transform.inverse(spectra);
  }

 private:
  HorizontalMotion motion_;
  std::optional<detail::AmplitudeScatter> scatter_;
};

}  // namespace seisfield
