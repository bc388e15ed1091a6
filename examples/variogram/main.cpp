// seisfield-variogram: the variogram of a table of points, and the kernels that fit it.
#include <seisfield/estimation/scattered_variogram.hpp>
#include <seisfield/fields/cholesky.hpp>
#include <seisfield/fields/random_field.hpp>
#include <seisfield/io/point_values.hpp>

#include "common/point_data.hpp"
#include "variogram/flags.hpp"
#include "variogram/report.hpp"

namespace seisfield::app::variogram_program {
namespace {

template <class P>
Study analyse(Program& program, Settings settings, const Observations<P>& data, const std::string& quantity) {
  // Too few lags for one fit is no reason to withhold the rest.
  const auto attempt = [&](std::string_view what, const auto& work) {
    try {
      work();
    } catch (const Error& error) {
      program.warn("No ", what, ": ", error.what(), ".");
    }
  };
  const auto variogram = [&] {
    const auto with = [&](auto estimator) {
      return scattered_variogram(data.sites(), data.values(), settings.pairs, estimator, program.executor());
    };
    if (settings.estimator == "cressie") return with(Cressie{});
    return settings.estimator == "matheron" ? with(Matheron{}) : with(MovingWindow{});
  };
  Study study{settings.estimator == "moving-window", quantity, data.values(), variogram()};
  for (const double azimuth : settings.azimuths) {
    settings.pairs.direction.emplace(settings.cone).azimuth = azimuth;
    attempt(text("variogram at azimuth ", azimuth),
            [&] { study.directions.emplace_back(azimuth, variogram()); });
  }

  for (const KernelForm form : kernel_forms) {
    VariogramFitOptions options = settings.fit;
    if (form != KernelForm::von_karman) options.parameters.shape.reset();
    attempt(text(name_of(form), " fit"), [&] {
      with_kernel_type(form, [&]<class K>() {
        const auto fit = fit_variogram<K>(study.variogram, options);
        study.fits.push_back({least_squares, form, fit, fit.misfit});
      });
    });
  }
  attempt("power law", [&] { study.power_law = fit_power_law(study.variogram, settings.power_law); });

  if (settings.likelihood == "auto" && data.size() > 10'000) {
    program.note("Above 10,000 sites, maximum likelihood needs --likelihood yes.");
  } else if (settings.likelihood != "no") {
    const ModelChoiceOptions options{.parameters = settings.fit.parameters,
                                     .logarithms = settings.transform == "log"};
    attempt("maximum-likelihood fit", [&] {
      for (const auto& fit : study.choice.emplace(choose_model(data, options, program.executor())).candidates)
        study.fits.push_back({"likelihood", fit.form, fit.parameters, NAN, fit.log_likelihood});
    });
  }
  return study;
}

void analyse_built_in(Program& program, const Settings& settings) {
  program.synthetic(
      "400 sites in a field with an exponential kernel: nugget 0.01, partial sill 0.09, a = 2000 m");
  const RandomStream stream{program.seed().derive(1), 0};
  Points<2> sites;
  for (Index i = 0; i < 400; ++i)
    sites.emplace_back(30e3 * stream.uniform(2 * i), 30e3 * stream.uniform(2 * i + 1));
  const RandomField field{
      CovarianceModel{KernelForm::exponential, {.nugget = 0.01, .sill = 0.09, .length = 2000}}};
  const Eigen::VectorXd values =
      5.9 + discretize(field, sites, Cholesky{}).realization(program.seed(), 0).array();
  report(program, Places{sites}, analyse(program, settings, Observations{sites, values}, "ln Vs30"));
}

void analyse_file(Program& program, const Settings& settings, const Path& file) {
  const Table all = read_main_table(program, file);
  const Column column = data_column(program, all, columns::vs30);
  const Table table = located_rows(program, all, {column});
  require_one_level(table, column);
  GaussianScale scale = settings.transform == "log" ? GaussianScale::logarithm() : GaussianScale{};
  if (settings.transform == "normal-score") scale = GaussianScale{NormalScore{table.numbers(column)}};
  const Eigen::VectorXd values = on_scale(scale, table, table.numbers(column));
  const std::string name = data_name(table, column);
  const std::string quantity = name_on(scale, name == "Vs30" ? "Vs30 (m/s)" : name);
  const auto study_of = [&](const auto& sites) {
    return analyse(program, settings, Observations{sites, values}, quantity);
  };
  if (has_geo_points(table)) {
    const GeoPoints sites = read_geo_points(table);
    return report(program, Places{sites}, study_of(sites));
  }
  const Points<2> sites = read_plane_points(table);
  report(program, Places{sites, plane_unit(table)}, study_of(sites));
}

}  // namespace

int run(int argc, char** argv) {
  Program program{about()};
  Settings settings;
  add_flags(program, settings);
  return program.run(argc, argv, [&] {
    program.only_with({"--where", "--value"}, settings.points.has_value(), "--points");
    settings.points ? analyse_file(program, settings, *settings.points) : analyse_built_in(program, settings);
  });
}

}  // namespace seisfield::app::variogram_program
