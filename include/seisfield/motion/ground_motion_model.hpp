#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <seisfield/core/memory.hpp>
#include <seisfield/kernels/metric.hpp>

namespace seisfield {

enum class Faulting { unspecified, normal, reverse, strike_slip };

struct Earthquake {
  double magnitude = 0;  ///< Moment magnitude.
  double depth = 0;      ///< Of the focus, m.
  Faulting faulting = Faulting::unspecified;
};

/// What a ground-motion model knows of one site.
struct SiteConditions {
  double hypocentral_distance = 0;  ///< m
  std::optional<double>
      rupture_distance{};        ///< m; if absent, the hypocentral distance, as for a point source.
  std::optional<double> vs30{};  ///< m/s; if absent, the model's average or reference ground.
  bool fore_arc = true;          ///< For Vrancea: outside the Carpathian arc, as Bucharest is.
};

/// The lognormal distribution of one intensity at one site (Craciun, eq. 1.3).
struct Prediction {
  double median = 0;  ///< m/s^2
  double tau = 0;     ///< The deviation of ln intensity from one earthquake to another.
  double phi = 0;     ///< That from one site to another.
};

/// Predicts 5%-damped spectral acceleration at a period in s, where 0 is PGA. It may also have
/// `caveat(earthquake, site)`: why the model is doubtful there, or an empty string.
template <class M>
concept GroundMotionModel =
    requires(const M& model, Earthquake earthquake, SiteConditions site, double period) {
      { model.predict(earthquake, site, period) } -> std::convertible_to<Prediction>;
    };

/// Predictions as matrices of sites x periods: from predict(), or the user's own medians and deviations.
struct Predictions {
  Eigen::MatrixXd median{};  ///< Intensities come out in its unit.
  Eigen::MatrixXd tau{};
  Eigen::MatrixXd phi{};
  std::vector<std::string> warnings{};  ///< Where a model was used outside its range. Show them to the user.
  /// Of the columns, s. If given, they must be those of the correlation; with recordings, its first ones.
  std::vector<double> periods{};

  /// The same prediction everywhere.
  static Predictions uniform(Index sites, Index periods, Prediction each) {
    detail::require_non_negative("the number of sites", sites);
    detail::require_non_negative("the number of periods", periods);
    require_memory("the predictions",
                   3.0 * sizeof(double) * static_cast<double>(sites) * static_cast<double>(periods));
    const auto all = [&](double value) { return Eigen::MatrixXd::Constant(sites, periods, value); };
    return {all(each.median), all(each.tau), all(each.phi)};
  }
};

/// Conditions at sites around an epicentre: distances from a focus `depth` m below it, and the Vs30 (m/s)
/// of each site if given, such as a realization of a Vs30 map.
template <Sites S>
std::vector<SiteConditions> site_conditions(const S& sites, const PointOf<S>& epicentre, double depth,
                                            ConstVectorRef<> vs30 = Eigen::VectorXd{}) {
  detail::require_non_negative("the focal depth", depth);
  if (vs30.size() > 0) detail::require_size("vs30", vs30.size(), std::ssize(sites));
  std::vector<SiteConditions> conditions(sites.size());
  for (Index i = 0; i < std::ssize(sites); ++i) {
    conditions[i].hypocentral_distance =
        std::hypot(distance_between(detail::as_point(sites[i]), epicentre), depth);
    if (vs30.size() > 0) conditions[i].vs30 = vs30[i];
  }
  return conditions;
}

/// A model's predictions at every site and period, with one warning for each kind of caveat.
template <GroundMotionModel M>
Predictions predict(const M& model, const Earthquake& earthquake, const std::vector<SiteConditions>& sites,
                    const std::vector<double>& periods) {
  Predictions result = Predictions::uniform(std::ssize(sites), std::ssize(periods), {});
  result.periods = periods;
  std::vector<Index> counts;
  for (Index i = 0; i < std::ssize(sites); ++i) {
    for (Index p = 0; p < std::ssize(periods); ++p) {
      const Prediction prediction = model.predict(earthquake, sites[i], periods[p]);
      result.median(i, p) = prediction.median;
      result.tau(i, p) = prediction.tau;
      result.phi(i, p) = prediction.phi;
    }
    if constexpr (requires { model.caveat(earthquake, sites[i]); }) {
      const auto caveat = model.caveat(earthquake, sites[i]);
      if (caveat.empty()) continue;
      const auto kind =
          std::find(result.warnings.begin(), result.warnings.end(), caveat) - result.warnings.begin();
      if (kind == std::ssize(counts)) {
        result.warnings.emplace_back(caveat);
        counts.push_back(0);
      }
      ++counts[kind];
    }
  }
  for (std::size_t kind = 0; kind < counts.size(); ++kind) {
    result.warnings[kind] += detail::message(" (at ", counts[kind], " of ", sites.size(), " sites)");
  }
  return result;
}

namespace detail {

/// The limits are nature's, so a value beyond one is in another unit.
inline void require_scenario(const Earthquake& earthquake, const SiteConditions& site) {
  require_within("magnitude", earthquake.magnitude, 1, 10);
  require_within("the focal depth (m)", earthquake.depth, 0, 800e3);
  require_non_negative("the hypocentral distance", site.hypocentral_distance);
  if (site.rupture_distance) require_non_negative("the rupture distance", *site.rupture_distance);
  if (site.vs30) require_within("vs30 (m/s)", *site.vs30, 10, 10e3);
}

inline void require_predictions(std::string_view name, const Predictions& predictions, Index sites,
                                const std::vector<double>& wanted) {
  const Index periods = std::ssize(wanted);
  for (Index p = 0; p < std::min(periods, std::ssize(predictions.periods)); ++p) {
    require(predictions.periods[p] == wanted[p], name, " have the period ", predictions.periods[p],
            " s where the correlation has ", wanted[p],
            " s; both must list the same periods in the same order");
  }
  const auto check = [&](std::string_view part, const Eigen::MatrixXd& values, bool may_be_zero) {
    require(values.rows() == sites && values.cols() == periods, name, ": ", part, " is ", values.rows(),
            " x ", values.cols(), "; it must be sites x periods, ", sites, " x ", periods);
    for (Index i = 0; i < values.size(); ++i) {
      require(std::isfinite(values(i)) && (values(i) > 0 || (may_be_zero && values(i) == 0)), name, ": ",
              part, " at site ", i % sites, " is ", values(i),
              may_be_zero ? "; it must be >= 0" : "; it must be > 0");
    }
  };
  check("median", predictions.median, false);
  check("tau", predictions.tau, true);
  check("phi", predictions.phi, true);
  constexpr double largest = 10;  // a factor of 22,000 for one deviation; published ones are under 1.2
  for (Index i = 0; i < predictions.phi.size(); ++i) {
    require(std::max(predictions.tau(i), predictions.phi(i)) <= largest, name, ": tau and phi at site ",
            i % sites, " are ", predictions.tau(i), " and ", predictions.phi(i),
            "; they must be deviations of ln, not percent");
  }
}

/// Between two periods, ln median and the deviations are linear in ln T.
template <class AtRow>
Prediction interpolate_prediction(std::size_t below, double weight, const AtRow& at_row) {
  if (weight == 0) return at_row(below);
  const Prediction a = at_row(below);
  const Prediction b = at_row(below + 1);
  return {a.median * std::pow(b.median / a.median, weight), std::lerp(a.tau, b.tau, weight),
          std::lerp(a.phi, b.phi, weight)};
}

inline void add_caveat(std::string& caveats, bool applies, std::string_view model, std::string_view range) {
  if (!applies) return;
  caveats += caveats.empty() ? message(model, " holds only for ", range) : message(" and ", range);
}

}  // namespace detail
}  // namespace seisfield
