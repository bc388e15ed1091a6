// seisfield-map: from a table of measurements to maps, by conditional simulation or by kriging.
#include <optional>

#include <seisfield/fields/multiscale.hpp>
#include <seisfield/io/npy.hpp>

#include "map/report.hpp"

namespace {

namespace sf = seisfield;
namespace app = seisfield::app;
using app::maps::Data;
using app::maps::Estimate;
using app::maps::Layout;
using app::maps::Settings;
using app::maps::SiteList;

/// One run, once the model is chosen. The field has variance 1, and the marginal holds the rest.
struct Mapping {
  app::Program& program;
  const Settings& settings;
  const Data& data;
  sf::RandomField<sf::Scaled<sf::CovarianceModel>, app::maps::Transform> field;

  /// Primary and secondary data together. `locate` turns a SiteList into points.
  [[nodiscard]] auto scores(const auto& locate) const {
    const auto standardized = [&](const app::maps::Sample& sample) {
      const double deviation = field.marginal().deviation;
      const Eigen::VectorXd values = (sample.transformed.array() - field.marginal().mean) / deviation;
      return sf::GaussianData{sf::Observations{locate(sample.sites), values, sample.errors / deviation}};
    };
    const auto primary = standardized(data.primary);
    return data.secondary
               ? sf::with_secondary(primary, standardized(*data.secondary), {.b = data.markov_bayes})
               : primary;
  }

  template <class P>
  [[nodiscard]] Estimate krige(const sf::Observations<P>& scores, const std::vector<P>& sites) const {
    const sf::Kriging kriging{field.kernel(), scores, app::maps::kriging_options(settings, scores.size(), 0)};
    return app::maps::kriged_estimate(program, data, field.marginal(), kriging.at(sites, program.executor()));
  }

  template <class Sampler>
  [[nodiscard]] Estimate draw(const Sampler& sampler, const std::optional<Layout>& layout) const {
    std::optional<sf::NpyWriter<>> npy;
    if (!layout)
      npy.emplace(program.output("realizations.npy"), std::vector{program.count(), sampler.size()});
    if (layout && settings.keep_realizations) {
      npy.emplace(program.output("realizations.npy"),
                  std::vector{program.count(), layout->grid.shape()[0], layout->grid.shape()[1]});
    }
    Estimate estimate;
    if (layout && data.is_vs30) estimate.products.emplace(sampler.size());
    sf::RunningStatistics statistics{sampler.size()};
    const auto keep = [&](sf::Index /*number*/, sf::ConstVectorRef<> values) {
      if (!estimate.first_realization) estimate.first_realization = values;
      if (npy) npy->write(layout ? layout->on_grid(values) : Eigen::VectorXd{values});
      if (values.minCoeff() <= 0) estimate.products.reset();
      if (estimate.products) estimate.products->add(values);
      statistics.add(values);
      program.progress("Drawing", statistics.count(), program.count());
    };
    sampler.for_each(program.seed(), program.ensemble(), keep, program.executor());
    if (npy) npy->commit();
    program.say(app::counted(program.count(), "realization"), " at ", app::counted(sampler.size(), "site"),
                ".");
    estimate.mean = statistics.mean();
    if (program.count() > 1) estimate.deviation = statistics.deviation();
    return estimate;
  }

  [[nodiscard]] sf::Index neighbours() const {
    return settings.neighbours.value_or(sf::SequentialGaussian{}.neighbours);
  }

  [[nodiscard]] Estimate estimate_at(const SiteList& sites, const auto& locate,
                                     const std::optional<Layout>& layout) const {
    if (!settings.krige.empty()) return krige(scores(locate).scores, locate(sites));
    for (sf::Index count = neighbours();; count *= 2) {
      const sf::SequentialGaussian discretizer{.neighbours = count, .path = settings.path};
      const auto sampler =
          sf::discretize(field, locate(sites), discretizer, scores(locate), program.executor());
      const double error = sampler.map().covariance_error();
      const bool may_double =
          !settings.neighbours && count == neighbours() && settings.path == sf::SimulationPath::max_min;
      if (may_double && error > app::maps::doubtful_error) {
        program.note(count, " neighbours leave an error of ", app::number(error, 2),
                     " in a correlation, so twice as many are used.");
        continue;
      }
      app::maps::say_covariance_error(program, error);
      return draw(sampler, layout);
    }
  }

  void map_two_scales(const sf::Grid<2>& grid, sf::Index factor) const {
    const app::maps::Plane plane{grid, data.geographic};
    if (plane.distortion() > 0) app::maps::say_distortion(program, plane.distortion());
    const sf::Multiscale discretizer{.factor = factor, .neighbours = neighbours()};
    const auto coarse = sf::discretize(field, plane.grid(), discretizer, scores(plane), program.executor());
    const auto sampler =
        sf::refine(coarse, sf::cells_around(plane.grid(), plane(data.primary.sites)), program.executor());
    app::maps::say_covariance_error(program, sampler.map().coarse().covariance_error());
    const Layout layout{grid.subdivided(factor),
                        [&](sf::ConstVectorRef<> values) { return sampler.map().on_fine_grid(values); }};
    app::maps::report_grid(program, settings, data, layout, draw(sampler, layout));
  }
};

template <class P>
void make_maps(app::Program& program, const Settings& settings, const Data& data,
               std::vector<P> (*locate)(const SiteList&)) {
  const auto cells = data.targets ? std::nullopt : std::optional{app::maps::cells_to_map(settings, data)};
  const auto primary =
      sf::Observations{locate(data.primary.sites), data.primary.transformed, data.primary.errors}.merged();
  const sf::ModelChoice choice = sf::choose_model(primary, settings.model, program.executor());
  app::maps::say_model(program, data, choice, primary.size());
  app::maps::report_data(program, data);
  app::maps::report_variogram(program, data, choice.model);

  app::maps::Transform marginal = data.transform;
  marginal.mean = choice.mean;
  marginal.deviation = std::sqrt(choice.model.variance());
  const Mapping mapping{program, settings, data, sf::RandomField{sf::normalized(choice.model), marginal}};

  if (data.targets) {
    app::maps::report_targets(program, data, *data.targets,
                              mapping.estimate_at(*data.targets, locate, std::nullopt));
  } else if (cells && settings.refine) {
    mapping.map_two_scales(cells->grid(), *settings.refine);
  } else if (cells) {
    const Layout layout{cells->grid(), [&](sf::ConstVectorRef<> values) { return cells->unmasked(values); }};
    const Estimate estimate =
        mapping.estimate_at(app::maps::centres_of(*cells, data.geographic), locate, layout);
    app::maps::report_grid(program, settings, data, layout, estimate);
  }
  app::maps::write_model(program, choice);
  if (primary.size() < 3) return;
  const sf::Kriging check{choice.model, primary,
                          app::maps::kriging_options(settings, primary.size(), choice.mean)};
  app::maps::report_validation(program, data, check.leave_one_out(program.executor()));
}

}  // namespace

int main(int argc, char** argv) {
  app::Program program{
      {.name = "seisfield-map",
       .title = "Map",
       .summary =
           "Maps Vs30, or any quantity, from scattered measurements: the mean and its uncertainty, site "
           "classes and amplification, by conditional simulation or by kriging.",
       .example = "seisfield-map --points sites.csv --value vs30 --cell 500\n"
                  "seisfield-map --points sites.csv --targets buildings.csv --krige ordinary",
       .count = 1000,
       .max_count = 1e8,
       .where = true,
       .value = "The column of values; vs30 if absent"}};
  Settings settings;
  app::maps::add_flags(program, settings);
  return program.run(argc, argv, [&] {
    app::maps::check(program, settings);
    const Data data{program, settings};
    // A Hurst exponent above 0.5 is valid with chords, and not with great circles.
    if (data.geographic && settings.model.parameters.shape.value_or(0) <= 0.5) {
      return make_maps(program, settings, data, app::maps::on_globe);
    }
    make_maps(program, settings, data, app::maps::in_space);
  });
}
