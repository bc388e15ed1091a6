// From a measured log to the statistics of its layers, and from those to a sampler (Youssef et al. 2024).
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <seisfield/core/statistics.hpp>
#include <seisfield/estimation/autocorrelation.hpp>
#include <seisfield/estimation/trend.hpp>
#include <seisfield/fields/cholesky.hpp>
#include <seisfield/velocity/layered_sampler.hpp>
#include <seisfield/velocity/toro_model.hpp>

namespace seisfield {

/// The CoV of a layer in which a log cannot show one: about the median of Mirandola's layers in the paper.
inline constexpr double assumed_cov = 0.1;

/// The scale of fluctuation where a log cannot show one, m. The paper takes it for all layers.
inline constexpr double assumed_theta = 2;

/// What a log says about one layer. Rows count by their thickness.
struct LayerStatistics {
  double top = 0;          ///< m
  double thickness = 0;    ///< m
  double step = 0;         ///< The thickness of its cells, m.
  Index rows = 0;          ///< Of the log that lie in it, whole or in part.
  double travel_time = 0;  ///< s
  double mean = 0;         ///< Of Vs, m/s.
  double cov = 0;          ///< The deviation of Vs over its trend.
  /// The degree that was removed: lower than asked where the layer has too few rows, or the trend would not
  /// stay above a quarter of its slowest.
  Detrend detrend = Detrend::none;
  PolynomialTrend trend{};  ///< Vs over `mean`, against the depth below the surface.
  /// Of ln Vs in the realizations. Where the log shows none, the paper's: exponential, with theta = 2 m.
  AutocorrelationKernel kernel{AutocorrelationShape::exponential, {assumed_theta}};
  Eigen::VectorXd autocorrelation{};        ///< Measured at lags of `step`; empty if the layer shows none.
  std::optional<AutocorrelationFit> fit{};  ///< To `autocorrelation`.
  /// It has one row, or rows that repeat one velocity, so the log says nothing of its variation.
  bool has_one_value = false;

  /// The expected Vs at a depth below the surface, m/s.
  [[nodiscard]] double vs_at(double depth) const { return mean * trend(depth); }
};

/// A log and its layers. Edit the layers to put what you know in place of an estimate.
struct LayeredModel {
  Profile log;
  std::vector<LayerStatistics> layers;
};

struct LayerFitOptions {
  std::optional<Detrend> detrend{};  ///< If absent, what significant_trend finds in each layer.
  /// The spacing of cells, m. If absent, the log's median row, or a thousandth of its depth if that is more.
  std::optional<double> step{};
  std::optional<AutocorrelationShape> shape{};  ///< The best fit if absent.
  /// One scale of fluctuation for all layers, m, with `shape` or the exponential.
  std::optional<double> theta{};
  std::optional<double> cov{};  ///< One coefficient of variation for all layers.
  /// That of a layer of one row, or of rows that repeat one velocity. 0 keeps such a layer fixed.
  double single_row_cov = assumed_cov;
};

namespace detail {

/// EOLE costs the cube of a layer's cells, so by default a log is cut into no more than this.
inline constexpr double default_most_cells = 1000;

/// A length counts as longer than another beyond this ratio, so that uneven rows are not resampled for
/// nothing.
inline constexpr double clearly_longer = 1.5;

inline double median_row(const Profile& log) {
  require(log.size() > 0, "the log has no row above its half-space");
  Eigen::VectorXd thickness(log.size());
  for (Index i = 0; i < log.size(); ++i) thickness[i] = log.layers()[i].thickness;
  return quantile(thickness, 0.5);
}

/// The log as it is analysed: averaged over the step, if that spans several rows.
struct SteppedLog {
  SteppedLog(const Profile& log, std::optional<double> asked)
      : step{asked ? require_positive("step", *asked)
                   : std::max(median_row(log), log.depth() / default_most_cells)},
        is_coarser{step > clearly_longer * median_row(log)} {}

  double step;
  bool is_coarser;
};

/// The rows that are no samples among the others but layers of their own: a first row of a few steps, where
/// the probe could not measure, or any row as thick as a usual layer.
inline std::vector<Index> thick_rows(const Profile& log, double step) {
  constexpr double first_row_steps = 2.5, any_row_steps = 8;
  const double usual = std::max(step, median_row(log));
  std::vector<Index> rows;
  for (Index i = 0; i < log.size(); ++i) {
    if (log.layers()[i].thickness + same_depth >= (i == 0 ? first_row_steps : any_row_steps) * usual)
      rows.push_back(i);
  }
  return rows;
}

inline double cell_centre(const LayerStatistics& layer, Index cell) {
  return layer.top + layer.step * (static_cast<double>(cell) + 0.5);
}

/// The trend of values whose scatter is proportional to it, as that of the realizations will be. Plain least
/// squares would follow the fast rows and miss the slow ones, which set the travel time.
template <class Vector>
PolynomialTrend relative_trend(const Vector& depths, const Vector& vs, const Vector& thickness,
                               Detrend degree) {
  PolynomialTrend trend;
  auto level = vs.array().eval();
  constexpr int rounds = 12;  // each about halves what is left to change
  for (int round = 0; round < rounds; ++round) {
    trend = fit_polynomial_trend(depths, vs, degree, (thickness.array() / level.square()).matrix());
    // Going only halfway keeps the weights from swinging.
    level = (level * depths.unaryExpr(trend).array().max(vs.minCoeff() / 2)).sqrt();
  }
  return trend;
}

template <class Vector = Eigen::VectorXd>
void estimate_moments(LayerStatistics& layer, const std::vector<Layer>& rows, std::optional<Detrend> asked) {
  const Index count = layer.rows = std::ssize(rows);
  Vector middle(count), vs(count), thickness(count);
  double top = layer.top;
  for (Index i = 0; i < count; ++i) {
    thickness[i] = rows[i].thickness;
    vs[i] = rows[i].vs;
    middle[i] = top + thickness[i] / 2;
    top += thickness[i];
  }
  layer.trend = fit_polynomial_trend(middle, vs, Detrend::none, thickness);
  layer.mean = layer.trend.coefficients[0];
  constexpr double rounding = 1e-12;
  layer.has_one_value = vs.maxCoeff() - vs.minCoeff() <= rounding * layer.mean;
  if (!asked) asked = significant_trend(middle, vs, thickness);
  // A trend leaves at least two degrees of freedom, or it would take the variation for itself.
  for (Index degree = std::min(static_cast<Index>(*asked), count - 3); degree > 0; --degree) {
    const PolynomialTrend trend = relative_trend(middle, vs, thickness, static_cast<Detrend>(degree));
    // One that dips far under every row, at an end or between rows, would make a soft layer of its own.
    constexpr Index probes = 101;
    const double lowest = Vector::LinSpaced(probes, layer.top, top).unaryExpr(trend).minCoeff();
    if (lowest < vs.minCoeff() / 4) continue;
    layer.trend = trend;
    layer.detrend = static_cast<Detrend>(degree);
    break;
  }
  for (double& coefficient : layer.trend.coefficients) coefficient /= layer.mean;
  if (count == 1) return;
  double squares = 0;
  for (Index i = 0; i < count; ++i) squares += thickness[i] * std::pow(vs[i] / layer.vs_at(middle[i]) - 1, 2);
  const auto freedom = static_cast<double>(count - 1 - static_cast<Index>(layer.detrend));
  layer.cov = std::sqrt(squares / layer.thickness * static_cast<double>(count) / freedom);
  if (layer.cov < rounding) layer.cov = 0;  // about an exact trend
}

template <class = void>
void estimate_kernel(LayerStatistics& layer, const DepthIndex& log, bool average,
                     std::optional<AutocorrelationShape> shape) {
  const Index cells = equal_cell_count(layer.thickness, layer.step);
  if (cells < 3 || layer.rows < 3 || layer.cov == 0) return;
  // Averaging rows that merely straddle the cells would smooth the log and lengthen theta.
  Eigen::VectorXd ratios(cells);
  for (Index i = 0; i < cells; ++i) {
    const double centre = cell_centre(layer, i), half = layer.step / 2;
    ratios[i] =
        (average ? log.average(centre - half, centre + half) : log.at(centre)).vs / layer.vs_at(centre);
  }
  if (ratios.maxCoeff() == ratios.minCoeff()) return;
  // Beyond a quarter of a series, too few pairs are left to estimate a correlation.
  layer.autocorrelation = autocorrelation(ratios, std::max<Index>(2, cells / 4));
  layer.fit = fit_autocorrelation(layer.autocorrelation, layer.step, shape);
  layer.kernel = layer.fit->kernel;
}

template <class = void>
LayeredModel fit_between(const Profile& log, const std::vector<double>& edges,
                         const LayerFitOptions& options) {
  const SteppedLog stepped{log, options.step};
  const DepthIndex index{log};
  require_within("single_row_cov", options.single_row_cov, 0, 2);
  LayeredModel model{log, {}};
  for (std::size_t k = 1; k < edges.size(); ++k) {
    LayerStatistics layer{.top = edges[k - 1], .thickness = edges[k] - edges[k - 1]};
    layer.travel_time = layer.thickness / index.average(layer.top, edges[k]).vs;
    const auto set_step = [&](double step) {
      layer.step = layer.thickness / static_cast<double>(equal_cell_count(layer.thickness, step));
    };
    set_step(stepped.step);
    std::vector<Layer> rows = index.slice(layer.top, edges[k]);
    if (stepped.is_coarser && rows.size() > 1)
      rows = resample({std::move(rows), log.half_space()}, layer.step).layers();
    estimate_moments(layer, rows, options.detrend);
    estimate_kernel(layer, index, stepped.is_coarser, options.shape);
    if (options.theta || !layer.fit) {
      layer.kernel = {options.shape.value_or(AutocorrelationShape::exponential),
                      {options.theta.value_or(assumed_theta)}};
    }
    if (options.cov || layer.has_one_value) {
      layer.cov = require_within("cov", options.cov.value_or(options.single_row_cov), 0, 2);
      // A cell takes the value at its centre, so a thick one would overstate the scatter in travel time.
      const double resolving =
          std::max(layer.kernel.scale_of_fluctuation() / 2, log.depth() / default_most_cells);
      if ((layer.cov > 0 || layer.rows == 1) && !options.step && layer.step > clearly_longer * resolving) {
        set_step(resolving);
        layer.autocorrelation = {};
        layer.fit.reset();
      }
    }
    model.layers.push_back(std::move(layer));
  }
  return model;
}

}  // namespace detail

/// Splits a log, whose rows are the profile's layers, at the interfaces (m, going down) and around each thick
/// row. In each layer it removes the trend, estimates the mean, CoV and autocorrelation, and fits a kernel.
template <class = void>
LayeredModel fit_layers(const Profile& log, const std::vector<double>& interfaces,
                        const LayerFitOptions& options = {}) {
  std::vector<double> edges = detail::edges_from_interfaces(interfaces, log.depth());
  const std::vector<double> row_edges = layer_edges(log);
  for (const Index row : detail::thick_rows(log, detail::SteppedLog{log, options.step}.step)) {
    for (const double edge : {row_edges[row], row_edges[row + 1]}) {
      const auto below = std::lower_bound(edges.begin(), edges.end(), edge - 2 * detail::same_depth);
      if (*below > edge + 2 * detail::same_depth) edges.insert(below, edge);
    }
  }
  return detail::fit_between(log, edges, options);
}

/// The classical method: the whole log as one layer, with no trend unless one is asked for.
template <class = void>
LayeredModel fit_stationary(const Profile& log, LayerFitOptions options = {}) {
  options.detrend = options.detrend.value_or(Detrend::none);
  return detail::fit_between(log, {0, log.depth()}, options);
}

struct LayeredSamplerOptions {
  bool keep_trend = true;  ///< Otherwise Vs varies about the layer's mean.
  /// Scales each layer of each realization to the log's travel time. That takes the layer's average out of
  /// its variance: a share of about theta / thickness.
  bool keep_travel_time = false;
  Eole eole{};
};

/// Vs in each layer is its mean, times its trend, times a lognormal field of mean 1. Cells keep the log's
/// density, damping and Vp/Vs. O(cells^3) for each layer. One of over 1,500 cells, whose eigenvectors would
/// take minutes, is discretized exactly by Cholesky.
template <class Random = RandomLayer>  // so that only a caller compiles the discretizers
LayeredSampler discretize(const LayeredModel& model, const LayeredSamplerOptions& options = {}) {
  constexpr Index most_for_eole = 1500, most_cells = 4000;  // the latter's factor takes 128 MB
  const detail::DepthIndex log{model.log};
  std::vector<Random> layers;
  for (const LayerStatistics& layer : model.layers) {
    const bool is_uniform = layer.cov == 0 && layer.rows == 1 && layer.trend.coefficients[1] == 0 &&
                            layer.trend.coefficients[2] == 0;
    const Index count = is_uniform ? 1 : detail::equal_cell_count(layer.thickness, layer.step);
    detail::require(count <= most_cells, "the layer at ", layer.top, " m has ", count, " cells; the most is ",
                    most_cells, ", so take a longer step");
    const double step = layer.thickness / static_cast<double>(count);
    std::vector<Layer> cells;
    for (Index i = 0; i < count; ++i) {
      const double centre = layer.top + step * (static_cast<double>(i) + 0.5);
      cells.push_back(detail::with_vs(log.average(centre - step / 2, centre + step / 2),
                                      options.keep_trend ? layer.vs_at(centre) : layer.mean));
      cells.back().thickness = step;
    }
    if (layer.cov == 0 && !options.keep_travel_time) {
      layers.emplace_back(std::move(cells));
      continue;
    }
    const RandomField factor{layer.kernel, LogNormal{{.mean = 1, .cov = layer.cov}}};
    const auto time = options.keep_travel_time ? std::optional{layer.travel_time} : std::nullopt;
    if (count > most_for_eole) {
      layers.emplace_back(std::move(cells), factor, time, Cholesky{});
    } else {
      layers.emplace_back(std::move(cells), factor, time, options.eole);
    }
  }
  return {std::move(layers), model.log.half_space()};
}

/// Each layer's CoV as a deviation of ln Vs, for the `sigma` of Toro's model.
inline SigmaByDepth sigma_by_depth(const LayeredModel& model) {
  SigmaByDepth sigma;
  for (const LayerStatistics& layer : model.layers) {
    sigma.values.push_back(LogNormal{{.mean = layer.mean, .cov = layer.cov}}.log_deviation());
    if (layer.top > 0) sigma.interfaces.push_back(layer.top);
  }
  return sigma;
}

/// The CoV that two or more of a sampler's profiles have in each of its layers, as the root mean square over
/// the cells. It is what EOLE's truncation and any scaling to the travel time have left.
template <class = void>
Eigen::VectorXd realized_cov(const LayeredSampler& sampler, std::span<const Profile> profiles) {
  RunningStatistics cells{sampler.size()};
  Eigen::VectorXd vs(sampler.size());
  for (const Profile& profile : profiles) {
    detail::require_size("a profile of this sampler", profile.size(), sampler.size());
    for (Index i = 0; i < vs.size(); ++i) vs[i] = profile.layers()[i].vs;
    cells.add(vs);
  }
  const Eigen::VectorXd squares = cells.variance().cwiseQuotient(cells.mean().cwiseAbs2());
  Eigen::VectorXd cov(std::ssize(sampler.layers()));
  for (Index k = 0, first = 0; k < cov.size(); ++k) {
    const Index count = sampler.layers()[k].size();
    cov[k] = std::sqrt(squares.segment(first, count).mean());
    first += count;
  }
  return cov;
}

}  // namespace seisfield
