// Fields averaged over the elements of a mesh, so that a solver's results do not depend on the mesh.
#pragma once

#include <algorithm>
#include <memory>
#include <numeric>
#include <utility>
#include <vector>

#include <seisfield/fields/detail/element_quadrature.hpp>
#include <seisfield/fields/sampler.hpp>
#include <seisfield/kernels/kernel.hpp>

namespace seisfield {

struct AveragingOptions {
  double tolerance = 0.01;  ///< Of the variance of an element's average, as a share of it.
  Index max_points = 512;   ///< In one element.
};

/// The Gauss points of a mesh's elements, as Sites. Each element has as many along each of its axes as its
/// average needs under the kernel. With Dim under 3, the mesh's other coordinates must be constant. Cheap to
/// copy.
template <int Dim = 3>
class ElementPoints {
 public:
  template <KernelOn<Point<Dim>> K>
  ElementPoints(const Mesh& mesh, const K& kernel, const AveragingOptions& options = {}) {
    const Point<3>& first = mesh.nodes()[mesh.elements()[0].corners[0]];
    for (const Point<3>& node : mesh.nodes()) {
      for (int axis = Dim; axis < 3; ++axis)
        detail::require(node[axis] == first[axis], "the mesh extends along axis ", axis,
                        ", and the kernel has only ", Dim);
    }
    const auto between = [&](const Point<3>& p, const Point<3>& q) {
      return static_cast<double>(covariance(kernel, Point<Dim>{p.head<Dim>()}, Point<Dim>{q.head<Dim>()}));
    };
    detail::ElementQuadrature<> quadrature{between, detail::require_positive("tolerance", options.tolerance),
                                           detail::require_positive("max_points", options.max_points)};
    std::vector<detail::GaussOrders> orders;
    orders.reserve(mesh.size());
    Parts parts;
    for (const Element& element : mesh.elements()) {
      const auto& along = orders.emplace_back(quadrature.orders(mesh, element));
      parts.firsts.push_back(parts.firsts.back() + along[0] * along[1] * along[2]);
    }
    require_memory("the Gauss points",
                   (sizeof(Point<Dim>) + sizeof(double)) * static_cast<double>(parts.firsts.back()),
                   "take a wider tolerance");
    parts.points.reserve(parts.firsts.back());
    for (Index e = 0; e < mesh.size(); ++e) {
      for (const auto& [point, weight] : quadrature.points(mesh, mesh.elements()[e], orders[e])) {
        parts.points.emplace_back(point.template head<Dim>());
        parts.weights.push_back(weight);
      }
    }
    parts.error = quadrature.error();
    parts_ = std::make_shared<const Parts>(std::move(parts));
  }

  /// Each point stands for an element by itself.
  explicit ElementPoints(Points<Dim> points) {
    Parts parts{std::move(points)};
    parts.weights.assign(parts.points.size(), 1);
    parts.firsts.resize(parts.points.size() + 1);
    std::iota(parts.firsts.begin(), parts.firsts.end(), 0);
    parts_ = std::make_shared<const Parts>(std::move(parts));
  }

  [[nodiscard]] Index size() const { return std::ssize(parts_->points); }
  [[nodiscard]] Point<Dim> operator[](Index point) const { return parts_->points[point]; }
  [[nodiscard]] Index elements() const { return std::ssize(parts_->firsts) - 1; }

  [[nodiscard]] Index element_of(Index point) const {
    return std::upper_bound(parts_->firsts.begin(), parts_->firsts.end(), point) - parts_->firsts.begin() - 1;
  }

  /// An estimate of the largest relative error in the variance of an average. It is above the tolerance where
  /// `max_points` do not resolve an element.
  [[nodiscard]] double variance_error() const { return parts_->error; }

  /// From values at the points to those of the elements, for each property in turn.
  template <class Scalar = double>
  [[nodiscard]] Eigen::VectorX<Scalar> average(ConstVectorRef<Scalar> values) const {
    detail::require(size() > 0 && values.size() % size() == 0, "there are ", values.size(), " values for ",
                    size(), " points");
    Eigen::VectorX<Scalar> result(values.size() / size() * elements());
    for (Index start = 0, next = 0; start < values.size(); start += size()) {
      for (Index e = 0; e < elements(); ++e) {
        double sum = 0;
        for (Index i = parts_->firsts[e]; i < parts_->firsts[e + 1]; ++i)
          sum += parts_->weights[i] * values[start + i];
        result[next++] = static_cast<Scalar>(sum);
      }
    }
    return result;
  }

 private:
  struct Parts {
    Points<Dim> points{};
    std::vector<double> weights{};
    std::vector<Index> firsts{0};  // each element's first point, and the end
    double error = 0;
  };
  std::shared_ptr<const Parts> parts_;
};

/// The arithmetic mean of a field's values over each element:
///
///     const ElementPoints<2> points{mesh, field.kernel()};
///     const Averaged sampler{discretize(field, points, SequentialGaussian{}), points};
template <class PointSampler, int Dim>
class Averaged {
 public:
  using Scalar = typename PointSampler::Scalar;
  using Vector = Eigen::VectorX<Scalar>;
  using Matrix = Eigen::MatrixX<Scalar>;

  Averaged(PointSampler at_points, ElementPoints<Dim> points)
      : at_points_{std::move(at_points)}, points_{std::move(points)} {
    detail::require(points_.size() > 0 && at_points_.size() % points_.size() == 0, "the sampler has ",
                    at_points_.size(), " values, and the elements have ", points_.size(), " points");
  }

  /// The number of elements, times that of the properties.
  [[nodiscard]] Index size() const { return at_points_.size() / points_.size() * points_.elements(); }
  [[nodiscard]] Index normal_count() const { return at_points_.normal_count(); }
  [[nodiscard]] const PointSampler& at_points() const& { return at_points_; }
  [[nodiscard]] PointSampler at_points() const&& { return at_points_; }

  [[nodiscard]] Vector realization(Seed seed, Index number) const {
    return average(at_points_.realization(seed, number));
  }

  /// These three are as a Sampler's.
  template <Executor E = Serial>
  [[nodiscard]] Matrix realizations(Seed seed, Ensemble ensemble, const E& executor = E{}) const {
    require_memory("the realizations",
                   sizeof(Scalar) * static_cast<double>(size()) * static_cast<double>(ensemble.count));
    Matrix values(size(), detail::require_valid(ensemble).count);
    for_each(
        seed, ensemble,
        [&](Index number, ConstVectorRef<Scalar> one) { values.col(number - ensemble.first) = one; },
        executor);
    return values;
  }

  template <std::invocable<Index, ConstVectorRef<Scalar>> Visit, Executor E = Serial>
  void for_each(Seed seed, Ensemble ensemble, Visit&& visit, const E& executor = E{}) const {
    at_points_.for_each(
        seed, ensemble, [&](Index number, ConstVectorRef<Scalar> one) { visit(number, average(one)); },
        executor);
  }

  [[nodiscard]] Matrix from_normals(ConstMatrixRef<Scalar> normals) const {
    const Matrix at_points = at_points_.from_normals(normals);
    Matrix values(size(), normals.cols());
    for (Index j = 0; j < values.cols(); ++j) values.col(j) = average(at_points.col(j));
    return values;
  }

 private:
  [[nodiscard]] Vector average(ConstVectorRef<Scalar> values) const {
    return points_.template average<Scalar>(values);
  }

  PointSampler at_points_;
  ElementPoints<Dim> points_;
};

}  // namespace seisfield
