#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <seisfield/core/memory.hpp>
#include <seisfield/motion/detail/shaking/station_covariances.hpp>
#include <seisfield/motion/detail/shaking/station_redraw.hpp>

namespace seisfield::detail {

/// One recorded value: residual = between eta(period) + within epsilon(period, station) + error z.
struct StationDatum {
  Index station = 0;
  Index period = 0;
  double residual = 0;
  double between = 0;
  double within = 0;
  double error = 0;
};

/// G, with G' G the inverse of a covariance, or its pseudo-inverse where exact data repeat one another.
template <class Real = double>
Eigen::MatrixX<Real> whitening_matrix(const Eigen::MatrixX<Real>& covariance) {
  constexpr double repeated = 1e-11;  // of the variance: a datum that adds less says nothing new
  constexpr double indefinite = 1e3;  // times that: rounding gives no eigenvalue so far below zero
  const double floor = repeated * covariance.diagonal().maxCoeff();
  Eigen::MatrixX<Real> factor = covariance;
  if (cholesky_in_place(factor) && factor.diagonal().cwiseAbs2().minCoeff() > floor) {
    Eigen::MatrixX<Real> inverse = Eigen::MatrixX<Real>::Identity(factor.rows(), factor.rows());
    solve_lower(factor, inverse);
    return inverse;
  }
  const auto [values, vectors] = symmetric_eigen(covariance);
  if (values.minCoeff() < -indefinite * floor)
    throw NumericalError{"the correlation is not positive definite at the stations"};
  const Index rank = (values.array() > floor).count();
  return values.head(rank).cwiseSqrt().cwiseInverse().asDiagonal() * vectors.leftCols(rank).transpose();
}

/// Conditions draws of a ResidualPrior on recordings, by adding the cokriged misfit of each draw (Matheron's
/// rule). Every station, every period and the event terms take part, whatever the discretizer.
template <class Real = double>
class StationUpdate {
 public:
  static constexpr Index block = 64;  ///< Places whose covariances are held at once.

  StationUpdate(const ResidualPrior<Real>& prior, StationCovariances<Real> covariances,
                std::vector<StationDatum> data)
      : covariances_{std::move(covariances)},
        data_{std::move(data)},
        places_{prior.places()},
        periods_{prior.periods()},
        transfers_(prior.correlation().loadings().size()),
        event_covariance_(periods_, size()),
        residuals_(size()) {
    const auto count = static_cast<double>(size());
    const auto transfers = static_cast<double>(std::ssize(transfers_) * periods_ * stations());
    const auto factors = static_cast<double>(4 * periods_ * stations() * stations());
    // Six matrices of data x data are held at once, each transfer twice, and four factors for each period.
    require_memory("conditioning on the recordings",
                   sizeof(double) * (count * (6 * count + 2 * transfers) + factors));
    find_transfers(prior);
    Eigen::MatrixX<Real> covariance(size(), size());
    for (Index p = 0; p < periods_; ++p) {
      const Eigen::MatrixX<Real> at_stations = within_covariance(p, 0, stations());
      for (Index o = 0; o < size(); ++o) {
        if (data_[o].period == p) covariance.col(o) = data_[o].within * at_stations.col(data_[o].station);
        event_covariance_(p, o) = data_[o].between * prior.correlation().between_event()(p, data_[o].period);
      }
    }
    for (Index o = 0; o < size(); ++o) {
      covariance(o, o) += data_[o].error * data_[o].error;
      residuals_[o] = data_[o].residual;
    }
    within_covariance_ = covariance;
    for (Index o = 0; o < size(); ++o)
      covariance.col(o) += data_[o].between * event_covariance_.row(data_[o].period).transpose();
    whitening_ = whitening_matrix(covariance);
    const Eigen::MatrixX<Real> precision = product_of(whitening_.transpose(), whitening_);
    conflict_ =
        (product_of(covariance, product_of(precision, residuals_)) - residuals_).cwiseAbs().maxCoeff();
    precision_ = PackedMatrix<double>{precision};
    to_event_ = PackedMatrix<double>{event_covariance_};
  }

  /// The number of recorded values.
  [[nodiscard]] Index size() const { return std::ssize(data_); }
  [[nodiscard]] Index normal_count() const { return size() + (redraw_ ? redraw_->normal_count() : 0); }
  [[nodiscard]] Index stations() const { return covariances_.stations(); }
  [[nodiscard]] double conflict() const { return conflict_; }
  [[nodiscard]] const Eigen::VectorX<Real>& residuals() const { return residuals_; }
  [[nodiscard]] const Eigen::MatrixX<Real>& whitening() const { return whitening_; }
  [[nodiscard]] Eigen::MatrixX<Real> within_whitening() const { return whitening_matrix(within_covariance_); }

  /// Periods x data: the covariance of each standardized event term with the data.
  [[nodiscard]] const Eigen::MatrixX<Real>& event_covariance() const { return event_covariance_; }

  /// Data x places: the covariance of the data with the standardized within-event residual at period p.
  [[nodiscard]] Eigen::MatrixX<Real> within_covariance(Index p, Index first, Index count) const {
    Eigen::MatrixX<Real> sum = Eigen::MatrixX<Real>::Zero(size(), count);
    for (std::size_t k = 0; k < transfers_.size(); ++k) {
      for (const Transfer& transfer : transfers_[k]) {
        if (transfer.period != p) continue;
        const Eigen::MatrixX<Real> with_stations = covariances_(k, first, count);
        if (transfer.own_station.size() == 0) {
          transfer.transposed.multiply(with_stations, sum);  // the only term of a coupled period
          continue;
        }
        for (Index i = 0; i < count; ++i) {
          for (Index o = 0; o < size(); ++o)
            sum(o, i) += transfer.own_station[o] * with_stations(data_[o].station, i);
        }
      }
    }
    return sum;
  }

  /// `noise` holds normal_count() standard normals, first one for each datum.
  void apply(ConstMatrixRef<Real> noise, MatrixRef<Real> values) const {
    const Index columns = values.cols();
    Eigen::MatrixX<Real> drawn(periods_ * stations(), columns);
    for (Index p = 0; p < periods_; ++p)
      drawn.middleRows(p * stations(), stations()) = values.middleRows(p * places_, stations());
    const Eigen::MatrixX<Real> redrawn =
        redraw_ ? redraw_->apply(noise.bottomRows(redraw_->normal_count()), drawn) : Eigen::MatrixX<Real>{};
    Eigen::MatrixX<Real> misfit(size(), columns);
    for (Index j = 0; j < columns; ++j) {
      for (Index o = 0; o < size(); ++o) {
        const auto& [station, p, residual, between, within, error] = data_[o];
        misfit(o, j) = residual - between * values(places_ * periods_ + p, j) -
                       within * drawn(p * stations() + station, j) - error * noise(o, j);
      }
    }
    Eigen::MatrixX<Real> weights(size(), columns);
    precision_.multiply(misfit, weights);
    Eigen::MatrixX<Real> shift(periods_, columns);
    to_event_.multiply(weights, shift);
    values.bottomRows(periods_) += shift;
    for (std::size_t k = 0; k < transfers_.size(); ++k) spread(k, weights, redrawn, values);
  }

 private:
  /// The covariance of the residual at `period` and a place t with the data gains K(t, stations) times this.
  struct Transfer {
    Index period;
    PackedMatrix<double> packed;
    Eigen::VectorX<Real> own_station{};  // each datum's one entry, unless periods are coupled
    PackedMatrix<double> transposed{};   // if they are
  };

  void find_transfers(const ResidualPrior<Real>& prior) {
    if (prior.correlation().is_coupled()) return find_coupled_transfers(prior.coupling_factor());
    for (std::size_t k = 0; k < transfers_.size(); ++k) {
      const Eigen::MatrixX<Real> coefficients = times_own_transpose(prior.correlation().loadings()[k]);
      for (Index p = 0; p < periods_; ++p) {
        Eigen::MatrixX<Real> transfer = Eigen::MatrixX<Real>::Zero(stations(), size());
        for (Index o = 0; o < size(); ++o)
          transfer(data_[o].station, o) = coefficients(p, data_[o].period) * data_[o].within;
        transfers_[k].push_back({p, PackedMatrix<double>{transfer}, transfer.colwise().sum().transpose()});
      }
    }
  }

  /// For the covariances that StationRedraw gives.
  void find_coupled_transfers(const Eigen::MatrixX<Real>& coupling_factor) {
    const Eigen::MatrixX<Real> coupling = times_own_transpose(coupling_factor);
    std::vector<Eigen::MatrixX<Real>> factors;
    for (Index p = 0; p < periods_; ++p) {
      factors.push_back(covariances_(p, 0, stations()));
      if (!cholesky_in_place(factors[p]))
        throw NumericalError{"the correlation is not positive definite at the stations"};
      for (Index j = 1; j < stations(); ++j) factors[p].col(j).head(j).setZero();
    }
    redraw_.emplace(coupling_factor, factors);
    for (Index p = 0; p < periods_; ++p) {
      Eigen::MatrixX<Real> transfer = Eigen::MatrixX<Real>::Zero(stations(), size());
      for (Index o = 0; o < size(); ++o) {
        const auto& datum = data_[o];
        const auto row = factors[datum.period].row(datum.station).head(datum.station + 1);
        transfer.col(o).head(row.size()) = coupling(p, datum.period) * datum.within * row.transpose();
      }
      solve_lower_transposed(factors[p], transfer);
      transfers_[p].push_back(
          {p, PackedMatrix<double>{transfer}, {}, PackedMatrix<double>{transfer.transpose()}});
    }
  }

  void spread(std::size_t k, const Eigen::MatrixX<Real>& weights, const Eigen::MatrixX<Real>& redrawn,
              MatrixRef<Real> values) const {
    const Index columns = weights.cols();
    const auto& transfers = transfers_[k];
    Eigen::MatrixX<Real> sources(stations(), columns * std::ssize(transfers));
    for (Index i = 0; i < std::ssize(transfers); ++i)
      transfers[i].packed.multiply(weights, sources.middleCols(i * columns, columns));
    if (redraw_) sources += redrawn.middleRows(transfers[0].period * stations(), stations());
    const PackedMatrix<double> packed{sources.transpose()};
    Eigen::MatrixX<Real> shift(sources.cols(), block);
    for (Index first = 0; first < places_; first += block) {
      const Index count = std::min(block, places_ - first);
      packed.multiply(covariances_(k, first, count), shift.leftCols(count));
      for (Index i = 0; i < std::ssize(transfers); ++i) {
        values.middleRows(transfers[i].period * places_ + first, count) +=
            shift.block(i * columns, 0, columns, count).transpose();
      }
    }
  }

  StationCovariances<Real> covariances_;
  std::vector<StationDatum> data_;
  Index places_;
  Index periods_;
  std::vector<std::vector<Transfer>> transfers_;  // for each kernel
  std::optional<StationRedraw<Real>> redraw_;
  Eigen::MatrixX<Real> event_covariance_;
  Eigen::VectorX<Real> residuals_;
  Eigen::MatrixX<Real> within_covariance_;
  Eigen::MatrixX<Real> whitening_;
  PackedMatrix<double> precision_;
  PackedMatrix<double> to_event_;
  double conflict_ = 0;
};

}  // namespace seisfield::detail
