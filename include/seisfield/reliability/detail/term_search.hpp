// A stepwise search over subsets of a pool of terms.
//
// Leave-one-out error is blind to a term that is nearly a combination of others in every case of the design:
// the case left out hides the same swing as the rest. So each subset is also looked at in probes, which are
// cases that the design might as well have had.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include <seisfield/core/random.hpp>
#include <seisfield/reliability/response_surface.hpp>

namespace seisfield::detail {

/// The mean plus (a - b) / sqrt(2), for pairs of cases a and b, has the design's spread and correlations.
/// Each input then moves to the nearest value that it has in the design, so that a categorical one stays on
/// its levels.
inline Eigen::MatrixXd probe_cases(const Eigen::MatrixXd& design) {
  constexpr Index count = 256;  // a mean square over them is right to about a tenth
  const auto pick = [&](Index probe, std::uint64_t which) {
    const double part = RandomStream{Seed{0}, probe}.uniform(which);
    return std::min(design.cols() - 1, static_cast<Index>(part * static_cast<double>(design.cols())));
  };
  Eigen::MatrixXd probes(design.rows(), count);
  for (Index i = 0; i < design.rows(); ++i) {
    double mean = 0;
    for (Index j = 0; j < design.cols(); ++j) mean += design(i, j) / static_cast<double>(design.cols());
    for (Index probe = 0; probe < count; ++probe) {
      const double wanted = mean + (design(i, pick(probe, 0)) - design(i, pick(probe, 1))) / std::sqrt(2.0);
      double& nearest = probes(i, probe) = design(i, 0);
      for (Index j = 1; j < design.cols(); ++j) {
        if (std::abs(design(i, j) - wanted) < std::abs(nearest - wanted)) nearest = design(i, j);
      }
    }
  }
  return probes;
}

class TermSearch {
 public:
  struct Subset {
    std::vector<bool> chosen;
    double score = 0;

    [[nodiscard]] Terms of(const Terms& pool) const {
      Terms terms;
      for (std::size_t i = 0; i < pool.size(); ++i) {
        if (chosen[i]) terms.push_back(pool[i]);
      }
      return terms;
    }
  };

  TermSearch(const Terms& pool, const Eigen::MatrixXd& design, Eigen::VectorXd responses)
      : responses_{std::move(responses)} {
    for (const Term& term : pool) columns_.push_back(term_column(term, design));
    const Eigen::MatrixXd probes = probe_cases(design);
    probed_.resize(probes.cols(), std::ssize(pool));
    for (Index j = 0; j < probes.cols(); ++j) {
      // A probe outside the domain of some term, as of ln(x - y), gives way to a case of the design.
      const Eigen::VectorXd probe = probes.col(j);
      const bool inside =
          std::ranges::all_of(pool, [&](const Term& term) { return std::isfinite(term(probe)); });
      for (Index i = 0; i < probed_.cols(); ++i)
        probed_(j, i) = inside ? pool[i](probe) : columns_[i][j % design.cols()];
    }
  }

  /// Every term that the design determines.
  [[nodiscard]] Subset all() const { return scored(std::vector<bool>(columns_.size(), true)); }

  /// Adds or drops the one term that helps most, until none helps.
  [[nodiscard]] Subset descend(bool from_all) const {
    Subset best = scored(std::vector<bool>(columns_.size(), from_all));
    for (bool improved = true; improved;) {
      improved = false;
      const std::vector<bool> start = best.chosen;
      for (std::size_t i = 0; i < columns_.size(); ++i) {
        std::vector<bool> chosen = start;
        chosen[i] = !chosen[i];
        if (Subset trial = scored(std::move(chosen)); trial.score < best.score) {
          best = std::move(trial);
          improved = true;
        }
      }
    }
    return best;
  }

 private:
  // A column's swing is the mean square, in the probes, of what it adds to the columns before it, over the
  // same in the design. It is about 1 for a term that the design determines.
  static constexpr double most_swing = 100;  // the design sees under a tenth of the term
  static constexpr double usual_swing = 2;   // of a whole subset, in a sound design of few cases

  /// Leaves out a column that the earlier ones leave undetermined. The score is the error to expect in the
  /// probes.
  [[nodiscard]] Subset scored(std::vector<bool> chosen) const {
    const auto cases = static_cast<double>(responses_.size());
    OrderedRegression regression{responses_.size(), std::ssize(columns_)};
    Eigen::MatrixXd in_probes(probed_.rows(), probed_.cols() + 1);
    in_probes.col(0).setConstant(1 / std::sqrt(cases));
    double swings = 1;  // the intercept's
    for (Index i = 0; i < probed_.cols(); ++i) {
      chosen[i] = chosen[i] && regression.add(columns_[i]);
      if (!chosen[i]) continue;
      const Eigen::VectorXd added = regression.last_at(probed_.col(i), in_probes);
      const double swing = cases * added.squaredNorm() / static_cast<double>(added.size());
      chosen[i] = swing <= most_swing;
      if (chosen[i]) {
        in_probes.col(regression.size() - 1) = added;
        swings += swing;
      } else {
        regression.drop_last();
      }
    }
    Eigen::VectorXd residuals = responses_;
    regression.solve(residuals);
    const auto size = static_cast<double>(regression.size());
    const double magnified = std::sqrt(std::max(1.0, swings / size / usual_swing));
    // Each term pays a rounding error, so that of two exact fits the shorter wins.
    constexpr double rounding = 1e-11;
    const double price = rounding * responses_.cwiseAbs().maxCoeff() + std::numeric_limits<double>::min();
    return {std::move(chosen), magnified * regression.leave_one_out_error(residuals) + (size - 1) * price};
  }

  std::vector<Eigen::VectorXd> columns_;
  Eigen::MatrixXd probed_;  // a row for each probe, and a column for each term
  Eigen::VectorXd responses_;
};

}  // namespace seisfield::detail
