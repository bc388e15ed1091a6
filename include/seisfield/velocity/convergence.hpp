#pragma once

#include <span>

#include <seisfield/core/statistics.hpp>
#include <seisfield/soil/resample.hpp>

namespace seisfield {

/// How the mean and deviation of Vs settle as an ensemble grows. Entry k is for the first k + 2 profiles, and
/// is the worst over the depths.
struct Convergence {
  /// What the last profile changed, as a share of the final value: the criterion of Youssef et al. (2024). It
  /// falls as 1 / count, much faster than the error does.
  Eigen::VectorXd mean_change, deviation_change;
  /// The standard error of the mean, as a share of it. It falls as 1 / sqrt(count).
  Eigen::VectorXd mean_error;
  /// Of Vs at each depth, over all the profiles.
  RunningStatistics statistics;
};

/// At these depths (m), for two profiles or more. A depth at which Vs does not vary counts as settled.
template <class Array = Eigen::ArrayXd>
Convergence convergence(std::span<const Profile> profiles, ConstVectorRef<> depths) {
  const Index count = std::ssize(profiles);
  detail::require(count >= 2, "convergence needs at least 2 profiles, and has ", count);
  const Index size = detail::require_positive("the number of depths", depths.size());
  Convergence result{Eigen::VectorXd(count - 1), Eigen::VectorXd(count - 1), Eigen::VectorXd(count - 1),
                     RunningStatistics{size}};
  for (const Profile& profile : profiles) result.statistics.add(velocities_at(profile, depths));
  const Array final_mean = result.statistics.mean();
  constexpr double least_cov = 1e-9;  // above rounding, so that a fixed depth's change is 0 and not 0 / 0
  const Array final_deviation = Array{result.statistics.deviation()}.max(least_cov * final_mean);

  RunningStatistics so_far{size};
  so_far.add(velocities_at(profiles[0], depths));
  Array mean = so_far.mean(), deviation = Array::Zero(size);
  for (Index k = 0; k + 1 < count; ++k) {
    so_far.add(velocities_at(profiles[k + 1], depths));
    const Array new_mean = so_far.mean(), new_deviation = so_far.deviation();
    result.mean_change[k] = ((new_mean - mean).abs() / final_mean).maxCoeff();
    result.deviation_change[k] = ((new_deviation - deviation).abs() / final_deviation).maxCoeff();
    result.mean_error[k] = (final_deviation / final_mean).maxCoeff() / std::sqrt(static_cast<double>(k + 2));
    mean = new_mean;
    deviation = new_deviation;
  }
  return result;
}

}  // namespace seisfield
