// Layered random fields in 2D and 3D. The grid's last axis is depth, downward.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <memory>
#include <utility>
#include <vector>

#include <seisfield/core/grid.hpp>
#include <seisfield/core/memory.hpp>
#include <seisfield/fields/circulant.hpp>
#include <seisfield/fields/random_field.hpp>
#include <seisfield/velocity/detail/truncated_normal.hpp>

namespace seisfield {
namespace detail {

/// A sampler whose kernel, marginal and discretizer are forgotten.
struct FieldDraw {
  std::function<Eigen::VectorXd(Seed, Index)> realization{};
  double error = 0;  ///< In a covariance of its Gaussian field, if its discretizer reports one.
};

/// The same, waiting for its grid.
template <int Dim>
using PendingField = std::function<FieldDraw(const Grid<Dim>&)>;

template <int Dim, class K, class M, class D>
PendingField<Dim> pending_field(const RandomField<K, M>& field, const D& discretizer) {
  return [field, discretizer](const Grid<Dim>& grid) -> FieldDraw {
    auto made = discretize(field, grid, discretizer);
    FieldDraw draw{.error = reported_error(made.map())};
    draw.realization = [sampler = std::make_shared<const decltype(made)>(std::move(made))](Seed seed,
                                                                                           Index number) {
      return Eigen::VectorXd{sampler->realization(seed, number).template cast<double>()};
    };
    return draw;
  };
}

}  // namespace detail

template <int Dim>
  requires(Dim == 2 || Dim == 3)
class LayeredMedium;

/// An interface of a LayeredMedium: a depth at each lateral position.
template <int Dim>
class Horizon {
 public:
  using Surface = std::function<double(const Point<Dim - 1>&)>;

  /// A flat interface, at a depth in m.
  explicit Horizon(double depth) : Horizon{[depth](const Point<Dim - 1>& /*position*/) { return depth; }} {}

  /// A known one, such as a dipping or surveyed surface.
  explicit Horizon(Surface depth) : mean_{std::move(depth)} {
    detail::require(bool{mean_}, "a horizon's surface is empty");
  }

  /// The same with Gaussian relief of this lateral correlation and deviation (m), cut at four deviations.
  template <class K, class D = Circulant>
  [[nodiscard]] Horizon with_relief(const K& kernel, double deviation, const D& discretizer = {}) const {
    Horizon rough = *this;
    rough.deviation_ = detail::require_non_negative("deviation", deviation);
    rough.relief_ = detail::pending_field<Dim - 1>(RandomField{kernel, Normal{{}}}, discretizer);
    return rough;
  }

 private:
  friend class LayeredMedium<Dim>;
  Surface mean_;
  detail::PendingField<Dim - 1> relief_;
  double deviation_ = 0;
};

/// What lies between two horizons of a LayeredMedium.
template <int Dim>
class MediumLayer {
 public:
  using Trend = std::function<double(double)>;

  /// A uniform layer.
  explicit MediumLayer(double value) : trend_{[value](double /*depth*/) { return value; }} {}

  /// A field with its own kernel, which is usually anisotropic, and marginal. The kernel sees the grid's own
  /// coordinates, so true depths.
  template <class K, class M, class D = Circulant>
  explicit MediumLayer(const RandomField<K, M>& field, const D& discretizer = {})
      : field_{detail::pending_field<Dim>(field, discretizer)},
        trend_{[](double /*depth*/) { return 1.0; }} {}

  /// The same, multiplied by a function of the depth in m.
  [[nodiscard]] MediumLayer with_trend(Trend trend) const {
    MediumLayer scaled = *this;
    scaled.trend_ = [before = trend_, after = std::move(trend)](double depth) {
      return before(depth) * after(depth);
    };
    return scaled;
  }

 private:
  friend class LayeredMedium<Dim>;
  detail::PendingField<Dim> field_;
  Trend trend_;
};

/// Independent layers between independent horizons. A cell belongs to the first layer whose base is below its
/// centre, so where horizons cross, the lower layer pinches out. Each layer is simulated only over the depths
/// that it can reach. Immutable, so threads may share it.
template <int Dim>
  requires(Dim == 2 || Dim == 3)
class LayeredMedium {
 public:
  /// Both run from the top down, with a horizon between each two layers.
  LayeredMedium(const Grid<Dim>& grid, const std::vector<MediumLayer<Dim>>& layers,
                const std::vector<Horizon<Dim>>& horizons)
      : grid_{grid}, rows_{grid.shape().back()}, columns_{grid.size() / rows_} {
    detail::require_size("horizons", std::ssize(horizons),
                         detail::require_positive("the number of layers", std::ssize(layers)) - 1);
    // A realization holds its values, and those of one layer.
    require_memory("the layered medium", 2.0 * sizeof(double) * static_cast<double>(grid.size()));
    Index first = 0;
    for (std::size_t k = 0; k < layers.size(); ++k) {
      if (k == horizons.size()) {
        add_layer(layers[k], first, rows_);
        break;
      }
      const Base& base = bases_.emplace_back(discretized(horizons[k]));
      require_downward(k);
      add_layer(layers[k], first, rows_above(base.mean.maxCoeff() + reach * base.deviation));
      first = std::max(first, rows_above(base.mean.minCoeff() - reach * base.deviation));
    }
  }

  [[nodiscard]] const Grid<Dim>& grid() const& { return grid_; }
  [[nodiscard]] Grid<Dim> grid() const&& { return grid_; }
  [[nodiscard]] Index size() const { return grid_.size(); }

  /// The largest error that a discretizer reports in a covariance of a layer's or a horizon's Gaussian field.
  [[nodiscard]] double covariance_error() const {
    double error = 0;
    for (const Band& band : bands_) error = std::max(error, band.field.error);
    for (const Base& base : bases_) error = std::max(error, base.relief.error);
    return error;
  }

  /// The depths of the horizons in m, after pinching out: a row for each lateral position, in the grid's
  /// order, and a column for each horizon.
  [[nodiscard]] Eigen::MatrixXd horizons(Seed seed, Index number) const {
    Eigen::MatrixXd depths(columns_, std::ssize(bases_));
    for (Index k = 0; k < depths.cols(); ++k) {
      const Base& base = bases_[k];
      depths.col(k) = base.mean;
      if (base.relief.realization) {
        const Eigen::VectorXd relief = base.relief.realization(detail::inner_seed(seed, 2 * k + 1), number);
        for (Index i = 0; i < columns_; ++i)
          depths(i, k) += base.deviation * detail::truncate_normal(relief[i], -reach, reach);
      }
      if (k > 0) depths.col(k) = depths.col(k).cwiseMax(depths.col(k - 1));
    }
    return depths;
  }

  /// The value in each cell, in the grid's order. It depends on (seed, number) alone.
  [[nodiscard]] Eigen::VectorXd realization(Seed seed, Index number) const {
    const Eigen::MatrixXd depths = horizons(seed, detail::require_non_negative("realization", number));
    Eigen::VectorXd values(size());
    for (Index k = 0; k < std::ssize(bands_); ++k) {
      const Band& band = bands_[k];
      const Index height = band.trend.size();
      const auto& draw = band.field.realization;
      const Eigen::VectorXd field = draw ? draw(detail::inner_seed(seed, 2 * k), number) : Eigen::VectorXd{};
      for (Index column = 0; column < columns_; ++column) {
        const Index end = k < depths.cols() ? rows_above(depths(column, k)) : rows_;
        for (Index row = k > 0 ? rows_above(depths(column, k - 1)) : 0; row < end; ++row) {
          const Index within = row - band.first;
          values[column * rows_ + row] = band.trend[within] * (draw ? field[column * height + within] : 1);
        }
      }
    }
    return values;
  }

 private:
  /// Deviations at which relief is cut, so that a layer has bounded depths. It cuts 6 values in 100,000.
  static constexpr double reach = 4;

  struct Base {
    Eigen::VectorXd mean;
    double deviation = 0;
    detail::FieldDraw relief;
  };

  /// The rows that a layer can reach.
  struct Band {
    Index first = 0;
    Eigen::VectorXd trend;
    detail::FieldDraw field;
  };

  template <int Axes>
  [[nodiscard]] typename Grid<Axes>::Layout leading_axes() const {
    typename Grid<Axes>::Layout layout;
    for (int axis = 0; axis < Axes; ++axis) {
      layout.shape[axis] = grid_.shape()[axis];
      layout.spacing[axis] = grid_.spacing()[axis];
      layout.origin[axis] = grid_.origin()[axis];
    }
    return layout;
  }

  [[nodiscard]] double depth_of(Index row) const {
    return grid_.origin()[Dim - 1] + grid_.spacing()[Dim - 1] * static_cast<double>(row);
  }

  /// How many rows have their centre above a depth.
  [[nodiscard]] Index rows_above(double depth) const {
    const double rows = std::ceil((depth - depth_of(0)) / grid_.spacing()[Dim - 1]);
    return static_cast<Index>(std::clamp(rows, 0.0, static_cast<double>(rows_)));
  }

  [[nodiscard]] Base discretized(const Horizon<Dim>& horizon) const {
    const Grid<Dim - 1> surface{leading_axes<Dim - 1>()};
    Base base{Eigen::VectorXd(columns_), horizon.deviation_, {}};
    for (Index i = 0; i < columns_; ++i)
      base.mean[i] = detail::require_finite("a horizon's depth", horizon.mean_(surface[i]));
    if (horizon.deviation_ > 0) base.relief = horizon.relief_(surface);
    return base;
  }

  /// Depths above the datum are negative, and welcome. Refused is what only heights can explain.
  void require_downward(std::size_t horizon) const {
    const double top = depth_of(0);
    const double bottom = depth_of(rows_ - 1);
    const double shallowest = bases_[horizon].mean.minCoeff();
    const double deepest = bases_[horizon].mean.maxCoeff();
    const double cell = grid_.spacing()[Dim - 1];
    const bool hangs_from_zero = top < -cell && std::abs(bottom) <= cell;
    const bool misses_grid = shallowest > bottom || deepest < top;
    const bool mirror_cuts_grid = -deepest > top && -shallowest < bottom;
    const bool rises = horizon > 0 && deepest < std::min(bases_[horizon - 1].mean.minCoeff(), 0.0);
    detail::require(!hangs_from_zero && !(misses_grid && mirror_cuts_grid) && !rises, "the grid runs from ",
                    top, " to ", bottom, " m and horizon ", horizon, " from ", shallowest, " to ", deepest,
                    " m, as if z ran upward; both must be depths, which grow downward");
  }

  void add_layer(const MediumLayer<Dim>& layer, Index first, Index end) {
    Band& band = bands_.emplace_back(Band{first, Eigen::VectorXd(std::max<Index>(0, end - first)), {}});
    for (Index row = first; row < end; ++row)
      band.trend[row - first] =
          detail::require_finite("a layer's value or trend", layer.trend_(depth_of(row)));
    if (!layer.field_ || end <= first) return;
    auto layout = leading_axes<Dim>();
    layout.shape.back() = end - first;
    layout.origin.back() = depth_of(first);
    band.field = layer.field_(Grid<Dim>{layout});
  }

  Grid<Dim> grid_;
  Index rows_, columns_;
  std::vector<Base> bases_;
  std::vector<Band> bands_;
};

}  // namespace seisfield
