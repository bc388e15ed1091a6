#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <utility>
#include <vector>

#include <seisfield/core/detail/distinct_points.hpp>
#include <seisfield/fields/random_field.hpp>
#include <seisfield/motion/shaking_sampler.hpp>

namespace seisfield {

/// Lognormal intensities at several sites and periods in one earthquake.
struct ShakingField {
  JointCorrelation correlation;
  Predictions predictions;  ///< At the sites where the field is discretized.
};

/// What stations recorded. Matrices are stations x periods, for the periods of the field.
template <class P>
struct Recordings {
  std::vector<P> stations{};
  Predictions predictions{};    ///< At the stations.
  Eigen::MatrixXd intensity{};  ///< In the unit of the medians; NaN where a period was not recorded.
  Eigen::MatrixXd error{};      ///< The deviation of each ln intensity's own error; all 0 if empty.
};

namespace detail {

/// A nugget needs no discretizer: one normal for each distinct place.
template <class P>
SpatialTerm white_term(const std::vector<P>& places) {
  auto distinct = distinct_points(places);
  return {std::ssize(distinct.points),
          [place = std::move(distinct.place)](ConstMatrixRef<> normals, MatrixRef<> values) {
            for (Index j = 0; j < values.cols(); ++j) {
              for (Index i = 0; i < values.rows(); ++i) values(i, j) = normals(place[i], j);
            }
          }};
}

template <GaussianMap Map>
SpatialTerm spatial_term(Map made) {
  const auto map = std::make_shared<const Map>(std::move(made));
  SpatialTerm term{map->normal_count(),
                   [map](ConstMatrixRef<> normals, MatrixRef<> values) { map->apply(normals, values); }};
  term.covariance_error = [map] { return reported_error(*map); };
  if constexpr (requires(MatrixRef<> values) { map->draw(Seed{0}, 0, values); })
    term.draw = [map](Seed seed, Index first, MatrixRef<> values) { map->draw(seed, first, values); };
  return term;
}

template <Sites S, class D, Executor E>
ResidualPrior residual_prior(const JointCorrelation& correlation, const S& places, const D& discretizer,
                             const E& executor) {
  std::vector<SpatialTerm> terms;
  for (const AnyKernel& kernel : correlation.kernels()) {
    require_discretizable(RandomField{kernel}, places);
    const bool is_white =
        kernel.covariance(0) == 1 && kernel.covariance(std::numeric_limits<double>::min()) == 0;
    terms.push_back(is_white ? white_term(to_points(places))
                             : spatial_term(gaussian_map(discretizer, kernel, places, executor)));
  }
  return {correlation, std::move(terms), std::ssize(places)};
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
template <Sites S, Discretizer<AnyKernel, std::vector<PointOf<S>>> D, Executor E = Serial>
ShakingSampler discretize(ShakingField field, const S& sites, const D& discretizer,
                          const Recordings<PointOf<S>>& recordings, const E& executor = E{}) {
  detail::require_positive("the number of sites", std::ssize(sites));
  detail::require_predictions("the predictions", field.predictions, std::ssize(sites),
                              field.correlation.periods());
  auto [places, place_of_station] = detail::distinct_points(to_points(recordings.stations));
  auto data = detail::station_data(recordings, place_of_station, field.correlation.periods());
  const Index stations = std::ssize(places);
  places.reserve(stations + std::ssize(sites));
  for (const auto& site : to_points(sites)) places.push_back(site);
  auto prior = detail::residual_prior(field.correlation, places, discretizer, executor);
  detail::StationUpdate update{prior, {places, stations}, std::move(data)};
  return {{std::move(prior), std::move(update)}, std::move(field.predictions)};
}

}  // namespace seisfield
