// What seisfield-shaking gathers while realizations stream by, and the tables and figures made of it.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <seisfield/core/statistics.hpp>
#include <seisfield/io/csv.hpp>
#include <seisfield/motion/exceedance.hpp>
#include <seisfield/motion/shaking_field.hpp>

#include "common/periods.hpp"
#include "shaking/map.hpp"
#include "support/input.hpp"

namespace seisfield::app {

/// Up to `most` positions, spread evenly over [0, count).
inline std::vector<Index> spread_over(Index count, Index most) {
  std::vector<Index> chosen(std::min(count, most));
  for (Index i = 0; i < std::ssize(chosen); ++i) chosen[i] = i * count / std::ssize(chosen);
  return chosen;
}

/// Sets the correlation that the realizations have beside the model's, for some hundreds of sites.
class CorrelationCheck {
 public:
  template <class P>
  CorrelationCheck(const std::vector<P>& sites, Index periods)
      : chosen_{spread_over(std::ssize(sites), 300)},
        sums_(std::min<Index>(periods, 4), Eigen::MatrixXd::Zero(size(), size())) {
    distances_.resize(size(), size());
    for (Index k = 0; k < distances_.size(); ++k)
      distances_(k) = distance_between(sites[chosen_[k % size()]], sites[chosen_[k / size()]]);
  }

  void add(const Eigen::MatrixXd& within) {
    if (count_ == most_realizations) return;
    ++count_;
    for (Index p = 0; p < std::ssize(sums_); ++p) {
      const Eigen::VectorXd z = within(chosen_, p);
      for (Index j = 0; j < size(); ++j) sums_[p].col(j).tail(size() - j) += z[j] * z.tail(size() - j);
    }
  }

  void report(Program& program, const JointCorrelation& model) const {
    const double farthest = distances_.maxCoeff();
    if (farthest == 0 || count_ < 10) return;
    Figure figure{{.title = "Within-event correlation",
                   .x = {.label = "Distance (km)", .min = 0},
                   .y = {.label = "Correlation", .max = 1},
                   .caption = text("Lines: the model. Points: means over pairs of ", size(), " sites in ",
                                   count_, " realizations.")}};
    constexpr Index bins = 20;
    double worst = 0;
    for (Index p = 0; p < std::ssize(sums_); ++p) {
      Eigen::Array4Xd sums = Eigen::Array4Xd::Zero(4, bins);  // pairs, distance, simulated, model
      for (Index j = 0; j < size(); ++j) {
        for (Index i = j + 1; i < size(); ++i) {
          const double h = distances_(i, j);
          const auto bin = std::min(bins - 1, static_cast<Index>(bins * std::sqrt(h / farthest)));
          sums.col(bin) +=
              Eigen::Array4d{1, h / 1e3, sums_[p](i, j) / std::sqrt(sums_[p](i, i) * sums_[p](j, j)),
                             model.within_event(p, h)};
        }
      }
      const Eigen::Array4Xd means = sums.rowwise() / sums.row(0);
      worst = std::max(worst, ((sums.row(2) - sums.row(3)).abs() / sums.row(0).max(1)).maxCoeff());
      const Eigen::ArrayXd h = farthest * Eigen::ArrayXd::LinSpaced(200, 0, 1).square();
      const Style style{.label = intensity_name(model.periods()[p])};
      figure.line(h / 1e3, h.unaryExpr([&](double d) { return model.within_event(p, d); }), style)
          .points(means.row(1), means.row(2), style);
    }
    program.say("Simulated correlation by distance is within ", fixed(worst, 3),
                " of the model's; one pair's sampling error is up to ",
                fixed(1 / std::sqrt(static_cast<double>(count_)), 3));
    program.report().figure(figure.horizontal_line(0));
  }

 private:
  static constexpr Index most_realizations = 5000;
  [[nodiscard]] Index size() const { return std::ssize(chosen_); }

  std::vector<Index> chosen_;
  std::vector<Eigen::MatrixXd> sums_;
  Eigen::MatrixXd distances_;
  Index count_ = 0;
};

/// Exceedance of one level for each period.
struct PortfolioCounts {
  std::vector<double> levels;
  std::vector<Exceedance> by_period;

  /// Without `given` levels, each is 1.5 times the middle median, to two digits.
  PortfolioCounts(const Eigen::MatrixXd& medians, const std::vector<double>& given,
                  const Eigen::VectorXd& weights) {
    for (Index p = 0; p < medians.cols(); ++p) {
      levels.push_back(given.empty() ? *to_number(number(1.5 * quantile(medians.col(p), 0.5), 2))
                                     : given[given.size() > 1 ? p : 0]);
      by_period.emplace_back(Eigen::VectorXd::Constant(medians.rows(), levels.back()), weights);
    }
  }

  void add(const Shaking& shaking) {
    for (Index p = 0; p < std::ssize(by_period); ++p) by_period[p].add(shaking.intensity.col(p));
  }
};

/// The results of a run, apart from the arrays.
struct ShakingSummary {
  std::vector<double> periods{};
  std::optional<Shaking> first{};
  std::optional<PortfolioCounts> counts{};
  std::optional<PortfolioCounts> uncorrelated{};  ///< With no within-event correlation between sites.
  std::optional<ShakingMoments> moments{};
};

/// Evenly spaced positions that include all of `coordinates`; none if that takes more than `most`.
inline Values lattice_through(Values coordinates, double most) {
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
inline Figure site_map(const Places& places, const std::string& title, const Values& values,
                       ColourScale scale) {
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
  const auto shown = spread_over(count, 4000);
  const auto some = [&](const Values& all) -> Values {
    return Eigen::VectorXd::Map(all.data(), count)(shown);
  };
  Figure figure{
      places.frame(title, std::ssize(shown) < count ? text(shown.size(), " of the sites are shown.") : "")};
  return figure.coloured_points(some(places.x), some(places.y), some(values), std::move(scale));
}

inline void report_maps(Program& program, const Places& places, const std::optional<Places>& stations,
                        const ShakingSummary& summary) {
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
  for (Index p = 0; p < std::min<Index>(std::ssize(summary.periods), 3); ++p) {
    const std::string name = intensity_name(summary.periods[p]);
    map(name + ": residuals of the first realization", summary.first->within_event.col(p),
        {.label = "Standardized within-event residual", .ramp = Ramp::diverging});
    if (summary.counts) {
      map(name + ": the first realization", summary.first->intensity.col(p),
          {.label = name + " (g)", .ramp = Ramp::heat, .log = true});
      map(name + ": the median", summary.moments->ln_median.col(p).array().exp(),
          {.label = name + " (g)", .ramp = Ramp::heat, .log = true});
      map(text(name, " above ", summary.counts->levels[p], " g"), summary.counts->by_period[p].at_sites(),
          {.label = "Probability", .ramp = Ramp::heat});
    }
    if (stations && summary.moments)
      map(name + ": uncertainty given the stations", summary.moments->sigma.col(p),
          {.label = "Deviation (ln units)"});
  }
}

inline void report_portfolio(Program& program, const ShakingSummary& summary, bool is_weighted) {
  program.report().heading("Many sites at once");
  CsvWriter csv{
      program.output("exceedance.csv"),
      {"period_s", "level_g", "share", "probability", "standard_error", "probability_uncorrelated"}};
  const char* const whole = is_weighted ? "the weight" : "the sites";
  for (Index p = 0; p < std::ssize(summary.periods); ++p) {
    const Exceedance& counts = summary.counts->by_period[p];
    const std::string event =
        text(intensity_name(summary.periods[p]), " above ", summary.counts->levels[p], " g");
    const auto without = [&](double share) {
      return summary.uncorrelated ? summary.uncorrelated->by_period[p].share_at_least(share).probability
                                  : std::nan("");
    };
    Values percents, correlated, uncorrelated;
    for (int step = 1; step <= 100; ++step) {
      const auto [probability, error] = counts.share_at_least(step / 100.0);
      percents.push_back(step);
      correlated.push_back(probability);
      uncorrelated.push_back(without(step / 100.0));
      csv.row(summary.periods[p], summary.counts->levels[p], step / 100.0, probability, error,
              uncorrelated.back());
    }
    if (p >= 6) continue;
    const auto chance = [&](int step) {
      return text(
          percent(correlated[step - 1]),
          summary.uncorrelated ? text(" (", percent(uncorrelated[step - 1]), " if uncorrelated)") : "");
    };
    program.say(event, ": at half of ", whole, " or more, ", chance(50), "; at 80% or more, ", chance(80));
    Figure figure{{.title = event + " at many sites together",
                   .x = {.label = text("Share of ", whole, " (%)"), .min = 0, .max = 100},
                   .y = {.label = "Probability of at least this share", .log = true, .max = 1},
                   .caption = summary.uncorrelated ? "Both curves include the between-event term." : ""}};
    figure.line(percents, correlated, {.label = "With spatial correlation"});
    if (summary.uncorrelated) figure.line(percents, uncorrelated, {.label = "Without", .dash = Dash::dashed});
    program.report().figure(figure);
  }
  csv.commit();
}

/// One row for each site, in the order of the arrays.
inline void write_sites(Program& program, const Table& table, const ShakingSummary& summary) {
  const auto coordinates = coordinate_columns(table);
  const bool has_names = table.has(columns::station);
  std::vector<std::string> header{"line", has_geo_points(table) ? "longitude" : "x_m",
                                  has_geo_points(table) ? "latitude" : "y_m"};
  std::vector<Eigen::VectorXd> data{table.numbers(coordinates[0]), table.numbers(coordinates[1])};
  for (Index p = 0; p < std::ssize(summary.periods); ++p) {
    const auto add = [&](const char* word, const char* unit, Eigen::VectorXd values) {
      header.push_back(text(word, "_", period_tag(summary.periods[p]), unit));
      data.push_back(std::move(values));
    };
    if (const auto& moments = summary.moments) {
      if (summary.counts)
        add("median", "_g", moments->ln_median.col(p).array().exp());
      else
        add("mean", "", moments->ln_median.col(p));
      add("sd_total", "", moments->sigma.col(p));
      if (summary.counts) add("sd_within", "", moments->phi.col(p));
      if (summary.counts) add("sd_between", "", moments->tau.col(p));
    }
    if (summary.counts) add("exceedance", "", summary.counts->by_period[p].at_sites());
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

/// For sites that are the cells of a map.
inline void write_shaking_rasters(Program& program, const Vs30Lookup& map, const ShakingSummary& summary) {
  for (Index p = 0; p < std::ssize(summary.periods); ++p) {
    const std::string tag = period_tag(summary.periods[p]);
    map.write_like(program.output("median_" + tag + "_g.asc"),
                   summary.moments->ln_median.col(p).array().exp());
    map.write_like(program.output("exceedance_" + tag + ".asc"), summary.counts->by_period[p].at_sites());
  }
}

/// What the sampler says of its own errors, and of the event.
inline void report_sampler(Program& program, const ShakingSampler& sampler, const JointCorrelation& model,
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

}  // namespace seisfield::app
