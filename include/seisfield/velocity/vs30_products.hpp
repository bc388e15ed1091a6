#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include <seisfield/core/statistics.hpp>
#include <seisfield/fields/gaussian_scale.hpp>
#include <seisfield/soil/choi_stewart.hpp>
#include <seisfield/soil/site_class.hpp>

namespace seisfield {

/// No rock has this Vs30, m/s.
inline constexpr double impossible_vs30 = 5000;

/// A lognormal marginal of Vs30 as it is, unless an ensemble of maps would reach impossible_vs30 under it.
/// Then its tail above the data bends toward the Vs30 of the hardest rock.
inline GaussianScale with_plausible_tail(const GaussianScale& vs30, double largest_datum) {
  constexpr double reached = 5;  // deviations: once in 100 maps of 35,000 cells
  constexpr double hardest_rock =
      3000;  // m/s, the reference rock of eastern North America (Hashash et al. 2014)
  constexpr double beyond_data = 1.5;
  if (!vs30.is_logarithmic() || vs30.from_normal(reached) <= impossible_vs30) return vs30;
  const double start =
      std::max(detail::require_positive("the largest datum", largest_datum), hardest_rock / 2);
  return vs30.with_ceiling({start, std::max(hardest_rock, beyond_data * start)});
}

/// What a Vs30 map shows at each site, over realizations that arrive one at a time (Liu 2018, section 2.6).
class Vs30Products {
 public:
  explicit Vs30Products(Index sites)
      : statistics_{sites}, counts_{Eigen::MatrixX<Index>::Zero(std::ssize(site_classes), sites)} {}

  /// Vs30 in m/s. Refuses a value that is not positive, and is then unchanged.
  void add(ConstVectorRef<> vs30) {
    for (Index i = 0; i < vs30.size(); ++i) {
      detail::require(vs30[i] > 0, "Vs30 at site ", i, " is ", vs30[i], " m/s; it must be > 0");
    }
    statistics_.add(vs30);
    for (Index i = 0; i < vs30.size(); ++i) ++counts_(static_cast<Index>(nehrp_class(vs30[i])), i);
  }

  /// The mean, deviation and extremes, m/s.
  [[nodiscard]] const RunningStatistics& statistics() const& { return statistics_; }
  [[nodiscard]] RunningStatistics statistics() const&& { return statistics_; }

  /// The coefficient of variation, as a ratio. It needs two realizations.
  [[nodiscard]] Eigen::VectorXd cov() const {
    return statistics_.deviation().cwiseQuotient(statistics_.mean());
  }

  /// The class of the mean plus so many deviations: -1 and 1 give the thesis's lower and upper bounds. A
  /// bound under zero is of class E.
  [[nodiscard]] std::vector<SiteClass> classes(double deviations = 0) const {
    Eigen::VectorXd vs30 = statistics_.mean();
    if (detail::require_finite("deviations", deviations) != 0) vs30 += deviations * statistics_.deviation();
    std::vector<SiteClass> result;
    result.reserve(vs30.size());
    for (const double value : vs30) result.push_back(value > 0 ? nehrp_class(value) : SiteClass::e);
    return result;
  }

  /// The share of the realizations that are in a class.
  [[nodiscard]] Eigen::VectorXd probability(SiteClass site_class) const {
    const Index count = detail::require_positive("the number of realizations", statistics_.count());
    return counts_.row(static_cast<Index>(site_class)).cast<double>() / static_cast<double>(count);
  }

  /// The model's median factor at the mean Vs30, for a peak acceleration on rock in m/s^2.
  [[nodiscard]] Eigen::VectorXd amplification(const ChoiStewart& model,
                                              double rock_pga = 0.1 * standard_gravity) const {
    Eigen::VectorXd factors = statistics_.mean();
    for (double& value : factors) value = model.factor(value, rock_pga);
    return factors;
  }

 private:
  RunningStatistics statistics_;
  Eigen::MatrixX<Index> counts_;  // classes x sites
};

}  // namespace seisfield
