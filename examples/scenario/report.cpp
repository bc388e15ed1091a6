#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include <seisfield/core/memory.hpp>
#include <seisfield/core/statistics.hpp>
#include <seisfield/io/csv.hpp>
#include <seisfield/io/npy.hpp>

#include "scenario/scenario.hpp"

namespace seisfield::app::scenario_program {
namespace {

Figure map_of(const Grid<2>& grid, std::string title, const Eigen::VectorXd& values, ColourScale scale) {
  Values x, y;
  for (Index i = 0; i < grid.shape()[0]; ++i) x.push_back(grid.point({i, 0}).x() / 1e3);
  for (Index j = 0; j < grid.shape()[1]; ++j) y.push_back(grid.point({0, j}).y() / 1e3);
  Eigen::MatrixXd cells(grid.shape()[0], grid.shape()[1]);
  for (Index k = 0; k < grid.size(); ++k) cells(grid.cell(k)[0], grid.cell(k)[1]) = values[k];
  const double half = grid.spacing().x() / 2e3;
  Figure figure{{.title = std::move(title),
                 .x = {.label = "East (km)", .min = x.front() - half, .max = x.back() + half},
                 .y = {.label = "North (km)", .min = y.front() - half, .max = y.back() + half},
                 .aspect = Aspect::equal}};
  return figure.heat_map(x, y, cells, std::move(scale));
}

Eigen::VectorXd quantiles_in_g(const Eigen::MatrixXd& spectra, double probability) {
  Eigen::VectorXd values(spectra.rows());
  for (Index i = 0; i < values.size(); ++i) values[i] = quantile(spectra.row(i).transpose(), probability);
  return values / standard_gravity;
}

/// One SVG image of several figures.
std::string side_by_side(const std::vector<Figure>& figures) {
  std::string body;
  int width = 0, height = 0;
  for (const Figure& figure : figures) {
    const std::string svg = figure.svg();
    const auto size = [&](const std::string& attribute) {
      return std::stoi(svg.substr(svg.find(attribute) + attribute.size(), 8));
    };
    body += text("<g transform=\"translate(", width, ")\">", svg, "</g>\n");
    width += size(" width=\"");
    height = std::max(height, size(" height=\""));
  }
  return text(R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 )", width, " ", height,
              R"("><rect width="100%" height="100%" fill="#fff"/>)", "\n", body, "</svg>\n");
}

}  // namespace

Results::Results(const Grid<2>& grid, Index at, Eigen::VectorXd seconds, Index count)
    : site{at}, periods{std::move(seconds)} {
  constexpr double bytes_per_cell = 4 * sizeof(double);  // two maps, and their copies as they are written
  require_memory("the realizations",
                 bytes_per_cell * static_cast<double>(grid.size()) * static_cast<double>(count));
  vs30.resize(grid.size(), count);
  pga.resize(grid.size(), count);
  rock.resize(periods.size(), count);
  surface.resize(periods.size(), count);
}

void publish(Program& program, const Scenario& scenario, const Results& results) {
  const Eigen::VectorXd rock = quantiles_in_g(results.rock, 0.5),
                        median = quantiles_in_g(results.surface, 0.5),
                        low = quantiles_in_g(results.surface, 0.16),
                        high = quantiles_in_g(results.surface, 0.84);
  CsvWriter table{program.output("spectra.csv"),
                  {"period_s", "rock_median_g", "surface_16_g", "surface_median_g", "surface_84_g"}};
  for (Index i = 0; i < rock.size(); ++i) table.row(results.periods[i], rock[i], low[i], median[i], high[i]);
  table.commit();
  const std::vector<Index> shape{program.count(), scenario.grid.shape()[0], scenario.grid.shape()[1]};
  const auto write_maps = [&](const char* name, const Eigen::MatrixXd& maps) {
    NpyWriter<> array{program.output(name), shape};
    array.write(maps);
    array.commit();
  };
  write_maps("vs30_mps.npy", results.vs30);
  write_maps("pga_g.npy", results.pga / standard_gravity);

  program.say(scenario.ln_vs30.size(), " points; ", shape[1], " x ", shape[2], " cells of ",
              scenario.grid.spacing().x(), " m; ", program.count(), " realizations");
  program.say("At the centre, the median Vs30 is ", quantile(results.vs30.row(results.site).transpose(), 0.5),
              " m/s, and the median PSA peaks at ", median.maxCoeff(), " g on soil and ", rock.maxCoeff(),
              " g on rock");
  program.note("The column's layering and soil are generic: give seisfield-response those of a real site.");

  Values x, y;
  for (const Point<2>& point : scenario.ln_vs30.sites()) {
    x.push_back(point.x() / 1e3);
    y.push_back(point.y() / 1e3);
  }
  const Point<2> centre = scenario.grid[results.site] / 1e3;
  Figure ground =
      map_of(scenario.grid, "One Vs30 map", results.vs30.col(0), {.label = "Vs30 (m/s)", .log = true});
  ground.points(x, y, {.label = "Measurements", .colour = colour::red, .width = 4, .opacity = 1});
  Figure shaking =
      map_of(scenario.grid, text("One Mw ", scenario.earthquake.magnitude, " earthquake on that map"),
             results.pga.col(0) / standard_gravity, {.label = "PGA (g)", .ramp = Ramp::heat, .log = true});
  shaking.points({centre.x()}, {centre.y()},
                 {.label = "The site", .colour = colour::black, .marker = Marker::triangle, .width = 11});
  if (const Point<2> source = scenario.epicentre / 1e3; source.x() >= shaking.frame().x.min) {
    shaking.points({source.x()}, {source.y()},
                   {.label = "Epicentre", .colour = colour::blue, .marker = Marker::diamond, .width = 11});
  }
  Figure spectra{{.title = "Nonlinear response at the site",
                  .x = {.label = "Period (s)", .log = true},
                  .y = {.label = "PSA, 5% damped (g)", .min = 0}}};
  spectra.band(results.periods, low, high, {.label = "16% to 84%", .colour = colour::blue})
      .line(results.periods, median, {.label = "Surface median", .colour = colour::blue})
      .line(results.periods, rock, {.label = "Rock median", .colour = colour::black, .dash = Dash::dashed});
  program.report().figure(ground).figure(shaking).figure(spectra);
  write_file(program.output("scenario.svg"), side_by_side({ground, shaking, spectra}));
}

}  // namespace seisfield::app::scenario_program
