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
struct BandedSpectra {
  LogBands bands;
  double spacing;  ///< Between bins, Hz.
  std::vector<SpectrumPair> spectra;
  Eigen::MatrixXd sizes;  ///< The root of both components' power, bands by stations.
};

class WaveModel {
 public:
  static constexpr Index neighbours = 16;

  /// A mean correlation between estimate and record under this is taken for chance.
  static constexpr double least_coherence = 0.2;

  struct Band {
    StationCorrelation correlation;
    Eigen::Vector2d slowness = Eigen::Vector2d::Zero();  ///< East and north, s/m.
    double coherence = 0;
  };

  WaveModel(const BandedSpectra& data, const MeasuredSites& stations, const TrainingStations& training,
            ExecutorRef executor)
      : bands_(data.bands.size()) {
    // Each search starts from the band below, which keeps it off the aliases of the station spacing.
    Eigen::Vector2d slowness = Eigen::Vector2d::Zero();
    for (Index band = 0; band < data.bands.size(); ++band) {
      slowness += slowness_change(delayed(data, band, stations, slowness), training,
                                  data.bands.centre(band) * data.spacing);
      bands_[band].slowness = slowness;
    }
    // The first candidate is the most local. It serves where nothing is coherent, to keep the nearby
    // envelope.
    std::vector<StationCorrelation> models;
    for (const bool smooth : {false, true}) {
      for (const double length : {0.5, 1.0, 2.0, 4.0, 12.0}) {
        for (const double nugget : {0.4, 0.1, 0.02, 0.001})
          models.push_back({length * training.spacing, nugget, smooth});
      }
    }
    const std::vector<Eigen::MatrixXd> weights =
        detail::run_and_collect(executor, training.size(), [&](Index i) {
          Eigen::MatrixXd all(std::min(neighbours, training.neighbours[i].size()), std::ssize(models));
          for (Index m = 0; m < all.cols(); ++m) all.col(m) = unit_weights(training.neighbours[i], models[m]);
          return all;
        });
    executor.run(data.bands.size(), [&](Index band) {
      const Eigen::VectorXd found =
          coherences(delayed(data, band, stations, bands_[band].slowness), training, weights);
      Index best = 0;
      if (found.maxCoeff(&best) < least_coherence) best = 0;
      bands_[band].correlation = models[best];
      bands_[band].coherence = found[best];
    });
  }

  [[nodiscard]] const std::vector<Band>& bands() const { return bands_; }

  /// The kriged waveform of each band, at the given root of both components' power.
  [[nodiscard]] SpectrumPair estimate(const BandedSpectra& data, const StationNeighbours& near,
                                      const Eigen::VectorXd& sizes) const {
    const Eigen::VectorXcd silence = Eigen::VectorXcd::Zero(data.spectra[0][0].size());
    SpectrumPair result{silence, silence};
    for (Index band = 0; band < data.bands.size(); ++band) {
      const auto [first, end] = data.bands.range(band);
      const Eigen::VectorXd weights = unit_weights(near, bands_[band].correlation);
      Eigen::MatrixXcd sum = Eigen::MatrixXcd::Zero(2, end - first);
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
      double power = 1e-30;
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
  // Only their proportions matter, since the level is set apart.
  static Eigen::VectorXd unit_weights(const StationNeighbours& near, const StationCorrelation& model) {
    return near.krige(model, neighbours, false).weights.normalized();
  }

  // Up to 64 bins of a band with the wave's travel time taken out: a column of unit length a station.
  static Eigen::MatrixXcd delayed(const BandedSpectra& data, Index band, const MeasuredSites& stations,
                                  const Eigen::Vector2d& slowness) {
    const auto [first, end] = data.bands.range(band);
    const Index stride = (end - first + 63) / 64;
    Eigen::MatrixXcd result(2 * ((end - first + stride - 1) / stride), stations.sites.size());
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
  static Eigen::Vector2d slowness_change(const Eigen::MatrixXcd& waves, const TrainingStations& training,
                                         double frequency) {
    constexpr Index reach = 20;
    const double step = std::min(2e-3, 0.4 / (frequency * training.spacing)) / reach;
    const Index each = std::min<Index>(4, training.neighbours[0].size());
    const Index pairs = each * training.size();
    // The phase of a pair is a product of an east and a north factor, so the whole grid is one matrix
    // product.
    Eigen::MatrixXd east(2 * pairs, 2 * reach + 1);
    Eigen::MatrixXd north(2 * pairs, 2 * reach + 1);
    for (Index pair = 0; pair < pairs; ++pair) {
      const StationNeighbours& near = training.neighbours[pair / each];
      const Eigen::Vector2d angles = 2 * std::numbers::pi * frequency * step * near.offset(pair % each);
      std::complex<double> x = waves.col(near[pair % each]).dot(waves.col(training.numbers[pair / each])) *
                               std::polar(1.0, -reach * angles.sum()) / static_cast<double>(pairs);
      std::complex<double> y = 1;
      const std::complex<double> x_turn = std::polar(1.0, angles.x());
      const std::complex<double> y_turn = std::polar(1.0, angles.y());
      for (Index i = 0; i < east.cols();
           ++i, x = complex_product(x, x_turn), y = complex_product(y, y_turn)) {
        east.block<2, 1>(2 * pair, i) << x.real(), -x.imag();
        north.block<2, 1>(2 * pair, i) << y.real(), y.imag();
      }
    }
    Eigen::MatrixXd fit(east.cols(), north.cols());
    multiply_transposed<>(east, north, fit);
    Eigen::Vector2d change = Eigen::Vector2d::Zero();
    const double chance = 4 / std::sqrt(static_cast<double>(pairs * waves.rows()) / 2);
    double best = std::max(least_coherence, std::min(chance, 0.9));
    for (Index j = 0; j < fit.cols(); ++j) {
      for (Index i = 0; i < fit.rows(); ++i) {
        const Eigen::Vector2d steps{static_cast<double>(i - reach), static_cast<double>(j - reach)};
        // Of fits that are alike, as across a line of stations, the least change wins.
        if (const double merit = fit(i, j) - 2e-5 * steps.squaredNorm(); merit > best) {
          best = merit;
          change = step * steps;
        }
      }
    }
    return change;
  }

  // For each candidate, the mean correlation between a station's waveform and its estimate from the others.
  static Eigen::VectorXd coherences(const Eigen::MatrixXcd& waves, const TrainingStations& training,
                                    const std::vector<Eigen::MatrixXd>& weights) {
    const Eigen::Map<const Eigen::MatrixXd> parts{reinterpret_cast<const double*>(waves.data()),
                                                  2 * waves.rows(), waves.cols()};
    const Index count = weights[0].rows();
    Eigen::VectorXd sums = Eigen::VectorXd::Zero(weights[0].cols());
    Eigen::MatrixXd local(parts.rows(), count + 1);
    Eigen::MatrixXd gram(count + 1, count);
    Eigen::MatrixXd products(count + 1, sums.size());
    for (Index i = 0; i < training.size(); ++i) {
      for (Index j = 0; j < count; ++j) local.col(j) = parts.col(training.neighbours[i][j]);
      local.col(count) = parts.col(training.numbers[i]);
      multiply_transposed<>(local, local.leftCols(count), gram);
      multiply<>(gram, weights[i], products);
      for (Index m = 0; m < sums.size(); ++m)
        sums[m] += products(count, m) /
                   std::sqrt(std::max(products.col(m).head(count).dot(weights[i].col(m)), 1e-12));
    }
    return sums / static_cast<double>(training.size());
  }

  std::vector<Band> bands_;
};

}  // namespace seisfield::detail
