#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <functional>
#include <utility>
#include <vector>

#include <seisfield/core/executor.hpp>
#include <seisfield/motion/detail/records/log_amplitude.hpp>
#include <seisfield/motion/detail/records/shared_regression.hpp>
#include <seisfield/motion/station_records.hpp>
#include <seisfield/motion/tamhidi_options.hpp>
#include <seisfield/signal/detail/three_digits.hpp>

namespace seisfield {

/// The method of Tamhidi, Kuehn and Bozorgnia (2022): a penalized Gaussian-process regression for the real
/// and the imaginary part of each DFT coefficient. Its amplitudes are biased where the stations are not
/// coherent; RecordInterpolator's are not. The fit is O(stations^2 x samples), and each target O(stations x
/// samples).
class TamhidiInterpolator {
 public:
  /// Stations with the same features count as one, with the mean of their records.
  template <class = void>
  explicit TamhidiInterpolator(StationRecords stations, const TamhidiOptions& options = {},
                               ExecutorRef executor = Serial{})
      : stations_{std::move(stations)},
        frame_{stations_.sites()},
        features_{frame_.standardized(stations_.sites())},
        lambda_{detail::require_within(
            "lambda", options.lambda.value_or(lambda_for_density(stations_.density())), 0, strongest_lambda)},
        transform_{first_record(), first_record().size()},
        regression_{
            group_stations(), options.kernel,
            [penalty = options.penalty, lambda = lambda_, d = static_cast<double>(features_.rows())](
                double theta) { return d * detail::require_finite("the penalty", penalty(theta, lambda)); },
            executor} {
    transform_records(executor);
    fits_.resize(values_.cols());
    detail::run_in_chunks(executor, values_.cols(), parts_a_task, [&](Index first, Index count) {
      const auto fits = regression_.fit(values_.middleCols(first, count));
      std::copy(fits.begin(), fits.end(), fits_.begin() + first);
    });
  }

  [[nodiscard]] double lambda() const { return lambda_; }

  [[nodiscard]] DftFit fit(const DftPart& part) const {
    const auto& found = fits_[DftPosterior::place(part, values_.cols())];
    return {found.theta, found.mean, found.deviation, found.likelihood};
  }

  /// The share of the fits whose theta lies at an end of the range searched, 0.006 to 120 at the widest.
  [[nodiscard]] double share_at_bound() const {
    const auto count =
        std::count_if(fits_.begin(), fits_.end(), [](const auto& found) { return found.at_bound; });
    return static_cast<double>(count) / static_cast<double>(fits_.size());
  }

  template <class Real = double>
  [[nodiscard]] std::vector<DftPosterior> posterior(const SiteFeatures& targets,
                                                    ExecutorRef executor = Serial{}) const {
    detail::require_room_for_estimates(2 * targets.size(), first_record());
    const Eigen::MatrixX<Real> features = frame_.standardized(targets);
    return posteriors(targets.size(), executor, [&](Index i) {
      const Index same = group_at(features.col(i));
      if (same < 0) return regression_.weights_at(features.col(i));
      Weights weights{Eigen::MatrixX<Real>::Zero(regression_.size(), regression_.nodes()),
                      Eigen::VectorX<Real>::Zero(regression_.nodes())};
      weights.values.row(same).setOnes();
      return weights;
    });
  }

  /// The records of the posterior means. Throws NumericalError if one is far stronger than the stations, as
  /// happens where they are clustered or differ much in strength.
  template <class = void>
  [[nodiscard]] std::vector<MotionEstimate> estimate(const SiteFeatures& targets,
                                                     ExecutorRef executor = Serial{}) const {
    const std::vector<DftPosterior> all = posterior(targets, executor);
    double strongest = 0;
    for (Index i = 0; i < stations_.size(); ++i)
      strongest = std::max(strongest, detail::larger_peak(stations_.motion(i)));
    return detail::run_and_collect(executor, targets.size(), [&](Index i) {
      MotionEstimate site = estimate_from(all[i]);
      require_supported(site.motion(), stations_.peak_beyond_nearest(site.motion(), targets, i), strongest);
      return site;
    });
  }

  /// Each station from the other places, without fitting again: theta and sigma_f stay those of all stations.
  /// These are for scoring, so none is refused.
  template <class = void>
  [[nodiscard]] std::vector<MotionEstimate> leave_one_out(ExecutorRef executor = Serial{}) const {
    detail::require_room_for_estimates(2 * stations_.size(), first_record());
    const auto all = posteriors(regression_.size(), executor,
                                [&](Index group) { return regression_.weights_without(group); });
    return detail::run_and_collect(executor, stations_.size(),
                                   [&](Index i) { return estimate_from(all[group_at(features_.col(i))]); });
  }

 private:
  using Weights = detail::SharedRegression<>::Weights;

  static constexpr double strongest_lambda = 1e3;  // a stronger one drives theta under the range searched
  static constexpr double one_place =
      1e-8;  // a squared distance in features; closer ones make a singular matrix
  static constexpr Index parts_a_task = 480;  // enough for fast products, and few enough for the cache

  [[nodiscard]] const Record& first_record() const { return stations_.motion(0).east; }

  static void require_supported(const HorizontalMotion& estimate, double over_nearest, double strongest) {
    constexpr double most_over_nearest = 5;  // what the softest ground does beside rock
    constexpr double most_over_all = 2;      // a smooth field may crest between stations, but not so high
    const double peak = detail::larger_peak(estimate);
    const bool is_local = over_nearest > most_over_nearest;
    if (!is_local && peak <= most_over_all * strongest) return;
    throw NumericalError{detail::message(
        "the method of Tamhidi et al. gives a target ", detail::three_digits(peak / standard_gravity),
        " g, where ", is_local ? "its nearest stations" : "the stations", " recorded at most ",
        detail::three_digits((is_local ? peak / over_nearest : strongest) / standard_gravity),
        " g; it overshoots among stations that are clustered or differ much in strength, so use kriging")};
  }

  template <class = void>
  [[nodiscard]] Index group_at(const Eigen::VectorXd& features) const {
    const auto found = std::find_if(groups_.begin(), groups_.end(), [&](const std::vector<Index>& group) {
      return (features_.col(group[0]) - features).squaredNorm() < one_place;
    });
    return found == groups_.end() ? -1 : found - groups_.begin();
  }

  // Fills groups_, and returns their features.
  template <class Real = double>
  Eigen::MatrixXd group_stations() {
    Eigen::MatrixX<Real> distinct = features_;
    for (Index i = 0; i < stations_.size(); ++i) {
      if (const Index group = group_at(features_.col(i)); group >= 0) {
        groups_[group].push_back(i);
      } else {
        distinct.col(std::ssize(groups_)) = features_.col(i);
        groups_.push_back({i});
      }
    }
    detail::require(groups_.size() >= 2, "all stations stand at one place");
    return distinct.leftCols(std::ssize(groups_));
  }

  template <class Real = double>
  void transform_records(ExecutorRef executor) {
    detail::require_room_for_estimates(stations_.size(), first_record());
    values_.setZero(regression_.size(), 4 * transform_.bins());
    executor.run(regression_.size(), [&](Index group) {
      const double scale = 1 / static_cast<double>(transform_.length() * std::ssize(groups_[group]));
      for (const Index station : groups_[group]) {
        const detail::SpectrumPair spectra = transform_.forward(stations_.motion(station));
        for (Index pair = 0; pair < values_.cols() / 2; ++pair) {
          values_(group, 2 * pair) += scale * spectra[pair % 2][pair / 2].real();
          values_(group, 2 * pair + 1) += scale * spectra[pair % 2][pair / 2].imag();
        }
      }
    });
    couplings_.resize(values_.cols() / 2);
    for (Index pair = 0; pair < couplings_.size(); ++pair) {
      const auto direction = [&](Index j) {
        return Eigen::VectorX<Real>{values_.col(j).array() - values_.col(j).mean()}.normalized();
      };
      couplings_[pair] = std::clamp(direction(2 * pair).dot(direction(2 * pair + 1)), -1.0, 1.0);
    }
  }

  // A few sites at a time, so that the columns that share nodes make one matrix product.
  template <class Real = double>
  [[nodiscard]] std::vector<DftPosterior> posteriors(Index count, ExecutorRef executor,
                                                     const std::function<Weights(Index)>& weights_of) const {
    constexpr Index stencil = detail::SharedRegression<>::stencil;
    constexpr Index batch = 24;  // sites; with `run` columns, the product stays in the cache
    constexpr Index run = 256;
    std::vector<std::vector<Index>> by_node(regression_.nodes());
    for (Index j = 0; j < values_.cols(); ++j) by_node[fits_[j].first_node].push_back(j);
    std::vector<DftPosterior> result(count);
    detail::run_in_chunks(executor, count, batch, [&](Index start, Index size) {
      DftPosterior* const out = result.data() + start;
      std::vector<Weights> weights;
      for (Index t = 0; t < size; ++t) {
        weights.push_back(weights_of(start + t));
        out[t].means_.resize(values_.cols());
        out[t].deviations_.resize(values_.cols());
      }
      Eigen::MatrixX<Real> left(regression_.size(), stencil * size);
      Eigen::MatrixX<Real> right(regression_.size(), run);
      Eigen::MatrixX<Real> means(stencil * size, run);
      for (Index node = 0; node + stencil <= regression_.nodes(); ++node) {
        for (Index t = 0; t < size; ++t)
          left.middleCols(stencil * t, stencil) = weights[t].values.middleCols(node, stencil);
        for (Index first = 0; first < std::ssize(by_node[node]); first += run) {
          const Index width = std::min(run, std::ssize(by_node[node]) - first);
          const Index* const columns = by_node[node].data() + first;
          for (Index j = 0; j < width; ++j) right.col(j) = values_.col(columns[j]);
          detail::multiply_transposed<>(left, right.leftCols(width), means.leftCols(width));
          for (Index j = 0; j < width; ++j) {
            const auto& found = fits_[columns[j]];
            for (Index t = 0; t < size; ++t) {
              const double variance = found.shares.dot(weights[t].variances.template segment<stencil>(node));
              out[t].means_[columns[j]] =
                  found.shares.dot(means.col(j).template segment<stencil>(stencil * t));
              out[t].deviations_[columns[j]] = found.deviation * std::sqrt(std::max(variance, 0.0));
            }
          }
        }
      }
    });
    return result;
  }

  template <class Real = double>
  [[nodiscard]] MotionEstimate estimate_from(const DftPosterior& parts) const {
    const Index bins = transform_.bins();
    const auto length = static_cast<double>(transform_.length());
    const Eigen::VectorX<Real> zeros = Eigen::VectorX<Real>::Zero(bins);
    detail::SpectrumPair mean{Eigen::VectorX<std::complex<Real>>::Zero(bins),
                              Eigen::VectorX<std::complex<Real>>::Zero(bins)};
    detail::AmplitudeScatter scatter{transform_, mean, {zeros, zeros}, zeros};
    for (Index pair = 0; pair < 2 * bins; ++pair) {
      const std::complex<double> value{parts.means_[2 * pair], parts.means_[2 * pair + 1]};
      const auto [centre, deviation] = detail::log_amplitude_moments(
          value, parts.deviations_[2 * pair], parts.deviations_[2 * pair + 1], couplings_[pair]);
      const double size = std::sqrt(std::norm(value));
      mean[pair % 2][pair / 2] = length * value;
      scatter.median[pair % 2][pair / 2] = length * std::exp(centre) * (size > 0 ? value / size : 1.0);
      scatter.log_deviation[pair % 2][pair / 2] = deviation;
    }
    return MotionEstimate{transform_.inverse(mean), std::move(scatter)};
  }

  StationRecords stations_;
  detail::FeatureFrame<> frame_;
  Eigen::MatrixXd features_;
  double lambda_;
  detail::MotionTransform<> transform_;
  std::vector<std::vector<Index>> groups_;
  detail::SharedRegression<> regression_;
  Eigen::MatrixXd values_;     // places by parts
  Eigen::VectorXd couplings_;  // the correlation between the two parts of a coefficient
  std::vector<detail::SharedRegression<>::Fit> fits_;
};

}  // namespace seisfield
