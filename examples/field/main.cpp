// seisfield-field: correlated properties at points or on a mesh, from their statistics or from soundings.
#include <seisfield/ground/ruled_properties.hpp>
#include <seisfield/io/npy.hpp>
#include <seisfield/kernels/tabulated.hpp>
#include <seisfield/kernels/von_karman.hpp>

#include "field/report.hpp"

namespace seisfield::app::field_program {
namespace {

/// Calls `visit(kernel)` with that of --kernel, for a length of 1.
template <class Visit>
auto with_unit_kernel(const Settings& settings, double hurst, const Visit& visit) {
  const CorrelationLength unit{1};
  if (settings.kernel == "von-karman") return visit(VonKarman{unit, hurst});
  if (settings.kernel == "gaussian") return visit(Gaussian{unit});
  return settings.kernel == "spherical" ? visit(Spherical{unit}) : visit(Exponential{unit});
}

GroundKernel kernel_of(const Settings& settings, const Anisotropy<3>& axes, double hurst,
                       double nugget_share) {
  if (settings.kernel == "von-karman")
    return {{Tabulated{VonKarman{CorrelationLength{1}, hurst}, {.shortest = 1e-6}}, nugget_share}, axes};
  return {with_unit_kernel(settings, hurst,
                           [&](const auto& kernel) {
                             return AnyCorrelation{kernel, nugget_share};
                           }),
          axes};
}

GroundKernel fitted_kernel(Program& program, const Settings& settings, const Readings& readings,
                           const Domain& domain) {
  const FittedAnisotropy fit =
      with_unit_kernel(settings, 1, [&]<class K>(const K& /*kernel*/) -> FittedAnisotropy {
        return fit_anisotropy<K>(readings.soundings.scores(), settings.fit, program.executor());
      });
  const Anisotropy<3> axes = axes_between(fit, readings.soundings.points()[0], domain.places);
  report_fit(program, fit, readings);
  return kernel_of(settings, axes, fit.shape.value_or(0), fit.nugget_share);
}

Eigen::MatrixXd correlation_of(Program& program, const Settings& settings,
                               const std::vector<GroundProperty>& properties, const Domain& domain) {
  const Index count = std::ssize(properties);
  if (settings.correlation.empty()) {
    if (count > 1 && !settings.points) program.note("With no --correlation, the properties are independent.");
    if (count == 1 || !settings.points) return Eigen::MatrixXd::Identity(count, count);
    const Eigen::MatrixXd found = score_correlation(properties);
    for (Index j = 1; j < count; ++j) {
      for (Index i = 0; i < j; ++i)
        program.say("The scores of ", properties[i].name, " and ", properties[j].name, " correlate by ",
                    fixed(found(i, j), 2), ".");
    }
    return found;
  }
  const MatchedCorrelation matched = match_correlation(properties, domain.places, settings.correlation);
  constexpr double noticeable = 0.01;
  if (matched.largest_miss > noticeable)
    program.note("Where the marginals differ from the typical ones, a correlation is off by up to ",
                 fixed(matched.largest_miss, 2), ".");
  return matched.gaussian;
}

void simulate(Program& program, Settings settings) {
  // 1. Describe.
  std::optional<Domain> domain = read_domain(program, settings);
  if (!settings.points && !settings.properties) {
    if (settings.lengths.empty()) settings.lengths = {15, 1.5};
    if (settings.correlation.empty()) settings.correlation = {-0.5};
  }
  const auto readings = settings.points ? read_readings(program, settings, domain) : std::vector<Readings>{};
  std::vector<GroundProperty> properties;
  if (readings.empty())
    properties = ruled_properties(read_rules(program, settings),
                                  domain->mesh ? domain->mesh->regions() : std::vector<Region>{});
  for (const Readings& one : readings) properties.push_back(one.soundings.property(one.name));
  const RealizationWriter for_abaqus = abaqus_writer(program, settings, *domain, properties);
  const Eigen::MatrixXd correlation = correlation_of(program, settings, properties, *domain);
  const GroundModel model{properties,
                          settings.lengths.empty() ? fitted_kernel(program, settings, readings[0], *domain)
                                                   : kernel_of(settings, given_axes(settings, *domain),
                                                               settings.fit.shape.value_or(0),
                                                               settings.fit.nugget_share.value_or(0)),
                          correlation};

  // 2. Discretize.
  const ElementPoints<3> points =
      settings.average
          ? ElementPoints<3>{domain->frame(*domain->mesh), model.kernel, {.tolerance = settings.tolerance}}
          : ElementPoints<3>{domain->places};
  if (settings.average) program.note("The averages take ", counted(points.size(), "Gauss point"), ".");
  if (points.variance_error() > settings.tolerance)
    program.warn("Some elements are so large against the lengths that their variance may be off by ",
                 percent(points.variance_error()), "; refine the mesh.");
  const auto sampler = discretize(model, points, program.executor());
  if (const double error = sampler.at_points().map().covariance_error(); error > 1e-6)
    program.note("The largest error found in a correlation of the sampler, before conditioning, is ",
                 number(error, 2), ".");

  // 3. Draw.
  NpyWriter<double> array{program.output("realizations.npy"),
                          {program.count(), std::ssize(properties), points.elements()}};
  RunningStatistics statistics{sampler.size()};
  Eigen::VectorXd first;
  sampler.for_each(
      program.seed(), program.ensemble(),
      [&](Index number, ConstVectorRef<> values) {
        if (statistics.count() == 0) first = values;
        array.write(values);
        for_abaqus(number, values);
        statistics.add(values);
        program.progress("Drawing", statistics.count(), program.count());
      },
      program.executor());
  array.commit();
  program.say(counted(program.count(), "realization"), " of ", properties.size(),
              properties.size() == 1 ? " property at " : " properties at ",
              counted(points.elements(), domain->mesh ? "element" : "target"), ".");
  report_field(program, *domain, model, statistics, first);
  for (const Readings& one : readings) report_readings(program, one, model.kernel);
}

}  // namespace

int run(int argc, char** argv) {
  Program program{about()};
  Settings settings;
  add_flags(program, settings);
  return program.run(argc, argv, [&] {
    settle(program, settings);
    simulate(program, settings);
  });
}

}  // namespace seisfield::app::field_program
