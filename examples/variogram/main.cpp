// seisfield-variogram: the variogram of a table of points, and the kernels that fit it.
#include <seisfield/estimation/choose_model.hpp>
#include <seisfield/estimation/scattered_variogram.hpp>

#include "variogram/input.hpp"
#include "variogram/report.hpp"

namespace {

namespace sf = seisfield;
namespace app = seisfield::app;
using app::variogram::Fit;
using app::variogram::Settings;
using app::variogram::Study;

/// Too few lags for one fit is no reason to withhold the rest.
void attempt(app::Program& program, std::string_view what, const std::function<void()>& work) {
  try {
    work();
  } catch (const sf::Error& error) {
    program.warn("No ", what, ": ", error.what(), ".");
  }
}

template <class Sites>
void estimate(app::Program& program, Settings settings, const Sites& sites, Study& study) {
  const auto variogram = [&] {
    const auto with = [&](auto estimator) {
      return sf::scattered_variogram(sites, study.values, settings.pairs, estimator, program.executor());
    };
    if (settings.estimator == "cressie") return with(sf::Cressie{});
    return settings.estimator == "matheron" ? with(sf::Matheron{}) : with(sf::MovingWindow{});
  };
  study.variogram = variogram();
  for (const double azimuth : settings.azimuths) {
    settings.pairs.direction = settings.cone;
    settings.pairs.direction->azimuth = azimuth;
    attempt(program, app::text("variogram at azimuth ", azimuth),
            [&] { study.directions.emplace_back(azimuth, variogram()); });
  }

  if (settings.likelihood == "no") return;
  if (settings.likelihood == "auto" && sites.size() > 10'000) {
    return program.note("Above 10,000 sites, maximum likelihood needs --likelihood yes.");
  }
  attempt(program, "maximum-likelihood fit", [&] {
    study.choice = sf::choose_model(sf::Observations{sites, study.values},
                                    {.parameters = settings.fit.parameters}, program.executor());
  });
}

void analyse(app::Program& program, const Settings& settings) {
  const auto sample = app::variogram::read_sample(program, settings);
  Study study{.windowed = settings.estimator == "moving-window",
              .quantity = sample.quantity,
              .values = sample.values};
  std::visit([&](const auto& points) { estimate(program, settings, points, study); }, sample.sites);

  for (const sf::KernelForm form : sf::kernel_forms) {
    sf::VariogramFitOptions options = settings.fit;
    if (form != sf::KernelForm::von_karman) options.parameters.shape.reset();
    attempt(program, app::text(name_of(form), " fit"), [&] {
      study.fits.push_back(sf::with_kernel_type(form, [&]<class K>() {
        const auto fit = sf::fit_variogram<K>(study.variogram, options);
        return Fit{form, fit, fit.misfit, fit.fitted};
      }));
    });
  }
  attempt(program, "power law",
          [&] { study.power_law = sf::fit_power_law(study.variogram, settings.power_law); });

  sf::write_csv(program.output("variogram.csv"), {"lag_m", "pairs", "semivariance"}, study.variogram.lags,
                study.variogram.pairs.cast<sf::Index>(), study.variogram.semivariances);
  app::variogram::write_fits(program, study);
  app::variogram::report(
      program, std::visit([](const auto& points) { return app::Places{points}; }, sample.sites), study);
}

}  // namespace

int main(int argc, char** argv) {
  app::Program program{
      {.name = "seisfield-variogram",
       .title = "Variogram",
       .summary = "The variogram of values at scattered sites, with kernels fitted to it by weighted least "
                  "squares and to the data by maximum likelihood.",
       .example =
           "seisfield-variogram --points sites.csv --value vs30 --transform log --bin 1000 --max-lag 30000",
       .seed = true,
       .where = true,
       .value = "The column of values; vs30 if absent"}};
  Settings settings;
  app::variogram::add_flags(program, settings);
  return program.run(argc, argv, [&] { analyse(program, settings); });
}
