// seisfield-map: from a table of measurements to maps, by conditional simulation or by kriging.
#include <optional>

#include <seisfield/core/map_grid.hpp>
#include <seisfield/fields/kriging.hpp>
#include <seisfield/fields/markov_bayes.hpp>
#include <seisfield/fields/multiscale.hpp>
#include <seisfield/io/npy.hpp>
#include <seisfield/velocity/vs30_products.hpp>

#include "map/report.hpp"

namespace seisfield::app::map_program {
namespace {

/// `locate` turns the data's sites into the points between which distances are taken.
auto located(const Observations<Point<2>>& data, const auto& locate) {
  return Observations{locate(data.sites()), data.values(), data.errors()};
}

KrigingOptions kriging_options(const Settings& settings, Index data, double mean) {
  KrigingOptions options;
  if (settings.krige != "ordinary") options.mean = mean;
  if (data > 2000) options.neighbours = 50;
  if (settings.neighbours && !settings.krige.empty()) options.neighbours = settings.neighbours;
  return options;
}

/// One run, once the model is chosen. The field has variance 1, and the marginal holds the rest.
struct Mapping {
  Program& program;
  const Settings& settings;
  const Data& data;
  RandomField<Scaled<CovarianceModel>, GaussianScale> field;
  Index neighbours = settings.neighbours.value_or(SequentialGaussian{}.neighbours);

  [[nodiscard]] auto scores(const auto& locate) const {
    const Normal transformed = field.marginal().transformed();
    return with_secondary(to_gaussian(located(data.primary, locate), transformed),
                          to_gaussian(located(data.secondary, locate), transformed),
                          {.b = data.markov_bayes});
  }

  template <class P>
  [[nodiscard]] Estimate krige(const Observations<P>& known, const std::vector<P>& sites) const {
    const Kriging kriging{field.kernel(), known, kriging_options(settings, known.size(), 0)};
    const KrigingEstimate kriged = kriging.at(sites, program.executor());
    const KrigingEstimate values = back_transformed(kriged, field.marginal());
    report_kriging(program, data, field.marginal(), kriged, values);
    Estimate estimate{values.mean, values.variance.cwiseSqrt()};
    if (data.is_vs30 && values.mean.minCoeff() > 0) estimate.products.emplace(sites.size()).add(values.mean);
    return estimate;
  }

  [[nodiscard]] Estimate draw(const auto& sampler, const std::optional<Layout>& layout) const {
    std::optional<NpyWriter<>> npy;
    if (!layout || settings.keep_realizations) {
      npy.emplace(program.output("realizations.npy"),
                  layout ? std::vector{program.count(), layout->grid.shape()[0], layout->grid.shape()[1]}
                         : std::vector{program.count(), sampler.size()});
    }
    Estimate estimate;
    if (layout && data.is_vs30) estimate.products.emplace(sampler.size());
    RunningStatistics statistics{sampler.size()};
    const auto keep = [&](Index /*number*/, ConstVectorRef<> values) {
      if (!estimate.first_realization) estimate.first_realization = values;
      if (npy) npy->write(layout ? layout->on_grid(values) : Eigen::VectorXd{values});
      if (values.minCoeff() <= 0) estimate.products.reset();
      if (estimate.products) estimate.products->add(values);
      statistics.add(values);
      program.progress("Drawing", statistics.count(), program.count());
    };
    sampler.for_each(program.seed(), program.ensemble(), keep, program.executor());
    if (npy) npy->commit();
    program.say(counted(program.count(), "realization"), " at ", counted(sampler.size(), "site"), ".");
    report_ceiling(program, field.marginal(), statistics.max().maxCoeff());
    estimate.mean = statistics.mean();
    if (program.count() > 1) estimate.deviation = statistics.deviation();
    return estimate;
  }

  [[nodiscard]] Estimate at(const Points<2>& sites, const auto& locate,
                            const std::optional<Layout>& layout) const {
    if (!settings.krige.empty()) return krige(scores(locate).scores, locate(sites));
    for (Index count = neighbours;; count *= 2) {
      const SequentialGaussian discretizer{.neighbours = count, .path = settings.path};
      const auto sampler = discretize(field, locate(sites), discretizer, scores(locate), program.executor());
      const double error = sampler.map().covariance_error();
      if (error <= doubtful_error || settings.neighbours || count > neighbours ||
          settings.path == SimulationPath::random) {
        say_covariance_error(program, error);
        return draw(sampler, layout);
      }
      program.note(count, " neighbours leave an error of ", number(error, 2),
                   " in a correlation, so twice as many are used.");
    }
  }

  /// Averaging needs cells of one size in metres, so a grid in degrees is laid flat.
  void on_two_scales(const Grid<2>& grid, Index factor) const {
    const auto plane = data.geographic() ? std::optional{LocalPlane{bounds_of(grid)}} : std::nullopt;
    if (plane) say_distortion(program, plane->distortion());
    const Grid<2> flat = plane ? (*plane)(grid) : scaled(grid, data.unit.metres_per_unit);
    const auto locate = [&](const Points<2>& sites) { return plane ? (*plane)(from_degrees(sites)) : sites; };
    const Multiscale discretizer{.factor = factor, .neighbours = neighbours};
    const auto coarse = discretize(field, flat, discretizer, scores(locate), program.executor());
    const auto sampler = refine(coarse, cells_around(flat, locate(data.primary.sites())), program.executor());
    say_covariance_error(program, sampler.map().coarse().covariance_error());
    const Layout layout{grid.subdivided(factor),
                        [&](ConstVectorRef<> values) { return sampler.map().on_fine_grid(values); }};
    report_grid(program, settings, data, layout, draw(sampler, layout));
  }
};

void make_maps(Program& program, const Settings& settings, Data& data, const auto& locate) {
  const auto cells = data.targets ? std::nullopt : std::optional{cells_to_map(program, settings, data)};
  if (data.vague_errors && !settings.model.parameters.sill &&
      contradict_errors(located(data.primary, locate), program.executor())) {
    program.note(*data.vague_errors,
                 " is left out after all: neighbours agree far more closely than independent errors of that "
                 "size allow. --error ",
                 *data.vague_errors, " uses it anyway.");
    data.primary = {data.primary.sites(), data.primary.values()};
  }
  const auto primary = located(data.primary, locate).merged();
  ModelChoiceOptions options = settings.model;
  options.logarithms = data.scale.is_logarithmic();
  const ModelChoice choice = choose_model(primary, options, program.executor());
  const std::string doubt =
      "no fitted model keeps the map near the range of the data; try --marginal empirical, or give --sill";
  require(choice.in_range || options.parameters.length || options.parameters.shape ||
              options.parameters.nugget || options.mean,
          doubt);
  if (!choice.in_range) program.warn("With the parameters given, ", doubt, ".");
  report_model(program, data, choice, primary.size());

  GaussianScale marginal = data.scale.with_moments({choice.mean, std::sqrt(choice.model.variance())});
  if (data.is_vs30 && settings.marginal.empty() && settings.krige.empty() && !options.parameters.sill)
    marginal = with_plausible_tail(marginal, data.values.maxCoeff());
  const Mapping mapping{program, settings, data, RandomField{normalized(choice.model), marginal}};
  if (data.targets) {
    report_targets(program, data, mapping.at(*data.targets, locate, std::nullopt));
  } else if (cells && settings.refine) {
    mapping.on_two_scales(cells->grid(), *settings.refine);
  } else if (cells) {
    const Layout layout{cells->grid(), [&](ConstVectorRef<> values) { return cells->unmasked(values); }};
    report_grid(program, settings, data, layout, mapping.at(data.centres_of(*cells), locate, layout));
  }
  write_model(program, choice);
  if (primary.size() < 3) return;
  const Kriging check{choice.model, primary, kriging_options(settings, primary.size(), choice.mean)};
  report_validation(program, data, check.leave_one_out(program.executor()));
}

}  // namespace

int run(int argc, char** argv) {
  Program program{about()};
  Settings settings;
  add_flags(program, settings);
  return program.run(argc, argv, [&] {
    check_flags(program, settings);
    Data data = read_data(program, settings);
    // A Hurst exponent above 0.5 is valid with chords, and not with great circles.
    if (data.geographic() && settings.model.parameters.shape.value_or(0) <= 0.5)
      return make_maps(program, settings, data, from_degrees<Points<2>>);
    make_maps(program, settings, data, [&](const Points<2>& sites) { return data.in_space(sites); });
  });
}

}  // namespace seisfield::app::map_program
