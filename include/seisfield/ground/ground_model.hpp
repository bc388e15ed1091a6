// Properties of the ground, all chosen at run time. Points are (x, y, depth), in m.
#pragma once

#include <cmath>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <seisfield/fields/cholesky.hpp>
#include <seisfield/fields/element_points.hpp>
#include <seisfield/fields/joint_field.hpp>
#include <seisfield/fields/sequential_gaussian.hpp>
#include <seisfield/kernels/anisotropy.hpp>
#include <seisfield/kernels/with_metric.hpp>

namespace seisfield {

/// Any isotropic kernel of variance 1, some of which goes to a nugget. Cheap to copy.
class AnyCorrelation {
 public:
  template <IsotropicKernel K>
  AnyCorrelation(const K& kernel, double nugget_share)
      : one_{[kernel](double distance) { return static_cast<double>(kernel.covariance(distance)); }},
        many_{[kernel](VectorRef<> values) { detail::to_covariances(kernel, values); }},
        kept_{1 - detail::require_within("the nugget's share", nugget_share, 0, 1)} {}

  [[nodiscard]] double covariance(double distance) const {
    return distance == 0 ? one_(0) : kept_ * one_(distance);
  }

  void covariances(VectorRef<> values) const {
    if (kept_ == 1) return many_(values);
    const Eigen::VectorXd distances = values;
    many_(values);
    for (Index i = 0; i < values.size(); ++i) values[i] *= distances[i] == 0 ? 1 : kept_;
  }

 private:
  std::function<double(double)> one_;
  std::function<void(VectorRef<>)> many_;
  double kept_;
};

using GroundKernel = WithMetric<AnyCorrelation, Anisotropy<3>>;

/// A normal or a lognormal Marginal.
struct GroundMarginal {
  bool lognormal = false;
  double centre = 0, spread = 1;  ///< The mean and deviation of the values, or of their logarithm.

  [[nodiscard]] double from_normal(double z) const {
    return lognormal ? std::exp(centre + spread * z) : centre + spread * z;
  }

  [[nodiscard]] double to_normal(double value) const {
    return ((lognormal ? std::log(detail::require_positive("a lognormal value", value)) : value) - centre) /
           detail::require_positive("the deviation", spread);
  }
};

struct GroundProperty {
  std::string name;
  std::function<GroundMarginal(Index element, double depth)> marginal;
  GaussianData<Point<3>> data{};
};

/// Properties that share a kernel.
struct GroundModel {
  std::vector<GroundProperty> properties;
  GroundKernel kernel;
  Eigen::MatrixXd correlation;  ///< Between their Gaussian fields.
};

/// The sampler of all elements for each property in turn. It is exact for up to 2,000 points and data, and
/// sequential beyond.
template <Executor E = Serial>
auto discretize(const GroundModel& model, const ElementPoints<3>& points, const E& executor = E{}) {
  std::vector<BySite<GroundMarginal>> marginals;
  std::vector<GaussianData<Point<3>>> data;
  Index size = points.size();
  for (const GroundProperty& property : model.properties) {
    std::vector<GroundMarginal> at_points(points.size());
    for (Index i = 0; i < points.size(); ++i)
      at_points[i] = property.marginal(points.element_of(i), points[i][2]);
    marginals.emplace_back(std::move(at_points));
    size += data.emplace_back(property.data).scores.size();
  }
  const JointField field{Coregionalization{model.kernel, model.correlation}, std::move(marginals)};
  constexpr Index most_exact = 2'000;  // a second of factorization
  const Points<3> sites = to_points(points);
  return Averaged{size <= most_exact ? discretize(field, sites, Cholesky{}, data, executor)
                                     : discretize(field, sites, SequentialGaussian{}, data, executor),
                  points};
}

}  // namespace seisfield
