// How the waveform varies between stations: in each band a plane wave, and what coherence is left beside it.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <vector>

#include <seisfield/core/executor.hpp>
#include <seisfield/motion/detail/records/log_bands.hpp>
#include <seisfield/motion/detail/records/station_kriging.hpp>
#include <seisfield/motion/motion_estimate.hpp>

namespace seisfield::detail {

/// The stations' Fourier coefficients in half-octave bands.
template <class Real = double>
struct BandedSpectra {
  LogBands<Real> bands;
  double spacing;  ///< Between bins, Hz.
  std::vector<SpectrumPair> spectra;
  Eigen::MatrixX<Real> sizes;  ///< The root of both components' power, bands by stations.
};

template <class Real = double>
class WaveModel {
 public:
  static constexpr Index neighbours = 16;  ///< Farther stations add cost, and no coherence.

  /// A mean correlation between estimate and record under this is taken for chance.
  static constexpr double least_coherence = 0.2;

  struct Band {
    StationCorrelation<Real> correlation;
    Eigen::Vector2<Real> slowness = Eigen::Vector2<Real>::Zero();  ///< East and north, s/m.
    double coherence = 0;
  };

  WaveModel(const BandedSpectra<Real>& data, const MeasuredSites<Real>& stations,
            const TrainingStations<Real>& training, ExecutorRef executor)
      : bands_(data.bands.size()) {
    // Each search starts from the band below, which keeps it off the aliases of the station spacing.
    Eigen::Vector2<Real> slowness = Eigen::Vector2<Real>::Zero();
    for (Index band = 0; band < data.bands.size(); ++band) {
      slowness += slowness_change(delayed(data, band, stations, slowness), training,
                                  data.bands.centre(band) * data.spacing);
      bands_[band].slowness = slowness;
    }
    // The first candidate is the most local. It serves where nothing is coherent, to keep the nearby
    // envelope.
    std::vector<StationCorrelation<Real>> models;
    for (const bool smooth : {false, true}) {
      for (const double length : {0.5, 1.0, 2.0, 4.0, 12.0}) {
        for (const double nugget : {0.4, 0.1, 0.02, 0.001})
          models.push_back({length * training.spacing, nugget, smooth});
      }
    }
    const std::vector<Eigen::MatrixX<Real>> weights =
        detail::run_and_collect(executor, training.size(), [&](Index i) {
          Eigen::MatrixX<Real> all(std::min(neighbours, training.neighbours[i].size()), std::ssize(models));
          for (Index m = 0; m < all.cols(); ++m) all.col(m) = unit_weights(training.neighbours[i], models[m]);
          return all;
        });
    executor.run(data.bands.size(), [&](Index band) {
      const Eigen::VectorX<Real> found =
          coherences(delayed(data, band, stations, bands_[band].slowness), training, weights);
      Index best = 0;
      if (found.maxCoeff(&best) < least_coherence) best = 0;
      bands_[band].correlation = models[best];
      bands_[band].coherence = found[best];
    });
  }

  [[nodiscard]] const std::vector<Band>& bands() const { return bands_; }

  /// The kriged waveform of each band, at the given root of both components' power.
  [[nodiscard]] SpectrumPair estimate(const BandedSpectra<Real>& data, const StationNeighbours<Real>& near,
                                      const Eigen::VectorX<Real>& sizes) const {
    const Eigen::VectorX<std::complex<Real>> silence =
        Eigen::VectorX<std::complex<Real>>::Zero(data.spectra[0][0].size());
    SpectrumPair result{silence, silence};
    for (Index band = 0; band < data.bands.size(); ++band) {
      const auto [first, end] = data.bands.range(band);
      const Eigen::VectorX<Real> weights = unit_weights(near, bands_[band].correlation);
      Eigen::MatrixX<std::complex<Real>> sum = Eigen::MatrixX<std::complex<Real>>::Zero(2, end - first);
      for (Index i = 0; i < weights.size(); ++i) {
        const double angle = -2 * std::numbers::pi * data.spacing * bands_[band].slowness.dot(near.offset(i));
        const std::complex<double> turn = std::polar(1.0, angle);
        std::complex<double> factor =
            weights[i] / data.sizes(band, near[i]) * std::polar(1.0, angle * static_cast<double>(first));
        const SpectrumPair& spectra = data.spectra[near[i]];
        for (Index k = first; k < end; ++k) {
          sum(0, k - first) += complex_product(factor, spectra[0][k]);
          sum(1, k - first) += complex_product(factor, spectra[1][k]);
          factor = complex_product(factor, turn);
        }
      }
      double power = least_power;
      for (Index k = first; k < end; ++k)
        power += data.bands.weight(band, k) * sum.col(k - first).squaredNorm();
      const double scale = sizes[band] / std::sqrt(power);
      for (Index k = first; k < end; ++k) {
        for (const int c : {0, 1}) result[c][k] += scale * data.bands.weight(band, k) * sum(c, k - first);
      }
    }
    return result;
  }

 private:
  static constexpr double least_power = 1e-30;  // so that a silent band can be scaled
  static constexpr double cancelled = 1e-12;    // the power left where waves of unit length cancel
  static constexpr Index most_bins = 64;        // of a band, which fix a correlation to about 0.1 a pair

  // Only their proportions matter, since the level is set apart.
  static Eigen::VectorX<Real> unit_weights(const StationNeighbours<Real>& near,
                                           const StationCorrelation<Real>& model) {
    return near.krige(model, neighbours, false).weights.normalized();
  }

  // Some bins of a band with the wave's travel time taken out: a column of unit length a station.
  static Eigen::MatrixX<std::complex<Real>> delayed(const BandedSpectra<Real>& data, Index band,
                                                    const MeasuredSites<Real>& stations,
                                                    const Eigen::Vector2<Real>& slowness) {
    const auto [first, end] = data.bands.range(band);
    const Index stride = (end - first + most_bins - 1) / most_bins;
    Eigen::MatrixX<std::complex<Real>> result(2 * ((end - first + stride - 1) / stride),
                                              stations.sites.size());
    for (Index i = 0; i < result.cols(); ++i) {
      const double angle = 2 * std::numbers::pi * data.spacing * slowness.dot(stations.plane.col(i));
      const std::complex<double> turn = std::polar(1.0, angle * static_cast<double>(stride));
      std::complex<double> phase = std::polar(1.0, angle * static_cast<double>(first));
      for (Index k = first, row = 0; k < end; k += stride, phase = complex_product(phase, turn)) {
        for (const int c : {0, 1})
          result(row++, i) =
              std::sqrt(data.bands.weight(band, k)) * complex_product(phase, data.spectra[i][c][k]);
      }
      result.col(i).normalize();
    }
    return result;
  }

  // The further slowness that best aligns each station with its four nearest, or none if that is chance.
  static Eigen::Vector2<Real> slowness_change(const Eigen::MatrixX<std::complex<Real>>& waves,
                                              const TrainingStations<Real>& training, double frequency) {
    constexpr Index reach = 20;              // steps of the grid to each side
    constexpr double slowest = 2e-3;         // s/m: a surface wave of 500 m/s
    constexpr double below_alias = 0.4;      // cycles between neighbours; at 0.5 another wave fits as well
    constexpr double sure = 4;               // deviations of the fit that unrelated waves give
    constexpr double always_enough = 0.9;    // a fit that counts, however few the bins
    constexpr double cost_of_change = 2e-5;  // a step squared; under 0.02 at the grid's corner
    const double step = std::min(slowest, below_alias / (frequency * training.spacing)) / reach;
    const Index each = std::min<Index>(4, training.neighbours[0].size());
    const Index pairs = each * training.size();
    // The phase of a pair is a product of an east and a north factor, so the whole grid is one matrix
    // product.
    Eigen::MatrixX<Real> east(2 * pairs, 2 * reach + 1);
    Eigen::MatrixX<Real> north(2 * pairs, 2 * reach + 1);
    for (Index pair = 0; pair < pairs; ++pair) {
      const StationNeighbours<Real>& near = training.neighbours[pair / each];
      const Eigen::Vector2<Real> angles = 2 * std::numbers::pi * frequency * step * near.offset(pair % each);
      std::complex<double> x = waves.col(near[pair % each]).dot(waves.col(training.numbers[pair / each])) *
                               std::polar(1.0, -reach * angles.sum()) / static_cast<double>(pairs);
      std::complex<double> y = 1;
      const std::complex<double> x_turn = std::polar(1.0, angles.x());
      const std::complex<double> y_turn = std::polar(1.0, angles.y());
      for (Index i = 0; i < east.cols();
           ++i, x = complex_product(x, x_turn), y = complex_product(y, y_turn)) {
        east.template block<2, 1>(2 * pair, i) << x.real(), -x.imag();
        north.template block<2, 1>(2 * pair, i) << y.real(), y.imag();
      }
    }
    Eigen::MatrixX<Real> fit(east.cols(), north.cols());
    multiply_transposed<>(east, north, fit);
    Eigen::Vector2<Real> change = Eigen::Vector2<Real>::Zero();
    const double chance = sure / std::sqrt(static_cast<double>(pairs * waves.rows()) / 2);
    double best = std::max(least_coherence, std::min(chance, always_enough));
    for (Index j = 0; j < fit.cols(); ++j) {
      for (Index i = 0; i < fit.rows(); ++i) {
        const Eigen::Vector2<Real> steps{static_cast<double>(i - reach), static_cast<double>(j - reach)};
        // Of fits that are alike, as across a line of stations, the least change wins.
        if (const double merit = fit(i, j) - cost_of_change * steps.squaredNorm(); merit > best) {
          best = merit;
          change = step * steps;
        }
      }
    }
    return change;
  }

  // For each candidate, the mean correlation between a station's waveform and its estimate from the others.
  static Eigen::VectorX<Real> coherences(const Eigen::MatrixX<std::complex<Real>>& waves,
                                         const TrainingStations<Real>& training,
                                         const std::vector<Eigen::MatrixX<Real>>& weights) {
    const Eigen::Map<const Eigen::MatrixX<Real>> parts{reinterpret_cast<const double*>(waves.data()),
                                                       2 * waves.rows(), waves.cols()};
    const Index count = weights[0].rows();
    Eigen::VectorX<Real> sums = Eigen::VectorX<Real>::Zero(weights[0].cols());
    Eigen::MatrixX<Real> local(parts.rows(), count + 1);
    Eigen::MatrixX<Real> gram(count + 1, count);
    Eigen::MatrixX<Real> products(count + 1, sums.size());
    for (Index i = 0; i < training.size(); ++i) {
      for (Index j = 0; j < count; ++j) local.col(j) = parts.col(training.neighbours[i][j]);
      local.col(count) = parts.col(training.numbers[i]);
      multiply_transposed<>(local, local.leftCols(count), gram);
      multiply<>(gram, weights[i], products);
      for (Index m = 0; m < sums.size(); ++m)
        sums[m] += products(count, m) /
                   std::sqrt(std::max(products.col(m).head(count).dot(weights[i].col(m)), cancelled));
    }
    return sums / static_cast<double>(training.size());
  }

  std::vector<Band> bands_;
};

}  // namespace seisfield::detail
