// Brings a motion to a response spectrum by a smooth gain, which leaves its phases alone.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <vector>

#include <seisfield/motion/detail/records/log_bands.hpp>
#include <seisfield/motion/motion_estimate.hpp>
#include <seisfield/signal/detail/trace_peaks.hpp>

namespace seisfield::detail {

template <class Real = double>
class SpectrumMatcher {
 public:
  /// The columns of a spectrum.
  enum Measure : std::uint8_t { east, north, rotd50, measures };

  /// Six periods an octave, from four samples to a tenth of the record.
  explicit SpectrumMatcher(const MotionTransform<Real>& transform)
      : bands_{transform.bins(), fewest_cycles, static_cast<double>(transform.length()) / shortest_period,
               per_octave} {
    for (Index first = 0; first < bands_.size(); first += oscillator_lanes) {
      Bank periods;
      for (Index lane = 0; lane < oscillator_lanes; ++lane)
        periods[lane] = static_cast<double>(transform.length()) /
                        bands_.centre(std::min(first + lane, bands_.size() - 1));
      banks_.emplace_back(periods, damping);
    }
  }

  [[nodiscard]] const LogBands<Real>& bands() const { return bands_; }

  /// ln PSA, periods by measures. It is the quick kind, on the record's own steps and along twelve angles:
  /// only its differences between motions are used, in which what it misses cancels.
  [[nodiscard]] Eigen::MatrixX<Real> log_spectrum(const HorizontalMotion& motion) const {
    const RefinedRecord<Real> first{motion.east, 1};
    const RefinedRecord<Real> second{motion.north, 1};
    Eigen::MatrixX<Real> result(bands_.size(), Index{measures});
    TraceRoom room;
    for (Index band = 0; const OscillatorBank<Real>& bank : banks_) {
      bank.respond(first, 1, room.x);
      const Index steps = bank.respond(second, 1, room.y);
      const ByDirection peaks = peaks_of(room.x, room.y, steps);
      for (Index lane = 0; lane < oscillator_lanes && band < bands_.size(); ++lane, ++band) {
        std::array<double, directions> sizes{};
        for (int d = 0; d < directions; ++d) sizes[d] = std::log(peaks(lane, d) + above_zero);
        result(band, east) = sizes[0];
        result(band, north) = sizes[directions / 2];
        std::sort(sizes.begin(), sizes.end());
        result(band, rotd50) = (sizes[directions / 2 - 1] + sizes[directions / 2]) / 2;
      }
    }
    return result;
  }

  /// Two corrections towards `target`: in RotD50, and in the balance of east and north.
  void match(SpectrumPair& spectra, const Eigen::MatrixX<Real>& target,
             const MotionTransform<Real>& transform) const {
    const Eigen::VectorX<Real> trust = resonance(bands_.power(spectra[0]) + bands_.power(spectra[1]));
    for (int round = 0; round < 2; ++round) {
      const Eigen::MatrixX<Real> lack = target - log_spectrum(transform.inverse(spectra));
      for (const int c : {0, 1}) {
        Eigen::VectorX<Real> gains(trust.size());
        for (Index band = 0; band < gains.size(); ++band)
          gains[band] = trust[band] * (lack(band, rotd50) + (lack(band, c) - lack(band, 1 - c)) / 4);
        bands_.amplify(spectra[c], gains);
      }
    }
  }

 private:
  static constexpr double fewest_cycles = 10;   // in the record; a longer period has too few bins to adjust
  static constexpr double shortest_period = 4;  // samples; the oscillators take no finer step
  static constexpr double per_octave = 6;       // about the width of an oscillator's resonance
  static constexpr double damping = 0.05;       // that of design spectra
  static constexpr double above_zero = 1e-200;  // so that silence has a logarithm
  static constexpr double beyond_any_peak = 1e150;  // and its square is finite
  static constexpr int directions = 12;
  using Bank = typename OscillatorBank<Real>::Bank;
  using Traces = Eigen::Array<Real, oscillator_lanes, Eigen::Dynamic>;
  using ByDirection = Eigen::Array<Real, oscillator_lanes, directions>;

  static ByDirection peaks_of(const Traces& x, const Traces& y, Index steps) {
    const AngleTable& table = whole_degrees();
    ByDirection peaks = ByDirection::Zero();
    Bank least = Bank::Zero();  // squared: a quieter step can raise no peak
    for (Index i = 0; i < steps; ++i) {
      const Bank a = x.col(i);
      const Bank b = y.col(i);
      if ((a.square() + b.square() - least).maxCoeff() <= 0) continue;
      Bank smallest = Bank::Constant(beyond_any_peak);
      for (Index d = 0; d < directions; ++d) {
        const Index degree = d * (rotation_angles / directions);
        peaks.col(d) = peaks.col(d).max((table.cos[degree] * a + table.sin[degree] * b).abs());
        smallest = smallest.min(peaks.col(d));
      }
      least = smallest.square();
    }
    return peaks;
  }

  // From 0 to 1 as the share of an oscillator's power that comes from its own band goes from 0.25 to 0.65.
  // Where other frequencies drive it, as at the shortest periods, a gain in its band would only amplify
  // noise.
  [[nodiscard]] Eigen::VectorX<Real> resonance(const Eigen::VectorX<Real>& power) const {
    constexpr double driven_by_others = 0.25;
    constexpr double trust_a_share = 1 / (0.65 - driven_by_others);
    Eigen::VectorX<Real> centres(power.size());
    for (Index band = 0; band < power.size(); ++band) centres[band] = bands_.centre(band);
    Eigen::VectorX<Real> shares(power.size());
    for (Index band = 0; band < power.size(); ++band) {
      const Eigen::ArrayX<Real> ratio = (centres / centres[band]).array().square();
      const Eigen::ArrayX<Real> response =
          power.array() / ((1 - ratio).square() + 4 * damping * damping * ratio);
      shares[band] =
          std::clamp((response[band] / response.sum() - driven_by_others) * trust_a_share, 0.0, 1.0);
    }
    return shares;
  }

  LogBands<Real> bands_;
  std::vector<OscillatorBank<Real>> banks_;
};

}  // namespace seisfield::detail
