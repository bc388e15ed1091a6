#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include <seisfield/core/executor.hpp>
#include <seisfield/motion/detail/records/level_model.hpp>
#include <seisfield/motion/detail/records/spectrum_matcher.hpp>
#include <seisfield/motion/detail/records/wave_model.hpp>
#include <seisfield/motion/station_records.hpp>

namespace seisfield {

/// What the stations show of the waves in one half-octave band.
struct WaveBand {
  double frequency = 0;  ///< Hz
  double coherence = 0;  ///< The mean correlation of a station's waveform with its estimate from the others.
  Point<2> slowness;     ///< East and north, s/m, of the plane wave whose travel time is taken out.
};

/// The coherence from which a waveform counts as predictable: the estimate then explains half its power.
inline constexpr double predictable_coherence = 0.7;

/// From the lowest to the highest of the predictable bands, if there is one. Its low end is 0 if the first
/// is.
inline std::optional<FrequencyBand> predictable_band(const std::vector<WaveBand>& bands) {
  std::optional<FrequencyBand> found;
  for (const WaveBand& band : bands) {
    if (band.coherence < predictable_coherence) continue;
    if (!found) found = FrequencyBand{.low = &band == bands.data() ? 0 : band.frequency};
    found->high = band.frequency;
  }
  return found;
}

/// Records at sites with no instrument, right in waveform where the stations are coherent and in amplitude
/// throughout (docs/interpolation.md). In each band it krigs the waveform along the wave's travel; then it
/// brings that to the kriged power and response spectrum. All its settings are cross-validated on the
/// stations. The fit is O(stations x samples), and each target O(samples).
class RecordInterpolator {
 public:
  template <class = void>
  explicit RecordInterpolator(StationRecords stations, ExecutorRef executor = Serial{})
      : stations_{std::move(stations)},
        frame_{stations_.sites()},
        sites_{frame_, stations_.sites()},
        transform_{first_record(), padded_length()},
        matcher_{transform_},
        waves_{banded_spectra(executor)},
        log_powers_(2, Eigen::MatrixXd(waves_.bands.size(), stations_.size())),
        log_spectra_(Matcher::measures, Eigen::MatrixXd(matcher_.bands().size(), stations_.size())),
        model_{measure_and_fit(executor)} {}

  template <class = void>
  [[nodiscard]] std::vector<MotionEstimate> estimate(const SiteFeatures& targets,
                                                     ExecutorRef executor = Serial{}) const {
    detail::require_room_for_estimates(targets.size(), first_record());
    const detail::MeasuredSites<> measured{frame_, targets};
    return detail::run_and_collect(executor, targets.size(), [&](Index i) {
      return estimate_from(model_, {sites_, measured, i, model_.spacing, [](Index) { return true; }});
    });
  }

  /// Each station from all the others. The settings are chosen afresh without it and a fifth of the rest, so
  /// its record has no part in its estimate.
  template <class = void>
  [[nodiscard]] std::vector<MotionEstimate> leave_one_out(ExecutorRef executor = Serial{}) const {
    detail::require(stations_.size() >= 3, "there are 2 stations; leaving one out needs at least 3");
    detail::require_room_for_estimates(stations_.size(), first_record());
    const Index folds = std::min<Index>(most_folds, stations_.size());
    const std::vector<Model> models = detail::run_and_collect(executor, folds, [&](Index fold) {
      return fit({sites_, [&](Index i) { return i % folds != fold; }}, Serial{});
    });
    return detail::run_and_collect(executor, stations_.size(), [&](Index i) {
      const Model& model = models[i % folds];
      return estimate_from(model, {sites_, sites_, i, model.spacing, [&](Index j) { return j != i; }});
    });
  }

  /// From the lowest band to the highest. Where coherence is low, only the amplitude of an estimate is known.
  template <class = void>
  [[nodiscard]] std::vector<WaveBand> wave_bands() const {
    std::vector<WaveBand> result;
    for (const auto& band : model_.waves.bands())
      result.push_back(
          {waves_.bands.centre(std::ssize(result)) * waves_.spacing, band.coherence, band.slowness});
    return result;
  }

 private:
  using Matcher = detail::SpectrumMatcher<>;

  static constexpr Index most_folds = 5;  // each costs a fit, and keeps four fifths of the stations

  struct Model {
    double spacing;
    detail::WaveModel<> waves;
    detail::LevelModel<> power;
    detail::LevelModel<> spectrum;
  };

  [[nodiscard]] const Record& first_record() const { return stations_.motion(0).east; }

  // A pad of a sixteenth takes what a delay moves past either end.
  [[nodiscard]] Index padded_length() const {
    return 2 * next_fast_length(first_record().size() * 17 / 32 + 1);
  }

  template <class Real = double>
  [[nodiscard]] detail::BandedSpectra<> banded_spectra(ExecutorRef executor) const {
    detail::require_room_for_estimates(stations_.size(), first_record());
    constexpr double lowest_bin = 4;  // a half octave below it holds too few bins
    constexpr double per_octave = 2;
    const detail::LogBands<> bands{transform_.bins(), lowest_bin, static_cast<double>(transform_.bins()),
                                   per_octave};
    return {bands, transform_.spacing(),
            detail::run_and_collect(executor, stations_.size(),
                                    [&](Index i) { return transform_.forward(stations_.motion(i)); }),
            Eigen::MatrixX<Real>(bands.size(), stations_.size())};
  }

  template <class Real = double>
  Model measure_and_fit(ExecutorRef executor) {
    executor.run(stations_.size(), [&](Index i) {
      const Eigen::VectorX<Real> east = waves_.bands.power(waves_.spectra[i][0]);
      const Eigen::VectorX<Real> north = waves_.bands.power(waves_.spectra[i][1]);
      waves_.sizes.col(i) = Eigen::VectorX<Real>{(east + north).cwiseSqrt()};
      log_powers_[0].col(i) = logarithms(east);
      log_powers_[1].col(i) = logarithms(north);
      const Eigen::MatrixX<Real> spectrum = matcher_.log_spectrum(stations_.motion(i));
      for (Index measure = 0; measure < spectrum.cols(); ++measure)
        log_spectra_[measure].col(i) = spectrum.col(measure);
    });
    return fit({sites_, [](Index) { return true; }}, executor);
  }

  template <class = void>
  static Eigen::VectorXd logarithms(const Eigen::VectorXd& values) {
    return values.array().log();
  }

  template <class = void>
  [[nodiscard]] Model fit(const detail::TrainingStations<>& training, ExecutorRef executor) const {
    const detail::LevelCandidates<> candidates{training, sites_.features.rows() > 0, executor};
    // Each kind of level pools the bands within half an octave.
    return {training.spacing,
            {waves_, sites_, training, executor},
            {log_powers_, training, candidates, 1},
            {log_spectra_, training, candidates, 3}};
  }

  template <class Real = double>
  [[nodiscard]] MotionEstimate estimate_from(const Model& model,
                                             const detail::StationNeighbours<>& near) const {
    if (const Index same = near.same_station(); same >= 0) return MotionEstimate{stations_.motion(same)};
    const Eigen::MatrixX<Real> log_power = model.power.estimate(log_powers_, near).mean;
    detail::SpectrumPair spectra =
        model.waves.estimate(waves_, near, log_power.array().exp().rowwise().sum().sqrt());
    // Twice for each component, since the bands overlap.
    for (const int c : {0, 1, 0, 1})
      waves_.bands.amplify(spectra[c], (log_power.col(c) - logarithms(waves_.bands.power(spectra[c]))) / 2);
    const auto levels = model.spectrum.estimate(log_spectra_, near);
    const Eigen::MatrixX<Real>& variance = levels.variance;
    matcher_.match(spectra, levels.mean, transform_);

    // An oscillator averages amplitudes that are not fully correlated, so they must scatter more than its
    // PSA.
    constexpr double averaging = 1.1;
    const Eigen::ArrayX<Real> of_component = (variance.col(Matcher::east) + variance.col(Matcher::north)) / 2;
    const Eigen::VectorX<Real> deviation = matcher_.bands().spread(averaging * of_component.sqrt());
    // The variance of the mean of two components is (1 + correlation) / 2 of that of one.
    constexpr double nearly_one = 0.999;  // rounding must not take 1 - correlation below 0
    const Eigen::ArrayX<Real> correlation = 2 * variance.col(Matcher::rotd50).array() / of_component - 1;
    const Eigen::VectorX<Real> coupling = matcher_.bands().spread(correlation.max(0).min(nearly_one));
    return MotionEstimate{transform_.inverse(spectra),
                          detail::AmplitudeScatter{transform_, spectra, {deviation, deviation}, coupling}};
  }

  StationRecords stations_;
  detail::FeatureFrame<> frame_;
  detail::MeasuredSites<> sites_;
  detail::MotionTransform<> transform_;
  Matcher matcher_;
  detail::BandedSpectra<> waves_;
  detail::StationLevels log_powers_;
  detail::StationLevels log_spectra_;
  Model model_;
};

}  // namespace seisfield
