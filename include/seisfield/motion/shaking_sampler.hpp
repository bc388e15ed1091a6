#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <optional>
#include <utility>
#include <vector>

#include <seisfield/fields/sampler.hpp>
#include <seisfield/motion/detail/shaking/residual_map.hpp>
#include <seisfield/motion/ground_motion_model.hpp>

namespace seisfield {

/// One earthquake's shaking: ln intensity = ln median + tau between_event + phi within_event (Craciun,
/// eq. 1.3).
struct Shaking {
  Eigen::MatrixXd intensity;      ///< Sites x periods, in the unit of the medians.
  Eigen::MatrixXd within_event;   ///< Sites x periods, standardized.
  Eigen::VectorXd between_event;  ///< One for each period, standardized.
};

/// The normal distribution of ln intensity given the recordings, as matrices of sites x periods.
struct ShakingMoments {
  Eigen::MatrixXd ln_median;
  Eigen::MatrixXd sigma;  ///< The deviation.
  Eigen::MatrixXd phi;    ///< The deviation if the event terms were known (Engler et al. 2022).
  Eigen::MatrixXd tau;    ///< The rest: sigma^2 = phi^2 + tau^2.
};

/// The normal distribution of the standardized between-event residual of each period.
struct EventTerms {
  Eigen::VectorXd mean;
  Eigen::VectorXd deviation;
};

/// A discretized ShakingField, ready to draw from. Immutable, so threads may share it. Realization i depends
/// on (seed, i) alone.
class ShakingSampler {
 public:
  /// Made by discretize().
  template <class = void>
  ShakingSampler(detail::ResidualMap<> map, Predictions predictions)
      : residuals_{std::move(map)}, predictions_{std::move(predictions)} {
    predictions_.periods = prior().correlation().periods();
    predictions_.periods.resize(shown());
    if (cross_period_error() > detail::largest_adjustment) {
      throw NumericalError{detail::message("the correlation across periods would be off by ",
                                           cross_period_error(),
                                           ", for this discretizer makes unlike fields of these kernels; use "
                                           "Cholesky, SequentialGaussian or a "
                                           "coregionalized model")};
    }
  }

  /// The number of sites.
  [[nodiscard]] Index size() const { return predictions_.median.rows(); }
  [[nodiscard]] const std::vector<double>& periods() const& { return predictions_.periods; }
  [[nodiscard]] std::vector<double> periods() const&& { return predictions_.periods; }
  [[nodiscard]] Index normal_count() const { return residuals_.normal_count(); }

  template <class = void>
  [[nodiscard]] Shaking realization(Seed seed, Index number) const {
    Shaking shaking;
    unpack(residuals_.realization(seed, number), shaking);
    return shaking;
  }

  /// Streams an ensemble: calls `visit(number, shaking)` in order on the calling thread.
  template <std::invocable<Index, const Shaking&> Visit, Executor E = Serial>
  void for_each(Seed seed, Ensemble ensemble, Visit&& visit, const E& executor = E{}) const {
    Shaking shaking;
    const auto pass_on = [&](Index number, ConstVectorRef<> residuals) {
      unpack(residuals, shaking);
      visit(number, std::as_const(shaking));
    };
    residuals_.for_each(seed, ensemble, pass_on, executor);
  }

  /// The shaking for the caller's standard normals. Its logarithm is affine in them.
  template <class = void>
  [[nodiscard]] Shaking from_normals(ConstVectorRef<> normals) const {
    Shaking shaking;
    unpack(residuals_.from_normals(normals).col(0), shaking);
    return shaking;
  }

  /// In closed form, so without the discretizer's error. O(sites periods recordings^2).
  template <Executor E = Serial>
  [[nodiscard]] ShakingMoments moments(const E& executor = E{}) const {
    // Eigen's own log rounds a value by its position, so a site's median would depend on the other sites.
    const auto logarithm = [](double median) { return std::log(median); };
    ShakingMoments result{predictions_.median.unaryExpr(logarithm), {}, predictions_.phi.cwiseAbs2(), {}};
    result.sigma = result.phi + predictions_.tau.cwiseAbs2();
    if (update()) {
      const Whitening whitening{detail::PackedMatrix<double>{update()->whitening()},
                                detail::PackedMatrix<double>{update()->within_whitening()},
                                detail::product_of(update()->whitening(), update()->residuals())};
      detail::run_in_chunks(executor, size(), detail::StationUpdate<>::block,
                            [&](Index first, Index count) { condition(whitening, first, count, result); });
    }
    // Where a variance is zero, rounding may leave it just below.
    result.tau = (result.sigma - result.phi).cwiseMax(0).cwiseSqrt();
    result.phi = result.phi.cwiseMax(0).cwiseSqrt();
    result.sigma = result.sigma.cwiseMax(0).cwiseSqrt();
    return result;
  }

  /// What the recordings say of the event terms: 0 and 1 if there are none.
  template <class Real = double>
  [[nodiscard]] EventTerms event_terms() const {
    if (!update()) return {Eigen::VectorX<Real>::Zero(shown()), Eigen::VectorX<Real>::Ones(shown())};
    const Eigen::MatrixX<Real> with_data = update()->event_covariance().topRows(shown()).transpose();
    const Eigen::MatrixX<Real> white = detail::product_of(update()->whitening(), with_data);
    const Eigen::MatrixX<Real> white_data = detail::product_of(update()->whitening(), update()->residuals());
    return {.mean = detail::product_of(white.transpose(), white_data),
            .deviation = (1 - white.colwise().squaredNorm().array()).max(0).sqrt().transpose()};
  }

  /// The largest miss of a recorded ln intensity. It is rounding, unless recordings without error contradict
  /// one another at one place; then their mean is honoured.
  [[nodiscard]] double conflict() const { return update() ? update()->conflict() : 0; }

  /// How far the correlation across periods at one site, averaged over the sites, is from the model's.
  /// More than 0.1 is refused.
  template <class = void>
  [[nodiscard]] double cross_period_error() const {
    return (prior().achieved() - prior().correlation().at_one_site()).cwiseAbs().maxCoeff();
  }

  /// The largest error in a correlation that the discretizer reports for any kernel; 0 if it reports none.
  /// SequentialGaussian searches for it on each call.
  [[nodiscard]] double covariance_error() const { return prior().covariance_error(); }

 private:
  /// Of the recordings' whole covariance, and of its within-event part; and the whitened recordings.
  struct Whitening {
    detail::PackedMatrix<double> total;
    detail::PackedMatrix<double> within;
    Eigen::VectorXd residuals;
  };

  /// The periods that are wanted at the sites. The prior goes on to those that only stations recorded.
  [[nodiscard]] Index shown() const { return predictions_.median.cols(); }
  [[nodiscard]] const detail::ResidualPrior<>& prior() const { return residuals_.map().prior; }
  [[nodiscard]] const std::optional<detail::StationUpdate<>>& update() const {
    return residuals_.map().update;
  }

  template <class = void>
  void unpack(ConstVectorRef<> residuals, Shaking& shaking) const {
    const Index places = prior().places();
    shaking.between_event = residuals.segment(places * prior().periods(), shown());
    shaking.within_event.resize(size(), shown());
    shaking.intensity.resize(size(), shown());
    for (Index p = 0; p < shown(); ++p) {
      shaking.within_event.col(p) = residuals.segment((p + 1) * places - size(), size());
      const double event = shaking.between_event[p];
      for (Index i = 0; i < size(); ++i) {
        shaking.intensity(i, p) =
            predictions_.tau(i, p) * event + predictions_.phi(i, p) * shaking.within_event(i, p);
      }
    }
    detail::transform_by_packs(shaking.intensity.data(), shaking.intensity.size(),
                               [](detail::Pack x) { return detail::whole_range_exp(x); });
    shaking.intensity.array() *= predictions_.median.array();
    if (!std::isfinite(shaking.intensity.sum())) throw NumericalError{"an intensity is too large to hold"};
  }

  /// Turns the prior means and variances of some sites into posterior ones.
  template <class Real = double>
  void condition(const Whitening& whitening, Index first, Index count, ShakingMoments& moments) const {
    const detail::StationUpdate<Real>& data = *update();
    Eigen::MatrixX<Real> within(whitening.within.rows(), count);
    Eigen::MatrixX<Real> total(whitening.total.rows(), count);
    for (Index p = 0; p < shown(); ++p) {
      const Eigen::VectorX<Real> with_event = data.event_covariance().row(p);
      Eigen::MatrixX<Real> covariance = data.within_covariance(p, data.stations() + first, count);
      for (Index i = 0; i < count; ++i) covariance.col(i) *= predictions_.phi(first + i, p);
      whitening.within.multiply(covariance, within);
      for (Index i = 0; i < count; ++i) covariance.col(i) += predictions_.tau(first + i, p) * with_event;
      whitening.total.multiply(covariance, total);
      for (Index i = 0; i < count; ++i) {
        moments.ln_median(first + i, p) += total.col(i).dot(whitening.residuals);
        moments.sigma(first + i, p) -= total.col(i).squaredNorm();
        moments.phi(first + i, p) -= within.col(i).squaredNorm();
      }
    }
  }

  Sampler<detail::ResidualMap<>> residuals_;
  Predictions predictions_;
};

}  // namespace seisfield
