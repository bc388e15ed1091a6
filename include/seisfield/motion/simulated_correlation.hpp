#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include <seisfield/motion/joint_correlation.hpp>

namespace seisfield {

/// Gathers the correlation that realizations of one period's standardized residuals have, while they stream
/// by, to set it beside the model's. O(sites^2) for each, of at most `most_sites` sites spread over the list.
class SimulatedCorrelation {
 public:
  /// Means over the pairs of sites within a range of distances.
  struct Bin {
    double distance = 0;  ///< m
    double simulated = 0;
    double model = 0;
    Index pairs = 0;
  };

  template <Sites S>
  explicit SimulatedCorrelation(const S& sites, Index most_sites = 300)
      : all_sites_{detail::require_positive("the number of sites", std::ssize(sites))},
        chosen_(std::min(all_sites_, detail::require_positive("most_sites", most_sites))),
        distances_(size(), size()),
        products_{Eigen::MatrixXd::Zero(size(), size())} {
    for (Index i = 0; i < size(); ++i) chosen_[i] = i * all_sites_ / size();
    const auto point = [&](Index i) -> PointOf<S> { return detail::as_point(sites[chosen_[i]]); };
    for (Index j = 0; j < size(); ++j) {
      for (Index i = 0; i < size(); ++i) distances_(i, j) = distance_between(point(i), point(j));
    }
  }

  /// One realization's residuals at all the sites. Their mean is taken to be zero.
  template <class = void>
  void add(ConstVectorRef<> residuals) {
    detail::require_size("the residuals", residuals.size(), all_sites_);
    Eigen::VectorXd z(size());
    for (Index i = 0; i < size(); ++i) z[i] = detail::require_finite("a residual", residuals[chosen_[i]]);
    for (Index j = 0; j < size(); ++j) products_.col(j).tail(size() - j) += z[j] * z.tail(size() - j);
    ++count_;
  }

  /// The number of sites that take part, and of realizations so far.
  [[nodiscard]] Index size() const { return std::ssize(chosen_); }
  [[nodiscard]] Index count() const { return count_; }

  /// Beside period number p of an isotropic model. Bins are even in the square root of distance, since
  /// correlation falls fastest nearby. Those without a pair are left out, as are all if the sites coincide.
  template <class = void>
  [[nodiscard]] std::vector<Bin> beside(const JointCorrelation& model, Index p, Index bins = 20) const {
    detail::require_positive("the count of realizations", count_);
    std::vector<Bin> result(detail::require_positive("bins", bins));
    const double farthest = distances_.maxCoeff();
    for (Index j = 0; j < size() && farthest > 0; ++j) {
      for (Index i = j + 1; i < size(); ++i) {
        const double h = distances_(i, j);
        const auto place = static_cast<Index>(static_cast<double>(bins) * std::sqrt(h / farthest));
        Bin& bin = result[std::min(place, bins - 1)];
        const auto pairs = static_cast<double>(++bin.pairs);
        const double simulated = products_(i, j) / std::sqrt(products_(i, i) * products_(j, j));
        bin.distance += (h - bin.distance) / pairs;
        bin.simulated += (detail::require_finite("a pair's correlation", simulated) - bin.simulated) / pairs;
        bin.model += (model.within_event(p, h) - bin.model) / pairs;
      }
    }
    std::erase_if(result, [](const Bin& bin) { return bin.pairs == 0; });
    return result;
  }

 private:
  Index all_sites_;
  std::vector<Index> chosen_;
  Eigen::MatrixXd distances_;
  Eigen::MatrixXd products_;  // summed over the realizations, in the lower triangle
  Index count_ = 0;
};

}  // namespace seisfield
