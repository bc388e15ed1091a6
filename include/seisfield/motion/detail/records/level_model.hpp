// How the levels of motion (ln power in a band, ln PSA at a period) vary between stations.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include <seisfield/core/executor.hpp>
#include <seisfield/motion/detail/records/station_kriging.hpp>
#include <seisfield/motion/motion_estimate.hpp>

namespace seisfield::detail {

/// Several measures of level in each band: one matrix a measure, of bands by stations.
using StationLevels = std::vector<Eigen::MatrixXd>;

/// The candidate correlations for levels, with the weights that each gives every training station.
template <class Real = double>
struct LevelCandidates {
  LevelCandidates(const TrainingStations<Real>& training, bool has_features, ExecutorRef executor) {
    // Lengths are in station spacings, from local to nearly flat. The plainest candidate comes first.
    for (const double feature : has_features ? std::vector{0.0, 2.0, 8.0, 32.0} : std::vector{0.0}) {
      for (const double length : {1.0, 4.0, 32.0}) {
        for (const double nugget : {0.7, 0.4, 0.2, 0.1, 0.03, 0.01, 0.001})
          models.push_back({length * training.spacing, nugget, false, feature * training.spacing});
      }
    }
    weights.resize(models.size());
    executor.run(std::ssize(models), [&](Index m) {
      for (const StationNeighbours<Real>& near : training.neighbours)
        weights[m].push_back(near.krige(models[m], StationNeighbours<Real>::most, true));
    });
  }

  std::vector<StationCorrelation<Real>> models;
  std::vector<std::vector<StationWeights<Real>>> weights;
};

/// Ordinary kriging of levels. Each band takes the candidate under which the training stations, each left out
/// in turn, are likeliest over it and `pool` bands to either side. Those errors also scale its variance.
template <class Real = double>
class LevelModel {
 public:
  struct Estimate {
    Eigen::MatrixX<Real> mean;  ///< Bands by measures.
    Eigen::MatrixX<Real> variance;
  };

  LevelModel(const std::vector<Eigen::MatrixX<Real>>& levels, const TrainingStations<Real>& training,
             const LevelCandidates<Real>& candidates, Index pool)
      : sills_(levels[0].rows(), std::ssize(levels)) {
    const Index bands = sills_.rows();
    const auto count = static_cast<double>(training.size());
    constexpr double least_sill = 1e-20;  // equal levels must still have a likelihood
    constexpr double above_rounding = 1e-7;
    std::vector<Eigen::MatrixX<Real>> sills;
    Eigen::MatrixX<Real> misfit(bands, std::ssize(candidates.models));
    for (const std::vector<StationWeights<Real>>& weights : candidates.weights) {
      Eigen::MatrixX<Real> sill = Eigen::MatrixX<Real>::Constant(bands, sills_.cols(), least_sill);
      double log_variance = 0;
      for (Index i = 0; i < training.size(); ++i) {
        log_variance += std::log(weights[i].variance) / count;
        for (Index measure = 0; measure < sill.cols(); ++measure) {
          Eigen::VectorX<Real> error = levels[measure].col(training.numbers[i]);
          for (Index j = 0; j < weights[i].weights.size(); ++j)
            error -= weights[i].weights[j] * levels[measure].col(training.neighbours[i][j]);
          sill.col(measure) += error.cwiseAbs2() / (weights[i].variance * count);
        }
      }
      // Of candidates that the stations cannot tell apart, the first and plainest wins, whatever the
      // rounding.
      const double handicap = above_rounding * static_cast<double>(sills.size());
      misfit.col(std::ssize(sills)) = sill.array().log().rowwise().mean() + log_variance + handicap;
      sills.push_back(sill);
    }
    for (Index band = 0; band < bands; ++band) {
      const Index first = std::max<Index>(band - pool, 0);
      Index best = 0;
      misfit.middleRows(first, std::min(band + pool + 1, bands) - first).colwise().sum().minCoeff(&best);
      models_.push_back(candidates.models[best]);
      choices_.push_back(best);
      sills_.row(band) = sills[best].row(band);
    }
  }

  [[nodiscard]] Estimate estimate(const std::vector<Eigen::MatrixX<Real>>& levels,
                                  const StationNeighbours<Real>& near) const {
    Estimate result{sills_, sills_};
    StationWeights<Real> kriged;
    for (Index band = 0; band < sills_.rows(); ++band) {
      if (band == 0 || choices_[band] != choices_[band - 1])
        kriged = near.krige(models_[band], StationNeighbours<Real>::most, true);
      for (Index measure = 0; measure < sills_.cols(); ++measure)
        result.mean(band, measure) = near.combine(kriged, levels[measure], band);
      result.variance.row(band) *= kriged.variance;
    }
    return result;
  }

 private:
  std::vector<StationCorrelation<Real>> models_;
  std::vector<Index> choices_;
  Eigen::MatrixX<Real> sills_;
};

}  // namespace seisfield::detail
