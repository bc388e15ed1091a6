// Secondary data, such as values from a geologic map, under the Markov-Bayes hypothesis (Liu 2018, chapter
// 3).
#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include <seisfield/core/nearest.hpp>
#include <seisfield/fields/gaussian_data.hpp>

namespace seisfield {

/// B from primary and secondary values at the same places (eqs. 3.11 to 3.13): how much more often the
/// secondary is at most `threshold` where the primary is, than where it is not. The threshold must split
/// both.
inline double calibrate_markov_bayes(ConstVectorRef<> primary, ConstVectorRef<> secondary, double threshold) {
  detail::require_size("the vector of secondary values", secondary.size(), primary.size());
  detail::require_all_finite("primary", primary);
  detail::require_all_finite("secondary", secondary);
  Eigen::Matrix2d counts = Eigen::Matrix2d::Zero();  // by whether the primary, and the secondary, are low
  for (Index i = 0; i < primary.size(); ++i) {
    counts(static_cast<Index>(primary[i] <= threshold), static_cast<Index>(secondary[i] <= threshold)) += 1;
  }
  detail::require(counts.rowwise().sum().minCoeff() > 0 && counts.colwise().sum().minCoeff() > 0,
                  "the threshold is ", threshold,
                  "; both the primary and the secondary values must lie on both sides of it");
  return counts(1, 1) / counts.row(1).sum() - counts(0, 1) / counts.row(0).sum();
}

/// The same from data at different places: each primary datum is paired with the nearest secondary one.
template <class P>
double calibrate_markov_bayes(const Observations<P>& primary, const Observations<P>& secondary,
                              double threshold) {
  const std::vector<Index> nearest = nearest_sites(primary.sites(), secondary.sites()).index;
  Eigen::VectorXd beside(primary.size());
  for (Index i = 0; i < beside.size(); ++i) beside[i] = secondary.values()[nearest[i]];
  return calibrate_markov_bayes(primary.values(), beside, threshold);
}

/// A warning if the secondary data lie closer together than the primary ones. Their noise then takes over the
/// map (section 3.5.4).
template <class P>
std::optional<std::string> secondary_density_warning(const Observations<P>& primary,
                                                     const Observations<P>& secondary) {
  const double sparse = mean_spacing(primary.sites());
  const double dense = mean_spacing(secondary.sites());
  constexpr double rounding = 1e-6;  // data on one lattice are equally dense
  if (!(dense < (1 - rounding) * sparse && std::isfinite(sparse))) return std::nullopt;
  return detail::message("the secondary data are ", std::round(10 * dense) / 10,
                         " m apart, denser than the primary data at ", std::round(10 * sparse) / 10,
                         " m, so their noise may take over the map; space them more widely");
}

/// By eqs. 3.9 and 3.10, a secondary datum is `b` times the field plus noise of variance (|b| - b^2) C(0).
struct MarkovBayes {
  double b = 0;         ///< 0 ignores the secondary data, and 1 makes them exact.
  double variance = 1;  ///< C(0), the kernel's.

  /// Whether the secondary scores are already only `b` times as strong as the field, so that they are that
  /// datum. Scores of values in the primary's own unit are not, and the datum is |b| times the score. Taking
  /// them to be would stretch their pattern by up to 1 / b.
  bool attenuated = false;
};

/// Primary and secondary data as one set, for discretize(): the secondary ones become data with errors.
/// Errors of their own add to the noise. Exact primary data win at a shared place.
template <class P>
GaussianData<P> with_secondary(const GaussianData<P>& primary, const GaussianData<P>& secondary,
                               const MarkovBayes& model) {
  const double b = detail::require_within("the Markov-Bayes coefficient", model.b, -1, 1);
  detail::require_positive("variance", model.variance);
  constexpr double negligible = 1e-100;  // 1 / b would make an error too large to square
  if (std::abs(b) < negligible) return primary;
  const double noise = std::sqrt((1 / std::abs(b) - 1) * model.variance);
  const double gain = (model.attenuated ? 1 : std::abs(b)) / b;

  // Where an exact primary datum stands, a secondary one could only be averaged into it.
  std::vector<P> sites = primary.scores.sites();
  std::vector<P> all = sites;
  all.insert(all.end(), secondary.scores.sites().begin(), secondary.scores.sites().end());
  const std::vector<Index> place = detail::distinct_points(all).place;
  std::vector<bool> is_known(all.size());
  Index count = primary.scores.size();
  for (Index i = 0; i < count; ++i)
    is_known[place[i]] = is_known[place[i]] || primary.scores.errors()[i] == 0;

  Eigen::VectorXd values(all.size());
  Eigen::VectorXd errors(all.size());
  values.head(count) = primary.scores.values();
  errors.head(count) = primary.scores.errors();
  for (Index i = 0; i < secondary.scores.size(); ++i) {
    if (is_known[place[primary.scores.size() + i]]) continue;
    sites.push_back(secondary.scores.sites()[i]);
    values[count] = gain * secondary.scores.values()[i];
    errors[count++] = std::hypot(noise, gain * secondary.scores.errors()[i]);
  }
  return {{sites, values.head(count), errors.head(count)}};
}

}  // namespace seisfield
