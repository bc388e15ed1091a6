#include <algorithm>
#include <cmath>
#include <span>
#include <string>
#include <utility>
#include <variant>

#include <seisfield/io/csv.hpp>

#include "shaking/report.hpp"

namespace seisfield::app::shaking_program {
namespace {

/// One by one, so that a site's digits do not depend on its place in the list.
Eigen::VectorXd medians(const Results& results, Index p) {
  return results.moments.value().ln_median.col(p).unaryExpr([](double ln) { return std::exp(ln); });
}

void report_simulated_correlation(Program& program, const JointCorrelation& model, const Results& results) {
  const SimulatedCorrelation& first = results.simulated.front();
  constexpr Index fewest_realizations = 10;
  if (first.count() < fewest_realizations || first.beside(model, 0).empty()) return;
  Figure figure{{.title = "Within-event correlation",
                 .x = {.label = "Distance (km)", .min = 0},
                 .y = {.label = "Correlation", .max = 1},
                 .caption = text("Lines: the model. Points: means over pairs of ", first.size(), " sites in ",
                                 first.count(), " realizations.")}};
  double worst = 0;
  for (Index p = 0; p < std::ssize(results.simulated); ++p) {
    Values km, simulated;
    for (const auto& bin : results.simulated[p].beside(model, p)) {
      km.push_back(bin.distance / 1e3);
      simulated.push_back(bin.simulated);
      worst = std::max(worst, std::abs(bin.simulated - bin.model));
    }
    const Eigen::ArrayXd h = km.back() * Eigen::ArrayXd::LinSpaced(200, 0, 1).square();
    const Style style{.label = intensity_name(results.periods[p])};
    figure.line(h, h.unaryExpr([&](double d) { return model.within_event(p, 1e3 * d); }), style)
        .points(km, simulated, style);
  }
  program.say("Simulated correlation by distance is within ", fixed(worst, 3),
              " of the model's; one pair's sampling error is up to ",
              fixed(1 / std::sqrt(static_cast<double>(first.count())), 3));
  program.report().figure(figure.horizontal_line(0));
}

/// Evenly spaced positions that include all of `coordinates`; none if that takes more than `most`.
Values lattice_through(Values coordinates, double most) {
  std::sort(coordinates.begin(), coordinates.end());
  coordinates.erase(std::unique(coordinates.begin(), coordinates.end()), coordinates.end());
  if (coordinates.size() < 2) return {};
  const double first = coordinates.front(), span = coordinates.back() - first;
  double step = span;
  for (std::size_t i = 1; i < coordinates.size(); ++i)
    step = std::min(step, coordinates[i] - coordinates[i - 1]);
  const double steps = std::round(span / step);
  if (steps >= most) return {};
  for (const double at : coordinates) {
    if (std::abs(std::remainder((at - first) / span * steps, 1.0)) > 0.05) return {};
  }
  return Eigen::VectorXd::LinSpaced(static_cast<Index>(steps) + 1, first, first + span);
}

/// Sites on a grid are drawn as its cells, since a part of them as points would show false stripes.
Figure site_map(const Places& places, const std::string& title, const Values& values, ColourScale scale) {
  const Index count = std::ssize(values);
  const double most_cells = 25 * static_cast<double>(count);
  const Values x = count >= 100 ? lattice_through(places.x, most_cells) : Values{};
  const Values y =
      x.empty() ? Values{} : lattice_through(places.y, most_cells / static_cast<double>(x.size()));
  if (!y.empty()) {
    const auto cell = [](const Values& along, double at) {
      return std::lround((at - along[0]) / (along[1] - along[0]));
    };
    Eigen::MatrixXd cells = Eigen::MatrixXd::Constant(std::ssize(x), std::ssize(y), NAN);
    for (Index i = 0; i < count; ++i) cells(cell(x, places.x[i]), cell(y, places.y[i])) = values[i];
    return Figure{places.frame(title)}.heat_map(x, y, cells, std::move(scale));
  }
  std::vector<Index> shown(std::min<Index>(count, 4000));
  for (Index i = 0; i < std::ssize(shown); ++i) shown[i] = i * count / std::ssize(shown);
  const auto some = [&](const Values& all) -> Values {
    return Eigen::VectorXd::Map(all.data(), count)(shown);
  };
  Figure figure{
      places.frame(title, std::ssize(shown) < count ? text(shown.size(), " of the sites are shown.") : "")};
  return figure.coloured_points(some(places.x), some(places.y), some(values), std::move(scale));
}

void report_maps(Program& program, const Places& places, const Results& results) {
  const auto& stations = results.stations;
  const auto map = [&](const std::string& title, const Values& values, ColourScale scale) {
    Figure figure = site_map(places, title, values, std::move(scale));
    if (stations) {
      Values x = stations->x;
      for (double& east : x)
        east = places.geographic ? places.x[0] + std::remainder(east - places.x[0], 360.0) : east;
      figure.points(x, stations->y,
                    {.label = "Stations", .colour = colour::black, .marker = Marker::triangle});
    }
    program.report().figure(figure);
  };
  for (Index p = 0; p < std::min<Index>(std::ssize(results.periods), 3); ++p) {
    const std::string name = intensity_name(results.periods[p]);
    map(name + ": residuals of the first realization", results.first->within_event.col(p),
        {.label = "Standardized within-event residual", .ramp = Ramp::diverging});
    if (!results.exceedance.empty()) {
      map(name + ": the first realization", results.first->intensity.col(p),
          {.label = name + " (g)", .ramp = Ramp::heat, .log = true});
      map(name + ": the median", medians(results, p),
          {.label = name + " (g)", .ramp = Ramp::heat, .log = true});
      map(text(name, " above ", results.levels[p], " g"), results.exceedance[p].at_sites(),
          {.label = "Probability", .ramp = Ramp::heat});
    }
    if (stations && results.moments)
      map(name + ": uncertainty given the stations", results.moments->sigma.col(p),
          {.label = "Deviation (ln units)"});
  }
}

void report_portfolio(Program& program, const Results& results, bool is_weighted) {
  program.report().heading("Many sites at once");
  CsvWriter csv{
      program.output("exceedance.csv"),
      {"period_s", "level_g", "share", "probability", "standard_error", "probability_uncorrelated"}};
  const char* const whole = is_weighted ? "the weight" : "the sites";
  for (Index p = 0; p < std::ssize(results.periods); ++p) {
    const Exceedance& counts = results.exceedance[p];
    const std::string event = text(intensity_name(results.periods[p]), " above ", results.levels[p], " g");
    const auto without = [&](double share) {
      return !results.uncorrelated.empty() ? results.uncorrelated[p].share_at_least(share).probability
                                           : std::nan("");
    };
    Values percents, correlated, uncorrelated;
    for (int step = 1; step <= 100; ++step) {
      const auto [probability, error] = counts.share_at_least(step / 100.0);
      percents.push_back(step);
      correlated.push_back(probability);
      uncorrelated.push_back(without(step / 100.0));
      csv.row(results.periods[p], results.levels[p], step / 100.0, probability, error, uncorrelated.back());
    }
    if (p >= 6) continue;
    const auto chance = [&](int step) {
      return text(percent(correlated[step - 1]),
                  !results.uncorrelated.empty()
                      ? text(" (", percent(uncorrelated[step - 1]), " if uncorrelated)")
                      : "");
    };
    program.say(event, ": at half of ", whole, " or more, ", chance(50), "; at 80% or more, ", chance(80));
    Figure figure{
        {.title = event + " at many sites together",
         .x = {.label = text("Share of ", whole, " (%)"), .min = 0, .max = 100},
         .y = {.label = "Probability of at least this share", .log = true, .max = 1},
         .caption = !results.uncorrelated.empty() ? "Both curves include the between-event term." : ""}};
    figure.line(percents, correlated, {.label = "With spatial correlation"});
    if (!results.uncorrelated.empty())
      figure.line(percents, uncorrelated, {.label = "Without", .dash = Dash::dashed});
    program.report().figure(figure);
  }
  csv.commit();
}

/// One row for each site, in the order of the arrays.
void write_sites(Program& program, const Table& table, const Results& results) {
  const bool has_names = table.has(columns::station);
  std::vector<std::string> header{"line"};
  std::vector<Eigen::VectorXd> data;
  for (const Column& coordinate : coordinate_columns(table)) {  // in the unit in which they came
    const Heading heading = table.heading(coordinate);
    const std::string name{coordinate.names.substr(0, coordinate.names.find('|'))};
    const bool is_other_unit = heading.unit && heading.unit->to_si != 1;
    header.push_back(is_other_unit           ? name + '_' + parse_heading(heading.unit_text).key
                     : has_geo_points(table) ? name
                                             : name + "_m");
    if (is_other_unit && !parse_heading(header.back()).unit) header.back() = heading.text;
    data.push_back(table.numbers({coordinate.names, Quantity::as_written}));
  }
  for (Index p = 0; p < std::ssize(results.periods); ++p) {
    const auto add = [&](const char* word, const char* unit, Eigen::VectorXd values) {
      header.push_back(text(word, "_", period_tag(results.periods[p]), unit));
      data.push_back(std::move(values));
    };
    if (const auto& moments = results.moments) {
      if (!results.exceedance.empty())
        add("median", "_g", medians(results, p));
      else
        add("mean", "", moments->ln_median.col(p));
      add("sd_total", "", moments->sigma.col(p));
      if (!results.exceedance.empty()) add("sd_within", "", moments->phi.col(p));
      if (!results.exceedance.empty()) add("sd_between", "", moments->tau.col(p));
    }
    if (!results.exceedance.empty()) add("exceedance", "", results.exceedance[p].at_sites());
  }
  if (has_names) header.insert(header.begin(), "station");
  const auto names = has_names ? table.texts(columns::station) : std::vector<std::string>{};
  CsvWriter csv{program.output("sites.csv"), header};
  std::vector<double> cells(data.size());
  for (Index row = 0; row < table.rows(); ++row) {
    for (std::size_t k = 0; k < data.size(); ++k) cells[k] = data[k][row];
    csv.row(std::span{names}.subspan(has_names ? row : 0, has_names ? 1 : 0), table.line(row), cells);
  }
  csv.commit();
}

}  // namespace

void report_results(Program& program, const Input& input, const JointCorrelation& model,
                    const Results& results) {
  const bool has_medians = input.has_medians();
  write_sites(program, input.sites.table, results);
  for (Index p = 0; p < std::ssize(results.periods) && input.map && !program.given("--sites"); ++p) {
    const std::string tag = period_tag(results.periods[p]);
    input.map->write_like(program.output("median_" + tag + "_g.asc"), medians(results, p));
    input.map->write_like(program.output("exceedance_" + tag + ".asc"), results.exceedance[p].at_sites());
  }
  if (has_medians) report_portfolio(program, results, input.weights.size() > 0);
  if (!has_medians) program.report().heading("Residuals");
  if (!results.simulated.empty()) report_simulated_correlation(program, model, results);
  if (has_medians) program.report().heading("Maps");
  report_maps(program, std::visit([](const auto& sites) { return Places{sites}; }, input.locations), results);
}

void report_sampler(Program& program, const ShakingSampler& sampler, const JointCorrelation& model,
                    bool has_event_terms) {
  if (const double error = model.adjustment() + sampler.cross_period_error(); error > 5e-4) {
    program.note("Correlations across periods differ from the published ones by up to ", fixed(error, 3),
                 ", to be positive definite");
  }
  if (const double error = sampler.covariance_error(); error > 1e-6) {
    const std::string miss = text("The largest error found in a pair's correlation is ", number(error, 2));
    if (error > 0.05) {
      program.warn(miss, "; raise --neighbours");
    } else {
      program.say(miss);
    }
  }
  if (sampler.conflict() > 1e-4) {
    program.warn("Recordings at one place contradict each other, and miss their mean by up to ",
                 sampler.conflict(), " in ln units; give them an extra_sd");
  }
  const EventTerms terms = sampler.event_terms();
  for (Index p = 0; p < terms.mean.size() && has_event_terms; ++p) {
    program.say("The event term of ", intensity_name(model.periods()[p]), " is ", fixed(terms.mean[p], 3),
                " +- ", fixed(terms.deviation[p], 3), " times tau");
  }
}

}  // namespace seisfield::app::shaking_program
