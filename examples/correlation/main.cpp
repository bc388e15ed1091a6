// The spatial correlation of ground-motion residuals, estimated and fitted by the steps of Craciun's report.
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include <seisfield/motion/correlation_estimate.hpp>

#include "correlation/input.hpp"
#include "correlation/report.hpp"

namespace sf = seisfield;
namespace app = seisfield::app;

namespace {

app::CorrelationStudy study(app::Program& program, const sf::Table& table, const sf::Column& event,
                            const app::ResidualColumn& column, const sf::CorrelationOptions& options) {
  const sf::Column values{column.name, sf::Quantity::unconverted};
  const sf::Table rows = table.drop_missing({values});
  const std::vector<std::string> labels = rows.texts(event);
  const sf::Events events{labels};
  const Eigen::VectorXd residuals = rows.numbers(values);
  const auto sites = sf::read_sites(rows);
  const auto estimate = [&](const sf::CorrelationOptions& chosen) {
    return std::visit(
        [&](const auto& points) {
          return sf::estimate_correlation(points, events, residuals, chosen, program.seed(),
                                          program.executor());
        },
        sites);
  };
  try {
    app::CorrelationStudy result{column, rows.rows(), options, estimate(options)};
    const Eigen::VectorXd terms = sf::split_residuals(events, residuals).between_event;
    for (sf::Index e = 0; e < events.size(); ++e)
      result.events.push_back({labels[events[e].front()], std::ssize(events[e]), terms[e]});
    for (const double factor : {0.5, 1.0, 2.0}) {
      sf::CorrelationOptions other = options;
      other.bin *= factor;
      other.bootstrap = 0;
      result.by_bin_width.emplace_back(other.bin, estimate(other).fit);
    }
    return result;
  } catch (const sf::InvalidArgument& error) {
    throw sf::FileError{table.name(), app::text(column.name, ": ", error.what())};
  }
}

}  // namespace

int main(int argc, char** argv) {
  app::Program program{
      {.name = "seisfield-correlation",
       .title = "Spatial correlation of residuals",
       .summary =
           "Estimates how ground-motion residuals are correlated with distance within an earthquake, fits "
           "exp(-alpha h^beta), and sets the result beside published models.",
       .example = "seisfield-correlation --residuals flatfile.csv --event eqid --value z_1 --bin-km 5",
       .seed = true,
       .where = true,
       .value =
           "The residuals, total or within-event, in ln units; a list for several periods (default: every "
           "column named like residual, z_0.3 or res_pga)"}};
  std::optional<app::Path> file;
  std::optional<std::string> event_name;
  std::optional<double> period;
  double bin_km = 5;
  double max_lag_km = 100;
  bool free_beta = false;
  bool all_bins = false;
  sf::CorrelationOptions options;
  program.option("--residuals", file, "FILE",
                 "One record a row: its event, longitude, latitude or x, y, and residuals");
  program.option("--event", event_name, "COLUMN", "The earthquake of each record")
      .shown_default("event or eqid");
  program.option("--period", period, "S", "The period of the residuals; 0 is PGA")
      .within(0, 10)
      .shown_default("from the column's name");
  program.option("--bin-km", bin_km, "KM", "The width of a distance bin").positive();
  program.option("--max-lag-km", max_lag_km, "KM", "The longest distance").positive();
  program.option("--beta", options.beta, "X", "The model's exponent").within(0.1, 2);
  program.toggle("--free-beta", free_beta, "Fit the exponent too").excludes("--beta");
  program.option("--phi", options.phi, "LN", "The ground-motion model's within-event deviation")
      .positive()
      .shown_default("estimated");
  program.option("--tau", options.tau, "LN", "Its between-event deviation, for total correlations")
      .non_negative()
      .shown_default("estimated");
  program.option("--min-pairs", options.min_pairs, "N", "Bins with fewer pairs are not fitted").positive();
  program.toggle("--all-bins", all_bins, "Fit beyond the first negative correlation too");
  program.option("--bootstrap", options.bootstrap, "N", "Resamples of the events, for 95% intervals")
      .within(0, 1e6);

  return program.run(argc, argv, [&] {
    options.bin = 1e3 * bin_km;
    options.max_lag = 1e3 * max_lag_km;
    options.stop_at_negative = !all_bins;
    if (free_beta) options.beta.reset();
    const sf::Column event = event_name ? sf::Column{*event_name} : sf::columns::event;
    const sf::Table table = app::residual_table(program, file, event);
    const auto columns = app::residual_columns(program, table, period);
    std::vector<app::CorrelationStudy> studies;
    for (const app::ResidualColumn& column : columns) {
      studies.push_back(study(program, table, event, column, options));
      program.progress("Estimating", std::ssize(studies), std::ssize(columns));
    }
    app::note_dropped_rows(program, table, studies);
    app::report_correlation(program, studies);
  });
}
