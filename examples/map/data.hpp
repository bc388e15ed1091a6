// The data of seisfield-map, and the scale on which they are Gaussian.
#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include <seisfield/fields/markov_bayes.hpp>
#include <seisfield/fields/normal_score.hpp>
#include <seisfield/fields/random_field.hpp>
#include <seisfield/velocity/geologic_units.hpp>

#include "map/flags.hpp"
#include "support/input.hpp"

namespace seisfield::app::maps {

using SiteList = std::variant<GeoPoints, Points<2>>;

inline SiteList sites_of(const Table& table, bool geographic) {
  return geographic ? SiteList{read_geo_points(table)} : SiteList{read_plane_points(table)};
}

inline Places places_of(const SiteList& sites) {
  return std::visit([](const auto& points) { return Places{points}; }, sites);
}

inline GeoPoints on_globe(const SiteList& sites) { return std::get<GeoPoints>(sites); }

/// Positions in space. Between places on the globe, their distances are chords.
inline Points<3> in_space(const SiteList& sites) {
  Points<3> points;
  if (const auto* places = std::get_if<GeoPoints>(&sites)) {
    for (const GeoPoint& place : *places) points.push_back(cartesian(place));
  } else {
    for (const Point<2>& point : std::get<Points<2>>(sites)) points.emplace_back(point.x(), point.y(), 0);
  }
  return points;
}

/// For each of `sites`, the nearest of `others`.
inline std::vector<Index> nearest_of(const Points<3>& others, const Points<3>& sites) {
  const detail::NeighbourTree tree{others};
  std::vector<Index> nearest, found;
  for (const Point<3>& site : sites) {
    tree.nearest(site, 1, found);
    nearest.push_back(found[0]);
  }
  return nearest;
}

/// A marginal chosen at run time: `mean` + `deviation` z is the value, its logarithm, or its normal score.
struct Transform {
  bool logarithmic = false;
  std::optional<NormalScore> scores{};
  double mean = 0, deviation = 1;

  [[nodiscard]] double forward(double value) const {
    if (scores) return scores->to_normal(value);
    return logarithmic ? std::log(require_positive("a lognormal value", value)) : value;
  }

  [[nodiscard]] double back(double transformed) const {
    if (scores) return scores->from_normal(transformed);
    return logarithmic ? std::exp(transformed) : transformed;
  }

  [[nodiscard]] double from_normal(double z) const { return back(mean + deviation * z); }

  /// The mean and variance of the value, where it is normal with these on the transformed scale.
  [[nodiscard]] std::pair<double, double> moments(double centre, double variance) const {
    if (variance == 0 || !(scores || logarithmic)) return {back(centre), variance};
    if (logarithmic)
      return {std::exp(centre + variance / 2), std::expm1(variance) * std::exp(2 * centre + variance)};
    const double middle = back(centre);
    double weights = 0, sum = 0, squares = 0;
    for (int step = -120; step <= 120; ++step) {
      const double z = step / 20.0, weight = std::exp(-z * z / 2);
      const double excess = back(centre + std::sqrt(variance) * z) - middle;
      weights += weight;
      sum += weight * excess;
      squares += weight * excess * excess;
    }
    return {middle + sum / weights, std::max(0.0, squares / weights - std::pow(sum / weights, 2))};
  }

  [[nodiscard]] std::string scale_of(const std::string& quantity) const {
    if (scores) return "the normal score of " + quantity;
    return logarithmic ? "ln " + quantity : quantity;
  }
};

struct Sample {
  SiteList sites;
  Eigen::VectorXd values{}, transformed{}, errors{};
};

/// As "ln_vs30", "LogVs30" and "vs30_log10" do, and "vs30_geology" does not.
inline bool names_logarithm(std::string_view name) {
  const std::string lower = lower_case(name);
  for (const std::string_view word : split_words(lower, " _-.()[]0123456789")) {
    if (word == "ln" || word == "log" || word.starts_with("lnvs") || word.starts_with("logvs")) return true;
  }
  return false;
}

/// 150 sites of a lognormal field, half of them in one town.
inline Table built_in_sites() {
  const RandomStream random{Seed{2018}, 0};
  Points<2> sites;
  for (Index i = 0; i < 150; ++i) {
    const double side = i % 2 == 0 ? 1 : 0.35;
    sites.emplace_back(std::round(5000 + 12e3 * side * (random.uniform(2 * i) - 0.4)),
                       std::round(4000 + 8e3 * side * (random.uniform(2 * i + 1) - 0.5)));
  }
  const RandomField vs30{
      CovarianceModel{KernelForm::exponential, {.nugget = 0.03, .sill = 0.97, .length = 3000}},
      Transform{.logarithmic = true, .mean = std::log(310.0), .deviation = 0.4}};
  const Eigen::VectorXd values =
      discretize(vs30, in_space(sites), SequentialGaussian{}).realization(Seed{2018}, 1);
  std::string rows = "x,y,vs30\n";
  for (Index i = 0; i < values.size(); ++i)
    rows += text(sites[i].x(), ",", sites[i].y(), ",", fixed(values[i], 0), "\n");
  return Table{Text{"the built-in sites", rows}};
}

/// Everything that the user's tables hold.
class Data {
 public:
  Data(Program& program, const Settings& settings) {
    if (!settings.points) program.synthetic("150 Vs30 values of a lognormal field with a = 3000 m");
    const Table whole = settings.points ? read_main_table(program, *settings.points) : built_in_sites();
    const Column column = data_column(program, whole, columns::vs30);
    quantity = data_name(whole, column);
    const bool named_vs30 =
        column_key(quantity).find("vs30") != std::string::npos && !names_logarithm(quantity);
    transform.logarithmic = settings.marginal == "lognormal" || (settings.marginal.empty() && named_vs30);

    const std::optional<Table> wanted =
        settings.targets ? std::optional{read_table(*settings.targets)} : std::nullopt;
    geographic = has_geo_points(whole) && (!wanted || has_geo_points(*wanted));
    if (wanted) {
      static_cast<void>(coordinates(*wanted));
      targets = sites_of(*wanted, geographic);
    }

    std::vector<Column> needed = coordinates(whole);
    needed.push_back(column);
    if (settings.error) needed.push_back({*settings.error, column.quantity});
    const Table table = complete_rows(program, whole, needed);
    if (settings.marginal == "empirical") transform.scores.emplace(table.numbers(column));
    primary = sample_of(table, table.numbers(column));
    if (settings.error) primary.errors = table.numbers({*settings.error, column.quantity});
    for (Index row = 0; row < table.rows(); ++row) {
      if (primary.errors[row] < 0)
        throw table.error(row, text("the error is ", primary.errors[row], "; it must be >= 0"));
    }
    is_vs30 = (column.quantity == Quantity::velocity || !whole.unit(column)) &&
              primary.values.minCoeff() >= 30 && primary.values.maxCoeff() <= 10e3;
    if (const auto mean = settings.model.mean; mean && transform.logarithmic) {
      require(std::abs(*mean - primary.transformed.mean()) < 10, "--mean is ", *mean,
              "; with a lognormal marginal it is the mean of the logarithm, which for these data is about ",
              number(primary.transformed.mean()));
    }
    if (settings.secondary) read_secondary(program, settings, read_table(*settings.secondary), column);
  }

  /// For an axis.
  [[nodiscard]] std::string label() const {
    return is_vs30 && column_key(quantity) == "vs30" ? "Vs30 (m/s)" : quantity;
  }

  std::string quantity;
  bool geographic = false;
  bool is_vs30 = false;  ///< Whether the values could be Vs30 in m/s.
  Transform transform;
  Sample primary;
  std::optional<Sample> secondary;
  double markov_bayes = 0;
  std::optional<SiteList> targets;

 private:
  [[nodiscard]] std::vector<Column> coordinates(const Table& table) const {
    static_cast<void>(coordinate_columns(table));  // its error names both kinds
    std::vector<Column> needed =
        geographic ? std::vector{columns::longitude, columns::latitude} : std::vector{columns::x, columns::y};
    if (table.has(needed[0]) && table.has(needed[1])) return needed;
    throw FileError{table.name(), text("it has ", geographic ? "x and y" : "longitude and latitude",
                                       ", but all tables must have one kind of coordinates")};
  }

  [[nodiscard]] Sample sample_of(const Table& table, const Eigen::VectorXd& values) const {
    Sample sample{sites_of(table, geographic), values, values, Eigen::VectorXd::Zero(values.size())};
    for (Index row = 0; row < table.rows(); ++row) {
      try {
        sample.transformed[row] = transform.forward(values[row]);
      } catch (const InvalidArgument& error) {
        throw table.error(row, error.what());
      }
    }
    return sample;
  }

  void read_secondary(Program& program, const Settings& settings, const Table& whole, const Column& column) {
    const Column unit{"unit|geologic unit", Quantity::as_written};
    const bool by_unit = !whole.has(column) && whole.has(unit);
    std::vector<Column> needed = coordinates(whole);
    if (!by_unit) needed.push_back(column);
    const Table table = complete_rows(program, whole, needed);
    const Points<3> sites = in_space(sites_of(table, geographic));
    std::vector<GeologicUnit> units;
    for (const std::string& name : by_unit ? table.texts(unit) : std::vector<std::string>{}) {
      try {
        units.push_back(wills_unit(name));
      } catch (const InvalidArgument& error) {
        throw table.error(std::ssize(units), error.what());
      }
    }
    const Eigen::VectorXd values =
        by_unit ? draw_by_unit(sites, units, program.seed(), 0).values() : table.numbers(column);
    secondary = sample_of(table, values);
    if (const auto warning = secondary_density_warning(Observations{in_space(primary.sites), primary.values},
                                                       Observations{sites, values})) {
      program.warn(table.name(), ": ", *warning);
    }
    if (settings.markov_bayes) {
      markov_bayes = *settings.markov_bayes;
    } else {
      const double threshold = settings.threshold.value_or(quantile(primary.values, 0.5));
      const Eigen::VectorXd beside = values(nearest_of(sites, in_space(primary.sites)));
      try {
        markov_bayes = calibrate_markov_bayes(primary.values, beside, threshold);
      } catch (const InvalidArgument& error) {
        throw FileError{table.name(), text("B cannot be calibrated, so give --markov-bayes or --threshold: ",
                                           error.what())};
      }
      program.note("B is calibrated at ", threshold, ", from each datum and the nearest secondary one.");
      if (markov_bayes <= 0)
        program.warn("B is not positive: the secondary data do not agree with the primary.");
    }
    program.say(counted(values.size(), "secondary value"), by_unit ? " drawn by geologic unit" : "",
                ", with B = ", markov_bayes, ".");
  }
};

}  // namespace seisfield::app::maps
