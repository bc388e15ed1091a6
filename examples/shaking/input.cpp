#include <algorithm>
#include <cmath>
#include <limits>
#include <string>
#include <utility>

#include <boost/algorithm/string/case_conv.hpp>

#include <seisfield/motion/deviations.hpp>
#include <seisfield/motion/vacareanu.hpp>

#include "shaking/input.hpp"

namespace seisfield::app::shaking_program {
namespace {

constexpr std::string_view median_words = "median|gmv";
constexpr std::string_view tau_words = "tau|betweeneventsd|sdbetween";
constexpr std::string_view phi_words = "phi|withineventsd|sdwithin";
constexpr double absent = std::numeric_limits<double>::quiet_NaN();

Table site_table(Program& program, const Options& options, const std::optional<Vs30Lookup>& map) {
  if (!options.sites) return map ? map->cells() : built_in_portfolio();
  Table table = located_rows(program, read_main_table(program, *options.sites));
  warn_of_kilometres(program, table);
  return table;
}

/// 1 or 0 for each row, and NaN where the table does not say.
Eigen::VectorXd fore_arcs(const Table& table) {
  Eigen::VectorXd values = Eigen::VectorXd::Constant(table.rows(), absent);
  const Column arc{"fore arc|back arc"};
  if (!table.has(arc)) return values;
  const Heading heading = table.heading(arc);
  std::vector<std::string> cells = table.texts(arc);
  for (std::string& cell : cells) boost::to_lower(cell);
  const auto is_word = [](const std::string& cell) { return cell == "true" || cell == "false"; };
  const bool has_words = std::any_of(cells.begin(), cells.end(), is_word);
  if (!has_words) values = table.numbers_or(arc, absent);
  for (Index row = 0; row < table.rows(); ++row) {
    if (has_words && !cells[row].empty())
      values[row] = cells[row] == "true" ? 1 : cells[row] == "false" ? 0 : -1;
    if (values[row] != 0 && values[row] != 1 && !std::isnan(values[row]))
      throw table.error(row, heading.text + " must be 1 or 0");
    if (heading.key.starts_with("back")) values[row] = 1 - values[row];
  }
  return values;
}

}  // namespace

void note_units(Program& program, const Options& options, const IntensityTable& rows) {
  bool is_shakemap = false;
  for (const PeriodColumn& column : rows.read_without_unit()) {
    if (options.unit) return;
    program.note(rows.table.name(), ": ", column.quoted(), " names no unit, and is taken in g");
    is_shakemap = is_shakemap || column.is_shakemap;
  }
  if (is_shakemap)
    program.warn(rows.table.name(),
                 ": ShakeMap gives columns of these names in %g; say --unit %g or --unit g");
}

Input::Input(Program& program, const Options& options)
    : map{options.vs30_map ? std::make_optional<Vs30Lookup>(program, *options.vs30_map) : std::nullopt},
      sites{site_table(program, options, map), options.periods, options.unit.value_or(standard_gravity)},
      locations{read_sites(sites.table)},
      program_{program},
      options_{options} {
  const auto has_column = [&](std::string_view words) {
    const auto is_there = [&](double period) { return sites.find(words, period, true) != nullptr; };
    return std::any_of(options.periods.begin(), options.periods.end(), is_there);
  };
  has_own_medians_ = options.median_g || (!options.magnitude && has_column(median_words));
  require(has_medians() || !(options.tau || options.phi || !options.levels_g.empty()),
          "--tau, --phi and --level-g need medians: a scenario, --median-g, or a column median_g");
  for (const PeriodColumn& column : sites.columns) {
    if (!has_medians() && column.is(median_words))
      program.warn("The sites' medians are for other --periods, so only residuals are drawn");
  }
  if (options.magnitude && has_column(median_words))
    program.note("The scenario replaces the file's medians.");
  if (options.magnitude && (has_column(tau_words) || has_column(phi_words)))
    program.note("The scenario replaces the file's tau and phi.");
  if (options.magnitude) place_epicentre();
  at_sites = predictions(sites, conditions(sites), options.periods);
  note_units(program, options, sites);
  for (const std::string& warning : at_sites.warnings) program.warn(sites.table.name(), ": ", warning);
  if (has_medians() && sites.table.has({"weight"})) weights = sites.positive({"weight"}, true);
  warn_of_regional_defaults();
}

/// It comes in the sites' unit, unless only metres put it anywhere near them.
void Input::place_epicentre() {
  epicentre_ = {options_.epicentre[0], options_.epicentre[1]};
  const auto* const points = std::get_if<Points<2>>(&locations);
  if (points == nullptr) return;
  const Point<2> to_metres{sites.table.unit(columns::x).value_or(Unit{}).to_si,
                           sites.table.unit(columns::y).value_or(Unit{}).to_si};
  if (to_metres.isOnes()) return;
  constexpr double beyond_any_model = 1000e3;  // m
  const Point<2> converted = epicentre_.cwiseProduct(to_metres);
  const double distance = (converted - points->front()).norm();
  if (distance > beyond_any_model && (epicentre_ - points->front()).norm() < distance) {
    program_.warn("--epicentre is taken in m, since in the sites' unit it is ", distance / 1e3, " km away");
  } else {
    epicentre_ = converted;
    program_.note("--epicentre is taken in the sites' unit, ", sites.table.heading(columns::x).unit_text);
  }
}

void Input::warn_of_regional_defaults() const {
  constexpr double source_zone = 150e3;  // m; it is about 80 km long
  const bool is_vacareanu = options_.magnitude && options_.model == "vacareanu";
  const bool is_elsewhere =
      is_vacareanu && std::holds_alternative<GeoPoints>(locations) &&
      distance_between(GeoPoint{{epicentre_.x(), epicentre_.y()}}, GeoPoint{{26.6, 45.7}}) > source_zone;
  if (is_elsewhere && !program_.given("--gmm"))
    program_.warn(
        "No --gmm is given, so that of Vrancea, Romania, is used, though the epicentre is not there");
  if ((!is_vacareanu || is_elsewhere) && !program_.given("--correlation")) {
    program_.warn(
        "No --correlation is given, so that of Vrancea's intermediate-depth earthquakes is used. It reaches "
        "several times as far as that of shallow ones, such as jayaram-baker.");
  }
}

Locations Input::locate(const Table& table) const {
  if (std::holds_alternative<GeoPoints>(locations)) return read_geo_points(table);
  return read_plane_points(table);
}

/// A site's Vs30 comes from its row, else from the map, else from --vs30.
std::vector<SiteConditions> Input::conditions(const IntensityTable& rows) const {
  if (!options_.magnitude) return {};
  const Table& table = rows.table;
  const Locations places = locate(table);
  const double depth = 1e3 * *options_.depth_km;
  const auto* const on_globe = std::get_if<GeoPoints>(&places);
  auto result = on_globe != nullptr
                    ? site_conditions(*on_globe, GeoPoint{{epicentre_.x(), epicentre_.y()}}, depth)
                    : site_conditions(std::get<Points<2>>(places), epicentre_, depth);
  const bool is_cauzzi = options_.model == "cauzzi";
  const Column rrup{"rrup|rupture distance", Quantity::length};
  if (is_cauzzi && table.has(rrup) && !table.unit(rrup))
    throw FileError{table.name(),
                    text('"', table.heading(rrup).text, "\" needs its unit: rrup_km or rrup_m")};
  const Eigen::VectorXd none = Eigen::VectorXd::Constant(table.rows(), absent);
  const Eigen::VectorXd given = table.has(columns::vs30) ? rows.positive(columns::vs30, true, absent) : none;
  const Eigen::VectorXd mapped = map ? map->at(places) : none;
  const Eigen::VectorXd rupture = is_cauzzi && table.has(rrup) ? rows.positive(rrup, true, absent) : none;
  const Eigen::VectorXd fore_arc = is_cauzzi ? none : fore_arcs(table);
  // The focus lies on the rupture, and no point of that is further from it than the rupture is long.
  const double longest_rupture = 1e3 * std::pow(10.0, 0.6 * *options_.magnitude - 2);  // twice the usual
  constexpr double mislocation = 10e3;                                                 // m
  Index unknown = 0, impossible = 0;
  for (Index row = 0; row < table.rows(); ++row) {
    SiteConditions& site = result[row];
    site.vs30 = !std::isnan(given[row]) ? given[row] : !std::isnan(mapped[row]) ? mapped[row] : options_.vs30;
    if (site.vs30 && (*site.vs30 < 10 || *site.vs30 > 10e3))
      throw table.error(row, text("Vs30 is ", *site.vs30, " m/s; it must lie in [10, 10000]"));
    if (!std::isnan(rupture[row])) site.rupture_distance = rupture[row];
    site.fore_arc = fore_arc[row] != 0;
    const double nearer = site.hypocentral_distance - rupture[row];
    if (nearer < -mislocation || nearer > longest_rupture + mislocation) ++impossible;
    if (!site.vs30) ++unknown;
  }
  const auto note = [&](Index count, const char* what) {
    if (count > 0) program_.note(table.name(), ": ", counted(count, "site"), what);
  };
  note(unknown,
       is_cauzzi ? " without Vs30, taken as rock of 800 m/s" : " without Vs30, taken as average soil");
  if (is_cauzzi) note(rupture.array().isNaN().count(), " without rrup_km, taken at the hypocentral distance");
  if (!is_cauzzi) note(fore_arc.array().isNaN().count(), " without fore_arc, taken as fore-arc");
  if (const Index count = (given.array().isNaN() && mapped.array().isNaN()).count(); map && count > 0)
    program_.warn(table.name(), ": the Vs30 map has no value for ", counted(count, "site"));
  if (impossible > 0) {
    program_.warn(table.name(), ": at ", counted(impossible, "site"),
                  " the distance to the rupture does not fit the epicentre and magnitude; check its unit");
  }
  return result;
}

Predictions Input::predictions(const IntensityTable& rows, const std::vector<SiteConditions>& conditions,
                               const std::vector<double>& periods) const {
  Predictions result = Predictions::uniform(rows.table.rows(), std::ssize(periods), {.median = 1, .phi = 1});
  result.periods = periods;
  if (!has_medians()) return result;
  if (options_.magnitude) {
    const Earthquake earthquake{*options_.magnitude, 1e3 * *options_.depth_km, options_.faulting};
    result = options_.model == "cauzzi"
                 ? predict(Cauzzi2015{options_.site_term}, earthquake, conditions, periods)
                 : predict(Vacareanu2015{}, earthquake, conditions, periods);
    result.median /= standard_gravity;
    if (options_.component == HorizontalComponent::random) result = for_random_component(std::move(result));
  }
  const auto fill = [&](Eigen::MatrixXd& part, const std::optional<double>& flag, std::string_view words) {
    if (flag) part.setConstant(*flag);
    const bool is_median = words == median_words;
    const std::string_view word = words.substr(0, words.find('|'));
    for (Index p = 0; p < part.cols() && has_own_medians_ && !flag; ++p) {
      const PeriodColumn* const column = rows.find(words, periods[p], !is_median);
      if (column == nullptr) {
        const PeriodColumn* const median = is_median ? nullptr : rows.find(median_words, periods[p]);
        throw FileError{rows.table.name(),
                        text(median != nullptr ? median->quoted() + " is the median, so " : "",
                             "it needs a column ", word, " or ", word, "_", period_tag(periods[p]),
                             is_median ? "" : text(", or the flag --", word))};
      }
      part.col(p) = is_median ? rows.intensities_in_g(*column) : rows.deviations(*column);
    }
  };
  fill(result.median, options_.median_g, median_words);
  fill(result.tau, options_.tau, tau_words);
  fill(result.phi, options_.phi, phi_words);
  check_sizes(rows, result);
  return options_.correlation == "vrancea-total" ? for_total_correlation(std::move(result)) : result;
}

/// The user's own medians and deviations, against what any published model gives.
void Input::check_sizes(const IntensityTable& rows, Predictions& predictions) const {
  constexpr double high_median = 3, impossible_median = 10;  // g; soft soil beside a fault reaches 2.5
  constexpr double impossible_deviation = 3;                 // published ones are under 1.2
  constexpr double low_phi = 0.33;                           // they exceed it in ln, and not in log10
  const double median = predictions.median.maxCoeff(), phi = predictions.phi.maxCoeff();
  const double deviation = std::max(predictions.tau.maxCoeff(), phi);
  if (has_own_medians_ && median > impossible_median) {
    const std::string cause = text("a median of ", median, " g cannot be meant");
    require(!options_.median_g, "--median-g: ", cause);
    throw FileError{rows.table.name(), cause + "; name the unit in the header, or give --unit"};
  }
  if (has_own_medians_ && median > high_median)
    predictions.warnings.push_back(text("a median of ", median, " g is beyond any model's; check the unit"));
  require(deviation <= impossible_deviation, "a tau or phi of ", deviation,
          " cannot be meant; they are deviations of ln, not percent");
  if ((has_own_medians_ || options_.phi) && phi > 0 && phi < low_phi) {
    predictions.warnings.push_back(text("phi is only ", phi,
                                        " in ln units. If tau and phi are of log10, multiply them "
                                        "by 2.303, or name their columns tau_log10 and phi_log10."));
  }
}

}  // namespace seisfield::app::shaking_program
