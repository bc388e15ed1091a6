#pragma once

#include <cmath>
#include <limits>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include <seisfield/core/detail/distinct_points.hpp>
#include <seisfield/core/grid.hpp>
#include <seisfield/fields/detail/dense_map.hpp>
#include <seisfield/fields/detail/eole_expansion.hpp>
#include <seisfield/kernels/covariance_matrix.hpp>

namespace seisfield {
namespace detail {

template <class K, class P>
struct EoleBasis {
  K kernel;
  std::vector<P> mesh;
  Eigen::MatrixXd modes;
  bool restore_variance = false;

  /// The result refers to this basis and to `points`.
  [[nodiscard]] EoleSites sites(const std::vector<P>& points) const {
    EoleSites result{Eigen::VectorXd(points.size()), [this, &points](Index i, VectorRef<> values) {
                       covariances_to(kernel, mesh.data(), points[i], values);
                     }};
    for (Index i = 0; i < std::ssize(points); ++i)
      result.variance[i] = covariance(kernel, points[i], points[i]);
    return result;
  }
};

/// The coarsest grid over the points' bounding box with no spacing above `spacing`.
template <int Dim>
Grid<Dim> covering_grid(const Points<Dim>& points, double spacing) {
  typename Grid<Dim>::Layout layout;
  for (int axis = 0; axis < Dim; ++axis) {
    double low = points.front()[axis];
    double high = low;
    for (const Point<Dim>& point : points) {
      low = std::min(low, point[axis]);
      high = std::max(high, point[axis]);
    }
    constexpr double rounding = 1e-12;  // a span of a whole number of spacings must not gain a node
    constexpr double most_steps = 1e6;  // far beyond any memory, and still safe to multiply over three axes
    const double steps = std::ceil((high - low) / spacing * (1 - rounding));
    require(steps < most_steps, "mesh_spacing is ", spacing, ", which gives ", steps,
            " nodes along one axis");
    layout.shape[axis] = static_cast<Index>(steps) + 1;
    layout.spacing[axis] = steps > 0 ? (high - low) / steps : spacing;
    layout.origin[axis] = low;
  }
  return Grid<Dim>{layout};
}

}  // namespace detail

/// The GaussianMap that Eole makes. It has one normal for each term of the expansion.
template <class K, class P>
class EoleMap : public detail::DenseMap<ScalarOf<K, P>> {
  using Basis = std::shared_ptr<const detail::EoleBasis<K, P>>;

 public:
  EoleMap(const Basis& basis, const detail::DistinctPoints<P>& sites)
      : EoleMap{basis, sites.place,
                detail::eole_weights(basis->modes, basis->sites(sites.points), basis->restore_variance)} {}

  /// At each site, the share of the variance that the expansion misses (Youssef et al. 2024, eq. 3).
  [[nodiscard]] const Eigen::VectorXd& error_variance() const& { return error_variance_; }
  [[nodiscard]] Eigen::VectorXd error_variance() && { return std::move(error_variance_); }
  [[nodiscard]] double max_error() const { return error_variance_.maxCoeff(); }

  /// A bound on the error in any covariance.
  [[nodiscard]] double covariance_error() const { return covariance_error_; }

  [[nodiscard]] const std::vector<P>& mesh() const& { return basis_->mesh; }
  [[nodiscard]] std::vector<P> mesh() && { return basis_->mesh; }

  /// The same terms at other sites. Their error may exceed the limit, which held for the first sites: check
  /// it.
  template <Sites S>
    requires std::same_as<PointOf<S>, P>
  [[nodiscard]] EoleMap at(const S& sites) const {
    detail::require_positive("the number of sites", std::ssize(sites));
    return {basis_, detail::distinct_points(to_points(sites))};
  }

 private:
  EoleMap(Basis basis, const std::vector<Index>& place, const detail::EoleWeights& expansion)
      : detail::DenseMap<ScalarOf<K, P>>{expansion.weights, place},
        basis_{std::move(basis)},
        error_variance_(std::ssize(place)),
        covariance_error_{expansion.covariance_error} {
    for (Index i = 0; i < std::ssize(place); ++i) error_variance_[i] = expansion.error[place[i]];
  }

  Basis basis_;
  Eigen::VectorXd error_variance_;
  double covariance_error_;
};

template <class P>
struct EoleOnMesh;

/// Expansion optimal linear estimation (Li and Der Kiureghian 1993; Youssef et al. 2024, eq. 2): the field at
/// any point, from the leading eigenvectors of the covariance on a stochastic mesh. O(mesh^3) once.
struct Eole {
  /// The largest share of the variance that truncation may lose at any site. 0 keeps all but rounding.
  double max_error = 0.05;
  /// The largest spacing of a regular mesh over the sites' bounding box, m. Without it the sites are the
  /// mesh.
  std::optional<double> mesh_spacing{};
  /// Scales each site back to the full variance, so that the marginal is exact. Correlations stay
  /// approximate.
  bool restore_variance = false;

  template <Sites S, KernelOn<PointOf<S>> K>
  [[nodiscard]] auto discretize(const K& kernel, const S& sites) const {
    const auto distinct = distinct_sites(sites);
    if constexpr (std::same_as<PointOf<S>, GeoPoint>) {
      detail::require(!mesh_spacing,
                      "mesh_spacing needs Cartesian sites; on the globe, give a mesh with on_mesh");
    } else if (mesh_spacing) {
      const double spacing = detail::require_positive("mesh_spacing", *mesh_spacing);
      return expand(kernel, detail::covering_grid(distinct.points, spacing), distinct);
    }
    return expand(kernel, distinct.points, distinct);
  }

  /// The same discretizer on the caller's stochastic mesh.
  template <Sites S>
  [[nodiscard]] EoleOnMesh<PointOf<S>> on_mesh(const S& mesh) const {
    detail::require(!mesh_spacing, "give either mesh_spacing or a mesh, not both");
    return {*this, distinct_sites(mesh).points};
  }

  template <detail::CoordinateMatrix Coordinates>
  [[nodiscard]] auto on_mesh(const Coordinates& mesh) const {
    return on_mesh(to_points(mesh));
  }

 private:
  template <class P>
  friend struct EoleOnMesh;

  template <Sites S>
  static detail::DistinctPoints<PointOf<S>> distinct_sites(const S& sites) {
    detail::require_positive("the number of sites", std::ssize(sites));
    constexpr double bytes_per_site = 100;  // two lists of points, and the table that finds equal ones
    require_memory("EOLE", bytes_per_site * static_cast<double>(sites.size()));
    return detail::distinct_points(to_points(sites));
  }

  template <class K, Sites Mesh, class P>
  [[nodiscard]] EoleMap<K, P> expand(const K& kernel, const Mesh& mesh,
                                     const detail::DistinctPoints<P>& sites) const {
    detail::require(max_error >= 0 && max_error < 1, "max_error is ", max_error, "; it must lie in [0, 1)");
    const auto nodes = static_cast<double>(mesh.size());
    constexpr double copies = 4;  // the covariance, the solver's own, the eigenvectors and the modes
    require_memory("EOLE", copies * sizeof(double) * nodes * nodes, "use a coarser mesh");
    constexpr double precision = std::numeric_limits<ScalarOf<K, P>>::epsilon();
    detail::EoleBasis<K, P> basis{kernel, to_points(mesh), {}, restore_variance};
    basis.modes = detail::eole_modes(covariance_matrix(kernel, basis.mesh), precision);
    const Index terms = detail::eole_term_count(basis.modes, basis.sites(sites.points), max_error, precision);
    basis.modes.conservativeResize(Eigen::NoChange, terms);
    return {std::make_shared<const detail::EoleBasis<K, P>>(std::move(basis)), sites};
  }
};

/// What Eole::on_mesh returns.
template <class P>
struct EoleOnMesh {
  Eole options;
  std::vector<P> mesh;

  template <Sites S, KernelOn<P> K>
    requires std::same_as<PointOf<S>, P>
  [[nodiscard]] EoleMap<K, P> discretize(const K& kernel, const S& sites) const {
    return options.expand(kernel, mesh, Eole::distinct_sites(sites));
  }
};

}  // namespace seisfield
