#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "common/raster_output.hpp"
#include "map/report.hpp"
#include "support/input.hpp"

namespace seisfield::app::map_program {
namespace {

/// Writes each layer as a raster, and draws it.
class MapWriter {
 public:
  MapWriter(Program& program, const Data& data, const Layout& layout)
      : program_{program}, layout_{layout}, unit_{data.unit}, places_{data.primary.sites(), data.unit} {
    for (Index i = 0; i < layout.grid.shape()[0]; ++i) x_.push_back(layout.grid.point({i, 0}).x());
    for (Index j = 0; j < layout.grid.shape()[1]; ++j) y_.push_back(layout.grid.point({0, j}).y());
    for (double& x : places_.x) x -= data.geographic() ? 360 * std::round((x - x_[x_.size() / 2]) / 360) : 0;
  }

  /// Returns the values as x by y.
  Eigen::MatrixXd write(const std::string& name, ConstVectorRef<> values) const {
    const Raster raster{layout_.grid, layout_.on_grid(values), unit_.units, unit_.metres_per_unit};
    write_raster(program_, name, raster);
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
  Projection unit_;
  Places places_;
  Values x_, y_;
};

void report_classes(Program& program, const MapWriter& maps, const Vs30Products& products,
                    double rock_pga_g) {
  if (const double fastest = products.statistics().max().maxCoeff(); fastest > impossible_vs30) {
    program.warn("A realization reaches ", fixed(fastest, 0),
                 " m/s, beyond any rock. The marginal's tail is too long for these data; --marginal "
                 "empirical has a shorter one.");
  }
  program.report().heading("NEHRP site class");
  maps.show("class", "Class of the mean", products.classes());
  if (products.statistics().count() > 1) {
    maps.show("class_lower", "Class of the mean less one deviation", products.classes(-1));
    maps.show("class_upper", "Class of the mean plus one deviation", products.classes(1));
    for (const SiteClass site_class : site_classes) {
      const Eigen::VectorXd probability = products.probability(site_class);
      const std::string name = "probability_" + parse_heading(name_of(site_class)).key;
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

}  // namespace

void report_grid(Program& program, const Settings& settings, const Data& data, const Layout& layout,
                 const Estimate& estimate) {
  const double cell = layout.grid.spacing().y() * (data.geographic() ? degree_size(0).y() : 1);
  program.say("Rasters of ", layout.grid.shape()[0], " x ", layout.grid.shape()[1], " cells of ", cell, " ",
              data.geographic() ? "m from south to north" : Places{Points<2>{}, data.unit}.length_unit,
              "; the mean runs from ", estimate.mean.minCoeff(), " to ", estimate.mean.maxCoeff(),
              data.is_vs30 ? " m/s." : ".");
  const MapWriter maps{program, data, layout};
  ColourScale scale{.label = data.label(), .log = data.scale.is_logarithmic()};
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
  if (program.given("--rock-pga-g")) program.warn("--rock-pga-g has no effect without Vs30.");
  program.note("There are no site classes. Those need Vs30, known by its name, its unit or --vs30 yes.");
}

}  // namespace seisfield::app::map_program
