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

class SpectrumMatcher {
 public:
  /// The columns of a spectrum.
  enum Measure : std::uint8_t { east, north, rotd50, measures };

  /// Six periods an octave, from four samples to a tenth of the record.
  explicit SpectrumMatcher(const MotionTransform& transform)
      : bands_{transform.bins(), 10, static_cast<double>(transform.length()) / 4, 6} {
    for (Index first = 0; first < bands_.size(); first += oscillator_lanes) {
      OscillatorLanes periods;
      for (Index lane = 0; lane < oscillator_lanes; ++lane)
        periods[lane] = static_cast<double>(transform.length()) /
                        bands_.centre(std::min(first + lane, bands_.size() - 1));
      banks_.emplace_back(periods, 0.05);
    }
  }

  [[nodiscard]] const LogBands& bands() const { return bands_; }

  /// ln PSA, periods by measures. It is the quick kind, on the record's own steps and along twelve angles:
  /// only its differences between motions are used, in which what it misses cancels.
  [[nodiscard]] Eigen::MatrixXd log_spectrum(const HorizontalMotion& motion) const {
    const RefinedRecord first{motion.east, 1};
    const RefinedRecord second{motion.north, 1};
    Eigen::MatrixXd result(bands_.size(), Index{measures});
    TraceRoom room;
    for (Index band = 0; const OscillatorBank& bank : banks_) {
      bank.respond(first, 1, room.x);
      const Index steps = bank.respond(second, 1, room.y);
      const ByDirection peaks = peaks_of(room.x, room.y, steps);
      for (Index lane = 0; lane < oscillator_lanes && band < bands_.size(); ++lane, ++band) {
        std::array<double, directions> sizes{};
        for (int d = 0; d < directions; ++d) sizes[d] = std::log(peaks(lane, d) + 1e-200);
        result(band, east) = sizes[0];
        result(band, north) = sizes[directions / 2];
        std::sort(sizes.begin(), sizes.end());
        result(band, rotd50) = (sizes[directions / 2 - 1] + sizes[directions / 2]) / 2;
      }
    }
    return result;
  }

  /// Two corrections towards `target`: in RotD50, and in the balance of east and north.
  void match(SpectrumPair& spectra, const Eigen::MatrixXd& target, const MotionTransform& transform) const {
    const Eigen::VectorXd trust = resonance(bands_.power(spectra[0]) + bands_.power(spectra[1]));
    for (int round = 0; round < 2; ++round) {
      const Eigen::MatrixXd lack = target - log_spectrum(transform.inverse(spectra));
      for (const int c : {0, 1}) {
        Eigen::VectorXd gains(trust.size());
        for (Index band = 0; band < gains.size(); ++band)
          gains[band] = trust[band] * (lack(band, rotd50) + (lack(band, c) - lack(band, 1 - c)) / 4);
        bands_.amplify(spectra[c], gains);
      }
    }
  }

 private:
  static constexpr int directions = 12;
  using ByDirection = Eigen::Array<double, oscillator_lanes, directions>;

  static ByDirection peaks_of(const OscillatorTraces& x, const OscillatorTraces& y, Index steps) {
    const AngleTable& table = whole_degrees();
    ByDirection peaks = ByDirection::Zero();
    OscillatorLanes least = OscillatorLanes::Zero();  // squared: a quieter step can raise no peak
    for (Index i = 0; i < steps; ++i) {
      const OscillatorLanes a = x.col(i);
      const OscillatorLanes b = y.col(i);
      if ((a.square() + b.square() - least).maxCoeff() <= 0) continue;
      OscillatorLanes smallest = OscillatorLanes::Constant(1e150);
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
  [[nodiscard]] Eigen::VectorXd resonance(const Eigen::VectorXd& power) const {
    Eigen::VectorXd centres(power.size());
    for (Index band = 0; band < power.size(); ++band) centres[band] = bands_.centre(band);
    Eigen::VectorXd shares(power.size());
    for (Index band = 0; band < power.size(); ++band) {
      const Eigen::ArrayXd ratio = (centres / centres[band]).array().square();
      const Eigen::ArrayXd response = power.array() / ((1 - ratio).square() + 0.01 * ratio);
      shares[band] = std::clamp(2.5 * (response[band] / response.sum() - 0.25), 0.0, 1.0);
    }
    return shares;
  }

  LogBands bands_;
  std::vector<OscillatorBank> banks_;
};

}  // namespace seisfield::detail
