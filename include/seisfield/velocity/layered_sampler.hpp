// Random profiles made of independent stationary layers (Youssef et al. 2024).
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <memory>
#include <numbers>
#include <optional>
#include <utility>
#include <vector>

#include <seisfield/fields/conditioning.hpp>
#include <seisfield/fields/eole.hpp>
#include <seisfield/soil/resample.hpp>

namespace seisfield {

/// One layer of a LayeredSampler: a field of Vs with its own kernel and marginal, discretized on cells.
/// The kernel sees depths below the layer's own top, unless it is told where that `top` lies: then it sees
/// depths below the surface, as in a LayeredMedium. A stationary kernel cannot tell the two apart.
class RandomLayer {
 public:
  struct Layout {
    double thickness = 0;  ///< m
    double step = 0.5;     ///< The cells are equal, and as near to this as divides the thickness, m.
    FixedProperties properties{};
    /// Multiplies the field, as a function of the depth in m below the layer's top.
    std::function<double(double)> trend_from_top{};
    /// If given, each realization is scaled by one factor to take this time through the layer, s.
    std::optional<double> travel_time{};
    /// The depth of the layer's top, m, for a kernel that needs true depths. LayeredSampler checks it.
    std::optional<double> top{};
  };

  /// `RandomLayer{RandomField{kernel, LogNormal{{.mean = 250, .cov = 0.1}}}, {.thickness = 12}}`
  template <class K, class M, class D = Eole>
  RandomLayer(const RandomField<K, M>& vs, const Layout& layout, const D& discretizer = {})
      : RandomLayer{cells_of(layout), vs, layout.travel_time, discretizer, layout.top} {}

  /// On the caller's cells, whose Vs the field multiplies. Each keeps its density, damping and Vp/Vs.
  template <class K, class M, class D>
  RandomLayer(std::vector<Layer> cells, const RandomField<K, M>& factor, std::optional<double> travel_time,
              const D& discretizer, std::optional<double> top = {})
      : RandomLayer{std::move(cells)} {
    if (travel_time) travel_time_ = detail::require_positive("travel_time", *travel_time);
    if (top) top_ = detail::require_non_negative("top", *top);
    auto made = discretize(factor, centres(), discretizer);
    covariance_error_ = detail::reported_error(made.map());
    prior_count_ = made.normal_count();
    mean_factors_.resize(size());
    // Three Gauss-Hermite nodes: for a lognormal with a CoV of 50% they miss the mean by 1 in 10,000.
    for (Index i = 0; i < size(); ++i) {
      const auto& marginal = detail::marginal_of_site(made.marginal(), i);
      mean_factors_[i] = (marginal.from_normal(-std::numbers::sqrt3) + 4 * marginal.from_normal(0) +
                          marginal.from_normal(std::numbers::sqrt3)) /
                         6;
    }
    prior_scores_ = scores_of(adopt(std::move(made)));
    scores_ = prior_scores_;
  }

  /// The first form, through a borehole's Vs at depths as the kernel sees them. Each reading stands for the
  /// cell that holds it.
  template <class K, class M, class D = Eole>
  RandomLayer(const RandomField<K, M>& vs, const Layout& layout, const Observations<Point<1>>& readings,
              const D& discretizer = {})
      : RandomLayer{vs, layout, discretizer} {
    detail::require(!travel_time_, "scaling to a travel time would move the layer off its readings");
    const Eigen::VectorXd middles = centres();
    Eigen::VectorXd depths(readings.size()), trend(readings.size());
    for (Index i = 0; i < readings.size(); ++i) {
      const double depth = readings.sites()[i][0], top = top_.value_or(0);
      detail::require_within("the depth of a reading", depth, top, top + layout.thickness);
      const Index cell = std::min(static_cast<Index>((depth - top) / cells_[0].thickness), size() - 1);
      depths[i] = middles[cell];
      trend[i] = cells_[cell].vs;
    }
    const Observations factors{depths, readings.values().cwiseQuotient(trend),
                               readings.errors().cwiseQuotient(trend)};
    scores_ = scores_of(adopt(discretize(vs, middles, discretizer, factors)));
  }

  /// Cells that are the same in every realization.
  explicit RandomLayer(std::vector<Layer> cells) : cells_{std::move(cells)} {
    detail::require_positive("the number of cells", std::ssize(cells_));
    for (const Layer& cell : cells_) {
      detail::require_positive("thickness", cell.thickness);
      detail::require_valid_material(cell);
    }
  }

  /// A uniform layer that is the same in every realization.
  explicit RandomLayer(const Layer& fixed) : RandomLayer{std::vector{fixed}} {}

  /// The number of cells.
  [[nodiscard]] Index size() const { return std::ssize(cells_); }
  [[nodiscard]] Index normal_count() const { return normal_count_; }

  /// What the discretizer reports for the Gaussian field. Under EOLE, the most variance that a cell loses.
  [[nodiscard]] double covariance_error() const { return covariance_error_; }

 private:
  friend class LayeredSampler;

  using Field = std::function<Eigen::VectorXd(ConstVectorRef<>)>;

  template <class Made>
  std::shared_ptr<const Made> adopt(Made made) {
    auto sampler = std::make_shared<const Made>(std::move(made));
    normal_count_ = sampler->normal_count();
    factors_ = [sampler](ConstVectorRef<> normals) {
      const typename Made::Matrix column = normals.cast<typename Made::Scalar>();
      return Eigen::VectorXd{sampler->from_normals(column).template cast<double>()};
    };
    return sampler;
  }

  template <class Made>
  static Field scores_of(const std::shared_ptr<const Made>& sampler) {
    return [sampler](ConstVectorRef<> normals) {
      const typename Made::Matrix column = normals.cast<typename Made::Scalar>();
      typename Made::Matrix scores(sampler->size(), 1);
      sampler->map().apply(column, scores);
      return Eigen::VectorXd{scores.template cast<double>()};
    };
  }

  static std::vector<Layer> cells_of(const Layout& layout) {
    const Index count = detail::equal_cell_count(layout.thickness, layout.step);
    const double thickness = layout.thickness / static_cast<double>(count);
    std::vector<Layer> cells;
    for (Index i = 0; i < count; ++i) {
      const double factor =
          layout.trend_from_top ? layout.trend_from_top(thickness * (static_cast<double>(i) + 0.5)) : 1;
      cells.push_back(layout.properties.layer(thickness, detail::require_positive("the trend", factor)));
    }
    return cells;
  }

  [[nodiscard]] Eigen::VectorXd centres() const {
    Eigen::VectorXd depths(size());
    double top = top_.value_or(0);
    for (Index i = 0; i < size(); ++i) {
      depths[i] = top + cells_[i].thickness / 2;
      top += cells_[i].thickness;
    }
    return depths;
  }

  void append_to(std::vector<Layer>& profile, ConstVectorRef<> normals) const {
    const Eigen::VectorXd factors = factors_ ? factors_(normals) : Eigen::VectorXd::Ones(size());
    double time = 0;
    for (Index i = 0; i < size(); ++i) {
      const double vs = cells_[i].vs * factors[i];
      detail::require(vs > 0, "a layer's marginal gave a Vs of ", vs,
                      "; use one that is always > 0, such as LogNormal");
      time += cells_[i].thickness / vs;
    }
    const double scale = travel_time_ ? time / *travel_time_ : 1;
    for (Index i = 0; i < size(); ++i)
      profile.push_back(detail::with_vs(cells_[i], cells_[i].vs * factors[i] * scale));
  }

  std::vector<Layer> cells_;
  Field factors_, scores_,
      prior_scores_;  // of Vs: its factors, their Gaussian field, and that without readings
  Eigen::VectorXd mean_factors_;
  Index prior_count_ = 0;
  std::optional<double> travel_time_;
  std::optional<double> top_;
  Index normal_count_ = 0;
  double covariance_error_ = 0;
};

/// How density, Vp and damping vary with Vs. Each is lognormal about a cell's own value, under its layer's
/// kernel.
struct PropertyVariation {
  struct Property {
    double cov = 0;      ///< As a ratio. With 0 it is not drawn, and Vp follows Vs.
    double with_vs = 0;  ///< The correlation of its Gaussian field with that of Vs.
  };
  Property density{}, vp{}, damping{};
};

/// A ProfileSampler that joins independent layers over a fixed half-space. Every realization has the same
/// cells.
class LayeredSampler {
 public:
  /// The layers run from the surface down.
  LayeredSampler(std::vector<RandomLayer> layers, const Layer& half_space)
      : layers_{std::move(layers)}, half_space_{Profile{{}, half_space}.half_space()} {
    detail::require_positive("the number of layers", std::ssize(layers_));
    double depth = 0;
    for (const RandomLayer& layer : layers_) {
      constexpr double same_depth = 1e-3;  // m, so that a top may be rounded to the millimetre
      const double stated = layer.top_.value_or(depth);
      detail::require(std::abs(stated - depth) <= same_depth, "a layer's top is ", stated,
                      " m, but the layers above it are ", depth, " m thick");
      for (const Layer& cell : layer.cells_) depth += cell.thickness;
      size_ += layer.size();
      normal_count_ += layer.normal_count();
      covariance_error_ = std::max(covariance_error_, layer.covariance_error());
    }
  }

  [[nodiscard]] const std::vector<RandomLayer>& layers() const& { return layers_; }
  [[nodiscard]] std::vector<RandomLayer> layers() const&& { return layers_; }

  /// The same Vs for each seed, with density, Vp and damping drawn too in the random layers. Given Vs they
  /// are independent of one another. Vp stays above sqrt(2) Vs, where Poisson's ratio is 0.
  [[nodiscard]] LayeredSampler with_properties(const PropertyVariation& variation) const {
    LayeredSampler result{layers_, half_space_};
    result.varied_ = {variation.density, variation.vp, variation.damping};
    for (const auto& [cov, with_vs] : result.varied_) {
      detail::require_within("the correlation with Vs", with_vs, -1, 1);
      detail::require(detail::require_non_negative("a property's cov", cov) > 0 || with_vs == 0,
                      "a property has a correlation with Vs, but a cov of 0");
      for (const RandomLayer& layer : layers_) result.normal_count_ += cov > 0 ? layer.prior_count_ : 0;
    }
    for (const RandomLayer& layer : layers_) {
      for (const Layer& cell : layer.cells_)
        detail::require(cell.vp || variation.vp.cov == 0, "a cell has no Vp to vary");
    }
    return result;
  }

  /// The number of cells in a realization.
  [[nodiscard]] Index size() const { return size_; }

  /// The number of standard normals behind one realization: the first layer's, then the second's, and so on.
  /// Those of other properties than Vs come last.
  [[nodiscard]] Index normal_count() const { return normal_count_; }

  /// The largest of the layers' covariance_error().
  [[nodiscard]] double covariance_error() const { return covariance_error_; }

  /// from_normals() of the normals of RandomStream{seed, number}.
  [[nodiscard]] Profile realization(Seed seed, Index number) const {
    return from_normals(RandomStream{seed, number}.normals(normal_count_));
  }

  /// The profile for the caller's standard normals, as FORM or quasi-Monte Carlo need it. Never inlined, so
  /// that every caller gets the same rounding.
  [[nodiscard, gnu::noinline]] Profile from_normals(ConstVectorRef<> normals) const {
    detail::require_size("normals", normals.size(), normal_count_);
    std::vector<Layer> cells;
    cells.reserve(size_);
    Index used = 0;
    for (const RandomLayer& layer : layers_) {
      layer.append_to(cells, normals.segment(used, layer.normal_count()));
      used += layer.normal_count();
    }
    if (used < normal_count_) vary_properties(cells, normals, used);
    return {std::move(cells), half_space_};
  }

 private:
  enum Varied { density, vp, damping };

  /// Their normals start at `next`.
  void vary_properties(std::vector<Layer>& cells, ConstVectorRef<> normals, Index next) const {
    Index used = 0, first = 0;
    for (const RandomLayer& layer : layers_) {
      for (const Varied property : {density, vp, damping}) {
        const auto [cov, with_vs] = varied_[property];
        if (cov == 0 || !layer.scores_) continue;
        const Eigen::VectorXd shared = layer.scores_(normals.segment(used, layer.normal_count()));
        const Eigen::VectorXd own = layer.prior_scores_(normals.segment(next, layer.prior_count_));
        next += layer.prior_count_;
        const LogNormal marginal{{.mean = 1, .cov = cov}};
        for (Index i = 0; i < layer.size(); ++i) {
          const double factor =
              marginal.from_normal(with_vs * shared[i] + std::sqrt(1 - with_vs * with_vs) * own[i]);
          Layer& cell = cells[first + i];
          if (property == density) cell.density *= factor;
          if (property == damping) cell.damping *= factor;
          if (property == vp)
            cell.vp = std::max(*layer.cells_[i].vp * layer.mean_factors_[i] * factor,
                               std::numbers::sqrt2 * cell.vs);
        }
      }
      used += layer.normal_count();
      first += layer.size();
    }
  }

  std::array<PropertyVariation::Property, 3> varied_{};
  std::vector<RandomLayer> layers_;
  Layer half_space_;
  Index size_ = 0;
  Index normal_count_ = 0;
  double covariance_error_ = 0;
};

}  // namespace seisfield
