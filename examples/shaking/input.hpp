// From the files and flags of seisfield-shaking to sites, predictions and recordings. Intensities are in g.
#pragma once

#include <cmath>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <seisfield/motion/shaking_field.hpp>
#include <seisfield/motion/vacareanu.hpp>

#include "common/periods.hpp"
#include "shaking/flags.hpp"
#include "shaking/sites.hpp"
#include "support/input.hpp"

namespace seisfield::app {

class ShakingInput {
 public:
  ShakingInput(Program& program, const ShakingOptions& options)
      : program_{program},
        options_{options},
        map_{options.vs30_map ? std::make_optional<Vs30Lookup>(program, *options.vs30_map) : std::nullopt},
        table_{site_table(program, options, map_)} {
    has_own_medians_ = options.median_g || (!options.magnitude && has_column(median_words));
    require(has_medians() || !(options.tau || options.phi || !options.levels_g.empty()),
            "--tau, --phi and --level-g need medians: a scenario, --median-g, or a column median_g");
    if (options.magnitude && has_column(median_words))
      program.note("The scenario replaces the file's medians.");
    if (options.magnitude && (has_column(tau_words) || has_column(phi_words)))
      program.note("The scenario replaces the file's tau and phi.");
    if (options.model == "cauzzi" && !program.given("--correlation"))
      program.note("The Vrancea correlation is of intermediate-depth earthquakes; --correlation has others.");
  }

  [[nodiscard]] const Table& table() const { return table_; }
  [[nodiscard]] const std::optional<Vs30Lookup>& map() const { return map_; }
  [[nodiscard]] bool has_medians() const { return has_own_medians_ || options_.magnitude; }

  [[nodiscard]] Eigen::VectorXd weights() const {
    return table_.has({"weight"}) ? checked(table_, {"weight"}, true) : Eigen::VectorXd{};
  }

  /// Without medians, the intensity is just exp of the standardized residual.
  template <class P>
  [[nodiscard]] Predictions predictions(const Table& table, const std::vector<P>& sites) const {
    Predictions result = Predictions::uniform(table.rows(), periods(), {.median = 1, .phi = 1});
    if (options_.magnitude) result = scenario(table, sites);
    for (Index p = 0; p < periods() && has_medians(); ++p) {
      const auto fill = [&](Eigen::MatrixXd& part, const std::optional<double>& flag, const char* words,
                            bool is_median) {
        if (flag) return part.col(p).setConstant(*flag), void();
        if (!has_own_medians_) return;
        const auto name = find(table, words, p, !is_median);
        if (!name) throw missing_column(table, words, p);
        part.col(p) = checked(table, {*name, Quantity::as_written}, !is_median) *
                      (is_median ? to_g(table, *name) : to_ratio(table, *name));
      };
      fill(result.median, options_.median_g, median_words, true);
      fill(result.tau, options_.tau, tau_words, false);
      fill(result.phi, options_.phi, phi_words, false);
    }
    if (options_.correlation == "vrancea-total") {  // this correlation holds the event term already
      result.phi = (result.phi.cwiseAbs2() + result.tau.cwiseAbs2()).cwiseSqrt();
      result.tau.setZero();
    }
    for (const std::string& warning : result.warnings) program_.warn(table.name(), ": ", warning);
    return result;
  }

  template <class P>
  [[nodiscard]] std::optional<Recordings<P>> recordings() const {
    if (!options_.observed) return std::nullopt;
    Table table = located_rows(program_, read_table(*options_.observed));
    Eigen::MatrixXd intensity(table.rows(), periods());
    for (Index p = 0; p < periods(); ++p) intensity.col(p) = recorded(table, p);
    std::vector<Index> kept;
    for (Index row = 0; row < table.rows(); ++row) {
      if (!intensity.row(row).array().isNaN().all()) kept.push_back(row);
    }
    if (kept.empty()) {
      throw FileError{
          table.name(),
          has_medians()
              ? "it has no recording at these --periods, in a column such as pga_g or sa_0.3_g"
              : "without medians it needs standardized residuals, in a column such as within or within_0.3"};
    }
    if (const Index dropped = table.rows() - std::ssize(kept); dropped > 0) {
      program_.note(table.name(), ": dropped ", counted(dropped, "row"),
                    " with no recording at these periods");
    }
    table = table.select(kept);
    Recordings<P> result{.stations = points_of<P>(table), .intensity = intensity(kept, Eigen::indexing::all)};
    result.predictions = predictions(table, result.stations);
    result.error.setZero(table.rows(), periods());
    for (Index p = 0; p < periods(); ++p) {
      const auto name = find(table, "extra sd|error|error sd|ln error|uncertainty", p, true);
      if (name)
        result.error.col(p) =
            checked(table, {*name, Quantity::unconverted}, true, 0) * to_ratio(table, *name);
    }
    warn_of_outliers(table, result.intensity, result.predictions);
    return result;
  }

 private:
  static constexpr const char* median_words = "median|median sa|sa median|median psa";
  static constexpr const char* tau_words = "tau|tau ln|between event sd|sd between";
  static constexpr const char* phi_words = "phi|phi ln|within event sd|sd within";
  static constexpr double none = std::numeric_limits<double>::quiet_NaN();

  [[nodiscard]] Index periods() const { return std::ssize(options_.periods); }

  /// The column for period number p: "median_0.3", or plain "median" if that cannot be mistaken.
  [[nodiscard]] std::optional<std::string> find(const Table& table, const char* words, Index p,
                                                bool is_shared = false) const {
    if (auto name = period_column(table, words, options_.periods[p])) return name;
    const auto place = table.find({words});
    if (!place || period_in(table.header()[*place])) return std::nullopt;
    if (periods() == 1 || is_shared) return table.header()[*place];
    throw FileError{table.name(),
                    text(excerpt(table.header()[*place]), " does not say which of the periods it is for")};
  }

  /// At any of the periods.
  [[nodiscard]] bool has_column(const char* words) const {
    for (Index p = 0; p < periods(); ++p) {
      if (find(table_, words, p, true)) return true;
    }
    return false;
  }

  static double to_ratio(const Table& table, const std::string& name) {
    const auto unit = table.unit({name});
    return unit && unit->quantity == Quantity::ratio ? unit->to_si : 1;
  }

  [[nodiscard]] FileError missing_column(const Table& table, std::string_view words, Index p) const {
    const std::string word{words.substr(0, words.find('|'))};
    return {table.name(), text("it needs a column ", word, " or ", word, "_", period_tag(options_.periods[p]),
                               word == "median" ? "" : ", or the flag --" + word)};
  }

  /// A column of positive numbers. Without a `fallback`, none may be missing.
  static Eigen::VectorXd checked(const Table& table, const Column& column, bool may_be_zero,
                                 std::optional<double> fallback = {}) {
    Eigen::VectorXd values = fallback ? table.numbers_or(column, *fallback) : table.numbers(column);
    for (Index row = 0; row < table.rows(); ++row) {
      if (values[row] > 0 || (may_be_zero && values[row] == 0) || std::isnan(values[row])) continue;
      throw table.error(row, text(excerpt(heading_of(table, column)), " is ", values[row], "; it must be ",
                                  may_be_zero ? ">= 0" : "> 0"));
    }
    return values;
  }

  [[nodiscard]] double to_g(const Table& table, const std::string& name) const {
    const Heading heading = parse_heading(name);
    const auto unit = table.unit({name});
    if (unit && unit->quantity == Quantity::acceleration) return unit->to_si / standard_gravity;
    const bool names_period = parse_number(heading.unit_text) || (unit && unit->quantity == Quantity::time);
    if (!names_period && (unit || !heading.unit_text.empty())) {
      throw FileError{table.name(), excerpt(name) + " is not in a known unit of acceleration"};
    }
    if (!options_.unit) program_.note(table.name(), ": ", excerpt(name), " names no unit, and is taken in g");
    return options_.unit.value_or(standard_gravity) / standard_gravity;
  }

  [[nodiscard]] Eigen::VectorXd recorded(const Table& table, Index p) const {
    // "_" stands for no word at all, as in "pga".
    const auto intensity = find(table, "_|sa|psa|observed|observed sa|intensity", p);
    if (intensity) {
      const Eigen::VectorXd values = checked(table, {*intensity, Quantity::as_written}, false, none);
      if (has_medians()) return values * to_g(table, *intensity);
    }
    const auto name =
        find(table, has_medians() ? "ln observed|ln|ln sa" : "within|residual|z|epsilon|value", p);
    if (!name) {
      if (periods() > 1)
        program_.note(table.name(), " has no column for ", intensity_name(options_.periods[p]));
      return Eigen::VectorXd::Constant(table.rows(), none);
    }
    if (parse_heading(*name).stem == "z") {  // usually a height
      if (intensity || table.unit({*name})) return Eigen::VectorXd::Constant(table.rows(), none);
      program_.warn(table.name(), ": z is taken as a standardized residual. Name it within if it is one.");
    }
    const Eigen::VectorXd logs = table.numbers_or({*name, Quantity::unconverted}, none);
    for (Index row = 0; row < table.rows(); ++row) {
      if (std::abs(logs[row]) > 50)
        throw table.error(row, text(excerpt(*name), " is ", logs[row], "; it must lie in [-50, 50]"));
    }
    return logs.unaryExpr([](double value) { return std::exp(value); });
  }

  /// A recording in the wrong unit would drag every site with it.
  void warn_of_outliers(const Table& table, const Eigen::MatrixXd& intensity, const Predictions& at) const {
    std::vector<Index> lines;
    for (Index i = 0; i < intensity.size(); ++i) {
      const double deviation = std::hypot(at.tau(i), at.phi(i));
      if (std::abs(std::log(intensity(i) / at.median(i))) > 4.5 * deviation)
        lines.push_back(table.line(i % table.rows()));
    }
    if (lines.empty()) return;
    program_.warn(table.name(), ": ", counted(std::ssize(lines), "recording"),
                  " over 4.5 deviations from the median, as on line ", lines.front(), "; check the unit");
  }

  template <class P>
  [[nodiscard]] Predictions scenario(const Table& table, const std::vector<P>& sites) const {
    const Earthquake earthquake{*options_.magnitude, 1e3 * *options_.depth_km, options_.faulting};
    auto conditions = site_conditions(sites, point_at<P>(options_.epicentre), earthquake.depth);
    describe(table, conditions,
             map_ ? map_->at(sites) : Eigen::VectorXd::Constant(table.rows(), none).eval());
    Predictions result =
        options_.model == "cauzzi"
            ? predict(Cauzzi2015{options_.site_term}, earthquake, conditions, options_.periods)
            : predict(Vacareanu2015{}, earthquake, conditions, options_.periods);
    result.median /= standard_gravity;
    // Both models describe the geometric mean, about which a single component scatters further.
    for (Index p = 0; p < periods() && options_.component == HorizontalComponent::random; ++p)
      result.phi.col(p) /= std::sqrt(random_component_correlation(1, options_.periods[p]));
    return result;
  }

  /// A site's Vs30 comes from its row, else from the map, else from --vs30.
  void describe(const Table& table, std::vector<SiteConditions>& conditions,
                const Eigen::VectorXd& mapped) const {
    const auto optional = [&](const Column& column) -> Eigen::VectorXd {
      return table.has(column) ? checked(table, column, true, none)
                               : Eigen::VectorXd::Constant(table.rows(), none);
    };
    const Eigen::VectorXd given = optional(columns::vs30);
    const Eigen::VectorXd fore_arc = optional({"fore arc"});
    const Column rrup{"rrup|rupture distance", Quantity::length};
    const Eigen::VectorXd rupture = optional(rrup);
    if (table.has(rrup) && !table.unit(rrup))
      throw FileError{table.name(), excerpt(heading_of(table, rrup)) + " needs its unit: rrup_km or rrup_m"};
    Index unknown = 0;
    for (Index row = 0; row < table.rows(); ++row) {
      const double speed = !std::isnan(given[row])    ? given[row]
                           : !std::isnan(mapped[row]) ? mapped[row]
                                                      : options_.vs30.value_or(none);
      if (speed < 10 || speed > 10e3)
        throw table.error(row, text("Vs30 is ", speed, " m/s; it must lie in [10, 10000]"));
      if (fore_arc[row] > 0 && fore_arc[row] != 1) throw table.error(row, "fore_arc must be 1 or 0");
      if (std::isnan(speed))
        ++unknown;
      else
        conditions[row].vs30 = speed;
      if (!std::isnan(rupture[row])) conditions[row].rupture_distance = rupture[row];
      conditions[row].fore_arc = fore_arc[row] != 0;
    }
    if (const Index n = (given.array().isNaN() && mapped.array().isNaN()).count(); map_ && n > 0)
      program_.warn(table.name(), ": the Vs30 map has no value for ", counted(n, "site"));
    const bool is_cauzzi = options_.model == "cauzzi";
    if (unknown > 0)
      program_.note(table.name(), ": ", counted(unknown, "site"), " without Vs30, taken as ",
                    is_cauzzi ? "rock of 800 m/s" : "average soil");
    if (const Index n = (is_cauzzi ? rupture : fore_arc).array().isNaN().count(); n > 0) {
      program_.note(table.name(), ": ", counted(n, "site"),
                    is_cauzzi ? " without rrup_km, taken at the hypocentral distance"
                              : " without fore_arc, taken as fore-arc");
    }
  }

  Program& program_;
  const ShakingOptions& options_;
  std::optional<Vs30Lookup> map_;
  Table table_;
  bool has_own_medians_ = false;
};

}  // namespace seisfield::app
