#pragma once

#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <seisfield/core/detail/distinct_points.hpp>
#include <seisfield/fields/random_field.hpp>
#include <seisfield/kernels/elementary.hpp>
#include <seisfield/motion/detail/shaking/spatial_terms.hpp>
#include <seisfield/motion/shaking_sampler.hpp>

namespace seisfield {

/// Lognormal intensities at several sites and periods in one earthquake.
struct ShakingField {
  JointCorrelation correlation;
  Predictions predictions;  ///< At the sites where the field is discretized.
};

/// What stations recorded. Matrices are stations x periods, for all periods of the field's correlation.
template <class P>
struct Recordings {
  std::vector<P> stations{};
  Predictions predictions{};    ///< At the stations.
  Eigen::MatrixXd intensity{};  ///< In the unit of the medians; NaN where a period was not recorded.
  Eigen::MatrixXd error{};      ///< The deviation of each ln intensity's own error; all 0 if empty.

  /// How far each recording lies from its median, in deviations of ln intensity, its own error included; NaN
  /// where there is none. Values beyond 4, or a mean beyond 3, point to a wrong unit.
  [[nodiscard]] Eigen::MatrixXd standardized() const {
    const auto fits = [&](const Eigen::MatrixXd& part) {
      return part.rows() == intensity.rows() && part.cols() == intensity.cols();
    };
    detail::require(fits(predictions.median) && fits(predictions.tau) && fits(predictions.phi) &&
                        (error.size() == 0 || fits(error)),
                    "the intensities, their errors and their predictions must have one shape");
    Eigen::MatrixXd scores = intensity;
    for (Index i = 0; i < scores.size(); ++i) {
      const double deviation =
          std::hypot(predictions.tau(i), predictions.phi(i), error.size() == 0 ? 0 : error(i));
      scores(i) = std::log(intensity(i) / predictions.median(i)) / deviation;
    }
    return scores;
  }
};

namespace detail {

/// The correlation's first periods, as many as the predictions list; all if they list none.
inline std::vector<double> periods_at_sites(const ShakingField& field) {
  std::vector<double> periods = field.correlation.periods();
  const std::size_t listed = field.predictions.periods.size();
  if (listed > 0 && listed < periods.size() &&
      std::ssize(field.predictions.periods) == field.predictions.median.cols())
    periods.resize(listed);
  return periods;
}

template <class P>
std::vector<StationDatum> station_data(const Recordings<P>& recordings, const std::vector<Index>& place,
                                       const std::vector<double>& wanted) {
  const Index periods = std::ssize(wanted);
  const auto& [stations, predictions, intensity, error] = recordings;
  const Index count = std::ssize(stations);
  require_predictions("the predictions at the stations", predictions, count, wanted);
  require(intensity.rows() == count && intensity.cols() == periods &&
              (error.size() == 0 || (error.rows() == count && error.cols() == periods)),
          "the recorded intensities and their errors must be stations x periods, ", count, " x ", periods);
  std::vector<StationDatum> data;
  for (Index p = 0; p < periods; ++p) {
    for (Index s = 0; s < count; ++s) {
      if (std::isnan(intensity(s, p))) continue;
      const std::string name = message(" at station ", s);
      data.push_back(
          {.station = place[s],
           .period = p,
           .residual =
               std::log(require_positive("the intensity" + name, intensity(s, p)) / predictions.median(s, p)),
           .between = predictions.tau(s, p),
           .within = require_positive("phi" + name, predictions.phi(s, p)),
           .error = error.size() == 0 ? 0 : require_non_negative("the error" + name, error(s, p))});
    }
  }
  require(!data.empty(), "the recordings hold no intensity");
  return data;
}

}  // namespace detail

/// Discretizes each kernel of the field once, with any discretizer that suits the sites.
template <Sites S, Discretizer<AnyKernel, S> D, Executor E = Serial>
ShakingSampler discretize(ShakingField field, const S& sites, const D& discretizer, const E& executor = E{}) {
  detail::require_predictions("the predictions", field.predictions, std::ssize(sites),
                              field.correlation.periods());
  auto prior = detail::residual_prior(field.correlation, sites, discretizer, executor);
  return {{std::move(prior), std::nullopt}, std::move(field.predictions)};
}

/// The same given what stations recorded, which updates the event terms and every period. The discretizer
/// must take scattered sites. With m recorded values it adds O(m^3) once, and O(sites stations) for each
/// period of each realization. Realizations hold the sites only.
///
/// A recording at a period that is not wanted at the sites informs the others too. List such periods last in
/// the correlation, and the wanted ones alone in `field.predictions.periods`.
template <Sites S, Discretizer<AnyKernel, std::vector<PointOf<S>>> D, Executor E = Serial>
ShakingSampler discretize(ShakingField field, const S& sites, const D& discretizer,
                          const Recordings<PointOf<S>>& recordings, const E& executor = E{}) {
  detail::require_positive("the number of sites", std::ssize(sites));
  detail::require_predictions("the predictions", field.predictions, std::ssize(sites),
                              detail::periods_at_sites(field));
  auto [places, place_of_station] = detail::distinct_points(to_points(recordings.stations));
  auto data = detail::station_data(recordings, place_of_station, field.correlation.periods());
  const Index stations = std::ssize(places);
  places.reserve(stations + std::ssize(sites));
  for (const auto& site : to_points(sites)) places.push_back(site);
  auto prior = detail::residual_prior(field.correlation, places, discretizer, executor);
  detail::StationUpdate<> update{prior, {field.correlation, places, stations}, std::move(data)};
  return {{std::move(prior), std::move(update)}, std::move(field.predictions)};
}

/// The shaking that a sampler's sites would have if their within-event residuals were uncorrelated, from its
/// `moments()` and `periods()`. Each site keeps its own distribution given the recordings, and sites share
/// only what is left of the event term. So any difference in joint exceedance is due to spatial correlation
/// alone.
template <Sites S>
ShakingSampler without_spatial_correlation(const ShakingMoments& moments, const std::vector<double>& periods,
                                           const S& sites) {
  Predictions predictions{moments.ln_median.array().exp(), moments.tau, moments.phi};
  detail::require_predictions("the moments", predictions, std::ssize(sites), periods);
  std::vector<detail::AnyMap> terms(periods.size(), detail::white_term(to_points(sites)));
  JointCorrelation correlation{periods, [](double /*period*/) { return Nugget{}; }};
  return {{{std::move(correlation), std::move(terms), std::ssize(sites)}, std::nullopt},
          std::move(predictions)};
}

}  // namespace seisfield
