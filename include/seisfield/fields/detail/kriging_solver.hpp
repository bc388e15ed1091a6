// Global and local kriging, with the kernel and the points behind functions so that it compiles once.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <seisfield/core/detail/trend.hpp>
#include <seisfield/core/executor.hpp>
#include <seisfield/core/memory.hpp>
#include <seisfield/fields/detail/kriging_system.hpp>
#include <seisfield/fields/kriging_result.hpp>

namespace seisfield::detail {

/// Numbered sites, as the data see them.
struct KrigingSites {
  Index count = 0;
  std::function<void(Index site, std::span<const Index> data, VectorRef<> values)> covariances;
  std::function<double(Index site)> variance;
  std::function<void(Index site, Index count, std::vector<Index>& data)> nearest;
};

template <class = void>
class KrigingSolver {
 public:
  KrigingSolver(KrigingSites data, Eigen::VectorXd values, const Eigen::VectorXd& errors, TrendBasis trend,
                std::optional<Index> neighbours)
      : data_{std::move(data)},
        values_{std::move(values)},
        error_variances_{errors.cwiseAbs2()},
        variances_(data_.count),
        trend_{std::move(trend)},
        neighbours_{std::min(require_positive("neighbours", neighbours.value_or(data_.count)), data_.count)} {
    const Index terms = trend_.at_data().cols();
    require(neighbours_ >= terms, "neighbours is ", neighbours_, "; with this drift it must be at least ",
            terms);
    require_memory("kriging", sizeof(double) * std::pow(static_cast<double>(neighbours_), 2),
                   "take fewer neighbours");
    for (Index i = 0; i < data_.count; ++i) variances_[i] = data_.variance(i);
    if (neighbours_ < data_.count) return;
    everyone_.resize(data_.count);
    std::iota(everyone_.begin(), everyone_.end(), 0);
    global_ = system_of(everyone_);
  }

  [[nodiscard]] KrigingEstimate estimate(const KrigingSites& targets, const Eigen::MatrixXd& drift,
                                         ExecutorRef executor) const {
    trend_.require_drift(drift, targets.count, "target");
    const Query query{targets, [&](Index i) { return trend_.row(drift, i); }, false};
    return collect(targets.count, executor, [&](Index first, Index count, KrigingEstimate& result) {
      return global_ ? from_all(query, first, count, result) : from_nearest(query, first, count, result);
    });
  }

  [[nodiscard]] CrossValidation leave_one_out(ExecutorRef executor) const {
    const Index terms = trend_.at_data().cols();
    require(data_.count > terms, "leaving one out needs data at ", terms + 1, " places; there are ",
            data_.count);
    const Query query{data_, [&](Index i) { return trend_.at_datum(i); }, true};
    CrossValidation check{
        collect(data_.count, executor, [&](Index first, Index count, KrigingEstimate& result) {
          return global_ ? from_others(query, first, count, result)
                         : from_nearest(query, first, count, result);
        })};
    check.residual = values_ - check.mean;
    check.score = check.residual;
    for (Index i = 0; i < data_.count; ++i) {
      // Rounding can leave a smooth kernel no variance at all.
      constexpr double rounding = 1e-16;
      const double variance = std::max(check.variance[i] + error_variances_[i], rounding * variances_[i]);
      check.score[i] /= std::sqrt(variance);
    }
    return check;
  }

 private:
  static constexpr Index chunk = 192;  // targets in a task: enough for a blocked triangular solve

  struct Query {
    const KrigingSites& sites;
    std::function<Eigen::VectorXd(Index)> trend;
    bool leave_out;
  };

  /// What a chunk of sites has to report besides its means and variances.
  struct Remarks {
    double jitter = 0, misfit = 0;
    std::vector<Index> without_drift;
  };

  using Work = std::function<Remarks(Index first, Index count, KrigingEstimate& result)>;

  static KrigingEstimate collect(Index count, ExecutorRef executor, const Work& work) {
    KrigingEstimate result{Eigen::VectorXd(count), Eigen::VectorXd(count)};
    std::vector<Remarks> remarks((count + chunk - 1) / chunk);
    executor.run(std::ssize(remarks),
                 [&](Index i) { remarks[i] = work(i * chunk, std::min(chunk, count - i * chunk), result); });
    for (const Remarks& part : remarks) {
      result.jitter = std::max(result.jitter, part.jitter);
      result.misfit = std::max(result.misfit, part.misfit);
      result.without_drift.insert(result.without_drift.end(), part.without_drift.begin(),
                                  part.without_drift.end());
    }
    if (!result.mean.allFinite() || !result.variance.allFinite()) {
      throw NumericalError{"a kriging estimate is not finite: the values or the drift are too large"};
    }
    return result;
  }

  [[nodiscard]] KrigingSystem<> system_of(std::span<const Index> members) const {
    const Index size = std::ssize(members);
    Eigen::MatrixXd trend(size, trend_.at_data().cols());
    Eigen::VectorXd values(size);
    for (Index i = 0; i < size; ++i) {
      values[i] = values_[members[i]] - trend_.offset();
      for (Index k = 0; k < trend.cols(); ++k) trend(i, k) = trend_.at_data()(members[i], k);
    }
    const auto fill = [&](Eigen::MatrixXd& matrix) {
      for (Index j = 0; j < size; ++j) {
        data_.covariances(members[j], members.subspan(j), matrix.col(j).tail(size - j));
        matrix(j, j) += error_variances_[members[j]];
      }
    };
    return {fill, trend, values};
  }

  /// Sites from `first`, one for each column of `covariances`, that share a system.
  void solve(const Query& query, const KrigingSystem<>& system, std::span<const Index> members, Index first,
             Eigen::MatrixXd& covariances, KrigingEstimate& result, Remarks& remarks) const {
    // For each site, an exact datum with which it is perfectly correlated, or -1.
    std::vector<Index> twins(covariances.cols(), -1);
    for (Index j = 0; j < covariances.cols(); ++j) {
      query.sites.covariances(first + j, members, covariances.col(j));
      const double prior = query.sites.variance(first + j);
      result.variance[first + j] = prior;
      for (Index i = 0; i < covariances.rows(); ++i) {
        const Index datum = members[i];
        if (covariances(i, j) == prior && variances_[datum] == prior && error_variances_[datum] == 0)
          twins[j] = datum;
      }
    }
    system.whiten(covariances);
    for (Index j = 0, site = first; j < covariances.cols(); ++j, ++site) {
      const Eigen::VectorXd trend = query.trend(site);
      if (twins[j] >= 0 && trend == trend_.at_datum(twins[j])) {
        result.mean[site] = values_[twins[j]];
        result.variance[site] = 0;
        continue;
      }
      const KrigingSystem<>::Estimate estimate =
          system.estimate(covariances.col(j), trend, result.variance[site]);
      result.mean[site] = trend_.offset() + estimate.mean;
      result.variance[site] = estimate.variance;
      if (!estimate.trend_determined) remarks.without_drift.push_back(site);
    }
    remarks.jitter = std::max(remarks.jitter, system.jitter());
    remarks.misfit = std::max(remarks.misfit, system.misfit());
  }

  Remarks from_all(const Query& query, Index first, Index count, KrigingEstimate& result) const {
    Remarks remarks;
    Eigen::MatrixXd covariances(data_.count, count);
    solve(query, *global_, everyone_, first, covariances, result, remarks);
    return remarks;
  }

  /// On a grid the next site often has the same neighbours, and then their system is kept.
  Remarks from_nearest(const Query& query, Index first, Index count, KrigingEstimate& result) const {
    Remarks remarks;
    std::vector<Index> members, found;
    std::optional<KrigingSystem<>> system;
    Eigen::MatrixXd covariances;
    for (Index site = first; site < first + count; ++site) {
      query.sites.nearest(site, neighbours_ + (query.leave_out ? 1 : 0), found);
      if (query.leave_out && std::erase(found, site) == 0) found.pop_back();
      std::sort(found.begin(), found.end());
      if (found != members) {
        members = found;
        system = system_of(members);
      }
      covariances.resize(std::ssize(members), 1);
      solve(query, *system, members, site, covariances, result, remarks);
    }
    return remarks;
  }

  Remarks from_others(const Query& query, Index first, Index count, KrigingEstimate& result) const {
    Remarks remarks{global_->jitter(), global_->misfit(), {}};
    Index site = first;
    for (const KrigingSystem<>::Estimate& excess : global_->leave_out(first, count)) {
      if (excess.trend_determined) {
        result.mean[site] = values_[site] - excess.mean;
        result.variance[site] = std::max(excess.variance - error_variances_[site], 0.0);
      } else {  // this datum alone fixes a column of the drift, and the closed form is 0 / 0
        std::vector<Index> others = everyone_;
        std::erase(others, site);
        Eigen::MatrixXd covariances(data_.count - 1, 1);
        solve(query, system_of(others), others, site, covariances, result, remarks);
      }
      ++site;
    }
    return remarks;
  }

  KrigingSites data_;
  Eigen::VectorXd values_, error_variances_, variances_;
  TrendBasis trend_;
  Index neighbours_;
  std::vector<Index> everyone_;
  std::optional<KrigingSystem<>> global_;
};

}  // namespace seisfield::detail
