// What TamhidiInterpolator takes, and what it tells of its regressions.
#pragma once

#include <cmath>
#include <functional>
#include <numbers>
#include <optional>

#include <seisfield/kernels/kernel.hpp>
#include <seisfield/motion/penalty.hpp>

namespace seisfield {

/// The shape of the correlation between standardized features: any isotropic kernel, of length 1.
class FeatureKernel {
 public:
  /// Matern with a smoothness of 1.5 (eq. 2.7).
  FeatureKernel()
      : correlation_{
            [](double r) { return (1 + std::numbers::sqrt3 * r) * std::exp(-std::numbers::sqrt3 * r); }} {}

  template <IsotropicKernel K>
  FeatureKernel(K kernel)
      : correlation_{
            [kernel, sill = kernel.covariance(0.0)](double r) { return kernel.covariance(r) / sill; }} {}

  double operator()(double distance) const { return correlation_(distance); }

 private:
  std::function<double(double)> correlation_;
};

struct TamhidiOptions {
  FeatureKernel kernel{};
  std::function<double(double theta, double lambda)> penalty = L2Penalty{};  ///< It must not fall with theta.
  std::optional<double> lambda{};  ///< By default lambda_for_density of the stations.
};

/// Names one regression: a part of the coefficient A_k = sum a_i exp(-2 pi j k i / N) / N, in m/s^2.
struct DftPart {
  Index bin = 0;
  bool imaginary = false;
  bool north = false;
};

struct DftFit {
  double theta = 0;
  double mean = 0;        ///< mu
  double deviation = 0;   ///< sigma_f
  double likelihood = 0;  ///< Q, the penalized log-likelihood of eq. 2.9.
};

/// The posterior of every part at one site (eqs. 5.1 and 5.2).
class DftPosterior {
 public:
  [[nodiscard]] double mean(const DftPart& part) const { return means_[place(part, means_.size())]; }
  [[nodiscard]] double deviation(const DftPart& part) const {
    return deviations_[place(part, means_.size())];
  }

 private:
  friend class TamhidiInterpolator;

  static Index place(const DftPart& part, Index parts) {
    const Index last = parts / 4 - 1;
    return 4 * detail::require_within("bin", part.bin, 0, static_cast<double>(last)) + (part.north ? 2 : 0) +
           (part.imaginary ? 1 : 0);
  }

  Eigen::VectorXd means_;
  Eigen::VectorXd deviations_;
};

}  // namespace seisfield
