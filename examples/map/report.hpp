// What seisfield-map prints, writes and draws.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include <seisfield/core/statistics.hpp>
#include <seisfield/estimation/scattered_variogram.hpp>
#include <seisfield/io/csv.hpp>
#include <seisfield/velocity/vs30_products.hpp>

#include "map/area.hpp"

namespace seisfield::app::maps {

/// The values at each site, by simulation or by kriging.
struct Estimate {
  Eigen::VectorXd mean{};
  std::optional<Eigen::VectorXd> deviation{}, first_realization{};
  std::optional<Vs30Products> products{};
};

/// Where the values of an Estimate lie.
struct Layout {
  Grid<2> grid;
  std::function<Eigen::VectorXd(ConstVectorRef<>)> on_grid;
};

inline void say_model(Program& program, const Data& data, const ModelChoice& choice, Index places) {
  const FittedParameters& p = choice.model.parameters();
  const Index rows = data.primary.values.size();
  program.say(data.quantity, " at ", counted(places, "place"), ", from ", data.primary.values.minCoeff(),
              " to ", data.primary.values.maxCoeff(), ".");
  if (rows > places) {
    program.note(counted(rows - places, "row"), " of ", rows,
                 " repeat an earlier row's coordinates. Each place takes the mean of its rows, on the "
                 "transformed scale",
                 data.primary.errors.maxCoeff() > 0 ? " and weighted by their errors." : ".");
  }
  program.say("Model of ", data.transform.scale_of(data.quantity), ": ", name_of(choice.model.form()),
              p.shape ? text(" with Hurst exponent ", *p.shape) : "", ", a = ", p.length, " m, partial sill ",
              p.sill, ", nugget ", p.nugget, ", mean ", choice.mean, ".");
  if (p.status == SillStatus::none)
    program.note(
        "The data show no sill, so the length is held to their extent. Far from them the spread is "
        "uncertain.");
  if (choice.copies > 0)
    program.note("The fit leaves out ", counted(choice.copies, "site"),
                 " that repeat the value of another right beside them.");
  if (!p.converged) program.warn("The fit did not converge.");
}

inline void write_model(Program& program, const ModelChoice& choice) {
  const FittedParameters& p = choice.model.parameters();
  CsvWriter csv{program.output("model.csv"),
                {"kernel", "length_m", "hurst", "partial_sill", "nugget", "mean"}};
  csv.row(name_of(choice.model.form()), p.length, p.shape, p.sill, p.nugget, choice.mean);
  csv.commit();
}

inline void report_data(Program& program, const Data& data) {
  const Places places = places_of(data.primary.sites);
  Figure sites{places.frame("Data")};
  if (data.secondary) {
    const Places others = places_of(data.secondary->sites);
    sites.points(others.x, others.y, {.label = "Secondary", .colour = colour::grey, .marker = Marker::cross});
  }
  program.report()
      .heading("Data")
      .figure(sites.coloured_points(places.x, places.y, data.primary.values,
                                    {.label = data.label(), .log = data.transform.logarithmic}))
      .figure(Figure{
          {.title = "Distribution", .x = {.label = data.label()}, .y = {.label = "Probability density"}}}
                  .histogram(data.primary.values));
}

inline void report_variogram(Program& program, const Data& data, const CovarianceModel& model) {
  if (data.primary.values.size() > 30'000) return;
  std::optional<Variogram> variogram;
  try {
    variogram = scattered_variogram(in_space(data.primary.sites), data.primary.transformed);
  } catch (const Error&) {
    return;  // too few pairs
  }
  const Eigen::VectorXd lags =
      Eigen::VectorXd::LinSpaced(200, 1e-3, 1).cwiseAbs2() * variogram->upper_edges.maxCoeff();
  const double unit = lags.maxCoeff() >= 5000 ? 1000 : 1;
  Figure figure{{.title = "Variogram",
                 .x = {.label = unit == 1 ? "Lag (m)" : "Lag (km)", .min = 0},
                 .y = {.label = "Semivariance of " + data.transform.scale_of(data.quantity), .min = 0},
                 .caption = "The model is fitted to the data, and not to these points. It departs from them "
                            "where a cluster of sites supplies most of the pairs."}};
  figure.line(lags / unit, lags.unaryExpr([&](double lag) { return model.semivariance(lag); }),
              {.label = "Model"});
  program.report().figure(figure.points(variogram->lags / unit, variogram->semivariances,
                                        {.label = "Data", .colour = colour::black}));
}

inline void report_validation(Program& program, const Data& data, const CrossValidation& check) {
  const std::string scale = data.transform.scale_of(data.quantity);
  const Eigen::VectorXd observed = check.mean + check.residual;
  const double spread = std::sqrt((observed.array() - observed.mean()).square().sum() /
                                  static_cast<double>(observed.size() - 1));
  program.say("Leave-one-out RMSE of ", scale, ": ", number(check.rmse(), 3), " (the data deviate by ",
              number(spread, 3), "); 90% intervals cover ", percent(check.coverage(0.9)), ".");
  write_csv(program.output("leave_one_out.csv"), {"observed", "mean", "variance"}, observed, check.mean,
            check.variance);
  const Values diagonal{observed.minCoeff(), observed.maxCoeff()};
  const Eigen::VectorXd z = Eigen::VectorXd::LinSpaced(81, -4, 4);
  program.report()
      .heading("Leaving one out")
      .figure(Figure{{.title = "Each place from the others",
                      .x = {.label = "Estimate of " + scale},
                      .y = {.label = "Measured " + scale}}}
                  .points(check.mean, observed)
                  .line(diagonal, diagonal, {.colour = colour::grey, .dash = Dash::dashed}))
      .figure(Figure{{.title = "Standardized errors",
                      .x = {.label = "Error over its predicted deviation"},
                      .y = {.label = "Probability density"}}}
                  .histogram(check.score)
                  .line(z, (-z.array().square() / 2).exp() / std::sqrt(2 * std::numbers::pi),
                        {.label = "Standard normal", .colour = colour::black}));
}

/// In a correlation.
inline constexpr double doubtful_error = 0.1;

inline void say_covariance_error(Program& program, double error) {
  const std::string words = text(
      "The largest error found in a correlation of the sampler, before conditioning, is ", number(error, 2));
  error > doubtful_error ? program.warn(words, "; use more --neighbours.") : program.note(words, ".");
}

inline void say_distortion(Program& program, double distortion) {
  const std::string words =
      text("The grid is laid flat, which changes distances by up to ", percent(distortion));
  distortion > 0.02 ? program.warn(words, "; give projected coordinates.") : program.note(words, ".");
}

/// From kriged standard scores to values. For targets it writes them too.
inline Estimate kriged_estimate(Program& program, const Data& data, const Transform& marginal,
                                const KrigingEstimate& scores) {
  if (scores.jitter > 0) {
    program.warn("The data are too close for this kernel; the map misses one by ", scores.misfit,
                 " deviations. Add a nugget.");
  }
  const Eigen::VectorXd centre = marginal.mean + marginal.deviation * scores.mean.array();
  const Eigen::VectorXd spread = marginal.deviation * marginal.deviation * scores.variance;
  Eigen::VectorXd mean(centre.size()), variance(centre.size());
  for (Index i = 0; i < mean.size(); ++i)
    std::tie(mean[i], variance[i]) = marginal.moments(centre[i], spread[i]);
  require_all_finite("the kriged variance", variance);
  program.say("Kriged at ", counted(mean.size(), "site"), ".");
  if (data.targets && (marginal.logarithmic || marginal.scores)) {
    write_csv(program.output("kriging.csv"), {"mean", "variance", "transformed_mean", "transformed_variance"},
              mean, variance, centre, spread);
  } else if (data.targets) {
    write_csv(program.output("kriging.csv"), {"mean", "variance"}, mean, variance);
  }
  Estimate estimate{mean, variance.cwiseSqrt()};
  if (data.is_vs30 && mean.minCoeff() > 0) estimate.products.emplace(mean.size()).add(mean);
  return estimate;
}

inline void report_targets(Program& program, const Data& data, const SiteList& targets,
                           const Estimate& estimate) {
  const Places places = places_of(targets);
  Report& page = program.report().heading("Targets");
  page.figure(Figure{places.frame("Mean")}.coloured_points(places.x, places.y, estimate.mean,
                                                           {.label = data.label()}));
  if (!estimate.deviation) return;
  page.figure(Figure{places.frame("Deviation")}.coloured_points(places.x, places.y, *estimate.deviation,
                                                                {.label = data.label(), .ramp = Ramp::heat}));
}

/// Writes each layer as a raster, and draws it.
class MapWriter {
 public:
  MapWriter(Program& program, const Data& data, const Layout& layout)
      : program_{program}, layout_{layout}, places_{places_of(data.primary.sites)} {
    for (Index i = 0; i < layout.grid.shape()[0]; ++i) x_.push_back(layout.grid.point({i, 0}).x());
    for (Index j = 0; j < layout.grid.shape()[1]; ++j) y_.push_back(layout.grid.point({0, j}).y());
    for (double& x : places_.x) x -= data.geographic ? 360 * std::round((x - x_[x_.size() / 2]) / 360) : 0;
  }

  /// Returns the values as x by y.
  Eigen::MatrixXd write(const std::string& name, ConstVectorRef<> values) const {
    const Raster raster{layout_.grid, layout_.on_grid(values),
                        places_.geographic ? RasterUnits::degrees : RasterUnits::metres};
    write_esri_ascii(program_.output(name + ".asc"), raster);
    return raster.values().reshaped(std::ssize(y_), std::ssize(x_)).transpose();
  }

  void show(const std::string& name, const std::string& title, ConstVectorRef<> values,
            const ColourScale& scale, bool with_sites = false) const {
    Figure figure{frame(title)};
    figure.heat_map(x_, y_, write(name, values), scale);
    if (with_sites)
      figure.points(places_.x, places_.y, {.label = "Data", .colour = colour::black, .width = 2});
    program_.report().figure(figure);
  }

  /// A raster holds 1 for class A to 5 for class E.
  void show(const std::string& name, const std::string& title, const std::vector<SiteClass>& classes) const {
    Eigen::VectorXd codes(classes.size());
    for (Index i = 0; i < codes.size(); ++i) codes[i] = static_cast<int>(classes[i]) + 1;
    const Eigen::MatrixXd positions = write(name, codes).array() - 1;
    program_.report().figure(Figure{frame(title)}.category_map(
        x_, y_, positions,
        {"A: over 1500 m/s", "B: 760 to 1500", "C: 360 to 760", "D: 180 to 360", "E: under 180"}));
  }

 private:
  [[nodiscard]] Frame frame(const std::string& title) const {
    Frame result = places_.frame(title);
    const double half = layout_.grid.spacing().x() / 2;
    result.x.min = x_.front() - half;
    result.x.max = x_.back() + half;
    result.y.min = y_.front() - half;
    result.y.max = y_.back() + half;
    return result;
  }

  Program& program_;
  const Layout& layout_;
  Places places_;
  Values x_, y_;
};

inline void report_classes(Program& program, const MapWriter& maps, const Vs30Products& products,
                           double rock_pga_g) {
  if (const double fastest = products.statistics().max().maxCoeff(); fastest > 5000) {
    program.warn("A realization reaches ", fixed(fastest, 0),
                 " m/s, beyond any rock. The marginal's tail is too long for "
                 "these data; --marginal empirical has a shorter one.");
  }
  program.report().heading("NEHRP site class");
  maps.show("class", "Class of the mean", products.classes());
  if (products.statistics().count() > 1) {
    maps.show("class_lower", "Class of the mean less one deviation", products.classes(-1));
    maps.show("class_upper", "Class of the mean plus one deviation", products.classes(1));
    for (const SiteClass site_class : site_classes) {
      const Eigen::VectorXd probability = products.probability(site_class);
      const std::string name = "probability_" + lower_case(name_of(site_class));
      if (probability.maxCoeff() < 0.05) {
        maps.write(name, probability);
      } else {
        maps.show(name, text("Probability of class ", name_of(site_class)), probability,
                  {.label = "Probability", .ramp = Ramp::heat, .min = 0, .max = 1});
      }
    }
  }
  program.report()
      .heading("Amplification")
      .paragraph(text("Choi and Stewart's median factors at the mean Vs30, for ", rock_pga_g, " g on rock."));
  maps.show("amplification_fa", "Fa, at 0.3 s",
            products.amplification(choi_stewart_fa, rock_pga_g * standard_gravity),
            {.label = "Factor", .ramp = Ramp::heat});
  maps.show("amplification_fv", "Fv, at 1 s",
            products.amplification(choi_stewart_fv, rock_pga_g * standard_gravity),
            {.label = "Factor", .ramp = Ramp::heat});
}

inline void report_grid(Program& program, const Settings& settings, const Data& data, const Layout& layout,
                        const Estimate& estimate) {
  const double cell = layout.grid.spacing().y() * (data.geographic ? degree_size(0).y() : 1);
  program.say("Rasters of ", layout.grid.shape()[0], " x ", layout.grid.shape()[1], " cells of ", cell, " m",
              data.geographic ? " from south to north" : "", "; the mean runs from ",
              estimate.mean.minCoeff(), " to ", estimate.mean.maxCoeff(), ".");
  const MapWriter maps{program, data, layout};
  ColourScale scale{.label = data.label(), .log = data.transform.logarithmic};
  if (const auto& drawn = estimate.first_realization) {  // one colour is one value in both maps
    scale.min = std::min(estimate.mean.minCoeff(), quantile(*drawn, 0.01));
    scale.max = std::max(estimate.mean.maxCoeff(), quantile(*drawn, 0.99));
  }
  program.report().heading("Maps");
  maps.show("mean", "Mean", estimate.mean, scale);
  if (estimate.first_realization)
    maps.show("realization", "One realization", *estimate.first_realization, scale);
  if (!estimate.deviation) {
    program.note("One realization has no spread, so there is no map of it.");
  } else if (estimate.mean.minCoeff() > 0) {
    maps.write("deviation", *estimate.deviation);
    maps.show("cov", "Coefficient of variation", estimate.deviation->cwiseQuotient(estimate.mean),
              {.label = "CoV", .ramp = Ramp::heat}, true);
  } else {
    program.note("The mean is not positive everywhere, so there is no CoV.");
    maps.show("deviation", "Deviation", *estimate.deviation, {.label = data.label(), .ramp = Ramp::heat},
              true);
  }
  if (estimate.products) return report_classes(program, maps, *estimate.products, settings.rock_pga_g);
  if (data.is_vs30)
    return program.warn(
        "Some values are not positive, so there are no site classes; use --marginal lognormal.");
  program.note("There are no site classes, because the data do not lie from 30 to 10,000 m/s as Vs30 would.");
}

}  // namespace seisfield::app::maps
