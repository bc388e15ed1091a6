// Layered random fields in 2D and 3D. The grid's last axis is depth, downward.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include <seisfield/core/memory.hpp>
#include <seisfield/velocity/detail/truncated_normal.hpp>
#include <seisfield/velocity/medium_parts.hpp>

namespace seisfield {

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
      : LayeredMedium{grid, layers, std::ssize(horizons)} {
    for (const Horizon<Dim>& horizon : horizons) add_base(horizon);
    for (std::size_t k = 0; k < bases_.size(); ++k) add_relief(k, horizons[k], {});
    for (std::size_t k = 0; k < layers.size(); ++k) add_field(add_band(k, layers[k]), layers[k], {});
  }

  /// The same through boreholes: every realization has their interfaces and values. A layer with d readings
  /// in n cells takes O(n d) memory, unless its discretizer is SequentialGaussian.
  LayeredMedium(const Grid<Dim>& grid, const std::vector<MediumLayer<Dim>>& layers,
                const std::vector<Horizon<Dim>>& horizons, const std::vector<Borehole<Dim>>& boreholes)
      : LayeredMedium{grid, layers, std::ssize(horizons)} {
    for (const Horizon<Dim>& horizon : horizons) add_base(horizon);
    std::vector<Reading> readings;
    for (std::size_t b = 0; b < boreholes.size(); ++b) {
      try {
        add_borehole(boreholes[b], readings);
      } catch (const InvalidArgument& error) {
        throw InvalidArgument{detail::message("borehole ", b, ": ", error.what())};
      }
    }
    for (std::size_t k = 0; k < bases_.size(); ++k) add_relief(k, horizons[k], relief_data(bases_[k]));
    for (std::size_t k = 0; k < layers.size(); ++k) {
      Band& band = add_band(k, layers[k]);
      add_field(band, layers[k], layer_data(k, bool{layers[k].field_}, readings));
    }
    (void)this->horizons(Seed{0}, 0);  // refuses now what no realization could honour
  }

  [[nodiscard]] const Grid<Dim>& grid() const& { return grid_; }
  [[nodiscard]] Grid<Dim> grid() const&& { return grid_; }

  /// The number of cells.
  [[nodiscard]] Index size() const { return grid_.size(); }
  [[nodiscard]] Index properties() const { return properties_; }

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
      depths.col(k) = horizon(k, seed, number);
      if (k > 0) depths.col(k) = depths.col(k).cwiseMax(depths.col(k - 1));
    }
    return depths;
  }

  /// The value in each cell, in the grid's order, for each property in turn. It depends on (seed, number)
  /// alone.
  [[nodiscard]] Eigen::VectorXd realization(Seed seed, Index number) const {
    const Eigen::MatrixXd depths = horizons(seed, detail::require_non_negative("realization", number));
    Eigen::VectorXd values(size() * properties_);
    for (Index k = 0; k < std::ssize(bands_); ++k) {
      const Band& band = bands_[k];
      const Index height = band.trend.size();
      const auto& draw = band.field.realization;
      const Eigen::VectorXd field = draw ? draw(detail::inner_seed(seed, 2 * k), number) : Eigen::VectorXd{};
      for (Index column = 0; column < columns_; ++column) {
        const Index end = k < depths.cols() ? rows_above(depths(column, k)) : rows_;
        for (Index row = k > 0 ? rows_above(depths(column, k - 1)) : 0; row < end; ++row) {
          const Index within = row - band.first;
          for (Index p = 0; p < properties_; ++p) {
            values[p * size() + column * rows_ + row] =
                band.trend[within] *
                (draw ? field[(p * columns_ + column) * height + within] : band.factors[p]);
          }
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
    detail::FieldDraw relief{};
    std::vector<std::pair<Index, double>> met{};      // columns, and its depth there
    std::vector<std::pair<Index, double>> not_met{};  // columns, and the depth that it lies below

    /// The greatest depth that it can have for a sign of 1, and the least for -1.
    [[nodiscard]] double extreme(double sign) const {
      double farthest = (sign * mean).maxCoeff() + reach * deviation;
      for (const auto& [column, depth] : met) farthest = std::max(farthest, sign * depth);
      return sign * farthest;
    }
  };

  struct Reading {
    std::size_t layer = 0;
    Index property = 0, site = 0;
    double value = 0;
  };

  /// The rows that a layer can reach.
  struct Band {
    Index first = 0;
    Eigen::VectorXd trend;
    std::vector<double> factors;
    detail::FieldDraw field{};
  };

  LayeredMedium(const Grid<Dim>& grid, const std::vector<MediumLayer<Dim>>& layers, Index horizons)
      : grid_{grid}, rows_{grid.shape().back()}, columns_{grid.size() / rows_} {
    detail::require_size("horizons", horizons,
                         detail::require_positive("the number of layers", std::ssize(layers)) - 1);
    properties_ = std::ssize(layers[0].factors_);
    for (const MediumLayer<Dim>& layer : layers) {
      detail::require(std::ssize(layer.factors_) == properties_, "one layer has ", properties_,
                      " properties and another ", layer.factors_.size(),
                      "; MediumLayer::uniform makes a constant one of several");
    }
    // A realization holds its values, and those of one layer.
    require_memory("the layered medium",
                   2.0 * sizeof(double) * static_cast<double>(grid.size() * properties_));
  }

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

  [[nodiscard]] Grid<Dim - 1> surface() const { return Grid<Dim - 1>{leading_axes<Dim - 1>()}; }

  void add_base(const Horizon<Dim>& horizon) {
    const Grid<Dim - 1> positions = surface();
    Base& base = bases_.emplace_back(Base{Eigen::VectorXd(columns_), horizon.deviation_});
    for (Index i = 0; i < columns_; ++i)
      base.mean[i] = detail::require_finite("a horizon's depth", horizon.mean_(positions[i]));
    require_downward(bases_.size() - 1);
  }

  void add_relief(std::size_t k, const Horizon<Dim>& horizon, const detail::CellData<Dim - 1>& data) {
    if (horizon.deviation_ > 0) bases_[k].relief = horizon.relief_(surface(), data);
  }

  /// Relief that cuts a borehole which did not meet it is drawn again, which conditions on that exactly.
  [[nodiscard]] Eigen::VectorXd horizon(Index k, Seed seed, Index number) const {
    constexpr Index most_draws = 10'000;
    const Base& base = bases_[k];
    const Seed own = detail::inner_seed(seed, 2 * k + 1);
    for (Index draw = 0; draw < most_draws; ++draw) {
      Eigen::VectorXd depths = base.mean;
      if (base.relief.realization) {
        const Eigen::VectorXd relief =
            base.relief.realization(draw == 0 ? own : detail::inner_seed(own, draw), number);
        for (Index i = 0; i < columns_; ++i)
          depths[i] += base.deviation * detail::truncate_normal(relief[i], -reach, reach);
      }
      for (const auto& [column, depth] : base.met) depths[column] = depth;  // rounding could move a cell
      const auto is_below = [&](const auto& end) { return depths[end.first] > end.second; };
      if (std::all_of(base.not_met.begin(), base.not_met.end(), is_below)) return depths;
    }
    throw NumericalError{
        detail::message("horizon ", k, " hardly ever lies below the boreholes that end above it; deepen it")};
  }

  void add_borehole(const Borehole<Dim>& borehole, std::vector<Reading>& readings) {
    using detail::require;
    const auto cell = surface().cell_at(Point<Dim - 1>::Map(borehole.position.data()));
    require(cell.has_value(), "it lies outside the grid");
    const Index column = surface().site(*cell);
    const std::vector<double>& interfaces = borehole.interfaces;
    detail::require_all_finite("interfaces", interfaces);
    require(interfaces.size() <= bases_.size(), "it has ", interfaces.size(),
            " interfaces, and the medium only ", bases_.size());
    require(std::is_sorted(interfaces.begin(), interfaces.end()),
            "its interfaces must run from the top down");
    require(std::find(drilled_.begin(), drilled_.end(), column) == drilled_.end(),
            "it shares its column of cells with another; join them, or refine the grid");
    drilled_.push_back(column);
    for (std::size_t k = 0; k < interfaces.size(); ++k) {
      constexpr double same_depth = 1e-3;  // m, so that a depth may be rounded to the millimetre
      const double offset = std::abs(interfaces[k] - bases_[k].mean[column]);
      require(bases_[k].deviation > 0 ? offset < reach * bases_[k].deviation : offset <= same_depth,
              "it meets horizon ", k, " at ", interfaces[k], " m, which lies at ", bases_[k].mean[column],
              " m with a relief of at most ", reach * bases_[k].deviation, " m");
      bases_[k].met.emplace_back(column, interfaces[k]);
    }

    require(
        std::ssize(borehole.values) == properties_ || (borehole.values.empty() && borehole.depths.empty()),
        "it has ", borehole.values.size(), " lists of values, and the medium ", properties_, " properties");
    for (const auto& values : borehole.values) {
      if (!values.empty())
        detail::require_size("a list of values", std::ssize(values), std::ssize(borehole.depths));
    }
    double end = borehole.end ? detail::require_finite("end", *borehole.end) : -HUGE_VAL;
    for (std::size_t i = 0; i < borehole.depths.size(); ++i) {
      const auto [layer, row] = place_of(borehole.depths[i], interfaces);
      if (layer == interfaces.size()) end = std::max({end, borehole.depths[i], depth_of(row)});
      for (Index p = 0; p < properties_; ++p) {
        const std::vector<double>& values = borehole.values[p];
        if (!values.empty() && !std::isnan(values[i]))
          readings.push_back({layer, p, column * rows_ + row, values[i]});
      }
    }
    if (interfaces.size() < bases_.size() && (interfaces.empty() || end >= interfaces.back()))
      bases_[interfaces.size()].not_met.emplace_back(column, end);
  }

  /// The layer of a reading, and the nearest row of that layer.
  [[nodiscard]] std::pair<std::size_t, Index> place_of(double depth,
                                                       const std::vector<double>& interfaces) const {
    const double rows = (depth - depth_of(0)) / grid_.spacing()[Dim - 1];
    constexpr double half_cell = 0.5 + 1e-9;  // and rounding
    detail::require(rows >= -half_cell && rows <= static_cast<double>(rows_ - 1) + half_cell,
                    "its reading at ", depth, " m lies outside the grid");
    const auto layer = static_cast<std::size_t>(
        std::upper_bound(interfaces.begin(), interfaces.end(), depth) - interfaces.begin());
    const Index first = layer > 0 ? rows_above(interfaces[layer - 1]) : 0;
    const Index end = layer < interfaces.size() ? rows_above(interfaces[layer]) : rows_;
    detail::require(first < end, "the layer of its reading at ", depth,
                    " m holds no cell there; refine the grid");
    return {layer, std::clamp<Index>(std::llround(rows), first, end - 1)};
  }

  [[nodiscard]] detail::CellData<Dim - 1> relief_data(const Base& base) const {
    if (base.deviation == 0) return {};
    Points<Dim - 1> positions;
    Eigen::VectorXd scores(base.met.size());
    for (const auto& [column, depth] : base.met) {
      scores[std::ssize(positions)] =
          detail::untruncate_normal((depth - base.mean[column]) / base.deviation, reach);
      positions.push_back(surface()[column]);
    }
    return detail::CellData<Dim - 1>::of({{positions, scores}});
  }

  [[nodiscard]] detail::CellData<Dim> layer_data(std::size_t k, bool is_random,
                                                 const std::vector<Reading>& readings) const {
    const Band& band = bands_[k];
    std::vector<Observations<Point<Dim>>> data;
    for (Index p = 0; p < properties_; ++p) {
      Points<Dim> centres;
      std::vector<double> values;
      for (const auto& [layer, property, site, value] : readings) {
        if (layer != k || property != p) continue;
        const Index row = site % rows_ - band.first;
        detail::require(row >= 0 && row < band.trend.size(), "a borehole finds layer ", k, " at ",
                        depth_of(site % rows_), " m, beyond the reach of its horizons");
        const double uniform = band.trend[row] * band.factors[p];
        constexpr double rounding = 1e-6;
        detail::require(is_random || std::abs(value - uniform) <= rounding * std::abs(value),
                        "a borehole reads ", value, " in layer ", k, ", which is not random and has ",
                        uniform, " there");
        centres.push_back(grid_[site]);
        values.push_back(value / band.trend[row]);
      }
      data.emplace_back(centres, Eigen::VectorXd::Map(values.data(), std::ssize(values)));
    }
    return detail::CellData<Dim>::of(std::move(data));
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

  Band& add_band(std::size_t k, const MediumLayer<Dim>& layer) {
    Index first = 0, end = rows_;
    for (std::size_t above = 0; above < k; ++above)
      first = std::max(first, rows_above(bases_[above].extreme(-1)));
    if (k < bases_.size()) end = rows_above(bases_[k].extreme(1));
    Band& band =
        bands_.emplace_back(Band{first, Eigen::VectorXd(std::max<Index>(0, end - first)), layer.factors_});
    for (Index row = first; row < end; ++row)
      band.trend[row - first] =
          detail::require_finite("a layer's value or trend", layer.trend_(depth_of(row)));
    return band;
  }

  void add_field(Band& band, const MediumLayer<Dim>& layer, const detail::CellData<Dim>& data) const {
    if (!layer.field_ || band.trend.size() == 0) return;
    auto layout = leading_axes<Dim>();
    layout.shape.back() = band.trend.size();
    layout.origin.back() = depth_of(band.first);
    band.field = layer.field_(Grid<Dim>{layout}, data);
  }

  Grid<Dim> grid_;
  Index rows_, columns_, properties_ = 1;
  std::vector<Index> drilled_;  // the columns with a borehole
  std::vector<Base> bases_;
  std::vector<Band> bands_;
};

}  // namespace seisfield
