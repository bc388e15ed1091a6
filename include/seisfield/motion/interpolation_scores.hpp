// How well estimates match the records of the stations that they stand for.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <vector>

#include <seisfield/core/ensemble.hpp>
#include <seisfield/core/executor.hpp>
#include <seisfield/core/statistics.hpp>
#include <seisfield/motion/motion_estimate.hpp>
#include <seisfield/motion/station_records.hpp>
#include <seisfield/signal/response_spectrum.hpp>

namespace seisfield {

/// Matrices have a column a station.
struct InterpolationScores {
  Eigen::VectorXd periods;   ///< s: those asked for that lie in the usable band.
  Eigen::MatrixXd recorded;  ///< RotD50 at each period, m/s^2.
  Eigen::MatrixXd estimated;
  Eigen::VectorXd error;              ///< The NRMSE of RotD50 over the periods, divided by the recorded.
  Eigen::VectorXd error_by_estimate;  ///< The same, divided by the estimated.
  Eigen::VectorXd octaves;            ///< The low end of each, Hz: 0.1 and its doublings in the usable band.
  Eigen::MatrixXd waveform_error;     ///< RMS of estimate less record, over RMS of record, in each octave.
  Eigen::MatrixXd amplitude_ratio;    ///< RMS of estimate over RMS of record, in each octave.
};

namespace detail {

inline Eigen::VectorXd usable_periods(ConstVectorRef<> periods, const FrequencyBand& band) {
  std::vector<double> kept;
  for (const double period : periods) {
    if (require_non_negative("a period", period) == 0 || (1 / period >= band.low && 1 / period <= band.high))
      kept.push_back(period);
  }
  require(!kept.empty(), "no period lies in the usable band of ", 1 / band.high, " to ", 1 / band.low, " s");
  return Eigen::VectorXd::Map(kept.data(), std::ssize(kept));
}

inline Eigen::VectorXd usable_octaves(const FrequencyBand& band) {
  std::vector<double> kept;
  constexpr double lowest = 0.1;  // Hz; accelerometers seldom hold longer waves
  for (int octave = 0; std::ldexp(2 * lowest, octave) <= band.high; ++octave) {
    if (std::ldexp(lowest, octave) >= band.low) kept.push_back(std::ldexp(lowest, octave));
  }
  return Eigen::VectorXd::Map(kept.data(), std::ssize(kept));
}

}  // namespace detail

/// Scores one estimate for each station, as leave_one_out gives them, at 5% damping (Tamhidi et al. 2022,
/// eq. 3.1, in both its readings).
template <class Real = double>
InterpolationScores score_estimates(const StationRecords& stations,
                                    const std::vector<MotionEstimate>& estimates, ConstVectorRef<> periods,
                                    ExecutorRef executor = Serial{}) {
  const Index count = stations.size();
  detail::require_size("estimates", std::ssize(estimates), count);
  InterpolationScores scores;
  scores.periods = detail::usable_periods(periods, stations.usable_band());
  scores.octaves = detail::usable_octaves(stations.usable_band());
  scores.recorded = scores.estimated.setZero(scores.periods.size(), count);
  scores.waveform_error = scores.amplitude_ratio.setZero(scores.octaves.size(), count);
  scores.error = scores.error_by_estimate.setZero(count);
  const detail::MotionTransform<> transform{stations.motion(0).east, stations.motion(0).east.size()};
  executor.run(count, [&](Index i) {
    detail::require_same_clock(stations.motion(i).east, estimates[i].motion().east);
    const Eigen::VectorX<Real> recorded = rotated_spectra(stations.motion(i), scores.periods).rotd50;
    const Eigen::VectorX<Real> estimated = rotated_spectra(estimates[i].motion(), scores.periods).rotd50;
    scores.recorded.col(i) = recorded;
    scores.estimated.col(i) = estimated;
    scores.error[i] = std::sqrt((estimated.array() / recorded.array() - 1).square().mean());
    scores.error_by_estimate[i] = std::sqrt((recorded.array() / estimated.array() - 1).square().mean());

    const std::array<Eigen::VectorX<std::complex<Real>>, 2> truth = transform.forward(stations.motion(i));
    const std::array<Eigen::VectorX<std::complex<Real>>, 2> guess = transform.forward(estimates[i].motion());
    for (Index octave = 0; octave < scores.octaves.size(); ++octave) {
      const auto bin = [&](double frequency) {
        constexpr double rounding = 1e-9;  // an edge that falls on a bin takes that bin
        return static_cast<Index>(std::ceil(frequency / transform.spacing() - rounding));
      };
      const Index first = bin(scores.octaves[octave]);
      const Index size = std::min(bin(2 * scores.octaves[octave]), transform.bins()) - first;
      double of_truth = std::numeric_limits<double>::min();  // so that silence divides
      double of_guess = 0;
      double of_error = 0;
      for (const int c : {0, 1}) {
        of_truth += truth[c].segment(first, size).squaredNorm();
        of_guess += guess[c].segment(first, size).squaredNorm();
        of_error += (guess[c] - truth[c]).segment(first, size).squaredNorm();
      }
      scores.amplitude_ratio(octave, i) = std::sqrt(of_guess / of_truth);
      scores.waveform_error(octave, i) = std::sqrt(of_error / of_truth);
    }
  });
  return scores;
}

/// The stations whose longest waves are unlike their neighbours', as a wrong orientation or clock makes them.
template <class Real = double>
std::vector<Index> discordant_stations(const InterpolationScores& scores) {
  constexpr double half_unexplained = 0.7;  // of the power; a sensor turned by 40 degrees has this error
  constexpr double times_usual = 4;  // so that a sparse network, with large errors throughout, has none
  std::vector<Index> stations;
  if (scores.octaves.size() == 0) return stations;
  const Eigen::VectorX<Real> errors = scores.waveform_error.row(0);
  const double limit = std::max(half_unexplained, times_usual * quantile(errors, 0.5));
  for (Index i = 0; i < errors.size(); ++i) {
    if (errors[i] > limit) stations.push_back(i);
  }
  return stations;
}

/// The 68% interval of PSA in m/s^2: one deviation of ln PSA to either side of its mean. The rows are
/// periods, and the columns east, north and RotD50.
struct SpectrumInterval {
  Eigen::MatrixXd low;
  Eigen::MatrixXd high;
};

namespace detail {

template <class Real = double>
Eigen::ArrayXXd spectrum_columns(const HorizontalMotion& motion, ConstVectorRef<> periods) {
  const RotatedSpectra spectra = rotated_spectra(motion, periods);
  Eigen::MatrixX<Real> columns(periods.size(), 3);
  columns.col(0) = spectra.east;
  columns.col(1) = spectra.north;
  columns.col(2) = spectra.rotd50;
  return columns;
}

}  // namespace detail

/// From at least two realizations.
template <class Real = double>
SpectrumInterval spectrum_interval(const MotionEstimate& estimate, ConstVectorRef<> periods, Seed seed,
                                   Ensemble ensemble) {
  detail::require_within("count", detail::require_valid(ensemble).count, 2, 0x1p61);
  constexpr double above_zero = 1e-300;  // so that silence has a logarithm
  RunningStatistics logarithms{3 * periods.size()};
  for (Index i = 0; i < ensemble.count; ++i) {
    const Eigen::MatrixX<Real> logs =
        detail::spectrum_columns(estimate.realization(seed, ensemble.first + i), periods)
            .max(above_zero)
            .log();
    logarithms.add(Eigen::VectorX<Real>::Map(logs.data(), logs.size()));
  }
  const auto bound = [&](double deviations) -> Eigen::MatrixX<Real> {
    const Eigen::VectorX<Real> values =
        (logarithms.mean() + deviations * logarithms.deviation()).array().exp();
    return Eigen::MatrixX<Real>::Map(values.data(), periods.size(), 3);
  };
  return {bound(-1), bound(1)};
}

/// The share of stations whose recorded PSA lies in the 68% interval of their estimate, laid out like it.
/// Station i is drawn with seed.derive(i).
template <class Real = double>
Eigen::MatrixXd interval_coverage(const StationRecords& stations,
                                  const std::vector<MotionEstimate>& estimates, ConstVectorRef<> periods,
                                  Seed seed, Ensemble ensemble, ExecutorRef executor = Serial{}) {
  detail::require_size("estimates", std::ssize(estimates), stations.size());
  const auto holds = [&](Index i) -> Eigen::MatrixX<Real> {
    const SpectrumInterval interval = spectrum_interval(estimates[i], periods, seed.derive(i), ensemble);
    const Eigen::ArrayXX<Real> recorded = detail::spectrum_columns(stations.motion(i), periods);
    return (recorded >= interval.low.array() && recorded <= interval.high.array()).template cast<double>();
  };
  Eigen::MatrixX<Real> held = Eigen::MatrixX<Real>::Zero(periods.size(), 3);
  for (const Eigen::MatrixX<Real>& one : detail::run_and_collect(executor, stations.size(), holds))
    held += one;
  return held / static_cast<double>(stations.size());
}

}  // namespace seisfield
