#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include <seisfield/core/error.hpp>
#include <seisfield/core/types.hpp>

namespace seisfield {

/// A probability estimated by counting realizations.
struct Chance {
  double probability = 0;
  double standard_error = 0;  ///< sqrt(p (1 - p) / count)
};

/// Counts how often intensities exceed a level, at each site and jointly over a portfolio, while
/// realizations stream by. It keeps 24 bytes a site and 16 a realization.
class Exceedance {
 public:
  /// One level for each site, in the unit of the intensities. `weights`, such as the value at each site,
  /// are equal if absent.
  explicit Exceedance(ConstVectorRef<> levels, ConstVectorRef<> weights = Eigen::VectorXd{})
      : levels_{levels}, weights_{weights}, at_site_{Eigen::VectorXd::Zero(levels.size())} {
    detail::require_positive("the number of levels", levels.size());
    detail::require_all_finite("levels", levels);
    if (weights.size() == 0) weights_.setOnes(levels.size());
    detail::require_size("weights", weights_.size(), levels.size());
    for (const double weight : weights_) total_weight_ += detail::require_non_negative("a weight", weight);
    detail::require_positive("the sum of the weights", total_weight_);
  }

  /// The same level at each of `sites` sites.
  Exceedance(Index sites, double level)
      : Exceedance{Eigen::VectorXd::Constant(detail::require_positive("the number of sites", sites), level)} {
  }

  void add(ConstVectorRef<> intensities) {
    detail::require_size("intensities", intensities.size(), levels_.size());
    if (!std::isfinite(intensities.sum())) detail::require_all_finite("intensities", intensities);
    Index sites = 0;
    double weight = 0;
    for (Index i = 0; i < levels_.size(); ++i) {
      const int exceeds = intensities[i] > levels_[i] ? 1 : 0;
      at_site_[i] += exceeds;
      sites += exceeds;
      weight += exceeds * weights_[i];
    }
    sites_.push_back(sites);
    shares_.push_back(weight / total_weight_);
  }

  /// Takes in another part of the ensemble.
  void merge(const Exceedance& other) {
    detail::require_size("the other levels", other.levels_.size(), levels_.size());
    detail::require(this != &other && other.levels_ == levels_ && other.weights_ == weights_,
                    "the other count must be a separate one with the same levels and weights");
    at_site_ += other.at_site_;
    sites_.insert(sites_.end(), other.sites_.begin(), other.sites_.end());
    shares_.insert(shares_.end(), other.shares_.begin(), other.shares_.end());
  }

  [[nodiscard]] Index count() const { return std::ssize(sites_); }

  /// The probability of exceedance at each site.
  [[nodiscard]] Eigen::VectorXd at_sites() const { return at_site_ / realizations(); }

  /// That at least this many sites exceed their levels in one earthquake.
  [[nodiscard]] Chance at_least(Index sites) const {
    return chance(std::count_if(sites_.begin(), sites_.end(), [=](Index n) { return n >= sites; }));
  }

  /// That sites with at least this share of the weight do.
  [[nodiscard]] Chance share_at_least(double share) const {
    detail::require_within("share", share, 0, 1);
    constexpr double rounding = 1e-12;  // so that eight weights of 0.1 make a share of 0.8
    return chance(
        std::count_if(shares_.begin(), shares_.end(), [=](double s) { return s >= share - rounding; }));
  }

  /// The share of the weight that exceeded, in each realization.
  [[nodiscard]] const std::vector<double>& shares() const& { return shares_; }
  [[nodiscard]] std::vector<double> shares() const&& { return shares_; }

 private:
  [[nodiscard]] double realizations() const {
    return static_cast<double>(detail::require_positive("the count of realizations", count()));
  }

  [[nodiscard]] Chance chance(Index hits) const {
    const double p = static_cast<double>(hits) / realizations();
    return {p, std::sqrt(p * (1 - p) / realizations())};
  }

  Eigen::VectorXd levels_;
  Eigen::VectorXd weights_;
  double total_weight_ = 0;
  Eigen::VectorXd at_site_;
  std::vector<Index> sites_;
  std::vector<double> shares_;
};

}  // namespace seisfield
